"""The float filter that spares exact products must never pass over a row or a point that matters."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from exactdd.arithmetic import dot, homogeneous
from exactdd.checking.geometry.float_copies import shift_for
from exactdd.checking.geometry.scans import Points, Rows

# Up to beyond the floats' range in both directions, where float copies underflow or are clipped.
numbers = st.builds(
    lambda digits, power: digits * Fraction(2) ** power,
    st.integers(-(2**70), 2**70),
    st.sampled_from([-1200, -1070, -600, -70, -53, 0, 1, 40, 450, 1100]),
)


@st.composite
def near_ties(draw):
    """A row, and points on it or off it by far less than floats can see, beside some others."""
    dim = draw(st.integers(1, 6))
    vectors = st.lists(numbers, min_size=dim, max_size=dim)
    a, x = draw(vectors), draw(vectors)
    nudges = [1 + Fraction(step, 2**bits) for step in (-1, 0, 1) for bits in (52, 54, 200)]
    rows = [homogeneous([dot(a, x) * nudge, *[-entry for entry in a]], 0)[1:] for nudge in nudges]
    points = [[entry * nudge for entry in x] for nudge in nudges] + draw(st.lists(vectors, max_size=3))
    return rows, list(map(homogeneous, points)), dim


@given(near_ties())
def test_every_row_that_is_tight_or_broken_is_near(tie):
    rows, points, dim = tie
    search = Rows(rows, dim, shift_for(points))
    for point in (*points, (0, *points[0][1:])):
        assert {i for i, row in enumerate(rows) if dot(row, point) <= 0} <= set(search.near(point))
        assert (next(search.broken_by(point), None) is None) == all(dot(row, point) >= 0 for row in rows)


@given(near_ties())
def test_exactly_the_points_that_break_a_row_are_found(tie):
    rows, points, dim = tie
    search = Points(points, dim, shift_for(points))
    for row in rows:
        assert set(search.places_breaking(row)) == {i for i, p in enumerate(points) if dot(row, p) < 0}
        slacks = [Fraction(dot(row, point), point[0]) for point in points]
        assert set(search.lowest(row)) == {p for p, slack in zip(points, slacks) if slack == min(slacks)}


def test_the_filter_does_filter():
    points = [(1, k, 0) for k in range(1000)]
    assert Points(points, 2, 0).near((-2, 1, 0)) == [0, 1, 2]
