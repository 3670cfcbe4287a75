"""A sparse integer matrix: exact products, and square parts of it for FLINT."""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.monitor import pulse

Integers = NDArray[np.object_]
Places = NDArray[np.intp]
Flags = NDArray[np.bool_]

# A product in FLINT costs about this many times less per entry than one of Python's integers.
_FLINT_ADVANTAGE = 6
# Up to this many entries, any preparation costs more than a plain product.
_FEW_ENTRIES = 200
_BITS_AT_ONCE = 2**25


class Entries(NamedTuple):
    """A sparse matrix of floats, in the order of its rows."""

    rows: Places
    columns: Places
    values: Floats


def integers(values: Any) -> Integers:
    return np.array(values, dtype=object)


def zeros(count: int) -> Integers:
    return np.zeros(count, dtype=object)


def arbitrary(count: int) -> Integers:
    """Always the same numbers, so long and so free of pattern that no given equation holds on them."""
    source = Random(0)
    return integers([source.getrandbits(128) for _ in range(count)])


class IntegerMatrix:
    """The entries in the order of their rows, each with its row and column."""

    def __init__(self, height: int, width: int, rows: Places, columns: Places, values: Integers) -> None:
        self.height, self.width = height, width
        self.rows, self.columns, self.values = rows, columns, values
        self._is_tiny = 0 < height * width <= _FEW_ENTRIES
        self.is_dense = self._is_tiny or height * width <= _FLINT_ADVANTAGE * len(values)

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
    def of_entries(
        cls, height: int, width: int, rows: Places, columns: Places, values: Integers
    ) -> "IntegerMatrix":
        """From entries in any order."""
        order = np.argsort(rows, kind="stable")
        return cls(height, width, rows[order], columns[order], values[order])

    @classmethod
    def of_dense(cls, rows: Sequence[Sequence[int]], width: int) -> "IntegerMatrix":
        dense = integers(rows).reshape(len(rows), width)
        places = dense.nonzero()
        return cls(len(rows), width, places[0], places[1], dense[places])

    @cached_property
    def transposed(self) -> "IntegerMatrix":
        return IntegerMatrix.of_entries(self.width, self.height, self.columns, self.rows, self.values)

    def times(self, vector: Integers) -> Integers:
        if self._is_tiny:
            return self.dense.dot(vector)
        listed = vector.tolist()
        largest = max(max(listed, default=0), -min(listed, default=0))
        product = zeros(self.height)
        if not largest or not len(self.values):
            return product
        if largest * self._norm < 2**63:  # bounds every partial sum
            filled, starts = self._filled_rows
            product[filled] = np.add.reduceat(
                self._small_values * vector.astype(np.int64)[self.columns], starts
            )
        elif self.is_dense and largest.bit_length() * len(self.values) < 100 * _BITS_AT_ONCE:
            product[:] = list(map(int, (self._in_flint * fmpz_mat(self.width, 1, listed)).entries()))
        else:
            for rows, sums in self._partial_sums(vector, largest.bit_length()):
                product[rows] += sums
        return product

    def maps(self, numerators: Integers, image: Integers, denominator: Any) -> bool:
        """Whether the product with these fractions is the image. They may be GMP's integers."""
        left = image * denominator
        for rows, sums in self._partial_sums(numerators, max(x.bit_length() for x in numerators.tolist())):
            left[rows] -= sums
        return not left.any()

    def _partial_sums(self, vector: Integers, bits: int) -> Iterator[tuple[Places, Integers]]:
        """Rows and sums of their terms, a block at a time, since all terms at once may fill the memory."""
        places, count = vector.astype(np.bool_)[self.columns].nonzero()[0], 1 + _BITS_AT_ONCE // (bits + 256)
        for start in range(0, len(places), count):
            pulse()
            block = places[start : start + count]
            rows, starts = runs(self.rows[block])
            yield rows, np.add.reduceat(self.values[block] * vector[self.columns[block]], starts)

    def column(self, place: int) -> list[int]:
        entries, is_there = zeros(self.height), self.columns == place
        entries[self.rows[is_there]] = self.values[is_there]
        return entries.tolist()

    def part(self, rows: Places, columns: Places) -> "IntegerMatrix":
        """The rows must be in rising order."""
        new_row, new_column = np.full(self.height, -1), np.full(self.width, -1)
        new_row[rows], new_column[columns] = np.arange(len(rows)), np.arange(len(columns))
        i, j = new_row[self.rows], new_column[self.columns]
        kept = (i >= 0) & (j >= 0)
        return IntegerMatrix(len(rows), len(columns), i[kept], j[kept], self.values[kept])

    def part_in_flint(self, rows: Places, columns: Places) -> Any:
        dense = self.dense[rows][:, columns] if self.is_dense else self.part(rows, columns).dense
        return fmpz_mat(len(rows), len(columns), dense.ravel().tolist())

    @cached_property
    def bits(self) -> int:
        """The length of the longest entry."""
        return max(map(int.bit_length, self.values.tolist()), default=0)

    @cached_property
    def _filled_rows(self) -> tuple[Places, Places]:
        return runs(self.rows)

    @cached_property
    def _norm(self) -> int:
        return max(np.add.reduceat(np.abs(self.values), self._filled_rows[1]))

    @cached_property
    def _small_values(self) -> NDArray[np.int64]:
        return self.values.astype(np.int64)

    @cached_property
    def dense(self) -> Integers:
        dense = np.zeros((self.height, self.width), dtype=object)
        dense[self.rows, self.columns] = self.values
        return dense

    @cached_property
    def _in_flint(self) -> Any:
        return fmpz_mat(self.height, self.width, self.dense.ravel().tolist())


def solve_square(matrix: Any, right: Integers) -> tuple[list[int], int]:
    """In FLINT: the numerators and a positive denominator. A singular matrix raises ZeroDivisionError."""
    if not len(right):
        return [], 1
    numerators, denominator = matrix.solve(fmpz_mat(len(right), 1, list(map(int, right)))).numer_denom()
    return list(map(int, numerators.entries())), int(denominator)


def runs(rising: Places) -> tuple[Places, Places]:
    """The distinct values, and where each first stands."""
    starts = np.concatenate([[True], rising[1:] != rising[:-1]]).nonzero()[0]
    return rising[starts], starts
