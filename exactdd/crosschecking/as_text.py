"""A crosscheck as text for a terminal."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import click

from exactdd.arithmetic.arithmetics import ARITHMETICS
from exactdd.crosschecking.results import CrosscheckFacts, RunResult
from exactdd.crosschecking.sentences import (
    advice,
    cell,
    ending,
    joined,
    m_text,
    objections,
    parting,
    run_name,
    summary,
)

_WIDTH = 100


def crosscheck_text(report: CrosscheckFacts, color: bool = False) -> str:
    """A summary, a table of the runs, and a few sentences for each failure."""
    head = "\n".join(_labelled(label, text) for label, text in summary(report))
    notes = objections(report)
    notes += [_failure(report, runs) for runs in _grouped_failures(report)]
    paragraphs = [_wrapped(note, "", "  ") for note in notes or ["Every run agrees with the exact answer."]]
    return "\n\n".join([head, _table(report, color), *paragraphs])


def _table(report: CrosscheckFacts, color: bool) -> str:
    rows: list[list[tuple[str, str | None]]] = [[(title, None) for title in ("method", "M", *ARITHMETICS)]]
    for big_m, group in groupby(report.runs, key=lambda run: run.big_m):
        runs = list(group)
        cells = [(cell(run), "green" if run.agrees else "red") for run in runs]
        rows.append([(runs[0].method, None), ("-" if big_m is None else m_text(big_m), None), *cells])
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


def _grouped_failures(report: CrosscheckFacts) -> Iterable[list[RunResult]]:
    """An M that is too small is one finding in all arithmetics. Failures of float32 come last."""
    groups: dict[Any, list[RunResult]] = {}
    for run in report.failures:
        is_shared = run.cause in ("small-m", "bug")
        groups.setdefault((run.big_m, run.cause, is_shared or run.arithmetic), []).append(run)
    return sorted(groups.values(), key=lambda runs: list(ARITHMETICS).index(runs[0].arithmetic))


def _failure(report: CrosscheckFacts, runs: Sequence[RunResult]) -> str:
    run = runs[0]
    title = f"{run_name(run)}, {joined([each.arithmetic for each in runs])}: {run.cause}."
    return " ".join([title, parting(report, run), ending(run), advice(report, run)])


def _labelled(label: str, text: str) -> str:
    return _wrapped(text, f"{label:<12}", " " * 12)


def _wrapped(text: str, first: str, rest: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)
