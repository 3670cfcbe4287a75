"""Is the set empty? Is it bounded? Does it hold a point?"""

from abc import abstractmethod
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

from exactdd.arithmetic import Reading, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.claims import reading
from exactdd.checking.claims.answer import Answer
from exactdd.checking.findings import proofs
from exactdd.checking.rule.neighbourhood import Neighbourhood, OfRows
from exactdd.checking.values import NO_ERROR, Error, Nearby, Proof, Verdict
from exactdd.polyhedron import Polyhedron, witnesses

WHOLE = Fraction(1)


class TruthValue(Answer):
    """An answer that is True or False."""

    claimed: bool

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        self.claimed = reading.yes_or_no(raw)

    @abstractmethod
    def of(self, polyhedron: Polyhedron) -> bool:
        """The exact answer."""

    @cached_property
    def error(self) -> Error | None:
        return NO_ERROR if self.of(self.set) == self.claimed else None

    def denial(self, subject: str, predicate: str) -> Proof:
        """Such as: the set is said to be empty, but it is not."""
        said, truth = ("said to be", "is not") if self.claimed else ("said not to be", "is")
        return Proof(self.claimed, not self.claimed, f"{subject} is {said} {predicate}, but it {truth}")


class Empty(TruthValue):
    name = "empty"

    def of(self, polyhedron: Polyhedron) -> bool:
        return polyhedron.is_empty

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        paths = self.around.tighter(tol, most=None) if self.claimed else self.around.looser(tol)
        return self.moved_to_fit(path(WHOLE) for path in paths)

    def proof(self, verdict: Verdict) -> Proof:
        return proofs.with_emptiness(self.denial("the set", "empty"), self.set)


class Bounded(TruthValue):
    name = "bounded"

    def of(self, polyhedron: Polyhedron) -> bool:
        return polyhedron.is_bounded

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        paths = self.around.tighter(tol) if self.claimed else self.around.looser(tol, opens=True)
        inputs = (found for path in paths if not (found := path(WHOLE)).is_empty)
        return self.moved_to_fit([self.around.without_noise(tol)]) or self.moved_to_fit(inputs)

    def proof(self, verdict: Verdict) -> Proof:
        proof = self.denial("the set", "bounded")
        if self.claimed:
            return proofs.with_ray(proof, witnesses.some_point(self.set), witnesses.some_ray(self.set))
        if self.set.is_empty:
            return proofs.with_emptiness(proof, self.set)
        low, high = ([x for x in ends if x is not None] for ends in self.set.bounding_box)
        reason = f"It lies in the box from {proofs.shown(low)} to {proofs.shown(high)}."
        return replace(proof, box=(tuple(low), tuple(high)), reason=reason)


class Contains(TruthValue):
    """A point with NaN or an infinity lies in no set."""

    name = "contains"

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        point, answer = reading.pair(raw, "x", "answer")
        self.given = [reading.number(x, numbers) for x in reading.entries(point, dim, "x")]
        self.point, self.claimed = (
            tuple([x for x in self.given if isinstance(x, Fraction)]),
            reading.yes_or_no(answer),
        )

    @property
    def is_hopeless(self) -> bool:  # type: ignore[override]
        return self.claimed and len(self.point) < len(self.given)

    def of(self, polyhedron: Polyhedron) -> bool:
        return len(self.point) == len(self.given) and self.point in polyhedron

    @cached_property
    def around(self) -> Neighbourhood:
        return Neighbourhood.of(self.setting.region, self.setting.scale, homogeneous(self.point))

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        """Only the terms at the point count: the far end of the set has no bearing on it."""
        around, x = self.around, self.point
        if isinstance(around, OfRows):
            paths = around.looser(tol) if self.claimed else around.tighter(tol, most=None)
            found = self.moved_to_fit(path(WHOLE) for path in islice(paths, 1))
            if found or self.claimed or not self.setting.region.asked.form.given.two_sided:
                return found
        if self.set.is_empty:
            return None
        radius = around.radius(tol)
        if self.claimed:
            box = Polyhedron.box(*[[p + sign * r for p, r in zip(x, radius)] for sign in (-1, 1)])
            near = witnesses.some_point(self.set & box)
            return None if near is None else Nearby("moved", self.set + [p - q for p, q in zip(x, near)])
        steps = (
            [sign * r * (i == j) for i in range(len(x))] for j, r in enumerate(radius) for sign in (1, -1)
        )
        exits = (step for step in steps if [p + s for p, s in zip(x, step)] not in self.set)
        return next((Nearby("moved", self.set - step) for step in exits), None)

    def proof(self, verdict: Verdict) -> Proof:
        if self.is_hopeless:
            proof = self.denial(
                f"the point ({', '.join(map(proofs.shown_number, self.given))})", "in the set"
            )
            return replace(proof, reason="Every coordinate of a point of the set is finite.")
        proof = self.denial(f"the point {proofs.shown(self.point)}", "in the set")
        if self.set.is_empty:
            return proofs.with_emptiness(proof, self.set)
        if (row := witnesses.separating_row(self.set, self.point)) is not None:
            return proofs.with_broken_row(
                proof, proofs.most_broken(self.setting.region, self.point) or row, self.point, "set"
            )
        if not self.setting.region.is_of_points:
            return replace(proof, point=self.point, reason="It satisfies every row.")
        weights = witnesses.convex_weights(self.set, self.point) or ()
        reason = f"It is {proofs.weighted_rows(weights)} of the generators."
        return replace(proof, point=self.point, multipliers=weights, reason=reason)
