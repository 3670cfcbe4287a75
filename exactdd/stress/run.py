"""A whole run: the cases, then one shrunk example of each kind of failure."""

import hashlib
import json
import math
import os
import re
import secrets
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from exactdd.checking import DEFAULT_TOL, Criteria
from exactdd.errors import InputError
from exactdd.formats.atomic import write_atomically
from exactdd.formats.source import PathLike
from exactdd.monitor import allowed_threads, progress
from exactdd.stress.exchange import problem_json
from exactdd.stress.jobs import Job, Record, StressSettings
from exactdd.stress.journal import Journal, open_journal
from exactdd.stress.pools import dask_pool, local_pool
from exactdd.stress.protocol import printable
from exactdd.stress.reproduction import calling_options, pytest_case
from exactdd.stress.result import StressResult
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.stress.summary import Example, Tally
from exactdd.stress.targets import Command, Target, as_target
from exactdd.tasks import Case
from exactdd.tasks.contract import Flag, Names, stated

DEFAULT_TIMEOUT = 10.0
DEFAULT_FOLDER = "stress-results"


def stress(
    implementation: Target | Callable[..., Any], *, cases: int = 2000, seed: int = 0, families: Names = None,
    tol: Any = DEFAULT_TOL, allow: str | Iterable[str] = (), timeout: float = DEFAULT_TIMEOUT,
    results: PathLike | None = None, workers: int | None = None, scheduler: str | None = None,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None,
) -> StressResult:  # fmt: skip
    """Run an implementation on seeded cases, in other processes, and shrink each kind of failure.

    It is a function of a module, `"module:function"`, the name of an adapter, or a `Command`. `timeout`
    is in seconds a case. A run resumes from the file `results`, and saves its examples in a folder beside
    it. `scheduler` is the address of a Dask scheduler. Other keywords are those of `supports`.
    """
    contract, target, path = stated(locals()), as_target(implementation), search_path()
    check_count("cases", cases)
    check_count("workers", 1 if workers is None else workers)
    check_count("seed", seed, least=0)
    check_timeout(timeout)
    criteria = Criteria.of(tol, allow)
    with Sandbox(target, timeout, path) as sandbox:
        agreed, code = sandbox.describe(contract)
    chosen = agreed.families(families)
    settings = StressSettings(target, code, agreed, chosen, seed, criteria, float(timeout))
    file, run = _default_file(settings) if results is None else Path(results), secrets.token_hex(8)
    size = min(workers or allowed_threads(), cases)
    with (
        local_pool(run, size) if scheduler is None else dask_pool(run, scheduler) as pool,
        open_journal(file, settings.as_json()) as stored,
    ):
        # No fingerprint sees all that code depends on, so old results must not pass for a new run.
        if results is None and _is_finished(stored, cases):
            stored.start_afresh()
        resumed = sum(index < cases for index in stored.cases)
        jobs = (Job(run, settings, path, index) for index in range(cases) if index not in stored.cases)
        progress("cases", resumed, cases)
        for done, record in enumerate(pool(jobs), resumed + 1):
            stored.append(record)
            progress("cases", done, cases)
        records = [stored.cases[index] for index in range(cases)]
        total = Tally.of(records)
        starts = _starts(records)
        unshrunk = [
            Job(run, settings, path, i, kind) for kind, i in starts if (kind, i) not in stored.examples
        ]
        progress("kinds of failure shrunk", 0, len(unshrunk))
        for done, record in enumerate(pool(iter(unshrunk)), 1):
            stored.append(record)
            progress("kinds of failure shrunk", done, len(unshrunk))
        options = calling_options(agreed, contract, criteria)
        options |= {} if timeout == DEFAULT_TIMEOUT else {"timeout": settings.timeout}
        examples = tuple(_saved(stored.examples[start], records, settings, file, options) for start in starts)
    by_family = {name: Tally.of([r for r in records if r["family"] == name]) for name in chosen}
    return StressResult(settings.as_json(), total, by_family, examples, resumed, file)


def check_count(name: str, value: Any, least: int = 1) -> None:
    if not isinstance(value, int) or isinstance(value, bool) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def check_timeout(timeout: Any) -> None:
    if not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}")


def _starts(records: list[Record]) -> list[tuple[str, int]]:
    """Each kind of failure, with its smallest case."""
    return [
        (kind, min((record["size"], record["case"]) for record in records if record["kind"] == kind)[1])
        for kind in Tally.of(records).kinds
    ]


def _is_finished(stored: Journal, cases: int) -> bool:
    if not all(index in stored.cases for index in range(cases)):
        return False
    return all(start in stored.examples for start in _starts([stored.cases[i] for i in range(cases)]))


def _default_file(settings: StressSettings) -> Path:
    """Named after the settings, so that the same command resumes and any other starts afresh."""
    target = settings.target
    name = os.path.basename(target.arguments[0] if isinstance(target, Command) else target)
    digest = hashlib.sha256(json.dumps(settings.as_json()).encode()).hexdigest()[:8]
    return Path(DEFAULT_FOLDER, f"{re.sub(r'[^A-Za-z0-9_]+', '-', name).strip('-')[-60:]}-{digest}.jsonl")


def _saved(
    record: Record, records: list[Record], settings: StressSettings, file: Path, options: dict[str, Any]
) -> Example:
    kind, folder = record["example"], file.with_name(f"{file.stem}-examples")
    try:
        case = Case.of(**record["problem"])
    except (InputError, TypeError):
        raise InputError(
            f"{file}: the example of {kind} is damaged; delete its line to shrink again"
        ) from None
    test = pytest_case(kind, repr(settings.target), case, options)
    problem_file, test_file = folder / f"{kind}.json", folder / f"test_{kind.replace('-', '_')}.py"
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}") from None
    write_atomically(problem_file, problem_json(case, settings.contract))
    write_atomically(test_file, test)
    family, report = (
        records[record["from_case"]]["family"],
        "\n".join(map(printable, record["report"].split("\n"))),
    )
    return Example(
        kind, family, record["from_case"], case, record["repeats"], report, test, problem_file, test_file
    )
