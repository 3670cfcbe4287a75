"""Exact solutions of a stack of small integer systems, at nearly the cost of solving them in floats.

Floats give the solution digit by digit, and guess its denominator. The residual stays exact all the while,
and proves the guess.
"""

import math
from typing import Any

import numpy as np
from gmpy2 import invert, mpz

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.matrix import Flags, Integers, Places, integers
from exactdd.monitor import pulse
from exactdd.vop.digits import split

_LEAST_BITS_PER_DIGIT, _MOST_BITS_PER_DIGIT = 4, 26

# A float determinant is trusted to so many bits. It only guesses.
_GOOD_BITS = 34
_SPARE_BITS = 24

# What a mix of entries most often fails to show of their common denominator. It is below 2^_GOOD_BITS.
_SMALL_FACTORS = math.lcm(*range(1, 25))


def solve_systems(matrices: Floats, right: Floats) -> tuple[Integers, Integers, Flags]:
    """Numerators N, positive denominators D, and whether `matrix @ N == D * right` is proved, for each.

    The floats hold integers. A matrix's rows have absolute sums of at most `norm`, which is below 2^44.
    D is meant to clear the whole inverse, so that it serves other right sides and the transpose too.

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
        probe = np.broadcast_to((np.arange(size) ** 2 % 11 + 1.0)[:, None], (count, size, 1))
        expansion = _Expansion(matrices, np.concatenate([right, probe], axis=2), is_regular)
        bits = int(logs.max()) + 2
        expansion.extend_to(bits + expansion.norm.bit_length() + 4)
        scaled, shift = expansion.joined([digit[:, :, :-1] for digit in expansion.digits]), expansion.bits
        residuals, is_exact = _largest(expansion.residual), expansion.is_exact()
        residuals = np.where(is_exact, residuals, 0).astype(np.int64)
        denominators = _denominators(expansion, logs.tolist(), bits)
    multiples = scaled * denominators[:, None, None]
    numerators = (multiples + (1 << shift - 1)) >> shift
    dropped = _largest(multiples - (numerators << shift))
    is_small = denominators * residuals.astype(object) + expansion.norm * dropped < 1 << shift
    return numerators, denominators, is_exact & is_small


def guess_digits(
    matrices: Floats, right: Floats, places: Places, weights: Integers, largest_weight: int, largest: int
) -> tuple[Floats, Floats, int]:
    """The weights in digits, a guess at integers y with `matrix @ y = right @ weights`, and their step.

    `places` names the system of each row of weights. Only this is promised: the digits are integers,
    of at most `largest_weight` and `largest` in size.
    """
    with np.errstate(all="ignore"):
        try:
            inverses = np.linalg.inv(matrices)
        except np.linalg.LinAlgError:
            inverses = np.linalg.pinv(matrices)
        # A digit of y is up to this many times the base.
        growth = 1 + np.abs(inverses @ right).sum(axis=2).max(initial=0)
        room = int(np.fmax(largest / growth, 2**_LEAST_BITS_PER_DIGIT))
        step = min(_MOST_BITS_PER_DIGIT, min(room, largest_weight).bit_length() - 1)
        matrices, inverses, right = matrices[places], inverses[places], right[places]
        given = split(weights, step)
        digits = right @ given.transpose(1, 2, 0)
        digits, residual = digits.transpose(2, 0, 1)[..., None].copy(), np.zeros((*right.shape[:2], 1))
        for digit in digits:  # each holds its share of the right side until it is found
            pulse()
            residual = residual * 2.0**step + digit
            np.rint(inverses @ residual, out=digit)
            residual -= matrices @ digit
        digits[-1] += np.rint(inverses @ residual)  # no later digit makes up for an error in the last
    return given, np.fmax(np.fmin(digits[..., 0], largest), -largest), step


class _Expansion:
    """The solutions as whole parts and signed digits, with `matrix @ joined = 2^bits right - residual`.

    That holds where `is_exact`: there every partial sum was an integer below 2^53, which floats keep.
    """

    def __init__(self, matrices: Floats, right: Floats, is_regular: Flags) -> None:
        self._matrices, self._is_regular = matrices, is_regular
        self._inverses = np.linalg.inv(np.where(is_regular[:, None, None], matrices, np.eye(right.shape[1])))
        self.norm = max(1, int(np.abs(matrices).sum(axis=2).max()))
        self._step = min(_MOST_BITS_PER_DIGIT, 50 - self.norm.bit_length())
        self.digits: list[Floats] = []
        self.residual, self._peaks, self.bits = right, np.zeros(right.shape), 0
        self._add_digit(0, 2**51 // self.norm)

    def is_exact(self) -> Flags:
        return self._is_regular & (_largest(self._peaks) < 2.0**52)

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
        np.maximum(self._peaks, np.abs(shifted), out=self._peaks)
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
    missing = [max(0, log - math.log2(factor)) for log, factor in zip(logs, factors)]
    return integers(
        [q * (round(2**log) if log < _GOOD_BITS else _SMALL_FACTORS) for q, log in zip(factors, missing)]
    )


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
