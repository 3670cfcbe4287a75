"""Points and directions that have been found, but are not yet part of the inner approximation."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from exactdd.arithmetic import IntVector, Vector
from exactdd.arithmetic.arrays import Floats
from exactdd.engine.coordinates import float_copies, integer_array
from exactdd.polyhedron.integer_form import coordinates

_CLEARLY_NEGATIVE = -1e-12


class Pool:
    def __init__(self, generators: Iterable[IntVector]) -> None:
        self._entries: list[tuple[int, Vector, IntVector]] = []
        self._floats = np.empty((0, 0))
        for generator in generators:
            self.add(generator)

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, generator: IntVector) -> None:
        self._entries.append((min(generator[0], 1), coordinates(generator), generator))
        self._floats = np.vstack([self._floats.reshape(-1, len(generator)), _at_norm_one([generator])])

    def pop(self) -> IntVector:
        """The lexicographically first one, directions before points."""
        place = min(range(len(self)), key=self._entries.__getitem__)
        self._floats = np.delete(self._floats, place, axis=0)
        return self._entries.pop(place)[-1]

    def unchallenged(self, facets: Sequence[IntVector]) -> Iterator[int]:
        """The places of the facets that no entry seems to violate. Entries may be added meanwhile."""
        normals, is_open, seen = _at_norm_one(facets), np.ones(len(facets), dtype=np.bool_), 0
        while True:
            if seen < len(self):
                is_open &= (normals @ self._floats[seen:].T).min(axis=1) > _CLEARLY_NEGATIVE
                seen = len(self)
            place = int(is_open.argmax())
            if not is_open[place]:
                return
            is_open[place] = False
            yield place


def _at_norm_one(vectors: Sequence[IntVector]) -> Floats:
    floats = float_copies(integer_array(vectors, len(vectors[0])))
    return floats / np.abs(floats).max(axis=1, keepdims=True)
