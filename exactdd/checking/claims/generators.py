"""A list of vertices, rays and lines against the exact ones.

Listed entries are matched with exact ones, within `digits`. A listed entry that is left over is outside the
set or spare. An exact one that is left over is missing or merged.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from exactdd.arithmetic import IntVector, Vector, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.claims.comparison import Comparison
from exactdd.checking.findings import witnesses
from exactdd.checking.findings.leftovers import Doubt, Leftover
from exactdd.checking.geometry.float_copies import neighbours
from exactdd.checking.geometry.hull import Hull
from exactdd.checking.geometry.matching import Matching, match
from exactdd.checking.geometry.scans import Rows
from exactdd.checking.geometry.spans import Spanning, spanning
from exactdd.checking.geometry.vectors import (
    Entry,
    is_within,
    of_generators,
    plain,
    projection_of,
    reach,
    relative_size,
    slack,
    unit_direction,
)
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.rule.verdict import printed_radius
from exactdd.checking.values import NO_ERROR, Combination, Error, Finding, Kind, Of
from exactdd.engine import orthogonal_projection
from exactdd.polyhedron.questions import both_ways


class GeneratorComparison(Comparison):
    @cached_property
    def claimed(self) -> Region:
        sides = [side for entry in self.entries for side in entry.sides]
        return Region(of_generators(sides if self._points else [], self.dim))

    @cached_property
    def allowance(self) -> Allowance:
        """An empty set has no sizes, so it takes those of the claim."""
        setting = self.setting
        generators = self.claimed.generators if setting.exact.is_empty else [*self._exact, *self._lines]
        sizes = Sizes(generators, self.dim, setting.scale, is_whole=True)
        return Allowance(sizes, setting.tol, setting.in_doubt)

    def is_printed(self) -> bool:
        if self.setting.exact.is_empty or len(self._points) != len(self.allowance.sizes.points):
            return False
        if any(leftover.is_fault for doubt in self._of_directions for leftover in doubt()):
            return False
        boxes, last_place = self.allowance.vertices, printed_radius(x for e in self._points for x in e.listed)

        if last_place(Fraction(1)) < self.allowance.rounding:  # the list has all the digits that count
            return False

        # The projection along the lines carries a base point's rounding into every coordinate.
        mixed = max(sum(map(last_place, e.where)) for e in self._points) if self._lines else 0

        def radius(place: int) -> Vector:
            pairs = zip(boxes.radius(place), plain(boxes.centres[place]))
            return tuple([max(r, last_place(x), Fraction(mixed)) for r, x in pairs])

        radii = np.array([self.allowance.sizes.rounded(radius(place)) for place in range(len(boxes.centres))])
        return match(replace(boxes, radius=radius, float_radii=radii), self._projected).is_perfect

    def doubts(self) -> list[list[Doubt]]:
        if self.setting.exact.is_empty:
            return [[partial(self._in_nothing, entry) for entry in self._points]]
        if not self._points:
            return [[partial(self._lost_to_nothing, vertex) for vertex in self.allowance.sizes.points]]
        directions, vertices, points = self._of_directions, self._vertices, self.allowance.sizes.points
        self.note(Error(vertices.max_error, vertices.allowed))
        spare, lost = ([*part] for part in (vertices.spare, vertices.lost if self._has_all_lines else ()))
        spare = self._farthest_first(spare, [self._projected[i] for i in spare], points)
        lost = self._farthest_first(lost, [points[j] for j in lost], self._projected)
        twins = {i: None if j is None else points[j] for i, j in vertices.spare.items()}
        return [
            directions,
            [partial(self._spare, self._points[i], self._points[i].vector, twins[i]) for i in spare],
            [partial(self._lost_vertex, points[j], vertices.lost[j]) for j in lost],
        ]

    def _farthest_first(
        self, places: list[int], own: Sequence[IntVector], others: Sequence[IntVector]
    ) -> list[int]:
        if len(places) < 2:
            return places
        sizes, shares = (
            self.allowance.sizes,
            np.array(list(map(float, self.allowance.shares_of_coordinates()))),
        )
        floats, all_floats = (sizes.in_widths(part) for part in (own, others))
        gaps = np.abs(floats - all_floats[neighbours(floats, all_floats)[1]])
        with np.errstate(all="ignore"):
            strains = gaps / (np.maximum(np.abs(floats), sizes.units / sizes.widths) * shares.clip(1e-300))
        return [places[k] for k in np.argsort(-strains.max(axis=1), kind="stable")]

    def _in_nothing(self, entry: Entry) -> Iterator[Leftover]:
        region = self.setting.region
        if region.is_of_points:
            yield witnesses.fault("outside", entry, witnesses.past_nothing(entry.vector), Fraction(0))
        else:
            yield self._past_row(
                entry, entry.vector, next(region.rows.broken_by(entry.vector)), self._digits(entry.vector)
            )

    def _lost_to_nothing(self, vertex: IntVector) -> Iterator[Leftover]:
        yield witnesses.fault(
            "missing", ("vertex", plain(vertex)), witnesses.past_nothing(vertex), Fraction(0)
        )

    # Directions

    @cached_property
    def _of_directions(self) -> list[Doubt]:
        """Those along the exact lines must span them. The others are matched with the rays."""
        _, across, zeros = self._directions
        rays = [g for g in self._exact if not g[0]]
        boxes = self.allowance.rays
        boxes = replace(
            boxes,
            centres=boxes.centres[: len(rays)],
            float_centres=boxes.float_centres[: len(rays)],
            float_radii=boxes.float_radii[: len(rays)],
        )
        spare = self._spanning.spare
        matching = match(boxes, [unit_direction(self._project(side)) for _, side in across])
        if matching.lost and (steep := [entry for entry, _ in spare if any(self._project(entry.vector))]):
            # In mixed units a ray can be all but parallel to the lines, and is no repeat of one.
            across = [*across, *((entry, side) for entry in steep for side in entry.sides)]
            spare = [(entry, kind) for entry, kind in spare if entry not in steep]
            matching = match(boxes, [unit_direction(self._project(side)) for _, side in across])
        self.note(Error(matching.max_error, matching.allowed))
        self.note(self._spanning.error)
        doubts: list[Doubt] = [partial(self._zero, entry) for entry in zeros]
        doubts += [partial(self._lost_line, line) for line, _ in self._spanning.gaps]
        doubts += [partial(self._spare_line, entry, kind) for entry, kind in spare]
        doubts += [
            partial(self._spare, *across[i], None if j is None else rays[j])
            for i, j in matching.spare.items()
        ]
        lost = matching.lost.items() if self._has_all_lines else ()
        return doubts + [
            partial(self._lost_ray, rays[j], None if i is None else across[i][1]) for j, i in lost
        ]

    @cached_property
    def _directions(self) -> tuple[list[Entry], list[tuple[Entry, IntVector]], list[Entry]]:
        """The entries along the exact lines, the sides of those across them, and the zeros."""
        entries = [entry for entry in self.entries if entry.of != "vertex"]
        projections = [self._project(entry.vector) for entry in entries]
        repeats, rays = Counter(projections), set(self._exact) if entries else set()
        along, across = [], []
        for entry, projected in zip(entries, projections):
            is_the_ray = entry.of == "ray" and projected in rays and repeats[projected] == 1
            if self._lines and any(entry.vector) and not is_the_ray:
                errors = list(
                    map(
                        Error,
                        map(abs, projection_of(entry.vector, projected)),
                        self.allowance.radius(entry.vector),
                    )
                )
                if all(error.size <= error.allowed for error in errors):
                    self.note(max(errors, key=Error.rank))
                    along.append(entry)
                    continue
            across += [(entry, side) for side in entry.sides if any(side)]
        return along, across, [entry for entry in entries if not any(entry.vector)]

    @cached_property
    def _spanning(self) -> Spanning:
        return spanning(self._directions[0], self.setting.region.asked.lines, self.dim, self.allowance.radius)

    @property
    def _has_all_lines(self) -> bool:
        """If not, that is reported once, and not again for each vertex."""
        return not self._spanning.gaps

    def _zero(self, entry: Entry) -> Iterator[Leftover]:
        witness = Combination(entry.where, (), (), entry.where)
        yield Leftover("not-extreme", NO_ERROR, lambda: witnesses.found("not-extreme", entry, witness), True)

    def _lost_line(self, line: IntVector) -> Iterator[Leftover]:
        """Prefer a witness that holds for every listed direction. Slanted rays can make that impossible."""
        location = self.claimed.hull.locate(line, self.allowance.radius(line))
        location = dict(self._spanning.gaps)[line] if location.is_within else location
        yield witnesses.apart("missing", ("line", plain(line)), location, self.claimed.generators)

    def _spare_line(self, entry: Entry, kind: Kind) -> Iterator[Leftover]:
        kept = Hull([side for unit in self._spanning.kept for one in unit for side in one.sides], self.dim)
        location = kept.locate(entry.vector, self.allowance.radius(entry.vector))
        yield Leftover(kind, location.error, lambda: witnesses.found(kind, entry, location.combination))

    def _lost_ray(self, ray: IntVector, twin: IntVector | None) -> Iterator[Leftover]:
        yield (
            self._lost("ray", ray, self.allowance.radius(ray))
            if twin is None
            else self._merged("ray", ray, twin)
        )

    # Listed entries that are left over

    def _spare(self, entry: Entry, side: IntVector, twin: IntVector | None) -> Iterator[Leftover]:
        radius = self._digits(side)
        if twin is not None:
            witness = witnesses.beside(side, twin, self._project)
            yield Leftover(
                "duplicate", _error(witness, radius), lambda: witnesses.found("duplicate", entry, witness)
            )
        elif outside := self._outside(entry, side, radius):
            yield outside
        else:
            depth = self._depth(side)

            def finding() -> Finding:
                return witnesses.found(
                    "not-extreme", entry, self._hull.locate(side, radius).combination, depth
                )

            error = NO_ERROR if self._is_inside(side) else self._hull.locate(side, radius).error
            yield Leftover("not-extreme", error, finding, self._is_deep(side, radius, depth))

    def _outside(self, entry: Entry, side: IntVector, radius: Vector) -> Leftover | None:
        """A single row mostly shows it, but not past a sharp tip."""
        if self._is_inside(side):
            return None
        if self.setting.region.has_rows:
            rows = self.setting.region.rows
            broken = (
                i for i in rows.broken_by(side) if -slack(rows.rows[i], side) > reach(rows.rows[i], radius)
            )
            if (place := next(broken, None)) is not None:
                return self._past_row(entry, side, place, radius)
        location = self._hull.locate(side, radius)
        return None if location.is_within else witnesses.apart("outside", entry, location, self._exact)

    def _past_row(self, entry: Entry, side: IntVector, place: int, radius: Vector) -> Leftover:
        row = self.setting.region.rows.rows[place]
        allowed = reach(row, radius) / (sum(map(abs, row[1:])) or 1)
        return witnesses.fault(
            "outside", entry, witnesses.past_own_row(self.setting.exact, row, side), Fraction(allowed)
        )

    def _is_inside(self, generator: IntVector) -> bool:
        """Whether the rows are at hand, and show it."""
        return (
            self.setting.region.has_rows and next(self.setting.region.rows.broken_by(generator), None) is None
        )

    def _is_deep(self, side: IntVector, radius: Vector, depth: Fraction | None) -> bool:
        return depth is not None and depth > max(radius)

    def _depth(self, side: IntVector) -> Fraction | None:
        """How far a point is from the nearest facet."""
        place = self._facets.tightest(side) if side[0] and self._has_facets else None
        if place is None:
            return None
        facet = self._facets.rows[place]
        return max(Fraction(0), slack(facet, side) / sum(map(abs, facet[1:])))

    # Exact entries that are left over

    def _lost_vertex(self, vertex: IntVector, twin: int | None) -> Iterator[Leftover]:
        """It may be left out if the matched exact vertices nearly hold it.

        Their listed partners would not do: those may be off by their digits, which can be a whole corner.
        """
        pairs, radius = self._vertices.pairs, self.allowance.omission(vertex)
        if twin is not None and is_within(vertex, self.allowance.sizes.points[pairs[twin]], radius):
            yield self._merged("vertex", vertex, self._points[twin].vector)
            return
        held = self._matched_hull.locate(vertex, radius) if pairs else None
        location = self.claimed.hull.locate(vertex, radius)

        def finding() -> Finding:
            return witnesses.found("merged", ("vertex", plain(vertex)), location.combination)

        if held is not None and held.is_within:
            yield Leftover("merged", held.error, finding)
        elif not location.is_within:
            yield witnesses.apart("missing", ("vertex", plain(vertex)), location, self.claimed.generators)
        else:  # Points that make up for a lost vertex get no credit for their digits.
            entries = [self._entry_at[homogeneous(term.vector)] for term in location.combination.points]
            gaps = [witnesses.beside(vertex, entry.vector, self._project) for entry in entries]
            errors = [_most_strained(gap, radius) for gap in [*gaps, *([held.combination] if held else [])]]
            least = min([e for e in errors if e.strain > 1], key=lambda e: e.strain, default=None)
            yield Leftover("merged", least, finding)
            for entry in entries:
                if outside := self._outside(
                    entry, entry.vector, self.allowance.omission(self._project(entry.vector))
                ):
                    yield outside

    def _lost(self, of: Of, exact: IntVector, radius: Vector) -> Leftover:
        location = self.claimed.hull.locate(exact, radius)
        if not location.is_within:
            return witnesses.apart("missing", (of, plain(exact)), location, self.claimed.generators)
        return Leftover(
            "merged",
            location.error,
            lambda: witnesses.found("merged", (of, plain(exact)), location.combination),
        )

    def _merged(self, of: Of, exact: IntVector, listed: IntVector) -> Leftover:
        witness = witnesses.beside(exact, listed, self._project)
        error = _error(witness, self.allowance.radius(exact))
        return Leftover(
            "merged",
            Error(min(error), error.allowed),
            lambda: witnesses.found("merged", (of, plain(exact)), witness),
        )

    def _digits(self, generator: IntVector) -> Vector:
        projected = self._project(generator)
        share = 1 if generator[0] else relative_size(generator, projected)
        return tuple([share * radius for radius in self.allowance.radius(projected)])

    @cached_property
    def _points(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.of == "vertex"]

    @cached_property
    def _entry_at(self) -> dict[IntVector, Entry]:
        return {entry.vector: entry for entry in self._points}

    @cached_property
    def _exact(self) -> list[IntVector]:
        return self.setting.region.asked.generators

    @cached_property
    def _lines(self) -> list[IntVector]:
        return both_ways([], self.setting.region.asked.lines)

    def _project(self, generator: IntVector) -> IntVector:
        return self._projection(generator) if self._lines else generator

    @cached_property
    def _projection(self) -> Callable[[IntVector], IntVector]:
        return orthogonal_projection(self.setting.region.asked.lines)

    @cached_property
    def _projected(self) -> list[IntVector]:
        return [self._project(entry.vector) for entry in self._points]

    @cached_property
    def _vertices(self) -> Matching:
        return match(self.allowance.vertices, self._projected)

    @cached_property
    def _hull(self) -> Hull:
        return Hull([*self._exact, *self._lines], self.dim)

    @cached_property
    def _matched_hull(self) -> Hull:
        sizes = self.allowance.sizes
        return Hull([*(sizes.points[j] for j in self._vertices.pairs.values()), *sizes.directions], self.dim)

    @cached_property
    def _has_facets(self) -> bool:
        return not self.setting.region.is_of_points or self.setting.region.asked.converts

    @cached_property
    def _facets(self) -> Rows:
        return Rows(self.setting.region.asked.facets, self.dim, self.allowance.sizes.shift)


def _most_strained(witness: Combination, radius: Vector) -> Error:
    return max(map(Error, map(abs, witness.residual), radius), key=lambda error: error.strain)


def _error(witness: Combination, radius: Vector) -> Error:
    return max(map(Error, map(abs, witness.residual), radius), key=Error.rank)
