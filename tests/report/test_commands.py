import json
import shutil
from dataclasses import replace

import pytest
from click.testing import CliRunner

import exactdd as xd
from exactdd.cli.app import main
from tests.report.reading import walk
from tests.support import ROOT

HOSTILE = '</script><b>$title & "é" <!--</title><img src=x>'
INPUTS = {
    "crosscheck": ["cube.ine"],
    "solve": ["two-objectives.vlp"],
    "check": ["triangle.json", "triangle-lost.json"],
}


def invoke(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.mark.parametrize("command", INPUTS)
def test_the_page_comes_beside_the_json_and_a_file_name_stays_text(show, tmp_path, command):
    folder = tmp_path / "<" / "script><b>"
    folder.mkdir(parents=True)
    files = [shutil.copy(ROOT / "examples" / name, folder) for name in INPUTS[command]]
    done = invoke(command, *files, "--json", "--html", tmp_path / "page.html")
    assert done.exit_code == (command == "check")
    assert json.loads(done.stdout) == json.loads(invoke(command, *files, "--json").stdout)
    page = show(tmp_path / "page.html")
    assert "</script><b>" in page.text_content("#title") and not page.locator("b").count()
    assert len(walk(page)) > 1


@pytest.mark.parametrize("command", INPUTS)
@pytest.mark.parametrize(
    ("path", "cause"), [("absent/page.html", "does not exist"), ("-", "must name a file")]
)
def test_a_bad_path_is_refused_before_the_input_is_read(command, path, cause):
    done = invoke(command, *["absent"] * len(INPUTS[command]), "--html", path)
    assert done.exit_code == 2 and cause in done.stderr


def test_the_standard_method_shows_its_cap(show, tmp_path):
    problem = ROOT / "examples" / "two-objectives.vlp"
    invoke("solve", problem, "--method", "standard", "--big-m", "50", "--html", tmp_path / "page.html")
    rows = walk(show(tmp_path / "page.html"))[0]["panels"][0]["members"].values()
    assert {row[-1] for row in rows if row[0] == "artificial"} == {"(50, 0)", "(0, 50)"}


def test_text_in_the_title_and_in_the_data_stays_text(show):
    report = xd.crosscheck(([[-1], [1]], [0, 1]), [])
    page = show(replace(report, row_names=(HOSTILE, HOSTILE)).to_html(HOSTILE))
    assert page.text_content("#title") == HOSTILE and HOSTILE in page.title()
    assert HOSTILE in page.text_content("#step-text") and not page.locator("b, img").count()
    policy = page.get_attribute("meta[http-equiv=Content-Security-Policy]", "content")
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy
