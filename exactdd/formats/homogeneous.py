"""A listing from homogeneous rows, with the constant or the denominator first, as cddlib has them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from exactdd.arithmetic import dot
from exactdd.errors import InputError
from exactdd.formats.listing import Listing, Row, from_homogeneous_rows
from exactdd.polyhedron.descriptions import common_width


class StatedRows(NamedTuple):
    one_sided: Sequence[Row]  # inequalities, or points and rays
    two_sided: Sequence[Row] = ()  # equations, or lines


def unit_row(width: int, place: int, value: int = 1) -> Row:
    return [value * (j == place) for j in range(width)]


def from_sides(dim: int, *, h: StatedRows | None = None, v: StatedRows | None = None) -> Listing:
    """Generators without a point are the empty set. The row `1 >= 0`, which is no facet, is left out."""
    listing = Listing(common_width([("the file", dim)]))
    for row in (row for side in (h, v) for rows in side or () for row in rows):
        if len(row) != dim + 1:
            raise InputError(f"has rows of different lengths, {dim + 1:,} and {len(row):,}")
    if v is not None and not any(row[0] for row in v.one_sided):
        listing = replace(listing, vertices=[])
    elif v is not None:
        listing = _one_side(v, dim, are_generators=True)
    if h is None:
        return listing
    facets = [row for row in h.one_sided if not _is_at_infinity(row, listing, bool(h.two_sided))]
    given = _one_side(StatedRows(facets, h.two_sided), dim, are_generators=False)
    return replace(listing, A=given.A, b=given.b, A_eq=given.A_eq, b_eq=given.b_eq)


def _one_side(rows: StatedRows, dim: int, are_generators: bool) -> Listing:
    both = [*rows.one_sided, *rows.two_sided]
    two_sided = frozenset(range(len(rows.one_sided), len(both)))
    return replace(from_homogeneous_rows(both, dim + 1, are_generators, two_sided), file_rows=None)


def _is_at_infinity(row: Row, generators: Listing, is_flat: bool) -> bool:
    """Beside equations, `1 >= 0` may be written as any row that is constant and positive on the set."""
    if not any(row[1:]):
        return bool(row[0] > 0)
    if not is_flat or not generators.vertices or any(dot(row[1:], ray) for ray in generators.rays):
        return False
    level = dot(row[1:], generators.vertices[0])
    return bool(row[0] + level > 0) and all(dot(row[1:], point) == level for point in generators.vertices)
