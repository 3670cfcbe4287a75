"""The LP files of CPLEX, Gurobi, GLPK and HiGHS, as a feasible set."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from exactdd.errors import InputError
from exactdd.formats.cells import NumberedCells
from exactdd.formats.linear import DECIMAL, RELATION
from exactdd.formats.listing import Listing
from exactdd.formats.options import ReadOptions
from exactdd.formats.programs.model import LinearProgram, not_a_polyhedron
from exactdd.formats.source import Source
from exactdd.formats.tokens import Tokens, worded_lines
from exactdd.monitor import pulse

_OBJECTIVE = r"(?:min|max)(?:imi[sz]e|imum)?"
_ROWS = r"subject\s+to|such\s+that|s\.t\.|st\.?"
_BOUNDS = r"bounds?"
_UNREAD = {
    r"general\s+constraints|sos[12]?|lazy\s+constraints|user\s+cuts|pwlobj": "special constraints",
    r"gen|generals?|int|integers?|bin|binary|binaries": "integer variables",
    r"semi-continuous|semis?": "semicontinuous variables",
}
# A variable or a row may have such a name too, and then an operator or a colon follows.
_HEADING = re.compile(
    rf"({_OBJECTIVE}|{_ROWS}|{_BOUNDS}|{'|'.join(_UNREAD)}|end)(?: ?:$|(?= |$)(?! (?:[:<>=]|free$)))",
    re.IGNORECASE,
)
_NAME = r"[^\s\d.+\-<>=:*^/\[\]](?:[^\s+\-<>=:*^\[\]]|\[[^\s\[\]]*\])*"
_TOKEN = re.compile(rf"{DECIMAL}|{RELATION}|{_NAME}|\S")
_INFINITY = ("inf", "infinity")


def recognizes(source: Source) -> bool:
    starts = (words[0] for _, words in islice(worded_lines(source, "\\"), 4))
    has_objective = any(re.fullmatch(f"(?i){_OBJECTIVE}:?", word) for word in starts)
    return bool(
        (has_objective and re.search(rf"(?im)^[ \t]*(({_ROWS}|{_BOUNDS})(\s|:|$)|end\s*\Z)", source.text))
        or _is_for_lp_solve(source)
    )


def parse(source: Source, options: ReadOptions) -> Listing:
    if _is_for_lp_solve(source):
        raise source.error(None, "is in lp_solve's own LP format, not in CPLEX's: save the model as MPS")
    program = LinearProgram()
    for heading, lines in _sections(source):
        words = Tokens(source, lines, options)
        if re.fullmatch(_OBJECTIVE, heading):
            _read_objective(words, program)
        while words.left:
            pulse()
            if re.fullmatch(_ROWS, heading):
                _read_row(words, program)
            elif re.fullmatch(_BOUNDS, heading):
                _read_bound(words, program)
            else:
                what = next(what for pattern, what in _UNREAD.items() if re.fullmatch(pattern, heading))
                raise words.error(str(not_a_polyhedron(what)))
    return program.feasible_set(source)


def _is_for_lp_solve(source: Source) -> bool:
    """There, the objective and each constraint end in a semicolon."""
    objective = re.search(rf"(?im)^[ \t]*{_OBJECTIVE}:[^;<>=]*;", source.text[:4000])
    return bool(objective and re.search(r"[<>=] *[-+.\w]+ *;", source.text))


def _sections(source: Source) -> Iterator[tuple[str, list[NumberedCells]]]:
    heading, seen_rows = "", False
    lines: list[NumberedCells] = []
    for line, words in worded_lines(source, "\\"):
        text = " ".join(words)
        if match := _HEADING.match(text):
            word, rest = match[1].lower(), text[match.end() :]
            if re.fullmatch(_OBJECTIVE, word):
                is_heading = not heading
            elif re.fullmatch(_ROWS, word):
                is_heading, seen_rows = not seen_rows, True
            else:
                is_heading = not rest or word.startswith("bound") or not re.search("[-+<>=]", rest)
            if is_heading:
                if heading:
                    yield heading, lines
                if word == "end":
                    return
                heading, lines, text = word, [], rest
        if not heading and re.search("[<>]=", text):
            raise source.error(line, "a constraint stands before 'Subject To'")
        lines.append((line, _TOKEN.findall(text)))
    raise source.error(None, "has no line 'End', which closes an LP file: it is cut short")


def _read_objective(words: Tokens, program: LinearProgram) -> None:
    """It only names variables, and may be quadratic."""
    while words.left:
        word = words.take()
        if re.fullmatch(RELATION, word):
            raise words.error("a relation in the objective: is 'Subject To' missing?")
        if _is_name(word) and not words.accept(":"):
            _column(words, program, word)


def _read_row(words: Tokens, program: LinearProgram) -> None:
    if words.peek(1) == ":":
        words.take(), words.take()
    low, high = -math.inf, math.inf
    if _starts_with_bound(words):
        low, high = _interval(_value(words), _relation(words), is_reversed=True)
    terms, constant = _terms(words, program)
    if (low, high) == (-math.inf, math.inf) or _is_relation(words.peek()):
        relation = _relation(words)
        other = _interval(_value(words), relation)
        low, high = max(low, other[0]), min(high, other[1])
    if words.left and words.next_line == words.line and words.peek(1) != ":":
        raise words.error(f"only one number may follow the relation, but {words.peek()[:40]!r} does too")
    program.constrain(terms, *(x if isinstance(x, float) else x - constant for x in (low, high)))


def _terms(words: Tokens, program: LinearProgram) -> tuple[dict[int, Any], Any]:
    terms: dict[int, Any] = {}
    constant, is_first = 0, True
    while words.peek() in ("+", "-") or (is_first and not _is_relation(words.peek())):
        value, is_first = _sign(words), False
        if words.peek() == "[":
            raise words.error(str(not_a_polyhedron("quadratic constraints")))
        if not _is_name(words.peek()):
            value *= words.number()
            if not words.accept("*") and not _is_name(words.peek()):
                constant += value
                continue
        column = _column(words, program, words.take("a variable"))
        terms[column] = terms.get(column, 0) + value
    return terms, constant


def _read_bound(words: Tokens, program: LinearProgram) -> None:
    """An upper bound leaves the lower one at 0, even if it is negative."""
    stated = [(_value(words), _relation(words), True)] if _starts_with_bound(words) else []
    column = _column(words, program, words.take("a variable"))
    if not stated and words.peek().lower() == "free":
        words.take()
        program.lower[column], program.upper[column] = -math.inf, math.inf
    elif not stated or _is_relation(words.peek()):
        relation = _relation(words)
        stated.append((_value(words), relation, False))
    for value, relation, is_reversed in stated:
        if (">" if is_reversed else "<") not in relation:
            program.lower[column] = value
        if ("<" if is_reversed else ">") not in relation:
            program.upper[column] = value


def _interval(value: Any, relation: str, is_reversed: bool = False) -> tuple[Any, Any]:
    """Where `x REL value`, or `value REL x`, leaves x."""
    below, above = "><" if is_reversed else "<>"
    return -math.inf if below in relation else value, math.inf if above in relation else value


def _starts_with_bound(words: Tokens) -> bool:
    ahead = int(words.peek() in ("+", "-"))
    word = words.peek(ahead)
    return (not _is_name(word) or word.lower() in _INFINITY) and _is_relation(words.peek(ahead + 1))


def _value(words: Tokens) -> Any:
    sign = _sign(words)
    if words.peek().lower() in _INFINITY:
        words.take()
        return sign * math.inf
    return sign * words.number()


def _sign(words: Tokens) -> Any:
    sign = 1
    while words.peek() in ("+", "-"):
        sign *= -1 if words.take() == "-" else 1
    return sign


def _relation(words: Tokens) -> str:
    if not _is_relation(word := words.take("a relation")):
        raise words.error(f"expected +, -, <=, >= or =, not {word[:40]!r}")
    return word


def _column(words: Tokens, program: LinearProgram, name: str) -> int:
    if not _is_name(name):
        raise words.error(f"expected a variable, not {name[:40]!r}")
    try:
        return program.column(name)
    except InputError as error:
        raise words.error(str(error)) from None


def _is_name(word: str) -> bool:
    return re.fullmatch(_NAME, word) is not None


def _is_relation(word: str) -> bool:
    return re.fullmatch(RELATION, word) is not None
