"""The one judge: a claim is near the exact answer, or right for a nearby input, or wrong."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, Self

from exactdd.arithmetic import Vector, to_float
from exactdd.caching import cached_property
from exactdd.checking.geometry.float_copies import short
from exactdd.checking.rule import constants as c
from exactdd.checking.rule.neighbourhood import Neighbourhood, Path
from exactdd.checking.rule.readings import other_readings
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sandwich import Source
from exactdd.checking.values import Error, Nearby, Verdict
from exactdd.polyhedron import Polyhedron

Standing = Literal["exact", "close", "redundant", "off"]
Value = Fraction | float  # a float is an infinity or NaN

_POWERS = [Fraction(1, 10**k) for k in range(17, 0, -1)]


@dataclass(frozen=True)
class Setting:
    """The exact set and the user's criteria. Without `sources`, the user gave that set itself."""

    exact: Polyhedron
    tol: Fraction
    scale: Vector | None = None
    sources: Callable[[], Sequence[Source]] | None = None
    in_doubt: bool = False  # whether large numbers are taken as they stand
    is_thorough: bool = False

    @property
    def spares_programs(self) -> bool:
        """Whether an error may pass by a lower bound on its allowance."""
        return self.exact.ambient_dim > c.MANY_DIMENSIONS and not self.is_thorough

    @cached_property
    def region(self) -> Region:
        return Region(self.exact)

    @cached_property
    def around(self) -> Neighbourhood:
        return Neighbourhood.of(self.region, self.scale)


class Claim(ABC):
    """One kind of claim. Making one only reads it, and `about` gives the copy that is put to the judge."""

    setting: Setting
    is_hopeless = False  # it holds NaN, so that no input could excuse it

    def about(self, setting: Setting) -> Self:
        blank = getattr(self, "_blank", self)
        twin = copy(blank)
        vars(twin).update(setting=setting, _blank=blank)
        return twin

    @property
    @abstractmethod
    def error(self) -> Error | None:
        """The largest error, and what is allowed there. None if there is no measure for it."""

    @property
    def standing(self) -> Standing:
        """For the input as read."""
        error = self.error
        return "off" if error is None or error.size > error.allowed else "close" if error.size else "exact"

    @abstractmethod
    def nearby(self, tol: Fraction, is_quick: bool) -> Nearby | None:
        """An input within `tol` for which the claim is right. With `is_quick`, only whether there is one
        counts.
        """

    @property
    def has_doubtful_scale(self) -> bool:
        """Whether it might pass if large numbers set the scale."""
        return False

    def printed(self) -> Nearby | None:
        """An input to show, if the claim is the exact answer printed to ten digits or more."""
        return None

    def fits(self, problem: Polyhedron, in_doubt: bool = False) -> bool:
        setting = replace(self.setting, exact=problem, in_doubt=in_doubt)
        if problem is self.setting.exact:
            vars(setting)["region"] = self.setting.region  # with what it has found
        return self.about(setting).standing in ("exact", "close")

    def moved_to_fit(self, inputs: Iterable[Polyhedron | None]) -> Nearby | None:
        return next(
            (Nearby("moved", found) for found in inputs if found is not None and self.fits(found)), None
        )

    def walk(
        self, path: Path, value_of: Callable[[Polyhedron], Value], claimed: Value, is_quick: bool
    ) -> Nearby | None:
        """The input on the path that has the claimed value. At a jump, lying between is not enough."""
        ends = [(amount, value_of(path(amount))) for amount in (Fraction(0), Fraction(1))]
        (low, first), (high, last) = ends
        if isinstance(claimed, float) or not min(first, last) <= claimed <= max(first, last):
            return self.moved_to_fit(
                path(amount) for amount, value in ends if _is_about(value, claimed, self.setting.tol)
            )
        if is_quick and not isinstance(first, float) and not isinstance(last, float):
            return Nearby("between", path(high))
        for step in range(c.MOST_STEPS):
            is_linear = (
                step % 2 == 0
                and first != last
                and not isinstance(first, float)
                and not isinstance(last, float)
            )
            amount = short(
                low
                + (high - low)
                * (Fraction((claimed - first) / (last - first)) if is_linear else Fraction(1, 2)),
                80,
            )
            value = value_of(found := path(amount))
            if _is_about(value, claimed, self.setting.tol) and self.fits(found):
                return Nearby("moved", found)
            if (value < claimed) == (first < claimed):
                low, first = amount, value
            else:
                high, last = amount, value
        return None


def decide(claim: Claim) -> tuple[Verdict, Nearby | None]:
    setting = claim.setting
    if claim.standing != "off":
        return claim.standing, None
    if claim.is_hopeless or not setting.tol:
        return "wrong", None
    found = claim.nearby(setting.tol, is_quick=False)
    # Equations do not tighten, but another reading of their decimals may give another set.
    asked = setting.region.asked
    if (
        setting.sources is None
        and not asked.is_lifted
        and (found or asked.is_empty or asked.form.given.two_sided)
    ):
        found = next((other for other in other_readings(setting.exact) if claim.fits(other.problem)), found)
    found = found or claim.printed()
    if (
        found is None
        and setting.scale is None
        and claim.has_doubtful_scale
        and claim.fits(setting.exact, True)
    ):
        found = Nearby("scale", setting.exact)
    return ("wrong", None) if found is None else ("ill-posed", found)


def backward_error(claim: Claim, verdict: Verdict, nearby: Nearby | None) -> Fraction | None:
    """The least power of ten by which the input must move for the claim to be right; 1 if none will do."""
    tol, error = claim.setting.tol, claim.error
    if verdict in ("exact", "close") or claim.is_hopeless:
        return Fraction(1) if claim.is_hopeless else None
    if verdict == "redundant":
        assert error is not None
        return next(
            p for p in (Fraction(0), *_POWERS, Fraction(1)) if p * error.allowed >= tol * error.size or p == 1
        )
    is_within = nearby is not None and nearby.how not in ("printed", "scale")
    powers = [p for p in _POWERS if (p <= tol if is_within else p > tol)]
    place = bisect_left(powers, True, key=lambda p: claim.nearby(p, is_quick=True) is not None)
    if place < len(powers) or not is_within:
        return powers[place] if place < len(powers) else Fraction(1)
    assert nearby is not None
    return min(tol, c.LAST_DIGIT / 10) if nearby.how in ("typed", "binary", "nearest") else tol


def significant_digits(numbers: Iterable[Value], most: int = 17) -> int:
    """Of the longest of these numbers, as a float prints it. Counting stops at `most`."""
    digits = 0
    for x in numbers:
        text = repr(abs(x if isinstance(x, float) else to_float(x)))
        if (digits := max(digits, len(text.split("e")[0].replace(".", "").strip("0")))) >= most:
            break
    return digits


def printed_radius(numbers: Iterable[Value]) -> Callable[[Fraction], Fraction]:
    """Half a unit in a number's last place, where a claim with these numbers has been printed."""
    digits = max(c.PRINTED_DIGITS, significant_digits(numbers, most=16))

    def radius(value: Fraction) -> Fraction:
        place = (
            math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator)) if value else None
        )
        return (
            Fraction(0)
            if place is None
            else Fraction(10) ** (place + 1 - digits) / 2 + c.LAST_DIGIT * abs(value)
        )

    return radius


def _is_about(value: Value, claimed: Value, tol: Fraction) -> bool:
    """Whether it is worth a whole check to see if the value is the claimed one."""
    if isinstance(value, float) or isinstance(claimed, float):
        return value == claimed
    return abs(value - claimed) <= tol * c.ORDINARY * max(abs(claimed), Fraction(1))
