"""Making a failing case small: fewer rows, a lower dimension, shorter numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, islice, permutations, product

from exactdd.arithmetic import to_float
from exactdd.cases.inputs import Inputs, Matrix, literal, rounded
from exactdd.monitor import pulse

MOST_CALLS = 1500
_MOST_CANDIDATES_PER_CALL = 4
_NUMBERS_OF_A_SMALL_CASE = 200  # a call on a larger one counts as several
_LOOKS_PER_CALL = 10

Row = Sequence[float]
Tables = Sequence[Sequence[Row]]  # in the order of `Inputs.tables`


def complexity(tables: Tables) -> tuple[int, int, float]:
    """What shrinking lowers: the count of numbers, then their digits, then their size."""
    numbers = [abs(x) for table in tables for row in table for x in row]
    return len(numbers), sum(map(_length, numbers)), math.fsum(numbers)


def shrink(
    inputs: Inputs, admits: Callable[[Inputs], bool], fails: Callable[[Inputs], bool]
) -> Iterator[Inputs]:
    """Ever simpler inputs on which both `admits` and `fails` hold.

    The effort is bounded by counts, not by time, so that the result is the same on every machine.
    """
    seen, best, effort = {tuple(inputs.tables)}, complexity(inputs.tables), 0.0
    has_improved = True
    while has_improved:
        has_improved = False
        for step in _STEPS:
            place, candidates = 0, step(inputs)
            while (changed := next(candidates, None)) is not None:
                pulse()
                place += 1
                if not _is_usable(inputs, changed) or (tables := tuple(map(rounded, changed))) in seen:
                    continue
                weight = max(1, best[0] / _NUMBERS_OF_A_SMALL_CASE)
                effort += (weight - 1) / _LOOKS_PER_CALL
                if effort >= MOST_CALLS or len(seen) > _MOST_CANDIDATES_PER_CALL * MOST_CALLS:
                    return
                if complexity(tables) >= best:
                    continue
                seen.add(tables)
                if not admits(candidate := _rebuilt(inputs, tables)):
                    continue
                effort += weight
                if fails(candidate):
                    inputs, best, has_improved = candidate, complexity(tables), True
                    yield inputs
                    # The step goes on from the same place, not from its first candidate.
                    place, candidates = place - 1, islice(step(inputs), place - 1, None)


@lru_cache(maxsize=2**14)
def _length(x: float) -> int:
    """Significant digits, and one more for a magnitude that is far from 1."""
    digits = literal(x).partition("e")[0].replace(".", "").strip("0")
    return len(digits) + (x != 0 and not 1 <= x < 10) + (x != 0 and not 0.01 <= x < 1000)


def _is_usable(inputs: Inputs, tables: Tables) -> bool:
    """Whether each set has a row, no ray or equation is zero, and the operand is still there."""
    return (
        all(tables[:-1:2])
        and all(any(row) for table in tables[1::2] for row in table)
        and bool(tables[-1] or not inputs.operand)
        and (inputs.role != "coordinates" or all(map(any, tables[-1])))
        and all(x == 0 or 1e-100 < abs(x) < 1e100 for table in tables for row in table for x in row)
    )


def _rebuilt(inputs: Inputs, tables: Sequence[Matrix]) -> Inputs:
    sets = (replace(one, rows=a, extra=b) for one, a, b in zip(inputs.sets, tables[::2], tables[1::2]))
    return Inputs(tuple(sets), tables[-1], inputs.role)


def _with(inputs: Inputs, place: int, table: Sequence[Row]) -> Tables:
    return [table if i == place else old for i, old in enumerate(inputs.tables)]


def _mapped(inputs: Inputs, **changes: Callable[[Row], Row]) -> Tables:
    """Each row changed as its role says, if it is named."""
    return [[*map(changes.get(str(role), tuple), table)] for table, role in zip(inputs.tables, inputs.roles)]


def _put(row: Row, j: int, value: float) -> Row:
    return (*row[:j], value, *row[j + 1 :])


def _without(rows: Matrix) -> Iterator[Matrix]:
    length = len(rows)
    while length:
        for start in range(0, len(rows), length):
            yield rows[:start] + rows[start + length :]
        length //= 2


def _fewer_rows(inputs: Inputs) -> Iterator[Tables]:
    for place, table in enumerate(inputs.tables):
        yield from (_with(inputs, place, rows) for rows in _without(table))


def _fewer_pairs(inputs: Inputs) -> Iterator[Tables]:
    """Some rows can only go together, such as the two sides of a slab."""
    for place, one in enumerate(inputs.sets):
        for pair in combinations(range(len(one.rows)), 2) if len(one.rows) <= 12 else ():
            yield _with(inputs, 2 * place, [row for i, row in enumerate(one.rows) if i not in pair])


def _lower_dimension(inputs: Inputs) -> Iterator[Tables]:
    """Project a hull. Slice inequalities, through the origin or the middle, or along one of their rows."""
    first = inputs.first
    for j in range(first.dim) if first.dim > 1 else ():
        versions: list[Tables] = [inputs.tables]
        if not first.is_hull:
            versions += [_moved(inputs, j, middle) for middle in _middles(inputs, j)]
            versions += [_along(inputs, j, pivot) for pivot in first.rows + first.extra if pivot[j]]
        for tables in versions:
            yield [
                table if role == "number" else [(*row[:j], *row[j + 1 :]) for row in table]
                for table, role in zip(tables, inputs.roles)
            ]


def _along(inputs: Inputs, j: int, pivot: Row) -> Tables:
    def eliminated(row: Row) -> Row:
        return [x * abs(pivot[j]) - y * row[j] * math.copysign(1, pivot[j]) for x, y in zip(row, pivot)]

    return [
        [eliminated(row) for row in table if row is not pivot] if role == "rows" else table
        for table, role in zip(inputs.tables, inputs.roles)
    ]


def _middles(inputs: Inputs, j: int) -> list[float]:
    if inputs.first.is_large:
        return []
    column = sorted(to_float(vertex[j]) for vertex in inputs.first.exact.vertices)
    if not column or not math.isfinite(column[-1] - column[0]):
        return []
    middle = (column[0] + column[-1]) / 2
    return [float(round(middle)), middle, column[0], column[-1]]


def _moved(inputs: Inputs, j: int, origin: float) -> Tables:
    return _mapped(
        inputs,
        points=lambda row: _put(row, j, row[j] - origin),
        rows=lambda row: (*row[:-1], row[-1] - row[j] * origin),
    )


def _simpler_coordinates(inputs: Inputs) -> Iterator[Tables]:
    """Changes of coordinates keep the coincidences that a change of one number would destroy."""
    dim = inputs.first.dim
    for j in range(dim):
        yield from (_moved(inputs, j, middle) for middle in _middles(inputs, j))
    for (i, j), sign in product(permutations(range(dim), 2), (1, -1)):
        yield _sheared(inputs, i, j, sign)
    for j, column in enumerate(zip(*inputs.first.rows)):
        yield from (_divided(inputs, j, unit) for unit in _units(column))


def _sheared(inputs: Inputs, i: int, j: int, sign: int) -> Tables:
    return _changed(
        inputs,
        lambda row: _put(row, i, row[i] + sign * row[j]),
        lambda row: _put(row, j, row[j] - sign * row[i]),
    )


def _divided(inputs: Inputs, j: int, unit: float) -> Tables:
    if j == inputs.first.dim:  # the right-hand sides, which scale the whole space
        return _mapped(
            inputs, rows=lambda row: _put(row, j, row[j] / unit), points=lambda row: [x / unit for x in row]
        )
    return _changed(inputs, lambda row: _put(row, j, row[j] / unit), lambda row: _put(row, j, row[j] * unit))


def _changed(inputs: Inputs, own: Callable[[Row], Row], dual: Callable[[Row], Row]) -> Tables:
    """`own` acts on what is like the first set, and `dual` on the rest, so that each `a·x` stays the same."""
    of_points, of_rows = (own, dual) if inputs.first.is_hull else (dual, own)
    return _mapped(inputs, points=of_points, directions=of_points, rows=of_rows, forms=of_rows)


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


def _shorter_rows(inputs: Inputs) -> Iterator[Tables]:
    for digits in (1, 2, 4, 8, 12):
        yield [[[_cut(x, digits) for x in row] for row in table] for table in inputs.tables]
    for place, (table, role) in enumerate(zip(inputs.tables, inputs.roles)):
        for i, row in enumerate(table if role == "rows" else ()):
            for unit in _units(row):
                yield _with(inputs, place, (*table[:i], [x / unit for x in row], *table[i + 1 :]))


def _shorter_numbers(inputs: Inputs) -> Iterator[Tables]:
    for place, table in enumerate(inputs.tables):
        for i, row in enumerate(table):
            for j, x in enumerate(row):
                for value in _shorter(x):
                    yield _with(inputs, place, (*table[:i], _put(row, j, value), *table[i + 1 :]))


def _shorter(x: float) -> list[float]:
    sign, whole = math.copysign(1, x), float(round(x))
    values = (0.0, sign, _cut(x, 1), whole, whole + _cut(x - whole, 1), _cut(x, 3), _cut(x, 8), x // 2)
    return [y for y in dict.fromkeys(values) if (_length(abs(y)), abs(y)) < (_length(abs(x)), abs(x))]


def _cut(x: float, digits: int) -> float:
    return float(f"{x:.{digits}g}")


_STEPS = (_fewer_rows, _lower_dimension, _fewer_pairs, _simpler_coordinates, _shorter_rows, _shorter_numbers)
