import json
import multiprocessing
import pickle
import random
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import exactdd as xd
from exactdd.study import random_problem
from exactdd.vop import stored
from tests.vop.test_solve import assert_witnesses, degenerate_problem

EXAMPLE = ([[1, 0], [0, 1]], [[-2, -1], [-1, -2]], [-2, -2])


def test_an_offset_moves_the_image_and_its_certificate():
    problem = xd.Vlp(*EXAMPLE, offset=["1/7", -5])
    assert xd.solve(problem).upper_image.vertices[0] == (Fraction(1, 7), -3) == problem.image([0, 2])
    certificate = xd.certify(problem).to_json()
    assert xd.verify(certificate, problem=problem)
    assert "differ in offset" in xd.verify(certificate, problem=xd.Vlp(*EXAMPLE)).message
    certificate["problem"]["offset"][1] = "-6"
    assert not xd.verify(certificate)


def test_offsets_are_certified_for_every_kind_of_image():
    rng = random.Random(3)
    problems = [problem for _ in range(40) if any((problem := degenerate_problem(rng, 2)).offset)]
    assert len(problems) > 10 and all(xd.verify(xd.certify(p), problem=p) for p in problems)


def test_a_sparse_matrix_stays_sparse():
    n = 100_000
    A = sparse.coo_array(([1.0, 0.5, 0.5, 0.0], ([0, 1, 1, 2], [7, n - 1, n - 1, 3])), shape=(n, n))
    problem = xd.Vlp(sparse.eye_array(1, n), A, np.ones(n))
    assert problem.rows[:3] == (((7, 1),), ((n - 1, 1),), ()) and A.nnz == 4


def test_offset_and_names_are_stored():
    problem = xd.Vlp(*EXAMPLE, [[1, -1]], [0], offset=[1, 2], variable_names=["a", "b"], row_names=[*"pqr"])
    value = json.loads(json.dumps(stored.to_json(problem)))
    again = stored.from_json(value)
    assert (again, again.variable_names, again.row_names) == (problem, ("a", "b"), ("p", "q", "r"))
    assert (value["version"], stored.to_json(xd.Vlp(*EXAMPLE))["version"]) == (2, 1)
    assert xd.verify(xd.certify(problem), problem=problem)
    for rows in ([[[0, 0], [1, 1]]], [[[2], [1]]], [[[0], [1, 2]]], [[1, 2]], 5):
        with pytest.raises(xd.InputError, match="rows"):
            stored.from_json({"C": [[1, 1]], "rows": rows, "b": [1]})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"offset": [1]}, "there are 2 objectives"),
        ({"variable_names": "ab"}, "list of strings"),
        ({"row_names": ["a"]}, "there are 2 rows"),
    ],
)
def test_bad_offsets_and_names(options, message):
    with pytest.raises(xd.InputError, match=message):
        xd.Vlp(*EXAMPLE, **options)


def test_the_feasible_set_has_its_rows_in_the_order_of_a_model_file():
    problem = xd.Vlp([[1, 0]], [[1, 2]], [4], [[1, -1]], [0], b_lower=[1], bounds=[(0, 3), (1, 1)])
    given = problem.feasible_set.given
    assert (given.A, given.b) == (((-1, -2), (1, 2), (-1, 0), (1, 0)), (-1, 4, 0, 3))
    assert (given.A_eq, given.b_eq) == (((1, -1), (0, 1)), (0, 1))


@pytest.mark.parametrize("options", [{}, {"eps": "1/2"}, {"method": "modified"}])
def test_a_solution_survives_pickling(options):
    result = xd.solve(random_problem(4, 8, 0), **options)
    again = pickle.loads(pickle.dumps(result))
    assert (again.outer, again.solutions, again.duals) == (result.outer, result.solutions, result.duals)
    assert_witnesses(again)


def test_solve_in_a_process_pool():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        (result,) = pool.map(xd.solve, [random_problem(3, 8, 1)])
    assert result.upper_image == xd.solve(result.problem).upper_image
    assert_witnesses(result)
