"""Volume and centroid."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.claims import reading
from exactdd.checking.claims.answer import Answer, gap, worst_of
from exactdd.checking.claims.squeezing import Squeezer
from exactdd.checking.claims.yes_or_no import WHOLE
from exactdd.checking.findings import proofs
from exactdd.checking.geometry.vectors import reach
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sandwich import holds
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.rule.verdict import Value, printed_radius
from exactdd.checking.values import NO_ERROR, Error, Nearby, Proof, Verdict
from exactdd.polyhedron import Polyhedron, witnesses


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
    def error(self) -> Error | None:
        """Within `tol` of itself, or what rounding does to it. A flat set may have rounding's share of its
        box.
        """
        size, tol = gap(self.claimed, self.exact), self.setting.tol
        if isinstance(size, float) or isinstance(self.exact, float) or self.set.is_empty:
            return None if size else NO_ERROR
        sizes = self._squeezer.sizes
        allowance = Allowance(sizes, tol)
        if not self.exact:
            box = math.prod(map(sizes.exact, sizes.widths.tolist()))
            return Error(size, allowance.rounding * box / math.factorial(sizes.dim))
        return Error(size, self.exact * min(max(tol, self._squeezer.blur(allowance)), allowance.root))

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        around, claimed, exact = self.around, self.claimed, self.exact
        if claimed < 0:
            return None
        if 0 < exact < math.inf and claimed < math.inf:
            stretched = self._squeezer.stretched(Fraction(claimed / exact), tol)
            if stretched is not None or not around.far:
                return None if stretched is None else Nearby("moved", stretched)
        paths = (
            around.looser(tol, opens=True)
            if claimed > exact
            else around.tighter(tol, c.ALL_OF_A_WIDTH if claimed else None)
        )
        found = next(filter(None, (self.walk(path, _volume, claimed, is_quick) for path in paths)), None)
        return found or self.moved_to_fit([around.without_noise(tol)])

    def proof(self, verdict: Verdict) -> Proof:
        statement = "the volume is said to be {}, but it is {}".format(
            *proofs.apart(self.claimed, self.exact)
        )
        proof = Proof(self.claimed, self.exact, statement)
        if self.set.is_empty:
            return proofs.with_emptiness(proof, self.set)
        if self.exact == math.inf:
            return proofs.with_ray(proof, witnesses.some_point(self.set), witnesses.some_ray(self.set))
        if not self.exact:
            equation = self.set.equations[0]
            return replace(
                proof, equations=((*equation.a, equation.b),), reason=f"The set is flat: {equation}."
            )
        return replace(proof, reason="The exact volume is the sum over simplices that fill the set.")

    @cached_property
    def _squeezer(self) -> Squeezer:
        return Squeezer(self.setting.region, None)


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
    def error(self) -> Error | None:
        if self.exact is None:
            return NO_ERROR if any(isinstance(x, float) for x in self.claimed) else None
        return worst_of(iter(self._errors))

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        point = tuple([x for x in self.claimed if isinstance(x, Fraction)])
        path = next(self.around.looser(tol), None) if point == self.claimed else None
        if path is None:
            return None
        allowance = Allowance(self.around.sizes if self.exact is None else self._sizes, 2 * tol)
        looser = self.set if self.exact is not None and self.setting.region.is_of_points else path(WHOLE)
        if looser.is_empty or not holds(Region(looser), homogeneous(point), allowance, "shape"):
            return None
        if self.exact is None:  # but a nearby input may have one
            is_right = self.set.is_empty or any(way(WHOLE).is_bounded for way in self.around.tighter(tol))
            return Nearby("between", looser) if is_right else None
        radius = allowance.radius(homogeneous(self.exact), "shape")
        if all(abs(x - y) <= r for x, y, r in zip(point, self.exact, radius)):
            return Nearby("moved", self.set + [x - y for x, y in zip(point, self.exact)])
        # If a share of the volume changes, the centroid moves by at most that share of each thickness.
        share = self.set.dim * self._squeezer.blur(allowance) * (tol / allowance.noise) / 2
        gaps = [x - y for x, y in zip(point, self.exact)]
        is_right = all(
            abs(dot(normal, gaps)) <= reach((0, *normal), radius) + min(share, WHOLE) * (thickness or 0)
            for normal, thickness in self._squeezer.thicknesses
        )
        return Nearby("between", looser) if is_right and (self.around.far or share > tol * c.FAR) else None

    def printed(self) -> Nearby | None:
        radius, exact = printed_radius(self.numbers()), self.exact
        if exact is None or not all(
            e and e.size <= max(e.allowed, radius(y)) for e, y in zip(self._errors, exact)
        ):
            return None
        return Nearby("printed", self.set + [x - y for x, y in zip(self.claimed, exact)])

    def proof(self, verdict: Verdict) -> Proof:
        if self.exact is None:
            proof = Proof(self.claimed, None, "a centroid is given, but the set has none")
            if self.set.is_empty:
                return proofs.with_emptiness(proof, self.set)
            return proofs.with_ray(proof, witnesses.some_point(self.set), witnesses.some_ray(self.set))
        j = self._errors.index(self.error)
        statement = "x{} of the centroid is said to be {}, but it is {}".format(
            j + 1, *proofs.apart(self.claimed[j], self.exact[j])
        )
        return Proof(
            self.claimed,
            self.exact,
            statement,
            f"The exact centroid is {proofs.shown(self.exact)}.",
            point=self.exact,
        )

    @cached_property
    def _errors(self) -> list[Error | None]:
        setting, exact = self.setting, self.exact or ()
        radius = Allowance(self._sizes, setting.tol, setting.in_doubt).radius(homogeneous(exact))
        return [
            None if isinstance(x, float) else Error(abs(x - y), r)
            for x, y, r in zip(self.claimed, exact, radius)
        ]

    @cached_property
    def _sizes(self) -> Sizes:
        return Sizes(
            self.setting.region.asked.generators, self.set.ambient_dim, self.setting.scale, is_whole=True
        )

    @cached_property
    def _squeezer(self) -> Squeezer:
        return Squeezer(self.setting.region, self.setting.scale)
