"""Headers that are easy to miss: in a comment, above units, or with the index unnamed."""

import re
from collections.abc import Sequence

from exactdd.formats.cells import NumberedCells, looks_like_number
from exactdd.formats.source import Source

COORDINATE = re.compile(r"[a-z]_?\d*")
# A column under one of these holds no coordinate, wherever it stands first.
LABEL_TITLE = re.compile(r"|#|name|label|unnamed: 0(\.\d+)*|level_\d+")
# These may also name a quantity.
INDEX_TITLE = re.compile(r"id|idx|index|n[or]\.?|row")


def is_index_title(title: str) -> bool:
    return bool(LABEL_TITLE.fullmatch(title) or INDEX_TITLE.fullmatch(title))


def commented_header(source: Source, rows: Sequence[NumberedCells], delimiter: str) -> list[str]:
    """numpy.savetxt puts its header in a comment. That counts where it names a column of no coordinates."""
    above = [text for text in source.text.split("\n", rows[0][0] - 1)[:-1] if text.strip(" \t,;")]
    if not above or above[-1].lstrip()[0] not in "#%":
        return []
    text = above[-1].strip().lstrip("#% ").lower()
    is_separated = "," in text or (delimiter != " " and delimiter in text)
    names = [name.strip() for name in (re.split(r"[,;\t|]", text) if is_separated else text.split())]
    others = [name for name in names if not is_index_title(name) and not name.startswith("is_")]
    if len(names) != len(rows[0][1]) or not 0 < len(others) < len(names) or "" in names[1:]:
        return []
    if all(COORDINATE.fullmatch(name) or name == "rhs" for name in others):
        return names
    # Other words may be prose, so the first column must bear them out.
    column = [cells[0] for _, cells in rows]
    if is_index_title(names[0]) and len(rows) > 1 and counts_rows(column):
        if is_separated:
            return names
        source.warn(
            rows[0][0],
            f"entry 1 is read as a coordinate, but the comment above may head it {names[0]!r}: "
            "write that header with commas, or reword the comment",
        )
    return []


def without_units(titles: list[NumberedCells], width: int) -> list[NumberedCells]:
    """A last title whose cells recur, or are dashes or in brackets, holds units. The names stand above it."""
    if len(titles) < 2 or len({*titles[-2][1]}) != width or len(titles[-2][1]) != width:
        return titles
    units = [cell for cell in titles[-1][1] if cell]
    are_units = len({*units}) < len(units) or all(re.fullmatch(r"[-:]+|[(\[].*[)\]]", x) for x in units)
    return titles[:-1] if are_units else titles


def counts_rows(cells: Sequence[str]) -> bool:
    return any(all(cell == str(i) for i, cell in enumerate(cells, first)) for first in (0, 1))


def printed_frame(source: Source, lines: list[NumberedCells]) -> list[NumberedCells]:
    """These lines, with the header completed if pandas printed them: each name ends where its column does.

    The index stands at the left margin, and its name, if any, on a line of its own.
    """
    width = len(lines[-1][1])
    start = next((i for i, (_, cells) in enumerate(lines) if len(cells) == width - 1), len(lines))
    rows = lines[start + 1 :]
    rows = rows[1:] if len(rows) > 1 and len(rows[0][1]) == 1 else rows
    if len(rows) < 2 or width < 2:
        return lines
    (line, names), texts = lines[start], source.text.split("\n")
    if any(map(looks_like_number, names)) and names != list(map(str, range(width - 1))):
        return lines

    def ends(line: int) -> list[int]:
        return [word.end() for word in re.finditer(r"\S+", texts[line - 1])]

    if all(texts[row - 1][0] != " " and ends(row)[1:] == ends(line) for row, _ in rows):
        is_indented = texts[line - 1].startswith("  ")
        return [*lines[:start], (line, ["", *names]), *rows] if is_indented else lines
    return lines
