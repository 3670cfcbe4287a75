"""The proof of last resort: an order of cuts, which the checker repeats."""

from collections.abc import Iterator

from exactdd.certificate.checker import Side
from exactdd.engine import IntegerCone
from exactdd.engine.order import insertion_order

# The most pairs of rays that the checker may have to compare: an hour or two.
MAX_PAIRS = 5_000_000_000

# A proof by faces spares the checker all search, so it gets this much work before cuts are tried at all.
_HEAD_START_OF_FACES = 100_000_000
_PAIRS_PER_WORK = 4


class Rehearsal:
    """The cuts that the checker would make, made by the engine to learn what they cost."""

    def __init__(self, given: Side) -> None:
        self._order: list[int] = []
        self._pairs = 0
        self.proof = {"cuts": self._order}
        self.steps = self._cut(given)

    @property
    def work(self) -> float:
        return _HEAD_START_OF_FACES + self._pairs / _PAIRS_PER_WORK

    @property
    def is_too_long(self) -> bool:
        return self._pairs > MAX_PAIRS

    def _cut(self, given: Side) -> Iterator[tuple[str, int]]:
        rows = list(map(tuple, given.one_sided))
        cone = IntegerCone.of([], map(tuple, given.two_sided), len(rows[0]))
        for index in insertion_order(rows, len(cone.lines)):
            before = len(cone)
            created = len(cone.cut(rows[index]))
            removed = before + created - len(cone)
            if created or removed:
                self._order.append(index)
                self._pairs += before * (1 + removed)
            yield "cuts", len(self._order)
