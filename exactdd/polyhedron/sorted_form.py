"""The minimal descriptions as users see them: sorted, in Fractions or in floats."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from exactdd.arithmetic import IntVector, Vector, quotient, to_float
from exactdd.caching import cached_property
from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.polyhedron.halfspace import Halfspace, Hyperplane
from exactdd.polyhedron.questions import Questions

if TYPE_CHECKING:
    from exactdd.arithmetic.arrays import Floats

_LONG_SHIFT = 2_000

_remembered = lru_cache(maxsize=2**14)(quotient)


def fraction_rows(rows: Iterable[IntVector]) -> tuple[Vector, ...]:
    return tuple([tuple(map(_remembered, row)) for row in rows])


class SortedForm:
    def __init__(self, asked: Questions) -> None:
        self._asked, self.ambient_dim = asked, asked.width - 1

    @cached_property
    def vertices(self) -> tuple[Vector, ...]:
        return _vertices(self._points)

    @cached_property
    def rays(self) -> tuple[Vector, ...]:
        return fraction_rows(ray[1:] for ray in self._directions)

    @cached_property
    def lines(self) -> tuple[Vector, ...]:
        return fraction_rows(sorted(line[1:] for line in self._asked.lines))

    @cached_property
    def equations(self) -> tuple[Hyperplane, ...]:
        rows = fraction_rows(sorted((*row[1:], -row[0]) for row in self._asked.equations))
        return tuple(Hyperplane(row[:-1], row[-1]) for row in rows)

    @cached_property
    def facets(self) -> tuple[Halfspace, ...]:
        return _halfspaces(sorted(map(_as_a_and_b, self._asked.facets)))

    def first_vertices(self, most: int) -> tuple[tuple[Vector, ...], int]:
        """The start of `vertices`, and their number, without making Fractions of the rest."""
        return _vertices(self._points[:most]), len(self._points)

    def first_facets(self, most: int) -> tuple[tuple[Halfspace, ...], int]:
        """Likewise for `facets`."""
        rows = self._asked.facets
        return _halfspaces(sorted(map(_as_a_and_b, rows))[:most]), len(rows)

    @cached_property
    def incidence(self) -> tuple[frozenset[int], ...]:
        form = self._asked.form
        listed = {row: i for i, row in enumerate(sorted(form.facets, key=_as_a_and_b))}
        places = [listed.get(row) for row in form.cone_facets]
        tight = dict(zip(form.generators, form.incidence))
        return tuple(
            frozenset([place for row in tight[generator] if (place := places[row]) is not None])
            for generator in self._points + self._directions
        )

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        form = self._asked.form
        if not form.incidence:  # asked first, since it converts
            return ()
        listed = {generator: i for i, generator in enumerate(self._points + self._directions)}
        places = [listed[generator] for generator in form.generators]
        pairs = (sorted((places[a], places[b])) for a, b in form.primal_cone.edges())
        return tuple(sorted((i, j) for i, j in pairs if i < len(self._points)))

    @cached_property
    def _points(self) -> list[IntVector]:
        points = [generator for generator in self._asked.generators if generator[0]]
        # Unequal fractions with denominators below 2^k differ by over 2^-2k, so the floors keep the order.
        shift = 2 * max((point[0] for point in points), default=0).bit_length()
        if shift > _LONG_SHIFT:
            return sorted(points, key=_in_gmp)
        return sorted(points, key=lambda point: [(x << shift) // point[0] for x in point[1:]])

    @cached_property
    def _directions(self) -> list[IntVector]:
        return sorted(generator for generator in self._asked.generators if not generator[0])


def _in_gmp(point: IntVector) -> list[Any]:
    """Its fractions compare quickly, where Python would divide long numbers."""
    from gmpy2 import mpq

    pulse()
    return [mpq(x, point[0]) for x in point[1:]]


def _vertices(points: Iterable[IntVector]) -> tuple[Vector, ...]:
    vertices = []
    for scale, *coordinates in points:
        pulse()
        # Small denominators mean that the same few numbers come again and again.
        fraction = _remembered if scale < 1000 else quotient
        vertices.append(tuple([fraction(x, scale) for x in coordinates]))
    return tuple(vertices)


def _halfspaces(rows: Iterable[IntVector]) -> tuple[Halfspace, ...]:
    return tuple([Halfspace(row[:-1], row[-1]) for row in fraction_rows(rows)])


def _as_a_and_b(row: IntVector) -> IntVector:
    return (*[-x for x in row[1:]], row[0])


class FloatArrays:
    """A polyhedron's minimal descriptions as fresh float64 arrays, in the order of the exact ones.

    Directions and normals are first scaled to maximum norm 1, since their integers may be huge.
    """

    def __init__(self, exact: SortedForm) -> None:
        self._exact = exact

    @property
    def vertices(self) -> "Floats":
        return self._array(self._exact.vertices)

    @property
    def rays(self) -> "Floats":
        return self._array([_scaled(ray, ray) for ray in self._exact.rays])

    @property
    def lines(self) -> "Floats":
        return self._array([_scaled(line, line) for line in self._exact.lines])

    @property
    def A(self) -> "Floats":
        return self._array([_scaled(row.a, row.a) for row in self._exact.facets])

    @property
    def b(self) -> "Floats":
        return self._array([_scaled([row.b], row.a) for row in self._exact.facets]).ravel()

    @property
    def A_eq(self) -> "Floats":
        return self._array([_scaled(row.a, row.a) for row in self._exact.equations])

    @property
    def b_eq(self) -> "Floats":
        return self._array([_scaled([row.b], row.a) for row in self._exact.equations]).ravel()

    def _array(self, rows: Sequence[Vector]) -> "Floats":
        import numpy as np

        if not rows:
            return np.empty((0, self._exact.ambient_dim))
        array = np.array([[to_float(x) for x in row] for row in rows])
        if not np.isfinite(array).all():
            raise InputError("a coordinate is beyond the range of float64; use the exact values")
        return array


def _scaled(values: Sequence[Fraction], by: Vector) -> Vector:
    norm = max(map(abs, by)) or 1
    return tuple(x / norm for x in values)
