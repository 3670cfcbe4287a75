"""The counts and the examples of a run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from exactdd.stress.jobs import Record
from exactdd.stress.judging import LARGE_ERROR, OK
from exactdd.stress.protocol import DECLINED
from exactdd.tasks import Case

# The verdicts of failures, the gravest first, with what one and several such cases are called.
FAILURES = {
    "wrong": ("bug", "bugs"),
    "no-answer": ("case with no answer", "cases with no answer"),
    "ill-posed": ("hard input", "hard inputs"),
    "redundant": ("untidy list", "untidy lists"),
}


@dataclass(frozen=True)
class Tally:
    """Of `cases`, some were `declined`. The failures are counted by verdict and, again, by kind.

    Both counts have the bugs first.
    """

    cases: int
    declined: int
    verdicts: dict[str, int] = field(hash=False)
    kinds: dict[str, int] = field(hash=False)

    @classmethod
    def of(cls, records: Sequence[Record]) -> "Tally":
        failures = [record for record in records if record["kind"] not in (OK, DECLINED)]
        counts = Counter(record["kind"] for record in failures)
        rank = {verdict: place for place, verdict in enumerate(FAILURES)}
        failures.sort(key=lambda r: (rank.get(r["verdict"], 0), -counts[r["kind"]], r["kind"]))
        verdicts, kinds = (dict(Counter(r[key] for r in failures)) for key in ("verdict", "kind"))
        declined = sum(record["kind"] == DECLINED for record in records)
        return cls(len(records), declined, verdicts, kinds)

    @property
    def failures(self) -> int:
        return sum(self.kinds.values())

    @property
    def rate(self) -> float:
        """The share of failures among the cases that were not declined."""
        return self.failures / max(1, self.cases - self.declined)

    @property
    def in_words(self) -> str:
        """Such as `2 bugs (wrong), 1 hard input (ill-posed)`."""
        counts = ((verdict, names, self.verdicts.get(verdict, 0)) for verdict, names in FAILURES.items())
        return ", ".join(f"{n:,} {names[n > 1]} ({verdict})" for verdict, names, n in counts if n)


@dataclass(frozen=True)
class Example:
    """One kind of failure, shrunk from case number `from_case`.

    If that case did not fail again in a fresh process, `repeats` is False and it is not shrunk.
    """

    kind: str
    family: str
    from_case: int
    case: Case
    repeats: bool
    report: str
    test: str
    problem_file: Path
    test_file: Path
    backward_error: Fraction | None = None


def starts(records: Sequence[Record]) -> list[tuple[str, int]]:
    """Each kind of failure, bugs first, with the case to shrink: the smallest of those furthest off."""

    def order(record: Record) -> tuple[Fraction, int, int]:
        return -min(Fraction(record.get("backward_error", 0)), LARGE_ERROR), record["size"], record["case"]

    return [
        (kind, min(order(r) for r in records if r["kind"] == kind)[2]) for kind in Tally.of(records).kinds
    ]
