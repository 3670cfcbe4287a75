"""How far a listed point or direction may be from an exact one. docs/verdicts.md states the rule.

Everything is compared as a homogeneous integer vector `(t, t·x)` with t > 0. A direction is compared
as the point that it is when scaled to maximum norm 1.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import IntVector, Vector, to_float
from exactdd.checking.criteria import DEFAULT_TOL as DEFAULT_TOL
from exactdd.checking.criteria import FLOAT32_TOL as FLOAT32_TOL
from exactdd.checking.criteria import read_tolerance as read_tolerance
from exactdd.engine import orthogonal_projection
from exactdd.polyhedron import Polyhedron, integer_form

Floats = NDArray[np.float64]
Ratio = tuple[int, int]


# The share of `tol` that is put down to rounding alone.
NOISE = Fraction(1, 10**4)
# A few roundings of a float64: no list of floats can do better.
ROUNDING = Fraction(1, 10**15)

# Shadows are clipped to this. Exact vertices are scaled to lie far below it.
HUGE = 1e200
_MOST_UNSCALED_BITS = 200


def coordinates(point: IntVector) -> Vector:
    return tuple([Fraction(x, point[0]) for x in point[1:]])


def norm(point: IntVector) -> Fraction:
    return Fraction(max(map(abs, point[1:])), point[0])


def distance(left: IntVector, right: IntVector) -> Fraction:
    """Between two homogeneous points, in the maximum norm."""
    s, t = left[0], right[0]
    return Fraction(max([abs(x * t - y * s) for x, y in zip(left, right)]), s * t)


def unit_direction(direction: IntVector) -> IntVector:
    """From `(0, r)` to the point r / |r|. The direction must not be zero."""
    return (max(map(abs, direction[1:])), *direction[1:])


def shift_for(points: Sequence[IntVector]) -> int:
    """The power of two that brings these points well within the range of floats."""
    sizes = (max(map(abs, p[1:])).bit_length() - p[0].bit_length() for p in points if any(p[1:]))
    bits = max(sizes, default=0)
    return bits if abs(bits) > _MOST_UNSCALED_BITS else 0


def shadows(points: Sequence[IntVector], dim: int, shift: int = 0) -> Floats:
    """The coordinates over 2^shift, correctly rounded, and so in the same order as the exact ones."""
    if shift > 0:
        points = [(p[0] << shift, *p[1:]) for p in points]
    elif shift < 0:
        points = [(p[0], *[x << -shift for x in p[1:]]) for p in points]
    try:
        flat = [x / p[0] for p in points for x in p[1:]]
    except OverflowError:
        flat = [to_float(x) for p in points for x in coordinates(p)]
    return np.array(flat, dtype=np.float64).reshape(len(points), dim).clip(-HUGE, HUGE)


@dataclass(frozen=True, eq=False)
class Boxes:
    """Exact points, each with the distance that it allows in each coordinate."""

    centres: Sequence[IntVector]
    radius: Callable[[int], Vector]
    shift: int
    centre_shadows: Floats
    radius_shadows: Floats  # over 2^shift like the centres, and right to a few roundings

    def holds(self, place: int, point: IntVector) -> bool:
        centre = self.centres[place]
        scale = centre[0] * point[0]
        return all(
            abs(x * centre[0] - c * point[0]) * radius.denominator <= radius.numerator * scale
            for x, c, radius in zip(point[1:], centre[1:], self.radius(place))
        )


class _Huddle(NamedTuple):
    """All the vertices but the one at place `far`, where they lie close together."""

    member: IntVector
    far: int
    reach: Fraction
    cap: Fraction


class Allowance:
    """The allowances of one exact polyhedron.

    >>> box = Polyhedron.from_generators([[10**9, 0], [10**9, 1], [2 * 10**9, 0], [2 * 10**9, 1]])
    >>> [float(x) for x in Allowance(box).at((1, 10**9, 0))]
    [10.0, 0.001]
    """

    def __init__(self, polyhedron: Polyhedron, tol: Any = DEFAULT_TOL) -> None:
        form = integer_form(polyhedron)
        self._measure(form.generators, form.lines, polyhedron.ambient_dim, read_tolerance(tol))

    @classmethod
    def of_generators(cls, generators: Sequence[IntVector], dim: int, tol: Fraction) -> "Allowance":
        """For points and rays taken as they come, with no conversion."""
        allowance = cls.__new__(cls)
        allowance._measure(generators, [], dim, tol)
        return allowance

    def _measure(
        self, generators: Sequence[IntVector], lines: Sequence[IntVector], dim: int, tol: Fraction
    ) -> None:
        self.tol, self.dim, self.lines = tol, dim, lines
        self.points = [g for g in generators if g[0]]
        self.directions = [g for g in generators if not g[0]]
        self.project: Callable[[IntVector], IntVector] = orthogonal_projection(lines)
        self.shift = shift_for(self.points)
        self._shadows = shadows(self.points, dim, self.shift)
        self._norm_shadows = np.abs(self._shadows).max(axis=1)

        count = len(self.points)
        self.extents = self._extents_of(np.arange(count))
        width = max(self.extents) or Fraction(1)
        self.unit = min(Fraction(1), width)
        self._root = _square_root(tol)
        # An extent in the last digits of its own coordinate is that of a flat set, rounded.
        first = coordinates(self.points[0]) if count else self.extents
        self._has_own_extent = [
            extent > ROUNDING * abs(first[j - 1]) and not any(ray[j] for ray in self.directions)
            for j, extent in enumerate(self.extents, 1)
        ]
        self._caps = self._caps_within(max(width, Fraction(1)))
        self._huddle = self._find_huddle(width)
        # However many vertices are far away, they must not blur two near ones into each other.
        median, second = self._ranked_norm((count - 1) // 2), self._ranked_norm(min(1, count - 1))
        self._least_floor = NOISE * min(tol * median, max(second, self.unit))

    def at(self, point: IntVector) -> Vector:
        """The allowance, in each coordinate, of a vertex at this point."""
        return self._between_guards(point, self._caps)

    def on_set(self, point: IntVector) -> Vector:
        """The same for a point that is no vertex, and may lie far out along a ray."""
        if not self.directions:
            return self.at(point)
        span = max(distance(point, self.points[0]), *self.extents, Fraction(1))
        return self._between_guards(point, self._caps_within(span))

    @cached_property
    def vertices(self) -> Boxes:
        """Around `points`. Pass listed points through `project` before matching them."""
        tol, sizes = float(self.tol), self._norm_shadows[:, None]
        caps = np.array([HUGE if cap is None else self._shadow(cap) for cap in self._caps])
        plain = np.maximum(tol * sizes, self._shadow(self.tol * self.unit))
        if self._huddle is not None:
            is_near = np.arange(len(plain)) != self._huddle.far
            plain[is_near] = np.minimum(plain[is_near], self._shadow(self._huddle.cap))
        floor = np.maximum(float(NOISE) * tol * sizes, self._shadow(self._least_floor))
        radii = np.maximum(floor, np.minimum(plain, caps))
        return Boxes(self.points, lambda i: self.at(self.points[i]), self.shift, self._shadows, radii)

    @cached_property
    def rays(self) -> Boxes:
        """Around `directions`. Pass listed ones through `project` and `unit_direction`."""
        centres, radius = list(map(unit_direction, self.directions)), (self.tol,) * self.dim
        floats = shadows(centres, self.dim)
        return Boxes(centres, lambda _: radius, 0, floats, np.full_like(floats, float(self.tol)))

    @cached_property
    def is_blurred(self) -> bool:
        """Whether the floor for rounding is as large as the shape, so that vertices cannot be told apart."""
        if len(self.points) < 2:
            return False
        blur = 2 * self._floor(self._ranked_norm(0))
        if not self.directions and max(self.extents) <= blur:
            return True
        return any(self._root < extent <= blur for extent in self.extents)

    def _caps_within(self, span: Fraction) -> list[Fraction | None]:
        """Where the set is flat or unbounded, `span` stands in for its extent. One vertex has no shape."""
        return [
            self._root * extent if is_own else self._root * span if len(self.points) > 1 else None
            for extent, is_own in zip(self.extents, self._has_own_extent)
        ]

    def _between_guards(self, point: IntVector, caps: Sequence[Fraction | None]) -> Vector:
        size, huddle = norm(point), self._huddle
        plain, floor = self.tol * max(size, self.unit), self._floor(size)
        if huddle is not None and (away := distance(point, huddle.member)) < huddle.reach:
            plain = min(plain, max(huddle.cap, self._root * away))
        return tuple([max(floor, plain if cap is None else min(plain, cap)) for cap in caps])

    def _floor(self, size: Fraction) -> Fraction:
        return max(NOISE * self.tol * size, self._least_floor)

    def _shadow(self, length: Fraction) -> float:
        return min(HUGE, to_float(length / Fraction(2) ** self.shift))

    def _extents_of(self, places: NDArray[np.intp]) -> Vector:
        def extent(j: int) -> Fraction:
            def ratios(tied: NDArray[np.intp]) -> list[Ratio]:
                return [(p[j + 1], p[0]) for p in map(self.points.__getitem__, places[tied].tolist())]

            column = self._shadows[places, j]
            return _ranked(column, len(column) - 1, ratios) - _ranked(column, 0, ratios)

        return tuple(map(extent, range(self.dim)))

    def _find_huddle(self, width: Fraction) -> _Huddle | None:
        """One far vertex must not set the scale for all the others."""
        if len(self.points) < 3:
            return None
        far = int(np.abs(self._shadows - np.median(self._shadows, axis=0)).max(axis=1).argmax())
        others = np.delete(np.arange(len(self.points)), far)
        least = np.ptp(self._shadows[others], axis=0).max() - 2.0**-50 * self._norm_shadows.max()
        if least > self._shadow(width / 2):  # the usual case, and far beyond what rounding could change
            return None
        spread = max(self._extents_of(others))
        if spread > min(self._root, Fraction(1, 4)) * width:
            return None
        cap = max(self._root * spread, NOISE * self.tol * self.unit)
        return _Huddle(self.points[others[0]], far, width / 2, cap)

    def _ranked_norm(self, rank: int) -> Fraction:
        def ratios(tied: NDArray[np.intp]) -> list[Ratio]:
            return [(max(map(abs, p[1:])), p[0]) for p in map(self.points.__getitem__, tied.tolist())]

        return _ranked(self._norm_shadows, rank, ratios)


def _ranked(rounded: Floats, rank: int, ratios: Callable[[NDArray[np.intp]], list[Ratio]]) -> Fraction:
    """The exact value of this rank, or 0 if there is none. Rounding keeps order, so only ties are unsure."""
    if not len(rounded):
        return Fraction(0)
    shadow = np.partition(rounded, rank)[rank]
    tied = Counter(ratios(np.flatnonzero(rounded == shadow)))
    values = sorted([(Fraction(*ratio), count) for ratio, count in tied.items()])
    counts = np.cumsum([count for _, count in values]) + (rounded < shadow).sum()
    return values[int(np.searchsorted(counts, rank, side="right"))][0]


def _square_root(value: Fraction) -> Fraction:
    """Exact for a square, and otherwise rounded down after ten digits or more."""
    scale = 10**10
    return Fraction(isqrt(value.numerator * value.denominator * scale**2), value.denominator * scale)
