"""A plain witness: adjacency by rank, and enumeration by trying every basis.

It knows coordinates and rows only, and shares no logic with the double description methods or the engine.
A row is `(b, *a)` for `a·x <= b`. A generator is `(1, *point)` or `(0, *direction)`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import gcd, lcm
from operator import mul
from typing import Any

import numpy as np
from gmpy2 import mpz

from exactdd.arithmetic import IntVector, Vector, rational_matrix, rational_vector
from exactdd.errors import InputError
from exactdd.monitor import pulse

__all__ = ["Enumeration", "RankOracle", "brute_force"]

_PRODUCTS_AT_ONCE = 2**18


class RankOracle:
    """Two extreme generators are adjacent when the rows tight on both have the rank `edge_rank`.

    Give an equation as a row too. Sets of rows are bit masks: bit 0 is the facet at infinity, and bit i is
    `rows[i - 1]`.

    >>> square = RankOracle([(0, -1, 0), (0, 0, -1), (1, 1, 0), (1, 0, 1)], ambient_dim=2)
    >>> square.adjacent((1, 0, 0), (1, 1, 0)), square.adjacent((1, 0, 0), (1, 1, 1))
    (True, False)
    """

    def __init__(self, rows: Iterable[Sequence[Any]], ambient_dim: int) -> None:
        self._width = ambient_dim + 1
        self._rows = _cone_rows(rows, self._width)
        self._float_rows = _float_copies(self._rows).T
        self._shorter: RankOracle | None = None  # knows all the rows but the last
        self._tight: dict[IntVector, int] = {}
        self._broken: dict[IntVector, int] = {}
        self._ranks: dict[int, int] = {}
        self.edge_rank = self.rank(self.first_rows(len(self._rows) - 1)) - 2

    @staticmethod
    def first_rows(count: int) -> int:
        """The set of the first `count` rows. To ask about them alone, they must have the rank of all."""
        return (2 << count) - 1

    def with_row(self, row: Sequence[Any]) -> "RankOracle":
        """An oracle with one more row at the end. The two share what does not involve that row."""
        longer = copy(self)
        longer._rows = self._rows + _cone_rows([row], self._width)[1:]
        longer._shorter, longer._ranks = self, {}
        longer.edge_rank = longer.rank(self.first_rows(len(self._rows))) - 2
        return longer

    def tight(self, generator: Sequence[Any]) -> int:
        """The set of rows that a generator meets with equality."""
        vector = _integers(generator)
        if len(vector) != self._width:
            raise InputError(f"a generator has {len(vector)} entries, but needs {self._width}")
        return self.tight_sets([vector])[0]

    def tight_sets(self, generators: Sequence[IntVector]) -> list[int]:
        """The same for many generators, each given as integers."""
        if self._shorter:
            last, bit = self._rows[-1], 1 << len(self._rows) - 1
            known = zip(generators, self._shorter.tight_sets(generators))
            return [rows if sum(map(mul, last, g)) else rows | bit for g, rows in known]
        unknown = [tuple(map(int, g)) for g in generators if g not in self._tight]
        batch = 1 + _PRODUCTS_AT_ONCE // len(self._rows)
        for start in range(0, len(unknown), batch):
            self._find_sides(unknown[start : start + batch])
        return [self._tight[g] for g in generators]

    def broken(self, generator: IntVector) -> int:
        """The set of rows that a generator violates."""
        if self._shorter:
            is_broken = sum(map(mul, self._rows[-1], generator)) < 0
            return self._shorter.broken(generator) | is_broken << len(self._rows) - 1
        if generator not in self._broken:
            self.tight_sets([generator])
        return self._broken[generator]

    def _find_sides(self, generators: Sequence[IntVector]) -> None:
        # Floats settle only the signs that they prove. A product of n float copies is off by at most about
        # (n + 2) 2^-53 of the sum of its terms' sizes: a rounding for each factor, and n for the sum. The
        # bound is over twice that. No copy exceeds 1, so none overflows, and underflows stay below 1e-300.
        pulse()
        floats = _float_copies(generators)
        with np.errstate(under="ignore"):
            bounds = np.abs(floats) @ np.abs(self._float_rows) * ((self._width + 4) * 2.0**-52) + 1e-300
            slacks = floats @ self._float_rows
        tight = [0] * len(generators)
        packed = np.packbits(slacks < -bounds, axis=1, bitorder="little")
        broken = [int.from_bytes(rows.tobytes(), "little") for rows in packed]
        for place, i in np.argwhere(np.abs(slacks) <= bounds).tolist():
            if (slack := sum(map(mul, self._rows[i], generators[place]))) <= 0:
                (broken if slack else tight)[place] |= 1 << i
        self._tight.update(zip(generators, tight))
        self._broken.update(zip(generators, broken))

    def rank(self, rows: int) -> int:
        if self._shorter and rows.bit_length() < len(self._rows):
            return self._shorter.rank(rows)
        if rows not in self._ranks:
            pulse()
            self._ranks[rows] = _rank([self._rows[i] for i in _bits(rows) if i < len(self._rows)])
        return self._ranks[rows]

    def spans_edge(self, common_rows: int) -> bool:
        """Whether the rows tight on two generators make them adjacent. Too few rows cannot."""
        return common_rows.bit_count() >= self.edge_rank and self.rank(common_rows) == self.edge_rank

    def edges_between(self, first: Mapping[int, int], second: Mapping[int, int]) -> set[tuple[int, int]]:
        """The adjacent pairs from two groups of numbered generators, each given by its tight rows."""
        edges: set[tuple[int, int]] = set()
        for j, rows in second.items():
            pulse()
            edges.update(
                (i, j)
                for i, others in first.items()
                if (rows & others).bit_count() >= self.edge_rank and self.spans_edge(rows & others)
            )
        return edges

    def adjacent(self, first: Sequence[Any], second: Sequence[Any]) -> bool:
        return self.spans_edge(self.tight(first) & self.tight(second))


class EdgeFinder:
    """The oracle's sides and edges for generators that come and go, found without looking at every pair.

    Two generators that share fewer rows than an edge's rank are no edge, so only the others need a rank.
    Sets of generators are bit masks too, by number.
    """

    def __init__(self, oracle: RankOracle) -> None:
        self._oracle = oracle
        self.tight: dict[int, int] = {}
        self._rows_of: dict[int, list[int]] = {}
        self._tight_on: defaultdict[int, Any] = defaultdict(mpz)
        self._present = mpz(0)
        self._first_breakers: defaultdict[int, list[int]] = defaultdict(list)

    def add(self, generators: Mapping[int, IntVector], next_row: int = 0) -> None:
        """Each needs a number that none has had. `sides` will be asked from `next_row` on."""
        tight_on = self._tight_on
        for v, rows in zip(generators, self._oracle.tight_sets(list(generators.values()))):
            self.tight[v], self._rows_of[v] = rows, list(_bits(rows))
            self._present = self._present.bit_set(v)
            for i in self._rows_of[v]:
                tight_on[i] = tight_on[i].bit_set(v)
            if broken := self._oracle.broken(generators[v]) >> next_row:
                self._first_breakers[next_row + (broken & -broken).bit_length() - 1].append(v)

    def sides(self, row: int) -> tuple[list[int], list[int]]:
        """The generators on this row, and those beyond it. Those beyond earlier rows must be gone."""
        beyond = [v for v in self._first_breakers.get(row, ()) if v in self.tight]
        return list(_bits(int(self._tight_on[row] & self._present))), beyond

    def remove(self, numbers: Iterable[int]) -> None:
        for v in numbers:
            self._present = self._present.bit_clear(v)
            del self.tight[v], self._rows_of[v]

    def edges_to(self, ends: Sequence[int], apart: Iterable[int], rows: int) -> set[tuple[int, int]]:
        """The pairs (u, v) that are adjacent under these rows, for v in `ends` and u in neither list."""
        others, oracle, tight = self._present, self._oracle, self.tight
        for v in (*ends, *apart):
            others = others.bit_clear(v)
        edges = set()
        for v in ends:
            pulse()
            own = tight[v] & rows
            if (spare := own.bit_count() - oracle.edge_rank) < 0:
                continue
            missing = [others] * (spare + 1)  # entry k: those that miss at most k of the rows so far
            for i in self._rows_of[v]:
                if own >> i & 1:
                    on_row = self._tight_on[i]
                    for k in range(spare, 0, -1):
                        missing[k] = missing[k] & on_row | missing[k - 1]
                    missing[0] &= on_row
            u = missing[spare].bit_scan1()
            while u is not None:
                if oracle.rank(own & tight[u]) == oracle.edge_rank:
                    edges.add((u, v))
                u = missing[spare].bit_scan1(u + 1)
        return edges


@dataclass(frozen=True)
class Enumeration:
    """Sorted vertices, sorted rays as coprime integers, both orthogonal to `lines`, which is any basis."""

    vertices: tuple[Vector, ...]
    rays: tuple[Vector, ...]
    lines: tuple[Vector, ...]


def brute_force(
    A: Any = None, b: Any = None, A_eq: Any = None, b_eq: Any = None, *, ambient_dim: int | None = None
) -> Enumeration:
    """The generators of `A x <= b, A_eq x = b_eq`, from every choice of rows that could fix one.

    >>> wedge = brute_force([[-1, 0], [1, -1]], [0, 0])
    >>> len(wedge.vertices), [[int(x) for x in ray] for ray in wedge.rays]
    (1, [[0, 1], [1, 1]])
    """
    one_sided, two_sided = _read(A, b, "A", "b"), _read(A_eq, b_eq, "A_eq", "b_eq")
    if ambient_dim is None and not one_sided + two_sided:
        raise InputError("no row shows the dimension of the space: give ambient_dim")
    width = len((one_sided + two_sided)[0]) if ambient_dim is None else ambient_dim + 1
    rows, equations = _cone_rows(one_sided, width), _cone_rows(two_sided, width)[1:]
    lines = _null_space(rows + equations, width)
    always_tight = equations + lines
    freedom = width - _matrix(always_tight, width).rank()
    found = set()
    for chosen in combinations(dict.fromkeys(rows), freedom - 1) if freedom else ():
        pulse()
        if len(solutions := _null_space([*chosen, *always_tight], width)) == 1:
            for vector in (solutions[0], tuple(-x for x in solutions[0])):
                if all(sum(map(mul, row, vector)) >= 0 for row in rows):
                    found.add(vector)
    vertices = sorted(tuple(Fraction(x, g[0]) for x in g[1:]) for g in found if g[0])
    if not vertices:
        return Enumeration((), (), ())
    return Enumeration(tuple(vertices), _directions(found), _directions(lines))


def _read(left: Any, right: Any, left_name: str, right_name: str) -> list[Sequence[Any]]:
    normals = rational_matrix(left, where=left_name)
    levels = () if right is None else rational_vector(right, where=right_name)
    if len(normals) != len(levels):
        raise InputError(f"{right_name}: has {len(levels)} entries, but {left_name} has {len(normals)} rows")
    return [(level, *normal) for level, normal in zip(levels, normals)]


def _cone_rows(rows: Iterable[Sequence[Any]], width: int) -> list[IntVector]:
    """Rows whose product with a generator is its slack, led by the facet at infinity."""
    result = [(1,) + (0,) * (width - 1), *(_integers([row[0], *(-x for x in row[1:])]) for row in rows)]
    if any(len(row) != width for row in result):
        raise InputError(f"every row must have {width - 1} coefficients")
    return result


def _integers(vector: Sequence[Any]) -> IntVector:
    scale = lcm(*[int(x.denominator) for x in vector])
    entries = [int(x.numerator) * (scale // int(x.denominator)) for x in vector]
    factor = gcd(*entries) or 1
    return tuple([x // factor for x in entries])


def _float_copies(vectors: Sequence[IntVector]) -> Any:
    """Each at maximum norm 1, correctly rounded."""
    norms = [max(map(abs, vector)) or 1 for vector in vectors]
    return np.array([[x / norm for x in vector] for vector, norm in zip(vectors, norms)])


def _bits(mask: int) -> Iterator[int]:
    while mask:
        yield (top := mask.bit_length() - 1)
        mask ^= 1 << top


def _rank(rows: Sequence[Sequence[int]]) -> int:
    """By Bareiss's elimination, whose divisions leave no remainder."""
    rank, divisor = 0, 1
    while rows := [row for row in rows if any(row)]:
        pivot_row = rows.pop()
        pivot = next(filter(None, pivot_row))
        column = pivot_row.index(pivot)
        rows = [[(pivot * x - row[column] * y) // divisor for x, y in zip(row, pivot_row)] for row in rows]
        rank, divisor = rank + 1, pivot
    return rank


def _matrix(rows: Sequence[IntVector], width: int) -> Any:
    from sympy import ZZ
    from sympy.polys.matrices import DomainMatrix

    entries = {i: {j: ZZ(x) for j, x in enumerate(row) if x} for i, row in enumerate(rows) if any(row)}
    return DomainMatrix(entries, (len(rows), width), ZZ)


def _null_space(rows: Sequence[IntVector], width: int) -> list[IntVector]:
    return [_integers([int(x) for x in vector]) for vector in _matrix(rows, width).nullspace().to_list()]


def _directions(generators: Iterable[IntVector]) -> tuple[Vector, ...]:
    return tuple(sorted(tuple(map(Fraction, g[1:])) for g in generators if not g[0]))
