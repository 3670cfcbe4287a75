"""For a claim that is right for some input nearby: the plainest such input, to show to the user."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exactdd.arithmetic import READINGS, IntVector, Rational, Reading, dot, rational, to_float
from exactdd.checking.findings import Nearby
from exactdd.checking.search import Points
from exactdd.checking.shadows import shift_for
from exactdd.checking.truth import Truth
from exactdd.checking.vectors import plain
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.integer_form import IntegerForm


def other_readings(truth: Truth) -> Iterator[Nearby]:
    """The problem with each decimal or float read in another way. Integers and other fractions stay."""
    given = truth.form.given
    seen = [given]
    for reading in READINGS:
        one, two = (
            tuple([_reread_row(row, reading) for row in rows]) for rows in (given.one_sided, given.two_sided)
        )
        if (other := replace(given, one_sided=one, two_sided=two)) not in seen:
            seen.append(other)
            yield Nearby(reading, Polyhedron(IntegerForm(other)))


def _reread_row(row: Sequence[Rational], reading: Reading) -> tuple[Rational, ...]:
    pulse()
    return tuple([_reread(x, reading) for x in row])


def _reread(value: Rational, reading: Reading) -> Rational:
    bottom = value.denominator
    if bottom == 1 or pow(10, bottom.bit_length(), bottom):
        return value
    rounded = to_float(value)
    return rational(rounded, reading) if math.isfinite(rounded) and abs(rounded) > 1e-307 else value


def relaxed(truth: Truth, claimed: Sequence[IntVector], fits: Callable[[Polyhedron], bool]) -> Nearby:
    """Rows are moved just far enough to hold the claimed points. Points are each widened by their shape."""
    given, points = truth.form.given, [g for g in claimed if g[0]]
    if given.are_generators:
        return Nearby("between", _widened(truth))
    sides = list(enumerate(given.one_sided))
    for place, row in enumerate(given.two_sided, len(sides)):
        sides += [(place, row), (place, tuple([-x for x in row]))]
    rows, changes = [], []
    search = Points(points, truth.dim, shift_for(points))
    for (place, (b, *a)), row in zip(sides, truth.rows.rows):
        pulse()
        move = max([dot(a, plain(points[i])) - b for i in search.places_breaking(row)], default=Fraction(0))
        if move:
            changes.append((place, move))
        rows.append((b + move, *a))
    problem = Polyhedron(IntegerForm(replace(given, one_sided=tuple(rows), two_sided=())))
    return Nearby("relaxed" if changes and fits(problem) else "between", problem, tuple(changes))


def _widened(truth: Truth) -> Polyhedron:
    points = []
    for vertex in truth.allowance.points:
        pulse()
        x, shape = plain(vertex), truth.allowance.shape(vertex)
        points += [(*x[:j], x[j] + sign * r, *x[j + 1 :]) for j, r in enumerate(shape) for sign in (1, -1)]
    exact = truth.polyhedron
    return Polyhedron.from_generators(points, exact.rays, exact.lines, ambient_dim=truth.dim)
