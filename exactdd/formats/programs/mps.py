"""MPS files, free or fixed, with one objective or, as in PolySCIP's .mop files, with several."""

import math
import re
from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

from exactdd.arithmetic import Reading
from exactdd.errors import InputError
from exactdd.formats.cells import looks_like_number
from exactdd.formats.listing import read_number
from exactdd.formats.options import ReadOptions
from exactdd.formats.programs.model import LinearProgram, Objective, Terms, not_a_polyhedron, not_linear
from exactdd.formats.source import Source
from exactdd.formats.tokens import doubt_what_follows
from exactdd.monitor import pulse

_OF_ROWS = ("ROWS", "LAZYCONS")
_OF_PAIRS = ("COLUMNS", "RHS", "RANGES")
_QUADRATIC = ("QUADOBJ", "QMATRIX")
_UNREAD = {
    **dict.fromkeys(("QSECTION", "QCMATRIX", "CSECTION"), "quadratic constraints"),
    **dict.fromkeys(("SOS", "SETS", "INDICATORS", "GENCONS", "USERCUTS"), "special constraints"),
}
# The most words that may follow a heading on its line.
_HEADINGS = {
    **dict.fromkeys((*_OF_ROWS, *_OF_PAIRS, "BOUNDS", *_QUADRATIC, *_UNREAD, "ENDATA"), 0),
    **dict.fromkeys(("OBJSENSE", "OBJSENCE", "OBJNAME", "QSECTION", "QCMATRIX"), 1),
    "CSECTION": 3,
}
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


def recognizes(source: Source) -> bool:
    # In lower case these could be two titles of a table.
    marks = (r"(?m)^[ \t]*ROWS[ \t]*$|(?i:^[ \t]*rows\s*\n\s*[NLGE][ \t])", r"(?im)^[ \t]*columns[ \t]*$")
    return all(re.search(mark, source.text) for mark in marks)


def parse(source: Source, options: ReadOptions) -> LinearProgram:
    # Only the columns of the fixed layout can show a name with a blank in it.
    failures = []
    for split in (str.split, _fixed_fields):
        reader = _Reader(source, options.numbers, split)
        try:
            program = reader.read()
        except InputError as error:
            failures.append((reader.line, source.error(reader.line or None, str(error))))
        else:
            doubt_what_follows(source, reader.last_line, "ENDATA", "*#", _is_statement)
            return program
    raise max(failures, key=lambda failure: failure[0] or math.inf)[1]  # the layout that got further


def _fixed_fields(text: str) -> list[str]:
    fields = [text[start:stop].strip() for start, stop in _FIXED_FIELDS]
    if len(text.rstrip()) > 80 or "".join("".join(fields).split()) != "".join(text[:72].split()):
        raise InputError("has text between the fields")
    return [field for field in fields if field]


