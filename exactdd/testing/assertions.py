"""Assertions whose message is the report. Each takes `tol` and `allow`, as `check` does."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from exactdd.cases import Case, Contract, CutSequence, contract_of
from exactdd.checking import CheckResult, check
from exactdd.checking.allowance import DEFAULT_TOL
from exactdd.checking.online import EdgeTestResult, OnlineResult, check_edge_test, check_online
from exactdd.checking.verdict import read_allowed
from exactdd.errors import InputError
from exactdd.polyhedron import Polyhedron
from exactdd.stress import Command
from exactdd.stress.judging import OK, Judge
from exactdd.stress.protocol import call
from exactdd.stress.run import DEFAULT_TIMEOUT, check_timeout
from exactdd.stress.sandbox import Sandbox, search_path

if TYPE_CHECKING:
    from exactdd.vop import Vlp

Result = TypeVar("Result", CheckResult, OnlineResult, EdgeTestResult)

__tracebackhide__ = True  # pytest then shows the caller's line, and none of ours


def assert_vertices(
    problem: "Case | Polyhedron | Vlp", vertices: Any, rays: Any = (), lines: Any = (), **options: Any
) -> CheckResult:
    """These are the vertices, rays and lines of the problem's set."""
    if vertices is None:
        raise AssertionError("the vertices are None; for the empty set, give an empty list")
    return _passed(check(_exact(problem), vertices=vertices, rays=rays, lines=lines, **options))


def assert_facets(
    problem: "Case | Polyhedron | Vlp", A: Any, b: Any, A_eq: Any = None, b_eq: Any = None, **options: Any
) -> CheckResult:
    """`A x <= b` are the facets of the problem's set, and `A_eq x = b_eq` its equations."""
    equations = None if A_eq is None and b_eq is None else (A_eq, b_eq)
    return _passed(check(_exact(problem), facets=(A, b), equations=equations, **options))


def assert_upper_image(problem: "Case | Vlp", vertices: Any, rays: Any, **options: Any) -> CheckResult:
    """These generate the upper image; with `eps`, an approximation of it within that."""
    if isinstance(problem, Case) and options.get("eps") is not None:
        return assert_vertices(problem.problem, vertices, rays, **options)  # eps is along its ordering
    return assert_vertices(problem, vertices, rays, **options)


def assert_online(implementation: Callable[..., Any], sequence: CutSequence, **options: Any) -> OnlineResult:
    """`implementation(start)` is right after each `cut(a, b)`. The message names the first wrong cut."""
    if not isinstance(sequence, CutSequence):
        raise InputError(f"expected a CutSequence, not {type(sequence).__name__}")
    return _passed(check_online(implementation, sequence.start, sequence.cuts, **options))


def assert_edge_test(test: Callable[..., Any], problem: Case | Polyhedron) -> EdgeTestResult:
    """`test(i, j, tight)` agrees with the rank oracle on every pair."""
    return _passed(check_edge_test(test, _exact(problem)))


def assert_solves(
    implementation: Callable[..., Any] | str | Command,
    case: Case,
    *,
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
    timeout: float = DEFAULT_TIMEOUT,
    **contract: Any,
) -> CheckResult:
    """Call the implementation on the case, as `suite` and `stress` do, and check its answer.

    A function is called here. One given as `"module:function"`, an adapter or a `Command` runs in a
    process of its own, so that a crash or a hang fails this test alone.
    """
    if not isinstance(case, Case):
        raise InputError(f"expected a Case, not {type(case).__name__}: build one with Case.of")
    check_timeout(timeout)
    contract = {"task": case.task, **({"rays": True} if "rays" in case.inputs else {}), **contract}
    agreed: Contract
    with ExitStack() as stack:
        if isinstance(implementation, str | Command):
            sandbox = stack.enter_context(Sandbox(implementation, timeout, search_path()))
            agreed, _ = sandbox.describe(contract)
            ask = partial(sandbox.ask, contract=agreed)
        else:
            agreed = contract_of(implementation, **contract)
            ask = partial(call, implementation, contract=agreed)
        if agreed.interior_point and case.interior_point is None:
            raise InputError("the implementation takes an interior point, and this case has none")
        outcome = Judge(ask, agreed, tol, read_allowed(allow)).outcome(case)
    if outcome.kind != OK or isinstance(outcome.cause, str):
        raise AssertionError(outcome.report)
    return outcome.cause


def _exact(problem: Any) -> Any:
    return problem.exact if isinstance(problem, Case | CutSequence) else problem


def _passed(result: Result) -> Result:
    if not result.ok:
        raise AssertionError(str(result))
    return result
