import os
import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

import exactdd as xd
from exactdd.arithmetic import dot
from exactdd.engine import IntegerCone
from exactdd.study import random_problem
from exactdd.vop import dual
from exactdd.vop.scalarization import LinearScalarizations
from exactdd.vop.solver import ALGORITHMS, METHODS
from tests.lp.witnesses import feasible_set, is_feasible_direction, proven_bound, random_bounds
from tests.support import corpus_cases, corpus_file

BULK = 5 if os.environ.get("EXACTDD_THOROUGH") else 1


def degenerate_problem(rng, d):
    n, m = rng.randint(2, 5), rng.randint(0, 4)
    C = [[Fraction(rng.randint(-2, 2), rng.choice([1, 1, 1, 3])) for _ in range(n)] for _ in range(d)]
    A = [[rng.choice([-2, -1, 0, 0, 1, 2]) for _ in range(n)] for _ in range(m)]
    sides = [random_bounds(rng) for _ in A]
    # The last entry keeps these generators in a halfspace, and the unit vectors make their cone solid.
    tilted = [[*(int(i == j) for j in range(d - 1)), 1] for i in range(d)]
    tilted += [[*(rng.randint(-2, 2) for _ in range(d - 1)), 1] for _ in range(2)]
    return xd.Vlp(
        C,
        A,
        [high for _, high in sides],
        b_lower=[low for low, _ in sides],
        bounds=[random_bounds(rng) if rng.random() < 0.5 else (0, 1) for _ in range(n)],
        sense=rng.choice(["min", "max"]),
        offset=[Fraction(row[0] + n, 7) for row in C] if m % 2 else None,
        **rng.choice([{}, {}, {"cone": tilted}, {"dual_cone": tilted}]),
    )


def brute_force(problem):
    d = len(problem.C)
    if problem.cone:
        cone = xd.Polyhedron.from_generators(rays=problem.cone)
    else:
        normals = problem.dual_cone or [[int(i == j) for j in range(d)] for i in range(d)]
        cone = xd.Polyhedron.from_inequalities([[-x for x in w] for w in normals], [0] * len(normals))
    if problem.sense == "max":
        cone = xd.Polyhedron.from_generators(rays=[[-x for x in ray] for ray in cone.rays])
    feasible = feasible_set(problem.A, problem.row_bounds, problem.bounds)
    return feasible.affine_image(problem.C, problem.offset) + cone


def assert_witnesses(result):
    problem = result.problem
    constraints = problem.A, problem.row_bounds, problem.bounds
    if result.status == "infeasible":
        assert proven_bound([0] * len(problem.bounds), result.farkas, *constraints) > 0
    for vertex, x in zip(result.inner.vertices, result.solutions, strict=True):
        assert problem.is_feasible(x)
        assert problem.image(x) == vertex or result.inner.lines
    for ray, x in zip(result.inner.rays, result.ray_solutions, strict=True):
        if x is not None:
            assert is_feasible_direction(x, *constraints)
            assert tuple(dot(row, x) for row in problem.C) == ray or result.inner.lines
        else:
            assert ray in problem.ordering.rays or result.inner.lines
    for (a, b), multipliers in zip(result.cuts, result.duals, strict=True):
        cost = [-dot(a, column) for column in zip(*problem.C)]
        assert proven_bound(cost, multipliers, *constraints) >= dot(a, problem.offset) - b


def contains(large, small):
    return (large & small) == small


@pytest.mark.parametrize(("d", "count"), [(1, 15), (2, 60), (3, 20), (4, 8), (5, 3), (6, 3)])
def test_every_method_and_algorithm_against_brute_force(d, count):
    rng, seen = random.Random(d), Counter()
    for _ in range(count * BULK):
        problem = degenerate_problem(rng, d)
        truth = brute_force(problem)
        status = "infeasible" if truth.is_empty else "solved"
        if truth.lines:
            status = "no-vertex" if truth.facets else "totally-unbounded"
        for method, algorithm in product(METHODS, ALGORITHMS):
            result = xd.solve(problem, method=method, algorithm=algorithm)
            assert (result.status, result.upper_image, result.inner) == (status, truth, truth)
            assert result.upper_image.facets == truth.facets
            assert truth.is_empty or set(truth.facets) <= set(result.cuts)
            if method == "engine":
                assert result.upper_image.edges == truth.edges
                assert_witnesses(result)
        seen[status] += 1
    assert seen["solved"] >= count // 4
    assert d != 2 or len(seen) == 4


