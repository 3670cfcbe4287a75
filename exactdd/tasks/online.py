"""Code that takes one cut at a time. Its answer is a trace: what it held after each row of `A x <= b`.

It is a class as `check_online` takes it, or `f(A, b)`, which returns the steps.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.arithmetic import dot
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.cases.choices import Choices
from exactdd.cases.conditioning import are_clear
from exactdd.cases.cut_rows import cuts_of, draw_cut_rows, start_of, starts_from_a_cone
from exactdd.cases.drawing import Recipe
from exactdd.cases.inputs import FloatSet, Inputs, rounded
from exactdd.checking import Criteria, Finding, OnlineResult, check_trace
from exactdd.checking.online import LISTS, Start, steps_of
from exactdd.errors import InputError
from exactdd.formats.json_format import load_json
from exactdd.formats.source import Source
from exactdd.tasks.large_m import about_m
from exactdd.tasks.listed import read_generators, read_inequalities
from exactdd.tasks.task import Answer, Task


@dataclass(frozen=True)
class TraceResult(OnlineResult):
    """Its report also says whether M explains a failure. That is found on demand."""

    remark: Callable[[], str] | None = field(default=None, repr=False, compare=False, kw_only=True)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return () if self.result is None else tuple(self.result.findings)

    @property
    def backward_error(self) -> Fraction | None:
        return None if self.result is None else self.result.backward_error

    def __str__(self) -> str:
        head, gap, rest = super().__str__().partition("\n\n")
        return head + (f"\n{self.remark()}" if self.remark else "") + gap + rest


class OnlineTask(Task):
    name = "online"
    is_stepwise = True
    families_left_out = ("lines",)  # the start has none

    def draw(self, choices: Choices, recipe: Recipe) -> Inputs:
        is_unbounded = recipe.is_unbounded or recipe.is_orthant
        return Inputs((draw_cut_rows(choices, replace(recipe, is_unbounded=is_unbounded), keeps_cone=False),))

    def flaw(self, inputs: Inputs) -> str | None:
        if starts_from_a_cone(inputs.first) and not inputs.first.extra:
            return None
        return f"the first {inputs.first.dim} rows must make a cone with an apex, and a cut must follow"

    def traits(self, inputs: Inputs) -> frozenset[str]:
        """Every start is unbounded, so no contract can rule that out."""
        return inputs.first.traits - {"unbounded"}

    def is_well_conditioned(self, inputs: Inputs) -> bool:
        first = inputs.first
        counts = [len(first.rows)] if first.is_large else range(len(first.rows), first.dim - 1, -1)
        return all(are_clear(Inputs((replace(first, rows=first.rows[:count]),))) for count in counts)

    def adapted(self, function: Callable[..., Any], lists: bool) -> Callable[..., Any]:
        def traced(A: Any, b: Any) -> Any:
            steps = _steps_of(function, A, b, lists) if _takes_start(function) else function(A, b)
            return list(map(deepcopy, steps)) if isinstance(steps, Iterator) else steps

        return traced

    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        first = inputs.first
        steps = value.get("steps", [value]) if isinstance(value, Mapping) else value
        if not isinstance(steps, list | tuple):
            raise InputError("expected a list of steps, one for each cut")
        read = []
        for count, step in zip(_counts_of_rows(steps, first), steps):
            try:
                read.append({"rows": count, **_read_step(step, first.dim, cone)})
            except (InputError, TypeError, KeyError) as error:
                raise InputError(f"the step for {count} rows: {error}") from None
        return {"steps": read}

    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        return self.read(load_json(Source.open(path)), inputs)

    def judge(self, inputs: Inputs, answer: Answer, criteria: Criteria) -> TraceResult:
        """Cuts are counted as `check_online` counts them, whether or not the trace has the start."""
        first, steps = inputs.first, answer["steps"]
        found = check_trace(first.exact, steps, tol=criteria.tol, allow=criteria.allow, scale=criteria.scale)
        if found.first_wrong is None:
            return TraceResult(**vars(replace(found, cuts_checked=len(first.rows) - first.dim)))
        step = steps[found.first_wrong]
        so_far, number = replace(first, rows=first.rows[: step["rows"]]), step["rows"] - first.dim
        cut = cuts_of(so_far)[-1] if number else None
        found = replace(found, cuts_checked=number, first_wrong=number, cut=cut, rows=None)
        remark = None if found.result is None else partial(about_m, so_far, step, criteria)
        return TraceResult(**vars(found), remark=remark)


class GivenStart(Start):
    """With the case's own rows in their order, since those are what the code's `incidence` must count."""

    def __init__(self, rows: FloatSet) -> None:
        self._cone = start_of(rows)
        super().__init__(self._cone.exact)

    @property
    def A(self) -> Floats:
        return np.array(self._cone.rows)[:, :-1].copy()

    @property
    def b(self) -> Floats:
        return np.array(self._cone.rows)[:, -1].copy()

    @cached_property
    def incidence(self) -> list[set[int]]:
        normals = [list(map(Fraction, row[:-1])) for row in self._cone.rows]
        of_rays = ({i for i, a in enumerate(normals) if not dot(a, ray)} for ray in self._cone.exact.rays)
        return [set(range(len(normals))), *of_rays]


def _takes_start(function: Callable[..., Any]) -> bool:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):  # a compiled class
        return hasattr(function, "cut")
    return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters) == 1


def _steps_of(implementation: Callable[..., Any], A: Any, b: Any, lists: bool) -> Iterator[dict[str, Any]]:
    rows = FloatSet(False, rounded(np.column_stack([A, b])))
    return steps_of(lambda _: implementation(GivenStart(rows)), start_of(rows).exact, cuts_of(rows), lists)


def _counts_of_rows(steps: Any, first: FloatSet) -> list[int]:
    """Steps that do not say how many rows they are for are one for each cut, with the start or without."""
    dim, total = first.dim, len(first.rows)
    stated: list[Any] = [_plain(step.get("rows")) if isinstance(step, Mapping) else None for step in steps]
    if all(count is None for count in stated):
        if len(steps) not in (total - dim, total - dim + 1):
            raise InputError(f"it has {len(steps)} steps, but there are {total - dim} cuts")
        return list(range(total - len(steps) + 1, total + 1))
    counts: list[Any] = [np.ravel(count).tolist()[0] if np.size(count) == 1 else None for count in stated]
    if not all(type(count) is int and count >= dim for count in counts) or counts != sorted({*counts}):
        raise InputError(f"the steps' rows must be rising whole numbers, from {dim} on")
    if counts[-1] != total:
        raise InputError(f"its last step is for {counts[-1]} rows, but there are {total}")
    if skipped := set(range(dim + 1, total)).difference(counts):
        raise InputError(f"it has no step for {min(skipped)} rows, and needs one for each cut")
    return counts


def _read_step(step: Any, dim: int, cone: Any) -> Answer:
    named = step if isinstance(step, Mapping) else {}
    answers = {name: named[name] for name in LISTS if name in named} | dict(named.get("answers") or {})
    facets = read_inequalities(step, dim) if named.get("A") is not None else {}
    lists = {str(name): _plain(part) for name, part in answers.items() if part is not None}
    return {**read_generators(step, dim, cone), **facets, "answers": lists}


def _plain(value: Any) -> Any:
    """In Python's own lists and numbers."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, set | frozenset):
        value = sorted(value)
    if isinstance(value, list | tuple | range):
        return list(map(_plain, value))
    if value is not None and not isinstance(value, Real | str):
        raise InputError(f"expected numbers or lists of them, not a {type(value).__name__}")
    return value


TASK = OnlineTask()
