"""One test of the ready suite: the known failures, the cases of a family, and the shrinking."""

import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from exactdd.checking import Criteria
from exactdd.monitor import pulse
from exactdd.stress.jobs import Record
from exactdd.stress.judging import Judge, Outcome
from exactdd.stress.protocol import NoAnswer, Reply
from exactdd.stress.summary import Tally, starts
from exactdd.tasks import Case, Contract
from exactdd.testing.deadline import at_most, interrupted_after
from exactdd.testing.known import is_as_saved, replay, saved_cases


@dataclass(frozen=True)
class SuiteSettings:
    ask: Callable[[Case], Reply]
    is_in_process: bool
    contract: Contract
    criteria: Criteria
    draw: Callable[[str, int], Case]
    cases: int
    known: Path | None
    time_limit: float | None


@dataclass(frozen=True)
class Failure:
    case: Case
    outcome: Outcome
    origin: str
    is_shrunk: bool = False


class FamilyRun:
    def __init__(self, settings: SuiteSettings, family: str) -> None:
        self._settings, self._family, self._started = settings, family, time.perf_counter()
        self._judge = Judge(self._ask, settings.contract, settings.criteria)
        self._expected: set[str] = set()
        self._records: list[Record] = []
        self._failures: dict[int, Failure] = {}
        self._changed: list[Failure] = []  # known ones that fail in another way now
        self._called: tuple[Case, float] | None = None
        self.notes: list[str] = []

    def run(self) -> None:
        settings = self._settings
        with at_most(self._time_left()):
            if settings.known is not None:
                self._replay(settings.known)
            for number in range(settings.cases):
                if self._failures and self._is_half_over(self._started):
                    break  # the rest is for shrinking
                case = settings.draw(self._family, number)
                self._keep(case, self._judge.outcome(case))
        if self._called is not None and self._is_half_over(self._called[1]):
            hang = NoAnswer("hang", f"it had not answered at the time limit of {settings.time_limit:g} s")
            self._keep(self._called[0], self._judge.outcome_of(self._called[0], hang))
        if len(self._records) < settings.cases:
            done = f"{len(self._records):,} of {settings.cases:,} cases"
            self.notes.append(f"the time limit ended {self._family} after {done}")

    @property
    def tally(self) -> Tally:
        """Without the failures of a known kind."""
        return Tally.of([record for record in self._records if record["kind"] not in self._expected])

    @property
    def counts(self) -> dict[str, int]:
        tally, cases = self.tally, len(self._records)
        passed = tally.cases - tally.declined - tally.failures
        counts = {"passed": passed, "declined": tally.declined, "failed": tally.failures}
        return {"cases": cases, "known": cases - tally.cases, **counts}

    @property
    def failures(self) -> list[Failure]:
        """One of each new kind, the gravest first."""
        new = [self._records[number] for number in self._failures]
        drawn = [self._failures[number] for _, number in starts(new)]
        return drawn + [f for f in self._changed if all(f.outcome.kind != d.outcome.kind for d in drawn)]

    def shrunk(self, failure: Failure) -> Failure:
        """As far as the time allows."""
        with at_most(self._time_left()):
            for case, outcome in self._judge.ever_smaller(failure.case, failure.outcome):
                failure = Failure(case, outcome, failure.origin, is_shrunk=True)
        return failure

    def _replay(self, folder: Path) -> None:
        for path, case in saved_cases(folder, self._settings.contract).items():
            outcome, note = replay(path, case, self._judge)
            if case is None or outcome is None:
                self.notes.append(str(note))
            elif is_as_saved(path, outcome):
                self._expected.add(outcome.kind)
            else:
                origin = f"{path}, whose name does not hold the kind {outcome.kind}"
                self._changed.append(Failure(case, outcome, origin))
        self._changed = [failure for failure in self._changed if failure.outcome.kind not in self._expected]

    def _keep(self, case: Case, outcome: Outcome) -> None:
        number = len(self._records)
        self._records.append(outcome.record(number, case))
        if outcome.is_failure and outcome.kind not in self._expected:
            self._failures[number] = Failure(case, outcome, f"case {number} of the family {self._family}")

    def _ask(self, case: Case) -> Reply:
        pulse()
        self._called = case, time.perf_counter()
        guard: Any = interrupted_after(self._time_left()) if self._settings.is_in_process else nullcontext()
        with guard:
            reply = self._settings.ask(case)
        if isinstance(reply, NoAnswer):
            pulse()  # code that uses exactdd raises at our limit, which is not its fault
        self._called = None
        return reply

    def _time_left(self) -> float | None:
        limit = self._settings.time_limit
        return None if limit is None else limit - (time.perf_counter() - self._started)

    def _is_half_over(self, since: float) -> bool:
        limit = self._settings.time_limit
        return limit is not None and time.perf_counter() - since > limit / 2
