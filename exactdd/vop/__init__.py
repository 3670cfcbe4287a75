"""Vector optimization: problems, Algorithm 1 of Kaya and Ulus, and its dual."""

from exactdd.vop.convex import solve_convex
from exactdd.vop.problem import Vlp
from exactdd.vop.result import Solution, Step
from exactdd.vop.solver import solve

__all__ = ["Solution", "Step", "Vlp", "solve", "solve_convex"]
