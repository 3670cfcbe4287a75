"""What an implementation computes and which inputs it accepts."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from exactdd.cases.drawing import possible_families, select_families
from exactdd.cases.inputs import TRAITS
from exactdd.errors import InputError
from exactdd.tasks.case import Case
from exactdd.tasks.registry import TASKS, task_named

Function = TypeVar("Function", bound=Callable[..., Any])
Names = str | Iterable[str] | None
Flag = bool | None  # None leaves it to the function's declaration, or to the default

MAX_DIM = 8
_DECLARATION = "_exactdd_supports"
_IS_COPY_OF = "_exactdd_copy_of"  # holds the copy too, since other decorators pass attributes on


@dataclass(frozen=True)
class Contract:
    """The keywords of `supports`, with their defaults."""

    task: str = "vertices"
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
        task_named(self.task)
        for name in (field.name for field in fields(self) if field.type is bool):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        dims = (self.min_dim, self.max_dim)
        if not all(isinstance(dim, int) for dim in dims) or not 1 <= self.min_dim <= self.max_dim <= MAX_DIM:
            raise InputError(f"the dimensions must be whole, with 1 <= min_dim <= max_dim <= {MAX_DIM}")

    @classmethod
    def of(cls, **keywords: Any) -> "Contract":
        # One end of the range of dimensions moves the other's default out of its way.
        if isinstance(keywords.get("min_dim"), int):
            keywords.setdefault("max_dim", max(keywords["min_dim"], cls.max_dim))
        if isinstance(keywords.get("max_dim"), int):
            keywords.setdefault("min_dim", min(keywords["max_dim"], cls.min_dim))
        return cls(**keywords)

    @property
    def hulls(self) -> tuple[bool, ...]:
        """For each set, whether it comes as points."""
        return TASKS[self.task].hulls

    @property
    def by_position(self) -> list[str]:
        return TASKS[self.task].parameters(self.hulls)

    @property
    def by_name(self) -> list[str]:
        return [name for name in ("interior_point", "rays") if getattr(self, name)]

    @property
    def traits(self) -> frozenset[str]:
        """The traits that a case may have, once the other keywords are heeded."""
        traits = {name for name in TRAITS if getattr(self, name)}
        if self.interior_point or self.well_conditioned:
            traits -= {"flat", "empty"}
        if self.hulls[0]:
            traits -= {"empty"} if self.rays else {"empty", "unbounded"}
        if "unbounded" not in traits or self.well_conditioned or (self.rays and not self.hulls[0]):
            traits -= {"lines"}
        return frozenset(traits)

    def families(self, names: Names = None) -> tuple[str, ...]:
        """These families in their usual order, or with None all that the contract allows."""
        possible = possible_families(self.traits, self.well_conditioned)
        return select_families(
            names, tuple(f for f in possible if f not in TASKS[self.task].families_left_out)
        )

    def admits(self, case: Case) -> bool:
        return (
            self.min_dim <= case.dim <= self.max_dim
            and case.traits <= self.traits
            and (not self.rays or case._has_float_cone)
            and (not self.interior_point or case.interior_point is not None)
            and (not self.well_conditioned or TASKS[self.task].is_well_conditioned(case.numbers))
        )


def stated(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of a contract that a caller gave, from the `locals()` of a function that takes them."""
    return {f.name: arguments[f.name] for f in fields(Contract) if arguments.get(f.name) is not None}


def supports(
    *, task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None,
) -> Callable[[Function], Function]:  # fmt: skip
    """Declare which inputs a function accepts, so that it is given no others.

    `unbounded`, `flat`, `empty` and `lines` are True unless set to False. `min_dim` and `max_dim` are 2
    and 4. `well_conditioned=True` leaves out everything that is numerically hard. `task` is needed only
    where the function's parameters do not show it.

    >>> @supports(unbounded=False, max_dim=3)
    ... def vertices(A, b, interior_point): ...
    """
    keywords = stated(locals())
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
    required = [
        p.name for p in parameters.values() if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD
    ]
    contract = Contract.of(**keywords if "task" in keywords else {"task": _task_of(required), **keywords})
    _check_callable(function, contract)
    return contract


def _task_of(names: list[str]) -> str:
    """The first task that takes so many arguments."""
    task = next((task for task in TASKS.values() if len(task.parameters(task.hulls)) == len(names)), None)
    if task is None:
        raise InputError(
            "the function must take (A, b), (points) or (C, A, b); if its signature hides that, "
            f"name its task: {', '.join(TASKS)}"
        )
    if len(names) == 3 and [name.lower() for name in names[:2]] == ["a", "b"]:
        raise InputError(
            f"the function takes ({', '.join(names)}), but three arguments mean (C, A, b). Name the "
            "third interior_point or rays, or give it a default; or name the task vlp"
        )
    return task.name


def _check_callable(function: Any, contract: Contract) -> None:
    """A call that cannot even start is a mistake in the settings, and no failure of the function."""
    while (link := getattr(function, _IS_COPY_OF, None)) and link[0] is function:
        function = link[1]
    try:
        signature = inspect.signature(function, follow_wrapped=False)  # a decorator may add arguments
    except (TypeError, ValueError):
        return
    try:
        signature.bind(*contract.by_position, **dict.fromkeys(contract.by_name))
    except TypeError as error:
        call = ", ".join([*contract.by_position, *(f"{name}=..." for name in contract.by_name)])
        raise InputError(f"these settings call the function as f({call}), which fails: {error}") from None
