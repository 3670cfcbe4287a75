"""The ordering cone and the direction in which distances are measured."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import (
    IntVector,
    Reading,
    Vector,
    dot,
    exact_vector,
    integer_vector,
    rational_matrix,
)
from exactdd.engine import IntegerCone
from exactdd.engine.linear import negated
from exactdd.errors import InputError


@dataclass(frozen=True)
class Ordering:
    """The cone that is added to the image: its extreme `rays`, its facets' inner `normals`, and `k` in it.

    Maximizing is minimizing with respect to the opposite cone, so the algorithms know no other sense.
    """

    rays: tuple[IntVector, ...]
    normals: tuple[IntVector, ...]
    k: Vector  # of maximum norm 1


def read_ordering(
    dim: int, sense: str, cone: Any, dual_cone: Any, k: Any, numbers: Reading | None = None
) -> Ordering:
    if sense not in ("min", "max"):
        raise InputError(f"sense must be 'min' or 'max', not {sense!r}")
    if cone is not None and dual_cone is not None:
        raise InputError("give the ordering cone by cone or by dual_cone, not by both")
    if cone is not None:
        rays, normals = _both_sides(cone, "cone", dim, numbers)
    elif dual_cone is not None:
        normals, rays = _both_sides(dual_cone, "dual_cone", dim, numbers)
    else:
        rays = normals = [tuple(int(i == j) for j in range(dim)) for i in range(dim)]
    inside = tuple(map(sum, zip(*map(unit, rays)))) if k is None else exact_vector(k, numbers, "k")
    if len(inside) != dim:
        raise InputError(f"k: has {len(inside)} entries, but there are {dim} objectives")
    if any(dot(normal, inside) <= 0 for normal in normals):
        raise InputError("k: must lie strictly inside the ordering cone")
    if sense == "max":
        return Ordering(tuple(map(negated, rays)), tuple(map(negated, normals)), unit([-x for x in inside]))
    return Ordering(tuple(rays), tuple(normals), unit(inside))


def unit(vector: Any) -> Vector:
    """Scaled to maximum norm 1."""
    norm = max(map(abs, vector))
    return tuple(Fraction(x) / norm for x in vector)


def _both_sides(
    generators: Any, name: str, dim: int, numbers: Reading | None
) -> tuple[list[IntVector], list[IntVector]]:
    """The extreme ones among the generators, and the extreme rays of the dual of their cone."""
    rows = [integer_vector(row) for row in rational_matrix(generators, numbers, name)]
    if rows and len(rows[0]) != dim:
        raise InputError(
            f"{name}: its generators have {len(rows[0])} entries, but there are {dim} objectives"
        )
    dual = IntegerCone.of([row for row in rows if any(row)], [], dim)
    if dual.lines or dual.rank < dim:
        is_flat = bool(dual.lines) == (name == "cone")
        fault = "has no interior" if is_flat else "contains a line"
        raise InputError(f"{name}: the ordering cone {fault}, but it must be pointed and solid")
    return [dual.rows[i] for i in dual.facets()], sorted(dual.rays(), reverse=True)
