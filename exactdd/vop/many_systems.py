"""Exact solutions of many small systems from one integer matrix, at the speed of BLAS.

Long integers are held as digits in floats, highest first. Floats give a solution digit by digit, and
guess its denominator. The residual stays exact all the while, and proves the guess.
"""

import math
from typing import Any

import numpy as np
from flint import fmpz_mat
from gmpy2 import invert, mpz

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.matrix import Flags, Integers, integers, solve_square
from exactdd.monitor import pulse
from exactdd.vop.cores import Cores, padded

# A float determinant is trusted to so many bits. It only guesses.
_GOOD_BITS = 34
_SPARE_BITS = 24

# What a mix of entries most often fails to show of their common denominator. It is below 2^_GOOD_BITS.
_SMALL_FACTORS = math.lcm(*range(1, 25))

_ENTRIES_IN_CACHE = 2**17
_BITS_FOR_GMP = 400


class ManySystems:
    """The rows are shifted to one length, and cut into `layers` of digits in the base `2^step`.

    >>> systems = ManySystems(integers([[2, 1], [1, 3]]))
    >>> cores = Cores(np.array([[0, 1]]), np.array([[0, 1]]))
    >>> [part.tolist() for part in systems.solve(cores, integers([[1, 1]]))]
    [[[2, 1]], [5]]
    """

    def __init__(self, matrix: Integers) -> None:
        self._height, self._exact = len(matrix), padded(matrix)
        lengths = np.array(
            [x.bit_length() for x in np.abs(self._exact).max(axis=1, initial=0).tolist()], np.intp
        )
        longest, size = int(lengths.max(initial=1)), min(matrix.shape)
        self._step = next(s for s in range(24, 0, -2) if size * -(-longest // s) << 2 * s <= 2**52)
        count = -(-longest // self._step)
        self._shifts = count * self._step - lengths
        self._layers = _digits(self._exact << self._shifts[:, None].astype(object), self._step, count)

    def solve(self, cores: Cores, right: Integers, transposed: bool = False) -> tuple[Integers, Integers]:
        """For each system, numerators and a positive denominator. That is 0 if the core is singular.

        The right sides are 0 beyond their cores.
        """
        numerators, denominators = np.zeros(right.shape, dtype=object), integers([1] * len(right))
        sizes = (cores.rows < self._height).sum(axis=1)
        is_proved, waiting = sizes == 0, np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
        while len(waiting):  # in blocks of about one size
            size = sizes[waiting[0]]
            part, waiting = np.split(
                waiting, [max(16, _ENTRIES_IN_CACHE // (size**2 * (len(self._layers) + 1)))]
            )
            own = Cores(cores.rows[part, :size], cores.columns[part, :size])
            with np.errstate(all="ignore"):
                solved = self._lifted(own, right[part, :size], transposed)
            numerators[part, :size], denominators[part], is_proved[part] = solved
        for i in (~is_proved).nonzero()[0].tolist():  # too ill-conditioned for floats, or a wrong guess
            pulse()
            core = fmpz_mat(self._exact[np.ix_(cores.rows[i], cores.columns[i])].tolist())
            try:
                numerators[i], denominators[i] = solve_square(
                    core.transpose() if transposed else core, right[i]
                )
            except ZeroDivisionError:
                numerators[i], denominators[i] = 0, 0
        return numerators, denominators

    def _lifted(self, cores: Cores, right: Integers, transposed: bool) -> tuple[Integers, Integers, Flags]:
        layers, shifts = cores.cut(self._layers), self._shifts[cores.rows]
        if not transposed:
            return _Lifting(layers, self._step).solve(right << shifts.astype(object), shifts.sum(axis=1))
        # The shifts now belong to the unknowns, so the longest one stays in the denominator.
        lifting = _Lifting(layers.swapaxes(2, 3), self._step)
        numerators, denominators, is_proved = lifting.solve(right, shifts.sum(axis=1) - shifts.max(axis=1))
        return numerators << shifts.astype(object), denominators, is_proved


class _Lifting:
    """Long division of vectors by a stack of integer matrices, which are given as layers of digits."""

    def __init__(self, layers: Floats, step: int) -> None:
        self._step, (self._depth, count, self._size, _) = step, layers.shape
        self._stacked = np.ascontiguousarray(layers.swapaxes(0, 1)).reshape(count, -1, self._size)
        self._worth = np.ldexp(1.0, -step * np.arange(min(self._depth, 4)))  # of the layers that floats see
        floats = np.tensordot(self._worth, layers[: len(self._worth)], 1)
        self._logs = np.linalg.slogdet(floats)[1] / math.log(2) + self._size * step * (self._depth - 1)
        self._is_regular = np.isfinite(self._logs)
        floats[~self._is_regular] = np.eye(self._size)
        self._inverses = np.linalg.inv(floats)

    def solve(self, right: Integers, common_twos: Any) -> tuple[Integers, Integers, Flags]:
        """Numerators N, positive denominators D, and whether `matrix @ N == D * right` is proved.

        The determinants are taken to have so many factors 2 that D has not.

        Proof: the digits X and the residual r satisfy `matrix @ X = 2^shift right - r` exactly. N is
        `(D X - E) / 2^shift`, with E what rounding drops. So `2^shift (matrix @ N - D right)` is
        `-D r - matrix @ E`, and if `D |r| + |matrix| |E| < 2^shift`, the integers in the brackets are zero.
        """
        step, depth = self._step, self._depth
        logs = np.where(self._is_regular, np.maximum(self._logs - common_twos, 0), 0)
        bits, norm, residual = int(logs.max()) + 2, self._size << step * depth, 1 << 55 + step * (depth - 2)
        given = _digits(right, step, np.abs(right).max().bit_length() // step + 2)
        whole = len(given) - depth + 1  # so many digits of the solution come before the point
        needed = max(1, whole - (-(bits + max(norm, residual).bit_length() + 2) // step))
        total = max(needed, whole - (-(2 * bits + _SPARE_BITS) // step) if bits > _GOOD_BITS else 0)
        digits, is_exact = self._divide(given, total)

        factors = [1] * len(logs)
        if bits > _GOOD_BITS:
            mixes = _joined(digits @ (np.arange(self._size) % 7 + 1.0), step).tolist()
            factors = [_denominator(x, (total - whole) * step, bits + _SPARE_BITS * 2 // 3) for x in mixes]
        # A mix of the entries shows most of the determinant, and its float the rest.
        missing = [max(0, log - math.log2(factor)) for log, factor in zip(logs.tolist(), factors)]
        denominators = integers(
            [q * (round(2**log) if log < _GOOD_BITS else _SMALL_FACTORS) for q, log in zip(factors, missing)]
        )
        shift = (needed - whole) * step
        one = mpz(1) << shift if bits > _BITS_FOR_GMP else 1 << shift
        multiples = _joined(digits[:needed], step) * (denominators[:, None] * (one >> shift)) + one // 2
        fractions = multiples & one - 1
        dropped = np.maximum(fractions.max(axis=1) - one // 2, one // 2 - fractions.min(axis=1))
        is_small = denominators * residual + dropped * norm < one
        return _plain(multiples >> shift), denominators, is_exact & is_small

    def _divide(self, given: Floats, count: int) -> tuple[Floats, Flags]:
        """So many digits of the quotients, and where all the floats on the way were exact integers.

        `rest` holds the digits of the residual, which are never carried. Each gets a product with every
        layer, at most 2^52 in all if the quotient's digits are at most `2^step`. It also takes over the
        digit before it, which is checked to add at most 2^51. So all stay below 2^53, the leading one is at
        most `2^(51 - step)`, and together they are below `2^(55 - step)` of its units.
        """
        depth, base, shape = self._depth, 2.0**self._step, given.shape[1:]
        rest, digits = np.zeros((count + depth, *shape)), np.empty((count, *shape, 1))
        rest[: len(given)] = given
        for place, digit in enumerate(digits):
            pulse()
            leading = self._worth @ rest[place : place + len(self._worth)].reshape(len(self._worth), -1)
            np.rint(self._inverses @ leading.reshape(*shape, 1), out=digit)
            rest[place : place + depth] -= (
                (self._stacked @ digit).reshape(-1, depth, self._size).swapaxes(0, 1)
            )
            rest[place + 1] += rest[place] * base
        is_exact = self._is_regular & (_largest(digits[..., 0]) <= base)
        is_exact &= _largest(rest[:count]) * base <= 2.0**51
        digits[:, ~is_exact] = 0
        return digits[..., 0], is_exact


def _largest(digits: Floats) -> Floats:
    """The size of each system's largest digit."""
    return np.maximum(digits.max(axis=0), -digits.min(axis=0)).max(axis=1)


def _digits(numbers: Integers, step: int, count: int) -> Floats:
    """The first digit takes the sign.

    >>> _digits(integers([27, -3]), 2, 3).T.tolist()
    [[1.0, 2.0, 3.0], [-1.0, 3.0, 1.0]]
    """
    digits = []
    for _ in range(count - 1):
        digits.append((numbers & (1 << step) - 1).astype(np.float64))
        numbers = numbers >> step
    return np.array([numbers.astype(np.float64), *reversed(digits)])


def _joined(digits: Floats, step: int) -> Integers:
    """By way of bytes, since shifting and adding would take the square of the time. The step is even.

    >>> _joined(np.array([[1.0, -1], [-5, 3]]), 16).tolist()
    [65531, -65533]
    """
    count = (len(digits) + 6) // 4 * 4  # with room for what is carried
    words = np.zeros((count, digits[0].size), np.int64)
    words[-len(digits) :] = digits.reshape(len(digits), -1)
    words = (words[::2] << step) + words[1::2]
    for place in range(len(words) - 1, 0, -1):
        words[place - 1] += words[place] >> 2 * step
    words &= (1 << 2 * step) - 1
    # Four digits fill a whole number of bytes, at the low end of two machine words.
    pairs = np.empty((words.shape[1], count // 4, 2), ">i8")
    pairs[..., 0], pairs[..., 1] = (words[::2] >> 64 - 2 * step).T, (words[::2] << 2 * step | words[1::2]).T
    texts = pairs.view(np.uint8)[..., -step // 2 :].flatten().view(f"V{count * step // 8}").tolist()
    return integers([int.from_bytes(text, signed=True) for text in texts]).reshape(digits.shape[1:])


_plain = np.frompyfunc(int, 1, 1)


def _denominator(scaled: int, bits: int, error_bits: int) -> int:
    """The first q in Euclid's algorithm that brings `q * scaled` this near to a multiple of 2^bits."""
    one, odd, near = mpz(1) << bits, mpz(scaled | 1), mpz(1) << error_bits
    last, remainder = one, odd % one
    while remainder > near:
        last, remainder = remainder, last % remainder
    q = remainder * invert(odd % near, near) % near  # a useful q is far below `near`
    return int(min(q, near - q)) or 1
