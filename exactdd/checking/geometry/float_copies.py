"""Floats that stand in for exact points during a search. They decide nothing by themselves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import IntVector, Vector, to_float
from exactdd.arithmetic.arrays import Floats
from exactdd.checking.geometry.vectors import is_within
from exactdd.polyhedron.integer_form import coordinates

Places = NDArray[np.intp]

# Float copies are clipped to this. Exact vertices are scaled to lie far below it.
HUGE = 1e200
_MOST_UNSCALED_BITS = 200
# Up to this many pairs, looking at all of them costs less than loading SciPy's k-d tree.
_FEW_PAIRS = 10**6


def shift_for(points: Sequence[IntVector]) -> int:
    """The power of two that brings these points well within the range of floats."""
    sizes = (max(map(abs, p[1:])).bit_length() - p[0].bit_length() for p in points if any(p[1:]))
    bits = max(sizes, default=0)
    return bits if abs(bits) > _MOST_UNSCALED_BITS else 0


def float_copies(points: Sequence[IntVector], dim: int, shift: int = 0) -> Floats:
    """The coordinates over 2^shift, correctly rounded, and so in the same order as the exact ones."""
    if shift > 0:
        points = [(p[0] << shift, *p[1:]) for p in points]
    elif shift < 0:
        points = [(p[0], *[x << -shift for x in p[1:]]) for p in points]
    try:
        flat = [x / p[0] for p in points for x in p[1:]]
    except OverflowError:
        flat = [to_float(x) for p in points for x in coordinates(p)]
    return np.array(flat, dtype=np.float64).reshape(len(points), dim).clip(-HUGE, HUGE)


def short(value: Fraction, bits: int = 12) -> Fraction:
    """The value cut off after so many bits, if it is longer. Moves and sizes need no more, and stay cheap."""
    top, bottom = abs(value.numerator), value.denominator
    if min(top, bottom).bit_length() <= bits and bottom.bit_length() <= 2 * bits:
        return value
    shift = bits + bottom.bit_length() - top.bit_length()
    cut = (
        Fraction((top << shift) // bottom, 1 << shift)
        if shift > 0
        else Fraction(top // (bottom << -shift) << -shift)
    )
    return cut if value > 0 else -cut


def neighbours(points: Floats, others: Floats, *, within: float = np.inf) -> tuple[Floats, Places]:
    """For each point, the distance to the nearest of the others, and that one's place, if it is `within`."""
    if len(points) * others.size > _FEW_PAIRS:
        from scipy.spatial import KDTree

        return KDTree(others).query(points, p=np.inf, distance_upper_bound=within)
    gaps = np.abs(points[:, None] - others).max(axis=2)
    return gaps.min(axis=1), gaps.argmin(axis=1)


@dataclass(frozen=True, eq=False)
class Boxes:
    """Exact points, each with the distance that it allows in each coordinate."""

    centres: Sequence[IntVector]
    radius: Callable[[int], Vector]
    shift: int
    float_centres: Floats
    float_radii: Floats  # over 2^shift like the centres, and right to a few roundings

    def holds(self, place: int, point: IntVector) -> bool:
        return is_within(point, self.centres[place], self.radius(place))
