"""The four ways to keep the extreme rays of a pointed cone up to date under cuts.

A vertex v is the ray `(1, v)`, in integers. A ray keeps its name for as long as it exists.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Protocol

from exactdd import dd
from exactdd.arithmetic import IntVector, homogeneous, integer_vector, rational_vector
from exactdd.engine import IntegerCone


class Enumerator(Protocol):
    def __contains__(self, name: int) -> bool: ...
    def names(self) -> list[int]: ...
    def ray(self, name: int) -> IntVector: ...

    def cut(self, row: IntVector, near: int | None = None) -> Iterable[int]:
        """Intersect with `row · x >= 0`, which removes the ray `near`, and return the new names."""


def of_outer_approximation(method: str, rows: Sequence[IntVector], big_m: Fraction | None) -> Enumerator:
    """For the cone with a single vertex that these inequalities describe."""
    width = len(rows[0])
    rows = [(1,) + (0,) * (width - 1), *rows]
    if method == "offline":
        return _Offline(rows)
    cone = IntegerCone.of(rows, [], width)
    if method == "engine":
        return cone
    t, *apex = next(ray for ray in cone.rays() if ray[0])
    start = dd.Cone.from_normals([row[1:] for row in rows[1:]], [Fraction(x, t) for x in apex])
    return _PaperVertices(dd.Run(start, big_m if method == "standard" else None, arithmetic="mpq"))


def of_inner_approximation(method: str, generators: Sequence[IntVector]) -> Enumerator:
    """For the facets of a point plus the ordering cone: the rays of the polar cone."""
    width = len(generators[0])
    if method == "offline":
        return _Offline(generators)
    if method == "engine":
        return IntegerCone.of(generators, [], width)
    # Every cut passes through the apex, so a cap at any height shows all the rays.
    start = dd.Cone.from_normals(generators, [0] * width)
    return _PaperRays(dd.Run(start, 1 if method == "standard" else None, arithmetic="mpq"))


class _Offline:
    """Everything again after each cut."""

    def __init__(self, rows: Sequence[IntVector]) -> None:
        self._rows = list(rows[:-1])
        self._name_of: dict[IntVector, int] = {}
        self._rays: dict[int, IntVector] = {}
        self.cut(rows[-1])

    def __contains__(self, name: int) -> bool:
        return name in self._rays

    def names(self) -> list[int]:
        return list(self._rays)

    def ray(self, name: int) -> IntVector:
        return self._rays[name]

    def cut(self, row: IntVector, near: int | None = None) -> Iterable[int]:
        self._rows.append(row)
        first_new, name_of = len(self._name_of), self._name_of
        rays = IntegerCone.of(self._rows, [], len(row)).rays()
        self._rays = {name_of.setdefault(ray, len(name_of)): ray for ray in rays}
        return range(first_new, len(name_of))


class _PaperVertices:
    """The actual vertices of a run of the standard or the modified method."""

    def __init__(self, run: dd.Run) -> None:
        self._run = run

    def __contains__(self, name: int) -> bool:
        lists = self._run.lists
        return name in lists.vertices and dd.CAP not in lists.facets_of[name]

    def names(self) -> list[int]:
        return [name for name in self._run.lists.facets_of if name in self]

    def ray(self, name: int) -> IntVector:
        return homogeneous(rational_vector(self._run.lists.vertices[name]))

    def cut(self, row: IntVector, near: int | None = None) -> Iterable[int]:
        return [name for name in self._run.cut_ge(row[1:], -row[0]).new if name in self]


class _PaperRays(_PaperVertices):
    """The directions of a run, or their ends on the cap."""

    def __contains__(self, name: int) -> bool:
        return dd.CAP in self._run.lists.facets_of.get(name, ())

    def ray(self, name: int) -> IntVector:
        return integer_vector(rational_vector(self._run.lists.coordinates(name)))

    def cut(self, row: IntVector, near: int | None = None) -> Iterable[int]:
        return [name for name in self._run.cut_ge(row, 0).new if name in self]
