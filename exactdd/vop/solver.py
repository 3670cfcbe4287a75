"""From a problem and options to a result, however the run ends."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactdd.arithmetic import exact
from exactdd.engine import IntegerCone
from exactdd.errors import InputError, LimitError
from exactdd.lp import Infeasible
from exactdd.polyhedron import Polyhedron
from exactdd.vop import approximations
from exactdd.vop.dual import dual
from exactdd.vop.enumerators import Enumerator
from exactdd.vop.history import History
from exactdd.vop.primal import primal
from exactdd.vop.problem import Vlp
from exactdd.vop.result import Solution, Status, stop_status
from exactdd.vop.scalarization import LinearScalarizations, Scalarizations
from exactdd.vop.start import start

METHODS = ("engine", "standard", "modified", "offline")
ALGORITHMS = ("primal", "dual")
DEFAULT_BIG_M = 10**4

# Beyond this, an outer approximation has far more vertices than the upper image.
_MOST_OBJECTIVES_FOR_PRIMAL = 4


def solve(
    problem: Vlp, eps: Any = 0, *, method: str = "engine", algorithm: str | None = None, big_m: Any = None
) -> Solution:
    """The upper image of a linear problem: exact, or with `eps > 0` between two approximations.

    `method` is the vertex enumeration: "engine", "standard" (capped at `big_m`), "modified" or "offline".
    `algorithm` is "primal" or "dual". If the run is interrupted or reaches a limit, the result says so in
    its `status`, and holds the approximations reached.

    >>> result = solve(Vlp([[1, 0], [0, 1]], [[-2, -1], [-1, -2]], [-2, -2]))
    >>> [[str(x) for x in vertex] for vertex in result.upper_image.vertices]
    [['0', '2'], ['2/3', '2/3'], ['2', '0']]
    """
    if not isinstance(problem, Vlp):
        raise InputError(f"solve takes a Vlp, not {type(problem).__name__}")
    options = Options.read(eps, method, big_m)
    if algorithm is None:
        is_small = len(problem.C) <= _MOST_OBJECTIVES_FOR_PRIMAL
        algorithm = "primal" if method != "engine" or (is_small and options.eps) else "dual"
    elif algorithm not in ALGORITHMS:
        raise InputError(f"algorithm must be 'primal' or 'dual', not {algorithm!r}")
    return SolverRun(LinearScalarizations(problem), options, algorithm).result()


@dataclass(frozen=True)
class Options:
    eps: Fraction
    method: str
    big_m: Fraction

    @classmethod
    def read(cls, eps: Any, method: str, big_m: Any) -> "Options":
        if method not in METHODS:
            raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
        if big_m is not None and method != "standard":
            raise InputError(f"big_m: only the method 'standard' has a cap, not {method!r}")
        reach = exact(DEFAULT_BIG_M if big_m is None else big_m, where="big_m")
        options = cls(exact(eps, where="eps"), method, reach)
        if options.eps < 0:
            raise InputError("eps: must not be negative")
        if options.big_m <= 0:
            raise InputError("big_m: must be positive")
        return options


class SolverRun:
    def __init__(self, problem: Scalarizations, options: Options, algorithm: str) -> None:
        self.problem, self.options, self.algorithm = problem, options, algorithm
        self.linear = problem if isinstance(problem, LinearScalarizations) else None
        self.record = History()
        self.dim = len(problem.ordering.k)
        self.infeasible: Infeasible | None = None

    def result(self) -> Solution:
        reason = None
        try:
            status, outer, inner = self._finish()
        except (KeyboardInterrupt, LimitError, MemoryError) as stop:
            # The enumerator may be in the middle of a cut, so only the record is used.
            status, reason = stop_status(stop)
            outer, inner, self.infeasible = self._outer(), self._inner(), None
        linear = self.linear
        return Solution(
            problem=linear.problem if linear else None,
            status=status,
            outer=outer,
            inner=inner,
            eps=self.options.eps,
            error=self.record.error if reason is None else None,
            k=self.problem.ordering.k,
            algorithm=self.algorithm,
            method=self.options.method,
            big_m=self.options.big_m if self.options.method == "standard" else None,
            exact_scalars=linear is not None,
            scalar_problems=self.problem.scalar_problems,
            farkas=linear.farkas(self.infeasible) if linear and self.infeasible else None,
            stop_reason=reason,
            _record=self.record,
            _rays=self.problem.ordering.rays,
            _linear=linear,
        )

    def _finish(self) -> tuple[Status, Polyhedron, Polyhedron]:
        record, options, linear = self.record, self.options, self.linear
        is_pointed = start(self.problem, record)
        if isinstance(is_pointed, Infeasible):
            self.infeasible = is_pointed
            empty = Polyhedron.from_generators([], ambient_dim=self.dim)
            return "infeasible", empty, empty
        if linear and not record.cuts:
            record.add_found(linear.any_point())
        if linear and (self.algorithm == "dual" or not is_pointed):
            self.algorithm = "dual"  # without a vertex, the primal algorithm has nothing to test
            inner = self._inner(dual(linear, record, options.eps, options.method))
            outer = self._outer() if record.error else inner
        else:
            outer = self._outer(primal(self.problem, record, options.eps, options.method, options.big_m))
            inner = self._inner() if record.error or not linear else outer
        return "solved" if is_pointed else "no-vertex" if record.cuts else "totally-unbounded", outer, inner

    def _outer(self, enumerator: Enumerator | None = None) -> Polyhedron:
        if isinstance(enumerator, IntegerCone):
            return approximations.from_rows(enumerator.rows[1:], self.dim, enumerator)
        return self.record.outer(self.dim)

    def _inner(self, enumerator: Enumerator | None = None) -> Polyhedron:
        if isinstance(enumerator, IntegerCone):
            return approximations.from_polar_cone(enumerator)
        return self.record.inner(self.problem.ordering.rays)
