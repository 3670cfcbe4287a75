"""`f(C, A, b)` lists the upper image of min `C x` over `A x <= b`, `x >= 0`, minimally.

A dict or an object may have `solutions` and `nondominated` beside the vertices, or in place of them.
"""

from collections.abc import Mapping, Sized
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear, is_clear
from exactdd.cases.drawing import Recipe, draw_draft, finished
from exactdd.cases.inputs import Inputs, rounded
from exactdd.checking import CheckResult, Criteria, judge
from exactdd.checking.claims.entries import points_of
from exactdd.checking.claims.fronts.front import ImageFront
from exactdd.checking.claims.fronts.kinds import EFFICIENT
from exactdd.formats.json_format import load_json
from exactdd.formats.listing import Listing
from exactdd.formats.source import Source
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.task import Answer, Operand
from exactdd.tasks.vertices import VerticesTask


class VlpTask(VerticesTask):
    name = "vlp"
    operand = Operand("C", "forms", 2)
    is_nonnegative = True
    exchanges = ("json", "vlp")
    families_left_out = ("lines",)  # x >= 0 leaves no line in the feasible set

    def parameters(self, hulls: tuple[bool, ...]) -> list[str]:
        return ["C", "A", "b"]

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        """The family shapes the feasible set, of which `x >= 0` keeps a part around the origin."""
        variables = recipe.dim + choices.integer(0, 2)
        draft = draw_draft(choices, replace(recipe, dim=variables))
        if not recipe.is_far_or_scaled:
            draft.translate(choices.vector(variables, 1, 4))
        C = [choices.nonzero_vector(variables, 1 if recipe.is_degenerate else 5) for _ in range(recipe.dim)]
        return Inputs((replace(finished(choices, draft), is_nonnegative=True),), rounded(C), "forms")

    def dim(self, inputs: Inputs) -> int:
        return len(inputs.operand)

    def traits(self, inputs: Inputs) -> frozenset[str]:
        """It is unbounded if an objective is, and flat if its feasible set is."""
        image = self.subject(inputs)
        holds = {"unbounded": image.lines or any(min(ray) < 0 for ray in image.rays), "lines": image.lines}
        return inputs.first.traits - set(holds) | {name for name in holds if holds[name]}

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return are_clear(inputs) and is_clear(self.subject(inputs))

    def subject(self, inputs: Inputs) -> Polyhedron:
        return _upper_image(inputs)

    def problem(self, inputs: Inputs) -> Any:
        from exactdd.vop import Vlp

        return Vlp(inputs.operand, **vars(replace(inputs.first, is_nonnegative=False).exact.given))

    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        dim = self.dim(inputs)
        points = points_of(dim, inputs.first.dim, None, **{key: _table(value, key) for key in EFFICIENT})
        if points and _table(value, "vertices") is None:
            return points
        return super().read(value, inputs, np.eye(dim) if cone is None else cone) | points

    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        source = Source.open(path)
        value = load_json(source) if source.text.lstrip().startswith("{") else None
        if any(_table(value, key) is not None for key in EFFICIENT):
            return self.read(value, inputs)
        return super().read_file(path, inputs)

    def judge(self, inputs: Inputs, answer: Answer, criteria: Criteria) -> CheckResult:
        if criteria.eps is None and not answer.keys() & EFFICIENT:
            return super().judge(inputs, answer, criteria)
        problem = self.problem(inputs)
        if answer.keys() <= set(EFFICIENT) and not any(map(len, answer.values())):
            # A partial list is right, but a solver that finds nothing says that there is nothing.
            front = ImageFront(problem, None)
            if not front.polyhedron.is_empty and front.has_efficient_points:
                answer = {"vertices": []}
        return judge(problem, Listing(self.dim(inputs), **answer), criteria)


def _table(value: Any, key: str) -> Any:
    """None if there is none. A number under such a name is a count."""
    part = value.get(key) if isinstance(value, Mapping) else getattr(value, key, None)
    return part if isinstance(part, Sized) else None


@lru_cache(maxsize=8)  # the contract and the verdict both ask for it
def _upper_image(inputs: Inputs) -> Polyhedron:
    orthant = Polyhedron.from_generators(rays=np.eye(len(inputs.operand)))
    return inputs.first.exact.affine_image(inputs.operand) + orthant


TASK = VlpTask()
