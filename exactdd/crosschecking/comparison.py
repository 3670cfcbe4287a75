"""A run's final vertices and rays, held against the exact ones."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, Vector, homogeneous
from exactdd.checking.geometry.float_copies import float_copies
from exactdd.checking.geometry.matching import Matching, match
from exactdd.checking.geometry.vectors import distance, is_within, unit_direction
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.sizes import Sizes
from exactdd.crosschecking.results import Points, RunResult
from exactdd.monitor import pulse


class Reference:
    """The exact vertices, and the exact rays at maximum norm 1."""

    def __init__(self, vertices: Points, rays: Points, dim: int) -> None:
        self.vertices, self.rays, self.dim = vertices, rays, dim
        self._points = [homogeneous(v) for v in vertices]
        self._directions = [homogeneous(z, 0) for z in rays]
        self._sizes = Sizes([*self._points, *self._directions], dim, is_whole=True)
        self._allowances: dict[Fraction, Allowance] = {}
        self._radii: dict[tuple[IntVector, Fraction], Vector] = {}

    def judged(self, run: RunResult) -> RunResult:
        """The result with its verdict. Every entry of either list needs a partner of its own."""
        if run.stopped:
            return run
        if run.is_exact and run.vertices == self.vertices and run.rays == self.rays:
            return replace(run, agrees=True, max_error=Fraction(0))
        points = [homogeneous(v) for v in run.vertices]
        vertices, rays = self._matchings(run, points)
        return replace(
            run,
            agrees=vertices.is_perfect and rays.is_perfect,
            max_error=self._max_error(points, vertices),
            lost=tuple(self.vertices[j] for j in vertices.lost),
            extra=tuple(run.vertices[i] for i in vertices.spare),
            lost_rays=tuple(self.rays[j] for j in rays.lost),
            extra_rays=tuple(run.rays[i] for i in rays.spare),
            merged=sum(near is not None for near in vertices.lost.values()),
        )

    def agrees(self, run: RunResult) -> bool:
        """The verdict of `judged` alone, which is much quicker where it is no."""
        if run.stopped or (len(run.vertices), len(run.rays)) != (len(self.vertices), len(self.rays)):
            return False
        points = [homogeneous(v) for v in run.vertices]
        return all(matching.is_perfect for matching in self._matchings(run, points))

    def allows(self, exact: IntVector, computed: Sequence[float], tol: Fraction) -> bool:
        """For a vertex of any step, in the sizes of the final set."""
        if (exact, tol) not in self._radii:
            self._radii[exact, tol] = self._allowance(tol).radius(exact)
        return is_within(homogeneous(computed), exact, self._radii[exact, tol])

    def _matchings(self, run: RunResult, points: Sequence[IntVector]) -> tuple[Matching, Matching]:
        directions = [unit_direction(homogeneous(z, 0)) for z in run.rays]
        allowance = self._allowance(run.tol)  # zero for an exact run
        boxes = allowance.vertices if self._points else replace(allowance.vertices, centres=[])
        return match(boxes, points), match(allowance.rays, directions)

    def _allowance(self, tol: Fraction) -> Allowance:
        if tol not in self._allowances:
            self._allowances[tol] = Allowance(self._sizes, tol)
        return self._allowances[tol]

    def _max_error(self, listed: Sequence[IntVector], matching: Matching) -> Fraction | None:
        if not listed or not self._points:
            return Fraction(0) if matching.is_perfect else None
        gaps = nearest([self._points[j] for j in matching.lost], listed)
        gaps += nearest([listed[i] for i in matching.spare], self._points)
        return max([matching.max_error, *(gap for gap, _ in gaps)])


def nearest(points: Sequence[IntVector], others: Sequence[IntVector]) -> list[tuple[Fraction, int]]:
    """For each point, the exact distance to the other that is nearest in floats, and that one's place."""
    if not points:
        return []
    dim, found = len(points[0]) - 1, []
    candidates = float_copies(others, dim)
    for point, copy in zip(points, float_copies(points, dim)):
        pulse()
        place = int(np.abs(candidates - copy).max(axis=1).argmin())
        found.append((distance(point, others[place]), place))
    return found
