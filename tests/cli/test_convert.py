"""The real command: its output, its limits, Ctrl-C and its writes."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

import exactdd as xd
from exactdd.formats import atomic
from tests.support import COMMAND, ROOT, run

CUBE = ROOT / "examples/cube.ine"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and terminals")


@pytest.fixture
def endless(tmp_path):
    """A cube with 2^40 vertices, and an earlier result that must survive."""
    rows = [[s * (i == j) for j in range(40)] for i in range(40) for s in (1, -1)]
    xd.write(xd.Polyhedron.from_inequalities(rows, [1] * 80), tmp_path / "in.ine")
    (tmp_path / "out.ext").write_text("earlier")
    yield ["convert", str(tmp_path / "in.ine"), "-o", str(tmp_path / "out.ext")]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.ine", "out.ext"]
    assert (tmp_path / "out.ext").read_text() == "earlier"


def test_json_output_is_valid_input():
    generators = run("convert", CUBE, "--json")
    answer = json.loads(generators.stdout)
    assert generators.stderr == "" and answer.keys() == {
        "empty",
        "dim",
        "ambient_dim",
        "vertices",
        "rays",
        "lines",
    }
    assert (answer["empty"], answer["dim"], answer["vertices"][-1]) == (False, 3, ["1", "1", "1"])
    back = json.loads(run("convert", "-", "--json", "--to", "both", input=generators.stdout).stdout)
    assert len(back["A"]) == 6 and back["vertices"] == answer["vertices"]


def test_the_suffix_of_the_output_picks_the_side(tmp_path):
    assert run("convert", CUBE, "-o", tmp_path / "a.ine").returncode == 0
    assert (tmp_path / "a.ine").read_text().startswith("H-representation")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["missing.ine"], "missing.ine: cannot be read"),
        ([CUBE, "-o", "no/folder.ext"], "does not exist"),
        ([CUBE, "-o", "a.docx"], "names no format"),
        ([CUBE, "-o", "a.ext", "--to", "both"], "holds one description"),
        ([CUBE, "-o", "a.npz", "--json"], "name two formats"),
        ([CUBE, "--time-limit", "nan"], "positive number"),
        ([CUBE, "--max-memory", "lots"], "such as 500M"),
    ],
)
def test_bad_usage(options, message, tmp_path):
    done = run("convert", *options, cwd=tmp_path)
    assert (
        (done.returncode, done.stdout) == (2, "")
        and message in done.stderr
        and "Traceback" not in done.stderr
    )


@pytest.mark.parametrize("limit", [["--time-limit", "1.5"], ["--max-memory", "200M"]], ids=["time", "memory"])
def test_a_limit_says_how_far_it_got(endless, limit):
    done = run(*endless, *limit)
    assert done.returncode == 3 and "limit of" in done.stderr and "of 81 rows" in done.stderr


@posix_only
def test_the_time_limit_ends_a_wait_for_input():
    with subprocess.Popen(
        [*COMMAND, "convert", "-", "--time-limit", "0.2"], stdin=subprocess.PIPE
    ) as process:
        assert process.wait(60) == 3


@posix_only
def test_ctrl_c_while_the_progress_bar_shows(endless):
    ours, theirs = os.openpty()
    with subprocess.Popen(
        [*COMMAND, *endless, "--max-memory", "4G"],
        stderr=theirs,
        env={**os.environ, "TERM": "xterm", "TTY_INTERACTIVE": "1"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        shown, deadline = b"", time.monotonic() + 60
        while b"of 81 rows" not in shown and time.monotonic() < deadline:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130 and b"of 81 rows" in shown
    os.close(ours)


@posix_only
def test_a_write_that_fails_halfway_leaves_the_old_file(tmp_path):
    import resource

    (tmp_path / "out.ext").write_text("earlier")
    done = run(
        *("convert", CUBE, "-o", tmp_path / "out.ext"),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40, 40)),
    )
    assert done.returncode == 2 and "cannot be written" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@posix_only
def test_a_write_keeps_links_and_permissions(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    atomic.write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "real").read_text() == "new" and (tmp_path / "real").stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_behind_standard_output_is_named():
    with open("/dev/full", "w") as full:
        done = run(
            "convert", ROOT / "examples/cube.ine", capture_output=False, stdout=full, stderr=subprocess.PIPE
        )
    assert done.returncode == 2 and done.stderr.startswith("exactdd: standard output: cannot be written")
    assert len(done.stderr.splitlines()) == 1
