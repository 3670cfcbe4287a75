"""A polyhedron's description as the user gave it, and the checks on its shape."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import index
from typing import Any

from exactdd.arithmetic import IntVector, Rational, Reading, Vector, rational_matrix, rational_vector
from exactdd.errors import InputError
from exactdd.polyhedron.halfspace import fields_text, flattened

# Even the whole space has this many lines of this many coordinates.
MAX_DIMENSION = 5_000

# From this many entries on, an array is kept as one.
_LARGE_ARRAY = 1_000

Rows = Sequence[tuple[Rational, ...]]


@dataclass(frozen=True, repr=False)
class Inequalities:
    """`A x <= b` and `A_eq x = b_eq`."""

    A: tuple[Vector, ...]
    b: Vector
    A_eq: tuple[Vector, ...]
    b_eq: Vector

    def __repr__(self) -> str:
        return fields_text(self, vars(self))


@dataclass(frozen=True, repr=False)
class Generators:
    """The convex hull of `vertices`, plus the cone of `rays`, plus the span of `lines`."""

    vertices: tuple[Vector, ...]
    rays: tuple[Vector, ...]
    lines: tuple[Vector, ...]

    def __repr__(self) -> str:
        return fields_text(self, vars(self))


@dataclass(frozen=True)
class GivenRows:
    """Either description in one shape, with the numbers unscaled.

    Inequalities are `(b, *a)`. Generators are `(1, *point)` or `(0, *direction)`, the points first.
    `two_sided` holds the equations or the lines.
    """

    are_generators: bool
    one_sided: Rows
    two_sided: Rows
    ambient_dim: int

    def description(self) -> Inequalities | Generators:
        one, two = ([tuple(map(Fraction, row)) for row in rows] for rows in (self.one_sided, self.two_sided))
        if self.are_generators:
            points, rays = tuple(r[1:] for r in one if r[0]), tuple(r[1:] for r in one if not r[0])
            return Generators(points, rays, tuple(r[1:] for r in two))
        return Inequalities(
            tuple(r[1:] for r in one),
            tuple(r[0] for r in one),
            tuple(r[1:] for r in two),
            tuple(r[0] for r in two),
        )


def read_inequalities(
    A: Any, b: Any, A_eq: Any, b_eq: Any, ambient_dim: int | None, numbers: Reading | None
) -> GivenRows:
    kept = _kept_as_array(b, A, numbers) if hasattr(b, "ndim") else None
    left, left_eq = (
        rational_matrix(A[:1] if kept else A, numbers, "A"),
        rational_matrix(A_eq, numbers, "A_eq"),
    )
    return GivenRows(
        False,
        kept or _with_right_side(left, b, numbers, "A", "b"),
        _with_right_side(left_eq, b_eq, numbers, "A_eq", "b_eq"),
        _width_of_parts(ambient_dim, [("A", A, left), ("A_eq", A_eq, left_eq)]),
    )


def read_generators(
    vertices: Any, rays: Any, lines: Any, ambient_dim: int | None, numbers: Reading | None
) -> GivenRows:
    kept = _kept_as_array(1, vertices, numbers)
    parts = [
        (name, raw, rational_matrix(raw, numbers, name))
        for name, raw in (("vertices", vertices[:1] if kept else vertices), ("rays", rays), ("lines", lines))
    ]
    width = _width_of_parts(ambient_dim, parts)
    points, directions, both_ways = (rows for _, _, rows in parts)
    if vertices is None:
        points = ((0,) * width,)
    one_sided = kept or tuple([(1, *point) for point in points])
    if directions:
        one_sided = (*one_sided, *((0, *ray) for ray in directions))
    return GivenRows(True, one_sided, tuple((0, *line) for line in both_ways), width)


def _kept_as_array(first: Any, others: Any, numbers: Reading | None) -> Rows | None:
    """None unless these are large arrays that need no reading. Faults are left for the reading to name."""
    if getattr(others, "ndim", 0) != 2 or getattr(others, "size", 0) < _LARGE_ARRAY:
        return None
    from exactdd.polyhedron.float_rows import FloatRows

    return FloatRows.of(first, others) if numbers in (None, "binary") else None


def generic_vector(dim: int, attempt: int = 0) -> IntVector:
    """Positive entries without a pattern, the same on every machine."""
    return tuple([pow(48271, (attempt + 1) * 7919 * (j + 1) + j * j, 2**31 - 1) for j in range(dim)])


def _with_right_side(left: Rows, right: Any, numbers: Reading | None, left_name: str, name: str) -> Rows:
    values = () if right is None else rational_vector(flattened(right), numbers, name)
    if len(values) != len(left):
        raise InputError(f"{name}: has {len(values)} entries, but {left_name} has {len(left)} rows")
    return tuple([(value, *row) for value, row in zip(values, left)])


def _width_of_parts(ambient_dim: int | None, parts: Sequence[tuple[str, Any, Rows]]) -> int:
    widths = [(name, len(rows[0])) for name, _, rows in parts if rows]
    if ambient_dim is not None:
        if isinstance(ambient_dim, bool) or not hasattr(ambient_dim, "__index__"):
            raise InputError(f"ambient_dim: must be a whole number, not {ambient_dim!r}")
        widths.insert(0, ("ambient_dim", index(ambient_dim)))
    # An array without rows still shows its width.
    widths = widths or [(name, raw.shape[1]) for name, raw, _ in parts if getattr(raw, "ndim", 0) == 2]
    return common_width(widths)


def common_width(widths: Sequence[tuple[str, int]]) -> int:
    """The one dimension that all these named parts show."""
    if not widths:
        raise InputError("no row shows the dimension of the space: give ambient_dim")
    first, width = widths[0]
    if not 1 <= width <= MAX_DIMENSION:
        raise InputError(f"{first}: the dimension must be between 1 and {MAX_DIMENSION:,}")
    for name, other in widths:
        if other != width:
            raise InputError(f"{name}: its rows have {other} entries, but {first} gives dimension {width}")
    return width
