"""Every sum, product and comparison that the methods make, in the arithmetic of a run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from exactdd.arithmetic import Rational, approximate, rational
from exactdd.arithmetic.arithmetics import Arithmetic, arithmetic_named
from exactdd.dd.lists import Point
from exactdd.errors import ExactDDError, InputError

Formula = Literal["lerp", "weighted"]
FORMULAS: tuple[Formula, ...] = ("lerp", "weighted")


class BlowUpError(ExactDDError, ArithmeticError):
    """A run cannot go on: a number is no longer finite, or there are more vertices than allowed."""


@dataclass(frozen=True)
class Numerics:
    """An arithmetic, with its on-plane threshold and its formula for a new vertex. Build it with `of`."""

    arithmetic: Arithmetic
    zero_tol: Any
    formula: Formula

    @classmethod
    def of(cls, arithmetic: str = "fraction", zero_tol: Any = None, formula: Formula = "lerp") -> "Numerics":
        """The exact arithmetics ignore `zero_tol`."""
        chosen = arithmetic_named(arithmetic)
        if formula not in FORMULAS:
            raise InputError(f"formula must be 'lerp' or 'weighted', not {formula!r}")
        threshold = rational(chosen.default_zero_tol if zero_tol is None else zero_tol, where="zero_tol")
        if threshold < 0:
            raise InputError(f"zero_tol: must not be negative, but is {approximate(threshold)}")
        return cls(chosen, 0 if chosen.is_exact else chosen.number(threshold), formula)

    def rounded(self, values: Sequence[Rational], what: str) -> Point:
        return self.finite([self.arithmetic.number(x) for x in values], what)

    def finite(self, values: Sequence[Any], what: str) -> Point:
        if not self.arithmetic.is_exact and not all(map(self.arithmetic.is_finite, values)):
            raise BlowUpError(f"{what} is not finite in {self.arithmetic.name}")
        return tuple(values)

    def dot(self, a: Point, x: Point) -> Any:
        # Not `sum`, which compensates for rounding from Python 3.12 on.
        total = a[0] * x[0]
        for i in range(1, len(a)):
            if a[i]:
                total += a[i] * x[i]
        return total

    def on_segment(self, inside: Point, s_in: Any, outside: Point, s_out: Any) -> Point:
        """Where the slack vanishes between two vertices with the slacks `s_in > 0 > s_out`."""
        gap = s_in - s_out
        if self.formula == "lerp":
            t = s_in / gap
            point = [p + t * (q - p) for p, q in zip(inside, outside)]
        else:
            point = [(s_in * q - s_out * p) / gap for p, q in zip(inside, outside)]
        return self.finite(point, "a new vertex")

    def on_ray(self, vertex: Point, s_vertex: Any, direction: Point, s_direction: Any) -> Point:
        """Where the slack vanishes on the ray from a vertex. The two slacks have opposite signs."""
        gamma = -s_vertex / s_direction
        return self.finite([v + gamma * z for v, z in zip(vertex, direction)], "a new vertex")

    def between_directions(self, inside: Point, s_in: Any, outside: Point, s_out: Any) -> Point:
        """The direction between two others that is parallel to the plane, at maximum norm 1."""
        direction = [s_in * q - s_out * p for p, q in zip(inside, outside)]
        norm = max(map(abs, direction))
        if not norm:
            raise BlowUpError(f"a new direction cancels to zero in {self.arithmetic.name}")
        return self.finite([z / norm for z in direction], "a new direction")
