"""CSV and plain tables of numbers, and what the rows of a bare table mean."""

from collections.abc import Sequence

from exactdd.errors import InputError
from exactdd.formats.cells import read_cells
from exactdd.formats.columns import (
    H_KINDS,
    KINDS,
    RELATIONS,
    V_KINDS,
    constant_column,
    kind_column,
    number_columns,
    relation_column,
)
from exactdd.formats.grid import Grid, read_grid
from exactdd.formats.listing import Listing, Row, from_homogeneous_rows, row_text
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.polyhedron.descriptions import common_width


def from_bare_rows(rows: Sequence[Row], width: int, options: ReadOptions) -> Listing:
    """In a claim, rows as wide as the space can only be points, so that need not be said."""
    dim = options.claim_dim
    table = options.table or ("points" if width == dim else None)
    if table is None and dim is not None:
        advice = "is it transposed?" if len(rows) == dim else "give one vertex a row"
        if width == dim + 1:
            advice = "say what its rows are with --claim-table (in Python, pass the arrays)"
        raise InputError(f"has rows of {width} numbers, but a vertex has {dim}: {advice}")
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


def parse(source: Source, options: ReadOptions) -> Listing:
    grid, table = read_grid(source, options), options.table
    of_kinds = kind_column(grid)
    if of_kinds is None and not grid.lines:
        raise source.error(None, "holds no row of numbers")
    kinds = [] if of_kinds is None else _kinds(source, grid, of_kinds)
    are_inequalities = table in ("inequalities", "halfspaces", "ine")
    if of_kinds is not None:
        are_inequalities = kinds[0] in H_KINDS if kinds else "b" in (grid.header or ())
    of_relations = relation_column(grid, are_inequalities)
    columns = number_columns(grid, (of_kinds, of_relations), are_inequalities or of_relations is not None)
    if table in ("ine", "ext") and of_kinds is None:  # these put b first
        first = constant_column(grid, columns) if table == "ine" else None
        columns.sort(key=lambda place: (place != first, place))
    lines = [(line, [cells[place] for place in columns]) for line, cells in grid.lines]
    rows = read_cells(source, lines, options, grid.has_semicolons)
    if of_relations is not None:
        if table not in (None, "inequalities") or (kinds and not are_inequalities):
            raise source.error(None, "has a column of relations, which suits only --table inequalities")
        relations = _relations(source, grid, of_relations, columns)
        rows = [[-x for x in row] if sign == ">=" else row for sign, row in zip(relations, rows)]
        kinds = [
            "equation" if sign == "=" else kind
            for sign, kind in zip(relations, kinds or ["inequality"] * len(rows))
        ]
        are_inequalities = True
    with source.named_in_errors():
        if kinds or of_kinds is not None:
            return _from_kinds(kinds, rows, len(columns), are_inequalities)
        return from_bare_rows(rows, len(columns), options)


def dump(listing: Listing, delimiter: str) -> str:
    """One side, with a first column that says what each row is."""
    columns = range(1, listing.ambient_dim + 1)
    parts: Sequence[Sequence[Row]]
    if listing.A is not None:
        header, kinds = [*(f"a{i}" for i in columns), "b"], list(H_KINDS)
        sides = ((listing.A, listing.b), (listing.A_eq, listing.b_eq))
        parts = [[(*a, b) for a, b in zip(left, right)] for left, right in sides]
    else:
        header, kinds = [f"x{i}" for i in columns], list(V_KINDS)
        parts = [listing.vertices, listing.rays, listing.lines] if listing.vertices else []
    rows = [["kind", *header], *([kind, *row_text(row)] for kind, part in zip(kinds, parts) for row in part)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def _kinds(source: Source, grid: Grid, place: int) -> list[str]:
    kinds = [KINDS.get(cell.lower(), cell) for cell in grid.column(place)]
    for (line, _), kind in zip(grid.lines, kinds):
        if kind not in (H_KINDS if kinds[0] in H_KINDS else V_KINDS):
            raise source.error(
                line,
                f"the kinds are vertex, ray and line, or inequality and equation, not {kind[:40]!r} here",
            )
    return kinds


def _relations(source: Source, grid: Grid, place: int, columns: Sequence[int]) -> list[str]:
    to_the_right = [column for column in columns if column > place]
    if to_the_right not in ([], list(columns[-1:])) and len(to_the_right) < len(columns):
        raise source.error(grid.lines[0][0], "only the right-hand side may follow the relation")
    for line, cells in grid.lines:
        if cells[place].lower() not in RELATIONS:
            raise source.error(line, f"the relations are <=, >= and =, not {cells[place][:40]!r}")
    return [RELATIONS[cell.lower()] for cell in grid.column(place)]


def _from_kinds(labels: Sequence[str], rows: Sequence[Row], width: int, are_inequalities: bool) -> Listing:
    def of_kind(kind: str) -> list[Row]:
        return [row for label, row in zip(labels, rows) if label == kind]

    if are_inequalities:
        one, two = map(of_kind, H_KINDS)
        A, A_eq = ([row[:-1] for row in part] for part in (one, two))
        b, b_eq = ([row[-1] for row in part] for part in (one, two))
        return Listing(common_width([("the table", width - 1)]), A, b, A_eq, b_eq)
    vertices, rays, lines = map(of_kind, V_KINDS)
    origin: list[Row] = [[0] * width] if rows and not vertices else []
    return Listing(common_width([("the table", width)]), vertices=origin + vertices, rays=rays, lines=lines)
