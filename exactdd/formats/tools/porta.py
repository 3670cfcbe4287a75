"""PORTA's .poi and .ieq files."""

import re

from exactdd.formats.cells import NumberedCells, read_cells
from exactdd.formats.homogeneous import StatedRows, from_sides, unit_row
from exactdd.formats.linear import constraint_rows, read_constraint
from exactdd.formats.listing import Listing, Row
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tokens import Tokens, doubt_what_follows, worded_lines

_DIMENSION = re.compile(r"(?m)^[ \t]*DIM[ \t]*=[ \t]*(\S*)")
_LABEL = re.compile(r"^\( ?\d+ ?\)")
_HEADING = re.compile(r"(?i)(con[ve]\w*|[a-z]*equ[a-z]+)[ _-]?sections?\b|\w+_section\b")
_ROW = re.compile(r"[-+/\d ]*\d [-+/\d ]+|[-+/\dx ]*x\d[-+/\dx ]*[<>=]+[-+/\dx ]+")
_SECTIONS = ("CONV_SECTION", "CONE_SECTION", "INEQUALITIES_SECTION")
# These serve other programs of PORTA than traf, and leave the set alone.
_ASIDES = ("COMMENT", "VALID", "LOWER_BOUNDS", "UPPER_BOUNDS", "ELIMINATION_ORDER")


def recognizes(source: Source) -> bool:
    return any(section in source.text for section in _SECTIONS)


def parse(source: Source, options: ReadOptions) -> Listing:
    declared = _DIMENSION.search(source.text)
    if declared is None:
        raise source.error(None, "has no line 'DIM = ...', which a file of PORTA needs")
    if len({*_DIMENSION.findall(source.text)}) > 1:
        raise source.error(None, "has two lines 'DIM = ...' that differ")
    line = source.text.count("\n", 0, declared.start()) + 1
    dim, sections = Tokens(source, [(line, [declared[1]])], options).dimension(), _sections(source)
    if "INEQUALITIES_SECTION" not in sections:
        points, rays = (_rows(source, sections.get(name, []), dim, options) for name in _SECTIONS[:2])
        return from_sides(dim, v=_generators(points, rays, dim))
    if len(sections) > 1:
        raise source.error(
            None, "has both inequalities and points, but a file of PORTA holds one or the other"
        )
    constraints = []
    for line, words in sections["INEQUALITIES_SECTION"]:
        with source.named_in_errors(line):
            constraints.append(read_constraint(" ".join(words), dim, options.numbers))
    with source.named_in_errors():
        return from_sides(dim, h=constraint_rows(constraints, dim))


def _sections(source: Source) -> dict[str, list[NumberedCells]]:
    sections: dict[str, list[NumberedCells]] = {}
    current, has_row = "", False
    for line, words in worded_lines(source):
        if words == ["END"]:
            if not sections:
                raise source.error(line, f"ends without any of {', '.join(_SECTIONS)}")
            if "strong validity table" not in source.text:  # which traf -v appends
                doubt_what_follows(source, line, "END", "#", _is_statement)
            return sections
        if words[0] in (*_SECTIONS, *_ASIDES):
            current, words, has_row = words[0], words[1:], False
            if current in _SECTIONS:
                sections.setdefault(current, [])
        words = _LABEL.sub("", " ".join(words)).split()
        text = " ".join(words)
        if _HEADING.match(text):
            raise source.error(line, f"{text[:40]!r} is none of {', '.join(_SECTIONS)}")
        if current == "COMMENT" and sections and _ROW.fullmatch(text):
            source.warn(line, "looks like a row, but stands under COMMENT, and is passed over")
        if not words or current == "COMMENT" or _DIMENSION.match(text):
            continue
        if not current:
            if _ROW.fullmatch(text):
                raise source.error(line, "this row stands before any section")
            continue
        if current in _SECTIONS:
            sections[current].append((line, words))
        elif has_row:
            raise source.error(line, f"PORTA has one row under {current}, and then a keyword")
        has_row = True
    raise source.error(None, "has no line 'END', which closes a file of PORTA: it is cut short")


def _is_statement(words: list[str]) -> bool:
    text = _LABEL.sub("", " ".join(words)).strip()
    return bool(_HEADING.match(text) or _ROW.fullmatch(text))


def _rows(source: Source, lines: list[NumberedCells], dim: int, options: ReadOptions) -> list[Row]:
    # PORTA pads the two parts of a fraction, and a sign, to line up its columns.
    lines = [(line, re.sub(r"(?<=[/+-]) | (?=/)", "", " ".join(words)).split()) for line, words in lines]
    for line, words in lines:
        if len(words) != dim:
            raise source.error(line, f"has {len(words)} numbers, but DIM is {dim}")
    return list(read_cells(source, lines, options))


def _generators(points: list[Row], rays: list[Row], dim: int) -> StatedRows:
    """PORTA writes a line as two opposite rays, and leaves out the apex of a cone."""
    listed = {tuple(ray) for ray in rays if any(ray)}
    paired = {ray for ray in listed if tuple(-x for x in ray) in listed}
    lines = [(0, *ray) for ray in sorted(paired) if ray > tuple(-x for x in ray)]
    vertices: list[Row] = [(1, *point) for point in points] or [unit_row(dim + 1, 0)]
    return StatedRows([*vertices, *((0, *ray) for ray in rays if tuple(ray) not in paired)], lines)
