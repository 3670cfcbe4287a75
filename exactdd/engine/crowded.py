"""Adjacency of rays that lie on many rows each, out of very many.

Only a start's own rows bear on its edges. Squeezed to those, a set of dozens of words takes a few.
"""

import numpy as np

from exactdd.engine.bits import Bits, Flags, count_bits, unpack
from exactdd.engine.coordinates import Places
from exactdd.monitor import pulse

_WORDS_PER_BLOCK = 2**16
_STAGES = slice(0, 2), slice(2, 6), slice(6, 16), slice(16, 40), slice(40, 100)  # of a start's rivals
_CORNERS = [(np.uint64(size), np.uint64(2**64 // (2**size + 1))) for size in (32, 16, 8, 4, 2, 1)]


def crowded_pairs(bits: Bits, starts: Places, is_end: Flags, shared: int) -> tuple[Places, Places]:
    """The edges from a ray of `starts` to one marked by `is_end`, where an edge lies on `shared` > 0 rows."""
    table, own = _rays_on_rows(bits), bits.take(starts, axis=1)
    counts = count_bits(own).astype(np.intp)
    wanted = np.zeros(64 * table.shape[1], dtype=np.bool_)
    wanted[: len(is_end)] = is_end
    waiting, firsts, seconds = np.argsort(-counts), [starts[:0]], [starts[:0]]
    while len(waiting):
        pulse()
        words = int(counts[waiting[0]] + 63) // 64
        size = 1 + _WORDS_PER_BLOCK // (words * len(wanted))
        block, waiting = waiting[:size], waiting[size:]
        common = _squeezed(table, own.take(block, axis=1), counts[block], words)
        first, second = _edges(common, starts[block], wanted, shared)
        firsts.append(starts[block[first]])
        seconds.append(second)
    return np.concatenate(firsts), np.concatenate(seconds)


def _transposed(squares: Bits) -> Bits:
    """Bit j of `squares[i]` trades places with bit i of `squares[j]`, by swapping ever smaller corners."""
    squares = np.ascontiguousarray(squares)
    for size, mask in _CORNERS:
        halves = squares.reshape(32 // int(size), 2, -1)
        low, high = halves[:, 0], halves[:, 1]
        change = low >> size
        change ^= high
        change &= mask
        high ^= change
        change <<= size
        low ^= change
    return squares


def _rays_on_rows(bits: Bits) -> Bits:
    """For each row, and for 64 empty ones after them, the words of the rays on it."""
    pulse(24 * bits.size)
    padded = np.zeros((len(bits) + 1, -(-bits.shape[1] // 64) * 64), dtype=np.uint64)
    padded[:-1, : bits.shape[1]] = bits
    table = _transposed(padded.reshape(len(padded), -1, 64).transpose(2, 0, 1))
    return table.transpose(1, 0, 2).reshape(64 * len(padded), -1)


def _squeezed(table: Bits, own: Bits, counts: Places, words: int) -> Bits:
    """Entry `[:, s, i]` holds those of the `counts[s]` rows of `own[:, s]` that are on ray i."""
    rows = np.full((len(counts), 64 * words), len(table) - 1)
    places = np.flatnonzero(unpack(own))
    rows[np.arange(64 * words) < counts[:, None]] = places - places // (64 * len(own)) * (64 * len(own))
    squares = _transposed(table.take(rows.reshape(-1, words, 64).T, axis=0))
    return squares.transpose(1, 2, 3, 0).reshape(words, len(counts), -1)


def _edges(common: Bits, starts: Places, is_end: Flags, shared: int) -> tuple[Places, Places]:
    """Each edge as s and i. A pair is none just if a rival, a third ray, has all its common rows and more."""
    counts, offsets = count_bits(common), len(is_end) * np.arange(len(starts) + 1)
    counts[np.arange(len(starts)), starts] = 0
    pairs = np.flatnonzero((counts >= shared) & is_end)
    # The rays that share most with a start defeat nearly all of its pairs.
    rivals = np.argsort(~counts, axis=1, kind="stable")[:, : _STAGES[-1].stop].T + offsets[:-1]
    flat, counts = common.reshape(len(common), -1), counts.ravel()
    gaps, rival_counts = ~flat.take(rivals, axis=1), counts[rivals]
    for stage in _STAGES:
        stops = np.searchsorted(pairs, offsets)
        repeats = stops[1:] - stops[:-1]
        beyond = gaps[:, stage].repeat(repeats, axis=2)
        beyond &= flat.take(pairs, axis=1)[:, None, :]
        stands = np.bitwise_or.reduce(beyond) != 0
        stands |= rival_counts[stage].repeat(repeats, axis=1) <= counts[pairs]
        pairs = pairs[stands.all(axis=0)]
    first, second = np.divmod(pairs, len(is_end))
    # A pair that has met all rays with more rows is an edge. The others meet every ray.
    is_edge = rival_counts[-1, first] <= counts[pairs]
    doubtful, step = np.flatnonzero(~is_edge), 1 + _WORDS_PER_BLOCK // common[:, 0].size
    for at in range(0, len(doubtful), step):
        pulse()
        block = doubtful[at : at + step]
        beyond = ~common.take(first[block], axis=1)
        beyond &= flat.take(pairs[block], axis=1)[:, :, None]
        is_edge[block] = np.count_nonzero(np.bitwise_or.reduce(beyond) == 0, axis=1) == 2
    return first[is_edge], second[is_edge]
