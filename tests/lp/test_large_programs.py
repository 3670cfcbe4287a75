"""Programs as users give them: sparse, with bounds, degenerate, and at real sizes."""

import csv
import pickle
import random
import tracemalloc
from dataclasses import asdict, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse

import exactdd as xd
from exactdd import Polyhedron
from exactdd.arithmetic import dot
from exactdd.lp.basis import Basis
from exactdd.lp.solver import Solver
from exactdd.polyhedron import Optimum, spans
from exactdd.polyhedron.polyhedron import integer_form
from tests.polyhedron.by_programs import NUMBERS, awkward_sets, fresh
from tests.support import corpus_file


def assert_proved(P, c, best):
    """The witnesses of a minimum, in Fractions."""
    constraints, count = integer_form(P).constraints, len(integer_form(P).given.one_sided)
    if best.status != "empty":
        slacks = [b - sum(x * best.point[j] for j, x in a) for b, a in constraints]
        assert min(slacks[:count], default=0) >= 0 and not any(slacks[count:])
    if best.status == "unbounded":
        slopes = [sum(x * best.ray[j] for j, x in a) for _, a in constraints]
        assert max(slopes[:count], default=0) <= 0 and not any(slopes[count:]) and dot(c, best.ray) < 0
        return
    normal, level = [0] * P.ambient_dim, dot(best.multipliers, [b for b, _ in constraints])
    for y, (_, a) in zip(best.multipliers, constraints, strict=True):
        for j, x in a if y else ():
            normal[j] += y * x
    if best.status == "empty":
        assert min(best.multipliers[:count], default=0) >= 0 and not any(normal) and level == -1
    else:
        assert max(best.multipliers[:count], default=0) <= 0 and normal == list(c)
        assert level == best.value == dot(c, best.point)


@pytest.fixture
def no_exact_pivots(monkeypatch):
    monkeypatch.setattr(Basis, "exchanged", lambda *_: pytest.fail("the exact simplex method took a step"))


@pytest.mark.usefixtures("size")
@pytest.mark.parametrize("noise", [0, 1e-16, 1])
def test_sparse_rows_and_bounds_give_what_dense_rows_and_generators_give(noise):
    rng, seen = np.random.default_rng(0), set()
    for _ in range(40):
        dim, rows, equations = rng.integers(1, 6), rng.integers(0, 6), rng.integers(0, 2)
        A = rng.integers(-2, 3, (rows + equations, dim)) * (
            1 + 2 * noise * rng.random((rows + equations, dim))
        )
        b, c = rng.integers(-1, 4, len(A)) / 3, rng.integers(-1, 2, dim).tolist()
        bounds = [(rng.choice([None, 0, -0.1, 1]), rng.choice([None, None, 1, 0.7, 2])) for _ in range(dim)]
        parts = sparse.csr_array(A[:rows]), b[:rows], sparse.csr_array(A[rows:]), b[rows:]
        P = Polyhedron.from_inequalities(*parts, bounds=bounds)
        best, dense = P.minimize(c), fresh(P)
        assert_proved(P, c, best)
        listed = Polyhedron.from_generators(dense.vertices, dense.rays, dense.lines, ambient_dim=int(dim))
        for other in (dense.minimize(c), listed.minimize(c)):
            assert (other.status, other.value) == (best.status, best.value)
            assert best.status != "optimal" or other.point == best.point
        seen.add(best.status)
    assert len(seen) == 3


@pytest.mark.usefixtures("size")
@pytest.mark.parametrize("kind", NUMBERS)
def test_a_conflict_is_empty_and_none_of_it_can_be_spared(kind):
    def is_empty(P, places):
        given = P.given
        A, b = ([side[i] for is_row, i in places if is_row] for side in (given.A, given.b))
        A_eq, b_eq = ([side[i] for is_row, i in places if not is_row] for side in (given.A_eq, given.b_eq))
        return Polyhedron.from_inequalities(A, b, A_eq, b_eq, ambient_dim=P.ambient_dim).is_empty

    sizes = set()
    for _, P, _ in awkward_sets(kind, 80, "h"):
        assert (P.conflict is None) == (not P.is_empty)
        if P.conflict:
            places = {(True, i) for i in P.conflict.rows} | {(False, i) for i in P.conflict.equations}
            assert is_empty(P, places) and not any(is_empty(P, places - {place}) for place in places)
            sizes.add(len(places))
    assert len(sizes) > 2 and Polyhedron.from_generators([], ambient_dim=2).conflict is None


