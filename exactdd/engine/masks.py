"""A cone with few rays, as lists with one bit mask a ray, which spares NumPy's cost per call."""

from collections.abc import Iterable, Mapping
from copy import copy
from functools import reduce
from itertools import compress, count
from operator import and_, mul, ne

from exactdd.arithmetic import IntVector
from exactdd.engine.linear import crossing, echelon_basis
from exactdd.engine.named_rays import NamedRays

_DIGIT_VALUES = bytes.maketrans(b"01", b"\0\1")


class MaskKernel(NamedRays):
    """Bit i of a ray's mask says that row i is tight on it."""

    def __init__(
        self, rays: Mapping[int, IntVector], tight: Mapping[int, Iterable[int]], rank: int, next_name: int
    ) -> None:
        self.rank = rank
        self.next_name = next_name
        self._rays = dict(rays)
        self._masks = {name: sum(1 << row for row in tight[name]) for name in rays}
        self._last_row: IntVector = ()
        self._last_values: dict[int, int] = {}  # of that row, on each ray

    def tight_on(self, name: int) -> list[int]:
        return _members(self._masks[name])

    def tight(self) -> list[list[int]]:
        return [_members(mask) for mask in self._masks.values()]

    def edges(self) -> list[tuple[int, int]]:
        place = {name: i for i, name in enumerate(self._rays)}
        return [
            (place[a], place[b]) for a in place for b, _ in self._edges_from(a, [b for b in place if b > a])
        ]

    def copy(self) -> "MaskKernel":
        twin = copy(self)
        twin._rays, twin._masks = self._rays.copy(), self._masks.copy()
        return twin

    def cut(self, row: IntVector, index: int, near: int | None = None) -> list[int] | None:
        rays, masks, bit = self._rays, self._masks, 1 << index
        values = self._values(row)
        removed = [name for name, value in values.items() if value < 0]
        self._last_row, self._last_values = row, values
        if not removed:
            return None
        inside = [name for name, value in values.items() if value > 0]
        cut_edges = [(loser, self._edges_from(loser, inside)) for loser in removed]
        if len(removed) + len(inside) < len(values):
            for name, value in values.items():
                if value == 0:
                    masks[name] |= bit
        name = self.next_name
        for loser, edges in cut_edges:
            below, lost = values.pop(loser), rays.pop(loser)
            del masks[loser]
            for other, common in edges:
                rays[name] = crossing(values[other], lost, below, rays[other])
                masks[name], values[name] = common | bit, 0
                name += 1
        self.next_name = name
        if inside:
            return []
        everywhere = reduce(and_, masks.values()) if masks else bit
        self._masks = {name: mask & ~everywhere for name, mask in masks.items()}
        self.rank = len(echelon_basis(rays.values()))
        return _members(everywhere)

    def _values(self, row: IntVector) -> dict[int, int]:
        """A new dict. Sparse rows, and structured ones in their order, differ in few places from the last."""
        rays, values = self._rays, self._last_values
        changed = list(compress(count(), map(ne, row, self._last_row)))
        if not 0 < 3 * len(changed) <= len(row):
            return {name: sum(map(mul, row, ray)) for name, ray in rays.items()}
        for i in changed:
            step = row[i] - self._last_row[i]
            values = {name: values[name] + step * ray[i] for name, ray in rays.items()}
        return values

    def _edges_from(self, start: int, ends: list[int]) -> list[tuple[int, int]]:
        """The ends adjacent to the start, each with the mask of the rows common to both."""
        masks, shared = self._masks, self.rank - 2
        mine = masks[start]
        if mine.bit_count() == shared + 1:
            return [(end, common) for end in ends if (common := mine & masks[end]).bit_count() >= shared]
        # A pair is no edge just if a third ray has all its common rows and more. That is a greater number,
        # and so comes first here. The greatest of all is the start's own.
        rivals = sorted(map(mine.__and__, masks.values()), reverse=True)[1:]
        found = []
        for end in ends:
            common = mine & masks[end]
            for rival in rivals:
                if common & rival == common:
                    if rival == common and common.bit_count() >= shared:
                        found.append((end, common))
                    break
        return found


def _members(mask: int) -> list[int]:
    return list(compress(count(), bin(mask).encode()[:1:-1].translate(_DIGIT_VALUES)))
