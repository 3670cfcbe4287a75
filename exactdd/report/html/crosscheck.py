"""The page of a crosscheck: each float run beside an exact one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from exactdd.arithmetic import Vector
from exactdd.crosschecking import CrosscheckReport, RunResult, sentences
from exactdd.crosschecking.results import Divergence
from exactdd.dd import BlowUpError
from exactdd.dd.fast_run import CutList, FastRun
from exactdd.monitor import progress
from exactdd.report.html.document import document
from exactdd.report.html.track import PAGE_BYTES, Snapshot, Track
from exactdd.report.html.viewport import Viewport, shown_row, telling_axes

_MOST_FAULTS_MARKED = 100
# The apex is in the picture if it is within this many radii of the answer's middle.
_NEAR = 4


def crosscheck_page(report: CrosscheckReport, title: str | None = None) -> str:
    viewport = _viewport(report)
    pairs = [_side_by_side(report, run) for run in report.runs if _is_shown(report, run)]
    runs = {id(run): run for pair in pairs for run in pair}
    partings: defaultdict[int, list[_Parting]] = defaultdict(list)
    views = []
    for pair in pairs:
        view = _view(report, pair[-1], viewport, len(pair) - 1)
        views.append({"tracks": [list(runs).index(id(run)) for run in pair], **view})
        if pair[-1].first_divergence:
            for panel, run in enumerate(pair):
                partings[id(run)].append(_Parting(pair[-1], run is pair[-1], panel, view["marks"], viewport))
    tracks = [
        _track(report, run, viewport, PAGE_BYTES // len(runs), partings[key]) for key, run in runs.items()
    ]
    last = len(report.plan.cuts) + 1
    numbers = {0, last} | {frame["step"] for track in tracks for frame in track.frames}
    numbers |= {view["parting"] for view in views if "parting" in view}
    failures = [i for i, pair in enumerate(pairs) if not pair[-1].agrees]
    agreeing = len(report.runs) - len(report.failures)
    data = {
        "headline": f"{agreeing} of {len(report.runs)} runs agree with the exact answer."
        + ("" if report.ok else " The exact runs, the oracle and the engine disagree."),
        "facts": sentences.summary(report) + [("Oracle", text) for text in sentences.objections(report)],
        "axes": viewport.axes("x"),
        "rays": [viewport.direction(ray) for ray in report.rays[:100]],
        "last": last,
        "steps": {number: _caption(report, number, viewport) for number in sorted(numbers)},
        "tracks": [track.data for track in tracks],
        "views": views,
        "firstView": min(failures, key=lambda i: _dullness(pairs[i][-1]), default=0),
    }
    return document("crosscheck", title, data)


class _Parting:
    """Marks, in one panel, the vertex or ray at which a run first parts from the exact one."""

    def __init__(
        self, run: RunResult, is_own: bool, panel: int, marks: list[dict[str, Any]], viewport: Viewport
    ) -> None:
        assert run.first_divergence is not None
        self.at = run.first_divergence
        self._is_own, self._panel, self._marks, self._viewport = is_own, panel, marks, viewport

    def mark(self, snapshot: Snapshot) -> list[int]:
        """Returns the member that was marked, if the run has it."""
        at, is_ray = self.at, self.at.of == "ray"
        member = snapshot.find(at.computed if self._is_own else at.exact, is_ray)
        mark = {"step": at.cut, "panel": self._panel, "ring": True}
        if member is not None:
            self._marks.append({**mark, "member": member})
        elif vector := at.exact or at.computed:
            kind = {"kind": "missing"} if self._is_own and at.exact else {}
            self._marks.append({**mark, **kind, **self._viewport.place(vector, is_ray)})
        return [] if member is None else [member]


def _is_shown(report: CrosscheckReport, run: RunResult) -> bool:
    """An exact run has a view of its own only if it fails, and mpq only if Fraction does not."""
    if not run.is_exact:
        return True
    return not run.agrees and (run.arithmetic == "fraction" or report.exact_twin(run).agrees)


def _dullness(run: RunResult) -> tuple[bool, bool, bool]:
    """The page opens on a bug, or else on what rounding did to float64."""
    return not (run.cause == "bug" and run.is_exact), run.arithmetic != "float64", run.cause == "small-m"


def _side_by_side(report: CrosscheckReport, run: RunResult) -> list[RunResult]:
    """The exact run with the same M would lack a vertex beyond the cap too, so the modified one stands in."""
    is_capped = run.first_divergence is not None and run.first_divergence.kind == "beyond-cap"
    exact = report.runs[0] if is_capped or run.arithmetic == "fraction" else report.exact_twin(run)
    return [run] if exact is run else [exact, run]


def _viewport(report: CrosscheckReport) -> Viewport:
    apex = report.plan.cone.apex
    points: list[Vector] = list(report.vertices)
    if len(points) < 2:  # the answer has no extent, but the way to it may
        points.append(apex)
        for step in report.replay(report.runs[0]):
            points += [step.after.vertices[v] for v in step.new if v in step.after.vertices]
    elif max(map(abs, Viewport.around(points, (), len(apex)).point(apex))) <= _NEAR:
        points.append(apex)
    return Viewport.around(points, report.rays, len(apex))


def _view(report: CrosscheckReport, run: RunResult, viewport: Viewport, panel: int) -> dict[str, Any]:
    view: dict[str, Any] = {
        "label": f"{sentences.run_name(run)}, {run.arithmetic}: {sentences.cell(run)}",
        "marks": [],
    }
    if run.first_divergence is None:
        return view | {"text": "This run agrees with the exact answer.", "ok": True}
    faults = [("missing", run.lost, False), ("wrong", run.extra, False)]
    faults += [("missing", run.lost_rays, True), ("wrong", run.extra_rays, True)]
    view["marks"] = [
        {"step": len(report.plan.cuts) + 1, "panel": panel, "kind": kind, **viewport.place(vector, is_ray)}
        for kind, vectors, is_ray in faults
        for vector in vectors[:_MOST_FAULTS_MARKED]
    ]
    text = f"{sentences.parting(report, run)} {sentences.ending(run)} {sentences.advice(report, run)}"
    view |= {"text": text.strip(), "ok": False, "parting": run.first_divergence.cut}
    return view | {"axes": _axes(report, run.first_divergence, viewport)}


def _axes(report: CrosscheckReport, at: Divergence, viewport: Viewport) -> list[int]:
    """Those of the cut, which shows only if all its axes do, and then those where the vertex stands out."""
    normal = report.plan.cuts[at.cut - 1].a if 0 < at.cut <= len(report.plan.cuts) else ()
    vector = at.exact or at.computed
    return telling_axes(
        list(map(bool, normal)), viewport.place(vector, at.of == "ray")["at"] if vector else ()
    )


def _track(
    report: CrosscheckReport, run: RunResult, viewport: Viewport, budget: int, partings: Sequence[_Parting]
) -> Track:
    plan = report.plan
    cap = "" if run.big_m is None else f", M = {sentences.m_text(run.big_m)}"
    title = f"{'Exact' if run.is_exact else run.arithmetic}: {run.method} method{cap}"
    track = Track(title, viewport, budget, plan.lines, len(plan.cone.within) > len(plan.lines))

    def add(number: int, snapshot: Snapshot) -> None:
        here = [parting for parting in partings if parting.at.cut == number]
        track.add(number, snapshot, [v for parting in here for v in parting.mark(snapshot)])

    try:
        again = FastRun(run.start(plan, report.edge_test), CutList(plan.cuts))
    except BlowUpError:
        track.add(0, Snapshot())
        track.hold(0, f"The run cannot start: {run.stopped}.")
        return track
    add(0, Snapshot.of_lists(again.as_run().lists))
    for number, cut in enumerate(plan.cuts[: run.cuts_made], 1):
        progress("cuts", number, len(plan.cuts), "writing the page")
        if track.has_room or any(parting.at.cut == number for parting in partings):
            add(number, Snapshot.of_step(again.as_run().cut_ge(cut.a, cut.b)))
        again.advance()
    track.add(len(plan.cuts) + 1, Snapshot.of_lists(again.as_run().lists))
    if run.stopped:
        track.hold(
            run.cuts_made + 1, f"Stopped after {sentences.counted(run.cuts_made, 'cut')}: {run.stopped}."
        )
    return track


def _caption(report: CrosscheckReport, number: int, viewport: Viewport) -> dict[str, Any]:
    cuts = report.plan.cuts
    if number == 0:
        return {"title": "Start", "text": sentences.start_text(report)}
    if number > len(cuts):
        return {"title": "Result", "text": f"The exact answer: {dict(sentences.summary(report))['Exact']}."}
    cut = cuts[number - 1]
    return {
        "title": f"Cut {number:,} of {len(cuts):,}",
        "text": f"Keep {shown_row(cut.a, '≥', cut.b, 'x')} ({report.row_names[cut.row]}).",
        "plane": viewport.plane(cut.a, cut.b),
    }
