"""What a binary float of any precision may stand for: a short decimal, or a simple fraction."""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context
from fractions import Fraction
from itertools import count
from typing import Any


def shortest_decimal(value: Any) -> str:
    """The decimal of fewest digits that rounds to this finite float, whatever print options are in force."""
    if type(value) is float:
        return repr(value)
    if hasattr(value, "dtype"):
        import numpy as np

        return np.format_float_scientific(value, unique=True)
    if not value:
        return "0"
    low, high = _rounding_interval(value)
    top, bottom = map(int, value.as_integer_ratio())
    decimals = (Context(digits, Emax=MAX_EMAX, Emin=MIN_EMIN).divide(top, bottom) for digits in count(1))
    return next(str(decimal) for decimal in decimals if low < abs(Fraction(decimal)) < high)


def simplest_fraction(value: Any) -> Fraction:
    """The fraction of least denominator that rounds to this float, which is not an integer."""
    # The ends of the interval have larger denominators than the float itself, so they never win.
    low, high = _rounding_interval(value)
    top, bottom, last_top, last_bottom = 1, 0, 0, 1
    while (term := math.ceil(low)) > high:
        term -= 1
        top, bottom, last_top, last_bottom = term * top + last_top, term * bottom + last_bottom, top, bottom
        low, high = 1 / (high - term), 1 / (low - term)
    simplest = Fraction(term * top + last_top, term * bottom + last_bottom)
    return simplest if value > 0 else -simplest


def _rounding_interval(value: Any) -> tuple[Fraction, Fraction]:
    """The sizes between which a number rounds to this nonzero float, in the float's own precision."""
    top, bottom = map(int, value.as_integer_ratio())
    size, (bits, finest_step) = Fraction(abs(top), bottom), _precision(value)
    power = Fraction(2) ** (top.bit_length() - bottom.bit_length())  # power <= size < 2 * power
    step_up = max(power / 2 ** (bits - 1), finest_step)
    step_down = max(step_up / 2, finest_step) if size == power else step_up
    return size - step_down / 2, size + step_up / 2


def _precision(value: Any) -> tuple[int, Fraction]:
    """The bits of a float's significand, and the step between its subnormal numbers."""
    if type(value) is float:
        return 53, Fraction(math.ulp(0))
    if hasattr(value, "dtype"):
        import numpy as np

        limits = np.finfo(value.dtype)
        return limits.nmant + 1, Fraction(*limits.smallest_subnormal.as_integer_ratio())
    # gmpy2 states its precision. Any other float has at least the bits that it shows.
    top = abs(int(value.as_integer_ratio()[0]))
    return getattr(value, "precision", max(53, (top // (top & -top)).bit_length())), Fraction(0)
