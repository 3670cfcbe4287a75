"""For each task, mistakes of kinds that polytope libraries make. `SLIPS` has them by task and name."""

from collections import defaultdict

import numpy as np
from scipy.spatial import ConvexHull

from exactdd.testing import supports
from tests.tasks import sound

NONNEGATIVE = (0, None)  # what linprog assumes unless it is told otherwise
SLIPS = defaultdict(dict)


def slip(task, **contract):
    def register(function):
        SLIPS[task][function.__name__] = supports(**contract)(function)
        return function

    return register


@slip("vertices")
def rays_forgotten(A, b):
    return sound.vertices(A, b)[0]


@slip("vertices", unbounded=False)
def degenerate_vertices_skipped(A, b):
    return [v for v in sound.vertices(A, b)[0] if (np.abs(A @ v - b) < sound.EPS).sum() == len(v)]


@slip("facets")
def sign_of_qhulls_offsets(points):
    A, b = sound.facets(points)
    return A, -b


@slip("facets")
def origin_taken_to_be_inside(points):
    A, b = sound.facets(points)
    away = np.abs(b) > sound.EPS
    return A[away] / b[away, None], np.ones(away.sum())


@slip("vlp", unbounded=False, max_dim=2)
def only_the_best_of_each_objective(C, A, b):
    return [C @ sound.solved(-c, A, b, NONNEGATIVE).x for c in C]


@slip("vlp", unbounded=False, max_dim=2)
def dominated_by_one_coordinate(C, A, b):
    return [min(sound.vlp(C, A, b), key=lambda y: y[0])]


@slip("reduce")
def both_copies_of_a_row_dropped(A, b):
    others = ~np.eye(len(A), dtype=bool)
    needed = [sound.maximum(A[rest], b[rest], a) > bound + sound.EPS for rest, a, bound in zip(others, A, b)]
    return A[needed], b[needed]


@slip("reduce")
def first_of_parallel_rows_kept(A, b):
    normals = (A / np.linalg.norm(A, axis=1, keepdims=True)).round(9)
    _, first = np.unique(normals, axis=0, return_index=True)
    return sound.reduce(A[first], b[first])


@slip("project")
def slice_for_a_shadow(A, b, keep):
    return A[:, keep], b


@slip("project")
def leading_coordinates_kept(A, b, keep):
    return sound.project(A, b, list(range(len(keep))))


@slip("image")
def pseudo_inverse(A, b, M):
    return A @ np.linalg.pinv(M), b


@slip("image")
def square_matrix_transposed(A, b, M):
    return sound.image(A, b, M.T if M.shape[0] == M.shape[1] else M)


@slip("scale")
def negative_factor_on_the_bounds(A, b, factor):
    return A, factor * b


@slip("scale")
def factor_on_the_normals(A, b, factor):
    return factor * A, b


@slip("sum", unbounded=False)
def only_the_summands_normals(A, b, A2, b2):
    normals = np.vstack([A, A2])
    return normals, [sound.maximum(A, b, a) + sound.maximum(A2, b2, a) for a in normals]


@slip("sum", unbounded=False)
def hull_of_the_union(A, b, A2, b2):
    return np.vstack([sound.vertices(A, b)[0], sound.vertices(A2, b2)[0]])


@slip("difference", unbounded=False)
def subtrahend_taken_to_be_symmetric(A, b, A2, b2):
    return sound.difference(A, b, -A2, b2)


@slip("difference", unbounded=False)
def box_for_the_subtrahend(A, b, A2, b2):
    low, high = sound.box(A2, b2)
    return A, b - np.maximum(A * low, A * high).sum(axis=1)


@slip("intersection", unbounded=False)
def vertices_inside_the_other(A, b, A2, b2):
    inner = [v for v in sound.vertices(A, b)[0] if sound.contains(A2, b2, v)]
    return inner + [v for v in sound.vertices(A2, b2)[0] if sound.contains(A, b, v)]


@slip("intersection")
def repeated_normals_dropped(A, b, A2, b2):
    A, b = sound.intersection(A, b, A2, b2)
    _, first = np.unique(A, axis=0, return_index=True)
    return A[first], b[first]


