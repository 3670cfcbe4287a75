"""The forms of an answer: how each is read from what a student typed, compared, and written down."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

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
    if not isinstance(value, float):
        return exact(value)
    nearest = exact(value, "nearest")
    return nearest if len(number_text(nearest)) < len(str(value)) else exact(value, "typed")


def _entries(value: Any) -> list[Any]:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise InputError(f"expected a list, not {type(value).__name__}")
    return list(value)


def _point(value: Any) -> Vector:
    if isinstance(value, set | frozenset | Mapping):
        raise InputError("the coordinates of a point need an order")
    return tuple(map(_number, _entries(value)))


def _up_to_scale(value: Any) -> Vector:
    vector = _point(value)
    if not any(vector):
        raise InputError("it is all zeros")
    return tuple(x / max(map(abs, vector)) for x in vector)


def _label(value: Any) -> str | int:
    text = value.strip().upper() if isinstance(value, str) else number_text(_number(value))
    return int(exact(text)) if text.isascii() and text.isdecimal() else text


def set_of(name: str, entry: Callable[[Any], Any]) -> Form:
    return Form(name, lambda value: frozenset(map(entry, _entries(value))))


def _labels(value: Any) -> frozenset[str | int]:
    """A text such as "AC" or "A, C" lists its letters."""
    is_letters = isinstance(value, str) and not any(map(str.isdigit, value))
    return frozenset(map(_label, filter(str.isalpha, value) if is_letters else _entries(value)))


def for_each(form: Form) -> Form:
    def read(value: Any) -> dict[str | int, Any]:
        if not isinstance(value, Mapping):
            raise InputError("it is not a dict")
        return {_label(key): form.read(entry) for key, entry in value.items() if not is_blank(entry)}

    return Form(f"a dict that has for each key {form.name}", read)


NUMBER = Form('a number such as 4 or "5/11"', _number)
POINT = Form('a point such as (4, "5/11")', _point)
DIRECTION = Form("a vector, in any positive scale", _up_to_scale)
LETTERS = Form('a list of letters such as ["X", "Y"]', _labels)
NUMBERS = Form("a list of whole numbers", _labels)
PAIRS = set_of('a list of pairs such as ["XY", "XZ"]', _labels)
POINTS = set_of('a list of points such as [(4, "5/11")]', _point)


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
