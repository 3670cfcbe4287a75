"""The exact facets as points `(a, b)` with `|a| = 1`, and how closely a listed row restates one."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector, primitive
from exactdd.audit.allowance import NOISE, Boxes, norm, shadows
from exactdd.audit.check.entries import plain_row
from exactdd.audit.check.search import breaks
from exactdd.audit.check.truth import Truth

# A few roundings of a float64: no list of floats can do better.
_ROUNDING = Fraction(1, 10**15)


def row_through(point: IntVector, normal: IntVector, slack: Fraction) -> IntVector:
    """The row `(b, *normal)` that has this slack at the point."""
    return integer_vector([slack - Fraction(dot(normal, point[1:]), point[0]), *normal])


class FacetBoxes:
    def __init__(self, truth: Truth) -> None:
        self.truth, self.allowance = truth, truth.allowance
        form = truth.form
        self.facets = form.facets
        on_row: list[list[IntVector]] = [[] for _ in form.cone_facets]
        for generator, rows in zip(form.generators, form.incidence):
            for row in rows:
                on_row[row].append(generator)
        self.generators_on = [on for row, on in zip(form.cone_facets, on_row) if any(row[1:])]

    @cached_property
    def boxes(self) -> Boxes:
        """A normal is allowed `tol`, and an offset as much as moves the facet's smallest vertex."""
        truth, dim = self.truth, self.truth.dim
        centres = list(map(self.as_point, self.facets))
        floats = shadows(centres, dim + 1)
        radii = np.full_like(floats, float(truth.tol))
        vertex_radii = self.allowance.vertices.radius_shadows[self._anchors]
        radii[:, -1] = (np.abs(floats[:, :-1]) * vertex_radii).sum(axis=1)

        def radius(place: int) -> Vector:
            weights = map(abs, plain_row(self.facets[place]))
            offset = dot(list(weights), self.allowance.at(self.allowance.points[self._anchors[place]]))
            return (*truth.direction_radius, offset / Fraction(2) ** self.allowance.shift)

        return Boxes(centres, radius, 0, floats, radii)

    def as_point(self, row: IntVector) -> IntVector:
        shift = self.allowance.shift
        normal = [-x << max(shift, 0) for x in row[1:]]
        return primitive([max(map(abs, normal)), *normal, row[0] << max(-shift, 0)])

    def error(self, row: IntVector, place: int) -> Fraction:
        return max([abs(x - y) for x, y in zip(plain_row(row), plain_row(self.facets[place]))])

    def is_tight(self, row: IntVector, place: int) -> bool:
        """Whether the row passes through every generator of the facet, within their allowances."""
        opposite = tuple([-x for x in row])
        return not any(
            breaks(opposite, g, self.allowance.at(g) if g[0] else self.truth.direction_radius)
            for g in self.generators_on[place]
        )

    def restated(self, row: IntVector, projected: IntVector, place: int) -> IntVector | None:
        """The facet that the row is a rounding of: the one that it was matched with, or a near twin."""
        if self._is_last_digits(projected, place) or self._is_last_digits(row, place):
            return self.facets[place]
        centres, point = self.boxes.centre_shadows, shadows([self.as_point(projected)], self.truth.dim + 1)
        for twin in np.flatnonzero((np.abs(centres - point) <= 1e-14 * np.abs(point)).all(axis=1)).tolist():
            if self._is_last_digits(projected, twin):
                return self.facets[twin]
        return None

    def _is_last_digits(self, row: IntVector, place: int) -> bool:
        """Whether every coefficient is the facet's, up to a few roundings."""
        facet, limit = self.facets[place], min(_ROUNDING, self.truth.tol)
        s, t = max(map(abs, row[1:])), max(map(abs, facet[1:]))
        top, bottom = limit.numerator, limit.denominator
        return all(abs(x * t - y * s) * bottom <= abs(y * s) * top for x, y in zip(row, facet))

    def with_exact_normal(self, row: IntVector, place: int) -> IntVector | None:
        """The row without its rounding noise, if that is small beside the set's width across the facet.

        The normal becomes the facet's. So does the offset, if its error is as harmless.
        """
        allowance, facet = self.allowance, self.facets[place]
        noise, scale = NOISE * allowance.tol, max(map(abs, facet[1:]))
        turn = [abs(x - y) for x, y in zip(plain_row(row)[:-1], plain_row(facet))]
        if max(turn) > noise:
            return None
        anchor = allowance.points[self._anchors[place]]
        far = allowance.points[int(self.truth.points.slacks(facet)[0].argmax())]
        span = max(allowance.unit, *allowance.extents)
        widths = [Fraction(dot(facet, far), far[0])]
        widths += [Fraction(dot(facet, ray), max(map(abs, ray))) * span for ray in allowance.directions]
        harmless = allowance.tol * max(widths) / scale
        if sum(turn) * span > harmless:
            return None
        move = Fraction(dot(row, anchor), anchor[0] * max(map(abs, row[1:])))
        size = max(norm(anchor), allowance.unit) * sum(map(abs, facet[1:])) / scale
        return (
            facet
            if abs(move) <= min(harmless, noise * size)
            else row_through(anchor, facet[1:], move * scale)
        )

    @cached_property
    def _anchors(self) -> list[int]:
        """The smallest vertex on each facet, as a place in the allowance's points."""
        sizes = self.truth.points.sizes.tolist()
        rank = {point: (sizes[i], i) for i, point in enumerate(self.allowance.points)}
        return [min([rank[g] for g in on if g[0]])[1] for on in self.generators_on]
