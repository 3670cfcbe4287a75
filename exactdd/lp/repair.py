"""The way from a wrong proposal to the outcome, for a program that is too large to pivot on exactly.

Corrections find an optimum. That there is none is shown by another program, which always has one.
"""

import numpy as np

from exactdd.lp.basis import Basis
from exactdd.lp.correction import Corrector
from exactdd.lp.highs import Proposer
from exactdd.lp.matrix import IntegerMatrix, Integers, integers, zeros
from exactdd.lp.outcomes import Infeasible, Optimal, Outcome, Unbounded
from exactdd.lp.scaling import FloatCopy
from exactdd.lp.simplex import confirmed, simplex
from exactdd.monitor import progress

_MOST_CORRECTIONS = 20


def repaired(basis: Basis, cost: Integers, copy: FloatCopy) -> Outcome:
    """The basis may be singular."""
    outcome, basis = _corrected(basis, cost, copy)
    if outcome is not None:
        return outcome
    feasible = basis if basis.is_feasible else _feasible(basis, copy)
    if isinstance(feasible, Infeasible):
        return feasible
    if feasible is not basis:
        outcome, basis = _corrected(feasible, cost, copy)
    return outcome or _ray(feasible, cost) or simplex(basis if basis.is_feasible else feasible, cost)[0]


def _corrected(basis: Basis, cost: Integers, copy: FloatCopy) -> tuple[Outcome | None, Basis]:
    """The outcome if corrections lead to it, and the last basis, which is regular."""
    if not basis.is_regular:
        basis = Basis.of_slacks(basis.program, cost)
    corrector, seen, claims = Corrector(copy), {basis.key}, 0
    for done in range(_MOST_CORRECTIONS):
        if outcome := confirmed(basis, cost):
            return outcome, basis
        claims += basis.culprit is not None
        if claims > 2:  # HiGHS keeps saying that there is no optimum, but its reason does not hold
            break
        progress("corrections", done)
        following = corrector.corrected(basis, cost)
        if following is None or following.key in seen or not following.is_regular:
            break
        seen.add(following.key)
        basis = following
    return None, basis


def _optimum(start: Basis, cost: Integers) -> Optimal:
    """Of a program that is known to have one."""
    copy = FloatCopy(start.program)
    proposer = Proposer(copy)
    proposer.start_from(start)
    outcome, basis = _corrected(proposer.propose(cost) or start, cost, copy)
    outcome = outcome or simplex(basis, cost)[0]
    assert isinstance(outcome, Optimal)
    return outcome


def _feasible(start: Basis, copy: FloatCopy) -> Basis | Infeasible:
    """Minimize what the rows are broken by: each side of a row gets a column that makes up for it."""
    program, width = start.program, start.program.width
    low, high = program.has_lower[width:].nonzero()[0], program.has_upper[width:].nonzero()[0]
    rows, count = np.concatenate([low, high]), len(low) + len(high)
    powers = copy.powers[width + rows]
    values = integers([1] * len(low) + [-1] * len(high)) << (powers - min(0, powers.min())).astype(object)
    elastic = program.extended(
        IntegerMatrix.of_entries(program.height, width + count, rows, width + np.arange(count), values),
        are_free=False,
    )
    outcome = _optimum(start.within(elastic), integers([0] * width + [1] * count))
    if outcome.value:
        return Infeasible(outcome.multipliers)
    added = slice(width, width + count)
    is_basic, at_upper = (
        np.delete(flags, added) for flags in (outcome.basis.is_basic, outcome.basis.at_upper)
    )
    is_basic[width + rows[outcome.basis.is_basic[added]]] = True
    return Basis(program, is_basic, at_upper)


def _ray(feasible: Basis, cost: Integers) -> Unbounded | None:
    """Minimize the cost over the feasible directions within a box."""
    program, width = feasible.program, feasible.program.width
    is_column = np.arange(width + program.height) < width
    lower, upper = zeros(len(is_column)), zeros(len(is_column))
    lower[is_column & ~program.has_lower], upper[is_column & ~program.has_upper] = -program.unit, program.unit
    directions = program.with_bounds(
        lower, upper, program.has_lower | is_column, program.has_upper | is_column
    )
    outcome = _optimum(feasible.within(directions), cost)
    return Unbounded(feasible.point, outcome.point._replace(denominator=1)) if outcome.value else None
