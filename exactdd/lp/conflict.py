"""Rows that contradict each other, of which none can be spared."""

from collections.abc import Sequence

import numpy as np

from exactdd.lp.matrix import IntegerMatrix, integers, zeros
from exactdd.lp.outcomes import Optimal
from exactdd.lp.program import Program
from exactdd.lp.sizes import largest_by_group
from exactdd.lp.solver import Solver


def least_conflict(matrix: IntegerMatrix, farkas: Sequence[int]) -> list[int]:
    """The places of some of the homogeneous rows that these multipliers add up to a contradiction.

    The multipliers of those rows under which the normals cancel, scaled to one size, form a polytope. At a
    vertex the normals in use cancel in one way only, so no fewer of them do (Gleeson and Ryan). The vertex
    at which the constants add up to the least is a contradiction, since the given multipliers are one.
    """
    weights = integers(farkas)
    places = weights.nonzero()[0]
    used = matrix.part(places, np.arange(matrix.width))
    values = used.values * np.sign(weights[places])[used.rows]
    is_normal, constants = used.columns > 0, zeros(len(places))
    constants[used.rows[~is_normal]] = values[~is_normal]
    sizes = np.maximum(largest_by_group(np.abs(values) * is_normal, used.rows, len(places)), 1)
    columns, rows = np.unique(used.columns[is_normal], return_inverse=True)
    transposed = IntegerMatrix.of_entries(
        len(columns) + 1,
        len(places),
        np.concatenate([rows, np.full(len(places), len(columns))]),
        np.concatenate([used.rows[is_normal], np.arange(len(places))]),
        np.concatenate([values[is_normal], sizes]),
    )
    program = Program(transposed, [*[(0, 0)] * len(columns), (1, 1)], [(0, None)] * len(places))
    vertex = Solver(program).minimize(constants)
    assert isinstance(vertex, Optimal) and vertex.value < 0
    return [place for place, y in zip(places.tolist(), vertex.point.numerators) if y]
