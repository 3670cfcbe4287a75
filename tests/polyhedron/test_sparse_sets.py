"""Sparse rows and bounds must mean what the dense rows mean, and never become dense unasked."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, sparse

from exactdd import InputError, Polyhedron
from exactdd.arithmetic import dot
from exactdd.polyhedron import LinearSystem, from_system, integer_form
from exactdd.polyhedron.polyhedron import questions
from tests.polyhedron.by_programs import NUMBERS, awkward_sets, programs_only


def sparse_twin(P):
    return Polyhedron.from_inequalities(**vars(P.given), bounds=(None, None), ambient_dim=P.ambient_dim)


def test_bounds_follow_the_rows_with_the_lower_ones_first():
    P = Polyhedron.from_inequalities([[1, 1, 1]], [4], bounds=[(0, 2), (-np.inf, "1/2"), (1, None)])
    assert P.given.A == ((1, 1, 1), (-1, 0, 0), (0, 0, -1), (1, 0, 0), (0, 1, 0))
    assert P.given.b == (4, 0, -1, 2, Fraction(1, 2))
    assert P.maximize([1, 0, -1]).multipliers == (0, 0, 1, 1, 0)


@pytest.mark.parametrize(
    "bounds", [(0, 1), [(0, 1)], [(0, 1)] * 2, np.array([[0.0, 1.0]] * 2), optimize.Bounds(0, [1, 1])]
)
def test_each_spelling_of_bounds(bounds):
    assert Polyhedron.from_inequalities([[1, 1]], [1], bounds=bounds).volume == Fraction(1, 2)


def test_bounds_alone_show_the_dimension_and_may_cross():
    assert Polyhedron.from_inequalities(bounds=[(0, 1), (0, 3)]).volume == 3
    assert Polyhedron.from_inequalities(bounds=(1, 0), ambient_dim=200).is_empty


@pytest.mark.parametrize("matrix", [list, np.array, sparse.csr_array, sparse.coo_matrix])
def test_an_infinite_right_side_keeps_its_place(matrix):
    P = Polyhedron.from_inequalities(matrix([[1, 2], [3, 4], [5, 6]]), np.array([np.inf, 1, np.inf]))
    assert (P.given.A, P.given.b) == (((0, 0), (3, 4), (0, 0)), (1, 1, 1))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A": [[1]], "b": [-np.inf]}, "b, entry 1: -inf"),
        ({"A": [[1], [1]], "b": [np.inf, np.nan]}, "b, entry 2: nan"),
        ({"A_eq": [[1]], "b_eq": [np.inf]}, "b_eq, entry 1: inf"),
        ({"A": sparse.csr_array([[0, 0, np.nan]]), "b": [1]}, "A, row 1, entry 3: nan"),
        ({"A": sparse.eye_array(2), "b": [1]}, "b: has 1 entries, but A has 2 rows"),
        ({"A": sparse.eye_array(2), "b": [1, 1], "A_eq": [[1]], "b_eq": [1]}, "A_eq: its rows have 1"),
        ({"A": sparse.coo_array((10**12, 100_001))}, "between 1 and 100,000"),
        ({"bounds": (0, 1), "ambient_dim": 10**12}, "between 1 and 100,000"),
        ({"bounds": (0, 1)}, "give ambient_dim"),
        ({"bounds": [(0, 1)] * 2, "ambient_dim": 3}, "each of the 3 variables"),
        ({"bounds": [(np.inf, None)]}, r"bounds\[0\]: inf"),
    ],
)
def test_faults_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Polyhedron.from_inequalities(**arguments)


def test_scipy_entries_mean_what_the_dense_ones_do():
    A = sparse.coo_array((np.float32([0.1, 1, 2, 0]), ([0, 1, 1, 1], [0, 1, 1, 0])))
    P = Polyhedron.from_inequalities(A, [1, 1], numbers="typed")
    assert ((Fraction(1, 10), 0), (0, 3)) == P.given.A and A.nnz == 4


@pytest.mark.parametrize("kind", NUMBERS)
def test_sparse_sets_answer_as_dense_ones(kind):
    for rng, P, Q in awkward_sets(kind, 8, "h"):
        c = [NUMBERS[kind](rng) for _ in range(P.ambient_dim)]

        def answers(one, other, c=c):
            best = one.maximize(c)
            facts = one.is_empty, one.is_bounded, one.dim, one.lines, one.facets, one.redundant
            return facts, best.value, best.status == "optimal" and best.point, c in one, one <= other

        expected, twin = answers(P, Q), sparse_twin(P)
        with programs_only():
            assert answers(twin, sparse_twin(Q)) == expected
        assert twin.given == P.given == pickle.loads(pickle.dumps(twin)).given
        if (best := twin.maximize(c)).status == "optimal":
            assert dot(best.multipliers, P.given.b + P.given.b_eq) == best.value


@pytest.mark.parametrize("kind", NUMBERS)
def test_any_set_is_the_shadow_of_its_system(kind):
    for _, P, _ in awkward_sets(kind, 6):
        assert from_system(questions(P).system).project(range(P.ambient_dim)) == P


def test_a_system_gives_its_rows_in_the_order_of_a_model_file():
    system = LinearSystem([((0, 1), (1, 2)), ((0, 1),)], [(1, 3), (7, 7)], [(0, None), (None, 5)])
    assert tuple(vars(from_system(system).given).values()) == (
        ((-1, -2), (1, 2), (-1, 0), (0, 1)),
        (-1, 3, 0, 5),
        ((1, 0),),
        (7,),
    )
    assert from_system(system, [(1, 1), (0, -1), (2, 1), (2, -1)], [(3, 1)]).given.b == (5, 0, 3, -1)


def test_a_wide_set_refuses_only_what_must_be_dense():
    dim = 20_000
    P = Polyhedron.from_inequalities(sparse.eye_array(dim, k=1), np.ones(dim), bounds=(0, 2))
    assert not P.is_empty and [1] * dim in P and [2] * dim not in P and P.lines == ()
    assert "one_sided" not in vars(integer_form(P)) and not questions(P).converts_bearably
    for name in ("given", "vertices"):
        with pytest.raises(InputError, match="dense rows"):
            getattr(P, name)
