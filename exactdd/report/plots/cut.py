"""One cut of the double description method: V⁺, V⁰, V⁻, the plane, and what is new on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, product
from math import cos, hypot, radians, sin
from typing import Any

from exactdd.arithmetic import Vector, dot, exact, exact_vector, row_text
from exactdd.dd import AdjacencyLists, Step, isedge
from exactdd.polyhedron import Polyhedron
from exactdd.report.plots.shapes import draw_lines, fill_faces, frame_axes
from exactdd.report.plots.window import Point, Window

_MOST_NUMBERED = 40
_KEPT, _ON_PLANE, _CUT_OFF, _NEW = "#0072B2", "#E69F00", "#D55E00", "#009E73"


@dataclass(frozen=True)
class _Skeleton:
    """The edges that a run's own lists give, and the spots where its members are drawn.

    A direction has a spot at the end of each unbounded edge that runs along it.
    """

    edges: dict[tuple[int, int], tuple[Point, Point]]
    spots: dict[int, list[Point]]

    @classmethod
    def of(cls, lists: AdjacencyLists, window: Window, places: Sequence[int]) -> "_Skeleton":
        at = {v: exact_vector([lists.coordinates(v)[j] for j in places]) for v in lists.facets_of}
        skeleton = cls({}, {v: [window.drawn(at[v])] if v in lists.vertices else [] for v in at})
        for v, w in _edges(lists):
            end = window.drawn(at[w] if w in lists.vertices else window.exit(at[v], at[w]))
            skeleton.edges[v, w] = skeleton.spots[v][0], end
            if w in lists.directions and any(at[w]):
                skeleton.spots[w].append(end)
        return skeleton


def draw_cut(axes: Any, step: Step, before: Polyhedron, after: Polyhedron, places: Sequence[int]) -> None:
    """`before` and `after` are the hulls of the step's lists, in the coordinates `places`."""
    normal, level = exact_vector([step.a[j] for j in places]), exact(step.b)
    shows_plane = any(normal) and sum(map(bool, normal)) == sum(map(bool, step.a))
    shown = [before, after]
    if shows_plane and before.vertices and not step.new:  # the plane may pass far from the set
        shown.append(Polyhedron.from_generators([_foot(before.vertices, normal, level)]))
    window = Window(shown)

    if len(places) == 2:
        fill_faces(axes, window.outline(before).faces, _CUT_OFF, 0.12)
        fill_faces(axes, window.outline(after).faces, "white", 1)
    fill_faces(axes, window.outline(after).faces, _KEPT, 0.18 if len(places) == 2 else 0.07)
    if shows_plane:
        plane = Polyhedron.from_inequalities(A_eq=[normal], b_eq=[level])
        seen = window.outline(plane)
        draw_lines(axes, seen.edges, color="black", linewidth=1)
        draw_lines(axes, seen.rim, color="grey", linewidth=0.6)
        fill_faces(axes, seen.faces, "grey", 0.08)
        if len(places) == 3:
            fill_faces(axes, window.outline(before & plane).faces, _NEW, 0.3)

    old, new = (_Skeleton.of(lists, window, places) for lists in (step.before, step.after))
    draw_lines(axes, _removed(step, old, new), color=_CUT_OFF, linestyle="dashed", linewidth=1)
    draw_lines(axes, [*new.edges.values()], color=_KEPT, linewidth=1.6)
    _mark_members(axes, step, old, new)
    frame_axes(axes, window, [f"x{j + 1}" for j in places])
    axes.set_title(f"The cut {row_text(step.a, '≥', step.b, most=6)}", pad=16)
    if len(places) == 3 and shows_plane:
        axes.view_init(*_view_of(normal, window))


def _removed(step: Step, old: _Skeleton, new: _Skeleton) -> list[tuple[Point, Point]]:
    """The parts of edges that the cut takes away. In 3D, a whole one could hide the part that stays."""
    minus, parts = set(step.minus), []
    for (v, w), (start, end) in old.edges.items():
        made = step.edges.get((v, w), step.edges.get((w, v)))
        if made is not None and made in step.after.vertices:
            parts.append((start if v in minus else end, new.spots[made][0]))
        elif v in minus or w in minus:
            parts.append((start, end))
    return parts


def _view_of(normal: Vector, window: Window) -> tuple[int, int]:
    """An elevation and an azimuth from which the plane is seen neither edge-on nor face-on."""
    across = [x * (axis.high - axis.low) for x, axis in zip(normal, window.axes)]
    a = [float(x / max(map(abs, across))) / aspect for x, aspect in zip(across, (1, 1, 0.75))]

    def badness(view: tuple[int, int]) -> float:
        up, round_ = map(radians, view)
        facing = dot(a, (cos(up) * cos(round_), cos(up) * sin(round_), sin(up))) / hypot(*a)
        return abs(abs(facing) - 0.55) + (0.2 if facing > 0 else 0)  # rather from the side that is cut off

    return min(product((15, 28), (-60, -25, -115, -155, 25, 65, 115, 155)), key=badness)


def _edges(lists: AdjacencyLists) -> Iterator[tuple[int, int]]:
    for v in lists.vertices:
        for w in lists.facets_of:
            if (w > v or w in lists.directions) and isedge(lists, v, w) is not None:
                yield v, w


def _foot(points: Sequence[Vector], normal: Vector, level: Any) -> Vector:
    """The point of the plane that is nearest to any of the points."""
    nearest = min(points, key=lambda point: abs(dot(normal, point) - level))
    share = (level - dot(normal, nearest)) / dot(normal, normal)
    return tuple(x + share * a for x, a in zip(nearest, normal))


def _mark_members(axes: Any, step: Step, old: _Skeleton, new: _Skeleton) -> None:
    # A direction may lose the edges that it had, or gain its first one.
    spots = {v: [*dict.fromkeys(old.spots.get(v, []) + new.spots.get(v, []))] for v in old.spots | new.spots}
    directions = {*step.before.directions, *step.after.directions}
    is_small = len(spots) <= _MOST_NUMBERED
    for label, members, colour, marker in (
        ("V⁺, kept", step.plus, _KEPT, "o"),
        ("V⁰, on the plane", step.zero, _ON_PLANE, "s"),
        ("V⁻, cut off", step.minus, _CUT_OFF, "X"),
        ("new", step.new, _NEW, "D"),
    ):
        style = {"linestyle": "", "marker": marker, "color": colour, "ms": 9 if is_small else 4, "zorder": 5}
        if points := [spots[v][0] for v in members if v not in directions]:
            axes.plot(*zip(*points), label=label, **style)
        if points := list(chain(*(spots[z] for z in members if z in directions))):
            axes.plot(
                *zip(*points),
                label=f"{label}: a direction",
                mfc="white",
                clip_on=False,
                in_layout=False,
                **style,
            )
    for spot in dict.fromkeys(chain(*spots.values())) if is_small else ():
        numbers = ", ".join(str(v) for v in sorted(spots) if spot in spots[v])
        look = {"va": "bottom", "fontsize": "small", "zorder": 6}
        if len(spot) == 2:  # an annotation goes with its point, if the caller narrows the limits
            axes.annotate(f"   {numbers}", spot, **look)
        else:
            axes.text(*spot, f"   {numbers}", in_layout=False, **look)
    if spots:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, fontsize="small", frameon=False)
