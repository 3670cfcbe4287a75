import json
import random

import numpy as np
import pytest

import exactdd as xd
from exactdd.cli.solve import command
from exactdd.formats import bensolve_images, vlp
from exactdd.formats.source import Source
from exactdd.study import random_problem
from exactdd.vop.stored import from_json
from tests.support import ROOT, corpus_file, run
from tests.vop.test_solve import degenerate_problem

EXAMPLE = ROOT / "examples" / "two-objectives.vlp"

VERSION_1 = """{"format": "exactdd-vlp", "version": 1, "sense": "min", "C": [["1", "0"], ["0", "1"]],
"A": [["2", "1"], ["1", "2"]], "b_lower": ["2", "2"], "b": [null, null],
"bounds": [["0", null], ["0", null]]}"""


def parsed(text):
    return vlp.parse(Source("p.vlp", text.encode()))


def test_version_1_of_the_json_form():
    assert from_json(json.loads(VERSION_1)) == xd.read(EXAMPLE)


def test_round_trips(tmp_path):
    rng = random.Random(0)
    for _ in range(30):
        problem = degenerate_problem(rng, 3)
        xd.write(problem, tmp_path / "p.json")
        assert xd.read(tmp_path / "p.json") == problem
        if all(x.denominator == 1 for row in problem.C for x in row):
            assert parsed(vlp.dump(problem)) == problem
    thirds = xd.Vlp([["0.25", 0], [0, "-1e-3"]], [["1/3", 1]], ["1/7"], bounds=("-1/3", None), k=["1/3", 1])
    assert xd.solve(parsed(vlp.dump(thirds))).upper_image == xd.solve(thirds).upper_image
    with pytest.raises(xd.InputError, match="no decimal"):
        vlp.dump(xd.Vlp([["1/3"]]))


def test_undeclared_rows_are_free_and_undeclared_columns_zero():
    problem = parsed("p vlp max 1 1 1 1 1\na 1 1 1\no 1 1 1\ne ")
    assert (problem.row_bounds, problem.bounds) == (((None, None),), ((0, 0),))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("a 1 1 2", "a 3 1 2", "line 3: row 3 is not between 1 and 2"),
        ("a 1 1 2", "a 1 1 two", "line 3: "),
        ("a 1 1 2", "a 1 1", "line 3: expected 'a ROW"),
        ("a 1 2 1", "a 1 1 5", "line 4: .* another value"),
        ("a 1 1 2", "k 1 1 2", "needs 'cone'"),
        ("i 2 l 2", "i 1 u 5", "other bounds"),
        ("i 2 l 2", "i 2 d 2", "d LOWER UPPER"),
        ("vlp min", "vlp least", "line 2: the first record"),
        ("min 2 2", "min 2 99999999999", "limit"),
        ("j 2 l 0\ne\n", "", "cut short"),
    ],
)
def test_bad_files(old, new, message):
    with pytest.raises(xd.InputError, match=message):
        parsed(EXAMPLE.read_text().replace(old, new))


@pytest.mark.parametrize("cone", [None, [[1, 0], [0, 1], [-1, 2]]])
def test_a_file_cut_at_any_line_is_refused_or_complete(cone):
    problem = xd.Vlp([[1, 0], [0, 1]], [[-2, -1], [-1, -2]], [-2, -2], cone=cone)
    header, *records, _ = vlp.dump(problem).splitlines()
    for last in "aoijk":
        lines = [header, *sorted(records, key=lambda record: record[0] == last)]
        for count in range(1, len(lines)):
            with pytest.raises(xd.InputError, match="cut short"):
                parsed("\n".join(lines[:count]))
        assert cone or parsed("\n".join(lines)) == problem


def table(text):
    return np.array(sorted(np.loadtxt(text.splitlines()).round(9).tolist()))


def test_the_primal_image_is_bensolves():
    files = bensolve_images.dump(xd.solve(xd.read(corpus_file("vlp/ex05.vlp"))))
    assert np.allclose(table(files["_img_p.sol"]), table(corpus_file("vlp/ex05_img_p.sol").read_text()))


def test_the_dual_image_encodes_the_facets():
    rng, checked = random.Random(2), 0
    for _ in range(40):
        result = xd.solve(degenerate_problem(rng, 3))
        if result.status != "solved":
            continue
        files = bensolve_images.dump(result)
        c, primal, dual = (np.loadtxt(files[f"_{name}.sol"].splitlines()) for name in ("c", "img_p", "img_d"))
        for z, line in zip(dual[:-1, 1:], files["_inc_p.sol"].splitlines()):
            w = c[-1] * z[:-1]
            w = np.append(w, (1 - c[:-1] @ w) / c[-1])
            slacks = (primal[:, 1:] @ w - primal[:, 0] * z[-1]) * (1 if result.problem.sense == "min" else -1)
            assert slacks.min() > -1e-9
            assert np.flatnonzero(slacks < 1e-9).tolist() == list(map(int, line.split()))
            checked += 1
    assert checked > 50


def test_the_command(tmp_path):
    done = run("solve", EXAMPLE, "--json", "--cuts", tmp_path / "cuts.ine", "--bensolve", tmp_path / "b")
    value = json.loads(done.stdout)
    assert (done.returncode, value["status"], value["version"]) == (0, "solved", 1)
    assert value["vertices"] == value["solutions"] == [["0", "2"], ["2/3", "2/3"], ["2", "0"]]
    assert xd.read(tmp_path / "cuts.ine") == xd.Polyhedron.from_inequalities(value["A"], value["b"])
    assert (tmp_path / "b_img_p.sol").read_text().startswith("1 0 2\n")
    done = run("solve", EXAMPLE, "--method", "standard", "--big-m", "1")
    assert done.returncode == 2 and "too small" in done.stderr and not done.stdout


def test_a_limit_still_gives_the_approximation(tmp_path):
    xd.write(random_problem(6, 30, 0), tmp_path / "large.vlp")
    done = run("solve", tmp_path / "large.vlp", "--json", "--time-limit", "3")
    value = json.loads(done.stdout)
    assert (done.returncode, value["status"], value["complete"]) == (3, "limit-reached", False)
    assert len(value["solutions"]) == len(value["inner"]["vertices"]) > 0 and value["A"]


def test_the_files_for_bensolve_overwrite_no_input_and_no_other_output(tmp_path):
    for ending in bensolve_images.dump(xd.solve(xd.read(EXAMPLE))):
        (problem := tmp_path / f"p{ending}").write_text(EXAMPLE.read_text())
        for arguments in ([problem, "--format", "vlp"], [EXAMPLE, "--cuts", problem]):
            with pytest.raises(xd.InputError, match="would overwrite"):
                command.main([*map(str, arguments), "--bensolve", str(tmp_path / "p")], standalone_mode=False)
        assert problem.read_text() == EXAMPLE.read_text()
