"""Units in which a program suits HiGHS, whose thresholds are absolute. They affect speed alone."""

import numpy as np

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.matrix import Entries, Integers, Places
from exactdd.lp.program import Program
from exactdd.lp.sizes import Powers, floats_of, largest_by_group, split

# All sizes here are in bits. Columns that differ by less than this keep their units.
_HARMLESS_SPREAD = 8
# An entry that is smaller than the largest of its row by more than this begins to get lost.
_HARMLESS_GAP = 12
# Bounds below the first size are enlarged, as long as none passes the last. They are reduced only as far
# as the second, or else a set that is far from the origin would shrink below the thresholds.
_SMALL_BOUND, _LARGE_BOUND, _HUGE_BOUND = -4, 20, 30
_PASSES = 4
# HiGHS refuses or drops bounds much beyond this power of two.
_LARGEST_POWER = 60


class FloatCopy:
    """The program in floats, each row and the cost with maximum norm 1.

    Each variable is counted in units of its entry of `factors`, times two to its entry of `powers`.
    """

    def __init__(self, program: Program) -> None:
        self.program, matrix = program, program.matrix
        fractions, powers = split(matrix.values)
        units = _column_powers(program, powers)
        powers += units[matrix.columns]
        row_powers = largest_by_group(powers, matrix.rows, program.height)
        values = floats_of(fractions, powers - row_powers[matrix.rows])
        norms = np.maximum(largest_by_group(np.abs(values), matrix.rows, program.height), 0.5)
        self.entries = Entries(matrix.rows, matrix.columns, values / norms[matrix.rows])
        self.factors = np.concatenate([np.ones(program.width), norms])
        self.powers = np.concatenate([units, row_powers])

    def bounds(self) -> tuple[Floats, Floats]:
        program = self.program
        return (
            np.where(program.has_lower, self.last_bounds(program.lower), -np.inf),
            np.where(program.has_upper, self.last_bounds(program.upper), np.inf),
        )

    def last_bounds(self, bounds: Integers) -> Floats:
        """Those of the last variables."""
        fractions, powers = split(np.append(bounds, np.array([self.program.unit], dtype=object)))
        last = slice(-len(bounds), None)
        powers = np.minimum(powers[:-1] - powers[-1] - self.powers[last], _LARGEST_POWER)
        return floats_of(fractions[:-1] / (fractions[-1] * self.factors[last]), powers)

    def cost(self, cost: Integers) -> Floats:
        fractions, powers = split(cost)
        if not fractions.any():
            return fractions
        powers += self.powers[: len(cost)]
        floats = floats_of(fractions, powers - powers[fractions != 0].max())
        return floats / np.abs(floats).max()


def _column_powers(program: Program, entry_powers: Powers) -> Powers:
    """For each column the k such that its values are best counted in units of 2^k."""
    matrix, width = program.matrix, program.width
    bounds = np.maximum(np.abs(program.lower), np.abs(program.upper))
    bounded = np.flatnonzero(bounds)
    bound_powers = split(bounds[bounded])[1] - program.unit.bit_length()

    def row_powers_and_loss(units: Powers) -> tuple[Powers, int]:
        powers = entry_powers + units[matrix.columns]
        tops = largest_by_group(powers, matrix.rows, program.height)
        return tops, int(np.maximum(tops[matrix.rows] - powers - _HARMLESS_GAP, 0).sum())

    units = np.zeros(width, dtype=np.int64)
    row_powers, loss = row_powers_and_loss(units)
    sizes = bound_powers - np.concatenate([units, row_powers - 1])[bounded]
    if loss or (len(sizes) and np.ptp(sizes) > _HARMLESS_GAP):
        fitted = _fitted_units(program, entry_powers, bounded, bound_powers)
        fitted_rows, fitted_loss = row_powers_and_loss(fitted)
        if fitted_loss <= loss:  # bounds that stand for infinity can mislead the fit
            units, sizes = fitted, bound_powers - np.concatenate([fitted, fitted_rows - 1])[bounded]
    if not len(sizes):
        return units
    if (typical := int(np.sort(sizes)[len(sizes) // 2])) < _SMALL_BOUND:
        return units + min(0, max(typical, int(sizes.max()) - _HUGE_BOUND))
    return units + max(0, int(sizes.min()) - _LARGE_BOUND)


def _fitted_units(program: Program, entry_powers: Powers, bounded: Places, bound_powers: Powers) -> Powers:
    """Take each entry's size for a row's part plus a column's part. The bounds count as one more column.

    The fit is by medians, which pay no heed to a few entries that are mere noise.
    """
    matrix, width = program.matrix, program.width
    own = bounded[bounded < width]  # a column's bounds are a row with the entry 1
    rows = np.concatenate([matrix.rows + width, own, bounded])
    columns = np.concatenate([matrix.columns, own, np.full(len(bounded), width)])
    powers = np.concatenate([entry_powers - 1, np.zeros(len(own)), bound_powers])
    is_telling = np.bincount(rows)[rows] > 1
    rows, columns, powers = rows[is_telling], columns[is_telling], powers[is_telling]
    is_seen = np.bincount(columns, minlength=width + 1)[:width] > 0
    if not is_seen.any():
        return np.zeros(width, dtype=np.int64)
    parts = np.zeros(width + 1)
    for _ in range(_PASSES):
        residuals = powers - parts[columns]
        residuals -= _medians(residuals, rows, width + program.height)[rows]
        parts += (change := _medians(residuals, columns, width + 1))
        if np.ptp(change) < _HARMLESS_SPREAD / 2:
            break
    seen = parts[:width][is_seen]
    units = np.where(is_seen, _medians(seen, np.zeros(len(seen), dtype=np.intp), 1) - parts[:width], 0)
    return np.rint(units * (np.ptp(units) >= _HARMLESS_SPREAD)).astype(np.int64)


def _medians(values: Floats, groups: Places, count: int) -> Floats:
    offsets = groups * (np.ptp(values) + 1)
    ordered = np.sort(values + offsets) - np.sort(offsets)
    members = np.bincount(groups, minlength=count)
    starts = np.cumsum(members) - members
    low, high = (ordered.take(starts + half, mode="clip") for half in ((members - 1) // 2, members // 2))
    return np.where(members, (low + high) / 2, 0)
