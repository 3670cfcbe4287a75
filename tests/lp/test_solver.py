import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

from exactdd import LimitError, limits
from exactdd.arithmetic import dot, integer_vector
from exactdd.lp import Infeasible, Optimal, Program, Solver, Unbounded, basis, model
from exactdd.lp.highs import Proposer
from tests.lp.witnesses import feasible_set, is_feasible_direction, proven_bound, random_bounds


def solver_for(A, row_bounds, bounds):
    return Solver(Program([tuple((j, x) for j, x in enumerate(row) if x) for row in A], row_bounds, bounds))


def judged(solver, cost, *constraints):
    """The outcome, after comparing it with brute force and checking its witness."""
    outcome, P = solver.minimize(cost), feasible_set(*constraints)
    if P.is_empty:
        assert proven_bound([0] * len(cost), outcome.farkas.fractions(), *constraints) > 0
        return outcome
    assert outcome.point.fractions() in P
    if any(dot(cost, r) < 0 for r in P.rays) or any(dot(cost, line) for line in P.lines):
        ray = outcome.ray.fractions()
        assert dot(cost, ray) < 0 and is_feasible_direction(ray, *constraints)
    else:
        assert outcome.value == min(dot(cost, v) for v in P.vertices) == dot(cost, outcome.point.fractions())
        assert outcome.value == proven_bound(cost, outcome.multipliers.fractions(), *constraints)
    return outcome


NUMBERS = {
    "degenerate": lambda rng: rng.randint(-2, 2),
    "nearly-degenerate": lambda rng: rng.randint(-1, 1) + Fraction(rng.randint(-1, 1), 10**20),
    "badly-scaled": lambda rng: rng.randint(-3, 3) * Fraction(10) ** rng.randint(-15, 15),
    "beyond-floats": lambda rng: rng.randint(-3, 3) * Fraction(10) ** rng.choice([-400, 0, 400]),
}


def sweep(kind, count):
    rng, seen = random.Random(kind), Counter()
    for _ in range(count):
        n, m = rng.randint(1, 4), rng.randint(0, 5)
        A = [[NUMBERS[kind](rng) for _ in range(n)] for _ in range(m)]
        constraints = A, [random_bounds(rng) for _ in A], [random_bounds(rng) for _ in range(n)]
        solver = solver_for(*constraints)
        for _ in range(3):
            cost = [int(NUMBERS[kind](rng) * 10**20) for _ in range(n)]
            seen[type(judged(solver, cost, *constraints)).__name__] += 1
        seen["repairs"] += solver.repairs
    return seen


@pytest.mark.usefixtures("size")
@pytest.mark.parametrize("kind", NUMBERS)
def test_against_brute_force(kind):
    seen = sweep(kind, 60)
    assert min(seen["Optimal"], seen["Infeasible"], seen["Unbounded"]) > 10
    assert kind == "degenerate" or seen["repairs"] > 10


@pytest.mark.usefixtures("size")
def test_any_proposal_is_repaired(monkeypatch):
    rng = np.random.default_rng(0)

    def arbitrary(proposer, cost):
        program = proposer._program
        size = program.width + program.height
        count = program.height + (rng.random() < 0.1)
        return basis.Basis(program, rng.permutation(size) < count, rng.random(size) < 0.5)

    monkeypatch.setattr(Proposer, "propose", arbitrary)
    assert sweep("degenerate", 100)["repairs"] > 100


def test_where_the_status_of_highs_is_wrong():
    tiny, free = Fraction(1, 10**12), [(None, None)] * 2
    assert linprog([1, 1], [[1, 1], [-1, -1]], [1, -1 - 1e-12], bounds=free).status == 0
    constraints = [[1, 1], [1, 1]], [(None, 1), (1 + tiny, None)], free
    assert isinstance(judged(solver_for(*constraints), [1, 1], *constraints), Infeasible)

    assert linprog([0, 0], A_eq=[[1, 1], [1, 1 + 1e-20]], b_eq=[0, 1], bounds=free).status == 2
    constraints = [[1, 1], [1, 1 + Fraction(1, 10**20)]], [(0, 0), (1, 1)], free
    assert judged(solver_for(*constraints), [0, 1], *constraints).value == 10**20


