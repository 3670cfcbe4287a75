"""The solution files of GLPK, printable (-o) and plain (-w). HiGHS can write both styles too."""

import re

from exactdd.formats.programs.printout import Entry, Printout, Status, status_of
from exactdd.formats.source import Source

_PLAIN = re.compile(r"(?m)^[ \t]*s +(bas|ipt|mip) +[0-9]+ +[0-9]+ ")
_PRINTABLE = re.compile(r"(?m)^[ \t]*Non-zeros:.*\s+Status: *(.*)\s+Objective: *(?:(.*) = )?(\S+) \(M")
_ENTRY = re.compile(r" *([0-9]+) (\S.*)")
_UNREAD = ("row activities", "basis")


def parse(source: Source) -> Printout | None:
    if _PLAIN.search(source.text):
        return _plain(source)
    head = _PRINTABLE.search(source.text)
    return None if head is None else _printable(source, head)


def _plain(source: Source) -> Printout:
    """Entries are numbered, and have no names."""
    records: dict[str, list[tuple[int, list[str]]]] = {"s": [], "i": [], "j": [], "e": []}
    for line, words in enumerate(map(str.split, source.text.split("\n")), 1):
        if words and words[0] in records:
            records[words[0]].append((line, words[1:]))
        elif words and words[0] != "c":
            raise source.error(
                line, f"starts with {words[0][:20]!r}, but GLPK's lines start with c, s, i, j or e"
            )
    (line, (kind, *sizes)), *others = records["s"]
    if others or len(sizes) != 4 + (kind == "bas"):
        raise source.error(
            line, "expected one line 's', with the sizes, the status and the objective's value"
        )
    status, value = _plain_status(source, kind, sizes[2:-1]), Entry(line, "", sizes[-1])
    if status not in ("optimal", "feasible"):
        return Printout(status)
    width = {"bas": 4, "ipt": 3, "mip": 2}[kind]
    for key, count in zip("ij", sizes):
        if [words[:1] for _, words in records[key]] != [[str(i + 1)] for i in range(len(records[key]))]:
            raise source.error(None, f"its lines {key!r} are not numbered 1, 2, 3 and so on")
        if str(len(records[key])) != count:
            raise source.error(line, f"declares {count[:20]} lines {key!r}, but has {len(records[key])}")
        for at, words in records[key]:
            if len(words) != width:
                raise source.error(at, f"has {len(words)} fields after {key!r}, but needs {width}")
    x = [Entry(at, "", words[-1 if kind == "mip" else -2]) for at, words in records["j"]]
    if kind == "mip":
        return Printout(status, value, x, unread=_UNREAD[:1], is_from_glpk=True)
    rows, costs = ([Entry(at, "", words[-1]) for at, words in records[key]] for key in "ij")
    # HiGHS lists the objective among the rows: its activity is the value, and its dual is 0.
    if free := [i for i, (_, words) in enumerate(records["i"]) if _is_objective(words, value.text)]:
        rows[free[-1]] = rows[free[-1]]._replace(may_be_objective=len(free) == 1)
    return Printout(status, value, x, rows, costs, _UNREAD[: 1 + (kind == "bas")], is_from_glpk=True)


def _is_objective(words: list[str], value: str) -> bool:
    try:
        return float(words[-1]) == 0 and abs(float(words[-2]) - float(value)) <= 1e-9 * abs(float(value))
    except ValueError:
        return False


def _plain_status(source: Source, kind: str, letters: list[str]) -> Status:
    """A basis has a primal and a dual letter, each for feasible, infeasible, none or undefined."""
    statuses: dict[str, Status] = {
        **dict.fromkeys(("ff", "o"), "optimal"),
        **dict.fromkeys(("f", "fi", "fu"), "feasible"),
        **dict.fromkeys(("n", "nf", "ni", "nn", "nu"), "infeasible"),
        **dict.fromkeys(("in", "un"), "infeasible or unbounded"),
        "fn": "unbounded",
    }
    status = statuses.get("".join(letters), "unknown")
    # HiGHS has no letters for how it ended, and says that in the comment alone.
    remark = re.search(r"(?m)^[ \t]*c Status: *(.*)", source.text)
    stated = status_of(remark[1]) if remark else "unknown"
    return stated if status in ("feasible", "unknown") and stated in ("infeasible", "unbounded") else status


def _printable(source: Source, head: re.Match[str]) -> Printout:
    status = status_of(head[1].replace("INTEGER", "").replace("EMPTY", "INFEASIBLE"))
    if status not in ("optimal", "feasible"):
        return Printout(status)
    tables: dict[str, list[tuple[int, str, list[str]]]] = {}
    table, has_duals, margin = None, False, 0
    lines = ((line, text) for line, text in enumerate(source.text.split("\n"), 1) if text.strip())
    for line, text in lines:
        if title := re.match(r" *No\. +(Row|Column) name", text):
            table, has_duals, margin = (
                tables.setdefault(title[1], []),
                "Marginal" in text,
                text.index("No.") - 3,
            )
        elif text.lstrip().startswith(("Karush", "Integer feas", "End of")):
            table = None
        elif table is not None and (entry := _ENTRY.match(text)):
            # A name of more than 12 characters has its line to itself. The other columns are of fixed width.
            is_long = len(entry[2].split()) == 1
            name = entry[2].strip() if is_long else text[margin + 7 : margin + 19].strip()
            rest = (next(lines, (0, ""))[1] if is_long else text)[margin:]
            if not rest:
                break
            cells = [rest[start : start + 14].strip() for start in (22, 64)]
            if not cells[0] or any(rest[start : start + 1].strip() for start in (22, 36, 50, 64)):
                raise source.error(line, "is not laid out in GLPK's columns: give the file as GLPK wrote it")
            table.append((line, name, [cells[0], "0" if cells[1] in ("", "< eps") else cells[1]]))
    if "Column" not in tables or table is not None:
        raise source.error(None, "stops within its tables: it is cut short")
    value = Entry(source.text.count("\n", 0, head.start(3)) + 1, "", head[3])
    x, costs = ([Entry(line, name, cells[k]) for line, name, cells in tables["Column"]] for k in (0, 1))
    rows = [Entry(line, name, cells[1], name == head[2]) for line, name, cells in tables.get("Row", ())]
    primal = Printout(status, value, x, unread=_UNREAD, digits=6, is_from_glpk=True)
    return primal._replace(row_duals=rows, reduced_costs=costs) if has_duals else primal
