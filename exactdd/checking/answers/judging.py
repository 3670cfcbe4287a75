"""From answers to a verdict, by the same three questions as for a list."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading
from exactdd.checking.answers.answer import Answer
from exactdd.checking.answers.ball import ChebyshevBall
from exactdd.checking.answers.dimension import Dimension
from exactdd.checking.answers.extremes import Box, Maximum
from exactdd.checking.answers.measures import Centroid, Volume
from exactdd.checking.answers.two_sets import DisjointFrom, SubsetOf
from exactdd.checking.answers.yes_or_no import Bounded, Contains, Empty
from exactdd.checking.between import least_tolerance
from exactdd.checking.criteria import Criteria
from exactdd.checking.findings import VERDICTS, Finding
from exactdd.checking.neighbourhood import Neighbourhood
from exactdd.checking.result import CheckResult
from exactdd.errors import InputError
from exactdd.formats.listing import Listing
from exactdd.polyhedron import Polyhedron

_KINDS = (
    Empty,
    Bounded,
    Dimension,
    Contains,
    SubsetOf,
    DisjointFrom,
    Maximum,
    Box,
    ChebyshevBall,
    Volume,
    Centroid,
)
_BY_NAME: dict[str, type[Answer]] = {kind.name: kind for kind in _KINDS}


def read_answers(given: Any, dim: int, numbers: Reading | None) -> list[Answer]:
    """From a mapping of the keywords of `check`, or None."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError('answers: expected an object, such as {"empty": false, "volume": 0.5}')
    answers = []
    for name, raw in (given or {}).items():
        if name not in _BY_NAME:
            known = get_close_matches(name, _BY_NAME, 1) or _BY_NAME
            raise InputError(f"answers: {name[:40]!r} is not known; use {', '.join(known)}")
        try:
            answers.append(_BY_NAME[name](raw, dim, numbers))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return answers


def judge_answers(
    exact: Polyhedron,
    answers: Sequence[Answer],
    claim: Listing,
    criteria: Criteria,
    so_far: CheckResult | None,
) -> CheckResult:
    """`so_far` is the result for the lists of the same claim, if it has any."""
    around = Neighbourhood(exact, criteria.sizes(exact.ambient_dim))
    results = [*([] if so_far is None else [so_far]), *(_judged(a, around, claim, criteria) for a in answers)]
    worst_first = sorted(results, key=lambda r: (VERDICTS.index(r.verdict), -(r.backward_error or 0)))
    counts: dict[Any, int] = {}
    for kind, count in (item for result in worst_first for item in result.counts.items()):
        counts[kind] = counts.get(kind, 0) + count
    return replace(
        results[0],
        verdict=worst_first[0].verdict,
        ok=all(results),
        max_error=max(result.max_error for result in results),
        findings=tuple([finding for result in worst_first for finding in result.findings]),
        counts=counts,
        nearby=worst_first[0].nearby,
        backward_error=worst_first[0].backward_error,
        answers={answer.name: result.verdict for answer, result in zip(answers, results[-len(answers) :])},
    )


def _judged(answer: Answer, around: Neighbourhood, claim: Listing, criteria: Criteria) -> CheckResult:
    answer.around, tol = around, criteria.tol
    size = None if isinstance(answer.error, float) else answer.error
    result = CheckResult(
        verdict="close" if answer.error else "exact",
        ok=True,
        max_error=size or Fraction(0),
        findings=(),
        counts={},
        unexamined=0,
        tol=tol,
        eps=None,
        nearby=None,
        exact=around.polyhedron,
        claim=claim,
        scale=around.scale,
    )
    if not answer.error or answer.is_near(tol):
        return result
    is_nan = _holds_nan(answer.claimed)
    nearby = answer.nearby(tol) if tol and not is_nan else None

    def holds(t: Fraction) -> bool:
        return not is_nan and (answer.is_near(t) or answer.nearby(t) is not None)

    return replace(
        result,
        verdict="wrong" if nearby is None else "ill-posed",
        ok=nearby is not None and criteria.passes("ill-posed"),
        findings=(Finding("incorrect", answer.name, size, answer.proof(), None, None),),
        counts={"incorrect": 1},
        nearby=nearby,
        backward_error=least_tolerance(holds, tol, nearby is not None),
    )


def _holds_nan(value: Any) -> bool:
    return (
        any(map(_holds_nan, value))
        if isinstance(value, tuple)
        else isinstance(value, float) and math.isnan(value)
    )
