"""Rows with one entry become bounds, and free rows go, so that neither swells the core of a basis."""

from fractions import Fraction

from exactdd.arithmetic import Rational, Vector
from exactdd.lp import Scaled
from exactdd.lp.single_rows import TightestBounds
from exactdd.vop.problem import Vlp


class Presolved:
    """The same feasible set, with fewer rows."""

    def __init__(self, problem: Vlp) -> None:
        self._problem = problem
        self._tightest = tightest = TightestBounds(problem.bounds)
        self._kept = [
            i
            for i, (row, pair) in enumerate(zip(problem.rows, problem.row_bounds))
            if pair != (None, None) and not (len(row) == 1 and tightest.absorb(i, *row[0], pair))
        ]
        self.bounds = tightest.bounds
        self.rows = [problem.rows[i] for i in self._kept]
        self.row_bounds = [problem.row_bounds[i] for i in self._kept]

    def all_multipliers(self, kept: Scaled, cost: Scaled) -> Vector:
        """Multipliers of the given rows: a reduced cost that rests on a row's bound moves to that row."""
        multipliers = [Fraction(0)] * len(self._problem.rows)
        for i, value in zip(self._kept, kept.fractions()):
            multipliers[i] = value
        if len(self._kept) == len(multipliers):
            return tuple(multipliers)
        reduced = [c * kept.denominator for c in cost.numerators]
        rest: list[Rational] = list(reduced)
        for row, y in zip(self.rows, kept.numerators):
            for j, a in row if y else ():
                rest[j] -= a * y * cost.denominator
        for i, left, entry in self._tightest.carriers(rest):
            multipliers[i] = Fraction(left, entry * kept.denominator * cost.denominator)
        return tuple(multipliers)
