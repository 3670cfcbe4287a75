"""A polyhedral cone under cuts: its lines are handled here, its pointed part by a kernel."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy

from exactdd.arithmetic import IntVector, dot, primitive
from exactdd.engine.kernel import Kernel, build_kernel, is_outgrown
from exactdd.engine.linear import eliminate, negated, remainder_modulo
from exactdd.engine.masks import MaskKernel
from exactdd.engine.order import insertion_order
from exactdd.monitor import progress, pulse

_RAYS_BEFORE_REVERSING = 2000
_ROWS_PER_RANK_FOR_REVERSING = 4


class IntegerCone:
    """The cone `{x : row · x >= 0, equation · x = 0}` with its extreme rays and lines. It is mutable.

    Rows are numbered as they come. A ray keeps its name, an integer, until a cut removes it or
    shortens the list of lines.

    >>> quadrant = IntegerCone.of([(1, 0), (0, 1)], [], 2)
    >>> [quadrant.ray(name) for name in quadrant.cut((1, -1))]
    [(1, 1)]
    >>> sorted(quadrant.rays())
    [(1, 0), (1, 1)]
    """

    def __init__(self, width: int) -> None:
        """The whole space."""
        self.width = width
        self.rows: list[IntVector] = []
        self.lines: list[IntVector] = [(0,) * i + (1,) + (0,) * (width - i - 1) for i in range(width)]
        self._equations: list[IntVector] = []
        self._bounding: set[int] = set()  # the rows that cut something off and are not tight everywhere
        self._kernel: Kernel = MaskKernel({}, {}, 0, 0)
        self._is_guided = False

    @classmethod
    def of(cls, rows: Sequence[IntVector], equations: Iterable[IntVector], width: int) -> "IntegerCone":
        """Convert a whole description, in an order chosen from the data."""
        cone = cls(width)
        cone._convert(rows, equations, sys.maxsize)
        return cone

    @classmethod
    def within(
        cls, rows: Sequence[IntVector], equations: Iterable[IntVector], width: int, most_rays: int
    ) -> "IntegerCone | None":
        """As `of`, or None if that would have to cut a cone with more than so many rays."""
        cone = cls(width)
        return cone if cone._convert(rows, equations, most_rays) else None

    @classmethod
    def known(
        cls,
        rows: Sequence[IntVector],
        equations: Sequence[IntVector],
        rays: Sequence[IntVector],
        lines: Sequence[IntVector],
        tight: Sequence[Iterable[int]],
    ) -> "IntegerCone":
        """A cone of which both minimal descriptions and their incidence are known already."""
        width = len([*rows, *equations, *lines][0])
        cone = cls(width)
        cone.rows, cone._equations, cone.lines = list(rows), list(equations), list(lines)
        cone._bounding = set(range(len(rows)))
        cone._load(dict(enumerate(rays)), dict(enumerate(tight)), width - len(equations) - len(lines))
        return cone

    def __len__(self) -> int:
        return len(self._kernel)

    def __contains__(self, name: int) -> bool:
        return name in self._kernel

    @property
    def rank(self) -> int:
        """The dimension of the cone, less that of its lines."""
        return self._kernel.rank

    def names(self) -> list[int]:
        return self._kernel.names()

    def ray(self, name: int) -> IntVector:
        return self._kernel.ray(name)

    def rays(self) -> list[IntVector]:
        """The extreme rays, as primitive vectors, in the order of `names`."""
        return self._kernel.rays()

    def rows_on(self, name: int) -> list[IntVector]:
        """The rows that `tight` lists for this ray."""
        return [self.rows[row] for row in self._kernel.tight_on(name)]

    def tight(self) -> list[list[int]]:
        """For each ray, rows tight on it: all its facets, some redundant rows, no row tight everywhere."""
        return self._kernel.tight()

    def edges(self) -> list[tuple[int, int]]:
        """The adjacent rays, as pairs of places in `rays`."""
        self._refit_kernel()
        return self._kernel.edges()

    def equations(self) -> list[IntVector]:
        """Rows, given or implied, that span all the equations of the cone. They may be dependent."""
        return list(self._equations)

    def facets(self) -> list[int]:
        """The number of one row for each facet: the rows whose sets of rays are maximal."""
        tight = self.tight()
        facets = {row for rows in tight if len(rows) == self.rank - 1 for row in rows}
        doubtful = self._bounding - facets
        if self.rank == 1:
            return [min(self._bounding)]
        companions: dict[int, set[int]] = {}
        count: dict[int, int] = defaultdict(int)
        for rows in tight if doubtful else ():
            pulse()
            all_rows = set(rows)
            for row in rows:
                count[row] += 1
            for row in all_rows & doubtful:
                companions[row] = companions.get(row, all_rows) & all_rows
        for row, others in companions.items():
            if row == min(others) and all(count[other] == count[row] for other in others):
                facets.add(row)
        return sorted(facets)

    def copy(self) -> "IntegerCone":
        twin = copy(self)
        twin.rows, twin._equations = self.rows.copy(), self._equations.copy()
        twin._bounding, twin._kernel = self._bounding.copy(), self._kernel.copy()
        return twin

    def cut(self, row: IntVector, near: int | None = None) -> range:
        """Intersect with `row · x >= 0`, and return the names of the new rays.

        `near` names a ray that the row probably removes, which saves the search for one.
        An exception in the middle of a cut leaves the cone unusable.
        """
        first_new = self._kernel.next_name
        self.rows.append(row)
        if (line := self._take_line(row)) is not None:
            self._turn_line_into_ray(line, len(self.rows) - 1)
        else:
            self._cut_pointed_part(len(self.rows) - 1, near)
        return range(first_new, self._kernel.next_name)

    def _convert(self, rows: Sequence[IntVector], equations: Iterable[IntVector], most_rays: int) -> bool:
        """Whether it finished. If the cone swells, the reverse conversion has its chance on the side."""
        self.rows, self._equations = list(rows), list(equations)
        for equation in self._equations:
            self._take_line(equation)
        order = insertion_order(rows, len(self.lines))
        basis, pending = self._start_from_simplex(order)
        simplex, reverse = self.rays(), None
        has_many_rows = len(order) >= _ROWS_PER_RANK_FOR_REVERSING * len(basis)
        for done, index in enumerate(pending, len(self.rows) - len(pending)):
            size = len(self._kernel)
            progress("rows", done, len(self.rows), f"{size:,} generators so far")
            if has_many_rows and size >= _RAYS_BEFORE_REVERSING:
                reverse = reverse or _ReverseSearch(self, order, simplex, basis)
                if reverse.finishes_within(size):
                    self._bounding, self._equations = set(reverse.row_of_facet.values()), reverse.hull.lines
                    self._load(dict(enumerate(reverse.hull.rows)), reverse.tight(), reverse.hull.rank)
                    return True
            if size > most_rays:
                return False
            self._cut_pointed_part(index, None)
        return True

    def _take_line(self, row: IntVector) -> IntVector | None:
        """Remove and return a line on which `row` is positive, and turn the others into its plane."""
        pulse()
        values = [dot(row, line) for line in self.lines]
        place = next((i for i, value in enumerate(values) if value), None)
        if place is None:
            return None
        line = self.lines[place] if values[place] > 0 else negated(self.lines[place])
        self.lines = [
            eliminate(other, value, line, abs(values[place]))
            for i, (other, value) in enumerate(zip(self.lines, values))
            if i != place
        ]
        return line

    def _start_from_simplex(self, order: Sequence[int]) -> tuple[list[int], list[int]]:
        """Use up lines with the first rows that can. Return those rows, and the others."""
        rays: list[IntVector] = []
        basis, pending = [], []
        for index in order:
            row = self.rows[index]
            line = self._take_line(row) if self.lines else None
            if line is None:
                pending.append(index)
                continue
            value = dot(row, line)
            rays = [*(eliminate(ray, dot(row, ray), line, value) for ray in rays), line]
            basis.append(index)
        self._bounding = set(basis)
        tight = {name: basis[:name] + basis[name + 1 :] for name in range(len(basis))}
        self._load(dict(enumerate(rays)), tight, len(basis))
        return basis, pending

    def _turn_line_into_ray(self, line: IntVector, index: int) -> None:
        """The cone becomes a pyramid over its old self, moved into the plane of the row."""
        row, first = self.rows[index], self._kernel.next_name
        value = dot(row, line)
        rays = [*(eliminate(ray, dot(row, ray), line, value) for ray in self.rays()), line]
        tight = [*([*rows, index] for rows in self.tight()), list(self._bounding)]
        self._bounding.add(index)
        self._load(dict(enumerate(rays, first)), dict(enumerate(tight, first)), self.rank + 1)

    def _cut_pointed_part(self, index: int, near: int | None) -> None:
        self._is_guided |= near is not None
        self._refit_kernel()
        everywhere = self._kernel.cut(self.rows[index], index, near)
        if everywhere is None:
            return
        self._bounding.add(index)
        if not len(self._kernel):
            everywhere = list(self._bounding)
        for row in everywhere:
            self._bounding.discard(row)
            self._equations.append(self.rows[row])

    def _refit_kernel(self) -> None:
        """A cone that is cut online shows only in time how many rows it has."""
        if is_outgrown(self._kernel, self._row_count()):
            self._load(dict(zip(self.names(), self.rays())), dict(zip(self.names(), self.tight())), self.rank)

    def _row_count(self) -> int:
        """Cuts that name a ray to remove need no search, which suits the graph as well as many rows do."""
        return sys.maxsize if self._is_guided else len(self.rows)

    def _load(self, rays: Mapping[int, IntVector], tight: Mapping[int, Iterable[int]], rank: int) -> None:
        next_name = max(self._kernel.next_name, max(rays, default=-1) + 1)
        bounding_rows = (self.rows[i] for i in self._bounding)
        self._kernel = build_kernel(rays, tight, rank, next_name, bounding_rows, self._row_count())


class _ReverseSearch:
    """The conversion run backwards, for many rows that leave few, highly degenerate rays.

    There every order of cuts can pass through cones far larger than the input and the output, while the
    opposite conversion is easy. So extreme rays are found one at a time, by pivoting, and their hull is
    kept by the usual cuts. Once every facet of that hull is one of the rows, no ray is missing. The idea
    is that of Bremner, Fukuda and Marzetta, "Primal-dual methods for vertex and facet enumeration".
    """

    def __init__(
        self, cone: IntegerCone, order: Sequence[int], simplex: list[IntVector], basis: list[int]
    ) -> None:
        from exactdd.engine.pivoting import RayFinder

        self.hull = IntegerCone.of([], cone.lines, cone.width)  # the forms valid on the rays found so far
        self.row_of_facet: dict[int, int] = {}
        self._rows, self._rank = {number: cone.rows[number] for number in order}, len(basis)
        self._finder = RayFinder(list(self._rows.values()), simplex, list(map(order.index, basis)))
        self._additions = self._add_rays()

    def finishes_within(self, size: int) -> bool:
        """Go on while that promises to cost little beside a direct conversion that holds `size` rays."""
        while 4 * len(self.hull) <= size and 2 * self._finder.pivots <= size:
            found = len(self.hull.rows)
            if found > len(self._rows) or self._finder.incidences < 2 * self._rank * found:
                return False  # the rays are many, or hardly degenerate
            if next(self._additions, None) is None:
                return True
        return False

    def tight(self) -> dict[int, list[int]]:
        """Once finished: for each place in `hull.rows`, which are the rays, the numbers of its facets."""
        tight: dict[int, list[int]] = {place: [] for place in range(len(self.hull.rows))}
        for name, places in zip(self.hull.names(), self.hull.tight()):
            for place in places:
                tight[place].append(self.row_of_facet[name])
        return tight

    def _add_rays(self) -> Iterator[range]:
        hull, violator = self.hull, self._finder.violator
        while ray := next(filter(None, map(violator, [*hull.lines, *map(negated, hull.lines)])), None):
            yield hull.cut(ray)
        # The lines that are left are the equations of the cone, and facets are compared modulo those.
        reduce = remainder_modulo(hull.lines)
        number_of = {reduce(primitive(row)): number for number, row in self._rows.items()}
        waiting = hull.names()
        while waiting:
            if (name := waiting.pop()) not in hull:
                continue
            if (number := number_of.get(reduce(hull.ray(name)))) is not None:
                self.row_of_facet[name] = number
            elif ray := violator(hull.ray(name)):
                waiting.extend(created := hull.cut(ray, near=name))
                yield created
            else:
                raise AssertionError("a facet of the cone is none of its rows")
