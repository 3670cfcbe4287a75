"""`f(A, b, A2, b2)` returns the points that lie in both sets."""

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear, clearly_meet, clearly_miss, is_clear
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, Matrix
from exactdd.cases.scenes import Scene
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.operation import Operation

_ARRANGEMENTS = (Scene.overlapping, Scene.crossing, Scene.poking, Scene.inside, Scene.holding, Scene.apart)


class IntersectionTask(Operation):
    name = "intersection"
    hulls = (False, False)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        return Inputs(choices.one_of(_ARRANGEMENTS)(Scene(choices, recipe)))

    def apply(self, operand: Matrix, *sets: Polyhedron) -> Polyhedron:
        return sets[0] & sets[1]

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        if not are_clear(inputs) or not (clearly_meet(*inputs.sets) or clearly_miss(*inputs.sets)):
            return False
        result = self.exact(inputs)
        return all(is_clear(result, None if one.is_hull else one) for one in inputs.sets)


TASK = IntersectionTask()
