"""A run's final vertices and rays, held against the exact ones."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, Vector, homogeneous
from exactdd.checking.allowance import Allowance
from exactdd.checking.matching import Matching, match
from exactdd.checking.shadows import shadows
from exactdd.checking.vectors import distance, unit_direction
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
        """For a vertex of any step. The guards by the final set's shape apply to its own vertices only."""
        point = homogeneous(computed)
        scale = exact[0] * point[0]
        gaps = [abs(x * point[0] - y * exact[0]) for x, y in zip(exact[1:], point[1:])]  # times `scale`
        if exact in self._is_final:
            if (exact, tol) not in self._radii:
                self._radii[exact, tol] = self._allowance(tol).digits(exact)
            radii = self._radii[exact, tol]
            return all(gap * r.denominator <= r.numerator * scale for gap, r in zip(gaps, radii))
        least = tol.numerator * max(map(abs, exact[1:])) * point[0] // tol.denominator
        return max(gaps) <= least or all(
            gap <= least or gap <= r * scale for gap, r in zip(gaps, self._allowance(tol).digits(exact))
        )

    def _matchings(self, run: RunResult, points: Sequence[IntVector]) -> tuple[Matching, Matching]:
        directions = [unit_direction(homogeneous(z, 0)) for z in run.rays]
        allowance = self._allowance(run.tol)  # zero for an exact run
        return match(allowance.vertices, points), match(allowance.rays, directions)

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
