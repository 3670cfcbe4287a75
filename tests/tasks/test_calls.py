"""How functions and programs of the newer tasks are called, and what they may return."""

import runpy
import sys
from math import inf
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings

import exactdd as xd
from exactdd.tasks import TASKS, contract_of
from exactdd.testing import Case, Command, assert_solves, cases_of, stress, suite
from tests.support import ROOT
from tests.tasks import slips, sound
from tests.tasks.exact import rounded_answer

TRIANGLE = {"A": [[-1, 0], [0, -1], [1, 1]], "b": [0, 0, 2]}
SHADOW = Case.of(**TRIANGLE, keep=[1])
HALF_LINE = Case.of(A=[[-1, 0], [0, -1]], b=[-3, 0], keep=[0])


@pytest.mark.parametrize(
    ("case", "answer"),
    [
        (SHADOW, ([[1], [-1], [1]], [2, 0, 5])),
        (SHADOW, (np.array([[1], [-1]]), np.array([[2], [0]]))),
        (SHADOW, np.array([[0], [1], [2]])),
        (SHADOW, SimpleNamespace(A=[[1], [-1]], b=[2, 0])),
        (SHADOW, {"vertices": [[0], [2]]}),
        (HALF_LINE, ([[3]], [[1]])),
        (HALF_LINE, ([[-1]], [[-3]])),
        (Case.of(task="empty", **TRIANGLE), np.False_),
        (Case.of(task="volume", **TRIANGLE), np.array([2.0])),
        (Case.of(task="box", **TRIANGLE), (np.zeros((2, 1)), np.full((2, 1), 2))),
        (Case.of(task="box", A=[[-1]], b=[0]), ([0], [None])),
        (Case.of(task="box", A=[[-1]], b=[0]), {"low": [0], "high": [inf], "status": 3}),
        (Case.of(task="chebyshev", A=[[-1]], b=[0]), (None, inf)),
        (Case.of(task="chebyshev", A=[[-1], [1]], b=[0, 2]), SimpleNamespace(center=[1], radius=1)),
    ],
)
def test_the_natural_shapes_of_an_answer(case, answer):
    assert assert_solves(lambda *_: answer, case).ok


@pytest.mark.parametrize(
    ("case", "answer", "start"),
    [
        (HALF_LINE, ([[4]], [[1]]), "wrong"),
        (Case.of(task="empty", **TRIANGLE), None, "garbage: it returned None"),
        (Case.of(task="empty", **TRIANGLE), 0.0, "garbage: it returned 0.0"),
        (Case.of(task="volume", **TRIANGLE), True, "garbage"),
        (Case.of(task="volume", **TRIANGLE), np.nan, "wrong"),
        (Case.of(task="box", **TRIANGLE), ([0], [2]), "garbage"),
        (Case.of(task="box", **TRIANGLE), None, "wrong"),
        (Case.of(task="chebyshev", **TRIANGLE), (None, 0.5), "wrong"),
        (Case.of(task="chebyshev", **TRIANGLE), ([None, 1], 0.5), "wrong"),
        (Case.of(task="reduce", A=[[1], [1]], b=[1, 2]), ([[1], [1]], [1, 2]), "redundant"),
    ],
)
def test_what_does_not_pass(case, answer, start):
    with pytest.raises(AssertionError, match=f"^{start}"):
        assert_solves(lambda *_: answer, case)


@pytest.mark.parametrize(
    ("case", "text"),
    [
        (SHADOW, '{"A": [[1], [-1]], "b": [2, 0]}'),
        (SHADOW, "0\n2\n"),
        (Case.of(task="empty", **TRIANGLE), "False\n"),
        (Case.of(task="volume", **TRIANGLE), "4/2"),
        (Case.of(A=[[-1]], b=[0], c=[1]), "inf"),
        (Case.of(A=[[-1]], b=[0], c=[1]), "Infinity"),
        (Case.of(task="box", A=[[-1]], b=[0]), '{"low": [0], "high": [null]}'),
        (Case.of(task="chebyshev", A=[[1], [-1]], b=[0, -1]), "null"),
    ],
)
def test_what_a_program_may_write(case, text, tmp_path):
    (path := tmp_path / "answer").write_text(text)
    assert assert_solves(lambda *_: TASKS[case.task].read_file(path, case.numbers), case).ok


def test_a_program_gets_the_operand_and_the_equations():
    script = "import json; p = json.load(open(0)); print(int([*p.values()][2:] == [[1, 0], [[1, -1]], [0]]))"
    case = Case.of(**TRIANGLE, c=[1, 0], A_eq=[[1, -1]], b_eq=[0])
    assert assert_solves(Command([sys.executable, "-c", script]), case, timeout=60).verdict == "exact"


def test_the_parameters_say_how_a_function_is_called():
    assert contract_of(lambda A, b, keep: 0).task == "project"
    assert contract_of(lambda A, b, points2: 0, task="sum").hulls == (False, True)
    assert contract_of(lambda points: 0, task="volume").hulls == (True,)
    assert not contract_of(lambda A, b, A_eq=None, b_eq=None: 0).equations
    with pytest.raises(xd.InputError, match="name the task"):
        contract_of(lambda A, b, A2, b2: 0)


def test_ignoring_stated_equations_is_a_bug():
    def heeding(A, b, A_eq, b_eq, c):
        return sound.maximum(A, b, c, A_eq=A_eq, b_eq=b_eq)

    suite(heeding, cases=3, well_conditioned=True)("generic")
    with pytest.raises(AssertionError, match=r"^wrong") as failure:
        suite(lambda A, b, A_eq, b_eq: sound.vertices(A, b), cases=2, well_conditioned=True, max_dim=2)(
            "generic"
        )
    assert len(failure.value.case.A_eq) == 1


@pytest.mark.parametrize("slip", [slips.factor_on_the_normals, slips.slice_for_a_shadow, slips.boxes_apart])
def test_a_slip_is_shrunk_to_a_test_that_fails(slip):
    (task,) = (task for task, named in slips.SLIPS.items() if slip.__name__ in named)
    with pytest.raises(AssertionError) as failure:
        suite(slip, task=task, cases=4, well_conditioned=True, max_dim=2)("generic")
    assert len(failure.value.case.A) <= 3
    exec(str(failure.value).partition("As a test:\n")[2], namespace := {})
    (pasted,) = (value for name, value in namespace.items() if name.startswith("test_"))
    with pytest.raises(AssertionError, match=r"^wrong"):
        pasted()


def test_stress_stores_an_example_of_two_sets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)
    (tmp_path / "mine.py").write_text("def f(A, b, points2): return True\n")
    (example,) = stress(
        "mine.py:f", task="subset", cases=4, families="generic", max_dim=2, workers=1
    ).examples
    assert example.case.hulls == (False, True) and not rounded_answer(example.case)
    with pytest.raises(AssertionError, match=r"^wrong"):
        runpy.run_path(str(example.test_file))["test_incorrect_subset_of"]()


@pytest.mark.parametrize("task", TASKS)
def test_each_task_has_a_strategy(task):
    @settings(max_examples=3)
    @given(cases_of(task, max_dim=2))
    def holds(case):
        assert assert_solves(lambda *_: rounded_answer(case), case).ok

    holds()
