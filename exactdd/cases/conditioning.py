"""Which cases are well-conditioned. This only selects inputs, so floats may decide it."""

import numpy as np

from exactdd.cases.case import Case, Floats
from exactdd.polyhedron import Polyhedron

MARGIN = 1e-3


def is_well_conditioned(case: Case) -> bool:
    """Whether no size, gap or angle in the case is within a factor `1 / MARGIN` of vanishing.

    Exact coincidences, such as five planes through a point, are allowed. Near ones are not.
    """
    if case.traits - {"unbounded"}:
        return False
    for part in case.inputs.values():
        sizes = np.abs(part[part != 0])
        if sizes.size and not MARGIN <= sizes.min() <= sizes.max() <= 1 / MARGIN:
            return False
    return _is_clear(case.exact, case) and (case.task != "vlp" or _is_clear(case._domain, None))


def _is_clear(polyhedron: Polyhedron, case: Case | None) -> bool:
    floats = polyhedron.floats
    if polyhedron.lines or np.abs(floats.vertices).max() > 1 / MARGIN:
        return False
    points, A, b = floats.vertices, floats.A, floats.b
    if case is not None and case.task == "facets":
        points = case.points
    if case is not None and case.task == "vertices":
        A, b = case.A, case.b
    lengths = np.linalg.norm(A, axis=1)
    A, b = A[lengths > 0] / lengths[lengths > 0, None], b[lengths > 0] / lengths[lengths > 0]
    rays = floats.rays / np.linalg.norm(floats.rays, axis=1, keepdims=True)
    if not (_are_zero_or_clear(b - points @ A.T) and _are_zero_or_clear(rays @ A.T)):
        return False
    normals = floats.A / np.linalg.norm(floats.A, axis=1, keepdims=True)
    corners = polyhedron.incidence[: len(floats.vertices)]
    return all(np.linalg.svd(normals[sorted(tight)], compute_uv=False)[-1] >= MARGIN for tight in corners)


def _are_zero_or_clear(gaps: Floats) -> bool:
    return bool(((np.abs(gaps) < 1e-12) | (np.abs(gaps) >= MARGIN)).all())
