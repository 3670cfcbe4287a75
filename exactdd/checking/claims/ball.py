"""The Chebyshev ball. Any largest ball is right, so the claim must fit into the set, and be large enough."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import Any

from exactdd.arithmetic import IntVector, Reading, Vector, approximate, dot, homogeneous, row_text
from exactdd.caching import cached_property
from exactdd.checking.claims import reading
from exactdd.checking.claims.answer import Answer, gap, worst_of
from exactdd.checking.claims.yes_or_no import WHOLE
from exactdd.checking.findings import proofs
from exactdd.checking.geometry.float_copies import short
from exactdd.checking.geometry.vectors import plain_row, reach, slack
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.neighbourhood import Neighbourhood
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.rule.verdict import Value, printed_radius
from exactdd.checking.values import NO_ERROR, Error, Nearby, Proof, Verdict
from exactdd.errors import InputError
from exactdd.polyhedron import Polyhedron

_BITS = 110  # after the point of a norm, as in the exact ball


def _largest(polyhedron: Polyhedron) -> tuple[Value, Vector | None]:
    """The radius and a centre: `-inf` for the empty set, and `inf` where balls of any size fit."""
    if polyhedron.is_empty:
        return -math.inf, None
    try:
        center, radius = polyhedron.chebyshev_ball
    except InputError:
        return math.inf, None
    return radius, center


def _radius(polyhedron: Polyhedron) -> Value:
    return _largest(polyhedron)[0]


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
    def error(self) -> Error | None:
        size = gap(self.radius, self.exact[0])
        if isinstance(self.radius, float) or isinstance(size, float) or self.center is None:
            return NO_ERROR if isinstance(self.radius, float) and not size else None
        return worst_of(iter([self._of_radius, *(error for error, _ in self._of_rows)]))

    @cached_property
    def around(self) -> Neighbourhood:
        return Neighbourhood.of(
            self.setting.region, self.setting.scale, (self.center and homogeneous(self.center)) or None
        )

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        around, claimed, exact = self.around, self.radius, self.exact[0]
        if isinstance(claimed, float):
            paths = around.looser(tol, opens=True) if claimed > 0 else around.tighter(tol, most=None)
            return self.moved_to_fit(chain([around.without_noise(tol)], (path(WHOLE) for path in paths)))
        if (
            self.center is None
            or not around.sample
            or (self.set.is_empty and not any(True for _ in around.looser(tol)))
        ):
            return None
        center, allowance = homogeneous(self.center), Allowance(around.sizes, 2 * tol)
        if any(
            size * norm > allowance.leeway(row, "shape").at(center)
            for row, norm, size in self._overhangs
            if size > 0
        ):
            return None
        if claimed < -min(around.radius(tol)):
            return None
        is_large = claimed >= exact or (
            exact < math.inf and exact - claimed <= self._rounding(min(tol, c.NOISE))
        )
        for path in around.looser(tol) if claimed > exact else around.tighter(tol, most=None):
            found = None if is_quick or claimed > exact else self.walk(path, _radius, claimed, is_quick)
            # Rows that are parallel but for rounding leave room for any ball, very far out.
            is_large = is_large or (found is None and claimed >= 0 and _radius(path(WHOLE)) <= claimed)
            if found or is_large:
                return found or Nearby("between", path(WHOLE))
        return None

    def printed(self) -> Nearby | None:
        if self.error is None or self.center is None or self._of_radius.strain > 1:
            return None
        last_places = list(map(printed_radius(self.numbers()), self.center))
        is_printed = all(size * norm <= reach(row, last_places) for row, norm, size in self._overhangs)
        return Nearby("printed", self.set) if is_printed else None

    def proof(self, verdict: Verdict) -> Proof:
        radius, center = self.exact
        claimed, exact = proofs.apart(self.radius, radius)
        proof = Proof(
            self.claimed, (center, radius), f"the radius is said to be {claimed}, but it is {exact}"
        )
        if radius == -math.inf:
            return proofs.with_emptiness(replace(proof, statement="a ball is given, but none fits"), self.set)
        if self.center is not None and isinstance(self.radius, Fraction):
            row, _, excess = max(self._overhangs, key=lambda found: found[2], default=((), 0, 0))
            row, excess = (
                next(((row, e.size) for e, row in self._of_rows if e == self.error), (row, excess))
                if self.error
                else (row, excess)
            )
            if excess > 0 and (
                self.error is None or self.error != self._of_radius or excess >= self.error.size
            ):
                *a, b = plain_row(row)
                reason = f"It passes {row_text(a, '<=', b, most=100)}, which holds on the set."
                statement = f"the ball sticks out of the set by {approximate(excess)}"
                return replace(proof, statement=statement, reason=reason, a=tuple(a), b=b, point=self.center)
        if center is None:
            return replace(proof, reason="The set holds balls of any size.")
        if self.center is None and self.radius != math.inf:
            proof = replace(proof, statement=f"no center is given, but a ball of radius {exact} fits")
        return replace(proof, point=center, reason=f"A largest ball has the center {proofs.shown(center)}.")

    @cached_property
    def _overhangs(self) -> list[tuple[IntVector, Fraction, Fraction]]:
        """Each row, its norm, and how far the claimed ball sticks out of it."""
        center, radius = homogeneous(self.center or ()), max(Fraction(0), Fraction(self.radius))
        rows = [(row, _norm(row)) for row in self.setting.region.rows.rows if any(row[1:])]
        return [(row, norm, radius - slack(row, center) / norm) for row, norm in rows]

    @cached_property
    def _of_radius(self) -> Error:
        """Within `tol` of itself, and what rounding costs at the rows that the ball touches."""
        exact, tol = Fraction(self.exact[0]), self.setting.tol
        size = abs(Fraction(self.radius) - exact)
        if not exact:
            return Error(size, max(min(self.setting.around.radius(tol)), self._rounding(min(tol, c.NOISE))))
        return Error(size, max(tol * exact, min(c.OF_A_RADIUS * exact, self._rounding(min(tol, c.NOISE)))))

    @cached_property
    def _of_rows(self) -> list[tuple[Error, IntVector]]:
        """The center is a listed point, with the radius for its unit and its width."""
        assert self.center is not None and self.exact[1] is not None
        radius, tol, found = Fraction(self.exact[0]), self.setting.tol, []
        own, exact = (
            [max(short(abs(x), 64), radius) for x in point] for point in (self.center, self.exact[1])
        )
        allowance = Allowance(Sizes([], len(own)) if radius else self.around.sizes, tol)
        for row, norm, size in self._overhangs:
            if size > 0 and radius:
                terms = reach(row, own) / norm
                least = allowance.noise * min(terms, c.ORDINARY * reach(row, exact) / norm)
                found.append((Error(size, max(min(tol * terms, allowance.root * radius), least)), row))
            elif size > 0:
                found.append((Error(size, allowance.leeway(row).at(homogeneous(self.center)) / norm), row))
        return found

    def _rounding(self, share: Fraction) -> Fraction:
        """The most that this share of the center's terms comes to at a row that the ball touches."""
        sizes = [short(abs(x), 64) for x in self.center or ()]
        costs = ((share * reach(row, sizes) / norm, size) for row, norm, size in self._overhangs)
        return max([cost for cost, size in costs if -size <= cost], default=Fraction(0))
