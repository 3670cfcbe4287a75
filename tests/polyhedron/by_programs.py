"""Small awkward sets, and a switch under which linear programs answer in place of the engine."""

import random
from contextlib import contextmanager
from fractions import Fraction
from unittest.mock import patch

from exactdd import Polyhedron
from exactdd.polyhedron import Inequalities, costs

NUMBERS = {
    "degenerate": lambda rng: rng.randint(-2, 2),
    "nearly degenerate": lambda rng: rng.randint(-1, 1) + Fraction(rng.randint(-1, 1), 10**20),
    "mixed units": lambda rng: rng.randint(-3, 3) * Fraction(10) ** rng.choice([-12, 0, 12]),
    "floats": lambda rng: rng.gauss(0, 1),
}


def awkward_set(rng, number, dim, side=None):
    """Often empty, flat or unbounded, with repeated, opposite and zero rows."""

    def rows(most, width=dim):
        drawn = [[number(rng) for _ in range(width)] for _ in range(rng.randint(0, most))]
        echoes = rng.sample(drawn, min(len(drawn), rng.choice([0, 0, 1, 2])))
        return drawn + [[factor * x for x in row] for row in echoes for factor in [rng.choice([-1, 0, 1, 2])]]

    two_sided = rng.choice([0, 0, 2])
    if (side or rng.choice("hv")) == "v":
        return Polyhedron.from_generators(rows(8), rows(rng.choice([0, 3])), rows(two_sided), ambient_dim=dim)
    one, two = rows(9, dim + 1), rows(two_sided, dim + 1)
    b = [abs(row[0]) if rng.random() < 0.6 else row[0] for row in one]
    return Polyhedron.from_inequalities(
        [row[1:] for row in one], b, [row[1:] for row in two], [row[0] for row in two], ambient_dim=dim
    )


def awkward_sets(kind, count, side=None):
    rng = random.Random(kind)
    for _ in range(count):
        dim = rng.randint(1, 4)
        yield rng, awkward_set(rng, NUMBERS[kind], dim, side), awkward_set(rng, NUMBERS[kind], dim, side)


def fresh(P):
    build = Polyhedron.from_inequalities if isinstance(P.given, Inequalities) else Polyhedron.from_generators
    return build(**vars(P.given), ambient_dim=P.ambient_dim)


@contextmanager
def programs_only():
    with patch.multiple(
        costs, SMALL_CONVERSION=-1, _LOW_DIMENSION=-99, _COST_OF_A_PROGRAM=0, _WIDEST_TRIAL=0
    ):
        yield


def times_cube(P, dim=30):
    """The product of a set given by inequalities with `[-1, 1]^dim`, whose rows come last."""
    A, b, A_eq, b_eq = vars(P.given).values()
    width = P.ambient_dim + dim
    sides = [[s * (i == j) for j in range(width)] for i in range(P.ambient_dim, width) for s in (1, -1)]
    A, A_eq = ([[*row, *[0] * dim] for row in rows] for rows in (A, A_eq))
    return Polyhedron.from_inequalities(A + sides, [*b, *[1] * len(sides)], A_eq, b_eq)
