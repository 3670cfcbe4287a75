"""Incidence packed into words: `bits[w, i]` holds 64 columns of ray i."""

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint64]
Flags = NDArray[np.bool_]


def count_bits(bits: Bits) -> NDArray[np.integer]:
    """The number of columns set, summed over the first axis."""
    counts = np.bitwise_count(bits)
    if len(bits) == 1:
        return counts[0]
    return counts.sum(axis=0, dtype=np.min_scalar_type(64 * len(bits)))


def common_bits(bits: Bits, first: NDArray[np.intp], second: NDArray[np.intp]) -> Bits:
    # `take` keeps each word's entries together in memory, where indexing would not.
    return bits.take(first, axis=1) & bits.take(second, axis=1)


def unpack(bits: Bits) -> Flags:
    """One row of Booleans for each ray."""
    words = np.ascontiguousarray(bits.T, dtype="<u8")
    return np.unpackbits(words.view(np.uint8), axis=1, bitorder="little").view(np.bool_)


def keep_columns(bits: Bits, wanted: Bits) -> Bits:
    """Pack the columns that are set in `wanted`, one word each of `bits`, into as few words as hold them."""
    columns = np.flatnonzero(unpack(wanted[:, None]))
    packed = np.zeros((bits.shape[1], 8 * -(-len(columns) // 64)), dtype=np.uint8)
    step = max(1, 2**16 // len(bits))
    for start in range(0, bits.shape[1], step):
        table = unpack(bits[:, start : start + step]).take(columns, axis=1)
        packed[start : start + step, : -(-len(columns) // 8)] = np.packbits(table, axis=1, bitorder="little")
    return np.ascontiguousarray(packed.view("<u8").T, dtype=np.uint64)


def scrambled(count: int) -> Bits:
    """Well-mixed constants, the same on every machine and in every version of NumPy."""
    codes = np.arange(1, count + 1, dtype=np.uint64)
    for _ in range(3):
        codes *= np.uint64(0x9E3779B97F4A7C15)
        codes ^= codes >> np.uint64(29)
    return codes
