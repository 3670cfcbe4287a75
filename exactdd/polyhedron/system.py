"""Sparse rows and bounds: the one shape in which any set can be handed to a linear program."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from exactdd.arithmetic import Rational

Number = TypeVar("Number", bound=Rational)
SparseRow = tuple[tuple[int, Rational], ...]  # pairs (column, value), without zeros
Bounds = tuple[Rational | None, Rational | None]  # None is no bound
Constraint = tuple[Rational, SparseRow]  # b and a, of `a·x <= b` or of `a·x = b`
# A quantity, which counts the variables and then the rows, and 1 for its upper bound or -1 for its lower one.
Source = tuple[int, int]

FREE: Bounds = (None, None)


@dataclass(frozen=True, repr=False)
class LinearSystem:
    """The z within `bounds` at which each of `rows` is within its `row_bounds`. Bounds may cross.

    >>> system = LinearSystem([((0, 1), (1, 2))], [(1, 3)], [(0, None), (5, 5)])
    >>> inequalities, equations = system.constraints()
    >>> inequalities
    [(-1, ((0, -1), (1, -2))), (3, ((0, 1), (1, 2))), (0, ((0, -1),))]
    >>> equations
    [(5, ((1, 1),))]
    """

    rows: Sequence[SparseRow]
    row_bounds: Sequence[Bounds]
    bounds: Sequence[Bounds]

    @classmethod
    def of(
        cls, inequalities: Iterable[Constraint], equations: Iterable[Constraint], width: int
    ) -> "tuple[LinearSystem, list[Source]]":
        """Also where each constraint went. The first `x <= b` and `-x <= b` of a variable are its bounds."""
        rows: list[SparseRow] = []
        row_bounds: list[Bounds] = []
        ends: dict[Source, Rational] = {}
        sources: list[Source] = []
        for is_equation, constraints in ((False, inequalities), (True, equations)):
            for b, a in constraints:
                if not is_equation and len(a) == 1 and a[0][1] in (1, -1) and a[0] not in ends:
                    sources.append((a[0][0], int(a[0][1])))
                    ends[sources[-1]] = b if a[0][1] == 1 else -b
                else:
                    sources.append((width + len(rows), 1))
                    rows.append(a)
                    row_bounds.append((b if is_equation else None, b))
        return cls(rows, row_bounds, [(ends.get((j, -1)), ends.get((j, 1))) for j in range(width)]), sources

    @property
    def width(self) -> int:
        return len(self.bounds)

    @property
    def size(self) -> int:
        """The number of nonzeros."""
        return sum(map(len, self.rows))

    def extended(
        self, rows: Iterable[SparseRow] = (), row_bounds: Iterable[Bounds] = (), bounds: Iterable[Bounds] = ()
    ) -> "LinearSystem":
        """With more rows and more variables, after the old ones."""
        return LinearSystem([*self.rows, *rows], [*self.row_bounds, *row_bounds], [*self.bounds, *bounds])

    def beside(self, other: "LinearSystem") -> "LinearSystem":
        """The product: the other's variables and rows follow these."""
        return self.extended([shifted(row, self.width) for row in other.rows], other.row_bounds, other.bounds)

    def mapped_into(self, other: "LinearSystem", mapping: Sequence[Constraint]) -> "LinearSystem":
        """The part where the values `b + a·z` are the first variables of a solution of the other."""
        links = [(*a, (j, -1)) for j, (_, a) in enumerate(mapping, self.width)]
        return self.beside(other).extended(links, [(-b, -b) for b, _ in mapping])

    def scaled(self, factor: int) -> "LinearSystem":
        """The set times a positive factor. For 0, the directions in which it has no end."""
        row_bounds, bounds = (
            [(low and low * factor, high and high * factor) for low, high in pairs]
            for pairs in (self.row_bounds, self.bounds)
        )
        return LinearSystem(self.rows, row_bounds, bounds)

    def sources(self) -> tuple[list[Source], list[Source]]:
        """Of the inequalities and the equations: each row and then each variable, the lower bound first."""
        inequalities: list[Source] = []
        equations: list[Source] = []
        for quantity, (low, high) in (*enumerate(self.row_bounds, self.width), *enumerate(self.bounds)):
            if low is not None and low == high:
                equations.append((quantity, 1))
            else:
                inequalities += [(quantity, sign) for sign, end in ((-1, low), (1, high)) if end is not None]
        return inequalities, equations

    def constraint(self, source: Source) -> Constraint:
        quantity, sign = source
        place = quantity - self.width
        a = ((quantity, 1),) if place < 0 else self.rows[place]
        b = (self.bounds[quantity] if place < 0 else self.row_bounds[place])[sign > 0]
        assert b is not None
        return (b, a) if sign > 0 else (-b, opposite(a))

    def constraints(self) -> tuple[list[Constraint], list[Constraint]]:
        """The inequalities and the equations, in the order of `sources`."""
        inequalities, equations = self.sources()
        return list(map(self.constraint, inequalities)), list(map(self.constraint, equations))


def scaling(dim: int, factor: int = 1) -> list[Constraint]:
    """The map that multiplies the first variables by a factor."""
    return [(0, ((j, factor),)) for j in range(dim)]


def nonzeros(row: Iterable[Number], start: int = 0) -> tuple[tuple[int, Number], ...]:
    return tuple([term for term in enumerate(row, start) if term[1]])


def shifted(row: SparseRow, columns: int) -> SparseRow:
    return tuple([(j + columns, x) for j, x in row])


def opposite(row: Iterable[tuple[int, Any]]) -> tuple[tuple[int, Any], ...]:
    return tuple([(j, -x) for j, x in row])
