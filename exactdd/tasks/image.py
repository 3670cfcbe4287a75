"""`f(A, b, M)` returns the set of all `M x`. `M` may be wide, square, singular or tall."""

import numpy as np

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import MARGIN
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, Matrix, rounded
from exactdd.cases.scenes import Scene
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.operation import Operation
from exactdd.tasks.task import Operand


class ImageTask(Operation):
    name = "image"
    operand = Operand("M", "forms", 2)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        scene, dim = Scene(choices, recipe), recipe.dim
        count = dim if choices.one_in(2) else choices.integer(1, dim + (not recipe.keeps_clear))
        M = [
            scene.form() if recipe.is_far_or_scaled else choices.nonzero_vector(dim, 3) for _ in range(count)
        ]
        if count > 1 and recipe.has_ties and choices.one_in(4):
            M[-1] = [x + y for x, y in zip(M[0], M[-2])]
        return Inputs((scene.first,), rounded(M), "forms")

    def apply(self, operand: Matrix, *sets: Polyhedron) -> Polyhedron:
        return sets[0].affine_image(operand)

    def result_dim(self, inputs: Inputs) -> int:
        return len(inputs.operand)

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        has_full_rank = np.linalg.matrix_rank(inputs.operand, MARGIN) == len(inputs.operand)
        return bool(has_full_rank) and super().is_well_conditioned(inputs)


TASK = ImageTask()
