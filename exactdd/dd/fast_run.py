"""The steps of a `Run`, bit for bit, at a cost that follows the edges cut and not the pairs tested."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from exactdd.arithmetic import exact, to_float
from exactdd.dd.fast_lists import MaskedLists, mask
from exactdd.dd.fast_points import ExactTable, FloatTable, Member, PointTable
from exactdd.dd.lists import CAP, AdjacencyLists, Point
from exactdd.dd.numerics import BlowUpError
from exactdd.dd.plan import Cut
from exactdd.dd.procedures import isedge
from exactdd.dd.run import Points, Run
from exactdd.monitor import pulse

# The numbers of the two ends, their slots, and the facets that hold the edge.
_Edge = tuple[int, int, int, int, Collection[int]]
_MEMBERS_BETWEEN_PULSES = 64


class CutList:
    """Cuts for many runs, each rounded to an arithmetic once."""

    def __init__(self, cuts: Sequence[Cut]) -> None:
        self.cuts = cuts
        self._rows: dict[tuple[str, int], Any] = {}

    def row(self, place: int, table: PointTable) -> Any:
        key = table.numerics.arithmetic.name, place
        if key not in self._rows:
            self._rows[key] = table.row(self.cuts[place])
        return self._rows[key]


@dataclass
class Change:
    """A `Step` without what is as long as the lists. V⁺ is whatever is not in `zero` or `minus`."""

    zero: list[int]
    minus: list[int]
    edge_tests: int
    edges: dict[tuple[int, int], int] = field(default_factory=dict)
    new: list[int] = field(default_factory=list)
    coincident: list[int] = field(default_factory=list)


class FastRun:
    """Takes over a run that has made no cut, and makes the cuts of a list, one for each `advance`.

    `members[v]` is `(1, *vertex)` or `(0, *direction)`, as coprime integers if the run is exact. It keeps
    the V⁻ of a cut until the next one. After a `BlowUpError` the run is of no more use.

    >>> from exactdd.dd import Cone
    >>> run = FastRun(Run(Cone.orthant([0, 0]), arithmetic="float64"), CutList([Cut((1, 2), 2, 0)]))
    >>> run.advance().edges, run.vertices
    ({(1, 0): 3, (2, 0): 4}, ((0.0, 1.0), (2.0, 0.0)))
    """

    def __init__(self, start: Run, cuts: CutList) -> None:
        self._start, self._cuts, self.cuts_made = start, cuts, 0
        self.numerics, P = start.numerics, start.lists
        kind = ExactTable if self.numerics.arithmetic.is_exact else FloatTable
        self._table: PointTable = kind(self.numerics, len(start.cone.apex))
        self._lists = MaskedLists()
        self.members = {v: self._table.member(P.coordinates(v), v in P.vertices) for v in P.facets_of}
        self._slot_of = {v: self._lists.add(facets) for v, facets in P.facets_of.items()}
        self._number_in = {slot: v for v, slot in self._slot_of.items()}
        self._number_at = {member: v for v, member in self.members.items()}
        self._table.put({slot: self.members[v] for v, slot in self._slot_of.items()})
        self._next_member = P.next_member
        self._gone: dict[
            int, int
        ] = {}  # the slots of the last V⁻, which hold their facets until the next cut
        self._native = {v: P.coordinates(v) for v in P.facets_of}

    def __len__(self) -> int:
        return len(self._slot_of)

    def advance(self) -> Change:
        """Make the next cut."""
        for v in self._gone:
            del self.members[v]
            self._native.pop(v, None)
        self._gone = {}
        with np.errstate(all="ignore"):
            zero, minus = self._table.split(self._cuts.row(self.cuts_made, self._table))
            plus_count = len(self) - len(zero) - len(minus)
            change = Change(self._numbers(zero), self._numbers(minus), plus_count * len(minus))
            if minus and not plus_count and not any(self.members[v][0] for v in change.zero):
                self._drop(list(self._slot_of))
            elif minus:
                self._cut(change, zero, minus)
        self.cuts_made += 1
        return change

    @property
    def vertices(self) -> Points:
        """The vertices that are not artificial, sorted."""
        points = list(map(self._table.point, self.real_vertices()))
        # Rounding keeps order, and spares most comparisons of fractions.
        is_exact = self.numerics.arithmetic.is_exact
        return tuple(sorted(points, key=(lambda point: (to_float(point[0]), point)) if is_exact else None))

    @property
    def rays(self) -> Points:
        return self._plain_run(self._on_cap()).rays

    def real_vertices(self) -> list[Member]:
        """Those of `vertices` as `members` has them, in any order."""
        on_cap = set(self._on_cap())
        return [m for v in self._slot_of if (m := self.members[v])[0] and v not in on_cap]

    def is_artificial(self, v: int) -> bool:
        slot = self._gone[v] if v in self._gone else self._slot_of[v]
        return bool(self.members[v][0]) and CAP in self._lists.facets_at[slot]

    def coordinates(self, v: int) -> Point:
        """In the arithmetic of the run, as its lists have them."""
        if v not in self._native:
            point = self._table.point(self.members[v])
            arithmetic = self.numerics.arithmetic
            number = arithmetic.number if arithmetic.is_exact else type(self.numerics.zero_tol)
            self._native[v] = tuple(map(number, point))
        return self._native[v]

    def slack(self, v: int) -> Any:
        """Of a member that was there before the last cut, against that cut."""
        cut = self._cuts.cuts[self.cuts_made - 1]
        with np.errstate(all="ignore"):
            *a, b = self.numerics.rounded([*cut.a, cut.b], "a number of the cut")
            product = self.numerics.dot(tuple(a), self.coordinates(v))
            slack = product - b if self.members[v][0] else product
        return exact(slack) if self.numerics.arithmetic.is_exact else float(slack)

    def as_run(self) -> Run:
        """A plain run at the same point, with all its lists."""
        return self._plain_run(self._slot_of)

    def _cut(self, change: Change, zero: list[int], minus: list[int]) -> None:
        lists, facet = self._lists, self._start.lists.next_facet + self.cuts_made
        edges = self._edges(zero, minus) if self._start.edge_test is isedge else self._asked_edges(change)
        for slot in zero:
            lists.join(slot, (facet,))
        limit, added = self._start.max_vertices, {}
        crossings = self._table.crossings([e[2] for e in edges], [e[3] for e in edges]) if edges else ()
        for (v_plus, v_minus, _, _, common), member in zip(edges, crossings):
            v = change.edges[v_plus, v_minus] = self._number_at.setdefault(member, self._next_member)
            if v == self._next_member:
                slot = self._slot_of[v] = lists.add([*common, facet])
                self._number_in[slot] = v
                self.members[v] = added[slot] = member
                change.new.append(v)
                self._next_member += 1
            else:
                lists.join(self._slot_of[v], [*common, facet])
                change.coincident.append(v)
            if limit and len(self._slot_of) - len(minus) > limit:
                raise BlowUpError(f"the number of vertices passes {limit:,}")
        self._table.put(added)
        self._drop(change.minus)

    def _edges(self, zero: list[int], minus: list[int]) -> list[_Edge]:
        """The pairs that `isedge` accepts, in the order in which the procedures come to them."""
        plus, number_in, members = self._lists.everyone ^ mask(zero + minus), self._number_in, self.members
        edges: list[_Edge] = []
        for count, outside in enumerate(minus):
            if not count % _MEMBERS_BETWEEN_PULSES:
                pulse()
            for inside, common in self._lists.neighbours(outside, plus):
                edges.append((number_in[inside], number_in[outside], inside, outside, common))
        edges.sort()
        if self._start.big_m is None:  # directions come after vertices
            edges.sort(key=lambda edge: (not members[edge[0]][0], edge[0], not members[edge[1]][0]))
        return edges

    def _asked_edges(self, change: Change) -> list[_Edge]:
        """Any other edge test is asked about every pair, with the lists in full."""
        P, others = self.as_run().lists, {*change.zero, *change.minus}
        edges: list[_Edge] = []
        for u in [v for v in (*P.vertices, *P.directions) if v not in others]:
            pulse()
            for v in change.minus:
                if (common := self._start.edge_test(P, u, v)) is not None:
                    edges.append((u, v, self._slot_of[u], self._slot_of[v], common))
        return edges

    def _drop(self, numbers: list[int]) -> None:
        slots = [self._slot_of.pop(v) for v in numbers]
        self._lists.drop(slots)
        self._table.drop(slots)
        for v in numbers:
            self._number_at.pop(self.members[v], None)
        self._gone = dict(zip(numbers, slots))

    def _numbers(self, slots: list[int]) -> list[int]:
        """In the order of a `Step`: the vertices, and then the directions."""
        numbers = sorted(map(self._number_in.__getitem__, slots))
        if self._start.big_m is None:
            numbers.sort(key=lambda v: not self.members[v][0])
        return numbers

    def _on_cap(self) -> list[int]:
        facets_at = self._lists.facets_at
        return [v for v, slot in self._slot_of.items() if CAP in facets_at[slot] or not self.members[v][0]]

    def _plain_run(self, numbers: Iterable[int]) -> Run:
        facets_of = {v: frozenset(self._lists.facets_at[self._slot_of[v]]) for v in numbers}
        members_of = defaultdict(list)
        for v, facets in facets_of.items():
            for f in facets:
                members_of[f].append(v)
        run, first_facet = copy(self._start), self._start.lists.next_facet
        run.lists = AdjacencyLists(
            {v: self.coordinates(v) for v in facets_of if self.members[v][0]},
            {v: self.coordinates(v) for v in facets_of if not self.members[v][0]},
            facets_of,
            {f: frozenset(members) for f, members in members_of.items()},
            self._next_member,
            first_facet + self.cuts_made,
        )
        made = self._cuts.cuts[: self.cuts_made]
        run.normal_of = run.normal_of | {f: cut.a for f, cut in enumerate(made, first_facet)}
        return run
