"""How a function is called, and what it may return."""

import random
import re
import reprlib
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.errors import LimitError
from exactdd.tasks import TASKS, Case, Contract
from exactdd.tasks.contract import placed
from exactdd.tasks.task import Answer

DECLINED = "declined"
_MOST_DETAIL = 600
_MOST_SHOWN = 240

# While this is set, the call is judged already, and a function under `checked` just runs.
IS_UNDER_TEST = ContextVar("is_under_test", default=False)


@dataclass(frozen=True)
class NoAnswer:
    """Why there is nothing to check. `kind` is fit to be part of a file's name."""

    kind: str
    detail: str


Reply = Answer | NoAnswer


class Subject(ABC):
    """Code under test, as the server of a sandbox holds it."""

    @abstractmethod
    def contract(self, overrides: dict[str, Any]) -> Contract: ...

    def start(self) -> NoAnswer | None:
        """Do what is slow and no part of a case. It is called before the first case and after a crash."""
        return None

    @abstractmethod
    def ask(self, case: Case, contract: Contract) -> Reply: ...


def arguments(case: Case, contract: Contract) -> tuple[dict[str, Any], dict[str, Any]]:
    """What is passed by position, and what by name."""
    inputs = case.inputs
    return {name: inputs[name] for name in contract.by_position}, {
        n: getattr(case, n) for n in contract.by_name
    }


def call(function: Callable[..., Any], case: Case, contract: Contract, *, seeded: bool = True) -> Reply:
    """Not `seeded`, it leaves the random generators alone, which a program's other threads may be using."""
    function = TASKS[case.task].adapted(function, contract.lists)
    by_position, by_name = arguments(case, contract)
    positional, named = placed(function, by_position.values(), by_name)
    mark = IS_UNDER_TEST.set(True)
    try:
        with _same_random_numbers() if seeded else nullcontext():
            value = function(*positional, **named)
            value = list(value) if isinstance(value, Iterator) else value
    except NotImplementedError as error:
        return NoAnswer(DECLINED, printable(str(error)))
    except (Exception, SystemExit) as error:
        return raised(error)
    finally:
        IS_UNDER_TEST.reset(mark)
    return reply_from(value, case, contract.cone_of(case))


def reply_from(value: Any, case: Case, cone: Any) -> Reply:
    try:
        return TASKS[case.task].read(value, case.numbers, cone)
    except LimitError:
        raise
    except Exception as error:  # the value's own methods may raise anything
        return NoAnswer("garbage", printable(f"it returned {_shown(value)}, which is no answer: {error}"))


def raised(error: BaseException) -> NoAnswer:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    message = traceback.format_exception_only(error)[0].strip().partition("\n")[0].partition(": ")[2]
    return raising(type(error).__name__, f"{Path(frame.filename).name}, line {frame.lineno}", message)


def raising(name: str, place: str, message: str) -> NoAnswer:
    detail = f"it raised {name} at {place}" + (f": {message}" if message else "")
    return NoAnswer("raises-" + re.sub(r"\W", "_", name, flags=re.ASCII)[:60], printable(detail))


def printable(text: str) -> str:
    """Someone else's text, short, and with no character that could steer a terminal."""
    text = text if len(text) <= _MOST_DETAIL else text[:_MOST_DETAIL] + "..."
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else "?" for c in text)


def _shown(value: Any) -> str:
    """Short, and on one line. Addresses would make two runs differ."""
    writer = reprlib.Repr()
    writer.maxother = writer.maxstring = 120
    try:
        text = re.sub(r" at 0x\w+", "", " ".join(writer.repr(value).split()))
    except Exception:
        return f"a {type(value).__name__}"
    return text if len(text) <= _MOST_SHOWN else text[:_MOST_SHOWN] + "..."


@contextmanager
def _same_random_numbers() -> Iterator[None]:
    """So that the answer of randomized code does not depend on which cases it saw before."""
    states = random.getstate(), np.random.get_state()
    random.seed(0)
    np.random.seed(0)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])
