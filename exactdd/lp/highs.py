"""One warm HiGHS model that proposes bases. Nothing that it says is trusted."""

from typing import Any

import highspy
import numpy as np

from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Integers
from exactdd.lp.program import Program

# HiGHS refuses or drops larger bounds.
_LARGEST = 10**18

_OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex", "simplex_strategy": 0}


class Proposer:
    """A float copy of the program, with each row and the cost scaled to maximum norm 1."""

    def __init__(self, program: Program) -> None:
        self._program = program
        matrix, width = program.matrix, program.width
        self._sizes = np.ones(width + program.height, dtype=object)
        np.maximum.at(self._sizes, width + matrix.rows, np.abs(matrix.values))
        self._lower = np.where(program.has_lower, self._floats(program.lower, self._sizes), -np.inf)
        self._upper = np.where(program.has_upper, self._floats(program.upper, self._sizes), np.inf)
        self._all_columns = np.arange(width, dtype=np.int32)
        self._boxed = program.has_two_sides.nonzero()[0]
        self._middles = (self._lower[self._boxed] + self._upper[self._boxed]) / 2
        self._cost: Integers | None = None

        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = width, program.height
        model.col_cost_ = np.zeros(width)
        model.col_lower_, model.row_lower_ = self._lower[:width], self._lower[width:]
        model.col_upper_, model.row_upper_ = self._upper[:width], self._upper[width:]
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = np.searchsorted(matrix.rows, np.arange(program.height + 1))
        model.a_matrix_.index_ = matrix.columns
        model.a_matrix_.value_ = (matrix.values / self._sizes[width + matrix.rows]).astype(np.float64)
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._highs.setOptionValue("simplex_iteration_limit", 1000 + 50 * len(self._sizes))
        self._is_usable = self._highs.passModel(model) != highspy.HighsStatus.kError

    def note_moved_rows(self, count: int) -> None:
        first = self._program.height - count
        for row, upper in enumerate(self._floats(self._program.upper[-count:], self._sizes[-count:]), first):
            self._highs.changeRowBounds(row, -np.inf, upper)

    def propose(self, cost: Integers) -> Basis | None:
        """The basis at which HiGHS stops, whatever status it gives."""
        highs, program = self._highs, self._program
        if not self._is_usable:
            return None
        if cost is not self._cost:
            self._cost = cost
            highs.changeColsCost(program.width, self._all_columns, _normalized(cost))
        if highs.run() == highspy.HighsStatus.kError:
            highs.clearSolver()
            return None
        status, basic = highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        is_basic = np.zeros(len(self._sizes), dtype=np.bool_)
        is_basic[np.where(basic < 0, program.width - 1 - basic, basic)] = True
        prefers_upper = np.zeros(len(self._sizes), dtype=np.bool_)
        if len(self._boxed):
            solution = highs.getSolution()
            values = np.array(solution.col_value + solution.row_value)
            if len(values) == len(is_basic):
                prefers_upper[self._boxed] = values[self._boxed] > self._middles
        return Basis(program, is_basic, prefers_upper)

    def _floats(self, bounds: Integers, sizes: Integers) -> Any:
        pairs = zip(bounds.tolist(), (sizes * self._program.unit).tolist())
        return np.array([max(-_LARGEST * size, min(_LARGEST * size, x)) / size for x, size in pairs])


def _normalized(cost: Integers) -> Any:
    try:
        floats = cost.astype(np.float64)
    except OverflowError:
        return (cost / np.abs(cost).max()).astype(np.float64)
    return floats / (np.abs(floats).max() or 1)
