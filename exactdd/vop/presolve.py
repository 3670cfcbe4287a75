"""Rows with one entry become bounds, and free rows go, so that neither swells the core of a basis."""

from fractions import Fraction

from exactdd.arithmetic import Rational, Vector
from exactdd.lp import Bounds, Scaled
from exactdd.vop.problem import Vlp


class Presolved:
    """The same feasible set, with fewer rows."""

    def __init__(self, problem: Vlp) -> None:
        self._problem = problem
        self.bounds = list(problem.bounds)
        self._kept: list[int] = []
        self._row_behind: dict[tuple[int, bool], int] = {}  # by column, and whether the bound is the upper
        for i, (row, pair) in enumerate(zip(problem.rows, problem.row_bounds)):
            if pair != (None, None) and not (len(row) == 1 and self._absorb(i, *row[0], pair)):
                self._kept.append(i)
        self.rows = [problem.rows[i] for i in self._kept]
        self.row_bounds = [problem.row_bounds[i] for i in self._kept]

    def all_multipliers(self, kept: Scaled, cost: Scaled) -> Vector:
        """Multipliers of the given rows: a reduced cost that rests on a row's bound moves to that row."""
        multipliers = [Fraction(0)] * len(self._problem.rows)
        for i, value in zip(self._kept, kept.fractions()):
            multipliers[i] = value
        if not self._row_behind:
            return tuple(multipliers)
        reduced = [c * kept.denominator for c in cost.numerators]
        rest: list[Rational] = list(reduced)
        for row, y in zip(self.rows, kept.numerators):
            for j, a in row if y else ():
                rest[j] -= a * y * cost.denominator
        for (j, is_upper), i in self._row_behind.items():
            if rest[j] and (rest[j] < 0) == is_upper:
                entry = self._problem.rows[i][0][1]
                multipliers[i] = Fraction(rest[j], entry * kept.denominator * cost.denominator)
        return tuple(multipliers)

    def _absorb(self, row: int, column: int, entry: Rational, pair: Bounds) -> bool:
        """A contradiction stays a row, so that it has a Farkas vector."""
        new_low, new_high = (
            None if x is None else Fraction(x, entry) for x in pair[:: 1 if entry > 0 else -1]
        )
        low, high = self.bounds[column]
        raises = new_low is not None and (low is None or new_low > low)
        lowers = new_high is not None and (high is None or new_high < high)
        low, high = new_low if raises else low, new_high if lowers else high
        if low is not None and high is not None and low > high:
            return False
        self.bounds[column] = low, high
        for is_upper, is_tighter in ((False, raises), (True, lowers)):
            if is_tighter:
                self._row_behind[column, is_upper] = row
        return True
