"""Gaussian elimination modulo a prime, a panel of columns at a time, so that limits and Ctrl-C can act.

Residues are held in floats, for the sake of their quick products. They are below 2^20 in size, so a sum of
up to 2^13 products is exact.
"""

from collections.abc import Iterator

import numpy as np
from flint import nmod_mat
from gmpy2 import prev_prime

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.matrix import IntegerMatrix, Places
from exactdd.monitor import pulse

MOST_EXACT_TERMS = 2**13
_PANEL, _ENTRIES_AT_ONCE = 64, 2**19


def primes() -> Iterator[int]:
    prime = 2**20
    while True:
        yield (prime := int(prev_prime(prime)))


def pivots(matrix: IntegerMatrix, prime: int) -> tuple[Places, Places]:
    """The first columns that span all modulo the prime, and for each a row. There the matrix is regular."""
    return _eliminate(_residues(matrix, prime, matrix.width), matrix.width, prime, upwards=False)


def inverse(matrix: IntegerMatrix, prime: int) -> Floats | None:
    """None if the matrix is singular modulo the prime."""
    size = matrix.height
    dense = _residues(matrix, prime, 2 * size)
    np.fill_diagonal(dense[:, size:], 1)
    rows, _ = _eliminate(dense, size, prime, upwards=True)
    return dense[rows, size:] if len(rows) == size else None


def _residues(matrix: IntegerMatrix, prime: int, width: int) -> Floats:
    pulse(8 * matrix.height * width)
    dense = np.zeros((matrix.height, width))
    dense[matrix.rows, matrix.columns] = matrix.values % prime
    return dense


def _eliminate(dense: Floats, width: int, prime: int, upwards: bool) -> tuple[Places, Places]:
    """Clear the first columns in place, in the rows without a pivot so far, or else in all."""
    is_left, found_rows, found_columns = np.ones(len(dense), dtype=np.bool_), [], []
    for start in range(0, width, _PANEL):
        rest = dense[:, start:]
        panel = rest[:, : min(_PANEL, width - start)]
        candidates = (is_left & panel.any(axis=1)).nonzero()[0]
        places, columns = _pivots_of_panel(panel[candidates].astype(np.int64), prime)
        if not places:
            continue
        rows = candidates[places]
        is_left[rows] = False
        block = nmod_mat(panel[rows][:, columns].astype(np.int64).tolist(), prime).inv()
        top = _reduced(np.reshape(list(map(int, block.entries())), (len(rows), -1)) @ rest[rows], prime)
        targets = (panel[:, columns].any(axis=1) & (is_left | upwards)).nonzero()[0]
        for some in np.array_split(targets, 1 + len(targets) * rest.shape[1] // _ENTRIES_AT_ONCE):
            pulse()
            rest[some] = _reduced(rest[some] - panel[some][:, columns] @ top, prime)
        rest[rows] = top
        found_rows += rows.tolist()
        found_columns += [start + j for j in columns]
    return np.array(found_rows, dtype=np.intp), np.array(found_columns, dtype=np.intp)


def _pivots_of_panel(panel: Places, prime: int) -> tuple[list[int], list[int]]:
    rows, columns = [], []
    for j in range(panel.shape[1]):
        pulse()
        leads = panel[:, j] % prime
        if len(filled := leads.nonzero()[0]):
            row = panel[filled[0], j:] % prime * pow(int(leads[filled[0]]), -1, prime) % prime
            panel[filled, j:] -= leads[filled, None] * row
            rows.append(int(filled[0]))
            columns.append(j)
    return rows, columns


def _reduced(values: Floats, prime: int) -> Floats:
    return values - prime * np.rint(values / prime)
