"""Seeded polyhedra of every sort, and where to put them."""

import random
from fractions import Fraction

from exactdd import Polyhedron

SORTS = ("solid", "degenerate", "flat", "point", "cone", "unbounded", "lines", "flat-unbounded", "far-vertex")
PLACES = {
    "plain": (1, 0, 1),
    "1e9": (10**9, 0, 1),
    "1e-9": (Fraction(1, 10**9), 0, 1),
    "1e300": (10**300, 0, 1),
    "1e-300": (Fraction(1, 10**300), 0, 1),
    "far": (1, 10**8, 1),
    "thin": (1, 0, Fraction(1, 10**10)),
}


def shape(sort, place, seed):
    rng = random.Random(f"{sort} {seed}")
    dim = rng.choice([2, 3, 3, 4])
    free = dim - sort.startswith("flat")

    def vector():
        if sort == "degenerate":
            return [Fraction(rng.randint(-1, 1), 3) for _ in range(free)]
        return [Fraction(rng.randint(-99, 99), rng.choice([7, 11, 13])) for _ in range(free)]

    points = [vector() for _ in range(1 if sort in ("point", "cone") else rng.randint(dim + 1, 10))]
    rays, lines = [], []
    if sort in ("cone", "unbounded", "flat-unbounded", "far-vertex") or (sort == "lines" and seed % 2):
        rays = [[abs(r[0]) + 3, *r[1:]] for r in (vector() for _ in range(rng.randint(1, dim + 1)))]
    if sort == "lines":
        lines = [vector() for _ in range(rng.randint(1, dim - 1))]
    if sort == "far-vertex":
        points.append([-(10**7) * (abs(x) + 1) for x in vector()])
        rays = rays[: seed % 2]
    if free < dim:
        slope = vector()
        points, rays = (
            [[*x, sum(map(Fraction.__mul__, slope, x)) / 9 + h] for x in part]
            for part, h in ((points, 1), (rays, 0))
        )
    scale, offset, squeeze = PLACES[place]
    points, rays, lines = ([[*x[:-1], x[-1] * squeeze] for x in part] for part in (points, rays, lines))
    points = [[x * scale + offset for x in point] for point in points]
    found = Polyhedron.from_generators(points, rays, lines)
    if seed % 3 == 0:
        return found
    rows = [[row.a for row in part] for part in (found.facets, found.equations)]
    levels = [[row.b for row in part] for part in (found.facets, found.equations)]
    return Polyhedron.from_inequalities(rows[0], levels[0], rows[1], levels[1], ambient_dim=dim)


def rounded_generators(polyhedron, rng):
    """The best answer in floats, shuffled and with directions at any scale."""
    floats = polyhedron.floats
    claim = {name: getattr(floats, name).tolist() for name in ("vertices", "rays", "lines")}
    for name, factors in (("rays", [1, 0.3, 7e5]), ("lines", [1, -0.3, 7e-5])):
        claim[name] = [[x * factor for x in row] for row in claim[name] for factor in [rng.choice(factors)]]
    for rows in claim.values():
        rng.shuffle(rows)
    return claim


def rounded_rows(polyhedron, rng):
    floats, claim = polyhedron.floats, {}
    for name, A, b in (("facets", floats.A, floats.b), ("equations", floats.A_eq, floats.b_eq)):
        factors = [rng.choice([1, 0.3, 7.0]) for _ in b]
        rows = [((a * factor).tolist(), level * factor) for a, level, factor in zip(A, b, factors)]
        rng.shuffle(rows)
        claim[name] = [row[0] for row in rows], [row[1] for row in rows]
    return claim
