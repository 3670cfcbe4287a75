"""An exercise with one student's numbers, and its grade."""

import math
import unicodedata
from copy import deepcopy
from dataclasses import dataclass
from random import Random
from typing import Any

from exactdd.caching import cached_property
from exactdd.errors import InputError
from exactdd.teaching.by_hand import ByHand
from exactdd.teaching.exercises import MAKERS
from exactdd.teaching.in_code import InCode
from exactdd.teaching.outcome import Grade

__all__ = ["EXERCISES", "Exercise", "Grade", "grade"]

EXERCISES = tuple(MAKERS)


@dataclass(frozen=True, repr=False)
class Exercise:
    """One of `EXERCISES`. The seed, such as a student's name, decides its numbers. It prints its question."""

    name: str
    seed: int | str = 0

    def __post_init__(self) -> None:
        if self.name not in EXERCISES:
            raise InputError(f"there is no exercise {self.name!r}: choose from {', '.join(EXERCISES)}")
        if not isinstance(self.seed, int | str):
            raise InputError(f"seed: expected a whole number or a text, not {type(self.seed).__name__}")

    @cached_property
    def _sheet(self) -> ByHand | InCode:
        # Two names that look the same give the same numbers, on whatever keyboard they were typed.
        seed = " ".join(unicodedata.normalize("NFC", str(self.seed)).split())
        return MAKERS[self.name](Random(f"{self.name} {seed}"))

    @property
    def inputs(self) -> tuple[tuple[Any, ...], ...]:
        """The arguments of each call that `grade` makes, if the answer is a function. They are copies."""
        return deepcopy(self._sheet.inputs) if isinstance(self._sheet, InCode) else ()

    def cell(self, *, solved: bool = False) -> str:
        """Python code that defines `answer`: a form to fill in, or the teacher's solution."""
        return self._sheet.cell(solved)

    def __repr__(self) -> str:
        return self._sheet.question


def grade(exercise: Exercise, answer: Any, *, time_limit: float = 10) -> Grade:
    """Judge an answer exactly, and give a hint that is not the solution.

    A function runs in a process of its own, which is ended after `time_limit` seconds.
    """
    if not isinstance(exercise, Exercise):
        raise InputError(f"exercise: expected an Exercise, as in Exercise({EXERCISES[0]!r}, seed=1)")
    if not (isinstance(time_limit, int | float) and 0 < time_limit < math.inf):
        raise InputError(f"time_limit must be a positive number of seconds, not {time_limit!r}")
    sheet = exercise._sheet
    return sheet.grade(answer, time_limit) if isinstance(sheet, InCode) else sheet.grade(answer)
