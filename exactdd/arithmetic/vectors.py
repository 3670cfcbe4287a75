"""Exact vectors as plain tuples."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import mul
from typing import Any

Vector = tuple[Fraction, ...]
IntVector = tuple[int, ...]


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    """The inner product, in the arithmetic of the entries."""
    return sum(map(mul, left, right))


def primitive(vector: Sequence[int]) -> IntVector:
    """An integer vector without its common factor. The zero vector stays as it is."""
    factor = gcd(*vector)
    return tuple(vector) if factor <= 1 else tuple([x // factor for x in vector])


def integer_vector(vector: Sequence[int | Fraction]) -> IntVector:
    """The primitive integer vector that points the same way.

    >>> integer_vector([Fraction(2, 3), -4, 0])
    (1, -6, 0)
    """
    scale = lcm(*[x.denominator for x in vector])
    return primitive([x.numerator * (scale // x.denominator) for x in vector])


def homogeneous(point: Sequence[Any], lead: int = 1) -> IntVector:
    """A point x as the integers `(t, t·x)` with t > 0; with `lead=0`, a direction as `(0, r)`."""
    return integer_vector([lead, *[x if type(x) is int else Fraction(x) for x in point]])
