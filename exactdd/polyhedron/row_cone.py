"""What linear programs tell of the cone that rows cut out: its equations, its lines and its facets.

As in the engine, one cone serves both ways. If its rows are generators, its equations are the set's lines,
its lines are the set's equations, and its facets are the vertices and extreme rays.
"""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from exactdd.arithmetic import IntVector, dot
from exactdd.caching import cached_property
from exactdd.lp import Infeasible
from exactdd.monitor import progress
from exactdd.polyhedron.programs import RowProgram, farkas_of, point_of
from exactdd.polyhedron.spans import echelon, in_flint, null_space, projected, substituted

# The program of the kept rows is built anew once this share of their number was asked in vain.
_SHARE_OF_WASTED_PROGRAMS = 1 / 16


class _SolidCone(NamedTuple):
    """The cone within its own span, where it has an interior."""

    equations: list[IntVector]  # given rows that span them all; those of an echelon basis are far longer
    flat_rows: list[int]
    first_place: dict[IntVector, int]  # the other rows, in the coordinates that the equations leave
    inner: IntVector  # all of those are positive here


class RowCone:
    """The cone `{z : row · z >= 0, equation · z = 0}`, with no list of its rays."""

    def __init__(self, rows: Sequence[IntVector], equations: Sequence[IntVector], width: int) -> None:
        self._rows, self._equations, self._width = rows, equations, width
        self._columns = [*range(1, width), 0]  # the order in which pivots are sought

    @cached_property
    def lines(self) -> list[IntVector]:
        """Their reduced echelon basis."""
        return null_space([*self._rows, *self._equations], self._columns)

    @cached_property
    def equations(self) -> list[IntVector]:
        """The reduced echelon basis of the equations, given or implied."""
        return list(echelon(self._solid.equations, self._columns).values())

    @property
    def dim(self) -> int:
        return len(self._solid.inner)

    def canonical_rows(self, places: Sequence[int]) -> list[IntVector]:
        """These rows, made orthogonal to the equations."""
        return projected([self._rows[place] for place in places], self._solid.equations, self._width)

    @property
    def flat_rows(self) -> list[int]:
        """The places of the rows that are tight everywhere."""
        return self._solid.flat_rows

    @cached_property
    def facets(self) -> list[int]:
        """The place of the first row of each facet."""
        first_place = self._solid.first_place
        return sorted(first_place[row] for row in _needed(list(first_place), self._solid.inner))

    @cached_property
    def _solid(self) -> _SolidCone:
        """If no z makes all rows positive, the multipliers that prove it name rows that are always tight."""
        rows, width, listed = self._rows, self._width, set(self._rows)
        equations = [*self._equations, *(row for row in rows if tuple([-x for x in row]) in listed)]
        while True:
            basis = echelon(equations, range(width)[::-1])
            progress("equations", len(basis))
            free = [j for j in range(width) if j not in basis]
            short = (
                [tuple([row[j] for j in free]) for row in substituted(rows, basis, width)] if basis else rows
            )
            first_place: dict[IntVector, int] = {}
            for place, row in enumerate(short):
                if any(row):
                    first_place.setdefault(row, place)
            inner = (1,) + (0,) * (len(free) - 1)
            if not all(row[0] > 0 for row in first_place):
                raised = [(-(max(map(abs, row[1:]), default=0) or abs(row[0])), *row) for row in first_place]
                outcome = RowProgram(raised, [], len(free) + 1).feasibility
                if isinstance(outcome, Infeasible):
                    tight = [rows[place] for place, y in zip(first_place.values(), farkas_of(outcome)) if y]
                    equations += tight
                    continue
                inner = point_of(outcome)[1:]
            flat = [place for place, row in enumerate(short) if not any(row)]
            return _SolidCone(equations, flat, first_place, inner)


def _needed(rows: list[IntVector], inner: IntVector) -> list[IntVector]:
    """Clarkson's method, for distinct rows that are positive at `inner`.

    A row goes when multipliers prove it from the rows kept so far, on a slice through the whole cone.
    Otherwise the program gives a point beyond it, and the first row met on the way there is needed.
    """
    if not rows:
        return []
    shooter = _Shooter(rows, _shortened(inner, rows))
    kept = {shooter.first_met((0,) * len(inner)): None}
    pending, program, wasted = deque(range(len(rows))), None, 0
    while pending:
        progress("rows", len(rows) - len(pending), len(rows), f"{len(kept):,} needed so far")
        if (place := pending.popleft()) in kept:
            continue
        if program is None or wasted > len(kept) * _SHARE_OF_WASTED_PROGRAMS:
            program = RowProgram([(0, *rows[i]) for i in kept], [shooter.slice], len(inner) + 1)
            in_program, wasted = set(kept), 0
        # A shot in any direction meets a needed row, so a guess serves as long as that row is news.
        for search in (program.guess_beyond, program.beyond):
            target = search((0, *rows[place]))
            if target and (met := shooter.first_met(target[1:])) not in in_program:
                wasted += met in kept
                kept[met] = None
                pending.append(place)
                break
    return [rows[place] for place in kept]


def _shortened(inner: IntVector, rows: list[IntVector]) -> IntVector:
    """An inner point with fewer digits, if its leading ones will do."""
    excess = max(map(int.bit_length, inner)) - 60
    short = tuple([x >> max(0, excess) for x in inner])
    return short if all(dot(row, short) > 0 for row in rows) else inner


class _Shooter:
    """Exact rays from a point inside the cone."""

    def __init__(self, rows: list[IntVector], inner: IntVector) -> None:
        self._rows, self._matrix = rows, in_flint(rows, len(inner))
        self._slacks = [dot(row, inner) for row in rows]
        self._shift = 64 + max(map(int.bit_length, inner))
        longest = max(map(int.bit_length, self._slacks))
        weights = [1 << longest - slack.bit_length() for slack in self._slacks]
        total = list(map(int, (in_flint([weights], len(rows)) * self._matrix).entries()))
        # A positive sum of all rows is positive on the whole cone but its lines.
        self.slice = (-max(map(abs, total)), *total)

    def first_met(self, target: IntVector) -> int:
        """The place of a row that bounds a facet, among those met first on the way to the target.

        Divided by their slacks the rows are points, and the needed ones are the vertices of their hull.
        The least by a linear form, and then lexicographically, is such a vertex.
        """
        values = (self._matrix * in_flint([target], len(target)).transpose()).entries()
        slacks = self._slacks
        beyond = [i for i, value in enumerate(values) if value < 0] or range(len(values))
        # Rounding down keeps the order, so the least quotient is among those with the least floor.
        floors = [(values[i] << self._shift) // slacks[i] for i in beyond]
        least = min(floors)
        tied = [i for i, floor in zip(beyond, floors) if floor == least]
        if len(tied) == 1:
            return tied[0]
        return min(tied, key=lambda i: [Fraction(int(x), slacks[i]) for x in (values[i], *self._rows[i])])
