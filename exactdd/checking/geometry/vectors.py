"""Points, directions and rows as homogeneous integers.

A point x is `(t, t·x)` with t > 0, a direction is `(0, r)`, and `a·x <= b` is `(b, -a)`. Norms are maximum
norms, and a direction is compared as the point that it is when scaled to norm 1.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from exactdd.arithmetic import IntVector, Vector, dot
from exactdd.checking.values import Of
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.integer_form import coordinates, form_of_generators, form_of_rows
from exactdd.polyhedron.questions import both_ways


class Entry(NamedTuple):
    """`vector` is `(t, t·x)` for a point, `(0, r)` for a direction, and `(b, -a)` for a row."""

    of: Of
    place: int
    vector: IntVector
    listed: Sequence[Any]

    @property
    def name(self) -> tuple[Of, int]:
        return self.of, self.place

    @property
    def where(self) -> Vector:
        return tuple(map(Fraction, self.listed))

    @property
    def sides(self) -> list[IntVector]:
        """A line or an equation counts both ways."""
        return both_ways([], [self.vector]) if self.of in ("line", "equation") else [self.vector]


def distance(left: IntVector, right: IntVector) -> Fraction:
    s, t = left[0], right[0]
    return Fraction(max([abs(x * t - y * s) for x, y in zip(left, right)]), s * t)


def unit_direction(direction: IntVector) -> IntVector:
    """From `(0, r)` to the point r / |r|. The direction must not be zero."""
    return (max(map(abs, direction[1:])), *direction[1:])


def as_point(generator: IntVector) -> IntVector:
    return generator if generator[0] else (max(map(abs, generator)) or 1, *generator[1:])


def plain(generator: IntVector) -> Vector:
    """A point's coordinates, or a direction scaled to norm 1."""
    return coordinates(as_point(generator))


def plain_row(row: IntVector) -> Vector:
    """From `(b, -a)` to `(*a, b)`, with a normal of norm 1."""
    scale = max(map(abs, row[1:])) or 1
    return (*[Fraction(-x, scale) for x in row[1:]], Fraction(row[0], scale))


def slack(row: IntVector, generator: IntVector) -> Fraction:
    return Fraction(dot(row, generator), as_point(generator)[0])


def reach(row: Sequence[Any], radius: Sequence[Fraction]) -> Fraction:
    """How far the row's slack can change when each coordinate moves by its radius."""
    return dot([abs(x) for x in row[1:]], radius)


def is_within(left: IntVector, right: IntVector, radius: Vector) -> bool:
    """Whether two points differ by at most the radius in each coordinate."""
    s, t = left[0], right[0]
    return all(
        abs(x * t - y * s) * r.denominator <= r.numerator * s * t
        for x, y, r in zip(left[1:], right[1:], radius)
    )


def through(row: IntVector, point: IntVector) -> IntVector:
    """The row, moved so that it passes through the point."""
    return (-dot(row[1:], point[1:]), *[x * point[0] for x in row[1:]])


def axis_rows(dim: int) -> list[IntVector]:
    """For each coordinate, the rows `x_j >= 0` and `x_j <= 0`."""
    return [tuple([sign * (i == j) for i in range(dim + 1)]) for j in range(1, dim + 1) for sign in (1, -1)]


def projection_of(vector: IntVector, projected: IntVector) -> Vector:
    """The true orthogonal projection of a direction or normal of norm 1, given it up to scale."""
    length = dot(projected[1:], projected[1:]) * max(map(abs, vector[1:]))
    share = Fraction(dot(vector[1:], projected[1:]), length or 1)
    return tuple([share * x for x in projected[1:]])


def relative_size(vector: IntVector, projected: IntVector) -> Fraction:
    """The norm of the true projection over that of the vector, leaving out the first coordinate."""
    return max(map(abs, projection_of(vector, projected)))


def of_rows(rows: Iterable[IntVector], equations: Sequence[IntVector], dim: int) -> Polyhedron:
    return Polyhedron(form_of_rows(list(dict.fromkeys(rows)), equations, dim + 1))


def of_generators(generators: Sequence[IntVector], dim: int) -> Polyhedron:
    return Polyhedron(form_of_generators([g for g in generators if any(g)], [], dim + 1))
