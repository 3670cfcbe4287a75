"""From a problem and a claim to a verdict."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import IntVector, Reading, Vector, exact, rational
from exactdd.checking import nearby
from exactdd.checking.allowance import DEFAULT_TOL, read_tolerance
from exactdd.checking.criteria import read_allowed as read_allowed
from exactdd.checking.entries import Entry, finite_entries, listing_of
from exactdd.checking.facets import FacetComparison
from exactdd.checking.finding_log import FindingLog
from exactdd.checking.generators import GeneratorComparison
from exactdd.checking.problems import exact_answer, ordering_direction, read_claim_for
from exactdd.checking.result import KINDS, CheckResult, Finding, Nearby, Verdict
from exactdd.checking.truth import Truth
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp


def check(
    problem: "Polyhedron | Vlp",
    claim: Polyhedron | Listing | str | os.PathLike[str] | None = None,
    *,
    vertices: Any = None,
    rays: Any = None,
    lines: Any = None,
    facets: Any = None,
    equations: Any = None,
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
    eps: Any = None,
    numbers: Reading | None = None,
) -> CheckResult:
    """Judge someone's answer to a problem: a polyhedron, or the upper image of a `Vlp`.

    The answer is `vertices`, `rays` and `lines`; or `facets=(A, b)` for `A x <= b`, with
    `equations=(A, b)`; or both; or `claim`, the path of a file. `allow` names the verdicts among
    `redundant` and `ill-posed` that count as ok. With `eps`, the answer need only be within `eps` of
    the upper image along its ordering direction. `numbers` says how to read the answer's numbers.

    >>> triangle = Polyhedron.from_inequalities([[-1, 0], [0, -1], [3, 1]], [0, 0, 1])
    >>> check(triangle, vertices=[[0, 0], [0, 1], [1 / 3, 0]]).verdict
    'close'
    >>> lost = check(triangle, vertices=[[0, 0], [0, 1]])
    >>> lost.ok, lost.findings[0].kind, [str(x) for x in lost.findings[0].where]
    (False, 'missing', ['1/3', '0'])
    """
    tolerance, allowed = read_tolerance(tol), read_allowed(allow)
    rational(0, numbers)  # refuses an unknown reading
    margin = None if eps is None else exact(eps, "typed", "eps")
    if margin is not None and margin < 0:
        raise InputError("eps: must not be negative")
    parts = {"vertices": vertices, "rays": rays, "lines": lines, "facets": facets, "equations": equations}
    if (claim is None) == all(part is None for part in parts.values()):
        raise InputError(
            "give the answer to check once: as vertices, rays and lines, as facets, or as a file"
        )
    dim, solve = exact_answer(problem)
    listing = listing_of(dim, numbers, **parts) if claim is None else read_claim_for(problem, claim, numbers)
    if listing.ambient_dim != dim:
        raise InputError(f"the claim has dimension {listing.ambient_dim}, but the problem has {dim}")
    truth = Truth(solve(), tolerance)
    leeway = None
    if margin and not truth.form.is_empty:
        leeway = tuple([margin * x for x in ordering_direction(problem, truth.polyhedron)])
    judged = _Claim(listing, *finite_entries(listing), leeway)
    tally = FindingLog()
    generators = judged.compare(truth, tally)
    findings = tally.worst_first()
    verdict: Verdict = tally.verdict
    near = None
    if verdict == "wrong" and not judged.not_finite and isinstance(problem, Polyhedron) and not leeway:
        near = next(filter(lambda n: judged.fits(n, tolerance), _nearby(truth, findings, generators)), None)
    elif verdict != "wrong" and tally.counts["merged"] and truth.allowance.is_blurred:
        near = Nearby("blurred", listing.polyhedron())
    verdict = verdict if near is None else "ill-posed"
    is_also_redundant = tally.verdict == "redundant" and "redundant" not in allowed
    return CheckResult(
        verdict=verdict,
        ok=verdict in ("exact", "close", *allowed) and not is_also_redundant,
        max_error=tally.max_error,
        findings=findings,
        counts={kind: tally.counts[kind] for kind in KINDS if tally.counts[kind]},
        unexamined=tally.unexamined,
        tol=tolerance,
        eps=margin or None,
        nearby=near,
        exact=truth.polyhedron,
        claim=listing,
    )


@dataclass(frozen=True)
class _Claim:
    listing: Listing
    generators: list[Entry]
    rows: list[Entry]
    not_finite: list[Finding]
    leeway: Vector | None

    def compare(self, truth: Truth, tally: FindingLog) -> Iterator[IntVector]:
        """Judge each side that is listed. Returns the claimed set's generators, computed if they are read."""
        for finding in self.not_finite:
            tally.add(finding)
        by_rows = FacetComparison(truth, self.rows, tally, self.leeway)
        if self.listing.vertices is not None:
            GeneratorComparison(truth, self.generators, tally, self.leeway).run()
        if self.listing.A is not None and not tally.is_settled:
            by_rows.run()

        def generators() -> Iterator[IntVector]:
            entries = by_rows.generators if self.listing.vertices is None else self.generators
            yield from (side for entry in entries for side in entry.sides)

        return generators()

    def fits(self, near: Nearby, tol: Fraction) -> bool:
        tally = FindingLog(verdict_only=True)
        self.compare(Truth(near.problem, tol), tally)
        return tally.verdict in ("exact", "close")


def _nearby(truth: Truth, findings: Sequence[Finding], generators: Iterator[IntVector]) -> Iterator[Nearby]:
    if not nearby.survives_rereading(truth, findings):
        yield from nearby.other_readings(truth)
    # Relaxing only adds to the set, so it cannot excuse the loss of a part of it.
    if not any(
        finding.kind == ("missing" if finding.of in ("vertex", "ray", "line") else "outside")
        for finding in findings
    ):
        yield from nearby.relaxed(truth, list(generators))
