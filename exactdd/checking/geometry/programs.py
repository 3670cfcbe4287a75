"""The linear programs of a check. They are imported when first needed, since most checks need none."""

from collections.abc import Sequence

from exactdd.arithmetic import IntVector, Rational, integer_vector, primitive
from exactdd.lp import Infeasible, Optimal, Program, Solver
from exactdd.polyhedron.programs import generator_of
from exactdd.polyhedron.questions import Questions


def lowest_and_is_alone(asked: Questions, row: IntVector) -> tuple[IntVector, bool]:
    """For a set of rows. Those with a multiplier are independent, and hold at every tie."""
    outcome = asked.row_program.minimize(row[1:])
    assert not isinstance(outcome, Infeasible)
    fixed = sum(map(bool, outcome.multipliers.numerators)) if isinstance(outcome, Optimal) else 0
    return generator_of(outcome), fixed >= asked.width - 1


def least_with_terms(
    asked: Questions, cost: Sequence[Rational], weights: Sequence[Rational], units: Sequence[Rational]
) -> IntVector:
    """Where `cost·x + Σ weight_j max(|x_j|, unit_j)` is least, or a direction in which it falls."""
    system = asked.system
    costs: list[Rational] = [*cost, *[0] * (system.width - len(cost))]
    rows, floors = [], []
    for j, (weight, unit, (low, high)) in enumerate(zip(weights, units, system.bounds)):
        if low is not None and low >= unit:
            costs[j] += weight
        elif high is not None and high <= -unit:
            costs[j] -= weight
        elif weight:
            rows += [((j, sign), (len(costs), 1)) for sign in (1, -1)]
            floors.append((unit, None))
            costs.append(weight)
    system = system.extended(rows, [(0, None)] * len(rows), floors)
    outcome = Solver(Program(system.rows, system.row_bounds, system.bounds)).minimize(integer_vector(costs))
    assert not isinstance(outcome, Infeasible)
    return primitive(generator_of(outcome)[: asked.width])
