"""One input for an implementation, in floats, with its exact answer."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import Vector, exact_matrix, exact_vector, to_float
from exactdd.errors import InputError
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp

Task = Literal["vertices", "facets", "vlp"]
TASKS: tuple[Task, ...] = ("vertices", "facets", "vlp")
TRAITS = ("unbounded", "flat", "empty", "lines")

Floats = NDArray[np.float64]
Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, repr=False)
class Case:
    """An input whose numbers are all floats, and its exact answer. Build one with `Case.of`.

    >>> case = Case.of(A=[[-1, 0], [0, -1], [3, 1]], b=[0, 0, 1])
    >>> case.A.shape, case.exact.vertices[-1]
    ((3, 2), (Fraction(1, 3), Fraction(0, 1)))
    """

    task: Task
    _rows: Matrix  # (*a, b) for each inequality, or the points of a hull
    _extra: Matrix = ()  # the rays of a hull, or the objectives
    family: str | None = field(default=None, compare=False)

    @classmethod
    def of(
        cls, *, A: Any = None, b: Any = None, C: Any = None, points: Any = None, rays: Any = None
    ) -> "Case":
        """From `A, b` for `A x <= b`; from `points` and perhaps `rays`; or from `C, A, b`."""
        if points is not None and A is None and b is None and C is None:
            case = cls("facets", _floats(points, "points"), () if rays is None else _floats(rays, "rays"))
        elif A is not None and b is not None and points is None and rays is None:
            left, (right,) = _floats(A, "A"), _floats([exact_vector(b, None, "b")], "b")
            if len(left) != len(right):
                raise InputError(f"b: has {len(right)} entries, but A has {len(left)} rows")
            rows = tuple((*a, bound) for a, bound in zip(left, right))
            case = cls("vertices", rows) if C is None else cls("vlp", rows, _floats(C, "C"))
        else:
            raise InputError("a case takes A and b; or points, and perhaps rays; or C, A and b")
        if not case._rows or (case.task == "vlp" and not case._extra):
            raise InputError("a case needs at least one row")
        if case._extra and len(case._extra[0]) != len(case._rows[0]) - (case.task == "vlp"):
            raise InputError("the parts of the case differ in their number of columns")
        return case

    @property
    def A(self) -> Floats:
        return self._array("A", self._rows, "vertices", "vlp")[:, :-1].copy()

    @property
    def b(self) -> Floats:
        return self._array("b", self._rows, "vertices", "vlp")[:, -1].copy()

    @property
    def C(self) -> Floats:
        return self._array("C", self._extra, "vlp")

    @property
    def points(self) -> Floats:
        return self._array("points", self._rows, "facets")

    @property
    def rays(self) -> Floats:
        """The rays given to a hull. For the other tasks, the known cone: the rays of the answer."""
        rows = self._extra if self.task == "facets" else [_unit(ray) for ray in self.exact.rays]
        return np.array(rows, dtype=np.float64).reshape(len(rows), self.dim)

    @property
    def interior_point(self) -> Floats | None:
        """Floats strictly inside the exact set and near its middle, or None if none were found."""
        return None if self._interior_point is None else np.array(self._interior_point)

    @property
    def dim(self) -> int:
        """The dimension of the space that the answer lies in."""
        return len(self._extra) if self.task == "vlp" else len(self._rows[0]) - (self.task == "vertices")

    @property
    def inputs(self) -> dict[str, Floats]:
        """The arguments of `Case.of` that give this case."""
        names = {"vertices": ["A", "b"], "vlp": ["C", "A", "b"], "facets": ["points"]}[self.task]
        if self.task == "facets" and self._extra:
            names.append("rays")
        return {name: getattr(self, name) for name in names}

    @cached_property
    def problem(self) -> "Polyhedron | Vlp":
        """The input as `check` takes it."""
        if self.task != "vlp":
            return self.exact
        from exactdd.vop import Vlp

        return Vlp(self.C, self.A, self.b)

    @cached_property
    def exact(self) -> Polyhedron:
        """The exact answer: the polyhedron, or the upper image."""
        if self.task != "vlp":
            return self._domain
        orthant = Polyhedron.from_generators(rays=np.eye(self.dim))
        return self._domain.affine_image(self._extra) + orthant

    @cached_property
    def traits(self) -> frozenset[str]:
        """Which of `unbounded`, `flat`, `empty` and `lines` hold.

        A vector problem is unbounded if an objective is, and flat if its feasible set is.
        """
        if self.exact.is_empty:
            return frozenset({"empty"})
        has_lines = bool(self.exact.lines)
        has_rays = any(self.task != "vlp" or min(ray) < 0 for ray in self.exact.rays)
        holds = {
            "unbounded": has_lines or has_rays,
            "flat": self._domain.dim < self._domain.ambient_dim,
            "lines": has_lines,
        }
        return frozenset(name for name in holds if holds[name])

    @cached_property
    def _has_float_cone(self) -> bool:
        """Whether `rays` holds the cone with no rounding."""
        if self.task == "facets":
            return True
        return not self.exact.lines and all(float(x) == x for ray in self.exact.rays for x in _unit(ray))

    @cached_property
    def _domain(self) -> Polyhedron:
        if self.task == "facets":
            return Polyhedron.from_generators(self._rows, self._extra)
        A, b = self.A, self.b
        if self.task == "vlp":
            A, b = np.vstack([A, -np.eye(A.shape[1])]), np.append(b, np.zeros(A.shape[1]))
        return Polyhedron.from_inequalities(A, b)

    @cached_property
    def _interior_point(self) -> tuple[float, ...] | None:
        exact = self.exact
        if exact.dim < exact.ambient_dim:
            return None
        columns = list(zip(*exact.vertices))
        step = max(max(column) - min(column) for column in columns) or Fraction(1)
        rays = [_unit(ray) for ray in exact.rays]
        point = tuple(
            to_float(sum(map(Fraction, map(to_float, column))) / len(column) + step * sum(r[j] for r in rays))
            for j, column in enumerate(columns)
        )
        is_inside = all(sum(a * Fraction(x) for a, x in zip(row.a, point)) < row.b for row in exact.facets)
        return point if is_inside else None

    def _array(self, name: str, rows: Matrix, *tasks: Task) -> Floats:
        if self.task not in tasks:
            raise AttributeError(f"a case of the task {self.task!r} has no {name}")
        return np.array(rows, dtype=np.float64)

    def __repr__(self) -> str:
        return f"Case.of({', '.join(f'{name}={literal(part)}' for name, part in self.inputs.items())})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))  # Hypothesis would otherwise print the private fields


def literal(array: Any) -> str:
    """Python text that gives these floats back, with whole numbers kept short."""
    if np.ndim(array):
        return f"[{', '.join(map(literal, array))}]"
    value = float(array)
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)


def _unit(ray: Vector) -> Vector:
    """Scaled by a power of two, which rounds nothing, to a maximum norm from 1 up to 2."""
    scale = 1 << (int(max(map(abs, ray))).bit_length() - 1)
    return tuple(x / scale for x in ray)


def _floats(value: Any, name: str) -> Matrix:
    rows = exact_matrix(value, None, name)
    for i, row in enumerate(rows):
        if any(to_float(x) != x for x in row):
            raise InputError(f"{name}: row {i} holds a number that is not exactly a float64")
    return tuple(tuple(map(float, row)) for row in rows)
