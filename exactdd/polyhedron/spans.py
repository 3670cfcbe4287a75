"""Linear algebra for matrices that are too large for the engine's own.

FLINT cannot be interrupted, so it gets a large matrix in blocks. They affect the time alone.
"""

import time
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from flint import fmpz, fmpz_mat, nmod_mat

from exactdd.arithmetic import IntVector, primitive
from exactdd.lp.elimination import pivots, primes
from exactdd.lp.matrix import IntegerMatrix, Places, integers
from exactdd.lp.square import PRIME, is_quick_in_flint, system_of
from exactdd.monitor import pulse

# What FLINT may do at once: products modulo a prime, which take about a nanosecond each.
_MOST_WORK = 3 * 10**8
# A block that took less is followed by one of twice the size. There is a limit, as later rows may be dearer.
_SHORT_SECONDS, _LARGEST_BLOCK = 0.25, 32


def in_flint(rows: Sequence[Sequence[int]], width: int) -> Any:
    pulse()
    return fmpz_mat(len(rows), width, [x for row in rows for x in row])


def _rows_of(matrix: Any) -> list[IntVector]:
    rows = []
    for row in matrix.tolist():
        pulse()
        rows.append(primitive(list(map(int, row))))
    return rows


def _blocks(count: int) -> Iterator[slice]:
    start, size = 0, 2
    while start < count:
        pulse()
        began = time.perf_counter()
        yield slice(start, start := start + size)
        if size < _LARGEST_BLOCK and time.perf_counter() - began < _SHORT_SECONDS:
            size *= 2


def _is_small(rows: Sequence[Sequence[int]], width: int) -> bool:
    """Whether FLINT's echelon form is quick. It takes two primes for each word of a determinant."""
    side = min(len(rows), width)
    work = len(rows) * width * (side + 100)
    return work <= _MOST_WORK and work * side * _bits(rows) // 30 <= _MOST_WORK


def _bits(rows: Sequence[Sequence[int]]) -> int:
    return max((max(max(row), -min(row)).bit_length() for row in rows if row), default=0)


def rank(rows: Sequence[Sequence[int]], width: int) -> int:
    """The rank modulo a prime is never larger, so where that is full, it settles the matter."""
    full = min(len(rows), width)
    if not full:
        return 0
    if len(rows) * width * (full + 100) <= _MOST_WORK:
        least = int(nmod_mat(in_flint(rows, width), PRIME).rank())
    else:
        least = len(pivots(IntegerMatrix.of_dense(rows, width), next(primes()))[0])
    if least == full:
        return full
    tall = list(map(tuple, rows)) if len(rows) > width else list(zip(*rows))  # it has the fewer free columns
    return len(echelon(tall, range(full)))


def null_space(rows: Sequence[IntVector], columns: Sequence[int]) -> list[IntVector]:
    """The reduced echelon basis of the vectors on which the rows vanish, for this order of columns.

    Its pivots are the columns that the rows, in the reverse order, leave free.
    """
    width = len(columns)
    if len(rows) >= width and rank(rows, width) == width:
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
    ordered = [[row[j] for j in columns] for row in rows]
    if _is_small(ordered, len(columns)):
        reduced, scale, count = in_flint(ordered, len(columns)).rref()
        basis = _rows_of(reduced if scale > 0 else -reduced)[:count]
    else:
        matrix = IntegerMatrix.of_dense(ordered, len(columns))
        attempts = (_echelon_with(matrix, *pivots(matrix, prime)) for prime in primes())
        basis = next(attempt for attempt in attempts if attempt is not None)
    back = sorted(range(len(columns)), key=columns.__getitem__)
    return {
        next(j for j, x in zip(columns, row) if x): tuple([row[place] for place in back]) for row in basis
    }


