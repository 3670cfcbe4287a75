"""A run's record as polyhedra. A finished run hands over its cone, so nothing is converted twice."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector
from exactdd.engine import IntegerCone
from exactdd.polyhedron import Halfspace, Polyhedron
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm


def coordinates(generator: IntVector) -> Vector:
    return tuple([Fraction(x, generator[0] or 1) for x in generator[1:]])


def halfspace(row: IntVector) -> Halfspace:
    return Halfspace(tuple([Fraction(-x) for x in row[1:]]), Fraction(row[0]))


def from_rows(rows: Iterable[IntVector], dim: int, cone: IntegerCone | None = None) -> Polyhedron:
    """The cone, if given, has the row `t >= 0` and then these."""
    given = tuple([(row[0], *[-x for x in row[1:]]) for row in rows])
    return Polyhedron(IntegerForm(GivenRows(False, given, (), dim), cone))


def from_generators(generators: Iterable[IntVector], dim: int, cone: IntegerCone | None = None) -> Polyhedron:
    """The cone, if given, has these as its rows."""
    ordered = _points_first(list(generators))
    given = tuple([(Fraction(min(generator[0], 1)), *coordinates(generator)) for generator in ordered])
    return Polyhedron(IntegerForm(GivenRows(True, given, (), dim), cone))


def from_polar_cone(cone: IntegerCone) -> Polyhedron:
    if cone.equations():
        return from_generators(cone.rows, cone.width - 1)
    needed = sorted(cone.facets(), key=lambda row: not cone.rows[row][0])
    place = {row: i for i, row in enumerate(needed)}
    generators = [cone.rows[row] for row in needed]
    tight = [[place[row] for row in rows if row in place] for rows in cone.tight()]
    return from_generators(
        generators, cone.width - 1, IntegerCone.known(generators, [], cone.rays(), [], tight)
    )


def _points_first(generators: Sequence[IntVector]) -> list[IntVector]:
    return sorted(generators, key=lambda generator: not generator[0])
