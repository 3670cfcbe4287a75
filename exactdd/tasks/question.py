"""Tasks whose answer is a yes or a no, or a few numbers. `check` judges it under the keyword `claim`."""

from abc import abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from exactdd.cases.inputs import Inputs
from exactdd.checking import CheckResult, Criteria, check
from exactdd.checking.claims import reading
from exactdd.formats.json_format import load_json
from exactdd.formats.source import Source
from exactdd.tasks.task import Answer, Task

_WORDS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


class Question(Task):
    claim: str
    parts: tuple[str, ...] = ()  # of an answer that is a dict, which may hold more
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
        if isinstance(value, Mapping):
            value = {key: value[key] for key in self.parts if key in value} or value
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
        return reading.yes_or_no(_WORDS.get(value.lower(), value) if isinstance(value, str) else value)


class Quantity(Question):
    def plain(self, value: Any, dim: int) -> Any:
        return reading.number(value, None)
