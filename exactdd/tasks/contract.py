"""What an implementation computes and which inputs it accepts."""

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from exactdd.cases.cut_rows import keeps_an_orthant
from exactdd.cases.drawing import possible_families, select_families
from exactdd.cases.inputs import MOST_CONVERTED_DIM, TRAITS
from exactdd.checking import Criteria
from exactdd.errors import InputError
from exactdd.tasks.case import Case
from exactdd.tasks.linprog_call import NAMES, own_names
from exactdd.tasks.registry import LINPROG, STEPWISE, TASKS, task_named, task_taking
from exactdd.tasks.task import parameters_of

Function = TypeVar("Function", bound=Callable[..., Any])
Names = str | Iterable[str] | None
Rows = tuple[int, int] | int | None
Flag = bool | None  # None leaves it to the function's declaration, or to the default

MAX_DIM = 20
EQUATIONS = ["A_eq", "b_eq"]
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
    equations: bool = False
    points: bool = False
    points2: bool = False  # like `points`, unless the parameters say otherwise
    rows: tuple[int, int] | None = None
    orthant: bool = False
    lists: bool = False

    def __post_init__(self) -> None:
        task_named(self.task)
        for name in (field.name for field in fields(self) if field.type is bool):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}")
        dims = (self.min_dim, self.max_dim)
        if not all(isinstance(dim, int) for dim in dims) or not 1 <= self.min_dim <= self.max_dim <= MAX_DIM:
            raise InputError(f"the dimensions must be whole, with 1 <= min_dim <= max_dim <= {MAX_DIM}")
        if self.rows is not None:
            object.__setattr__(self, "rows", _range_of_rows(self.rows, self.max_dim))
        if TASKS[self.task].is_stepwise and self.by_name:
            raise InputError(f"the task {self.task} passes no {self.by_name[0]}")
        if self.points and not self.hulls[0]:
            raise InputError(f"the task {self.task} takes inequalities, not points")
        if self.equations and (self.hulls[0] or self.interior_point):
            raise InputError("equations go only with inequalities, and leave no interior point")

    @classmethod
    def of(cls, **keywords: Any) -> "Contract":
        # One end of the range of dimensions moves the other's default out of its way.
        if isinstance(keywords.get("min_dim"), int):
            keywords.setdefault("max_dim", max(keywords["min_dim"], cls.max_dim))
        if isinstance(keywords.get("max_dim"), int):
            keywords.setdefault("min_dim", min(keywords["max_dim"], cls.min_dim))
        has_two = len(task_named(keywords.get("task", cls.task)).hulls) == 2
        return cls(
            **{**keywords, "points2": has_two and keywords.get("points2", keywords.get("points", False))}
        )

    @property
    def hulls(self) -> tuple[bool, ...]:
        """For each set, whether it comes as points."""
        return TASKS[self.task].hulls_for(self.points, self.points2)

    @property
    def by_position(self) -> list[str]:
        return TASKS[self.task].parameters(self.hulls)

    @property
    def by_name(self) -> list[str]:
        return [
            name for name in ("interior_point", "rays") if getattr(self, name)
        ] + EQUATIONS * self.equations

    @property
    def traits(self) -> frozenset[str]:
        """The traits that a case may have, once the other keywords are heeded."""
        traits = {name for name in TRAITS if getattr(self, name)}
        if self.well_conditioned:
            traits &= set(TASKS[self.task].clear_traits)
        if self.interior_point or self.orthant:
            traits -= {"flat", "empty"}
        if self.hulls[0]:
            traits -= {"empty"} if self.rays else {"empty", "unbounded"}
        if "unbounded" not in traits or (self.rays and not self.hulls[0]):
            traits -= {"lines"}
        return frozenset(traits)

    def families(self, names: Names = None) -> tuple[str, ...]:
        """These families in their usual order, or with None all that the contract allows."""
        if (self.orthant or self.lists) and not TASKS[self.task].is_stepwise:
            raise InputError("orthant and lists are for code that takes one cut at a time: the task online")
        needs_cone = self.rays and not self.hulls[0]
        converts = self.hulls not in TASKS[self.task].large_forms or self.interior_point or needs_cone
        if self.max_dim > MOST_CONVERTED_DIM and converts:
            raise InputError(
                f"the dimensions must be at most {MOST_CONVERTED_DIM} here, since the task {self.task} with "
                "these arguments needs a conversion"
            )
        possible = possible_families(self.traits, self.well_conditioned)
        left_out = TASKS[self.task].families_left_out + ("thin",) * self.orthant
        return select_families(names, tuple(f for f in possible if f not in left_out))

    def check_criteria(self, criteria: Criteria) -> None:
        if criteria.eps is not None and self.task != "vlp":
            raise InputError(f"eps: applies only to the task vlp, not to {self.task}")
        if len(criteria.scale or ()) > 1 and self.min_dim != self.max_dim:
            raise InputError(
                "scale: a size for each coordinate needs one dimension: fix it, or give one size"
            )

    def admits(self, case: Case) -> bool:
        return self.min_dim <= case.dim <= self.max_dim and case.traits <= self.traits and self.suits(case)

    def suits(self, case: Case) -> bool:
        """Whatever its dimension and its traits are."""
        return self.can_call_on(case) and (
            not self.well_conditioned or TASKS[self.task].is_well_conditioned(case.numbers)
        )

    def carries(self, case: Case) -> bool:
        """Whether a call would pass on all of the case."""
        return all(getattr(self, name) == value for name, value in needs_of(case).items())

    def cone_of(self, case: Case) -> Any:
        """The rays that the code was told, and so need not repeat. None if it was told none."""
        return case.rays if self.rays or self.orthant else None

    def can_call_on(self, case: Case) -> bool:
        """Whether the case has the form that the code counts on, and all that is passed by name."""
        if TASKS[self.task].flaw(case.numbers) or (self.orthant and not keeps_an_orthant(case.numbers.first)):
            return False
        has_point = not self.interior_point or case.interior_point is not None
        return has_point and (not self.rays or case._has_float_cone)


