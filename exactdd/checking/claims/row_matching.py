"""Which listed rows restate a flat set's equations, and which have the numbers of a facet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, dot, homogeneous, integer_vector, primitive
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import HUGE, Boxes, float_copies, neighbours, short
from exactdd.checking.geometry.matching import Matching, match
from exactdd.checking.geometry.spans import spanning
from exactdd.checking.geometry.vectors import Entry, relative_size
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.region import Region
from exactdd.checking.values import NO_ERROR, Error, Kind
from exactdd.engine import orthogonal_projection
from exactdd.polyhedron.questions import both_ways


@dataclass(frozen=True)
class Flat:
    """Where the claimed set lies. With `is_whole`, `equations` are the exact ones and `rows` is empty."""

    is_whole: bool
    equations: Sequence[IntVector]
    rows: Sequence[IntVector] = ()
    spare: Sequence[tuple[Entry, Kind]] = ()
    taken: frozenset[tuple[str, int]] = frozenset()
    error: Error = NO_ERROR


class RowMatcher:
    """`entries` are those that have nothing to do with the equations. Those may be off by `share` more."""

    def __init__(
        self,
        region: Region,
        facets: Sequence[IntVector],
        entries: Sequence[Entry],
        allowance: Allowance,
        share: Fraction = Fraction(0),
    ) -> None:
        self.region, self.facets, self.allowance = region, facets, allowance
        self.sizes, self.dim = allowance.sizes, region.dim
        self.project: Callable[[IntVector], IntVector] = orthogonal_projection(region.asked.equations)
        # cddlib and lrs list 0 <= 1 for an unbounded set, and for a single point.
        trivial = next((e for e in entries if e.of == "facet" and e.vector == (1,) + (0,) * self.dim), None)
        if trivial and (region.asked.direction is not None or region.asked.dim == 0):
            entries = [entry for entry in entries if entry is not trivial]
        self.normals, self.offsets = allowance.at_norm_one(facets)
        self.flat = self._restated(entries, share)
        self.entries = [entry for entry in entries if entry.name not in self.flat.taken]

    def run(self) -> Matching:
        """A row has a facet's numbers if the two differ by less than the allowance in all of the bounding
        box.
        """
        return self._matched(self._boxes, self._centre)

    def by_digits(self, share: Fraction) -> Matching:
        """Each number agrees to this share of itself, but for noise in place of a zero."""
        origin = (1,) + (0,) * self.dim
        centres = self._as_points(self.facets, origin)
        floats = float_copies(centres, self.dim + 1)
        radii = float(min(share, self.allowance.tol)) * np.abs(floats)
        if share > c.LAST_DIGIT:
            radii[:, :-1] += self.allowance.noise_in(floats[:, :-1])
            radii[:, -1] += float(self.allowance.noise) * self.allowance.least_terms(floats[:, :-1])
        return self._matched(_boxes(centres, floats, radii), origin)

    @cached_property
    def has_all_to_the_last_digit(self) -> bool:
        return (
            self.flat.is_whole
            and not self.by_digits(c.LAST_DIGIT).lost
            and all(e.of == "facet" for e in self.entries)
        )

    def paired(self, entries: Sequence[Entry], joins: bool) -> tuple[list[IntVector], list[IntVector]]:
        """Inequalities and equations. With `joins`, two rows that are opposite but for rounding are an
        equation.
        """
        rows, equations = ([e.vector for e in entries if e.of == of] for of in ("facet", "equation"))
        if not joins or len(rows) < 2:
            return rows, equations
        floats = float_copies([(max(map(abs, row)) or 1, *row) for row in rows], self.dim + 1)
        gaps, places = neighbours(-floats, floats, within=c.FLAT)
        joined = set[int]()
        for i in np.flatnonzero(gaps < c.FLAT).tolist():
            k, s, t = int(places[i]), max(map(abs, rows[i])), max(map(abs, rows[places[i]]))
            if i < k and all(abs(x * t + y * s) <= c.NOISE * abs(y * s) for x, y in zip(rows[i], rows[k])):
                joined |= {i, k}
                equations.append(rows[i])
        return [row for i, row in enumerate(rows) if i not in joined], equations

    def nearest(self, facet: IntVector, places: Sequence[int]) -> list[int]:
        """These entries, the most like the facet first."""
        gaps = np.abs(self._own[list(places)] - self._comparable([facet])).max(axis=1, initial=0)
        return [places[k] for k in gaps.argsort(kind="stable")]

    def farthest_first(self, places: list[int]) -> list[int]:
        """These entries, the least like any facet first."""
        return (
            _farthest(places, self._own[places], self._comparable(self.facets)) if len(places) > 1 else places
        )

    def loneliest_first(self, places: list[int]) -> list[int]:
        """These facets, the least like any entry first."""
        return (
            _farthest(places, self._comparable([self.facets[j] for j in places]), self._own)
            if len(places) > 1
            else places
        )

    def _matched(self, boxes: Boxes, centre: IntVector) -> Matching:
        """On a flat set, a row that fails as it stands may be the facet plus a multiple of an equation."""
        never = (1,) + (int(HUGE),) * (self.dim + 1)
        rows = [entry.vector for entry in self.entries]

        def matched() -> Matching:
            points = self._as_points(rows, centre)
            return match(
                boxes, [point if e.of == "facet" else never for e, point in zip(self.entries, points)]
            )

        found = matched()
        if self.region.asked.equations and found.spare:
            for i in [i for i, twin in found.spare.items() if twin is None]:
                rows[i] = self.project(rows[i])
            found = matched()
        return found

    def _as_points(self, rows: Sequence[IntVector], centre: IntVector) -> list[IntVector]:
        """The normal at norm 1, and the slack at the centre over 2^shift."""
        if not self.sizes.shift and centre[0] == 1 and not any(centre[1:]):
            return [(max(map(abs, row[1:])) or 1, *row[1:], row[0]) for row in rows]
        up, down = max(self.sizes.shift, 0), max(-self.sizes.shift, 0)
        scale = centre[0] << up
        return [
            primitive(
                [
                    (max(map(abs, row[1:])) or 1) * scale,
                    *[x * scale for x in row[1:]],
                    dot(row, centre) << down,
                ]
            )
            for row in rows
        ]

    @cached_property
    def _centre(self) -> IntVector:
        return homogeneous([short(self.sizes.exact(x), 53) for x in self.sizes.floor.tolist()])

    @cached_property
    @np.errstate(all="ignore")
    def _boxes(self) -> Boxes:
        """Half of the allowance goes to the errors that grow with a coordinate, and half to those that do
        not.
        """
        allowance, sizes = self.allowance, self.sizes
        centres = self._as_points(self.facets, self._centre)
        normals, offsets = self.normals, self.offsets
        shares = allowance.shares(normals, offsets, "digits", is_listed=True)[:, None]
        least = shares * np.maximum(np.abs(offsets), allowance.least_terms(normals))[:, None] / 4
        extents = np.where(sizes.is_open, np.inf, np.maximum(sizes.extents, sizes.widths))
        slopes = np.maximum(
            (shares * np.abs(normals) + allowance.noise_in(normals)) / 2, least / self.dim / extents
        )
        return _boxes(centres, float_copies(centres, self.dim + 1), np.hstack([slopes, least]).clip(0, HUGE))

    @np.errstate(all="ignore")
    def _comparable(self, rows: Sequence[IntVector]) -> Floats:
        """In the set's widths, from its centre, at norm 1."""
        floats = float_copies(self._as_points(list(map(self.project, rows)), self._centre), self.dim + 1)
        floats = (floats * np.append(self.sizes.widths, 1)).clip(-HUGE, HUGE)
        return floats / np.abs(floats).max(axis=1, keepdims=True, initial=1e-300)

    @cached_property
    def _own(self) -> Floats:
        return self._comparable([entry.vector for entry in self.entries])

    def _is_like_a_facet(self, entry: Entry) -> bool:
        if entry.of != "facet" or not self.facets or not any(self.project(entry.vector)[1:]):
            return False
        gaps = np.abs(self._comparable(self.facets) - self._comparable([entry.vector])).max(axis=1)
        return bool(gaps.min() < float(self.allowance.root))

    def _restated(self, entries: Sequence[Entry], share: Fraction) -> Flat:
        equations, tol = self.region.asked.equations, self.allowance.tol
        if not equations:
            return Flat(True, ())
        widths = [
            short(self.sizes.exact(x))
            for x in np.maximum(self.sizes.widths, self.sizes.scales * self.sizes.is_flat).tolist()
        ]

        def in_widths(row: IntVector) -> IntVector:
            return integer_vector([0, *[x * width for x, width in zip(row[1:], widths)]])

        normals = list(map(in_widths, equations))
        off_normals, along, errors = orthogonal_projection(normals), {}, {}
        for entry in entries:
            normal = in_widths(entry.vector)
            if any(normal) and relative_size(normal, off_normals(normal)) <= tol:
                leeway = self.allowance.leeway(entry.vector)
                weights = tuple([w + share * abs(x) for w, x in zip(leeway.weights, entry.vector[1:])])
                sides = [leeway._replace(row=side, weights=weights) for side in both_ways([], [entry.vector])]
                sides *= any(self.project(entry.vector))  # an exact one needs no program
                if not any(map(self.region.sticks_out, sides)):
                    along[entry.name] = entry
                    errors[entry.name] = [
                        side.error(g)
                        for side in sides
                        for g in (*self.sizes.points, self.region.lowest(side.row))
                    ]
        # With a large M, a facet is all but parallel to an equation. It stays one if the others will do.
        for taken in ({name: e for name, e in along.items() if not self._is_like_a_facet(e)}, along):
            listed = [e._replace(vector=in_widths(e.vector)) for e in taken.values()]
            if not (found := spanning(listed, normals, self.dim, lambda _: (tol,) * self.dim)).gaps:
                break
        along = taken
        spare = [(along[entry.name], kind) for entry, kind in found.spare]
        error = max([NO_ERROR, *(error for name in along for error in errors[name])], key=Error.rank)
        if not found.gaps:
            return Flat(True, equations, (), spare, frozenset(along), error)
        # Left as they are, two opposite rows would form a wedge.
        units = [(along[first.name], bool(opposite)) for first, *opposite in found.kept]
        stated = [entry.vector for entry, is_pair in units if is_pair or entry.of == "equation"]
        return Flat(
            False,
            stated,
            [e.vector for e, _ in units if e.vector not in stated],
            spare,
            frozenset(along),
            error,
        )


def _boxes(centres: Sequence[IntVector], floats: Floats, radii: Floats) -> Boxes:
    return Boxes(centres, lambda place: tuple(map(Fraction, radii[place].tolist())), 0, floats, radii)


def _farthest(places: list[int], own: Floats, others: Floats) -> list[int]:
    return (
        [places[k] for k in np.argsort(-neighbours(own, others)[0], kind="stable")] if len(others) else places
    )
