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
from exactdd.vop import challenger, many_systems
from exactdd.vop.confirming import DenseProgram, Face, _Forms
from exactdd.vop.cores import Cores, padded
from exactdd.vop.guessing import FloatSimplex
from exactdd.vop.many_systems import ManySystems
from exactdd.vop.scalarization import LinearScalarizations
from tests.vop.test_solve import assert_witnesses, brute_force, degenerate_problem


def random_bases(rng, count, width, height):
    return np.array([rng.sample(range(width + height), width + height) for _ in range(count)]) < height


def solve_and_verify(matrix, right_bits, transposed):
    rng, (height, width) = random.Random(0), matrix.shape
    cores = Cores.of(random_bases(rng, 20, width, height), width)
    right = integers([[rng.randint(-(2**right_bits), 2**right_bits) for _ in rows] for rows in cores.rows])
    right *= cores.rows < height
    numerators, denominators = ManySystems(matrix).solve(cores, right, transposed)
    for core, x, t, b in zip(cores.cut(padded(matrix)), numerators, denominators, right):
        assert t >= 0 and ((core.T if transposed else core) @ x == t * b).all()
        assert set(map(type, x)) == {int}
    return denominators


@pytest.fixture
def left_to_flint(monkeypatch):
    real, cores = many_systems.solve_square, []
    monkeypatch.setattr(many_systems, "solve_square", lambda *given: cores.append(given) or real(*given))
    return cores


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize(("size", "bits", "right_bits"), [(3, 9, 2), (6, 34, 300), (24, 5, 5), (14, 130, 0)])
def test_floats_solve_systems_of_any_length(left_to_flint, size, bits, right_bits, transposed):
    rng = random.Random(size)
    lengths = [rng.randint(bits // 2 + 2, bits) for _ in range(2 * size)]
    matrix = integers([[rng.randint(-(2**n), 2**n) for _ in range(size)] for n in lengths])
    assert solve_and_verify(matrix, right_bits, transposed).all()
    assert len(left_to_flint) < 4


def test_singular_and_nearly_singular_systems():
    matrix = integers([[2**80 + i * j * (i < 3) for j in range(4)] for i in range(5)])
    assert {bool(t) for t in solve_and_verify(matrix, 10, False)} == {False, True}


@pytest.mark.parametrize("wrong", [0.0, 0.3, 1 + 1e-6, np.nan, np.inf])
def test_a_wrong_inverse_or_determinant_changes_no_solution(monkeypatch, left_to_flint, wrong):
    rng, inv, slogdet = random.Random(1), np.linalg.inv, np.linalg.slogdet
    for bits in (4, 60):
        matrix = integers([[rng.randint(-(2**bits), 2**bits) for _ in range(5)] for _ in range(8)])
        for name, spoilt in (
            ("inv", lambda a: inv(a) * wrong),
            ("slogdet", lambda a: (1, slogdet(a)[1] - 0.3)),
        ):
            with monkeypatch.context() as patch:
                patch.setattr(np.linalg, name, spoilt)
                solve_and_verify(matrix, bits, False)
    assert left_to_flint


@pytest.mark.parametrize("bits", [20, 52, 70, 600])
def test_signs_that_floats_cannot_tell(bits):
    vectors = integers([[3 * 2**bits + step, 2**bits] for step in (-1, 0, 1)])
    signs = _Forms(integers([[1, -3]])).signs(vectors, np.zeros((3, 1), np.bool_))
    assert signs.ravel().tolist() == [-1, 0, 1]


@pytest.mark.parametrize("bits", [0, 30, 48, 54, 70])
def test_signs_of_reduced_costs_are_right_or_in_doubt(bits):
    """The entries are tiny changes of a few values, so the bases are ill-conditioned and the costs cancel."""
    rng, certain = random.Random(bits), 0
    for _ in range(20):
        C, A = (
            [[(rng.randint(-1, 1) << bits) + rng.randint(-2, 2) for _ in range(4)] for _ in range(m)]
            for m in (2, 4)
        )
        sums = LinearScalarizations(xd.Vlp(C, A, [1] * 4))
        program, weight = sums.program, (rng.randint(1, 3), rng.randint(-3, 3))
        floats = DenseProgram(program, sums.objectives).floats
        for is_basic in random_bases(rng, 10, program.width, program.height):
            (signs,), (is_certain,) = floats.reduced_signs(is_basic[None], floats.sums([weight], [0])[:, 1:])
            if is_certain:
                cost = sums.objectives.transposed.times(integers(weight))
                reduced, _ = Basis(program, is_basic, ~is_basic).reduced_costs(cost)
                assert ((signs == 0) | (signs == np.sign(reduced))).all()
                certain += np.count_nonzero(signs)
    assert certain > 200


def test_a_face_is_proved_only_by_enough_corners_and_the_right_signs():
    sums = LinearScalarizations(xd.Vlp([[1, 0], [0, 1]], [[-2, -1], [-1, -2]], [-2, -2], bounds=(0, 9)))
    dense = DenseProgram(sums.program, sums.objectives)
    is_basic = np.array([[1, 1, 0, 0], [0, 1, 0, 1], [1, 0, 1, 0]], np.bool_)
    middle, top, right = dense.corners(is_basic, np.zeros_like(is_basic))

    assert dense.tight(top.point) == top.tight != middle.tight

    def is_proved(weight, *corners):
        weights = dense.floats.sums([weight], [0])[:, 1:]
        return dense.proves_faces(
            is_basic[:1], weights, [Face([corner.tight for corner in corners], len(corners) - 1)]
        )[0]

    assert is_proved((2, 1), middle, top) and is_proved((1, 1), middle)
    assert not is_proved((-2, -1), middle, top) and not is_proved((1, 1), top, right)
    assert not is_proved((2 * 2**70 + 1, 2**70), middle)


def test_any_basis_proves_just_what_it_does_on_its_own():
    rng, seen = random.Random(0), Counter()
    for _ in range(60):
        sums = LinearScalarizations(degenerate_problem(rng, 2))
        program, count = sums.program, sums.program.width + sums.program.height
        if program.has_crossed_bounds:
            continue
        dense = DenseProgram(program, sums.objectives)
        is_basic = random_bases(rng, 8, program.width, program.height)
        at_upper = np.array([[rng.random() < 0.5 for _ in range(count)] for _ in is_basic])
        weights = integers([[rng.randint(-2, 2), rng.randint(-2, 2) << 70] for _ in is_basic])
        levels = integers([rng.randint(-9, 1) << 70 for _ in is_basic])
        points = [
            corner.point if corner and corner.is_feasible else None
            for corner in dense.corners(is_basic, at_upper)
        ]
        proofs = dense.proofs(is_basic, at_upper, weights.tolist(), levels)
        for i, (point, proof) in enumerate(zip(points, proofs)):
            basis = Basis(program, is_basic[i], at_upper[i])
            core = dense.floats.matrix[~is_basic[i, program.width :]][:, is_basic[i, : program.width]]
            if abs(np.linalg.det(core)) < 1e-9:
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
            assert proof is None or proof.fractions() == multipliers.fractions()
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


@pytest.mark.parametrize(("of_objectives", "of_rows"), [(10**17, 1), (1, 10**7), (10**17, 10**17)])
def test_batches_serve_long_entries(alone, of_objectives, of_rows):
    drawn, rng = random_problem(3, 14, 1), random.Random(0)
    C, A = (
        [[x * size + rng.randrange(size) for x in row] for row in matrix]
        for matrix, size in ((drawn.C, of_objectives), (drawn.A, of_rows))
    )
    result = xd.solve(xd.Vlp(C, A, [high * of_rows for _, high in drawn.row_bounds], bounds=(0, 9)))
    assert 3 * len(alone) < result.scalar_problems
    assert_witnesses(result)


def test_floats_of_17_digits_go_in_batches_and_spare_exact_multipliers(monkeypatch, alone):
    rng, real, exact = np.random.default_rng(0), DenseProgram.proofs, []
    monkeypatch.setattr(DenseProgram, "proofs", lambda *given: exact.extend(given[1]) or real(*given))
    C, A, b = rng.normal(size=(4, 14)), rng.normal(size=(28, 14)), rng.uniform(size=28)
    problem = xd.Vlp(C, A, b, bounds=(0, 9.1), offset=C[:, 0])
    result = xd.solve(problem)
    assert 5 * (len(alone) + len(exact)) < len(result.cuts)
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
