"""TuLiP's `polytope` under test: exactdd stress examples/libraries/with_polytope.py:subset

The library takes a flat set for empty by design, so most functions are given none.
`polytope.volume` is left out, as it is documented to be a random estimate.
"""

import polytope as pc

from exactdd.testing import supports

solid = supports(unbounded=False, flat=False, empty=False)


def rows(P):
    """`Polytope()`, which has no rows, stands for the empty set."""
    return [] if pc.is_empty(P) else (P.A, P.b)


@supports(unbounded=False, flat=False)
def vertices(A, b):
    points = pc.extreme(pc.Polytope(A, b))
    return [] if points is None else points


@solid
def facets(points):
    P = pc.qhull(points)
    return P.A, P.b


@supports(task="reduce")
@solid
def reduce(A, b):
    P = pc.reduce(pc.Polytope(A, b))
    return P.A, P.b


@solid
def project(A, b, keep, solver=None):
    return rows(pc.Polytope(A, b).project([j + 1 for j in keep], solver=solver))


@solid
def project_exthull(A, b, keep):
    return project(A, b, keep, "exthull")


@solid
def project_iterhull(A, b, keep):
    return project(A, b, keep, "iterhull")


@solid
def project_esp(A, b, keep):
    return project(A, b, keep, "esp")


@solid
def scale(A, b, factor):
    P = pc.Polytope(A, b)
    P.scale(factor)
    return rows(P)


@supports(task="intersection")
@solid
def intersection(A, b, A2, b2):
    return rows(pc.intersect(pc.Polytope(A, b), pc.Polytope(A2, b2)))


@supports(task="empty", unbounded=False, flat=False)
def empty(A, b):
    return pc.is_empty(pc.Polytope(A, b))


@supports(task="empty", unbounded=False, flat=False)
def empty_by_fulldim(A, b):
    return not pc.is_fulldim(pc.Polytope(A, b))


def contains(A, b, x):
    return x in pc.Polytope(A, b)


@supports(task="subset")
@solid
def subset(A, b, A2, b2):
    return pc.is_subset(pc.Polytope(A, b), pc.Polytope(A2, b2))


@supports(task="disjoint")
@solid
def disjoint(A, b, A2, b2):
    return not pc.is_adjacent(pc.Polytope(A, b), pc.Polytope(A2, b2), overlap=True)


@supports(task="box", empty=False)
def box(A, b):
    return pc.bounding_box(pc.Polytope(A, b))


@supports(task="chebyshev")
@solid
def chebyshev(A, b):
    radius, center = pc.cheby_ball(pc.Polytope(A, b))
    return center, radius
