"""A list of facets and equations against the exact ones.

Rows are matched with the facets whose numbers they have. Any other listed row must hold on the exact set, and
any other exact row on the claimed one, each within its allowance. A row that the claim can do without is
spare.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot
from exactdd.caching import cached_property
from exactdd.checking.claims.comparison import Comparison
from exactdd.checking.claims.row_matching import RowMatcher
from exactdd.checking.findings import witnesses
from exactdd.checking.findings.leftovers import Doubt, Leftover
from exactdd.checking.geometry.hull import Hull
from exactdd.checking.geometry.matching import Matching
from exactdd.checking.geometry.vectors import (
    Entry,
    axis_rows,
    of_generators,
    of_rows,
    plain,
    plain_row,
    slack,
    through,
)
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.allowance import Allowance, Leeway, Share
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sample import as_constraints, float_rows, outline
from exactdd.checking.rule.sandwich import strays
from exactdd.checking.rule.sizes import Sizes
from exactdd.checking.rule.verdict import printed_radius
from exactdd.checking.values import NO_ERROR, Error, Finding, Kind, Of
from exactdd.engine.linear import negated
from exactdd.polyhedron.integer_form import inequality_row
from exactdd.polyhedron.questions import both_ways

_LIKELIEST = 4  # of the rows that may stand for a facet with other numbers


class RowComparison(Comparison):
    @cached_property
    def allowance(self) -> Allowance:
        """An empty set has no sizes, so it takes those of the claim."""
        setting, region = (
            self.setting,
            self._as_listed if self.setting.exact.is_empty else self.setting.region,
        )
        rows = [*self._facets, *self._equations] if not setting.exact.is_empty else region.rows.rows
        sample = [] if region.polyhedron.is_empty else outline(region, rows)
        sizes = Sizes(sample, self.dim, setting.scale, float_rows(as_constraints(rows), self.dim))
        return Allowance(sizes, setting.tol, setting.in_doubt)

    @cached_property
    def claimed(self) -> Region:
        """Rows that restate the equations are replaced by them, since rounded ones would form a wedge."""
        return self._as_listed if self.setting.exact.is_empty else self._without(())

    def is_printed(self) -> bool:
        parts = [[e for e in self.entries if e.of == of] or self.entries for of in ("facet", "equation")]
        shares = [2 * printed_radius(x for e in part for x in e.listed)(Fraction(1)) for part in parts]
        if self.setting.exact.is_empty or max(shares) < self.allowance.rounding:
            return False
        matcher = RowMatcher(self.setting.region, self._facets, self.entries, self.allowance, shares[1])
        return matcher.flat.is_whole and matcher.by_digits(shares[0]).is_perfect

    def doubts(self) -> list[list[Doubt]]:
        self._valid: dict[int, bool] = {}  # by the place in the matcher's entries
        self._partners: set[int] = set()
        if self.setting.exact.is_empty:
            return [[self._in_nothing]]
        matcher, matching = self._matcher, self._matching
        self.note(matcher.flat.error)
        self.note(Error(matching.max_error, matching.allowed))
        unmatched = matcher.farthest_first([i for i, twin in matching.spare.items() if twin is None])
        lost = [partial(self._lost_facet, facet) for facet in self._lost]
        gaps = [
            partial(self._missing, row, "digits")
            for row in both_ways([], () if matcher.flat.is_whole else self._equations)
        ]
        return [[partial(self._cuts, i) for i in unmatched], [*gaps, *lost, *[self._tips] * self._needs_tips]]

    def spare(self) -> Iterator[Leftover]:
        if self.setting.exact.is_empty:
            return
        entries, twins = self._matcher.entries, self._matching.spare
        for entry, kind in self._matcher.flat.spare:
            yield self._spare(kind, entry, None)
        unneeded = [
            i
            for i, twin in twins.items()
            if (twin is not None or self._valid.get(i)) and i not in self._partners
        ]
        if self._lost and not self.is_off and not self._is_right_without(unneeded):
            # A sliver that is listed as flat needs rows at its ends, though they are none of its facets.
            suspects, unneeded = unneeded, []
            for i in reversed(suspects):
                unneeded += [i] * self._is_right_without([*unneeded, i])
        for i in sorted(unneeded):
            twin = twins[i]
            yield self._spare(
                "not-extreme" if twin is None else "duplicate",
                entries[i],
                None if twin is None else self._facets[twin],
            )

    def _in_nothing(self) -> Iterator[Leftover]:
        claimed, region = self._as_listed, self.setting.region
        if not claimed.polyhedron.is_empty:
            point = claimed.least((0,) * (self.dim + 1))
            row = region.asked.broken_row(point)
            assert row is not None
            yield self._passed(self.allowance.leeway(row), point)

    # Listed rows that are left over

    def _cuts(self, place: int) -> Iterator[Leftover]:
        entry, region = self._matcher.entries[place], self.setting.region
        for sign, side in zip((1, -1), entry.sides):
            if generator := region.sticks_out(leeway := self._leeway(side, "digits")):
                generator = witnesses.clearest(region, leeway, generator)
                witness = witnesses.past(tuple([sign * x for x in entry.where]), generator)
                self._valid[place] = False
                yield witnesses.fault("outside", entry, witness, leeway.error(generator).allowed)
                return
        self._valid[place] = True

    def _spare(self, kind: Kind, entry: Entry, twin: IntVector | None) -> Leftover:
        def finding() -> Finding:
            cone = (
                self._exact_cone
                if twin is None
                else witnesses.cone_of(both_ways([twin], self._equations), self.dim)
            )
            return witnesses.found(kind, entry, witnesses.sum_of_rows(entry.where, cone, self._weights))

        return Leftover(kind, NO_ERROR, finding)

    def _is_right_without(self, dropped: Collection[int]) -> bool:
        claimed = self._without(dropped)
        leeways = (self._leeway(facet, self._share_of.get(facet, "shape")) for facet in self._lost)
        return not dropped or not (
            any(map(claimed.sticks_out, leeways)) or (self._needs_tips and self._far_tip(claimed))
        )

    # Exact rows that are left over

    def _lost_facet(self, facet: IntVector) -> Iterator[Leftover]:
        """A tiny facet's normal is ill-determined, so a row with other numbers may stand for it."""
        partner = next((i for i in self._candidates(facet) if self._stands_for(i, facet)), None)
        if partner is not None:
            self._partners.add(partner)
            self._share_of[facet] = "digits"
        missing = list(self._missing(facet, self._share_of.get(facet, "shape")))
        yield from missing

        def finding() -> Finding:
            row = plain_row(facet)
            return witnesses.found(
                "merged", ("facet", row), witnesses.sum_of_rows(row, self._listed_cone, self._weights)
            )

        if not missing and partner is None:
            yield Leftover("merged", NO_ERROR, finding)

    def _candidates(self, facet: IntVector) -> list[int]:
        free = [
            i
            for i in self._matching.spare
            if i not in self._partners and self._matcher.entries[i].of == "facet"
        ]
        return self._matcher.nearest(facet, free)[:_LIKELIEST]

    def _stands_for(self, place: int, facet: IntVector) -> bool:
        """Whether the row is tight on all of the facet, and slack somewhere."""
        row, region = self._matcher.entries[place].vector, self.setting.region
        if not region.breaks(negated(row)):
            return False
        face, leeway = region.face(facet), self._leeway(row, "digits")
        sides = [leeway._replace(row=side) for side in (negated(row), row)]
        if any(map(face.sticks_out, sides)):
            return False
        for side in sides:
            if (end := face.lowest(side.row))[0]:
                self.note(_within(side.error(end)))
        if self._matcher.project(row) != facet and not self.matched.size:
            self.note(_within(max((side.error(face.lowest(side.row)) for side in sides), key=Error.rank)))
        return True

    def _missing(self, row: IntVector, share: Share) -> Iterator[Leftover]:
        leeway = self._leeway(row, share)
        if self.claimed.polyhedron.is_empty or self.claimed.sticks_out(leeway):
            yield from self._as_listed_shows(leeway)
        elif (lowest := self.claimed.lowest(row))[0] and dot(row, lowest) < 0:
            self.note(_within(leeway.error(lowest)))

    def _as_listed_shows(self, leeway: Leeway) -> Iterator[Leftover]:
        """Rounding may have closed the listed rows off before they pass the row, or left no point at all."""
        row, listed = leeway.row, self._as_listed
        if not listed.polyhedron.is_empty and (generator := listed.sticks_out(leeway)):
            yield self._passed(leeway, witnesses.clearest(listed, leeway, generator))
            return
        vertex = self.setting.region.lowest(row)
        if listed.polyhedron.is_empty:
            witness = witnesses.past_nothing(vertex)
        else:
            nearest = listed.lowest(row)
            if not nearest[0] or slack(row, nearest) <= leeway.at(vertex):
                return
            a = plain_row(row)[:-1]
            witness = witnesses.past((*a, dot(a, plain(nearest))), vertex)
        if not self._has_lost_vertex:
            self._has_lost_vertex = True
            yield witnesses.fault("missing", ("vertex", plain(vertex)), witness, leeway.error(vertex).allowed)

    def _passed(self, leeway: Leeway, generator: IntVector) -> Leftover:
        witness = witnesses.past_own_row(self.setting.exact, leeway.row, generator)
        is_equation = not self.setting.exact.is_empty and not any(self._matcher.project(leeway.row))
        of: Of = "equation" if is_equation else "facet"
        return witnesses.fault(
            "missing", (of, (*witness.a, witness.b)), witness, leeway.error(generator).allowed
        )

    # The tips of a sliver, which may have moved far or opened though no row shows it

    @cached_property
    def is_sensitive(self) -> bool:
        if self.setting.exact.is_empty:
            return True
        allowance, normals = self.allowance, self._matcher.normals
        return bool(
            (allowance.ranges(normals) < float(c.THIN) * (np.abs(normals) @ allowance.sizes.largest)).any()
        )

    @cached_property
    def _needs_tips(self) -> bool:
        """Not where the rows are right to the last digit: floats can do no better, whatever they describe."""
        return self.is_sensitive and not self._matcher.has_all_to_the_last_digit

    def _tips(self) -> Iterator[Leftover]:
        if self.claimed.polyhedron.is_empty:
            yield from self._as_listed_shows(self._leeway(self._facets[0], "digits"))
        elif leeway := self._far_tip(self.claimed):
            yield from self._as_listed_shows(leeway)

    def _far_tip(self, claimed: Region) -> Leeway | None:
        """A row that touches the exact set at a tip, and that the claimed set passes by far."""
        region, allowance = self.setting.region, self.allowance
        normals = axis_rows(self.dim)
        if self.dim <= c.LISTED_TIPS:
            hull = Region(of_generators(region.generators, self.dim))
            located = (
                hull.hull.locate(g, allowance.radius(g, "tip"))
                for g in strays(claimed.generators, hull, allowance, "tip")
            )
            normals = (inequality_row((0, *location.separation.a)) for location in located)  # type: ignore[assignment]
        for normal in normals:
            if (end := region.lowest(normal))[0]:
                row = through(normal, end)
                if claimed.sticks_out(
                    leeway := allowance.leeway(row, "digits" if self.dim <= c.LISTED_TIPS else "tip")
                ):
                    return leeway
        return None

    def _leeway(self, row: IntVector, share: Share) -> Leeway:
        return self.allowance.leeway(row, share, is_listed=True)

    def _without(self, dropped: Collection[int]) -> Region:
        matcher = self._matcher
        rows, equations = matcher.paired(
            [e for i, e in enumerate(matcher.entries) if i not in dropped], bool(self._lost)
        )
        if (
            not dropped
            and not self._equations
            and not equations
            and len(rows) == len(self._as_listed.asked.form.given.one_sided)
        ):
            return self._as_listed
        return Region(of_rows([*matcher.flat.rows, *rows], [*matcher.flat.equations, *equations], self.dim))

    _has_lost_vertex = False

    @cached_property
    def _share_of(self) -> dict[IntVector, Share]:
        return {}

    @cached_property
    def _as_listed(self) -> Region:
        rows, equations = ([e.vector for e in self.entries if e.of == of] for of in ("facet", "equation"))
        return Region(of_rows(rows, equations, self.dim))

    @cached_property
    def _facets(self) -> list[IntVector]:
        return sorted(self.setting.region.asked.facets)

    @cached_property
    def _equations(self) -> list[IntVector]:
        return self.setting.region.asked.equations

    @cached_property
    def _matcher(self) -> RowMatcher:
        return RowMatcher(self.setting.region, self._facets, self.entries, self.allowance)

    @cached_property
    def _matching(self) -> Matching:
        return self._matcher.run()

    @cached_property
    def _lost(self) -> list[IntVector]:
        return [self._facets[j] for j in self._matcher.loneliest_first(list(self._matching.lost))]

    @cached_property
    def _exact_cone(self) -> Hull:
        return witnesses.cone_of(
            both_ways([*self._facets, (1,) + (0,) * self.dim], self._equations), self.dim
        )

    @cached_property
    def _listed_cone(self) -> Hull:
        return witnesses.cone_of([*self._as_listed.rows.rows, (1,) + (0,) * self.dim], self.dim)

    @cached_property
    def _weights(self) -> Vector:
        """How much an error in each coefficient of a row counts, and one in its offset."""
        sizes = self.allowance.sizes
        return (*[1 / sizes.exact(x) for x in sizes.largest.tolist()], Fraction(1))


def _within(error: Error) -> Error:
    """Measured at one point of many that have it, which need not be the one that allows the most."""
    return Error(error.size, max(error))
