"""HiGHS as a guest in the host program: a model in floats, whose solves limits and Ctrl-C can stop."""

from threading import Event, Thread
from typing import NamedTuple

import highspy
import numpy as np

from exactdd.arithmetic.arrays import Floats
from exactdd.lp.matrix import Entries, Flags
from exactdd.monitor import pulse

# Steps times entries that HiGHS may take in the caller's thread, where nothing can stop it. Unlike a clock,
# a count leads to the same basis on every run.
_WORK_IN_THE_CALLER = 5 * 10**7
_SECONDS_BETWEEN_PULSES = 0.02
# HiGHS drops entries below the first size, and can be told to keep them down to the second. That is done only
# where there are such entries, since it then fails to prove some programs infeasible.
_SMALL_ENTRY, _LEAST_ENTRY = 1e-9, 1e-12
# Presolving pays for the first solve of a large model, unless that is dense.
_LEAST_ROWS_FOR_PRESOLVE, _MOST_ENTRIES_PER_VARIABLE = 300, 20

_TELLS_OF_ITS_POOL = hasattr(highspy.Highs, "getThreadSchedulerNumThreads")  # an older highspy does not
_Status = highspy.HighsModelStatus


class Stop(NamedTuple):
    """Where HiGHS stopped. The variables are the columns and then the rows."""

    is_basic: Flags
    prefers_upper: Flags
    culprit: int | None  # the variable that it cannot bring within bounds, or can push without end


