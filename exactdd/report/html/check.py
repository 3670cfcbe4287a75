"""The page of a check: the exact set beside the claim, with a step for each finding."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeGuard

from exactdd.arithmetic import Vector, approximate, homogeneous
from exactdd.checking import CheckResult, Combination, Finding, Proof, Separation
from exactdd.checking.findings import sentences
from exactdd.engine import IntegerCone
from exactdd.formats.listing import Listing, Row
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.witnesses import some_point
from exactdd.report.html.answers import Sketch
from exactdd.report.html.document import document
from exactdd.report.html.track import PAGE_BYTES, Numbering, Snapshot, Track, most_members
from exactdd.report.html.viewport import Viewport, telling_axes

_MOST_OF_A_KIND = 40
_MOST_TERMS = 12
_MOST_POINTS = 1000
# An upper image is computed just for the picture up to so many nonzeros, by dimension.
_SMALL_PROBLEM = {1: 2000, 2: 1000, 3: 500, 4: 100}
_EXACT, _CLAIM = 0, 1
# A claimed point widens the picture if it is within this many radii of the exact set's middle.
_NEAR = 3
# Of a wrong answer there is less to see, so it may lie further out.
_NEAR_ANSWER = 12


def check_page(result: CheckResult, title: str | None = None) -> str:
    exact, findings = result.exact, _first_of_each_kind(result.findings)
    is_front = result.eps is not None or bool(result.answers.keys() & {"solutions", "nondominated"})
    is_converted = (
        _lists_quickly(exact) if is_front else result.method == "conversion" and _is_drawable(exact)
    )
    hull = _claimed_set(result.claim) if is_converted or is_front else None
    claim = _claim_snapshot(result.claim, hull)
    sketches = {n: Sketch.of(f, result) for n, f in enumerate(findings, 1) if isinstance(f.witness, Proof)}
    points = Sketch([("claimed", "", y) for y in _finite(result.claim.nondominated).values()][:_MOST_POINTS])
    viewport = _viewport(exact, is_converted, claim, [points, *sketches.values()])
    snapshot = Numbering().snapshot(exact) if is_converted else Snapshot()
    tracks = [
        _still("Exact set", snapshot, exact if is_converted else None, viewport),
        _still("Claim", claim, hull, viewport),
    ][: 1 + sentences.has_lists(result)]
    overview = sentences.overview(result)
    steps: dict[int, dict[str, Any]] = {
        0: {"title": "All findings" if findings else "No findings", "text": overview}
    }
    marks = [mark for mark in _sketched_marks(points, 1, viewport) if not mark["step"]]
    figures: list[dict[str, Any]] = []
    for n, finding in enumerate(findings, 1):
        steps[n] = _caption(finding, n, result, viewport)
        steps[n]["axes"] = _axes(finding, sketches.get(n), viewport)
        if n in sketches:
            marks += _sketched_marks(sketches[n], n, viewport)
            figures += ({"step": n, **figure} for figure in _figures(sketches[n], viewport))
        else:
            marks += _marks(finding, n, viewport)
    if findings:
        steps[0]["axes"] = steps[1]["axes"]
    marks = [mark for mark in marks if mark["panel"] < len(tracks)]
    total = sum(result.counts.values())
    facts = [("Tolerance", approximate(result.tol))]
    if result.max_error:
        facts.append(("Largest error", sentences.largest_error(result)))
    if result.eps is not None:
        facts.append(("Promised eps", approximate(result.eps) + f", {result.side}" * bool(result.side)))
        facts.append(
            ("Achieved eps", "none" if result.achieved_eps is None else approximate(result.achieved_eps))
        )
    if result.not_judged:
        facts.append(("Not judged", sentences.not_judged(result)))
    if result.backward_error is not None:
        facts.append(("Backward error", approximate(result.backward_error)))
    if blame := sentences.blame(result):
        facts.append(("At fault", blame))
    if total:
        facts.append(("Findings", ", ".join(f"{count:,} {kind}" for kind, count in result.counts.items())))
    if result.unexamined:
        facts.append(("Not examined", f"{result.unexamined:,} more entries that match nothing"))
    if result.nearby is not None:
        facts.append(("Nearby input", sentences.nearby_text(result.nearby)))
    data = {
        "headline": f"{result.verdict}: {sentences.headline(result)}",
        "facts": facts,
        "leftOut": f"The page has {len(findings):,} of the {total:,} findings." * (len(findings) < total),
        "axes": viewport.axes("x"),
        "rays": [viewport.direction(ray) for ray in (exact.rays[:100] if is_converted else ())],
        "last": len(findings),
        "steps": steps,
        "tracks": [track.data for track in tracks],
        "views": [{"tracks": [_EXACT, _CLAIM][: len(tracks)], "marks": marks}],
        "figures": figures,
        "between": next(
            (steps[n].get("plane") for n in sketches if sketches[n].second_set is not None), None
        ),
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


def _viewport(
    exact: Polyhedron, is_converted: bool, claim: Snapshot, sketches: Collection[Sketch]
) -> Viewport:
    own, rays = (exact.vertices, [*exact.rays]) if is_converted else (_corners_of_box(exact), [])
    listed = [vector for v, vector in claim.coordinates.items() if v not in claim.directions]
    sketched = [point for sketch in sketches for point in sketch.extent]
    for second in filter(_is_drawable, (sketch.second_set for sketch in sketches)):
        sketched += second.vertices
    if len(own) > 1:
        tight = Viewport.around(own, (), exact.ambient_dim)
        listed = [point for point in listed if max(map(abs, tight.point(point))) <= _NEAR]
        sketched = [point for point in sketched if max(map(abs, tight.point(point))) <= _NEAR_ANSWER]
    return Viewport.around([*own, *listed, *sketched], rays, exact.ambient_dim)


def _corners_of_box(exact: Polyhedron) -> list[list[Fraction]]:
    point = some_point(exact)
    ends = [] if point is None else [exact.bounding_box.low, exact.bounding_box.high]
    return [[x if end is None else end for x, end in zip(point or (), corner)] for corner in ends]


def _is_drawable(polyhedron: Polyhedron | None) -> TypeGuard[Polyhedron]:
    return polyhedron is not None and questions(polyhedron).converts_bearably


def _lists_quickly(image: Polyhedron) -> bool:
    asked = questions(image)
    if asked.is_lifted and asked.system.size <= _SMALL_PROBLEM.get(image.ambient_dim, 0):
        integer_form(image)
    return _is_drawable(image)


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
    sentence = re.sub(r"^[a-z](?!\d)", lambda first: first[0].upper(), sentences.sentence(finding, result))
    caption: dict[str, Any] = {
        "title": f"Finding {number}: {finding.kind}",
        "text": f"{sentence}. {sentences.evidence(finding, result)}",
        "planeName": "row of the witness",
    }
    witness = finding.witness
    if isinstance(witness, Separation | Proof) and witness.a is not None and witness.b is not None:
        caption["plane"] = viewport.plane([-x for x in witness.a], -witness.b)
    elif finding.where and finding.of in ("facet", "equation"):
        caption["plane"] = viewport.plane([-x for x in finding.where[:-1]], -finding.where[-1])
        caption["planeName"] = "this row"
    return caption


def _axes(finding: Finding, sketch: Sketch | None, viewport: Viewport) -> list[int]:
    """A row shows only if all its axes do. Of more than three, take those where the point breaks it."""
    witness, weights = finding.witness, [sketch.telling] if sketch else []
    if isinstance(witness, Separation | Proof) and witness.a is not None:
        is_direction = isinstance(witness, Separation) and witness.is_direction
        at = viewport.place(witness.point or witness.a, is_direction)["at"]
        pushes = [max(0, a * r * Fraction(x)) for a, r, x in zip(witness.a, viewport.radii, at)]
        weights += [list(map(bool, witness.a)), pushes]
    return telling_axes(*weights)


def _sketched_marks(sketch: Sketch, number: int, viewport: Viewport) -> Iterator[dict[str, Any]]:
    for kind, says, point in sketch.points:
        mark = {"panel": _EXACT, "kind": kind, "at": viewport.point(point), "says": says}
        yield from ({**mark, "step": step} for step in (0, number))


def _figures(sketch: Sketch, viewport: Viewport) -> Iterator[dict[str, Any]]:
    for kind, c, value in sketch.levels:
        yield {"shape": "level", "kind": kind, "plane": viewport.plane(c, value)}
    for kind, low, high in sketch.boxes:
        yield {"shape": "box", "kind": kind, "low": viewport.ends(low), "high": viewport.ends(high)}
    for kind, centre, radius in sketch.balls:
        yield {"shape": "ball", "kind": kind, "at": viewport.point(centre), "radii": viewport.lengths(radius)}
    for start, ray in sketch.rays:
        yield {
            "shape": "ray",
            "kind": "witness",
            "at": viewport.point(start),
            "along": viewport.direction(ray),
        }
    if _is_drawable(second := sketch.second_set):
        track = _still("Second set", Numbering().snapshot(second), second, viewport)
        yield {"shape": "set", "kind": "second", "track": track.data}


def _marks(finding: Finding, number: int, viewport: Viewport) -> Iterator[dict[str, Any]]:
    """A generator is marked where it is, and a row at the point that shows its fault."""
    witness, is_row = finding.witness, finding.of in ("facet", "equation")
    if not is_row and finding.where:
        place = viewport.place(finding.where, finding.of in ("ray", "line"))
    elif isinstance(witness, Separation):
        place = viewport.place(witness.point, witness.is_direction)
    else:
        return
    kind = {"outside": "wrong", "missing": "missing"}.get(finding.kind, "redundant")
    if is_row:  # a missing row lets a wrong point in, and a wrong row keeps a right one out
        kind = "wrong" if finding.kind == "missing" else "missing"
    for panel in (_EXACT, _CLAIM):
        mark = {"panel": panel, "kind": "merged" if finding.kind == "merged" else kind, **place}
        yield {**mark, "step": 0, "says": f"F{number}"}
        yield {**mark, "step": number, "says": finding.kind + f" {finding.of}" * is_row, "ring": True}
    if isinstance(witness, Combination):
        for term in witness.points[:_MOST_TERMS]:
            yield {"step": number, "panel": _CLAIM, "kind": "term", "at": viewport.point(term.vector)}