def _echelon_with(matrix: IntegerMatrix, rows: Places, columns: Places) -> list[IntVector] | None:
    """None unless each other column combines the earlier pivot columns, as it does for almost any prime."""
    rows, free = np.sort(rows), np.setdiff1d(np.arange(matrix.width), columns)
    others = matrix.part(np.setdiff1d(np.arange(matrix.height), rows), np.arange(matrix.width))
    solutions = _solutions(matrix, rows, columns, free)
    scale = reduce(fmpz.lcm, (denominator for _, denominator in solutions), fmpz(1))
    basis = np.zeros((len(rows), matrix.width), dtype=object)
    basis[np.arange(len(rows)), columns] = int(scale)
    for j, (numerators, denominator) in zip(free, solutions):
        pulse()
        combination = np.zeros(matrix.width, dtype=object)
        combination[columns], combination[j] = numerators, -denominator
        if combination[j + 1 :].any() or others.times(combination).any():
            return None
        basis[:, j] = combination[columns] * int(scale // denominator)
    return [row for block in _blocks(len(basis)) for row in map(primitive, basis[block].tolist())]


def _solutions(matrix: IntegerMatrix, rows: Places, columns: Places, right: Places) -> list[tuple[Any, int]]:
    """Numerators and a denominator for each right side, which is a column too. The square is regular."""
    solutions: list[tuple[Any, int]] = []
    if len(rows) and is_quick_in_flint(len(rows), matrix.bits):
        square = matrix.part_in_flint(rows, columns)
        for block in _blocks(len(right)):
            numerators, denominator = square.solve(matrix.part_in_flint(rows, right[block])).numer_denom()
            solutions += [(list(map(int, x)), int(denominator)) for x in numerators.transpose().tolist()]
    elif len(right):
        system = system_of(matrix, rows, columns)
        solutions += [system.solve(integers(matrix.column(j))[rows], False) for j in right]
    return solutions


def substituted(rows: Sequence[IntVector], basis: dict[int, IntVector], width: int) -> list[IntVector]:
    """The rows with the pivots of an echelon basis cleared. Where it vanishes they keep their signs."""
    if not basis or not rows:
        return list(rows)
    scale = _common_pivot(basis)
    factors = [int(scale // row[pivot]) for pivot, row in basis.items()]
    even = in_flint([[x * factor for x in row] for factor, row in zip(factors, basis.values())], width)
    cleared = []
    for block in _blocks(len(rows)):
        leads = in_flint([[row[pivot] for pivot in basis] for row in rows[block]], len(basis))
        cleared += _rows_of(in_flint(rows[block], width) * scale - leads * even)
    return cleared


def _common_pivot(basis: dict[int, IntVector]) -> Any:
    return reduce(fmpz.lcm, (row[pivot] for pivot, row in basis.items()), fmpz(1))


def projected(rows: Sequence[IntVector], along: Sequence[IntVector], width: int) -> list[IntVector]:
    """The engine's `orthogonal_projection` of each row. No combination of `along` may be `(1, 0, ...)`."""
    spare = set(dependent_rows(along))
    along = [row for place, row in enumerate(along) if place not in spare]
    if not along or not rows:
        return list(rows)
    count, normals = len(along), in_flint([(0, *row[1:]) for row in along], width).transpose()
    both = [*along, *rows]
    products = [
        row for block in _blocks(len(both)) for row in (in_flint(both[block], width) * normals).tolist()
    ]
    matrix = IntegerMatrix.of_dense([list(map(int, row)) for row in products], count).transposed
    shares = _solutions(matrix, np.arange(count), np.arange(count), np.arange(count, len(both)))
    spanning, result = in_flint(along, width), []
    for block in _blocks(len(rows)):
        scaled = [[x * scale for x in row] for row, (_, scale) in zip(rows[block], shares[block])]
        weights = in_flint([weights for weights, _ in shares[block]], count)
        result += _rows_of(in_flint(scaled, width) - weights * spanning)
    return result


def dependent_rows(rows: Sequence[IntVector]) -> tuple[int, ...]:
    """The places of the rows that the earlier ones span."""
    independent = echelon(list(zip(*rows)), range(len(rows)))
    return tuple(place for place in range(len(rows)) if place not in independent)
