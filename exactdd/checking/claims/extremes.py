"""The greatest or least value of a linear form, and the bounding box, which is made of those."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import Any

from exactdd.arithmetic import IntVector, Reading, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.claims import reading
from exactdd.checking.claims.answer import Answer, gap, worst_of
from exactdd.checking.findings import proofs
from exactdd.checking.geometry.vectors import axis_rows, plain, projection_of
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.constants import (
    ALL_OF_A_WIDTH,
    LARGEST_DOUBT,
    MANY_DIMENSIONS,
    NOISE,
    ROUNDING,
    THIN,
)
from exactdd.checking.rule.neighbourhood import Neighbourhood, OfRows
from exactdd.checking.rule.sample import allowed_value, outline
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.rule.verdict import Value, printed_radius
from exactdd.checking.values import NO_ERROR, Error, Nearby, Of, Proof, Verdict
from exactdd.engine import orthogonal_projection
from exactdd.polyhedron import Polyhedron, witnesses
from exactdd.polyhedron.integer_form import stretch
from exactdd.polyhedron.polyhedron import questions


def _greatest(polyhedron: Polyhedron, c: Vector) -> Value:
    if questions(polyhedron).has_rows:  # then no program for emptiness is needed
        best = polyhedron.maximize(c)
        return best.value if best.value is not None else math.inf if best.ray else -math.inf
    value = -math.inf if polyhedron.is_empty else witnesses.support(polyhedron, c).value
    return math.inf if value is None else value


class Maximum(Answer):
    """`inf` claims that there is no bound, `-inf` that the set is empty, and None either of the two."""

    name: Of = "maximum"
    sign = 1

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        c, value = reading.pair(raw, "c", "value")
        self.c = reading.finite_vector(c, dim, "c", numbers)
        self.claimed = None if value is None else reading.number(value, numbers)
        self.subject = f"the {self.name} along {proofs.shown(self.c)}"

    @cached_property
    def rising(self) -> Vector:
        """The form that is maximized."""
        return tuple([self.sign * x for x in self.c])

    @cached_property
    def best(self) -> IntVector | None:
        """The optimal point with the least terms, or a direction without end. None for the empty set."""
        return None if self.set.is_empty else self.setting.region.least(self._row)

    @cached_property
    def exact(self) -> Value:
        """Of `rising`, like `said`."""
        return _greatest(self.set, self.rising)

    @cached_property
    def said(self) -> Value:
        if self.claimed is None:
            return self.exact if isinstance(self.exact, float) else math.inf
        return self.sign * self.claimed

    @cached_property
    def error(self) -> Error | None:
        size, setting = gap(self.said, self.exact), self.setting
        if isinstance(size, float) or isinstance(self.exact, float):
            return None if size else NO_ERROR
        least = ROUNDING * setting.tol * abs(self.exact)  # no allowance is smaller
        return Error(size, least if setting.spares_programs and size <= least else self.allowed)

    @cached_property
    def allowed(self) -> Fraction:
        """For a finite optimum."""
        setting = self.setting
        if not any(self.c) or self.best is None:
            return Fraction(0)
        allowed = allowed_value(
            setting.region, self._row, self.best, setting.tol, setting.scale, setting.in_doubt
        )
        return allowed / stretch(self._row[1:], self.c)

    @cached_property
    def around(self) -> Neighbourhood:
        best, c = self.best if self.best and self.best[0] else None, self.rising
        around = Neighbourhood.of(self.setting.region, self.setting.scale, best)

        def matters(far: IntVector) -> bool:
            """A tilt there can change the optimum only if `c·x` is about as high."""
            x = plain(far)
            return dot(c, x) + THIN * dot(list(map(abs, c)), list(map(abs, x))) >= (
                self.exact if far[0] else 0
            )

        around.matters = around.matters if best is None else matters
        return around

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        around, said, exact = self.around, self.said, self.exact
        if self.error is not None and self.error.size <= 2 * dot(list(map(abs, self.c)), around.radius(tol)):
            return Nearby("between", self.set) if is_quick else self._shifted(around.radius(tol))
        if found := self.moved_to_fit([around.without_noise(tol), self._levelled(tol)]):
            return found
        if self.error is not None and not isinstance(around, OfRows):  # points move no farther than that
            return None
        paths = (
            around.looser(tol, opens=True)
            if said > exact
            else around.tighter(tol, None if said == -math.inf else ALL_OF_A_WIDTH)
        )
        if said > exact and isinstance(around, OfRows):
            paths = chain(paths, around.leaning(tol, self.rising))
        return next(filter(None, (self.walk(path, self._value_for, said, is_quick) for path in paths)), None)

    @property
    def has_doubtful_scale(self) -> bool:
        return self.error is not None and self.error.strain <= LARGEST_DOUBT

    def printed(self) -> Nearby | None:
        error = self.error
        if (
            error is None
            or not any(self.c)
            or error.size > printed_radius(self.numbers())(Fraction(self.exact))
        ):
            return None
        return replace(self._shifted(self.around.radius(self.setting.tol)), how="printed")

    def proof(self, verdict: Verdict) -> Proof:
        claimed, exact = self.sign * self.said, self.sign * self.exact
        proof = Proof(
            claimed,
            exact,
            "{} is said to be {}, but it is {}".format(self.subject, *proofs.apart(claimed, exact)),
        )
        best = self.set.maximize(self.rising)
        if best.status == "empty":
            return proofs.with_emptiness(proof, self.set)
        if best.ray is not None:
            return proofs.with_ray(proof, best.point, best.ray)
        assert self.best is not None
        point, multipliers = (
            plain(self.best),
            None if self.setting.region.asked.is_lifted else best.multipliers,
        )
        reason = f"The point {proofs.shown(point)} has that value, and "
        reason += (
            "no other point goes further."
            if multipliers is None
            else f"{proofs.weighted_rows(multipliers)} shows that none goes further."
        )
        return replace(proof, point=point, multipliers=multipliers, reason=reason)

    @cached_property
    def _row(self) -> IntVector:
        return homogeneous([-x for x in self.rising], 0)

    def _value_for(self, polyhedron: Polyhedron) -> Value:
        return self.exact if polyhedron is self.set else _greatest(polyhedron, self.rising)

    def _levelled(self, tol: Fraction) -> Polyhedron | None:
        """The set, sheared so that the objective is level along its lines, if only noise tilts it."""
        asked, c = self.setting.region.asked, self.rising
        if self.exact != math.inf or asked.is_lifted or len(c) > MANY_DIMENSIONS or not asked.lines:
            return None
        level = projection_of(self._row, orthogonal_projection(asked.lines)(self._row))
        c = tuple([x / max(map(abs, c)) for x in c])
        tilts = [-(x + y) / dot(c, c) for x, y in zip(c, level)]
        if not 0 < max(map(abs, tilts)) <= min(tol, NOISE):
            return None
        return [[(i == j) + x * t for j, t in enumerate(tilts)] for i, x in enumerate(c)] @ self.set

    def _shifted(self, radius: Vector) -> Nearby:
        """The set, moved as a whole until it has the claimed value."""
        step = [r * ((x > 0) - (x < 0)) for x, r in zip(self.rising, radius)]
        share = Fraction(self.said - self.exact) / dot(self.rising, step)
        return Nearby("moved", self.set + [share * x for x in step])


class Minimum(Maximum):
    name, sign = "minimum", -1


class Box(Answer):
    name = "bounding_box"

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        parts = zip(reading.pair(raw, "low", "high"), ("low", "high"), (-math.inf, math.inf))
        self.claimed = tuple(
            tuple(
                [none if x is None else reading.number(x, numbers) for x in reading.entries(ends, dim, name)]
            )
            for ends, name, none in parts
        )

    @cached_property
    def error(self) -> Error | None:
        return worst_of(error for error, _ in self._ends)

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        found = []
        for end in self._faults:
            if (nearby := end.nearby(tol, is_quick)) is None:
                return None
            found.append(nearby)
        return found[0] if is_quick or self.fits(found[0].problem) else replace(found[0], how="between")

    @property
    def has_doubtful_scale(self) -> bool:
        return self.error is not None

    def printed(self) -> Nearby | None:
        radius, ends = printed_radius(self.numbers()), self._faults
        is_printed = all(
            not isinstance(e.exact, float) and gap(e.said, e.exact) <= radius(e.exact) for e in ends
        )
        return Nearby("printed", self.set) if is_printed else None

    def proof(self, verdict: Verdict) -> Proof:
        return self._faults[0].proof(verdict)

    @cached_property
    def _ends(self) -> list[tuple[Error | None, Maximum]]:
        """They share one sample, so that each costs one program."""
        setting, dim, found = self.setting, self.set.ambient_dim, []
        sample = [] if self.set.is_empty else outline(setting.region)
        allowance = Allowance(Sizes(sample, dim, setting.scale), setting.tol, setting.in_doubt)
        shares = allowance.shares_of_coordinates()
        for end, j in self._parts():
            if self.set.is_empty or not (lowest := setting.region.lowest(end._row))[0]:
                found.append((end.error, end))
                continue
            size = gap(end.said, end.sign * (value := plain(lowest)[j]))
            found.append(
                (
                    None
                    if isinstance(size, float)
                    else Error(size, shares[j] * max(abs(value), allowance.units[j])),
                    end,
                )
            )
        return found

    def _parts(self) -> Iterator[tuple[Maximum, int]]:
        dim = self.set.ambient_dim
        # A low end above the high end is how a box says that it is empty.
        is_empty = self.set.is_empty and any(low > high for low, high in zip(*self.claimed))
        for kind, word, ends in zip((Minimum, Maximum), ("least", "greatest"), self.claimed):
            for j, (axis, value) in enumerate(zip(axis_rows(dim)[::2], ends)):
                end = kind((axis[1:], -kind.sign * math.inf if is_empty else value), dim, None)
                end.subject = f"the {word} value of x{j + 1}"
                yield end.about(self.setting), j

    @cached_property
    def _faults(self) -> list[Maximum]:
        strains = [(math.inf if error is None else error.strain, end) for error, end in self._ends]
        return [end for strain, end in sorted(strains, key=lambda pair: -pair[0]) if strain > 1]
