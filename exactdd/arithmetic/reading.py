"""Any number to an exact one.

A float means its binary value and text means the decimal as typed, unless `numbers` says otherwise.
Integers and fractions mean themselves under every reading.
"""

import math
import re
from collections.abc import Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from exactdd.arithmetic.floats import shortest_decimal, simplest_fraction
from exactdd.arithmetic.vectors import Vector
from exactdd.errors import InputError, NotFiniteError
from exactdd.monitor import pulsing

Reading = Literal["typed", "binary", "nearest"]
READINGS: tuple[Reading, ...] = ("typed", "binary", "nearest")

# Integers stay `int` on hot paths, where building a Fraction would cost more than the work itself.
Rational = int | Fraction

# The most digits in a number, with its exponent written out.
MAX_DIGITS = 100_000

_FRACTION = re.compile(r"([+-]?[0-9]+)(?:\s*/\s*([+-]?[0-9]+))?")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]+))?")
_NOT_FINITE = re.compile(r"[+-]?(s?nan|inf|infinity|∞)", re.IGNORECASE)


def exact(value: Any, numbers: Reading | None = None, where: str = "") -> Fraction:
    """The exact value of a number. `where` names its place in an error.

    >>> exact("0.1"), exact(0.5), exact(0.1, "typed"), exact(1 / 3, "nearest")
    (Fraction(1, 10), Fraction(1, 2), Fraction(1, 10), Fraction(1, 3))
    """
    return Fraction(rational(value, numbers, where))


def exact_vector(values: Any, numbers: Reading | None = None, where: str = "vector") -> Vector:
    """`exact` for each entry of a list or array."""
    return tuple(map(Fraction, rational_vector(values, numbers, where)))


def exact_matrix(rows: Any, numbers: Reading | None = None, where: str = "matrix") -> tuple[Vector, ...]:
    """`exact` for each entry of a table whose rows are equally long. `None` has no rows."""
    return tuple(tuple(map(Fraction, row)) for row in pulsing(rational_matrix(rows, numbers, where)))


def rational(value: Any, numbers: Reading | None = None, where: str = "") -> Rational:
    """As `exact`, but an integer may come back as an `int`."""
    _check_reading(numbers)
    try:
        return _read(value, numbers)
    except InputError as error:
        raise type(error)(f"{where}: {error}" if where else str(error)) from None


def rational_vector(
    values: Any, numbers: Reading | None = None, where: str = "vector"
) -> tuple[Rational, ...]:
    """As `exact_vector`, but integers may come back as `int`."""
    _check_reading(numbers)
    entries = _entries(values, where, "numbers")
    try:
        return tuple([x if type(x) is int else _read(x, numbers) for x in pulsing(entries)])
    except InputError:
        # Places are spelled out only now, because that costs more than reading.
        return tuple(rational(x, numbers, f"{where}, entry {i}") for i, x in enumerate(entries, 1))


def rational_matrix(
    rows: Any, numbers: Reading | None = None, where: str = "matrix"
) -> tuple[tuple[Rational, ...], ...]:
    """As `exact_matrix`, but integers may come back as `int`."""
    listed = [] if rows is None else _entries(rows, where, "rows")
    numbered = enumerate(pulsing(listed), 1)
    matrix = tuple([rational_vector(row, numbers, f"{where}, row {i}") for i, row in numbered])
    for i, row in enumerate(matrix, 1):
        if len(row) != len(matrix[0]):
            raise InputError(f"{where}, row {i}: has {len(row)} entries, but row 1 has {len(matrix[0])}")
    return matrix


def is_plain_fraction(value: Any) -> bool:
    """Whether this is a Fraction of Python's own integers."""
    return type(value) is Fraction and type(value.numerator) is int and type(value.denominator) is int


def _check_reading(numbers: Reading | None) -> None:
    if numbers is not None and numbers not in READINGS:
        raise InputError(f"numbers must be 'typed', 'binary' or 'nearest', not {numbers!r}")


def _entries(values: Any, where: str, of: str) -> list[Any] | tuple[Any, ...]:
    if isinstance(values, list | tuple):
        return values
    if hasattr(values, "toarray"):  # SciPy's sparse matrices
        values = values.toarray()
    elif hasattr(values, "to_numpy"):  # data frames, which iterate over their column names
        values = values.to_numpy(dtype=object)
    dtype = getattr(values, "dtype", None)
    if dtype is not None and getattr(values, "ndim", 0) > 0 and dtype.kind == "f" and dtype.itemsize != 8:
        # `tolist` would forget the precision, which the readings "typed" and "nearest" depend on.
        return list(getattr(values, "A", values))
    if hasattr(values, "tolist"):
        values = values.tolist()
    # A set of rows is fine, but a set of coordinates has lost its order.
    unusable = isinstance(values, str | bytes | Mapping) or (of == "numbers" and isinstance(values, Set))
    if unusable or not hasattr(values, "__iter__"):
        raise InputError(f"{where}: expected a list of {of}, not {_shown(values)}")
    return list(values)


