"""An exercise whose answer is a function."""

import inspect
import traceback
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from exactdd.teaching.answers import is_blank
from exactdd.teaching.apart import StoppedError, run_apart
from exactdd.teaching.outcome import Grade


@dataclass(frozen=True)
class InCode:
    """`fault(returned, *arguments)` says what is off in the result of one call, if anything.

    The students' copy has the first line and the docstring of `solution`.
    """

    solution: Callable[..., Any]
    inputs: tuple[tuple[Any, ...], ...]
    fault: Callable[..., str | None]

    @property
    def question(self) -> str:
        return (
            f"Write {self.solution.__name__}{inspect.signature(self.solution)}.\n\n"
            f"{inspect.getdoc(self.solution)}\n\n"
            f"`exercise.inputs` holds the arguments of the {len(self.inputs)} calls that are graded."
        )

    def cell(self, solved: bool) -> str:
        source = inspect.getsource(self.solution)
        if not solved:
            source = source[: source.rindex('"""')] + '"""\n    raise NotImplementedError\n'
        return f"{source}\n\nanswer = {self.solution.__name__}"

    def grade(self, answer: Any, time_limit: float) -> Grade:
        if is_blank(answer):
            return _UNWRITTEN
        if not callable(answer):
            return Grade("wrong", "The answer should be the function itself, without a call.")
        try:
            return run_apart(self._try, answer, time_limit)
        except StoppedError as error:
            return Grade("wrong", f"Your function {error}.")

    def _try(self, function: Callable[..., Any]) -> Grade:
        for number, arguments in enumerate(self.inputs):
            call = f"answer(*exercise.inputs[{number}])"
            try:
                returned = function(*deepcopy(arguments))
            except BaseException as error:  # sys.exit() is a wrong answer too
                if isinstance(error, NotImplementedError) and number == 0:
                    return _UNWRITTEN
                return Grade("wrong", f"{call} raises {_described(error)}.")
            try:
                fault = self.fault(returned, *arguments)
            except (ValueError, TypeError) as error:
                fault = f"Its result cannot be read: {error}."
            if fault:
                return Grade("wrong", f"{call} is off. {fault}")
        return Grade("right")


_UNWRITTEN = Grade("unsolved", "The function is still to write.")


def _described(error: BaseException) -> str:
    text = type(error).__name__ + (f": {str(error)[:300]}" if str(error) else "")
    frames = list(traceback.walk_tb(error.__traceback__))[1:]
    own = [(frame.f_code, line) for frame, line in frames if frame.f_globals is frames[0][0].f_globals]
    return f"{text}, in line {own[-1][1]}, within {own[-1][0].co_name}" if own else text
