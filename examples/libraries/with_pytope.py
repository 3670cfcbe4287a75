"""pytope under test: exactdd stress examples/libraries/with_pytope.py:scale

It has no rays, so it is given bounded sets. Images and sums start from points, since going from
inequalities to vertices needs pycddlib 2.
"""

import numpy as np
from pytope import Polytope

from exactdd.testing import supports

solid = supports(unbounded=False, flat=False, empty=False)


@supports(unbounded=False)
def vertices(A, b):
    return Polytope(A, b).V


@solid
def facets(points):
    """Qhull splits each facet into simplices, and pytope keeps a row for each."""
    rows = np.unique(Polytope(points).H, axis=0)
    return rows[:, :-1], rows[:, -1]


@supports(task="reduce")
@solid
def reduce(A, b):
    P = Polytope(A, b)
    P.minimize_H_rep()
    return P.A, P.b


@supports(task="reduce")
@solid
def reduce_points(points):
    P = Polytope(points)
    P.minimize_V_rep()
    return P.V


@solid
def image(points, M):
    if 1 in M.shape:
        raise NotImplementedError("pytope takes a matrix of one row for a vector")
    return (M * Polytope(points)).V


@solid
def scale(A, b, factor):
    return (factor * Polytope(A, b)).get_H_rep()


@supports(task="sum")
@solid
def minkowski_sum(points, points2):
    return (Polytope(points) + Polytope(points2)).V


@supports(task="difference")
@solid
def difference(A, b, A2, b2):
    return (Polytope(A, b) - Polytope(A2, b2)).get_H_rep()


@supports(task="intersection")
@solid
def intersection(A, b, A2, b2):
    return (Polytope(A, b) & Polytope(A2, b2)).get_H_rep()


@solid
def maximum(A, b, c):
    value, result = Polytope(A, b).support(c)
    if not result.success:
        raise RuntimeError(result.message)
    return value
