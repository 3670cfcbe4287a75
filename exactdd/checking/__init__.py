"""Judging someone else's answer. docs/verdicts.md states the rule."""

from exactdd.checking.result import CheckResult, Combination, Finding, Nearby, NotFinite, Separation, Term
from exactdd.checking.verdict import check

__all__ = ["CheckResult", "Combination", "Finding", "Nearby", "NotFinite", "Separation", "Term", "check"]
