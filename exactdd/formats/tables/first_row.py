"""A table's first row of numbers, which may be data, a header of column numbers, or the table's size."""

from typing import NamedTuple

from exactdd.formats.cells import NumberedCells, whole_number
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source

_HEADER = "a header of column numbers"
_REMEDY = "say which with --first-row data|skip (in Python, first_row=)"

QHULL_INDICES = (
    "looks like a count and the indices that Qhull prints under Fx, i or Fv, which hold no coordinates: "
    "run it with p for the vertices or n for the facets"
)


class _Doubt(NamedTuple):
    what: str
    is_likely: bool  # so likely that reading the row as data would be a guess


def data_rows(
    source: Source, lines: list[NumberedCells], delimiter: str, options: ReadOptions
) -> list[NumberedCells]:
    """The lines that are data, of a table without a header of words."""
    (line, first), below = lines[0], [cells for _, cells in lines[1:]]
    if options.first_row == "data":
        return lines
    if options.first_row == "skip":
        return lines[1:]
    if _is_wrapped_for_qhull([first, *below]):
        source.warn(
            line, "is read as data, but may be Qhull's dimension: give --format qhull, or --first-row data"
        )
    doubt = _as_header(first, below) or _as_size(first, below, delimiter)
    if doubt is None:
        return lines
    if options.first_row == "skip-if-in-doubt":
        return lines[1:]
    is_points = options.table == "points" or (options.table is None and options.claim_dim == len(below[0]))
    if len(first) == 1 and doubt.what != _HEADER and _are_indices(below):
        if len(below[0]) > 1 or not is_points or options.claim_dim not in (None, 1):
            raise source.error(line, f"{QHULL_INDICES}. If these are coordinates, give --first-row data|skip")
        doubt = _Doubt("a size line above the indices of Qhull's Fx", False)
    if len(first) != len(below[0]):  # so it is no row
        if options.table is None and options.claim_dim is None:
            raise source.error(
                line,
                "a matrix under its size could be LattE's or Qhull's: give --format latte or latte-vrep, "
                "or say what the rows are with --table points or --table halfspaces",
            )
        return lines[1:]
    if doubt.is_likely:
        raise source.error(line, f"could be {doubt.what} or a row: {_REMEDY}")
    source.warn(line, f"is read as data, but may be {doubt.what}: {_REMEDY}")
    return lines


def _is_wrapped_for_qhull(rows: list[list[str]]) -> bool:
    """Two sizes and then all coordinates, one number to a line."""
    sizes = [whole_number(cells[0]) or 0 for cells in rows[:2]]
    return min(sizes) > 1 and len(rows) == 2 + sizes[0] * sizes[-1] and all(len(cells) == 1 for cells in rows)


def _as_header(first: list[str], below: list[list[str]]) -> _Doubt | None:
    """pandas heads unnamed columns 0, 1, ..., and gives every float a decimal point."""
    if not below or len(first) != len(below[0]) or first != list(map(str, range(len(first)))):
        return None
    floats = [column for column in zip(*below) if all({".", ","} & {*cell} for cell in column)]
    has_whole_floats = any(cell.endswith((".0", ",0")) for column in floats for cell in column)
    return _Doubt(_HEADER, len(first) > 1 and (len(floats) == len(first) or has_whole_floats))


def _as_size(first: list[str], below: list[list[str]], delimiter: str) -> _Doubt | None:
    """The count of the rows below, alone or on either side of their width."""
    if len(below) < 2 or len(first) > 2:
        return None
    count, width = str(len(below)), str(len(below[0]))
    if first not in ([count], [count, width], [width, count]) or len(below[0]) != len(below[-1]):
        return None
    is_like_qhull = delimiter == " " and len(first) == 2 and len(below) > 2
    return _Doubt("a size line", is_like_qhull and _stands_apart(first, below))


def _stands_apart(first: list[str], below: list[list[str]]) -> bool:
    """Whether the row is written unlike the others, or lies outside their range in some column."""
    if all("." in cell for cells in below for cell in cells):
        return True
    try:
        columns = [list(map(float, column)) for column in zip(*below)]
    except ValueError:
        return False
    return any(not min(column) <= int(cell) <= max(column) for cell, column in zip(first, columns))


def _are_indices(rows: list[list[str]]) -> bool:
    """Qhull names no vertex twice, nor a point twice in a facet. Under Fv, a facet starts with its size."""
    groups = rows if len(rows[0]) > 1 else [[cells[0] for cells in rows]]
    if len(rows[0]) > 2 and all(cells[0] == str(len(cells) - 1) for cells in rows):
        groups = [cells[1:] for cells in rows]
    return len(rows) > 2 and all(
        all(whole_number(cell) is not None for cell in group) and len({*group}) == len(group)
        for group in groups
    )
