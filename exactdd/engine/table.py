"""A pointed cone as arrays of rays and packed incidence. A cut treats all rays at once."""

from collections.abc import Iterable, Mapping
from copy import copy

import numpy as np

from exactdd.arithmetic import IntVector
from exactdd.engine.adjacency import adjacent_pairs
from exactdd.engine.bits import Bits, Flags, common_bits, count_bits, unpack
from exactdd.engine.coordinates import Integers, Places, RayStore, as_tuples, integer_array
from exactdd.engine.linear import echelon_basis
from exactdd.monitor import pulse


class TableKernel:
    """The rays fill the first slots of the arrays. A new ray takes the slot of a removed one."""

    def __init__(
        self,
        rays: Mapping[int, IntVector],
        tight: Mapping[int, Iterable[int]],
        rank: int,
        next_name: int,
    ) -> None:
        self.rank = rank
        self.next_name = next_name
        self.count = len(rays)
        self.store = RayStore(integer_array(list(rays.values()), len(next(iter(rays.values())))))
        self._row_of_column = sorted({row for rows in tight.values() for row in rows})
        column = {row: i for i, row in enumerate(self._row_of_column)}
        places = [(slot, column[row]) for slot, name in enumerate(rays) for row in tight[name]]
        slots, columns = np.array(places, dtype=np.intp).reshape(-1, 2).T
        self._bits = np.zeros((len(column) // 64 + 1, self.count), dtype=np.uint64)
        np.bitwise_or.at(self._bits, (columns // 64, slots), np.uint64(1) << (columns % 64).astype(np.uint64))
        self._degree = count_bits(self._bits).astype(np.intp)
        self._name = np.array(list(rays), dtype=np.intp)
        self._slot_of_name: dict[int, int] | None = None

    def __len__(self) -> int:
        return self.count

    def __contains__(self, name: int) -> bool:
        return name in self._slots()

    def names(self) -> list[int]:
        return self._name[: self.count].tolist()

    def ray(self, name: int) -> IntVector:
        return tuple(map(int, self.store.exact[self._slots()[name]].tolist()))

    def rays(self) -> list[IntVector]:
        return as_tuples(self.store.exact[: self.count])

    def tight_on(self, name: int) -> list[int]:
        columns = np.flatnonzero(unpack(self._bits[:, [self._slots()[name]]]))
        return [self._row_of_column[column] for column in columns.tolist()]

    def tight(self) -> list[list[int]]:
        row_of_column = np.array(self._row_of_column, dtype=np.intp)
        tight: list[list[int]] = []
        step = max(1, 2**14 // len(self._bits))
        for start in range(0, self.count, step):
            pulse()
            block = slice(start, min(start + step, self.count))
            rows = row_of_column[
                np.flatnonzero(unpack(self._bits[:, block])) % (64 * len(self._bits))
            ].tolist()
            stops = np.cumsum(self._degree[block]).tolist()
            tight.extend([rows[a:b] for a, b in zip([0, *stops], stops)])
        return tight

    def edges(self) -> list[tuple[int, int]]:
        if self.count < 2:
            return []
        first, second = self._edges_from(np.arange(self.count), np.ones(self.count, dtype=np.bool_))
        return list(zip(first[first < second].tolist(), second[first < second].tolist()))

    def copy(self) -> "TableKernel":
        twin = copy(self)
        twin.store, twin._row_of_column, twin._slot_of_name = self.store.copy(), self._row_of_column[:], None
        twin._bits, twin._degree, twin._name = self._bits.copy(), self._degree.copy(), self._name.copy()
        return twin

    def cut(self, row: IntVector, index: int, near: int | None = None) -> list[int] | None:
        signs = self.store.signs(row, self.count)
        is_outside, is_inside = signs < 0, signs > 0
        removed = is_outside.nonzero()[0]
        if not len(removed):
            return None
        if not is_inside.any():
            self._replace(removed, self.store.exact[:0], self._bits[:, :0])
            return [index, *self._flatten()]
        # A search costs a word for each ray, and more for each 64 rows of the ray that it starts from.
        if (64 + self._degree[: self.count]) @ np.sign(signs) >= 0:
            outside, inside = self._edges_from(removed, is_inside)
        else:
            inside, outside = self._edges_from(is_inside.nonzero()[0], is_outside)
        vectors = self.store.crossings(row, inside, outside)

        word, bit = self._new_column(index)
        bits = common_bits(self._bits, inside, outside)
        bits[word] |= bit
        on_plane = (signs == 0).nonzero()[0]
        self._bits[word][on_plane] |= bit
        self._degree[on_plane] += 1
        self._replace(removed, vectors, bits)
        return []

    def _edges_from(self, starts: Places, is_end: Flags) -> tuple[Places, Places]:
        simple = self._degree[: self.count] == self.rank - 1
        return adjacent_pairs(self._bits[:, : self.count], simple, starts, is_end, self.rank - 2)

    def _new_column(self, index: int) -> tuple[int, np.uint64]:
        if len(self._row_of_column) == 64 * len(self._bits):
            self._bits = np.concatenate([self._bits, np.zeros_like(self._bits[:1])])
        word, bit = divmod(len(self._row_of_column), 64)
        self._row_of_column.append(index)
        return word, np.uint64(1 << bit)

    def _replace(self, removed: Places, vectors: Integers, bits: Bits) -> None:
        created = len(vectors)
        count = self.count + created - len(removed)
        if count > len(self._name):
            self._reserve(count + count // 2)
        if self._slot_of_name is not None:
            for name in self._name[removed].tolist():
                del self._slot_of_name[name]
        if created >= len(removed):
            slots = np.concatenate([removed, np.arange(self.count, count)])
        else:
            slots = removed[:created]
            self._fill_gaps(removed[created:], count)
        self.store.write(slots, vectors)
        self._bits[:, slots] = bits
        self._degree[slots] = count_bits(bits)
        self._name[slots] = np.arange(self.next_name, self.next_name + created)
        self._note_slots(slots)
        self.next_name += created
        self.count = count

    def _fill_gaps(self, gaps: Places, count: int) -> None:
        survives = np.ones(self.count - count, dtype=np.bool_)
        survives[gaps[gaps >= count] - count] = False
        sources, targets = count + survives.nonzero()[0], gaps[gaps < count]
        self.store.move(sources, targets)
        self._bits[:, targets] = self._bits[:, sources]
        self._degree[targets], self._name[targets] = self._degree[sources], self._name[sources]
        self._note_slots(targets)

    def _reserve(self, capacity: int) -> None:
        pulse(8 * capacity * len(self._bits))
        self.store.reserve(capacity)
        extra = capacity - len(self._name)
        self._bits = np.concatenate([self._bits, np.zeros((len(self._bits), extra), np.uint64)], axis=1)
        self._degree, self._name = (
            np.concatenate([a, np.zeros(extra, np.intp)]) for a in (self._degree, self._name)
        )

    def _slots(self) -> dict[int, int]:
        """Kept only once somebody has asked for a ray by name."""
        if self._slot_of_name is None:
            self._slot_of_name = {name: slot for slot, name in enumerate(self.names())}
        return self._slot_of_name

    def _note_slots(self, slots: Places) -> None:
        if self._slot_of_name is not None:
            self._slot_of_name.update(zip(self._name[slots].tolist(), slots.tolist()))

    def _flatten(self) -> list[int]:
        """The cone has shrunk to one of its faces."""
        self.rank = len(echelon_basis(self.rays()))
        if not self.count:
            return []
        everywhere = np.bitwise_and.reduce(self._bits[:, : self.count], axis=1)[:, None]
        self._bits &= ~everywhere
        self._degree -= int(count_bits(everywhere)[0])
        return [self._row_of_column[column] for column in np.flatnonzero(unpack(everywhere))]
