"""Measuring a large set by linear programs, since it has too many vertices or facets to list."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactdd.arithmetic import dot
from exactdd.polyhedron import Generators, Polyhedron

Point = Sequence[Fraction]


def gauges(exact: Polyhedron, centre: Point, ways: Iterable[Point]) -> list[tuple[Fraction, Point]]:
    """For each way that leaves the set, at `centre + way / g`, that g and the normal there."""
    given = exact.given
    if isinstance(given, Generators):
        rows = [[x - y for x, y in zip(point, centre)] for point in given.vertices]
        polar = Polyhedron.from_inequalities([*rows, *given.rays], [1] * len(rows) + [0] * len(given.rays))
        optima = map(polar.maximize, ways)
        return [(best.value, best.point) for best in optima if best.value and best.point]
    rooms = [(a, room) for a, b in zip(given.A, given.b) if (room := b - dot(a, centre)) > 0]
    found = (max((dot(a, way) / room, a) for a, room in rooms) for way in ways) if rooms else ()
    return [(share, normal) for share, normal in found if share > 0]


def reach_of_large(inner: Polyhedron, simplex: Polyhedron, centre: Point) -> Fraction:
    """By how much the simplex must grow about the centre to hold `inner`, where that is bounded."""
    rooms = [(facet.a, dot(facet.a, centre), facet.b) for facet in simplex.facets]
    tops = ((inner.maximize(a).value, start, b) for a, start, b in rooms if b > start)
    shares = ((top - start) / (b - start) for top, start, b in tops if top is not None and top > start)
    return max(shares, default=Fraction(1))


def reach_of_simplex(simplex: Polyhedron, outer: Polyhedron, centre: Point) -> Fraction:
    """By how much `outer` must grow about the centre to hold the vertices of the simplex."""
    ways = ([x - y for x, y in zip(vertex, centre)] for vertex in simplex.vertices)
    return max((share for share, _ in gauges(outer, centre, ways)), default=Fraction(1))
