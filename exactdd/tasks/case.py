"""One input for an implementation, in floats, with its exact answer."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from exactdd.arithmetic import exact_matrix, exact_vector, to_float
from exactdd.caching import cached_property
from exactdd.cases.inputs import (
    Floats,
    FloatSet,
    Inputs,
    Matrix,
    binary_unit,
    interior_point,
    literal,
    rounded,
)
from exactdd.errors import InputError
from exactdd.polyhedron import Polyhedron
from exactdd.tasks.registry import TASKS
from exactdd.tasks.task import set_names

if TYPE_CHECKING:
    from exactdd.vop import Vlp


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
        cls, *, A: Any = None, b: Any = None, C: Any = None, points: Any = None, rays: Any = None
    ) -> "Case":
        """From `A, b` for `A x <= b`; from `points` and perhaps `rays`; or from `C, A, b`."""
        given = {name: part for name, part in locals().items() if name != "cls" and part is not None}
        names = set(given) - ({"rays"} if "points" in given else set())
        task = next((task for task in TASKS.values() if names == set(task.parameters(task.hulls))), None)
        if task is None:
            raise InputError("a case takes A and b; or points, and perhaps rays; or C, A and b")
        if "points" in given:
            first = FloatSet(True, _floats(points, "points"), _floats(given.get("rays", ()), "rays"))
        else:
            first = FloatSet(False, _rows(given, "A", "b"), (), task.is_nonnegative)
        operand = _floats(given[task.operand.name], task.operand.name) if task.operand else ()
        if not first.rows or (task.operand and not operand):
            raise InputError("a case needs at least one row")
        if any(len(table[0]) != first.dim for table in (first.extra, operand) if table):
            raise InputError("the parts of the case differ in their number of columns")
        return cls(task.name, Inputs((first,), operand, task.operand.role if task.operand else None))

    @property
    def inputs(self) -> dict[str, Any]:
        """The arguments of `Case.of` that give this case, as fresh arrays."""
        task, first = TASKS[self.task], self.numbers.first
        parts: dict[str, Any] = {task.operand.name: np.array(self.numbers.operand)} if task.operand else {}
        for place, one in enumerate(self.numbers.sets):
            rows = np.array(one.rows)
            arrays = [rows] if one.is_hull else [rows[:, :-1].copy(), rows[:, -1].copy()]
            parts |= zip(set_names(place, one.is_hull), arrays)
        extra = {"rays": np.array(first.extra)} if first.extra else {}
        return {name: parts[name] for name in task.parameters(task.hulls)} | extra

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and name in (inputs := self.inputs):
            return inputs[name]
        raise AttributeError(f"this case has no {name}")

    @property
    def rays(self) -> Floats:
        """The rays given to a hull. Otherwise the known cone: the rays of the answer."""
        first = self.numbers.first
        rows = first.extra if first.is_hull else [binary_unit(ray) for ray in self.exact.rays]
        return np.array(rows, dtype=np.float64).reshape(len(rows), self.dim)

    @property
    def interior_point(self) -> Floats | None:
        """Floats strictly inside the exact set and near its middle, or None if none were found."""
        return None if self._interior_point is None else np.array(self._interior_point)

    @property
    def dim(self) -> int:
        """The dimension of the space that the answer lies in."""
        return TASKS[self.task].dim(self.numbers)

    @cached_property
    def problem(self) -> "Polyhedron | Vlp":
        """The input as `check` takes it."""
        return TASKS[self.task].problem(self.numbers)

    @cached_property
    def exact(self) -> Polyhedron:
        """The exact answer: the polyhedron, or the upper image."""
        return TASKS[self.task].subject(self.numbers)

    @cached_property
    def traits(self) -> frozenset[str]:
        """Which of `unbounded`, `flat`, `empty` and `lines` hold."""
        return TASKS[self.task].traits(self.numbers)

    @property
    def _has_float_cone(self) -> bool:
        """Whether `rays` holds the cone with no rounding."""
        return self.numbers.first.is_hull or (
            not self.exact.lines and all(float(x) == x for ray in self.exact.rays for x in binary_unit(ray))
        )

    @cached_property
    def _interior_point(self) -> tuple[float, ...] | None:
        return interior_point(self.exact)

    def __repr__(self) -> str:
        return f"Case.of({', '.join(f'{name}={literal(part)}' for name, part in self.inputs.items())})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))  # Hypothesis would otherwise print the fields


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
