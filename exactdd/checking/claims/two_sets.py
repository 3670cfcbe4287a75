"""Does one set lie in another? Do the two meet?"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

from exactdd.arithmetic import IntVector, Reading, Vector, approximate, dot, homogeneous, row_text, short_text
from exactdd.caching import cached_property
from exactdd.checking.claims import reading
from exactdd.checking.claims.yes_or_no import WHOLE, TruthValue
from exactdd.checking.findings import proofs
from exactdd.checking.geometry.vectors import plain, plain_row
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.neighbourhood import Neighbourhood
from exactdd.checking.rule.region import Region
from exactdd.checking.values import Nearby, Proof, Verdict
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

    def place(self) -> IntVector | None:
        """The point that the exact answer turns on, if there is one."""
        return None

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        own, other = self._both
        seconds = list(_varied(other, tol, grows=self.claimed == self.needs_room))
        for first in _varied(own, tol, grows=not self.claimed):
            for second in seconds:
                if self.holds(first, second) == self.claimed:
                    return Nearby("moved", first, others=(second,))
        return None

    @cached_property
    def _both(self) -> list[Neighbourhood]:
        place = self.place()
        return [
            Neighbourhood.of(region, self.setting.scale, place)
            for region in (self.setting.region, Region(self.other))
        ]


def _varied(around: Neighbourhood, tol: Fraction, grows: bool) -> Iterator[Polyhedron]:
    """A flat set cannot shrink across itself, but it can move."""
    exact = around.polyhedron
    paths = around.looser(tol, opens=True) if grows else around.tighter(tol)
    found = (nearby for path in paths if not (nearby := path(WHOLE)).is_empty)
    yield from found if grows else islice(found, 1)
    if not grows and 0 <= exact.dim < exact.ambient_dim:
        radius = around.radius(tol)
        for equation in exact.equations:
            step = [r * ((x > 0) - (x < 0)) for x, r in zip(equation.a, radius)]
            yield from (exact + step, exact - step)
    quiet = around.without_noise(tol)
    yield exact if quiet is None else quiet


class SubsetOf(Relation):
    name, needs_room = "subset_of", True

    def holds(self, first: Polyhedron, second: Polyhedron) -> bool:
        return first <= second

    def place(self) -> IntVector | None:
        found = self._outside
        return None if found is None else homogeneous(found[0])

    @cached_property
    def _outside(self) -> tuple[Vector, Halfspace] | None:
        """Where the first set sticks out. A row that only rounding breaks must not hide a true fault."""
        found = witnesses.point_outside(self.set, self.other)
        other, region = Region(self.other), self.setting.region
        if found is None or other.is_of_points or other.asked.is_lifted or self.other.is_empty:
            return found
        allowance, worst = Allowance(self.around.sizes, self.setting.tol), []
        for row in filter(region.breaks, other.rows.rows):
            leeway = allowance.leeway(row, "shape")
            point = region.sticks_out(leeway) or region.least(row)
            worst += [(leeway.error(point).strain, point, row)] if point[0] and dot(row, point) < 0 else []
        if not worst or (max(worst)[0] <= 1 and not self.set.is_bounded):
            return found
        _, point, row = max(worst)
        return plain(point), Halfspace(plain_row(row)[:-1], plain_row(row)[-1])

    def proof(self, verdict: Verdict) -> Proof:
        proof = self.denial("the first set", "a subset of the second")
        if self.set.is_empty:
            return proofs.with_emptiness(proof, self.set)
        if (found := self._outside) is not None:
            if verdict == "ill-posed" and isinstance(margin := self.set.margin(self.other), Fraction):
                proof = replace(
                    proof, statement=f"{proof.statement}: that holds up to {approximate(-margin)}"
                )
            return proofs.with_broken_row(proof, found[1], found[0], "second set", "first")
        return replace(proof, reason="No point of the first set breaks any row of the second.")


class DisjointFrom(Relation):
    name, needs_room = "disjoint_from", False

    def holds(self, first: Polyhedron, second: Polyhedron) -> bool:
        return first.isdisjoint(second)

    def proof(self, verdict: Verdict) -> Proof:
        proof = self.denial("the first set", "disjoint from the second")
        if self.set.is_empty:
            return proofs.with_emptiness(proof, self.set)
        if self.other.is_empty:
            return replace(proof, reason="The second set is empty.")
        found: Vector | Halfspace = witnesses.common_point_or_row(self.set, self.other)
        if not isinstance(found, Halfspace):
            return replace(proof, point=found, reason=f"Both hold the point {proofs.shown(found)}.")
        row = proofs.at_norm_one(found)
        text = row_text(row.a, "<=", row.b, partial(short_text, digits=17))
        excess = approximate((self.other.minimize(row.a).value or 0) - row.b)
        reason = f"The first set has {text}, and every point of the second breaks that by {excess} or more."
        return replace(proof, a=row.a, b=row.b, reason=reason)
