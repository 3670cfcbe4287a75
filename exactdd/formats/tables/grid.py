"""The cells of a CSV file or a plain table, without its titles, comments and labels."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from exactdd.formats.cells import NumberedCells, looks_like_number
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tables.failures import doubt_empty_rows, doubt_header
from exactdd.formats.tables.first_row import data_rows
from exactdd.formats.tables.headers import (
    COORDINATE,
    commented_header,
    counts_rows,
    printed_frame,
    without_units,
)
from exactdd.formats.tables.splitting import split_lines
from exactdd.formats.tables.titles import split_off_titles

_OCTAVE_VARIABLE = re.compile(r"(?m)^[#%] name: .*\s+[#%] type: (?:global )?(.*\S)(\s+[#%] ndims)?")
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
        return counts_rows(self.column(place))


def read_grid(source: Source, options: ReadOptions) -> Grid:
    _refuse_octave_variables(source)
    lines, delimiter = split_lines(source)
    titles, lines = split_off_titles(printed_frame(source, lines) if lines and delimiter == " " else lines)
    if not titles and not lines:
        raise source.error(None, "is empty")
    if lines and titles:
        doubt_header(source, titles[-1], len(lines[-1][1]), options.claim_dim is not None)
    if lines and options.claim_dim is not None:
        doubt_empty_rows(source, titles, lines, delimiter)
    titles = without_units(titles, len(lines[0][1])) if lines else titles
    header = [cell.lower() for cell in titles[-1][1]] if titles else []
    if lines and len(header) != len(lines[0][1]):
        header = commented_header(source, lines, delimiter) or header
    # Between blanks, a title of two words would pass for a header.
    are_coordinates = bool(header) and all(map(COORDINATE.fullmatch, header))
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
            _refuse_empty_ends(source, lines, delimiter, len(header))
            raise source.error(line, f"has {len(cells)} entries, but line {lines[0][0]} has {width}")
    if lines[-1][1][0].lower().rstrip(":") in _SUMMARIES:
        raise source.error(lines[-1][0], f"entry 1: {lines[-1][1][0]!r} sums up the others: remove this row")
    grid = Grid(header if len(header) == width else None, lines, delimiter == ";")
    if grid.header is None and len(header) > 1 and _omits_the_index(source, titles[-1][0], header, grid):
        return replace(grid, header=["", *header])
    return grid


def _refuse_octave_variables(source: Source) -> None:
    """Octave's `save` writes comments above each variable. Only one full matrix is a table."""
    for i, match in enumerate(_OCTAVE_VARIABLE.finditer(source.text)):
        if i or match[2] or match[1] not in ("matrix", "float matrix", "scalar"):
            what = (
                "a second variable"
                if i
                else f"a variable of the type {match[1][:40]!r}, laid out as no table"
            )
            raise source.error(
                source.text.count("\n", 0, match.start()) + 1,
                f"Octave saved {what}: keep one plain matrix to a file, or use save -v7",
            )


def _refuse_empty_ends(source: Source, lines: list[NumberedCells], delimiter: str, named: int) -> None:
    """A row that seems short may have all its cells, of which the last are empty."""
    widths, texts = Counter(len(cells) for _, cells in lines), source.text.split("\n")
    width = named if named in widths else widths.most_common(1)[0][0]
    for line, cells in lines if delimiter != " " else ():
        if len(cells) < width <= texts[line - 1].count(delimiter) + 1:
            raise source.error(line, f"entry {len(cells) + 1}: is empty")


def _omits_the_index(source: Source, line: int, words: list[str], grid: Grid) -> bool:
    """For a line above the rows that is not as wide as they are. R and pandas leave the index unnamed."""
    are_names = all(map(COORDINATE.fullmatch, words)) and words != ["a", "b"]  # which is "A b"
    has_index = len(words) == grid.width - 1 and grid.counts_rows(0)
    if has_index and are_names:
        return True
    if are_names or (has_index and len(grid.lines) > 2):
        raise source.error(
            line,
            f"names {len(words)} columns, but the rows have {grid.width}: name each one. If the first is an "
            "index, as pandas prints it, put 'id' before the names. Delete the line only if it is a title "
            "and every column is a coordinate",
        )
    return False
