"""Where the entries of a list lie on the exact set: what each stands for, and which rows it lies on.

An entry *stands for* every exact vertex or ray within its allowance. It *lies on* a row if it can be moved
onto it within that allowance.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import Boxes, Places, float_copies
from exactdd.checking.geometry.pairs import allowed_pairs
from exactdd.checking.geometry.polygons import Turn, View, turn
from exactdd.checking.geometry.scans import Rows, slack_error
from exactdd.checking.geometry.vectors import as_point, of_generators, plain, reach, slack
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.constants import THIN
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.rule.verdict import Setting
from exactdd.checking.values import NO_ERROR, Error
from exactdd.engine import orthogonal_projection
from exactdd.monitor import pulse
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.questions import both_ways

# Covers the few roundings in a float radius.
_MARGIN = 1e-9


class Layout:
    """Of the vertices and then the rays of a list, as homogeneous integers. The exact set is not empty."""

    def __init__(self, setting: Setting, entries: Sequence[IntVector]) -> None:
        self.exact, self.dim = questions(setting.exact).form, setting.exact.ambient_dim
        self._lines = both_ways([], self.exact.lines)
        self.entries = list(map(orthogonal_projection(self.exact.lines), entries) if self._lines else entries)
        sizes = Sizes([*self.exact.generators, *self._lines], self.dim, setting.scale, is_whole=True)
        self.allowance, self.shift = Allowance(sizes, setting.tol, setting.in_doubt), sizes.shift
        self._radii: dict[int, Vector] = {}

    @cached_property
    def stand_ins(self) -> dict[IntVector, list[int]]:
        """For each exact vertex or ray that has any, the places of the entries that stand for it."""
        found: dict[IntVector, list[int]] = {}
        sizes, allowance = self.allowance.sizes, self.allowance
        parts: list[tuple[bool, Boxes, Sequence[IntVector]]] = [(True, allowance.vertices, sizes.points)]
        parts += [(False, allowance.rays, sizes.directions)] if sizes.directions else []
        for is_point, boxes, generators in parts:
            places = [i for i, entry in enumerate(self.entries) if bool(entry[0]) == is_point and any(entry)]
            for i, j in allowed_pairs(boxes, [as_point(self.entries[i]) for i in places]):
                found.setdefault(generators[j], []).append(places[i])
        return found

    @cached_property
    def is_whole(self) -> bool:
        return all(generator in self.stand_ins for generator in self.exact.generators)

    @cached_property
    def differs_far_out(self) -> bool:
        """Whether the list or the set alone has a vertex where only a rounding makes parallel rows meet."""
        alone = [*self._unmatched, *[g for g in self.exact.generators if g not in self.stand_ins]]
        return bool(self.allowance.sizes.beyond(alone, float(1 / THIN)))

    @cached_property
    def _unmatched(self) -> list[IntVector]:
        matched = {i for places in self.stand_ins.values() for i in places}
        return [entry for i, entry in enumerate(self.entries) if i not in matched]

    @cached_property
    def body(self) -> IntegerForm:
        """The exact set, or else what the list keeps of it. A lost vertex is the list's fault alone."""
        if self.is_whole:
            return self.exact
        return questions(of_generators([*self.stand_ins, *self._unmatched, *self._lines], self.dim)).form

    @cached_property
    def corners(self) -> list[list[int]]:
        """For each generator of `body`, the entries that stand for it."""
        own: dict[IntVector, list[int]] = {}
        for i, entry in enumerate(() if self.is_whole else self.entries):
            own.setdefault(entry, []).append(i)
        return [self.stand_ins.get(generator) or own.get(generator, []) for generator in self.body.generators]

    @cached_property
    def corners_of(self) -> list[list[int]]:
        """For each entry, the generators of `body` that it stands for."""
        found: list[list[int]] = [[] for _ in self.entries]
        for corner, places in enumerate(self.corners):
            for i in places:
                found[i].append(corner)
        return found

    @cached_property
    def facets(self) -> Rows:
        """Of `body`, with the one at infinity that holds the rays."""
        return self.scanned(self.body.cone_facets)

    def scanned(self, rows: Sequence[IntVector]) -> Rows:
        return Rows(rows, self.dim, self.shift)

    def radius(self, place: int) -> Vector:
        if place not in self._radii:
            self._radii[place] = self.allowance.radius(self.entries[place])
        return self._radii[place]

    @np.errstate(all="ignore")
    def lie_on(self, places: Any, rows: Rows, numbers: Any, shares: int = 1) -> NDArray[np.bool_]:
        """Pair by pair, where one number may stand for many. A listed row brings a second share of error."""
        pulse()
        places, numbers = (np.asarray(x, dtype=np.intp) for x in (places, numbers))
        normals, offsets = rows.normals[numbers], rows.offsets[numbers] * self._is_point[places]
        points, weights = self.floats[places], np.abs(normals)
        gaps = np.abs(_dots(normals, points) + offsets)
        allowed = shares * _dots(weights, self._float_radii[places])
        doubt = _MARGIN * allowed + slack_error(
            _dots(weights, np.abs(points)) + np.abs(offsets), self._largest
        )
        found = gaps + doubt <= allowed
        places, numbers = np.broadcast_arrays(places, numbers)
        for k in np.flatnonzero(~found & ~(gaps - doubt > allowed)).tolist():
            size, most = self.distance(int(places[k]), rows.rows[numbers[k]], shares)
            found[k] = size <= most
        return found

    def entries_on(self, rows: Rows, numbers: Sequence[int]) -> Places:
        """The entries that lie on all these rows."""
        places = np.arange(len(self.entries))
        for number in numbers:
            places = places[self.lie_on(places, rows, number)]
        return places

    def rows_through(self, rows: Rows, places: Sequence[int], shares: int = 1) -> Places:
        """The rows that all these entries lie on."""
        numbers = np.arange(len(rows.rows))
        for place in places:
            numbers = numbers[self.lie_on(place, rows, numbers, shares)]
        return numbers

    def distance(self, place: int, row: IntVector, shares: int = 1) -> Error:
        """From an entry to a row, in the maximum norm."""
        if not dot(row, self.entries[place]):
            return NO_ERROR
        norm = sum(map(abs, row[1:])) or 1
        allowed = Fraction(shares * reach(row, self.radius(place)), norm)
        return Error(abs(slack(row, self.entries[place])) / norm, allowed)

    def are_in_line(self, a: int, b: int, c: int) -> bool:
        return self._is_between(a, b, c) or self._is_between(b, c, a) or self._is_between(c, a, b)

    def _is_between(self, first: int, middle: int, last: int) -> bool:
        """Whether `middle` is `first + t (last - first)`, or `first + t last` for a ray, within the radii."""
        if bool(self.entries[first][0]) < bool(self.entries[last][0]):
            first, last = last, first
        if not self.entries[middle][0] and self.entries[first][0]:
            first = last  # far out, a half-line is only its ray
        if bool(self.entries[middle][0]) != bool(self.entries[first][0]):
            return False
        is_segment = bool(self.entries[first][0]) == bool(self.entries[last][0])
        low, high = Fraction(0), Fraction(1) if is_segment else None
        ends = [part(i) for i in (first, middle, last) for part in (self.point, self.radius)]
        for a, around_a, x, around_x, b, around_b in zip(*ends):
            step, widening = (b - a, around_b - around_a) if is_segment else (b, around_b)
            for sign in (1, -1):  # t · rate <= room
                rate, room = sign * step - widening, around_x + around_a + sign * (x - a)
                if rate > 0:
                    high = room / rate if high is None else min(high, room / rate)
                elif rate < 0:
                    low = max(low, room / rate)
                elif room < 0:
                    return False
        return high is None or low <= high

    def view(self, row: IntVector) -> View:
        """Of a plane in 3D from outside, along the axis in which it looks largest when widths are alike."""
        axis = max(range(3), key=lambda j: abs(row[j + 1]) * self._widths[j])
        return axis, 1 if row[axis + 1] < 0 else -1

    def left(self, view: View) -> Turn:
        points, (axis, sign) = self.in_space, view
        return lambda a, b, c: sign * turn(points[a], points[b], points[c], axis)

    @cached_property
    def in_space(self) -> list[IntVector]:
        return [(*entry, 0)[:4] for entry in self.entries]

    @cached_property
    def _widths(self) -> IntVector:
        return homogeneous(self.allowance.sizes.widths.tolist())[1:]

    def point(self, place: int) -> Vector:
        return plain(self.entries[place])

    @cached_property
    def floats(self) -> Any:
        """Points over 2^shift, and rays at norm 1."""
        floats = float_copies(list(map(as_point, self.entries)), self.dim, self.shift)
        for i in np.flatnonzero(~self._is_point).tolist():
            floats[i] = float_copies([as_point(self.entries[i])], self.dim)[0]
        return floats

    @cached_property
    def _is_point(self) -> NDArray[np.bool_]:
        return np.array([bool(entry[0]) for entry in self.entries], dtype=np.bool_)

    @cached_property
    def _largest(self) -> Any:
        return np.abs(self.floats).max(axis=0, initial=0)

    @cached_property
    def _float_radii(self) -> Any:
        shares = np.array(list(map(float, self.allowance.shares_of_coordinates())))
        radii = shares * np.maximum(np.abs(self.floats), self.allowance.float_units)
        for i in np.flatnonzero(~self._is_point).tolist():
            radii[i] = list(map(float, self.radius(i)))
        return radii


def _dots(left: Any, right: Any) -> Any:
    return np.einsum("...j,...j->...", left, right)
