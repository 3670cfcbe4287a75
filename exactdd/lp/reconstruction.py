"""Fractions from their leading binary digits. These are guesses, which the caller has to check."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from gmpy2 import f_mod_2exp, mpz

from exactdd.lp.matrix import IntegerMatrix, Integers, integers
from exactdd.lp.sizes import largest_by_group, split
from exactdd.monitor import pulse

# A guess must fit by so many bits better than chance would have it.
_MARGIN = 32
# Euclid's algorithm runs on so many leading bits at a time, as in Lehmer's method.
_LEADING_BITS = 2000


def most_bits(matrix: IntegerMatrix) -> int:
    """Hadamard's bound on the length of a determinant."""
    tops = largest_by_group(split(matrix.values)[1], matrix.rows, matrix.height)
    return int(tops.sum() + np.log2(np.bincount(matrix.rows) + 1).sum() / 2) + 1


def probe_of(values: Integers) -> Any:
    """A combination with small weights, whose denominator is most of the common one."""
    return sum(x * (1 + place * place % 251) for place, x in enumerate(values.tolist()))


def common_denominator(
    scaled: Iterable[Any], bits: int, noise: int, start: Any = 1
) -> tuple[Integers, Any] | None:
    """Numerators, and a multiple of `start`, for fractions within `2^(noise - bits)` of `scaled / 2^bits`."""
    denominator, half = mpz(start), mpz(1) << bits - 1
    found: list[tuple[Any, Any]] = []
    for x in scaled:
        if bits > 10_000 or not len(found) % 1000:
            pulse()
        product, allowed = x * denominator + half, denominator.bit_length() + noise
        if (left := f_mod_2exp(product, bits) - half).bit_length() > allowed:
            factor = _small_multiple(abs(left), bits, allowed)
            if factor is None:
                return None
            product, denominator = (product - half) * factor + half, denominator * factor
        found.append((product >> bits, denominator))
    numerators = integers([None] * len(found))
    last, factor = denominator, 1
    while found:
        numerator, own = found.pop()
        if own is not last:
            last, factor = own, denominator // own
        numerators[len(found)] = numerator * factor
    return numerators, denominator


def _small_multiple(x: Any, bits: int, noise: int) -> Any:
    """A factor f such that f·x is within `f·2^noise` of a multiple of 2^bits, unless that is mere chance."""
    goal = (bits + noise) // 2
    large, small, of_large, of_small = mpz(1) << bits, x, mpz(0), mpz(1)
    while small.bit_length() > goal:
        pulse()
        # Any unimodular step is valid, so it does no harm if the leading bits get a quotient wrong.
        dropped = max(0, large.bit_length() - _LEADING_BITS)
        stop = max(goal - dropped, _LEADING_BITS // 2 + _MARGIN if dropped else 0)
        a, b, c, d = _euclid(large >> dropped, small >> dropped, stop)
        if not b:
            a, b, c, d = 0, 1, 1, -(large // small)
        pairs = [(p * large + q * small, p * of_large + q * of_small) for p, q in ((a, b), (c, d))]
        (small, of_small), (large, of_large) = sorted((r, f) if r >= 0 else (-r, -f) for r, f in pairs)
    factor = abs(of_small)
    is_telling = 2 * factor.bit_length() + noise + _MARGIN < bits
    return factor if is_telling and small.bit_length() <= factor.bit_length() + noise else None


def _euclid(large: Any, small: Any, bits: int) -> tuple[Any, Any, Any, Any]:
    """The matrix, by rows, that takes the pair to its first remainder of so few bits, and the one before."""
    first, second, b, d, bound = large, small, mpz(0), mpz(1), mpz(1) << bits
    while small >= bound:
        quotient, rest = divmod(large, small)
        large, small, b, d = small, rest, d, b - quotient * d
    return (large - b * second) // first, b, (small - d * second) // first, d
