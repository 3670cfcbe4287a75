"""Rows that a file gives sparsely, for the code that takes dense ones."""

from collections.abc import Sequence
from typing import Any

from exactdd.arithmetic import Rational
from exactdd.errors import InputError
from exactdd.polyhedron import LinearSystem, SparseRow

# A short file of sparse rows must not stand for more entries than this, where they are held densely.
MAX_DENSE_ENTRIES = 10**7


def check_dense_size(count: int, width: int) -> None:
    if count * width > MAX_DENSE_ENTRIES:
        raise InputError(
            f"stands for {count:,} rows of {width:,} numbers, "
            f"beyond the limit of {MAX_DENSE_ENTRIES:,} entries"
        )


class SystemRows(Sequence[list[Rational]]):
    """The inequalities or the equations of a system, in the order of `Polyhedron.given`."""

    def __init__(self, system: LinearSystem, constraints: Sequence[tuple[Rational, SparseRow]]) -> None:
        self.system = system
        self.right_sides = [b for b, _ in constraints]
        self._rows = [a for _, a in constraints]

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return [self[i] for i in range(len(self))[place]]
        check_dense_size(len(self), self.system.width)
        dense: list[Rational] = [0] * self.system.width
        for column, value in self._rows[place]:
            dense[column] = value
        return dense
