"""The page of a vector optimization run: its approximations, made again from its record."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from exactdd import dd
from exactdd.arithmetic import Vector, approximate, homogeneous, number_text
from exactdd.dd.run import Points
from exactdd.engine import IntegerCone
from exactdd.monitor import progress
from exactdd.polyhedron import Generators, Halfspace, Polyhedron, integer_form
from exactdd.report.html.document import document
from exactdd.report.html.gaps import Gaps, distance_along
from exactdd.report.html.track import PAGE_BYTES, Numbering, Snapshot, Track, most_members
from exactdd.report.html.viewport import Viewport, shown_row, shown_vector
from exactdd.vop import Solution
from exactdd.vop.approximations import from_polar_cone
from exactdd.vop.result import Iteration

# An iteration, or one of the cuts that the primal algorithm has before its first iteration.
Move = Iteration | Halfspace

# Every iteration lists the inner approximation anew, so this bounds the work, as bytes do not.
_MOST_MEMBERS_LISTED = 100_000
_LEAST_DIGITS = 4


def solve_page(result: Solution, title: str | None = None) -> str:
    rays = _recession_cone(result.inner)
    is_primal = result.algorithm == "primal" and result.start_size >= len(result.k)
    apex = [_apex(result)] if is_primal else []
    viewport = Viewport.around([*apex, *(point for point, _ in result.points)], rays, len(result.k))
    moves = _moves(result) if is_primal else list(result.steps)
    outer_track, outer_vertices = _outer(result, moves, viewport) if is_primal else (None, [])
    inner_track, inner_facets = _inner(result, moves, rays, viewport)
    tracks = [track for track in (outer_track, inner_track) if track]
    last = len(moves) + 1
    kept = sorted({frame["step"] for track in tracks for frame in track.frames} - {0, last})
    headline, *details = str(result).splitlines()
    start = "One point plus the recession cone holds the image, and the first points found lie in it."
    if not is_primal:
        start = "The hull of the first points found, plus the recession cone." * bool(result.points)
    steps = {0: {"title": "Start", "text": start or "No point of the image was found."}}
    steps |= {number: _caption(moves, number, result, viewport) for number in kept}
    gaps = Gaps(result.k)
    for number, (vertices, facets) in enumerate(zip(outer_vertices, inner_facets) if result.points else ()):
        gap = approximate(gaps.between(vertices, facets))
        steps[number]["text"] += f" A gap of {gap} remains between the two approximations."
    steps[last] = {"title": "Result", "text": f"{headline}."}
    facts = [("Run", "\n".join(details))] if details else []
    marks = [mark for number in kept for mark in _marks(moves[number - 1], number, len(tracks), viewport)]
    data = {
        "headline": f"{headline}.",
        "facts": facts,
        "axes": viewport.axes("y"),
        "rays": [viewport.direction(ray) for ray in rays[:100]],
        "last": last,
        "steps": steps,
        "tracks": [track.data for track in tracks],
        "views": [{"tracks": list(range(len(tracks))), "marks": marks}],
    }
    return document("solve", title, data)


def _recession_cone(inner: Polyhedron) -> list[Vector]:
    """From the generators as given where there are such, since a stopped run is not converted."""
    listed = inner.given if isinstance(inner.given, Generators) else inner
    return [*listed.rays, *listed.lines, *(tuple(-x for x in line) for line in listed.lines)]


def _apex(result: Solution) -> Vector:
    rows = result.cuts[: result.start_size]
    return Polyhedron.from_inequalities([row.a for row in rows], [row.b for row in rows]).vertices[0]


def _moves(result: Solution) -> list[Move]:
    step_of: dict[Halfspace | None, Move] = {step.cut: step for step in result.steps}
    return [step_of.get(cut, cut) for cut in result.cuts[result.start_size :]]


def _row(move: Move) -> tuple[Vector, Fraction]:
    """The move's cut or facet as `a·y >= b`, with a normal of maximum norm 1."""
    row = move if isinstance(move, Halfspace) else move.cut or move.facet
    assert row is not None
    norm = max(map(abs, row.a))
    return tuple(-x / norm for x in row.a), -row.b / norm


