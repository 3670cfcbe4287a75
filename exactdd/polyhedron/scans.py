"""The lowest point without a program: of a list of generators, and of a box."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from exactdd.arithmetic import IntVector, dot, primitive
from exactdd.monitor import pulse
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.sparse_rows import dense

Row = Sequence[int]


def lowest_points(generators: Sequence[IntVector], row: Row) -> list[IntVector]:
    """All the points among these at which the row is least, in their order."""
    pulse()
    lowest: list[IntVector] = []
    top, bottom = 1, 0
    for point in generators:
        if point[0] and (gap := (value := dot(row, point)) * bottom - top * point[0]) <= 0:
            if gap:
                lowest, top, bottom = [], value, point[0]
            lowest.append(point)
    return lowest


def only_lowest_point(generators: Sequence[IntVector], rows: Sequence[Row]) -> IntVector | None:
    """See `Questions.only_lowest`. Lines must be listed both ways."""
    if any([dot(row, ray) for row in rows] <= [0] * len(rows) for ray in generators if not ray[0]):
        return None
    for row in rows:
        generators = lowest_points(generators, row)
    return generators[0] if len(set(generators)) == 1 else None


class Box:
    """Inequalities that each bound one coordinate. The bounds are integers over one denominator."""

    def __init__(self, low: Sequence[Fraction | None], high: Sequence[Fraction | None]) -> None:
        self._scale = scale = lcm(*{x.denominator for x in (*low, *high) if x})
        self._ends = [[x if x is None else int(x * scale) for x in ends] for ends in zip(low, high)]
        self.is_empty = any(a is not None and b is not None and a > b for a, b in self._ends)
        self.is_bounded = not any(None in ends for ends in self._ends)

    @classmethod
    def of(cls, form: IntegerForm) -> "Box | None":
        """None if the set is not plainly a box."""
        if form.given.are_generators or form.given.two_sided:
            return None
        if not form.is_sparse and any(sum(map(bool, row[1:])) != 1 for row in form.one_sided):
            return None
        low: list[Fraction | None] = [None] * (form.width - 1)
        high = low.copy()
        for b, a in form.constraints:
            if len(a) != 1:
                return None
            (j, factor), end = a[0], Fraction(b) / a[0][1]
            ends, tighter = (high, min) if factor > 0 else (low, max)
            ends[j] = end if (old := ends[j]) is None else tighter(old, end)
        return cls(low, high)

    def segments(self) -> list[tuple[IntVector, IntVector]]:
        """Pairs of points. A bounded box is the sum of the segments between them, one on each axis."""
        dim = len(self._ends)
        return [
            (
                dense([(0, self._scale), (j, low or 0)], dim + 1),
                dense([(0, self._scale), (j, high or 0)], dim + 1),
            )
            for j, (low, high) in enumerate(self._ends, 1)
        ]

    def lowest(self, row: Row) -> IntVector:
        pulse()
        point = [self._scale]
        for j, (slope, ends) in enumerate(zip(row[1:], self._ends), 1):
            end = ends[slope < 0] if slope else next((x for x in ends if x is not None), 0)
            if end is None:
                return tuple([(1 if slope < 0 else -1) * (i == j) for i in range(len(row))])
            point.append(end)
        return primitive(point)

    def only_lowest(self, rows: Sequence[Row]) -> IntVector | None:
        slopes = [next(filter(None, column), 0) for column in zip(*rows)]
        if any(not slope and (a is None or a != b) for slope, (a, b) in zip(slopes[1:], self._ends)):
            return None
        point = self.lowest(slopes)
        return point if point[0] else None
