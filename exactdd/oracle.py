"""A slow, plain witness: adjacency by rank, and enumeration by trying every basis, on sympy's matrices.

It knows coordinates and rows only, and shares no logic with the double description methods or the engine.
A row is `(b, *a)` for `a·x <= b`. A generator is `(1, *point)` or `(0, *direction)`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import gcd, lcm
from operator import mul
from typing import Any

from sympy import ZZ
from sympy.polys.matrices import DomainMatrix

from exactdd.arithmetic import IntVector, Vector, rational_matrix, rational_vector
from exactdd.errors import InputError
from exactdd.monitor import pulse

__all__ = ["Enumeration", "RankOracle", "brute_force"]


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
        self._tight: dict[IntVector, int] = {}
        self._ranks: dict[int, int] = {}
        self.edge_rank = self.rank(self.first_rows(len(self._rows) - 1)) - 2

    @staticmethod
    def first_rows(count: int) -> int:
        """The set of the first `count` rows. To ask about them alone, they must have the rank of all."""
        return (2 << count) - 1

    def tight(self, generator: Sequence[Any]) -> int:
        """The set of rows that a generator meets with equality."""
        vector = _integers(generator)
        if vector not in self._tight:
            if len(vector) != self._width:
                raise InputError(f"a generator has {len(vector)} entries, but needs {self._width}")
            slacks = (sum(map(mul, row, vector)) for row in self._rows)
            self._tight[vector] = sum(1 << i for i, slack in enumerate(slacks) if not slack)
        return self._tight[vector]

    def rank(self, rows: int) -> int:
        if rows not in self._ranks:
            pulse()
            chosen = [row for i, row in enumerate(self._rows) if rows >> i & 1]
            self._ranks[rows] = len(_matrix(chosen, self._width).to_sdm().rref_den()[2])  # the pivots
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


def _matrix(rows: Sequence[IntVector], width: int) -> Any:
    entries = {i: {j: ZZ(x) for j, x in enumerate(row) if x} for i, row in enumerate(rows) if any(row)}
    return DomainMatrix(entries, (len(rows), width), ZZ)


def _null_space(rows: Sequence[IntVector], width: int) -> list[IntVector]:
    return [_integers([int(x) for x in vector]) for vector in _matrix(rows, width).nullspace().to_list()]


def _directions(generators: Iterable[IntVector]) -> tuple[Vector, ...]:
    return tuple(sorted(tuple(map(Fraction, g[1:])) for g in generators if not g[0]))
