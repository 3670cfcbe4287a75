"""Which listed row stands for which exact facet.

A row stands for a facet if it equals it but for the last digit, or if it passes through all of the facet's
generators, within their digits. The second way is needed because a small facet's normal is ill-determined.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, primitive
from exactdd.caching import cached_property
from exactdd.checking.matching import match
from exactdd.checking.shadows import Boxes, shadows
from exactdd.checking.truth import Truth, width
from exactdd.checking.vectors import as_point, reach
from exactdd.engine import orthogonal_projection
from exactdd.monitor import progress
from exactdd.polyhedron.integer_form import coordinates

# A few roundings of a float64: no list of floats can do better.
LAST_DIGIT = Fraction(1, 10**15)


@dataclass
class Standing:
    """Rows and facets appear by their places."""

    facet_of: dict[int, int] = field(default_factory=dict)  # one to one
    twin_of: dict[int, int] = field(default_factory=dict)  # rows whose facet has another row already
    replaceable: set[int] = field(
        default_factory=set
    )  # rows so near their facet that it may take their place
    cuts_off: dict[int, IntVector] = field(default_factory=dict)  # a generator, by more than its digits


def standing(truth: Truth, rows: Sequence[IntVector]) -> Standing:
    found = _equal_rows(truth, rows)
    contacts, options = _Contacts(truth), {}
    left_over = [i for i in range(len(rows)) if i not in found.facet_of]
    for done, i in enumerate(left_over):
        progress("rows", done, len(left_over))
        if i in found.twin_of:
            continue
        if (generator := truth.cut_off(rows[i])) is not None:
            found.cuts_off[i] = generator
        elif facets := contacts.facets_on(rows[i]):
            options[i] = facets
    row_of = _largest_matching(options, taken=set(found.facet_of.values()))
    found.facet_of |= {i: facet for facet, i in row_of.items()}
    for i, facets in options.items():
        if i not in found.facet_of:
            found.twin_of[i] = next(iter(facets))
        if facets[found.facet_of.get(i, found.twin_of.get(i, -1))]:
            found.replaceable.add(i)
    return found


def row_error(row: IntVector, facet: IntVector) -> Fraction:
    """The largest difference of a coefficient, with both normals at norm 1."""
    s, t = max(map(abs, row[1:])) or 1, max(map(abs, facet[1:]))
    return Fraction(max([abs(x * t - y * s) for x, y in zip(row, facet)]), s * t)


def _equal_rows(truth: Truth, rows: Sequence[IntVector]) -> Standing:
    """The exact facets, rounded, must pass even where the set is so thin that they describe another one."""
    facets, shift, limit = truth.form.facets, truth.allowance.shift, min(LAST_DIGIT, truth.tol)

    def as_points(rows: Sequence[IntVector]) -> list[IntVector]:
        normals = ([x << max(shift, 0) for x in row[1:]] for row in rows)
        return [
            primitive([max(map(abs, a)) or 1, *a, row[0] << max(-shift, 0)]) for a, row in zip(normals, rows)
        ]

    def radius(place: int) -> Vector:
        return tuple([limit * abs(x) for x in coordinates(centres[place])])

    if truth.form.equations:
        project, known = orthogonal_projection(truth.form.equations), set(facets)
        rows = [projected if (projected := project(row)) in known else row for row in rows]
    centres = as_points(facets)
    floats = shadows(centres, truth.dim + 1)
    matching = match(Boxes(centres, radius, 0, floats, float(limit) * np.abs(floats)), as_points(rows))
    twins = {i: facet for i, facet in matching.spare.items() if facet is not None}
    return Standing(matching.pairs, twins, {*matching.pairs, *twins})


class _Contacts:
    def __init__(self, truth: Truth) -> None:
        self.truth, self.allowance = truth, truth.allowance
        self.project = orthogonal_projection(truth.form.equations)

    def facets_on(self, row: IntVector) -> dict[int, bool]:
        """The facets that a valid row passes through, likeliest first, and whether each may replace it."""
        truth, allowance = self.truth, self.allowance
        across = width(row, truth.points, allowance.directions, allowance.sizes.by_coordinate)
        if across <= 0:  # an equation, or a row of zeros, passes through everything
            return {}
        near = truth.points.near(row, allowance.vertices.radius_shadows)
        touched, closely = Counter[int](), Counter[int]()
        is_harmless = all(self._is_close(row, line, across) for line in truth.form.lines)
        for generator in (*map(allowance.points.__getitem__, near), *allowance.directions):
            slack = dot(row, generator)
            if slack > 0 and slack > as_point(generator)[0] * reach(row, truth.digits(generator)):
                continue
            touched.update(self._facets_at[generator])
            if self._is_close(row, generator, across):
                closely.update(self._facets_at[generator])
            elif slack < 0:
                is_harmless = False
        counts = self._generator_counts
        found = {j: is_harmless and closely[j] == count for j, count in touched.items() if count == counts[j]}
        if len(found) < 2:
            return found
        facets, projected = truth.form.facets, self.project(row)
        return dict(sorted(found.items(), key=lambda f: (not f[1], row_error(projected, facets[f[0]]))))

    def _is_close(self, row: IntVector, generator: IntVector, across: Fraction) -> bool:
        """In a sliver, an error within the digits can move a tip far. So can any along a ray."""
        if not (error := abs(dot(row, generator))):
            return True
        limit = self.truth.tol * across if generator[0] else reach(row, self.allowance.shape(generator))
        return error * limit.denominator <= as_point(generator)[0] * limit.numerator

    @cached_property
    def _facets_at(self) -> dict[IntVector, list[int]]:
        form = self.truth.form
        place = {facet: j for j, facet in enumerate(form.facets)}
        places = [place.get(row) for row in form.cone_facets]
        return {
            generator: [j for k in rows if (j := places[k]) is not None]
            for generator, rows in zip(form.generators, form.incidence)
        }

    @cached_property
    def _generator_counts(self) -> Counter[int]:
        return Counter(j for facets in self._facets_at.values() for j in facets)


def _largest_matching(options: dict[int, dict[int, bool]], taken: set[int]) -> dict[int, int]:
    """A row for as many facets as possible. Each row tries its facets in order, and may move others along."""
    row_of: dict[int, int] = {}
    facet_of: dict[int, int] = {}
    for start in options:
        came_from: dict[int, int] = {}
        queue = [start]
        for i in queue:
            new = [j for j in options[i] if j not in taken and j not in came_from]
            came_from |= dict.fromkeys(new, i)
            free = next((j for j in new if j not in row_of), None)
            if free is not None:
                while free is not None:
                    row = came_from[free]
                    row_of[free], facet_of[row], free = row, free, facet_of.get(row)
                break
            queue += [row_of[j] for j in new]
    return row_of
