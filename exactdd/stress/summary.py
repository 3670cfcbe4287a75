"""The counts and the examples of a run."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from exactdd.stress.jobs import Record
from exactdd.stress.judging import OK
from exactdd.stress.protocol import DECLINED
from exactdd.tasks import Case


@dataclass(frozen=True)
class Tally:
    """Of `cases`, some were `declined`. The failures are counted by verdict and, again, by kind."""

    cases: int
    declined: int
    verdicts: dict[str, int] = field(hash=False)
    kinds: dict[str, int] = field(hash=False)

    @classmethod
    def of(cls, records: Sequence[Record]) -> "Tally":
        failures = [record for record in records if record["kind"] not in (OK, DECLINED)]
        verdicts, kinds = (Counter(sorted(r[key] for r in failures)) for key in ("verdict", "kind"))
        declined = sum(record["kind"] == DECLINED for record in records)
        return cls(len(records), declined, dict(verdicts), dict(kinds.most_common()))

    @property
    def failures(self) -> int:
        return sum(self.kinds.values())

    @property
    def rate(self) -> float:
        """The share of failures among the cases that were not declined."""
        return self.failures / max(1, self.cases - self.declined)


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
