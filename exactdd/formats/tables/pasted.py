"""A matrix as NumPy, Python, Julia, MATLAB or Octave shows it. It is a bare table."""

import re

from exactdd.formats.cells import NumberedCells, looks_like_number, read_cells
from exactdd.formats.linear import DECIMAL
from exactdd.formats.listing import Listing, Row, read_number
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tables.plain import from_bare_rows

_HEAD = 4000  # characters, in which a display shows itself

_PROMPT = re.compile(r"(?m)^[ \t]*(>>>? |julia> |octave:\d+> |In \[\d+\]:|[%#]).*|^Out\[\d+\]:|[ \t][%#].*")
# MATLAB's and Octave's marks stand alone on their lines. Julia's stand anywhere, but `#====` is a rule.
_BLOCK_MARK = re.compile(r"(?m)^[ \t]*[%#](?:(\{)|\})[ \t]*$|(#=)(?!=)|(?<!=)=#")
_OPENING = re.compile(
    r"(?m)^[ \t]*(?:[^\W\d][\w. ]{0,40}[=:][ \t]*)?(?:[\w.]{1,40}\(|[A-Z][\w{}]{1,40}(?=\[))?"
    r"(?P<bracket>[\[(])(?=[\s\[(']{0,200}(?:[-+.\d]|\w{1,20}[.(]|(?i:nan|inf)))"
)
# The last bracket, perhaps with a transpose or a factor, which is then refused for its true cause.
_CLOSING = re.compile(r"[\])](?:[\s;']*|[ \t]*(?:\.[A-Za-z']|\.?[*/^]).*\s*)\Z")
_NUMBER_FIRST = re.compile(r"(?m)^[ \t]*[-+.]?\d[-+.\deE/]*([ \t,;]+[-+.]?\d|[ \t]*$)")
_NOT_JSON = re.compile(r"[\d.]\s+[-+.\d]|\]\s*\[|\d\.(?!\d)|\.\.\.|[(;']|,\s*\]|\b(nan|inf)\b")
_WRAPPED_NUMBER = re.compile(
    r"(?:np|numpy)\.(?:float|u?int|long|double|single)\w*\(([^()\[\]]*)\)|(?:Fraction|mpq)\((-?\d+), ?(\d+)\)"
)
_ARGUMENT = re.compile(r",\s*(?:dtype|shape)=(?:\([\d, ]*\)|[\w.'<]+)")
_WHOLE_TYPE = re.compile(r"dtype=(?:\w+\.)?'?(?:u?int|long\b|bool|<?[iu]\d)")
# Calls that leave a matrix as it is written. Any other, such as `transpose`, may compute another.
_PLAIN_CALL = re.compile(
    r"(?i)(?:[^\W\d][\w. ]{0,40}[=:]\s*)?(?:\w+\.)*"
    r"(?:(?:as|asany|nd)?array|(?:as|dense|immutabledense)?mat(?:rix)?|tensor"
    r"|dataframe|vstack|row_stack|stack|list|tuple|sparse|full|double|single|float\d*|sym|print|disp)\("
)
_GROUP = re.compile(r"[\[(]([^\[\]()]*)[\])]")

_NAME = re.compile(r"[^\W\d][\w.]* ?=")
_SHAPE = re.compile(r"(\d{1,9})[×x](\d{1,9}) (?:[A-Za-z].*[{(].*:|\w+ matrix)")
_FACTOR = re.compile(rf"({DECIMAL}) ?\*|Common scale factor is ({DECIMAL})")
_COLUMNS = re.compile(r"Columns? (\d{1,9})(?: (?:through|and|to) (\d{1,9}))?:?")
_PANDAS_CUT = re.compile(r"(?m)^\[\d+ rows x \d+ columns\]")


