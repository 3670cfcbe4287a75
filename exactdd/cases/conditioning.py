"""Which inputs are well-conditioned. This only selects them, so floats may decide it.

No size, gap or angle may be within a factor `1 / MARGIN` of vanishing. Exact coincidences, such as five
planes through a point, are allowed. Near ones are not.
"""

import numpy as np

from exactdd.cases.inputs import Floats, FloatSet, Inputs
from exactdd.polyhedron import Polyhedron

MARGIN = 1e-3


def are_clear(inputs: Inputs) -> bool:
    sizes = (abs(x) for table in inputs.tables for row in table for x in row if x)
    return all(MARGIN <= x <= 1 / MARGIN for x in sizes) and all(is_clear(s.exact, s) for s in inputs.sets)


def is_clear(polyhedron: Polyhedron, given: FloatSet | None = None) -> bool:
    """Of the set's own vertices and facets, with the `given` rows or points in place of one of the two."""
    floats = polyhedron.floats
    if polyhedron.lines or np.abs(floats.vertices).max() > 1 / MARGIN:
        return False
    points, A, b = floats.vertices, floats.A, floats.b
    if given is not None and given.is_hull:
        points = np.array(given.rows)
    elif given is not None and not given.is_nonnegative:
        A, b = np.array(given.rows)[:, :-1], np.array(given.rows)[:, -1]
    lengths = np.linalg.norm(A, axis=1)
    A, b = A[lengths > 0] / lengths[lengths > 0, None], b[lengths > 0] / lengths[lengths > 0]
    if not (_are_zero_or_clear(b - points @ A.T) and _are_zero_or_clear(units(floats.rays) @ A.T)):
        return False
    normals = units(floats.A)
    corners = polyhedron.incidence[: len(floats.vertices)]
    return all(np.linalg.svd(normals[sorted(tight)], compute_uv=False)[-1] >= MARGIN for tight in corners)


def units(rows: Floats) -> Floats:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def _are_zero_or_clear(gaps: Floats) -> bool:
    return bool(((np.abs(gaps) < 1e-12) | (np.abs(gaps) >= MARGIN)).all())
