"""Either method, driven a cut at a time."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from exactdd import display
from exactdd.arithmetic import approximate, exact, rational, rational_vector
from exactdd.dd.cone import Cone
from exactdd.dd.linear import Row
from exactdd.dd.lists import AdjacencyLists, EdgeTest, Point, Step
from exactdd.dd.numerics import Formula, Numerics
from exactdd.dd.procedures import isedge, onlinevert, onlinevert2
from exactdd.dd.variants import capped_start, rays_at_cap, uncapped_start
from exactdd.errors import InputError

# Fractions from an exact run, and Python's floats from a float run.
Points = tuple[tuple[Any, ...], ...]


class Run:
    """A polyhedron that one method cuts down from a cone. Start one with `standard` or `modified`.

    `lists` is the polyhedron as it stands. A cut that raises `BlowUpError` leaves it as it was.

    >>> run = Run.standard(Cone.orthant([0, 0]), 100, arithmetic="float64")
    >>> step = run.cut_ge([1, 1], 25)
    >>> run.vertices, run.artificial
    (((0.0, 25.0), (25.0, 0.0)), ((0.0, 100.0), (100.0, 0.0)))
    """

    def __init__(
        self,
        cone: Cone,
        big_m: Any = None,
        *,
        arithmetic: str = "fraction",
        zero_tol: Any = None,
        formula: Formula = "lerp",
        edge_test: EdgeTest = isedge,
        max_vertices: int | None = None,
    ) -> None:
        """The standard method with `big_m`, or the modified method without."""
        if not isinstance(cone, Cone):
            raise InputError("a run starts from a Cone, such as Cone.orthant([0, 0])")
        self.cone = cone
        self.big_m = None if big_m is None else read_big_m(big_m)
        self.numerics = Numerics.of(arithmetic, zero_tol, formula)
        self.edge_test, self.max_vertices = edge_test, max_vertices
        self.normal_of: dict[int, Row] = dict(enumerate(cone.normals, 1))
        with self.numerics.arithmetic.without_warnings():
            self.lists: AdjacencyLists = (
                uncapped_start(cone, self.numerics)
                if self.big_m is None
                else capped_start(cone, self.big_m, self.numerics)
            )

    @classmethod
    def standard(
        cls,
        cone: Cone,
        big_m: Any,
        *,
        arithmetic: str = "fraction",
        zero_tol: Any = None,
        formula: Formula = "lerp",
        edge_test: EdgeTest = isedge,
        max_vertices: int | None = None,
    ) -> "Run":
        """Variant 1: `onlinevert`, on the cone capped at height `big_m`."""
        return cls(
            cone,
            read_big_m(big_m),
            arithmetic=arithmetic,
            zero_tol=zero_tol,
            formula=formula,
            edge_test=edge_test,
            max_vertices=max_vertices,
        )

    @classmethod
    def modified(
        cls,
        cone: Cone,
        *,
        arithmetic: str = "fraction",
        zero_tol: Any = None,
        formula: Formula = "lerp",
        edge_test: EdgeTest = isedge,
        max_vertices: int | None = None,
    ) -> "Run":
        """Variant 2: `onlinevert2`, on the cone itself."""
        return cls(
            cone,
            None,
            arithmetic=arithmetic,
            zero_tol=zero_tol,
            formula=formula,
            edge_test=edge_test,
            max_vertices=max_vertices,
        )

    def cut_ge(self, a: Any, b: Any) -> Step:
        """Keep the part with `a·x >= b`."""
        normal, level = rational_vector(a, where="a"), rational(b, where="b")
        if len(normal) != len(self.cone.apex):
            raise InputError(f"a: has {len(normal)} entries, but the space has {len(self.cone.apex)}")
        procedure = onlinevert2 if self.big_m is None else onlinevert
        with self.numerics.arithmetic.without_warnings():
            row = self.numerics.rounded([*normal, level], "a number of the cut")
            step = procedure(self.lists, row[:-1], row[-1], self.numerics, self.edge_test, self.max_vertices)
        self.lists, self.normal_of[step.facet] = step.after, normal
        return step

    def cut_le(self, a: Any, b: Any) -> Step:
        """Keep the part with `a·x <= b`. For a `Halfspace`, write `run.cut_le(*halfspace)`."""
        return self.cut_ge([-x for x in rational_vector(a, where="a")], -rational(b, where="b"))

    @property
    def is_empty(self) -> bool:
        return not self.lists.vertices

    @property
    def vertices(self) -> Points:
        """The vertices that are not artificial, sorted."""
        on_cap = self.lists.artificial
        return self._listed(point for v, point in self.lists.vertices.items() if v not in on_cap)

    @property
    def artificial(self) -> Points:
        """The vertices on the cap, sorted."""
        return self._listed(self.lists.vertices[v] for v in self.lists.artificial)

    @property
    def rays(self) -> Points:
        """The extreme directions at maximum norm 1, sorted. The standard method reads them off its cap."""
        if self.big_m is None:
            directions = [(z, max(map(abs, z))) for z in self.lists.directions.values()]
            return self._listed(tuple(x / norm for x in z) for z, norm in directions)
        rays = rays_at_cap(self.lists, self.cone, self.normal_of, self.numerics.arithmetic.is_exact)
        return self._listed(self.numerics.rounded(ray, "a ray") for ray in rays)

    def __repr__(self) -> str:
        method = "modified" if self.big_m is None else f"standard, M = {approximate(self.big_m)}"
        return f"<Run: {method}, {self.numerics.arithmetic.name}, vertices: {len(self.lists.vertices)}>"

    def _repr_html_(self) -> str:
        return display.table(self)

    def _listed(self, points: Iterable[Point]) -> Points:
        return tuple(tuple(map(self.numerics.arithmetic.plain, point)) for point in sorted(points))


def read_big_m(value: Any, where: str = "big_m") -> Fraction:
    big_m = exact(value, where=where)
    if big_m <= 0:
        raise InputError(f"{where}: M must be positive, but is {approximate(big_m)}")
    return big_m
