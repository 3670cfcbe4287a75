"""Rows with one entry become bounds on the columns, so that they do not swell the core of a basis."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import compress
from math import lcm

import numpy as np

from exactdd.arithmetic import Rational
from exactdd.lp.matrix import IntegerMatrix, Integers, integers, zeros
from exactdd.lp.outcomes import Scaled
from exactdd.lp.program import Bounds, Program
from exactdd.monitor import pulse

# Fewer single rows than this cost less as they are.
_LEAST_SINGLE_ROWS = 16
# All bounds share a denominator. A row that would make it longer than this stays a row.
_MOST_BITS_OF_THE_UNIT = 160


class TightestBounds:
    """Bounds on the columns, each with the first of the rows that it comes from, if any."""

    def __init__(self, bounds: Iterable[Bounds]) -> None:
        self.bounds, self._unit = list(bounds), 1
        self._sources: dict[tuple[int, bool], tuple[int, Rational]] = {}

    def absorb(self, place: int, column: int, entry: Rational, pair: Bounds) -> bool:
        """Whether the bounds now imply this row. A contradiction stays a row, so that multipliers name it."""
        pulse()
        new_low, new_high = (x and Fraction(x, entry) for x in pair[:: 1 if entry > 0 else -1])
        low, high = self.bounds[column]
        raises = new_low is not None and (low is None or new_low > low)
        lowers = new_high is not None and (high is None or new_high < high)
        low, high = new_low if raises else low, new_high if lowers else high
        unit = lcm(self._unit, low.denominator if low else 1, high.denominator if high else 1)
        if (
            low is not None and high is not None and low > high
        ) or unit.bit_length() > _MOST_BITS_OF_THE_UNIT:
            return False
        self.bounds[column], self._unit = (low, high), unit
        for is_upper, is_tighter in ((False, raises), (True, lowers)):
            if is_tighter:
                self._sources[column, is_upper] = place, entry
        return True

    def carriers(self, reduced_costs: Iterable[Rational]) -> list[tuple[int, Rational, Rational]]:
        """For each reduced cost that rests on a row's bound: that row's place, the cost, and the entry."""
        found = ((cost, self._sources.get((j, cost < 0))) for j, cost in enumerate(reduced_costs) if cost)
        return [(source[0], cost, source[1]) for cost, source in found if source]


class FoldedRows:
    """The program of `row · (1, x) >= 0` for the first `count` rows, and `= 0` for the others."""

    def __init__(self, matrix: IntegerMatrix, count: int) -> None:
        self._height = height = matrix.height
        dim = matrix.width - 1
        pairs: list[Bounds] = [(-x, None if i < count else -x) for i, x in enumerate(matrix.column(0))]
        self._tightest = TightestBounds([(None, None)] * dim)
        is_normal, is_kept = matrix.columns > 0, np.ones(height, dtype=np.bool_)
        rows, columns, values = (
            matrix.rows[is_normal],
            matrix.columns[is_normal] - 1,
            matrix.values[is_normal],
        )
        single = (np.bincount(rows, minlength=height)[rows] == 1).nonzero()[0]
        if len(single) >= _LEAST_SINGLE_ROWS:
            for i, j, entry in zip(*[part[single].tolist() for part in (rows, columns, values)]):
                is_kept[i] = not self._tightest.absorb(i, j, entry, pairs[i])
            stays = is_kept[rows]
            rows, columns, values = (np.cumsum(is_kept) - 1)[rows[stays]], columns[stays], values[stays]
            pairs = list(compress(pairs, is_kept))
        self._kept, self.has_bounds = is_kept.nonzero()[0], len(pairs) < height
        self.program = Program(
            IntegerMatrix(len(pairs), dim, rows, columns, values), pairs, self._tightest.bounds
        )

    def multipliers(self, of_rows: Scaled, of_columns: Integers) -> Scaled:
        """Of all the given rows, from those of the program's rows and the reduced costs of its columns."""
        carriers = self._tightest.carriers(of_columns.tolist())
        scale = lcm(*{entry.numerator for _, _, entry in carriers})
        all_rows = zeros(self._height)
        all_rows[self._kept] = integers(of_rows.numerators) * scale if scale > 1 else of_rows.numerators
        for place, cost, entry in carriers:
            all_rows[place] = cost * (scale // entry)
        return Scaled(all_rows.tolist(), of_rows.denominator * scale)
