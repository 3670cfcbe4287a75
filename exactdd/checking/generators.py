"""A list of vertices, rays and lines against the exact ones."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector
from exactdd.checking.allowance import shadows, unit_direction
from exactdd.checking.entries import Entry, both_ways, plain, relative_size
from exactdd.checking.finding_log import MOST_PROGRAMS_ONCE_WRONG, MOST_WITNESSES, FindingLog
from exactdd.checking.hull import Hull
from exactdd.checking.matching import Matching, match
from exactdd.checking.result import Combination, Finding, Kind, Of, Separation, Term
from exactdd.checking.search import Rows
from exactdd.checking.spans import spanning
from exactdd.checking.truth import Truth, depth, separation
from exactdd.engine import IntegerCone
from exactdd.monitor import progress

# From this many vertices to place, in a space this small, one conversion beats a program for each.
_MANY, _MOST_DIMENSIONS_TO_CONVERT = 60, 5


class GeneratorComparison:
    """`leeway` is eps times the ordering direction: each set, moved by it, must lie in the other.

    With `sets_only`, entries that merely repeat or are not extreme go unreported.
    """

    def __init__(
        self,
        truth: Truth,
        entries: Sequence[Entry],
        tally: FindingLog,
        leeway: Vector | None = None,
        sets_only: bool = False,
    ) -> None:
        self.truth, self.allowance, self.tally = truth, truth.allowance, tally
        self.leeway, self.sets_only = leeway, sets_only
        self.points = [entry for entry in entries if entry.of == "vertex"]
        self.directions = [entry for entry in entries if entry.of != "vertex"]
        self.across: list[tuple[Entry, IntVector]] = []  # the directions that leave the exact lines

    def run(self) -> None:
        if self.truth.form.is_empty or not self.points:
            self._one_is_empty()
            return
        along = self._sort_directions()
        project = self.allowance.project
        points = [entry.vector for entry in self.points]
        vertices = match(self.allowance.vertices, list(map(project, points)) if self.truth.lines else points)
        rays = match(self.allowance.rays, [unit_direction(project(side)) for _, side in self.across])
        self.tally.note_error(max(vertices.max_error, rays.max_error))

        doubtful = self._spare(
            [(entry, entry.vector) for entry in self.points], vertices, self.allowance.points
        )
        doubtful += self._spare(self.across, rays, self.allowance.directions)
        self._lines(along)
        self._lost(self.allowance.directions, rays, "ray", [side for _, side in self.across])
        self._lost(self.allowance.points, vertices, "vertex", points)
        for done, (entry, side) in enumerate(doubtful):
            progress("unmatched entries", done, len(doubtful))
            self._place(entry, side)

    def _one_is_empty(self) -> None:
        for entry in self.points:
            if self.tally.wants_witness("outside"):
                witness = self.truth.broken_row(entry.vector, None)
                assert witness is not None  # no point satisfies all the rows of an empty set
                self._add("outside", entry, witness)
        nothing = (*[Fraction(0)] * self.truth.dim, Fraction(-1))
        for vertex in self.allowance.points:
            if self.tally.wants_witness("missing"):
                self._add_unlisted("missing", "vertex", vertex, separation(nothing, vertex))

    def _sort_directions(self) -> list[Entry]:
        """Fill `across`, and return the entries that lie along the exact lines."""
        along = []
        projections = [self.allowance.project(entry.vector) for entry in self.directions]
        repeats, exact_rays = Counter(projections), set(self.allowance.directions)
        for entry, projected in zip(self.directions, projections):
            size = relative_size(entry.vector, projected)
            is_the_ray = entry.of == "ray" and projected in exact_rays and repeats[projected] == 1
            if not any(entry.vector):
                self._redundant("not-extreme", entry, Combination(entry.where, (), (), entry.where))
            elif size > self.truth.tol or is_the_ray:
                self.across += [(entry, side) for side in entry.sides]
            else:
                self.tally.note_error(size)
                along.append(entry)
        return along

    def _lines(self, along: list[Entry]) -> None:
        truth = self.truth
        found = spanning(along, truth.form.lines, truth.dim, truth.tol)
        self.tally.note_error(found.error)
        for line, location in found.gaps:
            witness = self._apart_from_all(line, location.separation)
            witness = _holding_on([entry.vector for entry in self.points], witness)
            self._add_unlisted("missing", "line", line, witness)
        kept = Hull([side for unit in found.kept for entry in unit for side in entry.sides], truth.dim)
        for entry, kind in () if self.sets_only else found.spare:
            if self.tally.wants_witness(kind):
                self._add(kind, entry, kept.locate(entry.vector, truth.direction_radius).combination)

    def _apart_from_all(self, line: IntVector, witness: Separation) -> Separation:
        """Prefer a witness that holds for every listed direction. Slanted rays can make that impossible."""
        sides = [side for entry in self.directions for side in entry.sides if any(side)]
        found = Hull(sides, self.truth.dim).locate(line, self.truth.direction_radius)
        return witness if found.is_within else found.separation

    def _spare(
        self, listed: Sequence[tuple[Entry, IntVector]], matching: Matching, exact: Sequence[IntVector]
    ) -> list[tuple[Entry, IntVector]]:
        """Report the unmatched entries that need no linear program, and return the others."""
        doubtful = []
        faulty: Entry | None = None
        for place, twin in matching.spare.items():
            entry, side = listed[place]
            if self.tally.is_settled:
                break
            if self.sets_only and self.tally.counts["outside"] >= MOST_WITNESSES:
                self.tally.unexamined += 1
                continue
            if entry is faulty:  # the other half of a line
                continue
            if twin is not None:
                if not self.sets_only and self.tally.wants_witness("duplicate"):
                    self._add("duplicate", entry, self._beside(side, exact[twin]))
                continue
            witness = self.truth.broken_row(self._moved(side), self._radius(side))
            if witness is None:
                doubtful.append((entry, side))
                continue
            faulty = entry
            if self.tally.wants_witness("outside"):
                self._add("outside", entry, witness)
            else:
                self.tally.note_error(depth(witness) or Fraction(0))
        return [pair for pair in doubtful if pair[0] is not faulty]

    def _place(self, entry: Entry, side: IntVector) -> None:
        """An unmatched entry that no single row rules out."""
        tally = self.tally
        is_silent = self.sets_only or (self.leeway is not None and entry.of == "vertex")
        is_counted_only = tally.counts["not-extreme"] >= MOST_WITNESSES
        if not tally.can_afford("listed"):
            return
        target, radius = self._moved(side), self._radius(side)
        self._note_promise(Fraction(0))
        # With eps, the report says how much of the allowance was needed as well, so none is taken unseen.
        free = radius if self.leeway is None else (Fraction(0),) * self.truth.dim
        if side[0] and (is_silent or is_counted_only) and self.truth.surely_allows(target, free):
            tally.counts["not-extreme"] += not is_silent
            return
        found = self.truth.hull.locate(target, radius)
        if not found.is_within:
            self._add("outside", entry, _holding_on(self.allowance.points, found.separation))
        elif self.leeway is not None and side[0]:
            self._note_promise(found.size)
        elif not is_silent:
            self._redundant("not-extreme", entry, found.combination)

    def _lost(
        self, exact: Sequence[IntVector], matching: Matching, of: Of, listed: Sequence[IntVector]
    ) -> None:
        tally, is_promise = self.tally, self.leeway is not None and of == "vertex"
        alone = [place for place, twin in matching.lost.items() if twin is None]
        for place, twin in matching.lost.items():
            if twin is not None and tally.wants_witness("merged"):
                self._add_unlisted("merged", of, exact[place], self._beside(exact[place], listed[twin]))
        if of == "vertex" and len(alone) > MOST_PROGRAMS_ONCE_WRONG and not tally.is_settled:
            alone = self._farthest_first(alone)
        converts = is_promise and len(alone) > _MANY and self.truth.dim <= _MOST_DIMENSIONS_TO_CONVERT
        for done, place in enumerate(alone):
            progress("unlisted entries", done, len(alone))
            target = self._moved(exact[place])
            if is_promise:
                self._note_promise(Fraction(0))
            if (converts and self._listed_rows.worst(target) is None) or not tally.can_afford(of):
                continue
            radius = self.allowance.at(exact[place]) if of == "vertex" else self.truth.direction_radius
            found = self._listed_hull.locate(target, radius)
            if not found.is_within:
                witness = _holding_on([entry.vector for entry in self.points], found.separation)
                self._add_unlisted("missing", of, exact[place], witness)
            elif is_promise:
                self._note_promise(found.size)
            elif not tally.counts["outside"] and tally.wants_witness("merged"):
                self._add_unlisted("merged", of, exact[place], found.combination)

    def _note_promise(self, beyond: Fraction) -> None:
        """An unmatched point counts as eps off, plus what it needs of its allowance."""
        if self.leeway is not None:
            self.tally.note_error(max(map(abs, self.leeway)) + beyond)

    def _farthest_first(self, places: list[int]) -> list[int]:
        from scipy.spatial import KDTree

        allowance = self.allowance
        listed = shadows([allowance.project(e.vector) for e in self.points], self.truth.dim, allowance.shift)
        gaps, _ = KDTree(listed).query(allowance.vertices.centre_shadows[places], p=np.inf)
        return [places[k] for k in np.argsort(-gaps, kind="stable")]

    @cached_property
    def _listed_generators(self) -> list[IntVector]:
        """A lost line is reported once, and not again for each vertex, so the exact lines count as listed."""
        return [*(e.vector for e in self.points), *(side for _, side in self.across), *self.truth.lines]

    @cached_property
    def _listed_hull(self) -> Hull:
        return Hull(self._listed_generators, self.truth.dim)

    @cached_property
    def _listed_rows(self) -> Rows:
        cone = IntegerCone.of(self._listed_generators, [], self.truth.dim + 1)
        return Rows([*cone.rays(), *both_ways(cone.lines)], self.truth.dim, self.allowance.shift)

    def _radius(self, generator: IntVector) -> Vector:
        projected = self.allowance.project(generator)
        if generator[0]:
            return self.allowance.on_set(projected)
        return (self.truth.tol * relative_size(generator, projected),) * self.truth.dim

    def _moved(self, generator: IntVector) -> IntVector:
        if self.leeway is None or not generator[0]:
            return generator
        return integer_vector([1, *[x + y for x, y in zip(plain(generator), self.leeway)]])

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

    def _redundant(self, kind: Kind, entry: Entry, witness: Combination) -> None:
        if not self.sets_only and self.tally.wants_witness(kind):
            self._add(kind, entry, witness)

    def _add(self, kind: Kind, entry: Entry, witness: Separation | Combination) -> None:
        self.tally.add(Finding(kind, entry.of, size_of(witness), witness, entry.place, entry.where))

    def _add_unlisted(self, kind: Kind, of: Of, exact: IntVector, witness: Separation | Combination) -> None:
        self.tally.add(Finding(kind, of, size_of(witness), witness, None, plain(exact)))


def _holding_on(points: Sequence[IntVector], witness: Separation) -> Separation:
    """A direction is held against directions alone, which leaves the bound to be set by the points."""
    if not witness.is_direction:
        return witness
    return replace(witness, b=max(dot(witness.a, plain(point)) for point in points))


def size_of(witness: Separation | Combination) -> Fraction | None:
    return depth(witness) if isinstance(witness, Separation) else max(map(abs, witness.residual))
