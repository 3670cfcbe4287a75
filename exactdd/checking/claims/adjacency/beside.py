"""What the three lists share: they count the entries of a list of vertices, and their faults have no size."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from exactdd.arithmetic import Reading, rational, vector_text
from exactdd.caching import cached_property
from exactdd.checking.claims.adjacency.layout import Layout
from exactdd.checking.claims.answer import Answer
from exactdd.checking.claims.lists import Lists
from exactdd.checking.findings.leftovers import ROUNDS_ONCE_WRONG, Explanation
from exactdd.checking.rule.verdict import Standing, Value, decide
from exactdd.checking.values import NO_ERROR, Error, Finding, Nearby, Proof, Verdict
from exactdd.errors import InputError
from exactdd.formats.listing import Listing


class Fault(NamedTuple):
    """`place` is the place in the claimed list of what is at fault, or None for something left out."""

    proof: Proof
    place: int | None = None
    error: Error | None = None


class BesideList(Answer):
    """Lists of places. `examine` yields each fault, and an `Error` wherever it needed the allowance."""

    claimed: list[tuple[int, ...]]

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        self.claimed = [_places(part, number) for number, part in enumerate(_items(raw), 1)]

    def attach(self, listing: Listing) -> None:
        if listing.vertices is None:
            raise InputError("counts the entries of a list of vertices, so give vertices too")
        self.listing, self.vertex_count = listing, len(listing.vertices)
        self.count = self.vertex_count + len(listing.rays)

    @abstractmethod
    def examine(self) -> Iterator[Fault | Error]: ...

    def moved(self, tol: Fraction) -> Nearby | None:
        """An input within the tolerance that has these lists, though the given one has not."""
        return None

    @cached_property
    def layout(self) -> Layout:
        return Layout(self.setting, [entry.vector for entry in self.lists.generators if entry.of != "line"])

    @cached_property
    def lists(self) -> Lists:
        return Lists(self.listing).about(self.setting)

    @property
    def faults(self) -> list[Fault]:
        return self._examined[0]

    @property
    def error(self) -> Error | None:
        return None if self.faults else max(self._examined[1], key=Error.rank, default=NO_ERROR)

    @property
    def standing(self) -> Standing:
        return "off" if self.faults else "close" if self._examined[1] else "exact"

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        """Where the list itself is off but excused, what stands beside it need hold only as tips do."""
        if tol > self.setting.tol:
            is_near = self._holds_loosely and self._holds_at(min(tol, self.layout.allowance.root))
            return Nearby("moved", self.set) if is_near else None
        if found := self.moved(tol):
            return found
        is_sound = self.layout.differs_far_out and self.holds_of_the_list()
        if self.lists.standing != "off":
            return Nearby("between", self.lists.sides[0].claimed.polyhedron) if is_sound else None
        return decide(self.lists)[1] if is_sound or self._holds_loosely else None

    def holds_of_the_list(self) -> bool:
        """Whether the claim is true of the listed entries, whatever the exact ones are."""
        return (
            self.about(replace(self.setting, exact=self.lists.sides[0].claimed.polyhedron)).standing != "off"
        )

    def fits(self, problem: Any, in_doubt: bool = False) -> bool:
        """An input that the list does not fit would leave nothing to examine, and so excuse anything."""
        other = self.about(replace(self.setting, exact=problem, in_doubt=in_doubt))
        return other.standing != "off" and other.lists.standing != "off"

    def numbers(self) -> Iterator[Value]:
        return iter(())

    def proof(self, verdict: Verdict) -> Proof:
        return self.faults[0].proof

    def explanation(self, verdict: Verdict) -> Explanation:
        if not self.faults:
            return super().explanation(verdict)
        findings = [
            Finding("incorrect", self.name, error and error.size, proof, index, None)
            for proof, index, error in self.faults
        ]
        largest = max([fault.error or NO_ERROR for fault in self.faults], key=Error.rank)
        return Explanation(tuple(findings), {"incorrect": len(findings)}, largest, self.faults[0].error)

    def entry(self, place: int) -> str:
        """Reports count from 1."""
        if place < self.vertex_count:
            return f"vertex {place + 1} {vector_text(self.lists.generators[place].where, most=12)}"
        return (
            f"ray {place - self.vertex_count + 1} {vector_text(self.lists.generators[place].where, most=12)}"
        )

    def require_places_below(self, count: int, what: str, prefix: str = "") -> None:
        top = max((max(part, default=-1) for part in self.claimed), default=-1)
        if top >= count:
            hint = "; places count from 0" * (top == count)
            raise InputError(f"{prefix}holds the place {top}, but there are {count} {what}{hint}")

    @cached_property
    def _examined(self) -> tuple[list[Fault], list[Error]]:
        """A list with NaN, or with nothing to stand for, is wrong by itself."""
        errors: list[Error] = []

        def faults() -> Iterator[Fault]:
            for found in self.examine():
                if isinstance(found, Fault):
                    yield found
                else:
                    errors.append(found)

        is_void = self.lists.not_finite or not self.vertex_count or self.set.is_empty
        return [] if is_void else list(islice(faults(), ROUNDS_ONCE_WRONG)), errors

    @cached_property
    def _holds_loosely(self) -> bool:
        return self._holds_at(self.layout.allowance.root)

    def _holds_at(self, tol: Fraction) -> bool:
        return self.about(replace(self.setting, tol=tol)).standing != "off"


def _items(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, str | bytes | Mapping) or not hasattr(value, "__iter__"):
        raise InputError(f"expected lists of places, not {type(value).__name__}")
    return list(value)


def _places(part: Any, number: int) -> tuple[int, ...]:
    """MATLAB writes a list of one place as a number, and holds places as floats."""
    items: list[Any] = [part] if isinstance(part, int | float | str | np.number) else _items(part)
    if all(type(x) is int and x >= 0 for x in items):
        return tuple(items)
    for x in items:
        try:
            is_place = not isinstance(x, bool | np.bool_) and (y := rational(x)) >= 0 and y.denominator == 1
        except InputError:
            is_place = False
        if not is_place:
            raise InputError(f"list {number}: expected places, whole numbers from 0, not {str(x)[:40]}")
    return tuple([int(rational(x)) for x in items])
