"""`f(A, b)` lists the vertices, rays and lines of `A x <= b`, minimally."""

from pathlib import Path
from typing import Any

from exactdd.cases.choices import Choices
from exactdd.cases.drawing import Recipe, draw_placed, finished
from exactdd.cases.inputs import Inputs
from exactdd.checking import CheckResult, Criteria, judge
from exactdd.formats.listing import Listing
from exactdd.tasks.listed import read_generators, read_set_file
from exactdd.tasks.task import Answer, Task


class VerticesTask(Task):
    name = "vertices"
    exchanges: tuple[str, ...] = ("json", "ine", "qhull")

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        return Inputs((finished(choices, draw_placed(choices, recipe)),))

    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        return read_generators(value, self.dim(inputs), cone)

    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        return self.read(read_set_file(path, self.dim(inputs), as_rows=False), inputs)

    def judge(self, inputs: Inputs, answer: Answer, criteria: Criteria) -> CheckResult:
        return judge(self.subject(inputs), Listing(self.dim(inputs), **answer), criteria)


TASK = VerticesTask()
