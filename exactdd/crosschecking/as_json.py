"""A crosscheck as JSON."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import approximate, number_text, to_float
from exactdd.crosschecking.results import CrosscheckFacts, Divergence, RunResult, RunSettings
from exactdd.crosschecking.sentences import parting, row_name


def crosscheck_json(report: CrosscheckFacts) -> dict[str, Any]:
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
        "order": report.order,
        "edge_tests": report.edge_tests,
        "oracle_disagreements": [
            {**vars(wrong), "run": _settings_json(wrong.run), "pair": _points(wrong.pair)}
            for wrong in report.oracle_disagreements
        ],
        "placements": report.placements,
        "edges": report.edges,
        "misplacements": [
            {**vars(wrong), "run": _settings_json(wrong.run), "member": _point(wrong.member)}
            for wrong in report.misplacements
        ],
        "engine_agrees": report.engine_agrees,
        "min_big_m": number_text(report.min_big_m),
        "min_big_m_online": number_text(report.min_big_m_online),
        "valid_big_m": number_text(report.valid_big_m),
        "runs": [_run_json(report, run) for run in report.runs],
    }


def _run_json(report: CrosscheckFacts, run: RunResult) -> dict[str, Any]:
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


def _settings_json(run: RunSettings) -> dict[str, Any]:
    return {
        "method": run.method,
        "arithmetic": run.arithmetic,
        "big_m": None if run.big_m is None else number_text(run.big_m),
        "formula": run.formula,
        "tol": _measure(run.tol),
        "zero_tol": _measure(run.zero_tol),
    }


def _divergence_json(report: CrosscheckFacts, run: RunResult, at: Divergence) -> dict[str, Any]:
    return {
        "cut": at.cut,
        "row": row_name(report, at.cut) if at.cut else None,
        "kind": at.kind,
        "of": at.of,
        "exact": at.exact and _point(at.exact),
        "computed": at.computed and _point(at.computed),
        "size": _measure(at.size),
        "computed_slack": at.computed_slack,
        "text": parting(report, run),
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
