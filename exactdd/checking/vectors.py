"""Points, directions and rows as homogeneous integers.

A point x is `(t, t·x)` with t > 0, a direction is `(0, r)`, and `a·x <= b` is `(b, -a)`. Norms are maximum
norms, and a direction is compared as the point that it is when scaled to norm 1.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector, primitive
from exactdd.engine.linear import negated
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.integer_form import coordinates, form_of_rows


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


def reach(row: IntVector, radius: Sequence[Fraction]) -> Fraction:
    """How far the row's slack can change when each coordinate moves by its radius."""
    return dot([abs(x) for x in row[1:]], radius)


def is_within(left: IntVector, right: IntVector, radius: Vector) -> bool:
    """Whether two points differ by at most the radius in each coordinate."""
    s, t = left[0], right[0]
    return all(
        abs(x * t - y * s) * r.denominator <= r.numerator * s * t
        for x, y, r in zip(left[1:], right[1:], radius)
    )


def both_ways(vectors: Iterable[IntVector]) -> list[IntVector]:
    return [side for vector in vectors for side in (vector, negated(vector))]


def moved(generator: IntVector, step: Vector | None) -> IntVector:
    if step is None or not generator[0]:
        return generator
    return integer_vector([1, *[x + y for x, y in zip(coordinates(generator), step)]])


def inner_point(generators: Sequence[IntVector], span: Fraction) -> IntVector:
    """A positive combination of all the generators, so it lies inside. A direction counts `span` long."""
    # Weights that are powers of two, unlike those of the mean, keep the numbers short.
    span_bits = span.numerator.bit_length() - span.denominator.bit_length()
    bits = [g[0].bit_length() or max(map(abs, g)).bit_length() - span_bits for g in generators]
    most = max(bits)
    return primitive([sum([x << most - b for x, b in zip(column, bits)]) for column in zip(*generators)])


def projection_of(vector: IntVector, projected: IntVector) -> Vector:
    """The true orthogonal projection of a direction or normal of norm 1, given it up to scale."""
    length = dot(projected[1:], projected[1:]) * max(map(abs, vector[1:]))
    share = Fraction(dot(vector[1:], projected[1:]), length or 1)
    return tuple([share * x for x in projected[1:]])


def relative_size(vector: IntVector, projected: IntVector) -> Fraction:
    """The norm of the true projection over that of the vector, leaving out the first coordinate."""
    return max(map(abs, projection_of(vector, projected)))


def of_rows(rows: Iterable[IntVector], dim: int) -> Polyhedron:
    return Polyhedron(form_of_rows(list(dict.fromkeys(rows)), [], dim + 1))
