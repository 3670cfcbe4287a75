"""How a claimed optimal point lies to a set's rows and to the level of the optimum.

Any optimal point is right, and some lie far out, where large terms cancel. So a point has the allowance of
its own terms only up to a multiple of those at the nearest optimal point. Further out it gains its rounding.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import IntVector
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import float_copies, short
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.allowance import Allowance, Share, root_of
from exactdd.checking.rule.sample import float_rows
from exactdd.checking.rule.sizes import FloatRows, Sizes
from exactdd.checking.values import Error
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.system import Constraint, SparseRow


@dataclass(frozen=True)
class Precision:
    """Of a claim's numbers. `digits` is given where the style of a file has rounded them."""

    tol: Fraction
    digits: int | None = None
    is_trusted_far: bool = False  # whether rounding counts in full, however far out the point lies

    @property
    def last_place(self) -> Fraction:
        """The share of any terms that writing the numbers down may cost."""
        noise = min(self.tol, c.NOISE)
        return max(Fraction(5, 10**self.digits), noise) if self.digits and self.tol else noise

    @property
    def most(self) -> Fraction:
        """The share of the near terms that a far point's rounding may come to."""
        return max(root_of(self.tol), c.UNTIED_LOAN * self.last_place)

    @property
    def least(self) -> Fraction:
        """The share that every quantity is allowed."""
        return max(c.ROUNDING * self.tol, min(self.tol, c.NOISE))

    def rounding(self, terms: Fraction, near_terms: Fraction) -> Fraction:
        return min(self.last_place * terms, self.most * (terms if self.is_trusted_far else near_terms))


