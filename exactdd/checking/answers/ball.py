"""The Chebyshev ball. Any largest ball is right, so the claim must fit into the set, and be large enough."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import IntVector, Reading, Vector, approximate, dot, homogeneous, row_text
from exactdd.caching import cached_property
from exactdd.checking.allowance import ROUNDINGS
from exactdd.checking.answers import evidence, reading
from exactdd.checking.answers.answer import Answer, Value, apart, gap, right_for_one
from exactdd.checking.findings import Nearby, Proof
from exactdd.checking.vectors import both_ways, plain_row, reach, slack
from exactdd.errors import InputError
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.integer_form import form_of_rows
from exactdd.polyhedron.polyhedron import questions

_BITS = 110  # after the point of a norm, as in the exact ball
# The share of the radius that a rounded center may cost. A ball that loses more is too small for its place.
_SMALL_LOSS = Fraction(1, 1000)


def _largest(polyhedron: Polyhedron) -> tuple[Value, Vector | None]:
    """The radius and a centre: `-inf` for the empty set, and `inf` where balls of any size fit."""
    if polyhedron.is_empty:
        return -math.inf, None
    try:
        center, radius = polyhedron.chebyshev_ball
    except InputError:
        return math.inf, None
    return radius, center


def _norm(row: IntVector) -> Fraction:
    """Euclidean, rounded down."""
    return Fraction(math.isqrt(dot(row[1:], row[1:]) << 2 * _BITS), 1 << _BITS)


class ChebyshevBall(Answer):
    """Without a center, a radius of 0 or less claims the empty set, and None that or any size."""

    name = "chebyshev_ball"

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        center, radius = reading.pair(raw, "center", "radius")
        given = () if center is None else reading.entries(center, dim, "center")
        center = tuple([math.nan if x is None else reading.number(x, numbers) for x in given]) or None
        self.claimed = center, None if radius is None else reading.number(radius, numbers)
        self.center: Vector | None = None if any(isinstance(x, float) for x in center or ()) else center

    @cached_property
    def exact(self) -> tuple[Value, Vector | None]:
        return _largest(self.set)

    @cached_property
    def radius(self) -> Value:
        """The claimed one, in the terms of `_largest`."""
        radius, exact = self.claimed[1], self.exact[0]
        if radius is None:
            return exact if isinstance(exact, float) else -math.inf
        says_empty = radius <= 0 if self.center is None else radius < 0 and exact == -math.inf
        return -math.inf if says_empty else radius

    @cached_property
    def error(self) -> Value:
        error = gap(self.radius, self.exact[0])
        if isinstance(self.radius, float) or isinstance(error, float):
            return error
        return math.inf if self.center is None else max(error, self._worst_row()[0])

    def is_near(self, tol: Fraction) -> bool:
        radius, center = self.exact
        if self.center is None or center is None or isinstance(self.error, float):
            return False
        allowance = self.around.allowance(tol)
        if self._worst_row(allowance.digits(homogeneous(self.center)))[0]:
            return False
        digits, error = allowance.digits(homogeneous(center)), gap(self.radius, radius)
        if error <= min(digits) or (error <= _SMALL_LOSS * radius and self._is_cut_by_rounding(tol)):
            return True
        return self._is_between(digits)

    def nearby(self, tol: Fraction) -> Nearby | None:
        around, claimed = self.around, self.radius
        if claimed == -math.inf:
            return right_for_one(around.tighter(tol, may_vanish=True), lambda nearby: nearby.is_empty)
        if claimed == math.inf:
            return right_for_one(
                around.looser(tol, opens=True), lambda nearby: _largest(nearby)[0] == claimed
            )
        if self.center is None or isinstance(claimed, float) or not around.generators:
            return None
        radius = around.radius(tol, self.center)
        if self._worst_row(radius)[0]:
            return None
        is_right = self._is_cut_by_rounding(tol) or self._is_between(around.radius(tol))
        # Rows that are parallel but for rounding leave room for any ball, very far out.
        is_right = is_right or (
            claimed >= 0 and any(0 <= _largest(nearby)[0] <= claimed for nearby in around.tighter(tol))
        )
        return Nearby("between", around.widened(radius, tol)) if is_right else None

    def proof(self) -> Proof:
        radius, center = self.exact
        claimed, exact = apart(self.radius, radius)
        proof = Proof(
            self.claimed, (center, radius), f"the radius is said to be {claimed}, but it is {exact}"
        )
        if radius == -math.inf:
            return evidence.with_emptiness(
                replace(proof, statement="a ball is given, but none fits"), self.set
            )
        if self.center is not None and isinstance(self.radius, Fraction):
            excess, row = self._worst_row()
            if row is not None and excess >= gap(self.radius, radius):
                *a, b = plain_row(row)
                reason = f"It passes {row_text(a, '<=', b, most=100)}, which holds on the set."
                statement = f"the ball sticks out of the set by {approximate(excess)}"
                return replace(proof, statement=statement, reason=reason, a=tuple(a), b=b, point=self.center)
        if center is None:
            return replace(proof, reason="The set holds balls of any size.")
        if self.center is None and self.radius != math.inf:
            proof = replace(proof, statement=f"no center is given, but a ball of radius {exact} fits")
        return replace(proof, point=center, reason=f"A largest ball has the center {evidence.shown(center)}.")

    @cached_property
    def _rows(self) -> list[IntVector]:
        rows, equations = questions(self.set).some_rows()
        return [*rows, *both_ways(equations)]

    def _worst_row(self, allowed: Vector = ()) -> tuple[Fraction, IntVector | None]:
        """How far the claimed ball sticks out beyond what is allowed, and through which row."""
        center, radius = homogeneous(self.center or ()), max(Fraction(0), Fraction(self.radius))
        worst: tuple[Fraction, IntVector | None] = Fraction(0), None
        for row in self._rows:
            norm = _norm(row)
            excess = (radius * norm - slack(row, center) - reach(row, allowed)) / (norm or 1)
            if excess > worst[0]:
                worst = excess, row
        return worst

    def _is_cut_by_rounding(self, tol: Fraction) -> bool:
        """Whether the ball touches a row at which the rounding of its center costs all that it lacks."""
        assert self.center is not None
        claimed, exact = self.radius, self.exact[0]
        if isinstance(claimed, float) or isinstance(exact, float) or not 0 <= claimed < exact:
            return False
        center, rounding = (
            homogeneous(self.center),
            tuple([min(tol, ROUNDINGS) * abs(x) for x in self.center]),
        )
        return any(
            max(slack(row, center), exact * norm) - claimed * norm <= reach(row, rounding)
            for row in self._rows
            if (norm := _norm(row))
        )

    def _is_between(self, allowed: Vector) -> bool:
        """Whether the radius lies between those of the rows tightened and relaxed by so much."""

        def moved(sign: int) -> Value:
            rows = [homogeneous([row[0] + sign * reach(row, allowed), *row[1:]], 0)[1:] for row in self._rows]
            return _largest(Polyhedron(form_of_rows(rows, [], self.set.ambient_dim + 1)))[0]

        if self.radius > self.exact[0]:
            return self.radius <= moved(1)
        return self.radius >= max(moved(-1), -min(allowed))
