"""Judging someone else's answer. docs/verdicts.md states the rule."""

from exactdd.checking.criteria import Criteria
from exactdd.checking.edge_test import EdgeTestResult, check_edge_test
from exactdd.checking.findings.result import CheckResult
from exactdd.checking.judging import check, check_operation, judge
from exactdd.checking.online import OnlineResult, check_online, check_trace
from exactdd.checking.rule.constants import DEFAULT_TOL, FLOAT32_TOL, RULE_VERSION
from exactdd.checking.values import Combination, Finding, Nearby, NotFinite, Proof, Separation, Term

__all__ = [
    "DEFAULT_TOL",
    "FLOAT32_TOL",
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
    "check_trace",
    "judge",
]
