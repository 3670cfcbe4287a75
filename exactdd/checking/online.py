"""Checking code that takes one cut at a time."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from exactdd.arithmetic import Reading, approximate, rational, row_text, to_float
from exactdd.arithmetic import exact as exact_number
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.claims.entries import listing_of
from exactdd.checking.criteria import Criteria
from exactdd.checking.edge_test import described
from exactdd.checking.findings.report import check_json
from exactdd.checking.findings.result import CheckResult
from exactdd.checking.findings.sentences import not_judged
from exactdd.checking.judging import judge
from exactdd.checking.rule.constants import DEFAULT_TOL
from exactdd.checking.values import VERDICTS
from exactdd.errors import InputError, LimitError
from exactdd.formats.listing import V_KEYS, Listing
from exactdd.monitor import progress
from exactdd.polyhedron import Halfspace, Inequalities, Polyhedron
from exactdd.polyhedron.halfspace import point_in_space
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.sorted_form import FloatArrays, SortedForm

LISTS = ("incidence", "edges", "faces")


class Start(FloatArrays):
    """The set to start from. Its arrays and lists are the code's own, to keep and to change."""

    def __init__(self, polyhedron: Polyhedron) -> None:
        super().__init__(SortedForm(questions(polyhedron)))
        self._polyhedron = polyhedron

    @cached_property
    def incidence(self) -> list[set[int]]:
        return list(map(set, self._polyhedron.incidence))

    @cached_property
    def edges(self) -> list[tuple[int, int]]:
        return list(self._polyhedron.edges)

    @cached_property
    def faces(self) -> list[list[int]]:
        return list(map(list, self._polyhedron.faces))


class Stage(NamedTuple):
    """`step` is what the code held, or why it held nothing."""

    exact: Polyhedron
    cut: Halfspace | None
    step: Mapping[str, Any] | str
    rows: int | None


class Online(Protocol):
    """An implementation under test. `rays` and `lines` are optional, and all three may be methods."""

    @property
    def vertices(self) -> Any: ...

    def cut(self, a: Floats, b: float) -> Any:
        """Intersect with `a·x <= b`, in place or by returning a new object that has `cut`."""


@dataclass(frozen=True)
class OnlineResult:
    """`first_wrong` counts cuts from 1, where 0 is the start, and is None if every step is ok.

    `result` is the check of that step, or else of the step with the worst verdict. It is None where
    the implementation raised an exception or gave no usable list, which `error` then describes.
    For a trace, `first_wrong` counts steps from 0, and `rows` is that step's. If it is ok, `skipped`
    holds each later count of rows, up to the problem's, that no step is for.
    """

    ok: bool
    verdict: str
    cuts_checked: int
    first_wrong: int | None
    cut: Halfspace | None
    result: CheckResult | None
    error: str | None
    exact: Polyhedron = field(repr=False, compare=False)
    rows: int | None = None
    skipped: tuple[int, ...] = ()

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        if self.ok and self.result is not None:
            error = self.result.max_error
            text = f"{self.verdict}: ok at the start and after every cut, {self.cuts_checked:,} in all."
            if self.skipped:
                more = f" and {len(self.skipped) - 1:,} more" if len(self.skipped) > 1 else ""
                text = f"{self.verdict}: ok at each step, {self.cuts_checked + 1:,} in all."
                text += f" Not checked, for want of a step: the list after row {self.skipped[0]:,}{more}."
            text += f" Not judged: {not_judged(self.result)}." if self.result.not_judged else ""
            return text + (f" The worst step's largest error is {approximate(error)}." if error else "")
        step = "The start is already not ok"
        row = None if self.cut is None else row_text(self.cut.a, "<=", self.cut.b, most=12)
        if self.rows is not None:
            last = f"row {self.rows:,}, {row}" if row else f"{self.rows:,} rows"
            step = f"Step {self.first_wrong:,}, after {last}, is the first to go wrong"
        elif row:
            step = f"Cut {self.first_wrong:,}, {row}, is the first to go wrong"
        return f"{step}: {self.error}" if self.result is None else f"{step}.\n{self.result}"


