"""The scalar problems that the algorithms ask, and their exact answers for a linear problem."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any, Protocol

import numpy as np

from exactdd.arithmetic import IntVector, Rational, Vector, dot, integer_vector, primitive
from exactdd.caching import cached_property
from exactdd.lp import Infeasible, Optimal, Program, Scaled, Solver, Unbounded
from exactdd.lp.basis import Basis
from exactdd.lp.matrix import IntegerMatrix, integers, zeros
from exactdd.monitor import pulse
from exactdd.vop.confirming import DenseProgram
from exactdd.vop.ordering import Ordering
from exactdd.vop.presolve import Presolved
from exactdd.vop.problem import Vlp

_CUTS_PER_BLOCK = 256


@dataclass(frozen=True)
class Found:
    """A point `(t, t y)` or a direction `(0, r)` of the image, and its preimage."""

    generator: IntVector
    preimage: Any


@dataclass(frozen=True)
class SupportingCut:
    """`row · (1, y) >= 0` on the upper image. The multipliers are for `weight`, a multiple of its normal."""

    row: IntVector
    weight: Sequence[int] = ()
    # Few callers want the multipliers, so the flags of their basis may stand in for them.
    multipliers: Scaled | bytes | None = None

    @classmethod
    def at_level(
        cls, weight: Sequence[int], level: Rational, multipliers: Scaled | None = None
    ) -> "SupportingCut":
        """`weight · y >= level`."""
        return cls(
            primitive([-level.numerator, *[w * level.denominator for w in weight]]), weight, multipliers
        )

    def level(self) -> Fraction:
        """The least value of `weight · y` that the row allows."""
        return Fraction(-self.row[0] * max(map(abs, self.weight)), max(map(abs, self.row[1:])))


class Scalarizations(Protocol):
    ordering: Ordering
    scalar_problems: int  # how many have been solved

    def weighted_sum(self, weight: IntVector) -> tuple[Found, SupportingCut | None] | Infeasible:
        """A minimum of `weight · y` and the halfspace that supports there, or a direction of descent."""

    def distance(self, vertex: IntVector) -> tuple[Fraction, Found, SupportingCut]:
        """Pascoletti and Serafini: the least α with v + α k in the upper image, and what shows it."""


class LinearScalarizations:
    """Two warm models, one for weighted sums and one for distances, over the presolved constraints."""

    def __init__(self, problem: Vlp) -> None:
        self.problem, self.ordering = problem, problem.ordering
        self.presolved = reduced = Presolved(problem)
        self.scalar_problems = 0
        self.scale = scale = lcm(*{x.denominator for row in (*problem.C, problem.offset) for x in row})
        self.offset = [int(x * scale) for x in problem.offset]
        self.objectives = IntegerMatrix.of(
            [[(j, x.numerator * (scale // x.denominator)) for j, x in enumerate(c) if x] for c in problem.C],
            len(problem.bounds),
        )
        self.program = Program(reduced.rows, reduced.row_bounds, reduced.bounds)
        self.last_basis: Basis | None = None  # the last one proposed for a challenge
        self._k = integer_vector(self.ordering.k)
        self._distance_cost = integers([0] * len(problem.bounds) + [1])
        self._seen_bases: set[int] = set()

    def __reduce__(self) -> tuple[Any, ...]:
        """The warm models stay behind: they belong to this process."""
        return type(self), (self.problem,)

    def weighted_sum(self, weight: IntVector) -> tuple[Found, SupportingCut | None] | Infeasible:
        self.scalar_problems += 1
        return self._answer(weight, self._sums.minimize(self._cost(weight)))

    def challenge(self, facet: IntVector) -> Found | SupportingCut:
        """Something of the image beyond `facet · (1, y) >= 0`, or the proof that there is nothing.

        Either answer needs only half of a basis: a feasible point, or multipliers that bound the cost.
        """
        self.scalar_problems += 1
        weight, solver = facet[1:], self._sums
        cost = self._cost(weight)
        self.last_basis = basis = solver.propose(cost)
        # A basis seen before has given its point already. A collision merely leads to the full solve.
        key = hash(basis.is_basic.tobytes() + basis.at_upper.tobytes())
        if key not in self._seen_bases and basis.is_solvable and basis.is_feasible:
            self._seen_bases.add(key)
            found = self._point(basis.point)
            if dot(facet, found.generator) < 0:
                return found
        proof = solver.lower_bound(basis, cost)
        if proof is not None and proof[0] >= self.least_cost(facet):
            return SupportingCut(facet, weight, proof[1])
        answer = self._answer(weight, solver.minimize(cost, basis))
        assert not isinstance(answer, Infeasible)
        found, cut = answer
        return found if cut is None or dot(facet, found.generator) < 0 else cut

    def distance(self, vertex: IntVector) -> tuple[Fraction, Found, SupportingCut]:
        self.scalar_problems += 1
        normals, (t, *v) = self.ordering.normals, vertex
        moved = [self.scale * y - t * constant for y, constant in zip(v, self.offset)]
        self._distances.move_last_rows(Scaled([dot(normal, moved) for normal in normals], t))
        outcome = self._distances.minimize(self._distance_cost)
        assert isinstance(outcome, Optimal)  # feasible since k is inside, bounded since a weighted sum is
        y = outcome.multipliers.numerators
        weight = [-dot(y[-len(normals) :], column) for column in zip(*normals)]
        level = Fraction(dot(weight, v), t) + outcome.value * dot(weight, self._k)
        # The weight has dropped the denominator, so the multipliers drop it too.
        cut = SupportingCut.at_level(weight, level, Scaled(y[: -len(normals)], 1))
        x, denominator = outcome.point
        return outcome.value * max(map(abs, self._k)), self._point(Scaled(x[:-1], denominator)), cut

    def least_cost(self, facet: IntVector) -> int:
        """The facet holds if the cost of its normal, which has no constant, is never below this."""
        return -facet[0] * self.scale - dot(facet[1:], self.offset)

    def generator(self, image: Sequence[int], denominator: int) -> IntVector:
        """The point of the image at which the integer objectives are `image / denominator`."""
        moved = [y + denominator * constant for y, constant in zip(image, self.offset)]
        return primitive([denominator * self.scale, *moved])

    def any_point(self) -> Found:
        outcome = self._sums.minimize(zeros(len(self.problem.bounds)))
        assert isinstance(outcome, Optimal)
        return self._point(outcome.point)

    def image(self, generator: IntVector) -> Found | None:
        """Of a feasible point `(t, t x)` or direction `(0, r)`. None for a direction that maps to zero."""
        t, *x = generator
        if t:
            return self._point(Scaled(x, t))
        return self._direction(x) if self.objectives.times(integers(x)).any() else None

    def dual_solutions(self, cuts: Sequence[SupportingCut]) -> Iterator[Vector]:
        """For each cut, multipliers of the problem's own rows, for the normal of the cut's row."""
        for first in range(0, len(cuts), _CUTS_PER_BLOCK):
            block, solved = cuts[first : first + _CUTS_PER_BLOCK], iter(list[Scaled]())
            if waiting := [(c.multipliers, c.weight) for c in block if isinstance(c.multipliers, bytes)]:
                is_basic = np.array([np.frombuffer(flags, np.bool_) for flags, _ in waiting])
                solved = iter(self.dense.multipliers(is_basic, [weight for _, weight in waiting]))
            for cut in block:
                known = cut.multipliers
                yield self._dual_solution(cut, known if isinstance(known, Scaled) else next(solved))

    def farkas(self, outcome: Infeasible) -> Vector | None:
        no_cost = Scaled([0] * len(self.problem.bounds), 1)
        return None if outcome.farkas is None else self.presolved.all_multipliers(outcome.farkas, no_cost)

    @cached_property
    def dense(self) -> DenseProgram:
        """For batches, if the program fits."""
        return DenseProgram(self.program, self.objectives)

    @cached_property
    def _sums(self) -> Solver:
        return Solver(self.program)

    @cached_property
    def _distances(self) -> Solver:
        reduced, normals, width = self.presolved, self.ordering.normals, len(self.problem.bounds)
        rows = [
            (*((j, x) for j, x in enumerate(self._cost(n)) if x), (width, -self.scale * dot(n, self._k)))
            for n in normals
        ]
        row_bounds = [*reduced.row_bounds, *[(None, 0)] * len(normals)]
        return Solver(Program([*reduced.rows, *rows], row_bounds, [*reduced.bounds, (None, None)]))

    def _dual_solution(self, cut: SupportingCut, multipliers: Scaled) -> Vector:
        pulse()
        ratio = Fraction(max(map(abs, cut.row[1:])), max(map(abs, cut.weight)) * self.scale)
        y, denominator = multipliers
        scaled = Scaled([x * ratio.numerator for x in y], denominator * ratio.denominator)
        return self.presolved.all_multipliers(scaled, Scaled(self._cost(cut.row[1:]).tolist(), self.scale))

    def _cost(self, weight: Sequence[int]) -> Any:
        return self.objectives.transposed.times(integers(weight))

    def _answer(
        self, weight: IntVector, outcome: Optimal | Unbounded | Infeasible
    ) -> tuple[Found, SupportingCut | None] | Infeasible:
        if isinstance(outcome, Infeasible):
            return outcome
        if isinstance(outcome, Unbounded):
            return self._direction(outcome.ray.numerators), None
        return self._point(outcome.point), SupportingCut.at_level(
            weight, (outcome.value + dot(weight, self.offset)) / self.scale, outcome.multipliers
        )

    def _point(self, x: Scaled) -> Found:
        image = self.objectives.times(integers(x.numerators)).tolist()
        return Found(self.generator(image, x.denominator), x)

    def _direction(self, ray: Sequence[int]) -> Found:
        image = self.objectives.times(integers(ray)).tolist()
        direction = primitive(image)
        factor = max(map(abs, image)) // max(map(abs, direction))
        return Found((0, *direction), Scaled([x * self.scale for x in ray], factor))
