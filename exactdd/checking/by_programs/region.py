"""Where the set of some rows goes farthest past another row."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, dot, integer_vector, primitive
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.allowance import Allowance
from exactdd.checking.shadows import shadows
from exactdd.checking.vectors import both_ways
from exactdd.lp import Infeasible, Optimal
from exactdd.polyhedron.programs import RowProgram, point_of
from exactdd.polyhedron.spans import null_space

Window = Sequence[IntVector]

# The allowance grows with the norm. Across this ratio of norms, what is excused farther out may hide a fault.
FAR = 256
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


def windows_around(allowance: Allowance) -> list[Window]:
    """First the box around the allowance's points, with a size or two to spare on each side.

    Then its parts where the allowance is far smaller: ever smaller cubes about the origin, and a huddle.
    """
    sizes, whole = allowance.sizes, _box(allowance.points, allowance.sizes.by_coordinate)
    least = min([Fraction(max(map(abs, p[1:])), p[0]) for p in allowance.points])
    parts, radius = list[Window](), max(least, sizes.unit)
    while radius * FAR <= max(sizes.by_coordinate):
        parts.insert(0, _box([(1,) + (0,) * allowance.dim], [radius] * allowance.dim))
        radius *= FAR
    if sizes.huddle is not None:
        parts.append(_box([sizes.huddle.member], [sizes.huddle.reach / 16] * allowance.dim))
    return [whole, *[[*whole, *part] for part in parts]]


def _box(points: Sequence[IntVector], margins: Sequence[Fraction]) -> Window:
    """Its rows have few digits, so each side lies out by between one margin and eight."""
    rows, units = [], unit_rows(len(margins))
    for j, margin in enumerate(margins):
        step = Fraction(2) ** (margin.numerator.bit_length() - margin.denominator.bit_length() + 1)
        steps = [p[j + 1] * step.denominator // (p[0] * step.numerator) for p in points]
        for unit, level in zip(units[2 * j :], (1 - min(steps), max(steps) + 2)):
            rows.append(integer_vector([level * step, *unit[1:]]))
    return rows


def _holds(window: Window, generator: IntVector) -> bool:
    return bool(generator[0]) and all(dot(row, generator) >= 0 for row in window)


class Region:
    """The set of these rows. `windows` are boxes around the parts of the space that matter most.

    Far out, and along a direction, the allowance is large. What is worst there may be excused, and hide a
    fault nearer by. So the windows are searched as well. By convexity, what shows in none grows more slowly
    than a direction may be off. The first window holds the others.
    """

    def __init__(self, rows: Sequence[IntVector], windows: Sequence[Window], dim: int) -> None:
        self.rows, self.windows, self.dim = rows, windows, dim
        self._window_programs: dict[int, RowProgram] = {}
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
        """Points and directions of the set that break the row: the worst, and the worst in each window."""
        if row not in self._found:
            is_safe = row in self._listed or self.point is None
            self._found[row] = [] if is_safe else list(self._search(row))
        return self._found[row]

    def is_in_window(self, generator: IntVector) -> bool:
        return _holds(self.windows[0], generator)

    def lowest_in_window(self, row: IntVector) -> IntVector | None:
        outcome = self._in_window(0).minimize(row[1:])
        return point_of(outcome) if isinstance(outcome, Optimal) else None

    def _search(self, row: IntVector) -> Iterator[IntVector]:
        lines = [line for line in both_ways(self._lines) if dot(row, line) < 0]
        self._aim(self._program, row)
        worst = self._program.beyond(row)
        if worst is not None:
            yield worst if worst[0] else self._steepest(row)
        yield from lines
        for place, window in enumerate(self.windows):
            if lines or (worst is not None and not _holds(window, worst)):
                self._aim(self._in_window(place), row)
                near = self._in_window(place).beyond(row)
                yield from [near] if near else []
                if not place:
                    worst, lines = near, []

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
        ends = zip(self.windows[0][::2], self.windows[0][1::2])
        return [
            Fraction(low[0], low[j]) - Fraction(high[0], high[j]) for j, (low, high) in enumerate(ends, 1)
        ]

    def _steepest(self, row: IntVector) -> IntVector:
        """A program that has no optimum stops at any ray, however slowly the row falls along it."""
        outcome = self._directions.minimize(row[1:])
        assert isinstance(outcome, Optimal)
        return primitive([0, *outcome.point.numerators])

    def _in_window(self, place: int) -> RowProgram:
        if place not in self._window_programs:
            self._window_programs[place] = cross_section([*self.rows, *self.windows[place]], [], self.dim)
        return self._window_programs[place]

    @cached_property
    def _directions(self) -> RowProgram:
        """Those of the set, up to the length of the window in each coordinate."""
        box = [integer_vector([self._lengths[i // 2], *u[1:]]) for i, u in enumerate(unit_rows(self.dim))]
        return cross_section([*[(0, *row[1:]) for row in self.rows], *box], self._lines, self.dim)
