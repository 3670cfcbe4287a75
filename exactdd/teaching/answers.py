"""The forms of an answer: how each is read from what a student typed, compared, and written down."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import Vector, exact, number_text
from exactdd.errors import InputError


@dataclass(frozen=True)
class Form:
    """`read` gives a value that is equal for equal answers, or raises `InputError`."""

    name: str
    read: Callable[[Any], Any]


def is_blank(value: Any) -> bool:
    return value is ... or value is None


def _number(value: Any) -> Fraction:
    """Python turns 0.1 and 1/3 into floats before we see them. Read a float as the shorter way to type it."""
    if value is ...:
        raise InputError("it still holds a ... to fill in")
    if not isinstance(value, float | np.floating):
        return exact(value)
    nearest, most_digits = exact(value, "nearest"), np.finfo(value).precision
    text = number_text(nearest)
    if len(text) < len(str(value)) and sum(map(str.isdigit, text)) < most_digits:
        return nearest
    if len(Decimal(str(value)).normalize(Context()).as_tuple().digits) > most_digits:
        raise InputError(f"{value!s} has been rounded by Python. Compute with Fraction, or type the result")
    return exact(str(value))


def _entries(value: Any) -> list[Any]:
    """Of a text such as "(4, 5/11)" or "AB CD", the pieces between its commas, or else between its spaces."""
    if isinstance(value, str):
        text = value.strip().strip("()[]{}")
        return text.split("," if "," in text else None)
    if isinstance(value, bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"expected a list, not {type(value).__name__}")
    return list(value)


def _point(value: Any) -> Vector:
    if isinstance(value, set | frozenset):
        raise InputError("the coordinates of a point need an order")
    return tuple(map(_number, _entries(value)))


def _points(value: Any) -> frozenset[Vector]:
    if isinstance(value, str):
        value = re.split(r"[)\]]\s*[,;]?\s*[(\[]", value)
    return frozenset(map(_point, _entries(value)))


def _up_to_scale(value: Any) -> Vector:
    vector = _point(value)
    if not any(vector):
        raise InputError("it is all zeros")
    return tuple(x / max(map(abs, vector)) for x in vector)


def _label(value: Any) -> str | int:
    text = value.strip().upper() if isinstance(value, str) else number_text(_number(value))
    return int(exact(text)) if text.isascii() and text.isdecimal() else text


def _marks(value: Any, kind: type) -> frozenset[str | int]:
    """Each name in an exercise is one letter or one digit, so "AC", "A, C" and ["A", "C"] say the same."""
    marks: list[Any] = []
    for entry in [value] if isinstance(value, str) else _entries(value):
        marks += re.sub(r"[\s,;()\[\]{}]|(?<=[^\W\d])-", "", entry) if isinstance(entry, str) else [entry]
    labels = frozenset(map(_label, marks))
    if not all(isinstance(label, kind) and str(label).isalnum() for label in labels):
        raise InputError(f"an entry is not a {'letter' if kind is str else 'whole number'}")
    return labels


def _pairs(value: Any) -> frozenset[frozenset[str | int]]:
    pairs = frozenset(_marks(entry, str) for entry in _entries(value))
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("an entry is not two letters")
    return pairs


def for_each(form: Form) -> Form:
    def read(value: Any) -> dict[str | int, Any]:
        if not isinstance(value, Mapping):
            raise InputError("it is not a dict")
        return {_label(key): form.read(entry) for key, entry in value.items() if not is_blank(entry)}

    return Form(f"a dict that has for each key {form.name}", read)


NUMBER = Form('a number such as 4 or "5/11"', _number)
POINT = Form('a point such as (4, "5/11")', _point)
DIRECTION = Form("a vector, in any positive scale", _up_to_scale)
LETTERS = Form('a list of letters such as ["X", "Y"]', lambda value: _marks(value, str))
NUMBERS = Form("a list of whole numbers", lambda value: _marks(value, int))
PAIRS = Form('a list of pairs such as ["XY", "XZ"]', _pairs)
POINTS = Form('a list of points such as [(4, "5/11")]', _points)


def literal(value: Any) -> Any:
    """The value as a student would type it: its `repr` is plain Python."""
    if isinstance(value, Fraction):
        if value.denominator % 10 == 0 and value == exact(float(value), "typed"):
            return float(value)
        return int(value) if value.denominator == 1 else number_text(value)
    if isinstance(value, Mapping):
        return {key: literal(entry) for key, entry in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value)
    return type(value)(map(literal, value)) if isinstance(value, list | tuple) else value
