"""CSV and plain tables of numbers, and what the rows of a bare table mean."""

from collections.abc import Sequence
from typing import Literal

from exactdd.arithmetic import Reading
from exactdd.errors import InputError
from exactdd.formats.cells import read_cells
from exactdd.formats.grid import read_grid
from exactdd.formats.listing import Listing, Row, from_homogeneous_rows, row_text
from exactdd.formats.source import Source
from exactdd.polyhedron.descriptions import common_width

Table = Literal["points", "inequalities", "halfspaces", "ine", "ext"]
TABLES: tuple[Table, ...] = ("points", "inequalities", "halfspaces", "ine", "ext")

_V_KINDS, _H_KINDS = ("vertex", "ray", "line"), ("inequality", "equation")


def from_bare_rows(rows: Sequence[Row], width: int, table: Table | None) -> Listing:
    if table is None:
        raise InputError(
            "a bare table could hold points or inequalities: say which with --table points or "
            "--table inequalities (rows 'a1 ... ad b' for a·x <= b); in Python, table=..."
        )
    common_width([("the table", width - (table != "points"))])
    if table == "points":
        return Listing(width, vertices=rows)
    if table in ("ine", "ext"):
        return from_homogeneous_rows(rows, width, table == "ext")
    sign = 1 if table == "inequalities" else -1
    return Listing(width - 1, [row[:-1] for row in rows], [sign * row[-1] for row in rows])


def parse(source: Source, numbers: Reading | None, finite: bool, table: Table | None) -> Listing:
    grid = read_grid(source)
    header = grid.header or []
    kind_column = header.index("kind") if "kind" in header else 0
    kinds = [cell.lower() for cell in grid.column(kind_column)]
    has_kinds = any(kind in _V_KINDS + _H_KINDS for kind in kinds) if kinds else "kind" in header
    if not kinds and not has_kinds:
        raise source.error(None, "holds no row of numbers")
    are_inequalities = kinds[0] in _H_KINDS if kinds else "b" in header
    for (line, _), kind in zip(grid.lines if has_kinds else (), kinds):
        if kind not in (_H_KINDS if are_inequalities else _V_KINDS):
            raise source.error(
                line,
                f"the kinds are vertex, ray and line, or inequality and equation, not {kind[:40]!r} here",
            )
    columns = [place for place in grid.number_columns() if not has_kinds or place != kind_column]
    if table in ("ine", "ext"):
        columns.sort()  # these put b first
    lines = [(line, [cells[place] for place in columns]) for line, cells in grid.lines]
    rows = read_cells(source, lines, numbers, finite, grid.has_semicolons)
    with source.named_in_errors():
        if has_kinds:
            return _from_kinds(kinds, rows, len(columns), are_inequalities)
        return from_bare_rows(rows, len(columns), table)


def dump(listing: Listing, delimiter: str) -> str:
    """One side, with a first column that says what each row is."""
    columns = range(1, listing.ambient_dim + 1)
    parts: Sequence[Sequence[Row]]
    if listing.A is not None:
        header, kinds = [*(f"a{i}" for i in columns), "b"], list(_H_KINDS)
        sides = ((listing.A, listing.b), (listing.A_eq, listing.b_eq))
        parts = [[(*a, b) for a, b in zip(left, right)] for left, right in sides]
    else:
        header, kinds = [f"x{i}" for i in columns], list(_V_KINDS)
        parts = [listing.vertices, listing.rays, listing.lines] if listing.vertices else []
    rows = [["kind", *header], *([kind, *row_text(row)] for kind, part in zip(kinds, parts) for row in part)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def _from_kinds(labels: Sequence[str], rows: Sequence[Row], width: int, are_inequalities: bool) -> Listing:
    def of_kind(kind: str) -> list[Row]:
        return [row for label, row in zip(labels, rows) if label == kind]

    if are_inequalities:
        one, two = map(of_kind, _H_KINDS)
        A, A_eq = ([row[:-1] for row in part] for part in (one, two))
        b, b_eq = ([row[-1] for row in part] for part in (one, two))
        return Listing(common_width([("the table", width - 1)]), A, b, A_eq, b_eq)
    vertices, rays, lines = map(of_kind, _V_KINDS)
    origin: list[Row] = [[0] * width] if rows and not vertices else []
    return Listing(common_width([("the table", width)]), vertices=origin + vertices, rays=rays, lines=lines)