def check_online(
    implementation: Callable[[Start], Online],
    start: Polyhedron,
    cuts: Iterable[Halfspace | tuple[Any, Any]],
    *,
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
    scale: Any = None,
    lists: bool = False,
) -> OnlineResult:
    """Build `implementation(start)` in floats, give it each cut `a·x <= b`, and check it after every one.

    Cuts are rounded to float64 once, and the exact side takes the very numbers that the code is given.
    With `lists`, its `incidence`, `edges` and `faces` are checked too, as far as it has them.

    >>> class Interval:
    ...     def __init__(self, start):
    ...         self.vertices = start.vertices
    ...     def cut(self, a, b):
    ...         self.vertices[1] = b / a[0]  # forgets that a cut may miss
    >>> segment = Polyhedron.from_generators([[0], [4]])
    >>> check_online(Interval, segment, [([1], 3), ([3], 1), ([1], 2)]).first_wrong
    3
    """
    if not isinstance(start, Polyhedron):
        raise InputError(f"start: expected a Polyhedron, not {type(start).__name__}")
    if not callable(implementation):
        raise InputError("implementation: expected a class, or a function that builds the object")
    if not isinstance(cuts, Iterable):
        raise InputError(f"cuts: expected a list of cuts, not {type(cuts).__name__}")
    criteria = Criteria.of(tol, allow, scale)
    criteria.sizes(start.ambient_dim)
    steps = [_rounded(cut, start.ambient_dim, f"cut {i}") for i, cut in enumerate(cuts, 1)]
    held = steps_of(implementation, start, steps, lists)

    def stages(exact: Polyhedron) -> Iterator[Stage]:
        for cut in (None, *steps):
            exact = exact if cut is None else exact.cut(cut)
            try:
                step: Mapping[str, Any] | str = next(held)
            except LimitError:
                raise
            except (Exception, SystemExit) as error:  # sys.exit(0) must not end a check as if it had passed
                step = described(error, __file__)
            yield Stage(exact, cut, step, None)

    # The rows that `incidence` counts are those that the code is given.
    first = Listing.minimal(start, "h").polyhedron() if lists else start
    return _judged(stages(first), len(steps), criteria, None)


def steps_of(
    implementation: Callable[[Start], Online], start: Polyhedron, cuts: Iterable[Halfspace], lists: bool
) -> Iterator[dict[str, Any]]:
    """Drive the code, and judge nothing: a step of a trace, less its `rows`, for the start and each cut.

    The steps hold the object's own arrays, which the next cut may change.
    """
    state = implementation(Start(start))
    yield _held(state, lists)
    for cut in cuts:
        returned = state.cut(np.array([float(x) for x in cut.a]), float(cut.b))
        state = returned if hasattr(returned, "cut") else state
        yield _held(state, lists)


def check_trace(
    problem: Polyhedron,
    steps: Iterable[Mapping[str, Any]] | Mapping[str, Any],
    *,
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
    scale: Any = None,
    numbers: Reading | None = None,
) -> OnlineResult:
    """Check what a run held after each cut. A step lists the set of the problem's first `rows` inequalities.

    A step has `rows`, `vertices`, and perhaps `rays`, `lines` and `answers`. The first step counts as 0.

    >>> problem = Polyhedron.from_inequalities([[-1], [1], [1]], [0, 4, 3])
    >>> steps = [{"rows": 2, "vertices": [[0], [4]]}, {"rows": 3, "vertices": [[0], [4]]}]
    >>> check_trace(problem, steps).first_wrong
    1
    """
    given = getattr(problem, "given", None)
    if not isinstance(problem, Polyhedron) or not isinstance(given, Inequalities):
        raise InputError("a trace counts the problem's rows, so that must be a Polyhedron of inequalities")
    criteria, dim = Criteria.of(tol, allow, scale), problem.ambient_dim
    criteria.sizes(dim)
    rational(0, numbers)  # refuses an unknown reading
    listed = steps.get("steps") if isinstance(steps, Mapping) else steps
    if (
        isinstance(listed, str)
        or not isinstance(listed, Iterable)
        or not (listed := list(map(deepcopy, listed)))
    ):
        raise InputError("steps: expected a list of steps, each with rows and vertices")
    counts = [_count_of_rows(step, number, len(given.A)) for number, step in enumerate(listed)]

    def stages() -> Iterator[Stage]:
        exact, done = None, 0
        for step, count in zip(listed, counts):
            is_first = exact is None
            if exact is None or count < done:
                rows = given.A[:count], given.b[:count], given.A_eq, given.b_eq
                exact, done = Polyhedron.from_inequalities(*rows, ambient_dim=dim), count
            for k in range(done, count):
                exact = exact.cut(Halfspace.le(given.A[k], given.b[k]))
            done = count
            cut = None if is_first or not count else Halfspace.le(given.A[count - 1], given.b[count - 1])
            yield Stage(exact, cut, step, count)

    result = _judged(stages(), len(listed) - 1, criteria, numbers)
    skipped = sorted(set(range(min(counts), len(given.A) + 1)).difference(counts))
    return replace(result, skipped=tuple(skipped)) if result.ok else result


