"""A pointed cone as its edge graph, in plain integers. A cut visits only the rays near it.

This kernel serves low dimensions, where a cut changes a handful of rays among very many.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations

from exactdd.arithmetic import IntVector
from exactdd.engine.linear import crossing, echelon_basis, linear_form, long_crossing
from exactdd.engine.named_rays import NamedRays
from exactdd.monitor import pulse

_MOST_RAYS_FOR_ALL_PAIRS = 48

# From rows of this size on, the rays are long enough for GMP's integers to pay.
_LONG_ENTRY = 2**200


class GraphKernel(NamedRays):
    """Rays by name, each with the rows tight on it and its neighbours."""

    def __init__(
        self,
        rays: Mapping[int, IntVector],
        tight: Mapping[int, Iterable[int]],
        rank: int,
        next_name: int,
        height: IntVector,
    ) -> None:
        self.rank = rank
        self.next_name = next_name
        self._rays = dict(rays)
        self._is_in_gmp = False  # whether some of them may hold mpz, which never leaves the kernel
        self._tight = {name: set(rows) for name, rows in tight.items()}
        self._height = height  # positive on every ray: it turns the cone into a polytope to walk on
        # Dicts of plain numbers, unlike sets, are never visited by the garbage collector.
        self._neighbours: dict[int, dict[int, None]] = {name: {} for name in rays}
        self._link(list(rays), rank - 2)

    def ray(self, name: int) -> IntVector:
        return tuple(map(int, self._rays[name])) if self._is_in_gmp else self._rays[name]

    def rays(self) -> list[IntVector]:
        return list(map(self.ray, self._rays)) if self._is_in_gmp else super().rays()

    def tight_on(self, name: int) -> list[int]:
        return list(self._tight[name])

    def tight(self) -> list[list[int]]:
        return [list(rows) for rows in self._tight.values()]

    def edges(self) -> list[tuple[int, int]]:
        place = {name: i for i, name in enumerate(self._rays)}
        return [(place[a], place[b]) for a, others in self._neighbours.items() for b in others if a < b]

    def copy(self) -> "GraphKernel":
        twin = GraphKernel({}, {}, self.rank, self.next_name, self._height)
        twin._rays, twin._is_in_gmp = self._rays.copy(), self._is_in_gmp
        twin._tight = {name: rows.copy() for name, rows in self._tight.items()}
        twin._neighbours = {name: others.copy() for name, others in self._neighbours.items()}
        return twin

    def cut(self, row: IntVector, index: int, near: int | None = None) -> list[int] | None:
        if self._is_in_gmp or max(map(abs, row)) >= _LONG_ENTRY:
            from gmpy2 import mpz

            self._is_in_gmp, row = True, tuple(map(mpz, row))
        value_at, meet = linear_form(row), long_crossing if self._is_in_gmp else crossing
        start = self._walk_to_violator(value_at, near)
        if start is None:
            return None
        rays, tight, neighbours = self._rays, self._tight, self._neighbours

        # The rays cut off form a connected part of the graph, and every ray on the plane is next to one.
        values = {start: value_at(rays[start])}
        removed, on_plane, created = [start], [], []
        name = self.next_name
        for loser in removed:
            loser_ray, loser_value, loser_tight = rays[loser], values[loser], tight[loser]
            for other in neighbours[loser]:
                value = values.get(other)
                if value is None:
                    value = values[other] = value_at(rays[other])
                    if value < 0:
                        removed.append(other)
                    elif value == 0:
                        on_plane.append(other)
                if value < 0:
                    continue
                links = neighbours[other]
                del links[loser]
                if value > 0:
                    rays[name] = meet(value, loser_ray, loser_value, rays[other])
                    tight[name] = loser_tight & tight[other]
                    neighbours[name] = {other: None}
                    links[name] = None
                    created.append(name)
                    name += 1
        self.next_name = name
        for loser in removed:
            del rays[loser], tight[loser], neighbours[loser]

        if len(rays) == len(on_plane):
            return [index, *self._flatten()]
        facet = created + on_plane
        self._link(facet, self.rank - 3)
        for name in facet:
            tight[name].add(index)
        return []

    def _walk_to_violator(self, value_at: Callable[[IntVector], int], near: int | None) -> int | None:
        """Descend `value / height` along edges. A local minimum of it is a global one."""
        rays, height_at = self._rays, linear_form(self._height)
        if not rays:
            return None
        here = near if near is not None and near in rays else next(reversed(rays))
        value = value_at(rays[here])
        if value < 0:
            return here
        scale = height_at(rays[here])
        while True:
            origin = here
            for other in self._neighbours[origin]:
                ray = rays[other]
                other_value = value_at(ray)
                if other_value < 0:
                    return other
                other_scale = height_at(ray)
                if other_value * scale < value * other_scale:
                    here, value, scale = other, other_value, other_scale
            if here == origin:
                return None

    def _flatten(self) -> set[int]:
        """The cone has shrunk to one of its faces, whose graph is already in place."""
        everywhere = set.intersection(*self._tight.values()) if self._tight else set()
        for rows in self._tight.values():
            rows -= everywhere
        self.rank = len(echelon_basis(self.rays()))
        return everywhere

    def _link(self, face: Sequence[int], shared: int) -> None:
        """Add the edges of a face, in which adjacent rays have at least `shared` rows in common."""
        tight, neighbours = self._tight, self._neighbours
        if len(face) < 2:
            return
        simple = [name for name in face if len(tight[name]) == shared + 1]
        others = [name for name in face if len(tight[name]) != shared + 1]
        if not others:
            pairs = _pairs_of_simple_rays(face, tight, shared)
        elif len(others) <= _MOST_RAYS_FOR_ALL_PAIRS:
            pairs = _pairs_of_mixed_rays(simple, others, tight, shared)
        else:
            pairs = _pairs_with_maximal_common_rows(face, tight, shared)
        for a, b in pairs:
            neighbours[a][b] = neighbours[b][a] = None


def _pairs_of_simple_rays(
    face: Sequence[int], tight: Mapping[int, set[int]], shared: int
) -> Iterator[tuple[int, int]]:
    """Simple rays are adjacent when they differ in one row."""
    waiting: dict[tuple[int, ...], int] = {}
    for name in face:
        for ridge in combinations(sorted(tight[name]), shared):
            other = waiting.setdefault(ridge, name)
            if other != name:
                yield name, other


def _pairs_of_mixed_rays(
    simple: Sequence[int], others: Sequence[int], tight: Mapping[int, set[int]], shared: int
) -> Iterator[tuple[int, int]]:
    """Enough common rows make an edge if one ray is simple. Else no third ray may lie on them all.

    That third ray cannot be simple: its rows are independent, so they would leave only an edge.
    """
    yield from _pairs_of_simple_rays(simple, tight, shared)
    simple_rows, other_rows = [tight[name] for name in simple], [tight[name] for name in others]
    for place, (name, rows) in enumerate(zip(others, other_rows)):
        for other, own in zip(simple, simple_rows):
            if len(rows & own) >= shared:
                yield name, other
        for other, own in zip(others[:place], other_rows):
            if len(common := rows & own) >= shared and sum(map(common.issubset, other_rows)) == 2:
                yield name, other


def _pairs_with_maximal_common_rows(
    face: Sequence[int], tight: Mapping[int, set[int]], shared: int
) -> Iterator[tuple[int, int]]:
    """Two rays are adjacent when no third one lies on all the rows that they have in common."""
    if shared <= 0:
        if len(face) == 2:
            yield face[0], face[1]
        return
    # The ray on most rows is left out of the index and tried with all, so a pyramid's apex costs little.
    busiest = max(face, key=lambda name: len(tight[name]), default=-1)
    others = [name for name in face if name != busiest]
    rays_on: dict[int, list[int]] = defaultdict(list)
    for name in others:
        for row in tight[name]:
            rays_on[row].append(name)
    for name in others:
        pulse()
        rows = tight[name]
        counts = Counter([other for row in rows for other in rays_on[row]])
        counts[busiest] = len(rows & tight[busiest])
        common = {b: rows & tight[b] for b, count in counts.items() if count >= shared and b != name}
        for other, both in common.items():
            if (other > name or other == busiest) and sum(both <= rest for rest in common.values()) == 1:
                yield name, other
