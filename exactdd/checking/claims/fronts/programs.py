"""The linear programs about a point and a set. Each kind has one model, of which only right sides move."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from exactdd.arithmetic import IntVector, Rational, Vector, dot, homogeneous, primitive
from exactdd.checking.geometry.vectors import axis_rows
from exactdd.checking.rule.region import Region
from exactdd.checking.rule.verdict import Value
from exactdd.polyhedron import LinearSystem, Polyhedron
from exactdd.polyhedron.lifted import Lifted
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.system import FREE, nonzeros, shifted

if TYPE_CHECKING:
    from exactdd.lp import Outcome, Scaled
    from exactdd.vop import Vlp


def lifted_image(problem: "Vlp", normals: Sequence[IntVector] | None) -> Polyhedron:
    """The objectives' values plus the cone with these normals, if any, as a shadow of the pairs (y, x).

    To list it is to solve the problem, so only an upper image may be listed.
    """
    from exactdd.vop import solve

    dim = len(problem.C)
    weights = [axis[1:] for axis in axis_rows(dim)[::2]] if normals is None else normals
    links = [(*nonzeros(w), *nonzeros([-dot(w, column) for column in zip(*problem.C)], dim)) for w in weights]
    levels = [dot(w, problem.offset) for w in weights]
    system = LinearSystem(
        [*[shifted(row, dim) for row in problem.rows], *links],
        [*problem.row_bounds, *[(x, x if normals is None else None) for x in levels]],
        [*[FREE] * dim, *problem.bounds],
    )
    return Polyhedron(Lifted.of_system(system, dim, lambda: questions(solve(problem).upper_image), []))


class Distance(NamedTuple):
    """`normal` is that of a row which holds on the set, and shows that no shorter way leads into it."""

    size: Value
    normal: IntVector
    x: IntVector = ()  # the set's other variables where the way ends, homogeneous


class Improvement(NamedTuple):
    """An `x` whose value is at least as good as a point.

    It is `efficient`, and minimizes `weight`, unless no point is: then it improves without end along `ray`.
    """

    x: Vector
    efficient: Vector | None
    weight: IntVector = ()
    ray: Vector | None = None


class _MovingRows:
    """The least `cost` over a set's system, under `normal·y - weight·t <= level` for levels that change."""

    def __init__(
        self, region: Region, normals: Sequence[IntVector], weights: Sequence[Rational], cost: Sequence[int]
    ) -> None:
        from exactdd.lp import Program, Solver  # not at the top, where every check would pay for it

        system, self.normals, self.dim = region.asked.system, normals, region.dim
        rows = [(*nonzeros(n), *nonzeros([-w], system.width)) for n, w in zip(normals, weights)]
        system = system.extended(rows, [(None, 0)] * len(rows), [FREE])
        self._solver = Solver(Program(system.rows, system.row_bounds, system.bounds))
        self._cost = [*cost, *[0] * (system.width - 1 - len(cost)), int(any(weights))]
        self._solved: dict[IntVector, Outcome] = {}

    def _solve(self, levels: Sequence[Rational]) -> "Outcome":
        from exactdd.lp import Scaled

        if (key := homogeneous(levels)) not in self._solved:
            self._solver.move_last_rows(Scaled(key[1:], key[0]))
            self._solved[key] = self._solver.minimize(self._cost)
        return self._solved[key]

    def _weight(self, multipliers: "Scaled") -> list[int]:
        """The sum of the normals under the multipliers of the moving rows."""
        return [-dot(multipliers.numerators[-len(self.normals) :], column) for column in zip(*self.normals)]


class Distances(_MovingRows):
    """From a point into a set that is not empty: along k, as by Pascoletti and Serafini, or else in the
    maximum norm. Along k, it is negative inside.
    """

    def __init__(self, region: Region, k: Vector | None) -> None:
        normals = [axis[1:] for axis in axis_rows(region.dim)]
        super().__init__(region, normals, [1 if k is None else dot(n, k) for n in normals], ())
        self._region, self._k = region, k

    def of(self, point: Vector, radius: Vector | None = None) -> Distance:
        """With `radius`, from the nearest point of that box around it."""
        from exactdd.lp import Infeasible, Unbounded

        room = [0 if radius is None else radius[i // 2] for i in range(2 * self.dim)]
        outcome = self._solve([dot(n, point) + r for n, r in zip(self.normals, room)])
        if isinstance(outcome, Unbounded):
            return Distance(-math.inf, (0,) * self.dim)
        multipliers = outcome.farkas if isinstance(outcome, Infeasible) else outcome.multipliers
        assert multipliers is not None  # only an empty set has bounds that cross
        normal = primitive(self._weight(multipliers))
        if isinstance(outcome, Infeasible):
            return Distance(math.inf, normal)
        return Distance(
            outcome.value, normal, (outcome.point.denominator, *outcome.point.numerators[self.dim : -1])
        )

    def is_within(self, point: Vector, eps: Fraction, radius: Vector) -> bool:
        """The second program is needed only where the first is off by about the radius."""
        over = self.of(point).size - eps
        steps = [Fraction(1)] * self.dim if self._k is None else [abs(x) for x in self._k]
        return (
            over <= 0
            or all(over * x <= r for x, r in zip(steps, radius))
            or self.of(point, radius).size <= eps
        )

    def row_before(self, point: Vector, radius: Vector) -> IntVector:
        """The row that touches the set, and that the box around the point is farthest beyond."""
        normal = self.of(point, radius).normal
        t, *lowest = self._region.lowest((0, *normal))
        return primitive([-dot(normal, lowest), *[x * t for x in normal]])


class Improvements(_MovingRows):
    """Benson's test of efficiency, for a lifted upper image and the normals of its ordering cone."""

    def __init__(self, region: Region, normals: Sequence[IntVector]) -> None:
        super().__init__(region, normals, [0] * len(normals), list(map(sum, zip(*normals))))

    def of(self, point: Vector) -> Improvement:
        """The point must lie in the image."""
        from exactdd.lp import Infeasible, Unbounded

        outcome = self._solve([dot(n, point) for n in self.normals])
        assert not isinstance(outcome, Infeasible)
        found, dim = outcome.point.fractions(), self.dim
        if isinstance(outcome, Unbounded):
            return Improvement(found[dim:-1], None, ray=outcome.ray.fractions()[dim:-1])
        own = self._weight(outcome.multipliers)
        weight = [x + c * outcome.multipliers.denominator for x, c in zip(own, self._cost)]
        return Improvement(found[dim:-1], found[:dim], primitive(weight))
