"""Which listed row stands for which exact facet, with no list of the facets' vertices.

A row stands for a facet if it equals it but for the last digit, or if the two differ by little in all of the
bounding box. That needs no linear program.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from exactdd.arithmetic import IntVector, dot, homogeneous
from exactdd.arithmetic.arrays import Floats
from exactdd.checking.by_programs.truth import RowTruth
from exactdd.checking.shadows import neighbours, shadows
from exactdd.checking.sizes import shortened
from exactdd.checking.standing import Standing, _equal_rows
from exactdd.checking.vectors import plain, reach, slack
from exactdd.engine import orthogonal_projection
from exactdd.monitor import progress


def standing_in_box(truth: RowTruth, rows: Sequence[IntVector], most_cuts: int) -> tuple[Standing, list[int]]:
    """Also the rows that were not examined, since `most_cuts` others cut into the set."""
    found, unexamined = _equal_rows(truth, rows), list[int]()
    left_over = [i for i in range(len(rows)) if i not in found.replaceable]
    if not left_over:
        return found, unexamined
    box, facets, taken = _Box(truth), truth.form.facets, set(found.facet_of.values())
    project = orthogonal_projection(truth.form.equations)
    projected = {i: project(rows[i]) for i in left_over}
    nearest = box.nearest_facets(list(projected.values()), taken)
    for done, (i, places) in enumerate(zip(left_over, nearest)):
        progress("rows", done, len(left_over))
        place = next((j for j in places if box.is_like(projected[i], facets[j])), None)
        if place is not None and box.may_replace(projected[i], facets[place]):
            found.replaceable.add(i)
        elif len(found.cuts_off) >= most_cuts:
            unexamined.append(i)
        elif (generator := truth.too_far_past(rows[i], truth.region)) is not None:
            found.cuts_off[i] = generator
            continue
        if place is not None:
            (found.twin_of if place in taken else found.facet_of)[i] = place
            taken.add(place)
    return found, unexamined


def _short(value: Fraction) -> Fraction:
    return shortened(value.numerator, value.denominator)


class _Box:
    """The box around the exact set's sample."""

    def __init__(self, truth: RowTruth) -> None:
        self.truth, allowance = truth, truth.allowance
        columns = list(zip(*map(plain, allowance.points)))
        low, high = list(map(min, columns)), list(map(max, columns))
        self.corner, self.sizes = allowance.points[0], allowance.sizes.by_coordinate
        # How far the box reaches from `corner`; where the set goes on, by one size more.
        is_open = [any(r[j] for r in truth.directions) for j in range(1, truth.dim + 1)]
        self.extents = [
            _short(b - a) + size * open_ for a, b, size, open_ in zip(low, high, self.sizes, is_open)
        ]
        self.least_digits = allowance.digits(
            homogeneous([_short(max(a, -b, Fraction(0))) for a, b in zip(low, high)])
        )
        self.most_digits = allowance.digits(homogeneous([_short(max(-a, b)) for a, b in zip(low, high)]))

    def nearest_facets(self, rows: Sequence[IntVector], taken: set[int]) -> list[list[int]]:
        """For each row, the most similar of the facets that have no row yet, and then of the others."""
        facets, floats = self.truth.form.facets, self._floats(rows)
        groups = [[j for j in range(len(facets)) if j not in taken], sorted(taken)]
        columns = [
            np.array(group)[neighbours(floats, self._floats([facets[j] for j in group]))[1]].tolist()
            for group in groups
            if group
        ]
        return [[column[i] for column in columns] for i in range(len(rows))]

    def is_like(self, row: IntVector, facet: IntVector) -> bool:
        """Enough to take its place in the count. What it does to the set is still to be judged."""
        return any(row[1:]) and self._gap(row, facet) <= 10 * reach(facet, self.most_digits)

    def may_replace(self, row: IntVector, facet: IntVector) -> bool:
        truth, digits = self.truth, self.least_digits
        if self._gap(row, facet) > min(reach(facet, digits), truth.of_width(facet, digits)):
            return False
        scale, difference = self._difference(row, facet)
        return all(
            abs(slack(difference, r)) <= scale * reach(facet, truth.digits(r)) for r in truth.directions
        )

    def _gap(self, row: IntVector, facet: IntVector) -> Fraction:
        """A bound on the difference of their slacks in the box, with the row at the scale of the facet."""
        scale, difference = self._difference(row, facet)
        return (abs(slack(difference, self.corner)) + reach(difference, self.extents)) / scale

    def _difference(self, row: IntVector, facet: IntVector) -> tuple[int, IntVector]:
        """A positive factor, and the difference times it."""
        j = max(range(1, len(row)), key=lambda j: abs(row[j]) * self.sizes[j - 1])
        return abs(row[j]), tuple([x * abs(facet[j]) - y * abs(row[j]) for x, y in zip(row, facet)])

    def _floats(self, rows: Sequence[IntVector]) -> Floats:
        """In units of the sizes, from the corner, at norm 1."""
        units = homogeneous(self.sizes)
        scaled = [
            [dot(row, self.corner) * units[0], *[x * u * self.corner[0] for x, u in zip(row[1:], units[1:])]]
            for row in rows
        ]
        return shadows([(max(map(abs, row)) or 1, *row) for row in scaled], self.truth.dim + 1)