class Model:
    """Each solve starts where the last one ended. One thread at a time may use it."""

    def __init__(self, width: int, entries: Entries, lower: Floats, upper: Floats) -> None:
        self._entries, self._width, self._height = entries, width, len(lower) - width
        self._all_columns = np.arange(width, dtype=np.int32)
        self._boxed = (np.isfinite(lower) & np.isfinite(upper)).nonzero()[0]
        self._boxed = self._boxed[lower[self._boxed] != upper[self._boxed]]
        self._middles = (lower[self._boxed] + upper[self._boxed]) / 2
        self._has_lower, self._has_upper = lower > -np.inf, upper < np.inf

        self._highs = highspy.Highs()
        self._set(output_flag=False, presolve="off", solver="simplex", simplex_strategy=0)
        count, self._most_steps = len(entries.values), 1000 + 50 * len(lower)
        self._quick_steps = min(self._most_steps, _WORK_IN_THE_CALLER // (count + 20 * len(lower)))
        is_sparse = count <= _MOST_ENTRIES_PER_VARIABLE * len(lower)
        self._presolves = is_sparse and self._height >= _LEAST_ROWS_FOR_PRESOLVE
        self._set(simplex_iteration_limit=self._quick_steps)
        sizes = np.abs(entries.values)
        if ((sizes > _LEAST_ENTRY) & (sizes <= _SMALL_ENTRY)).any():
            self._set(small_matrix_value=_LEAST_ENTRY)
        status = self._highs.passModel(
            width,
            self._height,
            count,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            np.zeros(width),
            lower[:width],
            upper[:width],
            lower[width:],
            upper[width:],
            np.searchsorted(entries.rows, np.arange(self._height)).astype(np.int32),
            entries.columns.astype(np.int32),
            entries.values,
            np.zeros(width, dtype=np.int32),
        )
        self._is_usable = status != highspy.HighsStatus.kError

    def set_cost(self, cost: Floats) -> None:
        self._highs.changeColsCost(self._width, self._all_columns, cost)

    def set_upper_bound(self, row: int, upper: float) -> None:
        """Of a row that has no lower one."""
        self._highs.changeRowBounds(row, -np.inf, upper)

    def start_from(self, is_basic: Flags, at_upper: Flags) -> None:
        kinds = highspy.HighsBasisStatus
        names = kinds.kBasic, kinds.kUpper, kinds.kLower, kinds.kZero
        codes = np.select(
            [is_basic, at_upper & self._has_upper, self._has_lower, self._has_upper], [0, 1, 2, 1], 3
        )
        statuses = [names[code] for code in codes.tolist()]
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = statuses[: self._width], statuses[self._width :]
        self._highs.setBasis(basis)
        self._presolves = False

    def solve(self) -> Stop | None:
        """Whatever status HiGHS gives. None if it has no basis to show."""
        highs, size = self._highs, self._width + self._height
        if not self._is_usable or not self._run():
            highs.clearSolver()
            return None
        ending = highs.getModelStatus()
        status, basic = highs.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        is_basic, prefers_upper = np.zeros(size, dtype=np.bool_), np.zeros(size, dtype=np.bool_)
        is_basic[np.where(basic < 0, self._width - 1 - basic, basic)] = True
        if len(self._boxed):
            solution = highs.getSolution()
            values = np.array(solution.col_value + solution.row_value)
            if len(values) == size:
                prefers_upper[self._boxed] = values[self._boxed] > self._middles
        return Stop(
            is_basic, prefers_upper, None if ending == _Status.kOptimal else self._culprit(ending, is_basic)
        )

    def optimal_point(self) -> list[float] | None:
        """That of the last solve, if HiGHS takes it for optimal."""
        is_optimal = self._highs.getModelStatus() == _Status.kOptimal
        return self._highs.getSolution().col_value if is_optimal else None

    def _run(self) -> bool:
        """Whether HiGHS came to a basis. A long run is not cut into pieces, since each starts anew."""
        highs = self._highs
        pulse()
        if self._presolves:
            self._presolves = False
            if self._run_aside(presolve="on") and highs.getBasis().valid:
                return True
            highs.clearSolver()
        if _TELLS_OF_ITS_POOL and self._quick_steps:
            has_run = self._run_here()
            if not has_run or highs.getModelStatus() != _Status.kIterationLimit:
                return has_run
        return self._run_aside(presolve="off")

    def _run_here(self) -> bool:
        """A short run that leaves this thread's pool of HiGHS workers as it was.

        The first run in a thread makes the pool and fixes its size, and a model that asks for another size
        fails. So a pool that we make is given up again. One that is there is shared and never reset: we may
        have been called back from a run of the host's, which is using it.
        """
        highs = self._highs
        host_has_a_pool = highs.getThreadSchedulerNumThreads() > 0
        highs.setOptionValue("threads", 0 if host_has_a_pool else 1)
        try:
            return highs.run() != highspy.HighsStatus.kError
        finally:
            if not host_has_a_pool:
                highs.resetGlobalScheduler(False)

    def _run_aside(self, presolve: str) -> bool:
        """A whole run in a new thread, whose pool ends with it. If it raises, the model is spoilt."""
        highs, has_ended = self._highs, Event()
        endings: list[highspy.HighsStatus | BaseException] = []

        def run() -> None:
            try:
                endings.append(highs.run())
            except BaseException as error:
                endings.append(error)
            has_ended.set()

        self._set(threads=1, presolve=presolve, simplex_iteration_limit=self._most_steps)
        thread = Thread(target=run, name="exactdd-highs")
        try:
            thread.start()
            while not has_ended.wait(_SECONDS_BETWEEN_PULSES):
                pulse()
        finally:
            while thread.ident is not None and not has_ended.is_set():
                self._set(time_limit=0.0)  # HiGHS looks at it at every step
                has_ended.wait(_SECONDS_BETWEEN_PULSES)
        thread.join()
        self._set(presolve="off", simplex_iteration_limit=self._quick_steps)
        if isinstance(endings[0], BaseException):
            raise endings[0]
        return endings[0] != highspy.HighsStatus.kError

    def _set(self, **options: str | float) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _culprit(self, ending: highspy.HighsModelStatus, is_basic: Flags) -> int | None:
        highs, entries = self._highs, self._entries
        # Asked for a ray that it does not have at hand, HiGHS would solve again.
        if ending == _Status.kInfeasible and highs.getDualRayExist()[1]:
            rows = np.asarray(highs.getDualRay()[2])
            columns = np.bincount(entries.columns, entries.values * rows[entries.rows], self._width)
            return int((np.abs(np.concatenate([columns, rows])) * is_basic).argmax())
        if ending == _Status.kUnbounded and highs.getPrimalRayExist()[1]:
            columns = np.asarray(highs.getPrimalRay()[2])
            rows = np.bincount(entries.rows, entries.values * columns[entries.columns], self._height)
            return int((np.abs(np.concatenate([columns, rows])) * ~is_basic).argmax())
        return None
