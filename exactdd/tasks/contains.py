"""`f(A, b, x)` says whether the point `x` lies in the set."""

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import MARGIN, are_clear, moved
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, rounded
from exactdd.cases.scenes import Scene
from exactdd.tasks.question import YesOrNo
from exactdd.tasks.task import Operand


class ContainsTask(YesOrNo):
    name = "contains"
    claim = "contains"
    large_forms = ((False,), (True,))
    operand = Operand("x", "points", 1)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        scene = Scene(choices, recipe)
        return Inputs((scene.first,), rounded([scene.point(is_beyond=choices.one_in(2))]), "points")

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        (x,), first = inputs.operand, inputs.first
        misses = [abs(row.slack(x)) / sum(map(abs, row.a)) for row in first.exact.equations]
        if not are_clear(inputs) or any(0 < miss < MARGIN for miss in misses):
            return False
        return (x in moved(first, -1)) == (x in moved(first, 1))


TASK = ContainsTask()
