"""The conversion run backwards, for many rows that leave few, highly degenerate rays.

There every order of cuts can pass through cones far larger than the input and the output, while the
opposite conversion is easy. So extreme rays are found one at a time, by pivoting, and their hull is
kept by the usual cuts. Once every facet of that hull is one of the rows, no ray is missing. The idea
is that of Bremner, Fukuda and Marzetta, "Primal-dual methods for vertex and facet enumeration".
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from exactdd.arithmetic import IntVector, dot, primitive
from exactdd.engine.coordinates import RayStore, integer_array
from exactdd.engine.linear import eliminate, negated, remainder_modulo
from exactdd.monitor import pulse

if TYPE_CHECKING:
    from exactdd.engine.cone import IntegerCone

_PIVOTS_PER_RANK_BEFORE_BLAND = 20


class ReverseSearch:
    """`hull` is the cone of the forms that are valid on the lines and on the rays found so far."""

    def __init__(
        self,
        rows: Mapping[int, IntVector],
        simplex: Sequence[IntVector],
        basis: Sequence[int],
        hull: "IntegerCone",
    ) -> None:
        """Ray i of `simplex` is positive on row `basis[i]`, and zero on the rest of the basis."""
        self.hull = hull
        self._pivots = 0
        self._incidences = 0
        self.row_of_facet: dict[int, int] = {}
        self._numbers, self._rows = list(rows), list(rows.values())
        self._store = RayStore(integer_array(self._rows, hull.width))
        self._lengths = np.sqrt((self._store.shadow**2).sum(axis=1)) + 1
        self._simplex = list(simplex)
        place = {number: i for i, number in enumerate(rows)}
        self._basis = [place[number] for number in basis]
        self._additions = self._add_rays()

    def finishes_within(self, size: int) -> bool:
        """Go on while that promises to cost little beside a direct conversion that holds `size` rays."""
        while 4 * len(self.hull) <= size and 2 * self._pivots <= size:
            found = len(self.hull.rows)
            if found > len(self._rows) or self._incidences < 2 * len(self._basis) * found:
                return False  # the rays are many, or hardly degenerate
            ray = next(self._additions, None)
            if ray is None:
                return True
            self._incidences += int(np.count_nonzero(self._store.signs(ray, len(self._rows)) == 0))
        return False

    def tight(self) -> dict[int, list[int]]:
        """Once finished: for each place in `hull.rows`, which are the rays, the numbers of its facets."""
        tight: dict[int, list[int]] = {place: [] for place in range(len(self.hull.rows))}
        for name, places in zip(self.hull.names(), self.hull.tight()):
            for place in places:
                tight[place].append(self.row_of_facet[name])
        return tight

    def _add_rays(self) -> Iterator[IntVector]:
        hull = self.hull
        while ray := next(filter(None, map(self._violator, [*hull.lines, *map(negated, hull.lines)])), None):
            hull.cut(ray)
            yield ray
        # The lines that are left are the equations of the cone, and facets are compared modulo those.
        reduce = remainder_modulo(hull.lines)
        number_of = {reduce(primitive(row)): number for number, row in zip(self._numbers, self._rows)}
        waiting = hull.names()
        while waiting:
            name = waiting.pop()
            if name not in hull:
                continue
            facet = hull.ray(name)
            if (number := number_of.get(reduce(facet))) is not None:
                self.row_of_facet[name] = number
                continue
            ray = self._violator(facet)
            if ray is None:
                raise AssertionError("a facet of the cone is none of its rows")
            waiting.extend(hull.cut(ray, near=name))
            yield ray

    def _violator(self, form: IntVector) -> IntVector | None:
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
            self._pivots += 1
