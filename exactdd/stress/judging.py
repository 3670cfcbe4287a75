"""From a reply to an outcome, and from a failing case to a small one of the same kind."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from exactdd.cases.inputs import Inputs
from exactdd.cases.shrinking import complexity, shrink
from exactdd.checking import Criteria
from exactdd.checking.online import LISTS
from exactdd.stress.protocol import DECLINED, NoAnswer, Reply
from exactdd.tasks import TASKS, Case, Contract
from exactdd.tasks.task import Answer, Judged

OK = "ok"

# Each of these costs a whole time limit, so shrinking stops after a few.
_COSTLY = ("hang", "flood", "memory")
_MOST_COSTLY_CALLS = 8

# From here on a backward error is plainly a slip in logic, and a larger one says no more.
LARGE_ERROR = Fraction(1, 10)


@dataclass(frozen=True)
class Outcome:
    """`kind` is `ok`, `declined`, or a kind of failure. `verdict` is that of `check`, or `no-answer`."""

    kind: str
    verdict: str
    cause: Judged | str

    @property
    def is_failure(self) -> bool:
        return self.kind not in (OK, DECLINED)

    @property
    def report(self) -> str:
        return f"{self.kind}: {self.cause}" if isinstance(self.cause, str) else str(self.cause)

    @property
    def backward_error(self) -> Fraction | None:
        return None if isinstance(self.cause, str) else self.cause.backward_error

    @property
    def stored_error(self) -> dict[str, str]:
        return {} if self.backward_error is None else {"backward_error": str(self.backward_error)}

    def keeps_fault_of(self, first: "Outcome") -> bool:
        """With a smaller backward error, a bug may have given way to an input that is merely hard."""
        least = min(first.backward_error or 0, LARGE_ERROR)
        return self.kind == first.kind and (self.backward_error or 0) >= least

    def record(self, number: int, case: Case) -> dict[str, Any]:
        record = {"case": number, "family": case.family, "kind": self.kind, "verdict": self.verdict}
        return record | (
            {"size": complexity(case.numbers.tables)[0], **self.stored_error} if self.is_failure else {}
        )


@dataclass(frozen=True)
class Judge:
    ask: Callable[[Case], Reply]
    contract: Contract
    criteria: Criteria

    def outcome(self, case: Case) -> Outcome:
        reply = self.ask(case)
        if TASKS[case.task].is_stepwise and _broke_off(reply) and (earlier := self._earlier_fault(case)):
            return earlier
        return self.outcome_of(case, reply)

    def _earlier_fault(self, case: Case) -> Outcome | None:
        """Code that gives up at one cut has often gone wrong at an earlier one. Fewer cuts show that."""
        first = case.numbers.first
        answered, broken = first.dim, len(first.rows)
        while (count := (answered + broken) // 2) > answered:
            shorter = replace(case, numbers=Inputs((replace(first, rows=first.rows[:count]),)))
            if _broke_off(reply := self.ask(shorter)):
                broken = count
            elif isinstance(reply, NoAnswer):
                break
            elif (outcome := self.outcome_of(shorter, reply)).is_failure:
                return outcome
            else:
                answered = count
        return None

    def outcome_of(self, case: Case, reply: Reply) -> Outcome:
        if isinstance(reply, NoAnswer):
            return Outcome(reply.kind, DECLINED if reply.kind == DECLINED else "no-answer", reply.detail)
        result = TASKS[case.task].judge(case.numbers, reply, self.criteria)
        if result.ok and self.contract.lists and (cut := _cut_without_lists(reply, case.dim)):
            flaw = f"with lists=True, each step needs incidence, edges or faces, and cut {cut} has none"
            return Outcome("garbage", "no-answer", flaw)
        if result.ok:
            return Outcome(OK, result.verdict, result)
        if result.verdict != "wrong":
            return Outcome(result.verdict, result.verdict, result)
        if not result.findings:
            return Outcome("garbage", "no-answer", str(result))
        worst = result.findings[0]
        return Outcome(f"{worst.kind}-{worst.of}", result.verdict, result)

    def shrunk(self, case: Case, first: Outcome) -> tuple[Case, Outcome]:
        """The smallest case found that fails as `first` did, and how it fails."""
        return [(case, first), *self.ever_smaller(case, first)][-1]

    def ever_smaller(self, case: Case, first: Outcome) -> Iterator[tuple[Case, Outcome]]:
        """A case never turns unbounded, flat or empty on the way: that would most likely be another bug."""
        latest, costly_calls, contract = (case, first), 0, self.contract
        # A user's own case may lie outside the contract's dimensions.
        least_dim = case.dim if len(self.criteria.scale or ()) > 1 else min(contract.min_dim, case.dim)

        def admits(numbers: Inputs) -> bool:
            candidate = replace(case, numbers=numbers)
            return (
                candidate.dim >= least_dim and candidate.traits <= case.traits and contract.suits(candidate)
            )

        def fails(numbers: Inputs) -> bool:
            nonlocal latest, costly_calls
            if costly_calls >= _MOST_COSTLY_CALLS:
                return False
            outcome = self.outcome(candidate := replace(case, numbers=numbers))
            costly_calls += outcome.kind in _COSTLY
            latest = candidate, outcome
            return outcome.keeps_fault_of(first)

        return (latest for _ in shrink(case.numbers, admits, fails))


def _broke_off(reply: Reply) -> bool:
    return isinstance(reply, NoAnswer) and reply.kind.startswith(("raises-", "crash", DECLINED))


def _cut_without_lists(trace: Answer, dim: int) -> int | None:
    bare = (step["rows"] - dim for step in trace["steps"] if step["answers"].keys().isdisjoint(LISTS))
    return next(filter(None, bare), None)  # the start needs none
