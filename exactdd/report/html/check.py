"""The page of a check: the exact set beside the claim, with a step for each finding."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Vector, approximate, homogeneous
from exactdd.checking import CheckResult, Combination, Finding, Proof, Separation, words
from exactdd.checking.by_programs.reach import is_out_of_reach
from exactdd.engine import IntegerCone
from exactdd.formats.listing import Listing, Row
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.witnesses import some_point
from exactdd.report.html.document import document
from exactdd.report.html.track import PAGE_BYTES, Numbering, Snapshot, Track, most_members
from exactdd.report.html.viewport import Viewport

_MOST_OF_A_KIND = 40
_MOST_TERMS = 12
_EXACT, _CLAIM = 0, 1
# A claimed point widens the picture if it is within this many radii of the exact set's middle.
_NEAR = 3


def check_page(result: CheckResult, title: str | None = None) -> str:
    exact, findings = result.exact, _first_of_each_kind(result.findings)
    is_converted = result.method == "conversion" and not is_out_of_reach(exact)
    hull = _claimed_set(result.claim) if is_converted else None
    claim = _claim_snapshot(result.claim, hull)
    viewport = _viewport(exact, claim) if is_converted else _viewport_of_box(exact)
    snapshot = Numbering().snapshot(exact) if is_converted else Snapshot()
    tracks = [
        _still("Exact set", snapshot, exact if is_converted else None, viewport),
        _still("Claim", claim, hull, viewport),
    ][: 1 + words.has_lists(result)]
    overview = words.overview(result)
    steps = {0: {"title": "All findings" if findings else "No findings", "text": overview}}
    steps |= {n: _caption(finding, n, result, viewport) for n, finding in enumerate(findings, 1)}
    marks = [mark for n, finding in enumerate(findings, 1) for mark in _marks(finding, n, viewport)]
    marks = [mark for mark in marks if mark["panel"] < len(tracks)]
    total = sum(result.counts.values())
    facts = [("Tolerance", approximate(result.tol))]
    if result.backward_error is not None:
        facts.append(("Backward error", approximate(result.backward_error)))
    if blame := words.blame(result):
        facts.append(("At fault", blame))
    if total:
        facts.append(("Findings", ", ".join(f"{count:,} {kind}" for kind, count in result.counts.items())))
    if result.unexamined:
        facts.append(("Not examined", f"{result.unexamined:,} more entries that match nothing"))
    if result.nearby is not None:
        facts.append(("Nearby input", words.nearby_text(result.nearby)))
    data = {
        "headline": f"{result.verdict}: {words.headline(result)}",
        "facts": facts,
        "leftOut": f"The page has {len(findings):,} of the {total:,} findings." * (len(findings) < total),
        "axes": viewport.axes("x"),
        "rays": [viewport.direction(ray) for ray in (exact.rays[:100] if is_converted else ())],
        "last": len(findings),
        "steps": steps,
        "tracks": [track.data for track in tracks],
        "views": [{"tracks": [_EXACT, _CLAIM][: len(tracks)], "marks": marks}],
        "listsSteps": True,
    }
    return document("check", title, data)


def _first_of_each_kind(findings: Sequence[Finding]) -> list[Finding]:
    seen: Counter[str] = Counter()
    kept = []
    for finding in findings:
        seen[finding.kind] += 1
        if seen[finding.kind] <= _MOST_OF_A_KIND:
            kept.append(finding)
    return kept


def _finite(rows: Sequence[Row] | None) -> dict[int, Vector]:
    """By place in the list, from 1."""
    return {
        place: tuple(map(Fraction, row))
        for place, row in enumerate(rows or (), 1)
        if all(not isinstance(x, float) or math.isfinite(x) for x in row)
    }


def _claimed_set(claim: Listing) -> Polyhedron | None:
    """The set of the claim's finite entries, or None if it is too large to draw."""
    dim = claim.ambient_dim
    if claim.vertices is None and claim.A is None:
        return None
    if claim.vertices is not None:
        parts = [list(_finite(rows).values()) for rows in (claim.vertices, claim.rays, claim.lines)]
        hull = Polyhedron.from_generators(*(parts if parts[0] else [[]]), ambient_dim=dim)
    else:
        sides = []
        for A, b in ((claim.A or (), claim.b), (claim.A_eq, claim.b_eq)):
            rows = _finite([(*a, level) for a, level in zip(A, b)]).values()
            sides += [[row[:-1] for row in rows], [row[-1] for row in rows]]
        hull = Polyhedron.from_inequalities(*sides, ambient_dim=dim)
    # Rounding splits degenerate faces, so a claim can have far more of them than the exact set has.
    form = integer_form(hull)
    if len(form.one_sided) > 2 * most_members(dim):
        return None
    trial = IntegerCone.of([], form.two_sided, dim + 1)
    for row in sorted(form.one_sided):
        trial.cut(row)
        if len(trial) > 4 * most_members(dim):
            return None
    return hull


