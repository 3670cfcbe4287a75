"""The error of the float runs of a crosscheck against M."""

import math
from fractions import Fraction
from itertools import takewhile
from typing import Any

from exactdd.arithmetic import bound_text
from exactdd.crosschecking import CrosscheckReport, RunResult

_LOOKS = {"float64": ("#0072B2", "o"), "float32": ("#D55E00", "s")}


def safe_window(report: CrosscheckReport) -> tuple[Fraction, Fraction] | None:
    """From `min_big_m` to the last M before the first valid one with which float64 goes wrong."""
    valid = [(m, run) for m, run in _standard_runs(report, "float64") if m > report.min_big_m]
    safe = [m for m, _ in takewhile(lambda pair: pair[1].agrees, valid)]
    return (report.min_big_m, safe[-1]) if safe else None


def draw_errors(axes: Any, report: CrosscheckReport) -> None:
    """Both axes hold exponents, as M and the errors may lie beyond the range of floats."""
    from matplotlib.ticker import MaxNLocator

    errors = [_log(run.max_error) for run in report.runs if run.max_error and not run.is_exact] or [0.0]
    gap = 1 + (max(errors) - min(errors)) / 8
    floor, ceiling = min(errors) - gap, max(errors) + gap

    def height(run: RunResult) -> float:
        return ceiling if run.max_error is None else _log(run.max_error) if run.max_error else floor

    bounds = [bound for bound in (report.min_big_m, report.min_big_m_online) if bound > 0]
    places = [_log(m) for m in (*bounds, *(run.big_m for run in report.runs if run.big_m))]
    left, right = min(places) - 1, max(places) + 1
    if window := safe_window(report):
        low, high = bound_text(window[0], upwards=True), bound_text(window[1], upwards=False)
        label = f"safe in float64 where tried: {low} < M ≤ {high}"
        start = _log(window[0]) if window[0] > 0 else left
        axes.axvspan(start, _log(window[1]), color="#009E73", alpha=0.15, linewidth=0, label=label)
    if report.min_big_m_online > report.min_big_m:
        label = f"bound for every step: {bound_text(report.min_big_m_online, upwards=True)}"
        axes.axvline(_log(report.min_big_m_online), color="#555555", linestyle="dotted", label=label)
    wrong = []
    for name, (colour, marker) in _LOOKS.items():
        points = [(_log(m), height(run), run.agrees) for m, run in _standard_runs(report, name)]
        xs, ys, _ = zip(*points)
        axes.plot(xs, ys, color=colour, marker=marker, linestyle="", label=f"standard, {name}")
        axes.plot(xs, [math.nan if y == ceiling else y for y in ys], color=colour)
        wrong += [(x, y) for x, y, agrees in points if not agrees]
        modified = next(run for run in report.runs if run.arithmetic == name and run.big_m is None)
        label = f"modified, {name}" + ("" if modified.agrees else " (wrong)")
        style = {"linestyle": "dashed", "linewidth": 1, "marker": marker, "markerfacecolor": "white"}
        axes.plot([left + 0.3, right - 0.3], [height(modified)] * 2, color=colour, label=label, **style)
    if wrong:
        axes.plot(*zip(*wrong), linestyle="", marker="x", ms=13, color="black", label="the run is wrong")
    axes.set(
        xlim=(left, right),
        ylim=(floor - gap / 2, ceiling + gap / 2),
        xlabel="M",
        ylabel="largest error of a vertex",
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(8, integer=True))
        axis.set_major_formatter(lambda exponent, _: f"$10^{{{exponent:.0f}}}$")
    heights = {height(run) for run in report.runs if not run.is_exact}
    ends = {y: name for y, name in ((floor, "0"), (ceiling, "no answer")) if y in heights}
    ticks = {
        y: f"$10^{{{y:.0f}}}$" for y in axes.get_yticks() if floor + gap / 2 <= y <= ceiling - gap / 2
    } | ends
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.grid(alpha=0.25)
    axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, frameon=False)


def _standard_runs(report: CrosscheckReport, arithmetic: str) -> list[tuple[Fraction, RunResult]]:
    runs = [(run.big_m, run) for run in report.runs if run.big_m and run.arithmetic == arithmetic]
    return sorted(runs, key=lambda pair: pair[0])


def _log(value: Fraction) -> float:
    return math.log10(value.numerator) - math.log10(value.denominator)
