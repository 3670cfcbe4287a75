"""Linear algebra on primitive integer vectors."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import gcd

from exactdd.arithmetic import IntVector, dot, primitive
from exactdd.monitor import pulse


def eliminate(vector: IntVector, value: int, pivot: IntVector, pivot_value: int) -> IntVector:
    """Move `vector` along `pivot` until a linear form, with these values on them, vanishes.

    `pivot_value` must be positive, so that `vector` keeps its orientation.
    """
    if not value:
        return vector
    return primitive([pivot_value * x - value * p for x, p in zip(vector, pivot)])


def linear_form(row: IntVector) -> Callable[[IntVector], int]:
    """The product with `row`. Written out, as it is for low dimensions, it takes half the work of a loop."""
    match row:
        case a, b, c, d:
            return lambda x: a * x[0] + b * x[1] + c * x[2] + d * x[3]
        case a, b, c, d, e:
            return lambda x: a * x[0] + b * x[1] + c * x[2] + d * x[3] + e * x[4]
        case a, b, c, d, e, f:
            return lambda x: a * x[0] + b * x[1] + c * x[2] + d * x[3] + e * x[4] + f * x[5]
    return partial(dot, row)


def crossing(above: int, x: IntVector, below: int, y: IntVector) -> IntVector:
    """The primitive vector along `above·x - below·y`, likewise written out for low dimensions."""
    if not 4 <= len(x) <= 6:
        return primitive([above * p - below * q for p, q in zip(x, y)])
    a, b = above * x[0] - below * y[0], above * x[1] - below * y[1]
    c, d = above * x[2] - below * y[2], above * x[3] - below * y[3]
    if len(x) == 4:
        factor = gcd(a, b, c, d)
        return a // factor, b // factor, c // factor, d // factor
    e = above * x[4] - below * y[4]
    if len(x) == 6:
        f = above * x[5] - below * y[5]
        factor = gcd(a, b, c, d, e, f)
        return a // factor, b // factor, c // factor, d // factor, e // factor, f // factor
    factor = gcd(a, b, c, d, e)
    return a // factor, b // factor, c // factor, d // factor, e // factor


def long_crossing(above: int, x: IntVector, below: int, y: IntVector) -> IntVector:
    """The same in GMP's integers, which are three times quicker at some thousand bits."""
    import gmpy2

    vector = [above * p - below * q for p, q in zip(x, y)]
    factor = gmpy2.gcd(*vector)
    return tuple([gmpy2.divexact(entry, factor) for entry in vector])


def negated(vector: IntVector) -> IntVector:
    return tuple([-x for x in vector])


def echelon_basis(vectors: Iterable[IntVector], first_column: int = 0) -> list[IntVector]:
    """The one reduced echelon basis of the span. Columns before `first_column` are pivots only if forced."""
    basis: dict[int, IntVector] = {}
    for vector in vectors:
        pulse()
        for column, pivot in basis.items():
            vector = eliminate(vector, vector[column], pivot, pivot[column])
        columns = (*range(first_column, len(vector)), *range(first_column))
        lead = next((column for column in columns if vector[column]), None)
        if lead is not None:
            vector = primitive(vector if vector[lead] > 0 else negated(vector))
            basis = {c: eliminate(old, old[lead], vector, vector[lead]) for c, old in basis.items()}
            basis[lead] = vector
    return [basis[column] for column in sorted(basis)]


def remainder_modulo(span: Iterable[IntVector]) -> Callable[[IntVector], IntVector]:
    """A map under which primitive vectors agree just when they point the same way modulo the span."""
    pivots = [(next(i for i, x in enumerate(row) if x), row) for row in echelon_basis(span)]

    def remainder(vector: IntVector) -> IntVector:
        for column, pivot in pivots:
            vector = eliminate(vector, vector[column], pivot, pivot[column])
        return vector

    return remainder


def orthogonal_projection(along: Sequence[IntVector]) -> Callable[[IntVector], IntVector]:
    """The map that adds a combination of `along` to a vector to make it orthogonal to them, up to scale.

    The first coordinate, the homogenizing one, takes no part in the inner product.
    """
    axes: list[tuple[IntVector, IntVector, int]] = []

    def project(vector: IntVector) -> IntVector:
        pulse()
        for axis, form, length in axes:
            vector = eliminate(vector, dot(form, vector), axis, length)
        return vector

    for vector in along:
        axis = project(vector)
        form = (0, *axis[1:])
        if any(form):
            axes.append((axis, form, dot(form, axis)))
    return project