def recognizes(source: Source) -> bool:
    text = _without_block_comments(source.text)
    head = _PROMPT.sub("", text[:_HEAD])
    if re.match(r'\s*(\{|\[\s*\[\s*[\["\]])', head) and not head.lstrip().startswith("[[["):
        return False
    if re.match(r"\s*\[\s*\[", head):
        return _NOT_JSON.search(source.text) is not None
    lines = [" ".join(line.split()) for line in head.split("\n") if line.strip()]
    if any(mark.fullmatch(line) for line in lines[:5] for mark in (_SHAPE, _FACTOR, _COLUMNS)):
        return True
    if "⋮" in head or _PANDAS_CUT.search(source.text):
        return True
    if _OPENING.search(head) and _CLOSING.search(_PROMPT.sub("", text[-200:])):
        return not _NUMBER_FIRST.search(head, 0, _opening(head))
    is_named = len(lines) > 1 and _NAME.fullmatch(lines[0]) and all(map(looks_like_number, lines[1].split()))
    return bool(is_named) and not re.search("[,;]", head)


def parse(source: Source, options: ReadOptions) -> Listing:
    text = _PROMPT.sub("", _without_block_comments(source.text))
    if re.search("[⋮⋱…]", text) and not re.search(r"\[\[|array\(", text):
        raise source.error(
            None, "Julia has left out entries, marked ⋮ or …: print the matrix with show(A) or writedlm"
        )
    if _OPENING.search(text, 0, _HEAD) and not _PANDAS_CUT.search(text):
        lines = _bracketed_rows(source, text)
        _refuse_omissions(source, lines)
        rows = _numbers(source, lines, options)
        if _WHOLE_TYPE.search(text) and any(x % 1 for row in rows for x in row):
            raise source.error(None, "its dtype rounds the entries, which exactdd does not: paste the result")
    else:
        rows = _displayed_rows(source, text, options)
    if not rows:
        raise source.error(None, "holds no row of numbers")
    with source.named_in_errors():
        return from_bare_rows(rows, len(rows[0]), options)


def _without_block_comments(text: str) -> str:
    """They may be nested. Their line ends stay, and so does one that is never closed."""
    parts, place, depth, start = [], 0, 0, 0
    for mark in _BLOCK_MARK.finditer(text):
        if mark.lastindex:
            start, depth = start if depth else mark.start(), depth + 1
        elif depth and not (depth := depth - 1):
            parts += [text[place:start], " " + "\n" * text.count("\n", start, mark.end())]
            place = mark.end()
    return "".join([*parts, text[place:]])


def _opening(text: str) -> int:
    match = _OPENING.search(text)
    return match.start("bracket") if match else 0


def _bracketed_rows(source: Source, text: str) -> list[NumberedCells]:
    """Each innermost pair of brackets is a row. If there is just one pair, `;` or a new line ends a row."""
    start = _opening(text)
    line = text.count("\n", 0, start) + 1
    _refuse_computations(source, line, text[:start])
    body = _WRAPPED_NUMBER.sub(lambda match: match[1] or f"{match[2]}/{match[3]}", text[start:])
    body = _ARGUMENT.sub(lambda match: "\n" * match[0].count("\n"), body)
    frame = re.sub(r"[\s,]|(np\.)?array", "", _GROUP.sub("@", body)).replace("(@)", "@")
    if re.fullmatch(r"\[@*(\.\.\.|…)@*\]\)?", frame):
        _refuse_omissions(source, [(line, ["..."])])
    if not re.fullmatch(r"(\[@+\]|\(@+\)|@+)\)?;?", frame):
        is_cut = body.count("[") > body.count("]")
        cause = (
            "a bracket is not closed: it is cut short"
            if is_cut
            else "expected one matrix, and nothing after it"
        )
        raise source.error(line, cause)
    if re.search(r"\[\s*\[[^\[\]]*,[^\[\]]*\][ \t]+\[", body[:_HEAD]):
        raise source.error(
            line, "in Julia, vectors with a blank between them are columns: put commas between rows"
        )
    rows, place = [], 0
    for group in _GROUP.finditer(body):
        line, place = line + body.count("\n", place, group.start()), group.start()
        if frame.rstrip(");") != "@":
            rows.append((line, _cells(group[1])))
            continue
        if re.search(r";;\s*[^;\s]|;;;", group[1]):
            return _julia_columns(source, line, group[1])
        for offset, part in enumerate(re.sub(r"\.\.\.\s*\n", " ", group[1]).split("\n")):
            rows += [(line + offset, cells) for row in part.split(";") if (cells := _cells(row))]
    return rows


