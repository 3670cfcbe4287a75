"""Exact conversion between the two descriptions of a cone, in integers, written to be fast."""

from exactdd.engine.cone import Cone
from exactdd.engine.linear import echelon_basis, orthogonal_projection

__all__ = ["Cone", "echelon_basis", "orthogonal_projection"]
