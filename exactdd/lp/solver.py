"""Many linear programs over one feasible set, each started from the last."""

from collections.abc import Sequence
from fractions import Fraction

from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Integers, integers
from exactdd.lp.outcomes import Outcome, Scaled
from exactdd.lp.program import Program
from exactdd.lp.simplex import simplex


class Solver:
    """Minimizes integer costs over a program, exactly.

    >>> program = Program([((0, 3), (1, 1))], [(1, None)], [(0, None), (0, None)])
    >>> outcome = Solver(program).minimize([1, 1])
    >>> outcome.value, outcome.multipliers.fractions()
    (Fraction(1, 3), (Fraction(1, 3),))
    """

    def __init__(self, program: Program) -> None:
        from exactdd.lp.highs import Proposer  # the simplex method alone does not load HiGHS

        self.program = program
        self.repairs = 0  # how often the exact simplex method had to take a step
        self._proposer = Proposer(program) if len(program.matrix.values) else None

    def move_last_rows(self, upper: Scaled) -> None:
        self.program.move_last_rows(upper)
        if self._proposer is not None:
            self._proposer.note_moved_rows(len(upper.numerators))

    def minimize(self, cost: Sequence[int] | Integers, start: Basis | None = None) -> Outcome:
        cost = integers(cost) if isinstance(cost, Sequence) else cost
        start = start or self.propose(cost)
        try:
            outcome, last = simplex(start, cost)
        except ZeroDivisionError:  # the proposal is singular
            outcome, last = simplex(Basis.of_slacks(self.program, cost), cost)
        self.repairs += last is not start
        return outcome

    def propose(self, cost: Integers) -> Basis:
        """A basis that is probably optimal, but may even be singular."""
        proposed = None if self._proposer is None else self._proposer.propose(cost)
        return proposed or Basis.of_slacks(self.program, cost)

    def guess(self, cost: Integers) -> Scaled | None:
        """A point that is probably near an optimal one, with no exact work. It need not be feasible."""
        if self._proposer is None or self._proposer.propose(cost) is None:
            return None
        return self._proposer.last_point()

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
