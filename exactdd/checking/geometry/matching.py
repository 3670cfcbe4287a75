"""A largest one-to-one matching of listed points with the exact points that allow them.

Floats propose pairs. They settle a pair only where the bound in `_gaps` leaves no doubt.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import IntVector
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import Boxes, Places, float_copies
from exactdd.monitor import progress, pulse

# Covers the few roundings in a radius and in the comparison with it.
_MARGIN = 1e-12
# Below this many points, looking at all of them costs less than loading SciPy's k-d tree.
_FEW = 400
_FEW_QUERIES = 50


@dataclass(frozen=True)
class Matching:
    """Places in the listed points and in the centres of the boxes.

    `spare` has each unmatched listed point, with an exact point that allows it, or None.
    `lost` has each unmatched exact point, with a listed point that it allows, or None.
    `max_error` is the largest distance within a pair in one coordinate, and `allowed` the radius there.
    """

    pairs: dict[int, int]
    spare: dict[int, int | None]
    lost: dict[int, int | None]
    max_error: Fraction
    allowed: Fraction

    @property
    def is_perfect(self) -> bool:
        return not self.spare and not self.lost


def match(boxes: Boxes, listed: Sequence[IntVector]) -> Matching:
    """Match homogeneous points `(t, t·x)`. `pairs` maps listed places to exact ones.

    >>> floats, radius = np.array([[0.0], [1.0]]), (Fraction(1, 10**8),)
    >>> ends = Boxes([(1, 0), (1, 1)], lambda _: radius, 0, floats, np.full((2, 1), 1e-8))
    >>> found = match(ends, [(10**9, 10**9 + 1), (2, 1)])
    >>> len(found.pairs), found.spare, found.max_error
    (1, {1: None}, Fraction(1, 1000000000))
    """
    if not listed or not boxes.centres:
        unmatched = dict.fromkeys(range(len(listed))), dict.fromkeys(range(len(boxes.centres)))
        return Matching({}, *unmatched, Fraction(0), Fraction(0))
    return _Matcher(boxes, listed).run()


class _Matcher:
    def __init__(self, boxes: Boxes, listed: Sequence[IntVector]) -> None:
        self.boxes, self.listed = boxes, listed
        self.floats = float_copies(listed, boxes.float_centres.shape[1], boxes.shift)
        self.exact_of = np.full(len(listed), -1, dtype=np.intp)
        self.listed_of = np.full(len(boxes.centres), -1, dtype=np.intp)
        self.queries = 0

    def run(self) -> Matching:
        self._pair_equal_points()
        self._pair_obvious_neighbours()
        # What a failed search has seen can be on no later augmenting path, so it stays marked.
        dead = np.zeros(len(self.listed), dtype=np.bool_)
        waiting = self._with_neighbours(np.flatnonzero(self.listed_of < 0))
        free = int((self.exact_of < 0).sum())
        for done, start in enumerate(waiting):
            progress("entries matched", done, len(waiting))
            if not free:
                break
            free -= self._augment(start, dead)
        pairs = {i: j for i, j in enumerate(self.exact_of.tolist()) if j >= 0}
        lost: dict[int, int | None] = dict.fromkeys(np.flatnonzero(self.listed_of < 0).tolist())
        lost |= {j: next(self._allowed(j, self._near(j)), None) for j in waiting if j in lost}
        return Matching(pairs, self._spare(), lost, *self._max_error(pairs))

    def _pair_equal_points(self) -> None:
        free = {centre: j for j, centre in enumerate(self.boxes.centres)}
        for i, point in enumerate(self.listed):
            if (j := free.pop(point, None)) is not None:
                self.exact_of[i], self.listed_of[j] = j, i

    def _pair_obvious_neighbours(self) -> None:
        """Most lists are right to many more digits than asked, and one sort pairs them all."""
        exact, listed = np.flatnonzero(self.listed_of < 0), np.flatnonzero(self.exact_of < 0)
        if not len(exact) or not len(listed):
            return
        slant = np.cos(np.arange(1, self.floats.shape[1] + 1) ** 2)
        keys, wanted = self.floats[listed] @ slant, self.boxes.float_centres[exact] @ slant
        order = keys.argsort()
        keys = keys[order]
        nearest = listed[order[np.searchsorted(keys[:-1] / 2 + keys[1:] / 2, wanted)]]
        gap, error = self._gaps(exact, nearest)
        obvious = (gap + error <= self.boxes.float_radii[exact] / 100).all(axis=1)
        chosen, first = np.unique(nearest[obvious], return_index=True)
        self.exact_of[chosen] = exact[obvious][first]
        self.listed_of[exact[obvious][first]] = chosen

    def _augment(self, start: int, dead: NDArray[np.bool_]) -> bool:
        """Find this exact point a partner, moving others along if need be."""
        came_from: dict[int, int] = {}
        queue = [start]
        for j in queue:
            pulse()
            if not len(near := self._near(j)):
                continue
            end = next(self._allowed(j, near[self.exact_of[near] < 0]), None)
            if end is not None:
                dead[list(came_from)] = False
                while True:
                    freed = int(self.listed_of[j])
                    self.exact_of[end], self.listed_of[j] = j, end
                    if freed < 0:
                        return True
                    end, j = freed, came_from[freed]
            for i in self._allowed(j, near[(self.exact_of[near] >= 0) & ~dead[near]]):
                dead[i], came_from[i] = True, j
                queue.append(int(self.exact_of[i]))
        return False

    def _spare(self) -> dict[int, int | None]:
        places = np.flatnonzero(self.exact_of < 0)
        spare: dict[int, int | None] = dict.fromkeys(places.tolist())
        if len(places) <= _FEW_QUERIES:
            for i in spare:
                near = np.flatnonzero(np.abs(self.boxes.float_centres - self.floats[i]).max(1) <= self._reach)
                spare[i] = next((j for j in near.tolist() if self.boxes.holds(j, self.listed[i])), None)
            return spare
        waiting = self.exact_of < 0
        for j in self._with_neighbours(np.arange(len(self.listed_of))):
            pulse()
            near = self._near(j)
            for i in self._allowed(j, near[waiting[near]]):
                spare[i], waiting[i] = j, False
        return spare

    def _with_neighbours(self, exact: Places) -> list[int]:
        """One search for all of these exact points, since in a list that is far off none has a neighbour."""
        if len(self.listed) > _FEW and len(exact) > _FEW_QUERIES:
            exact = exact[
                self._tree.query(self.boxes.float_centres[exact], p=np.inf)[0] <= self._reach[exact]
            ]
        return exact.tolist()

    def _near(self, j: int) -> Places:
        """All the listed points that this exact point allows, and perhaps more."""
        self.queries += 1
        centre, reach = self.boxes.float_centres[j], self._reach[j]
        if len(self.listed) <= _FEW or self.queries <= _FEW_QUERIES:
            return np.flatnonzero(np.abs(self.floats - centre).max(axis=1) <= reach)
        return np.array(self._tree.query_ball_point(centre, reach, p=np.inf), dtype=np.intp)

    def _allowed(self, j: int, candidates: Places) -> Iterator[int]:
        """Those that the exact point allows, the nearest first."""
        if not len(candidates):
            return
        gap, error = self._gaps(j, candidates)
        radius = self.boxes.float_radii[j]
        possible = np.flatnonzero((gap - error <= radius * (1 + _MARGIN)).all(axis=1))
        certain = (gap + error <= radius * (1 - _MARGIN)).all(axis=1)
        for k in possible[gap[possible].max(axis=1).argsort(kind="stable")]:
            if certain[k] or self.boxes.holds(j, self.listed[candidates[k]]):
                yield int(candidates[k])

    def _gaps(self, exact: int | Places, listed: Places) -> tuple[Floats, Floats]:
        """Differences by coordinate, and a bound on their error.

        Each float copy and the subtraction err by at most 2^-53 of their size, or underflow by far less
        than 1e-300. A clipped copy has no bound.
        """
        left, right = self.boxes.float_centres[exact], self.floats[listed]
        size = np.abs(left) + np.abs(right)
        return np.abs(left - right), np.where(size < 1e150, size * 2.0**-51 + 1e-300, np.inf)

    def _max_error(self, pairs: dict[int, int]) -> tuple[Fraction, Fraction]:
        """Only the pairs that floats cannot rule out are measured exactly."""
        if not pairs:
            return Fraction(0), Fraction(0)
        listed, exact = np.array(list(pairs)), np.array(list(pairs.values()))
        gap, error = self._gaps(exact, listed)
        top, bottom, place, column = 0, 1, int(exact[0]), 0
        for k in np.flatnonzero((gap + error >= (gap - error).max()).any(axis=1)).tolist():
            point, centre = self.listed[listed[k]], self.boxes.centres[exact[k]]
            s, t = point[0], centre[0]
            gaps = [abs(x * t - y * s) for x, y in zip(point, centre)]
            if (most := max(gaps)) * bottom > top * s * t:
                top, bottom, place, column = most, s * t, int(exact[k]), gaps.index(most) - 1
        return Fraction(top, bottom), self.boxes.radius(place)[column]

    @cached_property
    def _reach(self) -> Floats:
        sizes = np.abs(self.boxes.float_centres).max(axis=1)
        return self.boxes.float_radii.max(axis=1) * (1 + _MARGIN) + sizes * 2.0**-49 + 1e-300

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.floats)
