"""Where the set of some rows goes farthest past another row."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, dot, integer_vector, primitive
from exactdd.caching import cached_property
from exactdd.checking.allowance import Allowance
from exactdd.checking.shadows import Floats, shadows
from exactdd.checking.vectors import both_ways
from exactdd.lp import Infeasible, Optimal
from exactdd.polyhedron.programs import RowProgram, point_of
from exactdd.polyhedron.spans import null_space

_VISIBLE_TURN = 1e-3


def unit_rows(dim: int) -> list[IntVector]:
    """`x_j >= 0` and `x_j <= 0`, for each coordinate in turn."""
    return both_ways([tuple([int(i == j) for i in range(dim + 1)]) for j in range(1, dim + 1)])


def cross_section(rows: Sequence[IntVector], lines: Sequence[IntVector], dim: int) -> RowProgram:
    """The points that are orthogonal to the lines. Opposite rows are joined, which spares many steps."""
    listed, one_sided, equations = set(rows), [], list(lines)
    for row, opposite in (both_ways([row]) for row in dict.fromkeys(rows)):
        if opposite not in listed:
            one_sided.append(row)
        elif row > opposite:
            equations.append(row)
    return RowProgram(one_sided, equations, dim + 1)


def window_around(allowance: Allowance) -> list[IntVector]:
    """The rows of the box around the allowance's points, with a size or two to spare on each side."""
    rows, units = [], unit_rows(allowance.dim)
    for j, size in enumerate(allowance.sizes.by_coordinate):
        step = Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length() + 1)
        steps = [p[j + 1] * step.denominator // (p[0] * step.numerator) for p in allowance.points]
        for unit, level in zip(units[2 * j :], (1 - min(steps), max(steps) + 2)):
            rows.append(integer_vector([level * step, *unit[1:]]))
    return rows


class Region:
    """The set of these rows. `window` is a box around the part of the space that matters most.

    Far out, and along a direction, the allowance is large. What is worst there may be excused, and hide a
    fault nearer by. So the window is searched as well. By convexity, what shows in neither grows more slowly
    than a direction may be off.
    """

    def __init__(self, rows: Sequence[IntVector], window: Sequence[IntVector], dim: int) -> None:
        self.rows, self.window, self.dim = rows, window, dim
        self._listed = set(rows)
        self._lines = [(0, *line) for line in null_space([row[1:] for row in rows], range(dim))]
        self._program = cross_section(rows, self._lines, dim)
        self._found: dict[IntVector, list[IntVector]] = {}

    @cached_property
    def point(self) -> IntVector | None:
        """None for the empty set."""
        outcome = self._program.feasibility
        return None if isinstance(outcome, Infeasible) else point_of(outcome)

    def past(self, row: IntVector) -> list[IntVector]:
        """Points and directions of the set that break the row: the worst, and the worst in the window."""
        if row not in self._found:
            is_safe = row in self._listed or self.point is None
            self._found[row] = [] if is_safe else list(self._search(row))
        return self._found[row]

    def is_in_window(self, generator: IntVector) -> bool:
        return bool(generator[0]) and all(dot(row, generator) >= 0 for row in self.window)

    def lowest_in_window(self, row: IntVector) -> IntVector | None:
        outcome = self._in_window.minimize(row[1:])
        return point_of(outcome) if isinstance(outcome, Optimal) else None

    def _search(self, row: IntVector) -> Iterator[IntVector]:
        lines = [line for line in both_ways(self._lines) if dot(row, line) < 0]
        self._aim(self._program, row)
        worst = self._program.beyond(row)
        if worst is not None:
            yield worst if worst[0] else self._steepest(row)
        yield from lines
        if lines or (worst is not None and not self.is_in_window(worst)):
            self._aim(self._in_window, row)
            near = self._in_window.beyond(row)
            yield from [near] if near else []

    def _aim(self, program: RowProgram, row: IntVector) -> None:
        """To HiGHS, a row that is one of ours but for its last digits is level on all of that facet.

        With the difference enlarged it finds the best vertex there, and stays at it. That spares exact steps.
        """
        if not self.rows:
            return
        normal = self._normals([row])[0]
        gaps = np.abs(self._own_normals - normal).max(axis=1)
        own, gap = self.rows[int(gaps.argmin())], float(gaps.min())
        if gap < _VISIBLE_TURN:
            j = int(np.abs(normal).argmax()) + 1
            factor = int(_VISIBLE_TURN / max(gap, 2.0**-53))
            scaled = [(x * abs(own[j]), y * abs(row[j])) for x, y in zip(row, own)]
            program.guess_beyond(tuple([y + factor * (x - y) for x, y in scaled]))

    def _normals(self, rows: Sequence[IntVector]) -> Floats:
        """In units of the window, at norm 1."""
        units = integer_vector(self._lengths)
        scaled = [[x * unit for x, unit in zip(row[1:], units)] for row in rows]
        return shadows([(max(map(abs, normal)) or 1, *normal) for normal in scaled], self.dim)

    @cached_property
    def _own_normals(self) -> Floats:
        return self._normals(self.rows)

    @cached_property
    def _lengths(self) -> list[Fraction]:
        """Of the window."""
        ends = zip(self.window[::2], self.window[1::2])
        return [
            Fraction(low[0], low[j]) - Fraction(high[0], high[j]) for j, (low, high) in enumerate(ends, 1)
        ]

    def _steepest(self, row: IntVector) -> IntVector:
        """A program that has no optimum stops at any ray, however slowly the row falls along it."""
        outcome = self._directions.minimize(row[1:])
        assert isinstance(outcome, Optimal)
        return primitive([0, *outcome.point.numerators])

    @cached_property
    def _in_window(self) -> RowProgram:
        return cross_section([*self.rows, *self.window], [], self.dim)

    @cached_property
    def _directions(self) -> RowProgram:
        """Those of the set, up to the length of the window in each coordinate."""
        box = [integer_vector([self._lengths[i // 2], *u[1:]]) for i, u in enumerate(unit_rows(self.dim))]
        return cross_section([*[(0, *row[1:]) for row in self.rows], *box], self._lines, self.dim)
