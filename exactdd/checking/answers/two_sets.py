"""Does one set lie in another? Do the two meet?"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactdd.arithmetic import Reading, Vector, approximate, row_text, short_text
from exactdd.caching import cached_property
from exactdd.checking.answers import evidence, reading
from exactdd.checking.answers.yes_or_no import TruthValue
from exactdd.checking.findings import Nearby, Proof
from exactdd.checking.neighbourhood import Neighbourhood
from exactdd.polyhedron import Halfspace, Polyhedron, witnesses


class Relation(TruthValue):
    """A yes gets likelier as the first set shrinks, and as the second one grows or shrinks."""

    needs_room: bool  # whether a yes gets likelier as the second set grows

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        other, answer = reading.pair(raw, "Q", "answer")
        self.other, self.claimed = reading.other_set(other, dim, numbers), reading.yes_or_no(answer)

    @abstractmethod
    def holds(self, first: Polyhedron, second: Polyhedron) -> bool: ...

    def of(self, polyhedron: Polyhedron) -> bool:
        return self.holds(polyhedron, self.other)

    def nearby(self, tol: Fraction) -> Nearby | None:
        seconds = list(_varied(self._around_other, tol, grows=self.claimed == self.needs_room))
        for first in _varied(self.around, tol, grows=not self.claimed):
            if any(self.holds(first, second) == self.claimed for second in seconds):
                return Nearby("moved", first)
        return None

    @cached_property
    def _around_other(self) -> Neighbourhood:
        return Neighbourhood(self.other, self.around.scale)


def _varied(around: Neighbourhood, tol: Fraction, grows: bool) -> Iterator[Polyhedron]:
    """A flat set cannot shrink across itself, but it can move."""
    exact = around.polyhedron
    yield from around.looser(tol) if grows and around.generators else around.tighter(tol)
    if not grows and 0 <= exact.dim < exact.ambient_dim:
        radius = around.radius(tol)
        for equation in exact.equations:
            step = [r * ((x > 0) - (x < 0)) for x, r in zip(equation.a, radius)]
            yield from (exact + step, exact - step)
    yield exact


class SubsetOf(Relation):
    name, needs_room = "subset_of", True

    def holds(self, first: Polyhedron, second: Polyhedron) -> bool:
        return first <= second

    def proof(self) -> Proof:
        proof = self.denial("the first set", "a subset of the second")
        if self.set.is_empty:
            return evidence.with_emptiness(proof, self.set)
        if (found := witnesses.point_outside(self.set, self.other)) is not None:
            return evidence.with_broken_row(proof, found[1], found[0], "second set", "first")
        return replace(proof, reason="No point of the first set breaks any row of the second.")


class DisjointFrom(Relation):
    name, needs_room = "disjoint_from", False

    def holds(self, first: Polyhedron, second: Polyhedron) -> bool:
        return first.isdisjoint(second)

    def proof(self) -> Proof:
        proof = self.denial("the first set", "disjoint from the second")
        if self.set.is_empty:
            return evidence.with_emptiness(proof, self.set)
        if self.other.is_empty:
            return replace(proof, reason="The second set is empty.")
        found: Vector | Halfspace = witnesses.common_point_or_row(self.set, self.other)
        if not isinstance(found, Halfspace):
            return replace(proof, point=found, reason=f"Both hold the point {evidence.shown(found)}.")
        row = evidence.at_norm_one(found)
        text = row_text(row.a, "<=", row.b, partial(short_text, digits=17))
        excess = approximate((self.other.minimize(row.a).value or 0) - row.b)
        reason = f"The first set has {text}, and every point of the second breaks that by {excess} or more."
        return replace(proof, a=row.a, b=row.b, reason=reason)
