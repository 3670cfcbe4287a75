"""What each family does to a plain shape. The result is rounded to floats, and that is the case."""

from fractions import Fraction

from exactdd.cases.choices import Choices
from exactdd.cases.shapes import Draft, Row

_TWO = Fraction(2)


def leave_alone(draft: Draft, choices: Choices) -> None:
    """For the families that the plain shapes make up."""


def nearly_degenerate(draft: Draft, choices: Choices) -> None:
    """Split degenerate faces by a nudge, or by the rounding that follows a rotation."""
    if draft.dim > 1 and choices.one_in(3):
        for _ in range(draft.dim):
            (i, j), slope = draft.axes(choices), Fraction(choices.integer(1, 9), 11)
            draft.rotate(i, j, (1 - slope**2) / (1 + slope**2), 2 * slope / (1 + slope**2))
        return
    step = _TWO ** -choices.integer(16, 48)
    for place, row in enumerate(draft.rows):
        column = choices.integer(0, draft.dim - 1) if draft.is_hull else -1
        row[column] += step * (choices.integer(-2, 2) or place == 0)


def nearly_parallel(draft: Draft, choices: Choices) -> None:
    """Tilted copies of inequalities; for a hull, points that bend an edge or a face by a hair."""

    def twin(choices: Choices) -> Row:
        row, step = choices.one_of(draft.rows), _TWO ** -choices.integer(12, 44)
        if draft.is_hull:
            other = choices.one_of([other for other in draft.rows if other[-1] == row[-1]])
            row = [Fraction(x + y, 2) for x, y in zip(row, other)]
        tilt = choices.nonzero_vector(draft.dim, 3)
        return [*(x + step * t for x, t in zip(row, tilt)), row[-1]]

    draft.rows += choices.several(1, draft.dim + 1, twin)


def badly_scaled(draft: Draft, choices: Choices) -> None:
    """The whole set, each coordinate or each row, scaled by powers of two."""
    how = choices.one_of(["set", "coordinates"] if draft.is_hull else ["set", "coordinates", "rows"])
    if how == "rows":
        for row in draft.rows:
            factor = _power(choices, 30)
            row[:] = [x * factor for x in row]
    elif how == "coordinates":
        for j in range(draft.dim):
            draft.stretch(j, _power(choices, 16))
    else:
        draft.scale(_power(choices, 36))


def far_from_origin(draft: Draft, choices: Choices) -> None:
    distance = 10 ** choices.integer(3, 9)
    draft.translate([distance * x for x in choices.vector(draft.dim, 1, 9)])


def thin(draft: Draft, choices: Choices) -> None:
    """Squeezed along a direction, which need not be an axis, or cut down to a narrow slab."""
    width = _TWO ** -choices.integer(10, 36)
    if not draft.is_hull and choices.one_in(2):
        draft.rows += _slab(choices.nonzero_vector(draft.dim, 3), width)
        return
    draft.stretch(0, width)
    for j in range(1, draft.dim):
        draft.shear(0, j, choices.integer(-2, 2))
    if not draft.is_hull:
        draft.rows = [[x * width for x in row] if abs(row[0]) * width >= 1 else row for row in draft.rows]


def flat(draft: Draft, choices: Choices) -> None:
    """Lower-dimensional: the equations are hidden among the inequalities."""
    for j in range(choices.integer(1, max(1, draft.dim - 1))):
        if draft.is_hull:
            draft.stretch(j, Fraction(0))
        else:
            draft.rows += _slab(choices.nonzero_vector(draft.dim, 3), Fraction(0))
    draft.mix(choices)


def redundant(draft: Draft, choices: Choices) -> None:
    """Repeats, and combinations of two rows, which touch the set or stay clear of it."""

    def implied(choices: Choices) -> Row:
        row = choices.one_of(draft.rows)
        if not choices.one_in(2):
            return [x * (1 if draft.is_hull else 2) for x in row] if choices.one_in(2) else list(row)
        if draft.is_hull:
            other = choices.one_of([other for other in draft.rows if other[-1] == row[-1]])
            return [Fraction(x + y, 2) for x, y in zip(row, other)]
        total = [x + y for x, y in zip(row, choices.one_of(draft.rows))]
        return [*total[:-1], total[-1] + choices.integer(0, 1)]

    draft.rows += choices.several(1, 2 * draft.dim, implied)


def empty(draft: Draft, choices: Choices) -> None:
    """One more row, which contradicts the sum of a few others."""
    total = [sum(column) for column in zip(*choices.several(1, 3, lambda c: c.one_of(draft.rows)))]
    draft.rows.append([*(-x for x in total[:-1]), -total[-1] - choices.integer(1, 3)])


def lines(draft: Draft, choices: Choices) -> None:
    """The set is a cylinder along a direction."""
    if draft.is_hull:
        direction = choices.nonzero_vector(draft.dim, 2)
        draft.rows += [[*direction, 0], [*(-x for x in direction), 0]]
    else:
        draft.rows = [[0, *row[1:]] for row in draft.rows if any(row[1:-1]) or draft.dim == 1]
        draft.mix(choices)


def _slab(normal: list[int], width: Fraction) -> list[Row]:
    return [[*normal, width], [*(-x for x in normal), width]]


def _power(choices: Choices, most: int) -> Fraction:
    return _TWO ** (choices.integer(most // 4, most) * choices.one_of([1, -1]))
