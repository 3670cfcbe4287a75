"""Points x that are said to be feasible and efficient, and to map to the listed vertices."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from exactdd.arithmetic import Vector, approximate, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.claims.answer import worst_of
from exactdd.checking.claims.fronts.efficiency import Efficient
from exactdd.checking.claims.fronts.entrywise import NEVER, Found, Needs, Test, numbers_of
from exactdd.checking.claims.fronts.front import ImageFront
from exactdd.checking.findings import proofs
from exactdd.checking.findings.leftovers import Leftover
from exactdd.checking.geometry.float_copies import short
from exactdd.checking.geometry.vectors import projection_of, reach
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.constants import PRINTED_DIGITS
from exactdd.checking.rule.placement import Placement, Precision
from exactdd.checking.rule.verdict import Value, significant_digits
from exactdd.checking.values import NO_ERROR, Approach, Error, Finding, Proof
from exactdd.engine import IntegerCone, orthogonal_projection
from exactdd.formats.listing import Listing
from exactdd.polyhedron import LinearSystem, integer_form

if TYPE_CHECKING:
    from exactdd.vop import Vlp

_MOST_TERMS = 5


class Solutions(Efficient):
    """Those of a stopped run need only be feasible, and those of an approximate one map to `inner`."""

    name, of, if_weak = "solutions", "solution", "weakly-efficient"

    def __init__(
        self, listing: Listing, front: ImageFront, eps: Fraction | None, side: Approach | None
    ) -> None:
        super().__init__(listing.solutions or (), front, eps)
        self.vertices = None if listing.is_stopped else (listing.inner or listing).vertices
        self.must_be_efficient = not listing.is_stopped and (listing.inner is None or bool(eps))
        # A vertex outside the image is the value of no x.
        self.maps_within_eps = bool(eps) and side != "inner" and listing.inner is None

    def numbers(self) -> Iterator[Value]:
        return numbers_of([*self.rows, *(self.vertices or ())])

    def tests(self) -> list[Test]:
        is_paired = self.vertices is None or len(self.vertices) == len(self.rows)
        return super().tests() if is_paired else [self._unpaired]

    def subject(self, place: int, y: Vector) -> str:
        return f"the value of solution {place + 1}, {proofs.shown(y)},"

    def examined(self, place: int, entry: Vector) -> Found:
        front, y = self.front, self.front.problem.image(entry)
        error, proof = self._feasibility(place, entry, y)
        if proof is not None:
            yield from (self.finding("outside", place, y, error, proof), NEVER)
            return
        yield error or NO_ERROR
        rounding = self._rounding(entry)
        if self.vertices is not None:
            yield from self._mapping(place, y, tuple(map(max, self.radius(homogeneous(y)), rounding)))
        # An image without an efficient point is still listed by points, and those by solutions.
        if self.must_be_efficient and (self.vertices is None or front.has_efficient_points):
            radius = self._allowance_without_constant.radius(front.without_constant(y))
            yield from self.efficiency(place, y, tuple(map(max, radius, rounding)))

    @cached_property
    def _allowance_without_constant(self) -> Allowance:
        """A constant costs a listed value digits, but has no bearing on whether x is efficient."""
        return Allowance(self.front.sizes_without_constant, self.setting.tol, self.setting.in_doubt)

    def _feasibility(self, place: int, x: Vector, y: Vector) -> tuple[Error | None, Proof | None]:
        """The sizes of the variables come from an exact solution whose value is near."""
        front, problem = self.front, self.front.problem
        placement = Placement(form := integer_form(problem.feasible_set), homogeneous(x))
        if not placement.broken:
            return NO_ERROR, None
        digits = max(PRINTED_DIGITS, significant_digits(x, most=16)) if self.is_printed else None
        near = () if front.polyhedron.is_empty else front.distances.of(y).x
        errors = placement.errors(
            placement.broken,
            [near or placement.point],
            Precision(self.setting.tol, digits),
            None,
            self.setting.in_doubt,
        )
        error, row = max(
            zip(errors, placement.broken), key=lambda pair: (max(pair[0].strain, 1), pair[0].rank())
        )
        if error.strain <= 1 and not front.polyhedron.is_empty:
            return error, None
        statement = f"solution {place + 1} is not feasible: it breaks {_row_name(problem, row)}"
        statement += f" by {approximate(abs(placement.excess(row)))}"
        terms = sorted(form.constraints[row][1], key=lambda term: -abs(term[1] * x[term[0]]))
        shown = ", ".join(
            f"{_variable_name(problem, j)} = {proofs.shown_number(x[j])}" for j, _ in terms[:_MOST_TERMS]
        )
        reason = f"It has {shown}." if terms else "No point satisfies that row."
        return error if error.strain > 1 else None, Proof(y, None, statement, reason, point=x)

    def _rounding(self, x: Vector) -> list[Fraction]:
        """What the last digits of x do to an objective whose terms cancel."""
        spread = [max(self.allowance.rounding * abs(v), self.last_digit(v)) if v else 0 for v in x]
        return [
            short(sum([abs(c) * r for c, r in zip(row, spread) if c and r], Fraction(0)))
            for row in self.front.problem.C
        ]

    def _mapping(self, place: int, y: Vector, radius: Vector) -> Found:
        assert self.vertices is not None
        if not all(isinstance(x, int | Fraction) or math.isfinite(x) for x in self.vertices[place]):
            return  # the list of vertices reports it
        vertex, front = tuple(map(Fraction, self.vertices[place])), self.front
        gap = [a - b for a, b in zip(y, vertex)]
        if self.maps_within_eps:
            rates = [(n, dot(n, front.k)) for n in front.normals]
            errors = [
                Error(max(dot(n, gap) / rate, Fraction(0)), self.eps + reach((0, *n), radius) / rate)
                for n, rate in rates
            ]
        else:
            errors = [Error(abs(x), r) for x, r in zip(self._across_lines(gap), radius)]
        error = worst_of(iter(errors)) or NO_ERROR
        if self.maps_within_eps:
            yield Needs(max([e.size for e in errors], default=Fraction(0)))
        if error.strain <= 1:
            yield error
            return
        statement = f"{self.subject(place, y)} is not listed vertex {place + 1}, {proofs.shown(vertex)}"
        reason = "A solution must map to the vertex with the same number"
        reason += ", or be worse by at most eps." if self.maps_within_eps else "."
        yield self.finding("incorrect", place, y, error, Proof(vertex, y, statement, reason))
        yield from [] if self.maps_within_eps else [NEVER]

    def _across_lines(self, gap: Sequence[Fraction]) -> Sequence[Fraction]:
        normals = self.front.normals
        lines = [(0, *line) for line in IntegerCone.of(normals, [], self.front.dim).lines]
        if not lines or not any(gap):
            return gap
        direction = homogeneous(gap, 0)
        return [
            x * max(map(abs, gap)) for x in projection_of(direction, orthogonal_projection(lines)(direction))
        ]

    def _unpaired(self) -> Found:
        counts = len(self.rows), len(self.vertices or ())
        statement = "there are {:,} solutions for {:,} vertices".format(*counts)
        proof = Proof(*counts, statement, "Each listed vertex needs one solution, in the same order.")
        finding = Finding("incorrect", self.of, None, proof, None, None)
        yield from (Leftover("incorrect", None, lambda: finding), NEVER)


def _variable_name(problem: "Vlp", column: int) -> str:
    return problem.variable_names[column] if problem.variable_names else f"x{column + 1}"


def _row_name(problem: "Vlp", place: int) -> str:
    """Of a row of the feasible set, as the problem counts or names it."""
    inequalities, equations = LinearSystem(problem.rows, problem.row_bounds, problem.bounds).sources()
    quantity, sign = [*inequalities, *equations][place]
    if (row := quantity - len(problem.bounds)) >= 0:
        return f"row {problem.row_names[row] if problem.row_names else row + 1}"
    end = "fixed value" if place >= len(inequalities) else "upper bound" if sign > 0 else "lower bound"
    return f"the {end} of {_variable_name(problem, quantity)}"
