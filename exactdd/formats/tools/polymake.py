"""polymake's polytopes and cones, in JSON and in its older plain text."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from exactdd.errors import InputError
from exactdd.formats.cells import looks_like_number, whole_number
from exactdd.formats.homogeneous import StatedRows, from_sides, unit_row
from exactdd.formats.json_format import load_json
from exactdd.formats.listing import Listing, Row
from exactdd.formats.named import read_rows
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.sparse import check_dense_size
from exactdd.formats.tables.plain import from_bare_rows
from exactdd.formats.tokens import worded_lines

_GIVEN_V, _FOUND_V = ("POINTS", "INPUT_RAYS"), ("VERTICES", "RAYS")
_LINES, _EQUATIONS = ("INPUT_LINEALITY", "LINEALITY_SPACE"), ("EQUATIONS", "AFFINE_HULL", "LINEAR_SPAN")
_MATRICES = (*_GIVEN_V, *_FOUND_V, *_LINES, "INEQUALITIES", "FACETS", *_EQUATIONS)

_MARK = re.compile(
    r'"_ns"\s*:\s*\{\s*"polymake"|"_type"\s*:\s*"(polytope|common)::|xmlns="[^"]{0,99}polymake'
)
_PREAMBLE = re.compile(r"(?m)^[ \t]*_(application|type)[ \t]+\w")
_PROPERTY = re.compile(rf"(?m)^[ \t]*({'|'.join(_MATRICES)})[ \t]*(#.*)?$")
_SPARSE_ENTRY = re.compile(r"\( ?([0-9]+) ([^\s()]+) ?\)")


def recognizes(source: Source) -> bool:
    if _MARK.search(source.text) or _PREAMBLE.search(source.text):
        return True
    names = [match[1] for match in _PROPERTY.finditer(source.text)]
    if len(names) != 1 or source.suffix == ".poly":
        return bool(names)
    # One name in capitals may be the title of a table.
    rows = _text_properties(source, is_strict=False).get(names[0], [])
    if any(isinstance(row, dict) for row in rows):
        return True
    if not rows or not all(len(row) > 1 and looks_like_number(row[0]) and "," not in row[0] for row in rows):
        return False
    if names[0] not in (*_GIVEN_V, *_FOUND_V):
        return names[0] in ("INEQUALITIES", "FACETS")
    return 2 * sum(row[0] in ("0", "1") for row in rows) > len(rows)


def parse(source: Source, options: ReadOptions) -> Listing:
    start = source.text.lstrip()[:1]
    if start == "<":
        raise source.error(None, "is in polymake's XML: load it in polymake 4 and save it again, as JSON")
    properties = load_json(source) if start == "{" else _text_properties(source)
    is_marked = start == "{" or source.suffix == ".poly" or _PREAMBLE.search(source.text)
    if options.table and not options.claim_dim and not is_marked and len(properties) == 1:
        raise source.error(
            None,
            "could be polymake's text, whose first column is no coordinate, or a table under a title: "
            "drop --table for the one, or give --format csv for the other",
        )
    with source.named_in_errors():
        kind = str(properties.get("_type", ""))
        if re.search("QuadraticExtension|Puiseux|Tropical", kind):
            raise InputError(f"polymake's type {kind[:60]!r} has numbers that are not rational")
        named = re.match(r"(\w+)::", kind)
        application = named[1] if named else properties.get("_application", "polytope")
        if application not in ("polytope", "common"):
            raise InputError(
                f"is an object of polymake's application {str(application)[:40]!r}, "
                "but only those of 'polytope' are ordinary polyhedra"
            )
        if "Matrix" in kind:
            rows, width = _matrix(properties.get("data"), "data", None, options)
            return from_bare_rows(rows, width or 0, options)
        if kind and not re.search("Polytope|Cone", kind):
            raise InputError(f"polymake's type {kind[:60]!r} is neither a Polytope nor a Cone")
        is_cone = "Cone" in kind or (not kind and bool({"INPUT_RAYS", "RAYS", "LINEAR_SPAN"} & {*properties}))
        _doubt_properties(source, properties)
        return _listing(properties, is_cone, options)


def _doubt_properties(source: Source, properties: Mapping[str, Any]) -> None:
    points, rays = ([name for name in names if properties.get(name)] for names in zip(_GIVEN_V, _FOUND_V))
    if points and rays:
        raise InputError(
            f"has both {points[0]} and {rays[0]}, a polytope's and a cone's names for the generators: "
            f"write a ray as a row of {points[0]} that starts with 0"
        )
    for name in properties.keys() - {*_MATRICES}:
        # polymake has N_POINTS and the like, so only the ending, the case or one letter may differ.
        close = get_close_matches(name.upper(), _MATRICES, 1, cutoff=0.78)
        is_alike = close and name[:2].upper() == close[0][:2] and name.count("_") == close[0].count("_")
        if is_alike and close[0] not in properties:
            raise InputError(f"unknown property {name[:40]!r}: did you mean {close[0]!r}?")
    given = [name for name in (*_GIVEN_V, "INEQUALITIES", "EQUATIONS") if properties.get(name)]
    if given[1:] and given[0] in _GIVEN_V:
        source.warn(None, f"has both {given[0]} and {given[1]}, and {given[1]} is passed over")


def _listing(properties: Mapping[str, Any], is_cone: bool, options: ReadOptions) -> Listing:
    """A problem is what polymake was given, and a claim is what it found, as far as the file has these."""
    width = whole_number(str(properties.get("CONE_AMBIENT_DIM")))
    found: dict[str, list[Row]] = {}
    for name in _MATRICES:
        if properties.get(name) is not None:
            rows, width = _matrix(properties[name], name, width, options)
            found[name] = [(0, *row) for row in rows] if is_cone else rows
    if not found or not width:
        raise InputError(
            "has no POINTS, VERTICES, INEQUALITIES or FACETS of polymake that show the dimension"
        )
    dim = width if is_cone else width - 1
    check_dense_size(1, dim)

    def side(names: tuple[str, ...], two_sided: tuple[str, ...]) -> StatedRows | None:
        name = next((name for name in names if name in found), None)
        if name is None:
            return None
        apex = [unit_row(dim + 1, 0)] * (is_cone and two_sided[0] in _LINES)
        return StatedRows(apex + found[name], next((found[name] for name in two_sided if name in found), []))

    if "FACETS" not in found and "EQUATIONS" in found:
        found.setdefault("INEQUALITIES", [])
    given_v, found_v = side(_GIVEN_V, _LINES), side(_FOUND_V, _LINES[::-1])
    given_h, found_h = side(("INEQUALITIES",), _EQUATIONS), side(("FACETS",), _EQUATIONS[::-1])
    feasible = {"true": True, "1": True, "false": False, "0": False}.get(
        str(properties.get("FEASIBLE")).lower()
    )
    listed = (found_v or given_v) if options.claim_dim else (given_v or found_v)
    if listed and feasible is not None and feasible != any(row[0] for row in listed.one_sided):
        raise InputError(
            f"FEASIBLE is {str(feasible).lower()}, but it lists {'no ' * feasible}points: mend the file"
        )
    if (given_v or given_h) and not (options.claim_dim and (found_v or found_h or feasible is False)):
        return from_sides(dim, v=given_v) if given_v else from_sides(dim, h=given_h)
    # The empty set has no facets, just as the whole space has none.
    is_empty = found_v is not None and not any(row[0] for row in found_v.one_sided)
    if is_empty or feasible is False:
        return from_sides(dim, v=StatedRows([]))
    if not found_v and not found_h:
        raise InputError("has no POINTS, VERTICES, INEQUALITIES or FACETS of polymake")
    return from_sides(dim, v=found_v, h=None if found_v and not options.claim_dim else found_h)


def _matrix(value: Any, name: str, width: int | None, options: ReadOptions) -> tuple[list[Row], int | None]:
    """A sparse row maps columns, from 0, to entries. A last element `{"cols": n}` gives the width."""
    if not isinstance(value, list):
        raise InputError(f"{name}: expected a list of rows")
    widths = [width] if width else []
    widths += [len(row) for row in value if isinstance(row, list)]
    sizes = (row[key] for row in value if isinstance(row, dict) for key in ("cols", "_dim") if key in row)
    widths += filter(None, (whole_number(str(size)) for size in sizes))
    rows = [row for row in value if not isinstance(row, dict) or "cols" not in row]
    if len(set(widths)) > 1 or (rows and not widths):
        raise InputError(f"{name}: its rows must show one width, that of the other properties")
    width = widths[0] if widths else None
    check_dense_size(len(rows), width or 0)
    dense = [_dense(row, width or 0, name) if isinstance(row, dict) else row for row in rows]
    return read_rows(dense, name, options.numbers, options.finite), width


def _dense(row: Mapping[str, Any], width: int, name: str) -> list[Any]:
    entries: list[Any] = [0] * width
    for key in row.keys() - {"_dim"}:
        if (place := whole_number(key)) is None or place >= width:
            raise InputError(f"{name}: a sparse row names column {key[:20]!r}, but they are 0 to {width - 1}")
        entries[place] = row[key]
    return entries


def _is_damaged_heading(words: list[str]) -> bool:
    return words[0].upper().rstrip(":") in _MATRICES and all(map(looks_like_number, words[1:]))


def _text_properties(source: Source, is_strict: bool = True) -> dict[str, Any]:
    """The properties in the shape that JSON gives them."""
    properties: dict[str, Any] = {}
    name = ""
    for line, words in worded_lines(source):
        text = " ".join(words)
        if words[0] in ("_type", "_application"):
            properties[words[0]] = " ".join(words[1:])
        elif re.fullmatch(r"[A-Z][A-Z0-9_.]+", text):
            name = text
            if properties.get(name) and name in _MATRICES:
                raise source.error(line, f"{name} is given twice")
            properties[name] = [] if name in _MATRICES else None
        elif is_strict and name not in _MATRICES and _is_damaged_heading(words):
            raise source.error(line, f"{words[0]!r} must stand alone on its line, and in capitals")
        elif name not in _MATRICES:
            properties.update({name: text} if name else {})
        elif (size := re.match(r"\(([0-9]+)\)", text)) and not _SPARSE_ENTRY.sub(
            "", text[size.end() :]
        ).strip():
            properties[name].append({"_dim": size[1], **dict(_SPARSE_ENTRY.findall(text))})
        else:
            properties[name].append(words)
    return properties
