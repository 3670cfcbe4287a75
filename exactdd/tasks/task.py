"""All that the suite, the strategies, `stress` and `checked` know of a task."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import Inputs, Matrix, Role
from exactdd.cases.scenes import Scene
from exactdd.checking import Criteria, Finding
from exactdd.polyhedron import Polyhedron

Answer = dict[str, Any]  # plain numbers and lists of them, by name, so that it can travel as JSON


class Judged(Protocol):
    """A `CheckResult`, or what stands for several. `str()` gives the report."""

    @property
    def ok(self) -> bool: ...

    @property
    def verdict(self) -> str: ...

    @property
    def findings(self) -> Sequence[Finding]: ...

    @property
    def backward_error(self) -> Fraction | None: ...


class Operand(NamedTuple):
    """The parameter beside the sets. `ndim` is that of the array which the function gets."""

    name: str
    role: Role
    ndim: int

    def argument(self, table: Matrix) -> Any:
        """As the function gets it."""
        if self.role == "coordinates":
            return [row.index(1) for row in table]
        return table[0][0] if self.ndim == 0 else np.array(table[0] if self.ndim == 1 else table)


class Task(ABC):
    name: str
    hulls: tuple[bool, ...] = (False,)  # for each set, whether it comes as points
    may_take_points = False  # whether the function's parameters may say otherwise
    operand: Operand | None = None
    is_nonnegative = False  # whether x >= 0 goes without saying
    exchanges: tuple[str, ...] = ("json",)  # the formats in which a program can get the problem
    families_left_out: tuple[str, ...] = ()
    clear_traits: tuple[str, ...] = ("unbounded",)  # those that a well-conditioned case may have
    unbounded_one_in = 3
    is_stepwise = False  # whether the code takes one cut at a time
    large_forms: tuple[tuple[bool, ...], ...] = ()  # the `hulls` for which judging needs no conversion

    def hulls_for(self, points: bool, points2: bool) -> tuple[bool, ...]:
        return (points, points2)[: len(self.hulls)] if self.may_take_points else self.hulls

    def parameters(self, hulls: tuple[bool, ...]) -> list[str]:
        """The arguments that are passed by position."""
        names = [name for place, is_hull in enumerate(hulls) for name in set_names(place, is_hull)]
        return [*names, self.operand.name] if self.operand else names

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        return Inputs((Scene(choices, recipe).first,))

    def flaw(self, inputs: Inputs) -> str | None:
        """Why these numbers are no case of the task."""
        return None

    def adapted(self, function: Callable[..., Any], lists: bool) -> Callable[..., Any]:
        """The code as a function of the task's parameters."""
        return function

    def dim(self, inputs: Inputs) -> int:
        """What `min_dim` and `max_dim` bound."""
        return inputs.first.dim

    def traits(self, inputs: Inputs) -> frozenset[str]:
        return frozenset().union(*(one.traits for one in inputs.sets))

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        return are_clear(inputs)

    def subject(self, inputs: Inputs) -> Polyhedron:
        """The set whose interior point and cone a function may ask for."""
        return inputs.first.exact

    def exact(self, inputs: Inputs) -> Polyhedron:
        """The set that is asked for, or asked about."""
        return self.subject(inputs)

    def problem(self, inputs: Inputs) -> Any:
        """The input as `check` and `write` take it."""
        return inputs.first.exact

    @abstractmethod
    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        """From what a function returned, or from an `Answer`. `cone` is the rays that it was told."""

    @abstractmethod
    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        """From what a program wrote."""

    @abstractmethod
    def judge(self, inputs: Inputs, answer: Answer, criteria: Criteria) -> Judged: ...


def parameters_of(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):
        return {}


def set_names(place: int, is_hull: bool) -> list[str]:
    return [name + "2" * place for name in (["points"] if is_hull else ["A", "b"])]


def is_nothing(value: Any) -> bool:
    """None, or the empty matrix that stands for it in other languages."""
    return value is None or (isinstance(value, np.ndarray) and not value.size)
