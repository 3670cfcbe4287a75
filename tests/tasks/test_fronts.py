"""The task `vlp` with solutions, nondominated points and approximations."""

import json
from functools import partial

import numpy as np
import pytest
from scipy.optimize import linprog

from exactdd import InputError
from exactdd.checking import Criteria
from exactdd.stress import stress
from exactdd.stress.judging import Judge
from exactdd.stress.protocol import call
from exactdd.tasks import TASKS, Case, contract_of
from exactdd.tasks.drawing import seeded_case
from exactdd.testing import assert_solves, supports
from tests.tasks import sound

two_objectives = supports(task="vlp", unbounded=False, max_dim=2, well_conditioned=True)
CASE = Case.of(task="vlp", C=np.eye(2), A=[[-2, -1], [-1, -2]], b=[-2, -2])


@two_objectives
def whole_front(C, A, b):
    Y = np.array(sound.vlp(C, A, b))
    X = [linprog(C.sum(axis=0), np.vstack([A, C]), np.append(b, y + 1e-12)).x for y in Y]
    return {"vertices": Y, "solutions": X, "nondominated": Y}


@two_objectives
def solutions_out_of_order(C, A, b):
    answer = whole_front(C, A, b)
    return {**answer, "solutions": answer["solutions"][::-1]}


@two_objectives
def ties_left_unbroken(C, A, b):
    return {"nondominated": [C @ linprog(c, A, b).x for c in C]}


@two_objectives
def ends_of_the_front(C, A, b):
    Y = np.array(sound.vlp(C, A, b))
    return Y[Y.argmin(axis=0)]


@pytest.mark.parametrize(
    ("code", "options", "kind"),
    [
        (solutions_out_of_order, {}, "incorrect-solution"),
        (ties_left_unbroken, {}, "dominated-point"),
        (ends_of_the_front, {"eps": 1000, "side": "outer"}, "missing-vertex"),
    ],
)
def test_the_cases_of_stress_show_the_slip(code, options, kind):
    contract = contract_of(code)
    judge = Judge(partial(call, code, contract=contract), contract, Criteria.of(**options))
    cases = (
        seeded_case(0, family, number, contract) for number in range(15) for family in contract.families()
    )
    assert any(judge.outcome(case).kind == kind for case in cases)


def test_a_run_keeps_its_eps_and_side(tmp_path):
    options = {"cases": 2, "workers": 1, "results": tmp_path / "run.jsonl", "eps": 1000}
    assert stress(ends_of_the_front, side="inner", **options).ok
    with pytest.raises(InputError, match="side"):
        stress(ends_of_the_front, side="outer", **options)


def test_the_callers_eps_and_side_count():
    assert_solves(whole_front, CASE)
    assert_solves(ends_of_the_front, CASE, eps=0.34, side="inner")
    with pytest.raises(AssertionError, match="No eps would pass"):
        assert_solves(ends_of_the_front, CASE, eps=0.34, side="outer")
    with pytest.raises(InputError, match="only to the task vlp"):
        stress("qhull", eps=1)


def test_a_solver_may_find_nothing_only_where_nothing_is_efficient():
    def gives_up(C, A, b):
        return {"solutions": []}

    assert_solves(gives_up, Case.of(task="vlp", C=np.eye(2), A=[[1, 1]], b=[-1]))
    assert_solves(gives_up, Case.of(task="vlp", C=-np.eye(2), A=[[1, 0]], b=[1]))
    with pytest.raises(AssertionError, match="missing"):
        assert_solves(gives_up, CASE)


def test_a_program_may_print_only_points(tmp_path):
    task, path = TASKS["vlp"], tmp_path / "answer"
    for points, ok in (([[0, 2]], True), ([[0, 3]], False)):
        path.write_text(json.dumps({"nondominated": points, "solutions": 1}))
        assert task.judge(CASE.numbers, task.read_file(path, CASE.numbers), Criteria.of()).ok == ok
