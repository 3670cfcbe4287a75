"""What a check finds: a verdict, and findings that each carry an exact witness."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple, get_args

from exactdd.arithmetic import Vector, dot
from exactdd.polyhedron import Polyhedron
from exactdd.polyhedron.halfspace import fields_text

Verdict = Literal["exact", "close", "redundant", "ill-posed", "wrong"]
Kind = Literal[
    "not-finite", "missing", "outside", "incorrect", "dominated",
    "not-extreme", "duplicate", "weakly-efficient", "merged",
]  # fmt: skip
Of = Literal[
    "vertex", "ray", "line", "facet", "equation",
    "empty", "bounded", "dim", "contains", "subset_of", "disjoint_from",
    "maximum", "minimum", "bounding_box", "chebyshev_ball", "volume", "centroid", "multipliers",
    "incidence", "edges", "faces", "pieces",
    "solutions", "nondominated", "point", "solution",
]  # fmt: skip
Approach = Literal["outer", "inner"]  # the side from which an approximation comes

# Both run from the worst to the mildest.
KINDS: tuple[Kind, ...] = get_args(Kind)
VERDICTS: tuple[Verdict, ...] = ("wrong", "ill-posed", "redundant", "close", "exact")

FAULTS = KINDS[:5]
REDUNDANCIES = KINDS[5:8]


class Error(NamedTuple):
    """How far something is off, and how far it may be, in the user's units."""

    size: Fraction
    allowed: Fraction

    def rank(self) -> tuple[Fraction, Fraction]:
        """Of equal errors, the one with the least room counts."""
        return self.size, -self.allowed

    @property
    def strain(self) -> Fraction | float:
        """How many times the allowance."""
        return self.size / self.allowed if self.allowed else math.inf if self.size else 0


NO_ERROR = Error(Fraction(0), Fraction(0))


class _Shown:
    def __repr__(self) -> str:
        return fields_text(self, vars(self))


@dataclass(frozen=True, repr=False)
class Separation(_Shown):
    """`a·x <= b` holds on one of the two sets, and `point`, of the other, breaks it by `excess`.

    For a direction, `excess` is `a·point`. If the inequality is one of the problem's own, `row` is its
    place in the problem's `A` followed by `A_eq`.
    """

    a: Vector
    b: Fraction
    point: Vector
    is_direction: bool
    excess: Fraction
    row: int | None = None


@dataclass(frozen=True, repr=False)
class Term(_Shown):
    weight: Fraction
    vector: Vector


@dataclass(frozen=True, repr=False)
class Combination(_Shown):
    """`target` is the weighted sum of `points` and `directions`, plus `residual`.

    No weight is negative, and those of `points`, if there are any, add up to 1. An inequality
    `a·x <= b` appears as the direction `(*a, b)`.
    """

    target: Vector
    points: tuple[Term, ...]
    directions: tuple[Term, ...]
    residual: Vector


@dataclass(frozen=True)
class NotFinite:
    """The first NaN or infinity of an entry, and its column, from 0."""

    column: int
    value: str


@dataclass(frozen=True, repr=False)
class Proof(_Shown):
    """Why an answer such as `empty=` or `volume=` is not the exact one. Parts that do not apply are None.

    `statement` and `reason` say it in words. `a·x <= b` holds on one set, and not at `point` or not on the
    other set. `multipliers` weigh the problem's rows, `A` and then `A_eq`, or its generators. `ray` leads
    from `point` without end. `points` span the set, `equations` are rows `(*a, b)` that hold on it, and
    `box` is `(low, high)`.
    """

    claimed: Any
    exact: Any
    statement: str
    reason: str = ""
    point: Vector | None = None
    ray: Vector | None = None
    a: Vector | None = None
    b: Fraction | None = None
    multipliers: Vector | None = None
    points: tuple[Vector, ...] | None = None
    equations: tuple[Vector, ...] | None = None
    box: tuple[Vector, Vector] | None = None


Witness = Separation | Combination | NotFinite | Proof


@dataclass(frozen=True, repr=False)
class Finding(_Shown):
    """One thing that sets a claim apart from the exact minimal answer.

    `index` is the entry's place, from 0, in the claim's list of that sort, or None for an exact entry
    that is not listed. `where` is the entry itself: a point, a direction, or `(*a, b)`. `size` is a
    distance in the maximum norm, or None where there is none to measure. A listed point that is not
    extreme has a `depth`: its distance from the nearest facet.
    """

    kind: Kind
    of: Of
    size: Fraction | None
    witness: Witness
    index: int | None
    where: Vector | None
    depth: Fraction | None = None


@dataclass(frozen=True, repr=False)
class Nearby(_Shown):
    """An input near the problem, for which the claim is right.

    `how` is a reading of the numbers, or `relaxed`, `moved`, `printed` or `blurred`. Where no single input
    fits, it is `between`, and `problem` is the relaxed input. Where only the scale is in doubt, it is
    `scale`. `changes` has, for each row that was relaxed, its place in `A` followed by `A_eq`, and how far
    its bound moved. `others` has the second set of a question or an operation, as it was moved.
    """

    how: str
    problem: Polyhedron
    changes: tuple[tuple[int, Fraction], ...] = ()
    others: tuple[Polyhedron, ...] = ()


def separation(
    row: Vector, point: Vector, is_direction: bool = False, place: int | None = None
) -> Separation:
    """How the point lies to the row `(*a, b)`."""
    a, b = row[:-1], row[-1]
    return Separation(a, b, point, is_direction, dot(a, point) - (0 if is_direction else b), place)


def size_of(witness: Separation | Combination) -> Fraction | None:
    """The residual's norm, or the distance of the point from the halfspace."""
    if isinstance(witness, Combination):
        return max(map(abs, witness.residual))
    weight = sum(map(abs, witness.a))
    return witness.excess / weight if weight else None
