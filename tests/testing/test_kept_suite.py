"""What a project needs to keep the ready suite in its own tests."""

import re
import runpy
import signal
import subprocess
import sys
import textwrap
import time
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import exactdd as xd
from exactdd.tasks import TASKS, Contract
from exactdd.tasks.drawing import seeded_case
from exactdd.testing import Command, stress, suite
from tests.stress import subjects
from tests.support import ROOT
from tests.tasks import sound

SMALL = {"cases": 3, "max_dim": 2, "unbounded": False, "well_conditioned": True}
PROJECT = """
import unittest
from functools import partial
import numpy as np
from exactdd.testing import suite, supports
from shapes import largest as top

easy = {"cases": 2, "max_dim": 2, "families": "generic", "task": "maximum", "points": True, "shrink": False}
SHIFT, table = 1, np.ones(2)

def helper(points, c):
    return top(points, c)

def declining(points, c):
    raise NotImplementedError

def made(offset):
    return suite(lambda points, c: top(points, c) + offset(), **easy)

test_right = suite(top, known="known", **easy)
test_declines = suite(declining, **easy)
test_1, test_2 = suite(lambda p, c: top(p, c), **easy), suite(lambda p, c: np.abs(top(p, c)) + SHIFT, **easy)
test_3 = suite(supports(flat=False)(lambda p, c: helper(p, c) + table[0]), save="saved", **easy)
test_4 = made(lambda: 1)

class TestInAClass:
    test_right = suite(top, **easy)
    test_5 = suite(partial(lambda k, p, c: k, 1e6), **easy)

class OldStyle(unittest.TestCase):
    test_right = suite(top, **easy)
"""


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


def failure_of(test, family="generic"):
    with pytest.raises(AssertionError) as failure:
        test(family)
    return failure.value


def test_a_project_sees_one_table_and_gets_tests_that_run_as_printed():
    def pytest_on(*words):
        command = [sys.executable, "-P", "-m", "pytest", "-q", "-p", "no:hypothesispytest", "--tb=short"]
        return subprocess.run([*command, *words], capture_output=True, text=True).stdout

    Path("known").mkdir()
    Path("known/incorrect-maximum.json").write_text('{"points": [[0, 1]], "c": [1, 1]}')
    Path("known/missing-vertex.json").write_text('{"A": [[0, 1]], "b": [1]}')
    Path("shapes.py").write_text("def largest(points, c):\n    return (points @ c).max()\n")
    Path("test_project.py").write_text(PROJECT)
    printed = pytest_on("test_project.py", "-rN")
    assert "4 failed, 4 passed, 1 skipped" in printed and printed.count("= exactdd =") == 1
    assert re.search(r"::test_declines +2 +0 +2 +0 +0\n", printed) and re.search(
        r"all +16 +6 +2 +0 +8", printed
    )
    assert (
        "incorrect-maximum.json now passes" in printed and "missing-vertex.json was not replayed" in printed
    )
    assert "assert_solves(lambda p, c: np.abs(top(p, c)) + SHIFT, case)" in printed
    text = re.sub(r"(?m)^E", "", printed)
    tests = re.findall(r"(?s)As a test:\n(.*?    assert_solves\([^\n]*)", text)
    for number, test in enumerate(tests):
        Path(f"test_printed_{number}.py").write_text(textwrap.dedent(test))
    again = pytest_on("--ignore=test_project.py", "--tb=line", "-rN")
    assert "5 failed in" in again and "Error" not in again.replace("AssertionError: wrong", ""), again


def test_a_saved_test_finds_the_suites_module_from_elsewhere():
    error = failure_of(suite(subjects.drops_last_vertex, save="a/b", **SMALL))
    (problem,), (test,) = (Path("a/b").glob(pattern) for pattern in ("*.json", "*.py"))
    assert str(problem) in str(error) and xd.read(problem) == error.case.exact
    assert "sys.path.append(" in test.read_text()
    with pytest.raises(AssertionError, match="is missing"):
        runpy.run_path(str(test))["test_missing_vertex"]()


def two_faults(A, b):
    return subjects.right(A, b)[0][:-1] if len(A) % 2 else None


def test_known_kinds_are_expected_for_as_long_as_their_examples_fail():
    settings = {**SMALL, "cases": 8, "shrink": False}
    failure_of(suite(two_faults, save="known", **settings))
    (garbage,), (missing,) = (Path("known").glob(f"*{kind}*.json") for kind in ("garbage", "missing"))
    test = suite(two_faults, known="known", **settings)
    test("generic")
    suite(subjects.right, known="known", **settings)("generic")
    assert "raises-ZeroDivisionError" in str(failure_of(suite(lambda A, b: 1 / 0, known="known", **settings)))
    garbage.unlink()
    assert re.match(r"(?s)garbage.* more fail in a known way", str(failure_of(test)))
    missing.write_text('{"A": [[1], [-1], [1]], "b": [0, -1, 1]}')  # empty, so that this passes
    assert str(failure_of(test)).startswith("wrong")
    missing.write_text('{"A": [[1], [-1]], "b": [1, 1]}')
    only_there = suite(lambda A, b: subjects.right(A, b) if len(A) > 2 else None, known="known", **settings)
    assert "whose name does not hold the kind garbage" in str(failure_of(only_there))


