"""Shapes in small integers, and the exact maps that the hard families apply to them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from math import isqrt
from typing import Any

from exactdd.cases.choices import Choices
from exactdd.polyhedron import Polyhedron

Row = list[Any]  # ints and Fractions

_FINE = 256


@dataclass
class Draft:
    """A case under construction. Rows are `(*a, b)`, or for a hull `(*point, 1)` and `(*ray, 0)`.

    The first `dim` inequalities alone make a simplicial cone, and the origin starts inside the set.
    """

    is_hull: bool
    dim: int
    rows: list[Row]
    equations: list[Row] = field(default_factory=list)
    moves: list[Callable[["Draft"], None]] = field(default_factory=list)  # the changes of coordinates so far

    def stretch(self, j: int, factor: Any) -> None:
        """Multiply coordinate j of the set by `factor`, a Fraction. Only a hull can be squashed flat."""
        self.moves.append(lambda other: other.stretch(j, factor))
        for row in self.rows + self.equations:
            row[j] = row[j] * factor if self.is_hull else row[j] / (factor or Fraction(1))

    def scale(self, factor: Fraction) -> None:
        """Multiply the whole set by a positive factor."""
        self.moves.append(lambda other: other.scale(factor))
        for row in self.rows + self.equations:
            row[:] = (
                [*(x * factor for x in row[:-1]), row[-1]] if self.is_hull else [*row[:-1], row[-1] * factor]
            )

    def shear(self, i: int, j: int, factor: Any) -> None:
        """Add `factor` times coordinate j of the set to coordinate i."""
        self.moves.append(lambda other: other.shear(i, j, factor))
        for row in self.rows + self.equations:
            if self.is_hull:
                row[i] += factor * row[j]
            else:
                row[j] -= factor * row[i]

    def rotate(self, i: int, j: int, cos: Fraction, sin: Fraction) -> None:
        self.moves.append(lambda other: other.rotate(i, j, cos, sin))
        for row in self.rows + self.equations:
            row[i], row[j] = cos * row[i] - sin * row[j], sin * row[i] + cos * row[j]

    def translate(self, offset: Row) -> None:
        self.moves.append(lambda other: other.translate(offset))
        for row in self.rows + self.equations:
            if self.is_hull:
                row[:-1] = [x + row[-1] * step for x, step in zip(row, offset)]
            else:
                row[-1] += sum(a * step for a, step in zip(row, offset))

    def reflect(self, choices: Choices) -> None:
        """The plain shapes all lean one way."""
        for j in range(self.dim):
            if choices.one_in(2):
                self.stretch(j, Fraction(-1))

    def moved_alike(self, other: "Draft") -> "Draft":
        """`other`, taken through the changes of coordinates that this has been through."""
        for move in self.moves:
            move(other)
        return other

    def keep_few(self) -> None:
        """Of a plain shape: the rows that bound it, its rays, and a few more."""
        most = 2 * self.dim + 1
        self.rows = [row for i, row in enumerate(self.rows) if i < most or (self.is_hull and not row[-1])]

    def trim(self, count: int) -> None:
        """Plain rows make way for those that a family has added."""
        surplus = sum(bool(row[-1]) or not self.is_hull for row in self.rows) - count
        start = 2 * self.dim + 1
        del self.rows[start : start + max(0, min(surplus, count - start))]

    def exact(self) -> Polyhedron:
        """Without the equations."""
        if not self.is_hull:
            return Polyhedron.from_inequalities(
                [row[:-1] for row in self.rows], [row[-1] for row in self.rows]
            )
        return Polyhedron.from_generators(*([row[:-1] for row in self.rows if row[-1] == t] for t in (1, 0)))

    def axes(self, choices: Choices) -> tuple[int, int]:
        """Two different coordinates. There must be two."""
        i = choices.integer(0, self.dim - 1)
        return i, (i + choices.integer(1, self.dim - 1)) % self.dim

    def mix(self, choices: Choices) -> None:
        """Turn the set away from the axes by a map that keeps integers whole."""
        for _ in range(min(2, self.dim - 1)):
            self.shear(*self.axes(choices), choices.integer(-1, 1))


def inequalities(
    choices: Choices, dim: int, is_unbounded: bool, is_degenerate: bool, count: int | None = None
) -> Draft:
    """A simplex or an orthant, and cuts that graze a ball or, if degenerate, meet in lattice points.

    With a `count` of rows the cuts have finer numbers, so that few are redundant.
    """
    reach = choices.integer(1, 2) if is_degenerate else choices.integer(4, 9)
    rows = [[*axis(dim, j, -1), reach] for j in range(dim)]
    if not is_unbounded:
        is_box = is_degenerate and choices.one_in(2) and (count or 2 * dim) >= 2 * dim
        rows += [[*axis(dim, j, 1), reach] for j in range(dim)] if is_box else [[*[1] * dim, reach * dim]]
    keeps_cone = is_unbounded and not choices.one_in(3)
    apex = choices.vector(dim, -1, 1) if is_degenerate else []
    spread = min(max(count, 30), 1000) if count else 9

    def cut(choices: Choices) -> Row:
        a = choices.nonzero_vector(dim, choices.integer(1, 2) if is_degenerate else spread)
        if keeps_cone:
            a = [-abs(x) for x in a]
        elif is_unbounded and sum(a) > 0:  # the direction (1, ..., 1) stays
            a = [-x for x in a]
        if is_degenerate:
            return [*a, reach * max(1, sum(x * y for x, y in zip(a, apex)))]
        if count:
            return [*a, Fraction(isqrt(9 * _FINE**2 * sum(x * x for x in a)) + 1, _FINE)]
        return [*a, isqrt(9 * sum(x * x for x in a)) + choices.integer(0, 5)]

    more = (count - len(rows),) * 2 if count else (0, 3 * dim + 2)
    return Draft(False, dim, rows + choices.several(*more, cut))


def hull(
    choices: Choices, dim: int, is_unbounded: bool, is_degenerate: bool, count: int | None = None
) -> Draft:
    """The corners of a simplex, and more points: on a coarse grid if degenerate.

    With a `count` of points the others lie near a sphere, so that most are vertices.
    """

    def point(choices: Choices) -> Row:
        if not count or is_degenerate:
            return [*choices.vector(dim, -reach, reach), 1]
        way, radius = choices.nonzero_vector(dim, 10**6), _FINE * reach * (isqrt(dim) + 1)
        return [*(Fraction(radius * x // isqrt(sum(y * y for y in way)), _FINE) for x in way), 1]

    reach = choices.integer(1, 2) if is_degenerate else choices.integer(9, 30)
    rows = [[*[-reach] * dim, 1], *([*axis(dim, j, reach), 1] for j in range(dim))]
    more = (count - len(rows),) * 2 if count else (0, 5 * dim)
    rows += choices.several(*more, point)
    if is_unbounded:
        rows += choices.several(1, dim + 1, lambda c: [c.integer(1, 3), *c.vector(dim - 1, -3, 3), 0])
    return Draft(True, dim, rows)


def axis(dim: int, j: int, length: int) -> Row:
    return [length * (i == j) for i in range(dim)]
