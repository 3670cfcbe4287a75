"""Many linear programs over one feasible set, each started from the last."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from exactdd.caching import cached_property
from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Integers, integers
from exactdd.lp.outcomes import Outcome, Scaled
from exactdd.lp.program import Program
from exactdd.lp.scaling import FloatCopy
from exactdd.lp.simplex import confirmed, simplex

if TYPE_CHECKING:
    from exactdd.lp.highs import Proposer

T = TypeVar("T")

# Up to this size, the few exact steps that repair a proposal cost less than a new model for HiGHS.
_MOST_ENTRIES_FOR_PIVOTS = 300


class Solver:
    """Minimizes integer costs over a program, exactly. Threads may share it, as long as no row is moved.

    >>> program = Program([((0, 3), (1, 1))], [(1, None)], [(0, None), (0, None)])
    >>> outcome = Solver(program).minimize([1, 1])
    >>> outcome.value, outcome.multipliers.fractions()
    (Fraction(1, 3), (Fraction(1, 3),))
    """

    def __init__(self, program: Program, start: Basis | None = None) -> None:
        self.program, self._start = program, start
        self.repairs = 0  # how often the proposal was not the answer
        self._is_small = program.width * program.height <= _MOST_ENTRIES_FOR_PIVOTS
        self._idle: list[Proposer] = []

    def move_last_rows(self, upper: Scaled) -> None:
        self.program.move_last_rows(upper)
        for proposer in self._idle:
            proposer.note_moved_rows(len(upper.numerators))

    def minimize(self, cost: Sequence[int] | Integers, start: Basis | None = None) -> Outcome:
        cost = integers(cost) if isinstance(cost, Sequence) else cost
        start = start or self.propose(cost)
        with suppress(ZeroDivisionError):  # the proposal is singular
            if outcome := confirmed(start, cost):
                return outcome
        self.repairs += 1
        program = self.program
        if not self._is_small and len(program.matrix.values):
            from exactdd.lp.repair import repaired

            return repaired(start, cost, self._float_copy)
        return simplex(start if start.is_regular else Basis.of_slacks(program, cost), cost)[0]

    def propose(self, cost: Integers) -> Basis:
        """A basis that is probably optimal, but may even be singular."""
        if self._start is not None and self._is_small:
            return self._start
        proposed = self._with_highs(lambda proposer: proposer.propose(cost))
        return proposed or Basis.of_slacks(self.program, cost)

    def guess(self, cost: Integers) -> Scaled | None:
        """A point that is probably near an optimal one, with no exact work. It need not be feasible."""
        return self._with_highs(lambda proposer: proposer.last_point() if proposer.propose(cost) else None)

    def lower_bound(self, basis: Basis, cost: Integers) -> tuple[Fraction, Scaled] | None:
        """The bound on the cost that the multipliers of this basis prove, if any, and those multipliers."""
        try:
            reduced, factor = basis.reduced_costs(cost)
        except ZeroDivisionError:
            return None
        bound = self.program.proven_bound(reduced, factor)
        if bound is None:
            return None
        return bound, self.program.multipliers(reduced[self.program.width :], factor)

    @cached_property
    def _float_copy(self) -> FloatCopy:
        return FloatCopy(self.program)

    def _with_highs(self, ask: Callable[["Proposer"], T]) -> T | None:
        """A model that is in use is not waited for: after a fork, the thread that has it is gone."""
        if not len(self.program.matrix.values):
            return None
        try:
            proposer = self._idle.pop()
        except IndexError:
            from exactdd.lp.highs import Proposer  # the simplex method alone does not load HiGHS

            proposer = Proposer(self._float_copy)
            if self._start is not None:
                proposer.start_from(self._start)
        answer = ask(proposer)
        self._idle.append(proposer)
        return answer
