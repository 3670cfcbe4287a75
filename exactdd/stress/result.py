"""What a run found, and its report as text and as JSON."""

import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from exactdd import display
from exactdd.arithmetic import exact, number_text
from exactdd.cases.inputs import TRAITS
from exactdd.checking import RULE_VERSION
from exactdd.stress.protocol import printable
from exactdd.stress.summary import FAILURES, Example, Tally
from exactdd.tasks import Case

_TRAIT_WORDS = {"unbounded": "is unbounded", "flat": "is flat", "empty": "is empty", "lines": "holds a line"}


@dataclass(frozen=True)
class StressResult:
    """`str()` gives the report. `ok` means: it is finished, no case failed, and not all were declined.

    `finished` is None for an older file, which does not say how many cases were asked for. Then `ok` is only
    about the cases that it holds.
    """

    settings: dict[str, Any] = field(hash=False)
    total: Tally
    families: dict[str, Tally] = field(hash=False)
    examples: tuple[Example, ...]
    resumed: int
    results_file: Path
    finished: bool | None = True

    @property
    def ok(self) -> bool:
        total = self.total
        return self.finished is not False and not total.failures and total.declined < total.cases

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return stress_text(self)

    def _repr_html_(self) -> str:
        return display.table(self)

    def __repr__(self) -> str:
        return f"<StressResult: {self.total.failures:,} of {self.total.cases:,} cases failed>"


def stress_text(result: StressResult) -> str:
    total, name = result.total, printable(result.settings["implementation"])
    tried = total.cases - total.declined
    if total.failures:
        kinds = f"{len(total.kinds)} way{'s' * (len(total.kinds) > 1)}"
        headline = f"failed: {name} fails {total.failures:,} of {tried:,} cases, in {kinds}"
    elif result.finished is False:
        headline = f"unfinished: {name} has passed {tried:,} cases so far"
    elif tried and result.finished is None:
        headline = f"ok so far: {name} passes the {tried:,} cases that the file holds"
    elif tried:
        headline = f"ok: {name} passes all {tried:,} cases"
    else:
        headline = f"failed: {name} declined every case, so nothing was tested"
    lines = [f"{headline} (seed {result.settings['seed']})"]
    lines += [f"Of these: {total.in_words}."] * bool(total.failures)
    if result.finished is None:
        lines.append("The file does not say how many cases were asked for, so the run may have been stopped.")
    elif not result.finished:
        lines.append("The run has not finished. If it was stopped, the command that started it resumes it.")
    elif result.resumed == total.cases:
        lines.append("No case was run now: all come from the results file. Delete it to run them again.")
    if (rule := result.settings["rule"]) != RULE_VERSION:
        lines.append(
            f"These are the verdicts of exactdd {printable(result.settings['exactdd'])}, by rule {rule}. "
            f"A new run judges by rule {RULE_VERSION}, and may differ."
        )
    lines += ["", *_table(result)]
    examples = {example.kind: example for example in result.examples}
    for kind, count in total.kinds.items():
        title = f"{kind}: {count:,} case{'s' * (count > 1)}"
        lines += [
            "",
            *(_example_lines(examples[kind], title) if kind in examples else [f"{title}, not shrunk yet"]),
        ]
    resumed = f" ({result.resumed:,} cases were there already)" if result.resumed else ""
    return "\n".join([*lines, "", f"Results: {result.results_file}{resumed}"])


def stress_json(result: StressResult) -> dict[str, Any]:
    return {
        "ok": result.ok,
        "finished": result.finished,
        **_tally_json(result.total),
        "families": {name: _tally_json(tally) for name, tally in result.families.items()},
        "examples": [
            {
                "kind": example.kind,
                "family": example.family,
                "from_case": example.from_case,
                "problem": {
                    name: _exact(np.asarray(part).tolist()) for name, part in example.case.inputs.items()
                },
                "backward_error": None if example.backward_error is None else _exact(example.backward_error),
                "repeats": example.repeats,
                "report": example.report,
                "problem_file": str(example.problem_file),
                "test_file": str(example.test_file),
            }
            for example in result.examples
        ],
        "settings": result.settings,
        "resumed": result.resumed,
        "results_file": str(result.results_file),
    }


def contract_hint(case: Case) -> list[str]:
    """A failure on an unusual set often means only that the contract was not declared."""
    trait = next((name for name in reversed(TRAITS) if name in case.traits), None)
    if trait is None:
        return []
    return [
        f"This input {_TRAIT_WORDS[trait]}. To leave such inputs out: {trait}=False, or --without {trait}."
    ]


def family_table(result: StressResult) -> list[list[str]]:
    """The header comes first."""
    columns = [name for name in FAILURES if name in result.total.verdicts]
    declined = ["declined"] * bool(result.total.declined)
    rows = [["family", "cases", *declined, "failed", "rate", *columns]]
    for name, tally in [*result.families.items(), ("all", result.total)]:
        counts = [tally.cases, *[tally.declined] * len(declined), tally.failures]
        rate = f"{tally.rate:.1%}" if tally.cases > tally.declined else "-"
        rows.append(
            [name, *(f"{n:,}" for n in counts), rate, *(f"{tally.verdicts.get(c, 0):,}" for c in columns)]
        )
    return rows


def _table(result: StressResult) -> list[str]:
    rows = family_table(result)
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]


def _example_lines(example: Example, title: str) -> list[str]:
    origin = f"case {example.from_case} ({example.family})"
    if example.repeats:
        story = f"shrunk from {origin}"
    else:
        story = f"but {origin} went otherwise in a fresh process, so it depends on earlier calls or on chance"
    body = [
        repr(example.case),
        *filter(None, example.report.split("\n\n")[0].split("\n")),
        *contract_hint(example.case),
    ]
    if example.problem_file.exists():
        body.append(f"Saved as {example.problem_file}, with {example.test_file.name} beside it.")
    return [f"{title}, {story}", textwrap.indent("\n".join(body), "  ")]


def _tally_json(tally: Tally) -> dict[str, Any]:
    return {
        name: getattr(tally, name) for name in ("cases", "declined", "failures", "rate", "verdicts", "kinds")
    }


def _exact(value: Any) -> Any:
    return list(map(_exact, value)) if isinstance(value, list) else number_text(exact(value))
