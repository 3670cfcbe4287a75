"""The result of a vector optimization run as text."""

from collections.abc import Sequence
from fractions import Fraction

from exactdd.arithmetic import approximate, number_text
from exactdd.vop import Solution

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
