"""What a linear program can come to, each with its witness.

Multipliers y belong to the rows. They leave the reduced costs `cost - y A` to the columns. A positive
multiplier or reduced cost stands for a lower bound and a negative one for an upper bound, so the sum of
each times its bound is a lower bound on `cost · x`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, cast

from gmpy2 import mpq

from exactdd.arithmetic import Vector
from exactdd.lp.matrix import Flags, Integers
from exactdd.monitor import pulse

_ZERO = Fraction(0)
# From so many bits on, GMP cancels a fraction much sooner than Python does.
_LONG = 500


class Scaled(NamedTuple):
    """Integers over one positive denominator."""

    numerators: Sequence[int]
    denominator: int

    def fractions(self) -> Vector:
        if self.denominator.bit_length() < _LONG:
            return tuple([Fraction(x, self.denominator) if x else _ZERO for x in self.numerators])
        return tuple([_long_fraction(x, self.denominator) if x else _ZERO for x in self.numerators])


@Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` takes a rational number as it is, and spares itself the greatest common divisor."""

    numerator: int
    denominator: int


def _long_fraction(numerator: int, denominator: int) -> Fraction:
    pulse()
    reduced = mpq(numerator, denominator)
    return Fraction(cast(Rational, _LowestTerms(int(reduced.numerator), int(reduced.denominator))))


class FinalBasis(NamedTuple):
    """The flags are for the columns and then the rows."""

    is_basic: Flags
    at_upper: Flags
    is_binding: Flags  # its reduced cost is not 0
    reduced_costs: Integers  # of the columns, over the denominator of the multipliers


@dataclass(frozen=True)
class Optimal:
    """A feasible point, and multipliers whose bound is its value."""

    value: Fraction
    point: Scaled
    multipliers: Scaled
    basis: FinalBasis = field(compare=False, repr=False)


@dataclass(frozen=True)
class Infeasible:
    """Multipliers whose bound for the zero cost is positive. None if a lower bound exceeds its upper one."""

    farkas: Scaled | None


@dataclass(frozen=True)
class Unbounded:
    """A feasible point, and a feasible direction along which the cost falls."""

    point: Scaled
    ray: Scaled


Outcome = Optimal | Infeasible | Unbounded
