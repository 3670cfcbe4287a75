import json

import numpy as np
import pytest
from click.testing import CliRunner

import exactdd as xd
from exactdd.cli import main
from tests.support import ROOT, run

TRIANGLE = ROOT / "examples" / "triangle.json"
# min or max (x1, x2) over x1 + 2 x2 >= 2, 2 x1 + x2 >= 2, x >= 0, with the objectives negated for max
VLP = "p vlp {} 2 2 4 2 2\na 1 1 1\na 1 2 2\na 2 1 2\na 2 2 1\no 1 1 {s}\no 2 2 {s}\n" + (
    "i 1 l 2\ni 2 l 2\nj 1 l 0\nj 2 l 0\ne\n"
)
BENSOLVE = "1 0 2\n0 1 0\n1 0.66666666666667 0.66666666666667\n1 2 0\n0 0 1\n"
INNER = "C name=x\n\nV  0 2\nV  2/3 2/3\nV  2 0\nF  1 0 0\nF  0 1 0\nF  1 2 -2\nF  2 1 -2\n"


@pytest.fixture
def command(tmp_path):
    def invoke(problem, name, text, *options):
        if isinstance(problem, str):
            (tmp_path / "p.vlp").write_text(problem)
            problem = tmp_path / "p.vlp"
        if text is not None:
            (tmp_path / name).write_text(text)
        return CliRunner().invoke(main, ["check", str(problem), str(tmp_path / name), *options])

    return invoke


def test_the_real_command_prints_json_and_fails_on_a_wrong_claim():
    done = run("check", TRIANGLE, "-", "--json", input='{"vertices": [[0, 0], [0, 1]]}')
    report = json.loads(done.stdout)
    assert (done.returncode, report["verdict"], report["ok"], report["max_error"]) == (
        1,
        "wrong",
        False,
        "1/3",
    )
    (finding,) = report["findings"]
    assert (finding["kind"], finding["of"], finding["size"]) == ("missing", "vertex", "1/3")
    assert finding["witness"]["point"] == ["1/3", "0"]


@pytest.mark.parametrize(
    ("name", "text", "verdict"),
    [
        ("a.csv", "x,y\n0,0\n0,1\n0.333333333333,0\n", "close"),
        ("a.csv", "None of these is exact,\n,\nx,y\n0,0\n0,1\n0.333333333333,0\n", "close"),
        ("a.txt", "0 0\n0 1\nnan 0\n", "wrong"),
        ("a.ext", "V-representation\nbegin\n3 3 rational\n1 0 0\n1 0 1\n3 1 0\nend\n", "exact"),
        ("a.ine", "H-representation\nbegin\n3 3 real\n0 1 0\n0 0 1\n0.5 -1.5 -0.5\nend\n", "exact"),
        ("a.json", "[[0, 0], [0, 1], [0.3333333333, 0]]", "close"),
        ("a.json", '{"vertices": []}', "wrong"),
        ("a.json", '{"vertices": [[0, 0], [0, 1], ["1/3", 0], [0, 0]]}', "redundant"),
    ],
)
def test_claims_in_each_format(command, name, text, verdict):
    done = command(TRIANGLE, name, text)
    assert done.stdout.startswith(verdict + ": ")
    assert done.exit_code == (verdict not in ("exact", "close"))
    assert command(TRIANGLE, name, text, "--allow", "redundant").exit_code == (verdict == "wrong")


def test_arrays(command, tmp_path):
    np.save(tmp_path / "a.npy", xd.read(TRIANGLE).floats.vertices)
    assert command(TRIANGLE, "a.npy", None).exit_code == 0
    halfspaces = "-1 0 0\n0 -1 0\n3 1 -1\n"
    assert command(TRIANGLE, "a.txt", halfspaces, "--claim-table", "halfspaces").exit_code == 0


@pytest.mark.parametrize(
    ("name", "text"), [("a_img_p.sol", BENSOLVE), ("a.res", INNER), ("renamed", BENSOLVE)]
)
def test_results_of_solvers(command, name, text):
    problem = VLP.format("min", s=1)
    assert command(problem, name, text).exit_code == 0
    assert "missing" in command(problem, name, text.replace("1 2 0\n", "").replace("V  2 0\n", "")).stdout


def test_inner_takes_its_signs_from_the_problem(command):
    text = "V 0 -2\nV -2/3 -2/3\nV -2 0\nF 1 0 0\nF 0 1 0\nF 1 2 2\nF 2 1 2\n"
    assert command(VLP.format("max", s=-1), "a.res", text).stdout.startswith("exact")


@pytest.mark.parametrize("sign", [1, -1])
def test_eps_follows_the_sense_of_the_problem(command, sign):
    problem, text = VLP.format("min" if sign > 0 else "max", s=sign), f"1 0 0\n0 {sign} 0\n0 0 {sign}\n"
    assert command(problem, "a.sol", text, "--eps", "0.67").exit_code == 0
    assert command(problem, "a.sol", text, "--eps", "0.66").exit_code == 1


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a_img_p.sol", "1 0 0\n1 0\n", [], "line 2"),
        ("a_img_p.sol", "2 0 0\n", [], "must start with 1"),
        ("a_img_d.sol", "1 0 0\n", [], "_img_p.sol"),
        ("a.res", "V 0 0\nV 0 x\n", [], "line 2"),
        ("a.json", '{"vertices": [[0, 0, 0]]}', [], "dimension 3"),
        ("a.json", "{}", [], "expected the keys"),
        ("a.csv", "", [], "empty"),
        ("a.csv", "NA,NA\n0,0\n", [], "line 1: 'NA' is not a number"),
        ("a.txt", "-nan(ind) -nan(ind)\n0 0\n", [], "line 1: '-nan(ind)' is not"),
        ("a.csv", "0,0\n#DIV/0!,1\n", [], "line 2: '#DIV/0!' is not"),
        ("a.csv", "x,y\n0,0\n,\n0,1\n", [], "line 3: has only empty cells"),
        ("a.csv", "0,0\n0,\n1,1\n", [], "line 2"),
        ("a.txt", "0 0 1 1\n0 1 0 1\n", [], "transposed"),
        ("a.txt", "0 1 0\n0 0 1\n1 -3 -1\n", [], "--claim-table"),
        ("absent", None, [], "cannot be read"),
        ("a.csv", "0,0\n", ["--tol", "tiny"], "tol"),
        ("a.csv", "0,0\n", ["--allow", "all"], "allow"),
    ],
)
def test_bad_input(command, name, text, options, message):
    done = command(TRIANGLE, name, text, *options)
    assert done.exit_code == 2 and message in done.stderr


def test_the_empty_matrix_of_matlab_claims_the_empty_set(tmp_path):
    from scipy.io import savemat

    savemat(tmp_path / "claim.mat", {"V": np.zeros((0, 0))})
    nothing, segment = (xd.Polyhedron.from_inequalities([[1], [-1]], [b, 0]) for b in (-1, 1))
    assert [xd.check(p, tmp_path / "claim.mat").verdict for p in (nothing, segment)] == ["exact", "wrong"]
