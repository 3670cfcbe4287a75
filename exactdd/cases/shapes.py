"""Shapes in small integers, and the exact maps that the hard families apply to them."""

from dataclasses import dataclass
from math import isqrt
from typing import Any

from exactdd.cases.choices import Choices

Row = list[Any]  # ints and Fractions


@dataclass
class Draft:
    """A case under construction. Rows are `(*a, b)`, or for a hull `(*point, 1)` and `(*ray, 0)`.

    The first `dim` inequalities alone make a simplicial cone, and the origin starts inside the set.
    """

    is_hull: bool
    dim: int
    rows: list[Row]

    def stretch(self, j: int, factor: Any) -> None:
        """Multiply coordinate j of the set by `factor`, a Fraction."""
        for row in self.rows:
            row[j] = row[j] * factor if self.is_hull else row[j] / factor

    def shear(self, i: int, j: int, factor: Any) -> None:
        """Add `factor` times coordinate j of the set to coordinate i."""
        for row in self.rows:
            if self.is_hull:
                row[i] += factor * row[j]
            else:
                row[j] -= factor * row[i]

    def translate(self, offset: list[int]) -> None:
        for row in self.rows:
            if self.is_hull:
                row[:-1] = [x + row[-1] * step for x, step in zip(row, offset)]
            else:
                row[-1] += sum(a * step for a, step in zip(row, offset))

    def axes(self, choices: Choices) -> tuple[int, int]:
        """Two different coordinates. There must be two."""
        i = choices.integer(0, self.dim - 1)
        return i, (i + choices.integer(1, self.dim - 1)) % self.dim

    def mix(self, choices: Choices) -> None:
        """Turn the set away from the axes by a map that keeps integers whole."""
        for _ in range(min(2, self.dim - 1)):
            self.shear(*self.axes(choices), choices.integer(-1, 1))


def inequalities(choices: Choices, dim: int, is_unbounded: bool, is_degenerate: bool) -> Draft:
    """A simplex or an orthant, and cuts that graze a ball or, if degenerate, meet in lattice points."""
    reach = choices.integer(1, 2) if is_degenerate else choices.integer(4, 9)
    rows = [[*_axis(dim, j, -1), reach] for j in range(dim)]
    if not is_unbounded:
        is_box = is_degenerate and choices.one_in(2)
        rows += [[*_axis(dim, j, 1), reach] for j in range(dim)] if is_box else [[*[1] * dim, reach * dim]]
    keeps_cone = is_unbounded and not choices.one_in(3)
    apex = choices.vector(dim, -1, 1) if is_degenerate else []

    def cut(choices: Choices) -> Row:
        a = choices.nonzero_vector(dim, choices.integer(1, 2) if is_degenerate else 9)
        if keeps_cone:
            a = [-abs(x) for x in a]
        elif is_unbounded and sum(a) > 0:  # the direction (1, ..., 1) stays
            a = [-x for x in a]
        if is_degenerate:
            return [*a, reach * max(1, sum(x * y for x, y in zip(a, apex)))]
        return [*a, isqrt(9 * sum(x * x for x in a)) + choices.integer(0, 5)]

    return Draft(False, dim, rows + choices.several(0, 3 * dim + 2, cut))


def hull(choices: Choices, dim: int, is_unbounded: bool, is_degenerate: bool) -> Draft:
    """The corners of a simplex, and more points: on a coarse grid if degenerate."""
    reach = choices.integer(1, 2) if is_degenerate else choices.integer(9, 30)
    rows = [[*[-reach] * dim, 1], *([*_axis(dim, j, reach), 1] for j in range(dim))]
    rows += choices.several(0, 5 * dim, lambda c: [*c.vector(dim, -reach, reach), 1])
    if is_unbounded:
        rows += choices.several(1, dim + 1, lambda c: [c.integer(1, 3), *c.vector(dim - 1, -3, 3), 0])
    return Draft(True, dim, rows)


def _axis(dim: int, j: int, length: int) -> Row:
    return [length * (i == j) for i in range(dim)]
