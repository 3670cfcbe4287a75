"""Each way to solve a square system, held against FLINT."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpz_mat, nmod_mat

from exactdd.lp import elimination, square
from exactdd.lp.matrix import IntegerMatrix, integers, solve_square
from exactdd.lp.modular import ModularSystem
from exactdd.lp.outcomes import Scaled
from exactdd.lp.refinement import Refinement
from exactdd.polyhedron import spans


def sparse_rows(rng, size, bits, per_row=3):
    rows = [[0] * size for _ in range(size)]
    for i, row in enumerate(rows):
        for j in (i, *rng.sample(range(size), per_row - 1)):
            row[j] = rng.choice([-1, 1]) * (1 + rng.getrandbits(bits))
    return rows


def assert_solves(system, rows, rng, right_bits=60):
    for transposed in (False, True, False):
        right = integers([rng.getrandbits(right_bits) * rng.choice([-1, 0, 1]) for _ in rows])
        numerators, denominator = system.solve(right, transposed)
        expected = solve_square(fmpz_mat(rows).transpose() if transposed else fmpz_mat(rows), right)
        assert [Fraction(int(x), int(denominator)) for x in numerators] == list(Scaled(*expected).fractions())


@pytest.mark.parametrize("kind", [Refinement, ModularSystem])
@pytest.mark.parametrize(
    ("size", "bits", "per_row", "right_bits"),
    [(1, 5, 1, 5), (70, 4, 3, 3), (70, 53, 5, 60), (40, 53, 3, 5000), (12, 400, 12, 60)],
)
def test_lifting_has_no_cap_on_the_digits(kind, size, bits, per_row, right_bits):
    rng = random.Random(size)
    rows = sparse_rows(rng, size, bits, per_row)
    assert_solves(kind(IntegerMatrix.of_dense(rows, size)), rows, rng, right_bits)


def test_floats_cope_with_rows_and_columns_in_unlike_units():
    rng = random.Random(0)
    units = [10 ** rng.randint(0, 4) for _ in range(30)]
    rows = [
        [x * u * 7 ** (3 * i) for x, u in zip(row, units)] for i, row in enumerate(sparse_rows(rng, 30, 9))
    ]
    assert_solves(Refinement(IntegerMatrix.of_dense(rows, 30)), rows, rng)


@pytest.mark.parametrize("closeness", [0, 20, 40, 80])
@pytest.mark.parametrize("per_row", [2, 4])
def test_triangular_parts_and_nearly_dependent_rows(monkeypatch, closeness, per_row):
    monkeypatch.setattr(square, "_SMALL", 0)
    rng, places = random.Random(closeness), np.arange(60)
    rows = sparse_rows(rng, 60, 30, per_row)
    rows[0] = [((y + z) << closeness) + x for x, y, z in zip(*rows[:3])]
    assert_solves(square.system_of(IntegerMatrix.of_dense(rows, 60), places, places), rows, rng)
    rows[0] = [3 * y + z for _, y, z in zip(*rows[:3])]
    with pytest.raises(ZeroDivisionError):
        square.system_of(IntegerMatrix.of_dense(rows, 60), places, places).require_regular()


def test_elimination_in_panels_finds_the_pivots_of_flint():
    rng, prime = np.random.default_rng(0), next(elimination.primes())
    rows = (rng.integers(-9, 10, (150, 90)) @ (rng.random((90, 200)) < 0.02)).tolist()
    places, columns = elimination.pivots(IntegerMatrix.of_dense(rows, 200), prime)
    reduced, rank = nmod_mat(rows, prime).rref()
    assert columns.tolist() == [
        next(j for j, x in enumerate(row) if int(x)) for row in reduced.tolist()[:rank]
    ]
    assert fmpz_mat(np.array(rows)[places][:, columns].tolist()).det()


@pytest.mark.usefixtures("size")
def test_spans_in_blocks_are_those_of_flint_even_for_an_unlucky_prime(monkeypatch):
    rng, prime = random.Random(0), next(elimination.primes())

    def answers(rows, width):
        along = [(0, *row[1:]) for row in rows[:2]]
        return (
            spans.rank(rows, width),
            spans.echelon(rows, range(width)[::-1]),
            spans.null_space(rows, range(width)),
            spans.dependent_rows(rows),
            spans.projected(rows, along, width),
        )

    for _ in range(60):
        width = rng.randint(2, 6)
        rows = [tuple(rng.choices([0, 0, 1, -2, prime], k=width)) for _ in range(rng.randint(1, 6))]
        expected = answers(rows, width)
        with monkeypatch.context() as patch:
            patch.setattr(spans, "_MOST_WORK", 0)
            assert answers(rows, width) == expected
