"""Tasks whose answer is a yes or a no, or a few numbers. `check` judges it under the keyword `claim`."""

from abc import abstractmethod
from collections.abc import Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.cases.inputs import Inputs
from exactdd.checking import CheckResult, Criteria, check
from exactdd.errors import InputError
from exactdd.formats.json_format import load_json
from exactdd.formats.listing import read_number
from exactdd.formats.source import Source
from exactdd.tasks.task import Answer, Task

_WORDS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Question(Task):
    claim: str
    may_take_points = True

    @abstractmethod
    def plain(self, value: Any, dim: int) -> Any:
        """The answer in Python's own types."""

    def about(self, inputs: Inputs) -> Any:
        """The second set or the operand, which `check` takes beside the answer. None if there is neither."""
        return inputs.exact[1] if len(inputs.sets) > 1 else inputs.operand[0] if inputs.operand else None

    def read(self, value: Any, inputs: Inputs, cone: Any = None) -> Answer:
        if isinstance(value, Mapping):
            value = next((value[key] for key in ("answer", self.name, self.claim) if key in value), value)
        return {"answer": self.plain(value, inputs.first.dim)}

    def read_file(self, path: Path, inputs: Inputs) -> Answer:
        """JSON, or one word."""
        source = Source.open(path)
        text = source.text.strip()
        return self.read(
            load_json(source) if text.startswith(("[", "{")) else None if text == "null" else text, inputs
        )

    def judge(self, inputs: Inputs, answer: Answer, criteria: Criteria) -> CheckResult:
        about = self.about(inputs)
        claim: Answer = {self.claim: answer["answer"] if about is None else (about, answer["answer"])}
        return check(inputs.first.exact, **claim, **vars(criteria))


class YesOrNo(Question):
    def plain(self, value: Any, dim: int) -> bool:
        value = _unwrapped(value)
        if not isinstance(value, str | Integral | np.bool_) or str(value).lower() not in _WORDS:
            raise InputError("expected True or False")
        return _WORDS[str(value).lower()]


def number(value: Any) -> Any:
    """An exact number, or a float for NaN or an infinity."""
    value = _unwrapped(value)
    if value is None or isinstance(value, bool | np.bool_):
        raise InputError("expected a number")
    return read_number(value, None, finite=False)


def vector(value: Any, dim: int, name: str) -> list[Any]:
    """From a list, a row or a column. An entry may be None."""
    entries = np.asarray(value, dtype=object).ravel()
    if len(entries) != dim:
        raise InputError(f"{name} has {len(entries)} entries, but the space has {dim} coordinates")
    return [None if x is None else number(x) for x in entries]


def pair(value: Any, *names: str) -> list[Any]:
    """From a tuple, or from a dict or an object with these names."""
    if isinstance(value, Mapping) and all(name in value for name in names):
        return [value[name] for name in names]
    if all(hasattr(value, name) for name in names):
        return [getattr(value, name) for name in names]
    if not isinstance(value, tuple | list | np.ndarray) or len(value) != 2:
        raise InputError(f"expected ({', '.join(names)})")
    return list(value)


def _unwrapped(value: Any) -> Any:
    return value.ravel()[0] if type(value) is np.ndarray and value.size == 1 else value
