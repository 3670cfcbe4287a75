"""From a reply to an outcome, and from a failing case to a small one of the same kind."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from exactdd.cases.inputs import Inputs
from exactdd.cases.shrinking import shrink
from exactdd.checking import CheckResult, Criteria
from exactdd.stress.protocol import DECLINED, NoAnswer, Reply
from exactdd.tasks import TASKS, Case, Contract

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
    criteria: Criteria

    def outcome(self, case: Case) -> Outcome:
        reply = self.ask(case)
        if isinstance(reply, NoAnswer):
            return Outcome(reply.kind, DECLINED if reply.kind == DECLINED else "no-answer", reply.detail)
        result = TASKS[case.task].judge(case.numbers, reply, self.criteria)
        if result.ok:
            return Outcome(OK, result.verdict, result)
        if result.verdict != "wrong":
            return Outcome(result.verdict, result.verdict, result)
        worst = result.findings[0]
        return Outcome(f"{worst.kind}-{worst.of}", result.verdict, result)

    def shrunk(self, case: Case, first: Outcome) -> tuple[Case, Outcome]:
        """The smallest case found that fails as `first` did, and how it fails.

        It never turns unbounded, flat or empty on the way: that would most likely be another bug.
        """
        smallest, costly_calls = (case, first), 0

        def admits(numbers: Inputs) -> bool:
            candidate = replace(case, numbers=numbers)
            return candidate.traits <= case.traits and self.contract.admits(candidate)

        def fails(numbers: Inputs) -> bool:
            nonlocal smallest, costly_calls
            if costly_calls >= _MOST_COSTLY_CALLS:
                return False
            outcome = self.outcome(candidate := replace(case, numbers=numbers))
            costly_calls += outcome.kind in _COSTLY
            smallest = (candidate, outcome) if outcome.kind == first.kind else smallest
            return outcome.kind == first.kind

        list(shrink(case.numbers, admits, fails))
        return smallest
