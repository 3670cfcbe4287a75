"""The families by name, and the drawing of a set from one."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from exactdd.cases import hardships, shapes
from exactdd.cases.choices import Choices
from exactdd.cases.inputs import MOST_CONVERTED_DIM, FloatSet, rounded
from exactdd.cases.shapes import Draft
from exactdd.errors import InputError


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


@dataclass(frozen=True)
class Recipe:
    """What to draw. `hulls` says of each set whether it comes as points."""

    family: str
    dim: int
    is_unbounded: bool
    hulls: tuple[bool, ...] = (False,)
    traits: frozenset[str] = frozenset()  # those that the contract allows
    has_equations: bool = False
    keeps_clear: bool = False
    is_small: bool = False
    rows: int | None = None  # of the first set; by default a few for each dimension
    is_orthant: bool = False  # whether the first rows stay along the axes

    @property
    def is_large(self) -> bool:
        return self.rows is not None or self.dim > MOST_CONVERTED_DIM

    @property
    def has_ties(self) -> bool:
        """Whether things may touch exactly."""
        return self.family != "generic" and not self.keeps_clear

    @property
    def is_hard(self) -> bool:
        """Whether the family is about rounding, so that things may also be a hair apart."""
        return not _FAMILIES[self.family].can_be_well_conditioned and not _FAMILIES[self.family].trait

    @property
    def is_far_or_scaled(self) -> bool:
        return self.family in ("badly-scaled", "far-from-origin")

    @property
    def is_degenerate(self) -> bool:
        return _FAMILIES[self.family].is_degenerate


def possible_families(traits: frozenset[str], is_well_conditioned: bool) -> list[str]:
    return [
        name
        for name, family in _FAMILIES.items()
        if family.trait in (None, *traits) and (family.can_be_well_conditioned or not is_well_conditioned)
    ]


def select_families(names: str | Iterable[str] | None, allowed: tuple[str, ...]) -> tuple[str, ...]:
    """These families in their usual order, or with None all that are allowed."""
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


def draw_draft(choices: Choices, recipe: Recipe) -> Draft:
    shape = shapes.hull if recipe.hulls[0] else shapes.inequalities
    draft = shape(choices, recipe.dim, recipe.is_unbounded, recipe.is_degenerate, recipe.rows)
    if recipe.is_small and not recipe.rows:
        draft.keep_few()
    if recipe.has_equations and not choices.one_in(4):
        most = max(1, recipe.dim - 1)
        draft.equations = choices.several(1, most, lambda c: [*c.nonzero_vector(recipe.dim, 3), 0])
        if recipe.family == "redundant" and recipe.has_ties and choices.one_in(2):
            draft.equations.append([-2 * x for x in draft.equations[0]])
    if not recipe.is_orthant:
        draft.mix(choices)
    _FAMILIES[recipe.family].harden(draft, choices)
    if recipe.rows:
        draft.trim(recipe.rows)
    return draft


def draw_placed(choices: Choices, recipe: Recipe) -> Draft:
    draft = draw_draft(choices, recipe)
    if recipe.family in ("generic", "degenerate", "redundant", "flat"):
        draft.translate(choices.vector(recipe.dim, -3, 3))  # code must not count on the origin being inside
    return draft


def finished(choices: Choices, draft: Draft) -> FloatSet:
    """Shuffled, and rounded to floats."""
    rows = choices.shuffled(draft.rows)
    if not draft.is_hull:
        return FloatSet(False, rounded(rows), rounded(draft.equations))
    points, rays = ([row[:-1] for row in rows if row[-1] == kind] for kind in (1, 0))
    return FloatSet(True, rounded(points), rounded(filter(any, rays)))
