"""How far one set may grow before it leaves another."""

from fractions import Fraction
from math import inf

from exactdd.arithmetic import dot, quotient
from exactdd.monitor import progress
from exactdd.polyhedron.questions import Questions, both_ways


def margin(inner: Questions, outer: Questions) -> Fraction | float:
    """The least slack of a facet or equation of `outer` on `inner`, per unit of growth in every coordinate.

    The given rows would not do: for a flat set, their norms depend on how it was described.
    """
    if inner.is_empty:
        return inf
    if outer.is_empty:
        return -inf
    rows = both_ways(outer.facets, outer.equations)
    slacks = []
    for done, row in enumerate(rows):
        progress("rows", done, len(rows))
        lowest = inner.lowest(row)
        if not lowest[0]:
            return -inf
        slacks.append(quotient(dot(row, lowest), lowest[0] * sum(map(abs, row[1:]))))
    return min(slacks, default=inf)
