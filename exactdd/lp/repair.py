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
from exactdd.lp.simplex import confirmed, dual_simplex, simplex
from exactdd.monitor import progress

# Corrections end after so many in a row that left no fewer faults than the best basis before.
_PATIENCE = 4


def repaired(basis: Basis, cost: Integers, copy: FloatCopy) -> Outcome:
    """The basis may be singular."""
    best = _corrected(basis, cost, copy)
    if not isinstance(best, Basis):
        return best
    feasible = best if best.is_feasible else _feasible(best, copy)
    if isinstance(feasible, Infeasible):
        return feasible
    if feasible is not None and feasible is not best:
        other = _corrected(feasible, cost, copy)
        if not isinstance(other, Basis):
            return other
        best = min(best, other, key=lambda basis: _faults(basis, cost))
    if not best.improving(best.reduced_costs(cost)[0]):
        return dual_simplex(best, cost, copy.powers)
    return (feasible and _ray(feasible, cost)) or simplex(best, cost)[0]


def _corrected(basis: Basis, cost: Integers, copy: FloatCopy) -> Outcome | Basis:
    """The outcome if corrections lead to it, or else the best basis on the way, which is regular."""
    if not basis.is_regular:
        basis = Basis.of_slacks(basis.program, cost)
    corrector, seen, best, in_vain = Corrector(copy), {basis.key}, basis, 0
    while (outcome := confirmed(basis, cost)) is None:
        best, in_vain = (basis, 0) if _faults(basis, cost) < _faults(best, cost) else (best, in_vain + 1)
        progress("corrections", len(seen) - 1)
        following = corrector.corrected(basis, cost) if in_vain <= _PATIENCE else None
        if following is None or following.key in seen or not following.is_regular:
            return best
        seen.add(following.key)
        basis = following
    return outcome


def _faults(basis: Basis, cost: Integers) -> tuple[bool, int]:
    """The simplex method starts best where only the point or only the multipliers are wrong."""
    counts = sum(map(len, basis.violations)), len(basis.improving(basis.reduced_costs(cost)[0]))
    return all(counts), sum(counts)


def _optimum(start: Basis, cost: Integers) -> Optimal | None:
    """Of a program that is known to have one, if corrections find it."""
    copy = FloatCopy(start.program)
    proposer = Proposer(copy)
    proposer.start_from(start)
    outcome = _corrected(proposer.propose(cost) or start, cost, copy)
    return outcome if isinstance(outcome, Optimal) else None


def _feasible(start: Basis, copy: FloatCopy) -> Basis | Infeasible | None:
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
    if outcome is None:
        return None
    if outcome.value:
        return Infeasible(outcome.multipliers)
    added = slice(width, width + count)
    is_basic, at_upper = (
        np.delete(flags, added) for flags in (outcome.basis.is_basic, outcome.basis.at_upper)
    )
    is_basic[width + rows[outcome.basis.is_basic[added]]] = True
    basis = Basis(program, is_basic, at_upper)
    return basis if basis.is_regular else None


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
    return (
        Unbounded(feasible.point, outcome.point._replace(denominator=1))
        if outcome and outcome.value
        else None
    )
