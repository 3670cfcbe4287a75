"""Algorithm 1 for convex problems. CVXPY solves the scalar problems in floats; the polyhedra are exact."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import IntVector, approximate, dot, homogeneous, integer_vector, to_float, vector_text
from exactdd.caching import cached_property
from exactdd.errors import ExactDDError, InputError, import_extra
from exactdd.lp import Infeasible
from exactdd.polyhedron.integer_form import coordinates
from exactdd.vop.ordering import Ordering, read_ordering, unit
from exactdd.vop.problem import Sense
from exactdd.vop.result import Solution
from exactdd.vop.scalarization import Found, SupportingCut
from exactdd.vop.solver import Options, SolverRun

# What a float solver is assumed to get right, relative to the size of a vertex or to 1.
_ACCURACY = 1e-7

# Clarabel calls a problem almost solved within this, and CVXPY then says `optimal_inaccurate`.
_ROUGH_ACCURACY = 1e-4

# A smaller share of the dual solution is noise, and would put a vertex far out along a facet.
_LEAST_SHARE = 1e-6
_SHARE_DENOMINATOR = 2**40

# The shares of an inner point that are mixed into a solution just outside a domain or the feasible set.
_STEPS_INSIDE = (1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3)

# A variable this large may have been running off when the solver stopped.
_FAR_OUT = 1e6
_CLEARLY_BETTER = 1000 * _ACCURACY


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
    that the solver only almost solved, and what was done about each.

    >>> import cvxpy as cp
    >>> x = cp.Variable(2)
    >>> solve_convex(x, [cp.norm(x) <= 1], eps="0.1").error <= 0.1
    True
    """
    cp = import_extra("cvxpy", "convex", "solve_convex")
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
    problem = _ConvexScalarizations(
        cp, [cp.sum(f) for f in objectives], listed, ordering, options.eps, solver
    )
    result = SolverRun(problem, options, "primal").result()
    return replace(result, inaccuracies=tuple(problem.inaccuracies))


