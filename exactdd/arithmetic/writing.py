"""Exact numbers as text and as floats, whatever their size."""

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction


def number_text(value: int | Fraction) -> str:
    """The exact text of a number, such as '-3/7'. Unlike `str`, it has no limit on digits."""
    try:
        return str(value)
    except ValueError:
        from gmpy2 import mpq

        return str(mpq(value))


def to_float(value: int | Fraction | float) -> float:
    """The nearest float, or an infinity beyond the floats' range."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def approximate(value: int | Fraction | float, digits: int = 3) -> str:
    """A few significant digits for people to read.

    >>> approximate(Fraction(1, 3)), approximate(Fraction(1, 3 * 10**400))
    ('0.333', '3.33e-401')
    """
    if isinstance(value, float) or value == 0 or 1e-300 < abs(to_float(value)) < 1e300:
        return f"{float(value):.{digits}g}"
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return f"{context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context):g}"


def bound_text(value: Fraction, *, upwards: bool) -> str:
    """Six digits, rounded to the safe side, so that the text admits nothing that the bound does not.

    >>> bound_text(Fraction(1, 3), upwards=True), bound_text(Fraction(2, 3), upwards=False)
    ('0.333334', '0.666666')
    """
    context = Context(6, ROUND_CEILING if upwards else ROUND_FLOOR, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return approximate(Fraction(context.divide(value.numerator, value.denominator)), 6)
