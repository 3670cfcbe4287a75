"""A set, and the one question that every verdict rests on: does it stick out of this row?

Known generators are scanned, and any other set is asked by linear programs. Both give the same answer.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous, integer_vector
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import shift_for, short
from exactdd.checking.geometry.hull import Hull
from exactdd.checking.geometry.scans import Points, Rows
from exactdd.checking.geometry.vectors import of_generators, of_rows, plain, reach, slack, through
from exactdd.checking.rule.allowance import Allowance, Leeway, Share
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.descriptions import generic_vector
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.questions import both_ways


class Region:
    """Rows and generators are homogeneous integers. Most questions need a set that is not empty."""

    def __init__(self, polyhedron: Polyhedron) -> None:
        self.polyhedron, self.asked, self.dim = polyhedron, questions(polyhedron), polyhedron.ambient_dim
        self.lowest, self.least = cache(self._lowest), cache(self._least)

    @property
    def is_of_points(self) -> bool:
        """A sum or an image may become so while it is asked."""
        return not self.asked.is_lifted and self.asked.are_generators

    @property
    def is_scanned(self) -> bool:
        return self.is_of_points or (not self.asked.is_lifted and self.asked.converts)

    @property
    def has_rows(self) -> bool:
        """Whether they are given, or known already."""
        return not self.asked.is_lifted and (not self.is_of_points or self.asked.form.is_converted)

    @cached_property
    def generators(self) -> list[IntVector]:
        """With lines both ways. They need not be minimal, and may cost a conversion."""
        return [] if self.asked.is_empty else [g for g in both_ways(*self.asked.some_generators()) if any(g)]

    @cached_property
    def rows(self) -> Rows:
        """The given ones, or else the facets, which cost a conversion. Equations count both ways."""
        rows = both_ways(*self.asked.some_rows())
        return Rows(rows, self.dim, shift_for([(max(map(abs, r[1:])), r[0]) for r in rows if any(r[1:])]))

    @cached_property
    def hull(self) -> Hull:
        return Hull(self.generators, self.dim)

    def _lowest(self, row: IntVector) -> IntVector:
        """A direction in which the row's slack falls, or else a point where it is least."""
        if not self.is_scanned:
            return self.asked.lowest(row)
        return next((g for g in self._directions if dot(row, g) < 0), None) or self._points.lowest(row)[0]

    def _least(self, row: IntVector) -> IntVector:
        """As `lowest`, but among ties the point with the least terms, which is the same for equal sets."""
        from exactdd.checking.geometry.programs import least_with_terms, lowest_and_is_alone

        origin = (1,) + (0,) * self.dim
        if not any(row) and self.has_rows and self.asked.broken_row(origin) is None:
            return origin
        if self.is_scanned:
            found = self.lowest(row)
            is_alone = len(self._points.lowest(row)) == 1 and all(dot(row, g) for g in self._directions)
        else:
            found, is_alone = (
                lowest_and_is_alone(self.asked, row) if self.has_rows else (self.lowest(row), False)
            )
        if is_alone or not found[0]:
            return found
        # The row's own terms come first. The generic part singles out one point of those that are left.
        norm, zeros = max(map(abs, row[1:])) or 1, [0] * self.dim
        weights = [(abs(x) << 60) // norm + g for x, g in zip(row[1:], generic_vector(self.dim))]
        face = self.face(through(row, found))
        if face.is_scanned and all(min(column) >= 0 or max(column) <= 0 for column in zip(*face.generators)):
            points = (g for g in face.generators if g[0])  # in one orthant, the terms are linear
            return min(points, key=lambda g: Fraction(dot(weights, list(map(abs, g[1:]))), g[0]))
        return least_with_terms(face.asked, zeros, weights, zeros)

    def face(self, row: IntVector) -> "Region":
        """The part of the set on a row that holds on all of it."""
        if self.is_scanned:
            level = [g for g in self._directions if not dot(row, g)]
            return Region(of_generators([*self._points.lowest(row), *level], self.dim))
        return Region(self.polyhedron & of_rows([], [row], self.dim))

    def breaks(self, row: IntVector) -> bool:
        """Whether the row fails anywhere on the set, however slightly."""
        return dot(row, self.lowest(row)) < 0 if self.is_scanned else self.asked.beyond(row) is not None

    def sticks_out(self, leeway: Leeway) -> IntVector | None:
        """A point or direction of the set that breaks the row by more than the leeway there, if any."""
        row, weights, units = leeway
        if dot(row, found := self.lowest(row)) >= 0 or leeway.is_exceeded(found):
            return found if dot(row, found) < 0 else None
        if found[0] and -slack(row, found) <= dot(weights, units):
            return None
        # The leeway's tangent at that point lies below it, and mostly settles the question.
        signs = [(x > u) - (x < -u) for x, u in zip(plain(found), [u * bool(found[0]) for u in units])]
        level = row[0] + sum([w * u for w, u, sign in zip(weights, units, signs) if not sign])
        tangent = integer_vector([level, *[x + w * sign for x, w, sign in zip(row[1:], weights, signs)]])
        if dot(tangent, found := self.lowest(tangent)) >= 0:
            return None
        if not leeway.is_exceeded(found):
            from exactdd.checking.geometry.programs import least_with_terms

            found = least_with_terms(self.asked, row[1:], weights, units)
        return found if leeway.is_exceeded(found) else None

    def is_within(self, generator: IntVector, radius: Vector) -> bool:
        """Whether the set comes so near in each coordinate. Its rows mostly spare the program."""
        if self.has_rows:
            broken = [self.rows.rows[i] for i in self.rows.broken_by(generator)]
            if not broken or any(-slack(row, generator) > reach(row, radius) for row in broken):
                return not broken
            way = [to - x for to, x in zip(self._centres[bool(generator[0])], plain(generator))]
            step = short(min([Fraction(1), *[r / abs(w) for r, w in zip(radius, way) if w]]))
            inward = homogeneous([x + step * w for x, w in zip(plain(generator), way)], bool(generator[0]))
            if next(self.rows.broken_by(inward), None) is None:
                return True
        return self.hull.locate(generator, radius).is_within

    def broken_rows(
        self, generator: IntVector, allowance: Allowance, share: Share
    ) -> Iterator[tuple[int, Leeway]]:
        """The places in `rows` of those that the generator breaks by more than is allowed."""
        leeways = ((i, allowance.leeway(self.rows.rows[i], share)) for i in self.rows.broken_by(generator))
        return ((place, leeway) for place, leeway in leeways if leeway.is_exceeded(generator))

    @cached_property
    def _centres(self) -> list[Vector]:
        """A direction and a point that are mostly inside."""
        parts = (
            self.hull.directions.floats,
            self._points.floats * 2.0 ** min(max(self._points.shift, -300), 300),
        )
        return [tuple(map(Fraction, (part.sum(axis=0) / max(len(part), 1)).tolist())) for part in parts]

    @cached_property
    def _points(self) -> Points:
        points = [g for g in self.generators if g[0]]
        return Points(points, self.dim, shift_for(points))

    @cached_property
    def _directions(self) -> list[IntVector]:
        return [g for g in self.generators if not g[0]]
