"""From an exact set and a claimed list to a verdict, by three questions in turn.

Is the claim near the exact answer? If not, is it right for an input near the given one? If not, it is wrong.
"""

from collections.abc import Callable
from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector, homogeneous
from exactdd.checking import nearby
from exactdd.checking.allowance import Allowance
from exactdd.checking.between import Between, least_tolerance
from exactdd.checking.criteria import Criteria
from exactdd.checking.entries import finite_entries
from exactdd.checking.facets import FacetComparison
from exactdd.checking.finding_log import FindingLog
from exactdd.checking.findings import KINDS, Nearby, Separation, Verdict
from exactdd.checking.generators import GeneratorComparison
from exactdd.checking.result import CheckResult
from exactdd.checking.sides import PointSide, RowSide, Side
from exactdd.checking.truth import Truth
from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron


class SetJudge:
    """`leeway` is `eps` times the ordering direction. With `is_input`, the user described the exact set."""

    truth_of: type[Truth] = Truth

    def __init__(
        self,
        exact: Polyhedron,
        listing: Listing,
        criteria: Criteria,
        *,
        eps: Fraction | None = None,
        leeway: Vector | None = None,
        is_input: bool = True,
    ) -> None:
        self.truth = self.truth_of(exact, criteria.tol, criteria.sizes(exact.ambient_dim))
        self.listing, self.criteria, self.eps, self.leeway = listing, criteria, eps, leeway
        self.is_input = is_input
        self.generators, self.rows, self.not_finite = finite_entries(listing)
        self.log = FindingLog()
        self.by_rows = self._compare(self.truth, self.log)
        self.findings = self.log.worst_first()

    def result(self) -> CheckResult:
        log = self.log
        verdict, backward_error, near = self._verdict()
        is_untidy = verdict == "ill-posed" and log.is_untidy
        return CheckResult(
            verdict=verdict,
            ok=self.criteria.passes(verdict) and (not is_untidy or self.criteria.passes("redundant")),
            max_error=log.max_error,
            findings=self.findings,
            counts={kind: log.counts[kind] for kind in KINDS if log.counts[kind]},
            unexamined=log.unexamined,
            tol=self.criteria.tol,
            eps=self.eps,
            nearby=near,
            exact=self.truth.polyhedron,
            claim=self.listing,
            backward_error=backward_error,
            scale=self.truth.scale,
            is_untidy=is_untidy,
        )

    def _verdict(self) -> tuple[Verdict, Fraction | None, Nearby | None]:
        verdict, tol = self.log.verdict, self.criteria.tol
        if verdict in ("exact", "close"):
            return verdict, None, None
        if self.not_finite:
            return verdict, Fraction(1), None
        lies_between = self.lies_between()

        def backward_error(holds_at_tol: bool | None) -> Fraction:
            return least_tolerance(lambda t: lies_between(t, True), tol, holds_at_tol)

        if verdict == "redundant":
            return verdict, Fraction(0) if lies_between(Fraction(0), True) else backward_error(None), None
        if verdict == "ill-posed" or (tol and lies_between(tol, True) and lies_between(tol, False)):
            return "ill-posed", backward_error(True), self._reading() or self.nearby_input()
        # Equations do not move, but another reading of their decimals may give another set.
        if self.truth.form.equations and (reading := self._reading()):
            return "ill-posed", min(tol, Fraction(1, 10**16)), reading
        return "wrong", backward_error(False), None

    def _compare(self, truth: Truth, log: FindingLog) -> FacetComparison:
        """If both sides are listed, both must be right."""
        for finding in self.not_finite:
            log.add(finding)
        by_rows = FacetComparison(truth, self.rows, log, self.leeway)
        if self.listing.vertices is not None:
            GeneratorComparison(truth, self.generators, log, self.leeway).run()
        if self.listing.A is not None and not log.is_settled:
            by_rows.run()
        return by_rows

    def lies_between(self) -> Callable[[Fraction, bool], bool]:
        """The test at a tolerance, made quickly or in full."""
        tests = [[self._test_of(*side)] for side in self.claimed_sides()]
        if self.listing.A is not None and self._has_opposite_rays():
            tests[-1].append(self._test_of(self.by_rows.side_as_listed(), self.truth.allowance))
        return lambda tol, is_quick: all(any(way.holds(tol, is_quick) for way in ways) for ways in tests)

    def _has_opposite_rays(self) -> bool:
        form, project = self.truth.form, self.truth.allowance.project
        is_given = self.is_input and form.given.are_generators
        return is_given and any(any(g) and not any(project(g)) for g in form.one_sided)

    def _test_of(self, claim: Side, allowance: Allowance) -> Between:
        side = self._input_side(allowance, claim)
        return Between(side, claim, side, allowance, self.suspects(), self.leeway)

    def claimed_sides(self) -> list[tuple[Side, Allowance]]:
        """An empty set has no sizes, so it takes those of the claim."""
        truth, sides = self.truth, list[Side]()
        if self.listing.vertices is not None:
            sides.append(PointSide.of_claim([s for entry in self.generators for s in entry.sides], truth.dim))
        if self.listing.A is not None:
            sides.append(self.by_rows.side())
        if not truth.form.is_empty:
            return [(side, truth.allowance) for side in sides]
        return [(s, Allowance.of_generators(s.generators, truth.dim, truth.tol, truth.scale)) for s in sides]

    def suspects(self) -> list[IntVector]:
        witnesses = [f.witness for f in self.findings if isinstance(f.witness, Separation)]
        return [homogeneous(w.point, int(not w.is_direction)) for w in witnesses]

    def _input_side(self, allowance: Allowance, claim: Side) -> Side:
        exact = self.truth.polyhedron
        if self.is_input and self.truth.form.given.are_generators:
            return PointSide.of_input(exact, allowance, claim.generators)
        return RowSide.of_input(exact, allowance, claim_is_empty=not claim.generators)

    def _reading(self) -> Nearby | None:
        readings = nearby.other_readings(self.truth) if self.is_input and not self.leeway else ()
        return next((reading for reading in readings if self._fits(reading.problem)), None)

    def nearby_input(self) -> Nearby:
        claimed = self.claimed_sides()[0][0].generators
        if self.truth.allowance.is_blurred and claimed:
            return Nearby("blurred", self.listing.polyhedron())
        return nearby.relaxed(self.truth, claimed, self._fits)

    def _fits(self, problem: Polyhedron) -> bool:
        log = FindingLog(verdict_only=True)
        self._compare(self.truth_of(problem, self.truth.tol, self.truth.scale), log)
        return log.verdict in ("exact", "close")
