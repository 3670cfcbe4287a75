"""A polyhedron's description as the user gave it, and the checks on its shape."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import index
from typing import Any

from exactdd.arithmetic import (
    IntVector,
    Rational,
    Reading,
    Vector,
    printable,
    rational_matrix,
    rational_vector,
)
from exactdd.errors import InputError, NotFiniteError
from exactdd.monitor import pulse, pulsing
from exactdd.polyhedron.halfspace import fields_text, flattened
from exactdd.polyhedron.sparse_input import (
    count_of_pairs,
    is_infinity,
    is_plain_array,
    is_scipy_matrix,
    read_bounds,
    sparse_matrix,
)
from exactdd.polyhedron.sparse_rows import SparseRows
from exactdd.polyhedron.system import Constraint

# Even the whole space has this many lines of this many coordinates.
MAX_DIMENSION = 5_000
MAX_SPARSE_DIMENSION = 100_000

# From this many entries on, an array is kept as one.
_LARGE_ARRAY = 1_000
# An array at least this wide is held sparsely, if its nonzeros are at most this share.
_WIDE_ARRAY, _SPARSE_SHARE = 100, 0.1

_ZERO = Fraction(0)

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

    @classmethod
    def sparse(
        cls, inequalities: Iterable[Constraint], equations: Iterable[Constraint], ambient_dim: int
    ) -> "GivenRows":
        return cls(
            False, SparseRows(inequalities, ambient_dim), SparseRows(equations, ambient_dim), ambient_dim
        )

    @property
    def is_sparse(self) -> bool:
        return isinstance(self.one_sided, SparseRows)

    def description(self) -> Inequalities | Generators:
        one, two = (list(map(_fractions, rows)) for rows in (self.one_sided, self.two_sided))
        if self.are_generators:
            points, rays = tuple(r[1:] for r in one if r[0]), tuple(r[1:] for r in one if not r[0])
            return Generators(points, rays, tuple(r[1:] for r in two))
        return Inequalities(
            tuple(r[1:] for r in one),
            tuple(r[0] for r in one),
            tuple(r[1:] for r in two),
            tuple(r[0] for r in two),
        )

    def arguments(self) -> dict[str, Any]:
        """What builds the same set again. An array of floats stays one."""
        if (array := getattr(self.one_sided, "array", None)) is None:
            return dict(vars(self.description()))
        kept = {"vertices": array[:, 1:]} if self.are_generators else {"A": array[:, 1:], "b": array[:, 0]}
        return vars(replace(self, one_sided=()).description()) | kept


def _fractions(row: Sequence[Rational]) -> Vector:
    pulse()
    return tuple([printable(x) if x else _ZERO for x in row])


def read_inequalities(
    A: Any, b: Any, A_eq: Any, b_eq: Any, ambient_dim: int | None, numbers: Reading | None, bounds: Any = None
) -> GivenRows:
    if bounds is not None or is_scipy_matrix(A) or is_scipy_matrix(A_eq) or _are_mostly_zeros(A, A_eq):
        return _read_sparsely(A, b, A_eq, b_eq, ambient_dim, numbers, bounds)
    kept = _kept_as_array(b, A, numbers) if hasattr(b, "ndim") else None
    left, left_eq = (
        rational_matrix(A[:1] if kept else A, numbers, "A"),
        rational_matrix(A_eq, numbers, "A_eq"),
    )
    one_sided = kept or tuple(
        [
            (1, *[0] * len(a)) if level is None else (level, *a)
            for level, a in zip(_upper_levels(b, len(left), numbers), pulsing(left))
        ]
    )
    return GivenRows(
        False,
        one_sided,
        tuple([(level, *a) for level, a in zip(_levels(b_eq, len(left_eq), numbers, "_eq"), left_eq)]),
        _width_of_parts(ambient_dim, [("A", A, left), ("A_eq", A_eq, left_eq)]),
    )


def _are_mostly_zeros(*matrices: Any) -> bool:
    arrays = [matrix for matrix in matrices if matrix is not None]
    if not arrays or not all(
        is_plain_array(x) and _WIDE_ARRAY <= x.shape[1] <= MAX_DIMENSION for x in arrays
    ):
        return False
    return bool(sum((x != 0).sum() for x in arrays) <= _SPARSE_SHARE * sum(x.size for x in arrays))


def _read_sparsely(
    A: Any, b: Any, A_eq: Any, b_eq: Any, ambient_dim: int | None, numbers: Reading | None, bounds: Any
) -> GivenRows:
    stated, matrices = _stated_width(ambient_dim), {"A": A, "A_eq": A_eq}
    shapes = [(name, x.shape[1]) for name, x in matrices.items() if getattr(x, "ndim", 0) == 2]
    for known in (*stated, *shapes):
        if known[1] > MAX_SPARSE_DIMENSION:  # before any entry is read
            common_width([known], MAX_SPARSE_DIMENSION)
    read = {name: sparse_matrix(x, name, numbers) for name, x in matrices.items()}
    widths = [*stated, *((name, shown or 0) for name, (rows, shown) in read.items() if rows)]
    if not widths and (count := count_of_pairs(bounds)):
        widths = [shape for shape in shapes if shape[1]] or [("bounds", count)]
    width = common_width(widths or shapes, MAX_SPARSE_DIMENSION)
    left, left_eq = read["A"][0], read["A_eq"][0]
    levels = _upper_levels(b, len(left), numbers)
    rows: list[Constraint] = [(1, ()) if level is None else (level, a) for level, a in zip(levels, left)]
    pairs = () if bounds is None else read_bounds(bounds, width, numbers)
    rows += [(-low, ((j, -1),)) for j, (low, _) in enumerate(pairs) if low is not None]
    rows += [(high, ((j, 1),)) for j, (_, high) in enumerate(pairs) if high is not None]
    return GivenRows.sparse(rows, zip(_levels(b_eq, len(left_eq), numbers, "_eq"), left_eq), width)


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
    one_sided = kept or tuple([(1, *point) for point in pulsing(points)])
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


def _levels(right: Any, count: int, numbers: Reading | None, suffix: str = "") -> Sequence[Rational]:
    values = () if right is None else rational_vector(flattened(right), numbers, f"b{suffix}")
    if len(values) != count:
        raise InputError(f"b{suffix}: has {len(values)} entries, but A{suffix} has {count} rows")
    return values


def _upper_levels(right: Any, count: int, numbers: Reading | None) -> Sequence[Rational | None]:
    """None stands for infinity."""
    try:
        return _levels(right, count, numbers)
    except NotFiniteError:
        entries = list(flattened(right))
        if not any(absent := [is_infinity(x, 1) for x in entries]):
            raise
    finite = _levels([0 if is_absent else x for x, is_absent in zip(entries, absent)], count, numbers)
    return [None if is_absent else x for x, is_absent in zip(finite, absent)]


def _stated_width(ambient_dim: int | None) -> list[tuple[str, int]]:
    if ambient_dim is None:
        return []
    if isinstance(ambient_dim, bool) or not hasattr(ambient_dim, "__index__"):
        raise InputError(f"ambient_dim: must be a whole number, not {ambient_dim!r}")
    return [("ambient_dim", index(ambient_dim))]


def _width_of_parts(ambient_dim: int | None, parts: Sequence[tuple[str, Any, Rows]]) -> int:
    widths = [*_stated_width(ambient_dim), *((name, len(rows[0])) for name, _, rows in parts if rows)]
    # An array without rows still shows its width.
    widths = widths or [(name, raw.shape[1]) for name, raw, _ in parts if getattr(raw, "ndim", 0) == 2]
    return common_width(widths)


def common_width(widths: Sequence[tuple[str, int]], most: int = MAX_DIMENSION) -> int:
    """The one dimension that all these named parts show."""
    if not widths:
        raise InputError("no row shows the dimension of the space: give ambient_dim")
    first, width = widths[0]
    if not 1 <= width <= most:
        raise InputError(f"{first}: the dimension must be between 1 and {most:,}")
    for name, other in widths:
        if other != width:
            raise InputError(f"{name}: its rows have {other} entries, but {first} gives dimension {width}")
    return width
