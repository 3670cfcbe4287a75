"""The .ine and .ext files of cddlib and lrs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import chain
from typing import Any

from exactdd.formats.cells import NumberedCells, looks_like_number, read_cells, whole_number
from exactdd.formats.listing import Listing, from_homogeneous_rows, homogeneous_rows, row_text
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tools.lrs_notices import refuse_partial_list
from exactdd.formats.tools.qhull import cdd_rows_are_points
from exactdd.polyhedron import MAX_DIMENSION

MAX_ROWS = 10**9

_WORD = re.compile(r'[^\s,;"]+')
_COMMENT = re.compile(r'(^|[\s"])(\*(?!\*{4}\s+\d)|[%#]|//).*')
_NUMBER_TYPES = ("integer", "rational", "real")
_LINEARITY = ("linearity", "equality", "partial_enum", "partial_enumeration")
_SIDES = {"h-representation": False, "v-representation": True}
_LOOSE_SIDE = re.compile(r'^[\s"]*([hv])[\s_-]*rep(r[a-z]*)?[\s:.,;"]*$')
_KEYWORDS = (*_SIDES, *_LINEARITY, "hull", "nonnegative")
_INFEASIBLE = re.compile(r"^[^\w\n]*No feasible solution", re.MULTILINE)
_ELIMINATED = re.compile(r"^\*original vars remaining", re.MULTILINE)
_BEGIN = re.compile(
    r'(?im)^[ \t"]*begin[\s,;"]*$|\bbegin\s+(\d+|\*+)\s+\d+|^[ \t]*[HV]-representation\s*$|^\*lrs:'
)


@dataclass
class _Options:
    are_generators: bool | None = None
    mentioned_side: bool = False  # from the middle of a line, which may be mere prose
    nonnegative: bool = False
    linearity: dict[int, int] = field(default_factory=dict)  # row, from 1, to the line that names it

    @property
    def says_generators(self) -> bool:
        return self.mentioned_side if self.are_generators is None else self.are_generators


def recognizes(source: Source) -> bool:
    return _BEGIN.search(source.text) is not None


def parse(source: Source, reading: ReadOptions) -> Listing:
    lines = list(enumerate(source.text.split("\n"), 1))
    # lrs starts afresh, under a new banner, each time its integers overflow.
    begins = [i for i, (_, text) in enumerate(lines) if text.strip() == "begin"]
    banners = [
        i for i, (_, text) in enumerate(lines) if text.startswith("*lrs:") and begins and i < begins[-1]
    ]
    start = max(banners, default=0)
    if _ELIMINATED.search(source.text):  # lrs prints a block for each step, and the last is the result
        ends = [
            i + 1 for i, (_, text) in enumerate(lines) if text.strip() == "end" and begins and i < begins[-1]
        ]
        start = max([start, *ends])
    elif any(text.strip() == "end" for _, text in lines[:start]) and "overflow" not in source.text:
        source.warn(start + 1, "another run of lrs starts here, and only this last one is read")
    lines = [(number, _COMMENT.sub("", text)) for number, text in lines[start:]]
    lines = [(number, text) for number, text in lines if _WORD.search(text)]

    header, block = _split_at_begin(source, lines)
    options = _Options(mentioned_side=any(cdd_rows_are_points(source, text) for _, text in header))
    _read_options(source, header, options, after_end=False)
    row_count, width, body, trailer = _split_block(source, block)
    _read_options(source, trailer, options, after_end=True)
    _doubt_stray_rows(source, header, trailer, width)
    are_generators = options.says_generators
    implied = range(1, width) if options.nonnegative and not are_generators else ()
    implied_rows = [[int(i == j) for j in range(width)] for i in implied]
    if implied and row_count is not None and len(body) == row_count + len(implied):
        # The rows that the option implies may be spelled out beyond the declared count.
        is_spelled_out = [cells for _, cells in body[row_count:]] == [
            list(map(str, row)) for row in implied_rows
        ]
        body = body[:row_count] if is_spelled_out else body
    rows = _rows(source, body, row_count, width, reading)

    refuse_partial_list(source, len(rows))
    if not rows:
        options.linearity.clear()  # lrs names lines even of a set that it finds empty
    for row, line in options.linearity.items():
        if not 1 <= row <= len(rows):
            raise source.error(line, f"linearity names row {row}, but the rows are 1 to {len(rows)}")
    rows += implied_rows
    with source.named_in_errors():
        return from_homogeneous_rows(
            rows, width, are_generators, frozenset(row - 1 for row in options.linearity)
        )


def dump(listing: Listing) -> str:
    """One side, as both programs read it. They refuse a file with no rows, so inequalities always get one."""
    if listing.A is not None and not listing.A and not listing.A_eq:
        listing = replace(listing, A=[[0] * listing.ambient_dim], b=[1])
    one_sided, two_sided = homogeneous_rows(listing)
    rows = one_sided + two_sided
    is_rounded = any(isinstance(x, float) for row in rows[:1] for x in row)
    lines = ["H-representation" if listing.A is not None else "V-representation"]
    if two_sided:
        lines.append(
            " ".join(map(str, ["linearity", len(two_sided), *range(len(one_sided) + 1, len(rows) + 1)]))
        )
    lines += ["begin", f"{len(rows)} {listing.ambient_dim + 1} {'real' if is_rounded else 'rational'}"]
    return "\n".join([*lines, *(" ".join(row_text(row)) for row in rows), "end", ""])


def _split_at_begin(
    source: Source, lines: list[tuple[int, str]]
) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    for i, (number, text) in enumerate(lines):
        match = re.search(r'(?i)^[\s"]*begin[\s,;"]*$|\bbegin(?=\s+(\d+|\*+)\s+\d)', text)
        if match:
            before, after = (number, text[: match.start()]), (number, text[match.end() :])
            return [*lines[:i], before], [after, *lines[i + 1 :]]
    if _INFEASIBLE.search(source.text):
        raise source.error(
            None, "lrs found the set empty, and wrote no 'begin' block that shows its dimension"
        )
    if re.search(r"(?m)^\*(Obj ?=|optimum rows)", source.text):
        raise source.error(
            None, "lrs solved a linear program, and listed no set: run it without an objective"
        )
    raise source.error(None, "has no line 'begin'" if lines else "is empty")


def _read_options(source: Source, lines: list[tuple[int, str]], options: _Options, after_end: bool) -> None:
    for i, (number, text) in enumerate(lines):
        words = _WORD.findall(_LOOSE_SIDE.sub(r"\1-representation", text.lower()))
        if _is_slip_for_linearity(words):
            raise source.error(number, f"unknown option {words[0][:40]!r}: did you mean 'linearity'?")
        if len(words) == 1 and get_close_matches(words[0], _KEYWORDS, 1, cutoff=0.85) not in ([], words):
            source.warn(number, f"{words[0][:40]!r} is passed over, but may be a misspelt option")
        if after_end and words == ["begin"]:
            raise source.error(number, "a second 'begin': keep one polyhedron to a file")
        # Titles are free text, so a keyword among other words counts only where it cannot be prose.
        is_prose = not all(word in _KEYWORDS or word.isdigit() for word in words)
        for place, word in enumerate(words):
            rest = words[place + 1 :]
            if word in _SIDES and not after_end:
                options.mentioned_side = _SIDES[word]
                options.are_generators = options.are_generators if is_prose else _SIDES[word]
            elif word in _SIDES and not is_prose and _SIDES[word] != options.says_generators:
                raise source.error(number, f"{word.capitalize()} must stand before 'begin'")
            elif word == "hull" and not is_prose:
                if options.are_generators is False:
                    source.warn(
                        number, "'hull' overrules H-representation, as in cddlib: the rows are generators"
                    )
                options.are_generators = True
            elif word == "nonnegative" and not is_prose and not after_end:
                options.nonnegative = True
            elif word in _LINEARITY and (not is_prose or re.match(r"[+-]?\d", "".join(rest))):
                later = (word for _, text in lines[i + 1 :] for word in _WORD.findall(text))
                rows = _linearity_rows(source, number, rest, chain(rest, later))
                options.linearity.update(dict.fromkeys(rows, number))


def _doubt_stray_rows(
    source: Source, header: list[tuple[int, str]], trailer: list[tuple[int, str]], width: int
) -> None:
    """An option's numbers may have a line of their own, so only a line that follows none is in doubt."""
    for where, lines in (("before 'begin'", header), ("after 'end'", trailer)):
        for number, text in lines:
            words = _WORD.findall(text)
            if len(words) == width and all(map(looks_like_number, words)):
                source.warn(number, f"looks like a row, but stands {where}, and is passed over")
            if words and words[0].lower() not in _SIDES:
                break


