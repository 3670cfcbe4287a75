"""CSV and plain tables of numbers, and what the rows of a bare table mean."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal

from exactdd.arithmetic import Reading
from exactdd.errors import InputError
from exactdd.formats.cells import NumberedCells, looks_like_number, read_cells
from exactdd.formats.listing import Listing, Row, from_homogeneous_rows, row_text
from exactdd.formats.source import Source
from exactdd.polyhedron.descriptions import common_width

Table = Literal["points", "inequalities", "halfspaces", "ine", "ext"]
TABLES: tuple[Table, ...] = ("points", "inequalities", "halfspaces", "ine", "ext")

_V_KINDS, _H_KINDS = ("vertex", "ray", "line"), ("inequality", "equation")
_INDEX_TITLES = ("", "#", "id", "index", "no", "no.", "nr", "nr.", "row", "name", "label", "unnamed: 0")


def from_bare_rows(rows: Sequence[Row], width: int, table: Table | None) -> Listing:
    if table is None:
        raise InputError(
            "a bare table could hold points or inequalities: say which with --table points or "
            "--table inequalities (rows 'a1 ... ad b' for a·x <= b); in Python, table=..."
        )
    common_width([("the table", width - (table != "points"))])
    if table == "points":
        return Listing(width, vertices=rows)
    if table in ("ine", "ext"):
        return from_homogeneous_rows(rows, width, table == "ext")
    sign = 1 if table == "inequalities" else -1
    return Listing(width - 1, [row[:-1] for row in rows], [sign * row[-1] for row in rows])


def parse(source: Source, numbers: Reading | None, finite: bool, table: Table | None) -> Listing:
    lines, delimiter = _split(source)
    titles, lines = _split_off_titles(lines)
    if not lines:
        if titles and titles[-1][1][0].lower() == "kind":
            return _from_kinds([], [], titles[-1][1])
        raise source.error(None, "holds no row of numbers" if titles else "is empty")
    width = len(lines[0][1])
    for line, cells in lines:
        if len(cells) != width:
            raise source.error(line, f"has {len(cells)} entries, but line {lines[0][0]} has {width}")
    header = titles[-1][1] if titles and len(titles[-1][1]) == width else None
    labels = [cells[0].lower() for _, cells in lines]
    has_kinds = any(label in _V_KINDS + _H_KINDS for label in labels)
    if has_kinds or (width > 1 and _starts_with_labels(labels, header, titles, width)):
        lines = [(line, cells[1:]) for line, cells in lines]
    elif not titles:
        _refuse_numbered_columns(source, lines)
    rows = read_cells(source, lines, numbers, finite, delimiter == ";")
    if has_kinds:
        kinds = _V_KINDS if labels[0] in _V_KINDS else _H_KINDS
        for (line, _), label in zip(lines, labels):
            if label not in kinds:
                raise source.error(
                    line, f"the kind of a row must be one of {', '.join(kinds)}, not {label[:40]!r}"
                )
    try:
        return _from_kinds(labels, rows, header) if has_kinds else from_bare_rows(rows, len(rows[0]), table)
    except InputError as error:
        raise source.error(None, str(error)) from None


def dump(listing: Listing, delimiter: str) -> str:
    """One side, with a first column that says what each row is."""
    columns = range(1, listing.ambient_dim + 1)
    parts: Sequence[Sequence[Row]]
    if listing.A is not None:
        header, kinds = [*(f"a{i}" for i in columns), "b"], list(_H_KINDS)
        sides = ((listing.A, listing.b), (listing.A_eq, listing.b_eq))
        parts = [[(*a, b) for a, b in zip(left, right)] for left, right in sides]
    else:
        header, kinds = [f"x{i}" for i in columns], list(_V_KINDS)
        parts = [listing.vertices, listing.rays, listing.lines] if listing.vertices else []
    rows = [["kind", *header], *([kind, *row_text(row)] for kind, part in zip(kinds, parts) for row in part)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def _from_kinds(labels: Sequence[str], rows: Sequence[Row], header: list[str] | None) -> Listing:
    def of_kind(kind: str) -> list[Row]:
        return [row for label, row in zip(labels, rows) if label == kind]

    width = len(rows[0]) if rows else len(header or []) - 1
    if labels[0] in _H_KINDS if labels else header and header[-1] == "b":
        one, two = map(of_kind, _H_KINDS)
        sides = [side for part in (one, two) for side in ([r[:-1] for r in part], [r[-1] for r in part])]
        return Listing(common_width([("the table", width - 1)]), *sides)  # type: ignore[arg-type]
    vertices, rays, lines = map(of_kind, _V_KINDS)
    origin: list[Row] = [[0] * width] if rows and not vertices else []
    return Listing(common_width([("the table", width)]), vertices=origin + vertices, rays=rays, lines=lines)


def _split(source: Source) -> tuple[list[NumberedCells], str]:
    """The cells of each line that has any, without the columns at either side that are empty throughout."""
    texts = [
        (number, text)
        for number, text in enumerate(source.text.split("\n"), 1)
        if text.strip(' \t,;"|') and not re.match(r'[\s"]*([#%]|//|sep=.\s*$)', text, re.IGNORECASE)
    ]
    delimiter = _delimiter([text for _, text in texts])
    lines = []
    for number, text in texts:
        if delimiter == " ":
            cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', text)]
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
    for i, (_, cells) in enumerate(lines):
        numeric = [looks_like_number(cell) for cell in cells]
        is_pandas_header = cells == ["", *map(str, range(width - 1))]
        could_be_row = any(numeric) if len(cells) == width else numeric[0] and 2 * sum(numeric) > len(cells)
        if (
            could_be_row
            or all(numeric)
            or (cells[0].lower() in _V_KINDS + _H_KINDS and all(numeric[1:]) and len(cells) > 1)
        ) and not is_pandas_header:
            return lines[:i], lines[i:]
    return lines, []


def _starts_with_labels(
    labels: list[str], header: list[str] | None, titles: list[NumberedCells], width: int
) -> bool:
    """Whether the first column names or counts the rows."""
    if all(re.match(r"[^\W\d]", label) and not looks_like_number(label) for label in labels):
        return len(labels) > 1
    counts_rows = any(labels == [str(i + first) for i in range(len(labels))] for first in (0, 1))
    if header is not None:
        return header[0].lower() in _INDEX_TITLES
    # R, and pandas on a screen, leave the index out of the header.
    return counts_rows and bool(titles) and len(titles[-1][1]) == width - 1 > 1 and len(labels) > 2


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
