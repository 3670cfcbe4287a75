"""An exercise that is worked on paper, in steps. The grader names the first step that is off."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from exactdd.errors import InputError
from exactdd.teaching.answers import Form, is_blank, literal
from exactdd.teaching.outcome import Grade


@dataclass(frozen=True)
class Part:
    """One step of the calculation. `hint` recalls the method, and holds none of the student's numbers.

    Where many answers are right, `accepts` decides, and `solution` is one of them.
    """

    key: str
    asks: str
    form: Form
    solution: Any
    hint: str
    accepts: Callable[[Any], bool] | None = None

    @property
    def blank(self) -> str:
        if not isinstance(self.solution, Mapping):
            return "..."
        return "{" + ", ".join(f"{key!r}: ..." for key in self.solution) + "}"

    def is_open(self, answer: Any) -> bool:
        """For a dict, whether any of its entries is still to do."""
        if isinstance(self.solution, Mapping) and isinstance(answer, Mapping):
            return not answer or any(map(is_blank, answer.values()))
        return is_blank(answer)

    def fault(self, answer: Any) -> str | None:
        """What is off among the entries that are filled in."""
        if is_blank(answer):
            return None
        try:
            given = self.form.read(answer)
        except InputError as error:
            return f"It cannot be read: {error}. It should be {self.form.name}."
        right = self.form.read(self.solution)
        hint = self.hint + (_ABOUT_DECIMALS if _has_long_decimal(answer) else "")
        if isinstance(right, dict):
            if given.keys() - right.keys() or (right.keys() - given.keys() and not self.is_open(answer)):
                return f"Its keys should be {', '.join(map(repr, right))}."
            off = [key for key in given if given[key] != right[key]]
            return f"Look again at {off[0]}. {hint}" if off else None
        if self.accepts:
            return None if self.accepts(given) else hint
        if isinstance(right, frozenset) and given != right:
            return f"{'It lacks something' if given < right else 'An entry does not belong'}. {hint}"
        return None if given == right else hint


@dataclass(frozen=True)
class ByHand:
    setting: str
    parts: Sequence[Part]

    @property
    def question(self) -> str:
        steps = (f"{i}. {part.key}: {part.asks}" for i, part in enumerate(self.parts, 1))
        return "\n".join([self.setting, "", *steps])

    def cell(self, solved: bool) -> str:
        """The code of a notebook's cell that defines `answer`."""
        lines = (
            f"    {part.key!r}: {literal(part.solution)!r},"
            if solved
            else f"    {part.key!r}: {part.blank},  # {part.form.name}"
            for part in self.parts
        )
        return "\n".join(["answer = {", *lines, "}"])

    def grade(self, answer: Any) -> Grade:
        keys = [part.key for part in self.parts]
        answer = {} if is_blank(answer) else answer
        if not isinstance(answer, Mapping) or answer.keys() - keys:
            return Grade("wrong", f"The answer should be a dict with the keys {', '.join(map(repr, keys))}.")
        for number, part in enumerate(self.parts, 1):
            if fault := part.fault(answer.get(part.key)):
                return Grade("wrong", f"Step {number}, {part.key!r}, is off. {fault}", part.key)
        if to_do := [part.key for part in self.parts if part.is_open(answer.get(part.key))]:
            so_far = "What is there is right. " if len(to_do) < len(keys) else ""
            return Grade("unsolved", f"{so_far}Still to do: {', '.join(map(repr, to_do))}.", to_do[0])
        return Grade("right")


_ABOUT_DECIMALS = ' A decimal counts as written. For a fraction, write text such as "5/11".'


def _has_long_decimal(value: Any) -> bool:
    if isinstance(value, Mapping | list | tuple | set):
        return any(map(_has_long_decimal, value.values() if isinstance(value, Mapping) else value))
    return isinstance(value, float) and value != round(value, 1)
