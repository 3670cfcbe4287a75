"""The findings of one comparison, as they come."""

from collections import Counter
from fractions import Fraction

from exactdd.checking.findings import FAULTS, KINDS, REDUNDANCIES, Finding, Kind, Verdict

# Witnesses cost far more than counting, and nobody reads thousands of them.
MOST_WITNESSES = 200
MOST_PROGRAMS_ONCE_WRONG = 25


class FindingLog:
    """With `verdict_only`, the comparison may stop as soon as the claim is known to be wrong."""

    def __init__(self, verdict_only: bool = False) -> None:
        self.verdict_only = verdict_only
        self.findings: list[Finding] = []
        self.counts: Counter[Kind] = Counter()
        self.max_error = Fraction(0)
        self.unexamined = 0
        self.is_displaced = False  # the set is right, but a vertex is listed far from its place
        self.is_untidy = False  # an entry is spare for any input nearby, too
        self._programs: Counter[str] = Counter()

    def add(self, finding: Finding) -> None:
        self.findings.append(finding)
        self.counts[finding.kind] += 1
        if finding.size is not None and finding.kind != "not-extreme":
            self.note_error(finding.size)

    def note_error(self, error: Fraction) -> None:
        self.max_error = max(self.max_error, error)

    def wants_witness(self, kind: Kind) -> bool:
        """If not, the finding is counted here, and the caller has no more to do."""
        if self.counts[kind] < (1 if self.verdict_only else MOST_WITNESSES):
            return True
        self.counts[kind] += 1
        return False

    def can_afford(self, task: str) -> bool:
        """Whether to solve one more linear program. If not, the entry is counted as unexamined."""
        if not self.is_wrong:
            return True
        self._programs[task] += 1
        if not self.verdict_only and self._programs[task] <= MOST_PROGRAMS_ONCE_WRONG:
            return True
        self.unexamined += 1
        return False

    @property
    def is_wrong(self) -> bool:
        return any(self.counts[kind] for kind in FAULTS)

    @property
    def is_settled(self) -> bool:
        return self.verdict_only and self.is_wrong

    @property
    def verdict(self) -> Verdict:
        if self.is_wrong:
            return "wrong"
        if self.is_displaced:
            return "ill-posed"
        if any(self.counts[kind] for kind in REDUNDANCIES):
            return "redundant"
        return "close" if self.max_error or self.counts["merged"] else "exact"

    def worst_first(self) -> tuple[Finding, ...]:
        def rank(finding: Finding) -> tuple[int, bool, Fraction]:
            # A wrong direction changes the set without bound, so it outranks any wrong point.
            witness, is_fault = finding.witness, finding.kind in ("missing", "outside")
            is_bounded = not getattr(witness, "is_direction", False)
            return 1 if is_fault else KINDS.index(finding.kind), is_bounded, -(finding.size or Fraction(0))

        return tuple(sorted(self.findings, key=rank))
