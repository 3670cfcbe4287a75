"""The drawing of a case that a contract admits."""

from exactdd.cases.choices import Choices, SeededChoices
from exactdd.cases.drawing import Recipe
from exactdd.errors import InputError
from exactdd.tasks.case import Case
from exactdd.tasks.contract import Contract
from exactdd.tasks.registry import TASKS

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
    )
    case = Case(contract.task, task.draw(choices, recipe), family)
    is_as_asked = "unbounded" in case.traits or not always_unbounded
    return case if is_as_asked and contract.admits(case) else None


def seeded_case(seed: int, family: str, number: int, contract: Contract) -> Case:
    """Case `number` of a family. It depends on these arguments and on nothing else."""
    choices = SeededChoices(f"{seed}/{contract.task}/{family}/{number}")
    for _ in range(_SEEDED_ATTEMPTS):
        if case := draw_case(choices, family, contract):
            return case
    raise InputError(f"the family {family!r} has next to no case that the other settings allow; leave it out")
