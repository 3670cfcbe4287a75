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
from exactdd.lp import Bounds, Optimal, Program, Solver
from exactdd.lp.matrix import IntegerMatrix
from exactdd.monitor import progress
from exactdd.polyhedron.programs import RowProgram
from exactdd.polyhedron.spans import echelon, in_flint, null_space, projected, rank, substituted
from exactdd.polyhedron.sparse_rows import IntegerTerms, dense, require_room
from exactdd.polyhedron.system import opposite

# The program of the kept rows is built anew once this share of their number was asked in vain.
_SHARE_OF_WASTED_PROGRAMS = 1 / 16


class _Interior(NamedTuple):
    """Of the cone within its own span."""

    equations: list[IntegerTerms]  # given rows that span them all; those of an echelon basis are far longer
    flat_rows: list[int]
    point: Sequence[int]  # all other rows are positive here


class RowCone:
    """The cone `{z : row · z >= 0, equation · z = 0}`, with no list of its rays. The rows are primitive."""

    def __init__(self, rows: Sequence[IntegerTerms], equations: Sequence[IntegerTerms], width: int) -> None:
        self._rows, self._equations, self._width = rows, equations, width
        self._columns = [*range(1, width), 0]  # the order in which pivots are sought

    @cached_property
    def lines(self) -> list[IntVector]:
        """Their reduced echelon basis."""
        return null_space(self._dense([*self._rows, *self._equations]), self._columns)

    @cached_property
    def equations(self) -> list[IntVector]:
        """The reduced echelon basis of the equations, given or implied."""
        return list(echelon(self._dense(self._interior.equations), self._columns).values())

    @property
    def dim(self) -> int:
        equations = self._interior.equations
        fixed = {row[0][0] for row in equations if len(row) == 1}
        others = [row for row in equations if len(row) > 1]
        places = {j: k for k, j in enumerate({j for row in others for j, _ in row} - fixed)}
        require_room(len(others), len(places))
        rows = [dense([(places[j], x) for j, x in row if j in places], len(places)) for row in others]
        return self._width - len(fixed) - rank(rows, len(places))

    def canonical_rows(self, places: Sequence[int]) -> list[IntVector]:
        """These rows, made orthogonal to the equations."""
        rows = self._dense([self._rows[place] for place in places])
        return projected(rows, self._dense(self._interior.equations), self._width)

    @property
    def flat_rows(self) -> list[int]:
        """The places of the rows that are tight everywhere."""
        return self._interior.flat_rows

    @cached_property
    def facets(self) -> list[int]:
        """The place of the first row of each facet, found in the coordinates that the equations leave."""
        basis = echelon(self._dense(self._interior.equations), range(self._width)[::-1])
        free = [j for j in range(self._width) if j not in basis]
        first_place: dict[IntVector, int] = {}
        for place, row in enumerate(substituted(self._dense(self._rows), basis, self._width)):
            if any(row):
                first_place.setdefault(tuple([row[j] for j in free]), place)
        inner = tuple([self._interior.point[j] for j in free])
        return sorted(first_place[row] for row in _needed(list(first_place), inner))

    @cached_property
    def _interior(self) -> _Interior:
        rows, listed = self._rows, set(self._rows)
        is_flat = [opposite(row) in listed for row in rows]
        paired = dict.fromkeys(row for row, flat in zip(rows, is_flat) if flat and row and row[0][1] > 0)
        equations = [*self._equations, *paired]
        places = [place for place, flat in enumerate(is_flat) if not flat]
        point, tight = _inner_point([rows[place] for place in places], equations, self._width)
        for place in (places[k] for k in tight):
            is_flat[place] = True
            equations.append(rows[place])
        return _Interior(equations, [place for place, flat in enumerate(is_flat) if flat], point)

    def _dense(self, rows: Sequence[IntegerTerms]) -> list[IntVector]:
        require_room(len(rows), self._width)
        return [dense(row, self._width) for row in rows]


def _inner_point(
    rows: list[IntegerTerms], equations: list[IntegerTerms], width: int
) -> tuple[Sequence[int], list[int]]:
    """A point of the cone at which as many rows as can be are positive, and the places of the others."""
    if all(row[0][0] == 0 and row[0][1] > 0 for row in rows) and not any(
        row and row[0][0] == 0 for row in equations
    ):
        return (1,) + (0,) * (width - 1), []
    sizes = [max([abs(x) for j, x in row if j], default=abs(row[0][1])) for row in rows]
    free: list[Bounds] = [(None, None)] * width
    zero: list[Bounds] = [(0, 0)] * len(equations)
    program = Program(
        IntegerMatrix.of([*rows, *equations], width), [*[(size, None) for size in sizes], *zero], free
    )
    if isinstance(outcome := Solver(program).minimize([0] * width), Optimal):
        return outcome.point.numerators, []
    # Each row gets a share between 0 and 1 by which it is positive. In a cone, all that can be have 1.
    shared = [(*row, (width + k, -size)) for k, (row, size) in enumerate(zip(rows, sizes))]
    matrix = IntegerMatrix.of([*shared, *equations], width + len(rows))
    program = Program(matrix, [*[(0, None)] * len(rows), *zero], [*free, *[(0, 1)] * len(rows)])
    outcome = Solver(program).minimize([0] * width + [-1] * len(rows))
    assert isinstance(outcome, Optimal)
    values = outcome.point.numerators
    return values[:width], [k for k, share in enumerate(values[width:]) if not share]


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
