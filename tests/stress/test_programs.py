"""Programs that stay alive, and the exchange in plain numbers."""

import sys
from fractions import Fraction
from pathlib import Path

import pytest

import exactdd as xd
from exactdd.checking import Criteria
from exactdd.stress import Command, read_stress, stress
from exactdd.stress.exchange import problem_text, read_answer
from exactdd.stress.judging import Judge
from exactdd.stress.plain import read_tables
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.tasks import TASKS, Case, Contract
from exactdd.tasks.drawing import seeded_case

TRIANGLE = {"A": [[-1, 0], [0, -1], [1, 1]], "b": [0, 0, 2]}
LASTING = """
import json, os, sys
for line in sys.stdin:
    print(os.getpid(), file=open("pids", "a"), flush=True)
    high, low = json.loads(line)["b"][:2]
    if high in (3, 77):
        sys.exit(int(high))
    right = json.dumps([[-low], [high]])
    sys.stdout.write({1: "declined", 2: "", 4: "thinking", 5: right + "\\n" + right}.get(high, right) + "\\n")
    sys.stdout.flush()
"""


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_program_is_kept_until_it_ends_or_loses_its_place():
    command = Command([sys.executable, "-S", "-c", LASTING], keep_alive=True)
    with Sandbox(command, 60, search_path()) as sandbox:
        judge = Judge(lambda case: sandbox.ask(case, Contract()), Contract(), Criteria.of())
        for deeds, kinds, processes in [
            ((0, 1, 2, 9), "ok declined missing-vertex ok", 1),
            ((3, 9), "crash ok", 2),
            ((77, 9), "declined ok", 3),
            ((4, 5, 9), "garbage garbage ok", 5),
        ]:
            assert [
                judge.outcome(Case.of(A=[[1], [-1]], b=[deed, 1])).kind for deed in deeds
            ] == kinds.split()
            assert len(set(Path("pids").read_text().split())) == processes


def test_a_stored_run_remembers_how_the_program_was_called():
    script = "import sys\nfor line in sys.stdin: print(0, flush=True)"
    command = Command([sys.executable, "-S", "-c", script], "plain", keep_alive=True)
    result = stress(command, task="bounded", unbounded=False, cases=1, max_dim=1, workers=1)
    assert repr(command) in read_stress(result.results_file).examples[0].test


@pytest.mark.parametrize("words", [("solver {input}", "json"), ("solver", "ine")])
def test_a_program_that_is_kept_alive_gets_no_file(words):
    with pytest.raises(xd.InputError, match="kept alive"):
        Command(*words, keep_alive=True)


@pytest.mark.parametrize("task", TASKS)
def test_plain_numbers_carry_the_problem_exactly(task):
    contract = Contract.of(task=task, max_dim=2)
    case = seeded_case(0, "nearly-degenerate", 0, contract)
    tables = read_tables(problem_text("plain", case, contract) + " 0 0")
    parts = zip(contract.by_position, tables)
    flat = ("b", "b2", "x", "c", "keep")
    given = {name: t.item() if name == "factor" else t.ravel() if name in flat else t for name, t in parts}
    assert Case.of(task=task, **given) == case


def verdict(task, text):
    case, path = Case.of(task=task, **TRIANGLE), Path("answer")
    path.write_text(text)
    answer = read_answer(path, "plain", case, Contract(task=task))
    return TASKS[task].judge(case.numbers, answer, Criteria.of()).verdict


@pytest.mark.parametrize(
    ("task", "text", "expected"),
    [
        ("vertices", "3 2\n0 0\n2 0\n0 4/2\n", "exact"),
        ("vertices", "3 2 0 0 2 0 0 2e0 0 2", "exact"),
        ("vertices", "rays 0 0 vertices 3 2 0 0 2 0 0 2", "exact"),
        ("vertices", "[[0, 0], [2, 0], [0, 2]]", "exact"),
        ("vertices", "3 2 0 0 2 0 0 -nan(ind)", "wrong"),
        ("vertices", "0 2", "wrong"),
        ("reduce", "3 2 -1 0 0 -1 1 1 3 1 0 0 2", "exact"),
        ("volume", "2\n", "exact"),
        ("empty", "1 1 0", "exact"),
        ("box", "2 1 0 0 2 1 2 2", "exact"),
        ("box", "0 0", "wrong"),
    ],
)
def test_what_a_program_may_write_in_plain_numbers(task, text, expected):
    assert verdict(task, text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2 0 0 2 0 0", "ends after 5 numbers"),
        ("0.5 0.5", "counts of rows and columns"),
        ("1 2 0 zero", "'zero' is not a number"),
        ("vertices 1 2 0 0 0 2", "every table, or to none"),
    ],
)
def test_what_it_may_not(text, message):
    with pytest.raises(xd.InputError, match=message):
        verdict("vertices", text)


def test_exact_numbers_stay_exact():
    assert read_tables(f"1 3 0.5 1/3 {10**30 + 1}").tolist() == [[0.5, Fraction(1, 3), 10**30 + 1]]
