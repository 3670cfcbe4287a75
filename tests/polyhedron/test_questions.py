"""Linear programs must answer as the engine does, and every witness must be true."""

import os
from fractions import Fraction

import pytest

from exactdd import InputError, Polyhedron
from exactdd.arithmetic import dot, exact_vector
from exactdd.engine import IntegerCone
from exactdd.polyhedron import Generators, integer_form, witnesses
from tests.polyhedron.by_programs import NUMBERS, awkward_sets, fresh, programs_only, times_cube
from tests.polyhedron.test_polyhedron import from_own_facets, from_own_generators

pytestmark = pytest.mark.parametrize("kind", NUMBERS)
COUNT = 100 if os.environ.get("EXACTDD_THOROUGH") else 10


def basics(P):
    minimal = (P.vertices, P.rays) if isinstance(P.given, Generators) else P.facets
    return P.is_empty, P.is_bounded, P.dim, P.equations, P.lines, minimal, P.redundant


def vector(rng, kind, P):
    return exact_vector([NUMBERS[kind](rng) * rng.randint(0, 1) for _ in range(P.ambient_dim)])


def highest(P, c):
    """From the list of generators. None if there is no bound."""
    if any(dot(c, r) > 0 for r in P.rays) or any(dot(c, line) for line in P.lines):
        return None
    return max(dot(c, v) for v in P.vertices)


def holds(P, a, b, strictly=False):
    return P.is_empty or ((top := highest(P, a)) is not None and (top < b if strictly else top <= b))


def is_subset(P, Q):
    rows = [*Q.facets, *Q.equations, *(([-x for x in a], -b) for a, b in Q.equations)]
    return all(holds(P, a, b) for a, b in rows)


def is_direction(P, ray):
    return all(dot(a, ray) <= 0 for a, _ in P.facets) and not any(dot(a, ray) for a, _ in P.equations)


def combined(P, multipliers):
    A, b, A_eq, b_eq = vars(P.given).values()
    assert len(multipliers) == len(A + A_eq)
    left = tuple(dot(multipliers, [row[j] for row in A + A_eq]) for j in range(P.ambient_dim))
    return left, dot(multipliers, b + b_eq), multipliers[: len(A)]


def test_the_basic_questions(kind):
    for _, *sets in awkward_sets(kind, COUNT):
        for P in sets:
            expected, twin = basics(P), fresh(P)
            with programs_only():
                assert basics(twin) == expected
                point, ray = witnesses.some_point(twin), witnesses.some_ray(twin)
            assert not integer_form(twin).is_converted
            assert point is None if P.is_empty else point in P
            assert ray is None if P.is_bounded else any(ray) and is_direction(P, ray)
            assert (twin.incidence, twin.edges) == (P.incidence, P.edges)


def test_an_optimum_is_proved_and_the_same_for_equal_sets(kind):
    for rng, P, _ in awkward_sets(kind, COUNT):
        c, sign = vector(rng, kind, P), rng.choice([1, -1])
        twins = [fresh(P), from_own_facets(P), from_own_generators(P)]
        answers = [twin.maximize(c) if sign > 0 else twin.minimize(c) for twin in twins]
        for twin, answer in zip(twins, answers):
            has_rows = not isinstance(twin.given, Generators)
            if P.is_empty:
                assert answer.status == "empty"
                if has_rows:
                    left, right, weights = combined(twin, witnesses.emptiness_multipliers(twin))
                    assert not any(left) and right == -1 and min(weights, default=0) >= 0
            elif (top := highest(P, [sign * x for x in c])) is None:
                assert answer.status == "unbounded" and answer.point in P
                assert is_direction(P, answer.ray) and sign * dot(c, answer.ray) > 0
            else:
                assert answer.status == "optimal" and answer.value == sign * top == dot(c, answer.point)
                assert answer.point in P and answer.point == answers[0].point
                assert witnesses.support(twin, [sign * x for x in c]).value == top
                if has_rows:
                    left, right, weights = combined(twin, answer.multipliers)
                    assert (left, right) == (c, answer.value) and all(sign * y >= 0 for y in weights)


def test_a_point_against_a_set(kind):
    for rng, P, _ in awkward_sets(kind, COUNT, "v"):
        middle = [tuple(sum(c) / len(c) for c in zip(*P.vertices[-2:]))] if P.vertices else []
        for x in (vector(rng, kind, P), *middle):
            with programs_only():
                row, weights = witnesses.separating_row(fresh(P), x), witnesses.convex_weights(fresh(P), x)
            if x in P:
                points, rays, lines = vars(P.given).values()
                assert row is None and sum(weights[: len(points)]) == 1
                assert min(weights[: len(points + rays)]) >= 0
                assert tuple(dot(weights, column) for column in zip(*points, *rays, *lines)) == x
            else:
                assert weights is None and x not in row and holds(P, *row)


