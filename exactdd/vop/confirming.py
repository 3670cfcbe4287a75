"""What a stack of guessed bases proves, exactly: feasible points, and bounds on weighted sums."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exactdd.arithmetic import IntVector, dot
from exactdd.arithmetic.arrays import Floats
from exactdd.engine.coordinates import error_bounds, float_copies
from exactdd.lp import Program, Scaled
from exactdd.lp.matrix import Flags, IntegerMatrix, Integers, integers
from exactdd.vop.cores import Cores, gathered, scattered
from exactdd.vop.dense_floats import DenseFloats
from exactdd.vop.many_systems import ManySystems

# Beyond this, HiGHS's sparse factors beat a dense tableau.
_MOST_ENTRIES = 2**16
_LARGEST_NUMBER = 2**400


class Corner(NamedTuple):
    """Where a basis puts x. The image has the point's denominator."""

    point: Scaled
    image: list[int]
    is_feasible: bool
    tight: bytes  # packed flags: the variables on their lower bounds, and then those on their upper bounds


class Face(NamedTuple):
    """Feasible points with one weighted sum. Their affine hull has this dimension, or more."""

    tight: Sequence[bytes]  # for each point, as in `Corner`
    dimension: int


class DenseProgram:
    """A program and its objectives as dense tables. It takes only those that `fits`."""

    def __init__(self, program: Program, objectives: IntegerMatrix) -> None:
        self._program, width = program, program.width
        stacked = np.vstack([_dense(program.matrix), _dense(objectives)])
        self.floats = DenseFloats(program, stacked)
        self._systems = ManySystems(stacked[: program.height])
        self._objectives_by_column = np.vstack([stacked[program.height :].T, 0 * stacked[program.height :].T])
        self._bounds = np.array([program.lower, program.upper])
        # The same in machine words, if no row's value within the bounds can overflow them.
        reach = (np.abs(self._bounds).max() + 1) * (np.abs(stacked).sum(axis=1).max() + 1)
        kind = np.int64 if reach < 2**63 else object
        self._short_bounds, self._short_stacked = self._bounds.astype(kind), stacked.astype(kind)
        self._has_bound = np.array([program.has_lower, program.has_upper])
        # The product of `(t, t x)` with such a form is the distance of a row above one of its bounds.
        self._sides, self._bounded_rows = self._has_bound[:, width:].nonzero()
        bounds = self._bounds[self._sides, width + self._bounded_rows]
        self._slacks = _Forms(np.hstack([-bounds[:, None], stacked[self._bounded_rows]]))
        self._reduced_costs = _Forms(stacked.T)
        self._corners: dict[bytes, Corner | None] = {}

    @staticmethod
    def fits(program: Program, objectives: IntegerMatrix) -> bool:
        """Whether it is small, with numbers well within the range of floats."""
        if (program.height + objectives.height) * program.width > _MOST_ENTRIES:
            return False
        bounds = np.abs([program.lower, program.upper]).max() // program.unit
        return bool(np.abs(program.matrix.values).max(initial=bounds) < _LARGEST_NUMBER)

    def corners(self, is_basic: Flags, at_upper: Flags) -> list[Corner | None]:
        """None for a singular basis. Each basis is solved only once."""
        keys = list(map(bytes, np.packbits(np.hstack([is_basic, at_upper]), axis=1)))
        if new := {key: i for i, key in enumerate(keys) if key not in self._corners}:
            chosen = list(new.values())
            self._corners.update(zip(new, self._new_corners(is_basic[chosen], at_upper[chosen])))
        return [self._corners[key] for key in keys]

    def tight(self, point: Scaled) -> bytes:
        """`Corner.tight` for any point."""
        scaled = integers([[point.denominator, *(x * self._program.unit for x in point.numerators)]])
        return bytes(np.packbits(self._gaps(scaled, np.ones((1, self._bounds.shape[1]), np.bool_)) == 0))

    def proves_faces(self, is_basic: Flags, weights: Floats, faces: Sequence[Face]) -> Flags:
        """Whether each basis shows that its face minimizes its weighted sum, with no exact solve.

        Floats can prove a sign, but never a zero. The face does that. Call a nonbasic variable loose unless
        all the points have it on the same bound. The nonbasic variables determine x, so if no more of them
        are loose than the face has dimensions, the points' differences span all their directions. The sum
        is constant on the face, so the loose ones have the reduced cost 0. The rest must favour their bounds.
        """
        counts = [len(face.tight) for face in faces]
        packed = np.frombuffer(b"".join([flags for face in faces for flags in face.tight]), np.uint8)
        common = np.bitwise_and.reduceat(packed.reshape(sum(counts), -1), np.cumsum([0, *counts[:-1]]))
        low, high = np.hsplit(np.unpackbits(common, axis=1, count=2 * is_basic.shape[1]).view(np.bool_), 2)
        is_loose = ~(low | high | is_basic)
        is_proved = is_loose.sum(axis=1) <= [face.dimension for face in faces]
        if len(chosen := is_proved.nonzero()[0]):
            signs, are_certain = self.floats.reduced_signs(is_basic[chosen], weights[chosen])
            is_right = (is_loose | is_basic | low & high)[chosen]
            is_right |= low[chosen] & (signs > 0) | high[chosen] & (signs < 0)
            is_proved[chosen] = are_certain & is_right.all(axis=1)
        return is_proved

    def multipliers(self, is_basic: Flags, weights: Sequence[Sequence[int]]) -> list[Scaled]:
        """Those of each regular basis, for its weighted sum."""
        return list(map(self._program.multipliers, *self._dual_solved(is_basic, integers(weights))))

    def proofs(
        self, is_basic: Flags, at_upper: Flags, weights: Sequence[IntVector], levels: Sequence[int]
    ) -> list[Scaled | None]:
        """The exact multipliers of each basis, if they show that its weighted sum keeps its level.

        If every reduced cost is zero or favours the bound that its variable rests on, they prove the value
        at the basis's corner.
        """
        width, corners = self._program.width, self.corners(is_basic, at_upper)
        reaches = [
            corner is not None and dot(weight, corner.image) >= level * corner.point.denominator
            for corner, weight, level in zip(corners, weights, levels)
        ]
        given = integers(weights)
        y, denominators = self._dual_solved(is_basic, given)
        factors = np.hstack([-y, given * denominators[:, None]])
        of_columns = self._reduced_costs.signs(factors, is_basic[:, :width])
        signs = np.hstack([of_columns, np.sign(y).astype(np.float64)])
        low, high = self._resting(is_basic, at_upper)
        is_right = ((signs == 0) | low & (signs > 0) | high & (signs < 0)).all(axis=1)
        are_proved = reaches & is_right & (denominators > 0)
        return [
            self._program.multipliers(numerators, denominator) if is_proved else None
            for numerators, denominator, is_proved in zip(y, denominators, are_proved)
        ]

    def _new_corners(self, is_basic: Flags, at_upper: Flags) -> list[Corner | None]:
        program, width = self._program, self._program.width
        tight = self._resting(is_basic, at_upper)
        lower, upper = self._short_bounds
        points, images = self._solved(Cores.of(is_basic, width), np.where(tight[1], upper, lower * tight[0]))
        gaps = self._gaps(points, is_basic)
        are_feasible = gaps.min(axis=0).min(axis=1) >= 0
        packed = map(bytes, np.packbits(np.hstack(list(tight | (gaps == 0))), axis=1))
        return [
            Corner(Scaled(x, t * program.unit), image, bool(is_feasible), flags) if t else None
            for (t, *x), image, is_feasible, flags in zip(
                points.tolist(), images.tolist(), are_feasible, packed
            )
        ]

    def _gaps(self, points: Integers, is_asked: Flags) -> Floats:
        """The signs of the distances from the lower bounds, and from the upper ones. 1 where not asked."""
        width, gaps = self._program.width, np.ones((2, *is_asked.shape))
        side, i, j = (self._has_bound[:, None, :width] & is_asked[:, :width]).nonzero()
        gaps[side, i, j] = np.sign(points[i, 1 + j] - self._bounds[side, j] * points[i, 0]) * (1 - 2 * side)
        side, j = self._sides, width + self._bounded_rows
        of_rows = self._slacks.signs(points, ~is_asked[:, j]) * (1 - 2 * side)
        gaps[side, :, j] = np.where(is_asked[:, j], of_rows, 1).T
        return gaps

    def _solved(self, cores: Cores, resting: Integers) -> tuple[Integers, Integers]:
        """Each `(t, t x)` in the program's unit, and its image. For a singular basis, t is 0."""
        width, height = self._program.width, self._program.height
        moved = np.flatnonzero(resting[:, :width].any(axis=0))
        shares = resting[:, moved] @ self._short_stacked[:, moved].T  # of the rows, and of the objectives
        right = gathered(resting[:, width:] - shares[:, :height], cores.rows).astype(object)
        solved, scales = self._systems.solve(cores, right)
        x = scattered(solved, cores.columns, width)
        x[:, moved] += resting[:, moved] * scales[:, None]
        images = (solved[:, None, :] @ self._objectives_by_column[cores.columns])[:, 0]
        return np.hstack([scales[:, None], x]), images + shares[:, height:] * scales[:, None]

    def _dual_solved(self, is_basic: Flags, weights: Integers) -> tuple[Integers, Integers]:
        """The multipliers of the integer rows, and their denominators, which are 0 for a singular basis."""
        cores = Cores.of(is_basic, self._program.width)
        costs = (self._objectives_by_column[cores.columns] @ weights[:, :, None])[:, :, 0]
        y, denominators = self._systems.solve(cores, costs, transposed=True)
        return scattered(y, cores.rows, self._program.height), denominators

    def _resting(self, is_basic: Flags, at_upper: Flags) -> Flags:
        """The nonbasic variables on their lower bounds, and those on their upper ones. Free ones are 0."""
        program = self._program
        is_high = program.has_upper & (at_upper | ~program.has_lower)
        return (np.array([program.has_lower & ~is_high, is_high]) | program.is_fixed) & ~is_basic


class _Forms:
    """Linear forms in integers, one to a row, whose signs on many vectors are wanted."""

    def __init__(self, exact: Integers) -> None:
        self._exact, self._floats = exact, float_copies(exact).T
        self._sizes = np.abs(self._floats)
        self._norm = self._sizes.sum(axis=0).max(initial=0)

    def signs(self, vectors: Integers, is_skipped: Flags) -> Floats:
        """Exactly the signs of the products, but 0 for those that are skipped."""
        floats = float_copies(vectors)
        values, magnitudes = floats @ self._floats * ~is_skipped, np.abs(floats)
        largest = magnitudes.max()
        # Otherwise every partial sum is an integer below 2^53, and the floats are exact.
        if largest * self._norm >= 2.0**52:
            i, j = (
                (np.abs(values) <= error_bounds(magnitudes, self._sizes, largest)) & ~is_skipped
            ).nonzero()
            values[i, j] = np.sign((vectors[i] * self._exact[j]).sum(axis=1))
        return np.sign(values)


def _dense(matrix: IntegerMatrix) -> Integers:
    dense = np.zeros((matrix.height, matrix.width), dtype=object)
    dense[matrix.rows, matrix.columns] = matrix.values
    return dense
