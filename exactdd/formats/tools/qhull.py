"""Qhull's inputs, and its outputs p, n, o and Fp. Under FD it writes cddlib's format."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice, takewhile

from exactdd.errors import InputError
from exactdd.formats.cells import NumberedCells, looks_like_number, whole_number
from exactdd.formats.listing import Listing, Row
from exactdd.formats.meshes import off
from exactdd.formats.options import ReadOptions, Table
from exactdd.formats.source import Source
from exactdd.formats.tables.first_row import QHULL_INDICES
from exactdd.formats.tables.plain import from_bare_rows
from exactdd.formats.tokens import Tokens, worded_lines

_INFINITY = Fraction("-10.101")
_FAILURE = re.compile(r"(?m)^QH6\d\d\d .*")
_SUMMARY = re.compile(r"(?m)^Statistics for:.*\|")
_CDD_COMMAND = re.compile(r"\|\s*\S*?\b(qconvex|qhull|qvoronoi|qdelaunay)\b(.*\sFD\b.*)")
_NORMALIZ_SUFFIXES = (".ext", ".gen", ".ht1", ".egn", ".typ")
_NORMALIZ = "may be a matrix of Normaliz, which does not say what its rows mean: give Normaliz's .out file"


class AtInfinityError(InputError):
    """Qhull lists its point at infinity: the set is unbounded, and its rays are lost."""


def recognizes(source: Source) -> bool:
    if _FAILURE.search(source.text, 0, 2000) or _SUMMARY.search(source.text, 0, 2000):
        return True
    head = list(islice(_numbers(source), 5))
    widths = [len(words) for _, words in head]
    if len(head) < 3 or not all(whole_number(word) is not None for word in head[0][1]):
        return False
    if _has_interior_point(head):
        return True
    has_sizes = widths[0] == 1 and widths[1] in (1, 3) and all(map(str.isdigit, head[1][1]))
    if not has_sizes or max(widths[2:]) == 1:
        return False
    # A table may stand under its count of rows, or under a title that starts with a number.
    first = source.text.split("\n", head[0][0])[head[0][0] - 1]
    is_titled = len(first.split()) > 1 and "rbox" not in first
    if widths[1] == 1 and not is_titled:
        return True
    lines = list(_numbers(source))
    if widths[1] == 3:
        return not is_titled and head[0][1] != [str(len(lines) - 1)]
    return sum(len(words) for _, words in lines[2:]) == int(head[0][1][0]) * (
        whole_number(head[1][1][0]) or 0
    )


def parse(source: Source, options: ReadOptions, meant: Table | None = None) -> Listing:
    if failure := _FAILURE.search(source.text):
        raise source.error(None, f"Qhull failed, and wrote no result: {failure[0][:200]}")
    lines = list(_numbers(source))
    if not lines:
        cause = "is Qhull's summary" if _SUMMARY.search(source.text) else "holds no numbers"
        raise source.error(None, f"{cause}: run Qhull with p or n, or qhalf with Fp")
    words = Tokens(source, lines, options)
    if len(lines) > 1 and (len(lines[0][1]), len(lines[1][1])) == (1, 3):
        points, faces = off.read_body(source, lines[1:], words.dimension(), options)
        _refuse_infinity(source, points)
        return replace(off.mesh_listing(source, points, faces, options), faces=None)  # Qhull's winding varies
    if all(len(cells) == 1 for _, cells in lines) and lines[0][1] == [str(len(lines) - 1)] and lines[2:]:
        raise source.error(None, QHULL_INDICES)
    widths: tuple[int, ...] = () if options.claim_dim is None else (options.claim_dim, options.claim_dim + 1)
    if is_for_qhalf := _has_interior_point(lines):
        if meant == "points":
            raise source.error(
                lines[0][0], "starts with qhalf's interior point, so it holds halfspaces: drop --format"
            )
        dim, _ = words.dimension(), words.take()
        words.rows(1, dim)
        widths = (dim + 1,)
    elif meant is None and source.suffix in _NORMALIZ_SUFFIXES and _is_matrix_of_normaliz(lines):
        raise source.error(
            None, f"{_NORMALIZ}. If it is Qhull's, give the format qhull-points or qhull-halfspaces"
        )
    count, width = _sizes(words, lines, widths)
    rows = words.rows(count, width)
    if words.left:
        words.take()
        raise words.error(
            f"more follows the {count:,} rows that Qhull's header declares: correct the count, or run Qhull "
            "with just one of its output options"
        )
    table = "halfspaces" if is_for_qhalf else meant or _meaning(source, width, options)
    if table == "halfspaces" and not (is_for_qhalf or meant or options.table == table):
        _doubt_facets(source, rows, options)
    if table == "points":
        _refuse_infinity(source, rows)
    with source.named_in_errors():
        return from_bare_rows(rows, width, ReadOptions(table=table))


def cdd_rows_are_points(source: Source, title: str) -> bool:
    """Under FD, only the command in the first line tells points from inequalities."""
    command = _CDD_COMMAND.search(title[-1000:])
    if command is None:
        return False
    if command[1] in ("qvoronoi", "qdelaunay") or {"v", "d"} & {*command[2].split()}:
        raise source.error(None, "holds a Voronoi diagram or a Delaunay triangulation of Qhull, not one set")
    return "p" in command[2].split()


def _numbers(source: Source) -> Iterator[NumberedCells]:
    """From the first word that is no number, the rest of a line is a comment."""
    for line, words in worded_lines(source):
        if numbers := list(takewhile(lambda word: word[0].isdigit() or looks_like_number(word), words)):
            yield line, numbers


def _has_interior_point(lines: list[NumberedCells]) -> bool:
    """qhalf's input may open with `d 1` and a point, before its own sizes."""
    first, *others = (words for _, words in lines[:5])
    dim = whole_number(first[0])
    if not dim or first[1:] != ["1"] or len(others) < 3 or len(others[0]) != dim:
        return False
    return str(dim + 1) in (others[1] + others[2])[:2] and len(others[1]) <= 2 and len(others[-1]) > dim


