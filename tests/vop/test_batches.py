import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.arithmetic import dot
from exactdd.lp.basis import Basis
from exactdd.lp.matrix import integers
from exactdd.study import random_problem
from exactdd.vop import challenger, confirming, digits
from exactdd.vop.confirming import DenseProgram, _signs
from exactdd.vop.guessing import FloatSimplex
from exactdd.vop.many_systems import solve_systems
from exactdd.vop.scalarization import LinearScalarizations
from tests.vop.test_solve import assert_witnesses, brute_force, degenerate_problem


def exactly(floats):
    return floats.astype(np.int64).astype(object)


@pytest.mark.parametrize(("size", "largest"), [(1, 3), (3, 1), (6, 2**34), (12, 30), (30, 30)])
def test_regular_systems_are_solved_and_nothing_false_is_proved(size, largest):
    rng = np.random.default_rng(size)
    matrices, right = (rng.integers(-largest, largest + 1, (24, size, n)).astype(float) for n in (size, 2))
    matrices[:8, -1] = matrices[:8, 0]  # singular,
    matrices[:4, -1, -1] += 1  # and nearly so
    numerators, denominators, is_proved = solve_systems(matrices, right)
    is_true = (exactly(matrices) @ numerators == exactly(right) * denominators[:, None, None]).all(
        axis=(1, 2)
    )
    assert is_true[is_proved].all() and (denominators > 0).all()
    assert is_proved[8:][np.linalg.matrix_rank(matrices[8:]) == size].all()


def test_a_wrong_denominator_or_inverse_is_not_proved(monkeypatch):
    matrices, right = np.array([[[7.0, 1], [2, 5]]]), np.array([[[1.0], [0]]])
    with monkeypatch.context() as patch:
        patch.setattr(np.linalg, "slogdet", lambda _: (1, np.log([34.0])))
        assert not solve_systems(matrices, right)[2].any()
    for wrong in (0.0, 0.3, np.nan, np.inf):
        monkeypatch.setattr(np.linalg, "inv", lambda stack, wrong=wrong: np.full(stack.shape, wrong))
        assert not solve_systems(matrices, right)[2].any()


@pytest.mark.parametrize("bits", [20, 52, 70, 600])
def test_signs_that_floats_cannot_tell(bits):
    vectors = integers([[3 * 2**bits + step, 2**bits] for step in (-1, 0, 1)])
    signs = _signs(vectors, np.array([[1.0], [-3]]), np.zeros((3, 1), np.bool_))
    assert np.sign(signs).ravel().tolist() == [-1, 0, 1]


@pytest.mark.parametrize("step", [1, 4, 26])
def test_digits_keep_numbers_and_signs(step):
    rng = random.Random(step)
    numbers = integers([0, 1, -1, *(rng.randint(-(2**bits), 2**bits) for bits in range(0, 1200, 13))])
    parts = digits.split(numbers, step)
    assert np.abs(parts).max() <= 2**step
    for place in range(1, len(parts)):  # the same numbers, in huge digits that cancel
        borrowed = np.array([rng.randint(-(2 ** (50 - step)), 2 ** (50 - step)) for _ in numbers])
        parts[place - 1] -= borrowed
        parts[place] += borrowed * 2**step
    assert digits.joined(parts, step).tolist() == numbers.tolist()
    assert np.sign(digits.signs(parts, step)).tolist() == np.sign(numbers).tolist()


@pytest.mark.parametrize("error", [-1, 1])
def test_multipliers_that_are_off_in_the_last_digit_prove_nothing(monkeypatch, error):
    sums = LinearScalarizations(xd.Vlp([[1, 0], [0, 1]], [[-2, -1], [-1, -2]], [-2, -2]))
    bases = np.array([[True, True, False, False]]), np.array([[False, False, True, True]])
    dense, real = DenseProgram(sums.program, sums.objectives), confirming.guess_digits
    weights, level = integers([[3 << 200, 3 << 200]]), integers([4 << 200])
    assert dense.proofs(*bases, weights, level)[0]().fractions() == (-(2**200), -(2**200))
    assert dense.proofs(*bases, weights, level + 1) == [None]

    def spoilt(*arguments):
        given, found, step = real(*arguments)
        found[-1, 0, 0] += error
        return given, found, step

    monkeypatch.setattr(confirming, "guess_digits", spoilt)
    assert dense.proofs(*bases, weights, level) == [None]


