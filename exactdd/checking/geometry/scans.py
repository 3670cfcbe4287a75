"""Which of many rows a point breaks, and which of many points break a row."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, dot
from exactdd.arithmetic.arrays import Floats
from exactdd.checking.geometry.float_copies import Places, float_copies
from exactdd.checking.geometry.vectors import as_point
from exactdd.monitor import pulse


class Rows:
    """Inequalities `(b, -a)`, searched in floats and judged in integers."""

    def __init__(self, rows: Sequence[IntVector], dim: int, shift: int) -> None:
        self.rows, self.dim, self.shift = rows, dim, shift
        weights = [sum(map(abs, row[1:])) or 1 for row in rows]
        self.normals = float_copies([(weight, *row[1:]) for weight, row in zip(weights, rows)], dim)
        self.offsets = float_copies([(weight, row[0]) for weight, row in zip(weights, rows)], 1, shift)[:, 0]
        self._sizes = np.abs(self.normals)

    def near(self, generator: IntVector) -> list[int]:
        """All the rows that the generator breaks, and perhaps more; the deepest first."""
        pulse()
        offsets, shift = (self.offsets, self.shift) if generator[0] else (0 * self.offsets, 0)
        point = float_copies([as_point(generator)], self.dim, shift)[0]
        terms = self._sizes @ np.abs(point) + np.abs(offsets)
        return perhaps_below(self.normals @ point + offsets, 0, terms, np.abs(point)).tolist()

    def broken_by(self, generator: IntVector) -> Iterator[int]:
        """The places of the rows that the generator breaks, the deepest first."""
        return (place for place in self.near(generator) if dot(self.rows[place], generator) < 0)

    def tightest(self, point: IntVector) -> int | None:
        """The row with the least slack, as floats see it."""
        slack = self.normals @ float_copies([point], self.dim, self.shift)[0] + self.offsets
        return int(slack.argmin()) if self.rows else None


class Points:
    """Homogeneous points, searched in floats and judged in integers."""

    def __init__(self, points: Sequence[IntVector], dim: int, shift: int) -> None:
        self.points, self.dim, self.shift = points, dim, shift
        self.floats = float_copies(points, dim, shift)
        self._sizes = np.abs(self.floats)
        self._largest = self._sizes.max(axis=0, initial=0)

    def near(self, row: IntVector) -> list[int]:
        """All the points that break the row, and perhaps more; the deepest first."""
        normal, offset = self._scaled(row)
        terms = self._sizes @ np.abs(normal) + abs(offset)
        return perhaps_below(self.floats @ normal + offset, 0, terms, self._largest).tolist()

    def lowest(self, row: IntVector) -> list[IntVector]:
        """All the points at which the row's slack is least."""
        normal = self._scaled(row)[0]
        slack, terms = self.floats @ normal, self._sizes @ np.abs(normal)
        least = (slack + slack_error(terms, self._largest)).min()
        near = [self.points[i] for i in perhaps_below(slack, least, terms, self._largest).tolist()]
        values = [Fraction(dot(row, point), point[0]) for point in near] if len(near) > 1 else [0]
        best = min(values)
        return [point for point, value in zip(near, values) if value == best]

    def places_breaking(self, row: IntVector) -> Iterator[int]:
        """Of the points that break the row, the deepest first."""
        return (place for place in self.near(row) if dot(row, self.points[place]) < 0)

    def _scaled(self, row: IntVector) -> tuple[Floats, float]:
        weight = sum(map(abs, row[1:])) or 1
        return float_copies([(weight, *row[1:])], self.dim)[0], float_copies(
            [(weight, row[0])], 1, self.shift
        )[0, 0]


def perhaps_below(slack: Floats, margin: float, terms: Floats, largest: Floats) -> Places:
    """The places, lowest slack first, whose true slack may be at most the margin."""
    places = np.flatnonzero(slack <= margin + slack_error(terms, largest))
    return places[slack[places].argsort(kind="stable")]


def slack_error(terms: Floats, largest: Floats) -> Floats:
    """A slack is a sum of dim + 1 products of correctly rounded factors, whose sizes add up to `terms`.

    So it errs by less than (dim + 2) 2^-52 terms, and twice as much covers the comparison's own rounding. A
    factor that underflows errs by 2^-1074, times the other factor, which is at most 1 or the `largest`
    coordinate. A clipped factor has no bound.
    """
    most = largest.max(initial=1)
    return np.where(
        (terms < 1e150) & (most < 1e150), (len(largest) + 4) * 2.0**-51 * terms + 1e-300 * most, np.inf
    )
