"""Results files. results-v1.jsonl was written by version 0.1.0."""

import json
import subprocess
import sys
from ast import literal_eval
from pathlib import Path

import pytest
from click.testing import CliRunner

import exactdd as xd
from exactdd.cli.app import main
from exactdd.stress.journal import open_journal, read_run
from exactdd.stress.sandbox import Sandbox
from exactdd.tasks import Contract
from exactdd.testing import read_stress, stress

RELEASED = Path(__file__).with_name("results-v1.jsonl")
AS_RELEASED = {"families": "generic,empty", "max_dim": 2, "workers": 1, "results": "run.jsonl"}


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def of_this_version():
    header = {"format": "exactdd-stress", "version": 1, "settings": read_run(RELEASED).settings}
    return json.dumps(header).encode() + b"\n" + RELEASED.read_bytes().partition(b"\n")[2]


def test_a_file_torn_anywhere_loses_and_doubles_nothing():
    data = of_this_version()
    header, *records = map(json.loads, data.splitlines())
    assert header["version"] == 1 and {"case", "example"} <= {key for record in records for key in record}
    ends = [place for place, byte in enumerate(data, 1) if byte == ord("\n")]
    for length in {*range(0, len(data), 29), *ends, *(end - 1 for end in ends)}:
        Path("torn").write_bytes(data[:length])
        with open_journal(Path("torn"), header["settings"]) as stored:
            kept = len(stored.cases) + len(stored.examples)
            assert kept == max(0, data[:length].count(b"\n") - 1)
            for record in records[kept:]:
                stored.append(record)
        assert Path("torn").read_bytes() == data


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"seed": 0', b'"seed": 7', "seed was 7, now 0"),
        (b'"code": "', b'"code": "0', "code under test has changed"),
        (b'"version": 1', b'"version": 2', "has version 2"),
        (b'"format"', b"notes", "not a results file"),
        (b'{"case": 1,', b'{"case": "1",', "line 3: is damaged"),
        (b'{"case": 1,', b'{"asked": 0}\n{"case": 1,', "line 3: is damaged"),
        (b'"example": "', b'"example": "../', "is damaged"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_and_left_alone(old, new, message):
    data = of_this_version()
    Path("other").write_bytes(changed := data.replace(old, new) + b"torn")
    settings = json.loads(data.splitlines()[0])["settings"]
    with pytest.raises(xd.InputError, match=message), open_journal(Path("other"), settings):
        pass
    assert Path("other").read_bytes() == changed


def test_show_needs_no_code_and_writes_nothing():
    Path("run.jsonl").write_bytes(RELEASED.read_bytes().replace(b"tests.stress.subjects", b"long.gone"))
    done = CliRunner().invoke(main, ["stress", "--show", "run.jsonl"])
    assert done.exit_code == 1 and "long.gone:sometimes_wrong fails 2 of 4 cases" in done.stdout
    assert "the vertex (-1, 0) is missing" in done.stdout and "exactdd 0.1.0, by rule 1" in done.stdout
    assert [path.name for path in Path().iterdir()] == ["run.jsonl"]
    assert CliRunner().invoke(main, ["stress", "--show", "run.jsonl", "--seed", "1"]).exit_code == 2


def test_a_released_file_is_not_said_to_be_finished():
    header = RELEASED.read_text().splitlines()[0]
    passed = '{"case": 0, "family": "generic", "kind": "ok", "verdict": "exact"}'
    for lines, status, finished in (([passed], 0, None), ([], 3, False)):
        Path("run.jsonl").write_text("\n".join([header, *lines, ""]))
        done = CliRunner().invoke(main, ["stress", "--show", "run.jsonl", "--json"])
        assert (done.exit_code, json.loads(done.stdout)["finished"]) == (status, finished)
    assert "does not say how many cases were asked for" in str(read_stress(RELEASED))


def test_a_released_file_reports_under_a_later_version_but_never_grows(monkeypatch):
    monkeypatch.setattr("exactdd.version.__version__", "9.0.0")
    stored = read_run(RELEASED).settings  # the real fingerprint depends on what is installed
    monkeypatch.setattr(Sandbox, "describe", lambda *_: (Contract(max_dim=2), stored["code"]))
    Path("run.jsonl").write_bytes(RELEASED.read_bytes())
    result = stress(stored["implementation"], cases=4, **AS_RELEASED)
    assert (result.resumed, result.total.failures, len(result.examples)) == (4, 2, 1)
    with pytest.raises(xd.InputError, match="verdicts are never mixed"):
        stress(stored["implementation"], cases=5, **AS_RELEASED)
    assert Path("run.jsonl").read_bytes() == RELEASED.read_bytes()


def test_a_fingerprint_sees_the_packages_that_it_saw_in_the_release():
    """One more, or one fewer, and the code of every stored run would seem to have changed."""
    released = "csv, ctypes, decimal, ipaddress, json, logging, numpy, platform, psutil, re, zlib"
    script = "import sys, {}; print(sorted(n for n, m in sys.modules.items() if '__version__' in vars(m)))"
    then, now = (
        literal_eval(subprocess.check_output([sys.executable, "-c", script.format(modules)], text=True))
        for modules in (released, "exactdd.stress.server")
    )
    assert [name for name in now if not name.startswith("exactdd")] == then


def test_bugs_come_before_commoner_hard_inputs_and_untidy_lists():
    failures = [("redundant",) * 2] * 3 + [("ill-posed",) * 2] * 2 + [("outside-ray", "wrong")]
    records = [
        {"case": number, "family": "generic", "kind": kind, "verdict": verdict, "size": 9}
        for number, (kind, verdict) in enumerate(failures)
    ]
    header = RELEASED.read_text().splitlines()[0]
    Path("run.jsonl").write_text("\n".join([header, *map(json.dumps, records), ""]))
    result = read_stress("run.jsonl")
    assert list(result.total.kinds) == ["outside-ray", "ill-posed", "redundant"] and not result.finished
    assert "1 bug (wrong), 2 hard inputs (ill-posed), 3 untidy lists (redundant)" in str(result)
