"""Which rays are adjacent, from their incidence alone, for many rays at once.

In a pointed cone of rank r, adjacent rays share at least `r - 2` rows. That is enough if either ray
is simple, on just `r - 1` rows. Otherwise no third ray may lie on all the rows that they share.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactdd.engine.bits import Bits, Flags, common_bits, count_bits, keep_columns, scrambled, unpack
from exactdd.engine.coordinates import Places
from exactdd.engine.crowded import crowded_pairs
from exactdd.monitor import allowed_threads, pulse

Pairs = tuple[Places, Places]
Candidates = tuple[Places, Places, NDArray[Any]]  # pairs, and how many rows each shares

_WORDS_PER_BLOCK = 2**17  # blocks of this size stay in the cache
_WORDS_FOR_THE_PLAIN_TEST = 2**18
_HASHING_COST = 30  # of one ridge, in comparisons of words
_WORDS_PER_TASK = 2**24  # below this, threads cost more than they gain
_WORDS_OF_A_CROWD, _ROWS_OF_A_CROWD, _MOST_RAYS_OF_A_CROWD = 3, 1.5, 4096


def adjacent_pairs(bits: Bits, simple: Flags, starts: Places, is_end: Flags, shared: int) -> Pairs:
    """The edges from a ray of `starts` to one marked by `is_end`, where an edge lies on `shared` rows."""
    # Only the rows of the starts count, and only the rays on enough of those.
    rows = np.bitwise_or.reduce(bits.take(starts, axis=1), axis=1)
    if len(rows) > 1 and rows.any():
        bits, rows = bits[rows != 0], rows[rows != 0]
    bits = bits & rows[:, None]
    nearby = (count_bits(bits) >= shared).nonzero()[0]
    bits, simple, is_end = bits.take(nearby, axis=1), simple[nearby], is_end[nearby]
    starts = nearby.searchsorted(starts)
    if (pairs := _few_pairs(bits, simple, starts, is_end.nonzero()[0], shared)) is not None:
        return nearby[pairs[0]], nearby[pairs[1]]
    if _is_crowded(bits, starts, shared):
        first, second = crowded_pairs(bits, starts, is_end, shared)
        return nearby[first], nearby[second]
    if len(rows) > 1 and len(starts) > 8 and 0 < np.bitwise_count(rows).sum() <= 48 * (len(rows) - 1):
        bits = keep_columns(bits, rows)

    found = [
        (nearby[:0], nearby[:0]),
        *_edges_of_simple_rays(bits, starts[simple[starts]], np.flatnonzero(is_end), simple, shared),
        *_edges_of_degenerate_rays(bits, starts[~simple[starts]], is_end, simple, shared),
    ]
    return nearby[np.concatenate([a for a, _ in found])], nearby[np.concatenate([b for _, b in found])]


def _is_crowded(bits: Bits, starts: Places, shared: int) -> bool:
    """Few rays, on so many rows that counting the common ones rules out hardly any pair."""
    if shared < 1 or len(bits) < _WORDS_OF_A_CROWD or bits.shape[1] > _MOST_RAYS_OF_A_CROWD:
        return False
    return int(np.bitwise_count(bits.take(starts, axis=1)).sum()) >= _ROWS_OF_A_CROWD * shared * len(starts)


def _few_pairs(bits: Bits, simple: Flags, starts: Places, ends: Places, shared: int) -> Pairs | None:
    """The plain test against every third ray, where that costs less than setting up a cleverer one."""
    if len(starts) * len(ends) * len(bits) > _WORDS_FOR_THE_PLAIN_TEST // 4:
        return None
    counts = count_bits(bits.take(starts, axis=1)[:, :, None] & bits.take(ends, axis=1)[:, None, :])
    i, j = np.divmod((counts >= shared).ravel().nonzero()[0], max(1, len(ends)))
    first, second = starts[i], ends[j]
    is_edge = first != second
    doubtful = (~(simple[first] | simple[second])).nonzero()[0]
    if len(doubtful) * bits.size > _WORDS_FOR_THE_PLAIN_TEST:
        return None
    if len(doubtful):
        beyond = common_bits(bits, first[doubtful], second[doubtful])[:, :, None] & ~bits[:, None, :]
        holds = (beyond[0] if len(bits) == 1 else np.bitwise_or.reduce(beyond)) == 0
        is_edge[doubtful] &= np.bitwise_count(np.packbits(holds, axis=1)).sum(axis=1, dtype=np.uint32) == 2
    return first[is_edge], second[is_edge]


def _edges_of_simple_rays(
    bits: Bits, starts: Places, ends: Places, simple: Flags, shared: int
) -> Iterator[Pairs]:
    if not len(starts):
        return
    simple_ends = ends[simple[ends]]
    ridges = (len(starts) + len(simple_ends)) * (shared + 1)
    if len(starts) * len(simple_ends) * len(bits) > _HASHING_COST * ridges + 50_000:
        yield _pairs_on_a_ridge(bits, starts, simple_ends, shared)
        ends = ends[~simple[ends]]
    for first, second, _ in _candidates(bits, starts, ends, shared):
        yield first, second


def _pairs_on_a_ridge(bits: Bits, starts: Places, ends: Places, shared: int) -> Pairs:
    """Match simple rays by hashes of their rows less one. Equal sets hash alike; matches are confirmed."""
    rays = np.concatenate([starts, ends])
    pulse(len(rays) * (40 * (shared + 1) + 64 * len(bits)))
    own_bits = bits.take(rays, axis=1)
    place = np.flatnonzero(unpack(own_bits))
    owner = place // (64 * len(bits))
    codes = scrambled(64 * len(bits))[place - owner * (64 * len(bits))]
    counts = count_bits(own_bits).astype(np.intp)
    totals, stops = np.concatenate([np.zeros(1, np.uint64), np.cumsum(codes)]), np.cumsum(counts)
    hashes = totals[stops] - totals[stops - counts]
    # An end with one row outside the starts' rows has lost it already: what is left is its only ridge.
    full, short = (counts > shared)[owner], np.flatnonzero(counts == shared)
    keys = np.concatenate([(hashes[owner] - codes)[full], hashes[short]])
    # The low bits carry the owner through the sort, which is far quicker than sorting indices.
    owner_bits = len(rays).bit_length()
    tagged = keys.view(np.int64) << owner_bits | np.concatenate([owner[full], short])
    tagged.sort()
    owner, hashed = tagged & ((1 << owner_bits) - 1), tagged >> owner_bits
    firsts, seconds, gap = [rays[:0]], [rays[:0]], 1
    while len(equal := np.flatnonzero(hashed[gap:] == hashed[:-gap])):
        first, second = owner[equal], owner[equal + gap]
        across = (first < len(starts)) & (second >= len(starts))
        firsts.append(rays[first[across]])
        seconds.append(rays[second[across]])
        gap += 1
    first, second = np.concatenate(firsts), np.concatenate(seconds)
    confirmed = (count_bits(common_bits(bits, first, second)) >= shared) & (first != second)
    # A collision could report a true pair twice.
    pairs = np.sort(first[confirmed] * bits.shape[1] + second[confirmed])
    return np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], bits.shape[1])


def _candidates(bits: Bits, starts: Places, ends: Places, shared: int) -> Iterator[Candidates]:
    """All pairs of different rays with `shared` rows in common. Each start's pairs come in one run."""
    groups = [(starts, ends)]
    while groups:
        starts, ends = groups.pop()
        if not len(ends):
            continue
        end_bits = bits.take(ends, axis=1)
        step = max(1, _WORDS_PER_BLOCK // end_bits.size)
        if len(starts) > max(16, 4 * step) and len(halves := _halves(bits, starts)) == 2:
            # An end that shares too few rows with a whole half is dropped.
            for half in halves:
                rows = np.bitwise_or.reduce(bits.take(half, axis=1), axis=1)
                groups.append((half, ends[count_bits(end_bits & rows[:, None]) >= shared]))
            continue
        for first in range(0, len(starts), step):
            pulse()
            block = starts[first : first + step]
            counts = count_bits(bits.take(block, axis=1)[:, :, None] & end_bits[:, None, :]).ravel()
            enough = np.flatnonzero(counts >= shared)
            i = enough // len(ends)
            a, b = block[i], ends[enough - i * len(ends)]
            different = a != b
            yield a[different], b[different], counts[enough[different]]


def _halves(bits: Bits, rays: Places) -> list[Places]:
    """Split on the column that divides a sample of the rays most evenly."""
    sample = unpack(bits.take(rays[:: max(1, len(rays) // 64)], axis=1))
    column = int(np.abs(2 * np.count_nonzero(sample, axis=0) - len(sample)).argmin())
    on_column = bits[column // 64].take(rays) & np.uint64(1 << column % 64) != 0
    return [half for half in (rays[on_column], rays[~on_column]) if len(half)]


def _edges_of_degenerate_rays(
    bits: Bits, starts: Places, is_end: Flags, simple: Flags, shared: int
) -> list[Pairs]:
    if not len(starts):
        return []
    simple_ends, degenerate = np.flatnonzero(is_end & simple), np.flatnonzero(~simple)

    abandoned = Event()

    def edges_from(part: Places) -> list[Pairs]:
        edges = [(first, second) for first, second, _ in _candidates(bits, part, simple_ends, shared)]
        # A simple ray lies in no face of rank 3 that has `shared` rows, so it is never the third ray.
        batch: list[Candidates] = []
        size = 0
        for candidates in _candidates(bits, part, degenerate, shared) if is_end[degenerate].any() else ():
            if abandoned.is_set():
                return []
            batch.append(candidates)
            size += len(candidates[0])
            if size > _WORDS_PER_BLOCK // min(len(bits), 8):
                edges.append(_maximal_pairs(bits, batch, is_end, shared))
                batch, size = [], 0
        return [*edges, _maximal_pairs(bits, batch, is_end, shared)] if size else edges

    if len(starts) * bits.size < 2 * _WORDS_PER_TASK or (threads := allowed_threads()) == 1:
        return edges_from(starts)
    parts, waiting = [], [starts]
    while waiting:
        part = waiting.pop()
        is_large = len(part) > 64 and len(part) * bits.size > min(
            8 * _WORDS_PER_TASK, len(starts) * bits.size // threads
        )
        if is_large and len(halves := _halves(bits, part)) == 2:
            waiting.extend(halves)
        else:
            parts.append(part)
    pool = ThreadPoolExecutor(threads)
    try:
        tasks = [pool.submit(copy_context().run, edges_from, part) for part in parts]
        return [pairs for task in tasks for pairs in task.result()]
    finally:
        abandoned.set()  # after an interruption, Python waits for the running tasks before it exits
        pool.shutdown(wait=False, cancel_futures=True)


def _maximal_pairs(bits: Bits, batch: list[Candidates], is_end: Flags, shared: int) -> Pairs:
    """Of each start's pairs with an end, those whose common rows lie within those of no other pair.

    Only larger sets are asked: two rays with the same common rows span a face, where an edge has more.
    """
    first, second, counts = (np.concatenate(column) for column in zip(*batch))
    run = np.zeros(len(first), dtype=np.intp)
    np.cumsum(first[1:] != first[:-1], out=run[1:])
    # Each start's rivals, those that share most with it first.
    levels = int(counts.max()) - shared + 1
    keys = run * levels + (int(counts.max()) - counts)
    asked = np.flatnonzero(counts > shared)
    ray_bits = bits.shape[1].bit_length()
    rivals = np.sort(keys[asked] << ray_bits | second[asked]) & ((1 << ray_bits) - 1)
    rivals_before = np.zeros((run[-1] + 1) * levels + 1, dtype=np.intp)
    np.cumsum(np.bincount(keys[asked], minlength=len(rivals_before) - 1), out=rivals_before[1:])

    undecided = np.flatnonzero(is_end[second])
    next_rival, stop = rivals_before[run[undecided] * levels], rivals_before[keys[undecided]]
    common, not_on = common_bits(bits, first[undecided], second[undecided]), ~bits
    stands = np.ones(len(undecided), dtype=np.bool_)
    edges, tried = [undecided[:0]], 0
    while True:
        pulse()
        has_rivals = next_rival < stop
        edges.append(undecided[stands & ~has_rivals])
        going = np.flatnonzero(stands & has_rivals)
        if not len(going):
            chosen = np.concatenate(edges)
            return first[chosen], second[chosen]
        undecided, next_rival, stop, common = (
            undecided[going],
            next_rival[going],
            stop[going],
            common.take(going, axis=1),
        )
        # Most pairs fall to one of their first rivals, so the steps start small.
        step = max(1, 2**14 // common.size, min(tried + 2, 8 * _WORDS_PER_BLOCK // common.size))
        step = min(step, int((stop - next_rival).max()))
        beyond = not_on.take(rivals[np.minimum(next_rival + np.arange(step)[:, None], stop - 1)], axis=1)
        beyond &= common[:, None, :]
        stands = (beyond[0] if len(bits) == 1 else np.bitwise_or.reduce(beyond)).min(axis=0) != 0
        next_rival += step
        tried += step