def _range_of_rows(rows: Any, dim: int) -> tuple[int, int]:
    ends = tuple(rows) if isinstance(rows, tuple | list) else (rows, rows)
    if len(ends) != 2 or not all(type(end) is int for end in ends) or not 1 <= ends[0] <= ends[1]:
        raise InputError(f"rows must be whole numbers (least, most), not {rows!r}")
    if ends[1] <= dim:
        raise InputError(f"rows: a case in {dim} dimensions needs at least {dim + 1}")
    return ends


def needs_of(case: Case) -> dict[str, Any]:
    """The keywords without which a function would not be given all of the case."""
    needs: dict[str, Any] = {"task": case.task}
    if TASKS[case.task].may_take_points:
        needs |= zip(("points", "points2"), case.hulls)
    return needs | ({"rays" if case.hulls[0] else "equations": True} if case.numbers.first.extra else {})


def stated(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of a contract that a caller gave, from the `locals()` of a function that takes them."""
    return {f.name: arguments[f.name] for f in fields(Contract) if arguments.get(f.name) is not None}


def supports(
    *, task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None, points: Flag = None,
    rows: Rows = None, orthant: Flag = None, lists: Flag = None,
) -> Callable[[Function], Function]:  # fmt: skip
    """Declare which inputs a function accepts, so that it is given no others.

    `unbounded`, `flat`, `empty` and `lines` are True unless set to False. `min_dim` and `max_dim` are 2
    and 4. `rows=(least, most)` asks for that many inequalities or points. `well_conditioned=True` leaves
    out everything that is numerically hard. `task` is needed only where the function's parameters do not
    show it, and so are `interior_point`, `rays`, `equations` (pass `A_eq` and `b_eq`) and `points` (the
    sets come as points). For code that takes one cut at a time, `orthant` starts from one and keeps its
    directions, and `lists` judges the adjacency lists too.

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


def undeclared(function: Any) -> Any:
    """The function that `supports` made this copy of."""
    while (link := getattr(function, _IS_COPY_OF, None)) and link[0] is function:
        function = link[1]
    return function


def contract_of(function: Callable[..., Any], **overrides: Any) -> Contract:
    """Read from the function's parameters, then its declaration, then `overrides`."""
    if not callable(function):
        raise InputError(f"expected a function, not {type(function).__name__}")
    parameters = parameters_of(function)
    extras = {name: name in parameters for name in ("interior_point", "rays")}
    extras["equations"] = all(name in parameters and _is_required(parameters[name]) for name in EQUATIONS)
    keywords: dict[str, Any] = {**extras, **getattr(function, _DECLARATION, {}), **overrides}
    for end, other, pick in (("min_dim", "max_dim", max), ("max_dim", "min_dim", min)):
        if isinstance(overrides.get(end), int) and other in keywords and other not in overrides:
            keywords[other] = pick(keywords[other], overrides[end])
    names = [p.name for p in own_parameters(function) if _is_required(p)]
    if hasattr(undeclared(function), "cut") or keywords.get("orthant") or keywords.get("lists"):
        keywords.setdefault("task", STEPWISE)
    if parameters.keys() >= {*NAMES}:
        keywords.setdefault("task", LINPROG)
    if keywords.get("task") == LINPROG and "equations" not in {
        **getattr(function, _DECLARATION, {}),
        **overrides,
    }:
        keywords["equations"] = "A_eq" in own_names(function)
    task = task_named(keywords["task"] if "task" in keywords else _task_of(names))
    if task.may_take_points and "points" not in keywords:
        keywords["points"] = "points" in names
        keywords["points2"] = "points2" in names or ("points" in names and "A2" not in names)
    contract = Contract.of(**{**keywords, "task": task.name})
    _check_callable(task.adapted(function, contract.lists), contract)
    return contract


def own_parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """Those that take a task's arguments by position, whatever they are called."""
    others = ("interior_point", "rays", *EQUATIONS)
    return [
        p
        for p in parameters_of(function).values()
        if p.kind <= p.POSITIONAL_OR_KEYWORD and p.name not in others
    ]


def placed(
    function: Callable[..., Any], positional: Iterable[Any], named: Mapping[str, Any]
) -> tuple[list[Any], dict[str, Any]]:
    """What has a name but stands among the others, as in `f(A, b, A_eq, b_eq, c)`, goes by position."""
    arguments, rest, keywords = [], list(positional), dict(named)
    for name, parameter in parameters_of(function).items():
        if rest and parameter.kind <= parameter.POSITIONAL_OR_KEYWORD:
            arguments.append(keywords.pop(name) if name in keywords else rest.pop(0))
    return arguments + rest, keywords


def _is_required(parameter: inspect.Parameter) -> bool:
    return parameter.default is parameter.empty


def _task_of(names: list[str]) -> str:
    """By the names of the parameters, such as `(A, b, keep)`; or else, for a conversion, by their number."""
    if names[:2] == ["A", "b"] or names[:1] == ["points"]:
        try:
            return task_taking(names, None)[0].name
        except InputError:
            if "A2" in names or "points2" in names:
                raise
    if len(names) == 3 and [name.lower() for name in names[:2]] == ["a", "b"]:
        raise InputError(
            f"the function takes ({', '.join(names)}), but three arguments mean (C, A, b). Name the "
            "third interior_point or rays, or give it a default; or name its task"
        )
    for task in TASKS.values():
        if len(task.hulls) == 1 and len(task.parameters(task.hulls)) == len(names):
            return task.name
    raise InputError(
        f"the function's parameters do not show what it computes; name its task: {', '.join(TASKS)}"
    )


def _check_callable(function: Any, contract: Contract) -> None:
    """A call that cannot even start is a mistake in the settings, and no failure of the function."""
    positional, named = placed(function, contract.by_position, dict.fromkeys(contract.by_name))
    try:
        signature = inspect.signature(undeclared(function), follow_wrapped=False)  # a decorator may add some
    except (TypeError, ValueError):
        return
    try:
        signature.bind(*positional, **named)
    except TypeError as error:
        call = ", ".join([*contract.by_position, *(f"{name}=..." for name in contract.by_name)])
        raise InputError(f"these settings call the function as f({call}), which fails: {error}") from None
