"""The polygons of a bounded set in two or three dimensions, each with its vertices in order."""

from collections.abc import Sequence

from exactdd.arithmetic import IntVector, dot, homogeneous, integer_vector
from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.polyhedron.sorted_form import SortedForm

Ring = tuple[int, ...]


def faces(exact: SortedForm) -> tuple[Ring, ...]:
    """One ring for each facet of a solid in 3D, one for a polygon, and none for anything less."""
    dim = exact.ambient_dim
    if dim not in (2, 3):
        raise InputError(f"faces are listed in 2 or 3 dimensions, but the space has {dim}")
    if exact.rays or exact.lines:
        raise InputError("the polyhedron is unbounded, so its faces are no rings; cut it with a box first")
    if len(exact.vertices) < 3:
        return ()
    points = [homogeneous((*vertex, 0)[:3]) for vertex in exact.vertices]
    if dim == 2 or exact.equations:
        normal = integer_vector(exact.equations[0].a) if dim == 3 else (0, 0, 1)
        return (_ring(range(len(points)), points, normal),)
    on_facet: list[list[int]] = [[] for _ in exact.facets]
    for place, facets in enumerate(exact.incidence):
        for facet in facets:
            on_facet[facet].append(place)
    return tuple([_ring(on, points, integer_vector(facet.a)) for on, facet in zip(on_facet, exact.facets)])


def _ring(places: Sequence[int], points: Sequence[IntVector], normal: IntVector) -> Ring:
    """Counterclockwise for an eye that the normal points at.

    The vertices are sorted, so the boundary runs in their order from the first to the last on the right of
    the chord between these two, and comes back on its left.
    """
    pulse()
    first, *between, last = places
    start = points[first]

    def from_start(place: int) -> list[int]:
        return [x * start[0] - y * points[place][0] for x, y in zip(points[place][1:], start[1:])]

    chord = from_start(last)
    leftward = [normal[j - 2] * chord[j - 1] - normal[j - 1] * chord[j - 2] for j in range(3)]
    left = {place for place in between if dot(leftward, from_start(place)) > 0}
    return (first, *[place for place in between if place not in left], last, *sorted(left, reverse=True))
