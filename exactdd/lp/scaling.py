"""Units in which a program suits HiGHS, whose thresholds are absolute. They affect speed alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactdd.lp.matrix import Integers, Places
from exactdd.lp.program import Program

Floats = NDArray[np.float64]
Powers = NDArray[np.int64]

# Columns whose sizes differ by fewer bits than this keep their units.
_HARMLESS_SPREAD = 8
# Values of these sizes, in bits, are safe from the thresholds. Making large ones still smaller would
# shrink a set that is far from the origin below them.
_HARMLESS_SIZES = (-4, 20)
_PASSES = 4


def split(values: Integers) -> tuple[Floats, Powers]:
    """As `numpy.frexp`, for integers of any size."""
    try:
        fractions, powers = np.frexp(values.astype(np.float64))
        return fractions, powers.astype(np.int64)
    except OverflowError:
        excess = [max(0, x.bit_length() - 64) for x in values.tolist()]
        fractions, powers = split(values >> np.array(excess, dtype=object))
        return fractions, powers + np.array(excess)


def largest_by_group(values: NDArray[Any], groups: Places, count: int) -> NDArray[Any]:
    """The groups are in rising order. One without members gets 0."""
    largest = np.zeros(count, dtype=values.dtype)
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    largest[groups[starts]] = np.maximum.reduceat(values, starts)
    return largest


def column_powers(program: Program, entry_powers: Powers) -> Powers:
    """For each column the k such that its values are best counted in units of 2^k.

    The bounds count as one more column. An entry's size is taken for a row's part plus a column's part,
    fitted by medians, which pay no heed to a few entries that are mere noise or a big M.
    """
    matrix, width = program.matrix, program.width
    sizes = np.maximum(np.abs(program.lower), np.abs(program.upper))
    bounded = np.flatnonzero(sizes)
    bound_powers = split(sizes[bounded])[1] - program.unit.bit_length() + 1
    own = bounded[bounded < width]  # a column's bounds are a row with the entry 1
    rows = np.concatenate([matrix.rows + width, own, bounded])
    columns = np.concatenate([matrix.columns, own, np.full(len(bounded), width)])
    powers = np.concatenate([entry_powers, np.ones(len(own)), bound_powers])
    is_telling = np.bincount(rows)[rows] > 1
    rows, columns, powers = rows[is_telling], columns[is_telling], powers[is_telling]

    parts = np.zeros(width + 1)
    if not len(powers) or np.ptp(powers) < -_HARMLESS_SIZES[0]:
        return parts[:width].astype(np.int64)
    for _ in range(_PASSES):
        residuals = powers - parts[columns]
        residuals -= _medians(residuals, rows, len(sizes))[rows]
        parts += (change := _medians(residuals, columns, width + 1))
        if np.ptp(change) < _HARMLESS_SPREAD / 2:
            break
    is_seen = np.bincount(columns, minlength=width + 1)[:width] > 0
    typical = np.median(parts[:width][is_seen])
    relative = np.where(is_seen, typical - parts[:width], 0)
    size = parts[width] - typical if len(bounded) else 0
    common = 0 if _HARMLESS_SIZES[0] <= size <= _HARMLESS_SIZES[1] else size - (size > 0) * _HARMLESS_SIZES[1]
    return np.rint(relative * (np.ptp(relative) >= _HARMLESS_SPREAD) + common).astype(np.int64)


def _medians(values: Floats, groups: Places, count: int) -> Floats:
    offsets = groups * (np.ptp(values) + 1)
    ordered = np.sort(values + offsets) - np.sort(offsets)
    members = np.bincount(groups, minlength=count)
    starts = np.cumsum(members) - members
    low, high = (ordered.take(starts + half, mode="clip") for half in ((members - 1) // 2, members // 2))
    return np.where(members, (low + high) / 2, 0)
