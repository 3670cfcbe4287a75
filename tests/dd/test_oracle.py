"""The oracle's short cuts, each held to the plain way."""

from fractions import Fraction
from random import Random

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exactdd.arithmetic import dot, homogeneous
from exactdd.oracle import EdgeFinder, RankOracle, brute_force
from tests.dd.systems import systems


def test_ranks_are_those_of_sympy():
    random, seen = Random(0), set()
    for _ in range(100):
        basis = [[random.randint(-3, 3) for _ in range(6)] for _ in range(random.randint(1, 6))]
        weights = [[random.randint(-2, 2) for _ in basis] for _ in range(random.randint(1, 8))]
        rows = [[dot(w, column) for column in zip(*basis)] for w in weights]
        oracle = RankOracle(rows, 5)
        seen.add(rank := oracle.rank(oracle.first_rows(len(rows)) - 1))
        assert rank == sympy.Matrix(rows).to_DM().rank()
    assert seen >= {1, 2, 3, 4, 5, 6}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("spread", [0, 20, 400])
def test_floats_rule_out_no_tight_row_and_admit_no_other(spread):
    random = Random(spread)

    def vector():
        return [
            Fraction(random.getrandbits(70) - 2**69, 7) * 10 ** random.randint(0, spread) for _ in range(6)
        ]

    for _ in range(20):
        point, normals = vector(), [vector() for _ in range(10)]
        misses = [random.choice([0, Fraction(1, 10**30)]) for _ in normals]
        oracle = RankOracle([(dot(a, point) + miss, *a) for a, miss in zip(normals, misses)], 6)
        assert oracle.tight((1, *point)) == sum(2 << i for i, miss in enumerate(misses) if not miss)


@given(systems(), st.randoms(use_true_random=False))
def test_the_finder_and_an_added_row_give_the_edges_of_asking_every_pair(system, random):
    rows = [(b, *a) for a, b in zip(system["A"] + system["A_eq"], system["b"] + system["b_eq"])]
    truth, dim = brute_force(**system), system["ambient_dim"]
    generators = [*map(homogeneous, truth.vertices), *(homogeneous(z, 0) for z in truth.rays)]
    plain = RankOracle(rows, dim)
    finder = EdgeFinder(RankOracle(rows[:-1], dim).with_row(rows[-1]) if rows else plain)
    finder.add(dict(enumerate(generators)))
    groups = [{}, {}, {}, {}]
    for v, generator in enumerate(generators):
        random.choices(groups, [3, 3, 1, 1])[0][v] = plain.tight(generator)
    first, second, apart, gone = groups
    finder.remove(gone)
    found = finder.edges_to(list(second), apart, plain.first_rows(len(rows)))
    assert found == plain.edges_between(first, second)
