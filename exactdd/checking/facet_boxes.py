"""The exact facets as points `(a, b)` with `|a| = 1`, and how closely a listed row restates one."""

from fractions import Fraction
from functools import cached_property

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector, primitive
from exactdd.checking.allowance import NOISE, ROUNDING, Boxes, Floats, norm, shadows
from exactdd.checking.entries import plain_row
from exactdd.checking.matching import Places
from exactdd.checking.search import breaks
from exactdd.checking.truth import Truth
from exactdd.engine.linear import negated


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
        facet = self.facets[place]
        s, t = max(map(abs, row[1:])), max(map(abs, facet[1:]))
        return Fraction(max([abs(x * t - y * s) for x, y in zip(row, facet)]), s * t)

    def perhaps_tight(self, row: IntVector) -> list[int]:
        """The facets whose smallest vertex may lie on the row, by a generous margin, most parallel first."""
        slack, size = self.truth.points.slacks(row)
        margin = 2 * self._largest_radii + 1e-12 * size + 1e-300
        places = np.flatnonzero((slack <= margin)[self._anchors])
        normal = [float(x) for x in plain_row(row)[:-1]]
        return places[np.abs(self.boxes.centre_shadows[places, :-1] - normal).max(axis=1).argsort()].tolist()

    @cached_property
    def _largest_radii(self) -> Floats:
        return self.allowance.vertices.radius_shadows.max(axis=1)

    def is_tight(self, row: IntVector, place: int) -> bool:
        """Whether the row passes through every generator of the facet, within their allowances."""
        opposite = negated(row)
        return not any(
            breaks(opposite, g, self.allowance.at(g) if g[0] else self.truth.direction_radius)
            for g in self.generators_on[place]
        )

    def without_noise(self, row: IntVector, projected: IntVector, place: int) -> IntVector | None:
        """The facet that the row is a rounding of, or else a row with that facet's normal, or else None."""
        facet = self.facets[place]
        if self._is_last_digits(projected, place) or self._is_last_digits(row, place):
            return facet
        levelled = self._with_exact_normal(projected, place)
        if levelled == facet:
            return facet
        # Among facets that nearly coincide, the matching may have chosen another.
        centres, point = self.boxes.centre_shadows, shadows([self.as_point(projected)], self.truth.dim + 1)[0]
        near = np.flatnonzero(np.abs(centres[:, 0] - point[0]) <= 1e-14)
        twins = near[(np.abs(centres[near] - point) <= 1e-14 * np.abs(point)).all(axis=1)].tolist()
        return next((self.facets[twin] for twin in twins if self._is_last_digits(projected, twin)), levelled)

    def _is_last_digits(self, row: IntVector, place: int) -> bool:
        """Whether every coefficient is the facet's, up to a few roundings."""
        facet, limit = self.facets[place], min(ROUNDING, self.truth.tol)
        s, t = max(map(abs, row[1:])), max(map(abs, facet[1:]))
        top, bottom = limit.numerator, limit.denominator
        return all(abs(x * t - y * s) * bottom <= abs(y * s) * top for x, y in zip(row, facet))

    def _with_exact_normal(self, row: IntVector, place: int) -> IntVector | None:
        """The row without its rounding noise, if that is small beside the set's width across the facet.

        The normal becomes the facet's. So does the offset, if its error is as harmless.
        """
        allowance, facet = self.allowance, self.facets[place]
        noise, scale = NOISE * allowance.tol, max(map(abs, facet[1:]))
        row_scale = max(map(abs, row[1:]))
        turn = [abs(x * scale - y * row_scale) for x, y in zip(row[1:], facet[1:])]
        if Fraction(max(turn), scale * row_scale) > noise:
            return None
        anchor, span = allowance.points[self._anchors[place]], self._span
        # A vertex well across the set gives a lower bound on its width, which errs on the safe side.
        far = allowance.points[self._across[place]]
        widths = [Fraction(dot(facet, far), far[0])]
        widths += [Fraction(dot(facet, ray), max(map(abs, ray))) * span for ray in allowance.directions]
        harmless = allowance.tol * max(widths) / scale
        if Fraction(sum(turn), scale * row_scale) * span > harmless:
            return None
        move = Fraction(dot(row, anchor), anchor[0] * row_scale)
        size = max(norm(anchor), allowance.unit) * sum(map(abs, facet[1:])) / scale
        return (
            facet
            if abs(move) <= min(harmless, noise * size)
            else row_through(anchor, facet[1:], move * scale)
        )

    @cached_property
    def _span(self) -> Fraction:
        return max(self.allowance.unit, *self.allowance.extents)

    @cached_property
    def _across(self) -> list[int]:
        """For each facet, the vertex farthest from it among a few hundred, the outermost ones included."""
        points = self.truth.points.floats
        sample = np.r_[points.argmin(axis=0), points.argmax(axis=0), 0 : len(points) : 1 + len(points) // 200]
        return sample[(self.boxes.centre_shadows[:, :-1] @ points[sample].T).argmin(axis=1)].tolist()

    @cached_property
    def _anchors(self) -> Places:
        """The smallest vertex on each facet, as a place in the allowance's points."""
        sizes = self.truth.points.sizes.tolist()
        rank = {point: (sizes[i], i) for i, point in enumerate(self.allowance.points)}
        smallest = [min([rank[g] for g in on if g[0]])[1] for on in self.generators_on]
        return np.array(smallest, dtype=np.intp)
