"""Matrices and bounds as `linprog` takes them, read exactly, at a cost that follows the nonzeros."""

import math
from itertools import pairwise
from typing import Any

from exactdd.arithmetic import Rational, Reading, rational, rational_matrix, rational_vector
from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.polyhedron.halfspace import flattened
from exactdd.polyhedron.system import Bounds, SparseRow, nonzeros


def is_scipy_matrix(matrix: Any) -> bool:
    return hasattr(matrix, "tocsr") and getattr(matrix, "ndim", 0) == 2


def is_plain_array(matrix: Any) -> bool:
    """Whether this is NumPy's own matrix of integers or floats: not masked, nor of objects."""
    return (type(matrix).__name__, getattr(matrix, "ndim", 0)) == (
        "ndarray",
        2,
    ) and matrix.dtype.kind in "iuf"


def sparse_matrix(matrix: Any, name: str, numbers: Reading | None) -> tuple[list[SparseRow], int | None]:
    """The rows of any matrix, and its width if it shows one."""
    if is_scipy_matrix(matrix):
        compressed = matrix.tocsr().copy()  # the caller's matrix stays as it is
        compressed.sum_duplicates()
        starts, columns, values = compressed.indptr, compressed.indices, compressed.data
    elif is_plain_array(matrix):
        places, columns = matrix.nonzero()
        starts, values = places.searchsorted(range(len(matrix) + 1)), matrix[places, columns]
    else:
        listed = rational_matrix(matrix, numbers, name)
        return list(map(nonzeros, listed)), len(listed[0]) if listed else None
    rows = []
    for i, (start, end) in enumerate(pairwise(starts.tolist()), 1):
        pulse()
        own_columns, own_values = columns[start:end].tolist(), values[start:end]
        try:
            exact = rational_vector(own_values, numbers)
        except InputError:
            exact = tuple(
                rational(x, numbers, f"{name}, row {i}, entry {j + 1}")
                for j, x in zip(own_columns, own_values)
            )
        rows.append(tuple([term for term in zip(own_columns, exact) if term[1]]))
    return rows, matrix.shape[1]


def is_infinity(value: Any, sign: int) -> bool:
    """Whether this is the infinity of that sign, as a number or as text."""
    if isinstance(value, str):
        names = ("inf", "infinity") if sign > 0 else ("-inf", "-infinity")
        return value.strip().lower().removeprefix("+") in names
    return not is_list(value) and bool(value == sign * math.inf)


def count_of_pairs(bounds: Any) -> int | None:
    """None unless `bounds` is a list of pairs, which then shows the dimension."""
    pairs = _pairs(bounds)
    return len(pairs) if is_list(pairs) and len(pairs) and all(map(is_list, pairs)) else None


def read_bounds(bounds: Any, width: int, numbers: Reading | None) -> tuple[Bounds, ...]:
    """One pair (lower, upper) for all variables, or one for each. None or an infinity is no bound."""
    pairs = _pairs(bounds)
    if not is_list(pairs):
        raise InputError("bounds: expected a pair (lower, upper), or one pair for each variable")
    if len(pairs) == 2 and not any(map(is_list, pairs)):
        pairs = [pairs]
    if len(pairs) not in (1, width) or not all(is_list(pair) and len(pair) == 2 for pair in pairs):
        raise InputError(f"bounds: expected a pair (lower, upper), or one for each of the {width} variables")
    read = tuple(
        (read_bound(low, -1, f"bounds[{j}]", numbers), read_bound(high, 1, f"bounds[{j}]", numbers))
        for j, (low, high) in enumerate(pairs)
    )
    return read if len(read) == width else read * width


def read_corners(low: Any, high: Any, numbers: Reading | None) -> list[Bounds]:
    """The bounds of a box."""
    sides = []
    for name, corner, sign in (("low", flattened(low), -1), ("high", flattened(high), 1)):
        if not is_list(corner) or not len(corner):
            raise InputError(f"{name}: expected a list of numbers, one for each coordinate")
        sides.append([read_bound(x, sign, f"{name}, entry {j}", numbers) for j, x in enumerate(corner, 1)])
    if len(sides[0]) != len(sides[1]):
        raise InputError(f"high: has {len(sides[1])} entries, but low has {len(sides[0])}")
    return list(zip(*sides))


def read_bound(value: Any, sign: int, where: str, numbers: Reading | None) -> Rational | None:
    """An upper bound if the sign is 1, and a lower one if it is -1."""
    pulse()
    return None if value is None or is_infinity(value, sign) else rational(value, numbers, where)


def _pairs(bounds: Any) -> Any:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):  # SciPy's Bounds
        return list(zip(bounds.lb, bounds.ub)) if len(bounds.lb) > 1 else (bounds.lb[0], bounds.ub[0])
    return bounds


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
