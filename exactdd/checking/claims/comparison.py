"""One side of a listed claim against the exact set, examined only as far as is needed."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from exactdd.caching import cached_property
from exactdd.checking.findings.leftovers import Doubt, Leftover
from exactdd.checking.geometry.vectors import Entry
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.verdict import Setting
from exactdd.checking.values import NO_ERROR, Error
from exactdd.monitor import progress


class Comparison(ABC):
    """Matching leaves doubts, in groups, each with its most suspect entry first. Rounds settle them."""

    allowance: cached_property[Allowance]
    claimed: cached_property[Region]

    def __init__(self, setting: Setting, entries: Sequence[Entry]) -> None:
        self.setting, self.entries, self.dim = setting, entries, setting.exact.ambient_dim
        self.matched = NO_ERROR  # the largest error among the entries that have a partner
        self.leftovers: list[Leftover] = []
        self.is_off, self._late_rounds = False, 0

    @abstractmethod
    def doubts(self) -> list[list[Doubt]]: ...

    def spare(self) -> Iterable[Leftover]:
        """What can be told only after the doubts."""
        return ()

    @property
    def is_sensitive(self) -> bool:
        """Whether rounding the listed numbers may change the set that they describe by much."""
        return True

    def is_printed(self) -> bool:
        """Whether this is the exact list, printed to ten digits or more."""
        return False

    def note(self, error: Error) -> None:
        self.matched = max(self.matched, error, key=Error.rank) if any(self.matched) else error

    def examine(self, rounds_once_off: float = 0) -> None:
        """Up to the first fault, and then for so many more rounds in all."""
        while self._rounds and not (self.is_off and self._late_rounds >= rounds_once_off):
            progress("unmatched entries", len(self.leftovers))
            self._late_rounds += self.is_off
            found = [leftover for doubt in self._rounds.popleft() for leftover in doubt()]
            self.leftovers += found
            self.is_off |= any(leftover.is_fault for leftover in found)

    @property
    def unexamined(self) -> int:
        return sum(map(len, self._rounds))

    @cached_property
    def all_leftovers(self) -> list[Leftover]:
        return [*self.leftovers, *self.spare()]

    @cached_property
    def _rounds(self) -> deque[list[Doubt]]:
        return deque([doubt for doubt in doubts if doubt] for doubts in zip_longest(*self.doubts()))
