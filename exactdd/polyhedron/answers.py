"""What the questions about a polyhedron return, besides numbers and sets."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, cast

from exactdd.arithmetic import Vector
from exactdd.polyhedron.halfspace import fields_text

_DEFERRED = "point", "multipliers"


class Postponed(partial[Vector | None]):
    """Multipliers that may take a conversion, which merely showing an optimum must not start."""

    def __repr__(self) -> str:
        return "<on demand>"


@dataclass(frozen=True, repr=False)
class Optimum:
    """The result of `maximize` or `minimize`, with its proof.

    `multipliers` has one entry for each row of `given.A` and then of `given.A_eq`, and is None for a set
    that was given by generators. At an optimum the rows, so weighted, add up to `c·x` against `value`. For
    an empty set they add up to `0 <= -1`. If the status is `unbounded`, `point + t * ray` stays in the
    set for all t >= 0, and improves without end. The point of an optimum and its multipliers can cost
    more than its value, so each is worked out when first asked for.

    >>> from exactdd import Polyhedron
    >>> best = Polyhedron.from_inequalities([[2, 1], [0, -1]], [1, 0]).maximize([1, 0])
    >>> best.status, str(best.value), [str(y) for y in best.multipliers]
    ('optimal', '1/2', ['1/2', '1/2'])
    """

    status: Literal["optimal", "unbounded", "empty"]
    value: Fraction | None = None
    point: Vector | None = None
    multipliers: Vector | None = None
    ray: Vector | None = None

    if not TYPE_CHECKING:  # which would take it to mean that any attribute exists

        def __getattribute__(self, name):
            stored = object.__getattribute__(self, "__dict__")
            for key in _DEFERRED:
                if name in (key, "__dict__") and callable(pending := stored.get(key)):
                    stored[key] = pending()
            return object.__getattribute__(self, name)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def __repr__(self) -> str:
        stored = object.__getattribute__(self, "__dict__")
        shown = {key: x if isinstance(x, Postponed) else getattr(self, key) for key, x in stored.items()}
        return fields_text(self, shown)


def deferred_optimum(
    value: Fraction, point: Callable[[], Vector], multipliers: Callable[[], Vector | None]
) -> Optimum:
    """An optimum whose point and multipliers are worked out when they are first asked for."""
    return Optimum("optimal", value, cast(Any, point), cast(Any, multipliers))


class Conflict(NamedTuple):
    """Places in `given.A` and in `given.A_eq` that contradict each other, of which none can be spared."""

    rows: tuple[int, ...]
    equations: tuple[int, ...]


class BoundingBox(NamedTuple):
    """The least and the greatest value of each coordinate. None stands for no bound.

    >>> from exactdd import Polyhedron
    >>> Polyhedron.from_inequalities([[2]], [1]).bounding_box
    BoundingBox(low=(None,), high=(Fraction(1, 2),))
    """

    low: tuple[Fraction | None, ...]
    high: tuple[Fraction | None, ...]

    def __repr__(self) -> str:
        return fields_text(self, self._asdict())


class Ball(NamedTuple):
    """The points within the Euclidean distance `radius` of `center`.

    >>> from exactdd import Polyhedron
    >>> Polyhedron.from_generators([[0], [1]]).chebyshev_ball
    Ball(center=(Fraction(1, 2),), radius=Fraction(1, 2))
    """

    center: Vector
    radius: Fraction

    def __repr__(self) -> str:
        return fields_text(self, self._asdict())
