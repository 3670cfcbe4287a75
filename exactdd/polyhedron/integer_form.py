"""Both minimal descriptions of a polyhedron in homogeneous integers, each part computed on demand.

A point x is `(t, t·x)` with t > 0, a direction is `(0, r)`, and `a·x <= b` is `(b, -a)`, so that a
generator satisfies a row when their product is not negative. One cone serves both ways: cut out by
the inequalities, its rays are the generators; cut out by the generators, its rays are the facets.
"""

from collections.abc import Sequence
from functools import cached_property

from exactdd.arithmetic import IntVector, Rational, integer_vector
from exactdd.engine import IntegerCone, echelon_basis, orthogonal_projection
from exactdd.polyhedron.descriptions import GivenRows


def inequality_row(row: Sequence[Rational]) -> IntVector:
    """From `(b, *a)`."""
    b, *a = integer_vector(row)
    return (b, *[-x for x in a])


class IntegerForm:
    """The lists here are minimal and canonical entry by entry, but not sorted. Never change them."""

    def __init__(self, given: GivenRows, cone: IntegerCone | None = None) -> None:
        self.given = given
        self.width = given.ambient_dim + 1
        self._homogeneous = integer_vector if given.are_generators else inequality_row
        if cone is not None:
            self.cone = cone

    @cached_property
    def one_sided(self) -> list[IntVector]:
        """The given inequalities, or points and rays."""
        return list(map(self._homogeneous, self.given.one_sided))

    @cached_property
    def two_sided(self) -> list[IntVector]:
        """The given equations, or lines."""
        return list(map(self._homogeneous, self.given.two_sided))

    @cached_property
    def cone(self) -> IntegerCone:
        """Given inequalities come after the row `t >= 0`, so their numbers in the cone are one higher."""
        at_infinity = [] if self.given.are_generators else [(1,) + (0,) * (self.width - 1)]
        return IntegerCone.of([*at_infinity, *self.one_sided], self.two_sided, self.width)

    @cached_property
    def is_empty(self) -> bool:
        if self.given.are_generators:
            return not any(row[0] for row in self.given.one_sided)
        return not any(ray[0] for ray in self._cone_rays)

    @cached_property
    def lines(self) -> list[IntVector]:
        if self.is_empty:
            return []
        return echelon_basis(self.cone.equations() if self.given.are_generators else self.cone.lines)

    @cached_property
    def equations(self) -> list[IntVector]:
        if self.is_empty:
            return []
        rows = self.cone.lines if self.given.are_generators else self.cone.equations()
        return echelon_basis(rows, first_column=1)

    @cached_property
    def generators(self) -> list[IntVector]:
        """The vertices and extreme rays, orthogonal to the lines."""
        if self.is_empty:
            return []
        found = self._cone_facets if self.given.are_generators else self._cone_rays
        return list(map(orthogonal_projection(self.lines), found)) if self.lines else found

    @cached_property
    def cone_facets(self) -> list[IntVector]:
        """The facets, with normals orthogonal to those of the equations, and `t >= 0` if it is one."""
        if self.is_empty:
            return []
        found = self._cone_rays if self.given.are_generators else self._cone_facets
        return list(map(orthogonal_projection(self.equations), found)) if self.equations else found

    @cached_property
    def facets(self) -> list[IntVector]:
        """`cone_facets` without the one at infinity. The empty set has the row `0 <= -1`."""
        if self.is_empty:
            return [(-1,) + (0,) * (self.width - 1)]
        return [row for row in self.cone_facets if any(row[1:])]

    @cached_property
    def incidence(self) -> list[list[int]]:
        """For each of `generators`, the places of its rows in `cone_facets`."""
        if self.is_empty:
            return []
        place = {row: i for i, row in enumerate(self.needed_rows)}
        by_ray = [[place[row] for row in rows if row in place] for rows in self.cone.tight()]
        return _transposed(by_ray, len(place)) if self.given.are_generators else by_ray

    @cached_property
    def needed_rows(self) -> list[int]:
        """The numbers in the cone of the given rows that the minimal description keeps."""
        return self.cone.facets()

    @cached_property
    def primal_cone(self) -> IntegerCone:
        """A cone whose rays are `generators`, in that order, up to the lines."""
        if not self.given.are_generators:
            return self.cone
        return IntegerCone.known(
            self.cone_facets, self.equations, self.generators, self.lines, self.incidence
        )

    @cached_property
    def dual_cone(self) -> IntegerCone:
        """A cone whose rays are `cone_facets`, in that order, up to the equations."""
        if self.given.are_generators:
            return self.cone
        tight = _transposed(self.incidence, len(self.cone_facets))
        return IntegerCone.known(self.generators, self.lines, self.cone_facets, self.equations, tight)

    @cached_property
    def _cone_rays(self) -> list[IntVector]:
        return self.cone.rays()

    @cached_property
    def _cone_facets(self) -> list[IntVector]:
        return [self.cone.rows[row] for row in self.needed_rows]

    @property
    def is_converted(self) -> bool:
        return "cone" in self.__dict__


def _transposed(lists: list[list[int]], count: int) -> list[list[int]]:
    transposed: list[list[int]] = [[] for _ in range(count)]
    for place, members in enumerate(lists):
        for member in members:
            transposed[member].append(place)
    return transposed
