"""Lines of a variable's name and its value, as Gurobi and SCIP write them, or a few lines of a script."""

import re
from collections.abc import Collection

from exactdd.formats.cells import looks_like_number
from exactdd.formats.programs.printout import Entry, Printout, status_of
from exactdd.formats.source import Source
from exactdd.monitor import pulse

_VALUE = re.compile(r"(?i)(?:#\s*)?(?:objective(?:[ _]value)?|=obj=)[\s:=,;]+(\S+)")
_STATUS = re.compile(r"(?i)(?:#\s*)?(?:solution |model )?status[\s:=,;]+(.+?)(?: solution found)?")
_MARK = re.compile(r"\s*[:=,;]\s*|\s+")
_COST = re.compile(r"\s*\(obj:[^)]*\)$")  # SCIP's


def parse(source: Source, names: Collection[str]) -> Printout | None:
    """None unless the lines name the model's variables. Those that are left out are 0."""
    if not (known := {*names}):
        return None
    x: list[Entry] = []
    strays: list[tuple[int, str]] = []
    status = value = None
    for line, text in enumerate(map(str.strip, source.text.split("\n")), 1):
        if not line % 4096:
            pulse()
        if not text.strip(",;"):
            continue
        if entry := _entry(line, _COST.sub("", text), known):
            x.append(entry)
        elif stated := _VALUE.fullmatch(text):
            value = Entry(line, "", stated[1])
        elif stated := _STATUS.fullmatch(text):
            status = status_of(stated[1])
        elif text[0] != "#" and (x or _is_like_an_entry(text, known)):
            strays.append((line, text))  # anything else is a title or a header
    # A table of points may have a column of numbers that are the variables' names too.
    if all(looks_like_number(entry.name) for entry in x) and (len(x) < len(known) or strays):
        return Printout(status, value) if (status or value) and not x and not strays else None
    if len(strays) > len(x):
        return None
    for line, text in strays[:1]:
        raise source.error(line, f"expected a variable of the model and its value, not {text[:40]!r}")
    return Printout(status, value, x, omits_zeros=True)


def _is_like_an_entry(text: str, known: Collection[str]) -> bool:
    """It starts with a variable, whatever became of its value, or it is one word and a number."""
    if any(text[: mark.start()].strip("\"'") in known for mark in _MARK.finditer(text + " ")):
        return True
    *name, value = re.split(r"[\s:=,;]+", text.rstrip(",;"))
    return looks_like_number(value) and not (len(name) > 1 and all(map(str.isalpha, name)))


def _entry(line: int, text: str, known: Collection[str]) -> Entry | None:
    """A name may hold the marks that separate it from its value, as x[1,2] does."""
    for mark in list(_MARK.finditer(text := text.rstrip(",;")))[:-3:-1]:
        name, value = text[: mark.start()].strip("\"'"), text[mark.end() :].strip('"')
        if "," not in mark[0] and value.count(",") == 1 and not re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", value):
            value = value.replace(",", ".")
        if name in known and looks_like_number(value) and not re.search(r"[\s,;]", value):
            return Entry(line, name, value)
    return None
