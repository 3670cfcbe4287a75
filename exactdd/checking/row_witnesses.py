"""Witnesses about a list of rows, which are true of the rows just as they are listed.

The claimed set is formed from rows without their rounding, so its generators may miss the listed rows in
the last digits. A reader has only those rows to check against.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.entries import Entry
from exactdd.checking.findings import Combination, Finding, Separation, Term, size_of
from exactdd.checking.hull import Hull
from exactdd.checking.search import Rows
from exactdd.checking.truth import Truth, separation
from exactdd.checking.vectors import both_ways, of_rows, plain
from exactdd.engine import orthogonal_projection
from exactdd.polyhedron import Halfspace, Polyhedron
from exactdd.polyhedron.integer_form import inequality_row

_STEPS_INWARD = (Fraction(1, 10**13), Fraction(1, 10**9), Fraction(1, 10**6))


class RowWitnesses:
    def __init__(self, truth: Truth, entries: Sequence[Entry]) -> None:
        self.truth, self.entries = truth, entries

    @cached_property
    def as_listed(self) -> Polyhedron:
        return of_rows(self._rows.rows, self.truth.dim)

    def missing_row(self, witness: Separation) -> Finding:
        """The finding that the witness's row, which holds on the exact set, is not among the claim's."""
        equations, row = self.truth.form.equations, inequality_row((witness.b, *witness.a))
        is_equation = equations and not any(orthogonal_projection(equations)(row))
        where = (*witness.a, witness.b)
        return Finding(
            "missing", "equation" if is_equation else "facet", size_of(witness), witness, None, where
        )

    def past_row(self, witness: Separation) -> Separation | None:
        """A point or direction of the listed rows that breaks the witness's row about as clearly."""
        for point, is_direction in self._candidates(witness):
            excess = dot(witness.a, point) - (0 if is_direction else witness.b)
            is_clear = 3 * excess > (
                witness.excess if is_direction == witness.is_direction else self._far(witness)
            )
            if is_clear and self._rows.worst(homogeneous(point, int(not is_direction))) is None:
                return replace(witness, point=point, is_direction=is_direction, excess=excess)
        return None

    def lost_generator(self, finding: Finding, witness: Separation) -> Finding | None:
        """The finding, with a row that holds on all the listed set. None if that set has the generator."""
        generator = homogeneous(witness.point, int(not witness.is_direction))
        place = self._rows.worst(generator)
        if place is None:
            return None
        best = None if witness.is_direction else self.as_listed.maximize(witness.a)
        if best is not None and best.value is not None and best.value < dot(witness.a, witness.point):
            witness = separation((*witness.a, best.value), generator)
        else:
            entry, sign = self._sides[place]
            witness = separation(tuple([sign * x for x in entry.where]), generator)
        return replace(finding, witness=witness, size=size_of(witness))

    def from_exact_rows(self, target: Vector, twin: IntVector | None) -> Combination:
        """A spare row as a multiple of the facet `twin`, or else as a sum of facets."""
        if twin is None:
            return self._combination(target, self._exact_cone)
        return self._combination(target, self._cone([twin, *both_ways(self.truth.form.equations)]))

    def from_listed_rows(self, target: Vector) -> Combination:
        return self._combination(target, self._listed_cone)

    def _candidates(self, witness: Separation) -> Iterator[tuple[Vector, bool]]:
        """The cheap ones first."""
        yield witness.point, witness.is_direction
        if not witness.is_direction and not self.truth.form.is_empty:
            for step in _STEPS_INWARD:
                yield tuple([x + step * (c - x) for x, c in zip(witness.point, self.truth.centre)]), False
        # Rounded parallel rows may meet far out. Then no direction is left, but a point well past the row is.
        cap = witness.b + (self._far(witness) if witness.is_direction else witness.excess)
        found = self.as_listed.cut(Halfspace(witness.a, cap)).maximize(witness.a)
        found = found if found.point is not None else self.as_listed.minimize(witness.a)
        if found.point is not None:
            yield found.point, False

    def _far(self, witness: Separation) -> Fraction:
        return dot([abs(x) for x in witness.a], self.truth.allowance.sizes.by_coordinate)

    @cached_property
    def _sides(self) -> list[tuple[Entry, int]]:
        return [(entry, sign) for entry in self.entries for sign, _ in zip((1, -1), entry.sides)]

    @cached_property
    def _rows(self) -> Rows:
        sides = [side for entry in self.entries for side in entry.sides]
        return Rows(sides, self.truth.dim, self.truth.allowance.shift)

    @cached_property
    def _exact_cone(self) -> Hull:
        form = self.truth.form
        return self._cone([*form.facets, *both_ways(form.equations), (1,) + (0,) * self.truth.dim])

    @cached_property
    def _listed_cone(self) -> Hull:
        return self._cone([*self._rows.rows, (1,) + (0,) * self.truth.dim])

    def _cone(self, rows: Sequence[IntVector]) -> Hull:
        """The inequalities that follow from these, each as a direction `(*a, b)`."""
        return Hull([(0, *[-x for x in row[1:]], row[0]) for row in rows if any(row)], self.truth.dim + 1)

    def _combination(self, target: Vector, cone: Hull) -> Combination:
        if not any(target):
            return Combination(target, (), (), target)
        allowance = self.truth.allowance
        sizes = allowance.sizes.by_coordinate
        offset = max([Fraction(1), *[abs(x) / size for x, size in zip(plain(allowance.points[0]), sizes)]])
        found = cone.locate(homogeneous(target, 0), (*[1 / size for size in sizes], offset)).combination
        scale, terms = max(map(abs, target)), []
        for term in found.directions:
            size = max(map(abs, term.vector[:-1])) or Fraction(1)
            terms.append(Term(term.weight * scale * size, tuple([x / size for x in term.vector])))
        return Combination(target, (), tuple(terms), tuple([x * scale for x in found.residual]))
