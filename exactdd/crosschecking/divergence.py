"""The first cut at which a run parts from the exact one, found by making both again side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Vector, exact_vector, homogeneous
from exactdd.crosschecking.comparison import Reference, nearest
from exactdd.crosschecking.results import Divergence, RunResult
from exactdd.crosschecking.runner import Runner
from exactdd.dd import BlowUpError
from exactdd.dd.fast_run import Change, FastRun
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
    count = len(runner.plan.cuts)
    truth = runner.start(replace(run, arithmetic="fraction"))
    try:
        floats = runner.start(run)
    except BlowUpError:
        return Divergence(0, "blow-up")
    pair = _Pair(truth, floats, reference, run.tol)
    if found := pair.drifted(truth.members):
        return found
    for number in range(1, run.cuts_made + 1):
        progress("cuts", number, count, f"tracing a failure in {run.arithmetic}")
        right, change = truth.advance(), floats.advance()
        if found := (
            pair.wrong_side(right, change)
            or pair.other_edges(right, change)
            or pair.coincident(right, change)
            or pair.drifted(right.new)
        ):
            return found
    return Divergence(min(run.cuts_made + 1, count), "blow-up") if run.stopped else None


@dataclass(frozen=True)
class _Pair:
    """An exact run and a float run that were alike before their last cut, and how they may part."""

    truth: FastRun
    floats: FastRun
    reference: Reference
    tol: Fraction

    def wrong_side(self, right: Change, change: Change) -> Divergence | None:
        if not right.minus and not change.minus:  # the cut changes nothing in either run
            return None
        moved = (set(right.zero) ^ set(change.zero)) | (set(right.minus) ^ set(change.minus))
        if not moved:
            return None
        v = max(sorted(moved), key=lambda v: abs(self.truth.slack(v)))
        both = self._exact(v), self._computed(v)
        return self._parting("wrong-side", v, *both, self.truth.slack(v), self.floats.slack(v))

    def other_edges(self, right: Change, change: Change) -> Divergence | None:
        """The lists are still the same, so only an edge test that looks at coordinates can differ."""
        for edge in sorted(right.edges.keys() ^ change.edges.keys()):
            if edge in right.edges:
                return self._parting("lost", right.edges[edge], self._exact(right.edges[edge]))
            v = change.edges[edge]
            return Divergence(
                self.floats.cuts_made, "invented", _kind_of(self.floats, v), None, self._computed(v)
            )
        return None

    def coincident(self, right: Change, change: Change) -> Divergence | None:
        for edge, v in right.edges.items():
            if change.edges[edge] != v:
                point, computed = self._exact(v), self._computed(change.edges[edge])
                return self._parting("lost", v, point, computed, _gap(point, computed))
        return None

    def drifted(self, members: Iterable[int]) -> Divergence | None:
        """Artificial vertices matter only through the vertices that are made from them."""
        found = []
        for v in members:
            member = self.truth.members[v]
            if self.truth.is_artificial(v) or (
                member[0] and self.reference.allows(member, self.floats.members[v][1:], self.tol)
            ):
                continue
            point, computed = self._exact(v), self._computed(v)
            if (gap := _gap(point, computed)) > self.tol or member[0]:
                found.append(self._parting("drifted", v, point, computed, gap))
        return max(found, key=lambda each: each.size or 0, default=None)

    def _parting(self, kind: Any, v: int, *details: Any) -> Divergence:
        return Divergence(self.truth.cuts_made, kind, _kind_of(self.truth, v), *details)

    def _exact(self, v: int) -> Vector:
        return exact_vector(self.truth.coordinates(v))

    def _computed(self, v: int) -> tuple[float, ...]:
        return self.floats.members[v][1:]


def _at_the_end(run: RunResult, runner: Runner, reference: Reference) -> Divergence:
    """For a fault that no step shows: one of an exact run, or in the rays that are read off the cap."""
    for placed in runner.misplacements:
        if (placed.run.arithmetic, placed.run.big_m) == (run.arithmetic, run.big_m):
            return Divergence(
                placed.cut, "wrong-side", "vertex" if placed.member[0] else "ray", placed.member[1:]
            )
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


def _kind_of(run: FastRun, v: int) -> Any:
    return "artificial vertex" if run.is_artificial(v) else "vertex" if run.members[v][0] else "ray"


def _gap(point: Vector, computed: Sequence[float]) -> Fraction:
    return max(abs(x - Fraction(y)) for x, y in zip(point, computed))
