"""Fractions for results, which are quick to make and can be printed, however long they are."""

import numbers
import sys
from fractions import Fraction
from typing import NamedTuple, cast

from exactdd.arithmetic.reading import is_plain_fraction
from exactdd.arithmetic.writing import number_text
from exactdd.monitor import pulse

_LONG_BITS = 500  # from here on GMP reduces a fraction more quickly than Python does


class LongFraction(Fraction):
    """Python refuses to print an integer of over 4,300 digits, and that setting is not ours to change."""

    __slots__ = ()

    def __str__(self) -> str:
        top = number_text(self.numerator)
        return top if self.denominator == 1 else f"{top}/{number_text(self.denominator)}"

    def __repr__(self) -> str:
        return f"Fraction({number_text(self.numerator)}, {number_text(self.denominator)})"

    def __format__(self, spec: str, /) -> str:
        return super().__format__(spec) if spec else str(self)


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` takes a rational number as it is, and spares itself the greatest common divisor."""

    numerator: int
    denominator: int


def is_result(value: object) -> bool:
    """Whether this is a Fraction as `printable` gives them, of Python's own integers."""
    return is_plain_fraction(value) or type(value) is LongFraction


def printable(value: int | Fraction) -> Fraction:
    """A plain Fraction, unless that could not be printed.

    >>> len(str(printable(10**5000)))
    5001
    """
    most_bits = 3 * sys.get_int_max_str_digits()  # a digit holds over 3 bits
    if 0 < most_bits < max(value.numerator.bit_length(), value.denominator.bit_length()):
        return LongFraction(value)
    return value if type(value) is Fraction else Fraction(value)


def quotient(top: int, bottom: int = 1) -> Fraction:
    """`printable(Fraction(top, bottom))`."""
    if top.bit_length() < _LONG_BITS > bottom.bit_length():
        return Fraction(top, bottom)
    from gmpy2 import mpq

    pulse()
    reduced = mpq(top, bottom)
    lowest = _LowestTerms(int(reduced.numerator), int(reduced.denominator))
    return printable(Fraction(cast(numbers.Rational, lowest)))
