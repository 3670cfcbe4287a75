"""The dimension of the set: -1 if it is empty."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import IntVector, Reading, Vector, dot, integer_vector
from exactdd.caching import cached_property
from exactdd.checking.answers import evidence, reading
from exactdd.checking.answers.answer import Answer, Value, right_for_one
from exactdd.checking.findings import Nearby, Proof
from exactdd.checking.vectors import both_ways, plain
from exactdd.engine import echelon_basis
from exactdd.errors import InputError
from exactdd.monitor import pulse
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
    def error(self) -> Value:
        return Fraction(0) if self.claimed == self.set.dim else math.inf

    def nearby(self, tol: Fraction) -> Nearby | None:
        around = self.around
        if self.claimed == -1:
            return right_for_one(around.tighter(tol, may_vanish=True), lambda nearby: nearby.is_empty)
        looser = next(around.looser(tol), None)
        if looser is None or looser.is_empty or not self._least(tol) <= self.claimed <= self._most():
            return None
        return Nearby("between", looser)

    def proof(self) -> Proof:
        exact = self.set.dim
        proof = Proof(self.claimed, exact, f"the dimension is said to be {self.claimed}, but it is {exact}")
        if exact < 0 or self.claimed < 0:
            return evidence.with_emptiness(proof, self.set)
        if self.claimed < exact:
            points = self._spanning(Fraction(0))
            reason = (
                f"No flat of a lower dimension holds its points {', '.join(map(evidence.shown, points))}."
            )
            return replace(proof, points=tuple(points), reason=reason)
        equations = tuple((*row.a, row.b) for row in self.set.equations)
        reason = "; ".join(map(str, self.set.equations))
        reason = f"All of it satisfies {reason}." if equations else "The space has no more dimensions."
        return replace(proof, equations=equations, reason=reason)

    def _most(self) -> int:
        """Equations stay, also where they are written as two rows. So does the number of generators."""
        form = integer_form(self.set)
        if form.given.are_generators:
            return min(self.set.ambient_dim, len({*form.one_sided, *form.two_sided}) - 1)
        rows = set(form.one_sided)
        pairs = [row for row in rows if any(row[1:]) and rows.issuperset(both_ways([row]))]
        normals = [row[1:] for row in (*pairs, *form.two_sided)]
        return self.set.ambient_dim - len(echelon_basis(normals))

    def _least(self, tol: Fraction) -> int:
        return len(self._spanning(tol)) - 1

    def _spanning(self, tol: Fraction) -> list[Vector]:
        """Points of the set, each as far as can be from the flat of those before, while that is not near."""
        generators, allowance = self.around.generators, self.around.allowance(tol)
        start = plain(next(g for g in generators if g[0]))
        radius = self.around.radius(tol) if tol else allowance.sizes.by_coordinate

        def way(generator: IntVector) -> Vector:
            """From the start. A direction goes on until a turn within its shape moves it by the radius."""
            if generator[0]:
                return tuple([x - s for x, s in zip(plain(generator), start)])
            turns = allowance.shape(generator)
            length = min([r / turn for r, turn in zip(radius, turns) if turn], default=Fraction(1))
            return tuple([length * x for x in plain(generator)])

        ways = list(map(way, generators))
        rests = [[x / r for x, r in zip(vector, radius)] for vector in ways]
        found = [start]
        while True:
            pulse()
            lengths = [dot(rest, rest) for rest in rests]
            # Both ends of a way may move by the radius in each coordinate.
            if (longest := max(lengths)) <= (4 * len(start) if tol else 0):
                return found
            place = lengths.index(longest)
            found.append(tuple([s + x for s, x in zip(start, ways[place])]))
            axis = integer_vector(rests[place])
            shares = [dot(rest, axis) / dot(axis, axis) for rest in rests]
            rests = [[x - share * y for x, y in zip(rest, axis)] for rest, share in zip(rests, shares)]
