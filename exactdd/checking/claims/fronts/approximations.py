"""A list that promises only to be within `eps` of the exact set: from outside, from inside, or either way."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous, integer_vector
from exactdd.caching import cached_property
from exactdd.checking.claims.entries import finite_entries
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
from exactdd.checking.claims.fronts.front import Front
from exactdd.checking.claims.fronts.programs import Distances
from exactdd.checking.findings import witnesses
from exactdd.checking.geometry.hull import Hull
from exactdd.checking.geometry.vectors import (
    Entry,
    of_generators,
    of_rows,
    plain,
    plain_row,
    projection_of,
    reach,
    slack,
)
from exactdd.checking.rule.allowance import Leeway
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.verdict import Standing, Value
from exactdd.checking.values import Approach, Kind, Of, Separation, separation
from exactdd.engine import echelon_basis, orthogonal_projection
from exactdd.formats.listing import Listing

Subject = Entry | tuple[Of, Vector]  # a listed entry, or an exact one


class Approximation(Entrywise[Front]):
    """The claim may stick out of the set by `outwards`, and the set out of the claim by `inwards`.

    None is for not at all, whatever eps is. Spare entries are no fault.
    """

    def __init__(self, listing: Listing, front: Front, eps: Fraction | None, side: Approach | None) -> None:
        super().__init__(front, eps)
        self.listing = listing
        self.outwards, self.inwards = (None if side == strict else self.eps for strict in ("inner", "outer"))
        self.generators, self.rows, self.not_finite = finite_entries(listing)
        self.is_hopeless = bool(self.not_finite)

    def numbers(self) -> Iterator[Value]:
        return numbers_of(entry.listed for entry in (*self.generators, *self.rows))

    def tests(self) -> list[Test]:
        tests: list[Test] = [partial(not_finite, finding) for finding in self.not_finite]
        tests += self._of_generators() if self.listing.vertices is not None else ()
        return tests if self.listing.A is None else [*tests, *self._of_rows()]

    @cached_property
    def standing(self) -> Standing:
        standing: Standing = super().standing
        return "close" if standing == "exact" and not self._is_minimal() else standing

    def _is_right(self, front: Front, is_printed: bool = False, **changes: Any) -> bool:
        if front.polyhedron.is_empty:  # a nearby input, which has nothing to be near to
            return not self.is_hopeless and self.listing.polyhedron().is_empty
        return super()._is_right(front, is_printed, **changes)

    def _of_generators(self) -> list[Test]:
        front = self.front
        points = [entry for entry in self.generators if entry.of == "vertex"]
        if not points:
            return [self._empty]
        own = [(e, side) for e in self.generators if e.of != "vertex" for side in e.sides if any(side)]
        listed_cone = Hull([points[0].vector, *[side for _, side in own]], front.dim)
        tests: list[Test] = [partial(self._direction, "outside", e, side, self._cone) for e, side in own]
        tests += [
            partial(self._direction, "missing", ("ray", plain(g)), g, listed_cone) for g in front.directions
        ]
        tests += [partial(self._point_to_set, entry, entry.vector) for entry in points]
        # The directions are judged by now. The exact ones take their place, or noise would tilt the far end.
        claimed = Region(of_generators([*[entry.vector for entry in points], *front.directions], front.dim))
        if front.k is None or claimed.polyhedron.dim < front.dim:
            return [*tests, *self._points_to_claim(claimed)]
        return [*tests, *[partial(self._row, None, row) for row in claimed.rows.rows if any(row[1:])]]

    def _of_rows(self) -> list[Test]:
        sides = [(entry, self._upright(side)) for entry in self.rows for side in entry.sides]
        claimed = Region(of_rows([side for _, side in sides], [], self.front.dim))
        if claimed.polyhedron.is_empty:
            return [self._empty]
        tests: list[Test] = [partial(self._row, entry, side) for entry, side in sides if any(side[1:])]
        if self.front.k is None and self.inwards is not None:  # at a corner, no single row shows the distance
            tests = self._points_to_claim(claimed)
        for g in claimed.generators:
            tests.append(partial(self._point_to_set, None, g) if g[0] else partial(self._open_end, g))
        return tests

    def _points_to_claim(self, claimed: Region) -> list[Test]:
        distances = Distances(claimed, self.front.k)
        return [
            partial(self._point, "missing", ("vertex", vertex), homogeneous(vertex), self.inwards, distances)
            for vertex in self.front.polyhedron.vertices
        ]

    def _empty(self) -> Found:
        point = self.front.sizes.points[0]
        yield witnesses.fault("missing", ("vertex", plain(point)), witnesses.past_nothing(point), Fraction(0))
        yield NEVER

    def _direction(self, kind: Kind, subject: Subject, direction: IntVector, cone: Hull) -> Found:
        location = cone.locate(direction, self.radius(direction))
        if location.is_within:
            yield location.error
            return
        points = [self._lowest(location.separation)] if kind == "outside" else self._listed_points
        yield from (witnesses.apart(kind, subject, location, points), NEVER)

    def _open_end(self, direction: IntVector) -> Found:
        location = self._cone.locate(direction, self.radius(direction))
        if not location.is_within:
            witness = location.separation
            row = (*witness.a, dot(witness.a, plain(point := self._lowest(witness))))
            yield from (witnesses.apart("missing", ("facet", row), location, [point]), NEVER)

    def _point_to_set(self, entry: Entry | None, generator: IntVector) -> Found:
        """Without an entry, it is a vertex of the listed rows."""
        return self._point(
            "outside" if entry else "missing", entry, generator, self.outwards, self.front.distances
        )

    def _point(
        self,
        kind: Kind,
        subject: Subject | None,
        generator: IntVector,
        eps: Fraction | None,
        distances: Distances,
    ) -> Found:
        """Without a subject, the finding is about the row that the point lies beyond."""
        point, radius = plain(generator), self.radius(generator)
        size = max(distances.of(point).size, Fraction(0))
        is_within = distances.is_within(point, eps or Fraction(0), radius)
        if isinstance(size, float):  # beside a flat set, perhaps only by its rounding
            size = max(distances.of(point, radius).size, Fraction(0))
        yield Needs(size) if eps is not None else Needs(Fraction(0)) if is_within else NEVER
        if is_within:
            yield self.passed(Fraction(size), eps, max(radius))
            return
        row = distances.row_before(point, radius)
        allowed = reach(row, radius) / sum(map(abs, row[1:]))
        yield witnesses.fault(
            kind, subject or ("facet", plain_row(row)), self._past(row, point, eps), allowed
        )

    def _row(self, entry: Entry | None, row: IntVector) -> Found:
        """Without an entry, it is a facet of the listed points."""
        region, eps = self.front.region, self.inwards
        rate = dot(row[1:], self._way_in(row))
        lowest = region.lowest(row)
        digits = reach(row, list(map(self.last_digit, plain(lowest))))
        leeway = _eased(self.allowance.leeway(row), (eps or 0) * rate + digits)
        past = region.sticks_out(leeway)
        excess = max(Fraction(0), -slack(row, lowest))
        size = excess / rate if lowest[0] and rate > 0 else math.inf if past else Fraction(0)
        yield Needs(size if eps is not None else math.inf if past else Fraction(0))
        if past is None:
            yield self.passed(Fraction(size), eps, leeway.error(lowest).allowed)
            return
        past = witnesses.clearest(region, leeway, past)
        subject: Subject = entry or ("vertex" if past[0] else "ray", plain(past))
        kind: Kind = "outside" if entry else "missing"
        witness = self._past(row, plain(past), eps) if past[0] else witnesses.past(plain_row(row), past)
        if entry and row in entry.sides:  # as it is listed
            where = tuple([x if row == entry.vector else -x for x in entry.where])
            witness = separation(where, witness.point, witness.is_direction)
        yield witnesses.fault(kind, subject, witness, leeway.error(past).allowed)

    def _past(self, row: IntVector, point: Vector, eps: Fraction | None) -> Separation:
        return separation(plain_row(row), moved(point, eps or Fraction(0), self._way_in(row)))

    def _way_in(self, row: IntVector) -> Sequence[Fraction | int]:
        """The step of length 1 that eps allows towards the row."""
        return self.front.k or [(x > 0) - (x < 0) for x in row[1:]]

    def _upright(self, row: IntVector) -> IntVector:
        """Parallel to the directions that it runs along within the allowance, or it would meet them."""
        leeway = self.allowance.leeway(row)
        along = [g for g in self.front.directions if abs(slack(row, g)) <= leeway.at(g)]
        if not any(dot(row, g) for g in along):
            return row
        normal = projection_of(row, orthogonal_projection(echelon_basis(along))(row))
        return integer_vector([Fraction(row[0], max(map(abs, row[1:]))), *normal])

    def _lowest(self, witness: Separation) -> IntVector:
        return self.front.region.lowest(homogeneous([-x for x in witness.a], 0))

    def _is_minimal(self) -> bool:
        listing = self.listing
        if listing.vertices is not None:
            hull = replace(listing, A=None).polyhedron()
            if len(self.generators) != len(hull.vertices) + len(hull.rays) + len(hull.lines):
                return False
        rows = listing.polyhedron()
        return listing.A is None or len(self.rows) == len(rows.facets) + len(rows.equations)

    @cached_property
    def _cone(self) -> Hull:
        return Hull([self.front.sizes.points[0], *self.front.directions], self.front.dim)

    @cached_property
    def _listed_points(self) -> list[IntVector]:
        return [entry.vector for entry in self.generators if entry.of == "vertex"]


def _eased(leeway: Leeway, by: Fraction) -> Leeway:
    """With the row's bound moved outwards."""
    (b, *a), t = leeway.row, by.denominator
    row = (b * t + by.numerator, *[x * t for x in a])
    return Leeway(row, tuple([w * t for w in leeway.weights]), leeway.units)
