"""What one polyhedron tells of itself. `Polyhedron` adds what builds a set or takes a second one."""

from fractions import Fraction
from typing import Any

from exactdd.arithmetic import Reading, Vector, printable
from exactdd.caching import cached_property
from exactdd.errors import InputError
from exactdd.polyhedron.answers import Ball, BoundingBox, Conflict, Optimum
from exactdd.polyhedron.descriptions import Generators, Inequalities
from exactdd.polyhedron.halfspace import Halfspace, Hyperplane, point_in_space
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.redundancy import conflict, redundant_rows
from exactdd.polyhedron.sorted_form import FloatArrays, SortedForm


class PolyhedronFacts:
    _asked: Questions

    @cached_property
    def given(self) -> Inequalities | Generators:
        """The description that this value was built from, row for row."""
        return self._form.given.description()

    @property
    def ambient_dim(self) -> int:
        """The dimension of the space."""
        return self._asked.width - 1

    @property
    def dim(self) -> int:
        """The dimension of the set: -1 if it is empty."""
        return self._asked.dim

    @property
    def is_empty(self) -> bool:
        """Whether there is no point."""
        return self._asked.is_empty

    @property
    def is_bounded(self) -> bool:
        """Whether there is no ray and no line. The empty set is bounded."""
        return self._asked.direction is None

    @property
    def vertices(self) -> tuple[Vector, ...]:
        """The vertices, sorted. With lines, the point nearest the origin on each minimal face."""
        return self._sorted.vertices

    @property
    def rays(self) -> tuple[Vector, ...]:
        """The extreme directions, sorted, as coprime integers, orthogonal to the lines."""
        return self._sorted.rays

    @property
    def lines(self) -> tuple[Vector, ...]:
        """The reduced echelon basis of the lines in the set, sorted, as coprime integers."""
        return self._sorted.lines

    @property
    def facets(self) -> tuple[Halfspace, ...]:
        """The facets, sorted, as coprime integers. The empty set has the one row `0 <= -1`."""
        return self._sorted.facets

    @property
    def equations(self) -> tuple[Hyperplane, ...]:
        """The reduced echelon basis of the equations that hold on the set, sorted."""
        return self._sorted.equations

    @property
    def incidence(self) -> tuple[frozenset[int], ...]:
        """For each entry of `vertices + rays`, the places in `facets` of the facets that it lies on."""
        return self._sorted.incidence

    @property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """Pairs `i < j` of places in `vertices + rays`. Where j is a ray, the edge is unbounded."""
        return self._sorted.edges

    @cached_property
    def faces(self) -> tuple[tuple[int, ...], ...]:
        """Rings of places in `vertices`, counterclockwise from outside: one for each facet, or for a polygon.

        The set must be bounded, and the space have 2 or 3 dimensions.
        """
        from exactdd.polyhedron.faces import faces

        return faces(self._sorted)

    @cached_property
    def redundant(self) -> tuple[int, ...]:
        """Places in `given.A`, or in `given.vertices + given.rays`, that can all be dropped together."""
        return redundant_rows(self._asked.stated)

    @property
    def redundant_equations(self) -> tuple[int, ...]:
        """Places in `given.A_eq` of the equations that the earlier ones span. They can go as well."""
        return () if self._asked.are_generators else self._dependent

    @property
    def redundant_lines(self) -> tuple[int, ...]:
        """Places in `given.lines` of the lines that the earlier ones span. They can go as well."""
        return self._dependent if self._asked.are_generators else ()

    @cached_property
    def conflict(self) -> Conflict | None:
        """For an empty set of inequalities, `rows` and `equations` in contradiction. Otherwise None.

        They are places in `given.A` and `given.A_eq`, and none of them can be spared.

        >>> from exactdd import Polyhedron
        >>> Polyhedron.from_inequalities([[1, 0], [0, 1], [-1, 0]], [1, 1, -2]).conflict
        Conflict(rows=(0, 2), equations=())
        """
        return conflict(self._asked.stated) if self.is_empty else None

    @cached_property
    def volume(self) -> Fraction:
        """The volume in the ambient space: 0 for a flat set. A solid unbounded set raises `InputError`."""
        from exactdd.polyhedron.volume import volume

        if self.dim < self.ambient_dim:
            return Fraction(0)
        if not self.is_bounded:
            raise InputError("the polyhedron is unbounded, so its volume is infinite")
        return printable(volume(self._asked.form))

    @cached_property
    def centroid(self) -> Vector:
        """The centre of mass, of a flat set within its own span. The set must be bounded and not empty."""
        from exactdd.polyhedron.volume import centroid

        if self.is_empty or not self.is_bounded:
            raise InputError(
                f"the polyhedron is {'empty' if self.is_empty else 'unbounded'}, so it has no centroid"
            )
        return tuple(map(printable, centroid(self._asked.form)))

    @cached_property
    def bounding_box(self) -> BoundingBox:
        """`low` and `high`, with None where there is no bound. The empty set raises `InputError`."""
        from exactdd.polyhedron.optimum import bounding_box

        return bounding_box(self._asked)

    @cached_property
    def chebyshev_ball(self) -> Ball:
        """A `center`, and a `radius` that fits exactly and is the largest to 30 digits: 0 for a flat set.

        The empty set, and one that holds balls of any size, raise `InputError`.
        """
        from exactdd.polyhedron.optimum import chebyshev_ball

        return chebyshev_ball(self._asked)

    @cached_property
    def floats(self) -> FloatArrays:
        """`vertices`, `rays`, `lines`, `A`, `b`, `A_eq` and `b_eq`, rounded to NumPy's float64."""
        return FloatArrays(self._sorted)

    def maximize(self, c: Any, *, numbers: Reading | None = None) -> Optimum:
        """The greatest value of `c·x`, with its proof. Among ties, equal sets give the same point.

        >>> from exactdd import Polyhedron
        >>> Polyhedron.from_generators([[0, 0], [3, 1]]).maximize([1, 1]).value
        Fraction(4, 1)
        """
        return self._optimum(c, numbers, 1)

    def minimize(self, c: Any, *, numbers: Reading | None = None) -> Optimum:
        """The least value of `c·x`, as `maximize` gives the greatest.

        >>> from exactdd import Polyhedron
        >>> Polyhedron.from_inequalities([[1]], [5]).minimize([1]).status
        'unbounded'
        """
        return self._optimum(c, numbers, -1)

    def nearest(self, x: Any, *, numbers: Reading | None = None) -> Vector:
        """The point of the set that is nearest to x in the Euclidean norm. The empty set raises `InputError`.

        >>> from exactdd import Polyhedron
        >>> print(*Polyhedron.from_inequalities([[1, 2]], [0]).nearest([1, 1]))
        2/5 -1/5
        """
        from exactdd.polyhedron.nearest import nearest

        return tuple(map(printable, nearest(self._asked, point_in_space(x, self.ambient_dim, "x", numbers))))

    @cached_property
    def _sorted(self) -> SortedForm:
        return SortedForm(self._asked)

    @property
    def _form(self) -> IntegerForm:
        return self._asked.stated.form

    @cached_property
    def _dependent(self) -> tuple[int, ...]:
        from exactdd.polyhedron.spans import dependent_rows

        return dependent_rows(self._form.two_sided)

    def _optimum(self, c: Any, numbers: Reading | None, sign: int) -> Optimum:
        from exactdd.polyhedron.lifted_optimum import any_optimum

        return any_optimum(self._asked, point_in_space(c, self.ambient_dim, "c", numbers), sign)