@slip("empty")
def feasible_only_if_nonnegative(A, b):
    return sound.empty(A, b, NONNEGATIVE)


@slip("empty")
def unbounded_taken_for_infeasible(A, b):
    return sound.solved(np.ones(A.shape[1]), A, b).status != 0


@slip("bounded")
def only_upper_bounds_sought(A, b):
    return np.isfinite(sound.box(A, b)[1]).all()


@slip("bounded")
def enough_rows_of_full_rank(A, b):
    return len(A) > np.linalg.matrix_rank(A) == A.shape[1]


@slip("contains")
def last_row_skipped(A, b, x):
    return sound.contains(A[:-1], b[:-1], x)


@slip("contains")
def inside_the_box(A, b, x):
    low, high = sound.box(A, b)
    return (low <= x).all() and (x <= high).all()


@slip("subset")
def boxes_nested(A, b, A2, b2):
    (low, high), (low2, high2) = np.array([sound.box(A, b), sound.box(A2, b2)])
    return (low2 <= low).all() and (high <= high2).all()


@slip("subset")
def rays_not_tried(A, b, A2, b2):
    return all(sound.contains(A2, b2, v) for v in sound.vertices(A, b)[0])


@slip("disjoint")
def no_vertex_inside_the_other(A, b, A2, b2):
    return not vertices_inside_the_other(A, b, A2, b2)


@slip("disjoint")
def boxes_apart(A, b, A2, b2):
    (low, high), (low2, high2) = np.array([sound.box(A, b), sound.box(A2, b2)])
    return (high < low2).any() or (high2 < low).any()


@slip("maximum")
def default_bounds(A, b, c):
    return sound.maximum(A, b, c, NONNEGATIVE)


@slip("maximum")
def best_vertex_of_an_unbounded_set(A, b, c):
    return (sound.vertices(A, b)[0] @ c).max()


@slip("volume", unbounded=False)
def qhulls_area(A, b):
    return ConvexHull(sound.vertices(A, b)[0]).area


@slip("volume", unbounded=False)
def cones_from_the_origin(A, b):
    hull = ConvexHull(sound.vertices(A, b)[0])
    return np.abs(np.linalg.det(hull.points[hull.simplices])).sum() / np.prod(range(1, hull.ndim + 1))


@slip("box")
def box_of_the_nonnegative_part(A, b):
    return sound.box(A, b, NONNEGATIVE)


@slip("box")
def box_of_the_vertices(A, b):
    points, _ = sound.vertices(A, b)
    return points.min(axis=0), points.max(axis=0)


@slip("chebyshev", unbounded=False)
def rows_not_normalised(A, b):
    return sound.chebyshev(A, b, np.ones(len(A)))


@slip("chebyshev", unbounded=False)
def largest_cube(A, b):
    return sound.chebyshev(A, b, np.abs(A).sum(axis=1))


@slip("online")
def one_cut_behind(A, b):
    return [sound.vertices(A[:count], b[:count]) for count in range(A.shape[1], len(b))]


@slip("online")
def rays_never_cut(A, b):
    _, rays = sound.vertices(A[: A.shape[1]], b[: A.shape[1]])
    return [(points, rays) for points, _ in sound.online(A, b)]


@slip("lp")
def bounds_forgotten(c, A_ub, b_ub, A_eq, b_eq, bounds):
    result = sound.lp(c, A_ub, b_ub, A_eq, b_eq, sound.FREE)
    return {name: result[name] for name in ("status", "fun", "x")}


@slip("lp")
def multipliers_of_a_maximum(c, A_ub, b_ub, A_eq, b_eq, bounds):
    result = sound.lp(c, A_ub, b_ub, A_eq, b_eq, bounds)
    return result if result.status else {**result, "ineqlin": -result.ineqlin.marginals}


@slip("lp")
def solution_left_shifted_by_its_lower_bounds(c, A_ub, b_ub, A_eq, b_eq, bounds):
    result = sound.lp(c, A_ub, b_ub, A_eq, b_eq, bounds)
    return result if result.status else {**result, "x": result.x - [low or 0 for low, _ in bounds]}