def _refuse_computations(source: Source, line: int, before: str) -> None:
    """`before` is the text up to the matrix's first bracket."""
    last = before.rstrip().removesuffix("...").rstrip().rpartition("\n")[2].strip()
    is_call = last.endswith("(") and last != "(" and not re.search(r"= ?\($", last)
    if (is_call and not _PLAIN_CALL.fullmatch(last)) or re.search(
        r"[\w)] ?\.?[*/^\\@]$|=.*[\w)] ?[-+]$|(= ?-|[-+*/]=)$|(?i:transpose|adjoint)$", last
    ):
        raise source.error(
            line, f"{last[-40:]!r} computes with the matrix, which exactdd does not: paste the result"
        )


def _julia_columns(source: Source, line: int, text: str) -> list[NumberedCells]:
    """Julia ends a column with `;;`, and a layer of a three-dimensional array with `;;;`."""
    columns = [[_cells(entry) for entry in part.split(";")] for part in text.strip().rstrip(";").split(";;")]
    if ";;;" in text or any(len(c) != len(columns[0]) or {*map(len, c)} != {1} for c in columns):
        raise source.error(
            line,
            "in Julia, ;; joins columns and ;;; joins matrices: write one matrix, with one ; between rows",
        )
    return [(line, [cell for (cell,) in row]) for row in zip(*columns)]


def _displayed_rows(source: Source, text: str, options: ReadOptions) -> list[Row]:
    """Rows without brackets, perhaps under a common factor, and in blocks of columns that join sideways."""
    blocks: list[list[NumberedCells]] = [[]]
    spans: list[tuple[int, int, int]] = []  # the line of each block's heading, and its first and last column
    factor, shape = 1, None
    for line, words in enumerate(map(str.split, text.split("\n")), 1):
        row, has_begun = " ".join(words), bool(blocks[0] or spans)
        if not words or row == ">>":
            continue
        if columns := _COLUMNS.fullmatch(row):
            blocks += [[]] * has_begun
            spans.append((line, int(columns[1]), int(columns[2] or columns[1])))
        elif not has_begun and (common := _FACTOR.fullmatch(row)):
            with source.named_in_errors(line):
                factor = read_number(common[1] or common[2], None, finite=True)
        elif not has_begun and (size := _SHAPE.fullmatch(row)):
            shape = int(size[1]), int(size[2])
        elif has_begun and _NAME.match(row):
            raise source.error(line, "a second matrix: keep one to a file, or save both in a .mat file")
        elif has_begun or any(looks_like_number(cell) for cell in _cells(row)[:1]) or not row[0].isalpha():
            blocks[-1].append((line, _cells(row)))
    _refuse_omissions(source, [line for block in blocks for line in block])
    parts = [_numbers(source, block, options) for block in blocks]
    width = 0
    for (line, first, last), part in zip(spans, parts):
        if not part or (first, last, len(part)) != (width + 1, width + len(part[0]), len(parts[0])):
            raise source.error(line, "MATLAB's block of columns does not fit this heading or the one before")
        width = last
    rows: list[Row] = [
        [x if isinstance(x, float) else factor * x for part in row for x in part] for row in zip(*parts)
    ]
    if shape and rows and shape != (len(rows), len(rows[0])):
        raise source.error(
            None, f"its heading says {shape[0]}×{shape[1]}, but it shows {len(rows)}×{len(rows[0])}"
        )
    return rows


def _cells(text: str) -> list[str]:
    """Julia writes 1//3, 1.5f0 in single precision, and a dot for a zero that is not stored."""
    text = re.sub(r"(?<=\d)f(?=-?\d)", "e", text.replace("//", "/").replace("⋅", "0"))
    return re.findall(r"[^\s,']+", text)


def _refuse_omissions(source: Source, lines: list[NumberedCells]) -> None:
    for line, cells in lines:
        if {"...", "..", "…"} & {*cells}:
            raise source.error(
                line,
                "NumPy or pandas has left out entries, marked '...': save the array with numpy.savetxt or "
                "numpy.save, or the frame with to_csv",
            )


def _numbers(source: Source, lines: list[NumberedCells], options: ReadOptions) -> list[Row]:
    for line, cells in lines:
        if len(cells) != len(lines[0][1]):
            raise source.error(
                line, f"has {len(cells)} entries, but line {lines[0][0]} has {len(lines[0][1])}"
            )
    return list(read_cells(source, lines, options))
