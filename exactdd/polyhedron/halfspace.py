"""One linear inequality or equation."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import (
    Reading,
    Vector,
    dot,
    exact,
    exact_vector,
    is_result,
    number_text,
    row_text,
)
from exactdd.errors import InputError


def flattened(vector: Any) -> Any:
    """The entries of a column, as MATLAB has it, or of a single row. Anything else stays as it is."""
    shape: Sequence[int] = getattr(vector, "shape", ())
    if len(shape) == 2 and 1 in shape:
        if hasattr(vector, "toarray"):  # SciPy's sparse matrices
            vector = vector.toarray()
        elif hasattr(vector, "to_numpy"):  # data frames
            vector = vector.to_numpy(dtype=object)
        return [vector[i, j] for i in range(shape[0]) for j in range(shape[1])]
    if isinstance(vector, list | tuple) and all(map(_is_vector, vector)):
        if all(len(part) == 1 for part in vector):
            return [part[0] for part in vector]
        if len(vector) == 1:
            return vector[0]
    return vector


def _is_vector(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1


def point_in_space(
    point: Any, ambient_dim: int, where: str = "point", numbers: Reading | None = None
) -> Vector:
    """An exact vector that is known to have `ambient_dim` coordinates."""
    vector = exact_vector(flattened(point), numbers, where)
    if len(vector) != ambient_dim:
        raise InputError(f"{where}: has {len(vector)} coordinates, but the space has {ambient_dim}")
    return vector


def fields_text(value: object, fields: Mapping[str, Any]) -> str:
    """What a dataclass's `repr` gives, but with no limit on the digits of a Fraction."""

    def text(field: Any) -> str:
        if isinstance(field, tuple):
            return f"({', '.join(map(text, field))}{',' * (len(field) == 1)})"
        if isinstance(field, Fraction):
            return f"Fraction({number_text(field.numerator)}, {number_text(field.denominator)})"
        return repr(field)

    return f"{type(value).__name__}({', '.join(f'{name}={text(field)}' for name, field in fields.items())})"


@dataclass(frozen=True, repr=False)
class _Row:
    a: Vector
    b: Fraction

    def __post_init__(self) -> None:
        if type(self.a) is not tuple or not all(map(is_result, (*self.a, self.b))):
            object.__setattr__(self, "a", exact_vector(flattened(self.a), where="a"))
            object.__setattr__(self, "b", exact(self.b, where="b"))

    def __repr__(self) -> str:
        return fields_text(self, vars(self))

    def __iter__(self) -> Iterator[Any]:
        """Unpack as `a, b = row`."""
        return iter((self.a, self.b))

    def slack(self, point: Any) -> Fraction:
        """`b - a·x` at the point."""
        return self.b - dot(self.a, point_in_space(point, len(self.a)))


@dataclass(frozen=True, repr=False)
class Halfspace(_Row):
    """The points with `a·x <= b`. Build it with `le` or `ge`, which say the sign.

    >>> print(Halfspace.ge([1, -2], "1/2"))
    -x1 + 2 x2 <= -1/2
    """

    @classmethod
    def le(cls, a: Any, b: Any, *, numbers: Reading | None = None) -> "Halfspace":
        """`a·x <= b`."""
        return cls(exact_vector(flattened(a), numbers, "a"), exact(b, numbers, "b"))

    @classmethod
    def ge(cls, a: Any, b: Any, *, numbers: Reading | None = None) -> "Halfspace":
        """`a·x >= b`, held as `-a·x <= -b`."""
        return cls(tuple(-x for x in exact_vector(flattened(a), numbers, "a")), -exact(b, numbers, "b"))

    def __contains__(self, point: Any) -> bool:
        return self.slack(point) >= 0

    def __str__(self) -> str:
        return row_text(self.a, "<=", self.b, number_text)


@dataclass(frozen=True, repr=False)
class Hyperplane(_Row):
    """The points with `a·x = b`.

    >>> [1, 1] in Hyperplane([1, 2], 3)
    True
    """

    def __contains__(self, point: Any) -> bool:
        return self.slack(point) == 0

    def __str__(self) -> str:
        return row_text(self.a, "=", self.b, number_text)
