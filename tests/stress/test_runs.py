import ctypes
import json
import re
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from click.testing import CliRunner

import exactdd as xd
from exactdd.cli.app import main
from exactdd.monitor import progress
from exactdd.stress import adapters, pools
from exactdd.stress.journal import Journal
from exactdd.testing import Case, assert_solves, read_stress, stress
from tests.support import COMMAND, ROOT, need_module, run

GATED = "tests.stress.subjects:held_at_gate"
CASES = 24
SETTINGS = {"cases": CASES, "families": "generic,degenerate", "max_dim": 2, "timeout": 120}
FLAGS = ["--cases", str(CASES), "--families", "generic,degenerate", "--dims", "2", "--timeout", "120"]
WORKER = """
import asyncio, sys, distributed
async def main():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], nthreads=1, local_directory=".", **options) as worker:
        await worker.finished()
asyncio.run(main())
"""


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    """An undisturbed run with one worker."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("reference"))
        return stress(GATED, results=folder / "run.jsonl", workers=1, **SETTINGS)


def lines_of(path):
    return sorted(Path(path).read_text().splitlines())


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def held():
    """The processes that wait at the gate."""
    return {int(path.suffix[1:]) for path in Path().glob("held.*")}


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@contextmanager
def started(*arguments, **options):
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def held_midway(*flags):
    """A run of the real command, with two workers stuck in the code under test after about 15 cases."""
    Path("limit.15").touch()
    with started(*COMMAND, "stress", GATED, *FLAGS, "--results", "run.jsonl", *flags) as process:
        wait_until(lambda: process.poll() or (len(held()) == 2 and len(lines_of("run.jsonl")) > 10))
        assert process.poll() is None
        yield process


def test_a_failure_is_counted_shrunk_and_saved(reference):
    (example,) = reference.examples
    assert not reference.ok and 0 < reference.total.failures < CASES == reference.total.cases
    assert sum(tally.failures for tally in reference.families.values()) == reference.total.failures
    assert example.kind == "missing-vertex" and example.case.A.shape in ((4, 2), (5, 2))
    assert xd.read(example.problem_file) == example.case.exact
    done = subprocess.run([sys.executable, "-m", "pytest", example.test_file], capture_output=True, text=True)
    assert done.returncode == 1 and "is missing" in done.stdout


def test_a_killed_run_leaves_no_process_and_resumes(reference):
    with held_midway("--threads", "2") as process:
        descendants = psutil.Process(process.pid).children(recursive=True)
        with pytest.raises(xd.InputError, match="another run"):
            stress(GATED, results="run.jsonl", **SETTINGS)
        process.kill()
        wait_until(lambda: all(map(is_gone, descendants)))
    Path("limit.15").unlink()
    resumed = stress(GATED, results="run.jsonl", workers=3, **SETTINGS)
    assert 10 <= resumed.resumed < CASES
    assert lines_of("run.jsonl") == lines_of(reference.results_file)


def test_a_local_run_outlives_a_killed_worker(reference):
    with held_midway("--threads", "2") as process:
        psutil.Process(process.pid).children()[0].kill()
        Path("limit.15").unlink()
        assert process.wait(120) == 1
    assert lines_of("run.jsonl") == lines_of(reference.results_file)


@contextmanager
def cluster_of(count, folder="."):
    """A scheduler on loopback, and the processes of its workers, which start in `folder`."""
    if sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        pytest.skip("under Wine, Dask waits for ever for the coarse clock of Windows")
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with ExitStack() as stack:
        cluster = need_module("distributed").LocalCluster(n_workers=0, protocol="tcp://", **options)
        stack.enter_context(cluster)
        command = (sys.executable, "-c", WORKER, cluster.scheduler_address)
        workers = [stack.enter_context(started(*command, cwd=folder)) for _ in range(count)]
        wait_until(lambda: len(cluster.scheduler.workers) == count)
        yield cluster, workers


def test_dask_finds_the_same_although_a_worker_is_killed(reference):
    with cluster_of(2) as (cluster, (victim, survivor)):
        with held_midway("--scheduler", cluster.scheduler_address) as process:
            orphans = psutil.Process(victim.pid).children(recursive=True)
            assert held() & {orphan.pid for orphan in orphans}, "the victim is in the middle of a case"
            victim.kill()
            wait_until(lambda: all(map(is_gone, orphans)))
            Path("limit.15").unlink()
            assert process.wait(120) == 1
        wait_until(lambda: not psutil.Process(survivor.pid).children())
    assert lines_of("run.jsonl") == lines_of(reference.results_file)


def test_a_dask_worker_with_another_copy_of_the_code_is_named():
    Path("elsewhere").mkdir()
    Path("elsewhere/mine.py").write_text("from tests.stress.subjects import right as f\n")
    Path("mine.py").write_text("def f(A, b): raise ValueError\n")
    with cluster_of(1, "elsewhere") as (cluster, _):
        (address,) = cluster.scheduler.workers
        with pytest.raises(xd.InputError, match=f"{address}: it has another copy of the code"):
            stress("mine.py:f", cases=1, scheduler=cluster.scheduler_address)


def test_a_lost_dask_scheduler_stops_the_run_in_one_line():
    with cluster_of(0) as (cluster, _):
        flags = ("--results", "run.jsonl", "--scheduler", cluster.scheduler_address)
        with started(*COMMAND, "stress", GATED, *flags, stderr=subprocess.PIPE) as process:
            wait_until(lambda: process.poll() or cluster.scheduler.tasks)
            cluster.close()
            (line,) = process.communicate(timeout=120)[1].decode().splitlines()
    assert process.returncode == 3 and "lost the Dask scheduler" in line and "resumes" in line


def test_at_the_time_limit_the_table_so_far_is_printed(monkeypatch):
    def append(journal, record):
        original(journal, record)
        if len(journal.cases) == 4:
            monitor.time_limit = 1e-9

    original = Journal.append
    monkeypatch.setattr(Journal, "append", append)
    with xd.limits(time_limit=600, threads=1) as monitor:
        done = CliRunner().invoke(main, ["stress", GATED, *FLAGS, "--results", "run.jsonl"])
    assert done.exit_code == 3 and re.search(r"\nall +4 ", done.stdout) and "not shrunk yet" in done.stdout
    assert "The same command resumes the run, from run.jsonl" in done.stderr


@pytest.mark.parametrize("finished", [0, 2])
def test_a_run_that_is_stopped_within_a_case_counts_cases_and_is_not_shown_as_ok(monkeypatch, finished):
    def perform(job):
        if job.index == finished:
            monitor.time_limit = 1e-9
            progress("unlisted entries", 0, 2)
        return original(job)

    def run_to(cases):
        stress(right, cases=cases, workers=1, results="run.jsonl")

    def shown():
        done = CliRunner().invoke(main, ["stress", "--show", "run.jsonl"])
        return done.exit_code, done.stdout.split(":")[0], read_stress("run.jsonl").finished

    original, right = pools.perform, "tests.stress.subjects:right"
    with monkeypatch.context() as patch, xd.limits(time_limit=600) as monitor:
        patch.setattr(pools, "perform", perform)
        with pytest.raises(xd.LimitError, match=f"after {finished} of 5 cases"):
            run_to(5)
    assert shown() == (3, "unfinished", False)
    if finished:
        run_to(1)
        assert shown() == (3, "unfinished", False)
        run_to(3)
        assert shown() == (0, "ok", True)


def test_the_command_extends_a_run_and_starts_afresh_when_the_code_changes():
    Path("mine.py").write_text("from tests.stress.subjects import right\ndef f(A, b): return right(A, b)\n")
    assert stress("mine:f", cases=5, workers=1).ok
    done = run("stress", "mine:f", "--cases", 11, "--threads", 1, "--json")
    summary = json.loads(done.stdout)
    assert (done.returncode, summary["ok"], summary["cases"], summary["resumed"]) == (0, True, 11, 5)
    Path("mine.py").write_text("def f(A, b): raise NotImplementedError\n")
    declined = stress("mine:f", cases=5, workers=1)
    assert not declined.ok and not declined.resumed and "nothing was tested" in str(declined)


def test_a_change_in_an_imported_module_is_not_resumed_over():
    Path("mine.py").write_text("import helper\ndef f(A, b): return helper.right(A, b)\n")
    Path("helper.py").write_text("from tests.stress.subjects import right\n")
    assert stress("mine:f", cases=2, workers=1, results="run.jsonl").ok
    assert "No case was run now" in str(stress("mine:f", cases=2, workers=1, results="run.jsonl"))
    Path("helper.py").write_text("def right(A, b): return []\n")
    with pytest.raises(xd.InputError, match="code under test has changed"):
        stress("mine:f", cases=2, workers=1, results="run.jsonl")


def test_a_finished_run_is_run_again_since_its_code_may_depend_on_anything():
    Path("mine.py").write_text(
        "from pathlib import Path\nfrom tests.stress.subjects import right\n"
        "def f(A, b):\n"
        "    if Path('setting').exists(): raise NotImplementedError\n"
        "    return right(A, b)\n"
    )
    first = stress("mine:f", cases=2, workers=1)
    before = lines_of(first.results_file)
    Path("setting").touch()
    second = stress("mine:f", cases=2, workers=1)
    assert first.ok and (second.ok, second.resumed, second.total.declined) == (False, 0, 2)
    assert len(lines_of(second.results_file)) == 4
    assert lines_of(second.results_file.with_suffix(".previous")) == before


def test_an_example_fails_in_a_fresh_process_although_the_code_keeps_state():
    Path("mine.py").write_text(
        "from tests.stress.subjects import right\nseen = []\n"
        "def f(A, b):\n"
        "    seen.append(len(A))\n"
        "    return None if max(seen) > 3 else right(A, b)\n"
    )
    (example,) = stress("mine:f", cases=3, max_dim=2, workers=1).examples
    assert example.repeats and len(example.case.A) > 3


@pytest.mark.slow
def test_a_crash_is_shrunk():
    result = stress("tests.stress.subjects:crashes_on_many_rows", cases=2, max_dim=2, workers=1)
    assert result.total.kinds == {"crash": 2} and len(result.examples[0].case.A) == 3


@pytest.mark.parametrize(
    ("adapter", "module"),
    [
        ("qhull", "scipy"),
        ("qhull-facets", "scipy"),
        ("pycddlib", "cdd"),
        ("pycddlib-facets", "cdd"),
        ("benpy", "benpy"),
        ("dd-modified", "exactdd"),
        ("dd-standard", "exactdd"),
    ],
)
def test_an_adapter_passes_easy_cases(adapter, module):
    need_module(module)
    options = {"unbounded": False} if adapter == "benpy" else {}
    result = stress(adapter, cases=12, well_conditioned=True, allow="redundant", workers=1, **options)
    assert result.ok, result


@pytest.mark.parametrize(
    ("A", "b", "message"),
    [
        ([[0, -1], [-1, 0]], [-3e9, 0], "the claimed set is empty"),
        ([[0, -1], [-1, 5], [1, 0]], [-150000009, 750000080, 0], "Numerical inconsistency"),
        ([[-1, 0], [0, -1], [1, 2e-9]], [0, 1, 0], "listed ray 1.* points out of the set"),
        ([[0, 1], [1, -1.8], [4.99999996, -9.00000003], [-1, 0]], [0, 3.4, 17, 1], "is not extreme"),
        ([[-1, -1], [0, -1], [-2e-6, 0]], [0, -1, -1], r"(?s)^wrong: .* \(0, 1\) "),
        ([[0, -4e-9], [-1, 0]], [0, 0], "listed line 1.* points out of the set"),
    ],
)
def test_the_failures_of_pycddlib_that_the_manual_shows(A, b, message):
    need_module("cdd")
    with pytest.raises(AssertionError, match=message):
        assert_solves(adapters.pycddlib, Case.of(A=A, b=b))


@pytest.mark.slow
def test_qhull_raises_no_false_alarm_on_well_conditioned_cases():
    result = stress("qhull", cases=2000, well_conditioned=True, workers=1)
    assert result.ok, result
