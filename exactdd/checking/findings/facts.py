"""The fields of a result."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from exactdd.arithmetic import Vector
from exactdd.checking.values import Approach, Error, Finding, Kind, Nearby, Of, Verdict
from exactdd.polyhedron import Polyhedron


class _WhenAsked:
    """A field that may be given as a function, which is called when the field is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, facts: Any, owner: type | None = None) -> Fraction | None:
        if facts is not None and callable(value := vars(facts)[self.name]):
            vars(facts)[self.name] = value()
        return None if facts is None else vars(facts)[self.name]

    def __set__(self, facts: Any, value: Fraction | Callable[[], Fraction | None] | None) -> None:
        vars(facts)[self.name] = value


class Notes(NamedTuple):
    """For the report alone."""

    least_allowed: Fraction | None = None  # a bound on `allowed`, where that would cost more programs
    worst: Error | None = None  # of the first finding
    fair_tol: Fraction | None = None  # the tolerance that a claim of few digits would pass
    is_empty_by_reading: bool = False  # whether the set is empty only as binary floats


@dataclass(frozen=True)
class CheckFacts:
    """`CheckResult` explains them."""

    verdict: Verdict
    ok: bool
    max_error: Fraction
    findings: tuple[Finding, ...]
    counts: dict[Kind, int] = field(hash=False)
    unexamined: int
    tol: Fraction
    eps: Fraction | None
    nearby: Nearby | None
    exact: Polyhedron = field(repr=False, compare=False)
    claim: Any = field(repr=False, compare=False)  # a `formats.listing.Listing`
    backward_error: _WhenAsked = _WhenAsked()
    scale: Vector | None = None
    is_untidy: bool = field(default=False, repr=False)  # ill-posed, and redundant besides
    answers: dict[Of, Verdict] = field(default_factory=dict, hash=False)
    method: Literal["conversion", "programs"] = "conversion"  # of judging the lists
    allowed: _WhenAsked = _WhenAsked()
    side: Approach | None = None
    achieved_eps: Fraction | None = None
    not_judged: tuple[str, ...] = ()
    _notes: Notes = field(default=Notes(), repr=False, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "backward_error": self.backward_error, "allowed": self.allowed}
