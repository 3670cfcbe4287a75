"""`f(A, b)` returns `(center, radius)` of a largest ball inside the set."""

from typing import Any

from exactdd.cases.conditioning import are_clear, is_clearly_bounded_or_not
from exactdd.cases.inputs import Inputs
from exactdd.checking.claims.reading import number, pair, vector
from exactdd.tasks.question import Question
from exactdd.tasks.task import is_nothing


class ChebyshevTask(Question):
    name = "chebyshev"
    claim = "chebyshev_ball"
    parts = ("center", "radius")
    large_forms = ((False,),)

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return are_clear(inputs) and is_clearly_bounded_or_not(inputs.first)

    def plain(self, value: Any, dim: int) -> Any:
        center, radius = (None, 0) if is_nothing(value) else pair(value, *self.parts)
        return [
            None if is_nothing(center) else vector(center, dim, "center", None),
            None if is_nothing(radius) else number(radius, None),
        ]


TASK = ChebyshevTask()
