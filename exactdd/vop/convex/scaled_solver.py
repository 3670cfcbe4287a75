"""Clarabel in units that suit the problem, with a measure of how far its optimum may be off.

A solver stops when its residuals are small beside the data. For a variable of size 1e7, a reduced cost of
1e-8 passes that test and still hides a tenth of the objective. So the residuals are weighed here by the
sizes of the variables, and the problem is solved again in other units until that error is small.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from scipy import sparse

from exactdd.arithmetic.arrays import Floats
from exactdd.monitor import pulse
from exactdd.vop.convex.cone_rows import ConeRows

# Clarabel is asked for all that floats can give, and its answer is then held to its usual tolerance.
_SETTINGS = {"tol_feas": 1e-12, "tol_gap_abs": 1e-12, "tol_gap_rel": 1e-12}
_USUAL_TOLERANCE = 1e-8
_ROUNDING = 2e-12
_SOME_DIGITS = 1e-4

_USUAL_TRIES, _MOST_TRIES = 3, 12  # from each start
_BEARABLE = 30  # an error of so many times the wanted one is not worth another start
_MOST_SHRINKING = 1e3  # a variable that is 0 in one solution may matter in the next


@dataclass(frozen=True)
class Answer:
    """The fields of Clarabel's own result that CVXPY reads, and the error of `obj_val`."""

    status: str
    x: Any = None
    z: Any = None
    obj_val: float = inf
    error: float = inf
    meets_constants: bool = False  # in units far too large, a solver overlooks the rows' constants
    solve_time: float = 0
    iterations: int = 0

    @property
    def is_solution(self) -> bool:
        return self.status in ("Solved", "AlmostSolved")


class ScaledSolver:
    """For problems that differ in a few rows, and minimize one variable. Sizes carry over between them."""

    def __init__(self, wanted_error: float) -> None:
        self._wanted_error = wanted_error
        self._starts: list[Floats] = []
        self._last: Floats | None = None
        self._reach: Any = 0  # how large each variable is expected, or was seen, to be

    def solve(
        self, data: dict[str, Any], clarabel: Callable[[dict[str, Any], dict[str, Any]], Any]
    ) -> Answer:
        """The first answer that is good enough, or else the best. `clarabel` takes data and settings."""
        is_finite = np.isfinite(data["b"])  # an infinite bound becomes 0 <= 1, or 0 <= -1
        A, b = sparse.diags(1.0 * is_finite) @ data["A"], np.where(is_finite, data["b"], np.sign(data["b"]))
        data, rows = {**data, "A": A, "b": b}, ConeRows(A, b, data["dims"])
        if not self._starts:
            self._starts = [rows.fitted_sizes(), np.ones(A.shape[1])]
            self._reach = self._starts[0]
        tried: list[Answer] = []
        for sizes in self._first_sizes(data):
            for made in range(1, _MOST_TRIES + 1):
                pulse()
                tried.append(answer := self._attempt(data, rows, sizes, clarabel))
                if answer.status == "Solved" and answer.error <= self._wanted_error:
                    self._last, self._reach = sizes, np.maximum(self._reach, np.abs(answer.x))
                    return answer
                # With no constant, a solution shows no scale.
                if answer.x is None or not b.any() or (made >= _USUAL_TRIES and answer.meets_constants):
                    break
                sizes = np.maximum(np.abs(answer.x), sizes / _MOST_SHRINKING)
            if self._is_bearable(self._best(tried)):
                break
        return self._best(tried)

    def _is_bearable(self, answer: Answer) -> bool:
        return answer.is_solution and answer.error <= _BEARABLE * self._wanted_error

    def _best(self, answers: list[Answer]) -> Answer:
        """In the wrong units any status may be false. A solution that stands up refutes the other ones."""
        solutions = [answer for answer in answers if answer.is_solution]
        best = min(solutions, key=lambda answer: answer.error, default=answers[0])
        if self._is_bearable(best) or any(answer.meets_constants for answer in solutions):
            return best
        return next((a for a in answers if a.status in ("PrimalInfeasible", "DualInfeasible")), best)

    def _first_sizes(self, data: dict[str, Any]) -> Iterator[Floats]:
        """The minimized variable gets the size at which it first matters in one of its rows."""
        (goal,) = np.flatnonzero(data["c"])
        its_rows = data["A"][:, [goal]].nonzero()[0]
        entries = abs(data["A"].tocsr()[its_rows]).toarray()
        for start in self._starts if self._last is None else [self._last, *self._starts]:
            sizes = start.copy()
            sizes[goal] = 0
            others = np.maximum((entries * sizes).max(axis=1), np.abs(data["b"][its_rows]))
            sizes[goal] = (others / entries[:, goal]).min() or 1
            yield sizes

    def _attempt(self, data: dict[str, Any], rows: ConeRows, sizes: Floats, clarabel: Any) -> Answer:
        second, first = rows.scaling(sizes)
        A, b = second @ (first @ data["A"] @ sparse.diags(sizes)), second @ (first @ data["b"])
        unit = float(np.abs(data["c"] * sizes).max())
        c = data["c"] * sizes / unit
        raw = clarabel({**data, "A": A.tocsc(), "b": b, "c": c}, dict(_SETTINGS))
        x, z, slack = map(np.array, (raw.x, raw.z, raw.s))
        status = str(raw.status)
        if "Infeasible" in status or not np.isfinite([*x, *z, *slack]).all():
            return Answer(status if "Infeasible" in status else "NumericalError")
        # Every feasible point has c·x >= -b·z + reduced·x, and broken rows gain this x about z·broken.
        broken, reduced, gap = np.abs(A @ x + slack - b), np.abs(c + A.T @ z), abs(c @ x + b @ z)
        reach = np.maximum(np.abs(x), np.where(c, 1, np.maximum(1, self._reach / sizes)))
        error = gap + reduced @ reach + np.abs(z) @ (broken + _ROUNDING)
        terms = abs(A) @ np.abs(x) + np.abs(b)
        is_feasible = (broken <= _USUAL_TOLERANCE * np.maximum(1, terms)).all()
        if is_feasible and error <= max(self._wanted_error / unit, _USUAL_TOLERANCE * max(1, abs(c @ x))):
            status = "Solved"
        elif status == "Solved":
            status = "AlmostSolved"
        # The minimized variable can make up for anything in its own rows.
        has_constant = (b != 0) & (A @ c == 0)
        meets_constants = bool((broken <= _SOME_DIGITS * terms)[has_constant].all())
        duals = first.T @ (second.T @ z)
        return Answer(status, x * sizes, duals, unit * float(c @ x), unit * float(error), meets_constants)
