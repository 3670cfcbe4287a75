"""Rings of points in a plane, and chains of directed edges. Points are named by their places."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from exactdd.arithmetic import IntVector
from exactdd.monitor import pulse

Ring = tuple[int, ...]
Triangle = tuple[int, int, int]
Turn = Callable[[int, int, int], int]  # positive where the way over three points turns left
View = tuple[int, int]  # an axis, and the sign of the end that the eye is at
InLine = Callable[[int, int, int], bool]


def turn(a: IntVector, b: IntVector, c: IntVector, axis: int) -> int:
    """Of homogeneous points in 3D, seen from far up an axis. Only its sign has a meaning."""
    x, y = (axis + 1) % 3 + 1, (axis + 2) % 3 + 1
    return (
        a[0] * (b[x] * c[y] - b[y] * c[x])
        - b[0] * (a[x] * c[y] - a[y] * c[x])
        + c[0] * (a[x] * b[y] - a[y] * b[x])
    )


def sides(ring: Ring) -> Iterator[tuple[int, int]]:
    return zip(ring, ring[1:] + ring[:1])


def fan(ring: Ring) -> list[Triangle]:
    return [(ring[0], b, c) for b, c in pairwise(ring[1:])]


def triangles(ring: Ring, left: Turn, in_line: InLine) -> list[Triangle] | None:
    """Triangles that add up to the ring, none turning right. None if it crosses itself or is clockwise.

    >>> points = [(1, 0, 0, 0), (1, 1, 0, 0), (1, 1, 1, 0), (1, 0, 1, 0)]
    >>> def left(*places):
    ...     return turn(*[points[i] for i in places], axis=2)
    >>> [triangles(ring, left, lambda *_: False) for ring in [(0, 1, 2, 3), (0, 1, 3, 2)]]
    [[(0, 1, 2), (0, 2, 3)], None]
    """
    if all(left(*triangle) >= 0 or in_line(*triangle) for triangle in fan(ring)):
        return fan(ring)
    rest, found, k, misses = list(ring), list[Triangle](), 0, 0
    inward = [b for a, b, c in zip(rest[-1:] + rest, rest, rest[1:] + rest[:1]) if left(a, b, c) <= 0]
    while len(rest) > 2 and misses < len(rest) and len(inward) <= len(ring) - 3:
        pulse()
        k %= len(rest)
        a, b, c = ear = rest[k - 2], rest[k - 1], rest[k]
        inside = (p for p in inward if p not in ear and min(left(a, b, p), left(b, c, p), left(c, a, p)) >= 0)
        if (left(*ear) > 0 and next(inside, None) is None) or in_line(*ear):
            found.append(ear)
            inward, misses = [p for p in inward if p != b], 0
            del rest[k - 1]
        else:
            k, misses = k + 1, misses + 1
    return found if len(rest) < 3 else None


def convex_ring(places: Sequence[int], left: Turn) -> Ring:
    """The hull of points that are sorted by their coordinates, counterclockwise."""
    ring: list[int] = []
    for way in (places, places[::-1]):
        half: list[int] = []
        for place in way:
            while len(half) > 1 and left(half[-2], half[-1], place) <= 0:
                half.pop()
            half.append(place)
        ring += half[:-1]
    return tuple(ring)


def open_edges(rings: Iterable[Ring], in_line: InLine) -> list[tuple[int, int]]:
    """The directed edges that no others run back along. One may be met by several in line with it."""
    counts = Counter(side for ring in rings for side in sides(ring))
    after: dict[int, list[int]] = {}
    before: dict[int, list[int]] = {}

    def remove(a: int, b: int) -> None:
        after[a].remove(b)
        before[b].remove(a)

    def add(a: int, b: int) -> None:
        if a in after.get(b, ()):
            remove(b, a)
        elif a != b:
            after.setdefault(a, []).append(b)
            before.setdefault(b, []).append(a)

    for (a, b), count in counts.items():
        for _ in range(count - counts.get((b, a), 0)):
            add(a, b)
    waiting = list(after)
    while waiting:
        pulse()
        b = waiting.pop()
        corners = ((a, c) for a in set(before[b]) for c in set(after[b]) if in_line(a, b, c))
        if corner := next(corners, None):
            remove(corner[0], b)
            remove(b, corner[1])
            add(*corner)
            waiting += [b, *corner]
    return [(a, b) for a, ends in after.items() for b in ends]