class _Reader:
    def __init__(self, source: Source, numbers: Reading | None, split: Callable[[str], list[str]]) -> None:
        self.numbers, self.split = numbers, split
        self.program = LinearProgram(source)
        self.line = 0  # where a fault lies, or 0 for the file as a whole
        self.last_line = 0
        self.section = "NAME"
        self.margin = 0  # of the headings, where the whole file is indented
        self.kinds: dict[str, str] = {}
        self.terms: dict[str, Terms] = {}
        self.weights: dict[str, Any] = {}
        self.vectors: dict[str, dict[str, Any]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}
        self.stated: dict[str, str] = {}  # the objective's SENSE and NAME
        self.last_column = ""
        self.new_columns = 0  # that BOUNDS adds
        self.open_marker = 0  # the line of an INTORG
        self.known_numbers: dict[str, Any] = {}

    def read(self) -> LinearProgram:
        texts = self.program.source.text.split("\n")
        for self.line, text in enumerate(texts, 1):
            words = text.split()
            if not words or (words[0][0] in "*#" and self._is_comment(text, words)):
                continue
            if not self.line % 256:
                pulse()
            if len(words) > _HEADINGS.get(words[0].upper(), -1) + 1 or not self._is_heading(text, words):
                self._record(text, words)
            elif self.section == "ENDATA":
                self.last_line = self.line
                return self._finished()
        self.line = 0
        raise InputError("has no line 'ENDATA', which closes an MPS file: it is cut short")

    def _is_comment(self, text: str, words: list[str]) -> bool:
        """Only the first column marks a comment. Further in, a name may start like one."""
        is_record = self.section in _OF_PAIRS and (
            words[0] in self.kinds
            or (len(words) > 2 and words[1] in self.kinds and looks_like_number(words[2]))
        )
        if is_record and text[: self.margin + 1].isspace():
            return False
        if is_record and words[0][0] == "#" and words[0].strip("#"):
            self.program.doubts.append(
                (self.line, f"{words[0][:40]!r} starts a comment: indent it if it is a name")
            )
        if re.match(r"(?i)\*SENSE:Max", words[0]):
            self.stated["COMMENT"] = words[0]
        return True

    def _is_heading(self, text: str, words: list[str]) -> bool:
        word, indent = words[0].upper(), len(text) - len(text.lstrip())
        if self.section in _OF_PAIRS and len(words) > 1 and (indent > self.margin or len(words) > 2):
            is_record = words[0] in self.kinds or words[1] in self.kinds  # of a column or row with this name
            if is_record and word not in ("QSECTION", "QCMATRIX"):
                return False
        if self.open_marker:
            self._refuse_integers()
        self.section = word.replace("SENCE", "SENSE")
        if word == "ROWS":
            self.margin = indent
        elif word == "QSECTION" and self.kinds.get(words[-1]) == "N":
            self.section = "QMATRIX"
        elif word.startswith("OBJ") and words[1:]:
            self._record(words[1], words[1:])
        return True

    def _record(self, text: str, words: list[str]) -> None:
        section = self.section
        if "$" in text:
            text = self._without_remark(text)
        if section in _UNREAD:
            raise not_a_polyhedron(_UNREAD[section])
        if section == "NAME":
            return  # the name, and any title
        if section.startswith("OBJ"):
            self._about_objective(section.removeprefix("OBJ"), text.strip())
        elif len(words) == 1:
            raise InputError(f"{words[0][:40]!r} is not among the sections of MPS that exactdd reads")
        elif section == "COLUMNS":
            self._entries(self.split(text), has_no_name=text[:14].isspace())
        elif section in _OF_ROWS:
            self._row(self.split(text))
        elif section == "BOUNDS":
            self._bound(self.split(text))
        elif section in _QUADRATIC:
            self._quadratic_entry(self.split(text))
        else:
            self._right_sides(self.split(text))

    def _without_remark(self, text: str) -> str:
        """From the third field on, a dollar starts a remark, unless it starts a known name."""
        for place, word in enumerate(re.finditer(r"\S+", text)):
            is_known = word[0] in self.kinds or word[0] in self.program.columns
            if word[0][0] == "$" and not is_known and (place > 1 or word[0] == "$"):
                return text[: word.start()]
        return text

    def _about_objective(self, what: str, text: str) -> None:
        if text.split()[:1] == ["NAME"] and not self.kinds:
            self.section = "NAME"
        elif what in self.stated or (what == "SENSE" and not re.fullmatch(r"(?i)(min|max)(imi[sz]e)?", text)):
            expected = "MIN or MAX" if what == "SENSE" else "one row's name"
            raise InputError(f"expected just {expected} under OBJ{what}, not {text[:40]!r}")
        else:
            self.stated[what] = text

    def _row(self, fields: list[str]) -> None:
        kind = "".join(fields[:1]).upper()
        if self.section == "LAZYCONS":
            kind = kind.rstrip("123")  # how lazy
        if kind == "N" and len(fields) == 6:  # a priority, a weight and two tolerances
            self.weights[fields[1]] = [self._number(text) for text in fields[2:]][1]
            fields = fields[:2]
        if len(fields) != 2 or kind not in ("N", "L", "G", "E") or fields[1] in self.kinds:
            raise InputError("expected N, L, G or E, and the name of a new row")
        self.kinds[fields[1]], self.terms[fields[1]] = kind, {}

    def _entries(self, fields: list[str], has_no_name: bool) -> None:
        if (
            len(fields) in (2, 3)
            and fields[-2].strip("'\"").upper() == "MARKER"
            and fields[-2] not in self.kinds
        ):
            mark = fields[-1].strip("'\"").upper()
            if mark not in ("INTORG", "INTEND"):
                raise not_a_polyhedron(f"special constraints, under the 'MARKER' {mark[:20]!r}")
            self.open_marker = self.line if mark == "INTORG" else 0
            return
        if self.open_marker:
            self._refuse_integers()
        if has_no_name and self.last_column and not len(fields) % 2:
            fields = [self.last_column, *fields]
        pairs, self.last_column = self._pairs(fields[1:]), fields[0]
        column = self.program.column(fields[0])
        for row, value in pairs:
            _set_once(self.terms[row], column, value, row)

    def _refuse_integers(self) -> None:
        self.line = self.open_marker
        raise not_a_polyhedron("integer variables, between 'MARKER' lines")

    def _right_sides(self, fields: list[str]) -> None:
        if len(fields) % 2:
            self._check_set_name(fields[0])
        for row, value in self._pairs(fields[len(fields) % 2 :], may_be_infinite=self.section == "RHS"):
            _set_once(self.vectors[self.section], row, value, row)

    def _quadratic_entry(self, fields: list[str]) -> None:
        if len(fields) not in (3, 5) or not all(name in self.program.columns for name in fields[:2]):
            raise InputError(f"expected two columns and a number under {self.section}")
        if any(map(self._number, fields[2::2])) and not self.program.objective_fault:
            self.program.objective_fault = not_linear(self.program.source, self.line)

    def _bound(self, fields: list[str]) -> None:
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
            self._check_set_name(names[0])
        if names[-1] not in columns:
            self._doubt_new_column(names[-1])
        self.program.bound(
            self.line,
            names[-1],
            None if kind in ("UP", "PL") else low,
            None if kind in ("LO", "MI") else high,
        )

    def _doubt_new_column(self, name: str) -> None:
        """A column without entries may appear only here, but so does a misspelt one."""
        self.new_columns += 1
        known = {column.lower(): column for column in self.program.columns} if self.new_columns < 4 else {}
        for close in get_close_matches(name.lower(), known, 1, cutoff=0.8):
            message = f"{name[:40]!r} is read as a new column: did you mean {known[close][:40]!r}?"
            self.program.doubts.append((self.line, message))

    def _finished(self) -> LinearProgram:
        program, self.line = self.program, 0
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

    def _check_set_name(self, name: str) -> None:
        if self.set_names.setdefault(self.section, name) != name:
            raise InputError(f"{name[:40]!r} is a second set of {self.section}: keep the one that is meant")


def _is_statement(words: list[str]) -> bool:
    is_record = len(words) in (3, 4, 5) and words[0][0].isalpha() and looks_like_number(words[-1])
    return (
        words[0] in (*_HEADINGS, "NAME") or (words[0].upper() in _HEADINGS and len(words) == 1) or is_record
    )


def _set_once(entries: dict[Any, Any], key: Any, value: Any, row: str) -> None:
    if key in entries:
        raise InputError(f"gives this entry of row {row[:40]!r} a second time")
    entries[key] = value
