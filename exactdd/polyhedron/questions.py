"""The basic questions, each put to the engine or to linear programs, whichever suits the set.

Everything is in the homogeneous integers of `integer_form`. The programs are imported when first needed,
so that small sets never load them.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from exactdd.arithmetic import IntVector, dot, primitive
from exactdd.caching import cached_property
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.costs import Costs
from exactdd.polyhedron.deferred import Deferred
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.scans import Box, lowest_points, only_lowest_point
from exactdd.polyhedron.sparse_rows import IntegerTerms, dense, require_room
from exactdd.polyhedron.system import FREE, LinearSystem, nonzeros, opposite

if TYPE_CHECKING:
    from exactdd.polyhedron.programs import GeneratorProgram, RowProgram
    from exactdd.polyhedron.row_cone import RowCone

Sides = tuple[Sequence[IntVector], Sequence[IntVector]]  # the one-sided and the two-sided entries


def both_ways(one_sided: Sequence[IntVector], two_sided: Sequence[IntVector]) -> list[IntVector]:
    return [*one_sided, *two_sided, *(tuple([-x for x in entry]) for entry in two_sided)]


class Statement(NamedTuple):
    """The rows that `given` promises, and their numbers, where the copy that is worked on has fewer."""

    rows: Deferred[GivenRows]
    one_sided: int
    two_sided: int


class Questions(Costs):
    """Either way leads to the same canonical answers. Only witnesses may differ."""

    is_sum = False  # whether it is held as the sum of several sets, which is listed by generators
    count_when_sifted = 0  # of the entries, if operations made the set, when repeats were last dropped

    def __init__(self, form: IntegerForm, statement: Statement | None = None) -> None:
        self.form, self.width, self.statement = form, form.width, statement

    @property
    def is_lifted(self) -> bool:
        """Whether `form` has yet to be worked out, at whatever cost: see `Lifted`."""
        return False

    @property
    def listed(self) -> "Questions":
        return self

    @property
    def stated(self) -> "Questions":
        """The same set, row for row as `given` has it."""
        return self if self.statement is None else self._unsifted

    @cached_property
    def _unsifted(self) -> "Questions":
        assert self.statement is not None
        require_room(min(self.statement.one_sided + self.statement.two_sided, 10**18), self.width)
        return Questions(IntegerForm(self.statement.rows.value))

    @property
    def most_generators(self) -> int:
        """A bound on the length of `some_generators`, lines apart, for which nothing is converted."""
        form = self.form
        if self.are_generators:
            return len(form.candidate_places)
        if form.is_converted:
            return len(form.cone)
        return min(form.conversion_size, 2 ** (self.width - 1)) if self.box else form.conversion_size

    @cached_property
    def is_empty(self) -> bool:
        if self.box:
            return self.box.is_empty
        if self.are_generators or self.converts:
            return self.form.is_empty
        if self.broken_row((1,) + (0,) * (self.width - 1)) is None:
            return False
        from exactdd.lp import Infeasible

        return isinstance(self.row_program.feasibility, Infeasible)

    @cached_property
    def lines(self) -> list[IntVector]:
        if self.converts:
            return self.form.lines
        if self.is_empty or (self.form.is_sparse and FREE not in self.system.bounds):
            return []
        return self.row_cone.equations if self.are_generators else self.row_cone.lines

    @cached_property
    def equations(self) -> list[IntVector]:
        if self.converts:
            return self.form.equations
        if self.is_empty:
            return []
        return self.row_cone.lines if self.are_generators else self.row_cone.equations

    @cached_property
    def dim(self) -> int:
        """The programs spare themselves the basis of the equations, whose numbers may be very long."""
        if self.is_empty:
            return -1
        if self.converts:
            return self.width - 1 - len(self.equations)
        from exactdd.polyhedron.spans import rank

        form = self.form
        return (
            rank([*form.candidates, *form.two_sided], self.width)
            if self.are_generators
            else self.row_cone.dim
        ) - 1

    @cached_property
    def generators(self) -> list[IntVector]:
        """As `IntegerForm.generators`, but perhaps in another order."""
        if not self.are_generators or self.converts_for_minimal_form or self.is_empty:
            return self.form.generators
        return self.row_cone.canonical_rows(self.row_cone.facets)

    @cached_property
    def facets(self) -> list[IntVector]:
        """As `IntegerForm.facets`, but perhaps in another order."""
        if self.are_generators or self.converts_for_minimal_form:
            return self.form.facets
        if self.is_empty:
            return [(-1,) + (0,) * (self.width - 1)]
        return self.row_cone.canonical_rows(
            [place for place in self.row_cone.facets if place]
        )  # 0 is `t >= 0`

    @cached_property
    def direction(self) -> IntVector | None:
        """One in which the set has no end, if there is any."""
        if self.is_empty or self.form.is_array or (self.box and self.box.is_bounded):
            return None
        if self.are_generators or self.converts:
            return next((g for part in self.some_generators() for g in part if not g[0] and any(g)), None)
        # The sum of the rows grows along every direction of the set that is no line.
        falling = [0] * self.width
        for row in self.form.terms[: len(self.form.given.one_sided)]:
            for j, x in row:
                falling[j] -= x
        farthest = self.lowest(falling)
        return next(iter(self.lines), None) if farthest[0] else farthest

    @cached_property
    def system(self) -> LinearSystem:
        """Rows and bounds whose first variables are x, and of which this set is the shadow on those."""
        form, dim = self.form, self.width - 1
        if not self.are_generators:
            return form.system
        given = [*(form.given.one_sided[i] for i in form.candidate_places), *form.given.two_sided]
        total, *sums = (nonzeros([g[j] for g in given], dim) for j in range(self.width))
        return LinearSystem(
            [total, *(((j, -1), *row) for j, row in enumerate(sums))],
            [(1, 1), *[(0, 0)] * dim],
            [*[FREE] * dim, *[(0, None)] * len(form.candidate_places), *[FREE] * len(form.given.two_sided)],
        )

    def some_generators(self) -> Sides:
        """Points and rays, and lines: the minimal ones, unless a conversion can be spared."""
        form = self.form
        if self.are_generators and not form.is_converted and not form.is_empty:
            return form.candidates, form.two_sided
        return form.generators, form.lines

    def some_rows(self) -> Sides:
        """Inequalities and equations: the given ones, if the set was given by such."""
        form = self.form
        return (form.facets, form.equations) if self.are_generators else (form.one_sided, form.two_sided)

    def lowest(self, row: Sequence[int]) -> IntVector:
        """A point where the row is least, or a direction in which it falls. The set must not be empty."""
        if self.box:
            return self.box.lowest(row)
        if not self._scans_generators:
            from exactdd.lp import Infeasible
            from exactdd.polyhedron.programs import generator_of

            outcome = self.row_program.minimize(row[1:])
            assert not isinstance(outcome, Infeasible)
            return generator_of(outcome)
        generators = (
            self.form.possibly_lowest(row) if self.form.is_array else both_ways(*self.some_generators())
        )
        falling = next((g for g in generators if not g[0] and dot(row, g) < 0), None)
        return falling or lowest_points(generators, row)[0]

    def only_lowest(self, rows: Sequence[Sequence[int]]) -> IntVector | None:
        """The one point left if each row in turn is held at its least. None unless a scan shows it."""
        if self.box:
            return self.box.only_lowest(rows)
        return only_lowest_point(both_ways(*self.some_generators()), rows) if self._scans_generators else None

    def beyond(self, row: IntVector) -> IntVector | None:
        """A point or direction of the set on which the row is negative, if there is any."""
        if self.box or self.is_lifted:
            found = None if self.is_empty else self.lowest(row)
            return found if found and dot(row, found) < 0 else None
        if not self._scans_generators:
            return None if self.is_empty else self.row_program.beyond(row)
        pulse()
        return next((g for g in both_ways(*self.some_generators()) if dot(row, g) < 0), None)

    def broken_row(self, generator: IntVector) -> IntVector | None:
        """A row that holds on the set and is negative on this point or direction, if there is any."""
        form = self.form
        if (
            self.are_generators
            and not self.converts
            and self._spends_on_membership(len(form.candidates) // 10)
        ):
            from exactdd.lp import Scaled

            found = self.generator_program.weights(generator)
            return None if isinstance(found, Scaled) else found
        if form.is_sparse:
            broken = (row for row in self._sparse_rows if sum([x * generator[j] for j, x in row]) < 0)
            return next((dense(row, self.width) for row in broken), None)
        return next((row for row in both_ways(*self.some_rows()) if dot(row, generator) < 0), None)

    def escape_from(self, other: "Questions") -> tuple[IntVector, IntVector] | None:
        """A point or direction of this set and a row of the other that it breaks. None for a subset."""
        if self.is_empty or other is self:
            return None
        if other.is_empty:
            return self.lowest((0,) * self.width), (-1,) + (0,) * (self.width - 1)
        has_generators = (not self.is_lifted and self.are_generators) or self.converts
        if not has_generators and (escape := self.escape_from_box_of(other)):
            return escape
        if not has_generators and not other.is_sum:
            other = other.listed  # which may well give it inequalities
        if not other.has_rows and (has_generators or self.conversion_size < other.conversion_size):
            listed = set() if other.is_lifted else set(both_ways(*other.some_generators()))
            generators = [g for g in both_ways(*self.some_generators()) if g not in listed]
            for done, generator in enumerate(generators):
                progress("generators", done, len(generators))
                if row := other.broken_row(generator):
                    return generator, row
            return None
        known = set(self._sparse_rows) if self.has_rows else set()
        rows = [row for row in other._sparse_rows if row not in known]
        for done, terms in enumerate(rows):
            progress("rows", done, len(rows))
            if found := self.beyond(row := dense(terms, self.width)):
                return found, row
        return None

    def escape_from_box_of(self, other: "Questions") -> tuple[IntVector, IntVector] | None:
        """As `escape_from`, to spare the listing of a large set. None shows nothing."""
        if not other.is_lifted or other.is_small or other.is_empty:
            return None
        for axis in (*self._axes(1), *self._axes(-1)):
            if (end := other.lowest(axis))[0]:
                row = primitive([-dot(axis, end), *[x * end[0] for x in axis[1:]]])
                if found := self.beyond(row):
                    return found, row
        return None

    def _axes(self, sign: int) -> Iterable[IntVector]:
        return (tuple([sign * (i == j) for i in range(self.width)]) for j in range(1, self.width))

    @property
    def has_rows(self) -> bool:
        """Whether inequalities are at hand, with nothing to list or to convert."""
        return not self.is_lifted and not self.are_generators

    @cached_property
    def box(self) -> Box | None:
        return Box.of(self.form)

    @cached_property
    def _sparse_rows(self) -> list[IntegerTerms]:
        """The nonzeros of `some_rows`, with each equation both ways."""
        form = self.form
        if self.are_generators:
            return [nonzeros(row) for row in both_ways(*self.some_rows())]
        return [*form.terms, *map(opposite, form.terms[len(form.given.one_sided) :])]

    @cached_property
    def row_program(self) -> "RowProgram":
        from exactdd.polyhedron.programs import RowProgram

        if self.form.is_sparse:
            return RowProgram.of_terms(self.form.terms, len(self.form.given.one_sided), self.width)
        return RowProgram(*self.some_rows(), self.width)

    @cached_property
    def generator_program(self) -> "GeneratorProgram":
        from exactdd.polyhedron.programs import GeneratorProgram

        return GeneratorProgram(self.form.candidates, self.form.two_sided, self.width)

    @cached_property
    def row_cone(self) -> "RowCone":
        from exactdd.polyhedron.row_cone import RowCone

        terms, count = self.form.terms, len(self.form.candidate_places)
        rows = terms[:count] if self.are_generators else [((0, 1),), *terms[:count]]  # as `cone_rows`
        return RowCone(rows, terms[count:], self.width)
