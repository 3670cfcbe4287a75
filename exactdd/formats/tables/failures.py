"""Entries that failed, which must not pass for a title, a comment or a blank row."""

import re
from collections.abc import Sequence

from exactdd.formats.cells import NumberedCells, looks_like_number
from exactdd.formats.source import Source

# How C, R, Julia, Mathematica and Python print a number that is none. A title may be such a word too.
FAILED_WORD = r"[-+]?nan\(\w*\)|n/a|na|<na>|missing|indeterminate|complexinfinity|undefined|none|null"

# A spreadsheet's error value, in any language: #REF!, #¿NOMBRE?, #N/A.
_ERROR_VALUE = r"\#[¡¿]?[^\W\d][\w./]{0,30}[!?]|\#[^\W\d]/[^\W\d]"
_REAL = r"(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?"
_FAILED = re.compile(
    rf"""{_ERROR_VALUE} | \#\#\#+ | Err:\ ?\d+
    | [-+]?1\.\#\w+  # C on Windows
    | \*\*\*+  # too wide for Fortran's field
    | \(?[-+]?({_REAL}\ ?[-+]\ ?)?{_REAL}(j|im?)\)?  # complex
    """,
    re.IGNORECASE | re.VERBOSE,
)
_LOOK_ALIKES = str.maketrans("OolI", "0011")


def has_failed(cell: str) -> bool:
    """Whether the cell stands where a number should, and can be no name."""
    if len(cell) > 100:  # no such mark is so long, and the patterns would be slow on it
        return False
    is_in_capitals = re.fullmatch(r"#[^\W\d]{2,}", cell) and cell.isupper()  # as #NV
    is_mistyped = re.match(r"[-+.]?\d", cell) and looks_like_number(cell.translate(_LOOK_ALIKES))
    return bool(_FAILED.fullmatch(cell) or is_in_capitals or (is_mistyped and not looks_like_number(cell)))


def may_have_failed(cell: str) -> bool:
    return has_failed(cell) or re.fullmatch(FAILED_WORD, cell, re.IGNORECASE) is not None


def refuse_error_values(source: Source, comments: Sequence[tuple[int, str]], width: int) -> None:
    """An error value starts like a comment. What follows it shows that the line is a row."""
    for line, text in comments:
        first, *others = (cell.strip(' "') for cell in re.split(r"[,;\t|]", text.strip(" ")))
        if others and re.fullmatch("#+", first):
            is_row = looks_like_number(others[0]) or has_failed(others[0])
        elif others:
            is_row = has_failed(first) and (
                bool(re.fullmatch(_ERROR_VALUE, first))
                or any(looks_like_number(cell) or has_failed(cell) for cell in others)
            )
        else:
            first, *others = first.split() or [""]
            is_row = bool(re.fullmatch(_ERROR_VALUE, first)) and len(others) == width - 1
            is_row = is_row and all(looks_like_number(cell) or has_failed(cell) for cell in others)
            is_row = is_row or bool(re.fullmatch(r"#(DIV/0!|N/A|NAME\?|(NULL|NUM|REF|VALUE)!)", first))
        if is_row:
            raise source.error(
                line,
                f"entry 1: {first[:40]!r} is not a number, and looks like a spreadsheet's error value: "
                "mend it, or start the line with '# ' if it is a comment",
            )


def doubt_header(source: Source, header: NumberedCells, width: int, is_claim: bool) -> None:
    """Names are unlike numbers, and unlike each other. Units may repeat, but seldom in a program's answer."""
    line, cells = header
    is_numeric = all(re.match(r"[-+(.]*\d", cell) for cell in cells)
    is_repeated = width > 1 and len({*cells}) == 1 and not re.fullmatch(r"[-=_:]{2,}", cells[0])
    is_overflow = is_claim and len(cells) == 1 and re.fullmatch(r"\*{8,}", cells[0])
    is_pandas = cells[0] == ""
    if is_overflow or (len(cells) == width and not is_pandas and (is_numeric or (is_repeated and is_claim))):
        source.warn(
            line,
            f"is passed over as a header, but {cells[0][:40]!r} may be an entry that failed: "
            "mend it, or start the line with '# ' if it is no row",
        )


def doubt_empty_rows(
    source: Source, titles: Sequence[NumberedCells], rows: Sequence[NumberedCells], delimiter: str
) -> None:
    """For a claim. pandas writes a row of NaN as empty cells, just as a spreadsheet writes an empty row."""
    first, cells = rows[0]
    has_header = bool(titles) and len(titles[-1][1]) == len(cells)
    start = titles[-1][0] if has_header else 0
    is_like_pandas = len(titles) == has_header and all(
        re.search(r"\d[.,e]", cell) for cell in cells if looks_like_number(cell)
    )
    empty = {" ": " " * (len(cells) - 1), "\t": "\t" * (len(cells) - 1)}.get(delimiter)
    for line, text in enumerate(source.text.split("\n")[start:], start + 1):
        if text.strip(' \t,;"|') or not text:
            continue
        has_marks = bool(re.search('[,;|]|""', text))
        if not has_marks and (text != empty or (delimiter == " " and not is_like_pandas)):
            continue
        message = "has only empty cells, which may mean NaN: write nan, or delete it"
        if (has_marks and line > first) or (is_like_pandas and delimiter != " "):
            raise source.error(line, message)
        source.warn(line, message)
        empty = None  # once is enough