def test_the_shortcut_through_the_feasible_set(monkeypatch):
    monkeypatch.setattr(dual, "_FACETS_BEFORE_THE_SHORTCUT", 0)
    real, hulls = dual.hull_of_feasible_set, []
    monkeypatch.setattr(dual, "hull_of_feasible_set", lambda *given: hulls.append(real(*given)) or hulls[-1])
    rng = random.Random(0)
    for _ in range(40):
        result = xd.solve(degenerate_problem(rng, 6))
        assert result.upper_image == brute_force(result.problem)
        assert_witnesses(result)
    assert None in hulls and any(hull is not None for hull in hulls)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_approximations_enclose_the_image(algorithm):
    rng = random.Random(1)
    problems = [random_problem(d, 7, d) for d in (2, 3, 5)] + [
        degenerate_problem(rng, 3) for _ in range(20 * BULK)
    ]
    problems += [random_problem(3, 6, seed) for seed in range(5 * BULK)]
    errors = []
    for problem in problems:
        result, truth = xd.solve(problem, "1/2", algorithm=algorithm), xd.solve(problem).upper_image
        assert contains(result.outer, truth) and contains(truth, result.inner)
        assert_witnesses(result)
        gaps = [(b - dot(a, v)) / dot(a, result.k) for v in result.outer.vertices for a, b in truth.facets]
        assert max(gaps, default=0) <= result.error <= Fraction(1, 2)
        if result.algorithm == "primal":
            assert max(gaps, default=0) == result.error
        elif truth.facets and not truth.is_empty:
            reach = [(max(dot(a, v) for v in truth.vertices), a, b) for a, b in result.inner.facets]
            assert max((b - top) / dot(a, result.k) for top, a, b in reach) == result.error
        if result.error:
            errors.append(result.error)
            with pytest.raises(xd.InputError, match="only approximates"):
                _ = result.upper_image
    assert len(errors) > 3


def test_no_vertex_is_solved_for_twice(monkeypatch):
    real, asked = LinearScalarizations.distance, []
    monkeypatch.setattr(LinearScalarizations, "distance", lambda self, v: asked.append(v) or real(self, v))
    for method in METHODS:
        asked.clear()
        result = xd.solve(random_problem(3, 8, 0), "0.05", method=method, algorithm="primal")
        assert len(set(asked)) == len(asked) > result.iterations > 3


def test_a_cap_must_be_strictly_beyond_every_vertex():
    problem = xd.Vlp([[1, 0], [0, 1]], [[-2, -1], [-1, -2]], [-2, -2])
    for big_m in ("0.1", "1.5", 2):
        with pytest.raises(xd.InputError, match="too small"):
            xd.solve(problem, method="standard", big_m=big_m)
    assert len(xd.solve(problem, method="standard", big_m="2.001").upper_image.vertices) == 3


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("stop", [KeyboardInterrupt, xd.LimitError])
def test_a_stop_inside_a_cut_leaves_true_approximations(monkeypatch, algorithm, stop):
    problem = random_problem(3, 10, 1)
    truth, real = xd.solve(problem).upper_image, IntegerCone.cut

    def wrecking(cone, row, near=None):
        if len(cone.rows) < 9:
            return real(cone, row, near)
        cone._kernel = None
        raise stop

    with monkeypatch.context() as patch:
        patch.setattr(IntegerCone, "cut", wrecking)
        result = xd.solve(problem, algorithm=algorithm)
    assert not result.is_complete and not result.is_exact and result.error is None
    assert contains(result.outer, truth) and contains(truth, result.inner) and result.inner.vertices
    assert_witnesses(result)
    with pytest.raises(stop):
        _ = result.upper_image


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_numbers_beyond_floats(algorithm):
    problem = xd.Vlp([["1e400", 0], [0, "1e-400"]], [[-2, -1], ["-1e-350", "-2e-350"]], [-2, "-2e-350"])
    assert xd.solve(problem, algorithm=algorithm).upper_image == brute_force(problem)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cone": [[1, 0], [-1, 0], [0, 1]]}, "contains a line"),
        ({"cone": [[1, 1]]}, "no interior"),
        ({"dual_cone": [[1, 1]]}, "contains a line"),
        ({"dual_cone": [[1, 0], [-1, 0], [0, 1]]}, "no interior"),
        ({"k": [1, 0]}, "strictly inside"),
        ({"A": [[1]], "b": [1]}, "those of C have 2"),
        ({"A": [[1, 1]]}, "b: is missing"),
        ({"A": [[1, 1]], "b": [float("nan")]}, "not a finite"),
        ({"bounds": [(0, 1)] * 3}, "each of the 2 variables"),
        ({"sense": "up"}, "sense must be"),
    ],
)
def test_bad_problems(options, message):
    with pytest.raises(xd.InputError, match=message):
        xd.Vlp([[1, 0], [0, 1]], **options)


def assert_expected(row):
    result = xd.solve(xd.read(corpus_file(f"vlp/{row['file']}")))
    assert result.status == row["status"]
    for key in ("vertices", "rays", "facets"):
        assert row[key] in ("-", str(len(getattr(result.upper_image, key))))
    assert all(map(result.problem.is_feasible, result.solutions[:20]))


@pytest.mark.parametrize("row", corpus_cases("vlp/expected.tsv", lambda row: "3722" not in row["file"]))
def test_corpus(row):
    assert_expected(row)


@pytest.mark.slow
@pytest.mark.parametrize("row", corpus_cases("vlp/expected.tsv", lambda row: "3722" in row["file"]))
def test_largest_of_the_corpus(row):
    assert_expected(row)
