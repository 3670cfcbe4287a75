"""Algorithm 1 for convex problems. CVXPY solves the scalar problems in floats; the polyhedra are exact."""

import warnings
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import IntVector, approximate, dot, integer_vector, primitive, to_float
from exactdd.errors import ExactDDError, InputError, import_extra
from exactdd.lp import Infeasible
from exactdd.vop.approximations import coordinates
from exactdd.vop.ordering import Ordering, read_ordering, unit
from exactdd.vop.problem import Sense
from exactdd.vop.result import Solution
from exactdd.vop.scalarization import Cut, Found
from exactdd.vop.solver import Options, Run

# What a float solver is assumed to get right, relative to the size of a vertex or to 1.
_ACCURACY = 1e-7

# A smaller share of the dual solution is noise, and would put a vertex far out along a facet.
_LEAST_SHARE = 1e-6
_SHARE_DENOMINATOR = 2**40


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
    """
    cp = import_extra("cvxpy", "convex", "solve_convex")
    options = Options.read(eps, method, big_m)
    if not options.eps:
        raise InputError("eps: must be positive for a convex problem")
    if isinstance(objectives, cp.Expression) and objectives.ndim == 1:
        objectives = [objectives[i] for i in range(objectives.size)]
    if not (
        isinstance(objectives, list | tuple)
        and objectives
        and all(isinstance(f, cp.Expression) and f.size == 1 for f in objectives)
    ):
        raise InputError("objectives: expected a CVXPY vector, or a list of scalar CVXPY expressions")
    listed = list(constraints) if isinstance(constraints, Iterable) else [constraints]
    for i, constraint in enumerate(listed):
        if not (isinstance(constraint, cp.Constraint) and constraint.is_dcp()):
            raise InputError(f"constraints[{i}]: is not a constraint that is convex by CVXPY's rules")
    ordering = read_ordering(len(objectives), sense, cone, dual_cone, k)
    problem = _ConvexScalarizations(
        cp, [cp.sum(f) for f in objectives], listed, ordering, options.eps, solver
    )
    return Run(problem, options, "primal").result()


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
        self._cp, self._objectives, self._constraints, self._eps = cp, objectives, constraints, eps
        self._normals = [unit(normal) for normal in ordering.normals]
        sums = cp.hstack([self._combined(normal) for normal in self._normals])
        # One problem with a parameter, so that CVXPY compiles it once.
        self._levels, self._alpha = cp.Parameter(len(self._normals)), cp.Variable()
        slopes = np.array([float(dot(normal, ordering.k)) for normal in self._normals])
        self._reach = sums <= self._levels + self._alpha * slopes
        self._distances = cp.Problem(cp.Minimize(self._alpha), [self._reach, *constraints])
        # CVXPY's own choice for a quadratic program is a first-order method, too coarse for cuts.
        self._solver = solver or "CLARABEL"
        if self._distances.is_mixed_integer():
            raise InputError("integer variables make the problem non-convex")

    def weighted_sum(self, weight: IntVector) -> tuple[Found, Cut | None] | Infeasible:
        cp = self._cp
        # The zero terms keep every objective's variables and domain in the problem.
        total = self._combined(unit(weight)) + sum(0 * self._combined(normal) for normal in self._normals)
        status = self._solve(cp.Problem(cp.Minimize(total), self._constraints), cp.INFEASIBLE, cp.UNBOUNDED)
        if status == cp.INFEASIBLE:
            return Infeasible(None)
        if status == cp.UNBOUNDED:
            raise InputError(
                f"the problem must be bounded, but the objectives with the weights {_text(weight)} are not"
            )
        found = self._found()
        return found, Cut.at_level(weight, dot(weight, coordinates(found.generator)))

    def distance(self, vertex: IntVector) -> tuple[Fraction, Found, Cut]:
        v = coordinates(vertex)
        self._levels.value = np.array([to_float(dot(normal, v)) for normal in self._normals])
        self._solve(self._distances)
        found = self._found()
        y = coordinates(found.generator)
        # Shares that are not negative keep the weight exactly in the dual cone, and the recession cone fixed.
        duals = np.maximum(np.ravel(self._reach.dual_value), 0)
        shares = [round(x * _SHARE_DENOMINATOR) * int(x > _LEAST_SHARE) for x in duals / (duals.max() or 1)]
        weight = integer_vector([dot(shares, column) for column in zip(*self._normals)])
        gap = [a - b for a, b in zip(y, v)]
        alpha = max(dot(normal, gap) / dot(normal, self.ordering.k) for normal in self._normals)
        alpha = max(alpha, 0) + Fraction(_ACCURACY) * max([Fraction(1), *(abs(x) for x in y)])
        cut = Cut.at_level(primitive(weight), dot(weight, y))
        if alpha > self._eps and 4 * dot(weight, gap) <= self._eps * dot(weight, self.ordering.k):
            raise InputError(
                f"eps: {approximate(self._eps)} is finer than the float solver resolves near {_text(v)}; "
                "raise it, or scale the objectives"
            )
        return alpha, found, cut

    def _combined(self, weight: Any) -> Any:
        total: Any = sum(float(w) * f for w, f in zip(weight, self._objectives) if w)
        if not total.is_convex():
            raise InputError(
                f"objectives: their sum with the weights {_text(weight)} is not convex by CVXPY's rules"
            )
        return total

    def _solve(self, problem: Any, *also_allowed: str) -> str:
        self.scalar_problems += 1
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.solve(solver=self._solver)
        except self._cp.SolverError as error:
            raise ExactDDError(f"the float solver failed: {error}") from None
        if problem.status not in (self._cp.OPTIMAL, *also_allowed):
            raise ExactDDError(
                f"the float solver ended as {problem.status}; scale the problem or name another"
            )
        return problem.status

    def _found(self) -> Found:
        values = [float(f.value) for f in self._objectives]
        if not np.isfinite(values).all():
            raise ExactDDError("the float solver left an objective's domain; bound the variables inside it")
        variables = [x for x in self._distances.variables() if x is not self._alpha]
        return Found(integer_vector([1, *map(Fraction, values)]), {x: np.array(x.value) for x in variables})


def _text(vector: Any) -> str:
    return f"({', '.join(map(approximate, vector))})"
