"""The polyhedron as an immutable value: how it is built, combined and compared."""

import warnings
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NoReturn

from exactdd import display
from exactdd.arithmetic import IntVector, Reading, homogeneous, number_text, rational
from exactdd.caching import cached_property
from exactdd.errors import InputError
from exactdd.polyhedron import operations, rowwise
from exactdd.polyhedron.affine import read_map, selection_matrix
from exactdd.polyhedron.combination import Combination
from exactdd.polyhedron.descriptions import (
    MAX_SPARSE_DIMENSION,
    GivenRows,
    common_width,
    read_generators,
    read_inequalities,
)
from exactdd.polyhedron.facts import PolyhedronFacts
from exactdd.polyhedron.halfspace import Halfspace, point_in_space
from exactdd.polyhedron.integer_form import IntegerForm
from exactdd.polyhedron.questions import Questions
from exactdd.polyhedron.sparse_input import read_corners
from exactdd.polyhedron.sparse_rows import constraints_of
from exactdd.polyhedron.system import Constraint, LinearSystem, Source

if TYPE_CHECKING:
    from typing import Self

_MOST_PICKLED_REPEATS = 100_000  # beyond so many rows, a pickle keeps only those that are worked on


class Polyhedron(PolyhedronFacts):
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

    __array_ufunc__ = None  # so that NumPy leaves `matrix @ P` and `vector + P` to us

    def __init__(self, form: IntegerForm | Questions) -> None:
        """Use `from_inequalities` or `from_generators`."""
        if not isinstance(form, IntegerForm | Questions):
            raise InputError("use Polyhedron.from_inequalities or Polyhedron.from_generators")
        self.__dict__["_asked"] = form if isinstance(form, Questions) else Questions(form)

    @classmethod
    def from_inequalities(
        cls,
        A: Any = None,
        b: Any = None,
        A_eq: Any = None,
        b_eq: Any = None,
        bounds: Any = None,
        *,
        ambient_dim: int | None = None,
        numbers: Reading | None = None,
    ) -> "Self":
        """`A x <= b`, `A_eq x = b_eq` and `bounds`, as in `linprog` but with no bounds by default.

        `ambient_dim` is needed only where no row shows it. SciPy's sparse matrices stay sparse.

        >>> print(*Polyhedron.from_inequalities([[1, 1]], [1], bounds=(0, None)).facets, sep=", ")
        -x1 <= 0, -x2 <= 0, x1 + x2 <= 1
        """
        return cls(IntegerForm(read_inequalities(A, b, A_eq, b_eq, ambient_dim, numbers, bounds)))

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

    @classmethod
    def box(cls, low: Any, high: Any, *, numbers: Reading | None = None) -> "Self":
        """The x with `low <= x <= high`. None or an infinity is no bound.

        >>> Polyhedron.box([0, 0], [2, 3]).volume
        Fraction(6, 1)
        """
        return cls.from_inequalities(bounds=read_corners(low, high, numbers))

    def cut(self, halfspace: Halfspace) -> "Polyhedron":
        """The part inside the halfspace. If this value is converted already, that takes one step."""
        if not isinstance(halfspace, Halfspace):
            raise InputError("cut takes a Halfspace: build one with Halfspace.le or Halfspace.ge")
        point_in_space(halfspace.a, self.ambient_dim, "halfspace")
        return Polyhedron(operations.cut(self._asked, (halfspace.b, *halfspace.a)))

    def isdisjoint(self, other: "Polyhedron") -> bool:
        """Whether no point lies in both.

        >>> Polyhedron.from_generators([[0], [1]]).isdisjoint(Polyhedron.from_inequalities([[-1]], [-1]))
        False
        """
        from exactdd.polyhedron.separation import common_point

        return common_point(self._asked, self._partner(other))[0] is None

    def margin(self, other: "Polyhedron") -> Fraction | float:
        """How far this set may grow in every coordinate and stay in the other. Negative if it sticks out.

        >>> Polyhedron.from_generators([[0, 0], [1, 0]]).margin(Polyhedron.from_inequalities([[1, 1]], [2]))
        Fraction(1, 2)
        """
        from exactdd.polyhedron.margin import margin

        return margin(self._asked, self._partner(other))

    def rounded(self, direction: Literal["outward", "inward"], *, digits: int | None = None) -> "Polyhedron":
        """A close set that holds this one, or lies in it, and whose facets `floats` gives without loss.

        >>> Polyhedron.from_generators([[0], ["1/3"]]).rounded("outward", digits=2).floats.b.tolist()
        [0.0, 0.333984375]
        """
        from exactdd.polyhedron.rounding import rounded

        return Polyhedron(rounded(self._asked, direction, digits))

    def intersection(self, other: "Polyhedron") -> "Polyhedron":
        """The points in both. Also `P & Q`."""
        return Polyhedron(operations.intersection(self._asked, self._partner(other)))

    def hull(self, other: "Polyhedron") -> "Polyhedron":
        """The least closed convex set that holds both.

        >>> Polyhedron.from_generators([[0]]).hull(Polyhedron.from_generators([[2]])).volume
        Fraction(2, 1)
        """
        return Polyhedron(rowwise.hull(self._asked.listed, self._partner(other).listed))

    def minkowski_sum(self, other: "Polyhedron") -> "Polyhedron":
        """The sums of a point from each. Also `P + Q`."""
        return Polyhedron(operations.minkowski_sum(self._asked, self._partner(other)))

    def product(self, other: "Polyhedron") -> "Polyhedron":
        """The points `(x, y)` with x in this set and y in the other.

        >>> Polyhedron.box([0, 0], [1, 2]).product(Polyhedron.from_generators([[0], [3]])).volume
        Fraction(6, 1)
        """
        return Polyhedron(operations.product(self._asked, _asked_of(other)))

    def pontryagin_difference(self, other: "Polyhedron") -> "Polyhedron":
        """The points x with `x + other` inside this set. Also `P - Q`.

        >>> print(*(Polyhedron.from_inequalities([[1]], [5]) - Polyhedron.from_generators([[0], [2]])).facets)
        x1 <= 3
        """
        return Polyhedron(rowwise.pontryagin_difference(self._asked.listed, self._partner(other)))

    def affine_image(
        self, matrix: Any, offset: Any = None, *, numbers: Reading | None = None
    ) -> "Polyhedron":
        """The points `matrix @ x + offset`. Also `matrix @ P`."""
        mapping = read_map(matrix, offset, numbers, width=self.ambient_dim)
        return Polyhedron(operations.affine_image(self._asked, *mapping))

    def preimage(self, matrix: Any, offset: Any = None, *, numbers: Reading | None = None) -> "Polyhedron":
        """The points x with `matrix @ x + offset` in this set.

        >>> print(*Polyhedron.from_inequalities([[1]], [5]).preimage([[1, 2]], [1]).facets)
        x1 + 2 x2 <= 4
        """
        mapping = read_map(matrix, offset, numbers, height=self.ambient_dim)
        return Polyhedron(operations.preimage(self._asked, *mapping))

    def project(self, coordinates: Sequence[int]) -> "Polyhedron":
        """The shadow on these coordinates, counted from 0, in the order given."""
        return self.affine_image(selection_matrix(coordinates, self.ambient_dim))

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
            return Polyhedron(operations.moved(self._asked, exact_factor, origin))
        return Polyhedron.from_generators([] if self.is_empty else [origin], ambient_dim=self.ambient_dim)

    __rmul__ = __mul__

    def __rmatmul__(self, matrix: Any) -> "Polyhedron":
        return self.affine_image(matrix)

    def __bool__(self) -> bool:
        """Always true, as for most objects. So an empty set warns that `is_empty` is what was meant."""
        if self.is_empty:
            warnings.warn("an empty Polyhedron counts as true: ask for is_empty instead", stacklevel=2)
        return True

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
        one, two = self._asked, other._asked
        if one is two or (not one.is_lifted and not two.is_lifted and one.form.given == two.form.given):
            return True
        if one.converts_for_minimal_form and two.converts_for_minimal_form:
            return self._identity == other._identity
        return not two.escape_from_box_of(one) and self <= other <= self

    def __hash__(self) -> int:
        return hash(self._identity)

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("a Polyhedron cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Polyhedron cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        # Plain values and public names only, so that a pickle outlives changes to the inside.
        asked = self._asked
        if isinstance(asked, Combination) and asked.is_lifted and (asked.has_a_cloud or not asked.is_small):
            terms, shift = asked.flattened
            return _sum_of, ([(w, Polyhedron(part), m and m.matrix) for w, part, m in terms], shift)
        if asked.is_lifted and not asked.is_small:
            return _shadow_of, (from_system(asked.system), self.ambient_dim)
        is_swollen = asked.statement and asked.statement.one_sided > _MOST_PICKLED_REPEATS
        if (given := (asked if is_swollen else asked.stated).form.given).is_sparse:
            rows = map(constraints_of, (given.one_sided, given.two_sided))
            return _of_constraints, (*rows, self.ambient_dim)
        build = "from_generators" if given.are_generators else "from_inequalities"
        return _unpickle, (build, given.arguments(), self.ambient_dim)

    def __repr__(self) -> str:
        asked = self._asked
        if asked.is_lifted and not asked.is_small:
            return f"<Polyhedron in R^{self.ambient_dim}, not listed yet>"
        _, count, two_sided = rowwise.statement_of(asked)
        one, two = ("points and rays", "lines") if asked.are_generators else ("inequalities", "equations")
        extra = f", {two}: {number_text(two_sided)}" if two_sided else ""
        return f"<Polyhedron in R^{self.ambient_dim}, given {one}: {number_text(count)}{extra}>"

    def _repr_html_(self) -> str:
        return display.table(self)

    @cached_property
    def _identity(self) -> tuple[frozenset[IntVector], frozenset[IntVector]]:
        return frozenset(self._asked.generators), frozenset(self._asked.lines)

    def _shifted(self, vector: Any, sign: int) -> "Polyhedron":
        if not hasattr(vector, "__len__") or isinstance(vector, str):
            return NotImplemented
        shift = [sign * x for x in point_in_space(vector, self.ambient_dim, "vector")]
        return Polyhedron(operations.moved(self._asked, 1, shift))

    def _partner(self, other: "Polyhedron") -> Questions:
        if _asked_of(other).width != self._asked.width:
            raise InputError(f"the spaces differ: dimensions {self.ambient_dim} and {other.ambient_dim}")
        return other._asked


def _asked_of(other: Polyhedron) -> Questions:
    if not isinstance(other, Polyhedron):
        raise InputError(f"expected a Polyhedron, not {type(other).__name__}")
    return other._asked


def from_system(
    system: LinearSystem,
    inequalities: Sequence[Source] | None = None,
    equations: Sequence[Source] | None = None,
) -> Polyhedron:
    """The set of exact rows and bounds, for the rest of this package. The sources order `given`."""
    dim = common_width([("the variables", system.width)], MAX_SPARSE_DIMENSION)
    sources = system.sources() if inequalities is None else (inequalities, equations or ())
    return _of_constraints(map(system.constraint, sources[0]), map(system.constraint, sources[1]), dim)


def _of_constraints(rows: Iterable[Constraint], equations: Iterable[Constraint], dim: int) -> Polyhedron:
    return Polyhedron(IntegerForm(GivenRows.sparse(rows, equations, dim)))


def integer_form(polyhedron: Polyhedron) -> IntegerForm:
    """The integers behind `given`, row for row, for the rest of this package. It lists a sum or an image."""
    return polyhedron._form


def questions(polyhedron: Polyhedron) -> Questions:
    """The questions in integers, which convert only where that is cheap, for the rest of this package."""
    return polyhedron._asked


def _sum_of(terms: Sequence[tuple[Any, Polyhedron, Any]], shift: Sequence[Any]) -> Polyhedron:
    first, *others = (weight * (matrix @ part if matrix else part) for weight, part, matrix in terms)
    return sum(others, first) + shift


def _shadow_of(whole: Polyhedron, dim: int) -> Polyhedron:
    return whole.project(range(dim))


def _unpickle(build: str, description: dict[str, Any], ambient_dim: int) -> Polyhedron:
    return getattr(Polyhedron, build)(**description, ambient_dim=ambient_dim)
