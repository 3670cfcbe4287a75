import json
from fractions import Fraction

import pytest
from click.testing import CliRunner

from exactdd import Polyhedron
from exactdd.cli import main
from tests.support import ROOT, run

EXAMPLE = ROOT / "examples/upper-image.ine"
HEADER = "H-representation\nbegin\n2 3 real\n"


def crosscheck(*arguments, **options):
    return CliRunner().invoke(main, ["crosscheck", *map(str, arguments)], catch_exceptions=False, **options)


def test_the_example_shows_a_large_m_failing_with_the_default_flags():
    done = run("crosscheck", EXAMPLE)
    assert (done.returncode, done.stderr) == (0, "")
    assert "Standard, M = 1e12, float64: large-m." in done.stdout and "\x1b" not in done.stdout


def test_json(tmp_path):
    path = tmp_path / "report.json"
    done = crosscheck(
        EXAMPLE, "--json", "--big-m", "10, 1e4", "--big-m", "1e12", "--zero-tol", "1e-8", "-o", path
    )
    report = json.loads(path.read_text())
    assert (done.exit_code, done.output, report["oracle_disagreements"]) == (0, "", [])
    assert (len(report["vertices"]), len(report["rays"])) == (63, 3) and report["edge_tests"] > 0
    assert 57 < Fraction(report["min_big_m"]) < 58 < Fraction(report["min_big_m_online"])
    runs = {run["big_m"]: run for run in report["runs"] if run["arithmetic"] == "float64"}
    causes = {None: None, "10": "small-m", "1000": None, "10000": None, "1000000000000": "large-m"}
    assert {m: run["cause"] for m, run in runs.items()} == causes
    failed = runs["1000000000000"]
    assert (failed["method"], failed["formula"], failed["tol"], failed["zero_tol"]) == (
        "standard",
        "lerp",
        1e-8,
        1e-8,
    )
    assert (failed["agrees"], failed["first_divergence"]["cut"], failed["first_divergence"]["row"]) == (
        False,
        1,
        "row 4",
    )


def test_rows_are_named_as_the_file_counts_them():
    text = "H-representation\nlinearity 1 1\nbegin\n3 3 integer\n0 1 -1\n0 1 0\n5 -1 0\nend\n"
    report = json.loads(crosscheck("-", "--json", "--big-m", "1", input=text).output)
    assert report["start"]["rows"] == ["row 2", "row 1"]
    assert {run["first_divergence"]["row"] for run in report["runs"] if not run["agrees"]} == {"row 3"}


def test_an_engine_that_disagrees_is_status_1(monkeypatch):
    honest = Polyhedron.vertices.fget
    monkeypatch.setattr(Polyhedron, "vertices", property(lambda self: honest(self)[1:]))
    done = crosscheck(ROOT / "examples/cube.ine")
    assert done.exit_code == 1 and "THE ENGINE DISAGREES" in done.output


def test_a_time_limit_is_status_3():
    assert crosscheck(EXAMPLE, "--time-limit", "1e-6").exit_code == 3


@pytest.mark.parametrize(
    "name, content, flags, expected",
    [
        ("a.ine", HEADER + "1 1 0\n1 0\nend\n", [], "a.ine, line"),
        ("a.ine", HEADER + "1 1 0\n1 nan 0\nend\n", [], "line 5"),
        ("a.ine", HEADER + "1 one 0\n1 0 1\nend\n", [], "line 4"),
        ("a.ine", HEADER + "1 1 0\n", [], "a.ine"),
        ("a.json", '{"A": [[1, 2], [3]], "b": [1, 1]}', [], "row 2"),
        ("a.json", '{"A": [[1, 2]', [], "cut short"),
        ("missing.ine", None, [], "missing.ine"),
        *(
            ("a.json", '{"A": [[1]], "b": [1]}', [flag, value], f"{flag}: {cause}")
            for flag, value, cause in [
                ("--big-m", "1e4,0", "M must be positive"),
                ("--big-m", "-3", "M must be positive"),
                ("--big-m", "many", "'many' is not a number"),
                ("--big-m", "", "'' is not a number"),
                ("--zero-tol", "nan", "'nan' is not a finite number"),
                ("--tol", "2", "must be at least 0 and below 1"),
                ("--eps", "1", "applies to a vector optimization problem only"),
            ]
        ),
    ],
)
def test_bad_input_is_status_2(tmp_path, name, content, flags, expected):
    if content is not None:
        (tmp_path / name).write_text(content)
    done = crosscheck(tmp_path / name, *flags)
    assert (done.exit_code, done.stdout) == (2, "") and expected in done.stderr


def test_a_swell_is_announced_with_an_order_that_avoids_it(tmp_path):
    """The rows of a cube with 256 vertices come first, and the last row leaves a simplex."""
    axes = [[int(i == j) for j in range(8)] for i in range(8)]
    A, b = [[-x for x in axis] for axis in axes] + axes + [[1] * 8], [0] * 8 + [2] * 8 + [1]
    (path := tmp_path / "corner.json").write_text(json.dumps({"A": A, "b": b}))
    given = run("crosscheck", path, "--big-m", "100", "--json")
    assert "swell: after 7 of 9 cuts they hold 129 vertices and rays, and the answer has 9." in given.stderr
    assert "With --order lexmin the modified method holds at most 9." in given.stderr
    other = run("crosscheck", path, "--big-m", "100", "--json", "--order", "lexmin")
    first, second = json.loads(given.stdout), json.loads(other.stdout)
    assert other.stderr == "" and second["ok"] and second["order"] == "lexmin"
    assert first["vertices"] == second["vertices"] and second["edge_tests"] < first["edge_tests"]
