"""Whether a list of rows is right for rows near the given ones, as in `checking.between`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector, dot
from exactdd.caching import cached_property
from exactdd.checking.allowance import Allowance
from exactdd.checking.between import _pulled_inside
from exactdd.checking.by_programs.region import Region, windows_around
from exactdd.checking.search import breaks
from exactdd.checking.sides import RowSide
from exactdd.monitor import progress

# The verdict examines every row. The search for the backward error tightens only for the most suspect.
_MOST_QUICK_STEPS = 8
# The tightened rows tilt by a rounding, in another way in each orthant. So many orthants are tried.
_MOST_ORTHANTS = 4


class RowsBetween:
    """The sides stand on outlines. `suspects` are points and directions that break rows of either."""

    def __init__(
        self, given: RowSide, claim: RowSide, allowance: Allowance, suspects: Sequence[IntVector]
    ) -> None:
        self.given, self.claim, self.allowance = given, claim, allowance
        self._pairs = [
            _RowContainment(side, holder, allowance, suspects)
            for side, holder in ((claim, given), (given, claim))
            if side.generators
        ]

    def holds(self, tol: Fraction, is_quick: bool) -> bool:
        allowance = self.allowance.with_tol(tol)
        # Two slivers that are far apart would both be tightened to nothing.
        if self.claim.generators and not self.given.may_hold(self.claim.centre, allowance):
            return False
        return not any(pair.is_broken(allowance, is_quick) for pair in self._pairs)

    def farthest_claimed(self) -> list[IntVector]:
        """For each given row that the claimed set passes, where it does so most."""
        pairs = [pair for pair in self._pairs if pair.side is self.claim]
        return [g for pair in pairs for row in pair.rows for g in pair.region.past(row)]


class _RowContainment:
    """Whether the holder's relaxed rows hold all that the side's tightened rows leave."""

    def __init__(
        self, side: RowSide, holder: RowSide, allowance: Allowance, suspects: Sequence[IntVector]
    ) -> None:
        self.side, self._allowance = side, allowance
        own = {*side.rows, *side.equations}
        rows = [row for row in dict.fromkeys([*holder.rows, *holder.equations]) if row not in own]
        self.rows = sorted(rows, key=lambda row: all(dot(row, g) >= 0 for g in suspects[:_MOST_QUICK_STEPS]))

    @cached_property
    def region(self) -> Region:
        side = self.side
        return Region([*side.rows, *side.equations], windows_around(self._allowance), side.dim)

    def is_broken(self, allowance: Allowance, is_quick: bool) -> bool:
        """The rows are tightened only once something sticks out."""
        side, steps = self.side, 0
        tightened: Region | None = None
        for done, row in enumerate(self.rows):
            progress("rows held against a nearby input", done, len(self.rows))
            generator = next(_sticking_out(self.region, row, allowance), None)
            steps += generator is not None
            if is_quick and steps > _MOST_QUICK_STEPS:
                return False
            if generator is not None and tightened is not None:
                generator = next(_sticking_out(tightened, row, allowance), None)
            orthants = 0
            while generator is not None:
                if orthants == _MOST_ORTHANTS or self._stays_out(generator, row, allowance):
                    return True
                cuts = [side.tightened(place, generator, allowance) for place in range(len(side.rows))]
                kept = tightened.rows if tightened and orthants else side.equations
                tightened, orthants = Region([*kept, *cuts], self.region.windows, side.dim), orthants + 1
                generator = next(_sticking_out(tightened, row, allowance), None)
        return False

    def _stays_out(self, generator: IntVector, row: IntVector, allowance: Allowance) -> bool:
        """Whether it, or a point a little further in, satisfies the tightened rows and still sticks out."""
        side = self.side
        if shortfalls := side.shortfalls(generator, allowance):
            inside = _pulled_inside(side, generator, shortfalls, allowance)
            return any(breaks(row, point, allowance.shape(point)) for point in inside)
        # A direction counts only if the tightened set is not empty.
        return bool(generator[0]) or not side.shortfalls(side.centre, allowance)


def _sticking_out(region: Region, row: IntVector, allowance: Allowance) -> Iterator[IntVector]:
    return (g for g in region.past(row) if breaks(row, g, allowance.shape(g)))
