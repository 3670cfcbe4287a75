"""Optima of sets whose `given` rows are not at hand. Their multipliers wait until they are asked for."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, cast

from exactdd.arithmetic import IntVector, Rational, Vector, dot, integer_vector, printable
from exactdd.lp import Optimal
from exactdd.polyhedron.answers import Optimum, Postponed, deferred_optimum
from exactdd.polyhedron.integer_form import coordinates
from exactdd.polyhedron.lifted import Lifted, solutions_of
from exactdd.polyhedron.optimum import optimum, tie_breakers
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.system import nonzeros

_MOST_MULTIPLIERS_SHOWN = 10_000


def any_optimum(asked: Questions, c: Sequence[Rational], sign: int) -> Optimum:
    """As `optimum`, however the set is held."""
    if not asked.is_lifted and not asked.is_sum:
        asked = asked.listed
        if asked.statement is None or asked.are_generators:
            return optimum(asked, c, sign)
    multipliers = None if asked.is_sum else _multipliers(asked, c, sign)
    if asked.is_empty:
        return Optimum("empty", multipliers=cast(Any, multipliers))
    cost = (0, *integer_vector([-sign * x for x in c]))
    lowest = asked.lowest(cost)
    if not lowest[0]:
        return Optimum(
            "unbounded", point=coordinates(asked.lowest((0,) * asked.width)), ray=coordinates(lowest)
        )
    value = printable(dot(c, coordinates(lowest)))
    if not isinstance(asked, Lifted):
        return deferred_optimum(value, lambda: optimum(asked, c, sign).point or (), cast(Any, multipliers))
    return deferred_optimum(value, partial(_chosen, asked, cost), cast(Any, multipliers))


def _multipliers(asked: Questions, c: Sequence[Rational], sign: int) -> Callable[[], Vector | None]:
    """They belong to the rows of `given`, so they take a program of their own."""

    def multipliers() -> Vector | None:
        return None if asked.are_generators else optimum(asked.stated, c, sign).multipliers

    if asked.is_lifted:
        is_quick = asked.is_small
    else:
        is_quick = asked.statement is None or asked.statement.one_sided <= _MOST_MULTIPLIERS_SHOWN
    return multipliers if is_quick else Postponed(multipliers)


def _chosen(asked: Lifted, cost: IntVector) -> Vector:
    """The point that `tie_breakers` single out, among those that are orthogonal to the set's lines."""
    dim = asked.width - 1
    if point := asked.only_lowest([cost, (0, *next(tie_breakers(dim)))]):
        return coordinates(point)
    across = [nonzeros(line[1:]) for line in asked.lines]
    whole = solutions_of(asked.system.extended(across, [(0, 0)] * len(across))) if across else asked.whole
    outcome = whole.row_program.minimize(asked.padded(cost)[1:])
    assert isinstance(outcome, Optimal)
    numerators, denominator = whole.row_program.chosen(outcome, tie_breakers(dim))
    return coordinates((denominator, *numerators[:dim]))
