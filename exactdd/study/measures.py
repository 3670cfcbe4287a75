"""What is measured on one sequence of cuts: vertices, time, and wrong answers."""

import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.spatial import ConvexHull

from exactdd import dd
from exactdd.arithmetic import Vector, dot, homogeneous, integer_vector
from exactdd.checking import Criteria
from exactdd.checking.geometry.matching import match
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.sizes import Sizes
from exactdd.engine import IntegerCone
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.study.problems import Trace

PROCEDURES = ("qhull", "onlinevert", "onlinevert2")

_REPEATS = 3
_BLOW_UP_FACTOR = 20

# The origin is a point of the polar set, so the facets through it miss it by rounding alone.
_AT_INFINITY = 1e-11


def vertex_counts(trace: Trace, big_m: Fraction, iterations: int) -> list[tuple[int, int]]:
    """The actual and the artificial vertices of Variant 1 after each cut, in exact arithmetic."""
    run, counts = dd.Run.standard(trace.cone, big_m, arithmetic="mpq"), []
    for cut in trace.cuts[:iterations]:
        pulse()
        lists = run.cut_ge(*cut).after
        counts.append((len(lists.vertices) - len(lists.artificial), len(lists.artificial)))
    return counts


def cap_hides_a_vertex(trace: Trace, big_m: Fraction) -> bool:
    """Whether a vertex lies on or beyond the cap after any of the cuts."""
    d = len(trace.inside)
    rows = [integer_vector([-level, *w]) for w, level in _all_cuts(trace)]
    cone, top = IntegerCone.of([(1,) + (0,) * d, *rows[:d]], [], d + 1), big_m + sum(trace.cone.apex)
    for row in rows[d:]:
        pulse()
        if any(t and sum(y) >= t * top for t, *y in map(cone.ray, cone.cut(row))):
            return True
    return False


def qhull_vertices(rows: Any, inside: Any) -> Any:
    """The vertices of `w·y >= level`, from the rows `(*w, level)`: the facets of the polar hull."""
    polar = -rows[:, :-1] / (rows[:, :-1] @ inside - rows[:, -1])[:, None]
    planes = ConvexHull(np.vstack([polar, np.zeros(len(inside))])).equations
    planes = np.unique(planes[planes[:, -1] < -_AT_INFINITY], axis=0)  # triangulation repeats a plane
    return inside - planes[:, :-1] / planes[:, -1:]


def float_rows(trace: Trace) -> Any:
    """The start cone's rows and then the cuts."""
    return np.array([[*w, level] for w, level in _all_cuts(trace)], dtype=np.float64)


def seconds(trace: Trace, big_m: Fraction, iterations: int) -> dict[str, list[float]]:
    """For each procedure, the time of each cut in float64: the least of a few repeats."""
    rows, inside, d = float_rows(trace), np.array(trace.inside, dtype=np.float64), len(trace.inside)
    runs = {
        "onlinevert": (dd.onlinevert, dd.Run.standard(trace.cone, big_m, arithmetic="float64")),
        "onlinevert2": (dd.onlinevert2, dd.Run.modified(trace.cone, arithmetic="float64")),
    }
    times: dict[str, list[float]] = {name: [] for name in PROCEDURES}
    for count in range(d + 1, d + iterations + 1):
        pulse()
        times["qhull"].append(_timed(qhull_vertices, rows[:count], inside)[0])
        *w, level = rows[count - 1].tolist()
        for name, (procedure, run) in runs.items():
            spent, step = _timed(procedure, run.lists, tuple(w), level, run.numerics)
            run.lists = step.after
            times[name].append(spent)
    return times


class CutJudge:
    """Compares float runs on the first cuts with the exact vertices, by the rule of `check`."""

    def __init__(self, trace: Trace, iterations: int) -> None:
        self._cone, self._cuts = trace.cone, trace.cuts[:iterations]
        rows = _all_cuts(trace)[: len(trace.inside) + iterations]
        exact = Polyhedron.from_inequalities(
            [[-x for x in w] for w, _ in rows], [-level for _, level in rows]
        )
        sizes = Sizes(integer_form(exact).generators, exact.ambient_dim, is_whole=True)
        self._allowed = Allowance(sizes, Criteria.of().tol).vertices
        self._most_vertices = _BLOW_UP_FACTOR * (len(exact.vertices) + 10)
        self.min_big_m = max(map(trace.cone.height, exact.vertices))

    def is_wrong(self, big_m: Fraction | None, formula: dd.Formula) -> bool:
        run = dd.Run(
            self._cone, big_m, arithmetic="float64", formula=formula, max_vertices=self._most_vertices
        )
        try:
            for cut in self._cuts:
                pulse()
                run.cut_ge(*cut)
        except dd.BlowUpError:
            return True
        listed = [homogeneous(vertex) for vertex in run.vertices]
        return not match(self._allowed, listed).is_perfect


def _all_cuts(trace: Trace) -> Sequence[tuple[Vector, Fraction]]:
    return [*((normal, dot(normal, trace.cone.apex)) for normal in trace.cone.normals), *trace.cuts]


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    least = float("inf")
    for _ in range(_REPEATS):
        started = time.perf_counter()
        value = function(*arguments)
        least = min(least, time.perf_counter() - started)
    return least, value
