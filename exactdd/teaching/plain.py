"""What the lessons' scripts and the exercises share: a check that `python -O` keeps, and plain printing."""

from collections.abc import Iterable, Sequence
from typing import Any

from exactdd.arithmetic import dot, row_text, vector_text

__all__ = ["confirm", "dot", "inequality", "point", "points", "print_table", "table"]


def confirm(holds: object, claim: str) -> None:
    if not holds:
        raise AssertionError(f"FALSE: {claim}")


def point(coordinates: Iterable[Any]) -> str:
    return vector_text(list(coordinates), str)


def points(listed: Iterable[Iterable[Any]]) -> str:
    return " ".join(map(point, listed)) or "none"


def inequality(a: Sequence[Any], b: Any) -> str:
    return row_text(a, ">=", b, str)


def table(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    lines = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  " + "   ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def print_table(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    print(table(header, rows))
