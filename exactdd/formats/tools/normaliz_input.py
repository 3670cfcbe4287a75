"""Normaliz's .in files: the set that their blocks describe together."""

import re

from exactdd.errors import InputError
from exactdd.formats.homogeneous import StatedRows, from_sides, unit_row
from exactdd.formats.listing import Listing, Row, homogeneous_rows
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.sparse import check_dense_size
from exactdd.formats.tools.normaliz_blocks import WIDTHS, Blocks, read_blocks

_AMBIENT_SPACE = re.compile(r"\bamb_space\s+(\d|auto)")
# Beside those that are read, the types that are refused by name.
_OLD_TYPE = re.compile(
    rf"(?m)^[ \t]*({'|'.join(WIDTHS)}|rees_algebra|\w+_ideal|monoid|offset|open_facets"
    r"|(inhom_)?excluded_faces|(support_)?hyperplanes|extreme_rays"
    r"|projection_coordinates|rational_(lattice|offset))[ \t]*$"
)

_CONES = ("cone", "cone_and_lattice", "integral_closure", "normalization")
_GENERATORS = (*_CONES, "subspace", "vertices", "polyhedron", "polytope")
_INEQUALITIES = ("inequalities", "inhom_inequalities", "strict_inequalities")
_LATTICES = ("lattice", "saturation")
_SPANNING = ("cone_and_lattice", "normalization")  # their rows generate the lattice too
_WITHIN_SPAN = (*_SPANNING, "subspace")


def recognizes(source: Source) -> bool:
    """The old layout starts with a size, and names the type after the matrix."""
    is_old = re.match(r"\s*\d+\s+\d+\s", source.text) and _OLD_TYPE.search(source.text)
    return bool(is_old or _AMBIENT_SPACE.search(source.text))


def parse(source: Source, options: ReadOptions) -> Listing:
    dim, blocks = read_blocks(source, options)
    with source.named_in_errors():
        if not any(blocks.values()) and blocks.keys() & {*_GENERATORS}:
            raise InputError("all its matrices are empty, which Normaliz refuses too")
        # Normaliz forgets an empty matrix. One of inequalities still switches off the implied x >= 0.
        blocks = {name: rows for name, rows in blocks.items() if rows or name in _INEQUALITIES}
        if "polytope" in blocks and any(WIDTHS[name] > 0 and "congruences" not in name for name in blocks):
            raise InputError("Normaliz takes no inhomogeneous block beside 'polytope'")
        if "polytope" in blocks and any(name in blocks for name in _LATTICES):
            raise InputError("a lattice beside Normaliz's 'polytope' is not read: use 'vertices' instead")
        return _intersection(dim, blocks)


def _intersection(dim: int, blocks: Blocks) -> Listing:
    """With `polytope`, the last coordinate is the homogenizing one, and the set has one fewer."""
    is_homogenized = "polytope" in blocks
    width = dim + (not is_homogenized)

    def rows(*names: str) -> list[Row]:
        """The constant or the denominator, which Normaliz puts last, comes first."""
        listed = ((name, row) for name in names for row in blocks.get(name, []))
        filler = {"polytope": 1, "strict_inequalities": -1}
        return [
            (row[-1], *row[:-1]) if len(row) == width else (filler.get(name, 0), *row) for name, row in listed
        ]

    inequalities, equations = rows(*_INEQUALITIES), rows("equations", "inhom_equations")
    equations += [(row[0] - 1, *row[1:]) for row in rows("dehomogenization")]
    has_generators = any(name in blocks for name in _GENERATORS)
    if not has_generators and not any(name in blocks for name in _INEQUALITIES):
        check_dense_size(dim, dim)
        inequalities = [unit_row(width, j) for j in range(1, width)]  # as Normaliz assumes

    def add(generators: StatedRows) -> None:
        hull = Listing.minimal(from_sides(width - 1, v=generators).polyhedron(), "h")
        for known, more in zip((inequalities, equations), homogeneous_rows(hull)):
            known += more

    origin = [unit_row(width, 0)]
    if any(name in blocks for name in _LATTICES):
        add(StatedRows(origin, rows(*_LATTICES)))
    if blocks.keys() & {*_SPANNING} and any(
        name in blocks for name in _GENERATORS if name not in _WITHIN_SPAN
    ):
        add(StatedRows(origin, rows(*_WITHIN_SPAN)))
    if has_generators:
        points = rows("vertices", "polyhedron", "polytope")
        needs_apex = not points and not is_homogenized
        generators = StatedRows(points + origin * needs_apex + rows(*_CONES), rows("subspace"))
        if not inequalities and not equations:
            return from_sides(width - 1, v=generators)
        add(generators)
    levels = [*map(list, blocks.get("dehomogenization", []))]
    if dim > 1 and not is_homogenized and levels == [unit_row(dim, dim - 1)]:
        # The last coordinate is 1, and Normaliz reports the set as it does one without that coordinate.
        one, two = ([(r[0] + r[-1], *r[1:-1]) for r in part] for part in (inequalities, equations))
        return from_sides(dim - 1, h=StatedRows(one, [row for row in two if any(row)]))
    return from_sides(width - 1, h=StatedRows(inequalities, equations))
