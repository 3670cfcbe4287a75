"""A program from homogeneous rows, in which the rows with one entry become bounds on the columns."""

from fractions import Fraction
from math import lcm

import numpy as np

from exactdd.lp.matrix import IntegerMatrix, Integers, integers, zeros
from exactdd.lp.outcomes import Scaled
from exactdd.lp.program import Bounds, Program
from exactdd.monitor import pulse

# Fewer single rows than this cost less as they are.
_LEAST_SINGLE_ROWS = 16
# All bounds share a denominator. A row that would make it longer than this stays a row.
_MOST_BITS_OF_THE_UNIT = 160


class FoldedRows:
    """The x with `row · (1, x) >= 0` for the first `count` rows, and `= 0` for the others.

    Of the rows that bound a column on the same side, the first of the tightest stands for all. One that
    contradicts a bound stays a row, so that multipliers can name both.
    """

    def __init__(self, matrix: IntegerMatrix, count: int) -> None:
        height, dim = matrix.height, matrix.width - 1
        self._height, self._unit = height, 1
        # For the lower and the upper bounds: by column, the place of the row and its entry.
        self._sources: tuple[dict[int, tuple[int, int]], ...] = {}, {}
        is_constant, levels = matrix.columns == 0, zeros(height)
        levels[matrix.rows[is_constant]] = -matrix.values[is_constant]
        rows, columns, values = (
            matrix.rows[~is_constant],
            matrix.columns[~is_constant] - 1,
            matrix.values[~is_constant],
        )
        single = (np.bincount(rows, minlength=height)[rows] == 1).nonzero()[0]
        is_kept = np.ones(height, dtype=np.bool_)
        bounds: list[Bounds] = [(None, None)] * dim
        if len(single) >= _LEAST_SINGLE_ROWS:
            single = single[np.argsort(rows[single] < count, kind="stable")]  # equations first
            for done, (i, j, entry) in enumerate(
                zip(*[part[single].tolist() for part in (rows, columns, values)])
            ):
                if not done % 4096:
                    pulse()
                is_kept[i] = not self._fold(bounds, i, j, entry, levels[i], i >= count)
            has_stayed = is_kept[rows]
            rows, columns, values = (
                (np.cumsum(is_kept) - 1)[rows[has_stayed]],
                columns[has_stayed],
                values[has_stayed],
            )
        self._kept = is_kept.nonzero()[0]
        row_bounds: list[Bounds] = [
            (levels[i], None if i < count else levels[i]) for i in self._kept.tolist()
        ]
        self.program = Program(IntegerMatrix(len(row_bounds), dim, rows, columns, values), row_bounds, bounds)
        self.has_bounds = len(row_bounds) < height

    def multipliers(self, of_rows: Scaled, of_columns: Integers) -> Scaled:
        """Of all the given rows, from those of the program's rows and the reduced costs of its columns."""
        all_rows = zeros(self._height)
        all_rows[self._kept] = (
            integers(of_rows.numerators) * self._unit if self._unit > 1 else of_rows.numerators
        )
        for j in of_columns.nonzero()[0].tolist():
            place, entry = self._sources[of_columns[j] < 0][j]
            all_rows[place] = of_columns[j] * (self._unit // entry)
        return Scaled(all_rows.tolist(), of_rows.denominator * self._unit)

    def _fold(
        self, bounds: list[Bounds], place: int, column: int, entry: int, level: int, is_equation: bool
    ) -> bool:
        """Whether the bounds now imply the row."""
        value = Fraction(level, entry) if level % entry else level // entry
        low, high = bounds[column]
        raises = (is_equation or entry > 0) and (low is None or value > low)
        lowers = (is_equation or entry < 0) and (high is None or value < high)
        if not raises and not lowers:
            return True
        unit = lcm(self._unit, entry)
        is_crossed = (raises and high is not None and value > high) or (
            lowers and low is not None and value < low
        )
        if is_crossed or unit.bit_length() > _MOST_BITS_OF_THE_UNIT:
            return False
        self._unit, bounds[column] = unit, (value if raises else low, value if lowers else high)
        for sources, is_new in zip(self._sources, (raises, lowers)):
            if is_new:
                sources[column] = place, entry
        return True
