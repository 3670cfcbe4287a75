"""The arithmetics that the double description methods run in: two exact ones and two of floats."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactdd.arithmetic.reading import Rational
from exactdd.arithmetic.writing import to_float
from exactdd.errors import InputError


@dataclass(frozen=True)
class Arithmetic:
    """A type of number. `number` gives the one nearest to an exact value, or an infinity.

    >>> single = arithmetic_named("float32")
    >>> bool(single.number(2**24) + single.number(1) == single.number(2**24))
    True
    """

    name: str
    is_exact: bool
    number: Callable[[Rational], Any]
    default_zero_tol: float = 0.0

    def is_finite(self, value: Any) -> bool:
        return self.is_exact or math.isfinite(value)

    def plain(self, value: Any) -> Fraction | float:
        """The same value as one of Python's own numbers."""
        if not self.is_exact:
            return float(value)
        return value if type(value) is Fraction else Fraction(int(value.numerator), int(value.denominator))

    def without_warnings(self) -> AbstractContextManager[Any]:
        """NumPy's scalars warn of overflow, which callers find for themselves with `is_finite`."""
        if self.name != "float32":
            return nullcontext()
        import numpy as np

        return np.errstate(all="ignore")


def _mpq(value: Rational) -> Any:
    import gmpy2

    return gmpy2.mpq(value.numerator, value.denominator)


def _float32(value: Rational) -> Any:
    import gmpy2
    import numpy as np

    # Going through float64 would round twice. NumPy's scalars then round after every operation.
    with gmpy2.ieee(32):
        return np.float32(float(gmpy2.mpfr(_mpq(value))))


ARITHMETICS = {
    arithmetic.name: arithmetic
    for arithmetic in (
        Arithmetic("fraction", True, Fraction),
        Arithmetic("mpq", True, _mpq),
        Arithmetic("float64", False, to_float, 1e-9),
        Arithmetic("float32", False, _float32, 1e-4),
    )
}


def arithmetic_named(name: str) -> Arithmetic:
    if not isinstance(name, str) or name not in ARITHMETICS:
        raise InputError(f"arithmetic must be one of {', '.join(ARITHMETICS)}, not {name!r}")
    return ARITHMETICS[name]
