"""A run's record as polyhedra. A finished run hands over its cone, so nothing is converted twice."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector
from exactdd.engine import IntegerCone
from exactdd.polyhedron import Halfspace, Polyhedron
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm, coordinates, form_of_generators


def halfspace(row: IntVector) -> Halfspace:
    return Halfspace(tuple([Fraction(-x) for x in row[1:]]), Fraction(row[0]))


def from_rows(rows: Iterable[IntVector], dim: int, cone: IntegerCone | None = None) -> Polyhedron:
    """The cone, if given, has the row `t >= 0` and then these."""
    given = tuple([(row[0], *[-x for x in row[1:]]) for row in rows])
    return Polyhedron(IntegerForm(GivenRows(False, given, (), dim), cone))


def from_generators(generators: Sequence[IntVector], dim: int) -> Polyhedron:
    """This heeds no limit, since it serves a run that has reached one."""
    ordered = sorted(generators, key=lambda generator: not generator[0])
    given = tuple([(Fraction(min(generator[0], 1)), *coordinates(generator)) for generator in ordered])
    return Polyhedron(IntegerForm(GivenRows(True, given, (), dim)))


def from_polar_cone(cone: IntegerCone) -> Polyhedron:
    """The polyhedron holds on to the cone, and is of no use once that is cut again."""
    if cone.equations():
        return from_generators(cone.rows, cone.width - 1)
    needed = cone.facets()
    form = form_of_generators([cone.rows[row] for row in needed], [], cone.width, cone)
    form.needed_rows = needed
    return Polyhedron(form)
