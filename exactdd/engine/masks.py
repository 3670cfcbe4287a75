"""A cone with few rays, as lists with one bit mask a ray, which spares NumPy's cost per call."""

from collections.abc import Iterable, Mapping
from copy import copy
from functools import reduce
from math import gcd
from operator import and_, mul

from exactdd.arithmetic import IntVector
from exactdd.engine.linear import echelon_basis
from exactdd.engine.named_rays import NamedRays


class MaskKernel(NamedRays):
    """Bit i of a ray's mask says that row i is tight on it."""

    def __init__(
        self, rays: Mapping[int, IntVector], tight: Mapping[int, Iterable[int]], rank: int, next_name: int
    ) -> None:
        self.rank = rank
        self.next_name = next_name
        self._rays = dict(rays)
        self._masks = {name: sum(1 << row for row in tight[name]) for name in rays}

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
        values = {name: sum(map(mul, row, ray)) for name, ray in rays.items()}
        removed = [name for name, value in values.items() if value < 0]
        if not removed:
            return None
        inside = [name for name, value in values.items() if value > 0]
        crossing = [(loser, self._edges_from(loser, inside)) for loser in removed]
        name = self.next_name
        for loser, edges in crossing:
            below, lost = values[loser], rays.pop(loser)
            del masks[loser]
            for other, common in edges:
                above = values[other]
                ray = [above * x - below * y for x, y in zip(lost, rays[other])]
                factor = gcd(*ray)
                rays[name] = tuple(ray) if factor == 1 else tuple([x // factor for x in ray])
                masks[name] = common | bit
                name += 1
        self.next_name = name
        if len(removed) + len(inside) < len(values):
            for name, value in values.items():
                if value == 0:
                    masks[name] |= bit
        if inside:
            return []
        everywhere = reduce(and_, masks.values()) if masks else bit
        self._masks = {name: mask & ~everywhere for name, mask in masks.items()}
        self.rank = len(echelon_basis(rays.values()))
        return _members(everywhere)

    def _edges_from(self, start: int, ends: list[int]) -> list[tuple[int, int]]:
        """The ends adjacent to the start, each with the mask of the rows common to both."""
        masks, shared = self._masks, self.rank - 2
        mine = masks[start]
        found = [(end, common) for end in ends if (common := mine & masks[end]).bit_count() >= shared]
        if mine.bit_count() == shared + 1:
            return found
        return [
            (end, common)
            for end, common in found
            if masks[end].bit_count() == shared + 1
            or not any(common & mask == common and name not in (start, end) for name, mask in masks.items())
        ]


def _members(mask: int) -> list[int]:
    return [i for i, digit in enumerate(reversed(bin(mask))) if digit == "1"]
