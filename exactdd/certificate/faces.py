"""The completeness proof: the faces met when a cone is split into pyramids, again and again.

Sets of points and of walls are the bits of an integer, as in the checker.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from exactdd.errors import LimitError
from exactdd.monitor import progress

# The most walls that the faces of one proof may list: a gigabyte or two while it is checked.
MAX_LISTED_WALLS = 20_000_000

# What any face costs, where a facet costs 1.
_WORK_OF_A_FACE = 20

Facets = dict[int, int]  # the points of each facet, and a wall that cuts it out


class Descent:
    """The proof for one side. `steps` builds it a face at a time, so that two sides can take turns."""

    def __init__(self, points: Sequence[int], facets: Facets, rank: int) -> None:
        self.points = sorted(points)
        self.faces: list[list[Any]] = []
        self.listed_walls = 0
        self.work = 0
        self._proved: set[int] = set()
        self.steps = self._descend(sum(1 << point for point in points), facets, rank)

    def _descend(self, top: int, facets: Facets, rank: int) -> Iterator[None]:
        # A stack of its own, since the rank may pass Python's limit on recursion.
        stack = [self._visit(top, facets, rank, [])]
        while stack:
            child = next(stack[-1], None)
            if child is None:
                stack.pop()
            else:
                stack.append(self._visit(*child))
                yield None

    def _visit(
        self, face: int, facets: Facets, rank: int, path: list[int]
    ) -> Iterator[tuple[int, Facets, int, list[int]]]:
        """Yields the facets that must be proved first, then lists the face."""
        unproved = [facet for facet in facets if facet.bit_count() >= rank and facet not in self._proved]
        apex = _best_apex(face, unproved or list(facets), rank)
        self.work += len(facets) + _WORK_OF_A_FACE
        for facet in unproved:
            if not facet >> apex & 1:
                self.work += len(facets)
                yield facet, _facets_of(facet, facets, rank - 1), rank - 1, [*path, facets[facet]]
        self._proved.add(face)
        self.faces.append([path, apex, sorted(facets.values())])
        self.listed_walls += len(facets)


def _best_apex(face: int, facets: list[int], rank: int) -> int:
    """The point that spares most work: facets through the apex need no proof, and large ones cost most."""
    size = (face.bit_length() + 7) // 8
    spared, step = np.zeros(8 * size), 1 + 2**16 // size
    for start in range(0, len(facets), step):
        block = facets[start : start + step]
        packed = np.frombuffer(b"".join([facet.to_bytes(size, "little") for facet in block]), np.uint8)
        holds = np.unpackbits(packed, bitorder="little").reshape(len(block), -1)
        spared += np.array([(facet.bit_count() - rank + 2) ** 2 for facet in block], np.float64) @ holds
    # The one facet of a ray is empty.
    return int(spared.argmax()) if rank > 1 else face.bit_length() - 1


def _facets_of(face: int, neighbours: Facets, rank: int) -> Facets:
    """The largest of the proper intersections of a face with the other facets of its parent."""
    cuts = {cut: wall for other, wall in neighbours.items() if (cut := face & other).bit_count() >= rank - 1}
    del cuts[face]
    facets: Facets = {}
    for cut in sorted(cuts, key=int.bit_count, reverse=True):
        for facet in facets:
            if cut & facet == cut:
                break
        else:
            facets[cut] = cuts[cut]
    return facets


def shorter_proof(descents: dict[str, Descent]) -> dict[str, Any]:
    """Give both sides the same effort, and keep the one that finishes first."""
    while descents:
        side, descent = min(descents.items(), key=lambda item: item[1].work)
        progress("faces", len(descent.faces))
        if next(descent.steps, True):
            return {"side": side, "points": descent.points, "faces": descent.faces}
        if descent.listed_walls > MAX_LISTED_WALLS:
            del descents[side]
    raise LimitError(
        f"the set is too degenerate on both sides: its proof passes the limit of {MAX_LISTED_WALLS:,} entries"
    )
