import warnings

import numpy as np
import pytest

import exactdd as xd
from tests.support import need_module


@pytest.fixture
def cp():
    return need_module("cvxpy")


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(("d", "eps"), [(2, "0.001"), (3, "0.02")])
def test_a_ball_by_the_closed_formula(cp, d, eps, sense):
    x, sign = cp.Variable(d), 1 if sense == "min" else -1
    result = xd.solve_convex(x, [cp.norm(x - 1) <= 1], eps=eps, sense=sense)
    assert result.status == "solved" and not result.exact_scalars and result.error <= result.eps
    assert len(result.outer.rays) == d and len(result.outer.vertices) > 10
    for v in result.outer.vertices:
        # In exact arithmetic: y is in the image when the part of it short of the centre has length at most 1.
        assert sum(min(sign * (y + result.eps * k - 1), 0) ** 2 for y, k in zip(v, result.k)) <= 1
    for a, b in result.cuts:
        w = np.array([float(entry / max(map(abs, a))) for entry in (*a, b)])
        assert w[:-1].sum() + np.linalg.norm(w[:-1]) == pytest.approx(w[-1], abs=1e-6)
    for vertex, solution in zip(result.inner.vertices, result.solutions):
        assert list(solution[x]) == list(vertex)


def test_nonlinear_objectives_and_another_cone(cp):
    x = cp.Variable()
    result = xd.solve_convex([cp.square(x), cp.square(x - 1)], eps="0.01", method="modified")
    assert all(np.sqrt(np.array(v, float) + 0.01).sum() >= 1 for v in result.outer.vertices)
    y = cp.Variable(2)
    result = xd.solve_convex(y, [cp.norm(y) <= 1], eps="0.01", cone=[[2, 1], [1, 2]])
    assert result.outer.rays == ((1, 2), (2, 1))
    assert all(np.linalg.norm(np.array(v, float) + 0.01) <= 1 for v in result.outer.vertices)


@pytest.mark.filterwarnings("ignore:geo_mean is being approximated")
def test_an_optimum_on_the_edge_of_a_domain(cp):
    for seed in range(3):
        p, gains = cp.Variable(8), np.random.default_rng(seed).random(8)
        result = xd.solve_convex([gains @ p, cp.geo_mean(p)], [p >= 0, sum(p) == 1], eps="0.01", sense="max")
        best = np.array(result.outer.vertices, float).max(axis=0)
        assert best == pytest.approx([gains.max(), 1 / 8], abs=1e-6)
        assert all(x[p].min() >= 0 for x in result.solutions)


def test_large_variables_and_constant_terms(cp):
    x = cp.Variable()
    result = xd.solve_convex(100 - cp.log(x), [x <= 1e7], eps="0.01")
    assert float(result.outer.vertices[0][0]) == pytest.approx(100 - np.log(1e7), abs=1e-3)


def test_problems_that_cannot_be_approximated(cp):
    x = cp.Variable(2)
    assert xd.solve_convex(x, [x >= 1, x <= 0], eps=1).status == "infeasible"
    for objectives, constraints, eps, message in [
        (x, [x <= 0], 1, "must be bounded"),
        ([x[0], -cp.log(x[1])], [x[0] >= 0], 1, "must be bounded"),
        (x, [x >= cp.Parameter()], 1, "does not have a value"),
        (x, [x >= np.nan], 1, "NaN"),
        (cp.Variable(2, complex=True), [], 1, "expected a real"),
        ([x[0], -cp.square(x[1])], [], 1, "not convex"),
        (x, [cp.norm(x) >= 1], 1, r"constraints\[0\]"),
        (x, [x >= 0], 0, "must be positive"),
        (x, [x >= 0], 1e-12, "finer than"),
    ]:
        with pytest.raises(xd.InputError, match=message):
            xd.solve_convex(objectives, constraints, eps=eps)
    with pytest.raises(xd.InputError, match="CLARABEL"):
        xd.solve_convex(x, [x >= 0], eps=1, solver="other")


@pytest.mark.parametrize("spoilt", [{1}, {3}, {5}, {5, 6}, range(100)], ids=str)
def test_almost_solved_steps_leave_true_approximations(cp, monkeypatch, spoilt):
    """The solver's answers to these scalar problems are infeasible, too high and marked as inaccurate."""
    from cvxpy.reductions.solvers.solving_chain import SolvingChain

    x, real, calls = cp.Variable(2), SolvingChain.invert, []

    def invert(chain, *given):
        calls.append(solution := real(chain, *given))
        if len(calls) in spoilt:
            solution.status, solution.opt_val = cp.OPTIMAL_INACCURATE, solution.opt_val + 5e-5
            solution.primal_vars[x.id] = 1 + (solution.primal_vars[x.id] - 1) * (1 + 5e-5)
        return solution

    monkeypatch.setattr(SolvingChain, "invert", invert)
    with warnings.catch_warnings(action="error"):
        result = xd.solve_convex(x, [cp.norm(x - 1) <= 1], eps="0.02")
    assert result.status == "solved" and result.error <= result.eps
    assert result.inaccuracies and result.inaccuracies[0] in str(result)
    assert all(np.linalg.norm(point[x] - 1) <= 1 + 1e-6 for _, point in result.points)
    for a, b in result.cuts:
        w = np.array([float(entry / max(map(abs, a))) for entry in (*a, b)])
        assert w[:-1].sum() + np.linalg.norm(w[:-1]) <= w[-1] + 1e-7


@pytest.mark.slow
def test_a_log_sum_exp_problem_that_clarabel_almost_solves(cp):
    A, x = np.random.default_rng(0).integers(-3, 4, (5, 5)), cp.Variable(5)
    result = xd.solve_convex([cp.log_sum_exp(A @ x), cp.sum_squares(x - 1)], [cp.norm(x) <= 5], eps="0.001")
    assert result.status == "solved" and result.error <= result.eps


def test_the_warning_filters_are_the_same_amid_a_solve(cp):
    x, seen = cp.Variable(2), []
    radius = cp.CallbackParam(lambda: seen.append(list(warnings.filters)) or 1.0)
    xd.solve_convex(x, [cp.norm(x) <= 1], eps=1)  # what CVXPY imports on first use may add filters
    result = xd.solve_convex(x, [cp.norm(x) <= radius], eps=1)
    assert seen and all(filters == warnings.filters for filters in seen) and not result.inaccuracies
