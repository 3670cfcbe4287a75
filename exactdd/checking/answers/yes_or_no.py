"""Is the set empty? Is it bounded? Does it hold a point?"""

import math
from abc import abstractmethod
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.answers import evidence, reading
from exactdd.checking.answers.answer import Answer, Value, right_for_one
from exactdd.checking.findings import Nearby, Proof
from exactdd.polyhedron import Polyhedron, integer_form, witnesses


class TruthValue(Answer):
    """An answer that is True or False."""

    claimed: bool

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        self.claimed = reading.yes_or_no(raw)

    @abstractmethod
    def of(self, polyhedron: Polyhedron) -> bool:
        """The exact answer."""

    @cached_property
    def error(self) -> Value:
        return Fraction(0) if self.is_right_for(self.set) else math.inf

    def is_right_for(self, polyhedron: Polyhedron) -> bool:
        return self.of(polyhedron) == self.claimed

    def denial(self, subject: str, predicate: str) -> Proof:
        """Such as: the set is said to be empty, but it is not."""
        said, truth = ("said to be", "is not") if self.claimed else ("said not to be", "is")
        return Proof(self.claimed, not self.claimed, f"{subject} is {said} {predicate}, but it {truth}")


class Empty(TruthValue):
    name = "empty"

    def of(self, polyhedron: Polyhedron) -> bool:
        return polyhedron.is_empty

    def nearby(self, tol: Fraction) -> Nearby | None:
        inputs = self.around.tighter(tol, may_vanish=True) if self.claimed else self.around.looser(tol)
        return right_for_one(inputs, self.is_right_for)

    def proof(self) -> Proof:
        return evidence.with_emptiness(self.denial("the set", "empty"), self.set)


class Bounded(TruthValue):
    name = "bounded"

    def of(self, polyhedron: Polyhedron) -> bool:
        return polyhedron.is_bounded

    def nearby(self, tol: Fraction) -> Nearby | None:
        inputs = self.around.tighter(tol) if self.claimed else self.around.looser(tol, opens=True)
        return right_for_one(inputs, self.is_right_for)

    def proof(self) -> Proof:
        proof = self.denial("the set", "bounded")
        if self.claimed:
            return evidence.with_ray(proof, witnesses.some_point(self.set), witnesses.some_ray(self.set))
        if self.set.is_empty:
            return evidence.with_emptiness(proof, self.set)
        low, high = ([x for x in ends if x is not None] for ends in self.set.bounding_box)
        reason = f"It lies in the box from {evidence.shown(low)} to {evidence.shown(high)}."
        return replace(proof, box=(tuple(low), tuple(high)), reason=reason)


class Contains(TruthValue):
    name = "contains"

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        point, answer = reading.pair(raw, "x", "answer")
        self.point, self.claimed = reading.finite_vector(point, dim, "x", numbers), reading.yes_or_no(answer)

    def of(self, polyhedron: Polyhedron) -> bool:
        return self.point in polyhedron

    def nearby(self, tol: Fraction) -> Nearby | None:
        """Only the shape at the point counts: the far end of the set has no bearing on it."""
        around, x = self.around, self.point
        if not around.generators:
            return None
        radius = around.allowance(tol).shape(homogeneous(x))
        if self.claimed:
            return right_for_one([around.widened(radius, tol)], self.is_right_for)
        steps = [
            [sign * r * (i == j) for i in range(len(x))] for j, r in enumerate(radius) for sign in (1, -1)
        ]
        exits = (step for step in steps if [p + s for p, s in zip(x, step)] not in self.set)
        return next((Nearby("moved", self.set - step) for step in exits), None)

    def proof(self) -> Proof:
        proof = self.denial(f"the point {evidence.shown(self.point)}", "in the set")
        if self.set.is_empty:
            return evidence.with_emptiness(proof, self.set)
        if (row := witnesses.separating_row(self.set, self.point)) is not None:
            return evidence.with_broken_row(proof, row, self.point, "set")
        if not integer_form(self.set).given.are_generators:
            return replace(proof, point=self.point, reason="It satisfies every row.")
        weights = witnesses.convex_weights(self.set, self.point) or ()
        reason = f"It is {evidence.weighted_rows(weights)} of the generators."
        return replace(proof, point=self.point, multipliers=weights, reason=reason)
