"""Generators that show a set's place, size and shape, found without a conversion where that is costly."""

from exactdd.arithmetic import IntVector, dot
from exactdd.checking.vectors import both_ways
from exactdd.engine import IntegerCone
from exactdd.monitor import progress
from exactdd.polyhedron import Polyhedron, integer_form
from exactdd.polyhedron.integer_form import form_of_rows
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.witnesses import is_cheap_to_convert


def outline(polyhedron: Polyhedron) -> list[IntVector]:
    """All the generators if they are at hand. Otherwise some that touch the bounding box and span the set.

    Lines count both ways. An empty set has the outline of what comes into being when its rows are relaxed.
    """
    asked = questions(polyhedron)
    if asked.is_empty:
        relaxed = None if asked.are_generators else _just_not_empty(polyhedron)
        return [] if relaxed is None else outline(relaxed)
    if asked.are_generators or is_cheap_to_convert(polyhedron):
        one_sided, lines = asked.some_generators()
        return [g for g in (*one_sided, *both_ways(lines)) if any(g)]
    width = asked.width
    found = {asked.lowest((0,) * width): None}
    for j in range(1, width):
        progress("coordinates", j - 1, width - 1)
        found |= dict.fromkeys(map(asked.lowest, both_ways([tuple(int(i == j) for i in range(width))])))
    equations: list[IntVector] = []
    while flat := IntegerCone.of([], [*found, *equations], width).lines:
        progress("directions across the set", len(found))
        off = [g for g in map(asked.lowest, both_ways(flat[:1])) if dot(flat[0], g)]
        found |= dict.fromkeys(off)
        equations += [] if off else flat[:1]
    return list(found)


def _just_not_empty(polyhedron: Polyhedron) -> Polyhedron | None:
    """Every row moves by the same distance. None if it is `0 <= -1` alone that makes the set empty."""
    form = integer_form(polyhedron)
    rows = [row for row in (*form.one_sided, *both_ways(form.two_sided)) if any(row[1:])]
    lifted = [(*row, sum(map(abs, row[1:]))) for row in rows] + [(0,) * form.width + (1,)]
    least = questions(Polyhedron(form_of_rows(lifted, [], form.width + 1))).lowest(lifted[-1])
    if not least[-1]:
        return None
    moved = [(b * least[0] + norm * least[-1], *[x * least[0] for x in a]) for b, *a, norm in lifted[:-1]]
    return Polyhedron(form_of_rows(moved, [], form.width))
