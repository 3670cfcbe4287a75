"""Polyhedra, halfspaces and hyperplanes: the values that users hold."""

from exactdd.polyhedron.answers import Ball, BoundingBox, Optimum
from exactdd.polyhedron.descriptions import MAX_DIMENSION, MAX_SPARSE_DIMENSION, Generators, Inequalities
from exactdd.polyhedron.halfspace import Halfspace, Hyperplane
from exactdd.polyhedron.polyhedron import Polyhedron, from_system, integer_form
from exactdd.polyhedron.system import Bounds, LinearSystem, SparseRow

__all__ = [
    "MAX_DIMENSION",
    "MAX_SPARSE_DIMENSION",
    "Ball",
    "BoundingBox",
    "Bounds",
    "Generators",
    "Halfspace",
    "Hyperplane",
    "Inequalities",
    "LinearSystem",
    "Optimum",
    "Polyhedron",
    "SparseRow",
    "from_system",
    "integer_form",
]
