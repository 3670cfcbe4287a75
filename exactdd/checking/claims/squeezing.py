"""Nearby inputs in which a thin set is a little thinner, thicker, or flat."""

from fractions import Fraction

from exactdd.arithmetic import IntVector, Vector, dot, homogeneous
from exactdd.caching import cached_property
from exactdd.checking.geometry.vectors import plain, reach
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.neighbourhood import Neighbourhood
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.sample import outline
from exactdd.checking.rule.sizes import Sizes
from exactdd.engine.linear import negated
from exactdd.polyhedron import Polyhedron


class Squeezer:
    """Of a set that is not empty. Its normals run from the thickest direction to the thinnest."""

    def __init__(self, region: Region, scale: Vector | None) -> None:
        self.region, self.dim = region, region.dim
        self.points = [g for g in outline(region) if g[0]]
        rays = [g for g in Neighbourhood.of(region, scale).far if not g[0]]
        self.sizes = Sizes([*self.points, *rays], self.dim, scale)
        self.normals = [tuple(map(Fraction, normal)) for normal in self.sizes.frame.tolist()]
        self.start = plain(self.points[0])

    def is_thin(self, place: int, tol: Fraction) -> bool:
        """Whether all of the set is within the allowance of one level of this normal."""
        row = homogeneous([-dot(self.normals[place], self.start), *self.normals[place]], 0)[1:]
        leeway = Allowance(self.sizes, 2 * tol).leeway(row, "shape")
        return not any(self.region.sticks_out(leeway._replace(row=side)) for side in (row, negated(row)))

    def flattened(self, polyhedron: Polyhedron, dim: int) -> Polyhedron:
        """The shadow on the flat of the thickest directions."""
        pairs = [(self._way(normal), normal) for normal in self.normals[:dim]]
        return self._mapped(
            polyhedron,
            [
                [Fraction(sum([v[i] * n[j] for v, n in pairs])) for j in range(self.dim)]
                for i in range(self.dim)
            ],
        )

    def stretched(self, factor: Fraction, tol: Fraction) -> Polyhedron | None:
        """With `factor` times the volume, by a stretch that moves no point by more than its allowance."""
        radius = Allowance(self.sizes, 2 * tol).radius(self._nearest, "shape")
        for normal, thickness in self.thicknesses:
            if thickness is not None and abs(factor - 1) * thickness <= reach((0, *normal), radius):
                way = self._way(normal)
                matrix = [
                    [(i == j) + (factor - 1) * way[i] * normal[j] for j in range(self.dim)]
                    for i in range(self.dim)
                ]
                return self._mapped(self.region.polyhedron, matrix)
        return None

    def blur(self, allowance: Allowance) -> Fraction:
        """The share of the volume that rounding the input may change."""
        terms = [
            reach((0, *normal), list(map(self.sizes.exact, self.sizes.largest.tolist())))
            for normal in self.normals
        ]
        return sum(
            [allowance.noise * t / width for t, (_, width) in zip(terms, self.thicknesses) if width],
            Fraction(0),
        )

    @cached_property
    def thicknesses(self) -> list[tuple[Vector, Fraction | None]]:
        def thickness(normal: Vector) -> Fraction | None:
            ends = [self.region.lowest(homogeneous([sign * x for x in normal], 0)) for sign in (1, -1)]
            return (
                dot(normal, plain(ends[1])) - dot(normal, plain(ends[0]))
                if ends[0][0] and ends[1][0]
                else None
            )

        return [(normal, thickness(normal)) for normal in self.normals]

    @cached_property
    def _nearest(self) -> IntVector:
        return homogeneous(list(map(self.sizes.exact, self.sizes.largest.tolist())))

    def _way(self, normal: Vector) -> Vector:
        """The direction along which this normal's value grows by 1, and the others' stay."""
        way = [x * Fraction(width) ** 2 for x, width in zip(normal, self.sizes.widths.tolist())]
        return tuple([x / dot(normal, way) for x in way])

    def _mapped(self, polyhedron: Polyhedron, matrix: list[list[Fraction]]) -> Polyhedron:
        return polyhedron.affine_image(
            matrix, [x - dot(row, self.start) for x, row in zip(self.start, matrix)]
        )
