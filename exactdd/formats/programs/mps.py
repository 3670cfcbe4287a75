"""MPS files, free or fixed, with one objective or, as in PolySCIP's .mop files, with several."""

import math
import re
from collections.abc import Callable

from exactdd.arithmetic import Reading
from exactdd.errors import InputError
from exactdd.formats.cells import looks_like_number
from exactdd.formats.options import ReadOptions
from exactdd.formats.programs.model import LinearProgram, not_a_polyhedron
from exactdd.formats.programs.mps_records import Records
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
    """Tells headings, comments and records apart."""

    def __init__(self, source: Source, numbers: Reading | None, split: Callable[[str], list[str]]) -> None:
        self.source, self.split = source, split
        self.records = Records(source, numbers)
        self.program, self.kinds = self.records.program, self.records.kinds
        self.line = 0  # where a fault lies, or 0 for the file as a whole
        self.last_line = 0
        self.section = "NAME"
        self.margin = 0  # of the headings, where the whole file is indented
        self.open_marker = 0  # the line of an INTORG

    def read(self) -> LinearProgram:
        texts = self.source.text.split("\n")
        for self.line, text in enumerate(texts, 1):
            words = text.split()
            if not words or (words[0][0] in "*#" and self._is_comment(text, words)):
                continue
            if not self.line % 256:
                pulse()
            if len(words) > _HEADINGS.get(words[0].upper(), -1) + 1 or not self._is_heading(text, words):
                self._record(text, words)
            elif self.section == "ENDATA":
                self.last_line, self.line = self.line, 0
                return self.records.finished()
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
            self.records.stated["COMMENT"] = words[0]
        return True

    def _is_heading(self, text: str, words: list[str]) -> bool:
        word, indent = words[0].upper(), len(text) - len(text.lstrip())
        if self.section in _OF_PAIRS and len(words) > 1 and (indent > self.margin or len(words) > 2):
            is_record = words[0] in self.kinds or words[1] in self.kinds  # of a column or row with this name
            if is_record and word not in ("QSECTION", "QCMATRIX"):
                return False
        self._refuse_open_marker()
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
        records = self.records
        if section.startswith("OBJ") and words[0] == "NAME" and not self.kinds:
            self.section = "NAME"
        elif section.startswith("OBJ"):
            records.about_objective(section.removeprefix("OBJ"), text.strip())
        elif len(words) == 1:
            raise InputError(f"{words[0][:40]!r} is not among the sections of MPS that exactdd reads")
        elif section == "COLUMNS":
            if not self._is_marker(fields := self.split(text)):
                records.entries(fields, has_no_name=text[:14].isspace())
        elif section in _OF_ROWS:
            records.row(self.split(text), is_lazy=section == "LAZYCONS")
        elif section == "BOUNDS":
            records.bound(self.line, self.split(text))
        elif section in _QUADRATIC:
            records.quadratic_entry(self.line, self.split(text))
        else:
            records.right_sides(section, self.split(text))

    def _is_marker(self, fields: list[str]) -> bool:
        """A pair of markers with no column between them makes nothing an integer."""
        if len(fields) in (2, 3) and fields[-2] not in self.kinds:
            word, mark = (field.strip("'\"").upper() for field in fields[-2:])
            if word == "MARKER":
                if mark not in ("INTORG", "INTEND"):
                    raise not_a_polyhedron(f"special constraints, under the 'MARKER' {mark[:20]!r}")
                self.open_marker = self.line if mark == "INTORG" else 0
                return True
        self._refuse_open_marker()
        return False

    def _refuse_open_marker(self) -> None:
        if self.open_marker:
            self.line = self.open_marker
            raise not_a_polyhedron("integer variables, between 'MARKER' lines")

    def _without_remark(self, text: str) -> str:
        """From the third field on, a dollar starts a remark, unless it starts a known name."""
        for place, word in enumerate(re.finditer(r"\S+", text)):
            is_known = word[0] in self.kinds or word[0] in self.program.columns
            if word[0][0] == "$" and not is_known and (place > 1 or word[0] == "$"):
                return text[: word.start()]
        return text


def _is_statement(words: list[str]) -> bool:
    is_record = len(words) in (3, 4, 5) and words[0][0].isalpha() and looks_like_number(words[-1])
    return (
        words[0] in (*_HEADINGS, "NAME") or (words[0].upper() in _HEADINGS and len(words) == 1) or is_record
    )
