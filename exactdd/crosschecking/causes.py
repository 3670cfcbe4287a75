"""Why a run fails and what would help, both found by making other runs."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from exactdd.crosschecking.results import Cause, RunResult, RunSettings
from exactdd.crosschecking.runner import settings_of

_LADDER_RUNGS = 6
_THRESHOLD_FACTORS = tuple(Fraction(10) ** exponent for exponent in (-3, 3, -5, 5))


class Experiments:
    """`agrees` makes a run with any settings, and judges it. `planned` are the runs that the report lists."""

    def __init__(
        self,
        agrees: Callable[[RunSettings], bool],
        planned: Sequence[RunSettings],
        min_big_m: Fraction,
    ) -> None:
        self._agrees, self._planned, self._min_big_m = agrees, planned, min_big_m

    def explain(self, failed: RunResult) -> tuple[Cause, tuple[RunSettings, ...]]:
        run = settings_of(failed)
        # An exact run that is wrong although M is valid shows a bug, and nothing about M.
        if run.big_m is not None and not self._agrees(self._in(run, "mpq")) and run.big_m <= self._min_big_m:
            larger = [replace(run, big_m=m) for m in self._planned_m() if m > self._min_big_m]
            return "small-m", self._first(larger) + self._first([replace(run, big_m=None)])
        if run.is_exact or not self._agrees(self._in(run, "mpq")):
            return "bug", ()
        other_formula = replace(run, formula="weighted" if run.formula == "lerp" else "lerp")
        others = self._first([other_formula]) + self._first([replace(run, big_m=None)])
        if smaller := self._first(replace(run, big_m=m) for m in self._smaller_valid_m(run.big_m)):
            return "large-m", smaller + others
        # A threshold of zero cannot be scaled, so start from one that is tiny beside the allowance.
        thresholds = [(run.zero_tol or run.tol / 10**4) * factor for factor in _THRESHOLD_FACTORS]
        others += self._first(replace(run, zero_tol=threshold) for threshold in thresholds)
        return "rounding", others + self._first([self._in(run, "float64"), self._in(run, "mpq")])

    def _first(self, candidates: Sequence[RunSettings] | Iterator[RunSettings]) -> tuple[RunSettings, ...]:
        return next(((each,) for each in candidates if self._agrees(each)), ())

    def _in(self, run: RunSettings, arithmetic: str) -> RunSettings:
        return next(
            each for each in self._planned if (each.arithmetic, each.big_m) == (arithmetic, run.big_m)
        )

    def _planned_m(self) -> list[Fraction]:
        return sorted({each.big_m for each in self._planned if each.big_m is not None})

    def _smaller_valid_m(self, big_m: Fraction | None) -> list[Fraction]:
        """Those that are run anyway, then a ladder of powers of ten, then two close to the bound."""
        if big_m is None:
            return []
        bound = self._min_big_m
        top = exponent_above(big_m) - 1
        bottom = exponent_above(bound) if bound else min(0, top - _LADDER_RUNGS)
        stride = max(1, math.ceil((top - bottom) / _LADDER_RUNGS))
        ladder = [Fraction(10) ** e for e in reversed(range(bottom, top + 1, stride))]
        close = [_rounded_up(bound * factor) for factor in (Fraction(2), Fraction(11, 10)) if bound]
        return [m for m in dict.fromkeys(self._planned_m()[::-1] + ladder + close) if bound < m < big_m]


def exponent_above(value: Fraction) -> int:
    """The least e with 10^e above a positive value."""
    exponent = math.floor(math.log10(value.numerator) - math.log10(value.denominator)) - 1
    while Fraction(10) ** exponent <= value:
        exponent += 1
    return exponent


def _rounded_up(value: Fraction) -> Fraction:
    """To two digits."""
    unit = Fraction(10) ** (exponent_above(value) - 2)
    return math.ceil(value / unit) * unit
