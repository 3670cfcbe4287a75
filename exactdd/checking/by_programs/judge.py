"""The three questions of `checking.sets`, with no conversion."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from exactdd.caching import cached_property
from exactdd.checking import nearby
from exactdd.checking.allowance import Allowance
from exactdd.checking.by_programs.between import RowsBetween
from exactdd.checking.by_programs.facets import FacetPrograms
from exactdd.checking.by_programs.outline import outline_of
from exactdd.checking.by_programs.truth import OutlinedTruth, PointTruth, RowTruth
from exactdd.checking.criteria import Criteria
from exactdd.checking.facets import FacetComparison
from exactdd.checking.finding_log import FindingLog
from exactdd.checking.findings import Nearby
from exactdd.checking.result import CheckResult
from exactdd.checking.sets import SetJudge
from exactdd.checking.sides import PointSide, RowSide, Side
from exactdd.checking.truth import Truth
from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron


def judge_by_programs(problem: Polyhedron, listing: Listing, criteria: Criteria) -> CheckResult:
    """The claim must list the side by which the problem is given, and no other."""
    judge = _PointJudge if listing.A is None else _RowJudge
    return replace(judge(problem, listing, criteria).result(), method="programs")


class _PointJudge(SetJudge):
    """The vertices are among the given points, so the rule is the usual one."""

    truth: OutlinedTruth
    truth_of = PointTruth

    def _input_side(self, allowance: Allowance, claim: Side) -> Side:
        return PointSide.of_input(self.truth.outline, allowance, claim.generators)


class _RowJudge(SetJudge):
    truth: OutlinedTruth
    truth_of = RowTruth

    def _compare(self, truth: Truth, log: FindingLog) -> FacetComparison:
        for finding in self.not_finite:
            log.add(finding)
        by_rows = FacetPrograms(truth, self.rows, log)
        if not log.is_settled:
            by_rows.run()
        return by_rows

    def lies_between(self) -> Callable[[Fraction, bool], bool]:
        return self._between.holds

    @cached_property
    def _between(self) -> RowsBetween:
        truth, claim = self.truth, self.by_rows.side()
        claim.polyhedron, allowance = outline_of(claim.polyhedron), truth.allowance
        if truth.form.is_empty:  # which has no sizes
            allowance = Allowance.of_generators(claim.generators, truth.dim, truth.tol, truth.scale)
        given = RowSide.of_input(truth.outline, allowance, claim_is_empty=not claim.generators)
        if given.polyhedron is not truth.outline:
            given.polyhedron = outline_of(given.polyhedron)
        return RowsBetween(given, claim, allowance, self.suspects())

    def nearby_input(self) -> Nearby:
        if self.truth.allowance.is_blurred and self._between.claim.generators:
            return Nearby("blurred", self.listing.polyhedron())
        return nearby.relaxed(self.truth, self._between.farthest_claimed(), self._fits)
