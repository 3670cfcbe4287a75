"""How far an outer approximation reaches beyond an inner one, step by step."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from exactdd.arithmetic import Vector, dot, exact, homogeneous, integer_vector
from exactdd.polyhedron import Halfspace


def distance_along(k: Vector, point: Sequence[Any], row: Halfspace) -> Fraction:
    """The α for which `point + α k` is on the row's plane."""
    return (dot(row.a, point) - row.b) / -dot(row.a, k)


class Gaps:
    """For inner approximations that only grow. So a vertex's last distance bounds its next one."""

    def __init__(self, k: Vector) -> None:
        self._k = k
        self._last: dict[tuple[Any, ...], Any] = {}
        self._scaled: dict[Halfspace, tuple[Sequence[int], Any]] = {}

    def between(self, vertices: Iterable[tuple[Any, ...]], facets: Sequence[Halfspace]) -> Fraction:
        """The least α for which each `vertex + α k` meets all the facets."""
        rows = [self._scaled.get(facet) or self._scale(facet) for facet in facets]
        widest = 0
        for vertex in sorted(vertices, key=lambda v: self._last.get(v, math.inf), reverse=True):
            if self._last.get(vertex, math.inf) <= widest:
                break
            point = homogeneous([exact(x) for x in vertex])
            self._last[vertex] = max((dot(row, point) / rate for row, rate in rows), default=0) / mpq(
                point[0]
            )
            widest = max(widest, self._last[vertex])
        return exact(widest)

    def _scale(self, facet: Halfspace) -> tuple[Sequence[int], Any]:
        row = integer_vector([-facet.b, *facet.a])
        return self._scaled.setdefault(facet, (row, mpq(-dot(row[1:], self._k))))
