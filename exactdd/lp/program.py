"""The feasible set of a linear program, in integers."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import numpy as np

from exactdd.arithmetic import Rational
from exactdd.lp.matrix import IntegerMatrix, Integers, integers
from exactdd.lp.outcomes import Scaled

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
        self.width, self.height = len(bounds), len(row_bounds)
        if isinstance(rows, IntegerMatrix):
            self.matrix, scales = rows, [1] * self.height
        else:
            scales = [lcm(*[value.denominator for _, value in row]) for row in rows]
            self.matrix = IntegerMatrix.of(
                [[(j, x.numerator * (s // x.denominator)) for j, x in row] for row, s in zip(rows, scales)],
                self.width,
            )
        self.row_scales = integers(scales)
        pairs, factors = [*bounds, *row_bounds], [1] * self.width + scales
        lower, upper = ([(pair[side] or 0) * s for pair, s in zip(pairs, factors)] for side in (0, 1))
        self.unit = lcm(*[x.denominator for x in (*lower, *upper)])
        self.lower, self.upper = (integers([int(x * self.unit) for x in side]) for side in (lower, upper))
        self.has_lower, self.has_upper = (
            np.array([pair[side] is not None for pair in pairs], dtype=np.bool_) for side in (0, 1)
        )
        is_boxed = self.has_lower & self.has_upper
        self.is_fixed = is_boxed & (self.lower == self.upper)
        self.has_two_sides = is_boxed & ~self.is_fixed
        self.has_crossed_bounds = bool((is_boxed & (self.lower > self.upper)).any())
        self._first_bounds = self.lower, self.upper, self.unit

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
