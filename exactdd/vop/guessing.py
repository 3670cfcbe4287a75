"""The simplex method in floats, for many weighted sums at once. Nothing that it says is trusted.

A basis is optimal for a whole cone of weights, and its neighbours are one pivot away. So each sum starts
from the best of the tableaux met so far, and usually ends there or a few pivots on.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.matrix import Flags, Places
from exactdd.monitor import pulse

_ENTRIES_KEPT = 2**22
_MOST_TABLEAUX_KEPT = 2048
_ENTRIES_IN_CACHE = 2**15
_MOST_STEPS = 60
_NOISE = 1e-10


class Guesses(NamedTuple):
    """For each weighted sum, a basis as in `lp.Basis`, and what floats make of it."""

    is_basic: Flags
    at_upper: Flags
    is_optimal: Flags
    is_beyond: Flags  # the sum falls below its level


@dataclass
class _Walks:
    """The sums that are under way, one to a row. The tableau of each is that of `start` plus `columns`
    transposed times `rows`, since a pivot adds one product of a column and a row."""

    place: Places
    start: Places
    basic: Places
    nonbasic: Places
    values: Floats  # of the basic variables
    resting: Floats  # the values of the others
    reduced: Floats
    columns: Floats
    rows: Floats

    def only(self, chosen: Any) -> "_Walks":
        return _Walks(*(array[chosen] for array in vars(self).values()))


class FloatSimplex:
    """The variables are x and then `matrix @ x`. A tableau gives the basic ones, and then the objectives,
    in terms of the others."""

    def __init__(self, matrix: Floats, objectives: Floats, lower: Floats, upper: Floats) -> None:
        self._height, self._width = height, width = matrix.shape
        stacked = np.vstack([matrix, objectives])
        row_sizes = _sizes(stacked, 1)
        column_sizes = _sizes(stacked / row_sizes[:, None], 0)
        self._matrix = stacked / row_sizes[:, None] / column_sizes
        bounds = np.array([lower, upper]) * np.concatenate([column_sizes, 1 / row_sizes[:height]])
        telling = np.sort(np.abs(bounds[np.isfinite(bounds) & (bounds != 0)]))
        unit = telling[len(telling) // 2] if len(telling) else 1.0
        self._lower, self._upper = bounds / unit
        self._facet_scales = np.concatenate([[1 / unit], row_sizes[height:]])
        self._is_loose = np.isfinite(bounds).all(axis=0)  # in a box and in no row
        self._is_loose &= np.concatenate([~matrix.any(axis=0), np.zeros(height, np.bool_)])

        room = max(1, min(_MOST_TABLEAUX_KEPT, _ENTRIES_KEPT // stacked.size))
        self._tableaux = np.empty((room, *stacked.shape))
        self._basic, self._nonbasic = np.empty((room, height), np.intp), np.empty((room, width), np.intp)
        self._values, self._resting = np.empty((room, len(stacked))), np.empty((room, width))
        self.kept = 0  # how many so far: the newest overwrite the oldest

    def keep(self, is_basic: Flags, at_upper: Flags) -> None:
        """Let sums start from this feasible basis."""
        width = self._width
        basic, nonbasic = is_basic.nonzero()[0], (~is_basic).nonzero()[0]
        columns, others = basic[basic < width], nonbasic[nonbasic < width]
        rows = self._matrix[nonbasic[len(others) :] - width]
        lower = np.where(np.isfinite(self._lower), self._lower, 0)
        with np.errstate(all="ignore"):
            try:
                x = np.linalg.solve(rows[:, columns], np.hstack([-rows[:, others], np.eye(len(rows))]))
            except np.linalg.LinAlgError:
                return
            rest = np.delete(self._matrix, nonbasic[len(others) :] - width, axis=0)
            tableau = np.vstack([x, rest[:, columns] @ x])
            tableau[len(x) :, : len(others)] += rest[:, others]
            resting = np.where(at_upper, self._upper, lower)[nonbasic]
            self._store(tableau, basic, nonbasic, resting)

    def minimize(self, facets: Floats) -> Guesses:
        """For each row `(-level, *weight)`, the weighted sum of the objectives. A basis must be kept."""
        count, variables = len(facets), self._height + self._width
        is_basic, at_upper = np.zeros((2, count, variables), np.bool_)
        is_optimal, is_beyond = np.zeros((2, count), np.bool_)
        new, seen = [], set()
        with np.errstate(all="ignore"):
            facets = facets * self._facet_scales
            facets /= np.abs(facets[:, 1:]).max(axis=1, keepdims=True)
            for ended, has_moved in self._walk(facets[:, 1:]):
                place = ended.place
                is_basic[place[:, None], ended.basic] = is_optimal[place] = True
                at_upper[place[:, None], ended.nonbasic] = ended.resting == self._upper[ended.nonbasic]
                terms = ended.reduced * ended.resting
                margin = _NOISE * (1 + np.abs(terms).sum(axis=1))
                is_beyond[place] = terms.sum(axis=1) + facets[place, 0] < -margin
                firsts = []
                for i in (is_beyond[place] & has_moved).nonzero()[0].tolist():
                    if (key := is_basic[place[i]].tobytes() + at_upper[place[i]].tobytes()) not in seen:
                        seen.add(key)
                        firsts.append(i)
                if firsts:
                    new.append(ended.only(firsts))
            self._store_ends(new)  # only now, since walks read the tableaux that these overwrite
        return Guesses(is_basic, at_upper, is_optimal, is_beyond)

    def _walk(self, weights: Floats) -> Iterator[tuple[_Walks, bool]]:
        """The walks as they reach an optimum, and whether they moved. Some never do."""
        walks, has_moved = self._start(weights)
        for _ in range(_MOST_STEPS):
            pulse()
            gains = self._gains(walks)
            entering = gains.argmax(axis=1)
            goes_on = gains[np.arange(len(gains)), entering] > _NOISE
            if not goes_on.all():
                yield walks.only(~goes_on), has_moved
                if not goes_on.any():
                    return
                walks, entering = walks.only(goes_on), entering[goes_on]
            has_moved = True
            if not (is_bounded := self._step(walks, entering)).all():
                walks = walks.only(is_bounded)

    def _start(self, weights: Floats) -> tuple[_Walks, bool]:
        count, height = len(weights), self._height
        values = self._values[: self.kept, height:]
        # Ties go to the newest, so that the facets around a new point end at one basis.
        ages = (self.kept - 1 - np.arange(len(values))) % len(self._values)
        terms = np.vstack([values.T, ages * (_NOISE / _MOST_TABLEAUX_KEPT)])
        factors, block = np.hstack([weights, np.ones((count, 1))]), _ENTRIES_IN_CACHE // len(values)
        start = np.concatenate(
            [(factors[i : i + block] @ terms).argmin(axis=1) for i in range(0, count, block)]
        )
        walks = _Walks(
            place=np.arange(count),
            start=start,
            basic=self._basic[start],
            nonbasic=self._nonbasic[start],
            values=self._values[start, :height],
            resting=self._resting[start],
            reduced=(weights[:, None, :] @ self._tableaux[start, height:])[:, 0],
            columns=np.empty((count, 0, len(self._matrix))),
            rows=np.empty((count, 0, self._width)),
        )
        if not self._is_loose.any():
            return walks, False
        # Nothing blocks these, so they all change sides in one step.
        flips = self._is_loose[walks.nonbasic] & (self._gains(walks) > _NOISE)
        preferred = np.where(walks.reduced < 0, self._upper[walks.nonbasic], self._lower[walks.nonbasic])
        walks.resting = np.where(flips, preferred, walks.resting)
        return walks, True

    def _gains(self, walks: _Walks) -> Floats:
        """How fast the cost falls along each nonbasic variable, in the directions that are open to it."""
        can_rise = walks.resting < self._upper[walks.nonbasic]
        can_fall = walks.resting > self._lower[walks.nonbasic]
        return np.maximum(-walks.reduced * can_rise, walks.reduced * can_fall)

    def _step(self, walks: _Walks, entering: Places) -> Flags:
        """Move each entering variable until it or a basic one meets a bound. Return whether one did."""
        each, height = np.arange(len(entering)), self._height
        column = self._tableaux[walks.start, :, entering]
        column += (walks.rows[each, None, :, entering] @ walks.columns)[:, 0]
        variable, origin = walks.nonbasic[each, entering], walks.resting[each, entering]
        sign = -np.sign(walks.reduced[each, entering])
        far_side = np.where(sign > 0, self._upper[variable], self._lower[variable])
        rates = column[:, :height] * sign[:, None]
        bounds = np.where(rates > 0, self._upper[walks.basic], self._lower[walks.basic])
        # The noise added lets the largest pivot win a tie.
        lengths = np.maximum((bounds - walks.values) / rates, 0) + _NOISE / np.abs(rates)
        lengths[np.abs(rates) < 100 * _NOISE] = np.inf
        leaving = np.hstack([lengths, np.abs(far_side - origin)[:, None]]).argmin(axis=1)
        length = np.abs(far_side - origin)
        walks.resting[each, entering] = far_side

        i = (leaving < height).nonzero()[0]  # those that pivot; the others only change sides
        r, j = leaving[i], entering[i]
        length[i] = lengths[i, r] - _NOISE / np.abs(rates[i, r])
        walks.values += rates * length[:, None]
        walks.values[i, r], walks.resting[i, j] = (origin + sign * length)[i], bounds[i, r]
        walks.basic[i, r], walks.nonbasic[i, j] = variable[i], walks.basic[i, r]
        row = np.zeros_like(walks.reduced)
        row[i] = self._tableaux[walks.start[i], r] + (walks.columns[i, None, :, r] @ walks.rows[i])[:, 0]
        row[i, j] -= 1
        row[i] /= -column[i, r, None]
        column[i, r] += 1
        walks.reduced += walks.reduced[each, entering, None] * row
        walks.columns = np.concatenate([walks.columns, column[:, None]], axis=1)
        walks.rows = np.concatenate([walks.rows, row[:, None]], axis=1)
        return np.isfinite(length)

    def _store_ends(self, groups: list[_Walks]) -> None:
        room, starts = len(self._tableaux), [start for walks in groups for start in walks.start.tolist()]
        saved = {i: self._tableaux[i].copy() for i in set(starts) if (i - self.kept) % room < len(starts)}
        for walks in groups:
            for i, start in enumerate(walks.start.tolist()):
                tableau = walks.columns[i].T @ walks.rows[i]
                tableau += saved[start] if start in saved else self._tableaux[start]
                self._store(tableau, walks.basic[i], walks.nonbasic[i], walks.resting[i])

    def _store(self, tableau: Floats, basic: Places, nonbasic: Places, resting: Floats) -> None:
        values, slot = tableau @ resting, self.kept % len(self._tableaux)
        if math.isfinite(values @ values):
            self._tableaux[slot], self._values[slot] = tableau, values
            self._basic[slot], self._nonbasic[slot], self._resting[slot] = basic, nonbasic, resting
            self.kept += 1


def _sizes(matrix: Floats, axis: int) -> Floats:
    sizes = np.abs(matrix).max(axis=axis)
    return np.where(sizes > 0, sizes, 1)
