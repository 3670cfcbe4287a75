"""A start and its cuts: the first `dim` rows make a simplicial cone, and the others come in order."""

from dataclasses import replace

from exactdd.arithmetic import dot
from exactdd.cases.choices import Choices
from exactdd.cases.drawing import Recipe, draw_draft
from exactdd.cases.inputs import FloatSet, rounded
from exactdd.polyhedron import Halfspace


def start_of(one: FloatSet) -> FloatSet:
    return replace(one, rows=one.rows[: one.dim])


def cuts_of(one: FloatSet) -> tuple[Halfspace, ...]:
    return tuple(Halfspace.le(row[:-1], row[-1]) for row in one.rows[one.dim :])


def starts_from_a_cone(one: FloatSet) -> bool:
    return len(one.rows) > one.dim and start_of(one).traits == {"unbounded"}


def keeps_an_orthant(one: FloatSet) -> bool:
    """Whether the start is `-x <= b`, and each cut has a plane, and removes no direction."""
    axes = [tuple(-float(i == j) for j in range(one.dim)) for i in range(one.dim)]
    normals = [row[:-1] for row in one.rows]
    return normals[: one.dim] == axes and all(any(a) and max(a) <= 0 for a in normals)


def draw_cut_rows(choices: Choices, recipe: Recipe, keeps_cone: bool) -> FloatSet:
    """One attempt: a family may spoil the cone."""
    dim, draft = recipe.dim, draw_draft(choices, recipe)
    if recipe.is_orthant:
        if not recipe.is_far_or_scaled:
            draft.translate(choices.vector(dim, -3, 3))
        for j, row in enumerate(draft.rows[:dim]):
            row[:] = [*(-(i == j) for i in range(dim)), row[-1] / (abs(row[j]) or 1)]
        for row in draft.rows[dim:]:
            row[:-1] = [-abs(x) for x in row[:-1]]
    whole = FloatSet(False, rounded(draft.rows))
    if not starts_from_a_cone(whole):
        return whole
    cuts = whole.rows[dim:]
    if keeps_cone:
        rays = start_of(whole).exact.rays
        cuts = tuple(row for row in cuts if all(dot(Halfspace.le(row[:-1], 0).a, ray) <= 0 for ray in rays))
    return FloatSet(False, (*whole.rows[:dim], *choices.shuffled(cuts)))
