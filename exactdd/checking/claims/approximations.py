"""A list that promises only to be within `eps` of an upper image, along its ordering direction."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

from exactdd.arithmetic import IntVector, Vector, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.claims.comparison import Comparison
from exactdd.checking.claims.lists import Lists
from exactdd.checking.findings import witnesses
from exactdd.checking.findings.leftovers import Doubt, Leftover
from exactdd.checking.geometry.vectors import Entry, of_generators, plain, plain_row
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.region import Region
from exactdd.checking.values import Error, Kind, Of
from exactdd.formats.listing import Listing


class Approximation(Lists):
    """Each of the two sets, moved by `leeway`, must lie in the other. Spare entries are no fault."""

    leeway: Vector

    def __init__(self, listing: Listing, leeway: Vector) -> None:
        super().__init__(listing)
        self.leeway = leeway

    @cached_property
    def sides(self) -> list[Comparison]:
        plain_sides = Lists(self.listing).about(self.setting).sides
        for side in plain_sides:
            side.examine()
        return [
            side if not side.is_off and not side.all_leftovers else _Promise(side, self.leeway)
            for side in plain_sides
        ]


class _Promise(Comparison):
    def __init__(self, side: Comparison, leeway: Vector) -> None:
        super().__init__(side.setting, side.entries)
        self.side, self.leeway, self.eps = side, leeway, max(map(abs, leeway))

    @cached_property
    def allowance(self) -> Allowance:
        return self.side.allowance

    @cached_property
    def claimed(self) -> Region:
        return self.side.claimed

    def doubts(self) -> list[list[Doubt]]:
        if self.claimed.polyhedron.is_empty:
            return self.side.doubts()
        exact = Region(of_generators(self.setting.region.generators, self.dim))
        self.note(Error(self.eps, self.eps + max(self.allowance.radius(self.allowance.sizes.points[0]))))
        sides = [(entry, side) for entry in self.entries for side in entry.sides if any(side)]
        if self.claimed.is_of_points:
            return [
                [
                    partial(self._generator, "outside", entry, side, self.setting.region, exact)
                    for entry, side in sides
                ],
                [
                    partial(
                        self._generator,
                        "missing",
                        ("vertex" if g[0] else "ray", plain(g)),
                        g,
                        self.claimed,
                        self.claimed,
                    )
                    for g in exact.generators
                ],
            ]
        moved, claimed = (Region(region.polyhedron + self.leeway) for region in (exact, self.claimed))
        return [
            [partial(self._row, "outside", entry, side, moved) for entry, side in sides],
            [
                partial(self._row, "missing", ("facet", plain_row(row)), row, claimed)
                for row in self.setting.region.rows.rows
            ],
        ]

    def _generator(
        self, kind: Kind, entry: Entry | tuple[Of, Vector], generator: IntVector, rows: Region, hull: Region
    ) -> Iterator[Leftover]:
        target = (
            homogeneous([x + y for x, y in zip(plain(generator), self.leeway)]) if generator[0] else generator
        )
        if rows.asked.converts_cheaply and next(rows.rows.broken_by(target), None) is None:
            return
        location = hull.hull.locate(target, self.allowance.radius(generator))
        if not location.is_within:
            yield witnesses.apart(kind, entry, location, hull.generators)
        elif generator[0]:
            self.note(Error(*[self.eps + x for x in location.error]))

    def _row(
        self, kind: Kind, entry: Entry | tuple[Of, Vector], row: IntVector, region: Region
    ) -> Iterator[Leftover]:
        leeway = self.allowance.leeway(row)
        if generator := region.sticks_out(leeway):
            where: Sequence[Fraction] = plain_row(row)
            if isinstance(entry, Entry):
                where = [x if row == entry.vector else -x for x in entry.where]
            yield witnesses.fault(
                kind, entry, witnesses.past(tuple(where), generator), leeway.error(generator).allowed
            )
        elif (lowest := region.lowest(row))[0]:
            self.note(Error(*[self.eps + x for x in leeway.error(lowest)]))
