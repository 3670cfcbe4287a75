"""What is left over when a list is matched with the exact one, and how much of it is worth explaining."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exactdd.checking.values import FAULTS, KINDS, NO_ERROR, Error, Finding, Kind

# Witnesses cost far more than counting, and nobody reads thousands of them.
MOST_WITNESSES = 200
ROUNDS_ONCE_WRONG = 10


class Leftover(NamedTuple):
    """An entry with no partner. `is_plain` says that a spare one is spare for any input nearby, too."""

    kind: Kind
    error: Error | None  # None where there is nothing to measure
    finding: Callable[[], Finding]
    is_plain: bool = False

    @property
    def strain(self) -> Fraction | float:
        return float("inf") if self.error is None else self.error.strain

    @property
    def is_fault(self) -> bool:
        """A merged vertex is at fault if its entry has slid far along a sliver."""
        return self.kind in FAULTS or (self.kind == "merged" and self.strain > 1)


Doubt = Callable[[], Iterable[Leftover]]  # examines one entry, perhaps by a linear program


@dataclass(frozen=True)
class Explanation:
    """`worst` is the error of the first finding."""

    findings: tuple[Finding, ...] = ()
    counts: dict[Kind, int] = field(default_factory=dict)
    largest: Error = NO_ERROR
    worst: Error | None = None
    unexamined: int = 0
    is_untidy: bool = False


def explained(leftovers: Sequence[Leftover], matched: Error, unexamined: int) -> Explanation:
    """The fault that most exceeds its allowance comes first."""

    def rank(leftover: Leftover) -> tuple[int, Fraction | float]:
        return (
            (leftover.kind != "not-finite", -leftover.strain)
            if leftover.is_fault
            else (KINDS.index(leftover.kind), 0)
        )

    has_fault = any(leftover.kind in FAULTS for leftover in leftovers)
    kept = sorted([x for x in leftovers if x.kind != "merged" or not has_fault], key=rank)
    counts, findings = Counter[Kind](), []
    for leftover in kept:
        counts[leftover.kind] += 1
        if counts[leftover.kind] <= MOST_WITNESSES:
            findings.append(leftover.finding())
    return Explanation(
        tuple(findings),
        {kind: counts[kind] for kind in KINDS if counts[kind]},
        max([matched, *(x.error for x in kept if x.error and x.kind != "not-extreme")], key=Error.rank),
        kept[0].error if kept and kept[0].is_fault else None,
        unexamined,
        any(leftover.is_plain for leftover in kept),
    )
