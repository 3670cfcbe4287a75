"""The cells of a CSV file or a plain table, without its titles, comments and labels."""

import re
from dataclasses import dataclass, replace

from exactdd.formats.cells import NumberedCells, looks_like_number
from exactdd.formats.first_row import data_rows
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.splitting import split_lines
from exactdd.formats.titles import split_off_titles

_COORDINATE = re.compile(r"[a-z]_?\d*")
_SUMMARIES = ("total", "totals", "sum", "mean", "average")


@dataclass(frozen=True)
class Grid:
    header: list[str] | None  # in lower case
    lines: list[NumberedCells]  # all as wide as the header
    has_semicolons: bool

    @property
    def width(self) -> int:
        return len(self.lines[0][1] if self.lines else self.header or ())

    def title(self, place: int) -> str | None:
        return None if self.header is None else self.header[place]

    def column(self, place: int) -> list[str]:
        return [cells[place] for _, cells in self.lines]

    def counts_rows(self, place: int) -> bool:
        cells = self.column(place)
        return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def read_grid(source: Source, options: ReadOptions) -> Grid:
    lines, delimiter = split_lines(source)
    titles, lines = split_off_titles(lines)
    if not titles and not lines:
        raise source.error(None, "is empty")
    header = [cell.lower() for cell in titles[-1][1]] if titles else []
    # Between blanks, a title of two words would pass for a header.
    are_coordinates = bool(header) and all(map(_COORDINATE.fullmatch, header))
    has_names = are_coordinates or (len(header) > 1 and delimiter != " ")
    if lines and not (has_names and len(header) >= len(lines[0][1]) - 1) and header[:1] != [""]:
        lines = data_rows(source, lines, delimiter, options)
    if not lines:
        return Grid(header, [], False)
    width = len(lines[0][1])
    if header[:1] == ["#"] and len(header) == width + 1:  # a comment after all
        header = header[1:]
    if len(header) > width and delimiter != " " and not any(map(looks_like_number, header)):
        width = len(header) if len(header) == width + 1 else width
    if len(header) == width:  # a last column may have gaps: they fail later, unless it holds remarks
        lines = [(line, cells + [""] * (len(cells) == width - 1)) for line, cells in lines]
    for line, cells in lines:
        if len(cells) != width:
            raise source.error(line, f"has {len(cells)} entries, but line {lines[0][0]} has {width}")
    if lines[-1][1][0].lower().rstrip(":") in _SUMMARIES:
        raise source.error(lines[-1][0], f"entry 1: {lines[-1][1][0]!r} sums up the others: remove this row")
    grid = Grid(header if len(header) == width else None, lines, delimiter == ";")
    if grid.header is None and len(header) > 1 and _omits_the_index(source, titles[-1][0], header, grid):
        return replace(grid, header=["", *header])
    return grid


def _omits_the_index(source: Source, line: int, words: list[str], grid: Grid) -> bool:
    """For a line above the rows that is not as wide as they are. R and pandas leave the index unnamed."""
    are_names = all(map(_COORDINATE.fullmatch, words)) and words != ["a", "b"]  # which is "A b"
    has_index = len(words) == grid.width - 1 and grid.counts_rows(0)
    if has_index and are_names:
        return True
    if are_names or (has_index and len(grid.lines) > 2):
        raise source.error(
            line,
            f"names {len(words)} columns, but the rows have {grid.width}: name each one (an index as "
            "'id'), or start the line with # if it is a title",
        )
    return False
