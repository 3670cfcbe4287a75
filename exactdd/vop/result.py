"""The result of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from exactdd import display
from exactdd.arithmetic import IntVector, Vector, approximate, homogeneous, row_text, vector_text
from exactdd.caching import cached_property
from exactdd.engine import orthogonal_projection
from exactdd.errors import InputError, LimitError
from exactdd.lp import Scaled
from exactdd.monitor import pulse
from exactdd.polyhedron import Halfspace, Polyhedron, integer_form
from exactdd.polyhedron.integer_form import coordinates
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.sorted_form import SortedForm
from exactdd.vop.approximations import halfspace
from exactdd.vop.history import History
from exactdd.vop.outcome import Outcome, section
from exactdd.vop.problem import Vlp
from exactdd.vop.scalarization import LinearScalarizations

Status = Literal["solved", "infeasible", "no-vertex", "totally-unbounded", "interrupted", "limit-reached"]

_MOST_ROWS_SHOWN = 12

_MEANINGS = {
    "infeasible": "no x satisfies the constraints",
    "no-vertex": "the image contains a line, so it has no vertex",
    "totally-unbounded": "the image is the whole space",
}


@dataclass(frozen=True)
class Iteration:
    """One iteration. The primal algorithm has a `vertex` and its `cut`; the dual has a `facet`.

    `found` is the image of the scalar problem's solution: a point, or a direction if `is_direction`.
    """

    vertex: Vector | None
    cut: Halfspace | None
    facet: Halfspace | None
    found: Vector
    is_direction: bool


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """An `outer` and an `inner` approximation of the upper image, which are one value if it is exact.

    For every vertex v of `outer`, `v + error * k` lies in the upper image. When maximizing, the image
    reaches downwards and `k` is the problem's direction negated. A run that was stopped has no `error`.
    `exact_scalars` is False where the scalar problems were solved in floats. An infeasible problem has
    multipliers of its rows as `farkas`, unless one pair of its bounds is a contradiction by itself.
    """

    problem: Vlp | None  # None for a convex problem
    status: Status
    outer: Polyhedron
    inner: Polyhedron
    eps: Fraction
    error: Fraction | None
    k: Vector
    algorithm: str
    method: str
    big_m: Fraction | None  # the cap, if the method has one
    exact_scalars: bool
    scalar_problems: int
    farkas: Vector | None
    stop_reason: str | None
    inaccuracies: tuple[str, ...] = ()  # of a convex problem: what the float solver only almost solved
    _record: History = field(kw_only=True)
    _rays: tuple[IntVector, ...] = field(kw_only=True)
    _linear: LinearScalarizations | None = field(kw_only=True)

    @property
    def is_complete(self) -> bool:
        return self.stop_reason is None

    @property
    def is_exact(self) -> bool:
        """Whether `outer` is the upper image itself."""
        return self.exact_scalars and self.error == 0

    @property
    def upper_image(self) -> Polyhedron:
        """The exact upper image. An approximation never passes for it: asking then raises an error."""
        self.raise_if_stopped()
        if not self.is_exact:
            raise InputError("this run only approximates the upper image: use outer and inner")
        return self.outer

    def stopped_by(self, stop: BaseException) -> "Solution":
        """This result as that of a stopped run, from the record alone: a cone may be amid a cut."""
        outer, inner = self._record.outer(len(self.k)), self._record.inner(self._rays)
        status, reason = stop_status(stop)
        return replace(self, status=status, stop_reason=reason, error=None, outer=outer, inner=inner)

    def raise_if_stopped(self) -> None:
        """Raise again what stopped the run, if anything did."""
        if self.status == "interrupted":
            raise KeyboardInterrupt
        if self.status == "limit-reached":
            raise LimitError(self.stop_reason)

    @property
    def iterations(self) -> int:
        """The number of cuts after the start, or in the dual algorithm of points added."""
        return len(self._record.steps)

    @cached_property
    def solutions(self) -> tuple[Any, ...]:
        """For each of `inner.vertices`, a feasible x with that image, up to `inner.lines`."""
        return tuple(self._preimage(homogeneous(vertex)) for vertex in self.inner.vertices)

    @cached_property
    def ray_solutions(self) -> tuple[Vector | None, ...]:
        """For each of `inner.rays`, a feasible direction with that image. None for the ordering cone's.

        If there are lines, the image is a positive multiple of the ray, up to them.
        """
        return tuple(self._preimage(homogeneous(ray, 0)) for ray in self.inner.rays)

    @cached_property
    def points(self) -> tuple[tuple[Vector, Any], ...]:
        """Every point of the image that the run found, with its x, in order."""
        return tuple((coordinates(y), _plain(x)) for y, x in self._record.preimages.items() if y[0])

    @cached_property
    def directions(self) -> tuple[tuple[Vector, Vector], ...]:
        """Every direction of the image that the run found, with a feasible direction that maps to it."""
        return tuple((coordinates(y), _plain(x)) for y, x in self._record.preimages.items() if not y[0])

    @cached_property
    def cuts(self) -> tuple[Halfspace, ...]:
        """The halfspaces that make up `outer`, in order, in coprime integers. The start cone's come first."""
        return tuple(map(halfspace, self._record.cuts))

    @property
    def cut_polyhedron(self) -> Polyhedron:
        """The set `outer`, with `cuts` as its given rows."""
        return self.outer if self.status == "infeasible" else self._record.outer(len(self.k))

    @property
    def start_size(self) -> int:
        """How many of `cuts` are the start cone: a point plus the recession cone."""
        return self._record.start_size

    @cached_property
    def duals(self) -> tuple[Vector, ...]:
        """For each cut `a·y <= b`, multipliers u of the problem's rows that prove `a·(Cx + offset) <= b`.

        The columns have the multipliers `-a C - u A`. A positive multiplier takes its lower bound, a
        negative one its upper bound, and the products add up to `a·offset - b` or more.
        """
        if self._linear is None:
            raise InputError("a convex problem has no exact dual solutions")
        return tuple(self._linear.dual_solutions(list(self._record.cuts.values())))

    @cached_property
    def steps(self) -> tuple[Iteration, ...]:
        return tuple(
            Iteration(None, None, halfspace(tested), coordinates(found), not found[0])
            if row is None
            else Iteration(coordinates(tested), halfspace(row), None, coordinates(found), False)
            for tested, row, found in self._record.steps
        )

    def _repr_html_(self) -> str:
        return display.table(self)

    def to_html(self, title: str | None = None) -> str:
        """The page of `--html`: the approximations, an iteration at a time."""
        return display.page(self, title)

    def __repr__(self) -> str:
        return f"<Solution: {self.status}, {self.iterations:,} iterations of the {self.algorithm} algorithm>"

    def __str__(self) -> str:
        return str(outcome_of(self) or _text(self))

    def _preimage(self, generator: IntVector) -> Any:
        pulse()
        return _plain(self._preimages.get(generator))

    @cached_property
    def _preimages(self) -> Mapping[IntVector, Any]:
        if not (lines := integer_form(self.inner).lines):
            return self._record.preimages
        project = orthogonal_projection(lines)
        return {project(y): x for y, x in self._record.preimages.items()}


