"""A last row that sums up the others, as spreadsheets often have."""

import re
from collections.abc import Collection, Sequence

from exactdd.formats.listing import Row
from exactdd.formats.source import Source
from exactdd.formats.tables.grid import Grid

_SUMMARY = re.compile(
    r"(grand |sub)?(tota+l[es]?|s[ou]mm?[ae]?|gesamt\w*|insgesamt|ergebnis|razem"
    r"|итого|всего|сумма|[合总總][计計]"
    r"|σ|∑|mean|median|average|avg|mittelwert|durchschnitt|moyenne|m[eé]dia|promedio|gemiddelde)\W*"
)


def doubt_summary(source: Source, grid: Grid, labels: Collection[int], rows: Sequence[Row]) -> None:
    """The label is one sign, and the numbers are another. A corner of a square is the sum of others too."""
    if len(rows) < 3:
        return
    line, last = grid.lines[-1]
    for place in labels:
        is_named = _SUMMARY.fullmatch(last[place].lower())
        shapes = [re.sub(r"^[^\W\d](?![^\W\d])|\d+", "0", cell) for cell in grid.column(place)]
        is_odd = len({*shapes[:-1]}) == 1 and "0" in shapes[0] and "0" not in shapes[-1]
        if not is_named and not is_odd:
            continue
        is_sum = all(
            not any(isinstance(x, float) for x in column) and sum(column[:-1]) == column[-1]
            for column in zip(*rows)
        )
        label = f"entry {place + 1}: {last[place][:40]!r}"
        if is_named and is_sum:
            raise source.error(line, f"{label} sums up the others: remove this row")
        if is_named or is_sum:
            source.warn(line, f"{label} is read as a row, but may sum up the others: remove or rename it")