def test_beales_example_does_not_cycle(monkeypatch):
    monkeypatch.setattr(Proposer, "propose", lambda *_: None)
    A = [[Fraction(1, 4), -8, -1, 9], [Fraction(1, 2), -12, Fraction(-1, 2), 3], [0, 0, 1, 0]]
    constraints = A, [(None, 0), (None, 0), (None, 1)], [(0, None)] * 4
    outcome = judged(solver_for(*constraints), [-3, 80, -2, 24], *constraints)
    assert isinstance(outcome, Optimal) and outcome.value == -5


def test_crossed_bounds():
    assert solver_for([[1]], [(0, 1)], [(2, 1)]).minimize([1]) == Infeasible(None)


@pytest.mark.parametrize("units", [(1, 10**-12), (10**10, 1), (10**-10, 10**9), (10**30, 10**-30)])
def test_a_change_of_units_leaves_highs_able_to_find_the_basis(units):
    column, right = map(Fraction, units)
    rng = np.random.default_rng(0)
    A = [[column * row[0], *row[1:]] for row in rng.integers(1, 20, (24, 24)).tolist()]
    solver = solver_for(A, [(None, right * b) for b in rng.integers(50, 100, 24).tolist()], [(0, None)] * 24)
    for first, *others in rng.integers(-20, 0, (5, 24)).tolist():
        assert isinstance(solver.minimize(integer_vector([column * first, *others])), Optimal)
    assert solver.repairs == 0


@pytest.mark.parametrize(("rows", "level", "kind"), [(120, -1, Infeasible), (40, 1, Unbounded)])
def test_no_optimum_is_proved_from_the_basis_of_highs(rows, level, kind):
    rng = np.random.default_rng(0)
    A, cost = rng.integers(-99, 100, (rows, 30)).tolist(), rng.integers(-9, 10, 30).tolist()
    solver = solver_for(A, [(None, level)] * rows, [(None, None)] * 30)
    assert isinstance(solver.minimize(cost), kind) and solver.repairs == 0


def test_a_limit_stops_a_run_of_highs_and_the_solver_lives_on(monkeypatch):
    rng, endings, run = np.random.default_rng(0), [], highspy.Highs.run
    problem = rng.integers(-20, 22, (60, 60)).tolist(), [(None, 70)] * 60, [(0, 100)] * 60
    whole = solver_for(*problem).minimize([-1] * 60)

    def endless(highs):
        while highs.getOptions().time_limit:
            time.sleep(0.001)
        status = run(highs)
        endings.append(highs.getModelStatus())
        return status

    monkeypatch.setattr(model, "_WORK_IN_THE_CALLER", 1)
    solver = solver_for(*problem)
    with monkeypatch.context() as patch, pytest.raises(LimitError), limits(time_limit=1):
        patch.setattr(highspy.Highs, "run", endless)
        solver.minimize([-1] * 60)
    assert endings == [highspy.HighsModelStatus.kTimeLimit]
    assert solver.minimize([-1] * 60).value == whole.value and solver.repairs == 0


def test_the_host_can_choose_the_threads_of_its_own_highs():
    def host():
        for _ in range(2):
            solver = solver_for([[2, 1], [1, 2]], [(2, None)] * 2, [(0, None)] * 2)
            yield solver.minimize([1, 1]).value, solver.repairs
            model = highspy.Highs()
            model.setOptionValue("output_flag", False)
            model.setOptionValue("threads", 3)
            model.addVar(0, 1)
            yield model.run()
        model.resetGlobalScheduler(True)

    with ThreadPoolExecutor(1) as fresh_thread:
        seen = fresh_thread.submit(list, host()).result()
    assert seen == [(Fraction(4, 3), 0), highspy.HighsStatus.kOk] * 2


@pytest.mark.parametrize("share", [0.3, 1])
def test_bounds_that_stand_for_infinity_do_not_mislead_the_scaling(share):
    rng = np.random.default_rng(0)
    A = [[int(rng.integers(1, 9)) * (i in (j % 10, j // 6)) for j in range(60)] for i in range(10)]
    bounds = [(0, 10**30 if rng.random() < share else 5) for _ in range(60)]
    solver = solver_for(A, [(None, b) for b in rng.integers(5, 50, 10).tolist()], bounds)
    for cost in rng.integers(-20, 0, (5, 60)).tolist():
        assert isinstance(solver.minimize(cost), Optimal)
    assert solver.repairs == 0
