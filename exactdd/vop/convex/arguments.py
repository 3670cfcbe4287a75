"""`solve_convex`: its arguments are checked, and the primal algorithm is run."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from exactdd.errors import InputError, import_extra
from exactdd.vop.ordering import read_ordering
from exactdd.vop.problem import Sense
from exactdd.vop.result import Solution
from exactdd.vop.solver import Options, SolverRun


def solve_convex(
    objectives: Any,
    constraints: Iterable[Any] = (),
    *,
    eps: Any,
    sense: Sense = "min",
    cone: Any = None,
    dual_cone: Any = None,
    k: Any = None,
    method: str = "engine",
    big_m: Any = None,
    solver: str | None = None,
) -> Solution:
    """Approximate the upper image of a bounded convex problem, given as CVXPY expressions.

    Each of the result's `solutions` maps the variables to their values. `solver` names one of CVXPY's.
    The other keywords are those of `Vlp` and `solve`. The result's `inaccuracies` lists the scalar problems
    that the solver only almost solved, and what was done about each. If its answers contradict each other,
    the call raises `ExactDDError`.

    >>> import cvxpy as cp
    >>> x = cp.Variable(2)
    >>> solve_convex(x, [cp.norm(x) <= 1], eps="0.1").error <= 0.1
    True
    """
    cp = import_extra("cvxpy", "convex", "solve_convex")
    from exactdd.vop.convex.scalarizations import ConvexScalarizations

    options = Options.read(eps, method, big_m)
    if not options.eps:
        raise InputError("eps: must be positive for a convex problem")
    if isinstance(objectives, cp.Expression) and objectives.ndim <= 1:
        objectives = [objectives[i] for i in range(objectives.size)] if objectives.ndim else [objectives]
    if not (
        isinstance(objectives, list | tuple)
        and objectives
        and all(isinstance(f, cp.Expression) and f.size == 1 and f.is_real() for f in objectives)
    ):
        raise InputError("objectives: expected a real CVXPY vector, or a list of real scalar expressions")
    if solver is not None and str(solver).upper() not in (installed := cp.installed_solvers()):
        raise InputError(f"solver: must be one of {', '.join(installed)}, not {solver!r}")
    listed = list(constraints) if isinstance(constraints, Iterable) else [constraints]
    for i, constraint in enumerate(listed):
        if not (isinstance(constraint, cp.Constraint) and constraint.is_dcp()):
            raise InputError(f"constraints[{i}]: is not a constraint that is convex by CVXPY's rules")
    ordering = read_ordering(len(objectives), sense, cone, dual_cone, k)
    problem = ConvexScalarizations(cp, [cp.sum(f) for f in objectives], listed, ordering, options.eps, solver)
    result = SolverRun(problem, options, "primal").result()
    return replace(result, inaccuracies=tuple(problem.inaccuracies))
