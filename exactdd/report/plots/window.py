"""The box that a picture shows, and the part of a polyhedron inside it. Exact until the last step."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from itertools import chain

from exactdd.arithmetic import Vector, approximate
from exactdd.polyhedron import Halfspace, Polyhedron

Point = tuple[float, ...]

_MARGIN = Fraction(1, 12)
_REACH = Fraction(1, 2)  # how far a direction is followed, as a share of the vertices' extent
_FINEST_SPAN = Fraction(1, 10**9)  # of the distance from zero; less would show the steps between floats
_PLAIN_SIZES = Fraction(1, 10**100), Fraction(10**100)


@dataclass(frozen=True)
class Axis:
    """A range of one coordinate. It is drawn as `(x - origin) / unit` where floats could not show x."""

    low: Fraction
    high: Fraction
    origin: Fraction
    unit: Fraction

    @classmethod
    def between(cls, low: Fraction, high: Fraction) -> "Axis":
        span, middle = high - low, (low + high) / 2
        origin, digits = Fraction(0), 0
        while span < _FINEST_SPAN * abs(middle) and abs(origin - middle) > span:  # the shortest that will do
            digits += 1
            origin = Fraction(_decimal(middle, digits))
        is_plain = _PLAIN_SIZES[0] < span < _PLAIN_SIZES[1]
        return cls(low, high, origin, Fraction(1 if is_plain else approximate(span, 1)))

    def drawn(self, x: Fraction) -> float:
        return float((x - self.origin) / self.unit)

    def label(self, name: str) -> str:
        if self.origin:
            name = f"{name} {'−' if self.origin > 0 else '+'} {_decimal(abs(self.origin), 30).normalize():g}"
        return name if self.unit == 1 else f"{name}, in units of {approximate(self.unit)}"


@dataclass(frozen=True)
class Outline:
    """What is seen of a set. `exits` are edges that go on past their end. At `rim` the box cuts it."""

    vertices: list[Point]
    edges: list[tuple[Point, Point]]
    exits: list[tuple[Point, Point]]
    rim: list[tuple[Point, Point]]
    faces: list[list[Point]]


class Window:
    """A box that holds all vertices of some polyhedra strictly inside, and the start of each direction."""

    def __init__(self, polyhedra: Sequence[Polyhedron]) -> None:
        points = [v for p in polyhedra for v in p.vertices] or [(Fraction(0),) * polyhedra[0].ambient_dim]
        lines = [line for p in polyhedra for line in p.lines]
        directions = [*(r for p in polyhedra for r in p.rays), *lines, *(tuple(-x for x in d) for d in lines)]
        lows, highs = ([end(column) for column in zip(*points)] for end in (min, max))
        widest = max(high - low for low, high in zip(lows, highs)) or Fraction(1)
        spans = [high - low or widest for low, high in zip(lows, highs)]
        steps = [[Fraction(0)] * len(spans)]
        for direction in directions:
            length = max(abs(x) / span for x, span in zip(direction, spans))
            steps.append([_REACH * x / length for x in direction])
        self.axes = [
            Axis.between(low + min(moves) - _MARGIN * span, high + max(moves) + _MARGIN * span)
            for low, high, span, moves in zip(lows, highs, spans, zip(*steps))
        ]

    def drawn(self, point: Vector) -> Point:
        return tuple(axis.drawn(x) for axis, x in zip(self.axes, point))

    def exit(self, point: Vector, direction: Vector) -> Vector:
        """Where the ray from a point inside leaves the box."""
        moving = [(axis, x, z) for axis, x, z in zip(self.axes, point, direction) if z]
        reach = min((((axis.high if z > 0 else axis.low) - x) / z for axis, x, z in moving), default=0)
        return tuple(x + reach * z for x, z in zip(point, direction))

    def outline(self, polyhedron: Polyhedron) -> Outline:
        part = self._clipped(polyhedron)
        points, walls = list(map(self.drawn, part.vertices)), list(map(self._walls, part.vertices))
        outline = Outline([point for point, on in zip(points, walls) if not on], [], [], [], [])
        for i, j in part.edges:
            if len(shared := walls[i] & walls[j]) == 1:
                outline.rim.append((points[i], points[j]))
            elif not shared:
                outline.edges.append((points[i], points[j]))
                outline.exits.extend((points[a], points[b]) for a, b in ((i, j), (j, i)) if walls[b])
        for face in _faces(part):
            if not set.intersection(*(walls[i] for i in face)):
                outline.faces.append([points[i] for i in face])
        return outline

    def _clipped(self, polyhedron: Polyhedron) -> Polyhedron:
        if polyhedron.is_bounded:
            return polyhedron
        for place, axis in enumerate(self.axes):
            normal = [int(j == place) for j in range(len(self.axes))]
            polyhedron = polyhedron.cut(Halfspace.ge(normal, axis.low)).cut(Halfspace.le(normal, axis.high))
        return polyhedron

    def _walls(self, point: Vector) -> set[tuple[int, Fraction]]:
        return {(j, x) for j, (axis, x) in enumerate(zip(self.axes, point)) if x in (axis.low, axis.high)}


def _decimal(value: Fraction, digits: int) -> Decimal:
    return Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(value.numerator, value.denominator)


def _faces(polytope: Polyhedron) -> list[list[int]]:
    """The two-dimensional faces, each as its vertices in order round it."""
    if polytope.dim < 2:
        return []
    on = polytope.incidence if polytope.dim == 3 else [frozenset([0])] * len(polytope.vertices)
    neighbours: dict[int, dict[int, list[int]]] = {face: {} for face in chain(*on)}
    for i, j in polytope.edges:
        for face in on[i] & on[j]:
            neighbours[face].setdefault(i, []).append(j)
            neighbours[face].setdefault(j, []).append(i)
    return list(map(_cycle, neighbours.values()))


def _cycle(neighbours: dict[int, list[int]]) -> list[int]:
    first = min(neighbours)
    cycle = [first, neighbours[first][0]]
    while len(cycle) < len(neighbours):
        cycle.append(next(i for i in neighbours[cycle[-1]] if i != cycle[-2]))
    return cycle
