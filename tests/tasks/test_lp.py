"""The task lp: how a solver is called, how its result is read, and which programs it gets."""

from functools import partial

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from exactdd import InputError
from exactdd.tasks import Contract, contract_of
from exactdd.tasks.drawing import seeded_case
from exactdd.testing import CallCounts, Case, assert_solves, checked

PLAN = {"c": [-20, -50], "A_ub": [[3, 9], [2, 3]], "b_ub": [100, 40]}
MIXED = Case.of(**PLAN, A_eq=[[1, -1]], b_eq=[1], bounds=[(0, 7), (-1, None)])


def changed(**changes):
    def solve(c, A_ub, b_ub, A_eq, b_eq, bounds):
        result = linprog(c, A_ub, b_ub, A_eq, b_eq, bounds)
        return {**result, **{name: change(result[name]) for name, change in changes.items()}}

    return solve


def test_linprog_needs_no_declaration_and_its_whole_result_is_judged():
    assert contract_of(linprog).task == contract_of(partial(linprog, method="highs-ds")).task == "lp"
    assert assert_solves(linprog, MIXED).answers.keys() == {"minimum", "solution", "multipliers"}


@pytest.mark.parametrize(
    "function",
    [
        lambda *args: linprog(*args),
        lambda *args, **named: linprog(*args, **named),
        lambda cost, G, h, A_eq, b_eq: linprog(cost, G, h, A_eq, b_eq, (None, None)),
        lambda c, *, bounds, A_eq, b_eq, A_ub, b_ub: linprog(c, A_ub, b_ub, A_eq, b_eq, bounds),
    ],
)
def test_any_signature_gets_the_same_program(function):
    assert assert_solves(function, MIXED).ok


def test_bounds_come_as_bounds():
    calls = []
    assert_solves(lambda *args: calls.append(args) or linprog(*args), MIXED)
    assert calls[0][1].tolist() == PLAN["A_ub"] and calls[0][5] == [(0, 7), (-1, None)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fun": lambda fun: fun + 1e-3}, "is said to be -439.999"),
        ({"x": lambda x: x + 1e-3}, "breaks the bound x1 <= 7"),
        ({"eqlin": lambda y: -y.marginals}, "multipliers"),
        ({"upper": lambda y: 0 * y.marginals}, "multipliers"),
        ({"status": lambda _: 2}, "^wrong"),
        ({"status": lambda _: "unbounded"}, "^wrong"),
        ({"status": lambda _: 4}, "gave up"),
        ({"x": lambda x: x[:1]}, "x must have 2 entries"),
        ({"ineqlin": lambda y: y.marginals[:1]}, "one marginal for each row"),
    ],
)
def test_each_part_of_the_result_counts(changes, words):
    with pytest.raises(AssertionError, match=words):
        assert_solves(changed(**changes), MIXED)


def test_checked_reads_a_call_as_linprog_does():
    solve = checked(linprog, folder=None)
    assert solve(**PLAN).status == 0  # which needs x >= 0
    assert solve([1, 1], sparse.csr_array([[1, 1]]), [-1]).status == 2
    assert solve([1, 1], bounds=(None, 3), method="highs-ds").status == 3
    assert solve([1, 2], A_eq=[[1, 1]], b_eq=[1], bounds=[(0, np.inf), (0.25, 1)]).status == 0
    assert solve([1, 2], bounds=None).status == 0
    assert solve([1, 2], [[1, 0], [0, -1]], [3, -1], bounds=(0, 5)).status == 0
    assert solve.counts == CallCounts(calls=6, judged=6)
    with pytest.raises(AssertionError, match="the solution has the value"):
        checked(changed(x=lambda x: x / 2), folder=None)(*PLAN.values(), None, None, (0, None))


def test_a_case_mixes_no_two_conventions():
    with pytest.raises(InputError, match="give either"):
        Case.of(c=[1], A=[[1]], b=[1], bounds=(0, 1))


def test_cases_are_degenerate_nearly_infeasible_and_big():
    def drawn(family):
        return [seeded_case(0, family, n, Contract.of(task="lp", max_dim=3)).numbers for n in range(40)]

    def is_degenerate(inputs):
        P = inputs.first.exact
        x = P.minimize(inputs.operand[0]).point
        return x is not None and sum(np.array(P.given.A) @ x == P.given.b) > P.ambient_dim

    assert any(map(is_degenerate, drawn("degenerate")))
    rows = [row for inputs in drawn("badly-scaled") for row in inputs.first.rows]
    big = {10.0**k for k in range(5, 13)}
    assert big & {b for *_, b in rows} and big & {-switch for *_, switch, _ in rows}
    nearly = [inputs.first for inputs in drawn("nearly-degenerate") if inputs.first.exact.is_empty]
    loosened = [Case.of(A=np.array(P.rows)[:, :-1], b=np.array(P.rows)[:, -1] + 1e-4) for P in nearly]
    assert any(not case.numbers.first.exact.is_empty for case in loosened)
