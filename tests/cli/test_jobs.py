"""`describe`, `convert --project`, and the options after `end`."""

import json
import re
import subprocess

import pytest
from click.testing import CliRunner

import exactdd as xd
from exactdd.cli.app import main
from tests.support import corpus_file, need_program

# The box [0, 1] x [0, 2] x [0, 3]. Row 2 is loose, and row 8 repeats row 1.
BOX = "begin\n8 4 integer\n0 1 0 0\n9 -1 -1 0\n1 -1 0 0\n0 0 1 0\n2 0 -1 0\n0 0 0 1\n3 0 0 -1\n0 2 0 0\nend\n"
POINTS = "V-representation\nbegin\n5 3 integer\n0 0 1\n1 0 0\n1 1 1\n1 2 0\n0 0 2\nend\n"


@pytest.fixture
def invoke(tmp_path):
    def run(command, text, *flags):
        (tmp_path / "in.ine").write_text(text)
        return CliRunner().invoke(main, [command, str(tmp_path / "in.ine"), *flags])

    return run


@pytest.fixture
def read(tmp_path):
    def run(text):
        (tmp_path / "read.ine").write_text(text)
        return xd.read(tmp_path / "read.ine")

    return run


@pytest.mark.parametrize(
    ("text", "dropped"),
    [
        (BOX + "redund", "2 8"),
        (BOX + "verbose\nredund 0 0", "2 8"),
        (BOX + "redund 1 4", "1 2"),
        (BOX + "redund 6 0", "2 8"),
        (BOX + "redund_list 2\n3 8", "8"),
        (BOX.replace("begin", "linearity 2 1 8\nbegin") + "redund 0 0", "2 3 8"),
        (POINTS + "redund 0 0", "3 5"),
        (POINTS + "redund 1 2", "1"),
    ],
)
def test_redund_prints_the_same_side_without_redundant_rows(invoke, read, text, dropped):
    done = invoke("convert", text)
    assert done.stderr == "" and done.stdout.endswith(f"redundant row(s) found: {dropped}\n")
    before, after = read(text), read(done.stdout)
    assert after == before and type(after.given) is type(before.given)
    count = int(re.search(r"begin\n(\d+)", text)[1]) - len(dropped.split())
    assert f"begin\n{count} " in done.stdout


@pytest.mark.parametrize("option", ["project 2 3 1", "eliminate 1 2", "PROJECT 2\n1 3\n* a remark"])
def test_a_projection_keeps_the_side_and_the_order_of_the_columns(invoke, read, option):
    done = invoke("convert", BOX + option)
    assert done.stdout.startswith("H-rep") and read(done.stdout) == read(BOX + option).project([0, 2])
    assert json.loads(invoke("convert", BOX + option, "--json").stdout)["vertices"][-1] == ["1", "3"]
    assert invoke("convert", BOX + option, "--to", "v").stdout.startswith("V-representation\nbegin\n4 3")


def test_the_flag_projects_in_the_order_given(invoke, tmp_path):
    done = invoke("convert", BOX + "project 1 2", "--project", "3,1", "--json")
    assert json.loads(done.stdout)["vertices"][-1] == ["3", "1"] and "takes the place" in done.stderr
    invoke("convert", BOX, "--project", "1,2", "--incidence", "-o", str(tmp_path / "out.ext"))
    assert "\n4 5\n" in (tmp_path / "out.ecd").read_text()


@pytest.mark.parametrize(
    ("ending", "warning"),
    [
        ("volume", "describe --volume"),
        ("maximize\n0 1 1 1", "describe --maximize"),
        ("maxdepth 1", "whole list"),
        ("project 1 1\nredund 0 0", "gives way"),
        ("* project 1 1\nproject of the month\nprintcobasis", None),
    ],
)
def test_an_option_that_is_not_followed_gets_one_line(invoke, read, ending, warning):
    done = invoke("convert", BOX + ending)
    assert read(done.stdout) == read(BOX)
    assert done.stderr == "" if warning is None else warning in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("command", "ending", "flags", "cause"),
    [
        ("convert", "project 2 1", [], "just that many columns"),
        ("convert", "project 1 4", [], "from 1 to 3"),
        ("convert", "eliminate 3 1 2 3", [], "at least one column"),
        ("convert", "redund 5 2", [], "a first and a last row"),
        ("convert", "", ["--project", "0,1"], "are 1 to 3"),
        ("convert", "", ["--project", "x"], "such as 1,2"),
        ("describe", "", ["--maximize", "1,2"], "--maximize: has 2 coordinates"),
    ],
)
def test_bad_input_names_its_cause(invoke, command, ending, flags, cause):
    done = invoke(command, BOX + ending, *flags)
    assert done.exit_code == 2 and cause in done.stderr


def test_redund_agrees_with_lrs(invoke):
    text = corpus_file("large/rc500-5.ine").read_text().replace("project 1 1", "redund 0 0")
    theirs = subprocess.run([need_program("redund")], input=text, capture_output=True, text=True, timeout=100)
    count = re.compile(r"(\d+) redundant row")
    assert count.search(invoke("convert", text).stdout)[1] == count.search(theirs.stdout)[1]


def test_describe(invoke):
    facts = json.loads(
        invoke("describe", BOX, "--volume", "--redundant", "--maximize", "1,-1,1/2", "--json").stdout
    )
    assert facts["maximum"]["value"] == "5/2" and facts["maximum"]["point"] == ["1", "0", "3"]
    assert (facts["empty"], facts["bounded"], facts["dim"], facts["redundant"]) == (False, True, 3, [2, 8])
    assert (facts["volume"], facts["centroid"]) == ("6", ["1/2", "1", "3/2"])
    assert facts["bounding_box"]["high"] == ["1", "2", "3"] and facts["chebyshev_ball"]["radius"] == "1/2"
    text = invoke("describe", POINTS, "--volume", "--minimize", "0 -1").stdout
    assert "high: (2, inf)" in text and "volume: infinite" in text and "unbounded along (0, 1)" in text
    assert "balls of any size" in invoke("describe", "begin\n1 2 integer\n1 1\nend").stdout
    empty = invoke("describe", "begin\n1 2 integer\n-1 0\nend", "--volume", "--maximize", "1").stdout
    assert empty == "The empty set in R^1.\nvolume: 0\nmaximum: none, since the set is empty\n"
