"""Procedures 1 to 3 of the paper. Line numbers in comments are those of its pseudo-code.

P is the paper's P', which stays as it is; a `_Draft` grows into P''. The halfspace H is `a·x >= b`.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from exactdd.dd.lists import AdjacencyLists, EdgeTest, Point, Step
from exactdd.dd.numerics import BlowUpError, Numerics
from exactdd.errors import InputError
from exactdd.monitor import pulse

_EXACT = Numerics.of("fraction")


def isedge(P: AdjacencyLists, v_plus: int, v_minus: int) -> frozenset[int] | None:
    """Procedure 1: the facets that hold the edge between two members, or None if there is no edge.

    An empty set is a "yes": in dimension 1 the only edge lies on no facet.
    """
    facets_of = P.facets_of
    common = facets_of[v_plus] & facets_of[v_minus]  # line 1
    # Lines 2-6 collect the members that lie on every common facet. Any one facet holds them all, and
    # lines 7-11 ask only whether there is a third, so the search ends at the first.
    for v in P.members_of[max(common)] if common else facets_of:
        if common <= facets_of[v] and v != v_plus and v != v_minus:
            return None
    return common


def onlinevert(
    P: AdjacencyLists,
    a: Point,
    b: Any,
    numerics: Numerics = _EXACT,
    edge_test: EdgeTest = isedge,
    max_vertices: int | None = None,
) -> Step:
    """Procedure 2: cut a bounded polyhedron with `a·x >= b`, whose numbers are in the run's arithmetic."""
    if P.directions:
        raise InputError("onlinevert takes a bounded polyhedron: use onlinevert2 for one with directions")
    step = _partition(P, a, b, numerics)  # lines 1-10
    if not step.minus:  # lines 11-12
        return step
    if not step.plus and not step.zero:  # lines 13-14
        return _emptied(step)
    draft, s = _Draft(step, numerics, max_vertices), step.slacks  # lines 16-19
    for v_plus in step.plus:  # lines 20-34
        pulse()
        for v_minus in step.minus:
            if (common := edge_test(P, v_plus, v_minus)) is not None:
                v_new = numerics.on_segment(P.vertices[v_plus], s[v_plus], P.vertices[v_minus], s[v_minus])
                draft.add(v_new, common, (v_plus, v_minus))
    return draft.finished()  # lines 36-38


def onlinevert2(
    P: AdjacencyLists,
    a: Point,
    b: Any,
    numerics: Numerics = _EXACT,
    edge_test: EdgeTest = isedge,
    max_vertices: int | None = None,
) -> Step:
    """Procedure 3: cut a polyhedron that may be unbounded. Unlike the paper's, it may cut directions too."""
    step = _partition(P, a, b, numerics)  # lines 1-10, over the directions as well
    if not step.minus:  # lines 11-12
        return step
    # Lines 13-14. With every vertex cut off, a direction in `plus` still leads back in.
    if not step.plus and not any(v in P.vertices for v in step.zero):
        return _emptied(step)
    draft = _Draft(step, numerics, max_vertices)  # lines 16-19, and 21-22 for directions parallel to h
    for v_plus in step.plus:  # line 20
        pulse()
        for v_minus in step.minus:  # line 24
            if (common := edge_test(P, v_plus, v_minus)) is None:  # line 25
                continue
            inside = P.coordinates(v_plus), step.slacks[v_plus]
            outside = P.coordinates(v_minus), step.slacks[v_minus]
            pair = v_plus, v_minus
            if v_plus in P.vertices and v_minus in P.vertices:  # line 27
                draft.add(numerics.on_segment(*inside, *outside), common, pair)
            elif v_minus in P.vertices:  # line 29
                draft.add(numerics.on_ray(*outside, *inside), common, pair)
            elif v_plus in P.vertices:  # beyond the paper: an unbounded edge leaves H
                draft.add(numerics.on_ray(*inside, *outside), common, pair)
            else:  # beyond the paper: an edge of the facet at infinity crosses h
                draft.add(numerics.between_directions(*inside, *outside), common, pair, is_direction=True)
    return draft.finished()