class Placement:
    """Of one point, to the given rows of a set. Places count the inequalities and then the equations."""

    def __init__(self, form: IntegerForm, point: IntVector) -> None:
        self.form, self.point, self.dim, self.count = form, point, form.width - 1, len(form.given.one_sided)
        self.slacks = [sum([x * point[j] for j, x in row]) for row in form.terms]
        self.broken = [i for i, slack in enumerate(self.slacks) if slack < 0 or (slack and i >= self.count)]

    def excess(self, place: int) -> Fraction:
        """`a·x - b`, for the row as it was given."""
        return Fraction(-self.slacks[place], self.point[0]) / self.form.stretch_of(place)

    @np.errstate(all="ignore")
    def errors(
        self, places: Sequence[int], sample: Sequence[IntVector], precision: Precision,
        scale: Any = None, in_doubt: bool = False, share: Share = "digits",
    ) -> list[Error]:  # fmt: skip
        """The distances from these rows. The sample starts with the optimal point of the least terms."""
        sizes, (normals, offsets, _) = Sizes(sample, self.dim, scale, self._floats), self._floats
        allowance, b = Allowance(sizes, precision.tol, in_doubt), sizes.rounded([offsets[i] for i in places])
        weights, units = abs(normals[list(places)]), self._units(allowance.float_units, sizes)
        own, near = (weights @ np.maximum(_magnitudes(x, sizes), units) for x in (self.point, sample[0]))
        near = np.maximum(near, np.abs(b))
        shares = allowance.shares(normals[list(places)], b, share)
        allowed = shares * np.minimum(own, c.UNTIED_LOAN * near)
        allowed = np.maximum(allowed, weights @ self._noise(sample[0], sizes, precision))
        rounding = self._rounding(weights, own, near, sample[0], sizes, precision)
        return self._as_errors(places, np.fmax(allowed, rounding), weights, sizes)

    @np.errstate(all="ignore")
    def strict_errors(self, places: Sequence[int], optimal: IntVector, precision: Precision) -> list[Error]:
        """The same with a small part of the allowance, for which any optimal point will do."""
        sizes, (normals, offsets, _) = Sizes([optimal], self.dim, None, self._floats), self._floats
        weights, b = abs(normals[list(places)]), np.abs(sizes.rounded([offsets[i] for i in places]))
        units = self._units(np.minimum(sizes.units, sizes.one), sizes)
        own, near = weights @ np.maximum(_magnitudes(self.point, sizes), units), weights @ units
        allowed = np.maximum(float(precision.least) * b, float(precision.tol) / c.ORDINARY * near)
        allowed = np.maximum(allowed, weights @ self._noise(optimal, sizes, precision))
        rounding = self._rounding(weights, own, np.maximum(near, b), optimal, sizes, precision)
        return self._as_errors(places, np.fmax(allowed, rounding), weights, sizes)

    def moved_onto(self, places: Sequence[int]) -> Polyhedron:
        """The set with these rows moved so that they pass through the point."""
        rows = list(self.form.constraints)
        for i in places:
            rows[i] = rows[i][0] + self.excess(i), rows[i][1]
        return with_rows(self.form, rows)

    def _units(self, units: Floats, sizes: Sizes) -> Floats:
        """The rest of its rows limits a zero's unit. Otherwise `x <= 1e9 y` with y at 0 would let x be 10."""
        x = _magnitudes(self.point, sizes)
        if sizes.is_stated or not (is_zero := x <= c.DEFAULT_TOL * units).any():
            return units
        weights, others = abs(self._floats[0]), np.where(is_zero, 0, np.maximum(x, units))
        rest, (rows, columns) = weights @ others, weights.nonzero()
        is_limit = is_zero[columns] & (rest[rows] > 0)
        rows, columns, limited = rows[is_limit], columns[is_limit], units.copy()
        if len(rows):
            np.minimum.at(limited, columns, c.FAR * rest[rows] / np.ravel(weights[rows, columns]))
        return np.maximum(limited, float(c.ROUNDING) * units)

    def _noise(self, optimal: IntVector, sizes: Sizes, precision: Precision) -> Floats:
        """A solver finds a coordinate from the rows that are tight, and it inherits the noise of their terms.

        That goes two rows far, and never beyond the allowance of an ordinary zero.
        """
        (normals, offsets, _), x = self._floats, float_copies([optimal], self.dim, sizes.shift)[0]
        b = sizes.rounded(offsets)
        is_tight = np.abs(b - normals @ x) <= float(c.NOISE) * (abs(normals) @ np.abs(x))
        rows, columns = normals.nonzero()
        rows, columns = rows[is_tight[rows]], columns[is_tight[rows]]
        noise = float(min(precision.tol, c.NOISE)) * np.abs(x)
        if sizes.is_stated or not len(rows):
            return 0 * noise
        weights, most = np.abs(np.ravel(normals[rows, columns])), float(precision.tol) * sizes.one
        for _ in range(2):
            np.maximum.at(noise, columns, np.minimum((abs(normals) @ noise)[rows] / weights, most))
        return np.minimum(noise, most)

    def _rounding(
        self, weights: Any, own: Floats, near: Floats, optimal: IntVector, sizes: Sizes, precision: Precision
    ) -> Floats:
        if precision.is_trusted_far:
            near = own
        elif precision.digits:  # few digits must do for any entry up to the optimal point's largest
            largest = _magnitudes(optimal, sizes).max()
            near = np.maximum(near, weights @ np.minimum(_magnitudes(self.point, sizes), largest))
        return np.minimum(float(precision.last_place) * own, float(precision.most) * near)

    def _as_errors(self, places: Sequence[int], allowed: Floats, weights: Any, sizes: Sizes) -> list[Error]:
        """As distances in the maximum norm."""
        rooms, terms = np.nan_to_num(allowed / (weights @ np.ones(self.dim)), posinf=0), self.form.terms
        lengths = [sum([abs(x) for j, x in terms[i] if j]) or 1 for i in places]
        return [
            Error(Fraction(abs(self.slacks[i]), self.point[0] * length), sizes.exact(room))
            for i, length, room in zip(places, lengths, rooms.tolist())
        ]

    @cached_property
    def _floats(self) -> FloatRows:
        return float_rows(self.form.constraints, self.dim)


def terms_at(a: SparseRow, point: IntVector) -> Fraction:
    return short(
        sum([abs(Fraction(x * point[j + 1])) for j, x in a if point[j + 1]], Fraction(0)) / point[0], 64
    )


def with_rows(form: IntegerForm, rows: Sequence[Constraint]) -> Polyhedron:
    """A set that is laid out like this one, so that multipliers keep their places."""
    count = len(form.given.one_sided)
    return Polyhedron(IntegerForm(GivenRows.sparse(rows[:count], rows[count:], form.width - 1)))


def _magnitudes(point: IntVector, sizes: Sizes) -> Floats:
    return np.abs(float_copies([point], sizes.dim, sizes.shift)[0])
