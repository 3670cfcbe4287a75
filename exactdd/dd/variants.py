"""The initial polyhedra of the paper's Variants 1 and 2, and how Variant 1 gets its rays back.

Both number the apex 0, the cone's directions (or their ends on the cap) from 1, and its facets from 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from exactdd.arithmetic import Rational, Vector, dot
from exactdd.dd.linear import Row, Span, unit
from exactdd.dd.lists import CAP, AdjacencyLists, Point
from exactdd.dd.numerics import BlowUpError, Numerics


@dataclass(frozen=True)
class ConeParts:
    """What a start is built from. `Cone` explains the fields, and adds the ways to find them."""

    apex: Vector
    directions: tuple[Vector, ...]
    normals: tuple[Vector, ...]
    cap_normal: Vector
    within: tuple[Vector, ...] = ()


def capped_start(cone: ConeParts, big_m: Rational, numerics: Numerics) -> AdjacencyLists:
    """Variant 1: the hull of the apex y and the points y + M z."""
    apex = numerics.rounded(cone.apex, "the apex")
    (reach,) = numerics.rounded([big_m], "M")
    ends = {
        i: numerics.finite([y + reach * x for y, x in zip(apex, z)], "a vertex of the cap")
        for i, z in _rounded_directions(cone, numerics).items()
    }
    return _linked(cone, {0: apex, **ends}, {})


def uncapped_start(cone: ConeParts, numerics: Numerics) -> AdjacencyLists:
    """Variant 2: the apex and the directions themselves."""
    return _linked(cone, {0: numerics.rounded(cone.apex, "the apex")}, _rounded_directions(cone, numerics))


def rays_at_cap(
    P: AdjacencyLists, cone: ConeParts, normal_of: Mapping[int, Row], is_exact: bool
) -> set[Vector]:
    """The directions of the edges that end on the cap, each solved exactly from the rows listed there."""
    rays = set()
    for v in P.artificial:
        normals = tuple(tuple(normal_of[f]) for f in sorted(P.facets_of[v] - {CAP}))
        line = _common_line(cone.within + normals, len(cone.apex), is_exact)
        if line and (rise := dot(cone.cap_normal, line)):
            rays.add(unit([x / rise for x in line]))
    return rays


@lru_cache(maxsize=2048)  # runs with another M or arithmetic ask about the same rows
def _common_line(normals: tuple[Row, ...], dim: int, is_exact: bool) -> Vector | None:
    span = Span(dim)
    for normal in normals:
        # Floats may list rows that are only nearly dependent; the first that fix a line count.
        if is_exact or span.rank < dim - 1:
            span.add(normal)
    return span.null_space()[0] if span.rank == dim - 1 else None


def _rounded_directions(cone: ConeParts, numerics: Numerics) -> dict[int, Point]:
    directions = {i: numerics.rounded(z, "a direction") for i, z in enumerate(cone.directions, 1)}
    if not all(map(any, directions.values())):
        raise BlowUpError(f"a direction underflows to zero in {numerics.arithmetic.name}")
    return directions


def _linked(cone: ConeParts, vertices: dict[int, Point], directions: dict[int, Point]) -> AdjacencyLists:
    facets = range(1, len(cone.normals) + 1)
    facets_of = {0: frozenset(facets)}
    for i, z in enumerate(cone.directions, 1):
        facets_of[i] = frozenset([CAP, *(f for f in facets if not dot(cone.normals[f - 1], z))])
    members_of = {f: frozenset(v for v, on in facets_of.items() if f in on) for f in (CAP, *facets)}
    members_of = {f: members for f, members in members_of.items() if members}
    return AdjacencyLists(vertices, directions, facets_of, members_of, len(facets_of), len(facets) + 1)
