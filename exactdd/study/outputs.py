"""The study as text, JSON, CSV and plots."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby
from operator import attrgetter
from statistics import fmean
from typing import Any

from exactdd.arithmetic import approximate, number_text
from exactdd.errors import import_extra
from exactdd.study import PARTS, Study
from exactdd.study.measures import PROCEDURES

JSON_VERSION = 1

_STYLES = (("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"))
_PANELS_PER_ROW = 3


def study_json(study: Study) -> dict[str, Any]:
    head = {"format": "exactdd-study", "version": JSON_VERSION, "seed": study.seed}
    parts = {part: list(map(asdict, getattr(study, part))) for part in PARTS}
    return {**head, "big_m": number_text(study.big_m), "cap_too_low": study.cap_too_low, **parts}


def study_text(study: Study) -> str:
    lines = [f"seed {study.seed}, M = {approximate(study.big_m, 6)}"]
    if study.cap_too_low:
        lines.append(
            f"Warning: this M hides a vertex from Variant 1 in {study.cap_too_low} of the problems, "
            "so its counts and times may be too low. Raise --big-m."
        )
    if not (study.table or study.times or study.errors):
        lines.append("The runs are too short to give a row: take more variables.")
    for (d, n), rows in _groups(study.table, "d", "n"):
        lines += ["", f"Vertices of Variant 1, d = {d}, n = {n}"]
        lines.append("iteration  sample  actual  artificial  % artificial  % in the paper")
        for row in rows:
            paper = "-" if row.paper_percent_artificial is None else f"{row.paper_percent_artificial:.1f}"
            lines.append(
                f"{row.iteration:9}{row.sample:8}{row.actual:8.2f}{row.artificial:12.2f}"
                f"{row.percent_artificial:14.1f}{paper:>16}"
            )
    if study.times:
        lines += ["", "Mean microseconds per iteration"]
        lines.append("  d    n  sample  iterations" + "".join(f"{name:>13}" for name in PROCEDURES))
    for (d, n, sample), rows in _groups(study.times, "d", "n", "sample"):
        means = {name: 1e6 * fmean(map(attrgetter(name), rows)) for name in PROCEDURES}
        ranking = " < ".join(sorted(means, key=means.__getitem__))
        numbers = "".join(f"{mean:13.0f}" for mean in means.values())
        lines.append(f"{d:3}{n:5}{sample:8}{len(rows):12}{numbers}  {ranking}")
    for (d, n), rows in _groups(study.errors, "d", "n"):
        lines += ["", f"Wrong float64 runs of {rows[0].runs}, d = {d}, n = {n}"]
        lines.append("       M  lerp  weighted  cap too low")
        for lerp, weighted in zip(*(group for _, group in _groups(rows, "formula"))):
            name = "modified" if lerp.big_m is None else f"{lerp.big_m:.0e}"
            lines.append(f"{name:>8}{lerp.wrong:6}{weighted.wrong:10}{lerp.cap_too_low:13}")
    return "\n".join(lines)


def csv_files(study: Study) -> dict[str, str]:
    files = {}
    for part in PARTS:
        if rows := list(map(asdict, getattr(study, part))):
            text = io.StringIO()
            writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
            files[f"{part}.csv"] = text.getvalue()
    return files


def figure_class() -> Any:
    return import_extra("matplotlib.figure", "plot", "plotting the study (skip it with --no-plots)").Figure


def plot_files(study: Study) -> dict[str, bytes]:
    plots = (
        ("table", ("d", "n"), _draw_counts),
        ("times", ("d", "n", "sample"), _draw_times),
        ("errors", ("d", "n"), _draw_errors),
    )
    files = {}
    for part, keys, draw in plots:
        if groups := list(_groups(getattr(study, part), *keys)):
            columns = min(len(groups), _PANELS_PER_ROW)
            height = -(-len(groups) // columns)
            figure = figure_class()(figsize=(4.8 * columns, 3.6 * height), layout="constrained")
            for place, (values, rows) in enumerate(groups, 1):
                axes = figure.add_subplot(height, columns, place)
                axes.set_title(", ".join(f"{key} = {value}" for key, value in zip(keys, values)))
                axes.grid(alpha=0.25)
                draw(axes, rows)
                axes.legend(fontsize="small")
            image = io.BytesIO()
            figure.savefig(image, format="png", dpi=120)
            files[f"{part}.png"] = image.getvalue()
    return files


def _draw_counts(axes: Any, rows: Sequence[Any]) -> None:
    for (colour, marker), label, name in zip(
        _STYLES, ("exactdd", "Kaya and Ulus"), ("percent_artificial", "paper_percent_artificial")
    ):
        if getattr(rows[0], name) is not None:
            axes.plot(*_columns(rows, "iteration", name), color=colour, marker=marker, label=label)
    axes.set(xlabel="iteration", ylabel="artificial vertices, %", ylim=(0, 100))


def _draw_times(axes: Any, rows: Sequence[Any]) -> None:
    for (colour, marker), name in zip(_STYLES, PROCEDURES):
        iterations, seconds = _columns(rows, "iteration", name)
        axes.plot(iterations, [1000 * x for x in seconds], color=colour, marker=marker, ms=3, label=name)
    axes.set(xlabel="iteration", ylabel="milliseconds", ylim=(0, None))
    axes.locator_params(axis="x", integer=True)


def _draw_errors(axes: Any, rows: Sequence[Any]) -> None:
    for (colour, marker), size, (formula, group) in zip(_STYLES, (9, 4), _groups(rows, "formula")):
        *standard, modified = (100 * row.wrong / row.runs for row in group)
        big_ms = [row.big_m for row in group[:-1]]
        axes.plot(big_ms, standard, color=colour, marker=marker, ms=size, label=f"standard, {formula}")
        axes.axhline(modified, color=colour, linestyle=(size, (4, 4)), label=f"modified, {formula}")
    axes.set(xlabel="M", ylabel="wrong float64 runs, %", xscale="log", ylim=(-5, 105))


def _columns(rows: Sequence[Any], *names: str) -> list[list[Any]]:
    return [[getattr(row, name) for row in rows] for name in names]


def _groups(rows: Sequence[Any], *keys: str) -> Iterator[tuple[Any, list[Any]]]:
    return ((key, list(group)) for key, group in groupby(rows, attrgetter(*keys)))
