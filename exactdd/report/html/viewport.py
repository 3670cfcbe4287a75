"""Exact numbers as a browser can draw and show them, whatever their size."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from exactdd.arithmetic import (
    Vector,
    dot,
    exact,
    row_text,
    short_text,
    to_float,
    vector_text,
)

# A point further out than this many radii is pulled in along its direction, which no picture shows.
_FURTHEST = 10**12
_DECIMALS = 10
# An axis gets a scale of its own once the set is this many times thinner along it than along another.
_THIN = 5
_ROOM_FOR_RAYS = Fraction(1, 2)


@dataclass(frozen=True)
class Viewport:
    """Maps the box around the part that matters to [-1, 1] on each axis: exactly, and then rounded."""

    centre: Vector
    radii: Vector

    @classmethod
    def around(cls, points: Sequence[Any], rays: Iterable[Any], dim: int) -> "Viewport":
        columns = list(zip(*points)) or [(0,)] * dim
        centre = [(exact(max(column)) + exact(min(column))) / 2 for column in columns]
        radii = [exact(max(column)) - middle for column, middle in zip(columns, centre)]
        widest = max(radii) or Fraction(1)
        tight = cls(tuple(centre), tuple(r if 0 < r * _THIN < widest else widest for r in radii))
        ways = [tight.direction(ray) for ray in rays]
        if not ways:
            return tight
        shifts = [exact(max(0, *column) + min(0, *column)) / 2 for column in zip(*ways)]
        return cls(
            tuple(x + r * shift * _ROOM_FOR_RAYS for x, r, shift in zip(centre, tight.radii, shifts)),
            tuple(r * (1 + _ROOM_FOR_RAYS / 2) for r in tight.radii),
        )

    def point(self, point: Sequence[Any]) -> list[float]:
        moved = [(exact(x) - middle) / r for x, middle, r in zip(point, self.centre, self.radii)]
        return _rounded(moved, max(Fraction(1), max(abs(x) for x in moved) / _FURTHEST))

    def direction(self, direction: Sequence[Any]) -> list[float]:
        scaled = [exact(x) / r for x, r in zip(direction, self.radii)]
        return _rounded(scaled, max(map(abs, scaled)) or 1)

    def place(self, vector: Sequence[Any], is_direction: bool) -> dict[str, Any]:
        return (
            {"at": self.direction(vector), "direction": True} if is_direction else {"at": self.point(vector)}
        )

    def plane(self, a: Sequence[Any], b: Any) -> dict[str, Any] | None:
        """For the halfspace `a·x >= b`."""
        normal = [x * r for x, r in zip(a, self.radii)]
        if not (norm := max(map(abs, normal))):
            return None
        level = max(-_FURTHEST, min(_FURTHEST, (b - dot(a, self.centre)) / norm))
        return {"normal": _rounded(normal, norm), "level": float(level)}

    def ends(self, ends: Sequence[Any]) -> list[float]:
        """Each coordinate on its own, for those of a box, which may be infinite."""
        moved = (x if isinstance(x, float) else (x - c) / r for x, c, r in zip(ends, self.centre, self.radii))
        return [max(-_FURTHEST, min(_FURTHEST, to_float(x))) for x in moved]

    def lengths(self, length: Fraction) -> list[float]:
        return [min(_FURTHEST, to_float(length / r)) for r in self.radii]

    def axes(self, letter: str) -> list[dict[str, Any]]:
        """An axis has a scale only if floats can hold its ticks and tell them apart."""
        axes: list[dict[str, Any]] = []
        for number, (middle, radius) in enumerate(zip(self.centre, self.radii), 1):
            axes.append({"name": f"{letter}{number}"})
            if 1e-280 < to_float(radius) < 1e280 and abs(middle) < radius * 10**12:
                axes[-1] |= {"centre": float(middle), "radius": float(radius)}
        return axes


def telling_axes(*weights: Sequence[Any]) -> list[int]:
    """The three axes of the greatest weight in size. Later lists break the ties of earlier ones."""
    keys = [[abs(x) for x in column] for column in zip(*filter(None, weights))]
    return sorted(sorted(range(len(keys)), key=keys.__getitem__, reverse=True)[:3])


def shown_vector(vector: Sequence[Any], digits: int = 10) -> str:
    return vector_text(vector, partial(short_text, digits=digits))


def shown_row(a: Sequence[Any], sign: str, b: Any, letter: str, digits: int = 4) -> str:
    plain = row_text(a, sign, b, partial(short_text, digits=digits), letter=letter)
    return re.sub("(?<!e)-", "−", plain)


def _rounded(vector: Sequence[Fraction], divisor: Fraction | int) -> list[float]:
    return [round(float(x / divisor), _DECIMALS) for x in vector]