def trace_json(result: OnlineResult) -> dict[str, Any]:
    names = ("verdict", "ok", "first_wrong", "rows", "cuts_checked", "skipped", "error")
    step = None if result.result is None else check_json(result.result)
    return {**{name: getattr(result, name) for name in names}, "result": step}


def _judged(stages: Iterable[Stage], total: int, criteria: Criteria, numbers: Reading | None) -> OnlineResult:
    worst = None
    for number, (exact, cut, step, rows) in enumerate(stages):
        progress("cuts", number, total)
        if isinstance(step, str):
            return OnlineResult(False, "wrong", number, number, cut, None, step, exact)
        try:
            result = judge(exact, _listing(step, exact.ambient_dim, numbers), criteria, None, numbers)
        except InputError as error:
            flaw = f"its list is unusable: {error}"
            return OnlineResult(False, "wrong", number, number, cut, None, flaw, exact, rows)
        if not result.ok:
            return OnlineResult(False, result.verdict, number, number, cut, result, None, exact, rows)
        if worst is None or _rank(result) < _rank(worst):
            worst = result
    assert worst is not None
    return OnlineResult(True, worst.verdict, total, None, None, worst, None, exact)


def _listing(step: Mapping[str, Any], dim: int, numbers: Reading | None) -> Listing:
    """Adjacency lists may also stand beside `answers`, where they would otherwise go unjudged."""
    facets, equations = (
        None if step.get(left) is None else (step[left], step.get(right))
        for left, right in (("A", "b"), ("A_eq", "b_eq"))
    )
    parts = {name: () if step.get(name) is None else step[name] for name in V_KEYS}
    answers = {} if step.get("answers") is None else step["answers"]
    if isinstance(answers, Mapping):
        answers = {**{name: step[name] for name in LISTS if step.get(name) is not None}, **answers}
    known = {"rows", "answers", "A", "b", "A_eq", "b_eq", *V_KEYS, *LISTS}
    listing = listing_of(dim, numbers, facets=facets, equations=equations, **parts)
    return replace(listing, answers=answers, unread=tuple([str(key) for key in step if key not in known]))


def _count_of_rows(step: Any, number: int, most: int) -> int:
    if not isinstance(step, Mapping) or step.get("rows") is None or step.get("vertices") is None:
        raise InputError(f"step {number}: expected an object with rows and vertices")
    count = exact_number(step["rows"], where=f"step {number}, rows")
    if count.denominator != 1 or not 0 <= count <= most:
        raise InputError(
            f"step {number}, rows: expected a whole number up to the problem's {most}, not {count}"
        )
    return int(count)


def _rank(result: CheckResult) -> tuple[int, Any]:
    return VERDICTS.index(result.verdict), -result.max_error


def _rounded(cut: Any, dim: int, where: str) -> Halfspace:
    try:
        a, b = cut
        exact = Halfspace.le(a, b)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    except (TypeError, ValueError):
        raise InputError(f"{where}: expected a Halfspace, or a pair (a, b) for a·x <= b") from None
    floats = [to_float(x) for x in (*point_in_space(exact.a, dim, where), exact.b)]
    if not np.isfinite(floats).all():
        raise InputError(f"{where}: a number is beyond the range of float64")
    return Halfspace.le(floats[:-1], floats[-1])


def _held(state: Any, lists: bool) -> dict[str, Any]:
    step = {name: _part(state, name) for name in V_KEYS}
    answers = {name: part for name in LISTS if lists and (part := _part(state, name)) is not None}
    if lists and not answers:
        raise AttributeError("with lists=True, the object needs incidence, edges or faces")
    return {**step, "answers": answers}


def _part(state: Any, name: str) -> Any:
    # An AttributeError inside a property is a failure, and does not mean that there is no such part.
    is_there = (
        name == "vertices" or isinstance(getattr(type(state), name, None), property) or hasattr(state, name)
    )
    value = getattr(state, name) if is_there else None
    value = value() if callable(value) else value
    if isinstance(value, Iterator):  # a generator runs the user's code only now
        return list(value)
    return value
