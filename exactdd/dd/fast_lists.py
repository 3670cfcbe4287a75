"""The adjacency lists of a `FastRun`, changed in place, with each V_f as a bit mask.

A member has a slot, which is its bit in every mask. Slots are used again, so the masks stay short.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

from gmpy2 import mpz

_NOBODY = mpz(0)


class MaskedLists:
    """`facets_at[slot]` is the paper's F_v, and `mask_of[f]` its V_f."""

    def __init__(self) -> None:
        self.facets_at: list[Collection[int]] = []
        self.mask_of: defaultdict[int, int] = defaultdict(mpz)
        self.everyone: int = _NOBODY
        self._free: list[int] = []

    def add(self, facets: Collection[int]) -> int:
        """Returns the slot of the new member."""
        if self._free:
            slot = self._free.pop()
            self.facets_at[slot] = facets
        else:
            slot = len(self.facets_at)
            self.facets_at.append(facets)
        mask_of, bit = self.mask_of, _NOBODY.bit_set(slot)
        self.everyone |= bit
        for f in facets:
            mask_of[f] |= bit
        return slot

    def join(self, slot: int, facets: Collection[int]) -> None:
        self.facets_at[slot] = {*self.facets_at[slot], *facets}
        bit = _NOBODY.bit_set(slot)
        for f in facets:
            self.mask_of[f] |= bit

    def drop(self, slots: list[int]) -> None:
        self.everyone ^= mask(slots)
        mask_of, everyone = self.mask_of, self.everyone
        for f in set().union(*[self.facets_at[slot] for slot in slots]):
            mask_of[f] &= everyone
        self._free += slots

    def neighbours(self, slot: int, wanted: int) -> Iterator[tuple[int, list[int]]]:
        """The members of the mask `wanted` that `isedge` pairs with this one, each with the common facets.

        No third member lies on all the facets that v and w share if, and only if, no other member shares
        those or more with v. So each round narrows the members down, facet by facet, to some whose share is
        maximal, and strikes out all whose share is part of it. This assumes nothing of the geometry, so it
        also holds for lists that rounding has spoilt.
        """
        mask_of = self.mask_of
        sides = [(f, mask_of[f]) for f in self.facets_at[slot]]
        left = self.everyone.bit_clear(slot)  # type: ignore[attr-defined]
        while left & wanted:
            best, beyond, common = left, _NOBODY, []
            for f, members in sides:
                if narrower := best & members:
                    best = narrower
                    common.append(f)
                else:
                    beyond |= members
            if best & wanted and best.bit_count() == 1:
                yield best.bit_length() - 1, common
            left &= beyond


def mask(slots: Iterable[int]) -> int:
    bits = _NOBODY
    for slot in slots:
        bits = bits.bit_set(slot)
    return bits
