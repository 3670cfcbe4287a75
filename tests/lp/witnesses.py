"""Plain checks of witnesses in Fractions, and the feasible set for brute force."""

from exactdd import Polyhedron
from exactdd.arithmetic import dot


def feasible_set(A, row_bounds, bounds):
    n = len(bounds)
    rows = [*A, *([int(i == j) for j in range(n)] for i in range(n))]
    sides = [
        ([sign * x for x in row], sign * bound)
        for row, pair in zip(rows, [*row_bounds, *bounds])
        for sign, bound in zip((-1, 1), pair)
        if bound is not None
    ]
    return Polyhedron.from_inequalities([a for a, _ in sides], [b for _, b in sides], ambient_dim=n)


def proven_bound(cost, multipliers, A, row_bounds, bounds):
    """A multiplier that needs a missing bound raises TypeError."""
    reduced = [c - dot(multipliers, [row[j] for row in A]) for j, c in enumerate(cost)]
    return sum(y * pair[y < 0] for y, pair in zip([*multipliers, *reduced], [*row_bounds, *bounds]) if y)


def is_feasible_direction(ray, A, row_bounds, bounds):
    values = [*(dot(row, ray) for row in A), *ray]
    return all(pair[x > 0] is None for x, pair in zip(values, [*row_bounds, *bounds]) if x)


def random_bounds(rng):
    low = rng.randint(-2, 1)
    pairs = [(low, None), (None, low + 2), (low, low + rng.randint(1, 3)), (low, low), (None, None)]
    return rng.choices(pairs, [4, 4, 5, 1, 1])[0]
