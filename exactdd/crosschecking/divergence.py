"""The first cut at which a run parts from the exact one, found by making both again side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Vector, exact, exact_vector, homogeneous
from exactdd.crosschecking.comparison import Reference, nearest
from exactdd.crosschecking.results import Divergence, RunResult
from exactdd.crosschecking.runner import Runner
from exactdd.dd import AdjacencyLists, BlowUpError, Step
from exactdd.monitor import progress


def first_divergence(run: RunResult, runner: Runner, reference: Reference) -> Divergence:
    """For a run that does not agree."""
    found = [
        _beyond_cap(run, runner) if run.cause == "small-m" else None,
        None if run.is_exact else _side_by_side(run, runner, reference),
    ]
    earliest = min((each for each in found if each), key=lambda each: each.cut, default=None)
    return earliest or _at_the_end(run, runner, reference)


def _beyond_cap(run: RunResult, runner: Runner) -> Divergence | None:
    for record in runner.records:
        if run.big_m is not None and record.height >= run.big_m:
            return Divergence(record.cut, "beyond-cap", exact=record.vertex, size=record.height - run.big_m)
    return None


def _side_by_side(run: RunResult, runner: Runner, reference: Reference) -> Divergence | None:
    """While two runs sort every member alike, they give new members the same numbers."""
    cuts = runner.plan.cuts
    truth = replace(run, arithmetic="mpq").start(runner.plan, runner.edge_test)
    try:
        floats = run.start(runner.plan, runner.edge_test)
    except BlowUpError:
        return Divergence(0, "blow-up")
    if found := _drifted(0, truth.lists.facets_of, truth.lists, floats.lists, run.tol, reference):
        return found
    for number, cut in enumerate(cuts[: run.cuts_made], 1):
        progress("cuts", number, len(cuts), f"tracing a failure in {run.arithmetic}")
        right, step = truth.cut_ge(cut.a, cut.b), floats.cut_ge(cut.a, cut.b)
        if found := (
            _wrong_side(number, right, step)
            or _other_edges(number, right, step)
            or _coincident(number, right, step)
            or _drifted(number, right.new, right.after, step.after, run.tol, reference)
        ):
            return found
    return Divergence(min(run.cuts_made + 1, len(cuts)), "blow-up") if run.stopped else None


def _wrong_side(number: int, right: Step, step: Step) -> Divergence | None:
    if not right.minus and not step.minus:  # the cut changes nothing in either run
        return None
    moved = (set(right.plus) ^ set(step.plus)) | (set(right.minus) ^ set(step.minus))
    if not moved:
        return None
    v = max(sorted(moved), key=lambda v: abs(right.slacks[v]))
    slacks = exact(right.slacks[v]), float(step.slacks[v])
    return Divergence(
        number, "wrong-side", _kind_of(right.before, v), *_both(right.before, step.before, v), *slacks
    )


def _other_edges(number: int, right: Step, step: Step) -> Divergence | None:
    """The lists are still the same, so only an edge test that looks at coordinates can answer otherwise."""
    for edge in sorted(right.edges.keys() ^ step.edges.keys()):
        if edge in right.edges:
            v = right.edges[edge]
            return Divergence(
                number, "lost", _kind_of(right.after, v), exact_vector(right.after.coordinates(v))
            )
        v = step.edges[edge]
        lists = step.after if v in step.after.facets_of else step.before
        return Divergence(
            number, "invented", _kind_of(lists, v), computed=tuple(map(float, lists.coordinates(v)))
        )
    return None


def _coincident(number: int, right: Step, step: Step) -> Divergence | None:
    for edge, v in right.edges.items():
        if step.edges[edge] != v:
            point = exact_vector(right.after.coordinates(v))
            stand_in = step.edges[edge]
            lists = step.after if stand_in in step.after.facets_of else step.before
            computed = tuple(map(float, lists.coordinates(stand_in)))
            return Divergence(
                number, "lost", _kind_of(right.after, v), point, computed, _gap(point, computed)
            )
    return None


def _drifted(
    number: int,
    members: Iterable[int],
    right: AdjacencyLists,
    lists: AdjacencyLists,
    tol: Fraction,
    reference: Reference,
) -> Divergence | None:
    found, on_cap = [], right.artificial
    for v in members:
        if v not in on_cap:  # those matter only through the vertices that are made from them
            point, computed = _both(right, lists, v)
            gap = _gap(point, computed)
            if gap > tol if v in right.directions else not reference.allows(point, computed, tol):
                found.append(Divergence(number, "drifted", _kind_of(right, v), point, computed, gap))
    return max(found, key=lambda each: each.size or 0, default=None)


def _at_the_end(run: RunResult, runner: Runner, reference: Reference) -> Divergence:
    """For a fault that no step shows: one of an exact run, or in the rays that are read off the cap."""
    for wrong in runner.disagreements:
        if (wrong.run.arithmetic, wrong.run.big_m) == (run.arithmetic, run.big_m):
            return Divergence(wrong.cut, "invented" if wrong.said_edge else "lost")
    of: Any = "vertex" if run.lost or run.extra else "ray"
    lost, extra, listed, truth = (
        (run.lost, run.extra, run.vertices, reference.vertices)
        if of == "vertex"
        else (run.lost_rays, run.extra_rays, run.rays, reference.rays)
    )
    point, others = (lost[0], listed) if lost else (extra[0], truth)
    gap, other = None, None
    if others:
        ((gap, place),) = nearest([homogeneous(point)], [homogeneous(x) for x in others])
        other = others[place]
    if lost:
        return Divergence(run.cuts_made, "lost", of, point, other, gap)
    return Divergence(run.cuts_made, "invented", of, other, point, gap)


def _kind_of(lists: AdjacencyLists, v: int) -> Any:
    return "ray" if v in lists.directions else "artificial vertex" if v in lists.artificial else "vertex"


def _both(right: AdjacencyLists, lists: AdjacencyLists, v: int) -> tuple[Vector, tuple[float, ...]]:
    return exact_vector(right.coordinates(v)), tuple(map(float, lists.coordinates(v)))


def _gap(point: Vector, computed: Sequence[float]) -> Fraction:
    return max(abs(x - Fraction(y)) for x, y in zip(point, computed))
