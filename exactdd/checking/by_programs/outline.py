"""A stand-in for a polyhedron that cannot be converted, for code that reads its minimal forms."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector, dot
from exactdd.caching import cached_property
from exactdd.checking.by_programs.region import FAR, cross_section, unit_rows
from exactdd.checking.search import Points
from exactdd.checking.shadows import shadows, shift_for
from exactdd.checking.sizes import measure, shortened
from exactdd.checking.vectors import both_ways, distance, reach, slack
from exactdd.lp import Infeasible, Optimal
from exactdd.monitor import progress
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.programs import generator_of, point_of

# Points that reach less than this share of their box across a row may have missed the set's width.
_NARROW = Fraction(1, 1000)


def outline_of(polyhedron: Polyhedron) -> Polyhedron:
    """Only for `integer_form`: it is not to be asked questions, nor to be handed to the user."""
    return Polyhedron(_Outline(polyhedron))


class _Outline(IntegerForm):
    """The minimal form of the given side is whole. Of a set of rows, `generators` is only a sample."""

    def __init__(self, polyhedron: Polyhedron) -> None:
        self._asked = questions(polyhedron)
        super().__init__(self._asked.form.given)

    @cached_property
    def is_empty(self) -> bool:
        return self._asked.is_empty

    @cached_property
    def lines(self) -> list[IntVector]:
        return self._asked.lines

    @cached_property
    def equations(self) -> list[IntVector]:
        return self._asked.equations

    @cached_property
    def facets(self) -> list[IntVector]:
        assert not self.given.are_generators
        return self._asked.facets

    @cached_property
    def generators(self) -> list[IntVector]:
        if self.is_empty:
            return []
        return self._asked.generators if self.given.are_generators else self._sample()

    def _sample(self) -> list[IntVector]:
        """Points and rays that reach the ends of the bounding box, and across each row.

        A box with an open side says little of the vertices, so then the point nearest each row is added.
        Nor does a box say what lies near the origin, or beside a point that seems to stand alone.
        """
        dim, rows = self.width - 1, [row for row in dict.fromkeys(self.one_sided) if any(row[1:])]
        all_rows = [*rows, *both_ways(self.two_sided)]
        program = cross_section(all_rows, self.lines, dim)
        found: dict[IntVector, None] = {}

        def lowest(row: IntVector) -> IntVector:
            progress("points that outline the set", len(found))
            outcome = program.minimize(row[1:])
            assert not isinstance(outcome, Infeasible)
            found[generator := generator_of(outcome)] = None
            return generator

        def lowest_on(row: IntVector, objective: IntVector) -> IntVector | None:
            progress("points that outline the set", len(found))
            outcome = cross_section([*all_rows, *both_ways([row])], self.lines, dim).minimize(objective[1:])
            return point_of(outcome) if isinstance(outcome, Optimal) else None

        ends = list(map(lowest, unit_rows(dim)))
        for row in () if all(g[0] for g in ends) else [(0,) * self.width, *rows]:
            if not any(g[0] and not dot(row, g) for g in found):
                lowest(row)
        points = [g for g in found if g[0]]
        search = Points(points, dim, shift_for(points))
        extents = [
            shortened(high[j] * low[0] - low[j] * high[0], high[0] * low[0])
            for j, column in enumerate(search.floats.T, 1)
            for low, high in [(points[column.argmin()], points[column.argmax()])]
        ]
        for row in rows:
            if slack(row, search.farthest(row)) <= _NARROW * reach(row, extents):
                lowest(tuple([-x for x in row]))
        # The allowance at a row's smallest vertex says how far the row may move.
        gauge = _gauge(rows, self.width)
        if max(extents) > FAR and max(extents) > FAR * _norm(smallest := lowest(gauge)):
            for row in rows:
                is_met = any(g[0] and not dot(row, g) and _norm(g) <= FAR * _norm(smallest) for g in found)
                if not is_met and (point := lowest_on(row, gauge)):
                    found[point] = None
        found |= dict.fromkeys(_companions([g for g in found if g[0]], rows, lowest_on))
        return list(found)


def _norm(point: IntVector) -> Fraction:
    """No allowance goes by less than 1, unless the whole set is small."""
    return Fraction(max(map(abs, point)), point[0])


def _gauge(rows: Sequence[IntVector], width: int) -> IntVector:
    """The sum of the rows, each at about norm 1. On the set it is a kind of norm: least at a small vertex."""
    bits = [max(map(abs, row)).bit_length() for row in rows]
    most = max(bits, default=0)
    return tuple([sum([row[j] << (most - own) for row, own in zip(rows, bits)]) for j in range(width)])


def _companions(
    points: Sequence[IntVector],
    rows: Sequence[IntVector],
    lowest_on: Callable[[IntVector, IntVector], IntVector | None],
) -> Iterator[IntVector]:
    """Where all the points but one huddle, the vertices that come nearest that one, until one is no member.

    Any other vertex lies on a row that the lone one does not lie on.
    """
    floats = shadows(points, len(points[0]) - 1, shift_for(points))
    if (huddle := measure(points, floats, [], None).huddle) is None:
        return
    lone, member = next(p for p in points if not huddle.holds(p)), huddle.member
    away = tuple([x * lone[0] - y * member[0] for x, y in zip(member, lone)])
    for row in rows:
        if dot(row, lone) and (point := lowest_on(row, away)):
            yield point
            if distance(point, member) > huddle.reach / 100:
                return
