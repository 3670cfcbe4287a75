"""Inputs next to the problem, for which a wrong claim might be right."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from statistics import median_low

from exactdd.arithmetic import READINGS, IntVector, Rational, Reading, dot, integer_vector, rational, to_float
from exactdd.checking.allowance import Allowance, norm
from exactdd.checking.entries import plain
from exactdd.checking.result import Finding, Nearby, Separation
from exactdd.checking.search import Points, breaks
from exactdd.checking.truth import Truth, depth
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.integer_form import IntegerForm

# No other reading moves a number by more than this share of it.
_LARGEST_REREADING = Fraction(1, 2**51)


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


def survives_rereading(truth: Truth, findings: Sequence[Finding]) -> bool:
    """Whether one of the worst findings surely stands under every reading. It spares conversions."""
    form, allowance = truth.form, truth.allowance
    if form.given.two_sided or form.is_empty or form.lines:
        return False
    if form.given.are_generators:
        return any(_survives_moving_the_points(truth, finding) for finding in findings[:3])

    def slack_and_doubt(row: IntVector, point: IntVector) -> tuple[int, Fraction]:
        return dot(row, point), _LARGEST_REREADING * sum([abs(x * y) for x, y in zip(row, point)])

    for finding in findings[:3]:
        witness = finding.witness
        if finding.of != "vertex" or not isinstance(witness, Separation) or not (gap := depth(witness)):
            continue
        point = integer_vector([1, *witness.point])
        if gap <= 4 * max(allowance.on_set(point)):
            continue
        if finding.kind == "outside" and witness.row is not None:
            slack, doubt = slack_and_doubt(form.one_sided[witness.row], point)
            if -slack > 4 * doubt:
                return True
        elif finding.kind == "missing":
            # Half way to the listed hull is a point that is still lost, and inside under every reading.
            way = [c - x for c, x in zip(truth.centre, witness.point)]
            step = gap / 2 / max(gap, *map(abs, way))
            inner = integer_vector([1, *[x + step * w for x, w in zip(witness.point, way)]])
            if all(slack >= doubt for slack, doubt in (slack_and_doubt(r, inner) for r in form.one_sided)):
                return True
    return False


def _survives_moving_the_points(truth: Truth, finding: Finding) -> bool:
    witness, allowance = finding.witness, truth.allowance
    if not isinstance(witness, Separation):
        return False
    is_of_exact_set = (finding.kind == "missing") == (finding.of in ("vertex", "ray", "line"))
    if witness.is_direction or not is_of_exact_set:
        if allowance.directions:  # a ray that turns a little moves the set without bound
            return False
        if witness.is_direction:
            return True
    largest = allowance.points[int(truth.points.sizes.argmax())]
    doubt = _LARGEST_REREADING * norm(largest) + max(allowance.on_set(integer_vector([1, *witness.point])))
    return finding.size is None or finding.size > 4 * doubt


def relaxed(truth: Truth, generators: Sequence[IntVector]) -> Iterator[Nearby]:
    """The problem with each row moved just far enough to hold the claimed points, if that is not far."""
    given, dim = truth.form.given, truth.dim
    points = [truth.allowance.project(g) for g in generators if g[0]]
    if given.are_generators or not points:
        return
    # The claim's own shape limits the move, or a small set far away could grow to any size near `tol |x|`.
    claimed = Allowance.of_generators([*points, *(g for g in generators if not g[0])], dim, truth.tol)
    sides = list(enumerate(given.one_sided))
    for place, row in enumerate(given.two_sided, len(sides)):
        sides += [(place, row), (place, tuple([-x for x in row]))]
    rows, changes = [], []
    search = Points(points, dim, claimed.shift)
    for (place, (b, *a)), row in zip(sides, truth.rows.rows):
        pulse()
        beyond = list(search.breaking(row))
        if any(breaks(row, point, claimed.at(point)) for point in beyond):
            return
        move = max([dot(a, plain(point)) - b for point in beyond], default=Fraction(0))
        if move:
            # A far point on the row may not excuse a near one.
            opposite, limit = tuple([-x for x in row]), truth.tol * sum(abs(Fraction(x)) for x in a)
            excesses = [(dot(a, plain(point)) - b, norm(point)) for point in beyond]
            unexcused = max([excess for excess, size in excesses if excess > limit * size], default=0)
            on_row = (norm(p) for p in points if not breaks(opposite, p, claimed.at(p)))
            if unexcused and unexcused > limit * median_low(on_row):
                return
            changes.append((place, move))
        rows.append((b + move, *a))
    if changes:
        problem = Polyhedron(IntegerForm(replace(given, one_sided=tuple(rows), two_sided=())))
        yield Nearby("relaxed", problem, tuple(changes))
