"""Exact solutions of a stack of small integer systems, at nearly the cost of solving them in floats.

Floats give the solution digit by digit, and guess its denominator. The residual stays exact all the while,
and proves the guess.
"""

import math
from typing import Any

import numpy as np
from gmpy2 import invert, mpz

from exactdd.engine.coordinates import Floats
from exactdd.lp.matrix import Flags, Integers, integers
from exactdd.monitor import pulse

_MOST_BITS_PER_DIGIT = 26

# A float determinant is trusted to so many bits. It only guesses.
_GOOD_BITS = 34
_SPARE_BITS = 24


def solve_systems(matrices: Floats, right: Floats) -> tuple[Integers, Integers, Flags]:
    """Numerators N, positive denominators D, and whether `matrix @ N == D * right` is proved, for each.

    The floats hold integers. A matrix's rows have absolute sums of at most `norm`, which is below 2^44.

    Proof: with s bits, the digits X and the residual r satisfy `matrix @ X = 2^s right - r` exactly. N is
    `(D X - E) / 2^s`, with E what rounding drops. So `2^s (matrix @ N - D right) = -D r - matrix @ E`, and
    if `D |r| + norm |E| < 2^s`, the integers in the brackets are zero.

    >>> N, D, is_proved = solve_systems(np.array([[[2.0, 1], [1, 3]]]), np.array([[[1.0], [1]]]))
    >>> N.tolist(), D.tolist(), is_proved.tolist()
    ([[[2], [1]]], [5], [True])
    """
    count, size, _ = matrices.shape
    if not size:
        return np.zeros(right.shape, dtype=object), integers([1] * count), np.ones(count, dtype=np.bool_)
    with np.errstate(all="ignore"):
        logs = np.linalg.slogdet(matrices)[1] / math.log(2)
        is_regular = logs > -1
        logs[~is_regular] = 0
        expansion = _Expansion(matrices, right, is_regular)
        bits = int(logs.max()) + 2
        expansion.extend_to(bits + expansion.norm.bit_length() + 4)
        scaled, shift = expansion.joined(expansion.digits), expansion.bits
        residuals, is_exact = _largest(expansion.residual).astype(np.int64), expansion.is_exact.copy()
        denominators = _denominators(expansion, logs.tolist(), bits)
    multiples = scaled * denominators[:, None, None]
    numerators = (multiples + (1 << shift - 1)) >> shift
    dropped = _largest(multiples - (numerators << shift))
    is_small = denominators * residuals.astype(object) + expansion.norm * dropped < 1 << shift
    return numerators, denominators, is_exact & is_small


class _Expansion:
    """The solutions as whole parts and signed digits, with `matrix @ joined = 2^bits right - residual`.

    That holds where `is_exact`: there every partial sum was an integer below 2^53, which floats keep.
    """

    def __init__(self, matrices: Floats, right: Floats, is_regular: Flags) -> None:
        self._matrices = matrices
        self._inverses = np.linalg.inv(np.where(is_regular[:, None, None], matrices, np.eye(right.shape[1])))
        self.norm = max(1, int(np.abs(matrices).sum(axis=2).max()))
        self._step = min(_MOST_BITS_PER_DIGIT, 50 - self.norm.bit_length())
        self.digits: list[Floats] = []
        self.residual, self.is_exact, self.bits = right, is_regular.copy(), 0
        self._add_digit(0, 2**51 // self.norm)

    def extend_to(self, bits: int) -> None:
        while self.bits < bits:
            pulse()
            for _ in range(2):
                self._add_digit(self._step, 2 << self._step)

    def joined(self, digits: list[Floats]) -> Integers:
        """Two digits fit a machine word, which halves the work on Python's integers."""
        whole, *rest = (digit.astype(np.int64) for digit in digits)
        number = whole.astype(object)
        for high, low in zip(rest[::2], rest[1::2]):
            number = (number << 2 * self._step) + ((high << self._step) + low).astype(object)
        return number

    def _add_digit(self, bits: int, largest: int) -> None:
        """`largest * norm` is at most 2^51."""
        shifted = self.residual * 2.0**bits
        self.is_exact &= _largest(shifted) < 2.0**52
        shifted[~self.is_exact] = 0
        digit = np.fmax(np.fmin(np.rint(self._inverses @ shifted), largest), -largest)  # and never NaN
        self.digits.append(digit)
        self.residual, self.bits = shifted - self._matrices @ digit, self.bits + bits


def _denominators(expansion: _Expansion, logs: list[float], bits: int) -> Integers:
    """Guesses: a mix of a solution's entries shows most of the determinant, and its float the rest."""
    factors = [1] * len(logs)
    if bits > _GOOD_BITS:
        expansion.extend_to(2 * bits + _SPARE_BITS)
        shares = np.arange(expansion.residual[0].size) % 7 + 1.0
        mixes = expansion.joined([digit.reshape(len(logs), -1) @ shares for digit in expansion.digits])
        factors = [_denominator(mix, expansion.bits, bits + _SPARE_BITS * 2 // 3) for mix in mixes.tolist()]
    missing = [log - math.log2(factor) for log, factor in zip(logs, factors)]
    return integers([q * round(2**log) if 0 < log < _GOOD_BITS else q for q, log in zip(factors, missing)])


def _denominator(scaled: int, bits: int, error_bits: int) -> int:
    """The first q in Euclid's algorithm that brings `q * scaled` this near to a multiple of 2^bits."""
    one, odd, near = mpz(1) << bits, mpz(scaled | 1), mpz(1) << error_bits
    last, remainder = one, odd % one
    while remainder > near:
        last, remainder = remainder, last % remainder
    q = remainder * invert(odd, one) % one
    return int(min(q, one - q)) or 1


def _largest(stack: Any) -> Any:
    return np.abs(stack).max(axis=(1, 2))
