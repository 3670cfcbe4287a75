"""A basis and its exact primal and dual solutions."""

import numpy as np

from exactdd.caching import cached_property
from exactdd.lp.matrix import Flags, Integers
from exactdd.lp.outcomes import Scaled
from exactdd.lp.program import Program
from exactdd.lp.square import System, system_of
from exactdd.monitor import pulse


class Basis:
    """Which variables are basic, and which of the others rest on their upper bound.

    Only the core is ever solved: the basic columns against the rows that are not basic. If that is
    singular, the solutions raise ZeroDivisionError.
    """

    def __init__(
        self, program: Program, is_basic: Flags, prefers_upper: Flags, culprit: int | None = None
    ) -> None:
        self.program = program
        self.is_basic = is_basic
        self.culprit = culprit  # a variable that probably shows there is no optimum
        self._follows_a_pivot = False
        self.at_upper = program.has_upper & (prefers_upper | ~program.has_lower) & ~is_basic
        self._columns = is_basic[: program.width].nonzero()[0]
        self._priced: tuple[Integers, tuple[Integers, int]] | None = None
        self._rows = (~is_basic[program.width :]).nonzero()[0]

    @classmethod
    def of_slacks(cls, program: Program, cost: Integers) -> "Basis":
        """All rows basic, and each column on the bound that its cost prefers."""
        is_basic = np.arange(program.width + program.height) >= program.width
        return cls(program, is_basic, np.concatenate([cost < 0, np.zeros(program.height, np.bool_)]))

    def within(self, program: Program) -> "Basis":
        """The same, for other bounds or in an extended program, whose new rows are basic."""
        width, old = self.program.width, self.program
        flags = [
            np.concatenate(
                [
                    own[:width],
                    np.full(program.width - width, False),
                    own[width:],
                    np.full(program.height - old.height, new),
                ]
            )
            for own, new in ((self.is_basic, True), (self.at_upper, False))
        ]
        return Basis(program, flags[0], flags[1])

    @property
    def key(self) -> tuple[bytes, bytes, int | None]:
        return self.is_basic.tobytes(), self.at_upper.tobytes(), self.culprit

    @cached_property
    def values(self) -> tuple[Integers, int]:
        """All variables, as integers over this factor times the program's unit."""
        resting = np.where(self.at_upper, self.program.upper, self.program.lower)
        resting[self.is_basic] = 0
        return self.completed(resting)

    @cached_property
    def violations(self) -> tuple[list[int], list[int]]:
        """The variables below their lower bounds, and those above their upper bounds."""
        program, (values, factor) = self.program, self.values
        low = (self.is_basic & program.has_lower).nonzero()[0]
        high = (self.is_basic & program.has_upper).nonzero()[0]
        return (
            low[values[low] < program.lower[low] * factor].tolist(),
            high[values[high] > program.upper[high] * factor].tolist(),
        )

    @property
    def is_feasible(self) -> bool:
        return not any(self.violations) and not self.program.has_crossed_bounds

    @property
    def point(self) -> Scaled:
        values, factor = self.values
        return Scaled(values[: self.program.width].tolist(), factor * self.program.unit)

    def completed(self, resting: Integers) -> tuple[Integers, int]:
        """All variables and their denominator, from the values of those that are not basic."""
        width, matrix = self.program.width, self.program.matrix
        x, factor = resting[:width], 1
        self._require_square()
        if len(self._rows):
            right = (resting[width:] - matrix.times(x))[self._rows]
            solved, factor = self._solve(right, transposed=False)
            x = x * factor
            x[self._columns] = solved
        return np.concatenate([x, matrix.times(x)]), factor

    def reduced_costs(self, cost: Integers, basic_row_cost: Integers | None = None) -> tuple[Integers, int]:
        """The reduced costs of all variables, and their denominator. Those of the rows are multipliers."""
        if basic_row_cost is not None:
            return self._reduced(cost + self.program.matrix.transposed.times(basic_row_cost))
        if self._priced is None or self._priced[0] is not cost:
            self._priced = cost, self._reduced(cost)
        return self._priced[1]

    def _reduced(self, cost: Integers) -> tuple[Integers, int]:
        self._require_square()
        transposed = self.program.matrix.transposed
        y = np.zeros(self.program.height, dtype=object)
        if not len(self._rows):
            return np.concatenate([cost, y]), 1
        y[self._rows], factor = self._solve(cost[self._columns], transposed=True)
        return np.concatenate([cost * factor - transposed.times(y), y]), factor

    def improving(self, reduced: Integers) -> list[int]:
        """The variables that are free to move in the direction that lowers the cost."""
        program = self.program
        can_fall = self.at_upper | ~program.has_lower
        wanted = ((reduced < 0) & ~self.at_upper) | ((reduced > 0) & can_fall)
        return (wanted & ~program.is_fixed).nonzero()[0].tolist()

    def exchanged(self, entering: int, leaving: int, leaves_at_upper: bool) -> "Basis":
        """The two may be the same variable, which then changes sides."""
        is_basic, at_upper = self.is_basic.copy(), self.at_upper.copy()
        is_basic[entering] = True
        is_basic[leaving], at_upper[leaving] = False, leaves_at_upper
        following = Basis(self.program, is_basic, at_upper)
        following._follows_a_pivot = True
        return following

    @cached_property
    def _core(self) -> System:
        return system_of(self.program.matrix, self._rows, self._columns)

    def _require_square(self) -> None:
        if len(self._rows) != len(self._columns):
            raise ZeroDivisionError("the core is not square")

    def _solve(self, right: Integers, transposed: bool) -> tuple[Integers, int]:
        pulse()
        # This solves a singular system too, so the simplex method's own bases go without.
        if not right.any() and not self._follows_a_pivot:
            return right, 1
        return self._core.solve(right, transposed)

    @cached_property
    def is_regular(self) -> bool:
        try:
            self._require_square()
            self._core.require_regular()
        except ZeroDivisionError:
            return False
        return True

    @property
    def is_solvable(self) -> bool:
        try:
            return self.values is not None
        except ZeroDivisionError:
            return False