def outcome_of(result: Solution) -> Outcome | None:
    """None unless the run has ended, and the problem is infeasible or has one objective."""
    problem = result.problem
    if problem is None or not result.is_complete:
        return None
    if result.status == "infeasible":
        return Outcome(problem, "infeasible", multipliers=result.farkas)
    if len(problem.C) > 1:
        return None
    if result.status == "totally-unbounded":
        return Outcome(problem, "unbounded", result.points[0][1], result.directions[0][1])
    rates = tuple(u / -result.cuts[0].a[0] for u in result.duals[0])
    return Outcome(problem, "optimal", result.solutions[0], multipliers=rates)


def stop_status(stop: BaseException) -> tuple[Status, str]:
    if isinstance(stop, KeyboardInterrupt):
        return "interrupted", "stopped by the user"
    return "limit-reached", "ran out of memory" if isinstance(stop, MemoryError) else str(stop)


def _plain(preimage: Any) -> Any:
    return preimage.fractions() if isinstance(preimage, Scaled) else preimage


def _text(result: Solution) -> str:
    if not result.is_complete:
        return (
            f"{result.status}: {result.stop_reason}\n"
            f"This is an approximation of unknown error: the image lies within {len(result.cuts):,} cuts "
            f"and contains {len(result.points):,} points found."
        )
    if result.status in ("infeasible", "totally-unbounded"):
        return f"{result.status}: {_MEANINGS[result.status]}"
    name = {"min": "upper image", "max": "lower image"}[result.problem.sense] if result.problem else "image"
    if result.is_exact:
        lines = [f"{result.status}: {_MEANINGS.get(result.status, f'the exact {name}')}"]
    else:
        lines = [
            f"{result.status}: an outer approximation, within {approximate(result.error or 0)} of the {name} "
            f"along k = {vector_text(result.k)} (eps = {approximate(result.eps)})",
            f"The inner approximation is the hull of {len(result.points):,} points found, plus the cone.",
        ]
    if not result.exact_scalars:
        lines.append("The scalar problems were solved in floats; the polyhedra built from them are exact.")
    if notes := result.inaccuracies:
        lines += _section("inaccurate scalar problems", notes[:_MOST_ROWS_SHOWN], len(notes), ".inaccuracies")
    lines.append(
        f"{result.algorithm} algorithm, method {result.method}; iterations: {result.iterations:,}, "
        f"scalar problems: {result.scalar_problems:,}"
    )
    listed = SortedForm(Questions(integer_form(result.outer)))
    parts = {
        "points" if listed.lines else "vertices": listed.first_vertices(_MOST_ROWS_SHOWN),
        "directions": (listed.rays[:_MOST_ROWS_SHOWN], len(listed.rays)),
        "lines": (listed.lines[:_MOST_ROWS_SHOWN], len(listed.lines)),
    }
    for title, (rows, count) in parts.items():
        if count:
            lines += _section(title, list(map(vector_text, rows)), count)
    facets, count = listed.first_facets(_MOST_ROWS_SHOWN)
    return "\n".join(lines + _section("facets", [_facet_text(*facet) for facet in facets], count))


def _section(title: str, shown: Sequence[str], count: int, whole: str = "--json") -> list[str]:
    return section(f"{title}: {count:,}", shown, count, whole)


def _facet_text(a: Vector, b: Fraction) -> str:
    """With mostly positive coefficients, scaled down if they are long."""
    norm = max(map(abs, a))
    scale = (norm if norm > 10**6 else 1) * (-1 if sum(a) < 0 else 1)
    return row_text([x / scale for x in a], ">=" if scale < 0 else "<=", b / scale, letter="y")
