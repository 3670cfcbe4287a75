"""Rings of vertices. If each lies in a facet and faces outward, and their edges cancel, they cover the whole
surface equally often. One point then shows how often.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import IntVector, Reading, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.claims.adjacency.beside import BesideList, Fault
from exactdd.checking.findings.proofs import shown
from exactdd.checking.geometry import polygons
from exactdd.checking.geometry.polygons import Ring, Triangle, View
from exactdd.checking.values import NO_ERROR, Error, Proof
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.monitor import progress
from exactdd.polyhedron.descriptions import generic_vector


class Faces(BesideList):
    """A ring may end on its first vertex. A polygon in 3D may be covered from one side, or from both."""

    name = "faces"
    minds_winding = True

    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None:
        if dim not in (2, 3):
            raise InputError(f"are rings in 2 or 3 dimensions, but the space has {dim}")
        super().__init__(raw, dim, numbers)
        if len(self.claimed) > 2 and all(len(part) == 1 for part in self.claimed):  # one ring, not in a list
            self.claimed = [tuple([part[0] for part in self.claimed])]

    def attach(self, listing: Listing) -> None:
        super().attach(listing)
        self.require_places_below(self.vertex_count, "vertices")

    def examine(self) -> Iterator[Fault | Error]:
        if not self.set.is_bounded:
            raise InputError("faces: the set is unbounded, so it has no rings; cut it with a box first")
        if self.count > self.vertex_count:  # the list is wrong by itself
            return
        if self.layout.dim == 2 and len(self.claimed) > 1:
            yield self._fault(f"a polygon is one ring, not {len(self.claimed):,}", "", (), None)
        elif (view := self._view_if_flat) is None:
            yield from self._of_solid(self._rings, None)
        elif faults := list(self._of_polygon(view)):
            is_two_sided = self.layout.dim == 3 and len(self._rings) > 1 and self._is_two_sided(view)
            yield from [NO_ERROR] if is_two_sided else faults

    def _of_solid(self, rings: Sequence[Ring], flat: View | None) -> Iterator[Fault | Error]:
        placed: list[tuple[int, list[Triangle], View]] = []
        wound, is_sound = [], True
        for index, ring in enumerate(rings):
            progress("faces", index, len(rings))
            views = [flat, (flat[0], -flat[1])] if flat else self._exact_views(ring)
            if not (found := self._placed(ring, views)):
                found = self._placed(ring, views := views if flat else self._near_views(ring))
                yield NO_ERROR if found else self._misplaced(index, ring, views)
            if found:
                wound.append(found[0])
                placed.append((index, *found[1:]))
            is_sound &= bool(found)
        if is_sound and (edges := self._open_edges(wound)):
            yield from (self._unmet(a, b) for a, b in edges)
        elif is_sound:
            yield from self._times_covered(placed)

    def _of_polygon(self, view: View) -> Iterator[Fault]:
        """Rings that all turn one way cover the polygon once if its outline is all that stays open."""
        order = sorted(set(self._names), key=lambda i: [self._points[i][view[0] - k] for k in (1, 2)])
        tries = []
        for side in (view, (view[0], -view[1])):
            outline = polygons.convex_ring(order, self.layout.left(side))
            found = [self._placed(ring, [side]) for ring in self._rings]
            rings = [placed[0] if placed else ring for placed, ring in zip(found, self._rings)]
            tries.append((self._open_edges([*rings, outline[::-1]]), found, side))
            if not tries[-1][0] and all(found):
                return
        edges, found, side = min(tries, key=lambda one: (len(one[0]), one[1].count(None)))
        inner = [(a, b) for a, b in edges if not self._is_on_outline(a, b, order, side)]
        for a, b in inner:
            statement = f"the outline runs from {self.entry(a)} to {self.entry(b)}, through the polygon"
            yield self._fault(statement, "The polygon has vertices on both sides of that line.", (a, b), None)
        for a, b in () if inner else edges:
            statement = f"the side from {self.entry(a)} to {self.entry(b)} is not passed exactly once"
            yield self._fault(statement, "An outline goes round the polygon once.", (a, b), None)
        for index, ring in enumerate(() if edges else self._rings):
            if not found[index]:
                yield self._fault(f"face {index + 1} folds over itself or another", "", ring, index)

    def _is_two_sided(self, view: View) -> bool:
        """Both sides must reach the whole outline, which closing alone does not show."""
        if any(isinstance(found, Fault) for found in self._of_solid(self._rings, view)):
            return False
        front = self.about(self.setting)
        rings = [
            ring for ring in self._rings if polygons.triangles(ring, self.layout.left(view), self._in_line)
        ]
        vars(front).update(layout=self.layout, lists=self.lists, _rings=rings)
        return not any(front._of_polygon(view))

    def _placed(self, ring: Ring, views: Sequence[View]) -> tuple[Ring, list[Triangle], View] | None:
        """The ring as it turns left in one of these views, with its triangles."""
        for way in (ring,) if self.minds_winding else (ring, ring[::-1]):
            for view in views if len(set(ring)) == len(ring) else ():
                if (found := polygons.triangles(way, self.layout.left(view), self._in_line)) is not None:
                    return way, found, view
        return None

    def _times_covered(self, placed: Sequence[tuple[int, list[Triangle], View]]) -> Iterator[Fault]:
        """Counted along a line through the largest triangle, parallel to the axis that it faces."""
        owners = [(index, view) for index, triangles, view in placed for _ in triangles]
        corners = np.array([one for _, triangles, _ in placed for one in triangles], dtype=np.intp)
        floats = self.layout.floats[corners.reshape(-1, 3)]
        with np.errstate(all="ignore"):
            ways = (floats[:, 1:] - floats[:, :1]) / self.layout.allowance.sizes.widths
            areas = np.nan_to_num(np.cross(ways[:, 0], ways[:, 1]))
        largest, axis = divmod(int(np.abs(areas).argmax()), 3) if owners else (0, 0)
        if not owners or self._in_line(*corners[largest].tolist()):
            yield self._fault("the faces have no area, so they cover nothing", "", (), None)
            return
        weights, ends = generic_vector(3), [self._points[i] for i in corners[largest].tolist()]
        point = [
            sum(w * x for w, x in zip(weights, column)) / Fraction(sum(weights)) for column in zip(*ends)
        ]
        spot, sign = homogeneous(point), 1 if areas[largest, axis] > 0 else -1
        copy = self.layout.allowance.sizes.rounded(
            point
        )  # rounding keeps the order, so the boxes lose nothing
        is_near = np.delete((floats.min(axis=1) <= copy) & (copy <= floats.max(axis=1)), axis, 1).all(axis=1)
        over = [
            owners[k][0]
            for k in np.flatnonzero(is_near).tolist()
            if all(
                sign * polygons.turn(self.layout.in_space[a], self.layout.in_space[b], spot, axis) > 0
                for a, b in polygons.sides(tuple(corners[k].tolist()))
            )
        ]
        if len(over) > 1:
            reason = f"The point {shown(point)} lies in faces {over[0] + 1} and {over[1] + 1}."
            statement = f"the faces cover the surface {len(over)} times"
            yield Fault(Proof(len(over), 1, statement, reason, tuple(point)), over[1])

    def _exact_views(self, ring: Ring) -> list[View]:
        """Of the facets that hold what the ring's vertices stand for."""
        if not ring:
            return [(0, 1)]
        return list(map(self._view_of, set.intersection(*[self._facets_of[i] for i in ring])))

    def _near_views(self, ring: Ring) -> list[View]:
        return list({*map(self._view_of, self.layout.rows_through(self.layout.facets, ring).tolist())})

    def _view_of(self, facet: int) -> View:
        return self.layout.view(self.layout.facets.rows[facet])

    @cached_property
    def _facets_of(self) -> list[set[int]]:
        incidence = self.layout.body.incidence
        return [{k for corner in corners for k in incidence[corner]} for corners in self.layout.corners_of]

    @cached_property
    def _view_if_flat(self) -> View | None:
        """Of a plane that all the vertices lie on. A segment is seen along an axis that keeps its length."""
        layout = self.layout
        if layout.dim == 2:
            return 2, 1
        if layout.body.equations:
            return self.layout.view(layout.body.equations[0])
        numbers = np.arange(len(layout.facets.rows))
        for place in range(self.count):
            if not len(numbers := numbers[layout.lie_on(place, layout.facets, numbers)]):
                return None
        return self._view_of(int(numbers[0]))

    @cached_property
    def _names(self) -> list[int]:
        """One place for all the entries that repeat each other, as those of separate triangles do."""
        layout, first = self.layout, dict[IntVector, int]()
        return [first.setdefault(entry, i) for i, entry in enumerate(layout.entries)]

    @cached_property
    def _rings(self) -> list[Ring]:
        named = (tuple([self._names[i] for i in ring]) for ring in self.claimed)
        return [tuple([a for a, b in polygons.sides(ring) if a != b]) for ring in named]

    def _open_edges(self, rings: Sequence[Ring]) -> list[tuple[int, int]]:
        """Entries that stand for one vertex may be met as one."""
        if not (edges := polygons.open_edges(rings, self._in_line)):
            return edges
        corners = self.layout.corners
        merged = [corners[own[0]][0] if own else i for i, own in enumerate(self.layout.corners_of)]
        if merged == list(range(self.count)):
            return edges
        return polygons.open_edges([tuple([merged[i] for i in ring]) for ring in rings], self._in_line)

    def _in_line(self, a: int, b: int, c: int) -> bool:
        return self.layout.are_in_line(a, b, c)

    def _is_on_outline(self, a: int, b: int, places: Sequence[int], view: View) -> bool:
        left = self.layout.left(view)
        return any(
            all(sign * left(a, b, k) >= 0 or self._in_line(a, b, k) for k in places) for sign in (1, -1)
        )

    @cached_property
    def _points(self) -> list[tuple[Fraction, ...]]:
        return [tuple([Fraction(x, t) for x in rest]) for t, *rest in self.layout.in_space]

    def _misplaced(self, index: int, ring: Ring, views: Sequence[View]) -> Fault:
        if not views:
            fault, reason = "does not lie on the surface", "No facet holds all of them."
        elif self._placed(ring[::-1], views):
            fault, reason = "runs clockwise", "Seen from outside, a face runs counterclockwise."
        else:
            fault, reason = "crosses or touches itself", "They are not in their order round the face."
        corners = ", ".join([*map(self.entry, ring[:6]), *["..."] * (len(ring) > 6)])
        return self._fault(f"face {index + 1} {fault}", f"Its corners are {corners}. {reason}", ring, index)

    def _unmet(self, a: int, b: int) -> Fault:
        statement = f"the faces do not close at the edge from {self.entry(a)} to {self.entry(b)}"
        reason = "More faces run along it this way than back, so a face is missing there, or is one too many."
        return self._fault(statement, reason, (a, b), None)

    def _fault(self, statement: str, reason: str, places: Sequence[int], index: int | None) -> Fault:
        points = tuple(map(self.layout.point, places)) or None
        return Fault(Proof(True, False, statement, reason, points=points), index)


class MeshFaces(Faces):
    """Of an OFF or OBJ file, whose writers agree on no winding. Its vertices alone say how near it is."""

    minds_winding = False

    def examine(self) -> Iterator[Fault | Error]:
        if self.set.is_bounded:  # otherwise the list is wrong by itself
            yield from (found for found in super().examine() if isinstance(found, Fault))
