"""An answer to be checked, row for row: any format of a polyhedron, or a result of bensolve or inner."""

import os
import re
from dataclasses import replace
from itertools import compress

from exactdd.arithmetic import Reading
from exactdd.formats.listing import Listing, Row, read_number
from exactdd.formats.options import FirstRow, Table
from exactdd.formats.reading import INPUT_FORMATS, detect_format, read_listing
from exactdd.formats.source import PathLike, Source
from exactdd.formats.tables.failures import FAILED_WORD
from exactdd.formats.tokens import worded_lines
from exactdd.monitor import pulse

CLAIM_FORMATS = (*(name for name in INPUT_FORMATS if name != "vlp"), "bensolve", "inner")

_PREIMAGE = re.compile(r"(?i)_pre(?=_img_p\.sol(\.gz)?$)")
_INNER_ROW = re.compile(r"(?m)^[ \t]*[VF][ \t]+[-+.\d]")
_FAILED_NUMBER = re.compile(
    rf"""(?ix) [\s"']* ( {FAILED_WORD} | \#n/a | \#(?:div/0|num|value|ref)! )
    ["']? (?: \s*[,;\t] | \s*$ | \s+ (?:\1|[-+.\d]) )"""
)


def read_claim(
    path: PathLike | Source,
    ambient_dim: int,
    *,
    sense: str | None = "min",
    numbers: Reading | None = None,
    format: str | None = None,
    table: Table | None = None,
    first_row: FirstRow | None = None,
    may_only_answer: bool = False,
) -> Listing:
    """NaN and infinities come through as floats.

    `sense` is the problem's, which inner's files do not say, or None if it is known to be a polyhedron.
    With `may_only_answer`, a JSON claim may list neither side, and only state answers or the like.
    """
    source = path if isinstance(path, Source) else Source.open(path)
    if _PREIMAGE.search(source.name) and format in (None, "bensolve"):
        return _with_preimage(source, ambient_dim, numbers)
    format = format or (None if table else _solver_of(source, ambient_dim, sense)) or detect_format(source)
    if format == "bensolve":
        beside = re.sub(r"(?i)(?=_img_p\.sol(\.gz)?$)", "_pre", source.name)
        unread = (os.path.basename(beside),) if beside != source.name and os.path.exists(beside) else ()
        return replace(_parse_bensolve(source, ambient_dim, numbers), unread=unread)
    if format == "inner":
        return _parse_inner(source, ambient_dim, sense == "max", numbers)
    if format == "csv":
        _refuse_lost_rows(source)
    listing = read_listing(
        source,
        numbers=numbers,
        format=format,
        table=table,
        first_row=first_row,
        finite=False,
        claim_dim=ambient_dim,
    )
    if listing.A is None and listing.vertices is None and not may_only_answer:
        raise source.error(None, "holds answers, but lists neither vertices nor facets")
    if listing.ambient_dim != ambient_dim:
        raise source.error(None, f"has dimension {listing.ambient_dim}, but the problem has {ambient_dim}")
    return listing


def _refuse_lost_rows(source: Source) -> None:
    """In a claim, a line that starts with a failed entry is no title, whatever follows."""
    for number, line in enumerate(source.text.split("\n"), 1):
        pulse()
        if failed := _FAILED_NUMBER.match(line):
            raise source.error(number, f"{failed[1]!r} is not a number; write nan for an entry that failed")


def _solver_of(source: Source, dim: int, sense: str | None) -> str | None:
    name = source.name.lower().removesuffix(".gz")
    if name.endswith("_img_d.sol") or re.search(r"_(pre_img|adj|inc)_[pd]\.sol$", name):
        raise source.error(None, "is not bensolve's primal image: give the file that ends in _img_p.sol")
    format = detect_format(source)
    if format != "csv":
        return None
    if _INNER_ROW.search(source.text):
        return "inner"
    if source.suffix == ".sol":
        return "bensolve"
    if sense is None:  # for a polyhedron, such rows could as well be inequalities
        return None
    # Renamed or piped: one column too many, and that of zeros and ones.
    rows = [words for _, words in worded_lines(source)]
    is_flagged = bool(rows) and all(len(words) == dim + 1 and words[0] in ("0", "1") for words in rows)
    return "bensolve" if is_flagged and source.suffix != ".csv" and any(w[0] == "1" for w in rows) else None


def _numbers(source: Source, line: int, words: list[str], count: int, numbers: Reading | None) -> Row:
    pulse()
    if len(words) != count:
        raise source.error(
            line, f"has {len(words)} numbers after its first word, but the problem needs {count}"
        )
    with source.named_in_errors(line):
        return [read_number(word, numbers, finite=False) for word in words]


def _parse_bensolve(source: Source, dim: int, numbers: Reading | None) -> Listing:
    """Each line is 1 and a vertex, or 0 and a direction."""
    vertices: list[Row] = []
    rays: list[Row] = []
    for line, words in worded_lines(source):
        flag = _numbers(source, line, words[:1], 1, None)[0]
        if flag not in (0, 1):
            raise source.error(line, "must start with 1 for a vertex or 0 for a direction")
        (vertices if flag else rays).append(_numbers(source, line, words[1:], dim, numbers))
    return Listing(dim, vertices=vertices, rays=rays)


def _with_preimage(source: Source, dim: int, numbers: Reading | None) -> Listing:
    """Its lines go with those of the image, which alone says which are points and which directions."""
    path = _PREIMAGE.sub("", source.name)
    if not os.path.exists(path):
        raise source.error(
            None,
            f"needs the primal image beside it, {os.path.basename(path)}, to tell points from directions",
        )
    image, lines = Source.open(path), list(worded_lines(source))
    listing = _parse_bensolve(image, dim, numbers)
    are_points = [read_number(words[0], None, finite=True) == 1 for _, words in worded_lines(image)]
    if len(lines) not in (len(are_points), sum(are_points)):
        raise source.error(
            None, f"has {len(lines):,} lines, but {os.path.basename(path)} has {len(are_points):,}"
        )
    solutions = []
    for line, words in compress(lines, are_points) if len(lines) == len(are_points) else lines:
        if len(words) != len(lines[0][1]):
            raise source.error(
                line, f"has {len(words)} numbers, but line {lines[0][0]} has {len(lines[0][1])}"
            )
        solutions.append(_numbers(source, line, words, len(words), numbers))
    return replace(listing, solutions=solutions)


def _parse_inner(source: Source, dim: int, maximize: bool, numbers: Reading | None) -> Listing:
    """`V y` is a vertex, and `F a b` the facet `a·y + b >= 0`, or `<= 0`. The orthant goes without saying."""
    sign = -1 if maximize else 1
    vertices: list[Row] = []
    rows: list[Row] = []
    for line, (tag, *words) in worded_lines(source):
        if tag in ("V", "v"):
            vertices.append(_numbers(source, line, words, dim, numbers))
        elif tag == "F":
            rows.append(_numbers(source, line, words, dim + 1, numbers))
        elif tag not in ("C", "c", "N", "f"):  # comments, sizes, and facets that are not confirmed
            raise source.error(line, f"starts with {tag[:20]!r}, but inner's lines start with V, F, C or N")
    listing = Listing(dim)
    if vertices or not rows:
        orthant = [[sign * (i == j) for j in range(dim)] for i in range(dim)]
        listing = replace(listing, vertices=vertices, rays=orthant)
    if rows:
        A, b = [[-sign * x for x in row[:-1]] for row in rows], [sign * row[-1] for row in rows]
        listing = replace(listing, A=A, b=b)
    return listing
