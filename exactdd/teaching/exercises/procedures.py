"""Writing the three procedures. Each is tried on random cuts, and on those that hold a trap."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from random import Random
from typing import Any

from exactdd import dd
from exactdd.arithmetic import exact_vector
from exactdd.errors import InputError
from exactdd.teaching.answers import DIRECTION, NUMBERS
from exactdd.teaching.exercises import shapes, solutions
from exactdd.teaching.in_code import InCode
from exactdd.teaching.plain import dot, point

_ABOUT_EMPTY_SETS = " That edge lies on no facet, and `if` takes an empty set for False, as it does None."


def isedge(draw: Random) -> InCode:
    polytopes = [step.before for step in _bounded_cuts(draw)]
    pairs = tuple((P, u, v) for P in polytopes for u, v in combinations(P.vertices, 2))
    return InCode(solutions.isedge, pairs, _edge_fault)


def onlinevert(draw: Random) -> InCode:
    cuts = tuple((step.before, step.a, step.b) for step in _bounded_cuts(draw))
    return InCode(solutions.onlinevert, cuts, _polytope_fault)


def onlinevert2(draw: Random) -> InCode:
    cuts = tuple((step.before, step.a, step.b) for step in _unbounded_cuts(draw))
    return InCode(solutions.onlinevert2, cuts, _polyhedron_fault)


def _bounded_cuts(draw: Random) -> Iterator[dd.Step]:
    """The plain ones come first, so that a first hint is about a small input."""
    side = draw.randint(3, 9)
    yield shapes.box([side, side]).cut_ge([2, 3], 2 * side - 1)
    yield shapes.box([side, side]).cut_ge([1, 2], side)  # through a vertex
    yield shapes.box([side, side]).cut_ge([1, 1], -1)  # misses
    yield shapes.box([side, side]).cut_ge([1, 1], 3 * side)  # leaves nothing
    yield shapes.box([side]).cut_ge([3], 2)  # an edge on no facet
    flat = shapes.box([side, side, 1])
    yield flat.cut_le([0, 0, 1], 0)
    yield flat.cut_ge([2, 3, 0], 1)  # the square's diagonals pass the count
    for dim in (2, 3, 3, 4):
        yield from _random_cuts(draw, shapes.box([draw.randint(2, 6) for _ in range(dim)]))


def _unbounded_cuts(draw: Random) -> Iterator[dd.Step]:
    def orthant(dim: int) -> dd.Run:
        return dd.Run.modified(dd.Cone.orthant([0] * dim))

    level, run = draw.randint(3, 9), orthant(2)
    yield run.cut_ge([2, 3], level)  # every vertex goes, and the set is not empty
    yield run.cut_ge([3, 1], level)
    yield run.cut_ge([0, 2], 1)  # parallel to a direction
    yield run.cut_ge([2, -1], 1)  # a new direction
    yield run.cut_le([1, 1], 3 * level)  # every direction goes
    yield orthant(2).cut_le([1, 0], -level)  # only a parallel direction is left: empty
    yield orthant(1).cut_ge([2], level)
    flat = orthant(3)
    yield flat.cut_ge([1, 1, 0], level)
    yield flat.cut_le([0, 0, 1], 0)
    yield flat.cut_ge([3, -2, 0], 1)  # diagonals that pass the count
    for dim in (2, 3, 3, 4):
        yield from _random_cuts(draw, orthant(dim))


def _random_cuts(draw: Random, run: dd.Run) -> Iterator[dd.Step]:
    for _ in range(3):
        a = shapes.normal(draw, len(run.cone.apex), -2, 3)
        levels = sorted(dot(a, v) for v in run.vertices)
        yield run.cut_ge(a, levels[len(levels) // 3] + draw.randrange(2))
        if run.is_empty:
            return


def _edge_fault(returned: Any, P: dd.AdjacencyLists, u: int, v: int) -> str | None:
    """The library's own way to answer, with a set or None, is fine too."""
    says_edge = isinstance(returned, set | frozenset) or bool(returned)
    common = dd.isedge(P, u, v)
    if says_edge == (common is not None):
        return None
    if says_edge and not returned:
        return "It returns an empty set, which means an edge on no facet, as for dd.isedge. Return False."
    if says_edge:
        return "It takes a pair for an edge that is none. Many common facets are not enough."
    if returned is None and common:
        return "It returns None for an edge. Does each path through the function end in a return?"
    if not common:
        return "It overlooks an edge. How many facets does the only edge of a segment lie on?"
    return "It overlooks an edge. Only a third member counts against one, not its own two ends."


def _polytope_fault(returned: Any, P: dd.AdjacencyLists, a: Any, b: Any) -> str | None:
    return _list_fault(returned, dd.onlinevert(P, a, b), "vertex")


def _polyhedron_fault(returned: Any, P: dd.AdjacencyLists, a: Any, b: Any) -> str | None:
    if not (isinstance(returned, tuple | list) and len(returned) == 2):
        raise InputError("it is not a pair of dicts")
    step = dd.onlinevert2(P, a, b)
    return _list_fault(returned[0], step, "vertex") or _list_fault(returned[1], step, "direction")


def _list_fault(returned: Any, step: dd.Step, kind: str) -> str | None:
    if not isinstance(returned, Mapping):
        raise InputError(f"expected a dict, not {type(returned).__name__}")
    read = exact_vector if kind == "vertex" else DIRECTION.read
    members = step.after.vertices if kind == "vertex" else step.after.directions
    right = {read(at): v for v, at in members.items()}
    given = {read(at): NUMBERS.read(facets) for at, facets in returned.items()}
    if len(given) < len(returned):
        return f"It lists one {kind} twice."
    for at in sorted(given.keys() - right.keys()):
        if any(isinstance(x, float) for listed in returned for x in listed):
            return f"A {kind} is not exact, and it returns floats: keep to Fractions."
        return _stray(at, step, kind)
    for at, v in right.items():
        if at not in given:
            group = "on an edge that the cut crosses" if v in step.new else "of V+ or V0"
            on_no_facet = v in step.new and step.after.facets_of[v] == {step.facet}
            return f"It lacks a {kind} {group}.{_ABOUT_EMPTY_SETS if on_no_facet else ''}"
    # A cut that removes nothing need not be stored.
    optional = frozenset() if step.minus else {step.facet}
    for at, v in right.items():
        if given[at] - optional != step.after.facets_of[v]:
            group = "is new" if v in step.new else "is in V0" if v in step.zero else "is in V+"
            return f"The points are right, but not the facets of the {kind} {point(at)}, which {group}."
    return None


def _stray(at: tuple[Any, ...], step: dd.Step, kind: str) -> str:
    if len(at) != len(step.a):
        return f"A {kind} has {len(at)} coordinates, but the space has {len(step.a)}."
    if not step.after.vertices:
        return f"It lists a {kind}, but is any point left?"
    if dot(step.a, at) != (step.b if kind == "vertex" else 0):
        return f"It lists the {kind} {point(at)}, which is neither in V+ nor of slack 0."
    return f"It lists the {kind} {point(at)}, which has the slack 0, but comes from no edge."
