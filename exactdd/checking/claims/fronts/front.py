"""The set that such claims are about, asked by linear programs. An upper image is never listed for them."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous, primitive
from exactdd.caching import cached_property
from exactdd.checking.claims.fronts.programs import Distances, Improvements, lifted_image
from exactdd.checking.geometry.vectors import plain
from exactdd.checking.problems import ordering_direction
from exactdd.checking.rule.constants import LAST_DIGIT
from exactdd.checking.rule.neighbourhood import Neighbourhood
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sizes import Sizes
from exactdd.engine import IntegerCone
from exactdd.polyhedron import Polyhedron

if TYPE_CHECKING:
    from exactdd.vop import Vlp


class _Remembering(Region):
    """Rows with the same normal cost one program."""

    def _lowest(self, row: IntVector) -> IntVector:
        normal = primitive([0, *row[1:]])
        return super()._lowest(row) if row == normal else self.lowest(normal)


class Front:
    """Of a polyhedron. All copies of a claim share it, so that no program is solved twice."""

    def __init__(self, polyhedron: Polyhedron, scale: Vector | None) -> None:
        self.polyhedron, self.region, self.dim = polyhedron, _Remembering(polyhedron), polyhedron.ambient_dim
        self.scale = scale

    @cached_property
    def k(self) -> Vector | None:
        """The direction along which eps is measured. None for the maximum norm."""
        return ordering_direction(self.polyhedron) if self.directions else None

    @cached_property
    def directions(self) -> list[IntVector]:
        """They generate the recession cone."""
        return [] if self.polyhedron.is_bounded else [g for g in self.region.generators if not g[0]]

    @cached_property
    def distances(self) -> Distances:
        return Distances(self.region, self.k)

    @cached_property
    def sizes(self) -> Sizes:
        return self._around.sizes

    def neighbours(self, tol: Fraction) -> Iterator["Front"]:
        """The same, for inputs that differ by no more than `tol`."""
        for path in (*self._around.looser(tol), *self._around.tighter(tol)):
            if not (moved := path(Fraction(1))).is_empty:
                yield Front(moved, self.scale)

    @cached_property
    def _around(self) -> Neighbourhood:
        return Neighbourhood.of(self.region, self.scale)


class ImageFront(Front):
    """Of a vector optimization problem."""

    def __init__(self, problem: "Vlp", scale: Vector | None) -> None:
        super().__init__(lifted_image(problem, problem.ordering.normals), scale)
        self.problem = problem

    @cached_property
    def k(self) -> Vector:
        return self.problem.ordering.k

    @cached_property
    def directions(self) -> list[IntVector]:
        return self._recession[0]

    @cached_property
    def normals(self) -> list[IntVector]:
        """Of the recession cone's facets."""
        return self._recession[1]

    @cached_property
    def has_efficient_points(self) -> bool:
        """Not if the image runs without end in a direction that improves."""
        inside = list(map(sum, zip(*self.normals)))
        return bool(inside) and all(dot(inside, ray) > 0 for ray in self.problem.ordering.rays)

    @cached_property
    def improvements(self) -> Improvements:
        return Improvements(self.region, self.problem.ordering.normals)

    @cached_property
    def attained(self) -> Distances:
        """To the values of the objectives themselves, without the ordering cone."""
        return Distances(Region(lifted_image(self.problem, None)), None)

    @cached_property
    def sizes(self) -> Sizes:
        sizes = Sizes([*map(homogeneous, self._sample), *self._sampled_directions], self.dim, self.scale)
        if any(self._constant) and self.scale is None:
            # An unbounded coordinate takes a width from its numbers, but a constant widens no front.
            own = self.sizes_without_constant
            sizes.stand_ins = np.minimum(sizes.stand_ins, sizes.rounded([*map(own.exact, own.stand_ins)]))
            sizes.widths = np.minimum(sizes.widths, sizes.rounded([*map(own.exact, own.widths)]))
        return sizes

    @cached_property
    def sizes_without_constant(self) -> Sizes:
        return Sizes(
            [*map(self.without_constant, self._sample), *self._sampled_directions], self.dim, self.scale
        )

    def without_constant(self, y: Vector) -> IntVector:
        return homogeneous([a - b for a, b in zip(y, self._constant)])

    @cached_property
    def _constant(self) -> Vector:
        """With what the fixed variables add, since that is how a `.vlp` file states an offset."""
        return self.problem.image(
            [low if low is not None and low == high else 0 for low, high in self.problem.bounds]
        )

    @property
    def _sampled_directions(self) -> list[IntVector]:
        return self.directions if self._sample else []

    @cached_property
    def _sample(self) -> list[Vector]:
        """The ends of the front and its knee. A weakly efficient point could be anywhere."""
        if self.polyhedron.is_empty:
            return []
        normals, ends = self.normals, []
        for normal in normals:
            end = plain(self.region.lowest((0, *normal)))
            ends.append(self.improvements.of(end).efficient or end)
        ends = ends or [plain(self.region.lowest((0,) * (self.dim + 1)))]
        spreads = [max(values) - min(values) for values in ([dot(n, y) for y in ends] for n in normals)]
        # Powers of two keep the cost short.
        bits = [x.numerator.bit_length() - x.denominator.bit_length() for x in spreads]
        weights = [1 << (max(bits) - own) for own in bits]
        knee = self.region.lowest((0, *[dot(weights, [n[j] for n in normals]) for j in range(self.dim)]))
        return list(dict.fromkeys([*ends, plain(knee)]))

    def neighbours(self, tol: Fraction) -> Iterator[Front]:
        return iter(self._with_rounded_bounds if tol >= LAST_DIGIT else ())

    @cached_property
    def _with_rounded_bounds(self) -> list[Front]:
        from exactdd.vop.problem import with_wider_bounds

        return [ImageFront(with_wider_bounds(self.problem, x), self.scale) for x in (LAST_DIGIT, -LAST_DIGIT)]

    @cached_property
    def _recession(self) -> tuple[list[IntVector], list[IntVector]]:
        """Generators and normals. The ordering cone grows until each weighted sum along them has an end."""
        rays = [(0, *ray) for ray in self.problem.ordering.rays]
        while True:
            normals = sorted(IntegerCone.of([ray[1:] for ray in rays], [], self.dim).rays())
            lowest = (self.region.lowest((0, *normal)) for normal in normals)
            if not (more := [g for g in lowest if not g[0]]):
                return rays, normals
            rays += dict.fromkeys(more)
