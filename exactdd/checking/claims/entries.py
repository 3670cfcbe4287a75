"""A claim's entries as homogeneous integer vectors."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from exactdd.arithmetic import IntVector, Reading, integer_vector, rational_matrix
from exactdd.checking.geometry.vectors import Entry
from exactdd.checking.values import Finding, NotFinite, Of
from exactdd.errors import InputError, NotFiniteError
from exactdd.formats.listing import Listing, Row, read_number
from exactdd.polyhedron.integer_form import inequality_row


def listing_of(dim: int, numbers: Reading | None, **parts: Any) -> Listing:
    """From the arguments of `check`. Directions without `vertices` are a cone at the origin."""
    read: dict[str, Any] = {}
    if any(parts[name] is not None for name in ("vertices", "rays", "lines")):
        read = {name: _rows(parts[name], numbers, name, dim) for name in ("vertices", "rays", "lines")}
        if parts["vertices"] is None:
            read["vertices"] = [[0] * dim]
    if parts["facets"] is not None or parts["equations"] is not None:
        read["A"], read["b"] = _pair(parts["facets"], numbers, "facets", dim)
        read["A_eq"], read["b_eq"] = _pair(parts["equations"], numbers, "equations", dim)
    return Listing(dim, **read)


def points_of(
    dim: int, width: int, numbers: Reading | None, solutions: Any, nondominated: Any
) -> dict[str, Any]:
    """The fields of a listing for those that are given. A solution has `width` entries."""
    given = (("solutions", solutions, width), ("nondominated", nondominated, dim))
    return {name: _rows(rows, numbers, name, count) for name, rows, count in given if rows is not None}


def finite_entries(claim: Listing) -> tuple[list[Entry], list[Entry], list[Finding]]:
    """The generators, the rows, and a finding for each entry that holds NaN or an infinity."""
    parts: list[tuple[Of, Iterable[Row]]] = [
        ("vertex", claim.vertices or ()),
        ("ray", claim.rays),
        ("line", claim.lines),
        ("facet", ((*a, b) for a, b in zip(claim.A or (), claim.b))),
        ("equation", ((*a, b) for a, b in zip(claim.A_eq, claim.b_eq))),
    ]
    generators, rows, faults = [], [], []
    for of, listed in parts:
        for place, row in enumerate(listed):
            try:
                if of in ("facet", "equation"):
                    rows.append(Entry(of, place, inequality_row(_ratios((row[-1], *row[:-1]), 0)[1:]), row))
                else:
                    generators.append(Entry(of, place, _ratios(row, int(of == "vertex")), row))
            except (ValueError, OverflowError):
                column = next(j for j, x in enumerate(row) if isinstance(x, float) and not math.isfinite(x))
                witness = NotFinite(column, str(row[column]))
                faults.append(Finding("not-finite", of, None, witness, place, None))
    return generators, rows, faults


def _ratios(row: Row, first: int) -> IntVector:
    """`integer_vector((first, *row))`, for floats too."""
    ratios = [x.as_integer_ratio() for x in row]
    scale = math.lcm(*[bottom for _, bottom in ratios])
    vector = (first * scale, *[top * (scale // bottom) for top, bottom in ratios])
    return vector if first else integer_vector(vector)


def _rows(rows: Any, numbers: Reading | None, name: str, dim: int) -> Sequence[Row]:
    table: Sequence[Row]
    if numbers in (None, "binary") and str(getattr(rows, "dtype", "")) == "float64" and _is_array(rows):
        table = rows.tolist()  # Floats are exact as they are, and Fractions cost time.
    else:
        try:
            table = rational_matrix(rows, numbers, name)
        except NotFiniteError:
            table = _rows_not_all_finite(rows, numbers, name)
    for place, row in enumerate(table, 1):
        if len(row) != dim:
            hint = "; is it transposed?" * (place == 1 and len(table) == dim)
            raise InputError(
                f"{name}, row {place}: has {len(row)} entries, but the problem's rows have {dim}{hint}"
            )
    return table


def _is_array(rows: Any) -> bool:
    return type(rows).__name__ == "ndarray" and rows.ndim == 2


def _rows_not_all_finite(rows: Any, numbers: Reading | None, name: str) -> list[Row]:
    try:
        table = rows.to_numpy() if hasattr(rows, "to_numpy") else getattr(rows, "A", rows)
        return [[read_number(x, numbers, finite=False) for x in row] for row in table]
    except (InputError, TypeError) as other:
        raise InputError(f"{name}: {other}") from None


def _pair(pair: Any, numbers: Reading | None, name: str, dim: int) -> tuple[Sequence[Row], Row]:
    """From `(A, b)`, or from a list of halfspaces or hyperplanes."""
    if pair is None:
        return [], []
    if isinstance(pair, list | tuple) and all(hasattr(row, "a") and hasattr(row, "b") for row in pair):
        pair = [row.a for row in pair], [row.b for row in pair]
    if not isinstance(pair, list | tuple) or len(pair) != 2 or not hasattr(pair[1], "__iter__"):
        raise InputError(f"{name}: expected a pair (A, b)")
    left, right = _rows(pair[0], numbers, f"{name}, A", dim), pair[1]
    if getattr(right, "ndim", 0) == 2 and 1 in right.shape:  # a column, as MATLAB has it
        right = np.asarray(right).ravel()
    column = [x if isinstance(x, list | tuple) else [x] for x in right]
    values = [row[0] for row in _rows(column, numbers, f"{name}, b", 1)]
    if len(values) != len(left):
        raise InputError(f"{name}: b has {len(values)} entries, but A has {len(left)} rows")
    return left, values
