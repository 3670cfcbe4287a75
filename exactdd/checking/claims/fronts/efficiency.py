"""Points that are said to be nondominated, and what it takes to be efficient within the allowance."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from exactdd.arithmetic import Vector, approximate, dot, homogeneous, integer_vector
from exactdd.checking.claims.fronts.entrywise import (
    NEVER,
    Entrywise,
    Found,
    Needs,
    Test,
    moved,
    not_finite,
    numbers_of,
)
from exactdd.checking.claims.fronts.front import ImageFront
from exactdd.checking.claims.fronts.programs import Distances, Improvement
from exactdd.checking.findings import proofs, witnesses
from exactdd.checking.findings.leftovers import Leftover
from exactdd.checking.geometry.vectors import Entry, is_within, plain_row, reach
from exactdd.checking.rule.verdict import Value
from exactdd.checking.values import FAULTS, Error, Finding, Kind, NotFinite, Of, Proof, separation
from exactdd.formats.listing import Row


class Efficient(Entrywise[ImageFront]):
    """A list of which each entry must be efficient, within `eps`. `name` is the keyword of `check`."""

    name: Of
    of: Of
    if_weak: Kind  # for an entry that is beaten, but not in every objective

    def __init__(self, rows: Sequence[Row], front: ImageFront, eps: Fraction | None) -> None:
        super().__init__(front, eps)
        self.rows = rows
        self.is_hopeless = any(_failed_column(row) is not None for row in rows)

    def numbers(self) -> Iterator[Value]:
        return numbers_of(self.rows)

    def tests(self) -> list[Test]:
        return [partial(self._entry, place, row) for place, row in enumerate(self.rows)]

    @abstractmethod
    def examined(self, place: int, entry: Vector) -> Found: ...

    def efficiency(self, place: int, y: Vector, radius: Vector) -> Found:
        """Nothing is asked of a point for being too good: that is a matter of feasibility."""
        front, eps = self.front, self.eps
        size, normal, _ = front.distances.of(y)
        depth = max(-size, Fraction(0))
        yield Needs(depth)
        if isinstance(depth, float):  # the image is the whole space
            yield self._beaten(
                "dominated", place, y, front.improvements.of(moved(y, -eps - 1, front.k)), None
            )
            return
        allowed = reach((0, *normal), radius) / dot(normal, front.k)
        is_near = depth <= eps + allowed
        if not is_near and front.distances.of(self._better(moved(y, -eps, front.k), radius)).size < 0:
            better = front.improvements.of(moved(y, -depth, front.k))
            yield self._beaten("dominated", place, y, better, Error(depth, eps + allowed))
            return
        yield self.passed(depth, eps, allowed if is_near else depth - eps)
        if eps or (is_near and all(dot(normal, ray) > 0 for ray in front.problem.ordering.rays)):
            return
        start = moved(y, Fraction(max(size, 0)), front.k)
        if not self._is_beside(better := front.improvements.of(start), y, start, radius):
            gains = [Error(abs(a - b), r) for a, b, r in zip(y, better.efficient or (), radius)]
            error = max(gains, key=lambda gain: gain.strain) if gains else None
            yield self._beaten(self.if_weak, place, y, better, error)

    def finding(self, kind: Kind, place: int, y: Vector, error: Error | None, proof: Proof) -> Leftover:
        finding = Finding(kind, self.of, error and error.size, proof, place, y)
        return Leftover(kind, error if kind in FAULTS else None, lambda: finding, kind not in FAULTS)

    def subject(self, place: int, y: Vector) -> str:
        return f"listed point {place + 1}, {proofs.shown(y)},"

    def _entry(self, place: int, row: Row) -> Found:
        if (column := _failed_column(row)) is None:
            return self.examined(place, tuple(map(Fraction, row)))
        return not_finite(
            Finding("not-finite", self.of, None, NotFinite(column, str(row[column])), place, None)
        )

    def _better(self, y: Vector, radius: Vector) -> Vector:
        """Improved by the radius along each ray of the ordering cone."""
        for ray in self.front.problem.ordering.rays:
            y = moved(y, -min(r / abs(x) for r, x in zip(radius, ray) if x), ray)
        return y

    def _is_beside(self, better: Improvement, y: Vector, start: Vector, radius: Vector) -> bool:
        """On a steep face the best point is far away, though another efficient one may be near."""
        if better.efficient is None:
            return False
        if any(is_within(homogeneous(better.efficient), homogeneous(own), radius) for own in (y, start)):
            return True
        face = self.front.region.face(integer_vector([-dot(better.weight, better.efficient), *better.weight]))
        return Distances(face, None).is_within(y, Fraction(0), radius)

    def _beaten(
        self, kind: Kind, place: int, y: Vector, better: Improvement, error: Error | None
    ) -> Leftover:
        problem, x = self.front.problem, better.x
        if better.ray is not None:
            x = moved(x, Fraction(1), better.ray)
        value = problem.image(x)
        how = "is dominated" if kind == "dominated" else "is only weakly efficient: it is dominated"
        reason = f"The feasible x = {proofs.shown(x)} has that value."
        if self.eps:
            reason += f" It is better by more than eps = {approximate(self.eps)} in every objective."
        proof = Proof(y, value, f"{self.subject(place, y)} {how} by {proofs.shown(value)}", reason, point=x)
        return self.finding(kind, place, y, error, proof)


class Nondominated(Efficient):
    name, of, if_weak = "nondominated", "point", "dominated"

    def examined(self, place: int, entry: Vector) -> Found:
        front, point = self.front, homogeneous(entry)
        subject = Entry("point", place, point, entry)
        if front.polyhedron.is_empty:
            yield from (
                witnesses.fault("outside", subject, witnesses.past_nothing(point), Fraction(0)),
                NEVER,
            )
            return
        radius = self.radius(point)
        # An efficient point of the upper image is attained. One that is so only within eps may not be.
        distances = front.attained if self.eps else front.distances
        if not distances.is_within(entry, Fraction(0), radius):
            row = distances.row_before(entry, radius)
            allowed = reach(row, radius) / sum(map(abs, row[1:]))
            yield from (
                witnesses.fault("outside", subject, separation(plain_row(row), entry), allowed),
                NEVER,
            )
            return
        yield Error(Fraction(max(distances.of(entry).size, 0)), max(radius))
        yield from self.efficiency(place, entry, radius)


def _failed_column(row: Row) -> int | None:
    return next((j for j, x in enumerate(row) if isinstance(x, float) and not math.isfinite(x)), None)