def _claim_snapshot(claim: Listing, hull: Polyhedron | None) -> Snapshot:
    """Listed entries are named by their place in the list, as the findings name them."""
    snapshot = Snapshot() if hull is None else Numbering().snapshot(hull)
    if claim.vertices is None:
        return snapshot
    unnamed = {_key(vector, v in snapshot.directions): v for v, vector in snapshot.coordinates.items()}
    snapshot.names = dict.fromkeys(snapshot.coordinates, "")
    for is_ray, rows in ((False, claim.vertices), (True, claim.rays)):
        for place, vector in _finite(rows).items():
            v = unnamed.pop(_key(vector, is_ray), len(snapshot.coordinates) + 1)
            snapshot.coordinates[v], snapshot.names[v] = vector, f"{'r' * is_ray}{place}"
            if is_ray:
                snapshot.directions.add(v)
    return snapshot


def _key(vector: Sequence[Fraction], is_direction: bool) -> tuple[int, ...]:
    return homogeneous(vector, int(not is_direction))


def _viewport(exact: Polyhedron, claim: Snapshot) -> Viewport:
    points = [vector for v, vector in claim.coordinates.items() if v not in claim.directions]
    if len(exact.vertices) > 1:
        tight = Viewport.around(exact.vertices, (), exact.ambient_dim)
        points = [point for point in points if max(map(abs, tight.point(point))) <= _NEAR]
    return Viewport.around([*exact.vertices, *points], exact.rays, exact.ambient_dim)


def _viewport_of_box(exact: Polyhedron) -> Viewport:
    point = some_point(exact)
    ends = [] if point is None else [exact.bounding_box.low, exact.bounding_box.high]
    corners = [[x if end is None else end for x, end in zip(point or (), side)] for side in ends]
    return Viewport.around(corners, (), exact.ambient_dim)


def _still(title: str, snapshot: Snapshot, polyhedron: Polyhedron | None, viewport: Viewport) -> Track:
    if polyhedron is None:
        track, remark = Track(title, viewport, PAGE_BYTES), "This set is too large to be drawn."
    else:
        is_flat = polyhedron.dim < polyhedron.ambient_dim
        track, remark = Track(title, viewport, PAGE_BYTES, polyhedron.lines, is_flat), ""
    track.add(0, snapshot)
    track.hold(0, remark)
    return track


def _caption(finding: Finding, number: int, result: CheckResult, viewport: Viewport) -> dict[str, Any]:
    sentence = words.sentence(finding, result)
    caption: dict[str, Any] = {
        "title": f"Finding {number}: {finding.kind}",
        "text": f"{sentence[0].upper()}{sentence[1:]}. {words.evidence(finding, result)}",
        "planeName": "witness",
    }
    witness = finding.witness
    if isinstance(witness, Separation | Proof) and witness.a is not None and witness.b is not None:
        caption["plane"] = viewport.plane([-x for x in witness.a], -witness.b)
    elif finding.where and finding.of in ("facet", "equation"):
        caption["plane"] = viewport.plane([-x for x in finding.where[:-1]], -finding.where[-1])
        caption["planeName"] = "this row"
    return caption


def _marks(finding: Finding, number: int, viewport: Viewport) -> Iterator[dict[str, Any]]:
    """A generator is marked where it is, and a row at the point that shows its fault."""
    witness, is_row = finding.witness, finding.of in ("facet", "equation")
    if not is_row and finding.where:
        place = viewport.place(finding.where, finding.of != "vertex")
    elif isinstance(witness, Separation):
        place = viewport.place(witness.point, witness.is_direction)
    elif isinstance(witness, Proof) and witness.point is not None:
        place = viewport.place(witness.point, False)
    else:
        return
    kind = {"outside": "wrong", "incorrect": "wrong", "missing": "missing"}.get(finding.kind, "redundant")
    if is_row:  # a missing row lets a wrong point in, and a wrong row keeps a right one out
        kind = "wrong" if finding.kind == "missing" else "missing"
    for panel in (_EXACT, _CLAIM):
        mark = {"panel": panel, "kind": "merged" if finding.kind == "merged" else kind, **place}
        yield {**mark, "step": 0, "says": f"F{number}"}
        yield {**mark, "step": number, "says": finding.kind + f" {finding.of}" * is_row, "ring": True}
    if isinstance(witness, Combination):
        for term in witness.points[:_MOST_TERMS]:
            yield {"step": number, "panel": _CLAIM, "kind": "term", "at": viewport.point(term.vector)}
