"""What a stack of guessed bases proves, exactly: feasible points, and bounds on weighted sums."""

from typing import Any

import numpy as np

from exactdd.engine.coordinates import Floats, error_bounds, shadows
from exactdd.lp import Program, Scaled
from exactdd.lp.matrix import Flags, IntegerMatrix, Integers, Places
from exactdd.vop.many_systems import solve_systems

# Rows must have absolute sums below this, as must columns, so that a digit of a solution has room.
_LARGEST_SUM = 2**38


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
        self._costs = np.vstack([self.objectives, -self.matrix])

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

    def points(self, is_basic: Flags, at_upper: Flags) -> list[tuple[Scaled, list[int]] | None]:
        """Each basis's point, and the objectives there over the same denominator, if proved feasible."""
        program, resting = self.program, self._resting(is_basic, at_upper)
        cores = _Cores(self, is_basic, resting)
        solved, factors, is_proved = solve_systems(cores.matrices, cores.right[:, :, None])
        solved, scales, columns = solved[:, :, 0], factors[:, None], cores.columns
        is_outside = program.has_lower[columns] & (solved < program.lower[columns] * scales)
        is_outside |= program.has_upper[columns] & (solved > program.upper[columns] * scales)
        is_proved &= ~(is_outside & cores.is_used).any(axis=1)

        x = _integers(cores.resting_x) * scales
        cores.scatter(solved, columns, x)
        low, high = (
            ((resting == side) & ~is_basic)[:, program.width :] for side in (self._lower, self._upper)
        )
        is_tight = np.hstack([low[:, self._low_rows], high[:, self._high_rows]])
        is_proved &= (_signs(np.hstack([scales, x]), self._sides, is_tight) >= 0).all(axis=1)

        images = (solved[:, None, :] @ _integers(cores.objectives))[:, 0] + cores.resting_image * scales
        return [
            (Scaled(point, factor * program.unit), image) if is_good else None
            for point, factor, image, is_good in zip(x.tolist(), factors, images.tolist(), is_proved)
        ]

    def proofs(
        self, is_basic: Flags, at_upper: Flags, weights: Integers, levels: Integers
    ) -> list[Scaled | None]:
        """Each basis's multipliers for its weighted sum, if they prove that it keeps its level."""
        program, resting = self.program, self._resting(is_basic, at_upper)
        cores = _Cores(self, is_basic, resting)
        # One solution for each objective serves every weight at that basis.
        firsts: dict[bytes, int] = {}
        twins = [firsts.setdefault(flags.tobytes(), i) for i, flags in enumerate(is_basic)]
        distinct, places = np.unique(twins, return_inverse=True)
        systems = cores.matrices[distinct].transpose(0, 2, 1), cores.objectives[distinct]
        solved, factors, is_proved = (part[places] for part in solve_systems(*systems))
        on_core = (solved @ weights[:, :, None])[:, :, 0]
        multipliers = np.zeros((len(weights), program.height), dtype=object)
        cores.scatter(on_core, cores.rows, multipliers)
        weights = weights * factors[:, None]

        # Each reduced cost must rest on the bound that it stands for. They then prove the basis's own value.
        reduced = _signs(np.hstack([weights, multipliers]), self._costs, is_basic[:, : program.width])
        of_rows = np.zeros(multipliers.shape)
        cores.scatter(np.sign(on_core), cores.rows, of_rows)
        signs = np.hstack([reduced, of_rows])
        is_wrong = (signs > 0) & ~(program.has_lower & (resting == self._lower))
        is_wrong |= (signs < 0) & ~(program.has_upper & (resting == self._upper))
        values = (weights * cores.resting_image).sum(axis=1) + (on_core * _integers(cores.right)).sum(axis=1)
        is_proved &= ~is_wrong.any(axis=1) & (values >= levels * factors * program.unit)
        return [
            program.multipliers(y, factor) if is_good else None
            for y, factor, is_good in zip(multipliers, factors, is_proved)
        ]

    def _resting(self, is_basic: Flags, at_upper: Flags) -> Floats:
        """Each nonbasic variable on a bound that it has, and the basic and the free ones at 0."""
        is_high = self.program.has_upper & (at_upper | ~self.program.has_lower)
        return np.where(is_high, self._upper, self._lower) * ~is_basic


class _Cores:
    """Each basis's basic columns against its nonbasic rows. Smaller cores are filled up with an identity."""

    def __init__(self, dense: DenseProgram, is_basic: Flags, resting: Floats) -> None:
        width = dense.program.width
        sizes = is_basic[:, :width].sum(axis=1)
        assert (is_basic.sum(axis=1) == dense.program.height).all()
        size = sizes.max()
        self.is_used = used = np.arange(size) < sizes[:, None]
        self.columns = np.argsort(~is_basic[:, :width], axis=1, kind="stable")[:, :size]
        self.rows = np.argsort(is_basic[:, width:], axis=1, kind="stable")[:, :size]
        entries = dense.matrix[self.rows[:, :, None], self.columns[:, None, :]]
        self.matrices = np.where(used[:, :, None] & used[:, None, :], entries, np.eye(size))
        self.objectives = dense.objectives.T[self.columns] * used[:, :, None]
        self.resting_x = resting[:, :width]
        self.resting_image = _integers(self.resting_x @ dense.objectives.T)
        self.right = (
            np.take_along_axis(resting[:, width:] - self.resting_x @ dense.matrix.T, self.rows, 1) * used
        )

    def scatter(self, values: Any, places: Places, target: Any) -> None:
        target[self.is_used.nonzero()[0], places[self.is_used]] = values[self.is_used]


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
