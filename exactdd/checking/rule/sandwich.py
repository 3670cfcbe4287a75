"""Is a listed set right for an input near the given one?

It is, if it holds the result for a tighter input, and lies in the result for a looser one, within `shape`. A
conversion is the operation that changes nothing.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from exactdd.arithmetic import IntVector
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import neighbours
from exactdd.checking.geometry.vectors import is_within
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.allowance import Allowance, Share
from exactdd.checking.rule.neighbourhood import Neighbourhood, OfPoints
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.values import Nearby
from exactdd.monitor import progress
from exactdd.polyhedron import Polyhedron

_WHOLE = Fraction(1)
_COST_OF_A_PROGRAM = 10  # in scans


class Source(NamedTuple):
    """Where an exact set comes from. With no operation, it is the one input itself."""

    inputs: Sequence[Neighbourhood]
    operation: Callable[..., Polyhedron] | None = None

    def outer(self, tol: Fraction, opens: bool) -> Iterator[tuple[Region, Nearby]]:
        first, *others = self.inputs
        if self.operation is None and isinstance(first, OfPoints):
            result = first.unrounded(tol, opens)  # the allowance stands in for the points' moves
            yield first.region if result is first.polyhedron else Region(result), Nearby("between", result)
            return
        # The second set tightens too, since a difference grows as that shrinks.
        choices = [[*one.looser(tol, opens), *islice(one.tighter(tol), 1)] for one in others]
        for paths in product(first.looser(tol, opens), *choices):
            inputs = [path(_WHOLE) for path in paths]
            yield Region(self._result(inputs)), Nearby("between", inputs[0], others=tuple(inputs[1:]))

    def inner(self, tol: Fraction, may_vanish: bool) -> Iterator[Region]:
        if self.operation is None and isinstance(self.inputs[0], OfPoints):
            yield self.inputs[0].region
            return
        first, *others = [_tightest(one, tol, may_vanish) for one in self.inputs]
        choices = [
            [tight, *(path(_WHOLE) for path in one.looser(tol))]
            for tight, one in zip(others, self.inputs[1:])
        ]
        for inputs in product([first], *choices):
            result = self._result(inputs)
            if result.is_empty and not may_vanish and tol > c.LAST_DIGIT:  # it must not excuse any loss
                yield from self.inner(max(tol * c.ROUNDING, c.LAST_DIGIT), may_vanish)
                return
            yield Region(result)

    def _result(self, inputs: Sequence[Polyhedron]) -> Polyhedron:
        return inputs[0] if self.operation is None else self.operation(*inputs)


def _tightest(one: Neighbourhood, tol: Fraction, may_vanish: bool) -> Polyhedron:
    """For a set that is empty by a hair, it is the little that a claim which is not empty must hold."""
    if one.polyhedron.is_empty and not may_vanish:
        return next(
            (path(c.LAST_DIGIT / tol if tol > c.LAST_DIGIT else _WHOLE) for path in one.looser(tol)),
            one.polyhedron,
        )
    inputs = (path(_WHOLE) for path in one.tighter(tol, None if may_vanish else c.OF_A_WIDTH))
    return next((found for found in inputs if may_vanish or not found.is_empty), one.polyhedron)


class Suspect(NamedTuple):
    """A row that holds on one of the two sets, and a generator of the other that breaks it."""

    row: IntVector
    generator: IntVector
    is_claimed: bool


class Sandwich:
    """Of one claim. `is_sensitive` says that the rounding of its own numbers may change its set by much."""

    def __init__(self, claim: Region, sizes: Sizes, suspects: Sequence[Suspect], is_sensitive: bool) -> None:
        self.claim, self.sizes, self.suspects = claim, sizes, suspects
        if not is_sensitive:
            self._unrounded = claim
        # An input may open only for a claim that runs off too, or that would excuse any lost facet.
        past = [g for _, g, is_claimed in suspects if is_claimed]
        self.is_open = not all(g[0] for g in past) or bool(sizes.beyond(past, c.FAR**2))

    def nearby(self, source: Source, tol: Fraction, most: float) -> Nearby | None:
        """The looser input, if the claim lies between. Of over `most` entries, only the suspects count."""
        # Half of the tolerance moves the input. The other half is judged at each point of the result.
        tol = tol if source.operation is None and source.inputs[0].region.is_of_points else tol / 2
        allowance, is_empty = Allowance(self.sizes, tol), self.claim.polyhedron.is_empty

        @cache
        def holds_tighter() -> bool:
            holder = self._unrounded if self.claim.is_of_points else self.claim
            return any(self._is_in(inner, holder, allowance, most) for inner in source.inner(tol, is_empty))

        if self.suspects and not self.suspects[0].is_claimed and not holds_tighter():  # the likelier to fail
            return None
        for opens in dict.fromkeys((False, self.is_open)):
            for outer, found in source.outer(tol, opens):
                held = self._unrounded if outer.is_of_points and not self.claim.is_of_points else self.claim
                if self._is_in(held, outer, allowance, most):
                    return found if holds_tighter() else None
        return Nearby("between", source.inputs[0].polyhedron) if is_empty and holds_tighter() else None

    @cached_property
    def _unrounded(self) -> Region:
        """The claim's own rounding shifts the edges at a far vertex outwards, and a sliver's tips inwards."""
        own = Neighbourhood.of(self.claim, None)
        own.sizes = self.sizes
        moved = own.unrounded(c.NOISE) if isinstance(own, OfPoints) else next(own.tighter(c.NOISE))(_WHOLE)
        return self.claim if moved is self.claim.polyhedron else Region(moved)

    def _is_in(self, inner: Region, outer: Region, allowance: Allowance, most: float) -> bool:
        if inner.polyhedron.is_empty or outer.polyhedron.is_empty:
            return inner.polyhedron.is_empty
        for row, generator, _ in self.suspects:
            is_own = not inner.is_of_points and inner.asked.broken_row(generator) is None
            if not all(
                holds(outer, g, allowance, "shape") for g in (inner.lowest(row), *[generator] * is_own)
            ):
                return False
        if outer.is_of_points or (inner.is_of_points and self.claim.is_of_points):  # a listed point at itself
            if most < math.inf and not (most and inner.is_scanned and len(inner.generators) <= most):
                return True
            if next(strays(inner.generators, outer, allowance, "shape"), None) is not None:
                return False
            if self.claim.is_of_points:  # rows may have only far vertices, which say nothing of the near part
                return True
        rows = outer.rows.rows
        if len(rows) * (1 if inner.is_scanned else _COST_OF_A_PROGRAM) > most:
            rows = [row for row, *_ in self.suspects if row in rows]
        elif len(rows) > c.MOST_STEPS:
            inner.asked.converts_bearably  # noqa: B018  (one conversion beats a program for each row)
        for done, row in enumerate(rows):
            progress("rows held against a nearby input", done, len(rows))
            if inner.breaks(row) and inner.sticks_out(allowance.leeway(row, "shape")):
                return False
        return True


def holds(region: Region, generator: IntVector, allowance: Allowance, share: Share) -> bool:
    """Whether the generator is in the set within the allowance: by each row, or by its distance from the
    hull.
    """
    if region.is_of_points:
        return region.is_within(generator, allowance.radius(generator, share))
    return next(region.broken_rows(generator, allowance, share), None) is None


def strays(
    generators: Sequence[IntVector], region: Region, allowance: Allowance, share: Share
) -> Iterator[IntVector]:
    """The generators that the set does not hold. Those farthest from any of its own points come first."""
    points, own = (
        [g for g in part if g[0]] for part in (generators, region.generators if region.is_of_points else ())
    )
    nearest: list[tuple[float, IntVector | None]] = [(0, None)] * len(points)
    if points and own:
        gaps, places = neighbours(*[allowance.sizes.in_widths(part) for part in (points, own)])
        nearest = [(gap, own[i]) for gap, i in zip(gaps.tolist(), places.tolist())]
    yield from (g for g in generators if not g[0] and not holds(region, g, allowance, share))
    for done, (point, (_, other)) in enumerate(sorted(zip(points, nearest), key=lambda pair: -pair[1][0])):
        progress("points held against a set", done, len(points))
        is_beside = other is not None and (
            point == other or is_within(point, other, allowance.radius(point, share))
        )
        if not is_beside and not holds(region, point, allowance, share):
            yield point