def _outer(result: Solution, moves: Sequence[Move], viewport: Viewport) -> tuple[Track, list[Points]]:
    """With its vertices at the start and after each move that it follows."""
    track = Track("Outer approximation", viewport, PAGE_BYTES // 2)
    cone = dd.Cone.from_normals([_row(cut)[0] for cut in result.cuts[: result.start_size]], _apex(result))
    run = dd.Run(cone, result.big_m, arithmetic="mpq", max_vertices=most_members(len(result.k)))
    track.add(0, Snapshot.of_lists(run.lists))
    vertices = [_true_vertices(run.lists)]
    with suppress(dd.BlowUpError):
        for number, move in enumerate(moves, 1):
            progress("cuts", number, len(moves), "writing the page")
            if not track.has_room:
                break
            track.add(number, Snapshot.of_step(run.cut_ge(*_row(move))))
            vertices.append(_true_vertices(run.lists))
        else:
            track.add(len(moves) + 1, Snapshot.of_lists(run.lists))
            return track, vertices
    _add_result(track, len(moves) + 1, result, result.outer)
    return track, vertices


def _true_vertices(lists: dd.AdjacencyLists) -> Points:
    artificial = lists.artificial
    return tuple(point for v, point in lists.vertices.items() if v not in artificial)


def _inner(
    result: Solution, moves: Sequence[Move], rays: Sequence[Vector], viewport: Viewport
) -> tuple[Track, list[Sequence[Halfspace]]]:
    """With its facets at each step that it follows."""
    facets: list[Sequence[Halfspace]] = []
    track = Track("Inner approximation", viewport, PAGE_BYTES // 2)
    numbering, listed = Numbering(), 0
    before: set[int] = set()
    for number, hull in enumerate(_hulls(result, moves, rays)):
        progress("iterations", number, len(moves), "writing the page")
        snapshot = numbering.snapshot(hull)
        new = sorted(snapshot.coordinates.keys() - before) if 0 < number <= len(moves) else []
        track.data["lines"] = [viewport.direction(line) for line in hull.lines]
        track.add(number, snapshot, added=new)
        facets.append(hull.facets)
        before, listed = set(snapshot.coordinates), listed + len(snapshot.coordinates) + len(hull.facets)
        if not track.has_room or listed > _MOST_MEMBERS_LISTED:
            break
    if not track.frames or track.frames[-1]["step"] <= len(moves):
        _add_result(track, len(moves) + 1, result, result.inner)
    return track, facets


def _hulls(result: Solution, moves: Sequence[Move], rays: Sequence[Vector]) -> Iterator[Polyhedron]:
    """The inner approximation at the start, after each move and at the end, while its facets are few."""
    dim, points = len(result.k), [point for point, _ in result.points]
    if not points:
        yield from [result.inner] * (len(moves) + 2)
        return
    place = {point: i for i, point in enumerate(points)}
    reached = [place.get(move.found, 0) + 1 if isinstance(move, Iteration) else 0 for move in moves]
    at_start = max(1, next(filter(None, reached), len(points) + 1) - 1)
    polar, inserted = IntegerCone.of([homogeneous(ray, 0) for ray in rays], [], dim + 1), 0
    for count in (at_start, *reached, len(points)):
        for point in points[inserted:count]:
            polar.cut(homogeneous(point))
            if len(polar) > 2 * most_members(dim):
                return
        inserted = max(inserted, count)
        yield from_polar_cone(polar)


def _add_result(track: Track, number: int, result: Solution, polyhedron: Polyhedron) -> None:
    """Ends a track that could not follow the run. Converting anew could take longer than the run did."""
    if result.is_complete and integer_form(polyhedron).is_converted:
        track.restart()
        track.add(number, Numbering().snapshot(polyhedron))


def _caption(moves: Sequence[Move], number: int, result: Solution, viewport: Viewport) -> dict[str, Any]:
    move = moves[number - 1]
    a, b = _row(move)
    digits = _LEAST_DIGITS if isinstance(move, Halfspace) else _digits(move, result.k)
    row = (
        shown_row([-x for x in a], "≤", -b, "y", digits) if sum(a) < 0 else shown_row(a, "≥", b, "y", digits)
    )
    caption: dict[str, Any] = {"plane": viewport.plane(a, b)}
    if isinstance(move, Halfspace):
        return caption | {"title": "Supporting cut", "text": f"Keep {row}, which supports the image."}
    iteration = sum(isinstance(earlier, Iteration) for earlier in moves[:number])
    caption["title"] = f"Iteration {iteration:,} of {result.iterations:,}"
    found, gap = shown_vector(move.found, digits), approximate(_gap(move, result.k))
    if move.vertex is None:
        what = (
            f"direction {found} of the image leads"
            if move.is_direction
            else f"point {found} of the image lies {gap}"
        )
        return caption | {
            "text": f"The {what} beyond the facet {row}, and is added.",
            "planeName": "tested facet",
        }
    tested = shown_vector(move.vertex, digits)
    text = f"The vertex {tested} lies {gap} outside the image. Its test finds {found}."
    return caption | {"text": f"{text} Keep {row}."}


def _gap(move: Iteration, k: Vector) -> Fraction:
    """Along k, from the tested vertex to its cut, or from the found point to the tested facet."""
    row = move.cut or move.facet
    assert row is not None
    return Fraction(0) if move.is_direction else abs(distance_along(k, move.vertex or move.found, row))


def _digits(move: Iteration, k: Vector) -> int:
    """Enough for the gap to show in two digits."""
    gap = _gap(move, k) * max(map(abs, k))
    size = max(map(abs, (*move.found, *(move.vertex or ()))))
    return max(_LEAST_DIGITS, 2 + len(number_text(int(size / gap)))) if gap else _LEAST_DIGITS


def _marks(move: Move, number: int, panels: int, viewport: Viewport) -> Iterator[dict[str, Any]]:
    if isinstance(move, Iteration):
        found = viewport.place(move.found, move.is_direction)
        yield {"step": number, "panel": panels - 1, "ring": True, "says": "found", **found}
        if move.vertex is not None:
            yield {
                "step": number,
                "panel": 0,
                "ring": True,
                "says": "tested",
                "at": viewport.point(move.vertex),
            }
