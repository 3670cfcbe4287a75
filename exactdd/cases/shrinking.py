"""Making a failing case small: fewer rows, a lower dimension, shorter numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, permutations

from exactdd.arithmetic import to_float
from exactdd.cases.case import Case, Matrix, literal
from exactdd.cases.contract import Contract
from exactdd.monitor import pulse

MOST_CALLS = 1500
_MOST_CANDIDATES_PER_CALL = 4


def complexity(case: Case) -> tuple[int, int, float]:
    """What shrinking lowers: the count of numbers, then their digits, then their size."""
    numbers = [abs(x) for row in case._rows + case._extra for x in row]
    return len(numbers), sum(map(_length, numbers)), math.fsum(numbers)


def shrink(
    case: Case, fails: Callable[[Case], bool], contract: Contract, most_calls: int = MOST_CALLS
) -> Case:
    """The simplest case found that the contract admits and on which `fails` holds.

    It never turns unbounded, flat or empty on the way: that would most likely be another bug.
    The effort is bounded by counts, not by time, so that the result is the same on every machine.
    """
    traits, seen = case.traits, {case}
    best, calls = complexity(case), 0
    has_improved = True
    while has_improved:
        has_improved = False
        for step in _STEPS:
            # After a success the step goes on from the same place, not from its first candidate.
            place, candidates = 0, list(step(case))
            while place < len(candidates):
                candidate = candidates[place]
                place += 1
                if candidate in seen or complexity(candidate) >= best:
                    continue
                if calls >= most_calls or len(seen) > _MOST_CANDIDATES_PER_CALL * most_calls:
                    return case
                pulse()
                seen.add(replace(candidate))  # a copy, which does not keep the exact answer alive
                if not (candidate.traits <= traits and contract.admits(candidate)):
                    continue
                calls += 1
                if fails(candidate):
                    case, best, has_improved = candidate, complexity(candidate), True
                    place, candidates = place - 1, list(step(case))
    return case


def _length(x: float) -> int:
    """Significant digits, and one more for a magnitude that is far from 1."""
    digits = literal(x).partition("e")[0].replace(".", "").strip("0")
    return len(digits) + (x != 0 and not 1 <= x < 10) + (x != 0 and not 0.01 <= x < 1000)


def _with(case: Case, rows: Sequence[Sequence[float]], extra: Sequence[Sequence[float]]) -> Iterator[Case]:
    """The case with these rows, if they make one."""
    tidy = [tuple(tuple(x + 0.0 for x in row) for row in part) for part in (rows, extra)]
    is_usable = all(x == 0 or 1e-100 < abs(x) < 1e100 for part in tidy for row in part for x in row)
    if rows and is_usable and (extra if case.task == "vlp" else all(map(any, extra))):
        yield replace(case, _rows=tidy[0], _extra=tidy[1])


def _without(rows: Matrix) -> Iterator[Matrix]:
    length = len(rows)
    while length:
        for start in range(0, len(rows), length):
            yield rows[:start] + rows[start + length :]
        length //= 2


def _fewer_rows(case: Case) -> Iterator[Case]:
    for rows in _without(case._rows):
        yield from _with(case, rows, case._extra)
    for extra in _without(case._extra):
        yield from _with(case, case._rows, extra)


def _fewer_pairs(case: Case) -> Iterator[Case]:
    """Some rows can only go together, such as the two sides of a slab."""
    if len(case._rows) <= 12:
        for pair in combinations(range(len(case._rows)), 2):
            yield from _with(case, [row for i, row in enumerate(case._rows) if i not in pair], case._extra)


def _width(case: Case) -> int:
    return len(case._rows[0]) - (case.task != "facets")


def _lower_dimension(case: Case) -> Iterator[Case]:
    """Project a hull. Slice inequalities, through the origin or the middle, or along one of their rows."""
    if _width(case) == 1:
        return
    for j in range(_width(case)):
        extra = [row[:j] + row[j + 1 :] for row in case._extra]
        versions: list[Sequence[tuple[float, ...]]] = [case._rows]
        if case.task != "facets":
            versions += [_moved(case, j, middle) for middle in _middles(case, j)]
            versions += [
                [
                    tuple(
                        x * abs(pivot[j]) - y * row[j] * math.copysign(1, pivot[j])
                        for x, y in zip(row, pivot)
                    )
                    for row in case._rows
                    if row is not pivot
                ]
                for pivot in case._rows
                if pivot[j]
            ]
        for rows in versions:
            yield from _with(case, [row[:j] + row[j + 1 :] for row in rows], extra)


def _middles(case: Case, j: int) -> list[float]:
    column = sorted(to_float(vertex[j]) for vertex in case._domain.vertices)
    if not column or not math.isfinite(column[-1] - column[0]):
        return []
    middle = (column[0] + column[-1]) / 2
    return [float(round(middle)), middle, column[0], column[-1]]


def _moved(case: Case, j: int, origin: float) -> list[tuple[float, ...]]:
    if case.task == "facets":
        return [(*row[:j], row[j] - origin, *row[j + 1 :]) for row in case._rows]
    return [(*row[:-1], row[-1] - row[j] * origin) for row in case._rows]


def _simpler_coordinates(case: Case) -> Iterator[Case]:
    """Changes of coordinates keep the coincidences that a change of one number would destroy."""
    for j in range(_width(case)):
        for middle in _middles(case, j):
            yield from _with(case, _moved(case, j, middle), case._extra)
    for i, j in permutations(range(_width(case)), 2):
        for sign in (1, -1):
            rows, extra = (
                [(*row[:i], row[i] + sign * row[j], *row[i + 1 :]) for row in part]
                for part in (case._rows, case._extra)
            )
            yield from _with(case, rows, extra)
    for j, column in enumerate(zip(*case._rows)):
        for unit in _units(column):
            rows, extra = (
                [tuple(x / unit if i == j else x for i, x in enumerate(row)) for row in part]
                for part in (case._rows, case._extra)
            )
            yield from _with(case, rows, extra)


def _units(numbers: Sequence[float]) -> list[float]:
    """Scales that may make these numbers short: their common divisor, their least, their greatest."""
    sizes = [abs(x) for x in numbers if x]
    if not sizes:
        return []
    scale = max(x.as_integer_ratio()[1] for x in sizes)
    divisor = (
        math.gcd(*(top * (scale // bottom) for top, bottom in map(float.as_integer_ratio, sizes))) / scale
    )
    return [divisor, min(sizes), max(sizes)]


def _shorter_rows(case: Case) -> Iterator[Case]:
    for digits in (1, 2, 4, 8, 12):
        rows, extra = ([[_cut(x, digits) for x in row] for row in part] for part in (case._rows, case._extra))
        yield from _with(case, rows, extra)
    if case.task != "facets":
        for i, row in enumerate(case._rows):
            for unit in _units(row):
                scaled = tuple(x / unit for x in row)
                yield from _with(case, (*case._rows[:i], scaled, *case._rows[i + 1 :]), case._extra)


def _shorter_numbers(case: Case) -> Iterator[Case]:
    rows, count = case._rows + case._extra, len(case._rows)
    for i, row in enumerate(rows):
        for j, x in enumerate(row):
            sign = math.copysign(1, x)
            near_whole = round(x) + _cut(x - round(x), 1)
            values = (
                0.0,
                sign,
                _cut(x, 1),
                float(round(x)),
                near_whole,
                _cut(x, 3),
                _cut(x, 8),
                float(x // 2),
            )
            for value in dict.fromkeys(values):
                if (_length(abs(value)), abs(value)) < (_length(abs(x)), abs(x)):
                    changed = (*rows[:i], (*row[:j], value, *row[j + 1 :]), *rows[i + 1 :])
                    yield from _with(case, changed[:count], changed[count:])


def _cut(x: float, digits: int) -> float:
    return float(f"{x:.{digits}g}")


_STEPS = (_fewer_rows, _lower_dimension, _fewer_pairs, _simpler_coordinates, _shorter_rows, _shorter_numbers)
