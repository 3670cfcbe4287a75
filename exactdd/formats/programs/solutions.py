"""A solver's answer to a linear program: the files of HiGHS and GLPK, and lines of a name and a value."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import Reading, short_text
from exactdd.formats.json_format import load_json
from exactdd.formats.listing import H_KEYS, V_KEYS, Row, read_number
from exactdd.formats.programs import glpk_solutions, highs_solutions, named_values
from exactdd.formats.programs.names import CONSTANT_NAME
from exactdd.formats.programs.printout import Entry, Printout, Status
from exactdd.formats.source import NotTextError, Source
from exactdd.monitor import pulse

if TYPE_CHECKING:
    from exactdd.vop import Vlp


@dataclass(frozen=True)
class ProgramSolution:
    """None stands for what the file does not state. NaN and infinities come through as floats.

    In either sense, the objective is the sum of `reduced_costs` and of each row times its dual.
    """

    status: Status | None
    value: Any
    x: Row | None
    row_duals: Row | None
    reduced_costs: Row | None
    digits: int | None  # of the entries, where the file's style rounds them
    unread: tuple[str, ...]


def read_solution(source: Source, model: "Vlp", numbers: Reading | None = None) -> ProgramSolution | None:
    """In the order of the model's variables and rows. None if the file is no solution file."""
    if (printout := _printout(source, model.variable_names or ())) is None:
        return None

    def number(line: int, text: str) -> Any:
        pulse()
        with source.named_in_errors(line):
            return read_number(text, numbers, finite=False)

    def values(entries: Sequence[Entry] | None) -> Row | None:
        return None if entries is None else [number(entry.line, entry.text) for entry in entries]

    x, reduced_costs = (
        values(_by_variable(source, entries, model, printout.omits_zeros))
        for entries in (printout.x, printout.reduced_costs)
    )
    row_duals, unread = values(_by_row(printout.row_duals, model)), list(printout.unread)
    if printout.row_duals is not None and row_duals is None:
        unread.append("duals, whose rows are not the model's")
        reduced_costs = None
    if printout.status not in ("optimal", "feasible", None):  # the numbers are where the solver stopped
        return ProgramSolution(printout.status, None, None, None, None, None, ())
    value = None if printout.value is None else number(printout.value.line, printout.value.text)
    if printout.is_from_glpk and x is not None:
        value = _with_our_constant(source, model, value, x)
    return ProgramSolution(
        printout.status, value, x, row_duals, reduced_costs, printout.digits, tuple(unread)
    )


def is_solution(source: Source, names: Collection[str]) -> bool:
    """Whether the file states a solver's answer to a model with these variables."""
    return _printout(source, names) is not None or solution_answers(source) is not None


def solution_answers(source: Source) -> dict[str, Any] | None:
    """The `answers` of a JSON claim that has a solution or multipliers among them, and no list."""
    if not _is_json(source):
        return None
    claim = load_json(source)
    answers = claim.get("answers")
    if not isinstance(answers, dict) or claim.keys() & {*H_KEYS, *V_KEYS}:
        return None
    return answers if answers.keys() & {"solution", "multipliers"} else None


def _is_json(source: Source) -> bool:
    try:
        return source.text.lstrip().startswith("{") and '"answers"' in source.text
    except NotTextError:
        return False


def _printout(source: Source, names: Collection[str]) -> Printout | None:
    try:
        if _is_json(source):
            return None
        return (
            highs_solutions.parse(source) or glpk_solutions.parse(source) or named_values.parse(source, names)
        )
    except NotTextError:
        return None


def _by_variable(
    source: Source, entries: Sequence[Entry] | None, model: "Vlp", omits_zeros: bool
) -> Sequence[Entry] | None:
    if entries is None:
        return None
    names, count = model.variable_names, len(model.bounds)
    if names is None or (entries and not any(entry.name for entry in entries)):
        if len(entries) != count:
            raise source.error(None, f"has {len(entries):,} variables, but the model has {count:,}")
        return entries
    # Solvers write a blank in a name as an underscore, or drop it.
    place = {re.sub(" ", mark, name): j for mark in ("", "_", " ") for j, name in enumerate(names)}
    found: dict[int, Entry] = {}
    for entry in entries:
        if entry.name not in place:
            raise source.error(entry.line, f"{entry.name[:40]!r} is no variable of the model")
        if found.setdefault(place[entry.name], entry) is not entry:
            raise source.error(entry.line, f"gives {entry.name[:40]!r} a second time")
    for j, name in enumerate(names):
        if j not in found and not omits_zeros:
            raise source.error(None, f"has no value for the model's variable {name[:40]!r}")
        is_constant = j not in found and model.bounds[j] == (1, 1) and CONSTANT_NAME.fullmatch(name)
        found.setdefault(j, Entry(0, name, "1" if is_constant else "0"))
    return [found[j] for j in range(count)]


def _by_row(entries: Sequence[Entry] | None, model: "Vlp") -> Sequence[Entry] | None:
    """Each solver has its own names for unnamed rows, and some list the objective too."""
    if entries is None:
        return None
    by_name, names = {entry.name: entry for entry in entries}, model.row_names or ()
    if names and len(by_name) == len(entries) and by_name.keys() >= {*names}:
        return [by_name[name] for name in names]
    if len(entries) == len(model.rows) + 1:
        entries = [entry for entry in entries if not entry.may_be_objective]
    return entries if len(entries) == len(model.rows) else None


def _with_our_constant(source: Source, model: "Vlp", value: Any, x: Row) -> Any:
    """An objective's right side in MPS is its constant to GLPK, and minus its constant to HiGHS and to us."""
    constant = model.offset[0]
    if not constant or value is None or any(isinstance(entry, float) for entry in (value, *x)):
        return value
    if 100 * abs(value + 2 * constant - model.image(x)[0]) > abs(constant):
        return value
    shift = short_text(2 * constant)
    source.warn(None, f"GLPK gives the objective's constant the other sign, so {shift} is added to its value")
    return value + 2 * constant
