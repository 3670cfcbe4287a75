"""MPS files, free or fixed, as a feasible set."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from exactdd.arithmetic import Reading
from exactdd.errors import InputError
from exactdd.formats.listing import Listing, read_number
from exactdd.formats.options import ReadOptions
from exactdd.formats.programs.model import LinearProgram, not_a_polyhedron
from exactdd.formats.source import Source
from exactdd.monitor import pulse

_READ = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_OF_THE_OBJECTIVE = ("NAME", "OBJSENSE", "OBJSENCE", "OBJNAME", "QUADOBJ", "QMATRIX")
_UNREAD = {
    **dict.fromkeys(("QSECTION", "QCMATRIX", "CSECTION"), "quadratic constraints"),
    **dict.fromkeys(("SOS", "INDICATORS", "GENCONS", "LAZYCONS", "USERCUTS"), "special constraints"),
}
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


def recognizes(source: Source) -> bool:
    return all(re.search(rf"(?m)^[ \t]*{name}[ \t]*$", source.text) for name in _READ[:2])


def parse(source: Source, options: ReadOptions) -> Listing:
    try:
        program = _read(source, options.numbers, str.split)
    except InputError as error:
        # Only the columns of the fixed layout can show a name with a blank in it.
        with suppress(InputError):
            return _read(source, options.numbers, _fixed_fields).feasible_set(source)
        raise error from None
    return program.feasible_set(source)


def _fixed_fields(text: str) -> list[str]:
    fields = [text[start:stop].strip() for start, stop in _FIXED_FIELDS]
    if "".join("".join(fields).split()) != "".join(text[:72].split()):
        raise InputError("has text between the fields")
    return [field for field in fields if field]


def _read(source: Source, numbers: Reading | None, split: Callable[[str], list[str]]) -> LinearProgram:
    reader, section = _RecordReader(numbers), "NAME"
    for line, text in enumerate(source.text.split("\n"), 1):
        words = text.split()
        if not words or words[0][0] in "*#":
            continue
        pulse()
        with source.named_in_errors(line):
            if words[0] == "ENDATA":
                return reader.finished()
            is_heading = len(words) == 1 or (not text[0].isspace() and words[0] not in _READ)
            if is_heading and words[0] in (*_READ, *_OF_THE_OBJECTIVE, *_UNREAD):
                is_objective = words[0] == "QSECTION" and reader.kinds.get(words[-1]) == "N"
                section = "QMATRIX" if is_objective else words[0]
            elif section in _UNREAD:
                raise not_a_polyhedron(_UNREAD[section])
            elif section in _READ:
                reader.take(section, split(re.sub(r"\s\$(\s.*)?$", "", text)))
    raise source.error(None, "has no line 'ENDATA', which closes an MPS file: it is cut short")


class _RecordReader:
    def __init__(self, numbers: Reading | None) -> None:
        self.numbers = numbers
        self.program = LinearProgram()
        self.kinds: dict[str, str] = {}
        self.terms: dict[str, dict[int, Any]] = {}
        self.vectors: dict[str, dict[str, Any]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}

    def take(self, section: str, fields: list[str]) -> None:
        if section == "ROWS":
            if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E") or fields[1] in self.kinds:
                raise InputError("expected N, L, G or E, and the name of a new row")
            self.kinds[fields[1]], self.terms[fields[1]] = fields[0].upper(), {}
        elif section == "BOUNDS":
            self._bound(fields)
        elif section == "COLUMNS":
            if "'MARKER'" in fields:
                raise not_a_polyhedron("integer variables, between 'MARKER' lines")
            for row, value in self._pairs(fields[1:], may_be_infinite=False):
                self._set_once(self.terms[row], self.program.column(fields[0]), value, row)
        else:
            if len(fields) % 2:
                self._check_set_name(section, fields[0])
            for row, value in self._pairs(fields[len(fields) % 2 :], may_be_infinite=section == "RHS"):
                self._set_once(self.vectors[section], row, value, row)

    def finished(self) -> LinearProgram:
        program = self.program
        for name, column in program.columns.items():
            if program.upper.get(column, 0) < 0 and column not in program.lower:
                raise InputError(
                    f"{name[:40]!r} has a negative UP bound and no lower one, which GLPK and HiGHS then "
                    "take as 0, and CPLEX as -inf: add a line LO or MI to BOUNDS"
                )
        for row, kind in self.kinds.items():
            side, span = self.vectors["RHS"].get(row, 0), self.vectors["RANGES"].get(row)
            if span is None or isinstance(side, float):
                ends = [-math.inf if kind == "L" else side, math.inf if kind == "G" else side]
            else:
                ends = sorted([side, side + {"L": -abs(span), "G": abs(span)}.get(kind, span)])
            if kind != "N":
                program.constrain(self.terms[row], *ends)
        return program

    def _pairs(self, fields: list[str], may_be_infinite: bool) -> list[tuple[str, Any]]:
        if len(fields) not in (2, 4):
            raise InputError("expected a name, and then one or two pairs of a row and a number")
        for row in fields[::2]:
            if row not in self.kinds:
                raise InputError(f"{row[:40]!r} is not among the ROWS")
        return [(row, self._number(text, may_be_infinite)) for row, text in zip(fields[::2], fields[1::2])]

    def _bound(self, fields: list[str]) -> None:
        kind, names = "".join(fields[:1]).upper(), fields[1:]
        if kind in ("BV", "LI", "UI", "SC", "SI"):
            raise not_a_polyhedron("semicontinuous variables" if kind == "SC" else "integer variables")
        if kind not in ("LO", "UP", "FX", "FR", "MI", "PL"):
            raise InputError(f"the bounds are LO, UP, FX, FR, MI and PL, not {kind[:40]!r}")
        low, high = -math.inf, math.inf
        if kind in ("LO", "UP", "FX") and names:
            low = high = self._number(names.pop(), may_be_infinite=True)
        elif len(names) == 3 or (
            len(names) == 2
            and re.fullmatch(r"[-+]?[\d.]+", names[1])
            and names[1] not in self.program.columns
        ):
            names.pop()  # a number that means nothing
        if len(names) not in (1, 2):
            raise InputError("expected a kind of bound, a name, a column and perhaps a number")
        if len(names) == 2:
            self._check_set_name("BOUNDS", names[0])
        column = self.program.column(names[-1])
        if kind not in ("UP", "PL"):
            self.program.lower[column] = low
        if kind not in ("LO", "MI"):
            self.program.upper[column] = high

    def _number(self, text: str, may_be_infinite: bool) -> Any:
        return read_number(text, self.numbers, finite=not may_be_infinite or "inf" not in text.lower())

    def _check_set_name(self, section: str, name: str) -> None:
        if self.set_names.setdefault(section, name) != name:
            raise InputError(f"{name[:40]!r} is a second set of {section}: keep the one that is meant")

    @staticmethod
    def _set_once(entries: dict[Any, Any], key: Any, value: Any, row: str) -> None:
        if key in entries:
            raise InputError(f"gives this entry of row {row[:40]!r} a second time")
        entries[key] = value
