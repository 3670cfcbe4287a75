"""The dual algorithm's question, whether the image reaches beyond a facet, for many facets at once."""

from collections.abc import Sequence

import numpy as np

from exactdd.arithmetic import IntVector, dot
from exactdd.caching import cached_property
from exactdd.engine.coordinates import shadows
from exactdd.lp.matrix import Integers, integers
from exactdd.vop.confirming import Corner, DenseProgram
from exactdd.vop.guessing import FloatSimplex, Guesses
from exactdd.vop.scalarization import Found, LinearScalarizations, SupportingCut

# Beyond this, HiGHS's sparse factors beat a dense tableau.
_MOST_ENTRIES_OF_A_TABLEAU = 2**16
_ENTRIES_PER_BATCH = 2**21
_SMALLEST_BATCH, _LARGEST_BATCH = 4, 256

# Batches are given up once their failures outnumber their answers by this many.
_PATIENCE = 200


class Challenger:
    """Floats guess a basis for each facet of a batch, and integers confirm what it shows.

    A facet that is left without an answer is a scalar problem of its own, so floats cost time at worst.
    """

    def __init__(self, problem: LinearScalarizations, in_batches: bool) -> None:
        self._problem, program = problem, problem.program
        entries = (program.height + problem.objectives.height) * program.width
        suits = entries <= _MOST_ENTRIES_OF_A_TABLEAU and DenseProgram.fits(program, problem.objectives)
        self.batch_size = min(_LARGEST_BATCH, _ENTRIES_PER_BATCH // entries) if in_batches and suits else 1
        self._answers: dict[IntVector, Corner | SupportingCut] = {}
        self._credit = _PATIENCE

    def answer(self, facet: IntVector) -> Found | SupportingCut:
        """Something of the image beyond `facet · (1, y) >= 0`, or the proof that there is nothing."""
        if (answer := self._answers.get(facet)) is None:
            return self._problem.challenge(facet)
        if isinstance(answer, SupportingCut):
            self._problem.scalar_problems += 1
            return answer
        # Most facets of a batch are cut off before their turn, so this waits until now.
        assert answer.point is not None
        generator = self._problem.generator(answer.image, answer.point.denominator)
        if dot(facet, generator) >= 0:
            self._credit -= 2  # it was counted as an answer
            return self._problem.challenge(facet)
        self._problem.scalar_problems += 1
        return Found(generator, answer.point)

    def prepare(self, facets: Sequence[IntVector]) -> None:
        """Some of these facets will be asked about next."""
        self._answers.clear()
        if min(len(facets), self.batch_size) < _SMALLEST_BATCH:
            return
        basis, self._problem.last_basis = self._problem.last_basis, None
        if basis is not None and basis.is_solvable and basis.is_feasible:
            self._simplex.keep(basis.is_basic, basis.at_upper)
        if not self._simplex.kept:
            return
        for first in range(0, len(facets), self.batch_size):
            batch = facets[first : first + self.batch_size]
            rows = integers(batch)
            # The float problem has the objectives times their scale, and the variables times their unit.
            rows[:, 0] = [-self._problem.least_cost(facet) for facet in batch]
            floats = shadows(np.hstack([rows[:, :1] * self._problem.program.unit, rows[:, 1:]]))
            guesses = self._simplex.minimize(floats)
            self._find_points(batch, guesses)
            self._find_proofs(batch, rows, guesses)
        failures = len(facets) - len(self._answers)
        self._credit += len(self._answers) - failures
        if self._credit < 0:
            self.batch_size = 1
        elif failures > len(self._answers):
            self._simplex.kept = 0  # rounding errors may have piled up in its tableaux

    @cached_property
    def _dense(self) -> DenseProgram:
        return DenseProgram(self._problem.program, self._problem.objectives)

    @cached_property
    def _simplex(self) -> FloatSimplex:
        return FloatSimplex(self._dense.matrix, self._dense.objectives, *self._dense.bounds())

    def _find_points(self, facets: Sequence[IntVector], guesses: Guesses) -> None:
        chosen = guesses.is_beyond.nonzero()[0].tolist()
        for i, corner in zip(chosen, self._dense.corners(guesses.is_basic[chosen], guesses.at_upper[chosen])):
            if corner and corner.point:
                self._answers[facets[i]] = corner

    def _find_proofs(self, facets: Sequence[IntVector], rows: Integers, guesses: Guesses) -> None:
        if chosen := (guesses.is_optimal & ~guesses.is_beyond).nonzero()[0].tolist():
            bases = guesses.is_basic[chosen], guesses.at_upper[chosen]
            for i, multipliers in zip(chosen, self._dense.proofs(*bases, rows[chosen, 1:], -rows[chosen, 0])):
                if multipliers is not None:
                    self._answers[facets[i]] = SupportingCut(facets[i], facets[i][1:], multipliers)
