"""The rows that the methods are run on, for each kind of input."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exactdd.audit.crosscheck.results import Given
from exactdd.dd import Plan
from exactdd.errors import InputError
from exactdd.polyhedron import Halfspace, Hyperplane, Inequalities, Polyhedron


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
    raise InputError(f"crosscheck takes a Polyhedron, a pair (A, b) or a Vlp, not {type(problem).__name__}")


def _plan(rows: Inequalities, dim: int) -> Plan:
    return Plan.from_inequalities(rows.A, rows.b, rows.A_eq, rows.b_eq, ambient_dim=dim)


def _scaled(rows: Sequence[Halfspace | Hyperplane]) -> tuple[Any, Any]:
    """Normals at maximum norm 1, as a float code would hold them. Coprime integers can be huge."""
    norms = [max(map(abs, row.a)) or 1 for row in rows]
    normals = tuple(tuple(x / norm for x in row.a) for row, norm in zip(rows, norms))
    return normals, tuple(row.b / norm for row, norm in zip(rows, norms))


def _names(kind: str, rows: Sequence[Any]) -> tuple[str, ...]:
    return tuple(f"{kind} {i}" for i in range(1, len(rows) + 1))
