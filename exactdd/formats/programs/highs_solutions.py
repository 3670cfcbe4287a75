"""The solution files of HiGHS, in its raw, sparse and pretty styles."""

import re

from exactdd.formats.programs.printout import Entry, Printout, status_of
from exactdd.formats.source import Source

_RAW = re.compile(r"(?m)^[ \t]*Model status[ \t]*\n\s*(.*)")
_PRIMAL = re.compile(r"(?m)^[ \t]*# Primal solution values")
_PRETTY = re.compile(r"(?m)^[ \t]*Index +Status +Lower +Upper +Primal +Dual\b")
_LIST = re.compile(r"# (Columns|Rows) (-?)([0-9]{1,9})( sparse)?")


def parse(source: Source) -> Printout | None:
    if (status := _RAW.search(source.text)) and _PRIMAL.search(source.text):
        return _raw(source)._replace(status=status_of(status[1]))
    return _pretty(source) if _PRETTY.search(source.text) else None


def _raw(source: Source) -> Printout:
    lines = [(line, text.strip()) for line, text in enumerate(source.text.split("\n"), 1) if text.strip()]
    lists: dict[tuple[str, str], list[Entry]] = {}
    part, value, is_sparse, place = "", None, False, 0
    while place < len(lines):
        (line, text), place = lines[place], place + 1
        if part and (heading := _LIST.fullmatch(text)):
            count, has_places = int(heading[3]), bool(heading[2] or heading[4])
            body, place = lines[place : place + count], place + count
            if len(body) < count or any(_LIST.fullmatch(text) or text.startswith("# ") for _, text in body):
                raise source.error(line, f"declares {count:,} entries, but fewer follow: it is cut short")
            is_sparse = is_sparse or has_places
            lists[part, heading[1]] = [_entry(line, text, has_places) for line, text in body]
        elif text.startswith("# ") and (part or _PRIMAL.match(text)):
            if (part := text.split()[1]) not in ("Primal", "Dual", "Basis"):
                raise source.error(line, f"{text[:40]!r} is no heading of HiGHS")
        elif text.startswith("Objective ") and part == "Primal":
            value = Entry(line, "", text.split(None, 1)[1])
        elif part in ("Primal", "Dual") and text not in ("Feasible", "Infeasible", "None"):
            raise source.error(line, f"{text[:40]!r} stands outside the lists that the file declares")
    if value is not None and ("Primal", "Columns") not in lists:
        raise source.error(None, "has an objective value, but no line '# Columns': it is cut short")
    unread = {"row activities": ("Primal", "Rows"), "basis": ("Basis", "Columns")}
    return Printout(
        value=value,
        x=lists.get(("Primal", "Columns")),
        row_duals=lists.get(("Dual", "Rows")),
        reduced_costs=lists.get(("Dual", "Columns")),
        unread=tuple(name for name, key in unread.items() if key in lists),
        omits_zeros=is_sparse,
    )


def _entry(line: int, text: str, has_place: bool) -> Entry:
    *name, value = text.split()[: -1 if has_place else None] or [text]
    return Entry(line, " ".join(name), value)


def _pretty(source: Source) -> Printout:
    """The columns are of fixed width, and those of the status and the values may be blank."""
    status = re.search(r"(?m)^[ \t]*Model status *: *(.*)", source.text)
    if status is None:
        raise source.error(None, "has no line 'Model status': it is cut short")
    tables: dict[str, list[tuple[int, list[str]]]] = {"Columns": [], "Rows": []}
    table, value = None, None
    for line, words in enumerate(map(str.split, source.text.split("\n")), 1):
        if len(words) == 1 and words[0] in tables:
            table = tables[words[0]]
        elif words[:2] == ["Objective", "value:"]:
            value = Entry(line, "", "".join(words[2:]))
        elif words and words[0].isdigit() and table is not None:
            table.append((line, words[1 + bool(re.fullmatch("[A-Z?]{2}", "".join(words[1:2]))) :][2:]))
    columns, rows = tables.values()
    if all(len(words) < 2 for _, words in columns):  # just names
        return Printout(status_of(status[1]))
    has_duals = all(len(words) > 2 for _, words in columns + rows)

    def entries(table: list[tuple[int, list[str]]], place: int) -> list[Entry]:
        if short := [line for line, words in table if len(words) <= place]:
            raise source.error(short[0], "lacks a value that the other lines have")
        return [Entry(line, " ".join(words[1 + has_duals :]), words[place]) for line, words in table]

    primal = Printout(
        status_of(status[1]), value, entries(columns, 0), unread=("row activities", "basis"), digits=6
    )
    return (
        primal._replace(row_duals=entries(rows, 1), reduced_costs=entries(columns, 1))
        if has_duals
        else primal
    )
