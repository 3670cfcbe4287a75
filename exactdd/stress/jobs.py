"""The units of work of a run. Each depends on the settings and its number alone, wherever it runs."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any

from exactdd.arithmetic import number_text
from exactdd.cases.shrinking import complexity
from exactdd.checking import Criteria
from exactdd.stress.judging import Judge
from exactdd.stress.sandbox import Sandbox
from exactdd.stress.targets import Command, Target
from exactdd.tasks import Case, Contract
from exactdd.tasks.drawing import seeded_case

Record = dict[str, Any]

# Raise this when a seed comes to give other cases, so that old results are not mixed with new ones.
FAMILIES_VERSION = 1

# A worker of a cluster outlives a run that was killed, so its sandboxes end by themselves.
_IDLE_SECONDS = 20


@dataclass(frozen=True)
class StressSettings:
    """All that the findings depend on."""

    target: Target
    code: str
    contract: Contract
    families: tuple[str, ...]
    seed: int
    criteria: Criteria
    timeout: float

    def case(self, index: int) -> Case:
        number, place = divmod(index, len(self.families))
        return seeded_case(self.seed, self.families[place], number, self.contract)

    def as_json(self) -> dict[str, Any]:
        from exactdd.version import __version__

        return {
            "implementation": str(self.target),
            "exchange": self.target.exchange if isinstance(self.target, Command) else None,
            "code": self.code,
            **asdict(self.contract),
            "families": list(self.families),
            "seed": self.seed,
            "tol": number_text(self.criteria.tol),
            "allow": sorted(set(self.criteria.allow)),
            "timeout": self.timeout,
            "exactdd": __version__,
            "families_version": FAMILIES_VERSION,
        }


@dataclass(frozen=True)
class Job:
    """Run case `index`; or, if it is known to fail in the way `shrink`, shrink it."""

    run: str
    settings: StressSettings
    path: tuple[str, ...]
    index: int
    shrink: str | None = None


def perform(job: Job) -> Record:
    settings, case = job.settings, job.settings.case(job.index)
    with _borrowed_sandbox(job) as sandbox:
        judge = Judge(lambda c: sandbox.ask(c, settings.contract), settings.contract, settings.criteria)
        if job.shrink is not None:
            sandbox.close()  # what earlier cases left in the process must not steer the shrinking
        outcome = judge.outcome(case)
        if job.shrink is None:
            record = {
                "case": job.index,
                "family": case.family,
                "kind": outcome.kind,
                "verdict": outcome.verdict,
            }
            return record | ({"size": complexity(case.numbers.tables)[0]} if outcome.is_failure else {})
        repeats = outcome.kind == job.shrink
        if repeats:
            small, _ = judge.shrunk(case, outcome)
            sandbox.close()  # the saved test starts afresh, and must fail there too
            if (again := judge.outcome(small)).kind == job.shrink:
                case, outcome = small, again
    return {
        "example": job.shrink,
        "from_case": job.index,
        "problem": {name: part.tolist() for name, part in case.inputs.items()},
        "repeats": repeats,
        "report": outcome.report,
    }


_lock = threading.Lock()
_idle: dict[Sandbox, tuple[str, threading.Timer]] = {}


def close_sandboxes(run: str) -> None:
    with _lock:
        sandboxes = [sandbox for sandbox, (owner, _) in _idle.items() if owner == run]
    for sandbox in sandboxes:
        _close_if_idle(sandbox)


def _close_if_idle(sandbox: Sandbox) -> None:
    with _lock:
        entry = _idle.pop(sandbox, None)
    if entry is not None:
        entry[1].cancel()
        sandbox.close()


@contextmanager
def _borrowed_sandbox(job: Job) -> Iterator[Sandbox]:
    with _lock:
        sandbox = next((sandbox for sandbox, (owner, _) in _idle.items() if owner == job.run), None)
        if sandbox is None:
            sandbox = Sandbox(job.settings.target, job.settings.timeout, job.path)
        else:
            _idle.pop(sandbox)[1].cancel()
    try:
        yield sandbox
    except BaseException:
        sandbox.close()
        raise
    timer = threading.Timer(_IDLE_SECONDS, _close_if_idle, [sandbox])
    timer.daemon = True
    with _lock:
        _idle[sandbox] = job.run, timer
    timer.start()
