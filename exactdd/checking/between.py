"""Is a claim right for an input near the given one, and how near?

It is, if whatever either of the two sets surely holds, the other may hold. `sides` says what that means for
a set of points and for a set of rows. The backward error is the least tolerance at which it is so.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import cast

from exactdd.arithmetic import IntVector, Vector, homogeneous
from exactdd.arithmetic.arrays import Floats
from exactdd.checking.allowance import Allowance
from exactdd.checking.shadows import neighbours
from exactdd.checking.sides import RowSide, Side
from exactdd.checking.vectors import as_point, both_ways, is_within, moved, plain
from exactdd.monitor import progress

_POWERS = [Fraction(1, 10**k) for k in range(17, 0, -1)]
# The verdict examines every generator. The search for the backward error examines the most suspect ones.
_FEWEST_STEPS, _MOST_STEPS, _WORK = 8, 200, 4000


def least_tolerance(holds: Callable[[Fraction], bool], tol: Fraction, holds_at_tol: bool | None) -> Fraction:
    """The least power of ten at which a test holds, on the known side of `tol`; 1 if there is none."""
    powers = [p for p in _POWERS if holds_at_tol is None or (p < tol if holds_at_tol else p > tol)]
    place = bisect_left(powers, True, key=holds)
    return powers[place] if place < len(powers) else tol if holds_at_tol else Fraction(1)


class Between:
    """The claim must hold what `inner` surely holds, and stay within what `outer` may hold.

    Both are the input itself, unless the set comes from an operation. `suspects` are examined first.
    """

    def __init__(
        self,
        inner: Side,
        claim: Side,
        outer: Side,
        allowance: Allowance,
        suspects: Iterable[IntVector] = (),
        leeway: Vector | None = None,
    ) -> None:
        self.claim, self.outer, self.allowance, self.leeway = claim, outer, allowance, leeway
        suspects = set(suspects)
        self._pairs = [
            Containment(a, b, allowance, suspects, leeway) for a, b in ((claim, outer), (inner, claim))
        ]

    def holds(self, tol: Fraction, is_quick: bool = False) -> bool:
        allowance, claim = self.allowance.with_tol(tol), self.claim
        # Two slivers that are far apart would both be tightened to nothing.
        are_rows = isinstance(claim, RowSide) and isinstance(self.outer, RowSide) and claim.generators
        if are_rows and not self.outer.may_hold(moved(cast(RowSide, claim).centre, self.leeway), allowance):
            return False
        return not any(pair.is_broken(allowance, is_quick) for pair in self._pairs)


class Containment:
    """Whether `holder` may hold all that `side` surely holds."""

    def __init__(
        self,
        side: Side,
        holder: Side,
        allowance: Allowance,
        suspects: set[IntVector],
        leeway: Vector | None = None,
    ) -> None:
        self.side, self.holder, self.allowance = side, holder, allowance
        self.suspects, self.leeway = suspects, leeway
        self._floats: dict[bool, Floats] = {}  # of the holder's points, and of its directions
        self._nearest: dict[IntVector, tuple[float, IntVector | None]] = {}

    def is_broken(self, allowance: Allowance, is_quick: bool) -> bool:
        """Rows are tightened one by one, and only where a generator sticks out."""
        side, generators, cone = self.side, self.side.generators, None
        most = min(_MOST_STEPS, max(_FEWEST_STEPS, _WORK // (len(generators) + 1)))
        steps = iter(range(most)) if is_quick else count()
        held: set[IntVector] = set()
        needs_any_point = False  # a direction sticks out, which counts only if the set is not empty
        while any(g[0] for g in generators):
            left = (
                [g for g in generators if g[0]]
                if needs_any_point
                else [g for g in generators if g not in held]
            )
            for generator, step in zip(self._most_suspect_first(left), steps):
                progress("generators held against a nearby input", step)
                if needs_any_point or not self.may_hold(generator, allowance):
                    break
                held.add(generator)
            else:
                return False
            if not isinstance(side, RowSide):
                return True
            shortfalls = side.shortfalls(generator, allowance)
            if not shortfalls and generator[0]:
                return True
            if not shortfalls:
                needs_any_point = True
                continue
            for point in _pulled_inside(side, generator, shortfalls, allowance):
                if needs_any_point or not self.may_hold(point, allowance):
                    return True
            cone = side.cone() if cone is None else cone
            for place in list(shortfalls)[: side.dim]:
                cone.cut(side.tightened(place, generator, allowance))
            generators = [*cone.rays(), *both_ways(cone.lines)]
        return False

    def may_hold(self, generator: IntVector, allowance: Allowance) -> bool:
        _, nearest = self._nearest.get(generator, (0, None))
        generator = moved(generator, self.leeway)
        if nearest is None or isinstance(self.holder, RowSide):
            return self.holder.may_hold(generator, allowance)
        # A point that is near spares the linear program.
        is_near = is_within(as_point(generator), as_point(nearest), allowance.shape(generator))
        return is_near or self.holder.may_hold(generator, allowance)

    def _most_suspect_first(self, generators: Sequence[IntVector]) -> list[IntVector]:
        """Those that are farthest from any generator of the holder."""
        for are_points in (True, False):
            new = [g for g in generators if bool(g[0]) == are_points and g not in self._nearest]
            others = [g for g in self.holder.generators if bool(g[0]) == are_points] if new else []
            if not others:
                self._nearest |= dict.fromkeys(new, (float("inf"), None))
                continue
            if are_points not in self._floats:
                self._floats[are_points] = self.allowance.in_sizes(others, are_points)
            gaps, places = neighbours(self.allowance.in_sizes(new, are_points), self._floats[are_points])
            self._nearest |= {g: (gap, others[i]) for g, gap, i in zip(new, gaps.tolist(), places.tolist())}
        return sorted(generators, key=lambda g: (g not in self.suspects, -self._nearest[g][0]))


def _pulled_inside(
    side: RowSide, point: IntVector, shortfalls: dict[int, Fraction], allowance: Allowance
) -> Iterator[IntVector]:
    """The point, moved towards the centre until it satisfies the tightened rows. It often spares the cuts."""
    centre = side.centre
    if point[0] and not side.shortfalls(centre, allowance):
        # The room in a row is concave, so on the way it is at least what its two ends promise.
        step = max([short / (short + side.room(i, centre, allowance)) for i, short in shortfalls.items()])
        step = min(
            Fraction(1), Fraction(2) ** (step.numerator.bit_length() - step.denominator.bit_length() + 1)
        )
        yield homogeneous([x + step * (c - x) for x, c in zip(plain(point), plain(centre))])
