"""One input for an implementation, in floats, with its exact answer."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from exactdd.arithmetic import exact_matrix, exact_vector, to_float
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.cases.inputs import FloatSet, Inputs, Matrix, binary_unit, interior_point, literal, rounded
from exactdd.cases.shapes import axis
from exactdd.errors import InputError
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.linprog_call import as_rows
from exactdd.tasks.registry import LINPROG, TASKS, task_taking
from exactdd.tasks.task import Operand, set_names

if TYPE_CHECKING:
    from exactdd.vop import Vlp

_UNEQUAL_WIDTHS = "the parts of the case differ in their number of columns"


@dataclass(frozen=True, repr=False)
class Case:
    """An input whose numbers are all floats, and its exact answer. Build one with `Case.of`.

    Each argument of `Case.of` is also an attribute, such as `case.A`.

    >>> case = Case.of(A=[[-1, 0], [0, -1], [3, 1]], b=[0, 0, 1])
    >>> case.A.shape, case.exact.vertices[-1]
    ((3, 2), (Fraction(1, 3), Fraction(0, 1)))
    """

    task: str
    numbers: Inputs
    family: str | None = field(default=None, compare=False)

    @classmethod
    def of(
        cls, *, task: str | None = None, A: Any = None, b: Any = None, A_eq: Any = None, b_eq: Any = None,
        points: Any = None, rays: Any = None, A2: Any = None, b2: Any = None, points2: Any = None,
        C: Any = None, keep: Any = None, M: Any = None, factor: Any = None, x: Any = None, c: Any = None,
        A_ub: Any = None, b_ub: Any = None, bounds: Any = None,
    ) -> "Case":  # fmt: skip
        """From the arguments that the function would get. `task` is needed where they do not show it.

        >>> Case.of(task="volume", points=[[0, 0], [1, 0], [0, 0.5]])
        Case.of(task='volume', points=[[0, 0], [1, 0], [0, 0.5]])
        """
        given = {
            name: part for name, part in locals().items() if name not in ("cls", "task") and part is not None
        }
        if given.keys() & {"A_ub", "b_ub", "bounds"} or (task == LINPROG and "A" not in given):
            task, given = task or LINPROG, as_rows(given)
        chosen, hulls = task_taking(given, task)
        sets = [_set(given, place, is_hull) for place, is_hull in enumerate(hulls)]
        sets[0] = replace(sets[0], is_nonnegative=chosen.is_nonnegative)
        operand = chosen.operand
        table = _operand(operand, given[operand.name], sets[0].dim) if operand else ()
        if any(one.dim != sets[0].dim for one in sets):
            raise InputError(_UNEQUAL_WIDTHS)
        numbers = Inputs(tuple(sets), table, operand.role if operand else None)
        if flaw := chosen.flaw(numbers):
            raise InputError(flaw)
        return cls(chosen.name, numbers)

    @property
    def hulls(self) -> tuple[bool, ...]:
        """For each set, whether it is given by points."""
        return tuple(one.is_hull for one in self.numbers.sets)

    @property
    def keywords(self) -> dict[str, str]:
        """The task, where the inputs alone would mean another."""
        is_plain = len(self.hulls) == 1 and task_taking(self.inputs, None)[0].name == self.task
        return {} if is_plain else {"task": self.task}

    @property
    def inputs(self) -> dict[str, Any]:
        """The arguments of `Case.of` that give this case, as fresh arrays."""
        task, first = TASKS[self.task], self.numbers.first
        parts: dict[str, Any] = (
            {task.operand.name: task.operand.argument(self.numbers.operand)} if task.operand else {}
        )
        for place, one in enumerate(self.numbers.sets):
            rows = np.array(one.rows)
            arrays = [rows] if one.is_hull else [rows[:, :-1].copy(), rows[:, -1].copy()]
            parts |= zip(set_names(place, one.is_hull), arrays)
        extra = (["rays"] if first.is_hull else ["A_eq", "b_eq"]) if first.extra else []
        return {name: parts[name] for name in task.parameters(self.hulls)} | {
            n: getattr(self, n) for n in extra
        }

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and name in (inputs := self.inputs):
            return inputs[name]
        raise AttributeError(f"this case has no {name}")

    @property
    def A_eq(self) -> Floats:
        """The stated equations `A_eq x = b_eq`. There may be none."""
        return self._equations[:, :-1].copy()

    @property
    def b_eq(self) -> Floats:
        return self._equations[:, -1].copy()

    @property
    def rays(self) -> Floats:
        """The rays given to a hull. Otherwise the known cone: the rays of the set."""
        first = self.numbers.first
        rows = first.extra if first.is_hull else [binary_unit(ray) for ray in self._subject.rays]
        return np.array(rows, dtype=np.float64).reshape(len(rows), self.dim)

    @property
    def interior_point(self) -> Floats | None:
        """Floats strictly inside the exact set and near its middle, or None if none were found."""
        return None if self._interior_point is None else np.array(self._interior_point)

    @property
    def dim(self) -> int:
        """The dimension of the space; for a vector problem, the number of objectives."""
        return TASKS[self.task].dim(self.numbers)

    @cached_property
    def problem(self) -> "Polyhedron | Vlp":
        """The input as `check` takes it."""
        return TASKS[self.task].problem(self.numbers)

    @cached_property
    def exact(self) -> Polyhedron:
        """The exact answer, if that is a set; otherwise the (first) set that the question is about."""
        return TASKS[self.task].exact(self.numbers)

    @cached_property
    def traits(self) -> frozenset[str]:
        """Which of `unbounded`, `flat`, `empty` and `lines` hold."""
        return TASKS[self.task].traits(self.numbers)

    @cached_property
    def _subject(self) -> Polyhedron:
        return TASKS[self.task].subject(self.numbers)

    @property
    def _equations(self) -> Floats:
        first = self.numbers.first
        return np.array(() if first.is_hull else first.extra).reshape(-1, first.dim + 1)

    @property
    def _has_float_cone(self) -> bool:
        """Whether `rays` holds the cone with no rounding."""
        return self.numbers.first.is_hull or (
            not self._subject.lines
            and all(float(x) == x for ray in self._subject.rays for x in binary_unit(ray))
        )

    @cached_property
    def _interior_point(self) -> tuple[float, ...] | None:
        return interior_point(self._subject)

    def __repr__(self) -> str:
        parts = {name: repr(value) for name, value in self.keywords.items()}
        parts |= {name: literal(part) for name, part in self.inputs.items()}
        return f"Case.of({', '.join(f'{name}={text}' for name, text in parts.items())})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))  # Hypothesis would otherwise print the fields


def _set(given: dict[str, Any], place: int, is_hull: bool) -> FloatSet:
    names = set_names(place, is_hull)
    extra: Matrix = ()
    rows = _floats(given[names[0]], names[0]) if is_hull else _rows(given, *names)
    if not rows:
        raise InputError("a case needs at least one row")
    if not place and is_hull:
        extra = _floats(given.get("rays", ()), "rays")
    elif not place:
        extra = _rows({"A_eq": (), "b_eq": (), **given}, "A_eq", "b_eq")
    if extra and len(extra[0]) != len(rows[0]):
        raise InputError(_UNEQUAL_WIDTHS)
    return FloatSet(is_hull, rows, extra)


def _operand(operand: Operand, value: Any, dim: int) -> Matrix:
    name = operand.name
    table = _floats(
        value if operand.ndim == 2 else [exact_vector(value if operand.ndim else [value], None, name)], name
    )
    if not table or not table[0]:
        raise InputError(f"{name}: is empty")
    if operand.role == "coordinates":
        if not set(table[0]) <= set(range(dim)):
            raise InputError(f"{name}: takes coordinates from 0 to {dim - 1}")
        return rounded(axis(dim, int(j), 1) for j in table[0])
    if operand.ndim and len(table[0]) != dim:
        raise InputError(_UNEQUAL_WIDTHS)
    return table


def _rows(given: dict[str, Any], left: str, right: str) -> Matrix:
    A, (b,) = _floats(given[left], left), _floats([exact_vector(given[right], None, right)], right)
    if len(A) != len(b):
        raise InputError(f"{right}: has {len(b)} entries, but {left} has {len(A)} rows")
    return tuple((*a, bound) for a, bound in zip(A, b))


def _floats(value: Any, name: str) -> Matrix:
    rows = exact_matrix(value, None, name)
    for i, row in enumerate(rows):
        if any(to_float(x) != x for x in row):
            raise InputError(f"{name}: row {i} holds a number that is not exactly a float64")
    return rounded(rows)
