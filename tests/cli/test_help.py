import gzip
import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from exactdd.cli.app import COMMANDS, main
from tests.support import ROOT, run


@pytest.mark.parametrize("command", COMMANDS)
def test_the_example_in_the_help_runs(command, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    example = run(command, "--help").stdout.partition("Example:\n")[2].partition("\n\n")[0]
    lines = [line.split() for line in example.splitlines()]
    assert lines and lines[-1][:2] == ["exactdd", command]
    for _, *arguments in lines:
        done = run(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr


LINES = {
    "check": "triangle.json triangle-answer.json",
    "crosscheck": "triangle.json",
    "convert": "triangle.json",
    "describe": "triangle.json",
    "solve": "two-objectives.vlp",
    "certify": "triangle.json",
    "verify": "proof.json",
}


@pytest.fixture
def invoke(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))
    CliRunner().invoke(main, "certify triangle.json -o proof.json")
    return lambda line: CliRunner().invoke(main, line)


@pytest.mark.parametrize("command", LINES)
def test_the_suffix_of_the_output_asks_for_json_in_every_command(invoke, command):
    line = f"{command} {LINES[command]}"
    keys = json.loads(invoke(f"{line} --json").stdout).keys()
    invoke(f"{line} -o out.json")
    invoke(f"{line} -o out.json.gz")
    assert json.loads(Path("out.json").read_bytes()).keys() == keys
    assert json.loads(gzip.decompress(Path("out.json.gz").read_bytes())).keys() == keys


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("crosscheck cube.ine --html ./cube.ine", "--html would overwrite the input"),
        ("check triangle.json triangle-lost.json -o triangle-lost.json", "-o would overwrite the input"),
        ("check triangle.json triangle-lost.json -o a --html a", "--html would overwrite -o"),
        ("solve two-objectives.vlp -o a.ine --cuts a.ine", "--cuts would overwrite -o"),
        ("certify triangle.json -o triangle.json", "-o would overwrite the input"),
        ("verify proof.json -o proof.json", "-o would overwrite the input"),
        ("stress qhull --cases 1 --results a -o a", "-o would overwrite --results"),
        ("solve two-objectives.vlp --cuts -", "must name a file"),
        ("solve two-objectives.vlp --save-problem -", "must name a file"),
        ("solve two-objectives.vlp --json -o a.ine", "name two formats"),
    ],
)
def test_no_file_and_no_result_is_lost_silently(invoke, line, cause):
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    done = invoke(line)
    assert done.exit_code == 2 and cause in done.stderr
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before
