"""The front of a convex problem does not depend on the units of its variables, objectives and constraints."""

import numpy as np
import pytest

import exactdd as xd
from tests.support import need_module


@pytest.fixture
def cp():
    return need_module("cvxpy")


def assert_true_front(result, least_sum):
    """Each cut holds and nearly touches, and no point lies beyond the front. `least_sum` is the truth."""
    assert result.status == "solved" and result.error <= result.eps and result.iterations > 3
    eps, points = float(result.eps), np.array([y for y, _ in result.points], float)
    for a, b in result.cuts:
        *weight, level = (float(x / sum(a)) for x in (*a, b))
        least = least_sum(np.array(weight))
        assert least - eps / 10 <= level <= least
        assert (points @ weight).min() >= least - eps / 100


def ellipse(axes):
    return lambda weight: weight @ axes - np.linalg.norm(weight * axes)


@pytest.mark.parametrize("axes", [(1e7, 1), (1e-3, 1e4), (1e12, 1e12), (1e-9, 1e-9)], ids=str)
@pytest.mark.parametrize("scaled", ["variables", "objectives", "squares"])
def test_an_ellipse_in_any_units(cp, axes, scaled):
    x, axes = cp.Variable(2), np.array(axes)
    objectives, constraint = {
        "variables": (x, cp.norm(x / axes - 1) <= 1),
        "objectives": (cp.multiply(x, axes), 1e-9 * cp.norm(x - 1) <= 1e-9),
        "squares": (x, cp.sum_squares(cp.multiply(x - axes, axes[0] / axes)) <= axes[0] ** 2),
    }[scaled]
    assert_true_front(xd.solve_convex(objectives, [constraint], eps=axes.min() / 100), ellipse(axes))


@pytest.mark.parametrize("bound", [1e9, 1e30, np.inf])
def test_bounds_that_stand_for_infinity(cp, bound):
    x = cp.Variable(2)
    loose = [x <= bound, x >= -bound, cp.sum(x) <= bound]
    assert_true_front(xd.solve_convex(x, [cp.norm(x - 1) <= 1, *loose], eps="0.01"), ellipse(np.ones(2)))
    assert xd.solve_convex(x, [cp.norm(x) <= 1, x[0] >= 2, *loose], eps="0.01").status == "infeasible"


@pytest.mark.parametrize("budget", [1e4, 1e6])
def test_a_portfolio_with_a_large_budget(cp, budget):
    rng, x = np.random.default_rng(0), cp.Variable(6)
    factors, gains = rng.normal(size=(6, 6)) / 20, rng.random(6) / 10
    risk = factors @ factors.T + np.eye(6) / 1000

    def least_sum(weight):
        """Over every set of assets, the stationary point on it, if that is feasible."""
        values = [weight[0] * risk[j, j] * budget**2 - weight[1] * gains[j] * budget for j in range(6)]
        for mask in range(1, 64) if weight[0] else ():
            held = [j for j in range(6) if mask >> j & 1]
            part = risk[np.ix_(held, held)]
            spread, greedy = np.linalg.solve(part, np.array([np.ones(len(held)), gains[held]]).T).T
            greedy = greedy * weight[1] / (2 * weight[0])
            if ((shares := greedy + spread * (budget - greedy.sum()) / spread.sum()) >= 0).all():
                values.append(weight @ [shares @ part @ shares, -gains[held] @ shares])
        return min(values)

    objectives = [cp.quad_form(x, risk), -gains @ x]
    result = xd.solve_convex(objectives, [x >= 0, cp.sum(x) == budget], eps=budget / 5000)
    assert_true_front(result, least_sum)
    assert all(abs(point[x].sum() / budget - 1) < 1e-8 for point in result.solutions)


@pytest.mark.parametrize("unit", [1e-10, 1e10])
def test_a_logarithm_in_any_unit(cp, unit):
    def least_sum(weight):
        best = np.clip(weight[1] / max(weight[0], 1e-9), 0.1, 10)
        return weight @ [best, -np.log(best * unit)]

    x = cp.Variable()
    result = xd.solve_convex([x / unit, -cp.log(x)], [x >= unit / 10, x <= 10 * unit], eps="0.03")
    assert_true_front(result, least_sum)


def test_small_numbers_hide_no_verdict(cp):
    x = cp.Variable(2)
    assert xd.solve_convex(x, [x >= 1e-9, x <= 0], eps=1).status == "infeasible"
    with pytest.raises(xd.InputError, match="must be bounded"):
        xd.solve_convex([x[0] / 1e9, x[1]], [x[0] <= 1, x[1] >= 0], eps="0.1")


def test_another_solver_gives_a_true_front_or_none(cp):
    x = cp.Variable(2)
    assert_true_front(
        xd.solve_convex(x, [cp.norm(x - 1) <= 1], eps="0.01", solver="SCS"), ellipse(np.ones(2))
    )
    with pytest.raises(xd.ExactDDError, match="float solver"):
        xd.solve_convex(x, [cp.norm(x / np.array([1e9, 1]) - 1) <= 1], eps="0.01", solver="SCS")


@pytest.mark.parametrize("spoilt", [1, 4])
def test_a_false_minimum_is_never_called_solved(cp, monkeypatch, spoilt):
    """One weighted sum is answered for a smaller disc, with all signs of success."""
    from exactdd.vop.convex.model import Model

    x, radius, real, calls = cp.Variable(2), cp.Parameter(value=1.0), Model.least_sum, []

    def least_sum(model, shares):
        calls.append(shares)
        radius.value = 0.9 if len(calls) == spoilt else 1.0
        answer = real(model, shares)
        radius.value = 1.0
        return answer

    monkeypatch.setattr(Model, "least_sum", least_sum)
    with pytest.raises(xd.ExactDDError, match="contradicts itself"):
        xd.solve_convex(x, [cp.norm(x - 1) <= radius], eps="0.01")
