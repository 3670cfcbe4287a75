"""Small random sets with whole numbers, and how an exercise shows them."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import gcd
from random import Random
from string import ascii_uppercase
from typing import Any

from exactdd import dd
from exactdd.teaching.plain import dot, inequality, point, table

Whole = tuple[int, ...]
Row = tuple[Whole, int]  # a·x >= b


def lettered(values: Iterable[Any]) -> dict[str, Any]:
    return dict(zip(ascii_uppercase, values))


def listing(named: Mapping[str, Sequence[Any]]) -> str:
    entries = [f"{name} = {point(at)}" for name, at in named.items()]
    return "\n".join("  " + "   ".join(entries[i : i + 4]) for i in range(0, len(entries), 4))


def numbered(rows: Iterable[Row], name: str = "row") -> str:
    return "\n".join(f"  {name} {i}:  {inequality(*row)}" for i, row in enumerate(rows, 1))


def normal(draw: Random, dim: int, low: int = -3, high: int = 3) -> Whole:
    """No entry is zero."""
    return tuple(draw.choice([x for x in range(low, high + 1) if x]) for _ in range(dim))


def slack(row: Row, at: Sequence[Any]) -> Any:
    return dot(row[0], at) - row[1]


def through(p: Whole, q: Whole) -> Row:
    """The row whose line joins two points of the plane, with its inner side on the left."""
    across = p[1] - q[1], q[0] - p[0]
    a = tuple(x // gcd(*across) for x in across)
    return a, dot(a, p)


def meeting(first: Row, second: Row) -> tuple[Fraction, Fraction]:
    ((p1, q1), r1), ((p2, q2), r2) = first, second
    det = p1 * q2 - p2 * q1
    return Fraction(r1 * q2 - r2 * q1, det), Fraction(p1 * r2 - p2 * r1, det)


def polygon(draw: Random, size: int) -> tuple[list[Whole], list[Row]]:
    """The corners, counterclockwise, and the row from each to the next."""
    ring = [(1, 0), (5, 0), (8, 2), (9, 6), (6, 9), (2, 8), (0, 4)]
    while True:
        chosen = [ring[i] for i in sorted(draw.sample(range(len(ring)), size))]
        corners: list[Whole] = [tuple(x + draw.randint(-1, 1) for x in corner) for corner in chosen]
        if len(set(corners)) == size:
            rows = [through(p, q) for p, q in zip(corners, corners[1:] + corners[:1])]
            if all(sum(slack(row, corner) > 0 for corner in corners) == size - 2 for row in rows):
                return corners, rows


def front(draw: Random, size: int) -> tuple[list[Whole], list[Row]]:
    """The corners of a convex front, from left to right, and the row from each to the next."""
    steps = draw.sample([(1, 4), (1, 3), (1, 2), (2, 3), (2, 2), (3, 2), (2, 1), (3, 1), (4, 1)], size - 1)
    corners: list[Whole] = [(draw.randint(0, 4), draw.randint(0, 4) + sum(down for _, down in steps))]
    for right, down in sorted(steps, key=lambda step: Fraction(*step)):
        corners.append((corners[-1][0] + right, corners[-1][1] - down))
    return corners, [through(p, q) for p, q in pairwise(corners)]


def box(sides: Sequence[int]) -> dd.Run:
    run = dd.Run.modified(dd.Cone.orthant([0] * len(sides)))
    for axis, side in zip(run.cone.directions, sides):
        run.cut_le(axis, side)
    return run


def letters(draw: Random, lists: dd.AdjacencyLists) -> dict[int, str]:
    """A letter for each member, in an order that tells nothing. Vertices come before directions."""
    members = [v for group in (lists.vertices, lists.directions) for v in draw.sample([*group], len(group))]
    return dict(zip(members, ascii_uppercase))


def lists_table(lists: dd.AdjacencyLists, names: Mapping[int, str]) -> str:
    rows = [
        (
            name,
            "vertex" if v in lists.vertices else "direction",
            point(lists.coordinates(v)),
            " ".join(map(str, sorted(lists.facets_of[v]))),
        )
        for v, name in names.items()
    ]
    return table(("", "kind", "coordinates", "on the facets"), rows)
