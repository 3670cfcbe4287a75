"""`f(A, b)` returns the bounding box `(low, high)`, with None or an infinity where there is no bound."""

from math import inf
from typing import Any

import numpy as np

from exactdd.cases.conditioning import are_clear, rises_clearly_or_not
from exactdd.cases.inputs import Inputs
from exactdd.tasks.question import Question, pair, vector


class BoxTask(Question):
    name = "box"
    claim = "bounding_box"

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        axes = np.eye(inputs.first.dim)
        return are_clear(inputs) and rises_clearly_or_not(inputs.first.exact, np.vstack([axes, -axes]))

    def plain(self, value: Any, dim: int) -> Any:
        if value is None:  # the empty set
            return [[inf] * dim, [-inf] * dim]
        low, high = pair(value, "low", "high")
        return [vector(low, dim, "low"), vector(high, dim, "high")]


TASK = BoxTask()
