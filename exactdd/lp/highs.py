"""One warm HiGHS model that proposes bases. Nothing that it says is trusted."""

import highspy
import numpy as np

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.basis import Basis
from exactdd.lp.matrix import Flags, Integers
from exactdd.lp.outcomes import Scaled
from exactdd.lp.program import Program
from exactdd.lp.scaling import column_powers, largest_by_group, split
from exactdd.monitor import pulse

# HiGHS refuses or drops bounds much beyond this power of two.
_LARGEST_POWER = 60
# Steps times entries in one call of HiGHS. Limits and Ctrl-C act between calls. Unlike a clock, a count
# leads to the same basis on every run.
_WORK_PER_CALL = 5 * 10**7
_LEAST_STEPS_PER_CALL = 20
_BITS_OF_A_POINT = 50

_OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex", "simplex_strategy": 0, "threads": 1}
_Status = highspy.HighsModelStatus


class Proposer:
    """A float copy of the program in units that suit HiGHS, each row and the cost with maximum norm 1."""

    def __init__(self, program: Program) -> None:
        self._program = program
        matrix, width, height = program.matrix, program.width, program.height
        fractions, powers = split(matrix.values)
        units = column_powers(program, powers)
        powers += units[matrix.columns]
        row_powers = largest_by_group(powers, matrix.rows, height)
        entries = np.ldexp(fractions, powers - row_powers[matrix.rows])
        norms = np.maximum(largest_by_group(np.abs(entries), matrix.rows, height), 0.5)
        self._entries = entries / norms[matrix.rows]
        # HiGHS counts each variable in units of its factor times two to its power.
        self._factors = np.concatenate([np.ones(width), norms])
        self._powers = np.concatenate([units, row_powers])
        lower = np.where(program.has_lower, self._floats(program.lower), -np.inf)
        upper = np.where(program.has_upper, self._floats(program.upper), np.inf)
        self._all_columns = np.arange(width, dtype=np.int32)
        self._boxed = program.has_two_sides.nonzero()[0]
        self._middles = (lower[self._boxed] + upper[self._boxed]) / 2
        self._cost: Integers | None = None

        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        most_steps = 1000 + 50 * (width + height)
        steps = min(most_steps, max(_LEAST_STEPS_PER_CALL, _WORK_PER_CALL // (len(entries) + 20 * height)))
        self._highs.setOptionValue("simplex_iteration_limit", steps)
        self._most_calls = -(-most_steps // steps)
        status = self._highs.passModel(
            width,
            height,
            len(entries),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            np.zeros(width),
            lower[:width],
            upper[:width],
            lower[width:],
            upper[width:],
            np.searchsorted(matrix.rows, np.arange(height)).astype(np.int32),
            matrix.columns.astype(np.int32),
            self._entries,
            np.zeros(width, dtype=np.int32),
        )
        self._is_usable = status != highspy.HighsStatus.kError

    def note_moved_rows(self, count: int) -> None:
        first = self._program.height - count
        for row, upper in enumerate(self._floats(self._program.upper[-count:]), first):
            self._highs.changeRowBounds(row, -np.inf, upper)

    def propose(self, cost: Integers) -> Basis | None:
        """The basis at which HiGHS stops, whatever status it gives."""
        highs, program = self._highs, self._program
        if not self._is_usable:
            return None
        if cost is not self._cost:
            self._cost = cost
            highs.changeColsCost(program.width, self._all_columns, self._normalized(cost))
        for _ in range(self._most_calls):
            pulse()
            if not self._run():
                highs.clearSolver()
                return None
            if (ending := highs.getModelStatus()) != _Status.kIterationLimit:
                break
        status, basic = highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        is_basic = np.zeros(len(self._powers), dtype=np.bool_)
        is_basic[np.where(basic < 0, program.width - 1 - basic, basic)] = True
        prefers_upper = np.zeros(len(self._powers), dtype=np.bool_)
        if len(self._boxed):
            solution = highs.getSolution()
            values = np.array(solution.col_value + solution.row_value)
            if len(values) == len(is_basic):
                prefers_upper[self._boxed] = values[self._boxed] > self._middles
        basis = Basis(program, is_basic, prefers_upper)
        if ending != _Status.kOptimal:
            basis.culprit = self._culprit(ending, is_basic)
        return basis

    def last_point(self) -> Scaled | None:
        """The point of the last proposal as HiGHS has it, in floats, if it takes that for optimal."""
        if self._highs.getModelStatus() != _Status.kOptimal:
            return None
        values, powers = self._highs.getSolution().col_value, self._powers[: self._program.width].tolist()
        least = min(0, *powers)
        numerators = [round(x * 2**_BITS_OF_A_POINT) << power - least for x, power in zip(values, powers)]
        return Scaled(numerators, 1 << _BITS_OF_A_POINT - least)

    def _run(self) -> bool:
        """Whether HiGHS ran. Its pool of threads is left as the host program may want it.

        The first run in a thread fixes the size of that thread's pool, and a model that asks for another
        size fails. So a pool of one is given up after the run, and any other is the host's, and is shared.
        """
        highs, error = self._highs, highspy.HighsStatus.kError
        if highs.run() != error:
            highs.resetGlobalScheduler(False)
            return True
        if highs.getModelStatus() == _Status.kSolveError:
            highs.resetGlobalScheduler(False)
            return False
        highs.setOptionValue("threads", 0)
        try:
            return highs.run() != error
        finally:
            highs.setOptionValue("threads", 1)

    def _culprit(self, ending: highspy.HighsModelStatus, is_basic: Flags) -> int | None:
        """The variable that HiGHS found it cannot bring within bounds, or can push without end."""
        highs, matrix = self._highs, self._program.matrix
        # Asked for a ray that it does not have at hand, HiGHS would solve again.
        if ending == _Status.kInfeasible and highs.getDualRayExist()[1]:
            rows = np.asarray(highs.getDualRay()[2])
            columns = np.bincount(matrix.columns, self._entries * rows[matrix.rows], matrix.width)
            return int((np.abs(np.concatenate([columns, rows])) * is_basic).argmax())
        if ending == _Status.kUnbounded and highs.getPrimalRayExist()[1]:
            columns = np.asarray(highs.getPrimalRay()[2])
            rows = np.bincount(matrix.rows, self._entries * columns[matrix.columns], matrix.height)
            return int((np.abs(np.concatenate([columns, rows])) * ~is_basic).argmax())
        return None

    def _floats(self, bounds: Integers) -> Floats:
        """The bounds of the last variables, as HiGHS counts them."""
        fractions, powers = split(np.append(bounds, np.array([self._program.unit], dtype=object)))
        last = slice(-len(bounds), None)
        powers = np.minimum(powers[:-1] - powers[-1] - self._powers[last], _LARGEST_POWER)
        return np.ldexp(fractions[:-1] / (fractions[-1] * self._factors[last]), powers)

    def _normalized(self, cost: Integers) -> Floats:
        fractions, powers = split(cost)
        if not fractions.any():
            return fractions
        powers += self._powers[: len(cost)]
        floats = np.ldexp(fractions, powers - powers[fractions != 0].max())
        return floats / np.abs(floats).max()
