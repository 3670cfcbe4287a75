"""The primal simplex method in integers, from any basis.

While bounds are violated, the cost is the sum of the violations. A step that does not move is followed by
Bland's rule. The cost stays the same as long as the point does, so no basis can come back.
"""

from fractions import Fraction

from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Integers, zeros
from exactdd.lp.outcomes import Infeasible, Optimal, Outcome, Scaled, Unbounded
from exactdd.monitor import pulse


def simplex(basis: Basis, cost: Integers) -> tuple[Outcome, Basis]:
    """The outcome and the last basis. An optimal basis is confirmed without a step."""
    program, width = basis.program, basis.program.width
    if program.has_crossed_bounds:
        return Infeasible(None), basis
    if basis.culprit is not None and (proof := _contradiction(basis, basis.culprit)):
        return proof, basis
    is_stalled = False
    while True:
        pulse()
        if basis.is_feasible:
            reduced, factor = basis.reduced_costs(cost)
        else:
            violation = zeros(width + program.height)
            violation[basis.violations[0]], violation[basis.violations[1]] = -1, 1
            reduced, factor = basis.reduced_costs(violation[:width], violation[width:])
        candidates = basis.improving(reduced)
        if not candidates and basis.is_feasible:
            point = basis.point
            value = Fraction(cost.dot(basis.values[0][:width]), point.denominator)
            return Optimal(value, point, program.multipliers(reduced[width:], factor)), basis
        if not candidates:
            farkas = reduced[width:] - violation[width:] * factor
            return Infeasible(program.multipliers(farkas, factor)), basis

        entering = candidates[0] if is_stalled else max(candidates, key=lambda j: abs(reduced[j]))
        if basis.culprit in candidates:  # only ever at the start
            entering = basis.culprit
        push = zeros(width + program.height)
        push[entering] = 1 if reduced[entering] < 0 else -1
        direction, _ = basis.completed(push)
        block = _first_block(basis, direction)
        if block is None:
            return Unbounded(basis.point, Scaled(direction[:width].tolist(), 1)), basis
        leaving, at_upper, is_stalled = block
        basis = basis.exchanged(entering, leaving, at_upper)


def _contradiction(basis: Basis, variable: int) -> Infeasible | None:
    """The proof, if this one variable is out of bounds and no other can move so as to bring it nearer."""
    program, width = basis.program, basis.program.width
    violation = zeros(width + program.height)
    violation[variable] = (variable in basis.violations[1]) - (variable in basis.violations[0])
    reduced, factor = basis.reduced_costs(violation[:width], violation[width:])
    if not violation[variable] or basis.improving(reduced):
        return None
    return Infeasible(program.multipliers(reduced[width:] - violation[width:] * factor, factor))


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
