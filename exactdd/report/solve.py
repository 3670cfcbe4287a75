"""The result of a vector optimization run, as text and as JSON."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import approximate, number_text
from exactdd.formats.json_format import description_json
from exactdd.monitor import pulse
from exactdd.vop import Solution

JSON_VERSION = 1

_MOST_ROWS_SHOWN = 12
_WIDEST_EXACT_NUMBER = 14

_MEANINGS = {
    "infeasible": "no x satisfies the constraints",
    "no-vertex": "the image contains a line, so it has no vertex",
    "totally-unbounded": "the image is the whole space",
}


def solution_text(result: Solution) -> str:
    if not result.is_complete:
        return (
            f"{result.status}: {result.stop_reason}\n"
            f"This is an approximation of unknown error: the image lies within {len(result.cuts):,} cuts "
            f"and contains {len(result.points):,} points found."
        )
    if result.status in ("infeasible", "totally-unbounded"):
        return f"{result.status}: {_MEANINGS[result.status]}"
    outer = result.outer
    name = {"min": "upper image", "max": "lower image"}[result.problem.sense] if result.problem else "image"
    if result.is_exact:
        lines = [f"{result.status}: {_MEANINGS.get(result.status, f'the exact {name}')}"]
    else:
        lines = [
            f"{result.status}: an outer approximation, within {approximate(result.error or 0)} of the {name} "
            f"along k = {_row(result.k)} (eps = {approximate(result.eps)})",
            f"The inner approximation is the hull of {len(result.points):,} points found, plus the cone.",
        ]
    if not result.exact_scalars:
        lines.append("The scalar problems were solved in floats; the polyhedra built from them are exact.")
    lines.append(
        f"{result.algorithm} algorithm, method {result.method}; iterations: {result.iterations:,}, "
        f"scalar problems: {result.scalar_problems:,}"
    )
    parts = {"points" if outer.lines else "vertices": outer.vertices, "directions": outer.rays}
    for title, rows in {**parts, "lines": outer.lines}.items():
        if rows:
            lines += _section(title, [_row(row) for row in rows[:_MOST_ROWS_SHOWN]], len(rows))
    facets = [_inequality(*facet) for facet in outer.facets[:_MOST_ROWS_SHOWN]]
    return "\n".join(lines + _section("facets", facets, len(outer.facets)))


def solution_json(result: Solution) -> dict[str, Any]:
    """A stopped run is listed as it stands, since converting it could take longer than the run did."""
    value: dict[str, Any] = {
        "format": "exactdd-solution",
        "version": JSON_VERSION,
        "status": result.status,
        "complete": result.is_complete,
        "exact": result.is_exact,
        "algorithm": result.algorithm,
        "method": result.method,
        "iterations": result.iterations,
        "scalar_problems": result.scalar_problems,
        "eps": number_text(result.eps),
        "error": None if result.error is None else number_text(result.error),
        "k": _texts(result.k),
    }
    if not result.is_complete:
        return {
            **value,
            "reason": result.stop_reason,
            **description_json(result.outer),
            "inner": description_json(result.inner),
            "solutions": [_texts(x) for _, x in result.points],
        }
    value |= description_json(result.outer, "both")
    if not result.is_exact:
        value["inner"] = description_json(result.inner, "v")
    if result.status == "infeasible":
        value["farkas"] = _texts(result.farkas)
    value["solutions"] = list(map(_texts, result.solutions))
    value["ray_solutions"] = list(map(_texts, result.ray_solutions))
    return value


def _texts(vector: Sequence[Fraction] | None) -> list[str] | None:
    pulse()
    return None if vector is None else [number_text(x) if x else "0" for x in vector]


def _section(title: str, shown: list[str], count: int) -> list[str]:
    rest = [f"... and {count - len(shown):,} more; --json lists all"] if count > len(shown) else []
    return [f"{title}: {count:,}", *(f"  {line}" for line in (*shown, *rest))]


def _number(value: Fraction) -> str:
    text = number_text(value)
    return text if len(text) <= _WIDEST_EXACT_NUMBER else f"~{approximate(value, 7)}"


def _row(vector: Sequence[Fraction]) -> str:
    return f"({', '.join(map(_number, vector))})"


def _inequality(a: Sequence[Fraction], b: Fraction) -> str:
    norm = max(map(abs, a))
    scale = (norm if norm > 10**6 else 1) * (-1 if sum(a) < 0 else 1)
    return f"{_row([x / scale for x in a])} . y {'>=' if scale < 0 else '<='} {_number(b / scale)}"