@pytest.mark.usefixtures("no_exact_pivots")
@pytest.mark.parametrize("status", ["optimal", "empty"])
def test_float_rows_through_one_point_are_settled_by_corrections(status):
    rng = np.random.default_rng(0)
    A = rng.normal(size=(120, 20))
    A[:, 0] = np.abs(A[:, 0]) if status == "optimal" else A[:, 0]
    P, c = Polyhedron.from_inequalities(A, A @ rng.normal(size=20)), list(map(Fraction, -rng.random(120) @ A))
    best = P.minimize(c)
    assert best.status == status
    assert_proved(P, c, best)
    assert status == "optimal" or len(P.conflict.rows) == 21


@pytest.mark.usefixtures("no_exact_pivots")
def test_costs_that_differ_beyond_floats_are_settled_by_corrections():
    rng, size = random.Random(0), 12
    c = [1 + Fraction(rng.randint(0, 999), 10**40) for _ in range(size * size)]
    sums = sparse.vstack(
        [sparse.kron(*pair) for pair in pairwise([np.eye(size), np.ones(size), np.eye(size)])]
    )
    P = Polyhedron.from_inequalities(A_eq=sums, b_eq=[1] * 2 * size, bounds=(0, None))
    assert_proved(P, c, P.minimize(c))


@pytest.mark.usefixtures("no_exact_pivots")
def test_a_point_across_lines_of_float_rows():
    A = np.random.default_rng(0).normal(size=(8, 40))
    P = Polyhedron.from_inequalities(A, np.ones(8))
    best = P.maximize(A[0])
    assert best.value == 1 and best.point in P and not any(dot(line, best.point) for line in P.lines)


@pytest.mark.parametrize("has_cost", [True, False])
def test_an_equation_that_only_rounding_sets_apart_is_found_by_exact_steps(monkeypatch, has_cost):
    rng, steps, exchanged = np.random.default_rng(0), [], Basis.exchanged
    monkeypatch.setattr(Basis, "exchanged", lambda *given: steps.append(None) or exchanged(*given))
    for _ in range(4):
        A, c = rng.normal(size=(12, 40)), (rng.integers(-9, 9, 40) * has_cost).tolist()
        A[0] = 0.3 * A[1] + 0.7 * A[2]
        P = Polyhedron.from_inequalities(A_eq=A, b_eq=A @ rng.random(40), bounds=(0, 1))
        assert_proved(P, c, P.minimize(c))
    assert steps


def test_ties_are_broken_when_the_point_is_asked_for(monkeypatch):
    solves, minimize = [], Solver.minimize
    monkeypatch.setattr(Solver, "minimize", lambda *given: solves.append(None) or minimize(*given))
    square = Polyhedron.from_inequalities([[1, 0], [-1, 0], [0, 1], [0, -1]], [1] * 4)
    best = square.maximize([1, 0])
    assert (best.value, best.multipliers, len(solves)) == (1, (1, 0, 0, 0), 1)
    assert (best.point, best.point, len(solves)) == ((1, -1), (1, -1), 2)

    plain = Optimum("optimal", Fraction(1), best.point, best.multipliers)
    for view in (vars, asdict, repr, hash, replace, lambda x: pickle.loads(pickle.dumps(x))):
        assert view(square.maximize([1, 0])) == view(plain)


def test_memory_follows_the_nonzeros():
    def peak(size):
        A = sparse.diags_array([np.ones(size - 1)] * 2, offsets=[0, 1], shape=(size - 1, size))
        tracemalloc.start()
        try:
            best = Polyhedron.from_inequalities(A, np.ones(size - 1), bounds=(0, None)).maximize([1] * size)
            assert best.value == sum(best.point) == sum(best.multipliers[: size - 1]) == size // 2
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(200)  # for the imports
    assert peak(2000) < 15 * peak(200)


def test_the_dimension_under_dense_float_equations_needs_no_echelon_form(monkeypatch):
    """That takes seconds, in which FLINT lets no limit act."""
    rng, rows_of = np.random.default_rng(0), []
    monkeypatch.setattr(spans, "_rows_of", rows_of.append)
    A_eq = rng.normal(size=(150, 300))
    cube = np.vstack([np.eye(300), -np.eye(300)]), np.ones(600)
    assert Polyhedron.from_inequalities(*cube, A_eq, A_eq @ rng.uniform(-0.5, 0.5, 300)).dim == 150
    assert not rows_of


@pytest.mark.usefixtures("no_exact_pivots")
@pytest.mark.parametrize("name", ["25fv47", "etamacro", "forest6", "gas11", "israel", "klein1", "refinery"])
def test_netlib(name):
    table = csv.reader(corpus_file("models/expected.tsv").read_text().splitlines(), delimiter="\t")
    _, status, minimum = next(row for row in table if row[0] == f"{name}.mps")
    model = xd.read_model(corpus_file(f"models/{name}.mps"))
    best = model.feasible_set.minimize(model.C[0])
    assert best.status == status.replace("infeasible", "empty")
    assert not minimum or best.value + model.offset[0] == Fraction(minimum)
    assert_proved(model.feasible_set, model.C[0], best)
