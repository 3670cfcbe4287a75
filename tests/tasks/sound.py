"""Every task in floats, with NumPy and SciPy alone. Each function is named after its task."""

from itertools import combinations

import numpy as np
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

from exactdd.testing import supports

EPS = 1e-9
FREE = (None, None)


def solved(c, A, b, bounds=FREE, **equations):
    """Presolve is off, since it takes some unbounded programs for infeasible."""
    return linprog(-np.asarray(c, float), A, b, bounds=bounds, options={"presolve": False}, **equations)


def maximum(A, b, c, bounds=FREE, **equations):
    result = solved(c, A, b, bounds, **equations)
    if result.status == 0:
        return -result.fun
    return -np.inf if empty(A, b, bounds, **equations) else np.inf


def lp(c, A_ub, b_ub, A_eq, b_eq, bounds):
    return linprog(c, A_ub, b_ub, A_eq, b_eq, bounds, options={"presolve": False})


def empty(A, b, bounds=FREE, **equations):
    return solved(np.zeros(A.shape[1]), A, b, bounds, **equations).status == 2


def box(A, b, bounds=FREE):
    axes = np.eye(A.shape[1])
    return [-maximum(A, b, -e, bounds) for e in axes], [maximum(A, b, e, bounds) for e in axes]


def bounded(A, b):
    return bool(np.isfinite(box(A, b)).all())


def contains(A, b, x):
    return (A @ x <= b + EPS).all()


def subset(A, b, A2, b2):
    return all(maximum(A, b, a) <= bound + EPS for a, bound in zip(A2, b2))


def intersection(A, b, A2, b2):
    return np.vstack([A, A2]), np.append(b, b2)


def disjoint(A, b, A2, b2):
    return empty(*intersection(A, b, A2, b2))


def chebyshev(A, b, lengths=None, bounds=FREE):
    lengths = np.linalg.norm(A, axis=1) if lengths is None else lengths
    result = solved(np.eye(A.shape[1] + 1)[-1], np.column_stack([A, lengths]), b, bounds)
    return (result.x[:-1], result.x[-1]) if result.status == 0 else (None, np.inf)


def distinct(rows):
    near = np.abs(rows[:, None] - rows[None]).max(axis=2, initial=0) < 1e-7
    return rows[~np.tril(near, -1).any(axis=1)]


def vertices(A, b):
    """By trying every choice of rows, on the cone over the set."""
    rows = np.vstack([np.column_stack([A, -b]), -np.eye(A.shape[1] + 1)[-1]])
    rows = rows[rows.any(axis=1)]
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    _, sizes, bases = np.linalg.svd(rows[np.array([*combinations(range(len(rows)), A.shape[1])])])
    ways = bases[sizes[:, -1] > EPS, -1]
    ways = np.vstack([ways, -ways])
    ways = distinct(ways[(ways @ rows.T <= 1e-11).all(axis=1)])
    is_point = ways[:, -1] > EPS
    return ways[is_point, :-1] / ways[is_point, -1:], ways[~is_point, :-1]


def facets(points):
    rows = distinct(ConvexHull(points).equations)
    return rows[:, :-1], -rows[:, -1]


@supports(unbounded=False, max_dim=2)
def vlp(C, A, b):
    variables = A.shape[1]
    feasible, _ = vertices(np.vstack([A, -np.eye(variables)]), np.append(b, np.zeros(variables)))
    images = distinct(feasible @ C.T)
    return [y for i, y in enumerate(images) if not _is_dominated(y, np.delete(images, i, axis=0))]


def _is_dominated(y, others):
    ones = np.ones((1, len(others)))
    return len(others) and not empty(others.T, y + EPS, (0, None), A_eq=ones, b_eq=[1])


def reduce(A, b):
    needed = np.ones(len(A), bool)
    for i in range(len(A)):
        needed[i] = False
        needed[i] = maximum(A[needed], b[needed], A[i]) > b[i] + EPS
    return A[needed], b[needed]


def project(A, b, keep):
    points, rays = vertices(A, b)
    return points[:, keep], _nonzero(rays[:, keep])


def image(A, b, M):
    points, rays = vertices(A, b)
    return points @ M.T, _nonzero(rays @ M.T)


def _nonzero(rays):
    return rays[np.abs(rays).max(axis=1, initial=0) > EPS]


def scale(A, b, factor):
    return np.sign(factor) * A, abs(factor) * b


def minkowski_sum(A, b, A2, b2):
    (points, rays), (points2, rays2) = vertices(A, b), vertices(A2, b2)
    return (points[:, None] + points2).reshape(-1, A.shape[1]), np.vstack([rays, rays2])


def difference(A, b, A2, b2):
    reach = np.array([maximum(A2, b2, a) for a in A])
    return (A, b - reach) if np.isfinite(reach).all() else []


def volume(A, b):
    points, rays = vertices(A, b)
    return np.inf if len(rays) else ConvexHull(points).volume


def online(A, b):
    return [vertices(A[:count], b[:count]) for count in range(A.shape[1] + 1, len(b) + 1)]


def of_task(name):
    return minkowski_sum if name == "sum" else globals()[name]
