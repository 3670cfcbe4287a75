"""The LP files of CPLEX, Gurobi, GLPK and HiGHS, with one objective or several."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from exactdd.errors import InputError
from exactdd.formats.cells import NumberedCells
from exactdd.formats.linear import DECIMAL, RELATION
from exactdd.formats.options import ReadOptions
from exactdd.formats.programs.model import LinearProgram, Objective, Terms, not_a_polyhedron, not_linear
from exactdd.formats.source import Source
from exactdd.formats.tokens import Tokens, doubt_what_follows, worded_lines
from exactdd.monitor import pulse

_OBJECTIVE = r"(?:min|max)(?:imi[sz]e|imum)?"
_ROWS = r"subject\s+to|such\s+that|s\.t\.|st\.?"
_LAZY = r"lazy\s+constraints(?: [123]$)?"
_BOUNDS = r"bounds?"
_UNREAD = {
    r"general\s+constraints|sos[12]?|user\s+cuts|pwlobj": "special constraints",
    r"gen|generals?|int|integers?|bin|binary|binaries": "integer variables",
    r"semi-continuous|semis?": "semicontinuous variables",
}
# A variable or a row may have such a name too, and then an operator or a colon follows.
_HEADING = re.compile(
    rf"({_OBJECTIVE}|{_ROWS}|{_LAZY}|{_BOUNDS}|{'|'.join(_UNREAD)}|end)(?: ?:$|(?= |$)(?! (?:[:<>=]|free$)))",
    re.IGNORECASE,
)
_NAME = r"[^\s\d.+\-<>=:*^/\[\]](?:[^\s+\-<>=:*^\[\]]|\[[^\s\[\]]*\])*"
_TOKEN = re.compile(rf"{DECIMAL}|{RELATION}|{_NAME}|\S")
_INFINITY = ("inf", "infinity")
_MANY_OBJECTIVES = re.compile(r" ?multi-objectives?\b", re.IGNORECASE)
_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
# A name may hold these marks, but they are far likelier meant as arithmetic or punctuation.
_ODD_NAME = re.compile(r"^[(,]|^[^(]*\)|\([^)]*$|/[0-9.]+$|[,;]$|[²³×·≤≥]")
_LINDO = ("free", "gin", "int", "inte", "sub", "slb", "qcp")


def recognizes(source: Source) -> bool:
    starts = (words[0] for _, words in islice(worded_lines(source, "\\"), 4))
    has_objective = any(re.fullmatch(f"(?i){_OBJECTIVE}:?", word) for word in starts)
    return bool(
        (has_objective and re.search(rf"(?im)^[ \t]*(({_ROWS}|{_BOUNDS})(\s|:|$)|end\s*\Z)", source.text))
        or _is_for_lp_solve(source)
    )


def parse(source: Source, options: ReadOptions) -> LinearProgram:
    if _is_for_lp_solve(source):
        raise source.error(None, "is in lp_solve's own LP format, not in CPLEX's: save the model as MPS")
    program = LinearProgram(source)
    for heading, lines in _sections(source):
        words = Tokens(source, lines, options)
        if re.fullmatch(_OBJECTIVE, heading):
            program.sense = "max" if heading.startswith("max") else "min"
            read = _read_objective
        elif re.fullmatch(f"{_ROWS}|{_LAZY}", heading):
            read = _read_row
        elif re.fullmatch(_BOUNDS, heading):
            read = _read_bound
        elif words.left:
            words.take()
            what = next(what for pattern, what in _UNREAD.items() if re.fullmatch(pattern, heading))
            raise words.error(str(not_a_polyhedron(what)))
        while words.left:
            pulse()
            read(words, program)
    if odd := next(filter(_ODD_NAME.search, program.columns), None):
        program.doubts.append((None, f"{odd[:40]!r} is read as the name of one variable"))
    if remark := re.search(r"\\\* constant term = (\S+)", source.text):
        message = f"GLPK wrote the objective's constant, {remark[1][:40]}, as a comment, so it does not count"
        program.objective_doubts.append((None, message))
    return program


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
                is_heading, rest = not heading, _MANY_OBJECTIVES.sub("", rest, 1)
            elif re.fullmatch(_ROWS, word):
                is_heading, seen_rows = not seen_rows, True
            else:
                is_heading = not rest or word.startswith("bound") or not re.search("[-+<>=]", rest)
            if is_heading:
                if heading:
                    yield heading, lines
                if word == "end":
                    if rest:
                        raise source.error(
                            line, f"{rest.strip()[:40]!r} follows 'End', where nothing is read"
                        )
                    doubt_what_follows(source, line, "End", "\\", _is_statement)
                    return
                heading, lines, text = word, [], rest
        if not heading and re.search("[<>]=", text):
            raise source.error(line, "a constraint stands before 'Subject To'")
        if not heading and re.search(r"\w ?[<>=] ?[-+.]?\d", text):
            source.warn(line, f"{text[:40]!r} stands before the objective, and is passed over")
        lines.append((line, _TOKEN.findall(text)))
    raise source.error(None, "has no line 'End', which closes an LP file: it is cut short")


def _is_statement(words: list[str]) -> bool:
    text = " ".join(words)
    heading = _HEADING.match(text)
    is_heading = heading and heading[1].lower() != "end" and len(words) <= 3
    return bool(is_heading or words[0].lower() in _LINDO or re.search(r"[<>=] ?[-+.]?\d", text))


def _read_objective(words: Tokens, program: LinearProgram) -> None:
    if program.objectives and not (program.objectives[0].name and words.peek(1) == ":"):
        if _is_relation(word := words.take()):
            raise words.error("a relation in the objective: is 'Subject To' missing?")
        raise words.error(f"expected + or - in the objective, not {word[:40]!r}")
    objective = Objective(_label(words) or "")
    while words.peek().lower() in _ATTRIBUTES and words.peek(1) == "=":
        attribute, _ = words.take().lower(), words.take()
        value = _value(words)
        objective.weight = value if attribute == "weight" else objective.weight
    if words.left and words.peek(1) != ":":
        objective.terms, objective.constant = _terms(words, program, is_objective=True)
    program.objectives.append(objective)


def _pass_quadratic_part(words: Tokens, program: LinearProgram) -> None:
    """As in `[ x ^ 2 + 4 x * y ] / 2`. For the feasible set, it only names variables."""
    words.take()
    program.objective_fault = program.objective_fault or not_linear(program.source, words.line)
    while (word := words.take("']'")) != "]":
        if _is_name(word):
            _column(words, program, word)
    if words.accept("/"):
        words.number()


def _label(words: Tokens) -> str | None:
    if words.peek(1) != ":":
        return None
    name, _ = words.take(), words.take()
    return name


def _read_row(words: Tokens, program: LinearProgram) -> None:
    name, low, high = _label(words), -math.inf, math.inf
    if has_left_side := _starts_with_bound(words):
        low, high = _interval(_value(words), _relation(words), is_reversed=True)
    terms, constant = _terms(words, program)
    if not has_left_side or _is_relation(words.peek()):
        relation = _relation(words)
        other = _interval(_value(words), relation)
        low, high = max(low, other[0]), min(high, other[1])
    if words.left and words.next_line == words.line and words.peek(1) != ":":
        if (words.peek(), words.peek(1)) == ("-", ">"):
            raise words.error(str(not_a_polyhedron("indicator constraints")))
        raise words.error(f"only one number may follow the relation, but {words.peek()[:40]!r} does too")
    program.constrain(name, terms, *(x if isinstance(x, float) else x - constant for x in (low, high)))


def _terms(words: Tokens, program: LinearProgram, is_objective: bool = False) -> tuple[Terms, Any]:
    terms: Terms = {}
    constant, is_first = 0, not _is_relation(words.peek())
    while is_first or words.peek() in ("+", "-"):
        value, is_first = _sign(words), False
        if words.peek() == "[":
            if not is_objective:
                raise words.error(str(not_a_polyhedron("quadratic constraints")))
            _pass_quadratic_part(words, program)
            continue
        if not _is_name(words.peek()):
            value = words.number() if value > 0 else -words.number()
            if not words.accept("*") and (not _is_name(words.peek()) or words.peek(1) == ":"):
                constant += value
                continue
        column = _column(words, program, words.take("a variable"))
        terms[column] = terms[column] + value if column in terms else value
    return terms, constant


def _read_bound(words: Tokens, program: LinearProgram) -> None:
    """An upper bound leaves the lower one at 0, even if it is negative."""
    stated = [(_value(words), _relation(words), True)] if _starts_with_bound(words) else []
    _column(words, program, name := words.take("a variable"))
    if not stated and words.peek().lower() == "free":
        words.take()
        program.bound(words.line, name, -math.inf, math.inf)
    elif not stated or _is_relation(words.peek()):
        relation = _relation(words)
        stated.append((_value(words), relation, False))
    for value, relation, is_reversed in stated:
        below, above = "><" if is_reversed else "<>"
        program.bound(
            words.line, name, None if below in relation else value, None if above in relation else value
        )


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


def _is_name(token: str) -> bool:
    return bool(token) and token[0] not in ".+-<>=:*^/[]" and not token[0].isdecimal()


def _is_relation(token: str) -> bool:
    return token.startswith(("<", ">", "="))
