"""Which of many rows a point breaks, and which of many points break a row."""

from collections.abc import Iterator, Sequence

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot
from exactdd.checking.allowance import Floats, shadows, unit_direction
from exactdd.monitor import pulse


def breaks(row: IntVector, generator: IntVector, radius: Vector) -> bool:
    """Whether every point within `radius` of the generator, scaled as by `plain`, breaks the row."""
    scale = generator[0] or max(map(abs, generator[1:]))
    slack = dot(row, generator)
    return slack < 0 and -slack > scale * dot([abs(x) for x in row[1:]], radius)


class Rows:
    """Inequalities `(b, -a)`, searched in floats and judged in integers."""

    def __init__(self, rows: Sequence[IntVector], dim: int, shift: int) -> None:
        self.rows, self.dim, self.shift = rows, dim, shift
        weights = [sum(map(abs, row[1:])) or 1 for row in rows]
        self.normals = shadows([(weight, *row[1:]) for weight, row in zip(weights, rows)], dim)
        self.offsets = shadows([(weight, row[0]) for weight, row in zip(weights, rows)], 1, shift)[:, 0]

    def worst(self, generator: IntVector, radius: Vector | None = None) -> int | None:
        """A row that the generator breaks by more than the radius allows: the deepest, as floats see it."""
        pulse()
        if generator[0]:
            point, offsets = shadows([generator], self.dim, self.shift)[0], self.offsets
        else:
            point, offsets = shadows([unit_direction(generator)], self.dim)[0], 0 * self.offsets
        slack = self.normals @ point + offsets
        for place in _perhaps_negative(slack, np.abs(offsets) + np.abs(point).max(), self.dim):
            if breaks(self.rows[place], generator, radius or ()):
                return place
        return None


class Points:
    """Homogeneous points, searched in floats and judged in integers."""

    def __init__(self, points: Sequence[IntVector], dim: int, shift: int) -> None:
        self.points, self.dim, self.shift = points, dim, shift
        self.floats = shadows(points, dim, shift)
        self.sizes: Floats = np.abs(self.floats).max(axis=1)

    def slacks(self, row: IntVector) -> tuple[Floats, Floats]:
        """The row's scaled slack at each point, and the size of the terms in it."""
        scaled = Rows([row], self.dim, self.shift)
        return self.floats @ scaled.normals[0] + scaled.offsets[0], self.sizes + abs(scaled.offsets[0])

    def places_breaking(self, row: IntVector) -> Iterator[int]:
        """Of the points that break the row, the deepest first."""
        doubtful = _perhaps_negative(*self.slacks(row), self.dim)
        return (place for place in doubtful if dot(row, self.points[place]) < 0)

    def breaking(self, row: IntVector) -> Iterator[IntVector]:
        return (self.points[place] for place in self.places_breaking(row))


def _perhaps_negative(slack: Floats, size: Floats, dim: int) -> list[int]:
    """The places, lowest slack first, whose true slack may be negative.

    A slack is a sum of dim + 1 products of correctly rounded factors, whose sizes add up to at most
    `size`. So it errs by less than (dim + 4) 2^-52 size, apart from underflow and from clipping.
    """
    error = np.where(size < 1e150, (dim + 4) * 2.0**-52 * size + 1e-300, np.inf)
    places = np.flatnonzero(slack < error)
    return places[slack[places].argsort(kind="stable")].tolist()
