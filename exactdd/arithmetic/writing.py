"""Exact numbers as text and as floats, whatever their size."""

import math
from collections.abc import Callable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any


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
    if isinstance(value, float) or value == 0 or (digits <= 15 and 1e-300 < abs(to_float(value)) < 1e300):
        return f"{float(value):.{digits}g}"
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context)
    return f"{rounded:f}" if -4 <= rounded.adjusted() < digits else f"{rounded:g}"


def bound_text(value: Fraction, *, upwards: bool) -> str:
    """Six digits, rounded to the safe side, so that the text admits nothing that the bound does not.

    >>> bound_text(Fraction(1, 3), upwards=True), bound_text(Fraction(2, 3), upwards=False)
    ('0.333334', '0.666666')
    """
    context = Context(6, ROUND_CEILING if upwards else ROUND_FLOOR, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return approximate(Fraction(context.divide(value.numerator, value.denominator)), 6)


def short_text(value: Any, digits: int = 12) -> str:
    """Exact if that is short and easier to read than a decimal, and otherwise `digits` significant digits.

    >>> short_text(Fraction(1, 3)), short_text(Fraction(1, 4)), short_text(Fraction(1, 3001), 3)
    ('1/3', '0.25', '0.000333')
    """
    if not hasattr(value, "denominator"):
        return approximate(float(value), digits)
    top, bottom = int(value.numerator), int(value.denominator)
    is_short = abs(top) < 10 ** max(digits, 6) and bottom < 1000 and (bottom == 1 or 100 % bottom)
    return number_text(Fraction(top, bottom)) if is_short else approximate(Fraction(top, bottom), digits)


def vector_text(
    vector: Sequence[Any], number: Callable[[Any], str] = short_text, most: int | None = None
) -> str:
    """Such as `(1/3, 0)`, with at most `most` entries."""
    return f"({', '.join(_cut_short(list(map(number, vector)), most))})"


def row_text(
    a: Sequence[Any],
    sign: str,
    b: Any,
    number: Callable[[Any], str] = short_text,
    most: int | None = None,
    letter: str = "x",
) -> str:
    """Such as `-x1 + 2 x2 <= 1/3`, with at most `most` terms."""
    terms = [
        f"{'-' if x < 0 else '+'} {'' if abs(x) == 1 else number(abs(x)) + ' '}{letter}{j}"
        for j, x in enumerate(a, 1)
        if x
    ]
    left = " ".join(_cut_short(terms, most)) or "+ 0"
    return f"{left[2:] if left[0] == '+' else '-' + left[2:]} {sign} {number(b)}"


def _cut_short(parts: list[str], most: int | None) -> list[str]:
    return parts if most is None or len(parts) <= most else [*parts[:most], "..."]
