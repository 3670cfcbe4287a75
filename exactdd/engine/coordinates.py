"""Many integer vectors at once: exact signs through a float filter, and exact combinations."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import IntVector
from exactdd.arithmetic.arrays import Floats
from exactdd.monitor import pulse

Integers = NDArray[Any]  # int64 while a bound proves that safe, and objects after: int, or GMP's mpz
Places = NDArray[np.intp]

# Float copies stay below 2^FLOAT_BITS, so no sum of products of two of them overflows.
FLOAT_BITS = 480
_ENTRIES_PER_BLOCK = 2**12


def integer_array(vectors: Sequence[IntVector], width: int) -> Integers:
    try:
        array = np.array(vectors, dtype=np.int64).reshape(-1, width)
        if array.min(initial=0) > -(2**63):  # the one value that int64 cannot negate
            return array
    except OverflowError:
        pass
    return np.array(vectors, dtype=object).reshape(-1, width)


def as_tuples(array: Integers) -> list[IntVector]:
    """By columns, since a list for each vector would keep the garbage collector busy."""
    columns = array.T.tolist()
    return list(zip(*(columns if array.dtype != object else [map(int, column) for column in columns])))


def float_copies(vectors: Integers) -> Floats:
    """Floats for the vectors, each scaled by its own power of two.

    An entry is off by a relative error of at most 2^-52, which allows for truncation. In a vector that
    had to be scaled down, it is also off by an absolute error below 1.
    """
    if vectors.dtype != object:
        return vectors.astype(np.float64)
    try:
        floats = vectors.astype(np.float64)
        if np.abs(floats).max(initial=0) < 2.0**FLOAT_BITS:
            return floats
    except OverflowError:
        pass
    excess = [max(0, max(map(abs, vector)).bit_length() - FLOAT_BITS) for vector in vectors.tolist()]
    return (vectors >> np.array(excess, dtype=object)[:, None]).astype(np.float64)


def error_bounds(magnitudes: Floats, row_magnitude: Floats, largest: float) -> Floats:
    """Bounds on the errors in the float products of float copies x with one of a, from |x| and |a|.

    `largest` bounds every entry of x. Proof, with u = 2^-53 and w the width: the two relative errors of 2u
    change each product by at most (4u + 4u²)|x_i a_i|. Summing w products in any order, fused or not, adds
    at most wu/(1 - wu) times |x|·|a|, and computing |x|·|a| loses no larger a share. For w < 2^40 all of
    this stays under 2(w + 4)u times the computed |x|·|a|. The absolute errors, each below 1, add less than
    the sum of all |x_i| + |a_i| + 1, up to the same relative errors, which a factor of 2 covers. They occur
    only where a vector was scaled, and then it has an entry of 2^(FLOAT_BITS - 1) or more. The floats are
    integers, so nothing underflows, and they are at most 2^FLOAT_BITS, so nothing overflows.
    """
    width = len(row_magnitude)
    bounds = (width + 4) * 2.0**-52 * (magnitudes @ row_magnitude)
    if max(largest, row_magnitude.max()) >= 2.0 ** (FLOAT_BITS - 1):
        bounds += 2 * (width * (largest + 1) + row_magnitude.sum())
    return bounds


class RayStore:
    """Integer vectors in slots, with their float copies."""

    def __init__(self, vectors: Integers) -> None:
        self.exact = vectors
        self.floats = float_copies(vectors)
        self.magnitude = np.abs(self.floats)
        self.largest = float(self.magnitude.max(initial=0))  # never falls, so it stays a bound

    def copy(self) -> "RayStore":
        twin = RayStore(self.exact[:0])
        twin.exact, twin.floats, twin.magnitude = self.exact.copy(), self.floats.copy(), self.magnitude.copy()
        twin.largest = self.largest
        return twin

    def reserve(self, capacity: int) -> None:
        pulse(24 * capacity * self.exact.shape[1])
        self.exact, self.floats, self.magnitude = (
            _lengthened(array, capacity) for array in (self.exact, self.floats, self.magnitude)
        )

    def write(self, slots: Places, vectors: Integers) -> None:
        if vectors.dtype == object and self.exact.dtype != object:
            self.exact = self.exact.astype(object)
        self.exact[slots] = vectors
        self.floats[slots] = floats = float_copies(vectors)
        self.magnitude[slots] = magnitude = np.abs(floats)
        self.largest = max(self.largest, float(magnitude.max(initial=0)))

    def move(self, sources: Places, targets: Places) -> None:
        for array in (self.exact, self.floats, self.magnitude):
            array[targets] = array[sources]

    def signs(self, row: IntVector, count: int) -> Floats:
        """For the first `count` slots, floats with exactly the signs of the products with `row`."""
        if max(self.largest, 1) * min(sum(map(abs, row)), 2**53) < 2**52:
            # Every partial sum is an integer below 2^53, so the floats are exact.
            return self.floats[:count] @ np.array(row, dtype=np.float64)
        row_floats = float_copies(integer_array([row], len(row)))[0]
        values = self.floats[:count] @ row_floats
        bounds = error_bounds(self.magnitude[:count], np.abs(row_floats), self.largest)
        doubtful = (np.abs(values) <= bounds).nonzero()[0]
        if len(doubtful):
            values[doubtful] = np.sign(self._products(doubtful, row)).astype(np.float64)
        return values

    def crossings(self, row: IntVector, inside: Places, outside: Places) -> Integers:
        """The primitive vectors where the edges from `inside` to `outside` meet the plane of `row`."""
        if self.exact.dtype != object and self.largest * min(sum(map(abs, row)), 2**63) < 2**62:
            small_row, ends, starts = np.array(row), self.exact.take(inside, 0), self.exact.take(outside, 0)
            above, below = ends @ small_row, starts @ small_row
            if (int(above.max(initial=0)) - int(below.min(initial=0))) * self.largest < 2**62:
                return _combine_in_words(above[:, None], starts, below[:, None], ends)
        is_used = np.zeros(len(self.exact), dtype=np.bool_)
        is_used[inside] = is_used[outside] = True
        slots = is_used.nonzero()[0]
        values = self._products(slots, row)
        above, below = values[slots.searchsorted(inside), None], values[slots.searchsorted(outside), None]
        if values.dtype != object:
            factors = np.gcd(above, below)
            above, below = above // factors, below // factors
            # These floats are off by a few parts in 2^53, and int64 has a factor of 2 to spare.
            sizes = above * self.magnitude[outside] - below * self.magnitude[inside]
            if sizes.max(initial=0) < 2**62:
                return _combine_in_words(above, self.exact[outside], below, self.exact[inside])
            above, below = _in_gmp(above), _in_gmp(below)
        vectors = np.empty((len(inside), len(row)), dtype=object)
        step = max(1, _ENTRIES_PER_BLOCK // len(row))
        for start in range(0, len(inside), step):
            pulse()
            block = slice(start, start + step)
            starts, ends = self.exact.take(outside[block], 0), self.exact.take(inside[block], 0)
            vectors[block] = _combine_in_gmp(above[block], starts, below[block], ends)
        if self.exact.dtype != object and np.abs(vectors).max(initial=0) < 2**62:
            return vectors.astype(np.int64)
        return vectors

    def _products(self, slots: Places, row: IntVector) -> Integers:
        """The exact products with `row`, in int64 if they are proved to fit, even where their terms do not.

        Unsigned sums are right modulo 2^64, and that determines a value whose size is below 2^63.
        """
        if self.exact.dtype != object and (words := integer_array([row], len(row))[0]).dtype != object:
            floats = words.astype(np.float64)
            bounds = error_bounds(self.magnitude[slots], np.abs(floats), self.largest)
            if (np.abs(self.floats[slots] @ floats) + bounds).max(initial=0) < 2**62:
                return (self.exact[slots].view(np.uint64) @ words.view(np.uint64)).view(np.int64)
        columns = [i for i, x in enumerate(row) if x] or [0]
        factors = _in_gmp(np.array([row[i] for i in columns], dtype=object))
        return self.exact[slots[:, None], columns].astype(object, copy=False) @ factors


def _lengthened(array: NDArray[Any], capacity: int) -> NDArray[Any]:
    """The new slots are left untouched, so they take no memory until they are used."""
    longer = np.empty((capacity, array.shape[1]), array.dtype)
    longer[: len(array)] = array
    return longer


def _combine_in_words(above: Integers, starts: Integers, below: Integers, ends: Integers) -> Integers:
    vectors = above * starts - below * ends
    factors = np.gcd.reduce(vectors, axis=1)
    return vectors if factors.max(initial=1) == 1 else vectors // factors[:, None]


def _in_gmp(values: Integers) -> Any:
    """Whatever is multiplied with these becomes an mpz too, which is quicker as soon as words overflow."""
    import gmpy2

    return np.frompyfunc(gmpy2.mpz, 1, 1)(values)


def _combine_in_gmp(above: Integers, starts: Integers, below: Integers, ends: Integers) -> Any:
    import gmpy2

    vectors = above * starts - below * ends
    factors = np.fromiter(map(gmpy2.gcd, *vectors.T.tolist()), dtype=object, count=len(vectors))
    return vectors // factors[:, None]
