"""Polyhedra and Pareto fronts on matplotlib's axes, in two or three dimensions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exactdd.polyhedron import Polyhedron
from exactdd.report.plots.window import Outline, Point, Window
from exactdd.vop import Solution

_MOST_MARKED = 400  # more markers than this would hide the shape


@dataclass(frozen=True)
class Look:
    """Two sets differ in marker and line as well as in colour."""

    label: str
    colour: str = "#0072B2"
    marker: str = "o"
    line: str = "solid"
    opacity: float = 0.22


def draw_polyhedron(axes: Any, polyhedron: Polyhedron, names: Sequence[str]) -> None:
    _draw_sets(axes, [(polyhedron, Look("vertices"))], names)
    if polyhedron.is_empty:
        axes.set_title("the empty set")


def draw_front(
    axes: Any, result: Solution, outer: Polyhedron, inner: Polyhedron, names: Sequence[str]
) -> None:
    """`outer` and `inner` are the result's own, or their projections."""
    image = "lower image" if result.problem and result.problem.sense == "max" else "upper image"
    if result.is_exact:
        sets = [(outer, Look(f"the exact {image}"))]
    else:
        outer_look = Look("outer approximation", "#D55E00", "s", "dashed", 0.3 if len(names) == 2 else 0.06)
        sets = [(outer, outer_look), (inner, Look("inner approximation"))]
    _draw_sets(axes, sets, names)
    if result.status != "solved":
        axes.set_title(result.status)
    if not outer.is_empty:
        axes.legend(loc="upper right" if image == "upper image" else "lower left", fontsize="small")
    if len(names) == 3:  # face the front
        axes.view_init(elev=18, azim=-125 if image == "upper image" else 55)


def _draw_sets(axes: Any, sets: Sequence[tuple[Polyhedron, Look]], names: Sequence[str]) -> None:
    window = Window([polyhedron for polyhedron, _ in sets])
    for polyhedron, look in sets:
        (_draw_2d if len(names) == 2 else _draw_3d)(axes, window.outline(polyhedron), look)
    frame_axes(axes, window, names)


def frame_axes(axes: Any, window: Window, names: Sequence[str]) -> None:
    for letter, axis, name in zip("xyz", window.axes, names):
        limits = axis.drawn(axis.low), axis.drawn(axis.high)
        axes.set(**{f"{letter}lim": limits, f"{letter}label": axis.label(name)})
    if len(names) == 3:
        axes.set_box_aspect(None, zoom=0.82)  # room for the third label
        axes.tick_params(labelsize="small", pad=1)
    else:
        axes.grid(alpha=0.25)
    axes.locator_params(nbins=5 if len(names) == 2 else 3)


def draw_lines(axes: Any, segments: Sequence[tuple[Point, Point]], **style: Any) -> None:
    from matplotlib.collections import LineCollection
    from mpl_toolkits.mplot3d.art3d import Line3DCollection

    if segments and axes.name == "3d":
        axes.add_collection3d(Line3DCollection(segments, **style))
    elif segments:
        axes.add_collection(LineCollection(segments, **style))


def fill_faces(axes: Any, faces: Sequence[Sequence[Point]], colour: str, opacity: float) -> None:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    if axes.name != "3d":
        for face in faces:
            axes.fill(*zip(*face), color=colour, alpha=opacity, linewidth=0)
    elif faces:
        axes.add_collection3d(Poly3DCollection(faces, facecolor=colour, alpha=opacity, linewidth=0))


def _draw_2d(axes: Any, outline: Outline, look: Look) -> None:
    fill_faces(axes, outline.faces, "white", 1)  # so that two sets' colours do not mix
    fill_faces(axes, outline.faces, look.colour, look.opacity)
    draw_lines(axes, outline.edges, color=look.colour, linestyle=look.line)
    for start, end in outline.exits:
        tail = [0.02 * a + 0.98 * b for a, b in zip(start, end)]
        head = {"arrowstyle": "-|>", "color": look.colour, "shrinkA": 0, "shrinkB": 1, "mutation_scale": 16}
        axes.annotate("", end, tail, arrowprops=head, annotation_clip=False)
    _mark(axes, outline.vertices, look, 2)


def _draw_3d(axes: Any, outline: Outline, look: Look) -> None:
    fill_faces(axes, outline.faces, look.colour, look.opacity)
    width = 1.2 if len(outline.vertices) < 40 else 0.6
    for lines, style in ((outline.edges, look.line), (outline.rim, "dotted")):
        draw_lines(axes, lines, color=look.colour, linestyle=style, lw=width)
    _mark(axes, outline.vertices, look, 3)


def _mark(axes: Any, points: Sequence[Point], look: Look, dim: int) -> None:
    size = 6 if len(points) < 20 else 3 if len(points) < _MOST_MARKED else 1
    columns = [[point[j] for point in points] for j in range(dim)]
    axes.plot(*columns, linestyle="", marker=look.marker, ms=size, color=look.colour, label=look.label)
