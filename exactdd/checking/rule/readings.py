"""The plainest nearby inputs: the same decimals, read in another way."""

import math
from collections.abc import Iterator

from exactdd.arithmetic import READINGS, Rational, Reading, rational, to_float
from exactdd.checking.values import Nearby
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.sparse_rows import constraints_of


def other_readings(problem: Polyhedron) -> Iterator[Nearby]:
    """Integers, and fractions that are neither decimals nor floats, stay."""
    given = integer_form(problem).given
    seen = [[list(constraints_of(rows)) for rows in (given.one_sided, given.two_sided)]]
    for reading in READINGS:
        parts = [
            [(_reread(b, reading), tuple([(j, _reread(x, reading)) for j, x in a])) for b, a in rows]
            for rows in seen[0]
        ]
        if parts not in seen:
            seen.append(parts)
            other = GivenRows.sparse(parts[0], parts[1], given.ambient_dim)
            if given.are_generators:
                other = GivenRows(True, tuple(other.one_sided), tuple(other.two_sided), given.ambient_dim)
            yield Nearby(reading, Polyhedron(IntegerForm(other)))


def _reread(value: Rational, reading: Reading) -> Rational:
    bottom = value.denominator
    if bottom == 1 or pow(10, bottom.bit_length(), bottom):
        return value
    pulse()
    rounded = to_float(value)
    return rational(rounded, reading) if math.isfinite(rounded) and abs(rounded) > 1e-307 else value
