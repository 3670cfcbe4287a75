"""pypoman under test: exactdd stress examples/libraries/with_pypoman.py:project_with_equations

Its manual advises against equations that are written as two inequalities, so it is given none.
"""

import numpy as np
import pypoman

from exactdd.testing import supports

polytopes = supports(unbounded=False, flat=False)
solid = supports(unbounded=False, flat=False, empty=False)


def onto(keep, dim):
    return np.eye(dim)[keep], np.zeros(len(keep))


@polytopes
def vertices(A, b):
    return pypoman.compute_polytope_vertices(A, b)


@supports(max_dim=2)
@solid
def vertices_of_polygon(A, b):
    return pypoman.compute_polygon_hull(A, b)


def facets(points):
    return pypoman.compute_polytope_halfspaces(list(points))


@supports(task="reduce", flat=False)
def reduce_points(points):
    return pypoman.convex_hull(list(points))


@polytopes
def project(A, b, keep):
    return pypoman.project_polytope(onto(keep, A.shape[1]), (A, b))


@supports(unbounded=False, empty=False)
def project_with_equations(A, b, A_eq, b_eq, keep, method="cdd"):
    equations = (A_eq, b_eq) if len(A_eq) else None
    return pypoman.project_polytope(onto(keep, A.shape[1]), (A, b), equations, method=method)


@supports(unbounded=False, empty=False, min_dim=3)
def project_bretl(A, b, A_eq, b_eq, keep):
    if len(keep) != 2 or not len(A_eq):
        raise NotImplementedError("this method projects onto a plane, and needs an equation")
    return project_with_equations(A, b, A_eq, b_eq, keep, "bretl")


@polytopes
def image(A, b, M):
    return pypoman.project_polytope((M, np.zeros(len(M))), (A, b))


@solid
def maximum(A, b, c):
    return c @ pypoman.solve_lp(-c, A, b)


@supports(task="chebyshev")
@solid
def chebyshev(A, b):
    """The library gives the centre alone. The radius is its distance from the nearest row."""
    center = pypoman.compute_chebyshev_center(A, b)
    lengths = np.linalg.norm(A, axis=1)
    return center, ((b - A @ center)[lengths > 0] / lengths[lengths > 0]).min()
