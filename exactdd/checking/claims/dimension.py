"""The dimension of the set: -1 if it is empty."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading, dot
from exactdd.caching import cached_property
from exactdd.checking.claims import reading
from exactdd.checking.claims.answer import Answer
from exactdd.checking.claims.squeezing import Squeezer
from exactdd.checking.claims.yes_or_no import WHOLE
from exactdd.checking.findings import proofs
from exactdd.checking.geometry.vectors import plain
from exactdd.checking.rule.region import Region
from exactdd.checking.values import NO_ERROR, Error, Nearby, Proof, Verdict
from exactdd.engine import IntegerCone, echelon_basis
from exactdd.engine.linear import negated
from exactdd.errors import InputError
from exactdd.polyhedron import integer_form


class Dimension(Answer):
    name = "dim"
    claimed: int

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        value = reading.number(raw, numbers)
        if isinstance(value, float) or value.denominator != 1:
            raise InputError("expected a whole number, or -1 for the empty set")
        self.claimed = int(value)

    @cached_property
    def error(self) -> Error | None:
        return NO_ERROR if self.claimed == self.set.dim else None

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        """The set is made solid, and then flat in the directions in which it is thin."""
        around, dim = self.around, self.set.ambient_dim
        if self.claimed == -1:
            return self.moved_to_fit(path(WHOLE) for path in around.tighter(tol, most=None))
        path = next(around.looser(tol), None)
        if path is None or not 0 <= self.claimed <= self._most() or (least := path(Fraction(0))).is_empty:
            return None
        squeezer = Squeezer(Region(least), self.setting.scale) if self.set.is_empty else self._squeezer
        if not all(squeezer.is_thin(place, tol) for place in range(self.claimed, dim)):
            return None
        solid = least if least.dim >= self.claimed else path(WHOLE)
        return Nearby(
            "moved",
            solid if is_quick or solid.dim == self.claimed else squeezer.flattened(solid, self.claimed),
        )

    def proof(self, verdict: Verdict) -> Proof:
        exact = self.set.dim
        proof = Proof(self.claimed, exact, f"the dimension is said to be {self.claimed}, but it is {exact}")
        if exact < 0 or self.claimed < 0:
            return proofs.with_emptiness(proof, self.set)
        if self.claimed < exact:
            points = self._spanning()
            reason = f"No flat of a lower dimension holds its points {', '.join(map(proofs.shown, points))}."
            return replace(proof, points=points, reason=reason)
        equations = tuple((*row.a, row.b) for row in self.set.equations)
        reason = "; ".join(map(str, self.set.equations))
        reason = f"All of it satisfies {reason}." if equations else "The space has no more dimensions."
        return replace(proof, equations=equations, reason=reason)

    @cached_property
    def _squeezer(self) -> Squeezer:
        return Squeezer(self.setting.region, self.setting.scale)

    def _most(self) -> int:
        """Equations stay, also where they are written as two rows. So does the number of generators."""
        if self.setting.region.asked.is_lifted:
            return self.set.ambient_dim
        form = integer_form(self.set)
        if form.given.are_generators:
            return min(self.set.ambient_dim, len({*form.one_sided, *form.two_sided}) - 1)
        rows = set(form.one_sided)
        pairs = [row for row in rows if any(row[1:]) and negated(row) in rows]
        return self.set.ambient_dim - len(echelon_basis([row[1:] for row in (*pairs, *form.two_sided)]))

    def _spanning(self) -> tuple[tuple[Fraction, ...], ...]:
        """Each point lies off the flat of those before."""
        region, width = self.setting.region, self.set.ambient_dim + 1
        found = [start := region.least((0,) * width)]
        while flats := IntegerCone.of([], found, width).lines:
            off = next(
                (g for row in flats for g in map(region.lowest, (row, negated(row))) if dot(row, g)), None
            )
            if off is None:
                break
            found.append(off if off[0] else tuple([x + start[0] * r for x, r in zip(start, off)]))
        return tuple(map(plain, found))
