"""How far a linear quantity `a·x` may be off at a point: a share of its terms, `Σ |a_j| max(|x_j|, unit_j)`.

There are two shares. `digits` is how precisely a number must be written, and `shape`, which is no larger, is
how much of the set may be lost or added. Both are `tol`, unless the set is narrow for its distance from the
origin.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt
from typing import Any, Literal, NamedTuple

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import Boxes, float_copies, short
from exactdd.checking.geometry.vectors import as_point, slack, unit_direction
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.values import Error

Share = Literal["digits", "shape", "tip"]


class Leeway(NamedTuple):
    """What a row may be broken by, in its own integers: `Σ weight_j max(|x_j|, unit_j)`, which is convex."""

    row: IntVector
    weights: Vector
    units: Vector

    def at(self, generator: IntVector) -> Fraction:
        sizes = _magnitudes(generator)
        return dot(self.weights, list(map(max, sizes, self.units)) if generator[0] else sizes)

    def is_exceeded(self, generator: IntVector) -> bool:
        return dot(self.row, generator) < 0 and -slack(self.row, generator) > self.at(generator)

    def error(self, generator: IntVector) -> Error:
        """As a distance in the maximum norm."""
        norm = sum(map(abs, self.row[1:])) or 1
        return Error(max(Fraction(0), -slack(self.row, generator)) / norm, self.at(generator) / norm)


class Allowance:
    """Of one set, at one tolerance. With `in_doubt`, large numbers are taken as they stand.

    >>> box = Sizes([(1, 10**9, 0), (1, 10**9, 1), (1, 2 * 10**9, 0), (1, 2 * 10**9, 1)], 2)
    >>> [float(x) for x in Allowance(box, Fraction(1, 10**8)).radius((1, 10**9, 0))]
    [10.0, 1e-08]
    """

    def __init__(self, sizes: Sizes, tol: Fraction, in_doubt: bool = False) -> None:
        self.sizes, self.tol, self.in_doubt = sizes, tol, in_doubt
        self.noise = min(tol, c.NOISE)
        self.rounding = max(c.ROUNDING * tol, self.noise)
        self.root = root_of(tol)
        self.float_units = sizes.doubtful_units if in_doubt else sizes.units
        self.units = tuple(map(sizes.exact, self.float_units.tolist()))
        self._shares: dict[Share, tuple[Floats, Vector]] = {}

    def radius(self, generator: IntVector, share: Share = "digits") -> Vector:
        """For each coordinate of a point, or of a direction of norm 1."""
        if not generator[0]:
            turn = self._turns(float_copies([as_point(generator)], self.sizes.dim), share)[0]
            return tuple(map(self.exact, turn.tolist()))
        sizes = map(max, _magnitudes(generator), self.units)
        radius = [part * size for part, size in zip(self._of_coordinates(share)[1], sizes)]
        if share == "tip":  # where rows meet far out, noise in one moves the other coordinates
            scales = list(map(self.sizes.exact, self.sizes.scales.tolist()))
            far = self.noise * max([x / scale for x, scale in zip(_magnitudes(generator), scales)])
            return tuple(
                [
                    r + min(far * scale, self.tol * max(_magnitudes(generator)))
                    for r, scale in zip(radius, scales)
                ]
            )
        return tuple(radius)

    def shares_of_coordinates(self) -> Vector:
        return self._of_coordinates("digits")[1]

    def omission(self, vertex: IntVector) -> Vector:
        """For a vertex that is not listed."""
        widths = map(self.sizes.exact, self.sizes.widths.tolist())
        return tuple([min(r, c.OF_A_WIDTH * width) for r, width in zip(self.radius(vertex, "shape"), widths)])

    @cached_property
    @np.errstate(all="ignore")
    def vertices(self) -> Boxes:
        sizes = self.sizes
        radii = self._of_coordinates("digits")[0] * np.maximum(sizes.magnitudes, self.float_units)
        return Boxes(sizes.points, lambda i: self.radius(sizes.points[i]), sizes.shift, sizes.floats, radii)

    @cached_property
    def rays(self) -> Boxes:
        """Pass listed directions through `unit_direction` before matching them."""
        rays, floats = self.sizes.directions, self.sizes.rays
        return Boxes(
            list(map(unit_direction, rays)), lambda i: self.radius(rays[i]), 0, floats, self._turns(floats)
        )

    @np.errstate(all="ignore")
    def leeway(self, row: IntVector, share: Share = "digits", is_listed: bool = False) -> Leeway:
        """A coefficient that is noise beside the others counts as unknown, so far out it breaks nothing."""
        normals, offsets = self.at_norm_one([row])
        near = far = float(self.shares(normals, offsets, share, is_listed)[0])
        noise, units = self.noise_in(normals)[0], self.units
        if share == "digits" and not self.in_doubt:  # the row keeps its width at the far points too
            points, least = self.sizes.magnitudes, max(self.least_terms(normals)[0], abs(offsets[0]))
            most, terms = self._room(normals[0]), max(least, (points @ np.abs(normals[0])).max())
            near, far = (min(near, max(float(most / x), float(self.rounding))) for x in (least, terms))
            room = max(most, float(self.rounding) * terms) / points.max(axis=0)
            noise = np.fmin(noise, np.fmax(room, float(self.noise)))
            units = units if near == far else tuple([short(unit * Fraction(near / far)) for unit in units])
        norm, part = max(map(abs, row[1:])), self.exact(far)
        weights = [part * abs(x) + norm * short(Fraction(n)) for x, n in zip(row[1:], noise.tolist())]
        return Leeway(row, tuple(weights), units)

    def _room(self, normal: Floats) -> Any:
        """By the row's width on the whole sample. An equation has that of its lightest variable."""
        lightest = (np.abs(normal) * self._widths).min(where=np.abs(normal) > c.FLAT, initial=np.inf)
        return float(self.root) * max(lightest, np.ptp(self.sizes.floats @ normal))

    def at_norm_one(self, rows: Sequence[IntVector]) -> tuple[Floats, Floats]:
        """The rows `(b, -a)` as floats: `-a` and `b`."""
        norms = [max(map(abs, row[1:])) or 1 for row in rows]
        normals = float_copies([(norm, *row[1:]) for norm, row in zip(norms, rows)], self.sizes.dim)
        return normals, float_copies([(norm, row[0]) for norm, row in zip(norms, rows)], 1, self.sizes.shift)[
            :, 0
        ]

    @np.errstate(all="ignore")
    def noise_in(self, normals: Floats) -> Floats:
        sizes = self.sizes
        noise = float(self.noise) * (np.abs(normals) * sizes.scales).max(axis=1, keepdims=True) / sizes.scales
        return np.fmin(noise.clip(0, float(self.tol)), self._of_slopes(normals, sizes.tilts))

    def _of_slopes(self, vectors: Floats, least: Floats) -> Floats:
        """However small an entry is, it may count in other units, and without end. It is its own width."""
        entries = np.maximum(np.abs(vectors), np.inf if self.in_doubt else least)
        return np.maximum(entries * float(self.root), np.minimum(entries * float(c.OF_A_WIDTH), c.FLAT))

    @np.errstate(all="ignore")
    def shares(self, normals: Any, offsets: Floats, share: Share, is_listed: bool = False) -> Floats:
        """For rows whose normals may be sparse. `is_listed` is for a list of facets, which must keep a
        sliver's thickness, since an error in that moves its tips.
        """
        sizes, weights, root = self.sizes, abs(normals), float(self.root)
        terms, box, stand_in = (weights @ x for x in (sizes.largest, self._widths, sizes.stand_ins))
        widths = self.ranges(normals)
        is_flat, is_partial = widths <= c.FLAT * terms, is_listed and len(sizes.near) == len(sizes.points)
        least = weights @ (sizes.stand_ins * sizes.is_open) if is_partial else stand_in
        across_flat = np.minimum(box, np.maximum(stand_in, np.abs(offsets) * root * float(c.OF_A_WIDTH)))
        widths = box if sizes.is_stated else np.where(is_flat, across_flat, np.maximum(widths, least))
        lent = weights @ (self._loans * sizes.largest) / terms if self._loans.max() > float(self.tol) else 0
        least_terms = weights @ np.maximum(np.abs(sizes.floor), sizes.units)
        if share == "digits":  # an equation has no width to keep, and is strictest where its terms are least
            terms = np.where(is_flat, np.maximum(least_terms, np.abs(offsets)), terms)
        shares = self._of_spreads(np.where(terms > 0, widths / terms, 1), share, lent)
        # Terms that cancel everywhere, as in a difference of two times, lend a value only their rounding.
        own = np.maximum(float(self.tol) * np.abs(offsets), root * stand_in) / least_terms
        return shares if sizes.is_stated else np.fmax(np.fmin(shares, own), float(self.rounding))

    def ranges(self, normals: Any) -> Floats:
        """How much each quantity varies on the near part."""
        return np.ptp(normals @ (self.sizes.near - self.sizes.near[0]).T, axis=1)

    def least_terms(self, normals: Any) -> Floats:
        return abs(normals) @ np.maximum(np.abs(self.sizes.floor), self.float_units)

    def _of_spreads(self, spreads: Floats, share: Share, most: Any) -> Floats:
        """A spread is a quantity's width over its terms. `most` is `tol`, unless digits are lent."""
        tol, root = float(self.tol), float(self.root)
        if share == "digits":
            return np.maximum(np.minimum(np.fmax(most, tol), root * spreads), float(self.rounding))
        return np.maximum((root if share == "tip" else tol) * np.minimum(spreads, 1), float(self.rounding))

    @np.errstate(all="ignore")
    def _of_coordinates(self, share: Share) -> tuple[Floats, Vector]:
        if share not in self._shares:
            sizes = self.sizes
            shares = self._of_spreads(self._widths / sizes.largest, share, self._loans)
            if share != "tip" and not sizes.is_stated:
                part = float(self.root if share == "digits" else self.tol)
                shares = np.fmin(shares, part * self._across(is_whole=False))
                if len(sizes.near) < len(sizes.floats):
                    shares = np.fmin(shares, float(self.root) * self._across(is_whole=True))
                shares = np.maximum(shares, float(self.rounding))
            self._shares[share] = shares, tuple(map(self.exact, shares.tolist()))
        return self._shares[share]

    def _across(self, is_whole: bool) -> Any:
        """The share by which a coordinate alone carries a point across the set, or across its near part."""
        sizes, root = self.sizes, float(self.root)
        points = sizes.floats if is_whole else sizes.near
        largest = np.maximum(np.abs(points).max(axis=0), sizes.units)
        if not (largest * float(self.tol) > sizes.stand_ins * root).any():
            return np.inf  # near the origin, none could
        frame = sizes.whole_frame if is_whole else sizes.frame
        value = np.abs(frame @ points[0]) * root * float(c.OF_A_WIDTH)
        ranges = np.ptp(frame @ (points - points[0]).T, axis=1)
        thickness = np.max([ranges, np.abs(frame) @ sizes.stand_ins, value], axis=0)
        return (thickness[:, None] / (np.abs(frame) * largest)).min(axis=0)

    @cached_property
    def _widths(self) -> Floats:
        """A constant coordinate has only its value to go by. That lets ten digits pass, but not eight."""
        sizes = self.sizes
        of_value = sizes.largest * sizes.is_flat * float(self.root * c.OF_A_WIDTH)
        of_value = np.minimum(of_value, c.ORDINARY * sizes.one)  # a time has no more for being a large number
        return sizes.widths if sizes.is_stated else np.maximum(sizes.widths, of_value)

    @cached_property
    @np.errstate(all="ignore")
    def _loans(self) -> Floats:
        """A set that is far out in one coordinate loses digits in the others too, through slanted rows."""
        sizes, tol = self.sizes, float(self.tol)
        lost = np.minimum(float(self.noise) * sizes.largest / self._widths, float(self.root))
        loans = np.full(sizes.dim, tol)
        for k in np.flatnonzero((lost > tol) & ~sizes.is_flat).tolist():
            is_tied = [sizes.dim <= c.LISTED_TIPS and sizes.are_tied(j, k) for j in range(sizes.dim)]
            loans = np.maximum(loans, np.where(is_tied, lost[k], min(lost[k], c.UNTIED_LOAN * tol)))
        return loans

    @np.errstate(all="ignore")
    def _turns(self, directions: Floats, share: Share = "digits") -> Floats:
        """An entry may be off by a share of the largest that a true direction has in that coordinate."""
        scales, true = self.sizes.scales, np.abs(self.sizes.rays) / self.sizes.scales
        tops = (true / true.max(axis=1, keepdims=True, initial=0)).max(axis=0, initial=0)
        natural = (np.abs(directions) / scales).max(axis=1, keepdims=True) * scales
        natural = np.maximum(natural * np.where(tops > float(c.NOISE), tops, 1), np.abs(directions))
        noise, natural = np.fmin(natural * float(self.noise), float(c.OF_A_WIDTH)), np.minimum(natural, 1)
        turns = natural * float(self.root if share == "tip" else self.tol)
        turns = np.fmax(np.fmin(turns, self._of_slopes(directions, self.sizes.slopes)), noise * self.in_doubt)
        return np.maximum(turns, np.minimum(natural * float(self.root), float(self.noise)))

    def exact(self, share: float) -> Fraction:
        return self.tol if share == float(self.tol) else Fraction(share)


def root_of(tol: Fraction) -> Fraction:
    return Fraction(isqrt(tol.numerator * tol.denominator * 10**20), tol.denominator * 10**10)


def _magnitudes(generator: IntVector) -> list[Fraction]:
    scale, *entries = as_point(generator)
    return [short(Fraction(abs(x), scale), 64) for x in entries]
