"""CSV and plain tables of numbers, and what the rows of a bare table mean."""

from collections.abc import Sequence

from exactdd.errors import InputError
from exactdd.formats.cells import read_cells
from exactdd.formats.listing import Listing, Row, from_homogeneous_rows, row_text
from exactdd.formats.options import ReadOptions
from exactdd.formats.source import Source
from exactdd.formats.tables.columns import constant_column, number_columns
from exactdd.formats.tables.grid import read_grid
from exactdd.formats.tables.meanings import (
    H_KINDS,
    V_KINDS,
    doubt_labels,
    flag_columns,
    flagged_kinds,
    kind_column,
    read_kinds,
    read_relations,
    relation_column,
)
from exactdd.formats.tables.summaries import doubt_summary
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
    if dim is not None and width == dim + (table == "points"):  # a claim follows its problem's --table
        other = "inequalities, halfspaces, ine or ext" if table == "points" else "points"
        raise InputError(
            f"has dimension {width - (table != 'points')} as a table of the kind {table!r}, but the problem "
            f"has {dim}: give --claim-table {other} if that is what it holds (in Python, table=...)"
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
    of_kinds, flags = kind_column(grid), flag_columns(grid)
    if of_kinds is None and not grid.lines:
        raise source.error(None, "holds no row of numbers")
    flags.pop(-1 if of_kinds is None else of_kinds, None)
    kinds = [] if of_kinds is None else read_kinds(source, grid, of_kinds)
    kinds = flagged_kinds(source, grid, flags, kinds) if flags else kinds
    are_inequalities = table in ("inequalities", "halfspaces", "ine")
    if kinds or of_kinds is not None:
        are_inequalities = kinds[0] in H_KINDS if kinds else "b" in (grid.header or ())
    of_relations = relation_column(grid, are_inequalities)
    taken = {of_kinds, of_relations, *flags}
    columns = number_columns(source, grid, taken, are_inequalities or of_relations is not None)
    labels = sorted({*range(grid.width)} - taken - {*columns})
    before_constant = columns[-1] - 1 if are_inequalities and columns and columns[-1] - 2 in columns else None
    # A flag says which rows are equations, but not how they are laid out.
    layout = table if of_kinds is None and (are_inequalities or not flags) else None
    if layout in ("ine", "ext"):  # these put b first
        first = constant_column(grid, columns) if table == "ine" else None
        columns.sort(key=lambda place: (place != first, place))
    lines = [(line, [cells[place] for place in columns]) for line, cells in grid.lines]
    rows = read_cells(source, lines, options, grid.has_semicolons, columns)
    doubt_labels(source, grid, labels, before_constant, options.claim_dim is not None)
    doubt_summary(source, grid, labels, rows)
    if flags and layout == "ine":
        rows = [[*(-x for x in row[1:]), *row[:1]] for row in rows]
    elif flags and layout == "halfspaces":
        rows = [[*row[:-1], *(-x for x in row[-1:])] for row in rows]
    if of_relations is not None:
        if table not in (None, "inequalities") or (kinds and not are_inequalities):
            raise source.error(None, "has a column of relations, which suits only --table inequalities")
        relations = read_relations(source, grid, of_relations, columns)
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
