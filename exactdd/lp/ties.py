"""One point among the optimal ones, which depends on the set alone and not on how it was described."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Flags, IntegerMatrix, Integers, arbitrary, integers, zeros
from exactdd.lp.outcomes import Optimal, Scaled
from exactdd.lp.program import Program
from exactdd.lp.solver import Solver
from exactdd.monitor import progress


def chosen_point(program: Program, optimal: Optimal, objectives: Iterator[Sequence[int]]) -> Scaled:
    """Among the optimal points that are orthogonal to the set's lines, go through the objectives.

    Each is held at its least, or else at its greatest, or else at 0, until one point is left. An objective
    that is shorter than a point is about its first entries.
    """
    width, basis = program.width, _face(program, optimal)
    if not _movable(basis).any() and basis.is_regular:
        return optimal.point
    first = next(objectives)
    if _free(basis).any():  # a regular basis with all free variables in it shows that there is no line
        basis = Solver(basis.program, basis).propose(_padded(first, width))
    if _free(basis).any() or not basis.is_regular:
        basis = _across_lines(basis)
    for done, objective in enumerate(chain([first], objectives)):
        progress("ties", done)
        face, cost = basis.program, _padded(objective, basis.program.width)
        if face.is_fixed[cost.nonzero()[0]].all():
            continue
        solver = Solver(face, basis)
        outcome = solver.minimize(cost)
        if not isinstance(outcome, Optimal):
            outcome = solver.minimize(-cost)
        if not isinstance(outcome, Optimal):
            columns = cost.nonzero()[0]
            rows = np.full(len(columns), face.height)
            basis = basis.within(
                face.extended(IntegerMatrix(face.height + 1, face.width, rows, columns, cost[columns]))
            )
            continue
        basis = _face(face, outcome)
        if _is_one_point(basis, width):
            break
    else:
        outcome = Solver(basis.program, basis).minimize(zeros(basis.program.width))
    assert isinstance(outcome, Optimal)
    return Scaled(outcome.point.numerators[:width], outcome.point.denominator)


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
    more = IntegerMatrix.of_entries(
        program.height + len(free),
        program.width + len(rows),
        program.height + np.concatenate([np.arange(len(free)), np.searchsorted(free, matrix.columns[kept])]),
        np.concatenate([free, program.width + weights]),
        np.concatenate([integers([-1] * len(free)), matrix.values[kept]]),
    )
    return basis.within(program.extended(more))


def _padded(objective: Sequence[int], width: int) -> Integers:
    return np.concatenate([integers(objective), zeros(width - len(objective))])
