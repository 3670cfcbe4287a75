"""A point that two sets share, or a row between them, by one program over their systems."""

from exactdd.arithmetic import IntVector, Vector, dot, primitive
from exactdd.lp import Infeasible, Program, Scaled, Solver
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.system import LinearSystem, scaling


def common_point(first: Questions, second: Questions) -> tuple[Vector, None] | tuple[None, IntVector]:
    """A point of both sets, or else a row that holds on the first and is negative on all of the second."""
    dim = first.width - 1
    if first.is_empty or second.is_empty:
        return None, (-1 if first.is_empty else 1,) + (0,) * dim
    found = _point_or_row(first, first.system.mapped_into(second.system, scaling(dim)))
    if isinstance(found, Scaled):
        return Scaled(found.numerators[:dim], found.denominator).fractions(), None
    return None, found


def row_broken_by(asked: Questions, generator: IntVector) -> IntVector | None:
    """`Questions.broken_row`, for a set that is not empty."""
    links = [((j, 1),) for j in range(asked.width - 1)]
    system = asked.system.scaled(generator[0]).extended(links, [(x, x) for x in generator[1:]])
    found = _point_or_row(asked, system)
    return None if isinstance(found, Scaled) else found


def _point_or_row(asked: Questions, system: LinearSystem) -> Scaled | IntVector:
    """The last rows tie the set's coordinates to something. If they cannot, their multipliers say why."""
    outcome = Solver(Program(system.rows, system.row_bounds, system.bounds)).minimize([0] * system.width)
    if not isinstance(outcome, Infeasible):
        return outcome.point
    assert outcome.farkas is not None  # only an empty set has bounds that cross
    normal = primitive([0, *[-y for y in outcome.farkas.numerators[1 - asked.width :]]])
    lowest = asked.lowest(normal)
    return primitive([-dot(normal, lowest), *[x * lowest[0] for x in normal[1:]]])
