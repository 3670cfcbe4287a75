"""The cells of a CSV file or a plain table, without its titles, comments and labels."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from exactdd.formats.cells import NumberedCells, looks_like_number
from exactdd.formats.source import Source

# A spreadsheet's error values start like comments, and must not be passed over as such.
_COMMENT = re.compile(
    r'[\s"]*(#(?!DIV/0|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|#+\s*[,;\t]\s*-?\d)|%|//|sep=.\s*$)'
)
_INDEX_TITLES = ("", "#", "id", "index", "no", "no.", "nr", "nr.", "row", "name", "label", "unnamed: 0")


@dataclass(frozen=True)
class Grid:
    header: list[str] | None  # in lower case
    lines: list[NumberedCells]  # all as wide as the header
    has_semicolons: bool

    def column(self, place: int) -> list[str]:
        return [cells[place] for _, cells in self.lines]

    def number_columns(self) -> list[int]:
        """The columns that neither count the rows nor hold remarks, in the order that their names imply."""
        width = len(self.header or self.lines[0][1])
        places = [place for place in range(width) if not self._is_label(place)] or list(range(width))
        if self.header is None:
            return places
        place_of = {self.header[place]: place for place in places}
        count, last = len(places) - ("b" in place_of), ["b"] * ("b" in place_of)
        numbered = ([f"{letter}{i}" for i in range(1, count + 1)] for letter in "xa")
        for names in (list("xyz"[:count]), *numbered):
            if len(names + last) == len(places) and place_of.keys() == {*names, *last}:
                return [place_of[name] for name in names + last]
        return places

    def _is_label(self, place: int) -> bool:
        if self.header is not None and place == 0 and self.header[0] in _INDEX_TITLES:
            return True
        # Without a header, only a first column of several words is clearly no damaged column of numbers.
        if self.header is None and (place > 0 or len(self.lines) < 2):
            return False
        cells = [cell for cell in self.column(place) if cell]
        return bool(cells) and all(
            re.match(r"[^\W\d]", cell)
            and not looks_like_number(cell)
            and cell.lower() not in ("na", "n/a", "none", "null")
            for cell in cells
        )


def read_grid(source: Source) -> Grid:
    lines, delimiter = _split(source)
    titles, lines = _split_off_titles(lines)
    if not titles and not lines:
        raise source.error(None, "is empty")
    header = [cell.lower() for cell in titles[-1][1]] if titles else []
    if not lines:
        return Grid(header, [], False)
    width = len(lines[0][1])
    if len(header) > width and delimiter != " " and not any(map(looks_like_number, header)):
        width = len(header) if len(header) == width + 1 else width
    if len(header) == width:  # a last column may have gaps: they fail later, unless it holds remarks
        lines = [(line, cells + [""] * (len(cells) == width - 1)) for line, cells in lines]
    for line, cells in lines:
        if len(cells) != width:
            raise source.error(line, f"has {len(cells)} entries, but line {lines[0][0]} has {width}")
    labels = [cells[0] for _, cells in lines]
    counts_rows = any(labels == [str(i + first) for i in range(len(labels))] for first in (0, 1))
    if (
        counts_rows
        and len(header) == width - 1 > 1
        and len(lines) > 2
        and all(len(name) <= 3 for name in header)
    ):
        header = ["", *header]  # R, and pandas on a screen, leave the index out of the header
    if not titles:
        _refuse_numbered_columns(source, lines)
    return Grid(header if len(header) == width else None, lines, delimiter == ";")


def _split(source: Source) -> tuple[list[NumberedCells], str]:
    """The cells of each line that has any, without the columns at either side that are empty throughout."""
    texts = [
        (number, text)
        for number, text in enumerate(source.text.split("\n"), 1)
        if text.strip(' \t,;"|') and not _COMMENT.match(text)
    ]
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
        is_from_pandas = cells == ["", *map(str, range(width - 1))]
        return is_from_pandas or (len(cells) == width and not any(map(looks_like_number, cells)))

    for i, (_, cells) in enumerate(lines):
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
