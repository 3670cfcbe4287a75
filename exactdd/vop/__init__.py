"""Vector optimization: problems, Algorithm 1 of Kaya and Ulus, and its dual."""

from exactdd.vop.convex import solve_convex
from exactdd.vop.problem import Vlp
from exactdd.vop.result import Iteration, Solution
from exactdd.vop.solver import solve

__all__ = ["Iteration", "Solution", "Vlp", "solve", "solve_convex"]
