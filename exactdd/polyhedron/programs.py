"""The linear programs behind the questions, on rows and generators in homogeneous integers."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace

from exactdd.arithmetic import IntVector, dot, primitive
from exactdd.caching import cached_property
from exactdd.lp import Bounds, Infeasible, Optimal, Outcome, Program, Scaled, Solver, Unbounded
from exactdd.lp.conflict import least_conflict
from exactdd.lp.matrix import IntegerMatrix, integers
from exactdd.lp.single_rows import FoldedRows
from exactdd.lp.ties import chosen_point


def generator_of(outcome: Optimal | Unbounded) -> IntVector:
    """The lowest point, or else a direction of descent."""
    if isinstance(outcome, Unbounded):
        return primitive([0, *outcome.ray.numerators])
    return point_of(outcome)


def point_of(outcome: Optimal | Unbounded) -> IntVector:
    return primitive([outcome.point.denominator, *outcome.point.numerators])


def farkas_of(outcome: Infeasible) -> Sequence[int]:
    assert outcome.farkas is not None  # no program here has a lower bound above its upper one
    return outcome.farkas.numerators


class RowProgram:
    """The x with `row · (1, x) >= 0` and `equation · (1, x) = 0`. Each solve starts from the last.

    Multipliers belong to the rows and then the equations. Threads may share the object.
    """

    def __init__(self, rows: Sequence[IntVector], equations: Sequence[IntVector], width: int) -> None:
        self._build(IntegerMatrix.of_dense([*rows, *equations], width), len(rows))

    @classmethod
    def of_terms(cls, rows: Sequence[Sequence[tuple[int, int]]], count: int, width: int) -> "RowProgram":
        """From the pairs (column, value) of each row. The first `count` are inequalities."""
        program = cls.__new__(cls)
        program._build(IntegerMatrix.of(rows, width), count)
        return program

    def _build(self, matrix: IntegerMatrix, count: int) -> None:
        self.matrix, self.count = matrix, count
        self._folded = FoldedRows(matrix, count)
        self._solver = Solver(self._folded.program)
        self._last: tuple[IntVector, Outcome] | None = None

    @cached_property
    def feasibility(self) -> Optimal | Infeasible:
        outcome = self.minimize([0] * (self.matrix.width - 1))
        assert not isinstance(outcome, Unbounded)
        return outcome

    def minimize(self, cost: Sequence[int]) -> Outcome:
        """Among ties the point is any one, which may depend on the solves before."""
        last, cost = self._last, tuple(cost)
        if last is None or last[0] != cost:  # the claims about one program each ask for its optimum
            last = self._last = cost, self._minimized(cost)
        return last[1]

    def _minimized(self, cost: Sequence[int]) -> Outcome:
        outcome, folded = self._solver.minimize(integers(cost)), self._folded
        if not folded.has_bounds or isinstance(outcome, Unbounded):
            return outcome
        if isinstance(outcome, Optimal):
            return replace(
                outcome, multipliers=folded.multipliers(outcome.multipliers, outcome.basis.reduced_costs)
            )
        farkas = farkas_of(outcome)
        left = -folded.program.matrix.transposed.times(integers(farkas))
        return Infeasible(folded.multipliers(Scaled(farkas, 1), left))

    def chosen(self, optimal: Optimal, objectives: Iterator[Sequence[int]]) -> Scaled:
        """The point that these objectives single out among the ties, as `chosen_point` says."""
        return chosen_point(self._solver.program, optimal, objectives)

    def conflict(self) -> list[int]:
        """Places that contradict each other, of which none can be spared. There must be no point."""
        fresh = copy(self)
        fresh._solver = Solver(self._folded.program)  # so that earlier solves do not matter
        cold = fresh.minimize([0] * (self.matrix.width - 1))
        assert isinstance(cold, Infeasible)
        return least_conflict(self.matrix, farkas_of(cold))

    def guess_beyond(self, row: IntVector) -> IntVector | None:
        """A point where the row is negative, and which floats take to lie in the set."""
        guess = self._solver.guess(integers(row[1:]))
        point = None if guess is None else (guess.denominator, *guess.numerators)
        return point if point and dot(row, point) < 0 else None

    def beyond(self, row: IntVector) -> IntVector | None:
        """A point or direction on which the row is negative. None needs the multipliers alone."""
        cost = integers(row[1:])
        basis = self._solver.propose(cost)
        proof = self._solver.lower_bound(basis, cost)
        if proof is not None and proof[0] >= -row[0]:
            return None
        outcome = self._solver.minimize(cost, basis)
        if isinstance(outcome, Infeasible):
            return None
        found = generator_of(outcome)
        return found if dot(row, found) < 0 else None


class GeneratorProgram:
    """Weights, not negative on `generators` and free on `lines`, under which they add up to a target."""

    def __init__(self, generators: Sequence[IntVector], lines: Sequence[IntVector], width: int) -> None:
        self._matrix = IntegerMatrix.of_dense([*generators, *lines], width).transposed
        self._bounds: list[Bounds] = [(0, None)] * len(generators)
        self._bounds += [(None, None)] * len(lines)

    def weights(self, target: IntVector) -> Scaled | IntVector:
        """The weights, or else a row that holds on the set and is negative on the target."""
        program = Program(self._matrix, [(x, x) for x in target], self._bounds)
        outcome = Solver(program).minimize([0] * len(self._bounds))
        if isinstance(outcome, Infeasible):
            return primitive([-y for y in farkas_of(outcome)])
        return outcome.point
