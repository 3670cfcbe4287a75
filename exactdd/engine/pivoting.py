"""Extreme rays of a cone one at a time, by the simplex method."""

from collections.abc import Sequence

import numpy as np

from exactdd.arithmetic import IntVector, dot
from exactdd.engine.coordinates import RayStore, integer_array
from exactdd.engine.linear import eliminate, negated
from exactdd.monitor import pulse

_PIVOTS_PER_RANK_BEFORE_BLAND = 20


class RayFinder:
    def __init__(self, rows: list[IntVector], simplex: Sequence[IntVector], basis: Sequence[int]) -> None:
        """Ray i of `simplex` is positive on row `basis[i]`, and zero on the rest of the basis."""
        self.pivots = self.incidences = 0  # so far; the latter of the rays found with the rows
        self._rows, self._simplex, self._basis = rows, list(simplex), list(basis)
        self._store = RayStore(integer_array(rows, len(rows[0])))
        self._lengths = np.sqrt((self._store.floats**2).sum(axis=1)) + 1

    def violator(self, form: IntVector) -> IntVector | None:
        """An extreme ray on which `form` is negative, or None if it is valid on the cone.

        The simplex method writes `form` in the rows of the basis, and raises one negative weight after
        another without lowering any that is not. Floats only choose among rows that are exactly violated,
        and after a while Bland's rule takes over, so it cannot cycle.
        """
        simplex, basis = self._simplex, self._basis
        patience, target = _PIVOTS_PER_RANK_BEFORE_BLAND * len(basis), -1
        while True:
            pulse()
            weights = [dot(form, ray) for ray in simplex]
            if target < 0 or weights[target] >= 0:
                target = next((i for i, weight in enumerate(weights) if weight < 0), -1)
                if target < 0:
                    return None
            slacks = self._store.signs(simplex[target], len(self._rows))
            if slacks.min() >= 0:
                self.incidences += int(np.count_nonzero(slacks == 0))
                return simplex[target]
            violated = np.flatnonzero(slacks < 0)
            entering = int(
                violated[(slacks[violated] / self._lengths[violated]).argmin() if patience > 0 else 0]
            )
            values = [dot(self._rows[entering], ray) for ray in simplex]
            leaving, top, bottom = target, -weights[target], -values[target]
            for i in sorted(range(len(basis)), key=basis.__getitem__):
                if values[i] > 0 and weights[i] >= 0 and weights[i] * bottom < top * values[i]:
                    leaving, top, bottom = i, weights[i], values[i]
            pivot = simplex[leaving] if values[leaving] > 0 else negated(simplex[leaving])
            simplex[:] = [eliminate(ray, value, pivot, bottom) for ray, value in zip(simplex, values)]
            simplex[leaving], basis[leaving] = pivot, entering
            patience -= 1
            self.pivots += 1
