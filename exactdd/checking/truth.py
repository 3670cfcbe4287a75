"""The exact answer, with what it takes to say how a point or a row lies to it."""

from fractions import Fraction
from functools import cached_property

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector
from exactdd.checking.allowance import Allowance
from exactdd.checking.entries import both_ways, plain, plain_row
from exactdd.checking.hull import Hull
from exactdd.checking.result import Separation
from exactdd.checking.search import Points, Rows, breaks
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron, integer_form


def separation(row: Vector, generator: IntVector, place: int | None = None) -> Separation:
    """How this generator lies to the row `(*a, b)`."""
    a, b, point = row[:-1], row[-1], plain(generator)
    return Separation(a, b, point, not generator[0], dot(a, point) - (b if generator[0] else 0), place)


def depth(witness: Separation) -> Fraction | None:
    """The distance of the point from the halfspace, in the maximum norm."""
    weight = sum(map(abs, witness.a))
    return witness.excess / weight if weight else None


class Truth:
    def __init__(self, polyhedron: Polyhedron, tol: Fraction) -> None:
        self.polyhedron, self.tol = polyhedron, tol
        self.form = integer_form(polyhedron)
        self.dim = polyhedron.ambient_dim
        self.allowance = Allowance(polyhedron, tol)
        self.lines = both_ways(self.form.lines)
        self.direction_radius = (tol,) * self.dim

    @cached_property
    def hull(self) -> Hull:
        return Hull([*self.form.generators, *self.lines], self.dim)

    @cached_property
    def rows(self) -> Rows:
        """The problem's own rows where it has any, since its author knows those."""
        form = self.form
        one, two = (
            (form.facets, form.equations) if form.given.are_generators else (form.one_sided, form.two_sided)
        )
        return Rows([*one, *both_ways(two)], self.dim, self.allowance.shift)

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
        return self.rows.worst(integer_vector([1, *[x + step * w for x, w in zip(start, way)]])) is None

    @cached_property
    def centre(self) -> Vector:
        """A point well inside, unless the set is flat or very thin. Nothing relies on that."""
        allowance, scale = self.allowance, Fraction(2) ** self.allowance.shift
        mean = [Fraction(x) * scale for x in allowance.vertices.centre_shadows.mean(axis=0)]
        span = max(*allowance.extents, allowance.unit)
        return tuple(x + span * Fraction(r) for x, r in zip(mean, allowance.rays.centre_shadows.sum(axis=0)))

    def cut_off(self, row: IntVector) -> IntVector | None:
        """An exact generator that breaks this row by more than its allowance."""
        pulse()
        for direction in (*self.allowance.directions, *self.lines):
            if breaks(row, direction, self.direction_radius):
                return direction
        return next((p for p in self.points.breaking(row) if breaks(row, p, self.allowance.at(p))), None)

    def satisfies(self, row: IntVector) -> bool:
        """Whether the row holds on the whole set, exactly."""
        directions = (*self.allowance.directions, *self.lines)
        return all(dot(row, d) >= 0 for d in directions) and not any(self.points.breaking(row))

    @cached_property
    def points(self) -> Points:
        return Points(self.allowance.points, self.dim, self.allowance.shift)
