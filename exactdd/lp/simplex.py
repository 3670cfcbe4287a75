"""The simplex method in integers, from any basis.

While bounds are violated, the primal method's cost is the sum of the violations. A step that does not move
is followed by Bland's rule. The cost stays the same as long as the point does, so no basis can come back.
"""

from fractions import Fraction
from itertools import chain

import numpy as np
from gmpy2 import mpq

from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Integers, arbitrary, zeros
from exactdd.lp.outcomes import FinalBasis, Infeasible, Optimal, Outcome, Scaled, Unbounded
from exactdd.lp.sizes import Powers
from exactdd.monitor import pulse

# Nudges are short, and the cost stands so far above them.
_BITS_DROPPED, _BITS_OF_LEAD = 112, 64


def confirmed(basis: Basis, cost: Integers) -> Outcome | None:
    """The outcome, if this very basis shows it."""
    if basis.program.has_crossed_bounds:
        return Infeasible(None)
    if not basis.is_feasible:
        if basis.culprit is None or basis.culprit not in chain(*basis.violations):
            return None
        found = _remedies(basis, basis.culprit)
        return found if isinstance(found, Infeasible) else None
    reduced, factor = basis.reduced_costs(cost)
    if not (candidates := basis.improving(reduced)):
        width, point = basis.program.width, basis.point
        final = FinalBasis(basis.is_basic, basis.at_upper, reduced != 0, reduced[:width])
        value = Fraction(cost.dot(basis.values[0][:width]), point.denominator)
        return Optimal(value, point, basis.program.multipliers(reduced[width:], factor), final)
    if basis.culprit not in candidates:
        return None
    step = _step(basis, basis.culprit, reduced)
    return step if isinstance(step, Unbounded) else None


def simplex(basis: Basis, cost: Integers) -> tuple[Outcome, Basis]:
    """The outcome and the last basis."""
    program, width = basis.program, basis.program.width
    is_stalled = False
    while (outcome := confirmed(basis, cost)) is None:
        pulse()
        if basis.is_feasible:
            reduced, factor = basis.reduced_costs(cost)
        else:
            violation = zeros(width + program.height)
            violation[basis.violations[0]], violation[basis.violations[1]] = -1, 1
            reduced, factor = basis.reduced_costs(violation[:width], violation[width:])
        if not (candidates := basis.improving(reduced)):
            farkas = reduced[width:] - violation[width:] * factor
            return Infeasible(program.multipliers(farkas, factor)), basis
        entering = candidates[0] if is_stalled else max(candidates, key=lambda j: abs(reduced[j]))
        if isinstance(step := _step(basis, entering, reduced), Unbounded):
            return step, basis
        leaving, at_upper, is_stalled = step
        basis = basis.exchanged(entering, leaving, at_upper)
    return outcome, basis


def dual_simplex(basis: Basis, cost: Integers, powers: Powers) -> Outcome:
    """From a basis whose reduced costs have the right signs. Two to its power is each variable's unit."""
    program, is_stalled, nudged = basis.program, False, _nudged(basis, cost, powers)
    while not basis.is_feasible:
        pulse()
        (values, factor), (too_low, too_high) = basis.values, basis.violations
        gaps = {j: program.lower[j] * factor - values[j] for j in too_low}
        gaps |= {j: values[j] - program.upper[j] * factor for j in too_high}
        leaving = min(gaps) if is_stalled else max(gaps, key=lambda j: gaps[j].bit_length() - powers[j])
        if isinstance(rates := _remedies(basis, leaving), Infeasible):
            return rates
        reduced, _ = basis.reduced_costs(nudged)
        entering = min(rates, key=lambda j: mpq(abs(reduced[j]), abs(rates[j])))
        basis, is_stalled = basis.exchanged(entering, leaving, leaving in too_high), not reduced[entering]
    return simplex(basis, cost)[0]


def _nudged(basis: Basis, cost: Integers, powers: Powers) -> Integers:
    """A cost very near a multiple of this one, with no reduced cost at 0, among which steps would stall."""
    program, width = basis.program, basis.program.width
    signs = np.where(basis.at_upper, -1, program.has_lower & ~basis.is_basic).astype(object)
    nudges = signs * (arbitrary(len(signs)) >> _BITS_DROPPED << (powers.max() - powers).astype(object))
    of_columns = nudges[:width] + program.matrix.transposed.times(nudges[width:])
    lead = np.abs(of_columns).max().bit_length() - np.abs(cost).max().bit_length()
    return (cost << max(0, lead + _BITS_OF_LEAD)) + of_columns


def _step(basis: Basis, entering: int, reduced: Integers) -> tuple[int, bool, bool] | Unbounded:
    push = zeros(len(reduced))
    push[entering] = 1 if reduced[entering] < 0 else -1
    direction, _ = basis.completed(push)
    block = _first_block(basis, direction)
    return block or Unbounded(basis.point, Scaled(direction[: basis.program.width].tolist(), 1))


def _remedies(basis: Basis, variable: int) -> dict[int, int] | Infeasible:
    """The variables that can bring this one nearer to its bounds, with their rates. Or else the proof."""
    program, width = basis.program, basis.program.width
    violation = zeros(width + program.height)
    violation[variable] = 1 if variable in basis.violations[1] else -1
    rates, factor = basis.reduced_costs(violation[:width], violation[width:])
    if found := basis.improving(rates):
        return {j: rates[j] for j in found}
    return Infeasible(program.multipliers(rates[width:] - violation[width:] * factor, factor))


def _first_block(basis: Basis, direction: Integers) -> tuple[int, bool, bool] | None:
    """The first variable to meet a bound, whether an upper one, and whether at once. Ties go to the first."""
    program, (values, factor) = basis.program, basis.values
    too_low, too_high = map(set, basis.violations)
    block, least_gap, its_speed = None, 1, 0
    for j in direction.nonzero()[0].tolist():
        rises = direction[j] > 0
        if j in (too_high if rises else too_low):
            continue
        at_upper = j not in too_low if rises else j in too_high
        if (program.has_upper if at_upper else program.has_lower)[j]:
            bound = (program.upper if at_upper else program.lower)[j]
            gap, speed = abs(bound * factor - values[j]), abs(direction[j])
            if gap * its_speed < least_gap * speed:
                block, least_gap, its_speed = (j, at_upper, not gap), gap, speed
    return block
