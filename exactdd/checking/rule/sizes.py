"""What a sample of a set says of its units and widths. Far points must not loosen the near ones' allowance.

Sizes need few digits, so they are floats, over 2^shift. They define the allowance, and decide nothing.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exactdd.arithmetic import IntVector, Vector, to_float
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import HUGE, float_copies, shift_for
from exactdd.checking.geometry.vectors import unit_direction
from exactdd.checking.rule import constants as c

_NOISE = float(c.NOISE)


class FloatRows(NamedTuple):
    """Rows `a·x <= b`, each over its `norm`, a power of two near its largest entry. They may be sparse."""

    normals: Any
    offsets: Sequence[Fraction]
    norms: Sequence[Fraction]


class Sizes:
    """Of some points and directions. `is_whole` says that they are all the vertices and rays.

    `rows` may show a smaller scale than any point does, as `x + y <= 1` does between bounds at 1e9. They are
    normals and offsets. `stated` is the user's `scale`, which replaces units and widths.
    `is_lenient` takes a few tiny numbers for a split vertex, which may excuse a claim but never pass it.
    """

    @np.errstate(all="ignore")
    def __init__(
        self,
        generators: Sequence[IntVector],
        dim: int,
        stated: Vector | None = None,
        rows: FloatRows | None = None,
        is_whole: bool = False,
        is_lenient: bool = False,
    ) -> None:
        self.points = [g for g in generators if g[0]] or [(1,) + (0,) * dim]
        self.directions = [g for g in generators if any(g) and not g[0]]
        self.dim, self.is_stated, self._is_whole, self._rows = dim, stated is not None, is_whole, rows
        self.shift = shift_for(self.points)
        self.floats = x = float_copies(self.points, dim, self.shift)
        self.rays = float_copies(list(map(unit_direction, self.directions)), dim)
        self.one = float(self.rounded([Fraction(1)]).clip(1 / HUGE, None)[0])
        self.is_open = (np.abs(self.rays) > _NOISE).any(axis=0)
        low, high = x.min(axis=0), x.max(axis=0)
        self.extents = self._extents(x)
        # No point of the set is nearer to the origin than this, as far as the sample shows.
        self.floor = np.where(self.is_open & (np.maximum(low, -high) < self.one), 0, np.clip(0, low, high))
        self._lenient: Floats
        strict, self._lenient = (
            self._scales(rows) if stated is None else [self.rounded(stated).clip(1 / HUGE, None)] * 2
        )
        self.scales = self._lenient if is_lenient else strict
        self.units = self.scales if self.is_stated else np.minimum(self.scales, c.LARGEST_UNIT * self.one)
        self.near = x[self._near_part()]
        self.largest = np.maximum(np.abs(self.near).max(axis=0), self.units)
        # A near part that is most of the set shows its own extents. A lesser one may be a split vertex.
        ranges = self.extents if len(self.near) == len(x) else np.ptp(self.near, axis=0)
        is_shown = (len(self.near) > max(dim, len(x) / 2)) & (ranges > c.FLAT * self.largest)
        own = np.where(is_shown, ranges, self.extents)
        self.is_flat = own <= c.FLAT * self.units
        # What takes the place of a width where there is none, or where the near part shows too little of it.
        least = np.where(self.is_flat, self.units, self.is_open * c.OPEN * self.largest)
        self.stand_ins = np.minimum(self.one, np.maximum(own * ~self.is_flat, least))
        self.widths = self.scales if self.is_stated else np.maximum(ranges, self.stand_ins)

    def rounded(self, lengths: Sequence[Fraction]) -> Floats:
        unit = Fraction(2) ** self.shift
        return np.array([to_float(x / unit if self.shift else x) for x in lengths]).clip(-HUGE, HUGE)

    def exact(self, length: float) -> Fraction:
        return Fraction(length) * Fraction(2) ** self.shift if self.shift else Fraction(length)

    @np.errstate(all="ignore")
    def in_widths(self, points: Sequence[IntVector]) -> Floats:
        """Floats in which all coordinates weigh alike, to search for neighbours."""
        return (float_copies(points, self.dim, self.shift) / self.widths).clip(-HUGE, HUGE)

    def beyond(self, generators: Sequence[IntVector], factor: float) -> list[IntVector]:
        """The points among them that are so many times as far out as the near part."""
        points, limits = [g for g in generators if g[0]], factor * np.maximum(self.units, np.abs(self.floor))
        is_far = (np.abs(float_copies(points, self.dim, self.shift)) > limits).any(axis=1)
        return [points[i] for i in np.flatnonzero(is_far).tolist()]

    @cached_property
    def doubtful_units(self) -> Floats:
        """The units if large numbers are meant as they stand, and tiny ones beside them are their noise."""
        if self.is_stated:
            return self.units
        x = self.magnitudes
        noise = np.where(x <= min(_NOISE * self.extents.max(), c.SMALL * self.one), x, 0).max(axis=0)
        return np.maximum(np.minimum(self._lenient, c.LARGEST_DOUBT * self.one), 2 * noise / c.DEFAULT_TOL)

    def is_in_doubt(self, tol: float) -> bool:
        """Whether taking the large numbers as they stand would allow more."""
        are_mixed = bool(self.directions) and self.scales.max() * _NOISE > self.scales.min() * tol
        is_slight = np.minimum(self.slopes, self.tilts) ** 2 < tol
        return bool(are_mixed or is_slight.any() or (self.doubtful_units > self.units).any())

    @cached_property
    def slopes(self) -> Floats:
        """The least entry of a direction in each coordinate, apart from noise."""
        return self._least_entries(self.rays)

    @cached_property
    def tilts(self) -> Floats:
        """Likewise of a row, in the coordinates that have no end."""
        normals: Any = None if self._rows is None else self._rows.normals
        is_dense = isinstance(normals, np.ndarray)
        return self._least_entries(np.where(self.is_open, normals, 0.0) if is_dense else self.rays[:0])

    @cached_property
    def frame(self) -> Floats:
        return self._frame(self.near, self.widths)

    @cached_property
    def whole_frame(self) -> Floats:
        """With the far points too."""
        return self._frame(self.floats, np.maximum(self.widths, self.extents))

    @cached_property
    def magnitudes(self) -> Floats:
        return np.abs(self.floats)

    def _frame(self, points: Floats, widths: Floats) -> Floats:
        """Normals of the directions in which these points are thickest, and then thinner and thinner."""
        points, rays = points[np.lexsort(points.T)], self.rays[np.lexsort(self.rays.T)] / widths
        rays /= np.abs(rays).max(axis=1, keepdims=True, initial=0)
        ways = np.vstack([(points - points[0]) / widths, rays, np.zeros((self.dim, self.dim))])
        normals = np.linalg.svd(ways, full_matrices=False)[2] / widths
        return normals / np.abs(normals).max(axis=1, keepdims=True)

    def are_tied(self, j: int, k: int) -> bool:
        """Whether the set's shadow on these two coordinates is other than a box."""
        pairs = set(zip(*self.floats[:, [j, k]].T.tolist()))
        first, second = map(set, zip(*pairs))
        if self._is_whole:
            return len(pairs) < len(first) * len(second)
        low, high = ({y for x, y in pairs if x == end} for end in (min(first), max(first)))
        return not low & high

    def _least_entries(self, vectors: Floats) -> Floats:
        counts = (np.abs(vectors) > c.FLAT / 2) & (not self.is_stated)
        return np.abs(vectors).min(axis=0, initial=np.inf, where=counts)

    def _extents(self, x: Floats) -> Floats:
        extents = np.ptp(x, axis=0)
        for j in np.flatnonzero(extents < c.FLAT * np.abs(x).max(axis=0)).tolist():  # floats cannot tell
            column = [Fraction(*ratio) for ratio in {(p[j + 1], p[0]) for p in self.points}]
            extents[j] = self.rounded([max(column) - min(column)])[0]
        return extents

    def _scales(self, rows: FloatRows | None) -> list[Floats]:
        """The least number that a coordinate shows, or a usual one up to 1. Strictly, no far one."""
        x, one, extent = self.magnitudes, self.one, self.extents.max()
        norms = x.max(axis=1, keepdims=True)
        # Noise comes from the largest entry of the same point, or from the size of the set.
        reach = np.minimum(norms, np.where(extent > _NOISE * norms, extent, np.inf))
        is_seen = x > _NOISE * np.maximum(min(one, extent), np.minimum(reach, c.LARGEST_DOUBT * one))
        for j in np.flatnonzero(~is_seen.any(axis=0) & (self.extents > 0) & ~self.is_open).tolist():
            if not any(self.are_tied(j, k) for k in range(self.dim) if k != j):
                is_seen[:, j] = x[:, j] > 0
        seen, top = np.where(is_seen, x, np.inf), np.where(is_seen, x, 0).max(axis=0)
        has_small_point = np.where(is_seen, norms, np.inf).min(axis=0) * c.FAR <= top
        is_ordinary = ~has_small_point & (top <= c.ORDINARY * one)
        intercepts = np.full(self.dim, np.inf) if rows is None else self._intercepts(*rows[:2])
        seen = np.sort(
            np.vstack([seen, np.where((intercepts < top) | (top == 0), intercepts, np.inf)]), axis=0
        )
        columns, counts = np.arange(self.dim), np.isfinite(seen).sum(axis=0)
        usual = seen[(counts - 1) // 2, columns]
        before_gap = seen[
            (np.diff(np.log(seen), axis=0, append=np.inf) >= np.log(c.FAR)).argmax(axis=0), columns
        ]
        near = np.where(is_ordinary, usual, np.minimum(usual, before_gap))
        least = np.maximum(seen[0], c.LEAST_UNIT * np.minimum(top, c.LARGEST_UNIT * one))
        # A coordinate that only rows speak of is zero on the set, so a large intercept says nothing.
        least = np.where(top > 0, least, np.minimum(least, one))
        found = [np.where(counts > 0, np.maximum(least, np.minimum(x, one)), np.inf) for x in (near, usual)]
        return [np.where(counts > 0, scales, scales.min(initial=one)) for scales in found]

    def _intercepts(self, normals: Any, offsets: Sequence[Fraction]) -> Floats:
        """Where the nearest row that misses the origin crosses each axis. The normals may be sparse."""
        b, one = np.abs(self.rounded(offsets)), self.one
        noise = _NOISE * (abs(normals) @ np.minimum(self.magnitudes.max(axis=0), c.LARGEST_DOUBT * one))
        steepest = (
            (abs(normals) * np.where(b > noise, 1 / b, 0)[:, None]).max(axis=0) if len(b) else 0 * self.floor
        )
        return 1 / np.ravel(steepest.toarray() if hasattr(steepest, "toarray") else steepest)

    def _has_cluster(self) -> Any:
        """For each coordinate, whether any two values are close enough for `_near_part` to look."""
        gaps = np.diff(np.sort(self.floats, axis=0), axis=0)
        return ((gaps > 0) & (gaps < self.extents / c.FAR_PART)).any(axis=0)

    def _near_part(self) -> Any:
        """Where a coordinate's values fall into groups far apart, the points of the widest group."""
        is_near = np.ones(len(self.floats), dtype=np.bool_)
        # A coordinate that reaches far to both sides of 0 has no place of its own, as a time has.
        is_aside = np.minimum(-self.floats.min(axis=0), self.floats.max(axis=0)) < self.extents / c.ORDINARY
        for j in np.flatnonzero(is_aside & self._has_cluster()).tolist():
            while True:
                values = np.unique(self.floats[is_near, j])
                extent = values[-1] - values[0]
                ends = np.flatnonzero(np.diff(values) > extent / c.ORDINARY)
                lows, highs = values[[0, *(ends + 1)]], values[[*ends, -1]]
                low, high = lows[widest := (highs - lows).argmax()], highs[widest]
                is_apart = high - low < min(abs(low), abs(high)) < extent / c.FAR_PART  # from 0, and the rest
                least = max(c.SMALL * self.one * (not is_apart), c.FLAT * abs(low))
                if not least < high - low < extent / c.FAR_PART:
                    break
                is_near &= (low <= self.floats[:, j]) & (self.floats[:, j] <= high)
        return is_near
