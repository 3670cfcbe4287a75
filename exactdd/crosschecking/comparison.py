"""A run's final vertices and rays, held against the exact ones."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import IntVector, Vector, homogeneous
from exactdd.checking.allowance import Allowance, distance, shadows, unit_direction
from exactdd.checking.matching import Matching, match
from exactdd.crosschecking.results import Points, RunResult
from exactdd.monitor import pulse


class Reference:
    """The exact vertices, and the exact rays at maximum norm 1."""

    def __init__(self, vertices: Points, rays: Points, dim: int) -> None:
        self.vertices, self.rays, self.dim = vertices, rays, dim
        self._points = [homogeneous(v) for v in vertices]
        self._directions = [homogeneous(z, 0) for z in rays]
        self._is_final = set(self._points)
        self._allowances: dict[Fraction, Allowance] = {}

    def judged(self, run: RunResult) -> RunResult:
        """The result with its verdict. Every entry of either list needs a partner of its own."""
        if run.stopped:
            return run
        if run.is_exact and run.vertices == self.vertices and run.rays == self.rays:
            return replace(run, agrees=True, max_error=Fraction(0))
        points = [homogeneous(v) for v in run.vertices]
        directions = [unit_direction(homogeneous(z, 0)) for z in run.rays]
        allowance = self._allowance(run.tol)  # zero for an exact run
        vertices, rays = match(allowance.vertices, points), match(allowance.rays, directions)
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

    def allows(self, exact: Vector, computed: Sequence[Any], tol: Fraction) -> bool:
        """For a vertex of any step. The guards by the final set's shape apply to its own vertices only."""
        gaps = [abs(x - Fraction(y)) for x, y in zip(exact, computed)]
        allowance, point = self._allowance(tol), homogeneous(exact)
        radii = allowance.at(point)
        least = 0 if point in self._is_final else tol * max(map(abs, exact))
        return all(gap <= max(radius, least) for gap, radius in zip(gaps, radii))

    def _allowance(self, tol: Fraction) -> Allowance:
        if tol not in self._allowances:
            self._allowances[tol] = Allowance.of_generators(self._points + self._directions, self.dim, tol)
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
    candidates = shadows(others, dim)
    for point, shadow in zip(points, shadows(points, dim)):
        pulse()
        place = int(np.abs(candidates - shadow).max(axis=1).argmin())
        found.append((distance(point, others[place]), place))
    return found
