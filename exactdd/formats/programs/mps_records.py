"""What the records of an MPS file mean."""

import math
import re
from difflib import get_close_matches
from typing import Any

from exactdd.arithmetic import Reading
from exactdd.errors import InputError
from exactdd.formats.cells import looks_like_number
from exactdd.formats.listing import read_number
from exactdd.formats.programs.model import LinearProgram, Objective, Terms, not_a_polyhedron, not_linear
from exactdd.formats.source import Source
from exactdd.monitor import pulse


class Records:
    def __init__(self, source: Source, numbers: Reading | None) -> None:
        self.numbers = numbers
        self.program = LinearProgram(source)
        self.kinds: dict[str, str] = {}
        self.terms: dict[str, Terms] = {}
        self.weights: dict[str, Any] = {}
        self.vectors: dict[str, dict[str, Any]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}
        self.stated: dict[str, str] = {}  # the objective's SENSE and NAME, and a COMMENT on its sense
        self.last_column = ""
        self.new_columns = 0  # that BOUNDS adds
        self.known_numbers: dict[str, Any] = {}

    def about_objective(self, what: str, text: str) -> None:
        if what in self.stated or (what == "SENSE" and not re.fullmatch(r"(?i)(min|max)(imi[sz]e)?", text)):
            expected = "MIN or MAX" if what == "SENSE" else "one row's name"
            raise InputError(f"expected just {expected} under OBJ{what}, not {text[:40]!r}")
        else:
            self.stated[what] = text

    def row(self, fields: list[str], is_lazy: bool) -> None:
        kind = "".join(fields[:1]).upper()
        if is_lazy:
            kind = kind.rstrip("123")  # how lazy
        if kind == "N" and len(fields) == 6:  # a priority, a weight and two tolerances
            self.weights[fields[1]] = [self._number(text) for text in fields[2:]][1]
            fields = fields[:2]
        if len(fields) != 2 or kind not in ("N", "L", "G", "E") or fields[1] in self.kinds:
            raise InputError("expected N, L, G or E, and the name of a new row")
        self.kinds[fields[1]], self.terms[fields[1]] = kind, {}

    def entries(self, fields: list[str], has_no_name: bool) -> None:
        if has_no_name and self.last_column and not len(fields) % 2:
            fields = [self.last_column, *fields]
        pairs, self.last_column = self._pairs(fields[1:]), fields[0]
        column = self.program.column(fields[0])
        for row, value in pairs:
            _set_once(self.terms[row], column, value, row)

    def right_sides(self, section: str, fields: list[str]) -> None:
        if len(fields) % 2:
            self._check_set_name(section, fields[0])
        for row, value in self._pairs(fields[len(fields) % 2 :], may_be_infinite=section == "RHS"):
            _set_once(self.vectors[section], row, value, row)

    def quadratic_entry(self, line: int, fields: list[str]) -> None:
        if len(fields) not in (3, 5) or not all(name in self.program.columns for name in fields[:2]):
            raise InputError("expected two columns and a number of a quadratic objective")
        if any(map(self._number, fields[2::2])) and not self.program.objective_fault:
            self.program.objective_fault = not_linear(self.program.source, line)

    def bound(self, line: int, fields: list[str]) -> None:
        kind, names, columns = "".join(fields[:1]).upper(), fields[1:], self.program.columns
        if kind in ("BV", "LI", "UI", "SC", "SI"):
            raise not_a_polyhedron("semicontinuous variables" if kind == "SC" else "integer variables")
        if kind not in ("LO", "UP", "FX", "FR", "MI", "PL"):
            raise InputError(f"the bounds are LO, UP, FX, FR, MI and PL, not {kind[:40]!r}")
        low, high = -math.inf, math.inf
        if kind in ("LO", "UP", "FX") and names:
            low = high = self._number(names.pop(), may_be_infinite=True)
        elif len(names) in (2, 3) and looks_like_number(names[-1]) and (names[2:] or names[1] not in columns):
            names.pop()  # a number that means nothing
        if len(names) not in (1, 2):
            raise InputError("expected a kind of bound, a name, a column and perhaps a number")
        if len(names) == 2:
            self._check_set_name("BOUNDS", names[0])
        if names[-1] not in columns:
            self._doubt_new_column(line, names[-1])
        self.program.bound(
            line,
            names[-1],
            None if kind in ("UP", "PL") else low,
            None if kind in ("LO", "MI") else high,
        )

    def _doubt_new_column(self, line: int, name: str) -> None:
        """A column without entries may appear only here, but so does a misspelt one."""
        self.new_columns += 1
        known = {column.lower(): column for column in self.program.columns} if self.new_columns < 4 else {}
        for close in get_close_matches(name.lower(), known, 1, cutoff=0.8):
            message = f"{name[:40]!r} is read as a new column: did you mean {known[close][:40]!r}?"
            self.program.doubts.append((line, message))

    def finished(self) -> LinearProgram:
        program = self.program
        for name, column in program.columns.items():
            if program.upper.get(column, 0) < 0 and column not in program.lower:
                raise InputError(
                    f"{name[:40]!r} has a negative UP bound and no lower one, which GLPK and HiGHS then "
                    "take as 0, and CPLEX as -inf: add a line LO or MI to BOUNDS"
                )
        for row, kind in self.kinds.items():
            pulse()
            side, span = self.vectors["RHS"].get(row, 0), self.vectors["RANGES"].get(row)
            if kind == "N":
                if self.stated.get("NAME", row) == row:
                    program.objectives.append(
                        Objective(row, self.terms[row], -side, self.weights.get(row, 1))
                    )
            elif span is None or isinstance(side, float):
                low, high = -math.inf if kind == "L" else side, math.inf if kind == "G" else side
                program.constrain(row, self.terms[row], low, high)
            else:
                other = side + {"L": -abs(span), "G": abs(span)}.get(kind, span)
                program.constrain(row, self.terms[row], *sorted([side, other]))
        if "NAME" in self.stated and not program.objectives:
            program.objective_fault = program.source.error(None, "OBJNAME names no row of the kind N")
        program.sense = "max" if self.stated.get("SENSE", "").lower().startswith("max") else "min"
        if "COMMENT" in self.stated and "SENSE" not in self.stated:
            message = "is minimized, as by solvers, though a comment says '*SENSE:Maximize': add OBJSENSE MAX"
            program.objective_doubts.append((None, message))
        return program

    def _pairs(self, fields: list[str], may_be_infinite: bool = False) -> list[tuple[str, Any]]:
        if len(fields) not in (2, 4):
            raise InputError("expected a name, and then one or two pairs of a row and a number")
        for row in fields[::2]:
            if row not in self.kinds:
                raise InputError(f"{row[:40]!r} is not among the ROWS")
        return [(fields[i], self._number(fields[i + 1], may_be_infinite)) for i in range(0, len(fields), 2)]

    def _number(self, text: str, may_be_infinite: bool = False) -> Any:
        if may_be_infinite and "inf" in text.lower():
            return read_number(text, self.numbers, finite=False)
        if (value := self.known_numbers.get(text)) is None:
            value = self.known_numbers[text] = read_number(text, self.numbers, finite=True)
        return value

    def _check_set_name(self, section: str, name: str) -> None:
        if self.set_names.setdefault(section, name) != name:
            raise InputError(f"{name[:40]!r} is a second set of {section}: keep the one that is meant")


def _set_once(entries: dict[Any, Any], key: Any, value: Any, row: str) -> None:
    if key in entries:
        raise InputError(f"gives this entry of row {row[:40]!r} a second time")
    entries[key] = value
