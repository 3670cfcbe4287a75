"""The rows that the methods are run on, for each kind of input."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exactdd.arithmetic import dot
from exactdd.crosschecking.results import Given
from exactdd.dd import Plan
from exactdd.errors import InputError
from exactdd.polyhedron import Halfspace, Hyperplane, Inequalities, Polyhedron

_BEYOND_ALL_FLOATS = 10**310


@dataclass(frozen=True)
class Subject:
    polyhedron: Polyhedron
    given: Given
    plan: Plan
    row_names: tuple[str, ...]


def subject_of(problem: Any, eps: Any) -> Subject:
    if isinstance(problem, tuple) and len(problem) in (2, 4):
        problem = Polyhedron.from_inequalities(*problem)
    if not isinstance(problem, Polyhedron):
        return _of_vlp(problem, eps)
    if eps is not None:
        raise InputError("eps: applies to a vector optimization problem only, and this is a polyhedron")
    if isinstance(rows := problem.given, Inequalities):
        names = _names("row", rows.A) + _names("equation", rows.A_eq)
        return Subject(problem, "inequalities", _plan(rows, problem.ambient_dim), names)
    rows = Inequalities(*_scaled(problem.facets), *_scaled(problem.equations))
    names = _names("facet", rows.A) + _names("equation", rows.A_eq)
    return Subject(problem, "generators", _plan(rows, problem.ambient_dim), names)


def _of_vlp(problem: Any, eps: Any) -> Subject:
    """The start cone and the cuts of the primal algorithm, each normal scaled to product 1 with k."""
    from exactdd.vop import Vlp, solve

    if not isinstance(problem, Vlp):
        raise InputError(
            f"crosscheck takes a Polyhedron, a pair (A, b) or a Vlp, not {type(problem).__name__}"
        )
    eps = 0 if eps is None else eps
    try:
        # The cuts depend on the order of the vertices. This makes those of Variant 1 at every valid M.
        solution = solve(problem, eps, algorithm="primal", method="standard", big_m=_BEYOND_ALL_FLOATS)
    except InputError:  # even that M is too small; any other fault is raised again
        solution = solve(problem, eps, algorithm="primal", method="modified")
    solution.raise_if_stopped()
    if solution.status != "solved":
        reason = "is infeasible" if solution.status == "infeasible" else "has an upper image without a vertex"
        raise InputError(f"the problem {reason}, so Algorithm 1 makes no cuts to run the methods on")
    cuts = solution.cuts
    rows = Inequalities(*_divided(cuts, [abs(dot(cut.a, solution.k)) for cut in cuts]), (), ())
    return Subject(solution.outer, "vlp", _plan(rows, len(solution.k)), _names("row", cuts))


def _plan(rows: Inequalities, dim: int) -> Plan:
    return Plan.from_inequalities(rows.A, rows.b, rows.A_eq, rows.b_eq, ambient_dim=dim)


def _scaled(rows: Sequence[Halfspace | Hyperplane]) -> tuple[Any, Any]:
    """Normals at maximum norm 1, as a float code would hold them. Coprime integers can be huge."""
    return _divided(rows, [max(map(abs, row.a)) or 1 for row in rows])


def _divided(rows: Sequence[Halfspace | Hyperplane], norms: Sequence[Any]) -> tuple[Any, Any]:
    normals = tuple(tuple(x / norm for x in row.a) for row, norm in zip(rows, norms))
    return normals, tuple(row.b / norm for row, norm in zip(rows, norms))


def _names(kind: str, rows: Sequence[Any]) -> tuple[str, ...]:
    return tuple(f"{kind} {i}" for i in range(1, len(rows) + 1))
