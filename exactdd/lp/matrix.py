"""A sparse integer matrix: exact products, and square parts of it for FLINT."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from exactdd.caching import cached_property

Integers = NDArray[np.object_]
Places = NDArray[np.intp]
Flags = NDArray[np.bool_]

# A product in FLINT costs about this many times less per entry than one of Python's integers.
_FLINT_ADVANTAGE = 6
# Up to this many entries, any preparation costs more than a plain product.
_FEW_ENTRIES = 200


def integers(values: Any) -> Integers:
    return np.array(values, dtype=object)


def zeros(count: int) -> Integers:
    return np.zeros(count, dtype=object)


class IntegerMatrix:
    """The entries in the order of their rows, each with its row and column."""

    def __init__(self, height: int, width: int, rows: Places, columns: Places, values: Integers) -> None:
        self.height, self.width = height, width
        self.rows, self.columns, self.values = rows, columns, values
        self._is_tiny = 0 < height * width <= _FEW_ENTRIES
        self.is_dense = self._is_tiny or height * width <= _FLINT_ADVANTAGE * len(values)
        if self._is_tiny:
            return
        self._filled, self._starts = np.unique(rows, return_index=True)
        self._norm = max(np.add.reduceat(np.abs(values), self._starts)) if len(values) else 0
        self._small_values = values.astype(np.int64) if self._norm < 2**62 else None

    @classmethod
    def of(cls, rows: Sequence[Sequence[tuple[int, int]]], width: int) -> "IntegerMatrix":
        """From the pairs (column, value) of each row."""
        return cls(
            len(rows),
            width,
            np.repeat(np.arange(len(rows)), np.array([len(row) for row in rows], dtype=np.intp)),
            np.array([column for row in rows for column, _ in row], dtype=np.intp),
            integers([value for row in rows for _, value in row]),
        )

    @classmethod
    def of_dense(cls, rows: Sequence[Sequence[int]], width: int) -> "IntegerMatrix":
        dense = integers(rows).reshape(len(rows), width)
        places = dense.nonzero()
        return cls(len(rows), width, places[0], places[1], dense[places])

    @cached_property
    def transposed(self) -> "IntegerMatrix":
        order = np.argsort(self.columns, kind="stable")
        return IntegerMatrix(
            self.width, self.height, self.columns[order], self.rows[order], self.values[order]
        )

    def times(self, vector: Integers) -> Integers:
        if self._is_tiny:
            return self._dense.dot(vector)
        listed = vector.tolist()
        largest = max(max(listed, default=0), -min(listed, default=0))
        product = zeros(self.height)
        if not largest or not self._norm:
            return product
        if self._small_values is not None and largest * self._norm < 2**63:  # bounds every partial sum
            terms = self._small_values * vector.astype(np.int64)[self.columns]
            product[self._filled] = np.add.reduceat(terms, self._starts)
        elif self.is_dense:
            product[:] = list(map(int, (self._in_flint * fmpz_mat(self.width, 1, listed)).entries()))
        else:
            product[self._filled] = np.add.reduceat(self.values * vector[self.columns], self._starts)
        return product

    def part(self, rows: Places, columns: Places) -> "IntegerMatrix":
        """The rows must be in rising order."""
        new_row, new_column = np.full(self.height, -1), np.full(self.width, -1)
        new_row[rows], new_column[columns] = np.arange(len(rows)), np.arange(len(columns))
        i, j = new_row[self.rows], new_column[self.columns]
        kept = (i >= 0) & (j >= 0)
        return IntegerMatrix(len(rows), len(columns), i[kept], j[kept], self.values[kept])

    def part_in_flint(self, rows: Places, columns: Places) -> Any:
        dense = self._dense[rows][:, columns] if self.is_dense else self.part(rows, columns)._dense
        return fmpz_mat(len(rows), len(columns), dense.ravel().tolist())

    @cached_property
    def _dense(self) -> Integers:
        dense = np.zeros((self.height, self.width), dtype=object)
        dense[self.rows, self.columns] = self.values
        return dense

    @cached_property
    def _in_flint(self) -> Any:
        return fmpz_mat(self.height, self.width, self._dense.ravel().tolist())


def solve_square(matrix: Any, right: Integers) -> tuple[list[int], int]:
    """The solution's numerators and positive denominator. A singular matrix raises ZeroDivisionError."""
    if not len(right):
        return [], 1
    numerators, denominator = matrix.solve(fmpz_mat(len(right), 1, right.tolist())).numer_denom()
    return list(map(int, numerators.entries())), int(denominator)
