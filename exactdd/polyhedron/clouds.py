"""The points of a large cloud that may be extreme. Floats choose, and a proved filter rules out the rest."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import Rational
from exactdd.arithmetic.arrays import Floats
from exactdd.engine import IntegerCone
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.cloud_view import LARGEST, UNDERFLOW, CloudView, unit_rows

Places = NDArray[np.intp]

_ENTRIES_PER_BLOCK = 2**17
_MOST_FACETS = 20_000  # beyond this, a point costs the filter as much as it would cost the engine
_THIN = 1e-10  # of a cloud's extent: the margins would then hide much of its inside
_SAMPLE = 500


@np.errstate(all="ignore")  # the margins allow for underflow
def possibly_lowest(view: CloudView, normal: Sequence[int]) -> Sequence[int]:
    """Places of which at least one has the least value of this linear form."""
    used = [j for j, x in enumerate(normal, 1) if x]
    if not used or not view.is_in_range:
        return range(view.columns.shape[1] if used else 1)
    row = unit_rows([(0, *normal)])
    values = row[0] @ view.columns
    if len(used) == 1:  # the floats are the exact coordinates
        return [int(values.argmin())]
    return np.flatnonzero(values <= values.min() + 2 * view.margins(row)[0]).tolist()


@np.errstate(all="ignore")  # the margins allow for underflow
def possibly_extreme(view: CloudView, matrix: Sequence[Sequence[int]] | None = None) -> list[int]:
    """The places of all points but some that lie in the relative interior of the hull of the others.

    With a matrix, that is said of their images. An exact inner hull grows by the point farthest beyond each
    facet, for as long as that pays.
    """
    left = np.arange(view.columns.shape[1])
    if matrix is not None and view.is_in_range:
        view = view.mapped(matrix)
    for _ in range(2 * len(view.sizes) if view.is_in_range else 0):
        if len(view.sizes) == 1:  # all are the same point
            return [0]
        chosen = _first_choice(view.columns)
        hull = _solid_hull(view, chosen)
        if (plane := hull.lines[0] if hull.lines else _plane_nearby(view.columns, chosen)) is None:
            return _outside_of_a_growing_hull(view, hull, chosen)
        view = view.with_heights(plane)
    return left.tolist()


def _first_choice(columns: Floats) -> list[int]:
    """The extremes along the axes, and along the diagonals of their bounding box."""
    points = columns[1:]
    extents = np.ptp(points, axis=1)
    weights = extents.max() / np.maximum(extents, extents.max() / LARGEST + UNDERFLOW)
    diagonals = [weights * (1, *signs) for signs in product((1, -1), repeat=len(points) - 1)]
    levels = (direction @ points for direction in (*np.eye(len(points)), *diagonals))
    return sorted({int(place) for level in levels for place in (level.argmin(), level.argmax())})


def _solid_hull(view: CloudView, chosen: list[int]) -> IntegerCone:
    """It keeps equations, as its lines, if the cloud is flat or too thin for floats."""
    hull = IntegerCone.of(view.points(chosen), [], len(view.sizes))
    while count := len(hull.lines):
        across = unit_rows(hull.lines[:1])[0]
        hull.cut(view.points([int(np.abs(across @ view.columns).argmax())])[0])
        if len(hull.lines) == count:
            break
    return hull


def _plane_nearby(columns: Floats, chosen: list[int]) -> Sequence[Rational] | None:
    """One that a sample all but lies in, as when a flat cloud was turned in floats. Any answer is safe."""
    sample = columns[1:, [*chosen, *range(0, columns.shape[1], 1 + columns.shape[1] // _SAMPLE)]]
    middle, extents = sample.mean(axis=1), np.ptp(sample, axis=1) + UNDERFLOW
    axes, widths, _ = np.linalg.svd((sample - middle[:, None]) / extents[:, None], full_matrices=False)
    if widths[-1] >= _THIN * widths[0]:
        return None
    normal = axes[:, -1] / extents * extents.min()
    return list(map(Fraction, [-normal @ middle, *normal]))


def _outside_of_a_growing_hull(view: CloudView, hull: IntegerCone, chosen: list[int]) -> list[int]:
    columns, count = view.columns, view.columns.shape[1]
    left = np.arange(count)
    while len(hull) <= _MOST_FACETS:
        facets = unit_rows(hull.rays())
        is_inside, farthest_out = _sift(facets, view.margins(facets), columns)
        picked = sorted({*left[farthest_out].tolist()} - {*chosen})
        left, columns = left[~is_inside], columns[:, ~is_inside]
        progress("points", count - len(left), count)
        if not picked or is_inside.sum() < len(picked) or len(left) < 2 * len(chosen):
            break
        chosen += picked
        for row in view.points(picked):
            hull.cut(row)
    return left.tolist()


def _sift(facets: Floats, margins: Floats, columns: Floats) -> tuple[NDArray[np.bool_], Places]:
    """Which points are strictly inside every facet for certain, and the farthest beyond each facet."""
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
