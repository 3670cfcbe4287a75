"""Which of many rows a point breaks, and which of many points break a row."""

from collections.abc import Iterator, Sequence

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous
from exactdd.arithmetic.arrays import Floats
from exactdd.checking.shadows import Places, shadows
from exactdd.checking.vectors import as_point, reach
from exactdd.monitor import pulse


def breaks(row: IntVector, generator: IntVector, radius: Vector) -> bool:
    """Whether every point within `radius` of the generator, scaled as by `plain`, breaks the row."""
    slack = dot(row, generator)
    return slack < 0 and -slack > as_point(generator)[0] * reach(row, radius)


class Rows:
    """Inequalities `(b, -a)`, searched in floats and judged in integers."""

    def __init__(self, rows: Sequence[IntVector], dim: int, shift: int) -> None:
        self.rows, self.dim, self.shift = rows, dim, shift
        weights = [sum(map(abs, row[1:])) or 1 for row in rows]
        self.normals = shadows([(weight, *row[1:]) for weight, row in zip(weights, rows)], dim)
        self.offsets = shadows([(weight, row[0]) for weight, row in zip(weights, rows)], 1, shift)[:, 0]
        self._sizes = np.abs(self.normals)

    def near(self, generator: IntVector, radius: Vector | None = None) -> list[int]:
        """All the rows that some point within the radius breaks, and perhaps more; the deepest first."""
        pulse()
        offsets, shift = (self.offsets, self.shift) if generator[0] else (0 * self.offsets, 0)
        point = shadows([as_point(generator)], self.dim, shift)[0]
        terms = self._sizes @ np.abs(point) + np.abs(offsets)
        margin = 0 if radius is None else self._sizes @ shadows([homogeneous(radius)], self.dim, shift)[0]
        return perhaps_below(self.normals @ point + offsets, margin, terms, np.abs(point)).tolist()

    def tightest(self, point: IntVector) -> int | None:
        """The row with the least slack, as floats see it."""
        slack = self.normals @ shadows([point], self.dim, self.shift)[0] + self.offsets
        return int(slack.argmin()) if self.rows else None

    def worst(self, generator: IntVector, radius: Vector | None = None) -> int | None:
        """A row that the generator breaks by more than the radius allows: the deepest, as floats see it."""
        return next((i for i in self.near(generator) if breaks(self.rows[i], generator, radius or ())), None)


class Points:
    """Homogeneous points, searched in floats and judged in integers."""

    def __init__(self, points: Sequence[IntVector], dim: int, shift: int) -> None:
        self.points, self.dim, self.shift = points, dim, shift
        self.floats = shadows(points, dim, shift)
        self._sizes = np.abs(self.floats)
        self._largest = self._sizes.max(axis=0, initial=0)

    def near(self, row: IntVector, radii: Floats | None = None) -> list[int]:
        """All the points that may be within their radii of breaking the row; the deepest first."""
        normal, offset = self._scaled(row)
        terms = self._sizes @ np.abs(normal) + abs(offset)
        margin = 0 if radii is None else radii @ np.abs(normal)
        return perhaps_below(self.floats @ normal + offset, margin, terms, self._largest).tolist()

    def farthest(self, row: IntVector) -> IntVector:
        """The point with the most slack, as floats see it."""
        return self.points[int((self.floats @ self._scaled(row)[0]).argmax())]

    def nearest(self, row: IntVector) -> IntVector:
        """Of the points that floats cannot tell from the one with the least slack, the smallest."""
        normal = self._scaled(row)[0]
        slack, terms = self.floats @ normal, self._sizes @ np.abs(normal)
        places = perhaps_below(slack, (slack + 1e-14 * terms).min(), terms, self._largest)
        return self.points[int(places[self._sizes[places].max(axis=1).argmin()])]

    def places_breaking(self, row: IntVector) -> Iterator[int]:
        """Of the points that break the row, the deepest first."""
        return (place for place in self.near(row) if dot(row, self.points[place]) < 0)

    def _scaled(self, row: IntVector) -> tuple[Floats, float]:
        weight = sum(map(abs, row[1:])) or 1
        return shadows([(weight, *row[1:])], self.dim)[0], shadows([(weight, row[0])], 1, self.shift)[0, 0]


def perhaps_below(slack: Floats, margin: Floats | float, terms: Floats, largest: Floats) -> Places:
    """The places, lowest slack first, whose true slack may be at most the margin.

    A slack is a sum of dim + 1 products of correctly rounded factors, whose sizes add up to `terms`. So it
    errs by less than (dim + 4) 2^-52 terms. A factor that underflows errs by 2^-1074, times the other
    factor, which is at most 1 or the `largest` coordinate. A clipped factor has no bound. The margin is a
    sum of positive terms, each right to a few roundings.
    """
    most = largest.max(initial=1)
    error = (len(largest) + 4) * 2.0**-52 * terms + 1e-300 * most if most < 1e150 else np.inf
    places = np.flatnonzero((slack <= margin + 1e-9 * np.abs(margin) + error) | (terms >= 1e150))
    return places[slack[places].argsort(kind="stable")]
