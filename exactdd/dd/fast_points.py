"""The coordinates of a `FastRun`, in arrays by slot, so that a cut meets all the members at once.

A member is `(1, *vertex)` or `(0, *direction)`, and the cut `a·x >= b` is the row `(-b, *a)`. An exact run
holds each as coprime integers, in Python's type for `fraction` and in GMP's for `mpq`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd
from operator import mul
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import dot, exact_vector, homogeneous, integer_vector
from exactdd.dd.lists import Point
from exactdd.dd.numerics import BlowUpError, Numerics
from exactdd.dd.plan import Cut

Member = tuple[Any, ...]
Array = NDArray[Any]


class PointTable(ABC):
    """`members[slot]` is a member, and column `slot` of `_columns` has it, or its float copy."""

    def __init__(self, numerics: Numerics, dim: int, dtype: Any) -> None:
        self.numerics = numerics
        self.members: dict[int, Member] = {}
        self._columns: Array = np.zeros((dim + 1, 16), dtype)
        self._in_use = np.zeros(16, np.bool_)

    @abstractmethod
    def row(self, cut: Cut) -> Any:
        """The cut in the form that `split` takes, which is the same for all runs in one arithmetic."""

    @abstractmethod
    def member(self, point: Point, is_vertex: bool) -> Member:
        """From coordinates as `Numerics` has them."""

    @abstractmethod
    def point(self, member: Member) -> Point:
        """The coordinates in Python's own numbers. An exact direction has maximum norm 1."""

    @abstractmethod
    def split(self, row: Any) -> tuple[list[int], list[int]]:
        """The slots of V⁰ and of V⁻."""

    @abstractmethod
    def crossings(self, inside: Sequence[int], outside: Sequence[int]) -> Iterator[Member]:
        """Where each edge between two slots meets the plane of the last `split`."""

    def _floats(self, members: list[Member]) -> Sequence[Sequence[float]]:
        return members

    def put(self, members: dict[int, Member]) -> None:
        if not members:
            return
        self.members |= members
        slots = np.array(list(members))
        if (top := max(members)) >= len(self._in_use):
            more = top + top // 4 + 1 - len(self._in_use)
            self._columns = np.pad(self._columns, ((0, 0), (0, more)))
            self._in_use = np.pad(self._in_use, (0, more))
        self._columns.T[slots] = self._floats(list(members.values()))
        self._in_use[slots] = True

    def drop(self, slots: list[int]) -> None:
        self._in_use[slots] = False


class FloatTable(PointTable):
    """Makes each operation of `Numerics` in the same order and precision, and so gives the same bits."""

    def __init__(self, numerics: Numerics, dim: int) -> None:
        super().__init__(numerics, dim, numerics.arithmetic.name)
        self._number = type(numerics.zero_tol)
        self._slacks: Array = self._columns[0]

    def row(self, cut: Cut) -> Array:
        *a, b = self.numerics.rounded([*cut.a, cut.b], "a number of the cut")
        return np.array([-b, *a], self._columns.dtype)[:, None]

    def member(self, point: Point, is_vertex: bool) -> Member:
        return (float(is_vertex), *map(float, point))

    def point(self, member: Member) -> Point:
        return member[1:]

    def split(self, row: Array) -> tuple[list[int], list[int]]:
        level, slacks, *terms = self._columns * row
        for term in (*terms, level):  # from left to right, which NumPy's own sums do not promise
            slacks += term
        self._slacks, zero_tol = slacks, self.numerics.zero_tol
        if not np.isfinite(slacks).all():
            self.numerics.finite(slacks[self._in_use].tolist(), "a slack")
        near = ((slacks <= zero_tol) & self._in_use).nonzero()[0]
        is_minus = slacks[near] < -zero_tol
        return near[~is_minus].tolist(), near[is_minus].tolist()

    def crossings(self, inside: Sequence[int], outside: Sequence[int]) -> Iterator[Member]:
        ends = np.array([inside, outside])
        (s_in, s_out), both = self._slacks[ends], self._columns[:, ends]
        p, q, gap = both[:, 0], both[:, 1], s_in - s_out
        new = p + s_in / gap * (q - p) if self.numerics.formula == "lerp" else (s_in * q - s_out * p) / gap
        new[0] = p[0] * q[0]
        is_plain = np.isfinite(new).all(axis=0) & (new[0] != 0)
        if is_plain.all():
            return zip(*new.tolist())
        pairs = zip(zip(*new.tolist()), is_plain.tolist(), inside, outside)
        return (member if is_done else self._crossing(i, o) for member, is_done, i, o in pairs)

    def _crossing(self, inside: int, outside: int) -> Member:
        """Edges with a direction are few, and `Numerics` also words the error of an overflow."""
        first, second = (
            (tuple(map(self._number, self.members[slot][1:])), self._number(self._slacks[slot]))
            for slot in (inside, outside)
        )
        from_vertex, to_vertex = self.members[inside][0], self.members[outside][0]
        if from_vertex and to_vertex:
            point = self.numerics.on_segment(*first, *second)
        elif to_vertex:
            point = self.numerics.on_ray(*second, *first)
        elif from_vertex:
            point = self.numerics.on_ray(*first, *second)
        else:
            point = self.numerics.between_directions(*first, *second)
        return self.member(point, bool(from_vertex or to_vertex))


