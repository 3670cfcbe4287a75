"""The exact answer, with what it takes to say how a point or a row lies to it."""

from collections.abc import Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.allowance import Allowance
from exactdd.checking.findings import Separation
from exactdd.checking.hull import Hull
from exactdd.checking.search import Points, Rows, breaks
from exactdd.checking.vectors import both_ways, inner_point, plain, plain_row, slack
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron, integer_form


def separation(row: Vector, generator: IntVector, place: int | None = None) -> Separation:
    """How this generator lies to the row `(*a, b)`."""
    a, b, point = row[:-1], row[-1], plain(generator)
    return Separation(a, b, point, not generator[0], dot(a, point) - (b if generator[0] else 0), place)


def width(row: IntVector, points: Points, directions: Sequence[IntVector], sizes: Vector) -> Fraction:
    """How far the set reaches across the row, or a little less. A ray counts until it has covered a size."""
    along = [dot(row, r) * min([s / abs(x) for s, x in zip(sizes, r[1:]) if x]) for r in directions]
    return max([slack(row, points.farthest(row)), *along])


class Truth:
    def __init__(self, polyhedron: Polyhedron, tol: Fraction, scale: Vector | None = None) -> None:
        self.polyhedron, self.tol, self.scale = polyhedron, tol, scale
        self.allowance = Allowance(polyhedron, tol, scale)
        self.form = integer_form(polyhedron)
        self.dim = polyhedron.ambient_dim
        self.lines = both_ways(self.form.lines)
        self.directions = [*self.allowance.directions, *self.lines]
        self._digits: dict[IntVector, Vector] = {}

    @cached_property
    def hull(self) -> Hull:
        return Hull([*self.form.generators, *self.lines], self.dim)

    @cached_property
    def points(self) -> Points:
        return Points(self.allowance.points, self.dim, self.allowance.shift)

    @cached_property
    def rows(self) -> Rows:
        """The problem's own rows where it has any, since its author knows those."""
        form = self.form
        one, two = (
            (form.facets, form.equations) if form.given.are_generators else (form.one_sided, form.two_sided)
        )
        return Rows([*one, *both_ways(two)], self.dim, self.allowance.shift)

    def digits(self, generator: IntVector) -> Vector:
        """Of an exact generator, which many rows ask about."""
        if generator not in self._digits:
            self._digits[generator] = self.allowance.digits(generator)
        return self._digits[generator]

    def broken_row(self, generator: IntVector, radius: Vector | None) -> Separation | None:
        """A row that the generator breaks by more than the radius allows."""
        place = self.rows.worst(generator, radius)
        if place is None:
            return None
        given = self.form.given
        if given.are_generators:
            return separation(plain_row(self.rows.rows[place]), generator)
        sign, count = 1, len(given.one_sided)
        if place < count:
            b, *a = given.one_sided[place]
        else:
            equation, side = divmod(place - count, 2)
            (b, *a), sign, place = given.two_sided[equation], -1 if side else 1, count + equation
        return separation(tuple([Fraction(sign * x) for x in (*a, b)]), generator, place)

    def surely_allows(self, point: IntVector, radius: Vector) -> bool:
        """A shortcut that spares a linear program: the point, or one a step further in, is in the set."""
        if self.rows.worst(point) is None:
            return True
        start = plain(point)
        way = [c - x for c, x in zip(self.centre, start)]
        step = min([Fraction(1), *[r / abs(w) for r, w in zip(radius, way) if w]])
        return self.rows.worst(homogeneous([x + step * w for x, w in zip(start, way)])) is None

    def depth(self, point: IntVector) -> Fraction | None:
        """How far the point is from the nearest facet, or None if there is no facet."""
        place = self._facets.tightest(point)
        if place is None:
            return None
        facet = self._facets.rows[place]
        return max(Fraction(0), slack(facet, point) / sum(map(abs, facet[1:])))

    def cut_off(self, row: IntVector) -> IntVector | None:
        """An exact generator that breaks this row by more than its digits allow."""
        pulse()
        broken = (*self.directions, *map(self.allowance.points.__getitem__, self.points.near(row)))
        return next((g for g in broken if dot(row, g) < 0 and breaks(row, g, self.digits(g))), None)

    def satisfies(self, row: IntVector) -> bool:
        """Whether the row holds on the whole set, exactly."""
        is_broken = next(self.points.places_breaking(row), None) is not None
        return not is_broken and all(dot(row, direction) >= 0 for direction in self.directions)

    @cached_property
    def centre(self) -> Vector:
        return plain(inner_point(self.form.generators, max(self.allowance.sizes.by_coordinate)))

    @cached_property
    def _facets(self) -> Rows:
        return Rows(self.form.facets, self.dim, self.allowance.shift)
