"""One function that draws each kind of value."""

from collections.abc import Sequence
from typing import Any

from exactdd.crosschecking import CrosscheckReport
from exactdd.dd import Step
from exactdd.errors import InputError, import_extra
from exactdd.polyhedron import Polyhedron
from exactdd.report.plots.big_m import draw_errors
from exactdd.report.plots.cut import draw_cut
from exactdd.report.plots.shapes import draw_front, draw_polyhedron
from exactdd.vop import Solution


def plot(
    value: Polyhedron | Solution | CrosscheckReport | Step,
    ax: Any = None,
    *,
    coordinates: Sequence[int] | None = None,
) -> Any:
    """Draw a polyhedron, the Pareto front of a solution, a crosscheck's errors against M, or one cut.

    Returns matplotlib's axes: `ax`, or those of a new figure. `coordinates`, counted from 0, chooses two or
    three to project onto.
    """
    import_extra("matplotlib", "plot", "plotting")
    if isinstance(value, CrosscheckReport):
        if coordinates is not None:
            raise InputError("coordinates: the plot of a crosscheck has none to choose")
        ax = _axes(ax, 2)
        draw_errors(ax, value)
        return ax
    if not isinstance(value, Polyhedron | Solution | Step):
        kinds = "a Polyhedron, the Step of a cut, or the result of solve or crosscheck"
        raise InputError(f"plot takes {kinds}, not {type(value).__name__}")
    sets = _sets_of(value)
    if coordinates is not None:
        sets = [polyhedron.project(coordinates) for polyhedron in sets]
    dim = sets[0].ambient_dim
    if dim not in (2, 3):
        advice = ": choose them, as in coordinates=[0, 1]" if dim > 3 else ""
        raise InputError(f"a plot has 2 or 3 coordinates, not {dim}{advice}")
    places = range(dim) if coordinates is None else coordinates
    ax = _axes(ax, dim)
    if isinstance(value, Polyhedron):
        draw_polyhedron(ax, sets[0], [f"x{j + 1}" for j in places])
    elif isinstance(value, Step):
        draw_cut(ax, value, sets[0], sets[1], places)
    else:
        draw_front(ax, value, sets[0], sets[1], [f"objective {j + 1}" for j in places])
    return ax


def _sets_of(value: Polyhedron | Solution | Step) -> list[Polyhedron]:
    if isinstance(value, Polyhedron):
        return [value]
    if isinstance(value, Solution):
        return [value.outer, value.inner]
    return [
        Polyhedron.from_generators(
            list(lists.vertices.values()), list(lists.directions.values()), ambient_dim=len(value.a)
        )
        for lists in (value.before, value.after)
    ]


def _axes(given: Any, dim: int) -> Any:
    if given is None:
        from matplotlib import pyplot

        return pyplot.figure(layout="constrained").add_subplot(projection="3d" if dim == 3 else None)
    if not hasattr(given, "add_collection"):
        raise InputError(f"ax: expected matplotlib's axes, not {type(given).__name__}")
    if (given.name == "3d") != (dim == 3):
        raise InputError(f"ax: this plot needs axes made {'with' if dim == 3 else 'without'} projection='3d'")
    return given
