"""The exchange in plain numbers: each table is its count of rows, its count of columns, and then its rows."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from exactdd.checking.online import LISTS
from exactdd.errors import InputError

_NAME = re.compile(r"[A-Za-z_]\w*")
_EXACT = re.compile(r"[-+]?\d{1,4000}(/\d{1,4000})?")


def tables_text(parts: Iterable[Any]) -> str:
    """A vector is a column, and a number a table of one entry. Each float reads back as itself."""
    lines: list[Iterable[Any]] = []
    for part in map(np.asarray, parts):
        table = part if part.ndim == 2 else part.reshape(-1, 1)
        lines += [table.shape, *table.tolist()]
    return "".join(" ".join(repr(x).removesuffix(".0") for x in line) + "\n" for line in lines)


def read_tables(text: str) -> Any:
    """What a function would return: a table or a tuple of them, or a dict if a name stands before each.

    A name that comes again begins the next dict of a list. In a table of places, -1 fills up a short row.
    """
    stream, bare = iter(text.split()), []
    named: list[dict[str, Any]] = []
    for word in stream:
        if not _NAME.fullmatch(word):
            bare.append(_table(word, stream))
            continue
        if not named or word in named[-1]:
            named.append({})
        table = _table(next(stream, ""), stream)
        named[-1][word] = [[x for x in row if x != -1] for row in table.tolist()] if word in LISTS else table
    if bare and named:
        raise InputError("give a name to every table, or to none")
    if named:
        return named[0] if len(named) == 1 else named
    return bare[0] if len(bare) == 1 else tuple(bare)


def _table(first: str, stream: Iterator[str]) -> Any:
    sizes = first, next(stream, "")
    if not all(re.fullmatch(r"[0-9]{1,9}", size) for size in sizes):
        raise InputError(f"a table begins with its counts of rows and columns, not {' '.join(sizes)[:40]!r}")
    rows, columns = map(int, sizes)
    numbers = list(map(_number, islice(stream, rows * columns)))
    if len(numbers) < rows * columns:
        raise InputError(f"a table of {rows} by {columns} ends after {len(numbers)} numbers")
    is_short = all(isinstance(x, float) or (isinstance(x, int) and abs(x) <= 2**53) for x in numbers)
    return np.array(numbers, dtype=None if is_short else object).reshape(rows if columns else 0, columns)


def _number(word: str) -> Any:
    try:
        if _EXACT.fullmatch(word):
            return Fraction(word) if "/" in word else int(word)
        return float(word.partition("(")[0])  # Microsoft's C prints -nan(ind)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{word[:40]!r} is not a number") from None
