"""Which entries are joined. A claimed edge must be one, and an exact one is claimed or has merged away."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import starmap

from exactdd.caching import cached_property
from exactdd.checking.claims.adjacency.beside import BesideList, Fault
from exactdd.checking.rule.neighbourhood import OfPoints
from exactdd.checking.values import NO_ERROR, Error, Nearby, Proof
from exactdd.errors import InputError
from exactdd.formats.listing import Listing

Pair = tuple[int, int]


class Edges(BesideList):
    """An edge may be named both ways round. Two rays may be joined, as cddlib joins them, but need not be."""

    name = "edges"

    def attach(self, listing: Listing) -> None:
        super().attach(listing)
        if len(self.claimed) == 2 and all(len(part) == 1 for part in self.claimed):  # one pair, not in a list
            self.claimed = [self.claimed[0] + self.claimed[1]]
        for number, pair in enumerate(self.claimed, 1):
            if len(pair) != 2:
                raise InputError(f"expected pairs, but edge {number} has {len(pair)} places")
        self.require_places_below(self.count, "vertices and rays")

    def examine(self) -> Iterator[Fault | Error]:
        for (i, j), index in self._unknown.items():
            witness = i if i == j else self._off_the_line(i, j)
            yield NO_ERROR if witness is None else self._invented(i, j, witness, index)
        corners, generators = self.layout.corners, self.layout.body.generators
        for u, v in self._exact:
            is_claimed = any(j in self._neighbours[i] for i in corners[u] for j in corners[v])
            if not is_claimed and (generators[u][0] or generators[v][0]) and corners[u] and corners[v]:
                yield self._bypassed(u, v)

    def moved(self, tol: Fraction) -> Nearby | None:
        """Where the problem is points, a rounding can fold a facet along any chords that do not cross."""
        around, layout = self.setting.around, self.layout
        if self.setting.sources or not isinstance(around, OfPoints) or layout.dim < 3:
            return None
        chords = [(i, j) for i, j in self._unknown if i == j or self._off_the_line(i, j) is not None]
        in_facet: dict[int, list[Pair]] = {}
        for i, j in chords:
            facets = layout.rows_through(layout.facets, (i, j)).tolist()
            if i == j or not facets or max(i, j) >= self.vertex_count:
                return None
            in_facet.setdefault(facets[0], []).append((i, j))
        known = set(chords)
        rest = self.about(self.setting)
        rest.claimed = [pair for pair in self.claimed if tuple(sorted(pair)) not in known]
        vars(rest).update(layout=layout, lists=self.lists)
        if rest.faults or (layout.dim == 3 and any(starmap(self._is_crossed, in_facet.items()))):
            return None
        return Nearby("between", next(around.looser(tol))(Fraction(1)))

    @cached_property
    def _exact(self) -> list[Pair]:
        return self.layout.body.primal_cone.edges()

    @cached_property
    def _neighbours(self) -> list[set[int]]:
        found: list[set[int]] = [set() for _ in range(self.count)]
        for i, j in self.claimed:
            found[i].add(j)
            found[j].add(i)
        return found

    @cached_property
    def _unknown(self) -> dict[Pair, int]:
        """The claimed edges that stand for no exact one, each with its place in the claim."""
        exact, corners = {*self._exact, *[(v, u) for u, v in self._exact]}, self.layout.corners_of
        return {
            (min(i, j), max(i, j)): index
            for index, (i, j) in enumerate(self.claimed)
            if i == j or not any((u, v) in exact for u in corners[i] for v in corners[j])
        }

    def _off_the_line(self, i: int, j: int) -> int | None:
        """An entry that lies on every facet that these two do, but not in line with them."""
        layout = self.layout
        if not set(layout.corners_of[i]).isdisjoint(layout.corners_of[j]):
            return None
        face = layout.entries_on(layout.facets, layout.rows_through(layout.facets, (i, j)).tolist())
        return next((k for k in map(int, face) if k not in (i, j) and not layout.are_in_line(i, k, j)), None)

    def _bypassed(self, u: int, v: int) -> Fault | Error:
        """An edge has merged away if claimed edges lead round it, over entries that lie on all its facets."""
        layout, incidence = self.layout, self.layout.body.incidence
        facets = sorted(set(incidence[u]).intersection(incidence[v]))
        starts, ends = layout.corners[u], layout.corners[v]
        face = (*layout.entries_on(layout.facets, facets).tolist(), *starts, *ends)
        parts = self._parts(frozenset(face))
        if {parts[i] for i in starts}.isdisjoint(parts[j] for j in ends):
            return self._lacking(starts[0], ends[0], len(facets))
        step = next((k for k in self._neighbours[starts[0]] if k in parts), starts[0])
        errors = [layout.distance(step, layout.facets.rows[k]) for k in facets]
        return max([error for error in errors if error.strain <= 1], key=Error.rank, default=NO_ERROR)

    def _parts(self, face: frozenset[int]) -> dict[int, int]:
        """For each of these entries, one of those that it is connected with among them."""
        if face not in self._known_parts:
            parts = self._known_parts[face] = {}
            for first in face:
                waiting = [first] * (first not in parts)
                while waiting:
                    parts[i := waiting.pop()] = first
                    waiting += [k for k in self._neighbours[i] if k in face and k not in parts]
        return self._known_parts[face]

    @cached_property
    def _known_parts(self) -> dict[frozenset[int], dict[int, int]]:
        return {}

    def _is_crossed(self, facet: int, chords: Sequence[Pair]) -> bool:
        """In 3D, whether any claimed edge of the facet crosses one of these."""
        layout = self.layout
        on = set(layout.entries_on(layout.facets, [facet]).tolist())
        left = layout.left(layout.view(layout.facets.rows[facet]))
        others = [(i, j) for i in on for j in self._neighbours[i] & on if i < j]
        return any(
            left(a, b, i) * left(a, b, j) < 0 and left(i, j, a) * left(i, j, b) < 0
            for a, b in chords
            for i, j in others
        )

    def _invented(self, i: int, j: int, witness: int, index: int) -> Fault:
        if i == j:
            return self._fault(True, f"edge {index + 1} joins {self.entry(i)} to itself", "", (i,), index)
        statement = f"{self.entry(i)} and {self.entry(j)} are said to be joined, but are no edge"
        reason = (
            f"Every facet that holds both also holds {self.entry(witness)}, which is not in line with them."
        )
        return self._fault(True, statement, reason, (i, j, witness), index)

    def _lacking(self, i: int, j: int, count: int) -> Fault:
        i, j = sorted((i, j))
        statement = f"the edge from {self.entry(i)} to {self.entry(j)} is missing"
        reason = f"No other vertex or ray lies on all the facets that hold both, {count} in all."
        return self._fault(False, statement, reason, (i, j), None)

    def _fault(
        self, said: bool, statement: str, reason: str, places: Sequence[int], index: int | None
    ) -> Fault:
        points = tuple([self.layout.point(i) for i in places if i < self.vertex_count])
        ray = next((self.layout.point(i) for i in places if i >= self.vertex_count), None)
        point = points[0] if points else None
        return Fault(Proof(said, not said, statement, reason, point, ray, points=points), index)
