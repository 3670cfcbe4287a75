"""`f(A, b)` returns the volume: 0 for a flat or empty set, and otherwise `inf` if it is unbounded."""

from exactdd.cases.conditioning import are_clear, is_clearly_bounded_or_not
from exactdd.cases.inputs import Inputs
from exactdd.tasks.question import Quantity


class VolumeTask(Quantity):
    name = "volume"
    claim = "volume"

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return are_clear(inputs) and is_clearly_bounded_or_not(inputs.first)


TASK = VolumeTask()