def test_two_sets(kind):
    for _, P, Q in awkward_sets(kind, COUNT):
        for one, other in ((P, Q), (P & Q, Q), (P, from_own_generators(P)), (P, from_own_facets(P))):
            expected = is_subset(one, other), is_subset(other, one), one == other
            assert (fresh(one) <= fresh(other), fresh(one) < fresh(other)) == (
                expected[0],
                expected[0] > expected[1],
            )
            with programs_only():
                left, right = fresh(one), fresh(other)
                assert (left <= right, left >= right, left == right) == expected
                escape = witnesses.point_outside(left, right)
            assert escape is None if expected[0] else escape[0] in one and escape[0] not in escape[1]
            assert escape is None or holds(other, *escape[1])
        found = witnesses.common_point_or_row(P, Q)
        assert P.isdisjoint(Q) == (P & Q).is_empty == (not isinstance(found, tuple))
        if isinstance(found, tuple):
            assert found in P and found in Q
        else:
            assert holds(P, *found) and holds(Q, [-x for x in found.a], -found.b, strictly=True)


def test_the_box_and_the_ball(kind):
    for _, P, _ in awkward_sets(kind, COUNT):
        if P.is_empty:
            for name in ("bounding_box", "chebyshev_ball", "centroid"):
                with pytest.raises(InputError, match="empty"):
                    getattr(P, name)
            continue
        axes = [[int(i == j) for j in range(P.ambient_dim)] for i in range(P.ambient_dim)]
        with programs_only():
            low, high = fresh(P).bounding_box
        assert list(high) == [highest(P, axis) for axis in axes] and P.bounding_box == (low, high)
        assert [x and -x for x in low] == [highest(P, [-x for x in axis]) for axis in axes]
        if Polyhedron.from_generators(None, P.rays, P.lines, ambient_dim=P.ambient_dim).dim == P.ambient_dim:
            with pytest.raises(InputError, match="any size"):
                _ = P.chebyshev_ball
            continue
        center, radius = P.chebyshev_ball
        assert center in P and (radius > 0) == (P.dim == P.ambient_dim)
        assert all(row.slack(center) ** 2 >= radius**2 * dot(row.a, row.a) for row in P.facets)
        assert from_own_facets(P).chebyshev_ball == (center, radius)


def test_images(kind):
    for rng, P, _ in awkward_sets(kind, COUNT):
        matrix = [vector(rng, kind, P) for _ in range(rng.randint(1, 4))]
        offset = [Fraction(rng.randint(-3, 3), 2) for _ in matrix]
        points, rays, lines = (
            [[dot(row, x) for row in matrix] for x in part] for part in (P.vertices, P.rays, P.lines)
        )
        points = [[x + y for x, y in zip(point, offset)] for point in points]
        expected = Polyhedron.from_generators(points, rays, lines, ambient_dim=len(matrix))
        with programs_only():
            image = fresh(P).affine_image(matrix, offset)
        for result in (image, P.affine_image(matrix, offset)):
            assert result == expected and (result.facets, result.edges) == (expected.facets, expected.edges)
        assert basics(image) == basics(fresh(image))
        assert (
            image.preimage(matrix, offset) >= P
            and image.preimage(matrix, offset).affine_image(matrix, offset) == image
        )


def test_operations(kind):
    for rng, P, Q in awkward_sets(kind, COUNT):
        shift, dim = vector(rng, kind, P), P.ambient_dim
        for factor in (-1, 0, Fraction(2, 3)):
            scaling = [[factor * (i == j) for j in range(dim)] for i in range(dim)]
            assert factor * fresh(P) + shift == P.affine_image(scaling, shift)
        assert shift + P - shift == P and -P == P * -1
        both = P.hull(Q)
        assert (P <= both >= Q and {*both.vertices} <= {*P.vertices, *Q.vertices}) or both.lines
        with programs_only():
            difference = fresh(P) - fresh(Q)
        expected = Polyhedron.from_inequalities(ambient_dim=dim)
        for vertex in Q.vertices:
            expected &= P - vertex
        if not all(is_direction(P, r) for r in (*Q.rays, *Q.lines, *([-x for x in r] for r in Q.lines))):
            expected = Polyhedron.from_generators([], ambient_dim=dim)
        assert difference == expected == P - Q


def test_times_a_cube_where_only_programs_can_answer(kind, monkeypatch):
    convert = IntegerCone.of

    def convert_only_small(rows, equations, width):
        assert len(rows) < 60
        return convert(rows, equations, width)

    monkeypatch.setattr(IntegerCone, "of", convert_only_small)
    for rng, P, Q in awkward_sets(kind, COUNT // 8, "h"):
        big, other, c = times_cube(P), times_cube(Q), vector(rng, kind, P)
        assert (big.is_empty, big.is_bounded, len(big.lines)) == (P.is_empty, P.is_bounded, len(P.lines))
        assert (big <= other, big == other, big.isdisjoint(other)) == (P <= Q, P == Q, P.isdisjoint(Q))
        assert big.project(range(P.ambient_dim)) == P
        assert big.maximize([*c, *[0] * 30]).value == P.maximize(c).value
        if not P.is_empty:
            assert (big.dim, big.redundant, len(big.facets)) == (P.dim + 30, P.redundant, len(P.facets) + 60)
            assert (big - other).project(range(P.ambient_dim)) == P - Q
