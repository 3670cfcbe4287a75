"""The order in which rows are cut. It depends on the set of rows alone, never on how they were listed."""

from collections.abc import Sequence

from exactdd.arithmetic import IntVector

_FEW_ROWS = 100
_HIGHEST_LOW_RANK = 6


def insertion_order(rows: Sequence[IntVector], rank: int) -> list[int]:
    """The places of the distinct rows, in the order to cut by.

    Lexicographic order keeps the cones of structured, degenerate problems small, where a random order
    can make them thousands of times larger. For many rows in general position, or in a low rank, a
    random order makes fewer rays that later go, and passes over most redundant rows without a cut.
    """
    first_place = {row: place for place, row in reversed(list(enumerate(rows)))}
    ordered = sorted(first_place)
    if len(ordered) > _FEW_ROWS and (rank <= _HIGHEST_LOW_RANK or _look_generic(ordered)):
        ordered = [ordered[i] for i in _shuffled_in_local_rounds(ordered)]
    return [first_place[row] for row in ordered]


def _look_generic(rows: Sequence[IntVector]) -> bool:
    """Structured rows repeat a few values in each column."""
    sample = rows[:: len(rows) // _FEW_ROWS]
    varied_columns = sum(2 * len(set(column)) > len(sample) for column in zip(*sample))
    return 2 * varied_columns >= len(rows[0])


def _shuffled_in_local_rounds(rows: Sequence[IntVector]) -> list[int]:
    """Random rounds of doubling size, each along a space-filling curve, so a cut starts near the last one."""
    import numpy as np

    from exactdd.engine.bits import scrambled
    from exactdd.engine.coordinates import float_copies, integer_array

    floats = float_copies(integer_array(rows, len(rows[0])))
    scale = floats[:, 0] if (floats[:, 0] > 0).all() else np.abs(floats[:, 1:]).sum(axis=1) + 1
    places = (floats[:, 1:] / scale[:, None])[:, :6]
    cells = places.argsort(axis=0).argsort(axis=0) * 1024 // len(rows)
    curve = np.zeros(len(rows), dtype=np.int64)
    for level in reversed(range(10)):
        for column in cells.T:
            curve = curve << 1 | column >> level & 1
    rounds = np.log2(scrambled(len(rows)).argsort().argsort() + 1).astype(np.int64)
    return np.lexsort((curve, rounds)).tolist()
