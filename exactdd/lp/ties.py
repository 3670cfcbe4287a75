"""One point among the optimal ones, which depends on the set alone and not on how it was described."""

from collections.abc import Iterator, Sequence

import numpy as np

from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Flags, IntegerMatrix, arbitrary, integers, zeros
from exactdd.lp.outcomes import Optimal, Scaled
from exactdd.lp.program import Program
from exactdd.lp.sizes import largest_by_group, split
from exactdd.lp.solver import Solver
from exactdd.monitor import progress


def chosen_point(program: Program, optimal: Optimal, objectives: Iterator[Sequence[int]]) -> Scaled:
    """Among the optimal points that are orthogonal to the set's lines, go through the objectives.

    Each is held at its least, or else at its greatest, or else at 0, until one point is left. An objective
    that is shorter than a point is about its first entries.
    """
    width, face = program.width, _face(program, optimal)
    if not _movable(face).any() and face.is_regular:
        return optimal.point
    first = next(objectives)
    basis, point = _held(face, first)
    if all(_free(either).any() or not either.is_regular for either in (face, basis)):  # or there is no line
        basis, point = _held(_across_lines(face), first)
    for done, objective in enumerate(objectives, 1):
        if point and _is_one_point(basis, width):
            break
        progress("ties", done)
        basis, point = _held(basis, objective)
    if point is None:
        outcome = Solver(basis.program, basis).minimize(zeros(basis.program.width))
        assert isinstance(outcome, Optimal)
        point = outcome.point
    return Scaled(point.numerators[:width], point.denominator)


def _held(basis: Basis, objective: Sequence[int]) -> tuple[Basis, Scaled | None]:
    """A basis of the program that holds this objective too, and its point if that is surely feasible."""
    program = basis.program
    cost = np.concatenate([integers(objective), zeros(program.width - len(objective))])
    columns = cost.nonzero()[0]
    if program.is_fixed[columns].all():
        return basis, None
    solver = Solver(program, basis)
    for signed in (cost, -cost):
        if isinstance(outcome := solver.minimize(signed), Optimal):
            return _face(program, outcome), outcome.point
    rows = np.full(len(columns), program.height)
    equation = IntegerMatrix(program.height + 1, program.width, rows, columns, cost[columns])
    return basis.within(program.extended(equation)), None


def _face(program: Program, optimal: Optimal) -> Basis:
    """The optimal basis, in a program of the optimal points: what has a reduced cost stays on its bound."""
    is_basic, at_upper, is_binding, _ = optimal.basis
    face = program.with_bounds(
        np.where(is_binding & at_upper, program.upper, program.lower),
        np.where(is_binding & ~at_upper, program.lower, program.upper),
        program.has_lower | is_binding,
        program.has_upper | is_binding,
    )
    return Basis(face, is_basic, at_upper)


def _movable(basis: Basis) -> Flags:
    return ~basis.is_basic & ~basis.program.is_fixed


def _free(basis: Basis) -> Flags:
    return ~basis.is_basic & ~basis.program.has_lower & ~basis.program.has_upper


def _is_one_point(basis: Basis, width: int) -> bool:
    """Whether the first entries are the same all over. Free variables may move only the later ones."""
    free = _free(basis)
    if (_movable(basis) & ~free).any() or not basis.is_regular:
        return False
    push = zeros(len(free))
    push[free] = arbitrary(int(free.sum()))
    return not free.any() or not basis.completed(push)[0][:width].any()


def _across_lines(basis: Basis) -> Basis:
    """A line moves free columns only, and no row. So to be orthogonal to all is to combine the rows there.

    Each row that has a free column gets a weight, and each free column an equation.
    """
    program, matrix = basis.program, basis.program.matrix
    is_free = ~program.has_lower & ~program.has_upper
    free = is_free[: program.width].nonzero()[0]
    kept = is_free[matrix.columns] & ~is_free[program.width + matrix.rows]
    rows, weights = np.unique(matrix.rows[kept], return_inverse=True)
    # In like units for the weights and the columns, or else floats would take one kind for noise.
    tops = largest_by_group(split(matrix.values[kept])[1], weights, len(rows))
    top = int(tops.max(initial=1))
    values = matrix.values[kept] << (top - tops[weights]).astype(object)
    more = IntegerMatrix.of_entries(
        program.height + len(free),
        program.width + len(rows),
        program.height + np.concatenate([np.arange(len(free)), np.searchsorted(free, matrix.columns[kept])]),
        np.concatenate([free, program.width + weights]),
        np.concatenate([integers([-1 << top - 1] * len(free)), values]),
    )
    return basis.within(program.extended(more))
