"""`f(A, b, factor)` returns the set of all `factor * x`. The factor may be negative, or zero."""

import numpy as np

from exactdd.cases.choices import Choices
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, Matrix, rounded
from exactdd.cases.scenes import Scene
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.operation import Operation
from exactdd.tasks.task import Operand


class ScaleTask(Operation):
    name = "scale"
    operand = Operand("factor", "number", 0)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        factors = [2, -1, 0.5, -3, 1.5, -0.25, *[0] * recipe.has_ties, *[1e-9, -0.1, 1e7] * recipe.is_hard]
        return Inputs((Scene(choices, recipe).first,), rounded([[choices.one_of(factors)]]), "number")

    def apply(self, operand: Matrix, *sets: Polyhedron) -> Polyhedron:
        return sets[0].affine_image(operand[0][0] * np.eye(sets[0].ambient_dim))

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return inputs.operand[0][0] != 0 and super().is_well_conditioned(inputs)


TASK = ScaleTask()
