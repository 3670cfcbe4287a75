"""The units of work of a run. Each depends on the settings and its number alone, wherever it runs."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from exactdd.arithmetic import number_text
from exactdd.checking import RULE_VERSION, Criteria
from exactdd.errors import InputError
from exactdd.stress.judging import Judge
from exactdd.stress.sandbox import Sandbox
from exactdd.stress.targets import Command, Target
from exactdd.tasks import Case, Contract
from exactdd.tasks.drawing import seeded_case

Record = dict[str, Any]

# Raise this when a seed comes to give other cases, so that old results are not mixed with new ones.
FAMILIES_VERSION = 1

# The settings that say which exactdd drew and judged the cases.
VERSION_KEYS = ("exactdd", "families_version", "rule")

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
            "keep_alive": isinstance(self.target, Command) and self.target.keep_alive,
            "code": self.code,
            **asdict(self.contract),
            "rows": self.contract.rows and list(self.contract.rows),
            "families": list(self.families),
            "seed": self.seed,
            "tol": number_text(self.criteria.tol),
            "allow": sorted(set(self.criteria.allow)),
            "scale": self.criteria.scale and list(map(number_text, self.criteria.scale)),
            "eps": None if self.criteria.eps is None else number_text(self.criteria.eps),
            "side": self.criteria.side,
            "timeout": self.timeout,
            "exactdd": __version__,
            "families_version": FAMILIES_VERSION,
            "rule": RULE_VERSION,
        }


def differences(old: dict[str, Any], new: dict[str, Any]) -> dict[str, str]:
    """Each setting that has changed, in words."""
    changes = {
        name: f"{name} was {old.get(name)!r}, now {new[name]!r}" for name in new if old.get(name) != new[name]
    }
    return changes | ({"code": "the code under test has changed"} if "code" in changes else {})


@dataclass(frozen=True)
class Job:
    """Run case `index`; or, if it is known to fail in the way `shrink`, shrink it."""

    run: str
    settings: StressSettings
    stated: dict[str, Any] = field(hash=False)  # `settings.as_json()`, where the run was started
    path: tuple[str, ...]
    index: int
    shrink: str | None = None


def perform(job: Job, *, is_remote: bool = False) -> Record:
    settings, case = job.settings, job.settings.case(job.index)
    with _borrowed_sandbox(job, is_remote) as sandbox:
        judge = Judge(lambda c: sandbox.ask(c, settings.contract), settings.contract, settings.criteria)
        if job.shrink is not None:
            sandbox.forget()  # what earlier cases left in the process must not steer the shrinking
        outcome = judge.outcome(case)
        if job.shrink is None:
            return outcome.record(job.index, case)
        repeats = outcome.kind == job.shrink
        if repeats:
            small, _ = judge.shrunk(case, outcome)
            sandbox.forget()  # the saved test starts afresh, and must fail there too
            if (again := judge.outcome(small)).keeps_fault_of(outcome):
                case, outcome = small, again
    return {
        "example": job.shrink,
        "from_case": job.index,
        "problem": {name: np.asarray(part).tolist() for name, part in case.inputs.items()},
        "repeats": repeats,
        "report": outcome.report,
    } | outcome.stored_error


def _check_same_code(job: Job, sandbox: Sandbox) -> None:
    """With another copy of the code, or of exactdd, a worker's verdicts would be about something else."""
    _, code = sandbox.describe(asdict(job.settings.contract))
    here = replace(job.settings, code=code).as_json()
    for name in differences(job.stated, here):
        what = "copy of the code under test, or of a package that it loads" if name == "code" else "exactdd"
        raise InputError(
            f"it has another {what} ({name}: {here[name]} there, {job.stated.get(name)} here). "
            "Give every worker the same"
        )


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
def _borrowed_sandbox(job: Job, is_remote: bool) -> Iterator[Sandbox]:
    with _lock:
        sandbox = next((sandbox for sandbox, (owner, _) in _idle.items() if owner == job.run), None)
        is_new = sandbox is None
        if sandbox is None:
            sandbox = Sandbox(job.settings.target, job.settings.timeout, job.path)
        else:
            _idle.pop(sandbox)[1].cancel()
    try:
        if is_remote and is_new:
            _check_same_code(job, sandbox)
        yield sandbox
    except BaseException:
        sandbox.close()
        raise
    keep_sandbox(job.run, sandbox)


def keep_sandbox(run: str, sandbox: Sandbox) -> None:
    """For the run's next job in this process."""
    timer = threading.Timer(_IDLE_SECONDS, _close_if_idle, [sandbox])
    timer.daemon = True
    with _lock:
        _idle[sandbox] = run, timer
    timer.start()
