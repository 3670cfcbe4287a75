"""A program in floats, and the signs of reduced costs that an error bound makes certain."""

import numpy as np

from exactdd.arithmetic import IntVector
from exactdd.arithmetic.arrays import Floats
from exactdd.engine.coordinates import float_copies
from exactdd.lp import Program
from exactdd.lp.matrix import Flags, Integers, integers
from exactdd.vop.cores import Cores, gathered, padded, scattered

# A column is enlarged by at most two to this power, so an entry that underflowed is off by under 2^-870.
_MOST_COLUMN_POWER = 200
# Added to every size in an error bound. It covers such entries, weights that were cut off at 2^-479, and
# all underflow in products.
_FLOOR = 2.0**-400


class DenseFloats:
    """Rows, objectives and columns are scaled by powers of two, so each entry is rounded just once.

    The variables are x and then `matrix @ x`.
    """

    def __init__(self, program: Program, stacked: Integers) -> None:
        """`stacked` has the program's rows, and then the objectives."""
        height = program.height
        powers = [largest.bit_length() for largest in np.abs(stacked).max(axis=1).tolist()]
        scales = integers([1 << power for power in powers])
        self._objective_scales = scales[height:]
        floats = (stacked / scales[:, None]).astype(np.float64)
        with np.errstate(all="ignore"):
            column_powers = np.maximum(np.frexp(np.abs(floats).max(axis=0))[1], -_MOST_COLUMN_POWER)
            self._stacked = np.ldexp(floats, -column_powers)
            units = integers([1] * program.width + scales[:height].tolist()) * program.unit
            bounds = (np.array([program.lower, program.upper]) / units).astype(np.float64)
            bounds[:, : program.width] *= np.ldexp(1.0, column_powers)
        self._sizes = np.abs(self._stacked) + _FLOOR
        self.matrix, self.objectives = self._stacked[:height], self._stacked[height:]
        self._padded = padded(self.matrix)
        self.lower, self.upper = np.where(
            [program.has_lower, program.has_upper], bounds, [[-np.inf], [np.inf]]
        )

    def sums(self, weights: list[IntVector], levels: list[int]) -> Floats:
        """Rows `(-level, *weight)` for the scaled objectives, at about maximum norm 1."""
        rows = float_copies(
            np.hstack([-integers(levels)[:, None], integers(weights) * self._objective_scales])
        )
        return np.ldexp(rows, -np.frexp(np.abs(rows).max(axis=1, keepdims=True))[1])

    def reduced_signs(self, is_basic: Flags, weights: Floats) -> tuple[Floats, Flags]:
        """For each basis and weighted sum, the signs of the reduced costs, with 0 for any doubt.

        They hold where the flag is set, which also says that the basis is regular.

        Proof: the multipliers y of the nonbasic rows solve `M y = c`, where M is the transposed core. Let R
        and y' be any floats. If `|I - R M| <= 1/2` in the maximum norm, M is regular, and `|y - y'|` is at
        most `2 |R (c - M y')|`. That residual is the reduced costs of y' on the basic columns. A sum of n
        products of these factors is off by about `(n + 3) 2^-53` of the sum of the terms' sizes, in any
        order. `share` is over twice that, and the other constants leave as much room for the rounding of the
        bounds themselves, which only add and multiply positive numbers. NaN and infinity fail every test.
        """
        height, width = self.matrix.shape
        share = (len(self._stacked) + 4) * 2.0**-52
        firsts: dict[bytes, int] = {}
        twins = [firsts.setdefault(flags.tobytes(), i) for i, flags in enumerate(is_basic)]
        distinct, places = np.unique(twins, return_inverse=True)
        own = Cores.of(is_basic[distinct], width)
        cores, rows, columns = own.cut(self._padded).swapaxes(1, 2), own.rows[places], own.columns[places]
        with np.errstate(all="ignore"):
            try:
                inverses = np.linalg.inv(cores)
            except np.linalg.LinAlgError:
                inverses = np.linalg.pinv(cores)
            inverse_sizes = np.abs(inverses) + _FLOOR
            defects = np.abs(inverses @ cores - np.eye(rows.shape[1])).sum(axis=2)
            defects += share * _times(inverse_sizes, (np.abs(cores) + _FLOOR).sum(axis=2))
            defects, inverses, inverse_sizes = defects[places], inverses[places], inverse_sizes[places]

            y = scattered(_times(inverses, gathered(weights @ self.objectives, columns)), rows, height)
            factors = np.hstack([-y, weights])
            reduced, errors = factors @ self._stacked, share * ((np.abs(factors) + _FLOOR) @ self._sizes)
            residuals = gathered(np.abs(reduced) + errors, columns)
            reach = 4 * _times(inverse_sizes, residuals).max(axis=1, initial=0, keepdims=True)
            errors += reach * (~is_basic[:, width:] @ self._sizes[:height])
            signs = np.hstack(
                [np.sign(reduced) * (np.abs(reduced) > errors), np.sign(y) * (np.abs(y) > reach)]
            )
            return signs, (defects < 1 / 4).all(axis=1) & np.isfinite(errors).all(axis=1)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return (matrices @ vectors[:, :, None])[:, :, 0]
