"""A start and a list of cuts for any system of inequalities and equations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from exactdd.arithmetic import Vector, dot, exact_matrix, exact_vector
from exactdd.dd.cone import Cone, simplicial_cone
from exactdd.dd.linear import Span, max_norm
from exactdd.errors import InputError

Order = Literal["given", "reversed", "lexmin", "lexmax"]
ORDERS: tuple[Order, ...] = ("given", "reversed", "lexmin", "lexmax")

# A row joins the start only if it is at least this independent of those before it, beside the best row.
_PIVOT_THRESHOLD = Fraction(1, 10)


@dataclass(frozen=True)
class Cut:
    """The halfspace `a·x >= b`. `row` is its place among the inequalities and then the equations, from 0."""

    a: Vector
    b: Fraction
    row: int


@dataclass(frozen=True)
class Plan:
    """The set is `cone`, cut by each of `cuts`, plus the span of `lines`, to which the cone is orthogonal.

    `start_rows` made the cone. `is_upper_image` says that they are the first rows, and that no cut removes
    a direction: the paper's setting.

    >>> plan = Plan.from_inequalities([[-1, 0], [0, -1], [-1, -2]], [0, 0, -2])
    >>> plan.start_rows, len(plan.cuts), plan.is_upper_image
    ((0, 1), 1, True)
    """

    cone: Cone
    cuts: tuple[Cut, ...]
    lines: tuple[Vector, ...]
    start_rows: tuple[int, ...]
    is_upper_image: bool

    @classmethod
    def from_inequalities(
        cls,
        A: Any = None,
        b: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        *,
        ambient_dim: int | None = None,
    ) -> "Plan":
        """For `A x <= b` and `A_eq x = b_eq`. `ambient_dim` is needed only where no row shows it."""
        rows = [_reversed(row) for row in _read(A, b, "A", "b", 0)]
        equations = _read(A_eq, b_eq, "A_eq", "b_eq", len(rows))
        widths = {len(row.a) for row in rows + equations} | ({ambient_dim} if ambient_dim else set())
        if len(widths) != 1 or min(widths) < 1:
            raise InputError("the rows and ambient_dim must show one dimension, of at least 1")
        (dim,) = widths
        return (None if equations else _upper_image_plan(rows, dim)) or _general_plan(rows, equations, dim)

    def in_order(self, order: Order) -> "Plan":
        """The same start, and the cuts in another order. `lexmin` sorts them as an .ine file writes them."""
        if order not in ORDERS:
            raise InputError(f"order must be one of {', '.join(ORDERS)}, not {order!r}")
        cuts = self.cuts if order in ("given", "reversed") else sorted(self.cuts, key=lambda c: (-c.b, c.a))
        return replace(self, cuts=tuple(cuts[::-1] if order in ("reversed", "lexmax") else cuts))


def _upper_image_plan(rows: Sequence[Cut], dim: int) -> Plan | None:
    """The paper's start: the leading rows that pass through one point, if the rest keep their cone."""
    span, count = Span(dim), 0
    for row in rows:
        if not span.add((*row.a, row.b)) and span.residual((*row.a, row.b))[dim]:
            break
        count += 1
    # If every row passes through the apex, this start would leave the methods nothing to do.
    if span.rank < dim or dim < count == len(rows):
        return None
    try:
        cone = Cone.from_normals([row.a for row in rows[:count]], span.solution())
    except InputError:  # the cone is flat
        return None
    if any(dot(row.a, z) < 0 for row in rows[count:] for z in cone.directions):
        return None
    return Plan(cone, tuple(rows[count:]), (), tuple(row.row for row in rows[:count] if any(row.a)), True)


def _general_plan(rows: Sequence[Cut], equations: Sequence[Cut], dim: int) -> Plan:
    """A simplicial cone of independent rows, inside the equations and orthogonal to the lines."""
    span = Span(dim)
    fixed, sides = _independent(equations, span), _independent(rows, span)
    lines = span.null_space()
    apex = Span(
        dim, [(*row.a, row.b) for row in fixed + sides] + [(*x, Fraction(0)) for x in lines]
    ).solution()
    cone = simplicial_cone(apex, [row.a for row in sides], [*(row.a for row in fixed), *lines])
    used = {row.row for row in fixed + sides}
    # The other equations follow from the chosen ones or contradict them, which their two sides find out.
    cuts = [side for row in equations if row.row not in used for side in (row, _reversed(row))]
    cuts += [row for row in rows if row.row not in used]
    return Plan(cone, tuple(cuts), tuple(lines), tuple(sorted(used)), False)


def _independent(rows: Sequence[Cut], span: Span) -> list[Cut]:
    """Extend the span by the earliest rows, passing over nearly dependent ones.

    Those would put the apex far away, and a float run would then fail through our choice alone.
    """
    chosen: list[Cut] = []
    left = [(row, max_norm(row.a), span.residual(row.a)) for row in rows]
    while left := [entry for entry in left if any(entry[2])]:
        shares = [Fraction(max_norm(residual), norm) for _, norm, residual in left]
        enough = _PIVOT_THRESHOLD * max(shares)
        chosen.append(next(entry[0] for entry, share in zip(left, shares) if share >= enough))
        span.add(chosen[-1].a)
        left = [(row, norm, span.residual(residual)) for row, norm, residual in left]
    return sorted(chosen, key=lambda row: row.row)


def _read(left: Any, right: Any, left_name: str, right_name: str, first: int) -> list[Cut]:
    normals = exact_matrix(left, where=left_name)
    levels = () if right is None else exact_vector(right, where=right_name)
    if len(normals) != len(levels):
        raise InputError(f"{right_name}: has {len(levels)} entries, but {left_name} has {len(normals)} rows")
    return [Cut(a, b, i) for i, (a, b) in enumerate(zip(normals, levels), first)]


def _reversed(row: Cut) -> Cut:
    return Cut(tuple(-x for x in row.a), -row.b, row.row)
