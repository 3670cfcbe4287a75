"""The feasible set of a linear program, in integers."""

from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np

from exactdd.arithmetic import Rational
from exactdd.lp.matrix import Flags, IntegerMatrix, Integers, integers, zeros
from exactdd.lp.outcomes import Scaled
from exactdd.monitor import pulse

SparseRow = tuple[tuple[int, Rational], ...]  # pairs (column, value), without zeros
Bounds = tuple[Rational | None, Rational | None]  # None is no bound


class Program:
    """Bounds on x and on `A x`. The variables are the columns and then the rows' values.

    Each row is scaled to integers. The bounds are integers over the denominator `unit`, and 0 if absent.
    """

    def __init__(
        self,
        rows: Sequence[SparseRow] | IntegerMatrix,
        row_bounds: Sequence[Bounds],
        bounds: Sequence[Bounds],
    ) -> None:
        if isinstance(rows, IntegerMatrix):
            self.matrix, scales = rows, [1] * len(row_bounds)
        else:
            scales = [lcm(*[value.denominator for _, value in row]) for row in rows]
            scaled = [
                [(j, x.numerator * (s // x.denominator)) for j, x in row] for row, s in zip(rows, scales)
            ]
            self.matrix = IntegerMatrix.of(scaled, len(bounds))
        pulse()
        self.width, self.height = len(bounds), len(row_bounds)
        self.row_scales = integers(scales)
        pairs, factors = [*bounds, *row_bounds], [1] * self.width + scales
        lower, upper = ([(pair[side] or 0) * s for pair, s in zip(pairs, factors)] for side in (0, 1))
        unit = lcm(*{x.denominator for x in (*lower, *upper)})
        has_lower, has_upper = (
            np.array([pair[side] is not None for pair in pairs], dtype=np.bool_) for side in (0, 1)
        )
        low, high = (
            integers([x.numerator * (unit // x.denominator) for x in side]) for side in (lower, upper)
        )
        self._set_bounds(low, high, has_lower, has_upper, unit)

    def with_bounds(self, lower: Integers, upper: Integers, has_lower: Flags, has_upper: Flags) -> "Program":
        """The same matrix. The new bounds are over the same `unit`."""
        other = copy(self)
        other._set_bounds(lower, upper, has_lower, has_upper, self.unit)
        return other

    def extended(self, more: IntegerMatrix, are_free: bool = True) -> "Program":
        """With these entries too. New rows are held at 0, and new columns are free or else not negative."""
        other, columns, rows = copy(self), more.width - self.width, more.height - self.height
        entries = zip(*[(part.rows, part.columns, part.values) for part in (self.matrix, more)])
        other.matrix = IntegerMatrix.of_entries(more.height, more.width, *map(np.concatenate, entries))
        other.width, other.height = more.width, more.height
        other.row_scales = np.concatenate([self.row_scales, zeros(rows) + 1])

        def widened(old: Any, of_columns: Any, of_rows: Any) -> Any:
            new = np.full(columns, of_columns, old.dtype), np.full(rows, of_rows, old.dtype)
            return np.concatenate([old[: self.width], new[0], old[self.width :], new[1]])

        return other.with_bounds(
            widened(self.lower, 0, 0),
            widened(self.upper, 0, 0),
            widened(self.has_lower, not are_free, True),
            widened(self.has_upper, False, True),
        )

    def _set_bounds(
        self, lower: Integers, upper: Integers, has_lower: Flags, has_upper: Flags, unit: int
    ) -> None:
        self.lower, self.upper, self.unit = self._first_bounds = lower, upper, unit
        self.has_lower, self.has_upper = has_lower, has_upper
        is_boxed = has_lower & has_upper
        self.is_fixed = is_boxed & (lower == upper)
        self.has_crossed_bounds = bool((is_boxed & (lower > upper)).any())

    def move_last_rows(self, upper: Scaled) -> None:
        """Give new upper bounds to the last rows, which must have an upper bound and no lower one."""
        first_lower, first_upper, first_unit = self._first_bounds
        count = len(upper.numerators)
        self.lower, self.upper = first_lower * upper.denominator, first_upper * upper.denominator
        self.upper[-count:] = integers(upper.numerators) * self.row_scales[-count:] * first_unit
        self.unit = first_unit * upper.denominator

    def proven_bound(self, reduced: Integers, denominator: int) -> Fraction | None:
        """The least value of `reduced · variables` within the bounds. None if there is no least one."""
        rising, falling = reduced > 0, reduced < 0
        if (rising & ~self.has_lower).any() or (falling & ~self.has_upper).any():
            return None
        total = reduced[rising].dot(self.lower[rising]) + reduced[falling].dot(self.upper[falling])
        return Fraction(total, denominator * self.unit)

    def multipliers(self, scaled_rows: Integers, denominator: int) -> Scaled:
        """Multipliers of the integer rows, as those of the given rows."""
        return Scaled((scaled_rows * self.row_scales).tolist(), denominator)
