"""Polyhedra, halfspaces and hyperplanes: the values that users hold."""

from exactdd.polyhedron.answers import Ball, BoundingBox, Optimum
from exactdd.polyhedron.descriptions import MAX_DIMENSION, Generators, Inequalities
from exactdd.polyhedron.halfspace import Halfspace, Hyperplane
from exactdd.polyhedron.polyhedron import Polyhedron, integer_form

__all__ = [
    "MAX_DIMENSION",
    "Ball",
    "BoundingBox",
    "Generators",
    "Halfspace",
    "Hyperplane",
    "Inequalities",
    "Optimum",
    "Polyhedron",
    "integer_form",
]
