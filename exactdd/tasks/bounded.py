"""`f(A, b)` says whether the set is bounded. The empty set is."""

from exactdd.cases.conditioning import are_clear, is_clearly_bounded_or_not
from exactdd.cases.inputs import Inputs
from exactdd.tasks.question import YesOrNo


class BoundedTask(YesOrNo):
    name = "bounded"
    claim = "bounded"
    large_forms = ((False,),)
    may_take_points = False
    unbounded_one_in = 2

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return are_clear(inputs) and is_clearly_bounded_or_not(inputs.first)


TASK = BoundedTask()
