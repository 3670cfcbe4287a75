"""`f(A, b)` says whether no point meets all the rows."""

from dataclasses import replace

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear, moved
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs
from exactdd.cases.scenes import Scene
from exactdd.tasks.question import YesOrNo


class EmptyTask(YesOrNo):
    name = "empty"
    claim = "empty"
    large_forms = ((False,),)
    may_take_points = False
    clear_traits = ("unbounded", "empty")

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        has_room = (recipe.rows or 0) > recipe.dim + 1  # for the row that cuts
        scene = Scene(choices, replace(recipe, rows=recipe.rows and recipe.rows - has_room))
        wholly = "empty" in recipe.traits and choices.one_in(2)
        return Inputs(
            (scene.cut_off(wholly=wholly) if wholly or has_room or choices.one_in(2) else scene.first,)
        )

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return are_clear(inputs) and moved(inputs.first, -1).is_empty == moved(inputs.first, 1).is_empty


TASK = EmptyTask()
