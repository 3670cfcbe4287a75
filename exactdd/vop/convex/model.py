"""One CVXPY problem with parameters, which stands for every scalar problem and so is compiled once."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.errors import ExactDDError, InputError
from exactdd.vop.convex.scaled_solver import ScaledSolver

# CVXPY's own choice for a quadratic program is a first-order method, too coarse for cuts.
DEFAULT_SOLVER = "CLARABEL"

# What any other solver is assumed to get right, relative to the size of the optimum or to 1: where CVXPY
# says `optimal`, and where it says `optimal_inaccurate`.
_ACCURACY, _ROUGH_ACCURACY = 1e-7, 1e-4

# The shares of an inner point that are mixed into a solution just outside a domain or the feasible set.
_STEPS_INSIDE = (1e-12, 1e-11, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3)

# A variable this large may have been running off when the solver stopped.
_FAR_OUT = 1e6
_CLEARLY_BETTER = 1000 * _ACCURACY


@dataclass(frozen=True)
class Minimum:
    value: float
    error: float  # how far the true minimum may be from `value`, either way
    is_rough: bool
    duals: Floats
    objectives: list[float]
    solution: dict[Any, Any]


class Model:
    """Minimize α subject to `mix @ sums <= levels + α slopes` and the constraints.

    `sums` has the objectives' product with each normal of the ordering cone.
    """

    def __init__(
        self,
        cp: Any,
        objectives: list[Any],
        sums: Any,
        constraints: list[Any],
        solver: str,
        wanted_error: float,
    ) -> None:
        self._cp, self._objectives, self._sums, self._constraints = cp, objectives, sums, constraints
        self._solver, self._wanted_error = solver, wanted_error
        self._scaled = ScaledSolver(wanted_error) if solver == DEFAULT_SOLVER else None
        count = sums.size
        self._parameters = mix, levels, slopes = [
            cp.Parameter(shape) for shape in ((count, count), count, count)
        ]
        alpha, bounds = cp.Variable(), cp.Variable(count)
        self._reach = mix @ bounds <= levels + alpha * slopes
        self._problem = problem = cp.Problem(cp.Minimize(alpha), [self._reach, sums <= bounds, *constraints])
        if problem.is_mixed_integer():
            raise InputError("integer variables make the problem non-convex")
        own = {leaf.id for leaf in (alpha, bounds, *self._parameters)}
        parameters = [p for p in problem.parameters() if p.id not in own]
        if unset := [p.name() for p in parameters if p.value is None]:
            raise InputError(f"the parameter {unset[0]} does not have a value")
        # Older versions of CVXPY hand NaN to the solver. Unlike isnan, this test also takes sparse data.
        if any(np.sum(leaf.value != leaf.value) for leaf in problem.constants() + parameters):
            raise InputError("a constant or a parameter of the problem is NaN")
        self._variables = [x for x in problem.variables() if x.id not in own]

    def distance(self, levels: Floats, slopes: Floats) -> Minimum:
        return self._minimum(self._solve(np.eye(len(levels)), levels, slopes), np.abs(levels).max())

    def least_sum(self, shares: Floats) -> Minimum | str:
        """The least of `shares @ sums`, or else "infeasible", "unbounded" or "falling"."""
        cp, ones = self._cp, np.ones(len(shares))
        raw = self._solve(np.outer(ones, shares), 0 * ones, ones, cp.INFEASIBLE, cp.UNBOUNDED)
        if self._problem.status in (cp.INFEASIBLE, cp.UNBOUNDED):
            return str(self._problem.status)
        minimum = self._minimum(raw, 0)
        is_measured = self._scaled and minimum.error <= self._wanted_error
        return "falling" if not is_measured and self._falls_further_out(shares @ self._sums) else minimum

    def _solve(self, mix: Floats, levels: Floats, slopes: Floats, *also_allowed: str) -> Any:
        """The steps of `problem.solve`, less its warning: a filter for that would act on every thread."""
        cp, problem = self._cp, self._problem
        for parameter, value in zip(self._parameters, (mix, levels, slopes)):
            parameter.value = value
        try:
            with np.errstate(all="ignore"):
                data, chain, inverse = problem.get_problem_data(self._solver, solver_opts={})

                def run(data: Any, settings: dict[str, Any]) -> Any:
                    return chain.solve_via_data(problem, data, warm_start=False, solver_opts=settings)

                raw = self._scaled.solve(data, run) if self._scaled else run(data, {})
                solution = chain.invert(raw, inverse)
                if solution.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE, *also_allowed):
                    raise ExactDDError(
                        f"the float solver ended as {solution.status}; "
                        "bound the variables, scale the problem or name another solver"
                    )
                problem.unpack(solution)
        except (cp.error.ParameterError, ValueError) as error:
            raise InputError(f"CVXPY cannot take the problem: {error}") from None
        except cp.SolverError as error:
            raise ExactDDError(f"the float solver failed: {error}") from None
        return raw

    def _minimum(self, raw: Any, size: float) -> Minimum:
        """The last solution. By convexity, a small step towards an inner point costs just as little."""
        value, is_rough = float(self._problem.solution.opt_val), self._problem.status != self._cp.OPTIMAL
        if self._scaled:
            value, error = raw.obj_val, raw.error
        else:
            error = (_ROUGH_ACCURACY if is_rough else _ACCURACY) * max(1, size, abs(value))
        duals = np.maximum(np.ravel(self._reach.dual_value), 0)
        solved, steps = self._point(), iter(_STEPS_INSIDE)
        allowed = _ACCURACY * max([1, *(np.abs(entry).max() for entry in solved.values())])
        while not (
            np.isfinite(objectives := [_value(f) for f in self._objectives]).all()
            and (not is_rough or (self._violations() <= allowed).all())
        ):
            if (step := next(steps, None)) is None:
                raise ExactDDError(
                    "the float solver left an objective's domain or the feasible set; "
                    "bound the variables inside, or name another solver"
                )
            for x, inner in self._inner_point.items():
                x.project_and_assign((1 - step) * solved[x] + step * inner)
        return Minimum(value, error, is_rough, duals, objectives, self._point())

    def _point(self) -> dict[Any, Any]:
        return {x: _dense(x.value) for x in self._variables}

    @cached_property
    def _inner_point(self) -> dict[Any, Any]:
        """With nothing to minimize, an interior point method stays clear of the boundary."""
        ones = np.ones(self._sums.size)
        self._solve(0 * np.diag(ones), 0 * ones, ones)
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
