"""The point of a set that is nearest to a given one, in the Euclidean norm.

With the given point as the origin, project e = (1, 0, ..., 0) onto the cone of all `(t, t·z)` for z in the
set. The squared distance to the ray of z is |z|² / (1 + |z|²), so the projection lies on the ray of the
nearest z. Generators span that cone. Negated rows span its polar cone, and there the projection is what
the polar one leaves of e. Either way it is least squares with weights that are not negative, which Lawson
and Hanson's active set method solves exactly in finitely many steps.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import count

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous, primitive
from exactdd.errors import InputError
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.integer_form import coordinates
from exactdd.polyhedron.questions import Questions, both_ways
from exactdd.polyhedron.spans import dependent_rows, in_flint

# Below this, the exact steps cost less than loading SciPy for a guess.
_LEAST_WIDTH_FOR_A_GUESS = 12

Weights = dict[IntVector, Fraction]  # of linearly independent columns


def nearest(asked: Questions, point: Vector) -> Vector:
    if asked.is_empty:
        raise InputError("the polyhedron is empty, so it has no nearest point")
    scale, *origin = homogeneous(point)

    # Both are for the coordinates z = scale * (x - point).
    def moved_generator(generator: IntVector) -> IntVector:
        return primitive(
            [generator[0], *[x * scale - generator[0] * y for x, y in zip(generator[1:], origin)]]
        )

    def moved_negated_row(row: IntVector) -> IntVector:
        return primitive([-row[0] * scale - dot(row[1:], origin), *[-x for x in row[1:]]])

    def by_program(rest: IntVector) -> IntVector | None:
        column = moved_generator(asked.lowest(primitive([0, *[-x for x in rest[1:]]])))
        return column if dot(column, rest) > 0 else None

    def among(columns: Iterable[IntVector]) -> tuple[IntVector, IntVector]:
        listed = [column for column in columns if any(column)]
        return _split(_guess(listed, asked.width), partial(_steepest, listed), asked.width)

    if asked.is_lifted:
        step, _ = _split([], by_program, asked.width)
    elif asked.are_generators:
        step, _ = among(map(moved_generator, both_ways(*asked.some_generators())))
    else:
        _, step = among(map(moved_negated_row, both_ways(*asked.some_rows())))
    return tuple([x + z / scale for x, z in zip(point, coordinates(step))])


def _split(
    start: Sequence[IntVector], better: Callable[[IntVector], IntVector | None], width: int
) -> tuple[IntVector, IntVector]:
    """The projection of e onto a cone and what it leaves of e, both times one positive factor.

    `better` finds a column of the cone whose product with a vector is positive, if there is any.
    """
    weights = dict.fromkeys(start, Fraction(0))
    for steps in count():
        progress("steps", steps)
        best, projection, rest = _least_squares(list(weights), width)
        if blocked := [column for column, weight in best.items() if weight <= 0]:
            # Go towards the best weights until one reaches 0, and let that column go.
            shares = {c: weights[c] and weights[c] / (weights[c] - best[c]) for c in blocked}
            share = min(shares.values())
            weights = {c: w + share * (best[c] - w) for c, w in weights.items() if shares.get(c) != share}
        elif column := better(rest):
            weights = {
                **best,
                column: Fraction(0),
            }  # `rest` is orthogonal to the others, so it is independent
        else:
            break
    return projection, rest


def _least_squares(columns: Sequence[IntVector], width: int) -> tuple[Weights, IntVector, IntVector]:
    """As `_split`, for the span of independent columns, and with their weights."""
    if not columns:
        return {}, (0,) * width, (1,) + (0,) * (width - 1)
    matrix = in_flint(columns, width)
    gram = matrix * matrix.transpose()
    numerators, denominator = gram.solve(in_flint([column[:1] for column in columns], 1)).numer_denom()
    projection = tuple(map(int, (numerators.transpose() * matrix).entries()))
    weights = {c: Fraction(int(x), int(denominator)) for c, x in zip(columns, numerators.entries())}
    return weights, projection, (int(denominator) - projection[0], *[-x for x in projection[1:]])


def _steepest(columns: Sequence[IntVector], rest: IntVector) -> IntVector | None:
    gains = {}
    for column in columns:
        pulse()
        if (product := dot(column, rest)) > 0:
            gains[column] = (product << 32) // max(map(abs, column))
    return max(gains, key=gains.__getitem__, default=None)


def _guess(columns: Sequence[IntVector], width: int) -> list[IntVector]:
    """Independent columns that floats take for those of the projection. Any choice is a right start."""
    if width < _LEAST_WIDTH_FOR_A_GUESS or not any(column[0] > 0 for column in columns):
        return []
    import numpy as np
    from scipy.optimize import nnls

    # Floats do best in a unit of length near the distance, at which the column nearest to e is at 45 degrees.
    shift = max(c[0].bit_length() - max(map(abs, c[1:])).bit_length() for c in columns if c[0] > 0)
    scaled = ([c[0] << max(-shift, 0), *[x << max(shift, 0) for x in c[1:]]] for c in columns)
    floats = np.array([[x / norm for x in column] for column in scaled for norm in [max(map(abs, column))]])
    try:
        with np.errstate(all="ignore"):
            weights, _ = nnls(floats.T, np.eye(1, width)[0], maxiter=10 * width + 100)
    except (RuntimeError, np.linalg.LinAlgError):
        return []
    chosen = [column for column, weight in zip(columns, weights) if weight > 0]
    spare = set(dependent_rows(chosen))
    return [column for place, column in enumerate(chosen) if place not in spare]
