"""Affine maps in homogeneous integers, and how they are read from a caller's matrix."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import index
from typing import Any

from exactdd.arithmetic import IntVector, Rational, Reading, dot, primitive, rational_matrix, rational_vector
from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.polyhedron.descriptions import common_width
from exactdd.polyhedron.halfspace import flattened


class AffineMap:
    """An integer matrix on homogeneous vectors, whose first row is `(scale, 0, ..., 0)`."""

    def __init__(self, rows: Sequence[IntVector]) -> None:
        self.rows, self.scale = tuple(rows), rows[0][0]
        self._columns = list(zip(*rows))

    @classmethod
    def of(
        cls, matrix: Sequence[Sequence[Rational]], offset: Sequence[Rational] | None = None
    ) -> "AffineMap":
        """`x -> matrix @ x + offset`."""
        shifts = offset or [0] * len(matrix)
        rows = [(1, *[0] * len(matrix[0])), *((shift, *row) for shift, row in zip(shifts, matrix))]
        scale = lcm(*{x.denominator for row in rows for x in row})
        return cls([tuple([x.numerator * (scale // x.denominator) for x in row]) for row in rows])

    @property
    def matrix(self) -> list[list[Fraction]]:
        return [[Fraction(x, self.scale) for x in row[1:]] for row in self.rows[1:]]

    @property
    def loses_dimensions(self) -> bool:
        return len(self.rows) < len(self._columns)

    @property
    def is_one_to_one(self) -> bool:
        from exactdd.polyhedron.spans import rank

        return not self.loses_dimensions and rank(self.rows, len(self._columns)) == len(self._columns)

    def push(self, generator: IntVector) -> IntVector:
        pulse()
        return primitive([dot(row, generator) for row in self.rows])

    def pull(self, row: Sequence[int]) -> IntVector:
        """The row that says of x what this one says of its image."""
        return primitive(self._pulled(row))

    def after(self, first: "AffineMap") -> "AffineMap":
        return AffineMap(list(map(first._pulled, self.rows)))

    def moved(self, factor: Rational, shift: Sequence[Rational]) -> "AffineMap":
        """This linear map times the factor, plus the shift."""
        if factor == 1 and not any(shift):
            return self
        return AffineMap.of([[factor * x for x in row] for row in self.matrix], shift)

    def _pulled(self, row: Sequence[int]) -> IntVector:
        pulse()
        return tuple([dot(row, column) for column in self._columns])


def point_sum(one: Sequence[int], other: Sequence[int], gcd: Callable[[int, int], int] = gcd) -> IntVector:
    """Of two points in homogeneous integers. A common factor may remain."""
    common = gcd(one[0], other[0])
    s, t = one[0] // common, other[0] // common
    return (one[0] * t, *[x * t + y * s for x, y in zip(one[1:], other[1:])])


def read_map(
    matrix: Any, offset: Any, numbers: Reading | None, *, height: int | None = None, width: int | None = None
) -> tuple[Sequence[Sequence[Rational]], Sequence[Rational]]:
    """A matrix that must have this height or this width, and its offset."""
    rows = rational_matrix(matrix, numbers, "matrix")
    if width is not None and (not rows or len(rows[0]) != width):
        raise InputError(f"matrix: needs at least one row, and {width} columns")
    if height is not None and len(rows) != height:
        raise InputError(f"matrix: has {len(rows)} rows, but the space has {height} coordinates")
    common_width([("matrix", len(rows) if height is None else len(rows[0]))])
    shift = (0,) * len(rows) if offset is None else rational_vector(flattened(offset), numbers, "offset")
    if len(shift) != len(rows):
        raise InputError(f"offset: has {len(shift)} entries, but the matrix has {len(rows)} rows")
    return rows, shift


def selection_matrix(coordinates: Sequence[int], ambient_dim: int) -> list[list[int]]:
    try:
        chosen = [-1 if isinstance(x, bool) else index(x) for x in coordinates]  # a mask is no list of places
    except TypeError:
        chosen = []
    if not chosen or not all(0 <= coordinate < ambient_dim for coordinate in chosen):
        raise InputError(f"coordinates: expected a list of whole numbers from 0 to {ambient_dim - 1}")
    return [[int(column == coordinate) for column in range(ambient_dim)] for coordinate in chosen]
