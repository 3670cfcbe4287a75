"""Judging someone else's answer. docs/verdicts.md states the rule."""

from exactdd.audit.check.result import CheckResult, Combination, Finding, Nearby, NotFinite, Separation, Term
from exactdd.audit.check.verdict import check

__all__ = ["CheckResult", "Combination", "Finding", "Nearby", "NotFinite", "Separation", "Term", "check"]
