"""`f(A, b, A2, b2)` returns the Pontryagin difference: the x for which `x + Q` lies inside P."""

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import moved
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, Matrix
from exactdd.cases.scenes import Scene
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.operation import Operation

_ARRANGEMENTS = (*[Scene.holding] * 5, Scene.inside, Scene.overlapping)


class DifferenceTask(Operation):
    name = "difference"
    hulls = (False, False)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        return Inputs(choices.one_of(_ARRANGEMENTS)(Scene(choices, recipe)))

    def apply(self, operand: Matrix, *sets: Polyhedron) -> Polyhedron:
        return sets[0].pontryagin_difference(sets[1])

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        if not super().is_well_conditioned(inputs):
            return False
        tight, loose = (self.apply((), moved(inputs.first, sign), inputs.exact[1]) for sign in (-1, 1))
        return tight.is_empty == loose.is_empty


TASK = DifferenceTask()
