"""The ready suite: one pytest test for each family."""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from exactdd.checking import DEFAULT_TOL, Criteria
from exactdd.errors import import_extra
from exactdd.stress.judging import Judge
from exactdd.stress.protocol import call
from exactdd.stress.reproduction import calling_options, pytest_case
from exactdd.stress.result import contract_hint
from exactdd.stress.run import check_count
from exactdd.stress.summary import Tally, starts
from exactdd.stress.targets import importable_name, load
from exactdd.tasks.contract import Flag, Names, contract_of, stated
from exactdd.tasks.drawing import seeded_case


def suite(
    implementation: Callable[..., Any] | str, *, cases: int = 50, seed: int = 0, families: Names = None,
    tol: Any = DEFAULT_TOL, allow: str | Iterable[str] = (), scale: Any = None,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None, points: Flag = None,
) -> Callable[[str], None]:  # fmt: skip
    """A test that runs the function on `cases` seeded cases of each family. Give it a name `test_...`.

    The function is `vertices(A, b)`, `facets(points)`, `upper_image(C, A, b)` or that of another `task`.
    Other keywords are those of `supports`. The gravest failure is shrunk, and its message holds the report
    and a test to paste.

    >>> test_vertices = suite("qhull", cases=10, well_conditioned=True)
    """
    contract = stated(locals())
    pytest = import_extra("pytest", "testing", "the ready suite")
    check_count("cases", cases)
    check_count("seed", seed, least=0)
    function = load(implementation) if isinstance(implementation, str) else implementation
    agreed = contract_of(function, **contract)
    judge = Judge(partial(call, function, contract=agreed), agreed, Criteria.of(tol, allow, scale))
    agreed.check_scale(judge.criteria)
    options = calling_options(agreed, contract, judge.criteria)
    caller = sys._getframe(1).f_globals

    def test(family: str) -> None:
        __tracebackhide__ = True
        records, failures = [], {}
        for number in range(cases):
            outcome = judge.outcome(case := seeded_case(seed, family, number, agreed))
            records.append(outcome.record(number, case))
            if outcome.is_failure:
                failures[number] = case, outcome
        tally = Tally.of(records)
        if tally.declined == cases:
            pytest.skip(f"the implementation declined all {cases} cases")
        if not failures:
            return
        _, number = starts(records)[0]
        case, outcome = judge.shrunk(*failures[number])
        name, home = _spelling(implementation, caller)
        lines = [
            outcome.report,
            *contract_hint(case),
            f"\n{tally.failures:,} of {cases:,} cases fail: {tally.in_words}.",
            f"Shrunk from case {number} of the family {family}, seed {seed}. As a test:\n",
            pytest_case(outcome.kind, name, case, options, home),
        ]
        error = AssertionError("\n".join(lines))
        error.case = case  # type: ignore[attr-defined]
        raise error

    return pytest.mark.parametrize("family", agreed.families(families))(test)


def _spelling(implementation: Any, caller: dict[str, Any]) -> tuple[str, str | None]:
    """How a test that is pasted beside the suite can name the implementation, and what it must import."""
    if isinstance(implementation, str):
        return repr(implementation), None
    home, _, name = (importable_name(implementation) or "").rpartition(":")
    if name and not home.endswith(".py") and home != caller.get("__name__"):
        return name, home
    return next((key for key, value in caller.items() if value is implementation), "implementation"), None
