"""The cone y + K that both methods start from, held exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Vector, dot, exact_matrix, exact_vector
from exactdd.dd.linear import Span, max_norm, unit
from exactdd.dd.numerics import Numerics
from exactdd.dd.procedures import onlinevert2
from exactdd.dd.variants import ConeParts, uncapped_start
from exactdd.errors import InputError


@dataclass(frozen=True)
class Cone(ConeParts):
    """The points x with `n·(x - apex) >= 0` for each n of `normals`, and `= 0` for each of `within`.

    `directions` are its extreme directions, scaled so that `cap_normal·z = 1` for each. The cap at M is
    then the one plane where `height` is M. Build a cone with `orthant`, `from_normals` or `from_directions`.

    >>> cone = Cone.from_directions([[1, 0, 1], [0, 1, 1], [-1, 0, 1], [0, -2, 2]], apex=[0, 0, 5])
    >>> len(cone.normals), cone.height([1, 1, 9])
    (4, Fraction(4, 1))
    """

    @classmethod
    def orthant(cls, apex: Any) -> "Cone":
        """The points that are at least `apex` in every coordinate."""
        point = _point(apex)
        axes = tuple(tuple(Fraction(i == j) for j in range(len(point))) for i in range(len(point)))
        return cls(point, axes, axes, (Fraction(1),) * len(point))

    @classmethod
    def from_normals(cls, normals: Any, apex: Any) -> "Cone":
        """The points with `n·(x - apex) >= 0` for each normal n. They must form a pointed, solid cone."""
        point = _point(apex)
        rows = _rows(normals, "normals", len(point))
        if Span(len(point), rows).rank < len(point):
            raise InputError("normals: the cone holds a line, but must be pointed")
        directions = _extreme_directions(rows, len(point))
        if Span(len(point), directions).rank < len(point):
            raise InputError("normals: the cone is flat, but must be solid")
        return _with_cap(point, directions, rows)

    @classmethod
    def from_directions(cls, directions: Any, apex: Any) -> "Cone":
        """`apex` plus the cone of these directions, which must be pointed and solid."""
        point = _point(apex)
        rows = _rows(directions, "directions", len(point))
        if Span(len(point), rows).rank < len(point):
            raise InputError("directions: the cone is flat, but must be solid")
        normals = _extreme_directions(rows, len(point))  # of the dual cone
        if Span(len(point), normals).rank < len(point):
            raise InputError("directions: the cone holds a line, but must be pointed")
        extreme = set(_extreme_directions(normals, len(point)))
        return _with_cap(point, [z for z in dict.fromkeys(map(unit, rows)) if z in extreme], normals)

    def height(self, point: Any) -> Fraction:
        """The M whose cap passes through the point. For an orthant, the sum of `point - apex`."""
        (coordinates,) = _matrix([point], "point", len(self.apex))
        return dot(self.cap_normal, [x - y for x, y in zip(coordinates, self.apex)])


def simplicial_cone(apex: Vector, normals: Sequence[Vector], within: Sequence[Vector] = ()) -> Cone:
    """The cone whose `normals` and `within` together are a basis. It is flat if `within` has a row."""
    sides = range(len(normals))
    inverse = Span(
        len(apex), [(*n, *(int(i == j) for j in sides)) for i, n in enumerate([*normals, *within])]
    )
    columns = [inverse.solution(j) for j in sides]
    # Column j has product 1 with normal j and 0 with the others, so this has product 1 with each unit column.
    weights = [max_norm(z) for z in columns]
    cap_normal = tuple(Fraction(dot(weights, [n[i] for n in normals])) for i in range(len(apex)))
    return Cone(apex, tuple(map(unit, columns)), tuple(normals), cap_normal, tuple(within))


def _extreme_directions(normals: Sequence[Vector], dim: int) -> list[Vector]:
    """Of a pointed cone, at maximum norm 1: the modified method, from a simplicial cone around it."""
    span = Span(dim)
    basis = [n for n in normals if span.rank < dim and span.add(n)]
    numerics = Numerics.of("mpq")
    P = uncapped_start(simplicial_cone((Fraction(0),) * dim, basis), numerics)
    for normal in normals:
        P = onlinevert2(P, numerics.rounded(normal, "a normal"), 0, numerics).after
    return [exact_vector(z) for z in P.directions.values()]


def _with_cap(apex: Vector, directions: Sequence[Vector], normals: Sequence[Vector]) -> Cone:
    """Directions keep maximum norm 1 if one plane holds them so, as it does for any simplicial cone."""
    cap_normal = Span(len(apex), [(*z, 1) for z in directions]).solution()
    if any(dot(cap_normal, z) != 1 for z in directions):
        inward = [sum(column) for column in zip(*map(unit, normals))]  # positive on a pointed cone
        least = min(dot(inward, z) for z in directions)
        cap_normal = tuple(x / least for x in inward)
        directions = [tuple(x / dot(cap_normal, z) for x in z) for z in directions]
    return Cone(apex, tuple(directions), tuple(normals), cap_normal)


def _point(apex: Any) -> Vector:
    if not (point := exact_vector(apex, where="apex")):
        raise InputError("apex: has no coordinates")
    return point


def _matrix(values: Any, where: str, dim: int) -> tuple[Vector, ...]:
    rows = exact_matrix(values, where=where)
    if rows and len(rows[0]) != dim:
        raise InputError(f"{where}: has {len(rows[0])} coordinates, but the apex has {dim}")
    return rows


def _rows(values: Any, where: str, dim: int) -> list[Vector]:
    return [row for row in _matrix(values, where, dim) if any(row)]
