"""Assertions whose message is the report. Each takes `tol`, `allow` and `scale`, as `check` does."""

import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

from exactdd.arithmetic import Reading
from exactdd.checking import DEFAULT_TOL, CheckResult, Criteria, check
from exactdd.checking.edge_test import EdgeTestResult, check_edge_test
from exactdd.checking.online import OnlineResult, check_online
from exactdd.errors import InputError
from exactdd.formats.listing import H_KEYS
from exactdd.formats.source import PathLike
from exactdd.polyhedron import Polyhedron
from exactdd.stress import Command
from exactdd.stress.judging import OK, Judge
from exactdd.stress.protocol import call
from exactdd.stress.run import check_timeout
from exactdd.stress.sandbox import Sandbox, search_path
from exactdd.stress.targets import DEFAULT_TIMEOUT, as_target
from exactdd.tasks import Case, contract_of
from exactdd.tasks.contract import Flag, needs_of, stated
from exactdd.tasks.cuts import CutSequence

if TYPE_CHECKING:
    from exactdd.vop import Vlp

Result = TypeVar("Result", CheckResult, OnlineResult, EdgeTestResult)
Allowed = str | Iterable[str]

__tracebackhide__ = True  # pytest then shows the caller's line, and none of ours


def assert_vertices(
    problem: "Case | Polyhedron | Vlp", vertices: Any, rays: Any = (), lines: Any = (), *,
    tol: Any = DEFAULT_TOL, allow: Allowed = (), scale: Any = None, eps: Any = None, side: str | None = None,
    numbers: Reading | None = None, facets: Any = None, equations: Any = None,
) -> CheckResult:  # fmt: skip
    """These are the vertices, rays and lines of the problem's set."""
    if vertices is None:
        raise AssertionError("the vertices are None; for the empty set, give an empty list")
    return _checked(**locals())


def assert_facets(
    problem: "Case | Polyhedron | Vlp", A: Any, b: Any, A_eq: Any = None, b_eq: Any = None, *,
    tol: Any = DEFAULT_TOL, allow: Allowed = (), scale: Any = None, eps: Any = None, side: str | None = None,
    numbers: Reading | None = None, vertices: Any = None, rays: Any = None, lines: Any = None,
) -> CheckResult:  # fmt: skip
    """`A x <= b` are the facets of the problem's set, and `A_eq x = b_eq` its equations."""
    keywords = {name: value for name, value in locals().items() if name not in H_KEYS}
    return _checked(
        facets=(A, b), equations=None if A_eq is None and b_eq is None else (A_eq, b_eq), **keywords
    )


def assert_upper_image(
    problem: "Case | Vlp", vertices: Any, rays: Any, *, lines: Any = (),
    tol: Any = DEFAULT_TOL, allow: Allowed = (), scale: Any = None, eps: Any = None, side: str | None = None,
    numbers: Reading | None = None, facets: Any = None, equations: Any = None,
) -> CheckResult:  # fmt: skip
    """These generate the upper image; with `eps`, an approximation of it within that."""
    if isinstance(problem, Case) and eps is not None:
        problem = problem.problem  # type: ignore[assignment]  # eps is along its ordering
    return assert_vertices(**locals())


def assert_online(
    implementation: Callable[..., Any], sequence: CutSequence, *, tol: Any = DEFAULT_TOL, allow: Allowed = ()
) -> OnlineResult:
    """`implementation(start)` is right after each `cut(a, b)`. The message names the first wrong cut."""
    if not isinstance(sequence, CutSequence):
        raise InputError(f"expected a CutSequence, not {type(sequence).__name__}")
    return _passed(check_online(implementation, sequence.start, sequence.cuts, tol=tol, allow=allow))


def assert_edge_test(test: Callable[..., Any], problem: Case | Polyhedron) -> EdgeTestResult:
    """`test(i, j, tight)` agrees with the rank oracle on every pair."""
    return _passed(check_edge_test(test, _exact(problem)))


def assert_solves(
    implementation: Callable[..., Any] | PathLike | Command, case: Case, *,
    tol: Any = DEFAULT_TOL, allow: Allowed = (), scale: Any = None, timeout: float = DEFAULT_TIMEOUT,
    eps: Any = None, side: str | None = None,
    task: str | None = None, unbounded: Flag = None, flat: Flag = None, empty: Flag = None,
    lines: Flag = None, well_conditioned: Flag = None, min_dim: int | None = None, max_dim: int | None = None,
    interior_point: Flag = None, rays: Flag = None, equations: Flag = None, points: Flag = None,
    orthant: Flag = None, lists: Flag = None,
) -> CheckResult:  # fmt: skip
    """Call the implementation on the case, as `suite` and `stress` do, and check its answer.

    A function is called here. One given as `"module:function"`, a `.m` file, an adapter or a `Command`
    runs in a process of its own, so that a crash or a hang fails this test alone. For the task `online`
    the result is an `OnlineResult`.
    """
    if not isinstance(case, Case):
        raise InputError(f"expected a Case, not {type(case).__name__}: build one with Case.of")
    check_timeout(timeout)
    contract = {**stated(locals()), **needs_of(case)}
    with ExitStack() as stack:
        if isinstance(implementation, str | os.PathLike | Command):
            sandbox = stack.enter_context(Sandbox(as_target(implementation), timeout, search_path()))
            agreed, _ = sandbox.describe(contract)
            ask = partial(sandbox.ask, contract=agreed)
        else:
            agreed = contract_of(implementation, **contract)
            ask = partial(call, implementation, contract=agreed)
        if task not in (None, case.task):
            raise InputError(f"the case is one of the task {case.task}, not {task}")
        if agreed.interior_point and case.interior_point is None:
            raise InputError("the implementation takes an interior point, and this case has none")
        if agreed.orthant and not agreed.can_call_on(case):
            raise InputError("the implementation starts from an orthant and keeps it, and this case does not")
        outcome = Judge(ask, agreed, Criteria.of(tol, allow, scale, eps, side)).outcome(case)
    if outcome.kind != OK or isinstance(outcome.cause, str):
        raise AssertionError(outcome.report)
    return cast(CheckResult, outcome.cause)


def _checked(problem: Any, **keywords: Any) -> CheckResult:
    return _passed(check(_exact(problem), **keywords))


def _exact(problem: Any) -> Any:
    return problem.exact if isinstance(problem, Case | CutSequence) else problem


def _passed(result: Result) -> Result:
    if not result.ok:
        raise AssertionError(str(result))
    return result
