from fractions import Fraction

import numpy as np
import pytest

from exactdd import InputError, Polyhedron
from tests.polyhedron.every_family import every_family, sets_of

THIRD = Fraction(1, 3)


def through_floats(P):
    floats = P.floats
    return Polyhedron.from_inequalities(
        floats.A, floats.b, floats.A_eq, floats.b_eq, ambient_dim=P.ambient_dim
    )


def checked(P, direction, digits=None):
    R = P.rounded(direction, digits=digits)
    assert (P <= R) if direction == "outward" else (R <= P and R.dim == P.dim)
    assert through_floats(R).facets == R.facets and through_floats(R).equations == R.equations
    assert R.is_bounded or not P.is_bounded
    assert R.rounded(direction, digits=digits) == R
    return R


@every_family
@pytest.mark.parametrize("digits", [None, 4])
def test_containment_and_floats_without_loss(family, digits):
    for P, _ in sets_of(family, 2):
        for direction in ("outward", "inward"):
            try:
                checked(P, direction, digits)
            except InputError as error:
                cause = str(error).split()[3].rstrip(",")
                if cause == "thinner":
                    size = max(abs(x) for vertex in P.vertices for x in vertex)
                    is_solid = P.dim == P.ambient_dim and P.is_bounded
                    assert not is_solid or P.chebyshev_ball.radius < 20 * size / 10 ** (digits or 16)
                else:
                    is_flat_inward = P.dim < P.ambient_dim and direction == "inward"
                    assert {"unbounded": not P.is_bounded, "flat": is_flat_inward}[cause]


@pytest.mark.parametrize(("digits", "gap"), [(None, 1e-14), (6, 1e-4), (3, 0.1)])
def test_a_round_set_moves_by_the_last_digits_and_keeps_its_facets(digits, gap):
    P = Polyhedron.from_generators(np.random.default_rng(1).normal(size=(12, 3))) * THIRD
    outer, inner = checked(P, "outward", digits), checked(P, "inward", digits)
    assert -gap < outer.margin(P) < 0 and -gap < P.margin(inner) < 0
    assert len(outer.facets) == len(inner.facets) == len(P.facets)
    if digits == 6:
        assert (outer.floats.A.astype(np.float32) == outer.floats.A).all()


def test_a_far_vertex_does_not_move_a_near_facet():
    P = Polyhedron.from_generators([[0, THIRD], [1, 0], [10**15, 10**15]])
    assert [Fraction(1, 2), Fraction(1, 6) + Fraction(1, 10**14)] in checked(P, "inward")


def test_a_needle_whose_sides_become_parallel_stays_short():
    P = Polyhedron.from_generators([[0, 0], [0, Fraction(1, 10**30)], [3, 1]])
    assert checked(P, "outward").bounding_box.high[0] < 3.001
    with pytest.raises(InputError, match="thinner"):
        P.rounded("inward")


def test_unbounded_sets_lean_to_the_safe_side():
    cone = Polyhedron.from_generators([[THIRD, 0, 1]], rays=[[3, 1, 0], [1, 7, 1], [0, 1, 5], [3, 3, -1]])
    for direction in ("outward", "inward"):
        gaps = np.abs(checked(cone, direction).floats.rays[:, None] - cone.floats.rays).max(axis=2)
        assert max(*gaps.min(axis=0), *gaps.min(axis=1)) < 1e-12
    prism = Polyhedron.from_generators([[0, 0, 0], [THIRD, 0, 5], [0, 7, 1]], lines=[[3, 5, 7]])
    assert checked(prism, "outward").lines == checked(prism, "inward").lines == prism.lines
    with pytest.raises(InputError, match=r"unbounded.*box"):
        Polyhedron.from_inequalities([[3, 1]], [1]).rounded("outward")


def test_flat_sets_stay_flat_where_floats_hold_their_span():
    simplex = Polyhedron.from_generators(np.eye(4))
    assert checked(simplex, "outward").equations == checked(simplex, "inward").equations == simplex.equations
    assert checked(THIRD * simplex, "outward").dim == 4
    with pytest.raises(InputError, match="flat"):
        (THIRD * simplex).rounded("inward")


def test_the_ends_of_the_range_of_floats():
    tiny = Polyhedron.from_generators([[0], [Fraction(1, 10**400)]])
    assert checked(tiny, "outward").floats.b.tolist() == [0, 5e-324]
    with pytest.raises(InputError, match="beyond the range"):
        Polyhedron.from_generators([[0], [10**400]]).rounded("outward")


def test_bad_arguments():
    P = Polyhedron.from_generators([[0], [1]])
    with pytest.raises(InputError, match="'outward' or 'inward'"):
        P.rounded("out")
    for digits in (0, 2.5, True):
        with pytest.raises(InputError, match="digits"):
            P.rounded("inward", digits=digits)
