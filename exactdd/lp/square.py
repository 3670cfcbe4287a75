"""Square integer systems, each solved exactly in the way that suits its size and its zeros.

A solution is its numerators and a positive denominator. A singular matrix raises ZeroDivisionError.
"""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np
from flint import nmod_mat
from gmpy2 import lcm, mpq, mpz

from exactdd.lp.matrix import IntegerMatrix, Integers, Places, integers, solve_square
from exactdd.lp.modular import ModularSystem
from exactdd.monitor import pulse

Pivot = tuple[int, int]  # a row and a column
SparseLines = list[list[tuple[int, Any]]]

PRIME = 2**61 - 1
# FLINT works densely and cannot be interrupted. Up to the first size it gets any matrix, and up to the second
# a sparse one too. Its work is the cube of the size times the square of the words of an entry.
_TINY, _SMALL, _MOST_WORK_OF_FLINT = 15, 80, 5 * 10**7
# Beyond this, the limbs of refinement cost more than the arithmetic modulo a prime.
_MOST_BITS_FOR_FLOATS = 960


class System(Protocol):
    def solve(self, right: Integers, transposed: bool) -> tuple[Integers, Any]: ...

    def require_regular(self) -> None: ...


def is_quick_in_flint(size: int, bits: int) -> bool:
    return size <= _TINY or size**3 * (1 + bits // 64) ** 2 <= _MOST_WORK_OF_FLINT


def system_of(matrix: IntegerMatrix, rows: Places, columns: Places) -> System:
    """Of these rows, in rising order, and as many columns."""
    if len(rows) <= _TINY or (len(rows) <= _SMALL and is_quick_in_flint(len(rows), matrix.bits)):
        return _InFlint(matrix.part_in_flint(rows, columns))
    return _Peeled(matrix.part(rows, columns))


class _InFlint:
    def __init__(self, matrix: Any) -> None:
        self._matrix = matrix

    def solve(self, right: Integers, transposed: bool) -> tuple[Integers, Any]:
        numerators, denominator = solve_square(
            self._matrix.transpose() if transposed else self._matrix, right
        )
        return integers(numerators), denominator

    def require_regular(self) -> None:
        size = self._matrix.nrows()
        if size and nmod_mat(self._matrix, PRIME).rank() < size and not self._matrix.det():
            raise ZeroDivisionError("the matrix is singular")


class _Lifted:
    """By floats as long as they succeed, and from then on without them."""

    def __init__(self, matrix: IntegerMatrix) -> None:
        from exactdd.lp.refinement import Refinement  # loads SciPy

        self._matrix = matrix
        refinement = Refinement(matrix) if matrix.bits <= _MOST_BITS_FOR_FLOATS else None
        self._system = refinement if refinement and refinement.is_usable else self._without_floats()

    def solve(self, right: Integers, transposed: bool) -> tuple[Integers, Any]:
        if not right.any():
            return right, 1
        while (solution := self._system.solve(right, transposed)) is None:
            self._system = self._without_floats()
        return solution

    def _without_floats(self) -> _InFlint | ModularSystem:
        matrix, places = self._matrix, np.arange(self._matrix.height)
        if not is_quick_in_flint(matrix.height, matrix.bits):
            return ModularSystem(matrix)
        system = _InFlint(matrix.part_in_flint(places, places))
        system.require_regular()
        return system

    def require_regular(self) -> None:
        """Building it has shown that."""


class _Peeled:
    """The triangular part is solved by substitution, which leaves a nucleus that is often small.

    A row with one entry gives its unknown before the nucleus, and a column with one entry after it.
    """

    def __init__(self, matrix: IntegerMatrix) -> None:
        size = matrix.height
        self._lines: tuple[SparseLines, SparseLines] = [[] for _ in range(size)], [[] for _ in range(size)]
        self._pivots: tuple[list[Pivot], list[Pivot]] = [], []
        self._left = np.arange(size), np.arange(size)
        if len(matrix.values) < size * size:
            self._peel(matrix)
        nucleus = matrix.part(*self._left)
        self._nucleus: System
        if (nucleus.height <= _SMALL or nucleus.is_dense) and is_quick_in_flint(nucleus.height, nucleus.bits):
            self._nucleus = _InFlint(matrix.part_in_flint(*self._left))
        else:
            self._nucleus = _Lifted(nucleus)

    def solve(self, right: Integers, transposed: bool) -> tuple[Integers, int]:
        side, other = int(transposed), int(not transposed)
        lines, levels = self._lines[side], right.tolist()
        x: list[Any] = [0] * len(levels)
        early, rows, columns = self._pivots[side], self._left[side].tolist(), self._left[other].tolist()
        scale = _substitute(early, lines, levels, 1, x)
        rest = [levels[i] * scale - sum([a * x[j] for j, a in lines[i] if x[j]]) for i in rows]
        solved, factor = self._nucleus.solve(integers(rest), transposed)
        for _, j in early:
            x[j] *= factor
        for j, value in zip(columns, solved):
            x[j] = value
        del solved
        scale *= factor
        scale *= _substitute([(i, j) for j, i in reversed(self._pivots[other])], lines, levels, scale, x)
        for j, value in enumerate(x):  # in place, since the numbers may be long
            x[j] = int(value)
        return integers(x), int(scale)

    def require_regular(self) -> None:
        self._nucleus.require_regular()

    def _peel(self, matrix: IntegerMatrix) -> None:
        """Side 0 is the rows and side 1 the columns. A pivot names its single line first."""
        lines, pivots = self._lines, self._pivots
        for i, j, value in zip(
            matrix.rows.tolist(), matrix.columns.tolist(), map(mpz, matrix.values.tolist())
        ):
            lines[0][i].append((j, value))
            lines[1][j].append((i, value))
        pulse()
        counts = [list(map(len, side)) for side in lines]
        is_left = [[True] * matrix.height for _ in lines]
        single = [(side, k) for side in (0, 1) for k, count in enumerate(counts[side]) if count <= 1]
        while single:
            side, k = single.pop()
            if not is_left[side][k]:
                continue
            if not counts[side][k]:
                raise ZeroDivisionError("the matrix is singular")
            partner = next(j for j, _ in lines[side][k] if is_left[1 - side][j])
            pivots[side].append((k, partner))
            is_left[side][k] = is_left[1 - side][partner] = False
            for i, _ in lines[1 - side][partner]:
                counts[side][i] -= 1
                if counts[side][i] == 1:
                    single.append((side, i))
        self._left = np.flatnonzero(is_left[0]), np.flatnonzero(is_left[1])


def _substitute(
    pivots: Iterable[Pivot], lines: SparseLines, levels: list[Any], scale: Any, x: list[Any]
) -> Any:
    """Solve each pivot's row for `scale` times its level. All of x ends as integers, times the result."""
    denominator = mpz(1)
    for i, j in pivots:
        total, pivot = levels[i] * scale, 1
        for k, a in lines[i]:
            if k == j:
                pivot = a
            elif x[k]:
                total -= a * x[k]
        if total:
            pulse()
            x[j] = mpq(total) / pivot
            denominator = lcm(denominator, x[j].denominator)
    for j, value in enumerate(x):
        if value:
            pulse()
            x[j] = value.numerator * (denominator // value.denominator)
    return denominator
