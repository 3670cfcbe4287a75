"""One warm HiGHS model that proposes bases. Nothing that it says is trusted."""

from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Integers
from exactdd.lp.model import Model
from exactdd.lp.outcomes import Scaled
from exactdd.lp.scaling import FloatCopy

_BITS_OF_A_POINT = 50


class Proposer:
    """One thread at a time may use it."""

    def __init__(self, copy: FloatCopy) -> None:
        self._copy, self._program = copy, copy.program
        self._model = Model(copy.program.width, copy.entries, *copy.bounds())
        self._cost: Integers | None = None

    def note_moved_rows(self, count: int) -> None:
        first = self._program.height - count
        for row, upper in enumerate(self._copy.last_bounds(self._program.upper[-count:]), first):
            self._model.set_upper_bound(row, upper)

    def start_from(self, basis: Basis) -> None:
        self._model.start_from(basis.is_basic, basis.at_upper)

    def propose(self, cost: Integers) -> Basis | None:
        """The basis at which HiGHS stops, whatever status it gives."""
        if cost is not self._cost:
            self._model.set_cost(self._copy.cost(cost))
            self._cost = cost
        stop = self._model.solve()
        return None if stop is None else Basis(self._program, *stop)

    def last_point(self) -> Scaled | None:
        """The point of the last proposal as HiGHS has it, in floats, if it takes that for optimal."""
        if (values := self._model.optimal_point()) is None:
            return None
        powers = self._copy.powers[: self._program.width].tolist()
        least = min(0, *powers)
        numerators = [round(x * 2**_BITS_OF_A_POINT) << power - least for x, power in zip(values, powers)]
        return Scaled(numerators, 1 << _BITS_OF_A_POINT - least)