class ExactTable(PointTable):
    """Floats settle the signs that they can prove, and integers the others."""

    def __init__(self, numerics: Numerics, dim: int) -> None:
        super().__init__(numerics, dim, np.float64)
        is_gmp = numerics.arithmetic.name == "mpq"
        self._integer: Any = gmpy2.mpz if is_gmp else int
        self._gcd: Any = gmpy2.gcd if is_gmp else gcd
        self._row: Member = ()

    def row(self, cut: Cut) -> tuple[Member, Array, Array]:
        integers = integer_vector([-cut.b, *cut.a])
        floats = np.array(_float_copy(integers))
        return tuple(map(self._integer, integers)), floats, np.abs(floats) * (len(floats) + 4) * 2.0**-52

    def member(self, point: Point, is_vertex: bool) -> Member:
        return tuple(map(self._integer, homogeneous(exact_vector(point), int(is_vertex))))

    def point(self, member: Member) -> Point:
        scale, *entries = map(int, member)
        scale = scale or max(map(abs, entries))
        return tuple([Fraction(x, scale) for x in entries])

    def split(self, row: tuple[Member, Array, Array]) -> tuple[list[int], list[int]]:
        # A product of n float copies is off by at most about (n + 2) 2^-53 of the sum of its terms' sizes,
        # in any order of summation: one rounding for each factor, and n for the sum. The bound is over twice
        # that. No copy exceeds 1, so nothing overflows, and all underflows come to far less than 1e-300.
        self._row, floats, errors = row
        slacks, bounds = floats @ self._columns, errors @ np.abs(self._columns) + 1e-300
        near = ((slacks <= bounds) & self._in_use).nonzero()[0]
        is_sure = slacks[near] < -bounds[near]
        zero, minus = [], near[is_sure].tolist()
        for slot in near[~is_sure].tolist():
            if (slack := dot(self._row, self.members[slot])) < 0:
                minus.append(slot)
            elif not slack:
                zero.append(slot)
        return zero, minus

    def crossings(self, inside: Sequence[int], outside: Sequence[int]) -> Iterator[Member]:
        members, row = self.members, self._row
        slacks = {slot: sum(map(mul, row, members[slot])) for slot in {*inside, *outside}}
        for i, o in zip(inside, outside):
            s_in, s_out = slacks[i], slacks[o]
            new = [s_in * q - s_out * p for p, q in zip(members[i], members[o])]
            if not (factor := self._gcd(*new)):  # only a wrong edge test pairs opposite directions
                raise BlowUpError(f"a new direction cancels to zero in {self.numerics.arithmetic.name}")
            yield tuple([x // factor for x in new])

    def _floats(self, members: list[Member]) -> Sequence[Sequence[float]]:
        return list(map(_float_copy, members))


def _float_copy(integers: Sequence[Any]) -> list[float]:
    """At maximum norm 1, correctly rounded."""
    entries = list(map(int, integers))
    norm = max(map(abs, entries)) or 1
    return [x / norm for x in entries]
