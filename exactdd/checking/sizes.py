"""How large a set is in each coordinate. Coordinates have units, so every allowance goes by these sizes."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactdd.arithmetic import IntVector, Vector
from exactdd.arithmetic.arrays import Floats
from exactdd.checking.vectors import distance, unit_direction
from exactdd.engine import echelon_basis

_ONE = Fraction(1)
# Below this share of the largest, an extent or an entry is what rounding left of a zero.
_NOISE = Fraction(1, 10**13)
_BITS = 64


class Huddle(NamedTuple):
    """All the vertices but one, where they lie close together: within `spread` of `member`."""

    member: IntVector
    spread: Fraction
    reach: Fraction  # half way to the other one

    def holds(self, point: IntVector) -> bool:
        return distance(point, self.member) < self.reach


@dataclass(frozen=True)
class Sizes:
    by_coordinate: Vector
    for_printing: Vector | None  # what a printed entry's error must be small beside, if anything
    of_directions: Vector  # the largest entry of a direction of norm 1, or 0 where none has one
    unit: Fraction  # no point counts as nearer to the origin than this
    median_norm: Fraction
    second_norm: Fraction
    huddle: Huddle | None = None

    def typical(self, tol: Fraction) -> Fraction:
        """The norm of a usual vertex. However many are far away, they must not blur two near ones."""
        near = max(self.second_norm, min(_ONE, max(self.by_coordinate)))
        return min(self.median_norm, near / tol) if tol else near


def measure(
    points: Sequence[IntVector], floats: Floats, directions: Sequence[IntVector], stated: Vector | None
) -> Sizes:
    """`floats` are the points' shadows, `directions` the rays and lines, and `stated` the user's sizes."""
    dim, norms = floats.shape[1], np.abs(floats).max(axis=1)

    def ranked(rank: int, rounded: Floats, numerator: Callable[[IntVector], int]) -> Fraction:
        return _ranked(points, rounded, rank, numerator) if points else Fraction(0)

    def norm(rank: int) -> Fraction:
        value = ranked(rank, norms, lambda p: max(map(abs, p[1:])))
        return shortened(value.numerator, value.denominator)

    def ends(j: int) -> list[Fraction]:
        return [ranked(rank, floats[:, j], lambda p: p[j + 1]) for rank in (0, len(points) - 1)]

    median, second = norm((len(points) - 1) // 2), norm(min(1, len(points) - 1))
    entries = _direction_entries(directions, dim)
    if stated is not None:
        return Sizes(stated, stated, entries, max(stated), median, second)
    box = list(map(ends, range(dim)))
    extents = [shortened(*(high - low).as_integer_ratio()) for low, high in box]
    magnitudes = [shortened(*max(-low, high).as_integer_ratio()) for low, high in box]
    if _is_one_vertex(extents, magnitudes, bool(directions)):
        sizes = _without_noise(magnitudes, _NOISE * max(magnitudes))
        return Sizes(sizes, None, entries, _unit(sizes, median), median, second)
    is_constant = _constant_coordinates(extents, points, directions)
    # A constant coordinate has only its value to go by. A tenth of it lets ten digits pass, but not eight.
    own = [m / 10 if constant else e for e, m, constant in zip(extents, magnitudes, is_constant)]
    sizes = _without_noise(own, _NOISE * max(extents) * any(is_constant))
    is_open = [constant or any(r[j] for r in directions) for j, constant in enumerate(is_constant, 1)]
    caps = _for_printing(extents, is_open)
    return Sizes(sizes, caps, entries, _unit(sizes, median), median, second, _huddle(points, floats))


def shortened(top: int, bottom: int) -> Fraction:
    """The fraction, cut off after about 64 bits if it is longer. Sizes need no more, and stay cheap."""
    drop = min(top.bit_length(), bottom.bit_length()) - _BITS
    if drop <= 0:
        return Fraction(top, bottom)
    shift = _BITS + bottom.bit_length() - top.bit_length()
    return Fraction((top << shift) // bottom, 1 << shift) if shift > 0 else Fraction(top // bottom)


def _is_one_vertex(extents: Sequence[Fraction], magnitudes: Sequence[Fraction], is_unbounded: bool) -> bool:
    """Rounding splits the apex of a moved cone into a cluster, which has no size of its own."""
    return max(extents) <= _NOISE * max(magnitudes) * is_unbounded


def _constant_coordinates(
    extents: Sequence[Fraction], points: Sequence[IntVector], directions: Sequence[IntVector]
) -> list[bool]:
    """A square that is turned by a right angle is 6e-17 high. Only a solid, bounded set means that."""
    is_tiny = [extent < _NOISE * max(extents) for extent in extents]
    if any(is_tiny) and all(extents) and not directions and len(echelon_basis(points)) > len(extents):
        return [False] * len(extents)
    return is_tiny


def _without_noise(sizes: Sequence[Fraction], noise: Fraction) -> Vector:
    """A coordinate with no size of its own takes the smallest of the others, or 1."""
    smallest = min([size for size in sizes if size and size >= noise], default=_ONE)
    return tuple([max(size, smallest) for size in sizes])


def _for_printing(extents: Sequence[Fraction], is_open: Sequence[bool]) -> Vector:
    """An objective that is nearly constant may be printed as coarsely as the others."""
    return tuple([max(_ONE, *extents) if open_ else extent for extent, open_ in zip(extents, is_open)])


def _unit(sizes: Vector, median_norm: Fraction) -> Fraction:
    """One far vertex must not set the scale for the near ones, or it would hide the loss of one."""
    return min(_ONE, max(median_norm, max(sizes) / 10**4))


def _huddle(points: Sequence[IntVector], floats: Floats) -> Huddle | None:
    """Nor must it do so for a small set that lies far from the origin."""
    if len(points) < 3:
        return None
    gaps = np.abs(floats - np.median(floats, axis=0)).max(axis=1)
    *others, far = gaps.argsort(kind="stable").tolist()
    if gaps[others[-1]] > gaps[far] / 100 + 2.0**-48 * np.abs(floats).max():  # the usual case, beyond doubt
        return None
    member = points[others[0]]
    spread, away = max([distance(points[i], member) for i in others]), distance(points[far], member)
    return Huddle(member, shortened(*spread.as_integer_ratio()), away / 2) if spread * 10**4 <= away else None


def _direction_entries(directions: Sequence[IntVector], dim: int) -> Vector:
    """A cone has no extents, but its rays show the units too."""
    units = list(map(unit_direction, directions))

    def largest(j: int) -> Fraction:
        unit = max(units, key=lambda unit: abs(unit[j]) / unit[0], default=(1,) + (0,) * dim)
        return shortened(abs(unit[j]), unit[0])

    return tuple([entry if entry >= _NOISE else Fraction(0) for entry in map(largest, range(1, dim + 1))])


def _ranked(
    points: Sequence[IntVector], rounded: Floats, rank: int, numerator: Callable[[IntVector], int]
) -> Fraction:
    """The exact value of this rank. Rounding keeps order, so only ties are unsure."""
    shadow = np.partition(rounded, rank)[rank]
    places = np.flatnonzero(rounded == shadow).tolist()
    tied = Counter([(numerator(p), p[0]) for p in map(points.__getitem__, places)])
    values = sorted([(Fraction(*ratio), count) for ratio, count in tied.items()])
    counts = np.cumsum([count for _, count in values]) + (rounded < shadow).sum()
    return values[int(np.searchsorted(counts, rank, side="right"))][0]
