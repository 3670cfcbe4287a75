from fractions import Fraction

import numpy as np
import pytest

from exactdd import InputError, Polyhedron
from exactdd.arithmetic import dot, exact_vector
from exactdd.polyhedron import nearest
from tests.polyhedron.by_programs import NUMBERS, awkward_sets
from tests.polyhedron.every_family import every_family, sets_of
from tests.polyhedron.test_polyhedron import from_own_facets, from_own_generators


def assert_nearest(P, x, y):
    """y is in the set, and no point of the set lies further towards x."""
    way = [a - b for a, b in zip(exact_vector(x), y)]
    assert y in P and P.maximize(way).value == dot(way, y)


@every_family
def test_the_conditions_of_optimality_in_both_descriptions(family, monkeypatch):
    for P, rng in sets_of(family, 2):
        if P.is_empty:
            continue
        corner = rng.choice(P.vertices)
        assert P.nearest(corner) == corner
        for size in (Fraction(1, 10**15), 1, 10**9):
            x = [c + size * Fraction(rng.gauss(0, 1)) for c in corner]
            assert_nearest(P, x, y := P.nearest(x))
            with monkeypatch.context() as patch:
                patch.setattr(nearest, "_LEAST_WIDTH_FOR_A_GUESS", 0)
                assert from_own_facets(P).nearest(x) == from_own_generators(P).nearest(x) == y


@pytest.mark.parametrize("side", ["inequalities", "points"])
def test_fifty_dimensions_of_floats_take_few_exact_steps(side, monkeypatch):
    rng, steps = np.random.default_rng(0), []
    monkeypatch.setattr(nearest, "progress", lambda *step: steps.append(step))
    rows, x = rng.normal(size=(150, 50)), 3 * rng.normal(size=50)
    if side == "points":
        P = Polyhedron.from_generators(rows)
        y = P.nearest(x)
        way = [a - b for a, b in zip(exact_vector(x), y)]
        assert max(dot(way, point) for point in P.given.vertices) == dot(way, y) and y in P
    else:
        P = Polyhedron.from_inequalities(rows, rng.random(150))
        assert_nearest(P, x, P.nearest(x))
    assert len(steps) <= 3


@pytest.mark.parametrize("kind", NUMBERS)
def test_sums_and_images_agree_with_their_lists(kind):
    for rng, P, Q in awkward_sets(kind, 15, "h"):
        x = [rng.gauss(0, 3) for _ in range(P.ambient_dim)]
        for made in (P + Q, [[rng.randint(-2, 2) for _ in x] for _ in x] @ P):
            if not made.is_empty:
                assert made.nearest(x) == from_own_generators(made).nearest(x)


def test_bad_input():
    with pytest.raises(InputError, match="empty"):
        Polyhedron.from_inequalities([[1], [-1]], [0, -1]).nearest([0])
    with pytest.raises(InputError, match="2 coordinates"):
        Polyhedron.from_generators([[0]]).nearest([0, 0])
