"""Entries that span a subspace together: lines and opposite rays, or equations and opposite rows."""

from collections.abc import Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector
from exactdd.audit.allowance import distance, unit_direction
from exactdd.audit.check.entries import Entry, both_ways
from exactdd.audit.check.hull import Hull
from exactdd.audit.check.result import Kind
from exactdd.monitor import pulse


def needed(
    entries: Sequence[tuple[Entry, IntVector]], dim: int, tol: Fraction
) -> tuple[list[tuple[Entry, IntVector]], list[tuple[Entry, Kind]]]:
    """Split entries, each with its direction in the subspace, into those that are needed and the rest."""
    kept: list[tuple[Entry, IntVector]] = []
    spare: list[tuple[Entry, Kind]] = []
    # Near repeats go first: with huge weights, their rounding errors would span anything.
    for entry, direction in sorted(entries, key=lambda pair: -len(pair[0].sides)):
        pulse()
        unit = unit_direction(direction)
        if any(distance(unit, unit_direction(other)) <= tol for other in directions_of(kept)):
            spare.append((entry, "duplicate"))
        else:
            kept.append((entry, direction))
    for pair in reversed(kept[:] if len(kept) > 1 else []):
        others = [other for other in kept if other is not pair]
        hull = Hull(directions_of(others), dim)
        if all(hull.locate(side, (tol,) * dim).is_within for side in directions_of([pair])):
            spare.append((pair[0], "not-extreme"))
            kept = others
    return kept, spare


def directions_of(entries: Sequence[tuple[Entry, IntVector]]) -> list[IntVector]:
    return [side for entry, direction in entries for side in both_ways([direction])[: len(entry.sides)]]
