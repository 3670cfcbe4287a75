"""A listed set: its generators, its rows, or both. Then both must be right."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from exactdd.arithmetic import homogeneous
from exactdd.caching import cached_property
from exactdd.checking.claims.answer import Explained
from exactdd.checking.claims.comparison import Comparison
from exactdd.checking.claims.entries import finite_entries
from exactdd.checking.claims.generators import GeneratorComparison
from exactdd.checking.claims.rows import RowComparison
from exactdd.checking.findings.leftovers import ROUNDS_ONCE_WRONG, Explanation, Leftover, explained
from exactdd.checking.geometry.vectors import of_generators, slack
from exactdd.checking.rule.neighbourhood import Neighbourhood, OfRows
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sandwich import Sandwich, Source, Suspect
from exactdd.checking.rule.verdict import Standing, Value
from exactdd.checking.values import REDUNDANCIES, Error, Nearby, Separation, Verdict
from exactdd.formats.listing import Listing
from exactdd.polyhedron.integer_form import inequality_row

_MOST_SUSPECTS = 4
_FEW = 300  # of more entries than this, the search for the backward error examines only the suspects


class Lists(Explained):
    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self.generators, self.rows, self.not_finite = finite_entries(listing)
        self.is_hopeless = bool(self.not_finite)

    @cached_property
    def sides(self) -> list[Comparison]:
        sides: list[Comparison] = (
            [] if self.listing.vertices is None else [GeneratorComparison(self.setting, self.generators)]
        )
        return sides if self.listing.A is None else [*sides, RowComparison(self.setting, self.rows)]

    @cached_property
    def standing(self) -> Standing:
        for side in self.sides:
            side.examine()
        if self.not_finite or any(side.is_off for side in self.sides):
            return "off"
        kinds = {leftover.kind for side in self.sides for leftover in side.all_leftovers}
        return "redundant" if kinds & {*REDUNDANCIES} else "close" if kinds or self.error.size else "exact"

    @property
    def error(self) -> Error:
        errors = [x.error for side in self.sides for x in side.leftovers if x.error]
        return max([*(side.matched for side in self.sides), *errors], key=Error.rank)

    @property
    def has_doubtful_scale(self) -> bool:
        return any(side.allowance.sizes.is_in_doubt(float(self.setting.tol)) for side in self.sides)

    def numbers(self) -> Iterator[Value]:
        return (x for entry in (*self.generators, *self.rows) for x in entry.listed)

    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        # The suspects mostly show a fault, and spare the conversion of a nearby input.
        is_long = len(self.generators) + len(self.rows) > _FEW
        passes = (0, math.inf) if not is_quick else (0,) if is_long else (0, _FEW)
        for source in self._sources:
            for most in passes:
                found = [sandwich.nearby(source, tol, most) for sandwich in self._sandwiches]
                if not all(found):
                    break
            else:
                return found[0] if is_quick or self.setting.sources else self._plainest() or found[0]
        return None

    def printed(self) -> Nearby | None:
        is_printed = all(not side.is_off or side.is_printed() for side in self.sides)
        return Nearby("printed", self.listing.polyhedron()) if is_printed else None

    def explanation(self, verdict: Verdict) -> Explanation:
        for side in self.sides:
            side.examine(ROUNDS_ONCE_WRONG if verdict == "wrong" else math.inf)
        leftovers = [Leftover("not-finite", None, lambda found=found: found) for found in self.not_finite]  # type: ignore[misc]
        leftovers += [leftover for side in self.sides for leftover in side.all_leftovers]
        matched = max([side.matched for side in self.sides], key=Error.rank)
        return explained(leftovers, matched, sum(side.unexamined for side in self.sides))

    def _plainest(self) -> Nearby | None:
        """The rows moved just far enough to hold the claim, if that is all it takes."""
        side, around = self.sides[0], self._sources[0].inputs[0]
        claimed, allowance = side.claimed, side.allowance
        if claimed.polyhedron.is_empty:
            return None
        nearest = min(allowance.sizes.points, key=lambda point: max(map(abs, point)) // point[0])
        if allowance.omission(nearest) != allowance.radius(nearest, "shape"):
            return Nearby("blurred", claimed.polyhedron)
        if not isinstance(around, OfRows) or not claimed.is_scanned:
            return None
        points = Region(of_generators([g for g in claimed.generators if g[0]], claimed.dim))
        found = around.relaxed(lambda row: max(Fraction(0), -slack(row, points.lowest(row))))
        return found if found.changes and self.fits(found.problem) else None

    @cached_property
    def _sources(self) -> Sequence[Source]:
        if self.setting.sources is not None:
            return self.setting.sources()
        if (around := Neighbourhood.of(self.setting.region, self.setting.scale)).region.is_of_points:
            around.sizes = self.sides[0].allowance.sizes  # which are at hand
        return [Source([around])]

    @cached_property
    def _sandwiches(self) -> list[Sandwich]:
        return [
            Sandwich(side.claimed, side.allowance.sizes, list(_suspects(side)), side.is_sensitive)
            for side in self.sides
        ]


def _suspects(side: Comparison) -> Iterator[Suspect]:
    """The worst faults, those without bound first."""
    side.examine(ROUNDS_ONCE_WRONG)
    faults = sorted([x for x in side.leftovers if x.is_fault], key=lambda leftover: -leftover.strain)
    findings = [leftover.finding() for leftover in faults]
    findings.sort(key=lambda finding: not getattr(finding.witness, "is_direction", False))
    for finding in findings[:_MOST_SUSPECTS]:
        if isinstance(w := finding.witness, Separation) and any(w.a):
            is_claimed = (finding.kind == "outside") != (finding.of in ("facet", "equation"))
            yield Suspect(
                inequality_row((w.b, *w.a)), homogeneous(w.point, int(not w.is_direction)), is_claimed
            )
