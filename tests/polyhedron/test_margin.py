from fractions import Fraction
from itertools import product
from math import inf

import pytest

from exactdd import InputError, Polyhedron
from tests.polyhedron.by_programs import NUMBERS, awkward_sets, fresh, programs_only


def cube(dim, radius):
    return Polyhedron.from_generators(list(product([-radius, radius], repeat=dim)))


@pytest.mark.parametrize("kind", NUMBERS)
def test_a_set_may_grow_by_its_margin_and_no_more(kind):
    finite = 0
    for _, P, Q in awkward_sets(kind, 25):
        dim = P.ambient_dim
        for inner in (P, P & Q, (P & Q) - cube(dim, Fraction(1, 9))):
            margin = inner.margin(Q)
            assert (margin >= 0) == (inner <= Q)
            with programs_only():
                assert fresh(inner).margin(fresh(Q)) == margin
            if 0 <= margin < inf:
                finite += 1
                assert inner <= Q - cube(dim, margin)
                assert not inner <= Q - cube(dim, margin + Fraction(1, 10**60))
    assert finite > 5


def test_margins_that_are_negative_or_no_number():
    square, halfplane = cube(2, 1), Polyhedron.from_inequalities([[1, 3]], [2])
    empty, plane = Polyhedron.from_generators([], ambient_dim=2), Polyhedron.from_inequalities(ambient_dim=2)
    assert square.margin(halfplane) == Fraction(-1, 2)
    assert square.margin(Polyhedron.from_inequalities(A_eq=[[2, 0]], b_eq=[1])) == Fraction(-3, 2)
    assert empty.margin(square) == empty.margin(empty) == square.margin(plane) == inf
    assert square.margin(empty) == halfplane.margin(square) == -inf
    with pytest.raises(InputError, match="spaces differ"):
        square.margin(cube(3, 1))
