"""The points of a large cloud that may be extreme. Floats choose, and a proved filter rules out the rest."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import IntVector
from exactdd.arithmetic.arrays import Floats
from exactdd.engine import IntegerCone
from exactdd.monitor import progress, pulse

Places = NDArray[np.intp]

_LARGEST = 2.0**400
_UNDERFLOW = 2.0**-600
_ENTRIES_PER_BLOCK = 2**17
_MOST_FACETS = 20_000  # beyond this, a point costs the filter as much as it would cost the engine


def possibly_extreme(points: Floats, exact: Callable[[list[int]], list[IntVector]]) -> list[int]:
    """The places of all points but some that lie in the interior of the hull of the others.

    `points` holds the rows `(1, *x)`, exact or rounded to nearest. `exact` gives rows in integers. An exact
    inner hull grows by the point farthest beyond each facet, for as long as that pays.
    """
    columns = np.ascontiguousarray(points.T)
    sizes = np.maximum(columns.max(axis=1), -columns.min(axis=1))
    left = np.arange(len(points))
    if not sizes.max() <= _LARGEST:
        return left.tolist()
    chosen = _first_choice(columns)
    hull = IntegerCone.of(exact(chosen), [], len(columns))
    while hull.lines:
        across = _as_floats(hull.lines[:1])[0]
        farthest = int(np.abs(across @ columns).argmax())
        count = len(hull.lines)
        hull.cut(exact([farthest])[0])
        if len(hull.lines) == count:  # the cloud is flat, or too thin for floats
            return left.tolist()
    while len(hull) <= _MOST_FACETS:
        is_inside, farthest_out = _sift(_as_floats(hull.rays()), columns, sizes)
        picked = sorted({*left[farthest_out].tolist()} - {*chosen})
        left, columns = left[~is_inside], columns[:, ~is_inside]
        progress("points", len(points) - len(left), len(points))
        if not picked or is_inside.sum() < len(picked) or len(left) < 2 * len(chosen):
            break
        chosen += picked
        for row in exact(picked):
            hull.cut(row)
    return left.tolist()


def _first_choice(columns: Floats) -> list[int]:
    """The extremes along the axes, and along the diagonals of their bounding box."""
    points = columns[1:]
    extents = np.ptp(points, axis=1)
    weights = extents.max() / np.maximum(extents, extents.max() / _LARGEST + _UNDERFLOW)
    diagonals = [weights * (1, *signs) for signs in product((1, -1), repeat=len(points) - 1)]
    levels = (direction @ points for direction in (*np.eye(len(points)), *diagonals))
    return sorted({int(place) for level in levels for place in (level.argmin(), level.argmax())})


def _as_floats(rows: Sequence[IntVector]) -> Floats:
    """Each row over its largest entry. Python rounds a quotient of integers to nearest."""
    return np.array([[x / largest for x in row] for row in rows for largest in [max(map(abs, row))]])


def _sift(facets: Floats, columns: Floats, sizes: Floats) -> tuple[NDArray[np.bool_], Places]:
    """Which points are strictly inside every facet for certain, and the farthest beyond each facet.

    Proof, with u = 2^-53, w the width, and S = |facet|·sizes, which bounds every |facet|·|point|: rounding
    the facet and the point changes their product by at most (2u + u²)S. Taking the margin off the first
    entry adds uS, and summing w products in any order, fused or not, adds wu/(1 - wu) times S. The margin,
    2(w + 4)u times the computed S, is nearly twice all that. Facets are at most 1 and points at most 2^400,
    so nothing overflows, and all that underflow loses is below w·2^-620, even if subnormals are flushed.
    """
    margins = (len(sizes) + 4) * 2.0**-52 * (np.abs(facets) @ sizes) + _UNDERFLOW
    tightened = facets.copy()
    tightened[:, 0] -= margins
    is_inside = np.empty(columns.shape[1], dtype=np.bool_)
    lowest, farthest = -2 * margins, np.full(len(facets), -1)
    step = max(64, _ENTRIES_PER_BLOCK // len(facets))
    for start in range(0, columns.shape[1], step):
        pulse()
        slacks = tightened @ columns[:, start : start + step]
        is_inside[start : start + step] = slacks.min(axis=0) > 0
        places = slacks.argmin(axis=1)
        least = slacks[np.arange(len(facets)), places]
        farthest, lowest = np.where(least < lowest, start + places, farthest), np.minimum(least, lowest)
    return is_inside, farthest[farthest >= 0]
