"""`f(points)` lists the facets and equations of the convex hull, minimally."""

from pathlib import Path
from typing import Any

from exactdd.cases.inputs import Inputs
from exactdd.tasks.listed import read_inequalities, read_set_file
from exactdd.tasks.task import Answer
from exactdd.tasks.vertices import VerticesTask


class FacetsTask(VerticesTask):
    name = "facets"
    hulls = (True,)

    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        return read_inequalities(value, self.dim(inputs))

    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        return self.read(read_set_file(path, self.dim(inputs), as_rows=True), inputs)


TASK = FacetsTask()
