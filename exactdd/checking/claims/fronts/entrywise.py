"""What the claims share that are right if each of their entries is."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Generic, NamedTuple, TypeVar

from exactdd.arithmetic import IntVector, Vector
from exactdd.caching import cached_property
from exactdd.checking.claims.answer import Explained
from exactdd.checking.claims.fronts.front import Front
from exactdd.checking.findings.leftovers import ROUNDS_ONCE_WRONG, Explanation, Leftover, explained
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.verdict import Standing, Value, printed_radius
from exactdd.checking.values import NO_ERROR, Error, Finding, Nearby, Verdict
from exactdd.monitor import progress
from exactdd.polyhedron import Polyhedron

F = TypeVar("F", bound=Front)


class Needs(NamedTuple):
    """The least eps with which an entry would pass. It is infinite if none would do."""

    eps: Value


NEVER = Needs(math.inf)
Found = Iterator[Leftover | Error | Needs]  # about one entry; an `Error` is one that passes
Test = Callable[[], Found]


class Entrywise(Explained, Generic[F]):
    is_printed = False  # whether each number may be off by its last printed digit too
    _first = 0  # the place of the test to begin with

    def __init__(self, front: F, eps: Fraction | None) -> None:
        self.front, self.eps = front, eps or Fraction(0)

    @abstractmethod
    def tests(self) -> Sequence[Test]: ...

    @cached_property
    def allowance(self) -> Allowance:
        return Allowance(self.front.sizes, self.setting.tol, self.setting.in_doubt)

    @cached_property
    def last_digit(self) -> Callable[[Fraction], Fraction]:
        return printed_radius(self.numbers()) if self.is_printed else lambda _: Fraction(0)

    def radius(self, generator: IntVector) -> Vector:
        radius = self.allowance.radius(generator)
        if not generator[0]:
            return radius
        return tuple([r + self.last_digit(Fraction(x, generator[0])) for r, x in zip(radius, generator[1:])])

    def passed(self, size: Fraction, eps: Fraction | None, allowed: Fraction) -> Error:
        """Beyond the tolerance, the error counts as the eps that was promised."""
        return Error(size, allowed) if not eps or size <= allowed else Error(max(size, eps), eps + allowed)

    @cached_property
    def standing(self) -> Standing:
        self._examine(0)
        if self._leftovers:
            return "off" if any(x.is_fault for x in self._leftovers) else "redundant"
        return "close" if self.error.size else "exact"

    @property
    def error(self) -> Error:
        return max([self._matched, *(x.error for x in self._leftovers if x.error)], key=Error.rank)

    @property
    def achieved_eps(self) -> Value:
        self._examine(math.inf)
        return max([Fraction(0), *(x.eps for x in self._found if isinstance(x, Needs))])

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        if tol > self.setting.tol:  # for the backward error
            return Nearby("between", self.setting.exact) if self._is_right(self.front, tol=tol) else None
        fitting = (front for front in self.front.neighbours(tol) if self._is_right(front))
        return next((Nearby("moved", front.polyhedron) for front in fitting), None)

    def printed(self) -> Nearby | None:
        return Nearby("printed", self.setting.exact) if self._is_right(self.front, is_printed=True) else None

    def fits(self, problem: Polyhedron, in_doubt: bool = False) -> bool:
        front = self.front if problem is self.setting.exact else Front(problem, self.setting.scale)
        return (front is self.front or not problem.is_empty) and self._is_right(front, in_doubt=in_doubt)

    def explanation(self, verdict: Verdict) -> Explanation:
        self._examine(math.inf if self.eps or verdict != "wrong" else ROUNDS_ONCE_WRONG)
        return explained(self._leftovers, self._matched, len(self._waiting))

    def _is_right(self, front: Front, is_printed: bool = False, **changes: Any) -> bool:
        twin = self.about(replace(self.setting, **changes))
        # The entry that failed here most likely fails there, and then costs the only program.
        vars(twin).update(front=front, is_printed=is_printed, _first=self._first)
        return twin.standing != "off"

    @cached_property
    def _waiting(self) -> list[tuple[int, Test]]:
        """The last comes first."""
        return sorted(enumerate(self.tests()), key=lambda pair: (pair[0] == self._first, -pair[0]))

    @cached_property
    def _found(self) -> list[Leftover | Error | Needs]:
        return []

    @property
    def _leftovers(self) -> list[Leftover]:
        return [x for x in self._found if isinstance(x, Leftover)]

    @property
    def _matched(self) -> Error:
        return max((x for x in self._found if isinstance(x, Error)), key=Error.rank, default=NO_ERROR)

    def _examine(self, once_off: float) -> None:
        """Up to the first fault, and then so many more entries."""
        is_off, total = any(x.is_fault for x in self._leftovers), len(self._waiting)
        while self._waiting and not (is_off and once_off <= 0):
            progress("entries", total - len(self._waiting), total)
            once_off -= is_off
            place, test = self._waiting.pop()
            self._found.extend(found := list(test()))
            if not is_off and any(isinstance(x, Leftover) and x.is_fault for x in found):
                is_off, self._first = True, place


def not_finite(finding: Finding) -> Found:
    yield from (Leftover("not-finite", None, lambda: finding), NEVER)


def moved(point: Sequence[Fraction], by: Fraction, along: Sequence[Fraction | int]) -> Vector:
    return tuple([x + by * step for x, step in zip(point, along)])


def numbers_of(rows: Iterable[Sequence[Value]]) -> Iterator[Value]:
    return (x for row in rows for x in row)
