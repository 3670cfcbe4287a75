"""A second route to the inner approximation, for many objectives over a simple feasible set.

A few sparse points plus the ordering cone can have far more facets than the whole upper image, in any
order. The image of the feasible set itself may have few, and the cone's rays can then be added last.
"""

from collections.abc import Iterable, Iterator

from exactdd.arithmetic import IntVector, integer_vector
from exactdd.engine import IntegerCone
from exactdd.engine.linear import negated
from exactdd.monitor import pulse
from exactdd.polyhedron.integer_form import coordinates
from exactdd.vop.history import History
from exactdd.vop.presolve import Presolved
from exactdd.vop.scalarization import LinearScalarizations

_MOST_VARIABLES = 200


def hull_of_feasible_set(problem: LinearScalarizations, record: History, budget: int) -> IntegerCone | None:
    """The upper image's polar cone, or None as soon as a cone on the way has over `budget` rays."""
    width = len(problem.presolved.bounds) + 1
    if width > _MOST_VARIABLES:
        return None
    sides = set(_inequalities(problem.presolved))
    equations = sorted(row for row in sides if negated(row) in sides)
    feasible = _within(budget, IntegerCone.of([], equations, width), sorted(sides.difference(equations)))
    if feasible is None:
        return None
    images = map(problem.image, [*feasible.rays(), *feasible.lines, *map(negated, feasible.lines)])
    found = {image.generator: image for image in images if image is not None}
    ordered = sorted(found, key=lambda generator: (not generator[0], coordinates(generator)))
    rays = [(0, *ray) for ray in problem.ordering.rays]
    hull = _within(budget, IntegerCone(len(rays[0])), dict.fromkeys([*ordered, *rays]))
    if hull is not None:
        for generator in ordered:
            record.add_found(found[generator])
    return hull


def _within(budget: int, cone: IntegerCone, rows: Iterable[IntVector]) -> IntegerCone | None:
    for row in rows:
        pulse()
        cone.cut(row)
        if len(cone) > budget:
            return None
    return cone


def _inequalities(constraints: Presolved) -> Iterator[IntVector]:
    width = len(constraints.bounds)
    yield (1,) + (0,) * width
    rows = [*(((j, 1),) for j in range(width)), *constraints.rows]
    for row, pair in zip(rows, [*constraints.bounds, *constraints.row_bounds]):
        entries = dict(row)
        for sign, bound in zip((1, -1), pair):
            if bound is not None:
                yield integer_vector([-sign * bound, *(sign * entries.get(j, 0) for j in range(width))])
