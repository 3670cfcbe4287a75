"""Given rows that stay an array of floats until their exact values are asked for."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import IntVector, Rational, primitive, rational_vector
from exactdd.caching import cached_property
from exactdd.monitor import pulse

_ENTRIES_PER_BLOCK = 2**15


class FloatRows(Sequence[tuple[Rational, ...]]):
    """Finite float64 rows, each entry standing for its binary value."""

    def __init__(self, array: NDArray[np.float64]) -> None:
        self.array = array

    @classmethod
    def of(cls, first: Any, others: Any) -> "FloatRows | None":
        """A copy of a first column, or 1, beside the others. None unless float64 holds them exactly."""
        first = np.ones(others.shape[0]) if type(first) is int else first
        if first.shape not in (others.shape[:1], (others.shape[0], 1)) or not all(
            map(_is_exact, (first, others))
        ):
            return None
        array = np.empty((len(others), 1 + others.shape[1]))
        array[:, 0], array[:, 1:] = first.ravel(), others
        return cls(array)

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, place: Any) -> Any:
        return self._exact[place] if isinstance(place, slice) else rational_vector(self.array[place])

    def __iter__(self) -> Iterator[tuple[Rational, ...]]:
        return iter(self._exact)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FloatRows):
            return np.array_equal(self.array, other.array)
        return isinstance(other, tuple) and len(other) == len(self) and self._exact == other

    def __hash__(self) -> int:
        return hash(self._exact)

    @cached_property
    def _exact(self) -> tuple[tuple[Rational, ...], ...]:
        return tuple([rational_vector(row) for block in _blocks(self.array) for row in block.tolist()])


def integer_rows(array: NDArray[np.float64]) -> list[IntVector]:
    """`integer_vector` of each row."""
    rows: list[IntVector] = []
    for block in _blocks(array):
        mantissas, powers = _split(block)
        rows += map(primitive, (mantissas << (powers - powers.min(axis=1)[:, None]).astype(object)).tolist())
    return rows


def exact_products(array: NDArray[np.float64], row: IntVector) -> tuple[NDArray[np.object_], int]:
    """`array @ row` for a first column of ones, as integers over one denominator."""
    used = [j for j, x in enumerate(row) if x and j]
    if not used:
        return np.full(len(array), row[0], dtype=object), 1
    part, factors = array[:, used], np.array([row[j] for j in used], dtype=object)
    least = min(53, int(np.frexp(part)[1].min()))
    sums = []
    for block in _blocks(part):
        mantissas, powers = _split(block)
        sums.append((mantissas << (powers - least).astype(object)).dot(factors) + (row[0] << 53 - least))
    return np.concatenate(sums), 1 << 53 - least


def _split(block: NDArray[np.float64]) -> tuple[NDArray[np.object_], NDArray[np.intc]]:
    """Integers m and p for which each entry is `m * 2**(p - 53)`."""
    fractions, powers = np.frexp(block)
    powers = np.where(fractions, powers, 2**11)  # a zero is a multiple of any power
    return np.ldexp(fractions, 53).astype(np.int64).astype(object), powers


def _blocks(array: NDArray[np.float64]) -> Iterator[NDArray[np.float64]]:
    step = max(1, _ENTRIES_PER_BLOCK // array.shape[1])
    for start in range(0, len(array), step):
        pulse()
        yield array[start : start + step]


def _is_exact(array: Any) -> bool:
    """Whether this is a plain array of finite numbers that float64 holds exactly."""
    if type(array) is not np.ndarray:
        return False
    if array.dtype.kind in "iu":
        return bool(array.min() >= -(2**53) and array.max() <= 2**53)
    return array.dtype.kind == "f" and array.dtype.itemsize <= 8 and bool(np.isfinite(array).all())
