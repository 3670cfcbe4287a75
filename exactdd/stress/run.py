"""A whole run: the cases, then one shrunk example of each kind of failure."""

import hashlib
import json
import math
import os
import re
import secrets
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from exactdd.checking import DEFAULT_TOL, Criteria
from exactdd.errors import InputError, LimitError
from exactdd.formats.source import PathLike
from exactdd.monitor import allowed_threads, progress
from exactdd.stress.cluster import dask_pool
from exactdd.stress.jobs import Job, Record, StressSettings, keep_sandbox
from exactdd.stress.journal import Journal, open_journal
from exactdd.stress.pools import Pool, local_pool
from exactdd.stress.reproduction import save_example
from exactdd.stress.result import StressResult
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.stress.stored import is_finished, result_of
from exactdd.stress.summary import starts
from exactdd.stress.targets import DEFAULT_TIMEOUT, Command, as_target, is_matlab
from exactdd.tasks.contract import Flag, Names, Rows, stated

DEFAULT_FOLDER = "stress-results"


class StoppedRunError(LimitError):
    """A limit stopped a run. What it has found is in `results_file`."""

    results_file: Path


def stress(
    implementation: PathLike | Command | Callable[..., Any], *, cases: int = 2000, seed: int = 0,
    families: Names = None, tol: Any = DEFAULT_TOL, allow: str | Iterable[str] = (), scale: Any = None,
    eps: Any = None, side: str | None = None,
    timeout: float = DEFAULT_TIMEOUT, results: PathLike | None = None,
    workers: int | None = None, scheduler: str | None = None,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None, points: Flag = None,
    rows: Rows = None, orthant: Flag = None, lists: Flag = None,
) -> StressResult:  # fmt: skip
    """Run an implementation on seeded cases, in other processes, and shrink each kind of failure.

    It is a function of a module, `"module:function"`, a `.m` file, the name of an adapter, or a
    `Command`. `timeout` is in seconds a case. A run resumes from the file `results`, and saves its examples
    in a folder beside it. `scheduler` is the address of a Dask scheduler. Other keywords are those of
    `supports`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stress("qhull", cases=3, well_conditioned=True, workers=1, results=f"{folder}/run.jsonl")
    <StressResult: 0 of 3 cases failed>
    """
    contract, target, path = stated(locals()), as_target(implementation), search_path()
    check_count("cases", cases)
    check_count("workers", 1 if workers is None else workers)
    check_count("seed", seed, least=0)
    check_timeout(timeout)
    criteria = Criteria.of(tol, allow, scale, eps, side)
    run, size = secrets.token_hex(8), min(workers or (1 if is_matlab(target) else allowed_threads()), cases)
    with ExitStack() as closing:
        sandbox = closing.enter_context(Sandbox(target, timeout, path))
        agreed, code = sandbox.describe(contract)
        agreed.check_criteria(criteria)
        chosen = agreed.families(families)
        settings = StressSettings(target, code, agreed, chosen, seed, criteria, float(timeout))
        file = _default_file(settings) if results is None else Path(results)
        if scheduler is None and size == 1:  # the code is loaded there already, and the pool will close it
            keep_sandbox(run, sandbox)
            closing.pop_all()
    with (
        local_pool(run, size) if scheduler is None else dask_pool(run, scheduler) as pool,
        open_journal(file, settings.as_json()) as stored,
    ):
        # No fingerprint sees all that code depends on, so old results must not pass for a new run.
        if results is None and is_finished(stored, cases):
            stored.start_afresh()
        if stored.is_closed and not is_finished(stored, cases):
            raise InputError(
                f"{file}: another version of exactdd began it, and two versions' verdicts are never mixed. "
                "Name another results file; exactdd stress --show reports this one"
            )
        stored.ask_for(cases)
        resumed = sum(index < cases for index in stored.cases)
        try:
            _complete(stored, cases, pool, partial(Job, run, settings, settings.as_json(), path))
        except LimitError as error:
            stopped = StoppedRunError(f"{error}. The same command resumes the run, from {file}")
            stopped.results_file = file
            raise stopped from None
        result = result_of(stored, cases, resumed, contract)
        for example in result.examples:
            save_example(example.problem_file, example.test_file, example.case, agreed, example.test)
    return result


def _complete(stored: Journal, cases: int, pool: Pool, job: Callable[..., Job]) -> None:
    """Run the cases that are missing, and then shrink."""
    resumed = sum(index < cases for index in stored.cases)
    _gather(stored, pool(job(i) for i in range(cases) if i not in stored.cases), "cases", resumed, cases)
    unshrunk = [
        start for start in starts([stored.cases[i] for i in range(cases)]) if start not in stored.examples
    ]
    _gather(
        stored,
        pool(job(index, kind) for kind, index in unshrunk),
        "kinds of failure shrunk",
        0,
        len(unshrunk),
    )


def _gather(stored: Journal, records: Iterable[Record], unit: str, done: int, total: int) -> None:
    progress(unit, done, total)
    try:
        for record in records:
            stored.append(record)
            done += 1
            progress(unit, done, total)
    except LimitError:
        progress(unit, done, total)  # meets the limit again, with our count in place of a step within a job
        raise


def check_count(name: str, value: Any, least: int = 1) -> None:
    if not isinstance(value, int) or isinstance(value, bool) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def check_timeout(timeout: Any, name: str = "timeout") -> None:
    if not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"{name} must be a positive number of seconds, not {timeout!r}")


def _default_file(settings: StressSettings) -> Path:
    """Named after the settings, so that the same command resumes and any other starts afresh."""
    target = settings.target
    name = os.path.basename(target.arguments[0] if isinstance(target, Command) else target)
    digest = hashlib.sha256(json.dumps(settings.as_json()).encode()).hexdigest()[:8]
    return Path(DEFAULT_FOLDER, f"{re.sub(r'[^A-Za-z0-9_]+', '-', name).strip('-')[-60:]}-{digest}.jsonl")
