"""The vertices of a sum of polytopes, at a cost that follows their number.

A vertex of a sum is the sum of one vertex of each part, and its edges are the extreme ones among the edges
of those two. So a walk along the edges meets no other point. The idea is that of Fukuda, "From the zonotope
construction to the Minkowski addition of convex polytopes". Here the parts are added in halves, so that
a vertex has few edges to choose from.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import gmpy2

from exactdd.arithmetic import IntVector, dot, primitive
from exactdd.engine.linear import negated
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.affine import AffineMap, point_sum
from exactdd.polyhedron.integer_form import form_of_generators
from exactdd.polyhedron.questions import Questions

_LEAST_DIMENSION_FOR_ALL_SUMS, _VERTICES_PER_EDGE_FOR_ALL_SUMS = 4, 1.5


class Skeleton(NamedTuple):
    """The vertices of a polytope, each with a neighbour in the direction of each of its edges."""

    vertices: list[IntVector]
    neighbours: list[dict[IntVector, int]]

    @classmethod
    def of(cls, asked: Questions) -> "Skeleton":
        """Of a bounded set that is not empty. Where edges cost too much, all pairs stand in for them."""
        vertices, form = asked.generators, asked.form
        pairs: Iterable[tuple[int, int]] = combinations(range(len(vertices)), 2)
        if form.is_converted and len(vertices) > 3:
            vertices, pairs = form.generators, form.primal_cone.edges()
        return cls.of_edges(vertices, pairs)

    @classmethod
    def of_segment(cls, start: IntVector, end: IntVector) -> "Skeleton":
        return cls.of_edges([start], []) if start == end else cls.of_edges([start, end], [(0, 1)])

    @classmethod
    def of_edges(cls, vertices: list[IntVector], pairs: Iterable[tuple[int, int]]) -> "Skeleton":
        neighbours: list[dict[IntVector, int]] = [{} for _ in vertices]
        for i, j in pairs:
            pulse()
            start, end = vertices[i], vertices[j]
            direction = primitive([y * start[0] - x * end[0] for x, y in zip(start, end)])
            neighbours[i][direction], neighbours[j][negated(direction)] = j, i
        return cls(vertices, neighbours)

    def mapped(self, mapping: AffineMap) -> "Skeleton":
        """The map must be one to one."""
        images: dict[IntVector, IntVector] = {}
        for direction in (direction for own in self.neighbours for direction in own):
            if direction not in images:
                images[direction] = mapping.push(direction)
                images[negated(direction)] = negated(images[direction])
        return Skeleton(
            [tuple([dot(row, vertex) for row in mapping.rows]) for vertex in self.vertices],
            [{images[direction]: j for direction, j in own.items()} for own in self.neighbours],
        )

    def in_gmp(self) -> "Skeleton":
        """The walk is in GMP's integers, since each step of a chain lengthens the numbers."""
        neighbours = [{_in_gmp(direction): j for direction, j in own.items()} for own in self.neighbours]
        return Skeleton(list(map(_in_gmp, self.vertices)), neighbours)

    @property
    def first(self) -> int:
        """The place of the lexicographically least vertex."""
        zero = (0,) * len(self.vertices[0])
        return next(i for i, own in enumerate(self.neighbours) if all(edge > zero for edge in own))


def vertices_of_sum(polytopes: Sequence[Skeleton]) -> list[IntVector]:
    halves = _halves(polytopes)
    if len(halves) == 2 and (sums := _all_sums(*halves)):
        return sums.generators
    return _in_lowest_terms(_added(*halves).vertices if len(halves) == 2 else halves[0].vertices)


def _halves(polytopes: Sequence[Skeleton]) -> list[Skeleton]:
    """The sums of the first half and of the second, where there are any."""
    middle = len(polytopes) // 2
    return [_of_sum(half) for half in (polytopes[:middle], polytopes[middle:]) if half]


def _of_sum(polytopes: Sequence[Skeleton]) -> Skeleton:
    if len(polytopes) == 1:
        return polytopes[0].in_gmp()
    halves = _halves(polytopes)
    return Skeleton.of(sums).in_gmp() if (sums := _all_sums(*halves)) else _added(*halves)


def _all_sums(one: Skeleton, other: Skeleton) -> Questions | None:
    """In many dimensions a vertex may have about as many edges as a part has vertices.

    Then it costs less to sift all sums of two vertices once, than the edges at each. None otherwise.
    """
    width, fewest = len(one.vertices[0]), min(len(one.vertices), len(other.vertices))
    edges = sum(sum(map(len, part.neighbours)) / len(part.vertices) for part in (one, other))
    if width - 1 < _LEAST_DIMENSION_FOR_ALL_SUMS or fewest > _VERTICES_PER_EDGE_FOR_ALL_SUMS * edges:
        return None
    sums = _in_lowest_terms(point_sum(g, h, gmpy2.gcd) for g in one.vertices for h in other.vertices)
    return Questions(form_of_generators(sums, [], width))


def _in_lowest_terms(points: Iterable[IntVector]) -> list[IntVector]:
    found = []
    for point in points:
        pulse()
        factor = gmpy2.gcd(*point)
        found.append(tuple([int(x // factor) for x in point]))
    return found


def _in_gmp(vector: IntVector) -> IntVector:
    return tuple(map(gmpy2.mpz, vector))


def _added(one: Skeleton, other: Skeleton) -> Skeleton:
    pairs, result = [(one.first, other.first)], Skeleton([], [])
    places = {pairs[0]: 0}
    for done, (i, j) in enumerate(pairs):  # the list grows on the way
        progress("vertices", done)
        first, second, own = one.neighbours[i], other.neighbours[j], {}
        for direction in _extreme(list(first | second)):
            pair = first.get(direction, i), second.get(direction, j)
            own[direction] = places.setdefault(pair, len(pairs))
            if len(places) > len(pairs):
                pairs.append(pair)
        result.vertices.append(point_sum(one.vertices[i], other.vertices[j], gmpy2.gcd))
        result.neighbours.append(own)
    return result


def _extreme(directions: list[IntVector]) -> list[IntVector]:
    """Among distinct directions whose cone holds no line."""
    if len(directions) <= 2:
        return directions
    width = len(directions[0])
    if width > 3:
        apex, plain = (1,) + (0,) * (width - 1), {tuple(map(int, r)): r for r in directions}
        cone = Questions(form_of_generators([apex, *plain], [], width))
        return [plain[g] for g in cone.generators if not g[0]]
    right = left = directions[0]
    for direction in directions[1:]:
        if right[1] * direction[2] < right[2] * direction[1]:
            right = direction
        elif left[1] * direction[2] > left[2] * direction[1]:
            left = direction
    return [right, left]
