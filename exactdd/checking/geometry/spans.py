"""Entries that span a subspace together: lines and opposite rays, or equations and opposite rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactdd.arithmetic import IntVector, Vector
from exactdd.checking.geometry.hull import Hull, Location
from exactdd.checking.geometry.vectors import Entry, distance, is_within, unit_direction
from exactdd.checking.values import NO_ERROR, Error, Kind
from exactdd.engine import orthogonal_projection
from exactdd.monitor import pulse
from exactdd.polyhedron.questions import both_ways

Radius = Callable[[IntVector], Vector]  # how far a direction of norm 1 may be off


class _Unit(NamedTuple):
    """One entry, or two opposite ones that stand for a two-sided one."""

    entries: tuple[Entry, ...]
    sides: list[IntVector]


@dataclass(frozen=True)
class Spanning:
    """`gaps` has the directions of the subspace that `kept` does not reach, and `error` covers the rest."""

    kept: list[tuple[Entry, ...]]  # each alone, or with its opposite
    spare: list[tuple[Entry, Kind]]
    gaps: list[tuple[IntVector, Location]]
    error: Error


def spanning(entries: Sequence[Entry], subspace: Sequence[IntVector], dim: int, radius: Radius) -> Spanning:
    """Which entries are needed to span the subspace. The first coordinate of each vector is ignored."""
    # An orthogonal basis, because a direction between two nearly equal ones could be far off.
    basis: list[IntVector] = []
    for vector in subspace:
        basis.append(orthogonal_projection(basis)((0, *vector[1:])))

    def locate(units: Sequence[_Unit]) -> list[tuple[IntVector, Location]]:
        hull, found = Hull([side for unit in units for side in unit.sides], dim), []
        for vector in basis:
            sides = [(side, hull.locate(side, radius(side))) for side in both_ways([], [vector])]
            found.append(max(sides, key=lambda pair: (not pair[1].is_within, pair[1].size)))
        return found

    def suffice(units: Sequence[_Unit]) -> bool:
        is_enough = sum(len(unit.sides) for unit in units) > len(basis)
        return is_enough and all(location.is_within for _, location in locate(units))

    kept, repeats = _without_repeats(entries, radius)
    if repeats and not suffice(kept):
        # Nearly parallel entries can be a true basis, as those of an echelon form often are.
        finer, finer_repeats = _without_repeats(entries, lambda _: (Fraction(0),) * dim)
        if len(finer) <= 4 * len(basis) and suffice(finer := _paired(finer, radius)):
            kept, repeats = finer, finer_repeats
    kept = _paired(kept, radius)
    spare: list[tuple[Entry, Kind]] = [(entry, "duplicate") for entry in repeats]
    for unit in reversed(kept if len(kept) > len(basis) and suffice(kept) else []):
        if len(kept) > len(basis) and suffice(others := [other for other in kept if other is not unit]):
            spare += [(entry, "not-extreme") for entry in unit.entries]
            kept = others
    found = locate(kept)
    return Spanning(
        [unit.entries for unit in kept],
        spare,
        [(side, location) for side, location in found if not location.is_within],
        max(
            [location.error for _, location in found if location.is_within], default=NO_ERROR, key=Error.rank
        ),
    )


def _gap(left: IntVector, right: IntVector) -> Fraction:
    return distance(unit_direction(left), unit_direction(right))


def _agree(left: IntVector, right: IntVector, radius: Radius) -> bool:
    return is_within(unit_direction(left), unit_direction(right), radius(left))


def _without_repeats(entries: Sequence[Entry], radius: Radius) -> tuple[list[_Unit], list[Entry]]:
    kept: list[_Unit] = []
    repeats = []
    for entry in sorted(entries, key=lambda entry: -len(entry.sides)):
        pulse()
        sides = [(0, *side[1:]) for side in entry.sides]
        if any(_agree(sides[0], side, radius) for unit in kept for side in unit.sides):
            repeats.append(entry)
        else:
            kept.append(_Unit((entry,), sides))
    return kept, repeats


def _paired(units: Sequence[_Unit], radius: Radius) -> list[_Unit]:
    """Join opposite entries. Left apart, their rounding errors would span more, given huge weights."""
    done, single = [unit for unit in units if len(unit.sides) == 2], [u for u in units if len(u.sides) == 1]
    while single:
        pulse()
        unit = single.pop(0)
        sides = both_ways([], unit.sides)
        opposite = [other for other in single if _agree(sides[1], other.sides[0], radius)]
        if opposite:
            single.remove(other := min(opposite, key=lambda other: _gap(sides[1], other.sides[0])))
            unit = _Unit(unit.entries + other.entries, sides)
        done.append(unit)
    return done
