"""The four ways to keep the extreme rays of a pointed cone up to date under cuts.

A vertex v is the ray `(1, v)`, in integers. A ray keeps its name for as long as it exists.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Protocol

from exactdd.arithmetic import IntVector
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
    from exactdd.vop.paper_enumerators import PaperVertices

    t, *apex = next(ray for ray in cone.rays() if ray[0])
    normals, cap = [row[1:] for row in rows[1:]], big_m if method == "standard" else None
    return PaperVertices(normals, [Fraction(x, t) for x in apex], cap)


def of_inner_approximation(method: str, generators: Sequence[IntVector]) -> Enumerator:
    """For the facets of a point plus the ordering cone: the rays of the polar cone."""
    width = len(generators[0])
    if method == "offline":
        return _Offline(generators)
    if method == "engine":
        return IntegerCone.of(generators, [], width)
    from exactdd.vop.paper_enumerators import PaperRays

    # Every cut passes through the apex, so a cap at any height shows all the rays.
    return PaperRays(generators, [Fraction(0)] * width, Fraction(1) if method == "standard" else None)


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
