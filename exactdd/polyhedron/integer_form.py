"""Both minimal descriptions of a polyhedron in homogeneous integers, each part computed on demand.

A point x is `(t, t·x)` with t > 0, a direction is `(0, r)`, and `a·x <= b` is `(b, -a)`, so that a
generator satisfies a row when their product is not negative. One cone serves both ways: cut out by
the inequalities, its rays are the generators; cut out by the generators, its rays are the facets.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import comb
from typing import TYPE_CHECKING

from exactdd.arithmetic import IntVector, Rational, Vector, integer_vector, quotient
from exactdd.caching import cached_property
from exactdd.engine import IntegerCone, echelon_basis, orthogonal_projection
from exactdd.monitor import pulse
from exactdd.polyhedron.descriptions import GivenRows
from exactdd.polyhedron.sparse_rows import IntegerTerms, constraints_of, dense, integer_terms, require_room
from exactdd.polyhedron.system import Constraint, LinearSystem, Source, nonzeros

if TYPE_CHECKING:
    from exactdd.polyhedron.cloud_view import CloudView

# Points are sifted by floats before any exact work if they are this many, in at most so many dimensions.
_LEAST_CLOUD, _HIGHEST_CLOUD_DIMENSION = 500, 6


def inequality_row(row: Sequence[Rational]) -> IntVector:
    """From `(b, *a)`."""
    b, *a = integer_vector(row)
    return (b, *[-x for x in a])


def coordinates(generator: IntVector) -> Vector:
    """Of a point or a direction."""
    return tuple([quotient(x, generator[0] or 1) for x in generator[1:]])


def stretch(scaled: Sequence[int], original: Sequence[Rational]) -> Fraction:
    """The size of the factor by which a vector was turned into integers."""
    return next((abs(Fraction(x) / y) for x, y in zip(scaled, original) if y), Fraction(1))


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
        if self.is_sparse:
            require_room(len(self.given.one_sided), self.width)
        return self._integer_rows(range(len(self.given.one_sided)))

    @cached_property
    def two_sided(self) -> list[IntVector]:
        """The given equations, or lines."""
        return list(map(self._homogeneous, self.given.two_sided))

    @property
    def is_sparse(self) -> bool:
        """If so, `one_sided`, `two_sided` and all that rests on them may be far larger than the input."""
        return self.given.is_sparse

    @cached_property
    def constraints(self) -> list[Constraint]:
        """The given inequalities and then the equations, sparse and unscaled."""
        return [*constraints_of(self.given.one_sided), *constraints_of(self.given.two_sided)]

    @cached_property
    def terms(self) -> list[IntegerTerms]:
        """The nonzeros of `candidates` and then of `two_sided`."""
        if self.is_sparse:
            return list(map(integer_terms, self.constraints))
        return [nonzeros(row) for row in (*self.candidates, *self.two_sided)]

    @property
    def system(self) -> LinearSystem:
        """Of a set of inequalities."""
        return self._system_and_sources[0]

    @property
    def sources(self) -> list[Source]:
        """Where each of `constraints` stands in `system`."""
        return self._system_and_sources[1]

    @cached_property
    def _system_and_sources(self) -> tuple[LinearSystem, list[Source]]:
        count = len(self.given.one_sided)
        return LinearSystem.of(self.constraints[:count], self.constraints[count:], self.width - 1)

    @cached_property
    def candidate_places(self) -> Sequence[int]:
        """The places in `one_sided`, less those of the points of a large cloud that are plainly inside."""
        count = len(self.given.one_sided)
        if self.width - 1 > _HIGHEST_CLOUD_DIMENSION or self._cloud is None:
            return range(count)
        from exactdd.polyhedron.clouds import possibly_extreme

        return [*possibly_extreme(self._cloud), *range(len(self._cloud.given), count)]

    @property
    def is_array(self) -> bool:
        """Whether this is a cloud of points that are held as floats."""
        rows = self.given.one_sided
        return self.given.are_generators and hasattr(rows, "array") and len(rows) >= _LEAST_CLOUD

    def possibly_lowest(self, row: Sequence[int]) -> list[IntVector]:
        """Points of an array, of which one has the least value of the row."""
        from exactdd.polyhedron.clouds import possibly_lowest

        assert self._cloud is not None
        return self._integer_rows(possibly_lowest(self._cloud, row[1:]))

    def candidates_under(self, matrix: Sequence[Sequence[int]]) -> list[IntVector]:
        """Points of an array, among whose images are all the vertices of its image."""
        from exactdd.polyhedron.clouds import possibly_extreme

        if self._cloud is None or len(matrix) > min(_HIGHEST_CLOUD_DIMENSION, self.width - 2):
            return self.candidates
        return self._integer_rows(possibly_extreme(self._cloud, matrix))

    @cached_property
    def _cloud(self) -> "CloudView | None":
        rows = self.given.one_sided
        if not self.given.are_generators or len(rows) < _LEAST_CLOUD or not rows[_LEAST_CLOUD - 1][0]:
            return None  # the points come first
        from exactdd.polyhedron.cloud_view import CloudView

        return CloudView.of(rows if self.is_array else [row for row in rows if row[0]], self._integer_rows)

    @cached_property
    def candidates(self) -> list[IntVector]:
        """The entries of `one_sided` at `candidate_places`."""
        places = self.candidate_places
        return self.one_sided if len(places) == len(self.given.one_sided) else self._integer_rows(places)

    @cached_property
    def cone_rows(self) -> list[IntVector]:
        """Given inequalities come after the row `t >= 0`, so their numbers in the cone are one higher."""
        return (
            self.candidates
            if self.given.are_generators
            else [(1,) + (0,) * (self.width - 1), *self.one_sided]
        )

    @cached_property
    def cone(self) -> IntegerCone:
        require_room(self.width, self.width)
        return IntegerCone.of(self.cone_rows, self.two_sided, self.width)

    def converts_within(self, most_rays: int) -> bool:
        """Convert, unless the cone comes to hold more than so many rays on the way."""
        if (cone := IntegerCone.within(self.cone_rows, self.two_sided, self.width, most_rays)) is not None:
            self.__dict__.setdefault("cone", cone)  # another thread may have been first
        return self.is_converted

    @cached_property
    def conversion_size(self) -> int:
        """What a conversion may cost: its results by the upper bound theorem, or its first elimination."""
        count, two_sided = len(self.candidate_places) + 1, len(self.given.two_sided)
        return max(most_results(count, self.width - 1 - two_sided), self.width * max(self.width, two_sided))

    @cached_property
    def result_bits(self) -> int:
        """About how long the numbers of the other description are: they are determinants of given ones."""
        rows: Iterable[Sequence[int]] = (
            ([x for _, x in row] or [0] for row in self.terms)
            if self.is_sparse
            else (*self.candidates, *self.two_sided)
        )
        return (self.width - 1) * max((max(map(int.bit_length, row)) for row in rows), default=0)

    def stretch_of(self, place: int) -> Fraction:
        """The factor between a given row and its integers. The two-sided rows count after the others."""
        if self.is_sparse:
            b, a = self.constraints[place]
            return stretch([x for _, x in self.terms[place]], [x for _, x in ((0, b), *a) if x])
        given, count = self.given, len(self.given.one_sided)
        row = given.one_sided[place] if place < count else given.two_sided[place - count]
        return stretch(self._homogeneous(row), row)

    def _integer_rows(self, places: Sequence[int]) -> list[IntVector]:
        rows = self.given.one_sided
        if self.is_sparse:
            return [dense(self.terms[i], self.width) for i in places]
        if (array := getattr(rows, "array", None)) is not None:
            from exactdd.polyhedron.float_rows import integer_rows

            signs = 1 if self.given.are_generators else [1] + [-1] * (self.width - 1)
            return integer_rows(array[places] * signs)
        integers: list[IntVector] = []
        for start in range(0, len(places), 1000):
            pulse()
            integers += [self._homogeneous(rows[i]) for i in places[start : start + 1000]]
        return integers

    @cached_property
    def is_empty(self) -> bool:
        if self.given.are_generators:
            return not self.given.one_sided or not self.given.one_sided[0][0]  # the points come first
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
        return transposed(by_ray, len(place)) if self.given.are_generators else by_ray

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
        tight = transposed(self.incidence, len(self.cone_facets))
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


def most_results(count: int, dim: int) -> int:
    """The most facets of so many points, or vertices of so many rows, by the upper bound theorem."""
    dim = max(1, min(dim, count - 1))
    low, high = dim // 2, (dim + 1) // 2
    return _capped_comb(count - high, low) + _capped_comb(count - low - 1, high - 1)


def _capped_comb(n: int, k: int) -> int:
    """Exact up to 2^100 at least. Beyond that it is only too large, and would take seconds."""
    return comb(n, min(k, n - k, 100)) if k <= n else 0


def form_of_rows(rows: Sequence[IntVector], equations: Sequence[IntVector], width: int) -> IntegerForm:
    # Negating the normal is its own inverse.
    one_sided, two_sided = (tuple(map(inequality_row, part)) for part in (rows, equations))
    return IntegerForm(GivenRows(False, one_sided, two_sided, width - 1))


def form_of_generators(
    generators: Sequence[IntVector], lines: Sequence[IntVector], width: int, cone: IntegerCone | None = None
) -> IntegerForm:
    """The cone, if given, has the generators as its rows, in any order."""
    one_sided: list[tuple[Rational, ...]] = []
    for point in (g for g in generators if g[0]):
        pulse()
        one_sided.append(point if point[0] == 1 else (1, *coordinates(point)))
    one_sided += [g for g in generators if not g[0]]
    return IntegerForm(GivenRows(True, tuple(one_sided), tuple(lines), width - 1), cone)


def transposed(lists: list[list[int]], count: int) -> list[list[int]]:
    members_of: list[list[int]] = [[] for _ in range(count)]
    for place, members in enumerate(lists):
        for member in members:
            members_of[member].append(place)
    return members_of
