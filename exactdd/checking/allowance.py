"""How far a point or a direction may be off, in each coordinate. docs/verdicts.md states the rule.

There are two allowances. `shape` is how much of the set may be left out or added. `digits`, which is never
smaller, is how precisely an entry must be written.

Each formula is written once, on arrays with a row for each point. It runs on Fractions to decide, and on
floats to search.
"""

from collections.abc import Callable, Sequence
from copy import copy
from fractions import Fraction
from math import inf, isqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from exactdd.arithmetic import IntVector, Vector, to_float
from exactdd.arithmetic.arrays import Floats
from exactdd.caching import cached_property
from exactdd.checking.criteria import DEFAULT_TOL, read_tolerance
from exactdd.checking.shadows import HUGE, Boxes, shadows, shift_for
from exactdd.checking.sizes import Sizes, measure, shortened
from exactdd.checking.vectors import as_point, unit_direction
from exactdd.engine import orthogonal_projection
from exactdd.polyhedron import Polyhedron, integer_form

Array = NDArray[Any]

# The share of `tol` that is put down to rounding alone.
NOISE = Fraction(1, 10**4)
# Some dozens of roundings of a float64.
ROUNDINGS = Fraction(1, 10**14)


class _Terms(NamedTuple):
    """The constants of the formulas: all Fractions, or all floats."""

    tol: Any
    root: Any  # of tol
    noise: Any  # the share of a size that may stand in place of a zero
    rounding: Any  # the share of a number that rounding alone may change
    forgiven: Any  # the error in a direction of norm 1 that is noise in place of a zero
    sizes: Array
    unit: Any
    usual: Array  # the sizes, but no more than a typical vertex: one far vertex must not blur the near ones
    caps: Array | None
    direction_sizes: Array
    most: Any = inf  # that anything but rounding may allow


def _shape(x: Array, c: _Terms) -> Array:
    """`tol` of the size, but less near the origin, where floats are dense; and never less than rounding."""
    of_size = np.minimum(c.sizes, np.maximum(x.max(axis=1, keepdims=True), c.unit)) * c.tol
    # A large set with a corner at the origin has rounding noise there too.
    return np.maximum(np.minimum(of_size, c.most), np.maximum(x * c.rounding, c.usual * c.noise))


def _digits(x: Array, c: _Terms) -> Array:
    return np.maximum(_shape(x, c), np.maximum(_printing(x, c), _borrowed(x, c)))


def _printing(x: Array, c: _Terms) -> Array:
    """`tol` of the entry itself, as long as that is small beside the set.

    Where the caps are lenient, as along a ray, an entry gets a digit less once it could blur the vertices.
    """
    of_entry = np.minimum(x * c.tol, np.maximum(x * c.tol / 10, c.sizes * c.root * 9))
    return np.minimum(of_entry, c.most if c.caps is None else np.minimum(c.caps, c.most))


def _borrowed(x: Array, c: _Terms) -> Array:
    """A set that is far out in one coordinate loses digits in the others too, through its slanted rows."""
    return c.usual * np.minimum((x / c.sizes).max(axis=1, keepdims=True) * c.rounding, c.root)


def _turn(r: Array, share: Any, c: _Terms) -> Array:
    """For directions of norm 1: `share` of what an entry could be, or else noise in place of a zero."""
    natural = np.minimum(_in_units(r, c.sizes), _in_units(r, c.direction_sizes))
    return np.maximum(natural * share, np.minimum(natural * c.root, c.forgiven))


def _in_units(r: Array, units: Array) -> Array:
    """Each entry of a direction, were it as large in its own unit as the largest is in its unit."""
    has_unit, natural = units > 0, np.ones_like(r)
    if has_unit.any():
        largest = (r[:, has_unit] / units[has_unit]).max(axis=1, keepdims=True)
        natural[:, has_unit] = np.where(largest > 0, np.minimum(largest * units[has_unit], 1), 1)
    return natural


