"""`f(A, b, keep)` returns the shadow of the set on the coordinates `keep`, which count from 0."""

from exactdd.cases.choices import Choices
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, Matrix, rounded
from exactdd.cases.scenes import Scene
from exactdd.cases.shapes import axis
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.operation import Operation
from exactdd.tasks.task import Operand


class ProjectTask(Operation):
    name = "project"
    operand = Operand("keep", "coordinates", 1)

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        scene, dim = Scene(choices, recipe), recipe.dim
        keep = sorted(choices.shuffled(range(dim))[: max(1, dim - choices.integer(1, max(1, dim - 1)))])
        return Inputs((scene.first,), rounded(axis(dim, j, 1) for j in keep), "coordinates")

    def apply(self, operand: Matrix, *sets: Polyhedron) -> Polyhedron:
        return sets[0].project([row.index(1) for row in operand])

    def result_dim(self, inputs: Inputs) -> int:
        return len(inputs.operand)


TASK = ProjectTask()
