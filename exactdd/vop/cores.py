"""The square parts of a matrix that a stack of bases cut out, all brought to one size."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactdd.lp.matrix import Flags, Places


class Cores(NamedTuple):
    """Each basis's nonbasic rows and basic columns. A smaller core goes on in the identity of `padded`."""

    rows: Places
    columns: Places

    @classmethod
    def of(cls, is_basic: Flags, width: int) -> "Cores":
        counts, height = is_basic[:, :width].sum(axis=1, keepdims=True), is_basic.shape[1] - width
        places = np.arange(counts.max())
        rows = np.argsort(is_basic[:, width:], axis=1, kind="stable")[:, : len(places)]
        columns = np.argsort(~is_basic[:, :width], axis=1, kind="stable")[:, : len(places)]
        is_used = places < counts
        return cls(np.where(is_used, rows, height + places), np.where(is_used, columns, width + places))

    def cut(self, matrix: NDArray[Any]) -> NDArray[Any]:
        """Of a padded matrix, or of each in a stack of them."""
        places = self.rows[:, :, None] * matrix.shape[-1] + self.columns[:, None, :]
        return matrix.reshape(*matrix.shape[:-2], -1).take(places, axis=-1)


def padded(matrix: NDArray[Any]) -> NDArray[Any]:
    """With an identity after it on the diagonal, as large as any core."""
    (height, width), size = matrix.shape, min(matrix.shape)
    larger = np.zeros((height + size, width + size), matrix.dtype)
    larger[:height, :width] = matrix
    np.fill_diagonal(larger[height:, width:], 1)
    return larger


def gathered(table: NDArray[Any], places: Places) -> NDArray[Any]:
    """Each row's entries at its places, and 0 for those beyond its end."""
    return np.take_along_axis(table, np.minimum(places, table.shape[1] - 1), 1) * (places < table.shape[1])


def scattered(values: NDArray[Any], places: Places, length: int) -> NDArray[Any]:
    """The reverse: rows of this length, which are 0 elsewhere."""
    table = np.zeros((len(values), length + 1), values.dtype)
    np.put_along_axis(table, np.minimum(places, length), values, 1)
    return table[:, :length]
