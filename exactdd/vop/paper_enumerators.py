"""The standard and the modified method as enumerators. A run of the engine does not load them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactdd import dd
from exactdd.arithmetic import IntVector, homogeneous, integer_vector, rational_vector


class PaperVertices:
    """The actual vertices of a run of the standard or the modified method."""

    def __init__(
        self, normals: Sequence[IntVector], apex: Sequence[Fraction], big_m: Fraction | None
    ) -> None:
        self._run = dd.Run(dd.Cone.from_normals(normals, apex), big_m, arithmetic="mpq")

    def __contains__(self, name: int) -> bool:
        lists = self._run.lists
        return name in lists.vertices and dd.CAP not in lists.facets_of[name]

    def names(self) -> list[int]:
        return [name for name in self._run.lists.facets_of if name in self]

    def ray(self, name: int) -> IntVector:
        return homogeneous(rational_vector(self._run.lists.vertices[name]))

    def cut(self, row: IntVector, near: int | None = None) -> Iterable[int]:
        return [name for name in self._run.cut_ge(row[1:], -row[0]).new if name in self]


class PaperRays(PaperVertices):
    """The directions of a run, or their ends on the cap."""

    def __contains__(self, name: int) -> bool:
        return dd.CAP in self._run.lists.facets_of.get(name, ())

    def ray(self, name: int) -> IntVector:
        return integer_vector(rational_vector(self._run.lists.coordinates(name)))

    def cut(self, row: IntVector, near: int | None = None) -> Iterable[int]:
        return [name for name in self._run.cut_ge(row, 0).new if name in self]
