"""`f(A, b, A2, b2)` returns the Minkowski sum: all `x + y`, with one from each set."""

from dataclasses import replace

from exactdd.cases.choices import Choices
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, Matrix
from exactdd.cases.scenes import Scene
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.operation import Operation

_ARRANGEMENTS = (Scene.holding, Scene.overlapping, Scene.apart, Scene.looser)


class SumTask(Operation):
    name = "sum"
    hulls = (False, False)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        return Inputs(choices.one_of(_ARRANGEMENTS)(Scene(choices, replace(recipe, is_small=True))))

    def apply(self, operand: Matrix, *sets: Polyhedron) -> Polyhedron:
        return sets[0] + sets[1]


TASK = SumTask()
