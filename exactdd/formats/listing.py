"""What a file lists, row for row, whatever its format."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from exactdd.arithmetic import Reading, number_text, rational
from exactdd.errors import InputError
from exactdd.formats.sparse import SystemRows
from exactdd.monitor import pulse
from exactdd.polyhedron import Generators, LinearSystem, Polyhedron, from_system

Row = Sequence[Any]  # ints and Fractions; floats only for NaN and infinity, or where rounding was asked for
Representation = Literal["h", "v", "both"]

H_KEYS = ("A", "b", "A_eq", "b_eq")
V_KEYS = ("vertices", "rays", "lines")

_NOT_FINITE = re.compile(
    r"([+-]?)(?:(nan(?:\(\w*\))?|1\.#(?:ind|qnan)0*)|inf|infinity|∞|1\.#inf0*)", re.IGNORECASE
)


@dataclass(frozen=True)
class Listing:
    """Inequalities (`A` is not None), generators (`vertices` is not None), or both.

    A cone given by directions alone has the origin filled in as its one vertex. Where the file mixes
    the kinds of rows, `file_rows` gives the file's row, from 0, for each of `A + A_eq` or of
    `vertices + rays + lines`; an origin that was filled in comes after the file's last row.
    """

    ambient_dim: int
    A: Sequence[Row] | None = None
    b: Row = ()
    A_eq: Sequence[Row] = ()
    b_eq: Row = ()
    vertices: Sequence[Row] | None = None
    rays: Sequence[Row] = ()
    lines: Sequence[Row] = ()
    file_rows: Sequence[int] | None = field(default=None, compare=False)
    unread: tuple[str, ...] = field(default=(), compare=False)  # the file's keys that were passed over

    # What a claim may state besides. Answers and the steps of a trace are left as JSON gives them.
    answers: Any = field(default=None, compare=False)
    steps: Sequence[Any] | None = field(default=None, compare=False)
    faces: Sequence[Sequence[int]] | None = field(
        default=None, compare=False
    )  # of a mesh: places in `vertices`
    nondominated: Sequence[Row] | None = field(default=None, compare=False)
    solutions: Sequence[Row] | None = field(default=None, compare=False)  # for `inner`, if there is one
    inner: "Listing | None" = field(default=None, compare=False)
    is_stopped: bool = field(default=False, compare=False)

    @classmethod
    def of_system(cls, system: LinearSystem) -> "Listing":
        """The set stays sparse, and a row is written out only when it is looked at."""
        A, A_eq = (SystemRows(system, constraints) for constraints in system.constraints())
        return cls(system.width, A, A.right_sides, A_eq, A_eq.right_sides)

    @classmethod
    def given(cls, polyhedron: Polyhedron) -> "Listing":
        return cls(polyhedron.ambient_dim, **vars(polyhedron.given))

    @classmethod
    def minimal(cls, polyhedron: Polyhedron, side: Representation, *, floats: bool = False) -> "Listing":
        parts: dict[str, Any] = {}
        if floats:
            parts = {key: getattr(polyhedron.floats, key).tolist() for key in keys_of(side)}
        elif side != "v":
            parts["A"], parts["b"] = (
                [row.a for row in polyhedron.facets],
                [row.b for row in polyhedron.facets],
            )
            parts["A_eq"] = [row.a for row in polyhedron.equations]
            parts["b_eq"] = [row.b for row in polyhedron.equations]
        if side != "h" and not floats:
            parts.update({key: getattr(polyhedron, key) for key in V_KEYS})
        return cls(polyhedron.ambient_dim, **parts)

    @property
    def side(self) -> Representation:
        return "v" if self.A is None else "h" if self.vertices is None else "both"

    def polyhedron(self) -> Polyhedron:
        """The set described. Inequalities win where both sides are listed."""
        if isinstance(self.A, SystemRows):
            return from_system(self.A.system)
        if self.A is not None:
            return Polyhedron.from_inequalities(
                self.A, self.b, self.A_eq, self.b_eq, ambient_dim=self.ambient_dim
            )
        return Polyhedron.from_generators(self.vertices, self.rays, self.lines, ambient_dim=self.ambient_dim)


def keys_of(side: Representation) -> tuple[str, ...]:
    return {"h": H_KEYS, "v": V_KEYS, "both": H_KEYS + V_KEYS}[side]


def given_side(polyhedron: Polyhedron) -> Representation:
    return "v" if isinstance(polyhedron.given, Generators) else "h"


def read_number(value: Any, numbers: Reading | None, finite: bool) -> Any:
    """An exact number, or, unless `finite` is demanded, a float for NaN or an infinity."""
    try:
        return rational(value, numbers)
    except InputError:
        match = (
            None if finite or isinstance(value, list | dict) else _NOT_FINITE.fullmatch(str(value).strip())
        )
        if match is None:
            raise
        return math.nan if match[2] else -math.inf if match[1] == "-" else math.inf


def row_text(row: Row) -> list[str]:
    pulse()
    return [repr(x + 0.0) if isinstance(x, float) else number_text(x) for x in row]


def from_homogeneous_rows(
    rows: Sequence[Row], width: int, are_generators: bool, two_sided: frozenset[int] = frozenset()
) -> Listing:
    """From rows as cddlib has them: `b -a` for `a·x <= b`, `t t·x` for a point, `0 r` for a direction."""
    one = [i for i in range(len(rows)) if i not in two_sided]
    two = sorted(two_sided)
    if not are_generators:
        A, A_eq = ([[-x for x in rows[i][1:]] for i in part] for part in (one, two))
        b, b_eq = ([rows[i][0] for i in part] for part in (one, two))
        return Listing(width - 1, A, b, A_eq, b_eq, file_rows=one + two)

    def coordinates(i: int) -> Row:
        scale, *rest = rows[i]
        if isinstance(scale, float):
            return [math.nan] * len(rest)
        return rest if scale in (0, 1) else [x if isinstance(x, float) else Fraction(x, scale) for x in rest]

    for i in one:
        if rows[i][0] < 0:
            raise InputError(
                f"row {i + 1} starts with a negative number: a point starts with 1, a ray with 0"
            )
    points, rays = [i for i in one if rows[i][0]], [i for i in one if not rows[i][0]]
    anchor = next((i for i in two if rows[i][0]), None)
    if anchor is None:
        origin = [[0] * (width - 1)] if rows and not points else []
        vertices, ray_rows, lines = ([coordinates(i) for i in part] for part in (points, rays, two))
        order = [len(rows)] * len(origin) + points + rays + two
        return Listing(width - 1, vertices=origin + vertices, rays=ray_rows, lines=lines, file_rows=order)

    # A point whose multiplier may be negative turns every other point into a direction from it.
    def direction(i: int) -> Row:
        return [x - y for x, y in zip(coordinates(i), coordinates(anchor))] if rows[i][0] else rows[i][1:]

    two.remove(anchor)
    ray_rows, lines = [direction(i) for i in one], [direction(i) for i in two]
    return Listing(
        width - 1, vertices=[coordinates(anchor)], rays=ray_rows, lines=lines, file_rows=[anchor, *one, *two]
    )


def homogeneous_rows(listing: Listing) -> tuple[list[Row], list[Row]]:
    """The one-sided and the two-sided rows of one side, as cddlib has them."""
    if listing.A is not None:
        one, two = (
            [(b, *[-x for x in a]) for a, b in zip(left, right)]
            for left, right in ((listing.A, listing.b), (listing.A_eq, listing.b_eq))
        )
        return list(one), list(two)
    if not listing.vertices:
        return [], []
    points: list[Row] = [(1, *point) for point in listing.vertices]
    return points + [(0, *ray) for ray in listing.rays], [(0, *line) for line in listing.lines]
