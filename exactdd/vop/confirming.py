"""What a stack of guessed bases proves, exactly: feasible points, and bounds on weighted sums."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from exactdd.arithmetic import dot
from exactdd.arithmetic.arrays import Floats
from exactdd.engine.coordinates import error_bounds, shadows
from exactdd.lp import Program, Scaled
from exactdd.lp.matrix import Flags, IntegerMatrix, Integers, Places, integers, zeros
from exactdd.vop import digits
from exactdd.vop.many_systems import guess_digits, solve_systems

# Rows must have absolute sums below this, as must columns, so that a digit of a solution has room.
_LARGEST_SUM = 2**38


class Corner(NamedTuple):
    """Where a basis puts x. The denominator of the point and of its image is `factor` times the unit."""

    point: Scaled | None  # if it is feasible
    image: list[int]
    factor: int


class DenseProgram:
    """A program and its objectives, with their integers held in floats. It takes only those that `fits`."""

    def __init__(self, program: Program, objectives: IntegerMatrix) -> None:
        self.program = program
        self.matrix, self.objectives = _dense(program.matrix), _dense(objectives)
        self._lower, self._upper = program.lower.astype(np.float64), program.upper.astype(np.float64)
        width = program.width
        self._low_rows = program.has_lower[width:].nonzero()[0]
        self._high_rows = program.has_upper[width:].nonzero()[0]
        # A feasible `(t, t x)` has no negative product with these columns.
        self._sides = np.hstack(
            [
                np.vstack([-self._lower[width:], self.matrix.T])[:, self._low_rows],
                np.vstack([self._upper[width:], -self.matrix.T])[:, self._high_rows],
            ]
        )
        # Digits up to these sizes keep every partial sum of a product with the matrix within 2^51.
        self._largest_digits = [
            2**51 // int(np.abs(matrix).sum(axis=0).max(initial=1))
            for matrix in (self.objectives, self.matrix)
        ]
        self._corners: dict[bytes, Corner | None] = {}

    @staticmethod
    def fits(program: Program, objectives: IntegerMatrix) -> bool:
        """Whether floats hold the data, and every product of a row with bounds, exactly."""
        entry = max(np.abs(matrix.values).max(initial=1) for matrix in (program.matrix, objectives))
        total = entry * max(program.width, program.height)
        bounds = np.abs([program.lower, program.upper])
        reach = total * bounds[:, : program.width].max() + bounds.max()
        return bool(total < _LARGEST_SUM and reach < 2**52)

    def bounds(self) -> tuple[Floats, Floats]:
        """Times the program's unit, and infinite where absent."""
        program = self.program
        return np.where(program.has_lower, self._lower, -np.inf), np.where(
            program.has_upper, self._upper, np.inf
        )

    def corners(self, is_basic: Flags, at_upper: Flags) -> list[Corner | None]:
        """None for a basis that could not be solved. Each basis is solved only once."""
        keys = list(map(bytes, np.packbits(np.hstack([is_basic, at_upper]), axis=1)))
        if new := {key: i for i, key in enumerate(keys) if key not in self._corners}:
            chosen = list(new.values())
            self._corners.update(zip(new, self._new_corners(is_basic[chosen], at_upper[chosen])))
        return [self._corners[key] for key in keys]

    def proofs(
        self, is_basic: Flags, at_upper: Flags, weights: Integers, levels: Integers
    ) -> list[Callable[[], Scaled] | None]:
        """For each basis whose multipliers prove that its weighted sum keeps its level, a way to get them.

        If every reduced cost is zero or rests on the bound that it stands for, the multipliers prove the
        value at the basis's corner. That takes only signs, so they stay in digits until they are wanted.
        """
        program, corners = self.program, self.corners(is_basic, at_upper)
        factors = integers([corner.factor if corner else 1 for corner in corners])
        firsts: dict[bytes, int] = {}
        twins = [firsts.setdefault(flags.tobytes(), i) for i, flags in enumerate(is_basic)]
        distinct, places = np.unique(twins, return_inverse=True)
        cores = _Cores(self, is_basic[distinct])
        given, found, step = guess_digits(
            cores.matrices.transpose(0, 2, 1),
            cores.objectives,
            places,
            weights * factors[:, None],
            *self._largest_digits,
        )
        rows = cores.rows[places]
        found *= cores.is_used[places]
        reduced = given @ self.objectives - (found.transpose(1, 0, 2) @ self.matrix[rows]).transpose(1, 0, 2)
        of_rows = np.zeros((len(weights), program.height))
        np.put_along_axis(of_rows, rows, digits.signs(found, step), 1)
        signs, resting = np.hstack([digits.signs(reduced, step), of_rows]), self._resting(is_basic, at_upper)
        is_wrong = (signs > 0) & (is_basic | ~program.has_lower | (resting != self._lower))
        is_wrong |= (signs < 0) & (is_basic | ~program.has_upper | (resting != self._upper))
        return [
            partial(_multipliers, program, rows[i], found[:, i], step, corner.factor)
            if corner and not is_refuted and dot(weight, corner.image) >= level * corner.factor * program.unit
            else None
            for i, (corner, is_refuted, weight, level) in enumerate(
                zip(corners, is_wrong.any(axis=1), weights.tolist(), levels)
            )
        ]

    def _new_corners(self, is_basic: Flags, at_upper: Flags) -> list[Corner | None]:
        program, resting = self.program, self._resting(is_basic, at_upper)
        cores, resting_x = _Cores(self, is_basic), resting[:, : program.width]
        right = np.take_along_axis(resting[:, program.width :] - resting_x @ self.matrix.T, cores.rows, 1)
        solved, factors, is_solved = solve_systems(cores.matrices, (right * cores.is_used)[:, :, None])
        solved, scales, columns = solved[:, :, 0], factors[:, None], cores.columns
        is_outside = program.has_lower[columns] & (solved < program.lower[columns] * scales)
        is_outside |= program.has_upper[columns] & (solved > program.upper[columns] * scales)
        is_feasible = ~(is_outside & cores.is_used).any(axis=1)

        x = _integers(resting_x) * scales
        x[cores.is_used.nonzero()[0], columns[cores.is_used]] = solved[cores.is_used]
        low, high = (
            ((resting == side) & ~is_basic)[:, program.width :] for side in (self._lower, self._upper)
        )
        is_tight = np.hstack([low[:, self._low_rows], high[:, self._high_rows]])
        is_feasible &= (_signs(np.hstack([scales, x]), self._sides, is_tight) >= 0).all(axis=1)

        images = (solved[:, None, :] @ _integers(cores.objectives))[:, 0]
        images += _integers(resting_x @ self.objectives.T) * scales
        return [
            Corner(Scaled(point, factor * program.unit) if is_inside else None, image, factor)
            if is_good
            else None
            for point, factor, image, is_inside, is_good in zip(
                x.tolist(), factors, images.tolist(), is_feasible, is_solved
            )
        ]

    def _resting(self, is_basic: Flags, at_upper: Flags) -> Floats:
        """Each nonbasic variable on a bound that it has, and the basic and the free ones at 0."""
        is_high = self.program.has_upper & (at_upper | ~self.program.has_lower)
        return np.where(is_high, self._upper, self._lower) * ~is_basic


