"""The combination of some columns that comes nearest to a target, as more and more columns are offered."""

from collections.abc import Container, Sequence
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, primitive
from exactdd.lp.basis import Basis
from exactdd.lp.matrix import IntegerMatrix, Integers, integers
from exactdd.lp.outcomes import Optimal, Scaled
from exactdd.lp.program import Bounds, Program
from exactdd.lp.simplex import simplex
from exactdd.lp.solver import Solver

# Below this, the exact method needs so few steps that loading HiGHS and building its model cost more.
_LEAST_DIMENSION_FOR_HIGHS = 12
_BITS_OF_NOISE = 26


class NearestCombination:
    """Minimize s over weights that are not negative, for homogeneous columns and a target.

    The combination has the target's first entry, and is within `s * radius` of it in each other one. The
    radii are positive. If the target's first entry is not 0, that of the first column must not be either.

    >>> program = NearestCombination((1, 5), (1,))
    >>> program.solve([(1, 0)]), program.solve([(1, 2)]), program.weights.fractions()
    ((0, -1), (2, -1), (Fraction(0, 1), Fraction(1, 1)))
    """

    def __init__(self, target: IntVector, radius: IntVector) -> None:
        self._target, self._radius, self._dim = target, radius, len(radius)
        self._asks_highs = self._dim >= _LEAST_DIMENSION_FOR_HIGHS
        self.batch = (
            8 * self._dim if self._asks_highs else 2 * self._dim + 2
        )  # how many columns to offer at once
        self.weights = Scaled([], 1)
        self.columns: list[IntVector] = []
        self._last: Basis | None = None

    def solve(self, more: Sequence[IntVector]) -> IntVector:
        """With these columns too. Only a column on which the returned row is negative could come nearer."""
        self.columns += more
        program, cost = self._program(self._target), integers([1] + [0] * len(self.columns))
        if self._asks_highs:
            solver = Solver(program)
            outcome = solver.minimize(cost, self._proposal(solver, cost))
        else:
            outcome, self._last = simplex(self._start(program), cost)
        assert isinstance(outcome, Optimal)
        self.weights = Scaled(outcome.point.numerators[1:], outcome.point.denominator)
        y = outcome.multipliers.numerators
        if not outcome.value:
            return (0,) * (self._dim + 1)
        return primitive([-y[0], *[-y[j] - y[self._dim + j] for j in range(1, self._dim + 1)]])

    def _proposal(self, solver: Solver, cost: Integers) -> Basis:
        """A target that misses a face in the last digits is on it for HiGHS, which then stops anywhere.

        So it is asked again, for what its answer leaves of the target, with that face's weights free.
        """
        basis = solver.propose(cost)
        if (basis.is_solvable and basis.is_feasible) or (guess := solver.guess(cost)) is None:
            return basis
        left, face = [x * guess.denominator for x in self._target], set()
        least = max(map(abs, left)) >> _BITS_OF_NOISE
        for place, (column, weight) in enumerate(zip(self.columns, guess.numerators[1:]), 1):
            if weight * max(map(abs, column)) > least:
                left = [x - weight * y for x, y in zip(left, column)]
                face.add(place)
        is_basic = Solver(self._program(left, face)).propose(cost).is_basic
        return Basis(solver.program, is_basic, np.zeros_like(is_basic))

    def _program(self, target: Sequence[int], free: Container[int] = ()) -> Program:
        """The variable s comes first. Rows j and dim + j bound entry j from above and from below."""
        first, *entries = target
        columns = [(0, *[-r for r in self._radius], *self._radius), *[(*c, *c[1:]) for c in self.columns]]
        levels: list[Bounds] = [(first, first), *[(None, x) for x in entries], *[(x, None) for x in entries]]
        matrix = IntegerMatrix.of_dense(list(zip(*columns)), len(columns))
        return Program(matrix, levels, [(None if k in free else 0, None) for k in range(len(columns))])

    def _start(self, program: Program) -> Basis:
        """A feasible basis: the last one, or else the first column alone, with the s that it needs."""
        width, target = program.width, self._target
        is_basic = np.arange(width + program.height) >= width
        if (last := self._last) is not None:
            known = last.program.width
            is_basic[:known], is_basic[width:] = last.is_basic[:known], last.is_basic[known:]
        else:
            gaps = [-x for x in target[1:]]
            if target[0]:
                point, is_basic[1], is_basic[width] = self.columns[0], True, False
                gaps = [x * target[0] - y * point[0] for x, y in zip(point[1:], target[1:])]
            j = max(range(self._dim), key=lambda j: Fraction(abs(gaps[j]), self._radius[j]))
            is_basic[0], is_basic[width + 1 + j + self._dim * (gaps[j] < 0)] = True, False
        return Basis(program, is_basic, np.zeros_like(is_basic))
