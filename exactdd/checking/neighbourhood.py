"""Inputs near a given one: some a little tighter and some a little looser, in the given description.

An answer that is right for one of them, or lies between their answers, is right for a nearby input.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exactdd.arithmetic import IntVector, Rational, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.allowance import ROUNDINGS, Allowance
from exactdd.checking.outline import outline
from exactdd.checking.search import Points
from exactdd.checking.sides import PointSide
from exactdd.checking.truth import width
from exactdd.checking.vectors import inner_point, plain
from exactdd.monitor import pulse
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.integer_form import IntegerForm

Row = Sequence[Rational]  # `(b, *a)`, `(1, *point)` or `(0, *direction)`, as given

_MOST_TILTS = 4
_BITS = 12  # of a move: more would only make the numbers long


class Neighbourhood:
    """`near` is the point that a question is about. Without it, a typical vertex sets the moves."""

    def __init__(self, polyhedron: Polyhedron, scale: Vector | None) -> None:
        self.polyhedron, self.scale = polyhedron, scale
        self.given, self.dim = integer_form(polyhedron).given, polyhedron.ambient_dim

    @cached_property
    def generators(self) -> list[IntVector]:
        return outline(self.polyhedron)

    def allowance(self, tol: Fraction) -> Allowance:
        return self._allowance.with_tol(tol)

    @cached_property
    def box(self) -> list[tuple[Fraction, Fraction]]:
        """The ends of the points in each coordinate."""
        points, floats = self._points.points, self._points.floats
        if not points:
            return [(Fraction(0), Fraction(0))] * self.dim
        ends = zip(floats.argmin(axis=0).tolist(), floats.argmax(axis=0).tolist())
        return [(plain(points[low])[j], plain(points[high])[j]) for j, (low, high) in enumerate(ends)]

    @cached_property
    def outermost(self) -> Vector:
        return tuple([max(-low, high, key=abs) for low, high in self.box])

    def radius(self, tol: Fraction, near: Vector | None = None) -> Vector:
        """How far things move: by the shape there, and by what rounding does at the far end of the set."""
        shape = self.allowance(tol).shape(self._typical if near is None else homogeneous(near))
        return tuple([x + min(tol, ROUNDINGS) * abs(far) for x, far in zip(shape, self.outermost)])

    def looser(self, tol: Fraction, near: Vector | None = None, opens: bool = False) -> Iterator[Polyhedron]:
        """With `opens`, also those in which a very long set has lost its far end."""
        if not self.generators:
            return
        radius = self.radius(tol, near)
        yield self.widened(radius, tol)
        if not self.given.are_generators and (opens or self._directions):
            for signs in self._orthants:
                yield self._of([self._tilted(row, signs, -tol) for row in self._relaxed(radius)], ())

    def tighter(
        self, tol: Fraction, near: Vector | None = None, may_vanish: bool = False
    ) -> Iterator[Polyhedron]:
        """Unless the claim is that the set is empty, a flat or thin set must not vanish and excuse it."""
        if self.polyhedron.is_empty:
            yield self.polyhedron
            return
        radius = self.radius(tol, near)
        if self.given.are_generators:
            yield self._shrunk(radius, tol)
            return
        rows = self._tightened(radius, may_vanish)
        for tilted in (rows, *self._closings(rows, tol)):
            nearby = self._of(tilted, self.given.two_sided)
            if may_vanish or not nearby.is_empty:
                yield nearby

    def widened(self, radius: Vector, tol: Fraction) -> Polyhedron:
        """Each row is relaxed by what the radius allows, or each point spreads along every axis."""
        if not self.given.are_generators:
            return self._of(self._relaxed(radius), ())
        steps = [(j, sign * _short(r)) for j, r in enumerate(radius) for sign in (1, -1)]
        points = map(plain, self._points.points)
        spread: list[Row] = [(1, *p[:j], p[j] + step, *p[j + 1 :]) for p in points for j, step in steps]
        loose = PointSide.of_claim(self._directions, self.dim).turned(tol)
        return self._of([*spread, *self._directions, *loose], ())

    def _relaxed(self, radius: Vector) -> list[Row]:
        given = self.given
        sides = [*given.one_sided, *given.two_sided, *(tuple([-x for x in row]) for row in given.two_sided)]
        return [(b + _reach(a, radius), *a) for b, *a in sides]

    def _tightened(self, radius: Vector, may_vanish: bool) -> list[Row]:
        rows: list[Row] = []
        for place, (b, *a) in enumerate(self.given.one_sided):
            move = _reach(a, radius)
            rows.append((b - (move if may_vanish else min(move, self._widths[place] / 10)), *a))
        return rows

    def _closings(self, rows: Sequence[Row], tol: Fraction) -> list[list[Row]]:
        """The rows tilted to close one open end, and then all, if they are enough to bound a set."""
        closings = [
            [
                row if row == old else self._tilted(row, signs, tol)
                for row, old in zip(rows, self.given.one_sided)
            ]
            for signs in (self._orthants if self._directions else ())
        ]
        may_close_all = len(closings) > 1 and len(rows) + len(self.given.two_sided) > self.dim
        return closings + [[row for closing in closings for row in closing]] * may_close_all

    def _shrunk(self, radius: Vector, tol: Fraction) -> Polyhedron:
        """Points move towards the centre, and rays towards the middle ray."""
        centre = plain(inner_point(self.generators, max(self._allowance.sizes.by_coordinate)))
        rows: list[Row] = []
        for point in map(plain, self._points.points):
            pulse()
            way = [c - x for c, x in zip(centre, point)]
            step = _short(min([Fraction(1, 10), *[r / abs(w) for r, w in zip(radius, way) if w]]))
            rows.append((1, *[x + step * _short(w) if w else x for x, w in zip(point, way)]))
        rays = list(map(plain, self._directions))
        middle, share = [sum(column) / len(rays) for column in zip(*rays)], self.allowance(tol).rounding
        for ray in rays:
            is_a_line = tuple([-x for x in ray]) in rays
            rows.append((0, *(ray if is_a_line else [x + share * m for x, m in zip(ray, middle)])))
        return self._of(rows, ())

    def _tilted(self, row: Row, signs: Sequence[int], tol: Fraction) -> Row:
        """Tighter in this orthant, or looser for a negative `tol`. Noise in place of a zero may vanish."""
        b, *a = map(Fraction, row)
        share, noise = self.allowance(abs(tol)).rounding, min(abs(tol), ROUNDINGS) * max(map(abs, a))
        tilts = [min(abs(x), _short(max(share * abs(x), noise))) for x in a]
        return (b, *[x + tilt * sign * (1 if tol > 0 else -1) for x, tilt, sign in zip(a, tilts, signs)])

    def _of(self, one_sided: Sequence[Row], two_sided: Sequence[Row]) -> Polyhedron:
        one, two = (tuple(map(tuple, rows)) for rows in (one_sided, two_sided))
        return Polyhedron(IntegerForm(replace(self.given, one_sided=one, two_sided=two)))

    @cached_property
    def _allowance(self) -> Allowance:
        return Allowance.of_generators(self.generators, self.dim, Fraction(0), self.scale)

    @cached_property
    def _points(self) -> Points:
        return Points(self._allowance.points, self.dim, self._allowance.shift)

    @cached_property
    def _directions(self) -> list[IntVector]:
        return self._allowance.directions

    @cached_property
    def _typical(self) -> IntVector:
        norms = abs(self._points.floats).max(axis=1)
        return self._points.points[int(norms.argsort(kind="stable")[(len(norms) - 1) // 2])]

    @cached_property
    def _orthants(self) -> list[tuple[int, ...]]:
        """Where the set runs off to: a row's tilt counts only far out."""
        if self.polyhedron.is_empty:
            return []
        farthest = self._points.points[int(abs(self._points.floats).max(axis=1).argmax())]
        signs = (tuple([(x > 0) - (x < 0) for x in g[1:]]) for g in (*self._directions, farthest))
        return list(dict.fromkeys(signs))[:_MOST_TILTS]

    @cached_property
    def _widths(self) -> list[Fraction]:
        form, sizes = integer_form(self.polyhedron), self._allowance.sizes.by_coordinate
        return [
            _short(max(Fraction(0), width(row, self._points, self._directions, sizes)) / form.stretch_of(i))
            for i, row in enumerate(form.one_sided)
        ]


def _reach(a: Row, radius: Vector) -> Fraction:
    pulse()
    return _short(Fraction(dot([abs(x) for x in a], radius)))


def _short(value: Rational) -> Fraction:
    """A number with few bits that is about the same, and no larger."""
    unit = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - _BITS)
    return math.trunc(value / unit) * unit
