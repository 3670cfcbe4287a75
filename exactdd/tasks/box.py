"""`f(A, b)` returns the bounding box `(low, high)`, with None or an infinity where there is no bound."""

from math import inf
from typing import Any

import numpy as np

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear, rises_clearly_or_not
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs
from exactdd.checking.claims.reading import pair, vector
from exactdd.tasks.question import Question
from exactdd.tasks.task import is_nothing

_TRIES = 12


class BoxTask(Question):
    name = "box"
    claim = "bounding_box"
    parts = ("low", "high")
    large_forms = ((False,), (True,))

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        """Most plain cones have a ray along a side of the box. That is a tie, so clear ones are sought."""
        inputs = super().draw(choices, recipe)
        for _ in range(_TRIES if recipe.keeps_clear and recipe.is_unbounded else 0):
            if self.is_well_conditioned(inputs):
                break
            inputs = super().draw(choices, recipe)
        return inputs

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        axes = np.eye(inputs.first.dim)
        return rises_clearly_or_not(inputs.first, np.vstack([axes, -axes])) and are_clear(inputs)

    def plain(self, value: Any, dim: int) -> Any:
        if is_nothing(value) or all(map(is_nothing, pair(value, *self.parts))):  # the empty set
            return [[inf] * dim, [-inf] * dim]
        low, high = pair(value, *self.parts)
        return [vector(low, dim, "low", None), vector(high, dim, "high", None)]


TASK = BoxTask()
