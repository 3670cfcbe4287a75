"""The task for code that takes one cut at a time."""

import json
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import exactdd as xd
from exactdd.tasks import Contract, contract_of
from exactdd.tasks.drawing import seeded_case
from exactdd.testing import Case, Command, assert_solves, stress, suite
from tests.support import ROOT, need_program
from tests.tasks.online_code import SLIPS, Modified, standard, with_slip

CORNER = Case.of(task="online", A=[[-1, 0], [0, -1], [-3, -7], [-1, 0]], b=[0, 0, -1, -1])
RAYS = [[0, 1], [1, 0]]
START, FIRST, LAST = [[0, 0]], [[0, 1 / 7], [1 / 3, 0]], [[1, 0]]
EASY = {"well_conditioned": True, "max_dim": 3}


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class TestRightCode:
    test_from_any_cone = suite(Modified, cases=4, **EASY)
    test_with_its_lists = suite(Modified, lists=True, cases=4, **EASY)
    test_from_an_orthant = suite(standard(1000), orthant=True, cases=4, **EASY)


def report(implementation, case=CORNER, **keywords):
    with pytest.raises(AssertionError) as failure:
        assert_solves(implementation, case, **keywords)
    return " ".join(str(failure.value).split())


def test_the_papers_setting_is_an_orthant_whose_directions_stay():
    contract = contract_of(Modified, orthant=True, max_dim=3)
    for family in contract.families():
        case = seeded_case(0, family, 0, contract)
        assert (case.A[: case.dim] == -np.eye(case.dim)).all() and len(case.A) > case.dim
        assert sorted(case.exact.rays, reverse=True) == list(map(tuple, np.eye(case.dim)))


@pytest.mark.parametrize(
    "steps",
    [
        [(FIRST, RAYS), (LAST, RAYS)],
        [START, FIRST, LAST],
        {"steps": [{"rows": 3, "vertices": FIRST}, {"rows": 4, "vertices": LAST, "rays": RAYS}]},
        [{"rows": np.int64(3), "vertices": FIRST}, {"rows": np.int64(4), "vertices": LAST}],
    ],
)
def test_the_shapes_of_a_trace(steps):
    assert assert_solves(lambda A, b: steps, CORNER, orthant=True).cuts_checked == 2


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([FIRST[:1], LAST], "Cut 1, -3 x1 - 7 x2 <= -1, is the first to go wrong. wrong"),
        ([LAST, FIRST, LAST], "The start is already not ok"),
        ([LAST], "it has 1 steps, but there are 2 cuts"),
        ([], "it has 0 steps"),
        ([{"rows": 2, "vertices": START}, {"rows": 4, "vertices": LAST}], "no step for 3 rows"),
        ([{"rows": 3, "vertices": FIRST}], "last step is for 3 rows"),
        ([{"rows": 4, "vertices": LAST}, {"rows": 3, "vertices": FIRST}], "rising"),
        ([FIRST, {"vertices": START, "answers": {"tol": 0.9}}], "its list is unusable"),
    ],
)
def test_a_trace_that_does_not_pass(steps, message):
    assert message in report(lambda A, b: steps, orthant=True)


@pytest.mark.parametrize("error", [IndexError, NotImplementedError])
@pytest.mark.parametrize("wrong", [1, 2, 3, 4, None])
def test_giving_up_does_not_hide_an_earlier_wrong_cut(wrong, error):
    def steps(A, b):
        for cut, bound in enumerate(b[1:], 1):
            if cut == 5:
                raise error("tripped")
            yield [[-bound + (cut == wrong)]]

    case = Case.of(task="online", A=[[-1]] * 7, b=-np.arange(7))
    assert (f"Cut {wrong}," if wrong else "tripped") in report(steps, case, orthant=True)


def test_lists_that_were_asked_for_must_be_there():
    first = {"vertices": FIRST, "rays": RAYS, "edges": [[0, 1], [0, 2], [1, 3]]}
    last = {"vertices": LAST, "edges": [[0, 1], [0, 2]]}
    keywords = {"orthant": True, "lists": True}
    assert assert_solves(lambda A, b: [START, first, last], CORNER, **keywords).ok
    assert "cut 2 has none" in report(lambda A, b: [first, LAST], **keywords)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("P.incidence = {[1 2], 1, 2}; P.low = 'mine'; P.lines = {1}; P.center = 1;", None),
        ("P.incidence = {[0 1 2], 1, 2};", "incidence{1} holds 0"),
        ("P = rmfield(P, 'incidence');", "cut 1 has none"),
    ],
)
def test_the_fields_of_an_octave_struct(monkeypatch, line, message):
    monkeypatch.setenv("EXACTDD_MATLAB", need_program("octave-cli"))
    Path("idle.m").write_text(f"function P = idle(P, a, b)\nP.rays = [0 1; 1 0];\n{line}\nend\n")
    case = Case.of(task="online", A=[[-1, 0], [0, -1], [-1, -1]], b=[0, 0, 1])
    if message is None:
        assert assert_solves("idle.m", case, lists=True, timeout=60).ok
    else:
        assert message in report("idle.m", case, lists=True, timeout=60)


