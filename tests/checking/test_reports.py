"""What a report says of its allowance, and of the usual misunderstandings. Most inputs are from public
reports.
"""

import pickle
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.checking import outcome
from tests.checking.inputs import hull, rows

AXES = [[1, 0], [0, 1]]


def said(result):
    return " ".join(str(result).split())


def test_the_report_says_what_was_allowed():
    square = xd.Polyhedron.box([0, 0], [300, 1])
    close, wrong = (xd.check(square, maximum=([1, 0], value)) for value in ("300.000000068", 301))
    assert close.allowed == wrong.allowed == Fraction(3, 10**6)
    assert "the largest error is 6.8e-08, where 3e-06 is allowed" in said(close)
    assert "The largest error is 1, where 3e-06 is allowed" in said(wrong)


def test_the_first_finding_most_exceeds_its_allowance():
    corners = [[0, 0], [1e6, 0], [0, 1e-6], [1e6, 1e-6]]
    result = xd.check(hull(corners), vertices=[corners[0], [1e6 + 5, 0], [0, 2e-6], corners[3]])
    assert result.findings[0].where == (0, Fraction(2e-6)) and result.max_error == 5
    assert "The first finding is off by 1e-06" in said(result)


def test_a_true_violation_is_shown_and_not_the_rounding_beside_it():
    half_plane = rows([[1, 3]], [1])
    witness = xd.check(half_plane, facets=([[1 / 3, 1]], [4 / 3])).findings[0].witness
    assert not witness.is_direction and witness.excess > 1


def test_the_backward_error_at_the_origin():
    problem = xd.Vlp([[4], [-1]], [[1]], [1])
    assert xd.check(problem, vertices=[[1e-4, 0], [4, -1]], rays=AXES).backward_error <= Fraction(1, 10**4)


def test_the_backward_error_of_a_claim_that_passes_waits_until_it_is_asked_for(monkeypatch):
    calls, real = [], outcome.backward_error
    monkeypatch.setattr(outcome, "backward_error", lambda *given: calls.append(1) or real(*given))
    result = xd.check(rows([[1], [-1]], [0.3, -(0.1 + 0.2)]), vertices=[[0.3]], allow="ill-posed")
    assert result.ok and not calls
    assert pickle.loads(pickle.dumps(result)).backward_error == result.backward_error == Fraction(1, 10**15)
    assert len(calls) == 1


@pytest.mark.parametrize(("value", "verdict"), [(1, "ill-posed"), (0, "wrong"), (5, "wrong")])
def test_a_set_that_is_empty_only_as_floats_names_typed(value, verdict):
    problem = rows([[1, 0], [-3, 0], [0, -1]], [0.3, -0.9, -1])
    result = xd.check(problem, minimum=([0, 1], value))
    assert problem.is_empty and result.verdict == verdict and 'numbers="typed"' in said(result)


def test_a_list_of_few_digits_names_tol_and_no_slip_in_logic():
    sites = [[0.17094288, 0.96789158], [0.55449063, 0.72159817], [0.94036409, 0.82856818]]
    (x, y), others = sites[1], sites[::2]
    A = [[2 * (u - x), 2 * (v - y)] for u, v in others]
    cell = rows(A, [u * u + v * v - x * x - y * y for u, v in others], bounds=(0, 1))
    listed = [[0.685, 1], [0.962, 0], [0, 0], [0, 0.28], [0.462, 1]]
    assert xd.check(cell, vertices=listed, tol=1e-3).verdict == "close"
    text = said(xd.check(cell, vertices=listed))
    assert "raise tol to 0.001" in text and "slip in logic" not in text


def test_a_front_that_is_right_but_for_its_rays_says_so():
    problem = xd.Vlp([[-1, -1], [1, 3]], [[2, 3], [3, 2], [1, -1]], [30, 30, 5.5])
    front = xd.solve(problem).upper_image.vertices
    assert len(front) == 4
    assert said(xd.check(problem, vertices=front)).startswith(
        "wrong: the vertices are right, but the rays are not"
    )
    assert "vertices are right" not in said(xd.check(problem, vertices=front[1:]))


def test_a_tiny_entry_beside_a_large_set_leaves_the_scale_in_doubt():
    corners = [[0, 0], [1e9, 1e-7], [0, 1e9]]
    for problem, listed in (
        (corners, [[0, 0], [1e9, 0], [0, 1e9]]),
        ([[0, 0], [1e9, 1e-7]], [[0, 0], [1e9, 0]]),
    ):
        result = xd.check(hull(problem), vertices=listed)
        assert result.verdict == "ill-posed" and "scale=" in said(result)
        assert xd.check(hull(problem), vertices=listed, scale=1e9).ok


def test_in_many_dimensions_the_allowance_is_found_when_it_is_asked_for():
    cube = xd.Polyhedron.box([0] * 30, [Fraction(1, 3)] * 30)
    result = xd.check(cube, maximum=([1] * 30, 10 + 2e-15))
    assert "where at least 1e-11 is allowed" in said(result)
    assert result.allowed == pickle.loads(pickle.dumps(result)).allowed == Fraction(1, 10**7)
    values = [10 + share * result.allowed for share in (1, 2)]
    assert [xd.check(cube, maximum=([1] * 30, value)).ok for value in values] == [True, False]


def test_a_facet_that_is_lost_beside_a_rounded_line_is_shown_where_it_is_strictest():
    points = [[0, 0, 0], [4, 1, 0], [5, 4, 1], [1, 6, 0], [-2, 3, 1]]
    prism = xd.Polyhedron.from_generators(points, lines=[[Fraction(3, 7), Fraction(5, 11), 1]])
    A, b = prism.floats.A, prism.floats.b
    for lost in range(len(b)):
        result = xd.check(prism, facets=(np.delete(A, lost, axis=0), np.delete(b, lost)))
        assert result.verdict == "wrong" and result.allowed < result.max_error / 10**6
