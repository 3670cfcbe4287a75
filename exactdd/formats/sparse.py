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

    def __init__(self, system: LinearSystem, are_equations: bool) -> None:
        self.system = system
        self.right_sides: list[Rational] = []
        self._signed_rows: list[tuple[int, SparseRow]] = []
        rows = [*system.rows, *(((j, 1),) for j in range(len(system.bounds)))]
        for row, (low, high) in zip(rows, [*system.row_bounds, *system.bounds]):
            if are_equations == (low is not None and low == high):
                for sign, bound in ((-1, None if are_equations else low), (1, high)):
                    if bound is not None:
                        self._signed_rows.append((sign, row))
                        self.right_sides.append(bound if sign > 0 or not bound else -bound)

    def __len__(self) -> int:
        return len(self._signed_rows)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return [self[i] for i in range(len(self))[place]]
        check_dense_size(len(self), len(self.system.bounds))
        sign, row = self._signed_rows[place]
        dense: list[Rational] = [0] * len(self.system.bounds)
        for column, value in row:
            dense[column] = sign * value
        return dense
