"""The families by name, and the drawing of a case that a contract admits."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from exactdd.cases import hardships, shapes
from exactdd.cases.case import Case, Matrix
from exactdd.cases.choices import Choices, SeededChoices
from exactdd.cases.contract import Contract
from exactdd.cases.shapes import Draft
from exactdd.errors import InputError

_SEEDED_ATTEMPTS = 200


@dataclass(frozen=True)
class _Family:
    harden: Callable[[Draft, Choices], None]
    is_degenerate: bool = False
    can_be_well_conditioned: bool = False
    trait: str | None = None


_FAMILIES = {
    "generic": _Family(hardships.leave_alone, can_be_well_conditioned=True),
    "degenerate": _Family(hardships.leave_alone, is_degenerate=True, can_be_well_conditioned=True),
    "redundant": _Family(hardships.redundant, is_degenerate=True, can_be_well_conditioned=True),
    "nearly-degenerate": _Family(hardships.nearly_degenerate, is_degenerate=True),
    "nearly-parallel": _Family(hardships.nearly_parallel),
    "badly-scaled": _Family(hardships.badly_scaled),
    "far-from-origin": _Family(hardships.far_from_origin),
    "thin": _Family(hardships.thin),
    "flat": _Family(hardships.flat, trait="flat"),
    "empty": _Family(hardships.empty, trait="empty"),
    "lines": _Family(hardships.lines, trait="lines"),
}
FAMILIES = tuple(_FAMILIES)


def select_families(names: str | Iterable[str] | None, contract: Contract) -> tuple[str, ...]:
    """These families in their usual order, or with None all that the contract allows."""
    allowed = tuple(
        name
        for name, family in _FAMILIES.items()
        if (family.trait is None or family.trait in contract.traits)
        and (family.can_be_well_conditioned or not contract.well_conditioned)
        and (contract.task, name) != ("vlp", "lines")  # x >= 0 leaves no line in the feasible set
    )
    if names is None:
        return allowed
    chosen = set()
    for name in names.split(",") if isinstance(names, str) else names:
        spelled = re.sub(r"[\s_-]+(the[\s_-]+)?", "-", str(name).strip().lower())
        if spelled not in FAMILIES:
            raise InputError(f"unknown family {name!r}; the families are {', '.join(FAMILIES)}")
        if spelled not in allowed:
            raise InputError(
                f"the other settings rule out the family {name!r}; they allow {', '.join(allowed)}"
            )
        chosen.add(spelled)
    if not chosen:
        raise InputError("name at least one family")
    return tuple(name for name in FAMILIES if name in chosen)


def draw_draft(choices: Choices, family: str, dim: int, *, is_hull: bool, is_unbounded: bool) -> Draft:
    shape = shapes.hull if is_hull else shapes.inequalities
    draft = shape(choices, dim, is_unbounded, _FAMILIES[family].is_degenerate)
    draft.mix(choices)
    _FAMILIES[family].harden(draft, choices)
    return draft


def draw_case(
    choices: Choices, family: str, contract: Contract, *, always_unbounded: bool = False
) -> Case | None:
    """One attempt. None if the contract does not admit what was drawn."""
    dim = choices.integer(contract.min_dim, contract.max_dim)
    is_unbounded = always_unbounded or ("unbounded" in contract.traits and choices.one_in(3))
    if contract.task == "vlp":
        case = _vector_problem(choices, family, dim, is_unbounded)
    else:
        is_hull = contract.task == "facets"
        draft = draw_draft(choices, family, dim, is_hull=is_hull, is_unbounded=is_unbounded)
        if family in ("generic", "degenerate", "redundant", "flat"):
            draft.translate(choices.vector(dim, -3, 3))  # code must not count on the origin being inside
        rows = choices.shuffled(draft.rows)
        if is_hull:
            points, rays = ([row[:-1] for row in rows if row[-1] == kind] for kind in (1, 0))
            case = Case("facets", rounded(points), rounded(filter(any, rays)), family)
        else:
            case = Case("vertices", rounded(rows), (), family)
    is_as_asked = "unbounded" in case.traits or not always_unbounded
    return case if is_as_asked and contract.admits(case) else None


def seeded_case(seed: int, family: str, number: int, contract: Contract) -> Case:
    """Case `number` of a family. It depends on these arguments and on nothing else."""
    choices = SeededChoices(f"{seed}/{contract.task}/{family}/{number}")
    for _ in range(_SEEDED_ATTEMPTS):
        if case := draw_case(choices, family, contract):
            return case
    raise InputError(f"the family {family!r} has next to no case that the other settings allow; leave it out")


def rounded(rows: Iterable[Iterable[Any]]) -> Matrix:
    return tuple(tuple(map(float, row)) for row in rows)


def _vector_problem(choices: Choices, family: str, objectives: int, is_unbounded: bool) -> Case:
    """The family shapes the feasible set, of which `x >= 0` keeps a part around the origin."""
    variables = objectives + choices.integer(0, 2)
    draft = draw_draft(choices, family, variables, is_hull=False, is_unbounded=is_unbounded)
    if family not in ("badly-scaled", "far-from-origin"):
        draft.translate(choices.vector(variables, 1, 4))
    bound = 1 if _FAMILIES[family].is_degenerate else 5
    C = [choices.nonzero_vector(variables, bound) for _ in range(objectives)]
    return Case("vlp", rounded(choices.shuffled(draft.rows)), rounded(C), family)
