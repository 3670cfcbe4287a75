"""SciPy's `linprog` and Qhull under test: exactdd stress examples/libraries/with_scipy.py:maximum"""

import numpy as np
from scipy.optimize import linprog
from scipy.spatial import ConvexHull, Delaunay, HalfspaceIntersection

from exactdd.testing import supports

OPTIMAL, INFEASIBLE, UNBOUNDED = 0, 2, 3


def maximize(A, b, c):
    """`linprog` minimises, and takes x >= 0 unless it is told otherwise."""
    result = linprog(-c, A_ub=A, b_ub=b, bounds=(None, None))
    if result.status not in (OPTIMAL, INFEASIBLE, UNBOUNDED):
        raise RuntimeError(result.message)
    return result


def maximum(A, b, c):
    result = maximize(A, b, c)
    return -result.fun if result.status == OPTIMAL else np.inf if result.status == UNBOUNDED else -np.inf


@supports(task="empty")
def empty(A, b):
    return maximize(A, b, np.zeros(A.shape[1])).status == INFEASIBLE


@supports(task="box", empty=False)
def box(A, b):
    axes = np.eye(A.shape[1])
    return [-maximum(A, b, -axis) for axis in axes], [maximum(A, b, axis) for axis in axes]


@supports(task="chebyshev", unbounded=False, flat=False, empty=False)
def chebyshev(A, b):
    result = maximize(np.column_stack([A, np.linalg.norm(A, axis=1)]), b, np.eye(A.shape[1] + 1)[-1])
    if result.status != OPTIMAL:
        raise RuntimeError(result.message)
    return result.x[:-1], result.x[-1]


@supports(unbounded=False)
def vertices(A, b, interior_point):
    return HalfspaceIntersection(np.column_stack([A, -b]), interior_point).intersections


@supports(flat=False)
def facets(points):
    """Each facet comes split into simplices, which all carry its equation."""
    rows = np.unique(ConvexHull(points).equations, axis=0)
    return rows[:, :-1], -rows[:, -1]


@supports(task="reduce", flat=False)
def reduce_points(points):
    return points[ConvexHull(points).vertices]


@supports(flat=False)
def contains(points, x):
    return Delaunay(points).find_simplex(x) >= 0


@supports(task="volume", flat=False)
def volume(points):
    return ConvexHull(points).volume
