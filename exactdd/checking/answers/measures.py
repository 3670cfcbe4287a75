"""Volume and centroid."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading, Vector, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.allowance import NOISE
from exactdd.checking.answers import evidence, reading
from exactdd.checking.answers.answer import Answer, Value, apart, gap
from exactdd.checking.findings import Nearby, Proof
from exactdd.checking.search import Points
from exactdd.checking.truth import width
from exactdd.checking.vectors import reach
from exactdd.polyhedron import Polyhedron, integer_form, witnesses


def _volume(polyhedron: Polyhedron) -> Value:
    is_infinite = polyhedron.dim == polyhedron.ambient_dim and not polyhedron.is_bounded
    return math.inf if is_infinite else polyhedron.volume


class Volume(Answer):
    """0 for a flat or empty set, and otherwise `inf` if it is unbounded."""

    name = "volume"

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        self.claimed = reading.number(raw, numbers)

    @cached_property
    def exact(self) -> Value:
        return _volume(self.set)

    @cached_property
    def error(self) -> Value:
        return gap(self.claimed, self.exact)

    def is_near(self, tol: Fraction) -> bool:
        """Each extent is known to its digits. A flat set may have the volume that rounding gives its box."""
        around = self.around
        if isinstance(self.error, float) or self.set.is_empty:
            return False
        extents = [high - low for low, high in around.box]
        if not self.exact:
            least = min([x for x in extents if x], default=0)
            return self.error <= NOISE * tol * math.prod([x or min(least, 1) for x in extents])
        digits = around.allowance(tol).digits(homogeneous(around.outermost))
        return bool(self.error <= self.exact * sum([x / extent for x, extent in zip(digits, extents)]))

    def nearby(self, tol: Fraction) -> Nearby | None:
        around, claimed, exact = self.around, self.claimed, self.exact
        if exact == math.inf:
            found = (p for p in around.tighter(tol) if claimed >= 0 and _volume(p) <= claimed)
        elif claimed == math.inf:
            found = (p for p in around.looser(tol, opens=True) if _volume(p) == claimed)
        else:
            # A convex set loses no more by being tightened than it gains by being loosened as much.
            gains = ((p, gap(_volume(p), exact)) for p in around.looser(tol))
            found = (p for p, gain in gains if self.error <= gain < math.inf)
        return next((Nearby("between", nearby) for nearby in found), None)

    def proof(self) -> Proof:
        statement = "the volume is said to be {}, but it is {}".format(*apart(self.claimed, self.exact))
        proof = Proof(self.claimed, self.exact, statement)
        if self.set.is_empty:
            return evidence.with_emptiness(proof, self.set)
        if self.exact == math.inf:
            return evidence.with_ray(proof, witnesses.some_point(self.set), witnesses.some_ray(self.set))
        if not self.exact:
            equation = self.set.equations[0]
            return replace(
                proof, equations=((*equation.a, equation.b),), reason=f"The set is flat: {equation}."
            )
        return replace(proof, reason="The exact volume is the sum over simplices that fill the set.")


class Centroid(Answer):
    """Of a flat set, within its own span. An empty or unbounded set has none, which NaN or None claims."""

    name = "centroid"

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        given = reading.entries(raw, dim, "the centroid")
        self.claimed = tuple([math.nan if x is None else reading.number(x, numbers) for x in given])

    @cached_property
    def exact(self) -> Vector | None:
        return self.set.centroid if self.set.is_bounded and not self.set.is_empty else None

    @cached_property
    def error(self) -> Value:
        if self.exact is None:
            return Fraction(0) if any(isinstance(x, float) for x in self.claimed) else math.inf
        return max(map(gap, self.claimed, self.exact))

    def is_near(self, tol: Fraction) -> bool:
        return self.exact is not None and self._is_within(
            self.around.allowance(tol).digits(homogeneous(self.exact))
        )

    def nearby(self, tol: Fraction) -> Nearby | None:
        point = tuple([x for x in self.claimed if isinstance(x, Fraction)])
        looser = next(self.around.looser(tol, point), None) if point == self.claimed else None
        if looser is None or point not in looser:
            return None
        if self.exact is None:  # but a nearby input may have one
            is_right = self.set.is_empty or any(nearby.is_bounded for nearby in self.around.tighter(tol))
        else:
            # If a share of the volume changes, the centroid moves by at most that share of the size.
            radius, share = self.around.radius(tol), self._share_that_may_change(tol)
            is_right = self._is_within(
                tuple([r + share * (b - a) for r, (a, b) in zip(radius, self.around.box)])
            )
        return Nearby("between", looser) if is_right else None

    def proof(self) -> Proof:
        if self.exact is None:
            proof = Proof(self.claimed, None, "a centroid is given, but the set has none")
            if self.set.is_empty:
                return evidence.with_emptiness(proof, self.set)
            return evidence.with_ray(proof, witnesses.some_point(self.set), witnesses.some_ray(self.set))
        sizes = self.around.allowance(Fraction(0)).sizes.by_coordinate
        gaps = list(map(gap, self.claimed, self.exact))
        j = max(range(len(gaps)), key=lambda j: gaps[j] if isinstance(gaps[j], float) else gaps[j] / sizes[j])
        claimed, exact = apart(self.claimed[j], self.exact[j])
        statement = f"x{j + 1} of the centroid is said to be {claimed}, but it is {exact}"
        reason = f"The exact centroid is {evidence.shown(self.exact)}."
        return Proof(self.claimed, self.exact, statement, reason, point=self.exact)

    def _is_within(self, radius: Vector) -> bool:
        return all(gap(x, y) <= r for x, y, r in zip(self.claimed, self.exact or (), radius))

    def _share_that_may_change(self, tol: Fraction) -> Fraction:
        """A facet that moves by a share of the width changes up to `dim` times that share of the volume."""
        allowance, radius = self.around.allowance(tol), self.around.radius(tol)
        points, sizes = (
            Points(allowance.points, allowance.dim, allowance.shift),
            allowance.sizes.by_coordinate,
        )
        widths = {facet: width(facet, points, [], sizes) for facet in integer_form(self.set).facets}
        shares = [
            reach(facet, radius) / across if across > 0 else Fraction(1) for facet, across in widths.items()
        ]
        return min(Fraction(1), self.set.dim * max(shares, default=Fraction(0)))
