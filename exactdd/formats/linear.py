"""Constraints that are written out term by term, such as `2/3x1 - x3 <= 1`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from exactdd.arithmetic import Rational, Reading, rational
from exactdd.errors import InputError
from exactdd.formats.homogeneous import StatedRows
from exactdd.formats.listing import Row
from exactdd.formats.sparse import check_dense_size
from exactdd.monitor import pulse

RELATION = r"<=|=<|>=|=>|==|[<>=]"
DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"

_TERM = re.compile(
    rf"([+-]?) ?([0-9]+ ?/ ?[0-9]+|{DECIMAL})? ?(?:\*? ?x(?:([0-9]{{1,9}})|\[ ?([0-9]{{1,9}}) ?\]))? ?"
)


class Constraint(NamedTuple):
    terms: dict[int, Rational]  # the coefficient of each column, from 0
    relation: str  # as written; one with < counts as <=
    bound: Rational


def read_constraint(text: str, dim: int, numbers: Reading | None) -> Constraint:
    """The variables are `x1` or `x[1]`, and so on. Terms may stand on both sides, and repeats add up."""
    pulse()
    parts = re.split(f"({RELATION})", " ".join(text.split()))
    if len(parts) != 3:
        raise InputError(f"expected one relation, <=, >= or =, in {text.strip()[:40]!r}")
    terms: dict[int, Rational] = {}
    bound: Rational = 0
    for side, sign in ((parts[0].strip(), 1), (parts[2].strip(), -1)):
        place = 0
        while place < len(side) or not place:
            term = _TERM.match(side, place)
            if term is None or not any(term.groups()[1:]) or (place and not term[1]):
                raise InputError(f"expected a term such as +2x1, not {side[place : place + 40]!r}")
            value = rational(term[2] or 1, numbers) * (-sign if term[1] == "-" else sign)
            if index := term[3] or term[4]:
                if not 1 <= int(index) <= dim:
                    raise InputError(f"names variable {index}, but the variables are 1 to {dim}")
                terms[int(index) - 1] = terms.get(int(index) - 1, 0) + value
            else:
                bound -= value
            place = term.end()
    return Constraint(terms, parts[1], bound)


def constraint_rows(constraints: Sequence[Constraint], dim: int) -> StatedRows:
    check_dense_size(len(constraints), dim)
    inequalities: list[Row] = []
    equations: list[Row] = []
    for terms, relation, bound in constraints:
        pulse()
        sign = -1 if ">" in relation else 1
        row = [sign * bound] + [0] * dim
        for column, value in terms.items():
            row[column + 1] = -sign * value
        (inequalities if relation.strip("=") else equations).append(row)
    return StatedRows(inequalities, equations)
