"""The little exact linear algebra that a start needs. The engine and the oracle each have their own."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from exactdd.arithmetic import Rational, Vector
from exactdd.monitor import pulse

Row = Sequence[Rational]


class Span:
    """The span of some rows, in reduced echelon form. Pivots lie in the first `width` columns only."""

    def __init__(self, width: int, rows: Iterable[Row] = ()) -> None:
        self.width = width
        self.row_of_pivot: dict[int, Row] = {}
        for row in rows:
            self.add(row)

    @property
    def rank(self) -> int:
        return len(self.row_of_pivot)

    def residual(self, row: Row) -> Row:
        for column, basic in self.row_of_pivot.items():
            row = _eliminated(row, basic, column)
        return row

    def add(self, row: Row) -> bool:
        """Whether the row raised the rank."""
        pulse()
        row = self.residual(row)
        column = max(range(self.width), key=lambda j: max(row[j], -row[j]))
        if not row[column]:
            return False
        basic = tuple(Fraction(x, row[column]) for x in row)
        for other, old in self.row_of_pivot.items():
            self.row_of_pivot[other] = _eliminated(old, basic, column)
        self.row_of_pivot[column] = basic
        return True

    def null_space(self) -> list[Vector]:
        rows, columns = self.row_of_pivot, range(self.width)
        return [
            tuple(Fraction(-rows[j][free] if j in rows else j == free) for j in columns)
            for free in columns
            if free not in rows
        ]

    def solution(self, side: int = 0) -> Vector:
        """An x with `a·x = b[side]` for each row `(*a, *b)` that raised the rank."""
        rows = self.row_of_pivot
        return tuple(Fraction(rows[j][self.width + side] if j in rows else 0) for j in range(self.width))


def max_norm(vector: Row) -> Rational:
    return max(max(vector), -min(vector))


def unit(vector: Row) -> Vector:
    """The same direction at maximum norm 1."""
    norm = max_norm(vector)
    return tuple(Fraction(x, norm) for x in vector)


def _eliminated(row: Row, basic: Row, column: int) -> Row:
    factor = row[column]
    return tuple(x - factor * y if y else x for x, y in zip(row, basic)) if factor else row
