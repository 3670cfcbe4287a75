"""Given inequalities that stay sparse until their dense rows are asked for."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from exactdd.arithmetic import Rational, integer_vector
from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.polyhedron.system import Constraint, Number, nonzeros

IntegerTerms = tuple[tuple[int, int], ...]  # the nonzeros of a row in homogeneous integers

_MOST_DENSE_ENTRIES = 250_000_000  # 2 GB for the places alone


class SparseRows(Sequence[tuple[Rational, ...]]):
    """Reads as the rows `(b, *a)`."""

    def __init__(self, constraints: Iterable[Constraint], ambient_dim: int) -> None:
        self.constraints, self.ambient_dim = tuple(constraints), ambient_dim

    def __len__(self) -> int:
        return len(self.constraints)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return SparseRows(self.constraints[place], self.ambient_dim)
        b, a = self.constraints[place]
        return (b, *dense(a, self.ambient_dim))

    def __iter__(self) -> Iterator[tuple[Rational, ...]]:
        require_room(len(self), self.ambient_dim)
        return map(self.__getitem__, range(len(self)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, SparseRows):
            return (self.constraints, self.ambient_dim) == (other.constraints, other.ambient_dim)
        return isinstance(other, tuple) and len(other) == len(self) and all(map(tuple.__eq__, self, other))

    def __hash__(self) -> int:
        return hash(tuple(self))


def constraints_of(rows: Sequence[tuple[Rational, ...]]) -> Sequence[Constraint]:
    """Of the rows `(b, *a)`, however they are held."""
    return rows.constraints if isinstance(rows, SparseRows) else [(b, nonzeros(a)) for b, *a in rows]


def integer_terms(constraint: Constraint) -> IntegerTerms:
    """The nonzeros of `inequality_row`."""
    pulse()
    b, a = constraint
    level, *values = integer_vector([b, *[x for _, x in a]])
    terms = [(j + 1, -x) for (j, _), x in zip(a, values)]
    return ((0, level), *terms) if level else tuple(terms)


def dense(terms: Iterable[tuple[int, Number]], width: int) -> tuple[Number | int, ...]:
    pulse()
    row: list[Number | int] = [0] * width
    for j, x in terms:
        row[j] = x
    return tuple(row)


def require_room(count: int, width: int) -> None:
    """Refuse dense rows that would end the process by their size."""
    if count * width > _MOST_DENSE_ENTRIES:
        raise InputError(
            f"this needs {count:,} dense rows of {width:,} numbers, beyond the limit of "
            f"{_MOST_DENSE_ENTRIES:,} entries; optima, emptiness and membership need none"
        )
    pulse(8 * count * width)
