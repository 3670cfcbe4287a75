"""From a reply to an outcome, and from a failing case to a small one of the same kind."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from exactdd.cases import Case, Contract, shrink
from exactdd.checking import CheckResult, check
from exactdd.stress.protocol import DECLINED, NoAnswer, Reply

OK = "ok"

# Each of these costs a whole time limit, so shrinking stops after a few.
_COSTLY = ("hang", "flood", "memory")
_MOST_COSTLY_CALLS = 8


@dataclass(frozen=True)
class Outcome:
    """`kind` is `ok`, `declined`, or a kind of failure. `verdict` is that of `check`, or `no-answer`."""

    kind: str
    verdict: str
    cause: CheckResult | str

    @property
    def is_failure(self) -> bool:
        return self.kind not in (OK, DECLINED)

    @property
    def report(self) -> str:
        return f"{self.kind}: {self.cause}" if isinstance(self.cause, str) else str(self.cause)


@dataclass(frozen=True)
class Judge:
    ask: Callable[[Case], Reply]
    contract: Contract
    tol: Any
    allow: tuple[str, ...]

    def outcome(self, case: Case) -> Outcome:
        reply = self.ask(case)
        if isinstance(reply, NoAnswer):
            return Outcome(reply.kind, DECLINED if reply.kind == DECLINED else "no-answer", reply.detail)
        # The exact upper image is at hand, so a vector problem need not be solved again.
        result = check(case.exact, reply, tol=self.tol, allow=self.allow)
        if result.ok:
            return Outcome(OK, result.verdict, result)
        if result.verdict != "wrong":
            return Outcome(result.verdict, result.verdict, result)
        worst = result.findings[0]
        return Outcome(f"{worst.kind}-{worst.of}", result.verdict, result)

    def shrunk(self, case: Case, first: Outcome) -> tuple[Case, Outcome]:
        """The smallest case found that fails as `first` did, and how it fails."""
        latest, costly_calls = first, 0

        def fails(candidate: Case) -> bool:
            nonlocal latest, costly_calls
            if costly_calls >= _MOST_COSTLY_CALLS:
                return False
            outcome = self.outcome(candidate)
            costly_calls += outcome.kind in _COSTLY
            latest = outcome if outcome.kind == first.kind else latest
            return outcome.kind == first.kind

        return shrink(case, fails, self.contract), latest
