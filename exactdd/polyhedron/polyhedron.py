"""The polyhedron as an immutable value."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn

from exactdd import display
from exactdd.arithmetic import IntVector, Reading, Vector, homogeneous, rational
from exactdd.caching import cached_property
from exactdd.errors import InputError
from exactdd.polyhedron import operations
from exactdd.polyhedron.answers import Ball, BoundingBox, Optimum
from exactdd.polyhedron.descriptions import (
    Generators,
    Inequalities,
    read_generators,
    read_inequalities,
)
from exactdd.polyhedron.halfspace import Halfspace, Hyperplane, point_in_space
from exactdd.polyhedron.images import image
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.redundancy import redundant_rows
from exactdd.polyhedron.sorted_form import FloatArrays, SortedForm

if TYPE_CHECKING:
    from typing import Self


class Polyhedron:
    """A convex polyhedron with exact rational data. Each property is computed when first asked for.

    >>> square = Polyhedron.from_generators([[0, 0], [1, 0], [0, 1], [1, 1]])
    >>> triangle = square.cut(Halfspace.le([1, 1], 1))
    >>> for facet in triangle.facets:
    ...     print(facet)
    -x1 <= 0
    -x2 <= 0
    x1 + x2 <= 1
    >>> triangle.volume, ["1/2", "1/2"] in triangle
    (Fraction(1, 2), True)
    """

    _form: IntegerForm
    __array_ufunc__ = None  # so that NumPy leaves `matrix @ P` and `vector + P` to us

    def __init__(self, form: IntegerForm) -> None:
        """Use `from_inequalities` or `from_generators`."""
        if not isinstance(form, IntegerForm):
            raise InputError("use Polyhedron.from_inequalities or Polyhedron.from_generators")
        self.__dict__["_form"] = form

    @classmethod
    def from_inequalities(
        cls,
        A: Any = None,
        b: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        *,
        ambient_dim: int | None = None,
        numbers: Reading | None = None,
    ) -> "Self":
        """`A x <= b` and `A_eq x = b_eq`. `ambient_dim` is needed only where no row shows it."""
        return cls(IntegerForm(read_inequalities(A, b, A_eq, b_eq, ambient_dim, numbers)))

    @classmethod
    def from_generators(
        cls,
        vertices: Any = None,
        rays: Any = (),
        lines: Any = (),
        *,
        ambient_dim: int | None = None,
        numbers: Reading | None = None,
    ) -> "Self":
        """The hull of points, rays and lines. `vertices=[]` is the empty set; `None` is the origin."""
        return cls(IntegerForm(read_generators(vertices, rays, lines, ambient_dim, numbers)))

    @cached_property
    def given(self) -> Inequalities | Generators:
        """The description that this value was built from, row for row."""
        return self._form.given.description()

    @property
    def ambient_dim(self) -> int:
        """The dimension of the space."""
        return self._form.given.ambient_dim

    @property
    def dim(self) -> int:
        """The dimension of the set: -1 if it is empty."""
        return -1 if self.is_empty else self.ambient_dim - len(self._asked.equations)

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
    def redundant(self) -> tuple[int, ...]:
        """Places in `given.A`, or in `given.vertices + given.rays`, that can all be dropped together."""
        return redundant_rows(self._asked)

    @property
    def redundant_equations(self) -> tuple[int, ...]:
        """Places in `given.A_eq` of the equations that the earlier ones span. They can go as well."""
        return () if self._form.given.are_generators else self._dependent

    @property
    def redundant_lines(self) -> tuple[int, ...]:
        """Places in `given.lines` of the lines that the earlier ones span. They can go as well."""
        return self._dependent if self._form.given.are_generators else ()

    @cached_property
    def volume(self) -> Fraction:
        """The volume in the ambient space: 0 for a flat set. A solid unbounded set raises `InputError`."""
        from exactdd.polyhedron.volume import volume

        if self.dim < self.ambient_dim:
            return Fraction(0)
        if not self.is_bounded:
            raise InputError("the polyhedron is unbounded, so its volume is infinite")
        return volume(self._form)

    @cached_property
    def centroid(self) -> Vector:
        """The centre of mass, of a flat set within its own span. The set must be bounded and not empty."""
        from exactdd.polyhedron.volume import centroid

        if self.is_empty or not self.is_bounded:
            raise InputError(
                f"the polyhedron is {'empty' if self.is_empty else 'unbounded'}, so it has no centroid"
            )
        return centroid(self._form)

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

    def cut(self, halfspace: Halfspace) -> "Polyhedron":
        """The part inside the halfspace. If this value is converted already, that takes one step."""
        if not isinstance(halfspace, Halfspace):
            raise InputError("cut takes a Halfspace: build one with Halfspace.le or Halfspace.ge")
        point_in_space(halfspace.a, self.ambient_dim, "halfspace")
        return Polyhedron(operations.cut(self._form, (halfspace.b, *halfspace.a)))

    def maximize(self, c: Any, *, numbers: Reading | None = None) -> Optimum:
        """The greatest value of `c·x`, with its proof. Among ties, equal sets give the same point.

        >>> Polyhedron.from_generators([[0, 0], [3, 1]]).maximize([1, 1]).value
        Fraction(4, 1)
        """
        return self._optimum(c, numbers, 1)

    def minimize(self, c: Any, *, numbers: Reading | None = None) -> Optimum:
        """The least value of `c·x`, as `maximize` gives the greatest.

        >>> Polyhedron.from_inequalities([[1]], [5]).minimize([1]).status
        'unbounded'
        """
        return self._optimum(c, numbers, -1)

    def isdisjoint(self, other: "Polyhedron") -> bool:
        """Whether no point lies in both.

        >>> Polyhedron.from_generators([[0], [1]]).isdisjoint(Polyhedron.from_inequalities([[-1]], [-1]))
        False
        """
        from exactdd.polyhedron.programs import common_point

        return common_point(self._form, self._partner(other).form)[0] is None

    def intersection(self, other: "Polyhedron") -> "Polyhedron":
        """The points in both. Also `P & Q`."""
        return Polyhedron(operations.intersection(self._form, self._partner(other).form))

    def hull(self, other: "Polyhedron") -> "Polyhedron":
        """The least closed convex set that holds both.

        >>> Polyhedron.from_generators([[0]]).hull(Polyhedron.from_generators([[2]])).volume
        Fraction(2, 1)
        """
        return Polyhedron(operations.hull(self._asked, self._partner(other)))

    def minkowski_sum(self, other: "Polyhedron") -> "Polyhedron":
        """The sums of a point from each. Also `P + Q`."""
        return Polyhedron(operations.minkowski_sum(self._asked, self._partner(other)))

    def pontryagin_difference(self, other: "Polyhedron") -> "Polyhedron":
        """The points x with `x + other` inside this set. Also `P - Q`.

        >>> print(*(Polyhedron.from_inequalities([[1]], [5]) - Polyhedron.from_generators([[0], [2]])).facets)
        x1 <= 3
        """
        return Polyhedron(operations.pontryagin_difference(self._form, self._partner(other)))

    def affine_image(
        self, matrix: Any, offset: Any = None, *, numbers: Reading | None = None
    ) -> "Polyhedron":
        """The points `matrix @ x + offset`. Also `matrix @ P`."""
        mapping = operations.read_map(matrix, offset, numbers, width=self.ambient_dim)
        return Polyhedron(image(self._asked, mapping))

    def preimage(self, matrix: Any, offset: Any = None, *, numbers: Reading | None = None) -> "Polyhedron":
        """The points x with `matrix @ x + offset` in this set.

        >>> print(*Polyhedron.from_inequalities([[1]], [5]).preimage([[1, 2]], [1]).facets)
        x1 + 2 x2 <= 4
        """
        mapping = operations.read_map(matrix, offset, numbers, height=self.ambient_dim)
        return Polyhedron(operations.preimage(self._asked, mapping))

    def project(self, coordinates: Sequence[int]) -> "Polyhedron":
        """The shadow on these coordinates, counted from 0, in the order given."""
        return self.affine_image(operations.selection_matrix(coordinates, self.ambient_dim))

    def __and__(self, other: "Polyhedron") -> "Polyhedron":
        return self.intersection(other) if isinstance(other, Polyhedron) else NotImplemented

    def __add__(self, other: Any) -> "Polyhedron":
        """The Minkowski sum with a polyhedron, or the set moved by a vector."""
        return self.minkowski_sum(other) if isinstance(other, Polyhedron) else self._shifted(other, 1)

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Polyhedron":
        """The Pontryagin difference with a polyhedron, or the set moved back by a vector."""
        return (
            self.pontryagin_difference(other) if isinstance(other, Polyhedron) else self._shifted(other, -1)
        )

    def __neg__(self) -> "Polyhedron":
        return self * -1

    def __mul__(self, factor: Any) -> "Polyhedron":
        """The set scaled about the origin."""
        if isinstance(factor, Polyhedron):
            return NotImplemented
        origin = (0,) * self.ambient_dim
        if exact_factor := rational(factor, where="factor"):
            return Polyhedron(operations.moved(self._form, exact_factor, origin))
        return Polyhedron.from_generators([] if self.is_empty else [origin], ambient_dim=self.ambient_dim)

    __rmul__ = __mul__

    def __rmatmul__(self, matrix: Any) -> "Polyhedron":
        return self.affine_image(matrix)

    def __contains__(self, point: Any) -> bool:
        return self._asked.broken_row(homogeneous(point_in_space(point, self.ambient_dim))) is None

    def __le__(self, other: "Polyhedron") -> bool:
        """Whether this is a subset of the other."""
        if not isinstance(other, Polyhedron):
            return NotImplemented
        return self._asked.escape_from(self._partner(other)) is None

    def __lt__(self, other: "Polyhedron") -> bool:
        return self <= other and not other <= self if isinstance(other, Polyhedron) else NotImplemented

    def __ge__(self, other: "Polyhedron") -> bool:
        return other <= self if isinstance(other, Polyhedron) else NotImplemented

    def __gt__(self, other: "Polyhedron") -> bool:
        return other < self if isinstance(other, Polyhedron) else NotImplemented

    def __eq__(self, other: object) -> bool:
        """Whether the sets are the same, however they were described."""
        if not isinstance(other, Polyhedron):
            return NotImplemented
        if self.ambient_dim != other.ambient_dim:
            return False
        if self._form.given == other._form.given:
            return True
        if self._asked.converts_for_minimal_form and other._asked.converts_for_minimal_form:
            return self._identity == other._identity
        return self <= other <= self

    def __hash__(self) -> int:
        return hash(self._identity)

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("a Polyhedron cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Polyhedron cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        # Plain values and public names only, so that a pickle outlives changes to the inside.
        build = "from_generators" if isinstance(self.given, Generators) else "from_inequalities"
        return _unpickle, (build, dict(vars(self.given)), self.ambient_dim)

    def __repr__(self) -> str:
        given = self._form.given
        one, two = ("points and rays", "lines") if given.are_generators else ("inequalities", "equations")
        extra = f", {two}: {len(given.two_sided)}" if given.two_sided else ""
        return f"<Polyhedron in R^{self.ambient_dim}, given {one}: {len(given.one_sided)}{extra}>"

    def _repr_html_(self) -> str:
        return display.table(self)

    @cached_property
    def _sorted(self) -> SortedForm:
        return SortedForm(self._asked)

    @cached_property
    def _asked(self) -> Questions:
        return Questions(self._form)

    @cached_property
    def _dependent(self) -> tuple[int, ...]:
        from exactdd.polyhedron.spans import dependent_rows

        return dependent_rows(self._form.two_sided)

    @cached_property
    def _identity(self) -> tuple[frozenset[IntVector], frozenset[IntVector]]:
        return frozenset(self._asked.generators), frozenset(self._asked.lines)

    def _optimum(self, c: Any, numbers: Reading | None, sign: int) -> Optimum:
        from exactdd.polyhedron.optimum import optimum

        return optimum(self._asked, point_in_space(c, self.ambient_dim, "c", numbers), sign)

    def _shifted(self, vector: Any, sign: int) -> "Polyhedron":
        if not hasattr(vector, "__len__") or isinstance(vector, str):
            return NotImplemented
        shift = [sign * x for x in point_in_space(vector, self.ambient_dim, "vector")]
        return Polyhedron(operations.moved(self._form, 1, shift))

    def _partner(self, other: "Polyhedron") -> Questions:
        if not isinstance(other, Polyhedron):
            raise InputError(f"expected a Polyhedron, not {type(other).__name__}")
        if other.ambient_dim != self.ambient_dim:
            raise InputError(f"the spaces differ: dimensions {self.ambient_dim} and {other.ambient_dim}")
        return other._asked


def integer_form(polyhedron: Polyhedron) -> IntegerForm:
    """The integer data behind a polyhedron, for the rest of this package."""
    return polyhedron._form


def questions(polyhedron: Polyhedron) -> Questions:
    """The questions in integers, which convert only where that is cheap, for the rest of this package."""
    return polyhedron._asked


def _unpickle(build: str, description: dict[str, Any], ambient_dim: int) -> Polyhedron:
    return getattr(Polyhedron, build)(**description, ambient_dim=ambient_dim)
