"""What every kind of answer must be able to say about itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading, approximate, short_text
from exactdd.caching import cached_property
from exactdd.checking.findings import Nearby, Of, Proof
from exactdd.checking.neighbourhood import Neighbourhood
from exactdd.polyhedron import Polyhedron

Value = Fraction | float  # a float is an infinity or NaN


class Answer(ABC):
    """`name` is the keyword of `check`. Making one reads the claim, and computes nothing."""

    name: Of
    claimed: Any
    around: Neighbourhood  # set before any question is put

    @abstractmethod
    def __init__(self, raw: Any, dim: int, numbers: Reading | None) -> None: ...

    @property
    def set(self) -> Polyhedron:
        return self.around.polyhedron

    @cached_property
    @abstractmethod
    def error(self) -> Value:
        """The distance from the exact answer: 0 if it is the same, and infinite if there is no measure."""

    def is_near(self, tol: Fraction) -> bool:
        return False

    @abstractmethod
    def nearby(self, tol: Fraction) -> Nearby | None:
        """An input within the tolerance for which the claim is right, if one is found."""

    @abstractmethod
    def proof(self) -> Proof:
        """Why the claim is not right for the input as given."""


def right_for_one(inputs: Iterable[Polyhedron], is_right: Callable[[Polyhedron], bool]) -> Nearby | None:
    return next((Nearby("moved", nearby) for nearby in inputs if is_right(nearby)), None)


def gap(claimed: Value, exact: Value) -> Value:
    if claimed == exact:
        return Fraction(0)
    return math.inf if isinstance(claimed, float) or isinstance(exact, float) else abs(claimed - exact)


def apart(claimed: Value, exact: Value) -> tuple[str, str]:
    """Two numbers, with enough digits to show that they differ."""
    digits, error = 6, gap(claimed, exact)
    if isinstance(error, Fraction) and error:
        digits += math.ceil(math.ceil((abs(Fraction(exact)) + error) / error).bit_length() * 0.302)
    first, second = (
        approximate(x) if isinstance(x, float) else short_text(x, digits) for x in (claimed, exact)
    )
    return first, second
