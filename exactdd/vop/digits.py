"""Long integers as digits in floats, so that whole stacks of them meet a matrix at the speed of BLAS.

The first axis runs over the digits, highest first, in base `2^step`. A digit is an integer of any sign
and may exceed the base, so nothing is ever carried.
"""

from collections.abc import Iterable

import numpy as np

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.matrix import Integers


def split(numbers: Integers, step: int) -> Floats:
    """Digits of size at most `2^step`.

    >>> split(np.array([27, -3], dtype=object), 2).T.tolist()
    [[1.0, 2.0, 3.0], [-1.0, 3.0, 1.0]]
    """
    digits = []
    for _ in range((np.abs(numbers).max().bit_length() - 1) // step):
        digits.append(numbers & (1 << step) - 1)
        numbers = numbers >> step
    return np.array([numbers, *reversed(digits)], dtype=np.float64)


def joined(digits: Iterable[Floats], step: int) -> Integers:
    """Each digit is below 2^52 in size."""
    words = (digit.astype(np.int64).astype(object) for digit in digits)
    number = next(words)
    for word in words:
        number = (number << step) + word
    return number


def signs(digits: Iterable[Floats], step: int) -> Floats:
    """Floats with exactly the signs of the numbers. Each digit is at most 2^52 in size, and `step` >= 1.

    Proof: Horner's rule is exact until a result reaches 2^53 in size. From there on, doubling it or more
    and adding a digit keeps its sign and at least that size, both in integers and in floats.

    >>> signs(np.array([[1.0, 1, 1], [-5, -4, -3]]), 2).tolist()
    [-1.0, 0.0, 1.0]
    """
    rest = iter(digits)
    total = next(rest).copy()
    with np.errstate(over="ignore"):
        for digit in rest:
            total *= 2.0**step
            total += digit
    return total