def _partition(P: AdjacencyLists, a: Point, b: Any, numerics: Numerics) -> Step:
    """V⁺, V⁰ and V⁻, in a step that leaves the polyhedron as it is."""
    slacks = {v: numerics.dot(a, point) - b for v, point in P.vertices.items()}
    slacks |= {z: numerics.dot(a, direction) for z, direction in P.directions.items()}
    numerics.finite(list(slacks.values()), "a slack")
    plus: list[int] = []
    zero: list[int] = []
    minus: list[int] = []
    above, below = numerics.zero_tol, -numerics.zero_tol
    for v, slack in slacks.items():
        (plus if slack > above else minus if slack < below else zero).append(v)
    same = replace(P, next_facet=P.next_facet + 1)
    return Step(a, b, P.next_facet, P, same, slacks, tuple(plus), tuple(zero), tuple(minus))


def _emptied(step: Step) -> Step:
    return replace(step, after=replace(step.after, vertices={}, directions={}, facets_of={}, members_of={}))


class _Draft:
    """The bookkeeping that Procedures 2 and 3 share."""

    def __init__(self, step: Step, numerics: Numerics, max_vertices: int | None) -> None:
        P = step.before
        self.step, self.max_vertices = step, max_vertices
        self.vertices, self.directions = dict(P.vertices), dict(P.directions)
        self.facets_of = dict(P.facets_of)
        self.joined: defaultdict[int, set[int]] = defaultdict(set)  # what each V_f gains
        self.edges: dict[tuple[int, int], int] = {}
        self.new: list[int] = []
        self.coincident: list[int] = []
        # An exact new vertex lies on h, so only there could it meet an old one.
        rivals = step.zero if numerics.arithmetic.is_exact else P.facets_of
        self.number_at = {(v in P.directions, P.coordinates(v)): v for v in rivals}
        for v in step.zero:
            self._join(v, frozenset())

    def add(
        self, point: Point, common: frozenset[int], edge: tuple[int, int], is_direction: bool = False
    ) -> None:
        """Lines 24-31 of Procedure 2, which are lines 31-38 of Procedure 3."""
        unused = self.step.before.next_member + len(self.new)
        v = self.edges[edge] = self.number_at.setdefault((is_direction, point), unused)
        if v == unused:
            (self.directions if is_direction else self.vertices)[v] = point
            self.facets_of[v] = frozenset()
            self.new.append(v)
        else:  # Distinct edges have no inner point in common, so this is a symptom of rounding.
            self.coincident.append(v)
        self._join(v, common)
        if self.max_vertices and len(self.facets_of) - len(self.step.minus) > self.max_vertices:
            raise BlowUpError(f"the number of vertices passes {self.max_vertices:,}")

    def _join(self, v: int, facets: frozenset[int]) -> None:
        facets |= {self.step.facet}
        self.facets_of[v] |= facets
        for f in facets:
            self.joined[f].add(v)

    def finished(self) -> Step:
        """Lines 36-38 of Procedure 2: drop V⁻, and the facets that have nothing left on them."""
        P, gone = self.step.before, frozenset(self.step.minus)
        changed = set(self.joined)
        for v in gone:
            changed |= self.facets_of.pop(v)
            del (self.vertices if v in P.vertices else self.directions)[v]
        members_of = dict(P.members_of)
        for f in changed:
            if members := (members_of.pop(f, frozenset()) | self.joined[f]) - gone:
                members_of[f] = members
        counters = P.next_member + len(self.new), P.next_facet + 1
        after = AdjacencyLists(self.vertices, self.directions, self.facets_of, members_of, *counters)
        return replace(
            self.step, after=after, edges=self.edges, new=tuple(self.new), coincident=tuple(self.coincident)
        )
