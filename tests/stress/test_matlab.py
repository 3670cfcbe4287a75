"""MATLAB functions, run by Octave."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import exactdd as xd
from exactdd.checking import Criteria
from exactdd.stress.judging import Judge
from exactdd.stress.m_file import Declaration
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.tasks import Contract
from exactdd.testing import Case, assert_solves
from tests.support import need_program, run

TRIANGLE = {"A": [[-1, 0], [0, -1], [1, 1]], "b": [0, 0, 2]}
UNRULY = """function V = unruly(A, b)
  persistent calls
  calls(end + 1) = 1;
  file = fopen('pids', 'a'); fprintf(file, '%d\\n', getpid()); fclose(file);
  V = [-b(2); b(1)];
  switch b(1)
    case 1, V = A(7, 7);
    case 2, error('exactdd:declined', 'not my kind');
    case 3, V = {1, 'two'};
    case 4, V = sqrt(-V);
    case 5, V(1) = NA;
    case 6, disp('exactdd:end'); fclose('all'); clear('A');
    case 7, V = V + (numel(calls) > 1);
    case 8, disp('last words'); exit(3);
    case 9, while true, end
  end
"""


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def octave(monkeypatch):
    monkeypatch.setenv("EXACTDD_MATLAB", need_program("octave-cli"))


def written(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize(
    ("text", "keywords", "call"),
    [
        ("function V = f(A, b)", {}, "vertices A b"),
        (
            "\ufeff% function x = g(y)\r\n%{\r\nnotes\r\n%}\r\nfunction [V R]=f(H, ... rows\r\n k)",
            {},
            "vertices A b",
        ),
        ("function V = f(A, b, tol, varargin)", {}, "vertices A b"),
        ("function V = f(A, B, tol)", {}, "vertices A b"),
        ("function V = f(A, b, Aeq, beq, ~)", {}, "vertices A b A_eq b_eq"),
        ("function V = f(A, b, x0)", {"interior_point": True}, "vertices A b interior_point"),
        ("function [A, b] = f(X)", {}, "facets points"),
        ("function [A, b] = f(X, lambda)", {"task": "facets"}, "facets points"),
        ("function V = f(C, A, b)", {}, "vlp C A b"),
        ("function V = f(P, B, b)", {}, "vlp C A b"),
        ("function y = f(A, b, c)", {}, "maximum A b c"),
        ("function y = f(points, varargin)", {"task": "volume"}, "volume points"),
    ],
)
def test_the_first_line_says_how_a_function_is_called(text, keywords, call):
    contract = Declaration.read(Path(written("f.m", text))).contract(keywords)
    assert [contract.task, *contract.by_position, *contract.by_name] == call.split()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("f.m", "x = 1;\nfunction y = f(A, b)", "no function file"),
        ("f.m", "function f(A, b)", "returns nothing"),
        ("my-f.m", "function V = f(A, b)", "a name of letters"),
        ("f.m", "function V = f(A, b)\n  V = (;", "cannot be loaded: parse error"),
    ],
)
def test_a_mistaken_file_is_bad_input_and_no_finding(octave, name, text, message):
    with pytest.raises(xd.InputError, match=message):
        assert_solves(written(name, text), Case.of(**TRIANGLE))


def test_one_process_serves_until_it_crashes_or_hangs(octave):
    def pids():
        return len(set(Path("pids").read_text().split()))

    with Sandbox(written("unruly.m", UNRULY), 3, search_path()) as sandbox:
        contract, _ = sandbox.describe({})
        judge = Judge(lambda case: sandbox.ask(case, contract), contract, Criteria.of())

        def outcome(deed):
            return judge.outcome(Case.of(A=[[1], [-1]], b=[deed, 1]))

        assert "at unruly.m, line 7: A(7,_): out of bound" in outcome(1).report
        kinds = [outcome(deed).kind for deed in range(2, 7)]
        assert kinds == ["declined", "garbage", "garbage", "not-finite-vertex", "ok"]
        for number in (0.1, 1 / 3, 5e-324, 1.2345678901234567e200, np.nextafter(1, 0)):
            assert outcome(number).verdict == "exact"
        assert outcome(7).is_failure
        sandbox.forget()
        assert outcome(7).kind == "ok" and pids() == 1
        assert "status 3, after printing:\nlast words" in outcome(8).report
        assert (outcome(0).kind, pids(), outcome(9).kind, outcome(0).kind, pids()) == (
            "ok",
            2,
            "hang",
            "ok",
            3,
        )


@pytest.mark.parametrize(
    ("text", "case"),
    [
        (
            "function V = f(A, b, keep)\n V = [0 0; 2 0; 0 1]; V = V(:, keep);",
            {"A": [[-1, 0], [0, -1], [1, 2]], "b": [0, 0, 2], "keep": [1]},
        ),
        (
            "function P = f(A, b, A2, b2)\n P.A = sparse([A; A2]); P.b = [b; b2]; P.note = 'x';",
            {"task": "intersection", **TRIANGLE, "A2": [[1, 0]], "b2": [1]},
        ),
        (
            "function [V, R] = f(A, b, A2, b2)\n V = []; R = [];",
            {"task": "intersection", **TRIANGLE, "A2": [[1, 0]], "b2": [-1]},
        ),
        ("function yes = f(A, b, x)\n yes = all(A * x <= b);", {**TRIANGLE, "x": [1, 0.5]}),
        ("function [c, r] = f(A, b)\n c = []; r = Inf;", {"task": "chebyshev", "A": [[1, 0]], "b": [0]}),
    ],
)
def test_arguments_and_outputs_are_as_matlab_has_them(octave, text, case):
    written("f.m", "function V = f(varargin)\n error('this is another f');")
    assert assert_solves(written("it's a földer/f.m", text), Case.of(**case), timeout=60).ok


def test_the_command_shrinks_a_bug_without_a_second_process(octave):
    written(
        "largest.m",
        "function y = largest(points, c)\n  system(sprintf('echo %d >> pids', getpid()));\n"
        "  y = max(points(1:min(end, 3), :) * c);\n",
    )
    done = run("stress", "largest.m", "--cases", 6, "--dims", 2, "--well-conditioned", "--json")
    (example,) = json.loads(done.stdout)["examples"]
    assert done.returncode == 1 and example["repeats"] and len(example["problem"]["points"]) == 4
    assert len(set(Path("pids").read_text().split())) == 1
    with pytest.raises(AssertionError, match=r"^wrong"):
        runpy.run_path(example["test_file"])["test_incorrect_maximum"]()


def test_lists_count_from_one_in_every_shape_that_matlab_has(octave):
    written(
        "traced.m",
        "function S = traced(A, b)\n"
        "  S = struct('vertices', [0 1; 1 0], 'rays', [0 1; 1 0], 'edges', [1 2; 1 3; 2 4], ...\n"
        "    'incidence', {{[1 3], [2; 3], 1, 2}, [1 3; 2 3; 1 NaN; 2 0], ...\n"
        "    sparse([1 0 1; 0 1 1; 1 0 0; 0 1 0] > 0)});\n",
    )
    case = Case.of(task="online", A=[[-1, 0], [0, -1], *[[-1, -1]] * 3], b=[0, 0, -1, 0, 0])
    with Sandbox("traced.m", 60, search_path()) as sandbox:
        steps = sandbox.ask(case, Contract(task="online"))["steps"]
    lists = {"incidence": [[0, 2], [1, 2], [0], [1]], "edges": [[0, 1], [0, 2], [1, 3]]}
    assert [step["answers"] for step in steps] == [lists] * 3
