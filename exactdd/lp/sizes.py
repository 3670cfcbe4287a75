"""The sizes of integers of any length, as floats and powers of two."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.matrix import Integers, Places, runs

Powers = NDArray[np.int64]

_LEAST_POWER = -300


def split(values: Integers) -> tuple[Floats, Powers]:
    """As `numpy.frexp`, for integers of any size."""
    try:
        fractions, powers = np.frexp(values.astype(np.float64))
        return fractions, powers.astype(np.int64)
    except OverflowError:
        excess = [max(0, x.bit_length() - 64) for x in values.tolist()]
        fractions, powers = split(values >> np.array(excess, dtype=object))
        return fractions, powers + np.array(excess)


def floats_of(fractions: Floats, powers: Powers) -> Floats:
    """As `numpy.ldexp`, but nothing underflows, which the host may have told NumPy to raise on."""
    return np.ldexp(fractions, np.maximum(powers, _LEAST_POWER))


def largest_by_group(values: NDArray[Any], groups: Places, count: int) -> NDArray[Any]:
    """The groups are in rising order. One without members gets 0."""
    largest = np.zeros(count, dtype=values.dtype)
    if len(values):
        filled, starts = runs(groups)
        largest[filled] = np.maximum.reduceat(values, starts)
    return largest
