"""Where sets leave a gap in another, or overlap, by more than their rows' leeways.

A leeway is convex, so its tangent at a point is a plain row that is exact there, and nowhere too wide.
Both searches look at the middle of a cell, and cut the cell by tangents until it is gone or shows a fault.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from exactdd.arithmetic import IntVector, dot, integer_vector, primitive
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import float_copies
from exactdd.checking.geometry.scans import Rows
from exactdd.checking.rule.allowance import Allowance, Leeway
from exactdd.checking.values import NO_ERROR, Error
from exactdd.engine import IntegerCone
from exactdd.engine.linear import negated
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.questions import both_ways


class Tiling:
    """Of a whole and of pieces that are not empty, all in a space that the whole spans.

    With `is_exact` no row has any leeway, and the allowance only says what would be allowed.
    """

    def __init__(
        self, whole: IntegerForm, pieces: Sequence[IntegerForm], allowance: Allowance, is_exact: bool
    ) -> None:
        self.is_exact = is_exact
        self.whole, self.pieces, self.allowance = whole, pieces, allowance
        self.dim, self.shift = whole.width - 1, allowance.sizes.shift
        self.own_rows = [both_ways(piece.facets, piece.equations) for piece in pieces]
        self._leeways: dict[IntVector, Leeway] = {}
        self._tangents: dict[tuple[IntVector, IntVector, int], IntVector] = {}

    def gaps(self) -> Iterator[tuple[IntVector, Error]]:
        """Points deep in the whole that no piece nearly holds, with the least that one is off."""
        # What is not deep in the whole counts as held by the outside of a facet.
        covers = [*self.own_rows, *[[negated(row)] for row in self.whole.facets]]
        if not all(covers):  # a piece is the whole space
            return
        rows = Rows([row for cover in covers for row in cover], self.dim, self.shift)
        starts = [0, *accumulate(map(len, covers))]
        cells, done = [self.whole.primal_cone.copy()], 0
        while cells:
            progress("cells searched for a gap", done := done + 1)
            x = _middle(cell := cells.pop())
            slacks, signs = self._slacks(rows, x), self._signs(x)
            broken = []
            for k in np.argsort(-np.minimum.reduceat(slacks, starts[:-1]), kind="stable").tolist():
                order = [covers[k][i] for i in slacks[starts[k] : starts[k + 1]].argsort().tolist()]
                beyond = (r for r in order if dot(r, x) < 0 and dot(self._tangent(r, signs, 1), x) < 0)
                if (row := next(beyond, None)) is None:
                    cells += self._less(cell, order, signs)
                    break
                broken += [row] * (k < len(self.pieces))
            else:
                yield x, self._nearest(broken, x)

    def overlaps(self) -> Iterator[tuple[int, int, IntVector, Error]]:
        """Two places, a point that is deep in both pieces, and how deep."""
        lows, highs = self._boxes
        solid = np.array([not piece.equations for piece in self.pieces], dtype=np.bool_)
        for i in np.flatnonzero(solid).tolist():
            progress("pieces searched for an overlap", i, len(self.pieces))
            # Rounding keeps the order, so boxes that are apart in floats are apart.
            may_meet = solid & (lows <= highs[i]).all(axis=1) & (lows[i] <= highs).all(axis=1)
            for j in np.flatnonzero(may_meet[:i]).tolist():
                if (x := self._deep_in(i, j)) is not None:
                    yield j, i, x, self._nearest(list(map(negated, self.own_rows[i] + self.own_rows[j])), x)

    def leeway(self, row: IntVector) -> Leeway:
        if row not in self._leeways:
            none = Leeway(row, (Fraction(0),) * self.dim, self.allowance.units)
            self._leeways[row] = none if self.is_exact else self.allowance.leeway(row)
        return self._leeways[row]

    def _less(self, cell: IntegerCone, rows: Sequence[IntVector], signs: IntVector) -> Iterator[IntegerCone]:
        """The cell without what these rows nearly hold, in parts. It uses the cell up."""
        for row in rows:
            if not _reaches(cell, negated(row)) or not _reaches(
                cell, negated(row := self._tangent(row, signs, 1))
            ):
                continue
            if not _reaches(cell, row):
                yield cell
                return
            part = cell.copy()
            part.cut(negated(row))
            cell.cut(row)
            yield part

    def _deep_in(self, i: int, j: int) -> IntVector | None:
        cell, is_own = self.pieces[i].primal_cone, False
        while True:
            pulse()
            x = _middle(cell)
            rows = (self._scans[k].rows[n] for k in (j, i) for n in self._slacks(self._scans[k], x).argsort())
            signs = self._signs(x)
            tangents = (self._tangent(row, signs, -1) for row in rows)
            if (shallow := next((row for row in tangents if dot(row, x) <= 0), None)) is None:
                return x
            if not _reaches(cell, shallow):
                return None
            cell, is_own = cell if is_own else cell.copy(), True
            cell.cut(shallow)

    def _tangent(self, row: IntVector, signs: IntVector, way: int) -> IntVector:
        """The row, loosened by its leeway or for `way=-1` tightened, where coordinates have these signs."""
        if self.is_exact:
            return row
        if (key := (row, signs, way)) not in self._tangents:
            _, weights, units = self.leeway(row)
            level = sum([w * unit for w, unit, sign in zip(weights, units, signs) if not sign])
            terms = [level, *[w * sign for w, sign in zip(weights, signs)]]
            self._tangents[key] = integer_vector([x + way * term for x, term in zip(row, terms)])
        return self._tangents[key]

    def _signs(self, x: IntVector) -> IntVector:
        """0 for a coordinate within its unit."""
        limits = [unit * x[0] for unit in self.allowance.units]
        return tuple([(entry > limit) - (entry < -limit) for entry, limit in zip(x[1:], limits)])

    def _slacks(self, rows: Rows, x: IntVector) -> np.ndarray:
        """In floats, only to choose what to try first."""
        return rows.normals @ float_copies([x], self.dim, self.shift)[0] + rows.offsets

    def _nearest(self, broken: Sequence[IntVector], x: IntVector) -> Error:
        """How far the point is beyond the nearest of these rows."""
        row = max(broken, key=lambda row: Fraction(dot(row, x), sum(map(abs, row[1:]))), default=None)
        return NO_ERROR if row is None else self.allowance.leeway(row).error(x)

    @cached_property
    def _scans(self) -> list[Rows]:
        return [Rows(rows, self.dim, self.shift) for rows in self.own_rows]

    @cached_property
    def _boxes(self) -> tuple[np.ndarray, np.ndarray]:
        ends = []
        for piece in self.pieces:
            points = float_copies([g for g in piece.generators if g[0]], self.dim, self.shift)
            rays = [g[1:] for g in both_ways(piece.generators, piece.lines) if not g[0]]
            is_open = ([any(sign * ray[j] > 0 for ray in rays) for j in range(self.dim)] for sign in (-1, 1))
            ends.append(list(map(np.where, is_open, (-np.inf, np.inf), (points.min(0), points.max(0)))))
        both: np.ndarray = np.array(ends).reshape(-1, 2, self.dim)
        return both[:, 0], both[:, 1]


def _reaches(cell: IntegerCone, row: IntVector) -> bool:
    """Whether some of the cell satisfies the row strictly."""
    return any(dot(row, g) > 0 for g in cell.rays()) or any(dot(row, line) for line in cell.lines)


def _middle(cell: IntegerCone) -> IntVector:
    """A point inside: the sum of the generators, scaled by powers of two so that they weigh about alike."""
    generators = cell.rays()
    lengths = [(g[0] or max(map(abs, g))).bit_length() for g in generators]
    most = max(lengths)
    return primitive([sum([x << most - n for x, n in zip(column, lengths)]) for column in zip(*generators)])
