"""Between a case, whose last rows may be bounds, and the arguments and the result of SciPy's `linprog`."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from exactdd.errors import InputError
from exactdd.polyhedron.sparse_input import read_bounds
from exactdd.tasks.task import parameters_of

NAMES = ("c", "A_ub", "b_ub", "A_eq", "b_eq", "bounds")
FREE = (None, None)

Side = tuple[int, int]  # a variable, and 1 for its upper bound or -1 for its lower one


def own_names(function: Callable[..., Any]) -> dict[str, str]:
    """What the function calls those arguments of `linprog` that it takes."""
    parameters = list(parameters_of(function).values())
    names = [p.name for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    takes_any = not parameters or (len(names) < len(parameters) and set(names[:3]) <= set(NAMES))
    others = iter([name for name in names if name not in NAMES])
    found = {name: name if name in names or takes_any else next(others, "") for name in NAMES[:3]}
    return found | {name: name for name in NAMES[3:] if name in names or takes_any}


def trailing_bounds(rows: Sequence[Sequence[float]]) -> list[Side]:
    """The last rows `(*a, b)`, for as long as each is another bound that crosses none."""
    ends: dict[Side, float] = {}
    for *a, b in reversed(rows):
        sides = [(j, int(x)) for j, x in enumerate(a) if abs(x) == 1]
        if len(sides) != 1 or np.count_nonzero(a) != 1 or sides[0] in ends:
            break
        if b + ends.get((sides[0][0], -sides[0][1]), np.inf) < 0:
            break
        ends[sides[0]] = b
    return list(reversed(ends))


def called_as_linprog(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function without `bounds` gets them as rows, and must take the variables to be free."""
    names, parameters = own_names(function), parameters_of(function)
    if not all(names.values()):
        raise InputError(f"the task lp calls the function as f({', '.join(NAMES)}), or with the first three")
    places = _places(parameters) or list(NAMES[:1]) * (not parameters)
    by_place = list(takewhile(lambda own: own in names.values(), places))

    def solve(c: Any, A: Any, b: Any, A_eq: Any = None, b_eq: Any = None) -> Any:
        sides = trailing_bounds(np.column_stack([A, b]).tolist()) if "bounds" in names else []
        count, bounds = len(b) - len(sides), [[None, None] for _ in c]
        for (j, side), end in zip(sides, b[count:].tolist()):
            bounds[j][side > 0] = side * end + 0.0
        has_equations = b_eq is not None and len(b_eq) > 0
        if has_equations and "A_eq" not in names:
            raise NotImplementedError("it takes no equations")
        given = {
            **dict(zip(NAMES[1:3], (A[:count], b[:count]) if count else FREE)),
            **dict(zip(NAMES[3:5], (A_eq, b_eq) if has_equations else FREE)),
            "c": c,
            "bounds": list(map(tuple, bounds)),
        }
        keywords = {own: given[name] for name, own in names.items()}
        return function(*[keywords.pop(own) for own in by_place], **keywords)

    return solve


def split_call(
    function: Callable[..., Any], positional: Sequence[Any], named: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Of a call by the user: the arguments of `linprog`, and the others."""
    names, parameters = own_names(function), parameters_of(function)
    others = dict(zip(_places(parameters) or NAMES, positional)) | dict(named)
    if np.any(others.get("integrality")):
        raise InputError("some variables are integers")
    defaults = {p.name: p.default for p in parameters.values() if p.default is not inspect.Parameter.empty}
    given = {name: others.pop(own, defaults.get(own)) for name, own in names.items()}
    return {"bounds": FREE, **given}, others


def as_rows(given: Mapping[str, Any]) -> dict[str, Any]:
    """From the arguments of `linprog` to those of a case. As there, `x >= 0` unless bounds are given."""
    if "A" in given or "b" in given or "c" not in given:
        raise InputError("give either (c, A, b), or c with the arguments of linprog: A_ub, b_ub and bounds")
    parts = {name: x.toarray() if hasattr(x, "toarray") else x for name, x in given.items()}
    for name in parts.keys() & {"c", "b_ub", "b_eq"}:
        parts[name] = np.asarray(parts[name], dtype=object).ravel().tolist()
    dim = len(parts["c"])
    A, b = np.asarray(parts.pop("A_ub", []), dtype=object).tolist(), parts.pop("b_ub", [])
    if len(A) != len(b):
        raise InputError(f"b_ub: has {len(b)} entries, but A_ub has {len(A)} rows")
    pairs = read_bounds(parts.pop("bounds", (0, None)), dim, None)
    for side in (-1, 1):
        for j, end in enumerate(pair[side > 0] for pair in pairs):
            if end is not None:
                A.append([side * (k == j) for k in range(dim)])
                b.append(side * end)
    return {**parts, "A": A or [[0] * dim], "b": b or [1]}


def _places(parameters: Mapping[str, inspect.Parameter]) -> list[str]:
    """The names of the arguments by position. `*args` stands for the rest of linprog's, in its order."""
    places = [p.name for p in parameters.values() if p.kind <= p.POSITIONAL_OR_KEYWORD]
    has_more = any(p.kind == p.VAR_POSITIONAL for p in parameters.values())
    return places + [name for name in NAMES if has_more and name not in places]
