"""The evidence behind each answer, in Fractions, for the rest of this package."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from exactdd.arithmetic import IntVector, Rational, Vector, dot, homogeneous
from exactdd.polyhedron.halfspace import Halfspace
from exactdd.polyhedron.integer_form import coordinates
from exactdd.polyhedron.polyhedron import Polyhedron, questions


class Support(NamedTuple):
    """The greatest value of an objective and a point that has it, or None and a ray along which it grows."""

    value: Fraction | None
    generator: Vector


def is_cheap_to_convert(polyhedron: Polyhedron) -> bool:
    return questions(polyhedron).converts_cheaply


def some_point(polyhedron: Polyhedron) -> Vector | None:
    """None for the empty set."""
    asked = questions(polyhedron)
    return None if asked.is_empty else coordinates(asked.lowest((0,) * asked.width))


def emptiness_multipliers(polyhedron: Polyhedron) -> Vector | None:
    """Under these the rows of `given.A` and then `given.A_eq` add up to `0 <= -1`, if any do."""
    return polyhedron.maximize([0] * polyhedron.ambient_dim).multipliers if polyhedron.is_empty else None


def some_ray(polyhedron: Polyhedron) -> Vector | None:
    """None for a bounded set."""
    direction = questions(polyhedron).direction
    return None if direction is None else coordinates(direction)


def support(polyhedron: Polyhedron, c: Sequence[Rational]) -> Support:
    """`maximize` on a set that is not empty, with no proof and no rule for ties, warm from the last call."""
    lowest = questions(polyhedron).lowest(homogeneous([-x for x in c], 0))
    return Support(Fraction(dot(c, lowest[1:]), lowest[0]) if lowest[0] else None, coordinates(lowest))


def separating_row(polyhedron: Polyhedron, point: Sequence[Rational], lead: int = 1) -> Halfspace | None:
    """A row that holds on the set and not at the point. None inside. With `lead=0` it is a direction."""
    row = questions(polyhedron).broken_row(homogeneous(point, lead))
    return None if row is None else _halfspace(row)


def convex_weights(polyhedron: Polyhedron, point: Sequence[Rational]) -> Vector | None:
    """Weights of `given.vertices + given.rays + given.lines` that give the point. None outside."""
    from exactdd.lp import Scaled

    asked, target = questions(polyhedron).stated, homogeneous(point)
    form, count = asked.form, len(asked.form.given.one_sided)
    assert asked.are_generators
    found = asked.generator_program.weights(target)
    if not isinstance(found, Scaled):
        return None
    weights = [Fraction(0)] * (count + len(form.two_sided))
    for place, weight in zip([*form.candidate_places, *range(count, len(weights))], found.fractions()):
        if weight:
            weights[place] = weight * form.stretch_of(place) / target[0]
    return tuple(weights)


def point_outside(inner: Polyhedron, outer: Polyhedron) -> tuple[Vector, Halfspace] | None:
    """A point of `inner`, and a row that holds on `outer` but not there. None if `inner <= outer`."""
    asked = questions(inner)
    if (escape := asked.escape_from(questions(outer))) is None:
        return None
    found, row = escape
    if not found[0]:
        start = asked.lowest((0,) * asked.width)
        steps = max(0, dot(row, start) // (-dot(row, found) * start[0]) + 1)
        found = tuple([x + steps * start[0] * r for x, r in zip(start, found)])
    return coordinates(found), _halfspace(row)


def common_point_or_row(first: Polyhedron, second: Polyhedron) -> Vector | Halfspace:
    """A point of both sets, or a row that holds on all of the first and nowhere on the second."""
    from exactdd.polyhedron.separation import common_point

    found = common_point(questions(first), questions(second))
    return _halfspace(found[1]) if found[0] is None else found[0]


def _halfspace(row: IntVector) -> Halfspace:
    return Halfspace(tuple([Fraction(-x) for x in row[1:]]), Fraction(row[0]))
