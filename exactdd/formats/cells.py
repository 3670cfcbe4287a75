"""Numbers in the cells of a text file, with the decimal mark that the file as a whole shows."""

import re
from collections.abc import Sequence
from typing import Any

from exactdd.errors import InputError
from exactdd.formats.listing import read_number
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.monitor import pulse

NumberedCells = tuple[int, list[str]]  # a line's number and its cells

_DECIMAL_COMMA = re.compile(r"[+-]?(\d*|[1-9]\d{0,2}([. ']\d{3})+),\d+([eE][+-]?\d+)?")
_GROUPED_BY_COMMAS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MEANT_AS_A_NUMBER = re.compile(
    r"[^\w]*\d[\d\W]*([ed][+-]?\d+)?|[+-]?(nan|inf|infinity|∞)|[\d\W]*(sqrt|sin|cos)[(\[]([\d\W]|pi)+",
    re.IGNORECASE,
)
_SMALL_INTEGERS = re.compile(r"[0-9+-]*")


def read_cells(
    source: Source,
    lines: Sequence[NumberedCells],
    options: ReadOptions,
    semicolons: bool = False,
    columns: Sequence[int] = (),
) -> list[list[Any]]:
    """The numbers of each line. `semicolons` between cells are the mark of a decimal comma.

    Where the cells were picked from a wider table, `columns` are their places in it, for messages.
    """
    with_comma = [
        (line, cell) for line, cells in lines if "," in "".join(cells) for cell in cells if "," in cell
    ]
    decimal_comma = bool(with_comma) and _has_decimal_comma(source, lines, with_comma, semicolons)
    if semicolons and not with_comma:
        _refuse_points_that_may_group(source, lines)
    known: dict[str, Any] = {}
    rows = []
    for line, cells in lines:
        pulse()
        if max(map(len, cells), default=0) < 600 and _SMALL_INTEGERS.fullmatch("".join(cells)):
            try:
                rows.append(list(map(int, cells)))
                continue
            except ValueError:
                pass  # the general path names the cell
        for place, cell in enumerate(cells):
            if cell not in known:
                try:
                    known[cell] = read_number(_plain(cell, decimal_comma), options.numbers, options.finite)
                except InputError as error:
                    entry = 1 + (columns[place] if columns else place)
                    raise source.error(line, f"entry {entry}: {error if cell else 'is empty'}") from None
        rows.append([known[cell] for cell in cells])
    return rows


def read_plain_cells(source: Source, lines: Sequence[NumberedCells], options: ReadOptions) -> list[list[Any]]:
    """For a format whose own programs know no decimal comma, and would read other numbers than we."""
    for line, cells in lines:
        if cell := next((cell for cell in cells if "," in cell), None):
            raise source.error(
                line,
                f"{cell[:40]!r} has a comma: this format takes decimal points, and blanks between numbers",
            )
    return read_cells(source, lines, options)


def looks_like_number(cell: str) -> bool:
    """Whether the cell is a number, or is meant as one."""
    return bool(_MEANT_AS_A_NUMBER.fullmatch(cell))


def whole_number(word: str) -> int | None:
    return int(word) if re.fullmatch(r"\+?[0-9]{1,100}", word) else None


def _refuse_points_that_may_group(source: Source, lines: Sequence[NumberedCells]) -> None:
    """Beside semicolons and whole numbers, `1.234` may be a thousand, unless another point says no."""
    cells = [(line, cell) for line, row in lines for cell in row]
    dotted = [(line, cell) for line, cell in cells if "." in cell]
    if 0 < len(dotted) < len(cells) and all(_EITHER_WAY.fullmatch(x.replace(".", ",")) for _, x in dotted):
        line, cell = dotted[0]
        raise source.error(
            line,
            f"{cell!r} could be {cell.replace('.', '')} in a file with semicolons: remove thousands "
            "separators, or separate the cells by commas if these are decimal points",
        )


def _has_decimal_comma(
    source: Source, lines: Sequence[NumberedCells], with_comma: list[tuple[int, str]], semicolons: bool
) -> bool:
    clear = [cell for _, cell in with_comma if not _EITHER_WAY.fullmatch(cell)]
    dotted = next(
        ((line, cell) for line, cells in lines for cell in cells if "." in cell and "," not in cell), None
    )
    if clear and not any(map(_DECIMAL_COMMA.fullmatch, clear)):
        return False
    if dotted is not None:
        raise source.error(
            dotted[0],
            f"{dotted[1]!r} has a point, but {with_comma[0][1]!r} in line {with_comma[0][0]} has a comma: "
            "use one decimal mark and no thousands separators",
        )
    if not clear and not semicolons:
        line, cell = with_comma[0]
        raise source.error(
            line,
            f"{cell!r} could be {cell.replace(',', '.')} or {cell.replace(',', '')}: "
            "write decimal points, or separate the cells by semicolons if these are decimal commas",
        )
    return True


def _plain(cell: str, decimal_comma: bool) -> str:
    if decimal_comma and _DECIMAL_COMMA.fullmatch(cell):
        return re.sub("[. ']", "", cell).replace(",", ".")
    if not decimal_comma and _GROUPED_BY_COMMAS.fullmatch(cell):
        return cell.replace(",", "")
    return cell
