"""Whether the M of the standard method explains a wrong step. Our own float runs take the same cuts."""

import textwrap
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exactdd.arithmetic import approximate, to_float
from exactdd.cases.cut_rows import start_of
from exactdd.cases.inputs import FloatSet
from exactdd.checking import CheckResult, Criteria, check
from exactdd.dd import BlowUpError, Cone, Run
from exactdd.errors import InputError

# With a larger M so many digits go that the result looks like any slip in logic.
_LARGEST_EXPONENT = 13
_ALIKE_WITHIN = 30
_MOST_VERTICES = 5000
_NO = "A large M does not explain this"


def about_m(rows: FloatSet, step: dict[str, Any], criteria: Criteria) -> str:
    """`step` is the wrong list for these rows."""
    text = _Trials(rows, criteria).explain(step["vertices"], step["rays"], step["lines"])
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="      ")


class _Listed(NamedTuple):
    """`noise` is how far a listed vertex is, at most, from the nearest exact one."""

    result: CheckResult
    noise: float


class _Trials:
    def __init__(self, rows: FloatSet, criteria: Criteria) -> None:
        start = start_of(rows).exact
        self._rows, self._criteria = rows, criteria
        self._cone = Cone.from_directions(start.rays, start.vertices[0])
        self._heights = sorted(map(self._cone.height, rows.exact.vertices))

    def explain(self, vertices: Any, rays: Any, lines: Any) -> str:
        theirs = self._judged(vertices, rays, lines)
        if theirs.result.ok:
            return f"{_NO}: the vertices and rays are right, and only the lists are not."
        least = max(self._heights, default=Fraction(0))
        valid = [10**exponent for exponent in range(1, _LARGEST_EXPONENT + 1) if 10**exponent > least]
        runs = {big_m: self._run(big_m) for big_m in (*valid, None)}
        cures = [big_m for big_m, ours in runs.items() if ours and ours.result.ok]
        alike = [big_m for big_m in valid if _are_alike(theirs, runs[big_m], big_m)]
        if not cures:
            return f"{_NO}: in float64 the modified method, which has none, fails here too."
        if alike:
            cure = "in the modified method" if cures[0] is None else f"with M = {approximate(cures[0])}"
            return (
                "A large M explains this, if the code has one: in float64 the standard method loses as many "
                f"digits here with M = {approximate(alike[len(alike) // 2])}. They are kept {cure}."
            )
        text = f"{_NO}: with none up to 1e{_LARGEST_EXPONENT} does the standard method fail in this way."
        if self._lacks_the_furthest(vertices):
            text += f" A small M could: only the furthest are lost, and M must exceed {approximate(least)}."
        return text

    def _run(self, big_m: int | None) -> _Listed | None:
        try:
            run = Run(self._cone, big_m, arithmetic="float64", max_vertices=_MOST_VERTICES)
            for *a, b in self._rows.rows[self._rows.dim :]:
                run.cut_le(a, b)
            vertices, rays = ((), ()) if run.is_empty else (run.vertices, run.rays)
        except (BlowUpError, InputError):
            return None
        return self._judged(vertices, rays, ())

    def _judged(self, vertices: Any, rays: Any, lines: Any) -> _Listed:
        exact = self._rows.exact
        result = check(exact, vertices=vertices, rays=rays, lines=lines, **vars(self._criteria))
        gaps = (
            np.abs(exact.floats.vertices - v).max(axis=1).min(initial=np.inf) for v in self._floats(vertices)
        )
        return _Listed(result, max(gaps, default=0.0))

    def _lacks_the_furthest(self, vertices: Any) -> bool:
        heights, count = self._heights, len(vertices)
        if not 0 < count < len(heights) or not np.isfinite(self._floats(vertices)).all():
            return False
        listed = sorted(self._cone.height(tuple(map(Fraction, vertex))) for vertex in vertices)
        is_gap = heights[count - 1] < heights[count]
        return is_gap and np.allclose(np.array(listed, float), np.array(heights[:count], float))

    def _floats(self, vertices: Any) -> Any:
        return np.array(
            [[x if isinstance(x, float) else to_float(x) for x in vertex] for vertex in vertices]
        ).reshape(-1, self._rows.dim)


def _are_alike(theirs: _Listed, ours: _Listed | None, big_m: int) -> bool:
    """Both fail, and their vertices are off by about the rounding error of this M."""
    if ours is None or ours.result.ok or not 0 < theirs.noise <= _ALIKE_WITHIN * big_m * 2.0**-52:
        return False
    pairs: list[Any] = [(theirs.noise, ours.noise), (theirs.result.max_error, ours.result.max_error)]
    return all(max(pair) <= _ALIKE_WITHIN * min(pair) for pair in pairs)
