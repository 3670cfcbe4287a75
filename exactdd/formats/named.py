"""A listing from arrays stored under names, as JSON, .npz and .mat files hold them."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from exactdd.arithmetic import Reading
from exactdd.errors import InputError
from exactdd.formats.listing import H_KEYS, V_KEYS, Listing, Row, read_number
from exactdd.formats.source import Source
from exactdd.monitor import pulse
from exactdd.polyhedron.descriptions import common_width

KEYS = (*H_KEYS, *V_KEYS, "ambient_dim")

# As MATLAB, MPT and SciPy call them.
ALIASES = {
    **{"Aeq": "A_eq", "beq": "b_eq", "Ae": "A_eq", "be": "b_eq", "A_ub": "A", "b_ub": "b"},
    **{"points": "vertices", "directions": "rays", "lineality": "lines"},
}
# These are common names for other things too, so they count only without the long name, and not
# as strays beside inequalities.
SHORT_NAMES = {"V": "vertices", "R": "rays", "L": "lines"}

_BOUNDS = ("lb", "ub", "bounds", "lower", "upper", "b_lower", "b_upper", "lower_bounds", "upper_bounds")
# Beside A and b, these would change the set.
_OTHER_CONSTRAINTS = ("equations", "equalities", "inequalities", "Aineq", "G")


# These may well change the set, whatever their shape.
_TELLING_NAME = re.compile(
    r"(?i)(x_?)?(lb|ub|lower|upper)(_?bounds?)?|x_?(min|max|[lu]|lo|hi)|bounds|non_?neg(ative)?|integrality|lin_set"
)
# These hold places or results, which may be as wide as a row by chance.
_ASIDES = ("faces", "edges", "simplices", "neighbors", "incidence", "adjacency", "solutions", "ray_solutions")


def from_named(
    arrays: Mapping[str, Any], numbers: Reading | None, finite: bool, dim: int | None = None
) -> Listing:
    """Other names are listed as `unread`, unless they look like a slip for one that counts.

    `dim` serves where nothing shows the dimension.
    """
    found, unread = _known_entries(arrays)
    has_h, has_v = (any(key in found for key in keys) for keys in (H_KEYS, V_KEYS))
    if not has_h and not has_v:
        raise InputError("expected the keys A and b (and A_eq, b_eq), or vertices, rays and lines")
    if has_h:
        _refuse_other_constraints(arrays, found)
    _restore_flattened(found)
    parts: dict[str, Any] = {
        key: read_rows(found.get(key, []), key, numbers, finite) for key in ("A", "A_eq", *V_KEYS)
    }
    width = _common_width(found.get("ambient_dim", None if any(parts.values()) else dim), parts)
    for left, right in (("A", "b"), ("A_eq", "b_eq")):
        column = found.get(right, [])
        if isinstance(column, list):
            column = [x[0] if isinstance(x, list) and len(x) == 1 else x for x in column]
        parts[right] = _read_row(column, right, numbers, finite)
        if len(parts[right]) != len(parts[left]):
            raise InputError(
                f"{right}: has {len(parts[right])} entries, but {left} has {len(parts[left])} rows"
            )
    if "vertices" not in found:
        parts["vertices"] = [[0] * width] if has_v else None
    return Listing(width, **{**parts, "A": parts["A"] if has_h else None}, unread=unread)


def doubt_unread(source: Source, arrays: Mapping[str, Any], listing: Listing) -> None:
    """For a problem: warn of what was passed over, though it looks like more rows or bounds."""
    dim, is_h = listing.ambient_dim, listing.A is not None
    copies = {"H": listing.A, "He": listing.A_eq}  # MPT keeps `[A b]` beside A and b
    for name in listing.unread:
        value = arrays.get(name)
        if not value or name in _ASIDES or copies.get(name):
            continue
        first = value[0] if isinstance(value, list) else None
        if _TELLING_NAME.fullmatch(name) or (isinstance(first, list) and len(first) in (dim, dim + is_h)):
            where = "as rows of A or A_eq" if is_h else "under vertices, rays or lines"
            source.warn(None, f"{name[:40]!r} is passed over: if it belongs to the set, write it {where}")


def lists_a_side(arrays: Mapping[str, Any]) -> bool:
    return bool(_known_entries(arrays)[0].keys() - {"ambient_dim"})


def read_rows(rows: Any, name: str, numbers: Reading | None, finite: bool) -> list[Row]:
    if not isinstance(rows, list):
        raise InputError(f"{name}: expected a list of rows")
    matrix = [_read_row(row, f"{name}, row {i}", numbers, finite) for i, row in enumerate(rows, 1)]
    for i, row in enumerate(matrix, 1):
        if len(row) != len(matrix[0]):
            raise InputError(f"{name}, row {i}: has {len(row)} entries, but row 1 has {len(matrix[0])}")
    return matrix


def _read_row(row: Any, where: str, numbers: Reading | None, finite: bool) -> Row:
    if not isinstance(row, list):
        raise InputError(f"{where}: expected a list of numbers")
    pulse()
    values: list[Any] = []
    try:
        # JavaScript, MATLAB and pandas write NaN as null.
        values.extend(read_number("nan" if x is None and not finite else x, numbers, finite) for x in row)
    except InputError as error:
        raise InputError(f"{where}, entry {len(values) + 1}: {error}") from None
    return values


def _known_entries(arrays: Mapping[str, Any]) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The entries under their long names, and the other names."""
    found: dict[str, Any] = {}
    unread = []
    named = {ALIASES.get(name, name) for name in arrays}
    spelling = {key.lower(): key for key in (*KEYS, *ALIASES)}
    for name, value in arrays.items():
        key = ALIASES.get(name, name)
        if name in SHORT_NAMES and isinstance(value, list) and SHORT_NAMES[name] not in named:
            key = SHORT_NAMES[name] if named & {"V", "vertices"} or not named & {*H_KEYS} else name
        if value is None:
            continue
        if key in found:
            raise InputError(f"{name}: is given twice, under two names")
        if key in KEYS:
            found[key] = value
            continue
        unread.append(name)
        if name in _BOUNDS and value != []:
            raise InputError(f"{name}: bounds are not read; write them as rows of A and b")
        if close := get_close_matches(name.lower().strip(), spelling, 1, cutoff=0.85):
            meant = ALIASES.get(spelling[close[0]], spelling[close[0]])
            if meant not in named and isinstance(value, list):
                raise InputError(f"unknown key {name!r}: did you mean {meant!r}?")
    return found, tuple(unread)


