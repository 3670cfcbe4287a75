"""Witnesses that satisfy a claim's rows exactly as they are listed.

The claimed set is formed from rows without their rounding noise, so its generators may miss the listed
rows in the last digits. A reader has only those rows to check against.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector
from exactdd.checking.entries import plain
from exactdd.checking.hull import Hull
from exactdd.checking.result import Separation
from exactdd.checking.search import Rows
from exactdd.checking.truth import Truth, depth

# How far a witness may move, as a share of its depth. Below 1, it still breaks its row.
_REACHES = (Fraction(1, 10**9), Fraction(1, 10**4), Fraction(1, 2))
_STEPS_INWARD = (Fraction(0), Fraction(1, 10**12), Fraction(1, 10**9), Fraction(1, 10**6))


def within_rows(witness: Separation, listed: Rows, truth: Truth) -> Separation:
    """A witness against the same row that breaks no listed one, or this one if there is none."""
    for generator in _candidates(witness, listed, truth):
        point, is_direction = plain(generator), not generator[0]
        excess = dot(witness.a, point) - (0 if is_direction else witness.b)
        if 3 * excess > witness.excess and listed.worst(generator) is None:
            return replace(witness, point=point, is_direction=is_direction, excess=excess)
    return witness


def _candidates(witness: Separation, listed: Rows, truth: Truth) -> Iterator[IntVector]:
    """The cheap ones first."""
    point, gap = witness.point, depth(witness) or Fraction(0)
    if not witness.is_direction:
        for step in _STEPS_INWARD:
            yield integer_vector([1, *[x + step * (c - x) for x, c in zip(point, truth.centre)]])
        for reach in _REACHES:
            yield from _solution([*listed.rows, *_box(point, reach * gap)], truth.dim)
        # Two rounded opposite rows form a wedge, which may open only elsewhere.
        yield from _past(witness, witness.excess / 2, listed)
        return
    yield integer_vector([0, *point])
    cone = [(0, *row[1:]) for row in listed.rows]
    for reach in _REACHES:
        for found in _solution([*cone, *_box(point, reach * gap)], truth.dim):
            yield integer_vector([0, *found[1:]])
    # Rounded parallel rows may meet far out. Then no direction is left, but a point well past the row is.
    margin = max(Fraction(1), *truth.allowance.extents) * sum(map(abs, witness.a))
    yield from _past(witness, margin, listed)


def _past(witness: Separation, margin: Fraction, listed: Rows) -> Iterator[IntVector]:
    return _solution([*listed.rows, integer_vector([-witness.b - margin, *witness.a])], listed.dim)


def _box(centre: Vector, radius: Fraction) -> list[IntVector]:
    return [
        integer_vector([radius - sign * x, *[sign * (i == j) for j in range(len(centre))]])
        for i, x in enumerate(centre)
        for sign in (1, -1)
    ]


def _solution(rows: Sequence[IntVector], dim: int) -> Iterator[IntVector]:
    """A point of the rows `(b, -a)`, if there is one: by Farkas, whatever separates them from `0 <= -1`."""
    cone = Hull([(0, *row) for row in rows if any(row)], dim + 1)
    found = cone.locate((0, -1, *[0] * dim), (Fraction(0),) * (dim + 1))
    if not found.is_within:
        yield integer_vector([-x for x in found.separation.a])
