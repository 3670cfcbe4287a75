"""The sets of problems, the samples taken from them, and the averages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from statistics import fmean
from typing import Any

from exactdd.dd import FORMULAS
from exactdd.dd.run import read_big_m
from exactdd.errors import InputError
from exactdd.monitor import progress
from exactdd.study import measures
from exactdd.study.problems import Trace, random_problem, trace

PARTS = ("table", "times", "errors")

# By (d, n): how many problems the paper draws, and the sizes of the samples that it times.
PAPER_SETS = {
    (2, 50): (30, (20,)),
    (3, 5): (20, (15,)),
    (3, 10): (20, (15,)),
    (3, 20): (20, (15,)),
    (3, 30): (20, (15,)),
    (4, 5): (20, (15, 10)),
}
_OTHER_SETS = (20, (15,))

# The paper's Table 1, by (d, n) and iteration: its sample size, actual vertices and artificial vertices.
PAPER_TABLE = {
    (3, 20): {
        10: (15, 14.00, 7.27),
        20: (15, 27.27, 10.80),
        30: (15, 41.60, 13.20),
        40: (15, 54.13, 16.47),
        50: (10, 73.00, 18.10),
        60: (10, 86.70, 20.90),
        70: (10, 100.90, 24.30),
    },
    (4, 5): {
        5: (10, 4.80, 7.30),
        10: (10, 12.10, 17.60),
        13: (10, 14.40, 21.00),
        17: (10, 15.70, 25.20),
        21: (9, 17.22, 28.89),
        23: (8, 16.87, 29.63),
        26: (6, 17.00, 32.50),
    },
}

ERROR_BIG_MS = tuple(Fraction(10**e) for e in range(2, 17, 2))
ERROR_CUTS = 40


@dataclass(frozen=True)
class CountRow:
    """Mean numbers of vertices of Variant 1 after an iteration."""

    d: int
    n: int
    iteration: int
    sample: int
    actual: float
    artificial: float
    percent_artificial: float
    paper_actual: float | None
    paper_artificial: float | None
    paper_percent_artificial: float | None


@dataclass(frozen=True)
class TimeRow:
    """Mean seconds of an iteration's vertex enumeration."""

    d: int
    n: int
    sample: int
    iteration: int
    qhull: float
    onlinevert: float
    onlinevert2: float


@dataclass(frozen=True)
class ErrorRow:
    """How many float64 runs are wrong. In `cap_too_low` of all runs, exact arithmetic loses a vertex too."""

    d: int
    n: int
    method: str
    formula: str
    big_m: float | None
    runs: int
    wrong: int
    cap_too_low: int


@dataclass(frozen=True)
class Study:
    seed: int
    big_m: Fraction
    table: tuple[CountRow, ...]
    times: tuple[TimeRow, ...]
    errors: tuple[ErrorRow, ...]
    cap_too_low: int  # the problems of the table and the times in which `big_m` hides a vertex


def study(
    *,
    seed: int = 0,
    sets: Sequence[tuple[int, int]] | None = None,
    problems: int | None = None,
    parts: Sequence[str] = PARTS,
    big_m: Any = 10**4,
) -> Study:
    """Without `sets`, the times cover all the paper's sets, and the counts the two of its Table 1."""
    cap = read_big_m(big_m)
    if not set(parts) <= set(PARTS):
        raise InputError(f"parts: each must be one of {', '.join(PARTS)}")
    if any(d < 2 or n < 1 for d, n in sets or ()) or (problems is not None and problems < 1):
        raise InputError("a set needs at least 2 objectives, 1 variable and 1 problem")
    table: list[CountRow] = []
    times: list[TimeRow] = []
    errors: list[ErrorRow] = []
    too_low = 0
    for d, n in dict.fromkeys(sets or (PAPER_SETS if "times" in parts else PAPER_TABLE)):
        drawn, samples = PAPER_SETS.get((d, n), _OTHER_SETS)
        traces = _longest_first(d, n, problems or drawn, seed)
        share = len(traces) / drawn
        is_counted = bool(sets) or (d, n) in PAPER_TABLE
        if "times" in parts or ("table" in parts and is_counted):
            too_low += sum(measures.cap_hides_a_vertex(one, cap) for one in traces)
        if "times" in parts:
            for size in dict.fromkeys(_scaled(sample, share) for sample in samples):
                times += _time_rows(d, n, traces[:size], cap)
        if "table" in parts and is_counted:
            table += _count_rows(d, n, traces, share, cap)
        if "errors" in parts and is_counted:
            errors += _error_rows(d, n, traces)
    return Study(seed, cap, tuple(table), tuple(times), tuple(errors), too_low)


def _scaled(sample: int, share: float) -> int:
    return max(1, round(sample * share))


def _longest_first(d: int, n: int, count: int, seed: int) -> list[Trace]:
    traces = []
    for i in range(count):
        progress("problems", i, count, f"d = {d}, n = {n}")
        traces.append(trace(random_problem(d, n, f"{seed}/{i}")))
    return sorted(traces, key=lambda one: -len(one.cuts))


def _count_rows(d: int, n: int, traces: list[Trace], share: float, big_m: Fraction) -> Iterator[CountRow]:
    """A row averages the longest runs, as many as the paper's row has, or all that last that long."""
    paper = PAPER_TABLE.get((d, n), {})
    iterations = list(paper) or [5, *range(10, 71, 10)]
    counts = [measures.vertex_counts(one, big_m, iterations[-1]) for one in traces]
    for iteration in iterations:
        size, *theirs = paper.get(iteration, (_OTHER_SETS[1][0],))
        sample = [run[iteration - 1] for run in counts[: _scaled(int(size), share)] if len(run) >= iteration]
        if sample:
            actual, artificial = map(fmean, zip(*sample))
            ours = actual, artificial, _percent(actual, artificial)
            published = (theirs[0], theirs[1], _percent(*theirs)) if theirs else (None, None, None)
            yield CountRow(d, n, iteration, len(sample), *ours, *published)


def _percent(actual: float, artificial: float) -> float:
    return 100 * artificial / ((actual + artificial) or 1)


def _time_rows(d: int, n: int, sample: list[Trace], big_m: Fraction) -> Iterator[TimeRow]:
    sample = [one for one in sample if one.cuts]
    iterations = min((len(one.cuts) for one in sample), default=0)
    spent = []
    for done, one in enumerate(sample):
        progress("runs timed", done, len(sample), f"d = {d}, n = {n}")
        spent.append(measures.seconds(one, big_m, iterations))
    for i in range(iterations):
        means = (fmean(times[name][i] for times in spent) for name in measures.PROCEDURES)
        yield TimeRow(d, n, len(sample), i + 1, *means)


def _error_rows(d: int, n: int, traces: list[Trace]) -> Iterator[ErrorRow]:
    judges = [measures.CutJudge(one, ERROR_CUTS) for one in traces]
    settings = [(formula, big_m) for formula in FORMULAS for big_m in (*ERROR_BIG_MS, None)]
    for done, (formula, big_m) in enumerate(settings):
        progress("float settings", done, len(settings), f"d = {d}, n = {n}")
        wrong = sum(judge.is_wrong(big_m, formula) for judge in judges)
        if big_m is None:
            yield ErrorRow(d, n, "modified", formula, None, len(judges), wrong, 0)
        else:
            too_low = sum(judge.min_big_m >= big_m for judge in judges)
            yield ErrorRow(d, n, "standard", formula, float(big_m), len(judges), wrong, too_low)
