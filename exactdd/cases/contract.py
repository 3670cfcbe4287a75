"""What an implementation computes and which inputs it accepts."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from exactdd.cases.case import TASKS, TRAITS, Case, Task
from exactdd.cases.conditioning import is_well_conditioned
from exactdd.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

MAX_DIM = 8
_DECLARATION = "_exactdd_supports"
_IS_COPY_OF = "_exactdd_copy_of"  # holds the copy too, since other decorators pass attributes on
_ARGUMENTS: dict[Task, list[str]] = {"facets": ["points"], "vertices": ["A", "b"], "vlp": ["C", "A", "b"]}
_TASK_BY_ARGUMENT_COUNT = {len(names): task for task, names in _ARGUMENTS.items()}


@dataclass(frozen=True)
class Contract:
    """The keywords of `supports`, with their defaults."""

    task: Task = "vertices"
    unbounded: bool = True
    flat: bool = True
    empty: bool = True
    lines: bool = True
    interior_point: bool = False
    rays: bool = False
    well_conditioned: bool = False
    min_dim: int = 2
    max_dim: int = 4

    def __post_init__(self) -> None:
        if self.task not in TASKS:
            raise InputError(f"task must be one of {', '.join(TASKS)}, not {self.task!r}")
        for name in (*TRAITS, "interior_point", "rays", "well_conditioned"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        dims = (self.min_dim, self.max_dim)
        if not all(isinstance(dim, int) for dim in dims) or not 1 <= self.min_dim <= self.max_dim <= MAX_DIM:
            raise InputError(f"the dimensions must be whole, with 1 <= min_dim <= max_dim <= {MAX_DIM}")

    @classmethod
    def of(cls, **keywords: Any) -> "Contract":
        known = [field.name for field in fields(cls)]
        if unknown := sorted(set(keywords) - set(known)):
            raise InputError(f"unknown keyword {unknown[0]!r}; a contract has {', '.join(known)}")
        # One end of the range of dimensions moves the other's default out of its way.
        if isinstance(keywords.get("min_dim"), int):
            keywords.setdefault("max_dim", max(keywords["min_dim"], cls.max_dim))
        if isinstance(keywords.get("max_dim"), int):
            keywords.setdefault("min_dim", min(keywords["max_dim"], cls.min_dim))
        return cls(**keywords)

    @property
    def traits(self) -> frozenset[str]:
        """The traits that a case may have, once the other keywords are heeded."""
        traits = {name for name in TRAITS if getattr(self, name)}
        if self.interior_point or self.well_conditioned:
            traits -= {"flat", "empty"}
        if self.task == "facets":
            traits -= {"empty"} if self.rays else {"empty", "unbounded"}
        if "unbounded" not in traits or self.well_conditioned or (self.rays and self.task != "facets"):
            traits -= {"lines"}
        return frozenset(traits)

    def admits(self, case: Case) -> bool:
        return (
            case.task == self.task
            and self.min_dim <= case.dim <= self.max_dim
            and case.traits <= self.traits
            and (self.rays or "rays" not in case.inputs)
            and (not self.rays or case._has_float_cone)
            and (not self.interior_point or case.interior_point is not None)
            and (not self.well_conditioned or is_well_conditioned(case))
        )


def supports(**keywords: Any) -> Callable[[Function], Function]:
    """Declare which inputs a function accepts, so that it is given no others.

    `unbounded`, `flat`, `empty` and `lines` are True unless set to False. `min_dim` and `max_dim` are 2
    and 4. `well_conditioned=True` leaves out everything that is numerically hard. `task` is needed only
    where the function's parameters do not show it.

    >>> @supports(unbounded=False, max_dim=3)
    ... def vertices(A, b, interior_point): ...
    """
    Contract.of(**keywords)

    def declare(function: Function) -> Function:
        declared = {**getattr(function, _DECLARATION, {}), **keywords}
        # A copy, so that someone else's function can be declared in two ways.
        wrapper: Any = functools.wraps(function)(lambda *args, **named: function(*args, **named))
        setattr(wrapper, _DECLARATION, declared)
        setattr(wrapper, _IS_COPY_OF, (wrapper, function))
        return wrapper

    return declare


def contract_of(function: Callable[..., Any], **overrides: Any) -> Contract:
    """Read from the function's parameters, then its declaration, then `overrides`."""
    if not callable(function):
        raise InputError(f"expected a function, not {type(function).__name__}")
    try:
        parameters = dict(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        parameters = {}
    extras = {name: parameters.pop(name, None) is not None for name in ("interior_point", "rays")}
    keywords: dict[str, Any] = {**extras, **getattr(function, _DECLARATION, {}), **overrides}
    for end, other, pick in (("min_dim", "max_dim", max), ("max_dim", "min_dim", min)):
        if isinstance(overrides.get(end), int) and other in keywords and other not in overrides:
            keywords[other] = pick(keywords[other], overrides[end])
    if "task" not in keywords:
        count = sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters.values())
        if count not in _TASK_BY_ARGUMENT_COUNT:
            raise InputError(
                "the function must take (A, b), (points) or (C, A, b); if its signature hides that, "
                f"name its task: {', '.join(TASKS)}"
            )
        if count == 3 and [name.lower() for name in parameters][:2] == ["a", "b"]:
            raise InputError(
                f"the function takes ({', '.join(parameters)}), but three arguments mean (C, A, b). Name the "
                "third interior_point or rays, or give it a default; or name the task vlp"
            )
        keywords["task"] = _TASK_BY_ARGUMENT_COUNT[count]
    contract = Contract.of(**keywords)
    _check_callable(function, contract)
    return contract


def _check_callable(function: Any, contract: Contract) -> None:
    """A call that cannot even start is a mistake in the settings, and no failure of the function."""
    while (link := getattr(function, _IS_COPY_OF, None)) and link[0] is function:
        function = link[1]
    try:
        signature = inspect.signature(function, follow_wrapped=False)  # a decorator may add arguments
    except (TypeError, ValueError):
        return
    positional = _ARGUMENTS[contract.task]
    named = {name: f"{name}=..." for name in ("interior_point", "rays") if getattr(contract, name)}
    try:
        signature.bind(*positional, **named)
    except TypeError as error:
        call = ", ".join([*positional, *named.values()])
        raise InputError(f"these settings call the function as f({call}), which fails: {error}") from None
