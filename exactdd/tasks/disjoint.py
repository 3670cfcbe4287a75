"""`f(A, b, A2, b2)` says whether the two sets have no point in common."""

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear, clearly_meet, clearly_miss
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs
from exactdd.cases.scenes import Scene
from exactdd.tasks.question import YesOrNo

_ARRANGEMENTS = (*[Scene.apart] * 6, Scene.overlapping, *[Scene.crossing] * 2, Scene.inside, Scene.holding)


class DisjointTask(YesOrNo):
    name = "disjoint"
    claim = "disjoint_from"
    large_forms = ((False, False), (False, True), (True, False), (True, True))
    hulls = (False, False)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        return Inputs(choices.one_of(_ARRANGEMENTS)(Scene(choices, recipe)))

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return are_clear(inputs) and (clearly_meet(*inputs.sets) or clearly_miss(*inputs.sets))


TASK = DisjointTask()
