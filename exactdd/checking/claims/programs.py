"""Reading `solution=` and `multipliers=`, which mean something only beside an objective."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import Reading
from exactdd.checking.claims import reading
from exactdd.checking.claims.answer import Answer
from exactdd.checking.claims.extremes import Maximum
from exactdd.checking.claims.multipliers import Multipliers
from exactdd.checking.claims.objective import Names, Objective
from exactdd.checking.claims.solution import Solution
from exactdd.checking.rule.verdict import Value
from exactdd.errors import InputError

POINTS = ("solution", "multipliers")


def read_points(
    given: Mapping[str, Any], answers: Sequence[Answer], dim: int, numbers: Reading | None
) -> list[Answer]:
    """`answers` are the other claims, of which one must be an optimum."""
    if not (name := next((name for name in POINTS if name in given), None)):
        return []
    optima = [answer for answer in answers if isinstance(answer, Maximum)]
    if len(optima) != 1:
        raise InputError(f"{name}: needs its objective, as either minimum=(c, value) or maximum=(c, value)")
    return points_for(Objective(optima[0].c, optima[0].sign, optima[0].claimed, Names()), given, numbers)


def points_for(
    objective: Objective, given: Mapping[str, Any], numbers: Reading | None, digits: int | None = None
) -> list[Answer]:
    """Where no optimum is claimed, either may be None. Where there is no bound, any feasible x is right."""
    found: list[Answer] = []
    for name in (name for name in POINTS if name in given):
        if given[name] is None and isinstance(objective.claimed, Fraction):
            raise InputError(f"{name}: is None, which is no answer; leave the keyword out if there is none")
        if given[name] is None:
            continue
        try:
            entries = _numbers(given[name], len(objective.c) if name == "solution" else None, numbers)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if name == "multipliers":
            found.append(Multipliers(entries, objective, digits))
        else:
            is_unbounded = objective.claimed == objective.sign * math.inf
            found.append(Solution(entries, objective.without_cost() if is_unbounded else objective, digits))
    return found


def _numbers(value: Any, count: int | None, numbers: Reading | None) -> list[Value]:
    if isinstance(value, Mapping | str | set):
        raise InputError(f"expected a list of numbers, not {type(value).__name__}")
    count = np.array(value, dtype=object).size if count is None else count
    return [
        x if type(x) is Fraction else reading.number(x, numbers) for x in reading.entries(value, count, "it")
    ]
