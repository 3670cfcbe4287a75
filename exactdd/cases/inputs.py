"""The numbers that a function is given: one or two sets, and perhaps an operand. All are floats."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from exactdd.arithmetic import Vector, dot, to_float
from exactdd.caching import cached_property
from exactdd.polyhedron import Polyhedron

TRAITS = ("unbounded", "flat", "empty", "lines")
MOST_CONVERTED_DIM = 8

Matrix = tuple[tuple[float, ...], ...]

# What the rows of a table are. That says what becomes of them when the coordinates change.
# "forms" are linear functions, and "coordinates" are unit vectors that name one each.
Role = Literal["rows", "points", "directions", "forms", "coordinates", "number"]


@dataclass(frozen=True)
class FloatSet:
    """Inequalities `(*a, b)` with the equations as `extra`; or a hull, of points with the rays as `extra`."""

    is_hull: bool
    rows: Matrix
    extra: Matrix = ()
    is_nonnegative: bool = False  # x >= 0 goes without saying

    @property
    def dim(self) -> int:
        return len(self.rows[0]) - (not self.is_hull)

    @property
    def is_large(self) -> bool:
        """Beyond the families' own sizes. Its vertices or facets may be too many to list."""
        return len(self.rows) > 8 * self.dim + 2 or (
            self.dim > MOST_CONVERTED_DIM and not self.is_nonnegative
        )

    @cached_property
    def exact(self) -> Polyhedron:
        if self.is_hull:
            return Polyhedron.from_generators(self.rows, self.extra)
        rows, equations = np.array(self.rows), np.array(self.extra).reshape(-1, self.dim + 1)
        if self.is_nonnegative:
            rows = np.vstack([rows, -np.eye(self.dim, self.dim + 1)])
        return Polyhedron.from_inequalities(rows[:, :-1], rows[:, -1], equations[:, :-1], equations[:, -1])

    @cached_property
    def traits(self) -> frozenset[str]:
        """Equations that are stated do not make a set flat."""
        exact, room = self.exact, self.dim
        if exact.is_empty:
            return frozenset({"empty"})
        if self.extra and not self.is_hull:
            room = FloatSet(False, ((0.0,) * (room + 1),), self.extra).exact.dim
        is_open = not exact.is_bounded
        holds = {"unbounded": is_open, "flat": exact.dim < room, "lines": is_open and exact.lines}
        return frozenset(name for name in holds if holds[name])

    def __reduce__(self) -> tuple[Any, ...]:
        return FloatSet, astuple(self)  # without the exact set


@dataclass(frozen=True)
class Inputs:
    sets: tuple[FloatSet, ...]
    operand: Matrix = ()
    role: Role | None = None  # of the operand

    @property
    def first(self) -> FloatSet:
        return self.sets[0]

    @property
    def exact(self) -> tuple[Polyhedron, ...]:
        return tuple(one.exact for one in self.sets)

    @property
    def is_large(self) -> bool:
        return any(one.is_large for one in self.sets)

    @property
    def tables(self) -> list[Matrix]:
        return [*(table for one in self.sets for table in (one.rows, one.extra)), self.operand]

    @property
    def roles(self) -> list[Role | None]:
        """One for each of `tables`."""
        roles: list[Role | None] = []
        for one in self.sets:
            roles += ("points", "directions") if one.is_hull else ("rows", "rows")
        return [*roles, self.role]


def interior_point(exact: Polyhedron) -> tuple[float, ...] | None:
    """Floats strictly inside the set and near its middle, or None if none were found."""
    if exact.dim < exact.ambient_dim:
        return None
    columns = list(zip(*exact.vertices))
    step = max(max(column) - min(column) for column in columns) or Fraction(1)
    rays = [binary_unit(ray) for ray in exact.rays]
    point = tuple(
        to_float(sum(map(Fraction, map(to_float, column))) / len(column) + step * sum(r[j] for r in rays))
        for j, column in enumerate(columns)
    )
    return point if all(dot(row.a, [*map(Fraction, point)]) < row.b for row in exact.facets) else None


def binary_unit(ray: Vector) -> Vector:
    """Scaled by a power of two, which rounds nothing, to a maximum norm from 1 up to 2."""
    scale = 1 << (int(max(map(abs, ray))).bit_length() - 1)
    return tuple(x / scale for x in ray)


def rounded(rows: Iterable[Iterable[Any]]) -> Matrix:
    return tuple(tuple(float(x) + 0.0 for x in row) for row in rows)


def literal(array: Any) -> str:
    """Python text that gives these floats back, with whole numbers kept short."""
    if np.ndim(array):
        return f"[{', '.join(map(literal, array))}]"
    value = float(array)
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)
