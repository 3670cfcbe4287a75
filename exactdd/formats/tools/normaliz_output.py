"""Normaliz's .out files: the generators and the support hyperplanes that it found."""

import re
from typing import Literal

from exactdd.arithmetic import dot
from exactdd.errors import InputError
from exactdd.formats.cells import NumberedCells
from exactdd.formats.homogeneous import StatedRows, from_sides, unit_row
from exactdd.formats.listing import Listing, Row
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tokens import Tokens, worded_lines

_WIDTH = re.compile(r"(?m)^[ \t]*embedding dimension *= *(\d+)")
_BLOCKS = {
    "vertices of polyhedron:": "vertices",
    "extreme rays of recession cone:": "rays",
    "extreme rays:": "rays",
    "basis elements of maximal subspace:": "lines",
    "support hyperplanes of polyhedron (homogenized):": "facets",
    "support hyperplanes:": "facets",
    "equations:": "equations",
    "dehomogenization:": "dehomogenization",
    "grading:": "grading",
}


def recognizes(source: Source) -> bool:
    return _WIDTH.search(source.text) is not None


def parse(source: Source, options: ReadOptions, meant: Literal["cone", "polytope"] | None = None) -> Listing:
    """Normaliz reports a polytope as the cone over it. For a claim, the problem's dimension tells which."""
    declared = _WIDTH.search(source.text)
    if declared is None:
        raise source.error(None, "has no line 'embedding dimension', which an output of Normaliz has")
    if re.search(r"(?m)^[ \t]*Real embedded number field", source.text):
        raise source.error(None, "Normaliz worked in a number field here, and exactdd in the rationals")
    line = source.text.count("\n", 0, declared.start()) + 1
    width = Tokens(source, [(line, [declared[1]])], options).dimension(extra=1)
    blocks = _read_blocks(source, width, options)
    last = [unit_row(width, width - 1)]
    with source.named_in_errors():
        _check_whole(source.text, blocks, width)
        if "dehomogenization" in blocks:
            drops_last = blocks["dehomogenization"] == last and options.claim_dim != width
            return _listing(blocks, width, blocks["dehomogenization"][0], drops_last)
        if meant is None and blocks.get("grading") == last and width > 1:
            if options.claim_dim is None:
                raise InputError(
                    "Normaliz reports a polytope just like a cone with the grading 0 ... 0 1: "
                    "give --format normaliz-polytope or --format normaliz-cone"
                )
            meant = "cone" if options.claim_dim == width else "polytope"
        return _listing(blocks, width, last[0] if meant == "polytope" else None, meant == "polytope")


def _read_blocks(source: Source, width: int, options: ReadOptions) -> dict[str, list[Row]]:
    """Other blocks, such as the Hilbert basis, are as wide, but do not describe the set."""
    headed: list[tuple[NumberedCells, list[NumberedCells]]] = []
    for line, words in worded_lines(source):
        if words[0][0] == "*" or any(word[0].isalpha() and len(word) > 3 for word in words):
            headed.append(((line, words), []))
        elif headed:
            headed[-1][1].append((line, words))
    blocks: dict[str, list[Row]] = {}
    for (line, heading), lines in headed:
        has_count = heading[0].isdigit()
        if name := _BLOCKS.get(" ".join(heading[has_count:])):
            body = Tokens(source, [(line, heading[:1] if has_count else ["1"]), *lines], options)
            count = body.count("the number of rows")
            if name in blocks:
                raise body.error(f"a second list of {name}: keep one output of Normaliz to a file")
            blocks[name] = body.rows(count, width)
            if body.left:
                raise body.error(f"declares {count:,} rows, but more follow")
    return blocks


def _check_whole(text: str, blocks: dict[str, list[Row]], width: int) -> None:
    """Normaliz leaves out an empty list of equations or lines, so the summary must show that none is lost."""
    if not {"vertices", "rays", "facets"} & blocks.keys():
        raise InputError(
            "lists neither extreme rays nor support hyperplanes: run Normaliz with -s (SupportHyperplanes)"
        )

    def stated(label: str) -> int | None:
        match = re.search(rf"(?m)^[ \t]*{label} *= *(-?[0-9]{{1,9}})", text)
        return None if match is None else int(match[1])

    dim, rank = stated("affine dimension of the polyhedron"), stated("rank")
    is_flat = (dim + 1 if dim is not None else width if rank is None else rank) < width
    needed = {"equations"} if is_flat and "facets" in blocks else set()
    if {"vertices", "rays"} & blocks.keys():
        needed |= {"vertices", "rays"} if "dehomogenization" in blocks else set()
        needed |= {"lines"} if stated("dimension of maximal subspace") else set()
    if lost := needed - blocks.keys():
        raise InputError(f"lacks the {min(lost)} that Normaliz's summary implies: it is cut short")


def _listing(blocks: dict[str, list[Row]], width: int, level: Row | None, drops_last: bool) -> Listing:
    """The cone, or its slice at `level·x = 1`, in all coordinates or without the homogenizing last one."""

    def rows(*names: str, are_generators: bool) -> list[Row]:
        listed = [row for name in names for row in blocks.get(name, [])]
        if drops_last:
            return [(row[-1], *row[:-1]) for row in listed]
        return [(dot(level, row) if level and are_generators else 0, *row) for row in listed]

    v = h = None
    if "rays" in blocks:
        apex = [unit_row(width + 1, 0)] * (level is None)
        v = StatedRows(
            apex + rows("vertices", "rays", are_generators=True), rows("lines", are_generators=True)
        )
    if "facets" in blocks and (v is None or any(row[0] for row in v.one_sided)):
        cut: list[Row] = [(-1, *level)] if level and not drops_last else []
        h = StatedRows(rows("facets", are_generators=False), rows("equations", are_generators=False) + cut)
    return from_sides(width - drops_last, h=h, v=v)
