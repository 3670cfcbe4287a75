"""A list of vertices, rays and lines against the exact ones.

Listed entries are first matched with exact ones, within `digits`. A listed entry that is left over is
outside the set or spare. An exact one that is left over is missing or merged.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.entries import Entry
from exactdd.checking.finding_log import MOST_PROGRAMS_ONCE_WRONG, MOST_WITNESSES, FindingLog
from exactdd.checking.findings import Combination, Finding, Kind, Of, Separation, Term, size_of
from exactdd.checking.hull import Hull
from exactdd.checking.matching import Matching, match
from exactdd.checking.search import Rows
from exactdd.checking.shadows import neighbours
from exactdd.checking.spans import spanning
from exactdd.checking.truth import Truth, separation
from exactdd.checking.vectors import (
    both_ways,
    is_within,
    moved,
    plain,
    projection_of,
    relative_size,
    unit_direction,
)
from exactdd.engine import IntegerCone
from exactdd.monitor import progress

Side = tuple[Entry, IntVector]

# From this many vertices to place, in a space this small, one conversion beats a program for each.
_MANY, _MOST_DIMENSIONS_TO_CONVERT = 60, 5


class GeneratorComparison:
    """`leeway` is eps times the ordering direction: each set, moved by it, must lie in the other.

    With `sets_only`, entries that merely repeat, are not extreme or are displaced go unreported.
    """

    def __init__(
        self,
        truth: Truth,
        entries: Sequence[Entry],
        log: FindingLog,
        leeway: Vector | None = None,
        sets_only: bool = False,
    ) -> None:
        self.truth, self.allowance, self.log = truth, truth.allowance, log
        self.leeway, self.sets_only = leeway, sets_only
        self.points = [entry for entry in entries if entry.of == "vertex"]
        self.directions = [entry for entry in entries if entry.of != "vertex"]
        self.across: list[Side] = []  # the directions that leave the exact lines
        self.lines: list[IntVector] = []  # the others, both ways where they stand for a line
        self.blamed: set[tuple[Of, int]] = set()

    def run(self) -> None:
        if self.truth.form.is_empty or not self.points:
            self._one_is_empty()
            return
        along = self._sort_directions()
        project = self.allowance.project
        points = [entry.vector for entry in self.points]
        self.projected = list(map(project, points)) if self.truth.lines else points
        self.vertices = match(self.allowance.vertices, self.projected)
        rays = match(self.allowance.rays, [unit_direction(project(side)) for _, side in self.across])
        self.log.note_error(max(self.vertices.max_error, rays.max_error))

        doubtful = self._spare(list(zip(self.points, points)), self.vertices, self.allowance.points)
        doubtful += self._spare(self.across, rays, self.allowance.directions)
        if self._has_all_lines(along):
            self._lost_rays(rays)
            self._lost_vertices()
        for done, (entry, side) in enumerate(doubtful):
            progress("unmatched entries", done, len(doubtful))
            self._place(entry, side)

    def _one_is_empty(self) -> None:
        for entry in self.points:
            if self.log.wants_witness("outside"):
                witness = self.truth.broken_row(entry.vector, None)
                assert witness is not None  # no point satisfies all the rows of an empty set
                self._add("outside", entry, witness)
        nothing = (*[Fraction(0)] * self.truth.dim, Fraction(-1))
        for vertex in self.allowance.points:
            if self.log.wants_witness("missing"):
                self._add_unlisted("missing", "vertex", vertex, separation(nothing, vertex))

    # Lines

    def _sort_directions(self) -> list[Entry]:
        """Fill `across`, and return the entries that lie along the exact lines."""
        along = []
        projections = [self.allowance.project(entry.vector) for entry in self.directions]
        repeats, exact_rays = Counter(projections), set(self.allowance.directions)
        for entry, projected in zip(self.directions, projections):
            is_the_ray = entry.of == "ray" and projected in exact_rays and repeats[projected] == 1
            if not any(entry.vector):
                self.log.is_untidy = True
                self._add_spare("not-extreme", entry, Combination(entry.where, (), (), entry.where))
            elif is_the_ray or not self._is_along_lines(entry.vector, projected):
                self.across += [(entry, side) for side in entry.sides]
            else:
                self.log.note_error(relative_size(entry.vector, projected))
                along.append(entry)
        return along

    def _is_along_lines(self, direction: IntVector, projected: IntVector) -> bool:
        return bool(self.truth.lines) and all(
            abs(x) <= r for x, r in zip(projection_of(direction, projected), self.allowance.digits(direction))
        )

    def _has_all_lines(self, along: list[Entry]) -> bool:
        """If not, that is reported once, and not again for each vertex."""
        truth, digits = self.truth, self.allowance.digits
        found = spanning(along, truth.form.lines, truth.dim, digits)
        self.log.note_error(found.error)
        for line, location in found.gaps:
            # Prefer a witness that holds for every listed direction. Slanted rays can make that impossible.
            sides = [side for entry in self.directions for side in entry.sides if any(side)]
            apart = Hull(sides, truth.dim).locate(line, digits(line))
            self._add_missing("line", line, (location if apart.is_within else apart).separation)
        kept = Hull([side for unit in found.kept for entry in unit for side in entry.sides], truth.dim)
        for entry, kind in () if self.sets_only else found.spare:
            if self.log.wants_witness(kind):
                self._add(kind, entry, kept.locate(entry.vector, digits(entry.vector)).combination)
        for first, *opposite in found.kept:
            self.lines += both_ways([first.vector]) if opposite else first.sides
        return not found.gaps

    # Listed entries that are left over

    def _spare(self, listed: Sequence[Side], matching: Matching, exact: Sequence[IntVector]) -> list[Side]:
        """Report those that need no linear program, and return the others."""
        doubtful = []
        for place, twin in matching.spare.items():
            entry, side = listed[place]
            if self.log.is_settled:
                break
            if self.log.counts["outside"] >= MOST_WITNESSES:
                self.log.unexamined += 1
            elif entry.name in self.blamed:  # the other half of a line
                continue
            elif twin is not None:
                if not self.sets_only and self.log.wants_witness("duplicate"):
                    self._add("duplicate", entry, self._beside(side, exact[twin]))
            elif witness := self.truth.broken_row(moved(side, self.leeway), self._digits(side)):
                self._add("outside", entry, witness)
            else:
                doubtful.append((entry, side))
        return doubtful

    def _place(self, entry: Entry, side: IntVector) -> None:
        """An entry that no single row rules out."""
        log = self.log
        is_silent = self.sets_only or (self.leeway is not None and entry.of == "vertex")
        is_counted_only = log.counts["not-extreme"] >= MOST_WITNESSES
        if entry.name in self.blamed or not log.can_afford("listed"):
            return
        target, radius = moved(side, self.leeway), self._digits(side)
        self._note_promise(Fraction(0))
        # With eps, the report says how much of the allowance was needed as well, so none is taken unseen.
        free = radius if self.leeway is None else (Fraction(0),) * self.truth.dim
        if side[0] and (is_silent or is_counted_only) and self.truth.surely_allows(target, free):
            log.counts["not-extreme"] += not is_silent
            return
        found = self.truth.hull.locate(target, radius)
        if not found.is_within:
            self._add("outside", entry, _holding_on(self.allowance.points, found.separation))
        elif self.leeway is not None and side[0]:
            self._note_promise(found.size)
        elif not is_silent:
            depth = self.truth.depth(side) if side[0] else None
            log.is_untidy |= depth is not None and depth > max(radius)
            self._add_spare("not-extreme", entry, found.combination, depth)

    # Exact entries that are left over

    def _lost_rays(self, matching: Matching) -> None:
        for place, twin in matching.lost.items():
            ray = self.allowance.directions[place]
            if twin is not None:
                self._add_merged("ray", ray, self.across[twin][1])
            elif self.log.can_afford("ray"):
                found = self._listed_hull.locate(ray, self.allowance.digits(ray))
                if not found.is_within:
                    self._add_missing("ray", ray, found.separation)
                elif not self.log.counts["outside"] and self.log.wants_witness("merged"):
                    self._add_unlisted("merged", "ray", ray, found.combination)

    def _lost_vertices(self) -> None:
        alone = []
        for place, twin in self.vertices.lost.items():
            vertex = self.allowance.points[place]
            if twin is not None and (self.leeway is not None or self._has_same_partner(vertex, twin)):
                self._add_merged("vertex", vertex, self.points[twin].vector)
            else:
                alone.append(vertex)
        if len(alone) > MOST_PROGRAMS_ONCE_WRONG and not self.log.is_settled:
            gaps, _ = neighbours(*[self.allowance.in_sizes(side, True) for side in (alone, self.projected)])
            alone = [alone[k] for k in np.argsort(-gaps, kind="stable")]
        converts = len(alone) > _MANY and self.truth.dim <= _MOST_DIMENSIONS_TO_CONVERT
        for done, vertex in enumerate(alone):
            progress("unlisted entries", done, len(alone))
            if self.leeway is not None:
                self._promised_vertex(vertex, converts)
            elif self.log.can_afford("vertex"):
                self._lost_vertex(vertex)

    def _has_same_partner(self, vertex: IntVector, twin: int) -> bool:
        """Whether the listed point is matched with another vertex of the same cluster."""
        partner = self.allowance.points[self.vertices.pairs[twin]]
        return is_within(vertex, partner, self.allowance.omission(vertex))

    def _lost_vertex(self, vertex: IntVector) -> None:
        """It may be left out if the matched exact vertices nearly hold it.

        Their listed partners would not do: those may be off by their digits, which can be a whole corner.
        """
        log, radius = self.log, self.allowance.omission(vertex)
        is_held = bool(self.vertices.pairs) and self._matched_hull.locate(vertex, radius).is_within
        if is_held and not log.wants_witness("merged"):
            return
        found = self._listed_hull.locate(vertex, radius)
        if not is_held and not found.is_within:
            self._add_missing("vertex", vertex, found.separation)
            return
        if not is_held:
            self._blame_those_outside(found.combination)
            log.is_displaced |= not self.sets_only
        if not log.counts["outside"] and (is_held or log.wants_witness("merged")):
            self._add_unlisted("merged", "vertex", vertex, found.combination)

    def _blame_those_outside(self, cover: Combination) -> None:
        """Points that make up for a lost vertex get no credit for their digits."""
        for term in cover.points:
            entry = self._entry_at[homogeneous(term.vector)]
            radius = self.allowance.omission(self.allowance.project(entry.vector))
            if entry.name in self.blamed or self.truth.surely_allows(entry.vector, radius):
                continue
            if witness := self.truth.broken_row(entry.vector, radius):
                self._add("outside", entry, witness)
            elif not (found := self.truth.hull.locate(entry.vector, radius)).is_within:
                self._add("outside", entry, found.separation)

    def _promised_vertex(self, vertex: IntVector, converts: bool) -> None:
        target = moved(vertex, self.leeway)
        self._note_promise(Fraction(0))
        if (converts and self._listed_rows.worst(target) is None) or not self.log.can_afford("vertex"):
            return
        found = self._listed_hull.locate(target, self.allowance.digits(vertex))
        if found.is_within:
            self._note_promise(found.size)
        else:
            self._add_missing("vertex", vertex, found.separation)

    def _note_promise(self, beyond: Fraction) -> None:
        """An unmatched point counts as eps off, plus what it needs of its allowance."""
        if self.leeway is not None:
            self.log.note_error(max(map(abs, self.leeway)) + beyond)

    @cached_property
    def _entry_at(self) -> dict[IntVector, Entry]:
        return {entry.vector: entry for entry in self.points}

    @cached_property
    def _matched_hull(self) -> Hull:
        matched = [self.allowance.points[j] for j in self.vertices.pairs.values()]
        return Hull([*matched, *self.truth.directions], self.truth.dim)

    @cached_property
    def _listed_generators(self) -> list[IntVector]:
        return [*(entry.vector for entry in self.points), *(side for _, side in self.across), *self.lines]

    @cached_property
    def _listed_hull(self) -> Hull:
        return Hull(self._listed_generators, self.truth.dim)

    @cached_property
    def _listed_rows(self) -> Rows:
        cone = IntegerCone.of(self._listed_generators, [], self.truth.dim + 1)
        return Rows([*cone.rays(), *both_ways(cone.lines)], self.truth.dim, self.allowance.shift)

    def _digits(self, generator: IntVector) -> Vector:
        projected = self.allowance.project(generator)
        share = 1 if generator[0] else relative_size(generator, projected)
        return tuple([share * radius for radius in self.allowance.digits(projected)])

    # Findings

    def _beside(self, target: IntVector, other: IntVector) -> Combination:
        """`target` as `other`, plus a move along the exact lines, plus a small residual."""
        project = self.allowance.project
        goal, start = plain(target), plain(other)
        scale, weight = Fraction(1), Fraction(1)
        if not target[0]:
            scale = relative_size(target, project(target))
            weight = scale / relative_size(other, project(other))
        residual = tuple([scale * (x - y) for x, y in zip(plain(project(target)), plain(project(other)))])
        slide = tuple([x - weight * y - r for x, y, r in zip(goal, start, residual)])
        term, slides = Term(weight, start), (Term(Fraction(1), slide),) if any(slide) else ()
        if target[0]:
            return Combination(goal, (term,), slides, residual)
        return Combination(goal, (), (term, *slides), residual)

    def _add_spare(
        self, kind: Kind, entry: Entry, witness: Combination, depth: Fraction | None = None
    ) -> None:
        if not self.sets_only and self.log.wants_witness(kind):
            self.log.add(Finding(kind, entry.of, size_of(witness), witness, entry.place, entry.where, depth))

    def _add(self, kind: Kind, entry: Entry, witness: Separation | Combination) -> None:
        if kind == "outside":
            self.blamed.add(entry.name)
        self.log.add(Finding(kind, entry.of, size_of(witness), witness, entry.place, entry.where))

    def _add_merged(self, of: Of, exact: IntVector, listed: IntVector) -> None:
        if self.log.wants_witness("merged"):
            self._add_unlisted("merged", of, exact, self._beside(exact, listed))

    def _add_missing(self, of: Of, exact: IntVector, witness: Separation) -> None:
        self._add_unlisted("missing", of, exact, _holding_on([e.vector for e in self.points], witness))

    def _add_unlisted(self, kind: Kind, of: Of, exact: IntVector, witness: Separation | Combination) -> None:
        self.log.add(Finding(kind, of, size_of(witness), witness, None, plain(exact)))


def _holding_on(points: Sequence[IntVector], witness: Separation) -> Separation:
    """A direction is held against directions alone, which leaves the bound to be set by the points."""
    if not witness.is_direction:
        return witness
    return replace(witness, b=max(dot(witness.a, plain(point)) for point in points))