def _refuse_other_constraints(arrays: Mapping[str, Any], found: Mapping[str, Any]) -> None:
    for name in (*_OTHER_CONSTRAINTS, *["He"] * (not found.get("A_eq"))):
        if isinstance(arrays.get(name), list) and arrays[name] and (name != "G" or "h" in arrays):
            raise InputError(f"{name}: is not read; write its rows as A and b, or as A_eq and b_eq")
    for name in ("sense", "senses"):
        senses = arrays.get(name) or []
        for sense in senses if isinstance(senses, list) else [senses]:
            # The sense of an objective leaves the set alone.
            if not re.fullmatch(r"(<=?|≤|le?)+|(min|max)\w*", str(sense), re.IGNORECASE):
                raise InputError(f"{name}: is not read; the rows are A x <= b and A_eq x = b_eq")


def _restore_flattened(found: dict[str, Any]) -> None:
    """MATLAB's JSON has a plain list for a matrix of one row or one column, and a number for one entry."""
    for left, right in (("A", "b"), ("A_eq", "b_eq")):
        if left in found and right in found:
            matrix, column = (x if isinstance(x, list) else [x] for x in (found[left], found[right]))
            if matrix and not any(isinstance(x, list) for x in matrix):
                matrix = [matrix] if len(column) == 1 else [[x] for x in matrix]
            found[left], found[right] = matrix, column


def _common_width(declared: Any, parts: Mapping[str, list[Row]]) -> int:
    widths = [(name, len(rows[0])) for name, rows in parts.items() if rows]
    if declared is not None:
        value = (
            read_number(declared, None, finite=True) if not isinstance(declared, list | dict | bool) else None
        )
        if value is None or value.denominator != 1:
            raise InputError("ambient_dim: must be a whole number")
        widths.insert(0, ("ambient_dim", int(value)))
    return common_width(widths)
