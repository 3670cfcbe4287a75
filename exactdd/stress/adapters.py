"""Well-known implementations, called as their manuals say, each with the contract that it documents."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module, metadata
from typing import Any

import numpy as np

from exactdd.errors import InputError
from exactdd.tasks import supports

Array = Any

_CDD_ZERO = 1e-7  # cddlib's dd_almostzero


@supports(unbounded=False)
def qhull(A: Array, b: Array, interior_point: Array) -> Array:
    from scipy.spatial import HalfspaceIntersection

    return HalfspaceIntersection(np.column_stack([A, -b]), interior_point).intersections


@supports(flat=False)
def qhull_facets(points: Array) -> tuple[Array, Array]:
    from scipy.spatial import ConvexHull

    # SciPy splits each facet into simplices, which all carry the same equation.
    equations = np.unique(ConvexHull(points).equations, axis=0)
    return equations[:, :-1], -equations[:, -1]


def pycddlib(A: Array, b: Array) -> tuple[Array, Array, Array]:
    rows, lines = _cdd_convert(np.column_stack([b, -A]), "INEQUALITY")
    # A ray's first entry can be rounding noise such as 1e-16, which cddlib itself prints as 0.
    is_point = rows[:, 0] > _CDD_ZERO
    points, rays = rows[is_point], rows[~is_point]
    vertices = points[:, 1:] / points[:, :1]
    if not len(points) and len(rays) + len(lines) and np.abs(b).max() <= _CDD_ZERO:
        # cddlib leaves out the apex of what it takes for a cone.
        vertices = np.zeros((1, A.shape[1]))
    return vertices, rays[:, 1:], lines[:, 1:]


def pycddlib_facets(points: Array, rays: Array) -> tuple[Array, Array, Array, Array]:
    generators = np.vstack([np.insert(points, 0, 1, axis=1), np.insert(rays, 0, 0, axis=1)])
    rows, equations = _cdd_convert(generators, "GENERATOR")
    # cddlib lists the face at infinity too: 1 >= 0, plus any multiple of the equations.
    is_at_infinity = [
        _is_constant(row[1:], equations[:, 1:]) and row[0] + row[1:] @ points[0] > 0 for row in rows
    ]
    rows = rows[np.logical_not(is_at_infinity)] if len(rays) and len(rows) else rows
    return -rows[:, 1:], rows[:, 0], -equations[:, 1:], equations[:, 0]


def _is_constant(normal: Array, equations: Array) -> bool:
    if not len(equations):
        return bool(np.abs(normal).max() <= _CDD_ZERO)
    weights = np.linalg.lstsq(equations.T, normal)[0]
    return bool(np.abs(weights @ equations - normal).max() <= _CDD_ZERO)


def _cdd_convert(rows: Array, kind: str) -> tuple[Array, Array]:
    """The one-sided and the two-sided rows of the other representation."""
    import cdd

    matrix = cdd.matrix_from_array(rows.tolist(), rep_type=getattr(cdd.RepType, kind))
    output = cdd.copy_output(cdd.polyhedron_from_matrix(matrix))
    table = np.array(output.array, dtype=float).reshape(-1, rows.shape[1])
    is_linear = np.isin(np.arange(len(table)), list(output.lin_set))
    return table[~is_linear], table[is_linear]


@supports(lines=False, max_dim=3)
def benpy(C: Array, A: Array, b: Array) -> tuple[Array, Array]:
    import benpy

    problem = benpy.vlpProblem(B=A, b=b, l=np.zeros(A.shape[1]), P=C, opt_dir=1)
    problem.options = {**problem.default_options, "message_level": 0}
    image = benpy.solve(problem).Primal
    is_vertex = np.array(image.vertex_type, dtype=int) == 1
    return image.vertex_value[is_vertex], image.vertex_value[~is_vertex]


def _double_description(A: Array, b: Array, *, big_m: float | None, arithmetic: str) -> tuple[Any, Any, Any]:
    from exactdd.dd import Plan, Run

    plan = Plan.from_inequalities(A, b)
    run = Run(plan.cone, big_m, arithmetic=arithmetic, max_vertices=5000)
    for cut in plan.cuts:
        run.cut_ge(cut.a, cut.b)
    return ((), (), ()) if run.is_empty else (run.vertices, run.rays, plan.lines)


@dataclass(frozen=True)
class Adapter:
    function: Callable[..., Any]
    module: str
    distribution: str

    def load(self) -> Callable[..., Any]:
        try:
            import_module(self.module)
        except ImportError:
            raise InputError(
                f"this adapter needs {self.distribution}: pip install {self.distribution}"
            ) from None
        return self.function

    def version(self) -> str:
        self.load()
        try:
            return f"{self.distribution} {metadata.version(self.distribution)}"
        except metadata.PackageNotFoundError:
            return self.distribution


def _own(big_m: float | None, arithmetic: str) -> Adapter:
    return Adapter(partial(_double_description, big_m=big_m, arithmetic=arithmetic), "exactdd.dd", "exactdd")


ADAPTERS = {
    "qhull": Adapter(qhull, "scipy.spatial", "scipy"),
    "qhull-facets": Adapter(qhull_facets, "scipy.spatial", "scipy"),
    "pycddlib": Adapter(pycddlib, "cdd", "pycddlib"),
    "pycddlib-facets": Adapter(pycddlib_facets, "cdd", "pycddlib"),
    "benpy": Adapter(benpy, "benpy", "benpy"),
    "dd-standard": _own(1e6, "float64"),
    "dd-standard-float32": _own(1e4, "float32"),
    "dd-modified": _own(None, "float64"),
    "dd-modified-float32": _own(None, "float32"),
}
