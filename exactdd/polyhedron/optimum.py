"""Linear objectives over a polyhedron, and the box and the ball that come from them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import isqrt

from exactdd.arithmetic import IntVector, Rational, Vector, dot, integer_vector, printable, quotient
from exactdd.errors import InputError
from exactdd.lp import Infeasible, Optimal, Scaled, Unbounded
from exactdd.monitor import progress
from exactdd.polyhedron.answers import Ball, BoundingBox, Optimum, deferred_optimum
from exactdd.polyhedron.descriptions import generic_vector
from exactdd.polyhedron.integer_form import IntegerForm, coordinates, form_of_rows, stretch
from exactdd.polyhedron.programs import RowProgram, farkas_of, generator_of
from exactdd.polyhedron.questions import Questions

# Norms are rounded up to this many bits after the point, which is over 33 digits.
_BITS_OF_A_NORM = 110


def optimum(asked: Questions, c: Sequence[Rational], sign: int) -> Optimum:
    """The maximum if the sign is 1, and the minimum if it is -1."""
    cost = integer_vector([-sign * x for x in c])
    if asked.are_generators:
        if asked.is_empty:
            return Optimum("empty")
        lowest = asked.lowest((0, *cost))
        if not lowest[0]:
            return Optimum(
                "unbounded", point=coordinates(asked.lowest((0,) * asked.width)), ray=coordinates(lowest)
            )
        point = _chosen_from_generators(asked, (-dot(cost, lowest[1:]), *[x * lowest[0] for x in cost]))
        return Optimum("optimal", printable(dot(c, point)), point)
    program, form = asked.row_program, asked.form
    outcome = program.minimize(cost)
    if isinstance(outcome, Infeasible):
        return Optimum("empty", multipliers=farkas_multipliers(asked, outcome))
    if isinstance(outcome, Unbounded):
        return Optimum("unbounded", point=outcome.point.fractions(), ray=coordinates(generator_of(outcome)))
    scale, (weights, denominator) = sign * stretch(cost, c), outcome.multipliers
    return deferred_optimum(
        printable(-outcome.value / scale),
        lambda: program.chosen(outcome, tie_breakers(len(cost))).fractions(),
        lambda: _of_given_rows(form, weights, scale * denominator),
    )


def farkas_multipliers(asked: Questions, outcome: Infeasible) -> Vector:
    """Under these the given rows add up to `0 <= -1`."""
    farkas = farkas_of(outcome)
    return _of_given_rows(asked.form, farkas, -dot(farkas, asked.row_program.matrix.column(0)))


def _of_given_rows(form: IntegerForm, weights: Sequence[int], divisor: Rational) -> Vector:
    factor = divisor.denominator if divisor > 0 else -divisor.denominator
    shares = Scaled([y * factor for y in weights], abs(divisor.numerator)).fractions()
    return tuple([y and printable(y * form.stretch_of(i)) for i, y in enumerate(shares)])


def tie_breakers(dim: int) -> Iterator[IntVector]:
    """They single out the same optimal point however the set is described. The first mostly suffices."""
    yield generic_vector(dim)
    yield from (tuple(int(i == j) for j in range(dim)) for i in range(dim))


def _chosen_from_generators(asked: Questions, supporting: IntVector) -> Vector:
    """The chosen point of the face where this row is tight. If that has no end, weights are the variables."""
    one_sided, lines = asked.some_generators()
    face = [g for g in one_sided if not dot(supporting, g)]
    objectives = tie_breakers(asked.width - 1)
    if not lines and all(g[0] for g in face):
        first = next(objectives)
        return min(map(coordinates, face), key=lambda x: (dot(first, x), x))
    listed = [*face, *lines]
    rows = [(0, *(int(i == j) for j in range(len(listed)))) for i in range(len(face))]
    equations = [
        (-1, *(g[0] for g in listed)),
        *((0, *(dot(line, g) for g in listed)) for line in asked.lines),
    ]
    pulled_back = (tuple([dot(objective, g[1:]) for g in listed]) for objective in objectives)
    program = RowProgram(rows, equations, len(listed) + 1)
    assert isinstance(program.feasibility, Optimal)
    weights = program.chosen(program.feasibility, pulled_back).numerators
    return coordinates(tuple([dot(weights, column) for column in zip(*listed)]))


def bounding_box(asked: Questions) -> BoundingBox:
    if asked.is_empty:
        raise InputError("the polyhedron is empty, so it has no bounding box")
    low: list[Fraction | None] = []
    high: list[Fraction | None] = []
    for j in range(1, asked.width):
        progress("coordinates", j - 1, asked.width - 1)
        for sign, bounds in ((1, low), (-1, high)):
            extreme = asked.lowest([sign * (i == j) for i in range(asked.width)])
            bounds.append(quotient(extreme[j], extreme[0]) if extreme[0] else None)
    return BoundingBox(tuple(low), tuple(high))


def chebyshev_ball(asked: Questions) -> Ball:
    """With the norms rounded up the ball fits, and it falls short by no larger a share than they gained."""
    dim = asked.width - 1
    if asked.is_empty:
        raise InputError("the polyhedron is empty, so no ball fits into it")
    if asked.dim < dim:
        return Ball(optimum(asked, [0] * dim, 1).point or (), Fraction(0))
    squares = [(row, dot(row[1:], row[1:]) << 2 * _BITS_OF_A_NORM) for row in asked.some_rows()[0]]
    rows = [(*row, -1 - isqrt(square - 1)) for row, square in squares if square]
    best = optimum(Questions(form_of_rows(rows, [], dim + 2)), [0] * dim + [1], 1)
    if best.point is None or best.status == "unbounded":
        raise InputError("the polyhedron holds balls of any size, so none is the largest")
    return Ball(best.point[:-1], printable(best.point[-1] * 2**_BITS_OF_A_NORM))
