"""The families' problems, in other units and moved by a rounding, and their answers in floats."""

from fractions import Fraction

from exactdd import Polyhedron
from exactdd.tasks.contract import Contract
from exactdd.tasks.drawing import seeded_case
from exactdd.testing import FAMILIES as ALL_FAMILIES

FAMILIES = list(ALL_FAMILIES)
hull, rows = Polyhedron.from_generators, Polyhedron.from_inequalities


def drawn(side, family, count):
    """Problems that are given by the other side than the one asked for."""
    if (side, family) == ("facets", "empty"):
        return [rows([[1, 0], [-1, 0]], [0, -1]), hull([], ambient_dim=3)]
    contract = Contract(task=side, rays=side == "facets")
    return [seeded_case(0, family, number, contract).exact for number in range(count)]


def in_other_units(problem, rng):
    """The same set, exactly, with its coordinates in units up to 1e12 apart."""
    given, dim = problem.given, problem.ambient_dim
    units = [Fraction(2) ** rng.choice([-20, -7, 0, 5, 19]) for _ in range(dim)]

    def scaled(part, power):
        return [[x * unit**power for x, unit in zip(row, units)] for row in part]

    if hasattr(given, "A"):
        return rows(scaled(given.A, -1), given.b, scaled(given.A_eq, -1), given.b_eq, ambient_dim=dim)
    return hull(scaled(given.vertices, 1), scaled(given.rays, 1), scaled(given.lines, 1), ambient_dim=dim)


def nudged(problem, rng):
    """Each number moves by up to two roundings, except in what makes the set flat or gives it a line."""
    given, dim = problem.given, problem.ambient_dim

    def moved(row):
        return [x * (1 + Fraction(rng.randint(-4, 4), 2**54)) for x in row]

    if hasattr(given, "A"):
        table = [
            (*a, b) if not problem.is_empty and problem.minimize(a).value == b else moved((*a, b))
            for a, b in zip(given.A, given.b)
        ]
        return rows([r[:-1] for r in table], [r[-1] for r in table], given.A_eq, given.b_eq, ambient_dim=dim)
    if problem.equations or problem.is_empty:
        return problem
    cone = hull(rays=given.rays, ambient_dim=dim)
    rays = [ray if [-x for x in ray] in cone else moved(ray) for ray in given.rays]
    return hull(list(map(moved, given.vertices)), rays, given.lines, ambient_dim=dim)


def rounded_answer(problem, side):
    floats = problem.floats
    if side == "vertices":
        return {"vertices": floats.vertices, "rays": floats.rays, "lines": floats.lines}
    return {"facets": (floats.A, floats.b), "equations": (floats.A_eq, floats.b_eq)}
