"""A crosscheck as text for a terminal, and as JSON."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

import click

from exactdd.arithmetic import approximate, exact, number_text, to_float
from exactdd.arithmetic.arithmetics import ARITHMETICS
from exactdd.audit.crosscheck import CrosscheckReport, Disagreement, Divergence, RunResult, Settings

_WIDTH = 100
_MOST_LISTED = 8

_ORIGINS = {
    "inequalities": "",
    "generators": "The input lists generators, so the runs use its facets, with normals of maximum norm 1. ",
    "vlp": "The input is a vector optimization problem, so the runs use the cuts of Algorithm 1. ",
}


def as_text(report: CrosscheckReport, color: bool = False) -> str:
    """A summary, a table of the runs, and a few sentences for each failure."""
    summary = "\n".join(_labelled(label, text) for label, text in _summary(report))
    notes = [_disagreement(report, wrong) for wrong in report.oracle_disagreements[:3]]
    notes += [_failure(report, runs) for runs in _grouped_failures(report)]
    paragraphs = [_wrapped(note, "", "  ") for note in notes or ["Every run agrees with the exact answer."]]
    return "\n\n".join([summary, _table(report, color), *paragraphs])


def as_json(report: CrosscheckReport) -> dict[str, Any]:
    """Exact numbers are strings. Floats, tolerances and measured errors are JSON numbers."""
    cone = report.plan.cone
    return {
        "ok": report.ok,
        "given": report.given,
        "ambient_dim": len(cone.apex),
        "vertices": _points(report.vertices),
        "rays": _points(report.rays),
        "lines": _points(report.lines),
        "start": {
            "rows": [report.row_names[i] for i in report.plan.start_rows],
            "apex": _point(cone.apex),
            "directions": _points(cone.directions),
            "cap_normal": _point(cone.cap_normal),
            "is_upper_image": report.plan.is_upper_image,
        },
        "cuts": len(report.plan.cuts),
        "edge_tests": report.edge_tests,
        "oracle_disagreements": [
            {**vars(wrong), "run": _settings_json(wrong.run), "pair": _points(wrong.pair)}
            for wrong in report.oracle_disagreements
        ],
        "engine_agrees": report.engine_agrees,
        "min_big_m": number_text(report.min_big_m),
        "min_big_m_online": number_text(report.min_big_m_online),
        "valid_big_m": number_text(report.valid_big_m),
        "runs": [_run_json(report, run) for run in report.runs],
    }


def _summary(report: CrosscheckReport) -> list[tuple[str, str]]:
    answer = ", ".join(
        [_count(len(report.vertices), "vertex"), _count(len(report.rays), "ray")]
        + [_count(len(report.lines), "line")] * bool(report.lines)
    )
    engine = (
        "the engine agrees" if report.engine_agrees else "THE ENGINE DISAGREES, which is a bug in exactdd"
    )
    wrong = len(report.oracle_disagreements)
    oracle = f"THE RANK ORACLE CONTRADICTS {wrong:,}" if wrong else "the rank oracle contradicts none"
    bounds = _bound(report.min_big_m), _bound(report.min_big_m_online)
    return [
        ("Exact", f"{answer if report.vertices else 'the empty set'}; {engine}"),
        ("Start", _ORIGINS[report.given] + _start(report)),
        ("Edge tests", f"{report.edge_tests:,} in the exact runs; {oracle}"),
        ("Valid M", "above {} for the final vertices, above {} for those of every step".format(*bounds)),
    ]


def _start(report: CrosscheckReport) -> str:
    plan = report.plan
    names = [report.row_names[i] for i in plan.start_rows]
    rows = _joined(names) if len(names) <= _MOST_LISTED else f"{len(names)} of the rows" if names else ""
    at = f"at {_shown(plan.cone.apex)}"
    if plan.is_upper_image:
        rows = f"the first {len(names)} rows" if len(names) > 1 else rows
        cone = f"The cone of {rows}, {at}, as in the paper"
    else:
        cone = f"The cone of {rows}, {at}, chosen as independent rows" if names else "The origin"
    across = ", orthogonal to the lines" if plan.lines else ""
    return f"{cone}{across}; then {_count(len(plan.cuts), 'cut')}."


def _table(report: CrosscheckReport, color: bool) -> str:
    rows: list[list[tuple[str, str | None]]] = [[(title, None) for title in ("method", "M", *ARITHMETICS)]]
    for big_m, group in groupby(report.runs, key=lambda run: run.big_m):
        runs = list(group)
        cells = [(_cell(run), "green" if run.agrees else "red") for run in runs]
        rows.append([(runs[0].method, None), ("-" if big_m is None else _m(big_m), None), *cells])
    widths = [max(len(text) for text, _ in column) + 3 for column in zip(*rows)]
    lines = [
        "".join(
            (click.style(text, fg=hue) if color and hue else text) + " " * (width - len(text))
            for (text, hue), width in zip(row, widths)
        ).rstrip()
        for row in rows
    ]
    legend = "In brackets: the largest distance between a run's vertices and the exact ones."
    return "\n".join([lines[0], "-" * (sum(widths) - 3), *lines[1:], legend])


def _cell(run: RunResult) -> str:
    verdict = "agrees" if run.agrees else str(run.cause).upper()
    if run.stopped:
        return f"{verdict} (stopped)"
    return (
        verdict if run.is_exact or run.max_error is None else f"{verdict} ({approximate(run.max_error, 1)})"
    )


def _grouped_failures(report: CrosscheckReport) -> Iterable[list[RunResult]]:
    """An M that is too small is one finding in all arithmetics. Failures of float32 come last."""
    groups: dict[Any, list[RunResult]] = {}
    for run in report.failures:
        is_shared = run.cause in ("small-m", "bug")
        groups.setdefault((run.big_m, run.cause, is_shared or run.arithmetic), []).append(run)
    return sorted(groups.values(), key=lambda runs: list(ARITHMETICS).index(runs[0].arithmetic))


def _failure(report: CrosscheckReport, runs: Sequence[RunResult]) -> str:
    run = runs[0]
    title = f"{_name(run)}, {_joined([each.arithmetic for each in runs])}: {run.cause}."
    return " ".join([title, _parting(report, run), _ending(run), _advice(report, run)])


def _parting(report: CrosscheckReport, run: RunResult) -> str:
    at = run.first_divergence
    assert at is not None
    when = "At the start" if not at.cut else f"At cut {at.cut} ({_row_name(report, at.cut)})"
    point = at.exact or at.computed
    what = f"the {at.of} {_shown(point)}" if point else f"a {at.of}"
    size = "" if at.size is None else approximate(at.size)
    if at.kind == "blow-up":
        return f"{when} the run breaks down."
    if at.kind == "beyond-cap":
        return f"{when} {what} is lost, because it lies {f'{size} beyond' if at.size else 'on'} the cap."
    if at.kind == "wrong-side":
        slack = at.computed_slack or 0.0
        seen = _side(0 if abs(slack) <= run.zero_tol else slack)
        return (
            f"{when} {what} is put {seen} the plane, but lies {_side(at.size or 0)} it: "
            f"its slack is {size}, computed as {approximate(slack)}."
        )
    if at.kind == "drifted":
        return f"{when} {what} drifts by {size}, which is more than its allowance."
    other = "the run has in its place" if at.kind == "lost" else "the exact run has"
    return f"{when} {what} is {at.kind}" + (f", {size} from what {other}." if size else ".")


def _side(slack: Fraction | float) -> str:
    return "inside" if slack > 0 else "outside" if slack < 0 else "on"


def _ending(run: RunResult) -> str:
    if run.stopped:
        return f"It was stopped after {_count(run.cuts_made, 'cut')}: {run.stopped}."
    if run.merged and run.merged == len(run.lost) and not (run.extra or run.lost_rays or run.extra_rays):
        return (
            f"It ends with {_count(len(run.vertices), 'vertex')} for {len(run.vertices) + run.merged:,}: "
            "the set is right within the allowance, but close vertices are merged."
        )
    parts = [
        f"{_count(len(listed), noun)} ({_tally(len(extra), len(lost))})"
        for listed, lost, extra, noun in (
            (run.vertices, run.lost, run.extra, "vertex"),
            (run.rays, run.lost_rays, run.extra_rays, "ray"),
        )
        if lost or extra
    ]
    return f"It ends with {_joined(parts)}."


def _tally(wrong: int, missing: int) -> str:
    return ", ".join(f"{count:,} {word}" for count, word in ((wrong, "wrong"), (missing, "missing")) if count)


def _advice(report: CrosscheckReport, run: RunResult) -> str:
    if run.cause == "bug":
        return "An exact run must not fail here, so the fault lies in the edge test or in exactdd."
    changes = _joined([_change(run, remedy) for remedy in run.remedies], "or")
    remedies = f"It agrees with {changes}." if changes else ""
    if run.cause == "small-m":
        return f"M must exceed {_bound(report.min_big_m)}. {remedies}".strip()
    if run.cause == "rounding" and run.big_m is not None:
        return f"No smaller valid M that was tried helps. {remedies}".strip()
    return remedies


def _change(run: Settings, remedy: Settings) -> str:
    if remedy.arithmetic != run.arithmetic:
        return "exact arithmetic" if remedy.is_exact else remedy.arithmetic
    if remedy.big_m != run.big_m:
        return "the modified method" if remedy.big_m is None else f"M = {_m(remedy.big_m)}"
    if remedy.formula != run.formula:
        return f"--formula {remedy.formula}"
    return f"--zero-tol {approximate(remedy.zero_tol)}"


def _disagreement(report: CrosscheckReport, wrong: Disagreement) -> str:
    first, second = (f"the {'vertex' if g[0] else 'direction'} {_shown(g[1:])}" for g in wrong.pair)
    return (
        f"{_name(wrong.run)}, {wrong.run.arithmetic}: at cut {wrong.cut} ({_row_name(report, wrong.cut)}) "
        f"the edge test finds {'an' if wrong.said_edge else 'no'} edge between {first} and {second}. "
        f"The rows tight on both have rank {wrong.rank}, and those of an edge have rank {wrong.edge_rank}."
    )


def _name(run: Settings) -> str:
    return "Modified" if run.big_m is None else f"Standard, M = {_m(run.big_m)}"


def _row_name(report: CrosscheckReport, cut: int) -> str:
    return report.row_names[report.plan.cuts[cut - 1].row]


def _m(value: Fraction) -> str:
    """As people type it: 1e4 and 1000, but with ten digits where a few would not tell two apart."""
    is_round = exact(approximate(value, 4)) == value
    return approximate(value, 4 if is_round else 10).replace("e+0", "e").replace("e+", "e")


def _bound(value: Fraction) -> str:
    """Rounded up, so that any M above the number shown is valid."""
    shown = exact(approximate(value, 6))
    if shown < value:
        shown = exact(approximate(value * (1 + Fraction(5, 10**6)), 6))
    return approximate(shown, 6)


def _shown(point: Sequence[Any]) -> str:
    entries = [approximate(x, 4) for x in point[:_MOST_LISTED]] + ["..."] * (len(point) > _MOST_LISTED)
    return f"({', '.join(entries)})"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else 'vertices' if noun == 'vertex' else noun + 's'}"


def _joined(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def _labelled(label: str, text: str) -> str:
    return _wrapped(text, f"{label:<12}", " " * 12)


def _wrapped(text: str, first: str, rest: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)


def _run_json(report: CrosscheckReport, run: RunResult) -> dict[str, Any]:
    return {
        **_settings_json(run),
        "agrees": run.agrees,
        "cause": run.cause,
        "first_divergence": run.first_divergence and _divergence_json(report, run, run.first_divergence),
        "stopped": run.stopped,
        "max_error": _measure(run.max_error),
        "remedies": [_settings_json(remedy) for remedy in run.remedies],
        "edge_tests": run.edge_tests,
        "vertices": _points(run.vertices),
        "rays": _points(run.rays),
    }


def _settings_json(run: Settings) -> dict[str, Any]:
    return {
        "method": run.method,
        "arithmetic": run.arithmetic,
        "big_m": None if run.big_m is None else number_text(run.big_m),
        "formula": run.formula,
        "tol": _measure(run.tol),
        "zero_tol": _measure(run.zero_tol),
    }


def _divergence_json(report: CrosscheckReport, run: RunResult, at: Divergence) -> dict[str, Any]:
    return {
        "cut": at.cut,
        "row": _row_name(report, at.cut) if at.cut else None,
        "kind": at.kind,
        "of": at.of,
        "exact": at.exact and _point(at.exact),
        "computed": at.computed and _point(at.computed),
        "size": _measure(at.size),
        "computed_slack": at.computed_slack,
        "text": _parting(report, run),
    }


def _measure(value: Fraction | None) -> float | str | None:
    """A float, or a decimal in a string where no float holds it."""
    if value is None:
        return None
    rounded = to_float(value)
    return rounded if math.isfinite(rounded) and (rounded or not value) else approximate(value, 17)


def _point(point: Sequence[Any]) -> list[Any]:
    return [x if isinstance(x, float) else number_text(x) for x in point]


def _points(points: Iterable[Sequence[Any]]) -> list[list[Any]]:
    return [_point(point) for point in points]
