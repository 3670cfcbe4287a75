"""Adjacency of rays that lie on many rows each, out of very many.

Only a start's own rows bear on its edges. Squeezed to those, a set of dozens of words takes a few.
"""

import numpy as np

from exactdd.engine.bits import Bits, Flags, count_bits, unpack
from exactdd.engine.coordinates import Places
from exactdd.monitor import pulse

_WORDS_PER_BLOCK = 2**15
_STAGES = slice(0, 2), slice(2, 6), slice(6, 16), slice(16, 40), slice(40, 100)  # of a start's rivals
_POWERS = np.uint64(1) << np.arange(8, dtype=np.uint64)


def crowded_pairs(bits: Bits, starts: Places, is_end: Flags, shared: int) -> tuple[Places, Places]:
    """The edges from a ray of `starts` to one marked by `is_end`, where an edge lies on `shared` > 0 rows."""
    own = unpack(bits.take(starts, axis=1))
    columns = np.flatnonzero(own.any(axis=0))
    table = _byte_table(bits, columns)
    # Eight more columns, empty in the table, fill each start's rows up to whole bytes.
    own = own.take(columns, axis=1)
    counts = np.count_nonzero(own, axis=1)
    own = np.concatenate([own, np.arange(8) < -counts[:, None] % 8], axis=1)
    wanted = np.zeros(8 * table.shape[1], dtype=np.bool_)
    wanted[: len(is_end)] = is_end
    waiting, firsts, seconds = np.argsort(-counts), [starts[:0]], [starts[:0]]
    while len(waiting):
        pulse()
        words = int(counts[waiting[0]] + 63) // 64
        size = 1 + _WORDS_PER_BLOCK // (words * len(wanted))
        block, waiting = waiting[:size], waiting[size:]
        first, second = _edges(_squeezed(table, own[block], words), starts[block], wanted, shared)
        firsts.append(starts[block[first]])
        seconds.append(second)
    return np.concatenate(firsts), np.concatenate(seconds)


def _byte_table(bits: Bits, columns: Places) -> Bits:
    """For each column, and for eight empty ones, a byte of 0 or 1 for each ray, eight to a word."""
    count = bits.shape[1]
    pulse((8 * len(bits) + len(columns)) * count)
    planes = np.zeros((len(bits) + 1, 8, -(-count // 8) * 8), dtype=np.uint8)
    words = np.ascontiguousarray(bits, dtype="<u8")
    planes[:-1, :, :count] = words.view(np.uint8).reshape(len(bits), count, 8).transpose(0, 2, 1)
    columns = np.concatenate([columns, 64 * len(bits) + np.arange(8)])
    table = planes.reshape(-1, planes.shape[2]).view(np.uint64).take(columns // 8, axis=0)
    table >>= (columns % 8).astype(np.uint64)[:, None]
    table &= np.uint64(0x0101010101010101)
    return table


def _squeezed(table: Bits, own: Flags, words: int) -> Bits:
    """Entry `[:, s, i]` holds those of the rows `own[s]` that are on ray i."""
    planes = np.zeros((len(own), 8 * words, table.shape[1]), dtype=np.uint64)
    for target, rows in zip(planes, own):
        eights = table.take(rows.nonzero()[0], axis=0).reshape(-1, 8, table.shape[1])
        np.einsum("gkn,k->gn", eights, _POWERS, out=target[: len(eights)])
    source = planes.view(np.uint8).reshape(len(own), words, 8, -1).transpose(2, 1, 0, 3)
    squeezed = np.empty((*source.shape[1:], 8), dtype=np.uint8)
    for byte in range(8):
        squeezed[..., byte] = source[byte]
    return squeezed.view(np.uint64)[..., 0]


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