def _is_slip_for_linearity(words: list[str]) -> bool:
    is_counted_list = len(words) > 2 and words[1] == str(len(words) - 2) and "".join(words[2:]).isdigit()
    if not is_counted_list or words[0] in _LINEARITY:
        return False
    return bool(get_close_matches(words[0], _LINEARITY, cutoff=0.75))


def _linearity_rows(source: Source, line: int, same_line: list[str], following: Iterator[str]) -> list[int]:
    count = whole_number(next(following, ""))
    rows: list[int] = []
    while count is not None and len(rows) < count and (row := whole_number(next(following, ""))) is not None:
        rows.append(row)
    if count is None or len(rows) < count or "".join(same_line[count + 1 : count + 2]).isdigit():
        raise source.error(line, "linearity must be followed by a count and then just that many row numbers")
    return rows


def _split_block(
    source: Source, block: list[tuple[int, str]]
) -> tuple[int | None, int, list[NumberedCells], list[tuple[int, str]]]:
    """The declared rows (None where lrs left them open) and columns, the cells, and the lines after `end`."""
    size: list[str] = []
    body: list[NumberedCells] = []
    row_count, width, cell = None, 0, re.compile(r'[^\s;"]+')
    for i, (number, text) in enumerate(block):
        if not width:
            if "," in text:  # saved by a spreadsheet, with commas between the cells
                cell = _WORD
            size += cell.findall(text)
            if len(size) < 3:
                continue
            row_count, width = _declared_shape(source, number, size[:3])
            cells = size[3:]
        elif text.lstrip().startswith(("V#", "F#")) or _INFEASIBLE.match(text):
            continue
        else:
            cells = cell.findall(text) if cell is _WORD or ";" in text or '"' in text else text.split()
        if "end" in text.lower() and "end" in (lowered := [word.lower() for word in cells]):
            place = lowered.index("end")
            body.append((number, cells[:place]))
            trailer = [(number, " ".join(cells[place + 1 :])), *block[i + 1 :]]
            return row_count, width, [line for line in body if line[1]], trailer
        body.append((number, cells))
    raise source.error(block[-1][0], "the file stops here, before 'end': it is cut short")


