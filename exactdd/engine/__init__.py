"""Exact conversion between the two descriptions of a cone, in integers, written to be fast."""

from exactdd.engine.cone import IntegerCone
from exactdd.engine.linear import echelon_basis, orthogonal_projection

__all__ = ["IntegerCone", "echelon_basis", "orthogonal_projection"]
