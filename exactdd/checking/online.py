"""Checking code that takes one cut at a time, and holding an edge test against the rank oracle."""

import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from exactdd.arithmetic import Vector, to_float
from exactdd.checking import CheckResult, check
from exactdd.checking.allowance import DEFAULT_TOL, Floats, read_tolerance
from exactdd.checking.result import VERDICTS
from exactdd.checking.verdict import read_allowed
from exactdd.errors import InputError, LimitError
from exactdd.monitor import progress
from exactdd.polyhedron import Halfspace, Polyhedron
from exactdd.polyhedron.halfspace import point_in_space
from exactdd.polyhedron.sorted_form import FloatArrays

__all__ = ["EdgeMistake", "EdgeTestResult", "Online", "OnlineResult", "check_edge_test", "check_online"]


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
        from exactdd.checking.online_text import online_text

        return online_text(self)


def check_online(
    implementation: Callable[[FloatArrays], Online],
    start: Polyhedron,
    cuts: Iterable[Halfspace | tuple[Any, Any]],
    *,
    tol: Any = DEFAULT_TOL,
    allow: str | Iterable[str] = (),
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
    tolerance, allowed = read_tolerance(tol), read_allowed(allow)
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
            result = check(exact, tol=tolerance, allow=allowed, **listed)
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


@dataclass(frozen=True)
class EdgeMistake:
    """A pair of places in `vertices + rays`. They are adjacent when `rank` equals `edge_rank`.

    `rank` is that of the rows tight on both: `common_rows`, and any equations.
    """

    pair: tuple[int, int]
    generators: tuple[Vector, Vector]
    is_edge: bool
    common_rows: tuple[int, ...]
    rank: int
    edge_rank: int


@dataclass(frozen=True)
class EdgeTestResult:
    ok: bool
    pairs_tested: int
    mistakes: tuple[EdgeMistake, ...]

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        from exactdd.checking.online_text import edge_test_text

        return edge_test_text(self)


def check_edge_test(
    test: Callable[[int, int, tuple[frozenset[int], ...]], Any], polyhedron: Polyhedron
) -> EdgeTestResult:
    """Ask `test(i, j, tight)` about each vertex i and later vertex or ray j, and compare with the oracle.

    `tight[k]` holds the rows that entry k of `vertices + rays` lies on. The rows are those of `A` as
    given, redundant ones included, since those are what breaks weak tests; or else the facets.

    >>> square = Polyhedron.from_inequalities([[-1, 0], [0, -1], [1, 0], [0, 1]], [0, 0, 1, 1])
    >>> check_edge_test(lambda i, j, tight: len(tight[i] & tight[j]) >= 1, square).ok
    True
    """
    from exactdd.oracle import RankOracle

    if not callable(test):
        raise InputError(f"test: expected a function test(i, j, tight), not {type(test).__name__}")
    if not isinstance(polyhedron, Polyhedron):
        raise InputError(f"expected a Polyhedron, not {type(polyhedron).__name__}")
    given: Any = polyhedron.given
    if hasattr(given, "A"):
        rows, equations = list(zip(given.A, given.b)), list(zip(given.A_eq, given.b_eq))
    else:
        rows, equations = ([(r.a, r.b) for r in part] for part in (polyhedron.facets, polyhedron.equations))
    oracle = RankOracle([(b, *a) for a, b in rows + equations], polyhedron.ambient_dim)
    generators, vertex_count = polyhedron.vertices + polyhedron.rays, len(polyhedron.vertices)
    masks = [oracle.tight((int(k < vertex_count), *generator)) for k, generator in enumerate(generators)]
    tight = tuple(frozenset(r for r in range(len(rows)) if mask >> r + 1 & 1) for mask in masks)
    mistakes, count = [], 0
    for i, j in combinations(range(len(generators)), 2):
        if i >= vertex_count:
            break
        count += 1
        progress("pairs", count)
        is_edge = oracle.spans_edge(masks[i] & masks[j])
        answer = test(i, j, tight)
        if isinstance(answer, tuple | list | str | Iterator) or np.size(answer) != 1:
            raise InputError(f"test({i}, {j}, tight): expected True or False, not {type(answer).__name__}")
        if bool(answer) != is_edge:
            common, rank = tuple(sorted(tight[i] & tight[j])), oracle.rank(masks[i] & masks[j])
            mistakes.append(
                EdgeMistake((i, j), (generators[i], generators[j]), is_edge, common, rank, oracle.edge_rank)
            )
    return EdgeTestResult(not mistakes, count, tuple(mistakes))
