"""From claims to one result: each is decided first, and explained after."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactdd.checking.claims.answer import Answer, Explained
from exactdd.checking.claims.fronts.efficiency import Efficient
from exactdd.checking.claims.fronts.entrywise import Entrywise
from exactdd.checking.criteria import Criteria
from exactdd.checking.findings.facts import Notes
from exactdd.checking.findings.result import CheckResult
from exactdd.checking.rule.readings import other_readings
from exactdd.checking.rule.verdict import Setting, backward_error, decide, significant_digits
from exactdd.checking.values import NO_ERROR, VERDICTS, Kind
from exactdd.formats.listing import Listing

_FEWEST_DIGITS, _MOST_DIGITS = 3, 9


def result_of(
    claims: Sequence[Explained], setting: Setting, listing: Listing, criteria: Criteria, **facts: Any
) -> CheckResult:
    """The worst verdict counts. The backward error of a claim that passes waits until it is asked for."""
    judged = [(claim, *decide(claim)) for claim in (claim.about(setting) for claim in claims)]
    parts = [(claim, verdict, nearby, claim.explanation(verdict)) for claim, verdict, nearby in judged]
    parts.sort(key=lambda part: (VERDICTS.index(part[1]), -(part[3].worst.strain if part[3].worst else 0)))
    claim, verdict, nearby, first = parts[0]
    is_untidy = any(v == "ill-posed" and explanation.is_untidy for _, v, _, explanation in parts)
    ok = all(criteria.passes(part[1]) for part in parts) and (not is_untidy or criteria.passes("redundant"))
    owner, its_verdict, _, most = max(parts, key=lambda part: (any(part[3].largest), *part[3].largest.rank()))
    largest = most.largest
    is_bound = setting.spares_programs and isinstance(owner, Answer) and its_verdict in ("exact", "close")
    counts = sum((Counter[Kind](explanation.counts) for *_, explanation in parts), Counter[Kind]())
    backward = partial(backward_error, claim, verdict, nearby)
    return CheckResult(
        verdict=verdict,
        ok=ok,
        max_error=largest.size,
        findings=tuple([finding for *_, explanation in parts for finding in explanation.findings]),
        counts=dict(counts),
        unexamined=sum(explanation.unexamined for *_, explanation in parts),
        tol=criteria.tol,
        nearby=nearby,
        exact=setting.exact,
        claim=listing,
        backward_error=backward if ok and verdict not in ("exact", "close") else backward(),
        scale=setting.scale,
        is_untidy=is_untidy,
        answers={
            claim.name: verdict for claim, verdict, _ in judged if isinstance(claim, Answer | Efficient)
        },
        allowed=partial(_allowed, owner) if is_bound else largest.allowed,
        achieved_eps=None if facts.get("eps") is None else _achieved_eps([claim for claim, *_ in judged]),
        _notes=Notes(
            least_allowed=largest.allowed if is_bound else None,
            worst=first.worst,
            fair_tol=_fair_tolerance(claim) if verdict == "wrong" else None,
            is_empty_by_reading=not ok and _is_empty_by_reading(setting),
        ),
        **dict[str, Any]({"eps": None}, **facts),
    )


def _allowed(claim: Explained) -> Fraction:
    return (claim.about(replace(claim.setting, is_thorough=True)).error or NO_ERROR).allowed


def _achieved_eps(claims: Sequence[Explained]) -> Fraction | None:
    """A list about the empty set is judged as a complete one, and is right or wrong whatever eps is."""
    needs = [
        claim.achieved_eps if isinstance(claim, Entrywise) else math.inf if claim.standing == "off" else 0
        for claim in claims
        if not isinstance(claim, Answer)
    ]
    return None if math.inf in needs else Fraction(max(needs))


def _fair_tolerance(claim: Explained) -> Fraction | None:
    """The tolerance at which a claim that has few digits is right, if it is right to those."""
    digits = significant_digits(claim.numbers(), most=_MOST_DIGITS + 1)
    if not _FEWEST_DIGITS <= digits <= _MOST_DIGITS or claim.is_hopeless:
        return None
    tols = [
        Fraction(1, 10**k) for k in range(digits, max(digits - 3, 1), -1) if claim.setting.tol * 10**k < 1
    ]
    return next((t for t in tols if claim.about(replace(claim.setting, tol=t)).standing != "off"), None)


def _is_empty_by_reading(setting: Setting) -> bool:
    if setting.sources is not None or setting.region.asked.is_lifted or not setting.exact.is_empty:
        return False
    return any(other.how == "typed" and not other.problem.is_empty for other in other_readings(setting.exact))
