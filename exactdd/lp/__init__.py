"""Exact linear programming: HiGHS proposes a basis, and integers confirm or repair it."""

from exactdd.lp.outcomes import Infeasible, Optimal, Outcome, Scaled, Unbounded
from exactdd.lp.program import Bounds, Program, SparseRow
from exactdd.lp.solver import Solver

__all__ = [
    "Bounds",
    "Infeasible",
    "Optimal",
    "Outcome",
    "Program",
    "Scaled",
    "Solver",
    "SparseRow",
    "Unbounded",
]