def test_any_basis_proves_just_what_it_does_on_its_own():
    rng, seen = random.Random(0), Counter()
    for _ in range(60):
        sums = LinearScalarizations(degenerate_problem(rng, 2))
        program, count = sums.program, sums.program.width + sums.program.height
        if program.has_crossed_bounds:
            continue
        dense = DenseProgram(program, sums.objectives)
        is_basic = np.array([rng.sample(range(count), count) for _ in range(8)]) < program.height
        at_upper = np.array([[rng.random() < 0.5 for _ in range(count)] for _ in is_basic])
        weights = integers([[rng.randint(-2, 2), rng.randint(-2, 2) << 70] for _ in is_basic])
        levels = integers([rng.randint(-9, 1) << 70 for _ in is_basic])
        points = [corner and corner.point for corner in dense.corners(is_basic, at_upper)]
        proofs = dense.proofs(is_basic, at_upper, weights, levels)
        for i, (point, proof) in enumerate(zip(points, proofs)):
            basis = Basis(program, is_basic[i], at_upper[i])
            core = dense.matrix[~is_basic[i, program.width :]][:, is_basic[i, : program.width]]
            if abs(np.linalg.det(core)) < 0.5:
                assert point is None and proof is None
                continue
            assert (point is not None) == basis.is_feasible
            assert point is None or point.fractions() == basis.point.fractions()
            cost = sums.objectives.transposed.times(weights[i])
            value = dot(cost, basis.point.fractions())
            reduced, factor = basis.reduced_costs(cost)
            is_optimal = not basis.improving(reduced)
            assert (proof is not None) == (is_optimal and value >= levels[i])
            multipliers = program.multipliers(reduced[program.width :], factor)
            assert proof is None or proof().fractions() == multipliers.fractions()
            seen.update([("point", point is None), ("proof", proof is None)])
    assert len(seen) == 4 and min(seen.values()) > 10


@pytest.fixture
def alone(monkeypatch):
    """The facets that no batch has answered."""
    real, facets = LinearScalarizations.challenge, []
    monkeypatch.setattr(
        LinearScalarizations, "challenge", lambda *given: facets.append(given) or real(*given)
    )
    return facets


def test_degenerate_problems_in_batches_of_any_size(monkeypatch, alone):
    monkeypatch.setattr(challenger, "_SMALLEST_BATCH", 1)
    rng, batched = random.Random(7), 0
    for d in [2, 3, 4, 6] * 10:
        alone.clear()
        result = xd.solve(degenerate_problem(rng, d))
        assert result.upper_image == brute_force(result.problem)
        assert_witnesses(result)
        batched += result.iterations > len(alone)
    assert batched > 2


@pytest.mark.parametrize(("d", "n", "unit"), [(3, 14, 1), (4, 8, Fraction(1, 7)), (6, 6, 1000)])
def test_batches_answer_most_facets(alone, d, n, unit):
    drawn = random_problem(d, n, 1)
    C = [[x * unit for x in drawn.C[0]], *drawn.C[1:]]
    result = xd.solve(xd.Vlp(C, drawn.A, [high * unit for _, high in drawn.row_bounds], bounds=(0, unit)))
    assert 3 * len(alone) < result.scalar_problems
    assert set(result.upper_image.facets) <= set(result.cuts)
    assert all(dot(step.facet.a, step.found) > step.facet.b for step in result.steps)
    assert_witnesses(result)


@pytest.mark.parametrize(("of_objectives", "of_rows"), [(10**7, 1), (1, 10**7), (10**7, 10**7)])
def test_batches_serve_long_entries(alone, of_objectives, of_rows):
    drawn, rng = random_problem(3, 14, 1), random.Random(0)
    C, A = (
        [[x * size + rng.randrange(size) for x in row] for row in matrix]
        for matrix, size in ((drawn.C, of_objectives), (drawn.A, of_rows))
    )
    result = xd.solve(xd.Vlp(C, A, [high * of_rows for _, high in drawn.row_bounds], bounds=(0, 9)))
    assert 3 * len(alone) < result.scalar_problems
    assert_witnesses(result)


def test_wrong_guesses_change_no_result_and_are_given_up(monkeypatch):
    problem, rng, real, calls = random_problem(3, 14, 1), np.random.default_rng(0), FloatSimplex.minimize, []
    truth = xd.solve(problem).upper_image

    def shuffled(simplex, facets):
        calls.append(len(facets))
        return type(guesses := real(simplex, facets))(*map(rng.permutation, guesses[:3]), ~guesses[3])

    monkeypatch.setattr(FloatSimplex, "minimize", shuffled)
    monkeypatch.setattr(challenger, "_PATIENCE", 20)
    result = xd.solve(problem)
    assert result.upper_image == truth and 20 < sum(calls) < result.scalar_problems
    assert_witnesses(result)
