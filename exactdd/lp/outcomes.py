"""What a linear program can come to, each with its witness.

Multipliers y belong to the rows. They leave the reduced costs `cost - y A` to the columns. A positive
multiplier or reduced cost stands for a lower bound and a negative one for an upper bound, so the sum of
each times its bound is a lower bound on `cost · x`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from exactdd.arithmetic import Vector, quotient
from exactdd.lp.matrix import Flags, Integers

_ZERO = Fraction(0)


class Scaled(NamedTuple):
    """Integers over one positive denominator."""

    numerators: Sequence[int]
    denominator: int

    def fractions(self) -> Vector:
        return tuple([quotient(x, self.denominator) if x else _ZERO for x in self.numerators])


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