class _ConvexScalarizations:
    def __init__(
        self,
        cp: Any,
        objectives: list[Any],
        constraints: list[Any],
        ordering: Ordering,
        eps: Fraction,
        solver: str | None,
    ) -> None:
        self.ordering = ordering
        self.scalar_problems = 0
        self.inaccuracies: list[str] = []
        self._cp, self._objectives, self._constraints, self._eps = cp, objectives, constraints, eps
        self._normals = [unit(normal) for normal in ordering.normals]
        sums = cp.hstack([self._combined(normal) for normal in self._normals])
        # One problem with a parameter, so that CVXPY compiles it once.
        self._levels, self._alpha = cp.Parameter(len(self._normals)), cp.Variable()
        slopes = np.array([float(dot(normal, ordering.k)) for normal in self._normals])
        self._reach = sums <= self._levels + self._alpha * slopes
        self._distances = cp.Problem(cp.Minimize(self._alpha), [self._reach, *constraints])
        # CVXPY's own choice for a quadratic program is a first-order method, too coarse for cuts.
        self._solver = str(solver or "CLARABEL").upper()
        if self._distances.is_mixed_integer():
            raise InputError("integer variables make the problem non-convex")
        if unset := [
            p.name() for p in self._distances.parameters() if p is not self._levels and p.value is None
        ]:
            raise InputError(f"the parameter {unset[0]} does not have a value")
        # Older versions of CVXPY hand NaN to the solver. Unlike isnan, this test also takes sparse data.
        leaves = self._distances.constants() + self._distances.parameters()
        if any(np.sum(leaf.value != leaf.value) for leaf in leaves):
            raise InputError("a constant or a parameter of the problem is NaN")
        self._variables = [x for x in self._distances.variables() if x is not self._alpha]
        # Zero, but it keeps every objective's variables and domain in a problem.
        self._domains = 0 * cp.sum(sums)

    def weighted_sum(self, weight: IntVector) -> tuple[Found, SupportingCut | None] | Infeasible:
        cp, total = self._cp, self._combined(unit(weight))
        problem = cp.Problem(cp.Minimize(total + self._domains), self._constraints)
        status = self._solve(problem, cp.INFEASIBLE, cp.UNBOUNDED)
        if status == cp.INFEASIBLE:
            return Infeasible(None)
        if status == cp.UNBOUNDED:
            raise InputError(
                f"the problem must be bounded, but the objectives with the weights "
                f"{vector_text(weight)} are not"
            )
        found = self._found(status)
        if self._falls_further_out(total):
            raise InputError(
                f"the problem must be bounded, but the objectives with the weights {vector_text(weight)} "
                "still fall far out, where the float solver stopped; bound or scale the variables"
            )
        norm = max(map(abs, weight))
        least = min(Fraction(problem.solution.opt_val), dot(weight, coordinates(found.generator)) / norm)
        if status == cp.OPTIMAL_INACCURATE:
            margin = Fraction(_ROUGH_ACCURACY) * max(1, abs(least))
            least -= margin
            self.inaccuracies.append(
                f"the least sum with the weights {vector_text(unit(weight))}: "
                f"its cut was moved out by {approximate(margin)}"
            )
        return found, SupportingCut.at_level(weight, least * norm)

    def distance(self, vertex: IntVector) -> tuple[Fraction, Found, SupportingCut]:
        v = coordinates(vertex)
        self._levels.value = np.array([to_float(dot(normal, v)) for normal in self._normals])
        status = self._solve(self._distances)
        found = self._found(status)
        y = coordinates(found.generator)
        # Shares that are not negative keep the weight exactly in the dual cone, and the recession cone fixed.
        duals = np.maximum(np.ravel(self._reach.dual_value), 0)
        shares = [round(x * _SHARE_DENOMINATOR) * int(x > _LEAST_SHARE) for x in duals / (duals.max() or 1)]
        weight = integer_vector([dot(shares, column) for column in zip(*self._normals)])
        gap = [a - b for a, b in zip(y, v)]
        alpha = max(dot(normal, gap) / dot(normal, self.ordering.k) for normal in self._normals)
        alpha = max(alpha, 0) + Fraction(_ACCURACY) * max([Fraction(1), *(abs(x) for x in y)])
        # Where an objective is steep, its value at x can lie well above the optimum that the solver reports.
        slope = dot(weight, self.ordering.k)
        depth = min(dot(weight, gap), Fraction(self._distances.solution.opt_val) * slope)
        if status == self._cp.OPTIMAL_INACCURATE:
            self.inaccuracies.append(
                f"the distance from {vector_text(v)}: it was measured to a point checked to be feasible"
                + ", and the cut was placed by a weighted sum" * (alpha > self._eps)
            )
            if alpha > self._eps:
                depth = self._least_sum(weight) - dot(weight, v)
        cut = SupportingCut.at_level(weight, dot(weight, v) + depth)
        if alpha > self._eps and 4 * depth <= self._eps * slope:
            raise InputError(
                f"eps: {approximate(self._eps)} is finer than the float solver resolves "
                f"near {vector_text(v)}; "
                "raise it, or scale the objectives"
            )
        return alpha, found, cut

    def _least_sum(self, weight: IntVector) -> Fraction:
        answer = self.weighted_sum(weight)
        if isinstance(answer, Infeasible) or answer[1] is None:
            raise ExactDDError("the float solver contradicts itself; scale the problem or name another one")
        return answer[1].level()

    def _combined(self, weight: Any) -> Any:
        total: Any = sum(float(w) * f for w, f in zip(weight, self._objectives) if w)
        if not total.is_convex():
            raise InputError(
                f"objectives: their sum with the weights {vector_text(weight)} is not convex by CVXPY's rules"
            )
        return total

    def _solve(self, problem: Any, *also_allowed: str) -> str:
        """The steps of `problem.solve`, less its warning: a filter for that would act on every thread."""
        self.scalar_problems += 1
        try:
            with np.errstate(all="ignore"):
                data, chain, inverse = problem.get_problem_data(self._solver, solver_opts={})
                raw = chain.solve_via_data(problem, data, warm_start=True, solver_opts={})
                solution = chain.invert(raw, inverse)
                if solution.status not in (self._cp.OPTIMAL, self._cp.OPTIMAL_INACCURATE, *also_allowed):
                    raise ExactDDError(
                        f"the float solver ended as {solution.status}; "
                        "bound the variables, scale the problem or name another solver"
                    )
                problem.unpack(solution)
        except (self._cp.error.ParameterError, ValueError) as error:
            raise InputError(f"CVXPY cannot take the problem: {error}") from None
        except self._cp.SolverError as error:
            raise ExactDDError(f"the float solver failed: {error}") from None
        return problem.status

    def _found(self, status: str) -> Found:
        """The last solution. By convexity, a small step towards an inner point costs just as little."""
        solved, steps = self._point(), iter(_STEPS_INSIDE)
        allowed = _ACCURACY * max([1, *(np.abs(value).max() for value in solved.values())])
        while not (
            np.isfinite(values := [_value(f) for f in self._objectives]).all()
            and (status == self._cp.OPTIMAL or (self._violations() <= allowed).all())
        ):
            if (step := next(steps, None)) is None:
                raise ExactDDError(
                    "the float solver left an objective's domain or the feasible set; "
                    "bound the variables inside, or name another solver"
                )
            for x, inner in self._inner_point.items():
                x.project_and_assign((1 - step) * solved[x] + step * inner)
        return Found(homogeneous(values), self._point())

    def _point(self) -> dict[Any, Any]:
        return {x: _dense(x.value) for x in self._variables}

    @cached_property
    def _inner_point(self) -> dict[Any, Any]:
        """With nothing to minimize, an interior point method stays clear of the boundary."""
        self._solve(self._cp.Problem(self._cp.Minimize(self._domains), self._constraints))
        return self._point()

    def _falls_further_out(self, total: Any) -> bool:
        """A solver takes a slow descent, such as that of -log x, for a minimum far out."""
        far = {x: value for x, value in self._point().items() if np.abs(value).max() > _FAR_OUT}
        if not far:
            return False
        least, allowed = _value(total), self._violations() + _ACCURACY
        for x, value in far.items():
            x.project_and_assign(np.where(np.abs(value) > _FAR_OUT, 2 * value, value))
        is_better = _value(total) < least - _CLEARLY_BETTER * max(1, abs(least))
        return is_better and bool((self._violations() <= allowed).all())

    def _violations(self) -> Any:
        with np.errstate(all="ignore"):
            return np.array([np.max(constraint.violation()) for constraint in self._constraints])


def _dense(value: Any) -> Any:
    return value.toarray() if hasattr(value, "toarray") else np.array(value)


def _value(expression: Any) -> float:
    with np.errstate(all="ignore"):
        return float(expression.value)