def _declared_shape(source: Source, line: int, size: list[str]) -> tuple[int | None, int]:
    row_count, width = whole_number(size[0]), whole_number(size[1])
    if (row_count is None and set(size[0]) != {"*"}) or width is None or size[2].lower() not in _NUMBER_TYPES:
        raise source.error(
            line, f"expected rows, columns and 'integer', 'rational' or 'real', not {' '.join(size)[:40]!r}"
        )
    if row_count is not None and row_count > MAX_ROWS:
        raise source.error(line, f"declares {row_count:,} rows, beyond the limit of {MAX_ROWS:,}")
    if not 2 <= width <= MAX_DIMENSION + 1:
        raise source.error(line, f"declares {width:,} columns; there must be 2 to {MAX_DIMENSION + 1:,}")
    return row_count, width


def _rows(
    source: Source, body: list[NumberedCells], row_count: int | None, width: int, reading: ReadOptions
) -> list[list[Any]]:
    values = list(chain.from_iterable(read_cells(source, body, reading)))
    expected = len(values) - len(values) % width if row_count is None else row_count * width
    # Rows may be wrapped, but as many lines as rows, of unequal length, mean that a number has slipped.
    odd = next(((line, cells) for line, cells in body if len(cells) != width), None)
    if odd and (len(values) != expected or len(body) == row_count):
        raise source.error(odd[0], f"has {len(odd[1])} numbers, but a row has {width}")
    if len(values) != expected:
        raise source.error(
            body[-1][0] if body else None, f"declares {row_count:,} rows, but has {len(body):,}"
        )
    return [values[start : start + width] for start in range(0, len(values), width)]