def test_steps_that_share_one_list_are_judged_as_they_were():
    def steps(A, b):
        vertices = []
        for step in (FIRST, LAST):
            vertices[:] = step
            yield vertices

    assert assert_solves(steps, CORNER, orthant=True).ok


@pytest.mark.parametrize("exchange", ["json", "plain"])
def test_a_program_prints_a_trace(exchange):
    texts = {
        "json": json.dumps({"steps": [{"rows": 3, "vertices": FIRST}, {"rows": 4, "vertices": LAST}]}),
        "plain": "vertices 2 2 0 1/7 1/3 0 vertices 1 2 1 0",
    }
    command = Command([sys.executable, "-S", "-c", f"print({texts[exchange]!r})"], exchange)
    assert assert_solves(command, CORNER, orthant=True, timeout=60).ok


def test_the_report_says_whether_m_explains_a_failure():
    assert "A large M explains this" in report(standard(3e11), orthant=True)
    small = report(standard(0.25), orthant=True)
    assert "does not explain" in small and "must exceed 0.333" in small
    for steps in ([FIRST[1:], LAST], [[[0, 0.2], [1 / 3, 0]], LAST], [[*FIRST, [0, 0]], LAST]):
        slip = report(lambda A, b, steps=steps: steps, orthant=True)
        assert "does not explain" in slip and "small M" not in slip


def test_a_large_m_is_still_named_after_shrinking():
    with pytest.raises(AssertionError, match="A large M explains this") as failure:
        suite(standard(1e12), orthant=True, cases=3, **EASY)("generic")
    assert failure.value.case.A.shape == (3, 2)


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_in_the_lists_spoils_a_later_cut(slip):
    with pytest.raises(AssertionError, match="does not explain") as failure:
        suite(with_slip(slip), orthant=True, cases=20, **EASY)("degenerate")
    case = failure.value.case
    assert len(case.A) - case.dim <= 3 and assert_solves(Modified, case).ok


@pytest.mark.parametrize("slip", SLIPS)
def test_with_the_lists_a_slip_is_found_at_the_cut_that_makes_it(slip):
    with pytest.raises(
        AssertionError, match=r"(?s)^Cut [12].*wrong: .*only\s+the\s+lists.*lists=True"
    ) as failure:
        suite(with_slip(slip), orthant=True, lists=True, cases=10, **EASY)("degenerate")
    case = failure.value.case
    assert case.A.shape in ((3, 2), (4, 2)) and np.abs(case.A).max() <= 2
    assert assert_solves(with_slip(slip), case).ok and assert_solves(Modified, case, lists=True).ok


def test_a_steps_answers_are_judged():
    def steps(**answers):
        return lambda A, b: [FIRST, {"vertices": LAST, "answers": answers}]

    right = {"incidence": [{1, 3}, {0, 3}, {1}], "edges": np.array([[0, 1], [0, 2]]), "bounded": False}
    assert assert_solves(steps(**right), CORNER, orthant=True).ok
    for wrong in (
        {"incidence": [[1], [0, 3], [1]]},
        {"edges": [[0, 1]]},
        {"edges": [[0, 7]]},
        {"bounded": True},
    ):
        assert "Cut 2" in report(steps(**wrong), orthant=True)
    assert "needs incidence" in report(lambda start: xd.Polyhedron.from_generators(START).floats, lists=True)


def test_stress_saves_a_test_that_calls_the_class_as_the_run_did(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    Path("mine.py").write_text("from tests.tasks.online_code import *\nMine = with_slip('stale entry')\n")
    example = stress(
        "mine.py:Mine", orthant=True, cases=3, max_dim=2, well_conditioned=True, workers=1
    ).examples[0]
    assert "orthant=True" in example.test and xd.read(example.problem_file) == example.case.exact
    (test,) = (value for name, value in runpy.run_path(str(example.test_file)).items() if "test_" in name)
    with pytest.raises(AssertionError, match="is the first to go wrong"):
        test()


def test_the_octave_example_has_no_bug_but_the_planted_one(monkeypatch):
    monkeypatch.setenv("EXACTDD_MATLAB", need_program("octave-cli"))
    text = Path(shutil.copy(ROOT / "examples/other-languages/modified_cut.m", ".")).read_text()
    assert "only the lists" in report("modified_cut.m", lists=True, timeout=60)
    Path("modified_cut.m").write_text(text.replace("false(size(P.rays, 1), 1)", "on(~is_vertex)"))
    suite("modified_cut.m", orthant=True, lists=True, cases=10, **EASY)("degenerate")


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Case.of(task="online", A=[[1, 0], [2, 0], [0, 1]], b=[0, 0, 0]), "a cone with an apex"),
        (lambda: Contract.of(task="online", rays=True), "passes no rays"),
        (lambda: suite(lambda A, b: 0, task="volume", orthant=True), "one cut at a time"),
        (
            lambda: assert_solves(Modified, Case.of(task="online", A=[[1], [1]], b=[1, 0]), orthant=True),
            "orthant",
        ),
    ],
)
def test_a_mistake_is_bad_input(mistake, message):
    with pytest.raises(xd.InputError, match=message):
        mistake()
