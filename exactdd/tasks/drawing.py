"""The drawing of a case that a contract admits."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from exactdd.cases.choices import Choices, SeededChoices
from exactdd.cases.drawing import Recipe
from exactdd.errors import InputError
from exactdd.tasks.case import Case
from exactdd.tasks.contract import Contract
from exactdd.tasks.registry import TASKS

OWN_INPUTS = "inputs"  # stands for a family

_SEEDED_ATTEMPTS = 200


def draw_case(
    choices: Choices, family: str, contract: Contract, *, always_unbounded: bool = False
) -> Case | None:
    """One attempt. None if the contract does not admit what was drawn."""
    task, dim = TASKS[contract.task], choices.integer(contract.min_dim, contract.max_dim)
    is_unbounded = always_unbounded or (
        "unbounded" in contract.traits and choices.one_in(task.unbounded_one_in)
    )
    recipe = Recipe(
        family,
        dim,
        is_unbounded,
        contract.hulls,
        contract.traits,
        contract.equations,
        contract.well_conditioned,
        rows=contract.rows and choices.integer(max(contract.rows[0], dim + 1), contract.rows[1]),
        is_orthant=contract.orthant,
    )
    case = Case(contract.task, task.draw(choices, recipe), family)
    is_as_asked = "unbounded" in case.traits or not always_unbounded
    if contract.rows:
        is_as_asked &= contract.rows[0] <= max(len(one.rows) for one in case.numbers.sets) <= contract.rows[1]
    return case if is_as_asked and contract.admits(case) else None


def seeded_case(seed: int, family: str, number: int, contract: Contract) -> Case:
    """Case `number` of a family. It depends on these arguments and on nothing else."""
    choices = SeededChoices(f"{seed}/{contract.task}/{family}/{number}")
    for _ in range(_SEEDED_ATTEMPTS):
        if case := draw_case(choices, family, contract):
            return case
    raise InputError(f"the family {family!r} has next to no case that the other settings allow; leave it out")


def own_case(inputs: Callable[[Any], Any], seed: int, number: int, contract: Contract) -> Case:
    """From the user's function. It is asked again for as long as the contract rules out the set's traits."""
    generator = np.random.default_rng([seed, number])
    for _ in range(_SEEDED_ATTEMPTS):
        case = _as_case(inputs(generator), contract)
        if not contract.carries(case):
            taken = ", ".join([*contract.by_position, *contract.by_name])
            raise InputError(f"inputs: it gives ({', '.join(case.inputs)}), but the function takes ({taken})")
        if case.traits <= contract.traits and contract.can_call_on(case):
            return replace(case, family=OWN_INPUTS)
    raise InputError("inputs: it gives next to no case that the other settings allow")


def _as_case(given: Any, contract: Contract) -> Case:
    if isinstance(given, Case):
        return given
    if not isinstance(given, Mapping):
        given = given if isinstance(given, tuple) or len(contract.by_position) > 1 else (given,)
        if not isinstance(given, tuple | list) or len(given) != len(contract.by_position):
            raise InputError(
                f"inputs: it must return a dict, or the tuple ({', '.join(contract.by_position)})"
            )
        given = dict(zip(contract.by_position, given))
    try:
        return Case.of(**{"task": contract.task, **given})
    except (InputError, TypeError) as error:
        raise InputError(f"inputs: {error}") from None
