"""`f(A, b, c)` returns the maximum of `c·x`: `inf` if there is no bound, and `-inf` for the empty set."""

import numpy as np

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear, rises_clearly_or_not
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, rounded
from exactdd.cases.scenes import Scene
from exactdd.tasks.question import Quantity
from exactdd.tasks.task import Operand


class MaximumTask(Quantity):
    name = "maximum"
    claim = "maximum"
    large_forms = ((False,), (True,))
    operand = Operand("c", "forms", 1)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        scene = Scene(choices, recipe)
        is_along_a_row = recipe.is_degenerate and not scene.first.is_hull and choices.one_in(3)
        c = choices.one_of(scene.first.rows)[:-1] if is_along_a_row else scene.form()
        return Inputs((scene.first,), rounded([c]), "forms")

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        c = np.array(inputs.operand)
        return bool(c.any()) and are_clear(inputs) and rises_clearly_or_not(inputs.first, c)


TASK = MaximumTask()
