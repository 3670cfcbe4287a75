"""What the grader says."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, repr=False)
class Grade:
    """`hint` says what to look at, and `step` is the key of that step in a hand calculation."""

    verdict: Literal["right", "wrong", "unsolved"]
    hint: str = ""
    step: str | None = None

    @property
    def ok(self) -> bool:
        return self.verdict == "right"

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.hint}" if self.hint else self.verdict
