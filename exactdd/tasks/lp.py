"""`f(c, A_ub, b_ub, A_eq, b_eq, bounds)` minimizes `c·x`, and returns what SciPy's `linprog` does.

A case has the rows `A x <= b`, of which the last go to a function as `bounds` if they are such.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear, rises_clearly_or_not
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import FloatSet, Inputs, rounded
from exactdd.cases.scenes import Scene
from exactdd.cases.shapes import Row, axis
from exactdd.checking import CheckResult, Criteria, check
from exactdd.checking.claims.reading import number
from exactdd.errors import InputError
from exactdd.formats.json_format import load_json
from exactdd.formats.source import Source
from exactdd.tasks.linprog_call import called_as_linprog
from exactdd.tasks.task import Answer, Operand, Task, is_nothing

_STATUSES = {"0": "optimal", "2": "infeasible", "3": "unbounded"}
_VALUES = {"infeasible": math.inf, "unbounded": -math.inf, "infeasible or unbounded": None}
_MARGINALS = ("ineqlin", "eqlin", "lower", "upper")


class LpTask(Task):
    name = "lp"
    large_forms = ((False,),)
    operand = Operand("c", "forms", 1)

    def parameters(self, hulls: tuple[bool, ...]) -> list[str]:
        return ["c", "A", "b"]

    def adapted(self, function: Callable[..., Any], lists: bool) -> Callable[..., Any]:
        return called_as_linprog(function)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        """Half of the badly scaled programs have a big M. A third of the hard ones are nearly infeasible."""
        if recipe.family == "badly-scaled" and choices.one_in(2):
            return _with_big_m(choices, recipe)
        scene = Scene(choices, recipe)
        first, is_along_a_row = scene.first, recipe.is_degenerate and choices.one_in(3)
        c = [-x for x in choices.one_of(first.rows)[:-1]] if is_along_a_row else scene.form()
        if recipe.has_ties and recipe.family not in ("empty", "lines") and choices.one_in(3):
            first = scene.cut_off(wholly="empty" in recipe.traits and choices.one_in(2))
        elif not recipe.is_far_or_scaled and recipe.family != "lines" and choices.one_in(2):
            sides = [(j, side) for side in (-1, 1) for j in range(recipe.dim) if choices.one_in(2)]
            ends = [math.floor(side * scene.centre[j]) + choices.integer(1, 6) for j, side in sides]
            first = _with(first, [[*axis(recipe.dim, *side), end] for side, end in zip(sides, ends)])
        return Inputs((first,), rounded([c]), "forms")

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        c = np.array(inputs.operand)
        return bool(c.any()) and are_clear(inputs) and rises_clearly_or_not(inputs.first, -c)

    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        if (status := _status(value)) != "optimal":
            return {"status": status}
        answer: Answer = {"status": status, "fun": number(_field(value, "fun"), None)}
        for name in ("x", *_MARGINALS):
            part = _field(value, name)
            part = part if name == "x" or _field(part, "marginals") is None else _field(part, "marginals")
            if part is not None and not isinstance(part, Mapping):
                answer[name] = [number(x, None) for x in np.asarray(part, dtype=object).ravel()]
        if len(answer.get("x", ())) != inputs.first.dim:
            raise InputError(f"x must have {inputs.first.dim} entries")
        _multipliers(answer, inputs.first)  # refuses wrong lengths
        return answer

    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        return self.read(load_json(Source.open(path)), inputs)

    def judge(self, inputs: Inputs, answer: Answer, criteria: Criteria) -> CheckResult:
        claims = {"solution": answer.get("x"), "multipliers": _multipliers(answer, inputs.first)}
        minimum = inputs.operand[0], _VALUES.get(answer["status"], answer.get("fun"))
        given: Answer = {name: part for name, part in claims.items() if part is not None}
        return check(inputs.first.exact, minimum=minimum, **given, **vars(criteria))


def _with_big_m(choices: Choices, recipe: Recipe) -> Inputs:
    """A plain program within far bounds, or one whose last variable, at a cost, switches a row off."""
    big_m, dim = 10 ** choices.integer(5, 12), recipe.dim
    has_switch = dim > 1 and choices.one_in(2)
    scene = Scene(choices, replace(recipe, family="degenerate", dim=dim - has_switch))
    first, c = scene.first, scene.form()
    bounds = [[*axis(dim, j, side), big_m] for side in (-1, 1) for j in range(dim)]
    if has_switch:
        place = choices.integer(0, len(first.rows) - 1)
        rows = [[*a, -big_m * (i == place), b] for i, (*a, b) in enumerate(first.rows)]
        first = FloatSet(False, rounded(rows), rounded([*a, 0, b] for *a, b in first.extra))
        c = [*c, choices.integer(1, 9) * choices.one_of([1, big_m])]
        bounds = [[*axis(dim, dim - 1, side), side > 0] for side in (-1, 1)]
    return Inputs((_with(first, bounds),), rounded([c]), "forms")


def _with(first: FloatSet, rows: list[Row]) -> FloatSet:
    return replace(first, rows=first.rows + rounded(rows))


def _field(value: Any, name: str) -> Any:
    return value.get(name) if isinstance(value, Mapping) else getattr(value, name, None)


def _status(value: Any) -> str:
    """From linprog's number, or from a word. A result that states none is optimal."""
    stated, message = _field(value, "status"), str(_field(value, "message") or "")
    if is_nothing(stated):
        if is_nothing(_field(value, "fun")) or _field(value, "success") is False:
            raise InputError("expected a result like linprog's, with status, fun and x")
        return "optimal"
    status = stated.lower() if isinstance(stated, str) else str(number(stated, None))
    if status == "4" and "unbounded or infeasible" in message:
        return "infeasible or unbounded"
    if (status := _STATUSES.get(status, status)) not in ("optimal", *_VALUES):
        raise InputError(f"the solver gave up, with status {status[:40]}{message and ': '}{message[:200]}")
    return status


def _multipliers(answer: Answer, program: FloatSet) -> list[Any] | None:
    """For the case's rows and then its equations. Without `lower` and `upper`, the bounds have none."""
    if "ineqlin" not in answer and "eqlin" not in answer:
        return None
    rows, equations = answer.get("ineqlin", []), answer.get("eqlin", [])
    rest = [[(j, x) for j, x in enumerate(a) if x] for *a, _ in program.rows[len(rows) :]]
    are_bounds = all(len(a) <= 1 and all(abs(x) == 1 for _, x in a) for a in rest)
    if len(rows) > len(program.rows) or not are_bounds or len(equations) != len(program.extra):
        raise InputError("ineqlin and eqlin must have one marginal for each row and for each equation")
    if "lower" not in answer or "upper" not in answer:
        return [*rows, *[0 for a in rest if not a], *equations]
    if not len(answer["lower"]) == len(answer["upper"]) == program.dim:
        raise InputError("lower and upper must have one marginal for each variable")
    bounds = [sum([answer["upper"][j] if x > 0 else -answer["lower"][j] for j, x in a]) for a in rest]
    return [*rows, *bounds, *equations]


TASK = LpTask()
