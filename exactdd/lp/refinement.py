"""Large sparse systems: refine a float solution, guess its fractions, and check the guess in integers."""

from fractions import Fraction

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from exactdd.lp.matrix import IntegerMatrix, Integers, integers, zeros

_BITS_PER_ROUND = 30
_ROUNDS_WITH_A_GUESS = (2, 4, 8, 16, 32)


def solve_by_refinement(matrix: IntegerMatrix, right: Integers) -> tuple[list[int], int] | None:
    """Numerators and a denominator that solve the square system exactly, or None if floats find none."""
    try:
        entries = matrix.values.astype(np.float64), (matrix.rows, matrix.columns)
        factors = splu(csc_array(entries, shape=(matrix.height, matrix.width)))
        scaled, residual = zeros(matrix.width), right
        for done in range(1, _ROUNDS_WITH_A_GUESS[-1] + 1):
            floats = factors.solve(residual.astype(np.float64)).tolist()
            step = integers([round(x * 2.0**_BITS_PER_ROUND) for x in floats])
            scaled = (scaled << _BITS_PER_ROUND) + step
            residual = (residual << _BITS_PER_ROUND) - matrix.times(step)
            guess = _guess(scaled, done * _BITS_PER_ROUND) if done in _ROUNDS_WITH_A_GUESS else None
            if guess and (matrix.times(integers(guess[0])) == right * guess[1]).all():
                return guess
    except (OverflowError, RuntimeError, ValueError):  # too large for floats, or singular in them
        pass
    return None


def _guess(scaled: Integers, bits: int) -> tuple[list[int], int] | None:
    """Fractions near `scaled / 2^bits` whose common denominator has less than half as many bits."""
    one, largest, denominator = 1 << bits, 1 << (bits // 2 - 2), 1
    for x in scaled.tolist():
        if 2 * denominator < x * denominator % one < one - 2 * denominator:
            near = Fraction(x * denominator, one).limit_denominator(largest // denominator)
            denominator *= near.denominator
            if abs(x * denominator - near.numerator * one) > 2 * denominator:
                return None
    return ((scaled * denominator + one // 2) >> bits).tolist(), denominator
