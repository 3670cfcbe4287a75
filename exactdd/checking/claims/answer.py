"""What a claim must be able to say about itself once it has its verdict."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading
from exactdd.checking.findings.leftovers import Explanation
from exactdd.checking.rule.neighbourhood import Neighbourhood
from exactdd.checking.rule.verdict import Claim, Value
from exactdd.checking.values import NO_ERROR, Error, Finding, Of, Proof, Verdict
from exactdd.polyhedron import Polyhedron


class Explained(Claim):
    @abstractmethod
    def explanation(self, verdict: Verdict) -> Explanation: ...

    @abstractmethod
    def numbers(self) -> Iterator[Value]:
        """The claimed numbers, to see how many digits they have."""


class Answer(Explained):
    """A claim other than a list. `name` is the keyword of `check`."""

    name: Of
    claimed: Any

    @abstractmethod
    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None: ...

    @abstractmethod
    def proof(self, verdict: Verdict) -> Proof:
        """Why the claim is not right for the input as given."""

    @property
    def set(self) -> Polyhedron:
        return self.setting.exact

    @property
    def around(self) -> Neighbourhood:
        return self.setting.around

    @property
    def is_hopeless(self) -> bool:  # type: ignore[override]
        return self.standing == "off" and any(x != x for x in self.numbers())

    def numbers(self) -> Iterator[Value]:
        return _numbers_in(self.claimed)

    def explanation(self, verdict: Verdict) -> Explanation:
        error = self.error
        if self.standing != "off":
            return Explanation(largest=error or NO_ERROR)
        finding = Finding("incorrect", self.name, error and error.size, self.proof(verdict), None, None)
        return Explanation((finding,), {"incorrect": 1}, error or NO_ERROR, error)


def gap(claimed: Value, exact: Value) -> Value:
    if claimed == exact:
        return Fraction(0)
    return math.inf if isinstance(claimed, float) or isinstance(exact, float) else abs(claimed - exact)


def worst_of(errors: Iterator[Error | None]) -> Error | None:
    """Of the errors of several numbers: the one that most exceeds its allowance, or else the largest."""
    found = list(errors)
    known = [error for error in found if error is not None]
    if len(known) < len(found):
        return None
    return max(known, key=lambda error: (max(error.strain, 1), error.rank()), default=NO_ERROR)


def _numbers_in(value: Any) -> Iterator[Value]:
    if isinstance(value, tuple):
        for part in value:
            yield from _numbers_in(part)
    elif isinstance(value, Fraction | float):
        yield value
