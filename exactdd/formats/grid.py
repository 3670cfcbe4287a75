"""The cells of a CSV file or a plain table, without its titles, comments and labels."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, replace

from exactdd.formats.cells import NumberedCells, looks_like_number
from exactdd.formats.source import Source

# A spreadsheet's error values start like comments, and must not be passed over as such.
_COMMENT = re.compile(
    r'[\s"]*(#(?!DIV/0|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|#+\s*[,;\t]\s*-?\d)|%|//|sep=.\s*$)'
)
_INDEX_HEADER = re.compile(r"#[,;\t]\s*[^\W\d]")
_LAST_REMARK = re.compile(r'(?<=[\d.]) +# [^"]*$')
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


def read_grid(source: Source) -> Grid:
    lines, delimiter = _split(source)
    titles, lines = _split_off_titles(lines)
    if not titles and not lines:
        raise source.error(None, "is empty")
    header = [cell.lower() for cell in titles[-1][1]] if titles else []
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
    if not titles:
        _refuse_numbered_columns(source, lines)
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


def _split(source: Source) -> tuple[list[NumberedCells], str]:
    """The cells of each line that has any, without the columns at either side that are empty throughout."""
    texts: list[tuple[int, str]] = []
    for number, text in enumerate(source.text.split("\n"), 1):
        if _INDEX_HEADER.match(text) and len(texts) < 3 and not any(re.match(r"\W*\d", t) for _, t in texts):
            texts.append((number, text))
        elif text.strip(' \t,;"|') and not _COMMENT.match(text):
            texts.append((number, _LAST_REMARK.sub("", text) if "#" in text else text))
    delimiter = _delimiter([text for _, text in texts])
    lines = []
    for number, text in texts:
        if delimiter == " ":
            cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', text.rstrip("; \t"))]
        elif '"' not in text:
            cells = text.split(delimiter)
        else:
            try:
                cells = next(csv.reader([text.strip(" ")], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise source.error(number, str(error)) from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append((number, cells))
    margin = min(
        (next(i for i, cell in enumerate(cells) if cell) for _, cells in lines if len(cells) > 1), default=0
    )
    return [(number, cells[margin:] or cells) for number, cells in lines], delimiter


def _delimiter(texts: list[str]) -> str:
    """Decided by the last lines, which are data whatever stands above them."""

    def of_line(text: str) -> str:
        text = re.sub(r'"[^"]*"', "0", text).strip(" ")
        if ";" in text.rstrip(";") or "|" in text:
            return ";" if ";" in text else "|"
        if (
            "\t" in text.strip()
            and not re.search(r",\s|\s,", text)
            and not re.search(r"\d +[+-]?\.?\d", text)
        ):
            return "\t"
        # Commas inside numbers that spaces separate are decimal commas.
        return "," if "," in text and not re.search(r"\d\s+[+-]?\d", text) else " "

    votes = Counter(of_line(text) for text in texts[-20:] if re.search(r"\d", text))
    if ";" in votes or (texts and all(text.rstrip().endswith(";") for text in texts) and "," in votes):
        return ";"
    return votes.most_common(1)[0][0] if votes else ","


def _split_off_titles(lines: list[NumberedCells]) -> tuple[list[NumberedCells], list[NumberedCells]]:
    """A line that could be a damaged row is never taken for a title: it stays, and fails with its cause."""
    if not lines:
        return [], []
    width = len(lines[-1][1])

    def is_header(cells: list[str]) -> bool:
        return len(cells) == width and not any(map(looks_like_number, cells))

    for i, (_, cells) in enumerate(lines):
        if cells == ["", *map(str, range(width - 1))] and _is_from_pandas(lines[:i], lines[i + 1 :], width):
            return lines[: i + 1], lines[i + 1 :]
        numeric = [looks_like_number(cell) for cell in cells]
        if len(cells) == width:
            could_be_row = any(numeric) and (
                numeric[0] or not any(is_header(later) for _, later in lines[i + 1 : i + 3])
            )
        else:
            could_be_row = 2 * sum(numeric) > len(cells)
        if could_be_row and not is_header(cells):
            return lines[:i], lines[i:]
    return lines, []


def _is_from_pandas(above: list[NumberedCells], below: list[NumberedCells], width: int) -> bool:
    """Whether the line `,0,1` between these is a header, and not a row that lacks its first number."""
    index = [cells[0] for _, cells in below]
    return (
        all(len(cells) != width for _, cells in above)
        and len(set(index)) == len(index)
        and all(cell.isdigit() or not looks_like_number(cell) for cell in index)
    )


def _refuse_numbered_columns(source: Source, lines: list[NumberedCells]) -> None:
    line, first = lines[0]
    below = [cell for _, cells in lines[1:] for cell in cells]
    if (
        len(first) > 1
        and first == list(map(str, range(len(first))))
        and below
        and all("." in cell for cell in below)
    ):
        raise source.error(
            line, "could be a header of column numbers or a row: remove it, or write it with decimal points"
        )
