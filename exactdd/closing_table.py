"""A pytest plugin: one table of all ready suites, at the end of the run.

pytest loads it for every project in the environment, so it imports nothing heavy. The counts come with each
test's report, and so also from the workers of pytest-xdist.
"""

import json
from collections import Counter, defaultdict
from typing import Any

PROPERTY = "exactdd"
_COLUMNS = ("cases", "passed", "declined", "known", "failed")


def pytest_terminal_summary(terminalreporter: Any) -> None:
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    notes = set()
    for report in (report for reports in terminalreporter.stats.values() for report in reports):
        for name, text in report.user_properties if getattr(report, "when", None) == "call" else ():
            if name == PROPERTY:
                suite, entry = report.nodeid.partition("[")[0], json.loads(text)
                counts[suite].update(entry["counts"])
                notes |= {f"{suite}: {note}" for note in entry["notes"]}
    if not counts:
        return
    rows = sorted(counts.items()) + [("all", sum(counts.values(), Counter()))] * (len(counts) > 1)
    width = max(len(name) for name, _ in rows)
    terminalreporter.section("exactdd")
    terminalreporter.line("suite".ljust(width) + "".join(f"{column:>10}" for column in _COLUMNS))
    for name, count in rows:
        terminalreporter.line(name.ljust(width) + "".join(f"{count[column]:>10,}" for column in _COLUMNS))
    for note in sorted(notes):
        terminalreporter.line(note)