def _read(value: Any, numbers: Reading | None) -> Rational:
    kind = type(value)
    # A Fraction keeps the integers that it was given, and NumPy's would overflow.
    if kind is int or (kind is Fraction and is_plain_fraction(value)):
        return value
    if kind is float and numbers is None and math.isfinite(value):  # the common case, kept short
        top, bottom = value.as_integer_ratio()
        return top if bottom == 1 else Fraction(top, bottom)
    if isinstance(value, float):
        return _read_float(float.__float__(value), numbers)
    for base in (str, Decimal):  # a subclass may print itself in any way
        if isinstance(value, base):
            return _read_text(base.__str__(value), numbers)
    if isinstance(value, bool):
        raise InputError(f"{value} is not a number")
    if hasattr(value, "numerator") and hasattr(value, "denominator"):
        top, bottom = value.numerator, value.denominator
        return Fraction(int(top()), int(bottom())) if callable(top) else Fraction(int(top), int(bottom))
    if hasattr(value, "as_integer_ratio"):
        return _read_float(value, numbers)
    if getattr(value, "is_Float", False):  # sympy's floats
        from sympy import Rational as SympyRational

        return _read_text(str(value), numbers) if numbers == "typed" else _read(SympyRational(value), None)
    if getattr(value, "ndim", None) == 0 and type(value[()]) is not kind:
        return _read(value[()], numbers)
    raise InputError(f"{_shown(value)} is not a rational number")


def _read_float(value: Any, numbers: Reading | None) -> Rational:
    try:
        top, bottom = value.as_integer_ratio()
    except (ValueError, OverflowError):
        raise NotFiniteError(f"{value} is not a finite number") from None
    if numbers == "typed":
        return _read_text(shortest_decimal(value), None)
    if bottom == 1:
        return int(top)
    if numbers == "nearest":
        return simplest_fraction(value)
    return Fraction(int(top), int(bottom))


def _read_text(text: str, numbers: Reading | None) -> Rational:
    text = text.strip().replace("−", "-")
    if match := _FRACTION.fullmatch(text):
        if match[2] is None:
            return _integer(match[1])
        if (bottom := _integer(match[2])) == 0:
            raise InputError(f"{_shown(text)} divides by zero")
        return Fraction(_integer(match[1]), bottom)
    match = _DECIMAL.fullmatch(text)
    if match is None:
        if _NOT_FINITE.fullmatch(text):
            raise NotFiniteError(f"{_shown(text)} is not a finite number")
        raise InputError(f"{_shown(text)} is not a number")
    sign, whole, decimals, exponent_text = match.groups("")
    exponent = _integer(exponent_text or "0")
    if abs(exponent) > MAX_DIGITS:
        raise InputError(f"the exponent of {_shown(text)} is beyond the limit of ±{MAX_DIGITS:,}")
    digits, exponent = _integer(sign + whole + decimals), exponent - len(decimals)
    if (
        digits and max(len((whole + decimals).lstrip("0")) + exponent, -exponent) > MAX_DIGITS + 1
    ):  # as 1e100000
        raise InputError(f"{_shown(text)}, written out, has more digits than the limit of {MAX_DIGITS:,}")
    if numbers in ("binary", "nearest"):
        rounded = float(f"{sign}{whole}{decimals}e{exponent}")
        if math.isinf(rounded) or (digits and not rounded):
            raise InputError(f"{_shown(text)} is outside the range of a float; read it as 'typed'")
        return _read_float(rounded, numbers)
    return digits * 10**exponent if exponent >= 0 else Fraction(digits, 10**-exponent)


def _integer(text: str) -> int:
    if len(text) < 600:  # Python's own limit on digits can be set as low as 640
        return int(text)
    if len(text.lstrip("+-")) > MAX_DIGITS:
        raise InputError(f"{_shown(text)} has more digits than the limit of {MAX_DIGITS:,}")
    from gmpy2 import mpz

    return int(mpz(text.lstrip("+"), 10))


def _shown(value: Any) -> str:
    if isinstance(value, int | Fraction):
        return "a single number"
    text = repr(value)
    return text if len(text) <= 40 else text[:37] + "..."
