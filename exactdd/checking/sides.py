"""A set whose description is a little uncertain: what it surely holds, and what it may hold."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous, integer_vector
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.allowance import ROUNDINGS, Allowance
from exactdd.checking.findings import Separation
from exactdd.checking.hull import Hull
from exactdd.checking.search import Points, Rows
from exactdd.checking.shadows import shadows
from exactdd.checking.sizes import shortened
from exactdd.checking.truth import width
from exactdd.checking.vectors import both_ways, inner_point, of_rows, plain, reach, slack
from exactdd.engine import IntegerCone
from exactdd.engine.linear import negated
from exactdd.polyhedron import Polyhedron, integer_form


def opposite_of(place: int, vectors: Sequence[IntVector], floats: Floats) -> int | None:
    """The one vector that is opposite to this one but for rounding, if no third one is like either.

    Two such rows are an equation, and two such rays a line. Three are a sliver. `floats` has the vectors at
    norm 1, and only narrows the search.
    """
    vector, found = vectors[place], []
    for sign in (1, -1):
        for other in np.flatnonzero(np.abs(floats - sign * floats[place]).max(axis=1) < 1e-13).tolist():
            s, t = max(map(abs, vector)), sign * max(map(abs, vectors[other]))
            if all(abs(x * t - y * s) <= ROUNDINGS * abs(y * s) for x, y in zip(vector, vectors[other])):
                found.append((sign, other))
    return found[1][1] if [sign for sign, _ in found] == [1, -1] else None


def _at_norm_one(vectors: Sequence[IntVector], length: int) -> Floats:
    return shadows([(max(map(abs, vector)) or 1, *vector) for vector in vectors], length)


class PointSide:
    """Surely holds its generators, and may hold whatever is within `shape` of their hull.

    `loose` are the rays that rounding may have turned. If some are nearly opposite, that opens up a lot.
    """

    def __init__(self, generators: Sequence[IntVector], loose: Sequence[IntVector], dim: int) -> None:
        self.generators = [g for g in generators if any(g)] if any(g[0] for g in generators) else []
        self.loose, self.dim = loose, dim
        self._hulls: dict[Fraction, Hull] = {}

    @classmethod
    def of_input(
        cls, polyhedron: Polyhedron, allowance: Allowance, claimed: Sequence[IntVector] = ()
    ) -> "PointSide":
        """Rays that add up to a line open the set when they turn, and then without bound. So they are loose
        only if the `claimed` generators go that far, or they would excuse any lost facet.
        """
        form, dim = integer_form(polyhedron), polyhedron.ambient_dim
        generators = [*form.generators, *both_ways(form.lines)]
        rays = [g for g in (form.one_sided if form.given.are_generators else form.generators) if not g[0]]
        side = cls(generators, [ray for ray in rays if any(allowance.project(ray))], dim)
        if len(side.loose) == len(rays):
            return side
        far = max(allowance.sizes.by_coordinate) * 10**8 + allowance.sizes.median_norm * 2
        is_opened = any(
            max(map(abs, g[1:])) > far * g[0] and not side.may_hold(g, allowance) for g in claimed
        )
        return cls(generators, rays, dim) if is_opened else side

    @classmethod
    def of_claim(cls, generators: Sequence[IntVector], dim: int) -> "PointSide":
        rays = [g for g in generators if any(g) and not g[0]]
        floats = _at_norm_one(rays, dim + 1)
        return cls(generators, [r for i, r in enumerate(rays) if opposite_of(i, rays, floats) is None], dim)

    def may_hold(self, generator: IntVector, allowance: Allowance) -> bool:
        if not self.generators:
            return False
        share, radius = min(allowance.tol, ROUNDINGS), allowance.shape(generator)
        if share not in self._hulls:
            turned = self.turned(share)
            self._hulls[share] = Hull([*self.generators, *turned], self.dim) if turned else self._hull
        while not (found := self._hulls[share].locate(generator, radius)).is_within:
            point = self._unrounded_past(found.separation, radius, share) if generator[0] else None
            if point is None:
                return False
            self._hulls[share] = Hull([*self._hulls[share].generators, point], self.dim)
        return True

    def _unrounded_past(self, row: Separation, radius: Vector, share: Fraction) -> IntVector | None:
        """A point that may have been rounded to one of ours, and that would undo the separation.

        The rounding of a far vertex shifts its edges all the way back to where the shape is small.
        """
        weights = [abs(x) for x in row.a]
        needed = row.excess - dot(weights, radius)
        if needed > share * dot(weights, self._magnitudes):
            return None
        steps = [share * ((x > 0) - (x < 0)) for x in row.a]
        points = ([x + step * abs(x) for x, step in zip(plain(g), steps)] for g in self.generators if g[0])
        return next((homogeneous(p) for p in points if dot(row.a, p) >= row.b + needed), None)

    @cached_property
    def _hull(self) -> Hull:
        return Hull(self.generators, self.dim)

    @cached_property
    def _magnitudes(self) -> Vector:
        points = self._hull.points
        return tuple(
            [abs(plain(points.points[i])[j]) for j, i in enumerate(np.abs(points.floats).argmax(axis=0))]
        )

    def turned(self, tol: Fraction) -> list[IntVector]:
        """The loose rays, with one entry after the other changed by rounding."""
        return [
            integer_vector([*ray[:j], x * (1 + sign * min(tol, ROUNDINGS)), *ray[j + 1 :]])
            for ray in self.loose
            for j, x in enumerate(ray)
            for sign in ((1, -1) if x else ())
        ]


class RowSide:
    """May hold what satisfies its relaxed rows, and surely holds what satisfies its tightened ones.

    `polyhedron` is the set of `rows` and `equations`. Equations are never tightened. With `may_vanish`,
    nothing else spares a row; otherwise a flat or thin set would excuse any loss.
    """

    def __init__(
        self,
        polyhedron: Polyhedron,
        rows: Sequence[IntVector],
        equations: Sequence[IntVector],
        allowance: Allowance,
        spares_tight_rows: bool,
        may_vanish: bool = False,
    ) -> None:
        self.polyhedron, self.rows, self.dim = polyhedron, rows, polyhedron.ambient_dim
        self.shift, self.span = allowance.shift, max(allowance.sizes.by_coordinate)
        self.equations = both_ways(equations)
        self.spares_tight_rows, self.may_vanish = spares_tight_rows, may_vanish
        self._search = Rows([*rows, *self.equations], self.dim, self.shift)
        self._limits: dict[int, tuple[IntVector, Fraction | None] | None] = {}

    @classmethod
    def of_input(cls, polyhedron: Polyhedron, allowance: Allowance, claim_is_empty: bool) -> "RowSide":
        form = integer_form(polyhedron)
        is_given = not form.given.are_generators
        rows, equations = (form.one_sided, form.two_sided) if is_given else (form.facets, form.equations)
        side = cls(polyhedron, list(dict.fromkeys(rows)), equations, allowance, True, claim_is_empty)
        if form.is_empty:  # perhaps only because the two halves of an equation were rounded apart
            halves = [(side._opposite(i), row) for i, row in enumerate(side.rows)]
            mended = [
                row if k is None or k > i else negated(side.rows[k]) for i, (k, row) in enumerate(halves)
            ]
            if mended != side.rows:
                side.polyhedron = of_rows([*mended, *side.equations], side.dim)
        return side

    @cached_property
    def generators(self) -> list[IntVector]:
        form = integer_form(self.polyhedron)
        return [*form.generators, *both_ways(form.lines)]

    def cone(self) -> IntegerCone:
        return integer_form(self.polyhedron).primal_cone.copy()

    def may_hold(self, generator: IntVector, allowance: Allowance) -> bool:
        return self._search.worst(generator, allowance.shape(generator)) is None

    @cached_property
    def centre(self) -> IntVector:
        return inner_point(integer_form(self.polyhedron).generators, self.span)

    def shortfalls(self, generator: IntVector, allowance: Allowance) -> dict[int, Fraction]:
        """The tightened rows that the generator breaks, the deepest first, and by how much."""
        # No row moves by more than the shape at the outermost vertices.
        shapes = [allowance.shape(g) for g in (generator, *(self._outermost if generator[0] else ()))]
        near = self._search.near(generator, tuple([2 * max(radii) for radii in zip(*shapes)]))
        rooms = {i: self.room(i, generator, allowance) for i in near if i < len(self.rows)}
        return {i: -room for i, room in rooms.items() if room < 0}

    def room(self, place: int, generator: IntVector, allowance: Allowance) -> Fraction:
        row, scale = self._tightened(place, generator, allowance)
        return slack(row, generator) / scale

    def tightened(self, place: int, generator: IntVector, allowance: Allowance) -> IntVector:
        return integer_vector(self._tightened(place, generator, allowance)[0])

    def _tightened(self, place: int, generator: IntVector, allowance: Allowance) -> tuple[IntVector, int]:
        """A multiple of the tightened row, as it is in the generator's orthant, and the factor.

        A row moves by the shape at its smallest vertex, but by at most a tenth of the set's width. It also
        tilts by the rounding of its terms `|a_j x_j|`, which closes parallel rows somewhere far out.
        """
        row = self.rows[place]
        if (limits := self._limits_of(place, allowance)) is None:
            return row, 1
        anchor, across = limits
        move, share = reach(row, allowance.shape(anchor)), min(allowance.tol, ROUNDINGS)
        move = shortened(*(move if across is None else min(move, across / 10)).as_integer_ratio())
        scale = move.denominator * share.denominator
        tilt = share.numerator * move.denominator
        normal = [x * scale - tilt * abs(x) * ((y > 0) - (y < 0)) for x, y in zip(row[1:], generator[1:])]
        return (row[0] * scale - move.numerator * share.denominator, *normal), scale

    def _limits_of(self, place: int, allowance: Allowance) -> tuple[IntVector, Fraction | None] | None:
        """The row's smallest vertex and the width across it, or None if the row stays as it is."""
        if place not in self._limits:
            row, rays = self.rows[place], [g for g in integer_form(self.polyhedron).generators if not g[0]]
            across = width(row, self._points, rays, allowance.sizes.by_coordinate)
            is_tight = (
                self.spares_tight_rows and across <= 0 and not any(dot(row, g) for g in self.generators)
            )
            if self.may_vanish:
                self._limits[place] = self._points.nearest(row), None
            elif is_tight or self._opposite(place) is not None:
                self._limits[place] = None
            else:
                self._limits[place] = self._points.nearest(row), max(across, Fraction(0))
        return self._limits[place]

    def _opposite(self, place: int) -> int | None:
        return opposite_of(place, self.rows, self._row_floats)

    @cached_property
    def _row_floats(self) -> Floats:
        return _at_norm_one(self.rows, self.dim + 1)

    @cached_property
    def _points(self) -> Points:
        return Points([g for g in self.generators if g[0]], self.dim, self.shift)

    @cached_property
    def _outermost(self) -> list[IntVector]:
        points, places = self._points.points, np.abs(self._points.floats).argmax(axis=0)
        return [homogeneous([plain(points[i])[j] for j, i in enumerate(places)])]


Side = PointSide | RowSide
