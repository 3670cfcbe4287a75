"""Checking code that takes one cut at a time."""

import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from exactdd.arithmetic import approximate, row_text, to_float
from exactdd.arithmetic.arrays import Floats
from exactdd.checking.claims.entries import listing_of
from exactdd.checking.criteria import Criteria
from exactdd.checking.findings.result import CheckResult
from exactdd.checking.judging import judge
from exactdd.checking.rule.constants import DEFAULT_TOL
from exactdd.checking.values import VERDICTS
from exactdd.errors import InputError, LimitError
from exactdd.monitor import progress
from exactdd.polyhedron import Halfspace, Polyhedron
from exactdd.polyhedron.halfspace import point_in_space
from exactdd.polyhedron.sorted_form import FloatArrays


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
    """

    ok: bool
    verdict: str
    cuts_checked: int
    first_wrong: int | None
    cut: Halfspace | None
    result: CheckResult | None
    error: str | None
    exact: Polyhedron = field(repr=False, compare=False)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        if self.ok and self.result is not None:
            error = self.result.max_error
            text = f"{self.verdict}: ok at the start and after every cut, {self.cuts_checked:,} in all."
            return text + (f" The worst step's largest error is {approximate(error)}." if error else "")
        step = "The start is already not ok"
        if self.cut is not None:
            row = row_text(self.cut.a, "<=", self.cut.b, most=12)
            step = f"Cut {self.first_wrong:,}, {row}, is the first to go wrong"
        return f"{step}: {self.error}" if self.result is None else f"{step}.\n{self.result}"


def check_online(
    implementation: Callable[[FloatArrays], Online],
    start: Polyhedron,
    cuts: Iterable[Halfspace | tuple[Any, Any]],
    *,
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
    scale: Any = None,
) -> OnlineResult:
    """Build `implementation(start.floats)`, give it each cut `a·x <= b`, and check it after every one.

    Cuts are rounded to float64 once, and the exact side takes the very numbers that the code is given.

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
    exact, state, worst = start, None, None
    for number, cut in enumerate([None, *steps]):
        progress("cuts", number, len(steps))
        exact = exact if cut is None else exact.cut(cut)
        try:
            state = implementation(start.floats) if cut is None else _after(state, cut)
            listed = {name: _part(state, name) for name in ("vertices", "rays", "lines")}
        except LimitError:
            raise
        except (Exception, SystemExit) as error:  # sys.exit(0) must not end a check as if it had passed
            return OnlineResult(False, "wrong", number, number, cut, None, _described(error), exact)
        try:
            result = judge(
                exact, listing_of(exact.ambient_dim, None, facets=None, equations=None, **listed), criteria
            )
        except InputError as error:
            return OnlineResult(
                False, "wrong", number, number, cut, None, f"its list is unusable: {error}", exact
            )
        if not result.ok:
            return OnlineResult(False, result.verdict, number, number, cut, result, None, exact)
        if worst is None or _rank(result) < _rank(worst):
            worst = result
    assert worst is not None
    return OnlineResult(True, worst.verdict, len(steps), None, None, worst, None, exact)


def _rank(result: CheckResult) -> tuple[int, Any]:
    return VERDICTS.index(result.verdict), -result.max_error


def _described(error: BaseException) -> str:
    """With the place in the user's code, since the traceback is not kept."""
    text = f"it raised {type(error).__name__}" + (f": {error}" if str(error) else "")
    last = traceback.extract_tb(error.__traceback__)[-1]
    return text if last.filename == __file__ else f"{text} ({Path(last.filename).name}, line {last.lineno})"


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


def _after(state: Any, cut: Halfspace) -> Any:
    returned = state.cut(np.array([float(x) for x in cut.a]), float(cut.b))
    return returned if hasattr(returned, "cut") else state


def _part(state: Any, name: str) -> Any:
    # An AttributeError inside a property is a failure, and does not mean that there is no such part.
    is_there = (
        name == "vertices" or isinstance(getattr(type(state), name, None), property) or hasattr(state, name)
    )
    value = getattr(state, name) if is_there else None
    value = value() if callable(value) else value
    if isinstance(value, Iterator):  # a generator runs the user's code only now
        return list(value)
    return () if value is None else value