class Allowance:
    """The allowances of one exact polyhedron. `scale` replaces its sizes.

    >>> box = Polyhedron.from_generators([[10**9, 0], [10**9, 1], [2 * 10**9, 0], [2 * 10**9, 1]])
    >>> [float(x) for x in Allowance(box).digits((1, 10**9, 0))]
    [10.0, 1e-08]
    """

    sizes: Sizes

    def __init__(self, polyhedron: Polyhedron, tol: Any = DEFAULT_TOL, scale: Vector | None = None) -> None:
        form = integer_form(polyhedron)
        self._measure(form.generators, form.lines, polyhedron.ambient_dim, read_tolerance(tol), scale)

    @classmethod
    def of_generators(
        cls, generators: Sequence[IntVector], dim: int, tol: Fraction, scale: Vector | None = None
    ) -> "Allowance":
        """For points and rays taken as they come, with no conversion."""
        allowance = cls.__new__(cls)
        allowance._measure([g for g in generators if any(g)], [], dim, tol, scale)
        return allowance

    def _measure(
        self,
        generators: Sequence[IntVector],
        lines: Sequence[IntVector],
        dim: int,
        tol: Fraction,
        scale: Vector | None,
    ) -> None:
        self.tol, self.dim = tol, dim
        self._shapes: dict[IntVector, Vector] = {}
        self.points = [g for g in generators if g[0]]
        self.directions = [g for g in generators if not g[0]]
        self.project: Callable[[IntVector], IntVector] = orthogonal_projection(lines)
        self.shift = shift_for(self.points)
        self._shadows = shadows(self.points, dim, self.shift)
        self.sizes = measure(self.points, self._shadows, [*self.directions, *lines], scale)

    def with_tol(self, tol: Fraction) -> "Allowance":
        twin = copy(self)
        twin.tol, twin._shapes = tol, {}
        for name in ("vertices", "rays", "_exact", "_floats"):
            vars(twin).pop(name, None)
        return twin

    @property
    def rounding(self) -> Fraction:
        """The share of a number that is put down to rounding alone."""
        return max(NOISE * self.tol, min(self.tol, ROUNDINGS))

    def shape(self, generator: IntVector) -> Vector:
        """For a direction, it is what the shape of a point comes to, far out along it."""
        if generator not in self._shapes:
            x, c = _magnitudes(generator), self._terms_at(generator)
            self._shapes[generator] = _vector(_shape(x, c) if generator[0] else _turn(x, c.rounding, c))
        return self._shapes[generator]

    def digits(self, generator: IntVector) -> Vector:
        x, c = _magnitudes(generator), self._terms_at(generator)
        return _vector(_digits(x, c) if generator[0] else _turn(x, c.tol, c))

    def omission(self, vertex: IntVector) -> Vector:
        """For a vertex that is not listed. However far out a square is, one point must not pass for it."""
        return tuple([min(x, size / 10) for x, size in zip(self.shape(vertex), self.sizes.by_coordinate)])

    @property
    def is_blurred(self) -> bool:
        """Whether rounding alone could merge vertices that are a good part of the set apart."""
        nearest = self.points[int(np.abs(self._shadows).max(axis=1).argmin())] if self.points else None
        return nearest is not None and self.omission(nearest) != self.shape(nearest)

    @cached_property
    def vertices(self) -> Boxes:
        """`digits` around `points`. Pass listed points through `project` before matching them."""
        with np.errstate(over="ignore", under="ignore"):
            radii = _digits(np.abs(self._shadows), self._floats._replace(most=self._most_at_vertices()))
        return Boxes(self.points, lambda i: self.digits(self.points[i]), self.shift, self._shadows, radii)

    @cached_property
    def rays(self) -> Boxes:
        """`digits` around `directions`. Pass listed ones through `project` and `unit_direction`."""
        centres = list(map(unit_direction, self.directions))
        floats, c = shadows(centres, self.dim), self._floats
        with np.errstate(over="ignore", under="ignore"):
            radii = _turn(np.abs(floats), c.tol, c)
        return Boxes(centres, lambda i: self.digits(self.directions[i]), 0, floats, radii)

    def in_sizes(self, generators: Sequence[IntVector], are_points: bool) -> Floats:
        """Floats in which all coordinates weigh alike, to search for neighbours."""
        if not are_points:
            return shadows(list(map(unit_direction, generators)), self.dim)
        with np.errstate(over="ignore", under="ignore"):
            return (shadows(generators, self.dim, self.shift) / self._floats.sizes).clip(-HUGE, HUGE)

    def _terms_at(self, generator: IntVector) -> _Terms:
        c, huddle = self._exact, self.sizes.huddle
        if huddle is None or not generator[0] or not huddle.holds(generator):
            return c
        return c._replace(most=max(c.root * huddle.spread, NOISE * c.tol * c.unit))

    def _most_at_vertices(self) -> Any:
        if self.sizes.huddle is None:
            return inf
        unit = Fraction(2) ** self.shift
        limits = [self._terms_at(point).most for point in self.points]
        return np.array([[most if most is inf else to_float(most / unit)] for most in limits])

    @cached_property
    def _exact(self) -> _Terms:
        tol, sizes = self.tol, self.sizes
        root, typical, least = _square_root(tol), sizes.typical(tol), min(tol, ROUNDINGS)
        caps = sizes.for_printing
        return _Terms(
            tol=tol,
            root=root,
            noise=NOISE * tol,
            rounding=self.rounding,
            forgiven=max(tol / 10**6, least),
            sizes=np.array(sizes.by_coordinate, dtype=object),
            unit=sizes.unit,
            usual=np.array([min(size, typical) for size in sizes.by_coordinate], dtype=object),
            caps=None if caps is None else np.array([root * cap for cap in caps], dtype=object),
            direction_sizes=np.array(sizes.of_directions, dtype=object),
        )

    @cached_property
    def _floats(self) -> _Terms:
        c, unit = self._exact, Fraction(2) ** self.shift

        def lengths(values: Any) -> Floats:
            return np.array([to_float(x / unit) for x in values]).clip(0, HUGE)

        return _Terms(
            tol=float(c.tol),
            root=float(c.root),
            noise=float(c.noise),
            rounding=float(c.rounding),
            forgiven=float(c.forgiven),
            sizes=lengths(c.sizes).clip(1e-305, None),
            unit=lengths([c.unit])[0],
            usual=lengths(c.usual),
            caps=None if c.caps is None else lengths(c.caps),
            direction_sizes=c.direction_sizes.astype(np.float64),
        )


def _magnitudes(generator: IntVector) -> Array:
    scale, *entries = as_point(generator)
    return np.array([[shortened(abs(x), scale) for x in entries]], dtype=object)


def _vector(array: Array) -> Vector:
    return tuple(array[0].tolist())


def _square_root(value: Fraction) -> Fraction:
    """Exact for a square, and otherwise rounded down after ten digits or more."""
    scale = 10**10
    return Fraction(isqrt(value.numerator * value.denominator * scale**2), value.denominator * scale)
