import logging
import random
import runpy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import exactdd as xd
from exactdd.testing import CallCounts, assert_solves, checked
from tests.stress import subjects

A, b = np.array([[-1.0, 0], [0, -1], [1, 0], [0, 1], [1, 1]]), np.array([0, 0, 2.5, 3, 4])


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def keeping(A, b, most=99):
    return subjects.right(A, b)[0][:most]


def test_the_result_is_passed_on_and_nothing_is_written():
    answer = keeping(A, b)
    function = checked(lambda A, b: answer)
    assert function(A, b=b) is answer and function.counts == CallCounts(calls=1, judged=1)
    assert len(list(checked(lambda A, b: iter(answer))(A, b))) == 5
    assert not list(Path().iterdir())


def test_a_failure_is_raised_and_saved_small_with_a_test_that_fails():
    with pytest.raises(AssertionError, match=r"^wrong: .* is missing") as failure:
        checked(keeping)(A, b, most=2)
    (problem,), (test,) = (Path("stress-results").glob(pattern) for pattern in ("*.json", "*.py"))
    assert str(problem) in str(failure.value) and len(xd.read(problem).vertices) == 3
    with pytest.raises(AssertionError, match="is missing"):
        runpy.run_path(str(test))["test_missing_vertex"]()


def test_on_request_a_failure_is_only_logged(caplog):
    function = checked(keeping, on_failure="log", every=3, shrink=False, folder=None)
    assert [len(function(A, b, 4)) for _ in range(7)] == [4] * 7
    assert function.counts == CallCounts(calls=7, judged=3, failed=3) and not list(Path().iterdir())
    assert [(r.name, r.levelno) for r in caplog.records] == [("exactdd.checked", logging.ERROR)] * 3


def test_the_call_is_judged_on_the_arguments_as_they_were():
    def in_place(A, b):
        b *= 2
        return keeping(A, b / 2)

    assert len(checked(in_place)(A, b.copy())) == 5


def test_equations_and_columns_are_part_of_the_call():
    def ignoring(A, b, A_eq=None, b_eq=None):
        return keeping(A, b.ravel())

    function = checked(ignoring, shrink=False, folder=None)
    function(A, b[:, None])
    with pytest.raises(AssertionError, match="wrong"):
        function(A, b, [[1, -1]], [0])


def test_calls_that_cannot_be_judged_are_skipped_and_counted(caplog):
    hurried, fractions = checked(lambda A, b: [], time_limit=1e-9), checked(lambda A, b: [])
    assert hurried(A, b) == fractions(A, [Fraction(1, 3)] * 5) == []
    assert hurried.counts == fractions.counts == CallCounts(calls=1, skipped=1)
    assert "takes more than 1e-09 s (1 skipped" in caplog.text and "not exactly a float64" in caplog.text


def test_the_programs_own_limit_and_errors_pass_through():
    with pytest.raises(xd.LimitError), xd.limits(time_limit=1e-9):
        checked(lambda A, b: [])(A, b)
    with pytest.raises(ZeroDivisionError):
        checked(lambda A, b: 1 / 0)(A, b)


def test_shrinking_does_not_seed_the_programs_random_numbers():
    drawn = []
    with pytest.raises(AssertionError) as failure:
        checked(lambda A, b: drawn.append(random.random()) or [], folder=None)(A, b)
    assert len(set(drawn)) == len(drawn) > 2 and failure.value.case.A.shape == A.shape


def test_under_test_a_checked_function_is_judged_once():
    function = checked(lambda A, b: [])
    with pytest.raises(AssertionError, match=r"^wrong"):
        assert_solves(function, xd.testing.Case.of(A=A, b=b))
    assert function.counts == CallCounts()


@pytest.mark.parametrize(
    "mistake", [{"every": 0}, {"on_failure": "warn"}, {"time_limit": 0}, {"task": "area"}]
)
def test_a_mistake_is_named_at_once(mistake):
    with pytest.raises(xd.InputError, match=next(iter(mistake))):
        checked(keeping, **mistake)
