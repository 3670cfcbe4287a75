"""Where a point lies to the hull of many generators, exactly, with a witness either way.

The program is: minimize s, such that some combination of the generators is within `s * radius` of the
target in each coordinate. It has few rows and very many columns, and the cases that matter differ in
the last digits, where a float solver's basis is no help. So this is a revised simplex method on an
integer adjugate, in which floats only put the columns in order.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, integer_vector, primitive
from exactdd.checking.findings import Combination, Separation, Term
from exactdd.checking.search import Points
from exactdd.checking.shadows import shadows, shift_for
from exactdd.checking.vectors import plain, plain_row, unit_direction
from exactdd.monitor import pulse

# After this many pivots with no gain, Bland's rule takes over, which cannot cycle.
_MOST_IDLE_PIVOTS = 100
_SCALE = -1  # the name of the variable s


@dataclass(frozen=True)
class Location:
    """`combination` is the nearest one. `separation` says something only if the target is not in the hull."""

    is_within: bool
    combination: Combination
    separation: Separation

    @property
    def size(self) -> Fraction:
        return max(map(abs, self.combination.residual))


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

    def locate(self, target: IntVector, radius: Vector) -> Location:
        """A direction is scaled to norm 1 and held against the directions alone."""
        is_exact = not any(radius)
        program = _Program(self, target, (1,) * self.dim if is_exact else integer_vector(radius))
        program.solve()
        point, scale = plain(target), target[0] or max(map(abs, target[1:]))
        points: list[Term] = []
        directions: list[Term] = []
        for generator, weight in program.weights():
            size = generator[0] or max(map(abs, generator[1:]))
            (points if generator[0] else directions).append(Term(weight * size / scale, plain(generator)))
        terms = [*points, *directions]
        residual = tuple([x - sum(t.weight * t.vector[j] for t in terms) for j, x in enumerate(point)])
        *a, b = plain_row(program.row())
        return Location(
            all(abs(x) <= r for x, r in zip(residual, radius)),
            Combination(point, tuple(points), tuple(directions), residual),
            Separation(tuple(a), b, point, not target[0], dot(a, point) - b),
        )


class _Program:
    """Row 0 fixes the points' weights. Rows j and dim + j bound coordinate j from either side.

    The variables are named: s, then the slack of each row by its number, then the generators.
    """

    def __init__(self, hull: Hull, target: IntVector, radius: IntVector) -> None:
        self.hull, self.target, self.radius = hull, target, radius
        self.height = 2 * hull.dim + 1
        self.basis = list(range(self.height))
        self.determinant = 1
        # Each row of the basis's inverse, times the determinant, ends in the value of its variable.
        self.table = [
            [*(int(i == k) for k in range(self.height)), value] for i, value in enumerate(self._lift(target))
        ]

    def solve(self) -> None:
        hull = self.hull
        if self.target[0]:
            goal = shadows([self.target], hull.dim, hull.points.shift)
            nearest = int(np.abs(hull.points.floats - goal).max(axis=1).argmin())
            self._pivot(0, self.height + len(hull.directions.points) + nearest)
        column = self._in_basis(_SCALE)
        self._pivot(max(range(1, self.height), key=lambda i: Fraction(self.table[i][-1], column[i])), _SCALE)
        idle = 0
        while _SCALE in self.basis and self.table[self.basis.index(_SCALE)][-1]:
            pulse()
            name = self._improving(lowest=idle > _MOST_IDLE_PIVOTS)
            if name is None:
                return
            column = self._in_basis(name)
            leaving = -1
            for i, step in enumerate(column):
                if step > 0 and (leaving < 0 or self._leaves_sooner(i, leaving, column)):
                    leaving = i
            idle = 0 if self.table[leaving][-1] else idle + 1
            self._pivot(leaving, name, column)

    def weights(self) -> list[tuple[IntVector, Fraction]]:
        return [
            (self.hull.generators[name - self.height], Fraction(row[-1], self.determinant))
            for name, row in zip(self.basis, self.table)
            if name >= self.height and row[-1]
        ]

    def row(self) -> IntVector:
        """The dual solution, as an inequality `(b, -a)` that every generator satisfies at the optimum."""
        dim = self.hull.dim
        if _SCALE not in self.basis:
            return (0,) * (dim + 1)
        dual = self.table[self.basis.index(_SCALE)]
        return primitive([-dual[0], *[dual[dim + j] - dual[j] for j in range(1, dim + 1)]])

    def _improving(self, lowest: bool) -> int | None:
        hull, dual = self.hull, self.table[self.basis.index(_SCALE)]
        slack = next((i for i in range(1, self.height) if dual[i] > 0), None)
        if slack is not None:
            return slack
        row, first = self.row(), self.height
        groups = [(hull.directions, (0, *row[1:])), (hull.points, row)][: 2 if self.target[0] else 1]
        for group, test in groups:
            places = group.places_breaking(test) if group.points else iter(())
            place = min(places, default=None) if lowest else next(places, None)
            if place is not None:
                return first + place
            first += len(group.points)
        return None

    def _leaves_sooner(self, i: int, k: int, column: Sequence[int]) -> bool:
        return (self.table[i][-1] * column[k], self.basis[i]) < (self.table[k][-1] * column[i], self.basis[k])

    def _in_basis(self, name: int) -> list[int]:
        if name >= self.height:
            column = self._lift(self.hull.generators[name - self.height])
        elif name == _SCALE:
            column = [0, *[-r for r in self.radius] * 2]
        else:
            return [row[name] for row in self.table]
        return [dot(row, column) for row in self.table]

    def _pivot(self, leaving: int, name: int, column: Sequence[int] | None = None) -> None:
        column = column or self._in_basis(name)
        sign = 1 if column[leaving] > 0 else -1
        pivot, pivot_row = sign * column[leaving], [sign * x for x in self.table[leaving]]
        self.table = [
            pivot_row
            if i == leaving
            else [(x * pivot - step * p) // self.determinant for x, p in zip(row, pivot_row)]
            for i, (row, step) in enumerate(zip(self.table, column))
        ]
        self.determinant, self.basis[leaving] = pivot, name

    @staticmethod
    def _lift(vector: IntVector) -> list[int]:
        return [*vector, *[-x for x in vector[1:]]]
