"""A solver's answer to a model, from its file or from keywords. Rows and variables go by their names."""

import math
import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import Reading
from exactdd.checking.claims.answer import Answer
from exactdd.checking.claims.extremes import Maximum
from exactdd.checking.claims.kinds import read_answers
from exactdd.checking.claims.objective import Names, Objective
from exactdd.checking.claims.programs import POINTS, points_for
from exactdd.checking.criteria import Criteria
from exactdd.checking.findings.result import CheckResult
from exactdd.checking.outcome import result_of
from exactdd.checking.rule.verdict import Setting, Value
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.formats.programs.solutions import ProgramSolution, read_solution, solution_answers
from exactdd.formats.source import Source
from exactdd.polyhedron import LinearSystem

if TYPE_CHECKING:
    from exactdd.vop import Vlp

# Sides that are this near each other look alike in a file of six digits.
_NARROW = Fraction(1, 10**4)


def judge_solver(
    model: Any, claim: Any, answers: Mapping[str, Any], criteria: Criteria, numbers: Reading | None
) -> CheckResult | None:
    """None unless the problem is a model, and the claim's file or the answers hold a solver's solution."""
    if not hasattr(type(model), "feasible_set"):
        return None
    source, solved = claim, None
    if isinstance(claim, str | os.PathLike) and not answers and os.path.isfile(claim):  # a pipe reads once
        source = Source.open(claim)
    if isinstance(source, Source):
        solved, answers = read_solution(source, model, numbers), solution_answers(source) or {}
    elif claim is not None:
        return None
    if solved is None and not answers.keys() & POINTS:
        return None
    if criteria.eps is not None:
        raise InputError("eps: does not apply to a solver's solution; use tol instead")
    if solved is None:
        return _judged_answers(model, answers, criteria, numbers)
    return _judged_file(model, source, solved, criteria)


def _judged_file(model: "Vlp", source: Source, solved: ProgramSolution, criteria: Criteria) -> CheckResult:
    objective = _objective(model, _stated_value(solved, model))
    is_without_optimum = solved.status in ("infeasible", "unbounded", "infeasible or unbounded")
    given: dict[str, Any] = {} if solved.x is None else {"solution": solved.x}
    if solved.status == "feasible":
        source.warn(None, "does not say that its point is optimal, so only its feasibility is judged")
        objective = objective.without_cost()
    elif solved.row_duals is not None and solved.reduced_costs is not None and solved.x is not None:
        given["multipliers"] = _multipliers(model, solved.x, [*solved.reduced_costs, *solved.row_duals])
    claims = points_for(objective, given, None, solved.digits)
    if is_without_optimum or (solved.value is not None and solved.status != "feasible"):
        claims.insert(0, objective)
        given[objective.name] = objective.c, objective.claimed
    if not claims:
        raise source.error(
            None, f"holds nothing to check: its status is {solved.status}, and it has no point"
        )
    if solved.digits and claims[-1] is not objective:
        source.warn(None, f"has {solved.digits} digits for each entry, so the entries are judged to those")
    return _judged(model, claims, given, criteria, solved.unread)


def _judged_answers(
    model: "Vlp", answers: Mapping[str, Any], criteria: Criteria, numbers: Reading | None
) -> CheckResult:
    """With `solution` or `multipliers`, all answers are about the feasible set. The objective is the model's,
    unless a `minimum` or a `maximum` states one.
    """
    others = read_answers({k: v for k, v in answers.items() if k not in POINTS}, len(model.bounds), numbers)
    optima = [answer for answer in others if isinstance(answer, Maximum)]
    if len(optima) > 1:
        raise InputError("a solution goes with either minimum=(c, value) or maximum=(c, value), not both")
    if optima:
        objective = Objective(optima[0].c, optima[0].sign, optima[0].claimed, _names(model))
        others = [objective if answer is optima[0] else answer for answer in others]
    else:
        objective = _objective(model, None)
    if not (claims := [*others, *points_for(objective, answers, numbers)]):
        raise InputError("the claim holds nothing to check: give the status as minimum=(c, None)")
    return _judged(model, claims, answers, criteria)


def _judged(
    model: "Vlp",
    claims: Sequence[Answer],
    given: Mapping[str, Any],
    criteria: Criteria,
    unread: tuple[str, ...] = (),
) -> CheckResult:
    dim = len(model.bounds)
    setting = Setting(model.feasible_set, criteria.tol, criteria.sizes(dim))
    return result_of(claims, setting, Listing(dim, answers=dict(given)), criteria, not_judged=unread)


def _objective(model: "Vlp", value: Value | None) -> Objective:
    if len(model.C) != 1:
        raise InputError(
            f"a solver's solution goes with one objective, but the model has {len(model.C)}: "
            "list the points of a front as solutions"
        )
    return Objective(model.C[0], _sign(model), value, _names(model), model.offset[0])


def _sign(model: "Vlp") -> int:
    """An ordering cone of one dimension may turn the sense round."""
    return -1 if model.ordering.k[0] > 0 else 1


def _names(model: "Vlp") -> Names:
    return Names(_system(model), model.variable_names, model.row_names)


def _system(model: "Vlp") -> LinearSystem:
    return LinearSystem(model.rows, model.row_bounds, model.bounds)


def _stated_value(solved: ProgramSolution, model: "Vlp") -> Value | None:
    if solved.status in ("infeasible", "unbounded"):
        return _sign(model) * (math.inf if solved.status == "unbounded" else -math.inf)
    return solved.value if solved.value is None or isinstance(solved.value, float) else Fraction(solved.value)


def _multipliers(model: "Vlp", x: Sequence[Any], duals: Sequence[Any]) -> list[Any]:
    """For the feasible set's rows, from one dual for each variable and then each row.

    Of two sides, the dual goes to the one that x is nearer to: noise of the wrong sign would else be taken
    for a multiplier of the far one.
    """
    system, point = _system(model), [0 if isinstance(entry, float) else entry for entry in x]

    def is_meant(quantity: int, side: int) -> bool:
        place = quantity - system.width
        low, high = system.bounds[quantity] if place < 0 else system.row_bounds[place]
        if low is None or high is None or low == high:
            return True
        value = point[quantity] if place < 0 else sum([a * point[j] for j, a in system.rows[place]])
        if high - low <= _NARROW * max(high, -low):  # x cannot show it
            return (duals[quantity] * _sign(model) > 0) == (side > 0)
        return (2 * value > low + high) == (side > 0)

    inequalities, equations = system.sources()
    return [
        side * duals[quantity] if duals[quantity] and is_meant(quantity, side) else 0
        for quantity, side in (*inequalities, *equations)
    ]
