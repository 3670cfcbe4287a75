"""Judging someone else's answer. docs/verdicts.md states the rule."""

from exactdd.checking.criteria import DEFAULT_TOL, RULE_VERSION, Criteria
from exactdd.checking.edge_test import EdgeTestResult, check_edge_test
from exactdd.checking.findings import Combination, Finding, Nearby, NotFinite, Proof, Separation, Term
from exactdd.checking.online import OnlineResult, check_online
from exactdd.checking.operations import check_operation
from exactdd.checking.result import CheckResult
from exactdd.checking.verdict import check, judge

__all__ = [
    "DEFAULT_TOL",
    "RULE_VERSION",
    "CheckResult",
    "Combination",
    "Criteria",
    "EdgeTestResult",
    "Finding",
    "Nearby",
    "NotFinite",
    "OnlineResult",
    "Proof",
    "Separation",
    "Term",
    "check",
    "check_edge_test",
    "check_online",
    "check_operation",
    "judge",
]
