"""The initial polyhedra of the paper's Variants 1 and 2, and how Variant 1 gets its rays back.

Both number the apex 0, the cone's directions (or their ends on the cap) from 1, and its facets from 1.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from exactdd.arithmetic import Rational, Vector, dot
from exactdd.dd.linear import Row, Span, unit
from exactdd.dd.lists import CAP, AdjacencyLists, Point
from exactdd.dd.numerics import BlowUpError, Numerics

if TYPE_CHECKING:
    from exactdd.dd.cone import Cone


def capped_start(cone: "Cone", big_m: Rational, numerics: Numerics) -> AdjacencyLists:
    """Variant 1: the hull of the apex y and the points y + M z."""
    apex = numerics.rounded(cone.apex, "the apex")
    (reach,) = numerics.rounded([big_m], "M")
    ends = {
        i: numerics.finite([y + reach * x for y, x in zip(apex, z)], "a vertex of the cap")
        for i, z in _rounded_directions(cone, numerics).items()
    }
    return _linked(cone, {0: apex, **ends}, {})


def uncapped_start(cone: "Cone", numerics: Numerics) -> AdjacencyLists:
    """Variant 2: the apex and the directions themselves."""
    return _linked(cone, {0: numerics.rounded(cone.apex, "the apex")}, _rounded_directions(cone, numerics))


def rays_at_cap(P: AdjacencyLists, cone: "Cone", normal_of: Mapping[int, Row], is_exact: bool) -> set[Vector]:
    """The directions of the edges that end on the cap, each solved exactly from the rows listed there."""
    dim, rays = len(cone.apex), set()
    for v in P.artificial:
        span = Span(dim, cone.within)
        for f in sorted(P.facets_of[v] - {CAP}):
            # Floats may list rows that are only nearly dependent; the first that fix a line count.
            if is_exact or span.rank < dim - 1:
                span.add(normal_of[f])
        if span.rank == dim - 1:
            (line,) = span.null_space()
            if rise := dot(cone.cap_normal, line):
                rays.add(unit([x / rise for x in line]))
    return rays


def _rounded_directions(cone: "Cone", numerics: Numerics) -> dict[int, Point]:
    directions = {i: numerics.rounded(z, "a direction") for i, z in enumerate(cone.directions, 1)}
    if not all(map(any, directions.values())):
        raise BlowUpError(f"a direction underflows to zero in {numerics.arithmetic.name}")
    return directions


def _linked(cone: "Cone", vertices: dict[int, Point], directions: dict[int, Point]) -> AdjacencyLists:
    facets = range(1, len(cone.normals) + 1)
    facets_of = {0: frozenset(facets)}
    for i, z in enumerate(cone.directions, 1):
        facets_of[i] = frozenset([CAP, *(f for f in facets if not dot(cone.normals[f - 1], z))])
    members_of = {f: frozenset(v for v, on in facets_of.items() if f in on) for f in (CAP, *facets)}
    members_of = {f: members for f, members in members_of.items() if members}
    return AdjacencyLists(vertices, directions, facets_of, members_of, len(facets_of), len(facets) + 1)
