"""The dual algorithm's question, whether the image reaches beyond a facet, for many facets at once."""

from collections.abc import Mapping
from itertools import compress

import numpy as np
from gmpy2 import mpz

from exactdd.arithmetic import IntVector, dot
from exactdd.caching import cached_property
from exactdd.engine import IntegerCone
from exactdd.lp import Scaled
from exactdd.vop.confirming import Corner, DenseProgram, Face
from exactdd.vop.enumerators import Enumerator
from exactdd.vop.guessing import FloatSimplex
from exactdd.vop.scalarization import Found, LinearScalarizations, SupportingCut

_ENTRIES_PER_BATCH = 2**21
_SMALLEST_BATCH, _LARGEST_BATCH = 4, 256

# Batches are given up once their failures outnumber their answers by this many.
_PATIENCE = 200


class Challenger:
    """Floats guess a basis for each facet of a batch, and what it shows is then proved.

    A facet that is left without an answer is a scalar problem of its own, so floats cost time at worst.
    """

    def __init__(
        self, problem: LinearScalarizations, preimages: Mapping[IntVector, Scaled], in_batches: bool
    ) -> None:
        """`preimages` is kept up to date with an x for each point of the inner approximation."""
        self._preimages = preimages
        self._problem, program = problem, problem.program
        entries = (program.height + problem.objectives.height) * program.width
        suits = in_batches and DenseProgram.fits(program, problem.objectives)
        self.batch_size = min(_LARGEST_BATCH, _ENTRIES_PER_BATCH // entries) if suits else 1
        self._answers: dict[IntVector, Corner | SupportingCut] = {}
        self._tight: dict[IntVector, bytes] = {}  # by point of the image: the bounds that its x is on
        self._credit = _PATIENCE

    def answer(self, facet: IntVector) -> Found | SupportingCut:
        """Something of the image beyond `facet · (1, y) >= 0`, or the proof that there is nothing."""
        if (answer := self._answers.get(facet)) is None:
            return self._problem.challenge(facet)
        if isinstance(answer, SupportingCut):
            self._problem.scalar_problems += 1
            return answer
        # Most facets of a batch are cut off before their turn, so this waits until now.
        generator = self._problem.generator(answer.image, answer.point.denominator)
        if dot(facet, list(map(mpz, generator))) >= 0:
            self._credit -= 2  # it was counted as an answer
            return self._problem.challenge(facet)
        self._problem.scalar_problems += 1
        self._tight[generator] = answer.tight
        return Found(generator, answer.point)

    def prepare(self, inner: Enumerator, facets: Mapping[int, IntVector]) -> None:
        """Some of these facets of the inner approximation, by name, will be asked about next."""
        self._answers.clear()
        if min(len(facets), self.batch_size) < _SMALLEST_BATCH:
            return
        basis, self._problem.last_basis = self._problem.last_basis, None
        if basis is not None and basis.is_solvable and basis.is_feasible:
            self._simplex.keep(basis.is_basic, basis.at_upper)
        if not self._simplex.kept:
            return
        names = list(facets)
        for first in range(0, len(names), self.batch_size):
            batch = names[first : first + self.batch_size]
            self._answer_batch(inner, batch, [facets[name] for name in batch])
        failures = len(facets) - len(self._answers)
        self._credit += len(self._answers) - failures
        if self._credit < 0:
            self.batch_size = 1
        elif failures > len(self._answers):
            self._simplex.kept = 0  # rounding errors may have piled up in its tableaux

    @cached_property
    def _simplex(self) -> FloatSimplex:
        floats = self._problem.dense.floats
        with np.errstate(all="ignore"):
            return FloatSimplex(floats.matrix, floats.objectives, floats.lower, floats.upper)

    def _answer_batch(self, inner: Enumerator, names: list[int], facets: list[IntVector]) -> None:
        dense = self._problem.dense
        weights, levels = [facet[1:] for facet in facets], list(map(self._problem.least_cost, facets))
        sums = dense.floats.sums(weights, levels)
        is_basic, at_upper, is_optimal, is_beyond = self._simplex.minimize(sums)

        chosen = is_beyond.nonzero()[0].tolist()
        for i, corner in zip(chosen, dense.corners(is_basic[chosen], at_upper[chosen])):
            if corner and corner.is_feasible:
                self._answers[facets[i]] = corner

        holding = (is_optimal & ~is_beyond).nonzero()[0].tolist()
        if faces := {i: face for i in holding if (face := self._face(inner, names[i]))}:
            chosen = list(faces)
            is_proved = dense.proves_faces(is_basic[chosen], sums[chosen, 1:], list(faces.values()))
            for i in compress(chosen, is_proved):
                self._answers[facets[i]] = SupportingCut(facets[i], weights[i], is_basic[i].tobytes())
        if chosen := [i for i in holding if facets[i] not in self._answers]:
            rest = [weights[i] for i in chosen], [levels[i] for i in chosen]
            for i, proof in zip(chosen, dense.proofs(is_basic[chosen], at_upper[chosen], *rest)):
                if proof is not None:
                    self._answers[facets[i]] = SupportingCut(facets[i], weights[i], proof)

    def _face(self, inner: Enumerator, name: int) -> Face | None:
        """What lies behind the points on this facet. Only the engine tells which they are."""
        if not isinstance(inner, IntegerCone):
            return None
        generators = inner.rows_on(name)
        points = [generator for generator in generators if generator[0]]
        assert points  # a facet is not empty
        for point in points:
            if point not in self._tight:
                self._tight[point] = self._problem.dense.tight(self._preimages[point])
        # The generators have rank `inner.rank - 1`, of which each direction may supply one.
        return Face(
            [self._tight[point] for point in points], inner.rank - 2 - (len(generators) - len(points))
        )
