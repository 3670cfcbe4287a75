"""Sets that are held as the shadow of a larger system, until their vertices or facets are asked for."""

from collections.abc import Callable, Iterable, Sequence

from exactdd.arithmetic import IntVector, primitive
from exactdd.caching import cached_property
from exactdd.engine import echelon_basis
from exactdd.monitor import progress
from exactdd.polyhedron.deferred import Deferred
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.questions import Questions, Sides, Statement
from exactdd.polyhedron.system import LinearSystem, scaling

_BEYOND_ANY_CONVERSION = 2**100


class Lifted(Questions):
    """What rests on `system` and `lowest` lists nothing. `form`, and whatever needs it, lists the set."""

    def __init__(self, width: int, listing: Deferred[Questions]) -> None:
        self.width, self.listing = width, listing

    @property
    def is_lifted(self) -> bool:
        return not self.listing.is_known

    @property
    def listed(self) -> Questions:
        return self.listing.value

    @cached_property
    def form(self) -> IntegerForm:
        return self.listed.form

    @cached_property
    def statement(self) -> Statement | None:
        return self.listed.statement

    @cached_property
    def box(self) -> None:
        return None

    @property
    def stated(self) -> Questions:
        return self.listed.stated

    @property
    def conversion_size(self) -> int:
        return self._size_of_listing if self.is_lifted else self.listed.conversion_size

    @property
    def most_generators(self) -> int:
        return self._size_of_listing if self.is_lifted else self.listed.most_generators

    @property
    def converts(self) -> bool:
        return (not self.is_lifted or self.is_small) and self.listed.converts

    @property
    def converts_for_minimal_form(self) -> bool:
        return (not self.is_lifted or self.is_small) and self.listed.converts_for_minimal_form

    @property
    def converts_cheaply(self) -> bool:
        return (not self.is_lifted or self.is_small) and self.listed.converts_cheaply

    @property
    def converts_bearably(self) -> bool:
        return (not self.is_lifted or self.is_small or self.is_moderate) and self.listed.converts_bearably

    @cached_property
    def is_empty(self) -> bool:
        return (self.whole if self.is_lifted else self.listed).is_empty

    @cached_property
    def direction(self) -> IntVector | None:
        if not self.is_lifted:
            return self.listed.direction
        # Every direction lowers one of the coordinates, or raises their sum.
        rows = [*self._axes(1), (0,) + (-1,) * (self.width - 1)]
        return None if self.is_empty else next((g for g in map(self.lowest, rows) if not g[0]), None)

    @cached_property
    def lines(self) -> list[IntVector]:
        if self.direction is None:
            return []
        if not self.is_lifted:
            return self.listed.lines
        dim, directions = self.width - 1, self.system.scaled(0)
        both_ways = directions.mapped_into(directions, scaling(dim, -1))
        spanning = Lifted.of_system(both_ways, dim, lambda: self, [])._spanning  # it is never listed
        return echelon_basis((0, *generator[1:]) for generator in spanning)

    @cached_property
    def equations(self) -> list[IntVector]:
        if not self.is_lifted:
            return self.listed.equations
        from exactdd.polyhedron.spans import null_space

        return [] if self.is_empty else null_space(self._spanning, [*range(1, self.width), 0])

    @cached_property
    def dim(self) -> int:
        if not self.is_lifted:
            return self.listed.dim
        return -1 if self.is_empty else len(self._spanning) - 1

    @cached_property
    def generators(self) -> list[IntVector]:
        return self.listed.generators

    @cached_property
    def facets(self) -> list[IntVector]:
        return self.listed.facets

    def some_generators(self) -> Sides:
        return self.listed.some_generators()

    def lowest(self, row: Sequence[int]) -> IntVector:
        if not self.is_lifted:
            return self.listed.lowest(row)
        return primitive(self.whole.lowest(self.padded(row))[: self.width])

    def only_lowest(self, rows: Sequence[Sequence[int]]) -> IntVector | None:
        return None if self.is_lifted else self.listed.only_lowest(rows)

    def beyond(self, row: IntVector) -> IntVector | None:
        return super().beyond(row) if self.is_lifted else self.listed.beyond(row)

    def broken_row(self, generator: IntVector) -> IntVector | None:
        if not self.is_lifted or self.is_small or not self._spends_on_membership(self.system.size):
            return self.listed.broken_row(generator)
        from exactdd.polyhedron.separation import row_broken_by

        return (-1,) + (0,) * (self.width - 1) if self.is_empty else row_broken_by(self, generator)

    @staticmethod
    def of_system(
        system: LinearSystem, dim: int, listed: Callable[[], Questions], operands: Sequence[Questions]
    ) -> "Lifted":
        """The shadow on the first variables. `listed` gives the same set, by listing the operands."""
        shadow = Lifted(dim + 1, Deferred(listed, lambda: listings_of(operands)))
        shadow.system = system
        return shadow

    @cached_property
    def whole(self) -> Questions:
        """The larger set, in all the variables of `system`."""
        return solutions_of(self.system)

    def padded(self, row: Sequence[int]) -> IntVector:
        return (*row, *[0] * (self.system.width + 1 - self.width))

    @property
    def _size_of_listing(self) -> int:
        """What listing the set and converting that may cost, in the unit of `conversion_size`."""
        return _BEYOND_ANY_CONVERSION

    @cached_property
    def _spanning(self) -> list[IntVector]:
        """Independent points and directions that span the set, which must not be empty."""
        from exactdd.polyhedron.spans import dependent_rows, null_space, rank

        found: list[IntVector] = []
        for pair in zip(self._axes(1), self._axes(-1)):  # these rows are short, and as a rule suffice
            progress("dimensions", len(found), self.width)
            found = list(dict.fromkeys([*found, *map(self.lowest, pair)]))
            if len(found) >= self.width and rank(found, self.width) == self.width:
                break
        found = list(dict.fromkeys([self.lowest((0,) * self.width), *found]))
        spare = set(dependent_rows(found))
        found = [generator for place, generator in enumerate(found) if place not in spare]
        normals: list[IntVector] = []  # of true equations: the next row is sought at right angles to them
        while len(found) + len(normals) < self.width:
            progress("dimensions", len(found) + len(normals), self.width)
            row = null_space([*found, *normals], range(self.width))[0]
            if outside := self.beyond(row) or self.beyond(tuple([-x for x in row])):
                found.append(outside)
            else:
                normals.append((0, *row[1:]))
        return found


def solutions_of(system: LinearSystem) -> Questions:
    return Questions(IntegerForm(GivenRows.sparse(*system.constraints(), system.width)))


def listings_of(operands: Iterable[Questions]) -> list[Deferred[Questions]]:
    return [asked.listing for asked in operands if isinstance(asked, Lifted)]
