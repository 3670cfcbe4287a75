"""LattE's files: a size, rows as cddlib has them, and any equations and nonnegative variables."""

import re
from pathlib import PurePath

from exactdd.formats.homogeneous import unit_row
from exactdd.formats.listing import Listing, from_homogeneous_rows
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.sparse import check_dense_size
from exactdd.formats.tokens import Tokens, worded_lines

_KEYWORD = re.compile(r"(?m)^[ \t]*(linearity|nonnegative)\s+\d")


def recognizes(source: Source) -> bool:
    """Without a keyword, only the name tells the file from any other matrix under its size."""
    _, first = next(worded_lines(source), (0, []))
    if len(first) != 2 or not all(map(str.isdigit, first)):
        return False
    return bool({".hrep", ".vrep", ".latte"} & _suffixes(source) or _KEYWORD.search(source.text))


def parse(source: Source, options: ReadOptions, is_vrep: bool = False) -> Listing:
    """The file does not say whether LattE is to be run with --vrep."""
    is_vrep = is_vrep or ".vrep" in _suffixes(source) or (options.table == "ext" and not options.claim_dim)
    if options.table == "points" and not is_vrep and not options.claim_dim:
        raise source.error(
            None,
            "LattE's rows are inequalities: drop --table, or give --format latte-vrep if they are points",
        )
    if is_vrep and options.table in ("ine", "inequalities", "halfspaces") and not options.claim_dim:
        raise source.error(
            None,
            f"holds points by its name or its format, but inequalities by --table {options.table}: "
            "drop --table, or take .vrep out of the name",
        )
    if options.table in ("inequalities", "halfspaces") and not options.claim_dim:
        source.warn(
            None, f"LattE's rows have the constant first, so --table {options.table} is not used: drop it"
        )
    words = Tokens(source, list(worded_lines(source)), options)
    count, width = words.count("the number of rows"), words.dimension(extra=1)
    if width < 2:
        raise words.error("declares 1 column, but a row of LattE has a constant and at least one more")
    rows, equations = words.rows(count, width), set()
    while words.left:
        keyword = words.take()
        if keyword != "linearity" and (keyword != "nonnegative" or is_vrep):
            raise words.error(
                f"expected 'linearity' or 'nonnegative' after {count:,} rows, not {keyword[:40]!r}"
            )
        what, last = ("row", count) if keyword == "linearity" else ("variable", width - 1)
        places = [words.count(f"a {what}'s number") for _ in range(words.count("a count"))]
        if not all(1 <= place <= last for place in places):
            raise words.error(f"{keyword} names a {what} that is not among 1 to {last}")
        if keyword == "linearity":
            equations |= {place - 1 for place in places}
        else:
            with source.named_in_errors():
                check_dense_size(len(rows) - count + len(places), width)
            rows += [unit_row(width, place) for place in places]
    with source.named_in_errors():
        return from_homogeneous_rows(rows, width, is_vrep, frozenset(equations))


def _suffixes(source: Source) -> set[str]:
    return set(PurePath(source.name.lower()).suffixes)
