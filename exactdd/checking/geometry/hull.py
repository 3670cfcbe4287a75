"""Where a point lies to the hull of many generators, exactly, with a witness either way.

The program is: minimize s, such that some combination of the generators is within `s * radius` of the
target in each coordinate. It has few rows and very many columns, and the cases that matter differ in
the last digits. So it is solved exactly on a few columns, which grow until no other would help. Floats
only put the columns in order.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

import numpy as np

from exactdd.arithmetic import IntVector, Vector, integer_vector
from exactdd.checking.geometry.float_copies import float_copies, shift_for
from exactdd.checking.geometry.scans import Points
from exactdd.checking.geometry.vectors import as_point, plain, plain_row, slack, unit_direction
from exactdd.checking.values import Combination, Error, Separation, Term


@dataclass(frozen=True)
class Location:
    """`combination` is the nearest one. `separation` says something only if the target is not in the hull."""

    radius: Vector
    combination: Combination
    separation: Separation

    @property
    def is_within(self) -> bool:
        return all(abs(x) <= r for x, r in zip(self.combination.residual, self.radius))

    @property
    def size(self) -> Fraction:
        return self.error.size

    @property
    def error(self) -> Error:
        return max(map(Error, map(abs, self.combination.residual), self.radius), key=Error.rank)


class Hull:
    """Of homogeneous points and directions.

    >>> found = Hull([(1, 0, 0), (1, 2, 0), (0, 0, 1)], 2).locate((1, 1, -3), (Fraction(1), Fraction(1)))
    >>> found.is_within, found.size
    (False, Fraction(3, 1))
    """

    def __init__(self, generators: Sequence[IntVector], dim: int) -> None:
        points, directions = [g for g in generators if g[0]], [g for g in generators if not g[0]]
        self.dim, self.generators = dim, directions + points
        self.points = Points(points, dim, shift_for(points))
        self.directions = Points(list(map(unit_direction, directions)), dim, 0)
        # Only the ratios of the radii matter, and those mostly stay as the tolerance changes.
        self._solved: dict[tuple[IntVector, IntVector], tuple[Combination, Separation]] = {}

    def locate(self, target: IntVector, radius: Vector) -> Location:
        """A direction is scaled to norm 1 and held against the directions alone."""
        key = target, integer_vector(radius) if any(radius) else (1,) * self.dim
        if key not in self._solved:
            self._solved[key] = self._solve(*key)
        return Location(radius, *self._solved[key])

    def _solve(self, target: IntVector, radius: IntVector) -> tuple[Combination, Separation]:
        from exactdd.lp.nearest import NearestCombination

        program = NearestCombination(target, radius)
        row = program.solve(self._nearest(target, program.batch))
        while any(row) and (more := self._breaking(row, bool(target[0]), program.batch)):
            row = program.solve(more)
        weights, denominator = program.weights
        points: list[Term] = []
        directions: list[Term] = []
        scale, left = as_point(target)[0] * denominator, [x * denominator for x in target]
        for generator, weight in zip(program.columns, weights):
            if weight:
                term = Term(Fraction(weight * as_point(generator)[0], scale), plain(generator))
                (points if generator[0] else directions).append(term)
                left = [x - weight * y for x, y in zip(left, generator)]
        point, residual = plain(target), tuple([Fraction(x, scale) for x in left[1:]])
        *a, b = plain_row(row)
        excess = -slack(row, target) / (max(map(abs, row[1:])) or 1)
        return (
            Combination(point, tuple(points), tuple(directions), residual),
            Separation(tuple(a), b, point, not target[0], excess),
        )

    def _nearest(self, target: IntVector, count: int) -> list[IntVector]:
        group, first = (self.points, len(self.directions.points)) if target[0] else (self.directions, 0)
        gaps = np.abs(group.floats - float_copies([as_point(target)], self.dim, group.shift)).max(axis=1)
        places = gaps.argsort(kind="stable")[:count].tolist()
        return [self.generators[first + place] for place in places] + self.generators[: min(first, count)]

    def _breaking(self, row: IntVector, with_points: bool, count: int) -> list[IntVector]:
        """The generators that break the row, the deepest first."""
        found = []
        groups = [(self.directions, (0, *row[1:]), 0), (self.points, row, len(self.directions.points))]
        for group, test, first in groups[: 1 + with_points]:
            if group.points:
                found += [self.generators[first + i] for i in islice(group.places_breaking(test), count)]
        return found
