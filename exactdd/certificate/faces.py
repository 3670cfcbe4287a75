"""The completeness proof: the faces met when a cone is split into pyramids, again and again.

Sets of points and of walls are the bits of an integer, as in the checker.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np

from exactdd.engine.bits import Bits, count_bits

# The most walls that the faces of one proof may list: a gigabyte or two while it is checked.
MAX_LISTED_WALLS = 20_000_000

# What any face costs, where one intersection of two sets costs 1.
_WORK_OF_A_FACE = 200
_MOST_FACETS_WITHOUT_ARRAYS, _MOST_CUTS_WITHOUT_ARRAYS = 200, 60

Facets = dict[int, int]  # the points of each facet, and a wall that cuts it out


class Descent:
    """The proof for one side. `steps` builds it a face at a time, so that several proofs can take turns."""

    def __init__(self, side: str, points: Sequence[int], facets: Facets, rank: int) -> None:
        self._operations = 0
        # Long sets cost more, and the side with fewer points nearly always has the shorter proof.
        self._price = (1 + max(points) / 400) * (1 if len(points) <= len(facets) else 3)
        self._faces: list[list[Any]] = []
        self._listed_walls = 0
        self._proved: set[int] = set()
        self.proof = {"side": side, "points": sorted(points), "faces": self._faces}
        self.steps = self._descend(sum(1 << point for point in points), facets, rank)

    @property
    def work(self) -> float:
        return self._operations * self._price

    @property
    def is_too_long(self) -> bool:
        return self._listed_walls > MAX_LISTED_WALLS

    def _descend(self, top: int, facets: Facets, rank: int) -> Iterator[tuple[str, int]]:
        # A stack of its own, since the rank may pass Python's limit on recursion.
        stack = [self._visit(top, facets, rank, [])]
        while stack:
            child = next(stack[-1], None)
            if child is None:
                stack.pop()
            else:
                stack.append(self._visit(*child))
                yield "faces", len(self._faces)

    def _visit(
        self, face: int, facets: Facets, rank: int, path: list[int]
    ) -> Iterator[tuple[int, Facets, int, list[int]]]:
        """Yields the facets that must be proved first, then lists the face."""
        unproved = [facet for facet in facets if facet.bit_count() >= rank and facet not in self._proved]
        apex = _best_apex(face, unproved or list(facets), rank)
        self._operations += 3 * len(facets) + _WORK_OF_A_FACE
        children = [facet for facet in unproved if not facet >> apex & 1]
        for child, neighbours in zip(children, _neighbours(children, facets, rank)):
            self._operations += len(neighbours) + len(facets) // 50
            yield child, self._facets_of(child, neighbours, rank - 1), rank - 1, [*path, facets[child]]
        self._proved.add(face)
        self._faces.append([path, apex, sorted(facets.values())])
        self._listed_walls += len(facets)

    def _facets_of(self, face: int, neighbours: Collection[tuple[int, int]], rank: int) -> Facets:
        """The largest of the proper intersections of a face with the other facets of its parent."""
        least = rank - 1
        cuts = {cut: wall for other, wall in neighbours if (cut := face & other).bit_count() >= least}
        del cuts[face]
        ordered = sorted(cuts, key=int.bit_count, reverse=True)
        self._operations += len(cuts) * (2 + min(len(cuts), 50 + len(cuts) // 20) // 8)
        is_many = len(cuts) > _MOST_CUTS_WITHOUT_ARRAYS
        return {cut: cuts[cut] for cut in (_largest_by_arrays if is_many else _largest)(ordered, least)}


def _largest(ordered: list[int], least: int) -> list[int]:
    """Of distinct sets, ordered by falling size down to `least`, those that lie in no other."""
    kept: list[int] = []
    holders: list[int] = []
    for cut in ordered:
        for holder in holders:
            if cut & holder == cut:
                break
        else:
            kept.append(cut)
            if cut.bit_count() > least:
                holders.append(cut)
    return kept


def _largest_by_arrays(ordered: list[int], least: int) -> list[int]:
    bits = _words(ordered, max(ordered))
    stands, sizes = np.ones(len(ordered), dtype=np.bool_), count_bits(bits)
    larger, step = np.count_nonzero(sizes > least), 1 + 2**16 // bits.size
    for start in range(0, larger, step):
        holders = start + stands[start : min(start + step, larger)].nonzero()[0]
        beyond = np.bitwise_or.reduce(~bits[:, holders, None] & bits[:, None, start:])
        beyond[np.arange(len(holders)), holders - start] = 1
        stands[start:] &= beyond.all(axis=0)
    return list(compress(ordered, stands.tolist()))


def _neighbours(chosen: list[int], facets: Facets, rank: int) -> Iterator[Collection[tuple[int, int]]]:
    """For each chosen facet, items of `facets` that include all those with which it shares a ridge."""
    if len(facets) <= _MOST_FACETS_WITHOUT_ARRAYS:
        yield from [facets.items()] * len(chosen)
        return
    items, bits = list(facets.items()), _words(facets, max(facets))
    for words in _words(chosen, max(facets)).T:
        yield [items[i] for i in (count_bits(bits & words[:, None]) >= rank - 2).nonzero()[0].tolist()]


def _words(sets: Collection[int], greatest: int) -> Bits:
    return np.ascontiguousarray(_packed(sets, 8 * (greatest.bit_length() // 64 + 1)).view(np.uint64).T)


def _packed(sets: Collection[int], size: int) -> Any:
    return np.frombuffer(b"".join([bits.to_bytes(size, "little") for bits in sets]), np.uint8).reshape(
        -1, size
    )


def _best_apex(face: int, facets: list[int], rank: int) -> int:
    """The point that spares most work: facets through the apex need no proof, and large ones cost most."""
    if rank == 1:
        return face.bit_length() - 1  # the one facet of a ray is empty
    size = (face.bit_length() + 7) // 8
    spared, step = np.zeros(8 * size), 1 + 2**16 // size
    for start in range(0, len(facets), step):
        block = facets[start : start + step]
        holds = np.unpackbits(_packed(block, size), axis=1, bitorder="little")
        spared += np.array([(facet.bit_count() - rank + 2) ** 2 for facet in block], np.float64) @ holds
    return int(spared.argmax())
