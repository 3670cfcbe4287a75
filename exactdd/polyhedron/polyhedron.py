"""The polyhedron as an immutable value."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from exactdd import display
from exactdd.arithmetic import IntVector, Reading, Vector, dot, homogeneous
from exactdd.errors import InputError
from exactdd.polyhedron import operations
from exactdd.polyhedron.descriptions import (
    Generators,
    GivenRows,
    Inequalities,
    read_generators,
    read_inequalities,
)
from exactdd.polyhedron.halfspace import Halfspace, Hyperplane, point_in_space
from exactdd.polyhedron.integer_form import IntegerForm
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
        return -1 if self.is_empty else self.ambient_dim - len(self._form.equations)

    @property
    def is_empty(self) -> bool:
        return self._form.is_empty

    @property
    def is_bounded(self) -> bool:
        return not self._form.lines and all(generator[0] for generator in self._form.generators)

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
        return operations.redundant_rows(self._form)

    @cached_property
    def volume(self) -> Fraction:
        """The volume in the ambient space: 0 for a flat set. A solid unbounded set raises `InputError`."""
        from exactdd.polyhedron.volume import volume

        if self.dim < self.ambient_dim:
            return Fraction(0)
        if not self.is_bounded:
            raise InputError("the polyhedron is unbounded, so its volume is infinite")
        return volume(self._form.generators, self._form.incidence)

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

    def intersection(self, other: "Polyhedron") -> "Polyhedron":
        """The points in both. Also `P & Q`."""
        return _from_rows(operations.intersection(self._form, self._partner(other)))

    def minkowski_sum(self, other: "Polyhedron") -> "Polyhedron":
        """The sums of a point from each. Also `P + Q`."""
        return _from_rows(operations.minkowski_sum(self._form, self._partner(other)))

    def affine_image(
        self, matrix: Any, offset: Any = None, *, numbers: Reading | None = None
    ) -> "Polyhedron":
        """The points `matrix @ x + offset`."""
        return _from_rows(operations.affine_image(self._form, matrix, offset, numbers))

    def project(self, coordinates: Sequence[int]) -> "Polyhedron":
        """The shadow on these coordinates, counted from 0, in the order given."""
        return self.affine_image(operations.selection_matrix(coordinates, self.ambient_dim))

    def __and__(self, other: "Polyhedron") -> "Polyhedron":
        return self.intersection(other) if isinstance(other, Polyhedron) else NotImplemented

    def __add__(self, other: "Polyhedron") -> "Polyhedron":
        return self.minkowski_sum(other) if isinstance(other, Polyhedron) else NotImplemented

    def __contains__(self, point: Any) -> bool:
        vector, form = homogeneous(point_in_space(point, self.ambient_dim)), self._form
        rows, equations = (
            (form.facets, form.equations) if form.given.are_generators else (form.one_sided, form.two_sided)
        )
        return all(dot(row, vector) >= 0 for row in rows) and not any(dot(row, vector) for row in equations)

    def __eq__(self, other: object) -> bool:
        """Whether the sets are the same, however they were described."""
        if not isinstance(other, Polyhedron):
            return NotImplemented
        if self.ambient_dim != other.ambient_dim:
            return False
        return self._form.given == other._form.given or self._identity == other._identity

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
        return SortedForm(self._form)

    @cached_property
    def _identity(self) -> tuple[frozenset[IntVector], frozenset[IntVector]]:
        return frozenset(self._form.generators), frozenset(self._form.lines)

    def _partner(self, other: "Polyhedron") -> IntegerForm:
        if not isinstance(other, Polyhedron):
            raise InputError(f"expected a Polyhedron, not {type(other).__name__}")
        if other.ambient_dim != self.ambient_dim:
            raise InputError(f"the spaces differ: dimensions {self.ambient_dim} and {other.ambient_dim}")
        return other._form


def integer_form(polyhedron: Polyhedron) -> IntegerForm:
    """The integer data behind a polyhedron, for the rest of this package."""
    return polyhedron._form


def _from_rows(given: GivenRows) -> Polyhedron:
    return Polyhedron(IntegerForm(given))


def _unpickle(build: str, description: dict[str, Any], ambient_dim: int) -> Polyhedron:
    return getattr(Polyhedron, build)(**description, ambient_dim=ambient_dim)