def test_the_examples_of_a_stress_run_can_be_known():
    result = stress(subjects.drops_last_vertex, workers=1, families="generic", **SMALL)
    suite(subjects.drops_last_vertex, known=result.examples[0].problem_file.parent, **SMALL)("degenerate")


def test_without_shrinking_the_function_is_called_once_a_case():
    calls = count()
    error = failure_of(suite(lambda A, b: next(calls) and [], shrink=False, **SMALL))
    assert next(calls) == 3 and "This is case" in str(error) and not list(Path().iterdir())


def test_the_time_limit_ends_the_cases_and_the_shrinking(monkeypatch):
    def slowly(function):
        """By a clock on which each call takes 100 s, and nothing else takes any time."""
        calls.clear()
        return suite(lambda A, b: calls.append(A) or function(A, b), time_limit=950, **SMALL | {"cases": 99})

    calls = []
    monkeypatch.setattr(time, "perf_counter", lambda: 100 * len(calls))
    slowly(subjects.right)("generic")
    assert len(calls) == 10
    report = str(failure_of(slowly(subjects.drops_last_vertex)))
    assert len(calls) == 10 and "5 of 5 cases fail" in report and "Shrunk from" in report
    late = suite(subjects.right, inputs=lambda _: calls.append(0) or ([[1]], [1]), time_limit=1)
    assert "nothing was tested" in str(failure_of(late, "inputs"))


def test_the_time_limit_ends_a_function_that_never_returns():
    def stuck(A, b):
        while True:
            try:
                time.sleep(0.01)
            except Exception:
                continue

    handlers = [signal.getsignal(number) for number in signal.valid_signals()]
    test = suite(stuck, time_limit=2, inputs=lambda _: ([[1]], [1]))
    assert str(failure_of(test, "inputs")).startswith("hang")
    assert handlers == [signal.getsignal(number) for number in signal.valid_signals()]


def test_a_program_goes_through_the_suite_too():
    script = "import sys\nfor line in sys.stdin: print('yes', flush=True)"
    test = suite(Command([sys.executable, "-c", script], keep_alive=True), task="bounded", max_dim=1)
    assert "keep_alive=True), case)" in str(error := failure_of(test)) and len(error.case.A) == 1


def gives_up(points, most=25):
    """A hull that stops at an iteration limit."""
    return sound.facets(points[sound.ConvexHull(points).vertices[:most]])


def test_many_rows_show_what_small_cases_do_not():
    suite(gives_up, **SMALL)("generic")
    suite(sound.facets, rows=(40, 60), **SMALL)("generic")
    error = failure_of(suite(gives_up, rows=(40, 60), shrink=False, **SMALL))
    assert str(error).startswith("wrong") and 40 <= len(error.case.points) <= 60


@pytest.mark.parametrize("task", TASKS)
def test_each_family_draws_as_many_rows_as_asked(task):
    contract = Contract.of(task=task, max_dim=2, rows=24)
    for family in contract.families():
        assert max(len(one.rows) for one in seeded_case(0, family, 0, contract).numbers.sets) == 24


@pytest.mark.parametrize("task", ["empty", "bounded", "contains", "maximum", "subset", "disjoint"])
def test_twenty_dimensions_need_no_conversion(task):
    with xd.limits(time_limit=120):
        suite(sound.of_task(task), task=task, cases=1, min_dim=20, rows=60, well_conditioned=True)("generic")


def test_a_fault_in_many_dimensions_is_shrunk_without_a_conversion():
    def first_ten(A, b, x):
        return sound.contains(A[:10], b[:10], x)

    with xd.limits(time_limit=120):
        error = failure_of(suite(first_ten, cases=4, min_dim=2, max_dim=2, inputs=cube_and_point), "inputs")
    assert error.case.A.shape in ((11, 2), (12, 2))


def cube_and_point(generator):
    axes = np.eye(24)
    return {"A": np.vstack([-axes, axes]), "b": np.ones(48), "x": generator.integers(0, 3, 24)}


def test_own_inputs_are_seeded_and_keep_to_the_contract():
    def seen(**settings):
        def function(A, b):
            found.append(b.tolist())
            return subjects.right(A, b)

        found = []
        suite(function, inputs=lambda rng: ([[1], [-1]], rng.normal(size=2)), cases=6, **settings)("inputs")
        return found

    assert seen() == seen() != seen(seed=1)
    assert min(map(sum, seen())) < 0 < min(map(sum, seen(empty=False)))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"min_dim": 9}, "at most 8"),
        ({"task": "empty", "max_dim": 21}, "<= 20"),
        ({"rows": (9, 5)}, "rows must be"),
        ({"rows": 4}, "at least 5"),
        ({"time_limit": 0}, "time_limit"),
        ({"inputs": [1]}, "must be a function"),
        ({"inputs": lambda rng: None}, r"the tuple \(A, b\)"),
        ({"inputs": lambda rng: {"points": [[0]]}}, "inputs: the task vertices takes"),
        ({"inputs": lambda rng: {"A": [[1]], "b": [1], "A_eq": [[1]], "b_eq": [0]}}, r"takes \(A, b\)"),
        ({"inputs": lambda rng: ([[1]], [1]), "unbounded": False}, "next to no case"),
    ],
)
def test_a_mistaken_setting_is_bad_input(settings, message):
    with pytest.raises(xd.InputError, match=message):
        suite(subjects.right, **settings)("inputs")
