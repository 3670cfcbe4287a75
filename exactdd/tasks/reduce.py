"""`f(A, b)` returns the needed rows `(A, b)`, and `f(points)` the needed points."""

from pathlib import Path
from typing import Any

from exactdd.cases.choices import Choices
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs
from exactdd.cases.scenes import Scene
from exactdd.tasks.listed import read_generators, read_inequalities, read_set_file
from exactdd.tasks.task import Answer
from exactdd.tasks.vertices import VerticesTask


class ReduceTask(VerticesTask):
    name = "reduce"
    may_take_points = True
    large_forms = ((False,), (True,))
    exchanges = ("json", "ine")

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        return Inputs((Scene(choices, recipe).first,))

    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        first = inputs.first
        return read_generators(value, first.dim) if first.is_hull else read_inequalities(value, first.dim)

    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        return self.read(read_set_file(path, inputs.first.dim, as_rows=not inputs.first.is_hull), inputs)


TASK = ReduceTask()