class _Cores:
    """Each basis's basic columns against its nonbasic rows. Smaller cores are filled up with an identity."""

    def __init__(self, dense: DenseProgram, is_basic: Flags) -> None:
        width = dense.program.width
        sizes = is_basic[:, :width].sum(axis=1)
        assert (is_basic.sum(axis=1) == dense.program.height).all()
        size = sizes.max()
        self.is_used = used = np.arange(size) < sizes[:, None]
        self.columns = np.argsort(~is_basic[:, :width], axis=1, kind="stable")[:, :size]
        self.rows = np.argsort(is_basic[:, width:], axis=1, kind="stable")[:, :size]
        self.matrices = dense.matrix.take(self.rows[:, :, None] * width + self.columns[:, None, :])
        basis, place = (~used).nonzero()
        self.matrices[basis, place] = self.matrices[basis, :, place] = 0
        self.matrices[basis, place, place] = 1
        self.objectives = dense.objectives.T[self.columns] * used[:, :, None]


def _multipliers(program: Program, rows: Places, found: Floats, step: int, factor: int) -> Scaled:
    multipliers = zeros(program.height)
    multipliers[rows] = digits.joined(found, step)
    return program.multipliers(multipliers, factor)


def _signs(vectors: Integers, matrix: Floats, is_zero: Flags) -> Floats:
    """Floats with exactly the signs of `vectors @ matrix`, of which the marked entries are known to be 0."""
    floats, sizes = shadows(vectors), np.abs(matrix)
    magnitudes = np.abs(floats)
    largest = magnitudes.max()
    values = floats @ matrix
    # Otherwise every partial sum is an integer below 2^53, and the floats are exact.
    if matrix.size and largest * sizes.sum(axis=0).max() >= 2.0**52:
        values[is_zero] = 0
        i, j = ((np.abs(values) <= error_bounds(magnitudes, sizes, largest)) & ~is_zero).nonzero()
        for row, column in zip(i.tolist(), j.tolist()):
            values[row, column] = min(1, max(-1, vectors[row] @ _integers(matrix[:, column])))
    return values


def _integers(floats: Floats) -> Integers:
    return floats.astype(np.int64).astype(object)


def _dense(matrix: IntegerMatrix) -> Floats:
    dense = np.zeros((matrix.height, matrix.width))
    dense[matrix.rows, matrix.columns] = matrix.values
    return dense
