"""Tasks whose answer is a set, made from the given ones. It may be listed in either way, minimal or not."""

from abc import abstractmethod
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from exactdd.cases.conditioning import are_clear, is_clear
from exactdd.cases.inputs import Inputs, Matrix
from exactdd.checking import FLOAT32_TOL, CheckResult, Criteria, check_operation
from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.listed import is_two_columns, read_generators, read_set, read_set_file
from exactdd.tasks.task import Answer, Task


class Operation(Task):
    may_take_points = True

    @abstractmethod
    def apply(self, operand: Matrix, *sets: Polyhedron) -> Polyhedron:
        """The exact result."""

    def result_dim(self, inputs: Inputs) -> int:
        return inputs.first.dim

    def exact(self, inputs: Inputs) -> Polyhedron:
        return self.apply(inputs.operand, *inputs.exact)

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return are_clear(inputs) and is_clear(self.exact(inputs))

    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        answer = read_set(value, dim := self.result_dim(inputs))
        if dim == 1 and is_two_columns(value):  # `(vertices, rays)` looks just like `(A, b)` then
            generators = read_generators(value, dim)
            return generators if self.judge(inputs, generators, Criteria.of(FLOAT32_TOL)).ok else answer
        return answer

    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        return self.read(read_set_file(path, self.result_dim(inputs)), inputs)

    def judge(self, inputs: Inputs, answer: Answer, criteria: Criteria) -> CheckResult:
        listing, lenient = Listing(self.result_dim(inputs), **answer), (*criteria.allow, "redundant")
        operation = partial(self.apply, inputs.operand)
        return check_operation(operation, inputs.exact, listing, replace(criteria, allow=lenient))