def _is_matrix_of_normaliz(lines: list[NumberedCells]) -> bool:
    """Integers under their rows and then their columns. Qhull prints the columns first, and more rows."""
    sizes, rows = [cells for _, cells in lines[:2]], [cells for _, cells in lines[2:]]
    return bool(rows) and all(
        sizes == [[str(len(rows))], [str(len(row))]] and all(x.lstrip("-").isdigit() for x in row)
        for row in rows
    )


def _sizes(words: Tokens, lines: list[NumberedCells], widths: tuple[int, ...]) -> tuple[int, int]:
    """The rows and the columns. Qhull takes the two in either order, the smaller being the dimension.

    `widths` are those that the problem or an interior point allows. They tell where Qhull would fail.
    """
    width, count = words.count("the dimension"), words.count("the number of rows")
    last = len(lines[-1][1])
    if not count or (width in widths and count not in widths):
        return count, width
    if count in widths and width not in widths and last == count:
        return width, count
    if min(count, width) == 1:  # no input of Qhull, so only the lines can tell
        return (count, width) if last == width else (width, count)
    if count < width and all(len(cells) == width for _, cells in lines[-count:]):
        raise words.error(
            f"Qhull takes the smaller size for the dimension, but the lines have {width:,} numbers: "
            f"put {count:,} first to read them as Qhull does, or delete both sizes to read a row a line"
        )
    return max(count, width), min(count, width)


def _doubt_facets(source: Source, rows: list[Row], options: ReadOptions) -> None:
    """Only its width says that this claim lists facets. Qhull's own have normals of length 1."""
    finite = (row for row in rows if not any(isinstance(x, float) for x in row))
    if all(100 * abs(sum(x * x for x in row[:-1]) - 1) < 1 for row in finite):
        return
    message = (
        f"has Qhull's layout for facets, but normals that are not of length 1. It {_NORMALIZ}, "
        "or --claim-table halfspaces for rows a·x + c <= 0"
    )
    if options.table is not None:
        raise source.error(None, message)
    source.warn(None, message)


def _meaning(source: Source, width: int, options: ReadOptions) -> Table:
    if (dim := options.claim_dim) is not None:
        return "halfspaces" if width == dim + 1 and not _is_from_rbox(source) else "points"
    if _is_from_rbox(source) or (options.table is None and width == 2):  # Qhull has no hulls on a line
        return "points"
    if options.table in ("points", "halfspaces"):
        return options.table
    raise source.error(
        None,
        f"Qhull lays out points in {width} dimensions just like halfspaces in {width - 1}: give "
        "--table points (for p, Fp or the input of qconvex) or --table halfspaces (for n or the input of "
        "qhalf); in Python, table=...",
    )


def _is_from_rbox(source: Source) -> bool:
    return re.search(r"(?m)^[ \t]*\d+[ \t]+\S*rbox\b", source.text[:2000]) is not None


def _refuse_infinity(source: Source, points: list[Row]) -> None:
    for point in points:
        if all(-11 < x < -10 and abs(x - _INFINITY) < 1e-12 for x in point):
            raise source.error(
                None,
                "has the row -10.101, by which Qhull says that the set is unbounded. Its rays are lost: "
                "bound the set, or convert the halfspaces with 'exactdd convert'",
                AtInfinityError,
            )
