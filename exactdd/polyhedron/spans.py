"""Linear algebra in FLINT, for matrices that are too large for the engine's own."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from flint import fmpz, fmpz_mat, nmod_mat

from exactdd.arithmetic import IntVector, primitive
from exactdd.monitor import pulse

_PRIME = 2**61 - 1


def in_flint(rows: Sequence[Sequence[int]], width: int) -> Any:
    pulse()
    return fmpz_mat(len(rows), width, [x for row in rows for x in row])


def _rows_of(matrix: Any) -> list[IntVector]:
    rows = []
    for row in matrix.tolist():
        pulse()
        rows.append(primitive(list(map(int, row))))
    return rows


def rank(rows: Sequence[Sequence[int]], width: int) -> int:
    """The rank modulo a prime is never larger, so where that is full, it settles the matter."""
    matrix, full = in_flint(rows, width), min(len(rows), width)
    return full if not full or nmod_mat(matrix, _PRIME).rank() == full else int(matrix.rank())


def null_space(rows: Sequence[IntVector], columns: Sequence[int]) -> list[IntVector]:
    """The reduced echelon basis of the vectors on which the rows vanish, for this order of columns.

    Its pivots are the columns that the rows, in the reverse order, leave free.
    """
    width = len(columns)
    if rank(rows, width) == width:
        return []
    basis = echelon(rows, columns[::-1])
    scale = _common_pivot(basis)
    factors = {pivot: -int(scale // row[pivot]) for pivot, row in basis.items()}
    vectors = []
    for free in (j for j in columns if j not in basis):
        pulse()
        entries = {pivot: row[free] * factors[pivot] for pivot, row in basis.items()} | {free: int(scale)}
        vectors.append(primitive([entries.get(j, 0) for j in range(width)]))
    return vectors


def echelon(rows: Sequence[IntVector], columns: Sequence[int]) -> dict[int, IntVector]:
    """The reduced echelon basis of the span by its pivots, which are sought in this order of columns."""
    if not rows:
        return {}
    reduced, scale, count = in_flint([[row[j] for j in columns] for row in rows], len(columns)).rref()
    back = sorted(range(len(columns)), key=columns.__getitem__)
    return {
        next(j for j, x in zip(columns, row) if x): tuple([row[place] for place in back])
        for row in _rows_of(reduced if scale > 0 else -reduced)[:count]
    }


def substituted(rows: Sequence[IntVector], basis: dict[int, IntVector], width: int) -> list[IntVector]:
    """The rows with the pivots of an echelon basis cleared. Where it vanishes they keep their signs."""
    if not basis or not rows:
        return list(rows)
    scale = _common_pivot(basis)
    even = in_flint([[x * int(scale // row[pivot]) for x in row] for pivot, row in basis.items()], width)
    leads = in_flint([[row[pivot] for pivot in basis] for row in rows], len(basis))
    return _rows_of(in_flint(rows, width) * scale - leads * even)


def _common_pivot(basis: dict[int, IntVector]) -> Any:
    return reduce(fmpz.lcm, (row[pivot] for pivot, row in basis.items()), fmpz(1))


def projected(rows: Sequence[IntVector], along: Sequence[IntVector], width: int) -> list[IntVector]:
    """The engine's `orthogonal_projection` of each row. No combination of `along` may be `(1, 0, ...)`."""
    spare = set(dependent_rows(along))
    along = [row for place, row in enumerate(along) if place not in spare]
    if not along or not rows:
        return list(rows)
    matrix, normals = in_flint(rows, width), in_flint([(0, *row[1:]) for row in along], width)
    gram = normals * normals.transpose()
    shares, scale = gram.solve(normals * matrix.transpose()).numer_denom()
    pulse()
    return _rows_of(matrix * scale - shares.transpose() * in_flint(along, width))


def dependent_rows(rows: Sequence[IntVector]) -> tuple[int, ...]:
    """The places of the rows that the earlier ones span."""
    independent = echelon(list(zip(*rows)), range(len(rows)))
    return tuple(place for place in range(len(rows)) if place not in independent)
