"""`f(A, b, A2, b2)` says whether the first set lies in the second."""

import numpy as np

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import MARGIN, are_clear, moved, units
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs
from exactdd.cases.scenes import Scene
from exactdd.tasks.question import YesOrNo

_ARRANGEMENTS = (
    *[Scene.inside] * 5,
    Scene.looser,
    *[Scene.poking] * 3,
    Scene.holding,
    Scene.crossing,
    Scene.apart,
)


class SubsetTask(YesOrNo):
    name = "subset"
    claim = "subset_of"
    large_forms = ((False, False), (True, False), (True, True))
    hulls = (False, False)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        return Inputs(choices.one_of(_ARRANGEMENTS)(Scene(choices, recipe)))

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        if not are_clear(inputs):
            return False
        if inputs.is_large:
            first, second = inputs.sets
            return moved(first, 1) <= second.exact or not moved(first, -1) <= moved(second, 1)
        inner, outer = (exact.floats for exact in inputs.exact)
        excess = np.vstack([inner.vertices @ outer.A.T - outer.b, units(inner.rays) @ outer.A.T])
        return bool(abs((excess / np.linalg.norm(outer.A, axis=1)).max()) >= MARGIN)


TASK = SubsetTask()
