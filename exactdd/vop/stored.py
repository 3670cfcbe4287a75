"""A problem as a JSON value, in the format `exactdd-vlp`, for its own files and inside certificates.

Version 2 has `rows` in place of `A`, and may have an `offset` and names. It is written only where needed.
"""

from collections.abc import Sequence
from typing import Any

from exactdd.arithmetic import Rational, Reading, number_text, rational_vector
from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.polyhedron import SparseRow
from exactdd.vop.problem import Vlp, read_row_bounds, with_rows

_OF_ROWS = ("A", "b", "A_eq", "b_eq", "b_lower", "row_names")
_OF_THE_REST = ("C", "offset", "bounds", "sense", "cone", "dual_cone", "k", "variable_names")

_MOST_ZEROS_WRITTEN = 10**5


def from_json(value: Any, numbers: Reading | None = None) -> Vlp:
    """The keys are the arguments of `Vlp`, and `rows`."""
    if not isinstance(value, dict) or "C" not in value:
        raise InputError("expected a JSON object with the key 'C'")
    if value.get("version", 1) not in (1, 2):
        raise InputError("version: only versions 1 and 2 of a problem in JSON can be read")
    for key in value:
        if key not in (*_OF_THE_REST, *_OF_ROWS, "rows", "format", "version", "name", "comment"):
            raise InputError(f"the key {key!r} is none of {', '.join((*_OF_THE_REST, *_OF_ROWS))}")
    arguments = _OF_THE_REST if "rows" in value else (*_OF_THE_REST, *_OF_ROWS)
    problem = Vlp(**{key: value[key] for key in arguments if key in value}, numbers=numbers)
    if "rows" not in value:
        return problem
    if value.keys() & {"A", "A_eq", "b_eq"} or not isinstance(value["rows"], list):
        raise InputError("rows: expected a list of all the rows, in place of A, A_eq and b_eq")
    rows = [_row(row, f"rows[{i}]", len(problem.bounds), numbers) for i, row in enumerate(value["rows"])]
    row_bounds = read_row_bounds(value.get("b_lower"), value.get("b"), len(rows), numbers)
    return with_rows(problem, rows, row_bounds, value.get("row_names"))


def to_json(problem: Vlp, with_names: bool = True) -> dict[str, Any]:
    names = names_json(problem) if with_names else {}
    zeros = len(problem.rows) * len(problem.bounds) - sum(map(len, problem.rows))
    is_first_version = not names and not any(problem.offset) and zeros <= _MOST_ZEROS_WRITTEN
    value: dict[str, Any] = {
        "format": "exactdd-vlp",
        "version": 1 if is_first_version else 2,
        "sense": problem.sense,
        "C": list(map(_texts, problem.C)),
    }
    if is_first_version:
        value["A"] = list(map(_texts, problem.A))
    else:
        value["offset"] = _texts(problem.offset)
        value["rows"] = [[[j for j, _ in row], _texts([x for _, x in row])] for row in problem.rows]
    value["b_lower"] = _texts([lower for lower, _ in problem.row_bounds])
    value["b"] = _texts([upper for _, upper in problem.row_bounds])
    value["bounds"] = list(map(_texts, problem.bounds))
    for key, generators in (("cone", problem.cone), ("dual_cone", problem.dual_cone)):
        if generators is not None:
            value[key] = list(map(_texts, generators))
    if problem.k is not None:
        value["k"] = _texts(problem.k)
    return value | names


def names_json(problem: Vlp) -> dict[str, list[str]]:
    given = {"variable_names": problem.variable_names, "row_names": problem.row_names}
    return {key: list(names) for key, names in given.items() if names}


def _row(row: Any, where: str, width: int, numbers: Reading | None) -> SparseRow:
    pulse()
    if not (isinstance(row, list) and len(row) == 2 and isinstance(row[0], list)):
        raise InputError(f"{where}: expected a pair [columns, values]")
    columns, values = row[0], rational_vector(row[1], numbers, where)
    if not all(type(j) is int and 0 <= j < width for j in columns):
        raise InputError(f"{where}: a column must be a whole number from 0 to {width - 1}")
    if not len(set(columns)) == len(columns) == len(values):
        raise InputError(f"{where}: expected distinct columns, and one value for each")
    return tuple(sorted((j, x) for j, x in zip(columns, values) if x))


def _texts(values: Sequence[Rational | None]) -> list[str | None]:
    return [None if x is None else number_text(x) if x else "0" for x in values]
