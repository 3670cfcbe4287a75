"""For your own test suite: hard inputs with exact answers, assertions, and a ready suite.

Only the strategies need Hypothesis, and only `suite` needs pytest. docs/testing.md is the manual.

>>> case = Case.of(A=[[-1, 0], [0, -1], [3, 1]], b=[0, 0, 1])
>>> assert_vertices(case, [[0, 0], [0, 1], [1 / 3, 0]]).verdict
'close'
"""

from exactdd.cases.drawing import FAMILIES
from exactdd.checking.edge_test import EdgeTestResult
from exactdd.checking.online import OnlineResult
from exactdd.stress import Command, Example, StressResult, Tally, read_stress, stress
from exactdd.tasks import Case, registry, supports
from exactdd.tasks.cuts import CutSequence
from exactdd.testing.assertions import (
    assert_edge_test,
    assert_facets,
    assert_online,
    assert_solves,
    assert_upper_image,
    assert_vertices,
)
from exactdd.testing.own_calls import CallCounts, checked
from exactdd.testing.ready import suite
from exactdd.testing.strategies import (
    cases_of,
    cut_sequences,
    point_sets,
    polytopes,
    unbounded_polyhedra,
    vlps,
)

TASKS = tuple(registry.TASKS)

__all__ = [
    "FAMILIES",
    "TASKS",
    "CallCounts",
    "Case",
    "Command",
    "CutSequence",
    "EdgeTestResult",
    "Example",
    "OnlineResult",
    "StressResult",
    "Tally",
    "assert_edge_test",
    "assert_facets",
    "assert_online",
    "assert_solves",
    "assert_upper_image",
    "assert_vertices",
    "cases_of",
    "checked",
    "cut_sequences",
    "point_sets",
    "polytopes",
    "read_stress",
    "stress",
    "suite",
    "supports",
    "unbounded_polyhedra",
    "vlps",
]
