import os
import sys
from pathlib import Path

import psutil
import pytest

import exactdd as xd
from exactdd.checking import Criteria
from exactdd.stress import Command
from exactdd.stress.judging import Judge
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.tasks import Case, Contract
from exactdd.tasks.drawing import seeded_case
from exactdd.testing import assert_solves
from tests.stress.subjects import DEEDS
from tests.support import COMMAND, need_module, need_program

TRIANGLE = Case.of(A=[[-1, 0], [0, -1], [1, 1]], b=[0, 0, 1])
SEGFAULT = "the exception 0xC0000005" if os.name == "nt" else "signal 11"


def outcome(sandbox, deed):
    judge = Judge(lambda case: sandbox.ask(case, Contract()), Contract(), Criteria.of())
    return judge.outcome(Case.of(A=[[1], [-1]], b=[DEEDS.index(deed), 1]))


def test_each_misdeed_is_a_finding_and_the_next_case_runs():
    kinds = {
        **dict.fromkeys(["none", "text", "ragged", "wide"], "garbage"),
        "nan": "not-finite-vertex",
        "sys-exit": "raises-SystemExit",
        "decline": "declined",
        "chatter": "ok",
        "exit": "crash",
        "flood": "flood",
    }
    with Sandbox("tests.stress.subjects:unruly", 60, search_path()) as sandbox:
        assert {deed: outcome(sandbox, deed).kind for deed in kinds} == kinds
        assert "it returned 'done'" in outcome(sandbox, "text").report
        report = outcome(sandbox, "segfault").report
        assert SEGFAULT in report and "last words" in report and "\x1b" not in report
        assert outcome(sandbox, "fine").kind == "ok"


def test_a_hang_is_ended_with_all_that_it_started(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Sandbox("tests.stress.subjects:unruly", 2, search_path()) as sandbox:
        assert outcome(sandbox, "hang").kind == "hang"
        assert not any(psutil.pid_exists(int(pid)) for pid in Path("pids").read_text().split())


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("import faulthandler; faulthandler._read_null()", f"crash: it was ended by {SEGFAULT}"),
        ("print('sorry', file=sys.stderr); sys.exit(4)", "status 4, after printing:\nsorry"),
        ("while True: print('y' * 1000)", "flood"),
        ("print('0 zero', file=open(os.environ['EXACTDD_OUTPUT'], 'w'))", "garbage: its answer"),
        ("print('0 0\\n0 1')", "missing"),
        ("sys.exit(77)", "declined"),
    ],
)
def test_a_command_that_fails(script, message):
    with pytest.raises(AssertionError, match=message):
        assert_solves(
            Command([sys.executable, "-S", "-c", f"import os, sys\n{script}"]), TRIANGLE, timeout=60
        )


def test_a_backslash_belongs_to_a_path_on_windows_only():
    command = Command(r'tools\solver.exe "a b" #1')
    assert command.arguments == (r"tools\solver.exe" if os.name == "nt" else "toolssolver.exe", "a b", "#1")
    assert Command(str(command)) == command


def test_file_names_reach_a_command_as_they_are(tmp_path, monkeypatch):
    folder = tmp_path / "a b; touch spliced $(touch spliced) {output}"
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.chdir(tmp_path)
    case = seeded_case(0, "nearly-parallel", 0, Contract())
    command = Command([*COMMAND, "convert", "{input}", "--json", "--output={output}"])
    assert assert_solves(command, case, timeout=60).verdict == "exact"
    assert list(tmp_path.rglob("*")) == [folder]


@pytest.mark.parametrize("task", ["vertices", "facets"])
def test_exact_cddlib_passes_as_a_command(task):
    contract = Contract(task=task)
    with Sandbox(Command([need_program("scdd_gmp"), "{input}"], "ine"), 60, search_path()) as sandbox:
        judge = Judge(lambda case: sandbox.ask(case, contract), contract, Criteria.of())
        for family in ("generic", "thin", "flat", "nearly-degenerate"):
            assert judge.outcome(seeded_case(0, family, 0, contract)).verdict == "exact"


@pytest.mark.parametrize(("program", "option"), [("qhalf", "Fp"), ("qconvex", "n")])
def test_qhulls_programs_need_no_wrapper(program, option):
    with Sandbox(Command([need_program(program), option], "qhull"), 60, search_path()) as sandbox:
        contract, _ = sandbox.describe({"well_conditioned": True})
        judge = Judge(lambda case: sandbox.ask(case, contract), contract, Criteria.of())
        assert contract.task == ("vertices" if program == "qhalf" else "facets")
        for family in contract.families():
            assert judge.outcome(seeded_case(0, family, 0, contract)).kind == "ok"


@pytest.mark.parametrize(
    ("target", "message"),
    [
        (lambda: Command("sh -c 'cat {input}'"), "whole argument"),
        (lambda: Command("solver {input} > {output}"), "no shell"),
        (lambda: Command("solver 'a"), "cannot be split"),
        (lambda: Command([sys.executable + "-absent"]), "no such program"),
        (lambda: "tests.stress.absent:f", "cannot be imported"),
        (lambda: "tests.stress.subjects:absent", "has no function"),
    ],
)
def test_a_mistaken_target_is_bad_input_and_no_finding(target, message):
    with pytest.raises(xd.InputError, match=message):
        assert_solves(target(), TRIANGLE)


def test_noise_in_the_first_column_of_cddlib_does_not_make_a_ray_a_vertex():
    need_module("cdd")
    assert assert_solves("pycddlib", Case.of(A=[[-1, -1], [-1, 0]], b=[-1, -3])).ok


def printing(text, exchange="json"):
    return Command([sys.executable, "-S", "-c", f"print({text!r})"], exchange)


@pytest.mark.parametrize("text", ["0 1\n1 0", "[[0, 1], [1, 0]]", '{"vertices": [[0, 1], [1, 0]]}'])
def test_a_program_need_not_repeat_the_cone_that_it_knows(text):
    assert assert_solves(printing(text), Case.of(C=[[1, 0], [0, 1]], A=[[-1, -1]], b=[-1]), timeout=60).ok


def test_only_a_cone_that_a_program_was_told_and_does_not_deny_is_implied():
    quadrant = Case.of(A=[[-1, 0], [0, -1]], b=[0, 0])
    assert assert_solves(printing("0 0"), quadrant, rays=True, timeout=60).ok
    for text, rays in (("0 0", False), ('{"vertices": [[0, 0]], "rays": []}', True)):
        with pytest.raises(AssertionError, match="missing"):
            assert_solves(printing(text), quadrant, rays=rays, timeout=60)
