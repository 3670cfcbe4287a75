"""A cloud of points in floats, in coordinates that suit a filter, with the exact points at hand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from exactdd.arithmetic import IntVector, Rational, dot, integer_vector, to_float
from exactdd.arithmetic.arrays import Floats
from exactdd.monitor import pulsing
from exactdd.polyhedron.float_rows import FloatRows, exact_products

Exact = Callable[[Sequence[int]], list[IntVector]]  # the points at some places, in homogeneous integers

LARGEST = 2.0**400
UNDERFLOW = 2.0**-600


@dataclass(frozen=True)
class CloudView:
    """`columns[j]` holds the value of `forms[j]` at each `(1, *x)`. The first form is the constant 1.

    With u = 2^-53, an entry is at most `sizes[j]`, and is off by at most `roundings * u * sizes[j]`, both
    up to a factor of 1 + 2^-30 and apart from underflow.
    """

    columns: Floats
    sizes: Floats
    roundings: int
    forms: Sequence[Sequence[Rational]] | None  # None for the coordinates themselves
    given: Sequence[tuple[Rational, ...]]
    exact: Exact

    @classmethod
    def of(cls, points: Sequence[tuple[Rational, ...]], exact: Exact) -> "CloudView":
        floats = getattr(points, "array", None)
        if floats is None:
            floats = np.array([list(map(to_float, point)) for point in pulsing(points)])
        columns = np.ascontiguousarray(floats.T)
        return cls(columns, np.maximum(columns.max(axis=1), -columns.min(axis=1)), 1, None, points, exact)

    @property
    def is_in_range(self) -> bool:
        return bool(self.sizes.max() <= LARGEST)

    def points(self, places: Sequence[int]) -> list[IntVector]:
        """Exactly, in these coordinates."""
        found = self.exact(places)
        return [integer_vector([dot(f, g) for f in self.forms]) for g in found] if self.forms else found

    def margins(self, rows: Floats) -> Floats:
        """More than the error of `rows @ columns`, for the rounded rows of `unit_rows`.

        Proof, with w the width, r the roundings, and S = |row|·sizes, which bounds every |row|·|point|: the
        errors of the row and the point change their product by at most about (1 + r)uS. Taking the margin
        off the first entry adds uS, and summing w products in any order, fused or not, adds wu/(1 - wu)
        times S. The margin, 2(w + r + 3)u times the computed S, is nearly twice all that. Rows are at most 1
        and points at most 2^400, so nothing overflows, and underflow loses less than 2^-620 for each product
        in a coordinate or in the sum, even if subnormals are flushed. There are fewer than 2^16 of those.
        """
        return (len(self.sizes) + self.roundings + 3) * 2.0**-52 * (np.abs(rows) @ self.sizes) + UNDERFLOW

    def mapped(self, matrix: Sequence[Sequence[int]]) -> "CloudView":
        """The image of the plain coordinates under a linear map, with each of its rows in some unit."""
        assert self.forms is None
        rows = [(1,) + (0,) * (len(self.sizes) - 1), *((0, *row) for row in matrix if any(row))]
        forms = [[Fraction(x, largest) for x in row] for row in rows for largest in [max(map(abs, row))]]
        floats = unit_rows(rows)
        # One more rounding for the matrix, and one for each term of a sum.
        columns, sizes, roundings = floats @ self.columns, np.abs(floats) @ self.sizes, len(self.sizes) + 2
        return replace(self, columns=columns, sizes=sizes, roundings=roundings, forms=forms)

    def with_heights(self, plane: Sequence[Rational]) -> "CloudView":
        """With the exact height over this plane in place of a coordinate, which goes if all heights are 0.

        The change can be undone, so the same points are extreme.
        """
        forms = list(self.forms or np.eye(len(self.sizes), dtype=int).tolist())
        extents = np.ptp(self.columns, axis=1)
        used = [j for j in range(1, len(forms)) if plane[j]]
        pivot = max(used, key=lambda j: abs(plane[j] * Fraction(extents[j])))
        form = integer_vector([dot(plane, column) for column in zip(*forms)])
        del forms[pivot]
        columns, sizes = np.delete(self.columns, pivot, axis=0), np.delete(self.sizes, pivot)
        tops, bottoms = self._exact_values(form)
        if tops.any():
            unit = Fraction(np.abs(tops).max(), np.min(bottoms))
            heights = (tops * unit.denominator / (bottoms * unit.numerator)).astype(np.float64)
            forms.append([x / unit for x in form])
            columns, sizes = np.vstack([columns, heights]), np.append(sizes, np.abs(heights).max())
        return replace(self, columns=columns, sizes=sizes, forms=forms)

    def _exact_values(self, form: IntVector) -> tuple[Any, Any]:
        """Numerators and denominators, in arrays of Python's integers."""
        if isinstance(self.given, FloatRows):
            tops, bottom = exact_products(self.given.array, form)
            return tops, np.array([bottom], dtype=object)
        points = self.exact(range(len(self.given)))
        tops, bottoms = np.array([[dot(form, g) for g in points], [g[0] for g in points]], dtype=object)
        return tops, bottoms


def unit_rows(rows: Sequence[Sequence[int]]) -> Floats:
    """Each row over its largest entry. Python rounds a quotient of integers to nearest."""
    return np.array([[x / largest for x in row] for row in rows for largest in [max(map(abs, row))]])
