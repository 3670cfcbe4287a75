"""Points and cuts from a float solver's minima, each held against all the others."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import frexp, ldexp
from typing import Any

import numpy as np

from exactdd.arithmetic import (
    IntVector,
    Vector,
    approximate,
    dot,
    homogeneous,
    integer_vector,
    to_float,
    vector_text,
)
from exactdd.arithmetic.arrays import Floats
from exactdd.errors import ExactDDError, InputError
from exactdd.lp import Infeasible
from exactdd.polyhedron.integer_form import coordinates, stretch
from exactdd.vop.convex.model import DEFAULT_SOLVER, Minimum, Model
from exactdd.vop.ordering import Ordering, unit
from exactdd.vop.scalarization import Found, SupportingCut

# As shares of eps: the error that a scalar problem should keep to, and by which a point may break a cut.
_NEGLIGIBLE, _TOLERATED = 1e-3, 1e-2
_BITS_OF_A_SHARE = 40
_ROOM = 100


class ConvexScalarizations:
    """A distance problem gives only the normal of a cut. A weighted sum with that very normal places it."""

    def __init__(
        self,
        cp: Any,
        objectives: list[Any],
        constraints: list[Any],
        ordering: Ordering,
        eps: Fraction,
        solver: str | None,
    ) -> None:
        self.ordering, self._eps = ordering, eps
        self.inaccuracies: list[str] = []
        self._normals = [unit(normal) for normal in ordering.normals]
        self._slopes = np.array([float(dot(normal, ordering.k)) for normal in self._normals])
        wanted_error = _NEGLIGIBLE * to_float(eps) * self._slopes.min()
        sums = cp.hstack([_combined(objectives, normal) for normal in self._normals])
        # Only the default solver's problems are scaled and measured, so it checks any other's cuts.
        solvers = dict.fromkeys([str(solver or DEFAULT_SOLVER).upper(), DEFAULT_SOLVER])
        self._models = [Model(cp, objectives, sums, constraints, name, wanted_error) for name in solvers]
        # The sums at each point so far, and each cut so far as its shares and then its level.
        self._points, self._cuts = np.empty((0, sums.size)), np.empty((0, sums.size + 1))
        self.scalar_problems = 0

    def weighted_sum(self, weight: IntVector) -> tuple[Found, SupportingCut | None] | Infeasible:
        """The weight is a normal of the ordering cone, since a bounded problem adds no direction to that."""
        shares = np.array([float(normal == unit(weight)) for normal in self._normals])
        answer = self._support(shares)
        if not isinstance(answer, Infeasible):
            # The run never looks beyond a first cut. So a distance problem does, with room in the other sums.
            levels = self._sums_at(coordinates(answer[0].generator))
            room = _ROOM * np.maximum(np.abs(levels), to_float(self._eps))
            self._found(self._distance(levels + (1 - shares) * room))
        return answer

    def distance(self, vertex: IntVector) -> tuple[Fraction, Found, SupportingCut]:
        v, k = coordinates(vertex), self.ordering.k
        minimum = self._distance(levels := self._sums_at(v))
        alpha, found = self._measured(v, minimum)
        if alpha > self._eps > 2 * minimum.value:
            # Noise in a large objective has spoilt the point. So ask for a little less of that one.
            noise = np.maximum(self._points[-1] - levels - minimum.value * self._slopes, 0)
            alpha, found = self._measured(v, self._distance(levels - _ROOM * noise))
        if minimum.is_rough:
            self.inaccuracies.append(
                f"the distance from {vector_text(v)}: it was measured to a point checked to be feasible"
            )
        if alpha <= self._eps:
            return alpha, found, SupportingCut((1,) + (0,) * len(v))  # no cut is needed, so `0 <= 1` will do
        # A share that moves the cut by next to nothing is noise, and would put a vertex far out on a facet.
        matters = minimum.duals * np.abs(self._points - levels).max(axis=0) > _NEGLIGIBLE * to_float(
            self._eps
        )
        cleaned = [minimum.duals * matters] if matters.any() and not matters.all() else []
        for duals in (*cleaned, minimum.duals):
            answer = self._support(np.array([_shortened(x) for x in duals / duals.max()]))
            if isinstance(answer, Infeasible):
                raise _contradiction("it found a point, and then that there is none")
            cut = answer[1]
            if 4 * (cut.level() - dot(cut.weight, v)) > self._eps * dot(cut.weight, k):
                return alpha, found, cut
        raise InputError(
            f"eps: {approximate(self._eps)} is finer than the float solver resolves near {vector_text(v)}; "
            "raise it, or scale the objectives"
        )

    def _measured(self, vertex: Vector, minimum: Minimum) -> tuple[Fraction, Found]:
        """How far along k the vertex must go to be dominated by the minimum's point."""
        found = self._found(minimum)
        gap = [a - b for a, b in zip(coordinates(found.generator), vertex)]
        alpha = max(dot(normal, gap) / dot(normal, self.ordering.k) for normal in self._normals)
        return max(alpha, 0) + Fraction(minimum.error), found

    def _distance(self, levels: Floats) -> Minimum:
        self.scalar_problems += 1
        return self._models[0].distance(levels, self._slopes)

    def _support(self, shares: Floats) -> tuple[Found, SupportingCut] | Infeasible:
        """No share is negative, so the weight is exactly in the dual cone and the recession cone stays."""
        weight = [dot(list(map(Fraction, shares)), column) for column in zip(*self._normals)]
        named = f"with the weights {vector_text(unit(weight))}"
        least, *second_opinions = self._least_sums(shares)
        if least == "infeasible" and not second_opinions:
            return Infeasible(None)
        if least == "unbounded" and not second_opinions:
            raise InputError(f"the problem must be bounded, but the objectives {named} are not")
        if least == "falling":
            raise InputError(
                f"the problem must be bounded, but the objectives {named} still fall far out, "
                "where the float solver stopped; bound or scale the variables"
            )
        if isinstance(least, str):
            raise _contradiction(f"it calls the sum {named} {least}, but {DEFAULT_SOLVER} solves it")
        if least.is_rough:
            self.inaccuracies.append(
                f"the least sum {named}: its cut was moved out by {approximate(least.error)}"
            )
        found, *_ = map(self._found, (least, *second_opinions))
        # Where an objective is steep, its value at x can lie well above the optimum that is reported.
        level = min(Fraction(least.value), dot(weight, coordinates(found.generator))) - Fraction(least.error)
        self._cuts = np.vstack([self._cuts, [*shares, float(level)]])
        self._compare(self._cuts[-1:], self._points)
        normal = integer_vector(weight)
        return found, SupportingCut.at_level(normal, level * stretch(normal, weight))

    def _least_sums(self, shares: Floats) -> list[Any]:
        """The chosen solver's answer, and then the default one's if that is another, and finds a minimum."""
        self.scalar_problems += len(self._models)
        answers = [self._models[0].least_sum(shares)]
        for model in self._models[1:]:
            with suppress(ExactDDError):
                if isinstance(minimum := model.least_sum(shares), Minimum):
                    answers.append(minimum)
        return answers

    def _found(self, minimum: Minimum) -> Found:
        found = Found(homogeneous(minimum.objectives), minimum.solution)
        self._points = np.vstack([self._points, self._sums_at(coordinates(found.generator))])
        self._compare(self._cuts, self._points[-1:])
        return found

    def _compare(self, cuts: Floats, points: Floats) -> None:
        shares, levels = cuts[:, :-1], cuts[:, -1]
        beyond = ((levels - points @ shares.T) / (shares @ self._slopes)).max(initial=0)
        if beyond > _TOLERATED * to_float(self._eps):
            raise _contradiction(f"a point that it found lies {approximate(beyond)} beyond one of its cuts")

    def _sums_at(self, point: Vector) -> Floats:
        return np.array([to_float(dot(normal, point)) for normal in self._normals])


def _combined(objectives: Sequence[Any], weight: Vector) -> Any:
    total: Any = sum(float(w) * f for w, f in zip(weight, objectives) if w)
    if not total.is_convex():
        raise InputError(
            f"objectives: their sum with the weights {vector_text(weight)} is not convex by CVXPY's rules"
        )
    return total


def _shortened(share: float) -> float:
    digits, exponent = frexp(share)
    return ldexp(round(ldexp(digits, _BITS_OF_A_SHARE)), exponent - _BITS_OF_A_SHARE)


def _contradiction(what: str) -> ExactDDError:
    return ExactDDError(
        f"the float solver contradicts itself: {what}; raise eps, scale the problem or name another solver"
    )
