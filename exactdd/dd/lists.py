"""A polyhedron as the paper holds it, and the record of one cut."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from exactdd import display
from exactdd.arithmetic import row_text

# Coordinates in the arithmetic of a run.
Point = tuple[Any, ...]

# Facet 0 is the cap of the standard method. The modified method has the facet at infinity in its place.
CAP = INFINITY = 0


@dataclass(frozen=True)
class AdjacencyLists:
    """Vertices, directions and facets by number, and which lie on which. A number is never used twice.

    `facets_of[v]` is the paper's F_v and `members_of[f]` its V_f. Both cover directions too.
    """

    vertices: Mapping[int, Point]
    directions: Mapping[int, Point]
    facets_of: Mapping[int, frozenset[int]]
    members_of: Mapping[int, frozenset[int]]
    next_member: int
    next_facet: int

    @property
    def artificial(self) -> frozenset[int]:
        """The vertices on the cap. The modified method has none."""
        return frozenset(v for v in self.members_of.get(CAP, ()) if v in self.vertices)

    def coordinates(self, member: int) -> Point:
        """The coordinates of a vertex or a direction."""
        return self.vertices[member] if member in self.vertices else self.directions[member]


# The facets that hold the edge between two members, or None if there is no edge.
EdgeTest = Callable[[AdjacencyLists, int, int], frozenset[int] | None]


@dataclass(frozen=True)
class Step:
    """What the cut `a·x >= b` did. Vertices and directions appear by number.

    `facet` is the number of the cut's hyperplane. `slacks` has `a·v - b` for each vertex and `a·z` for each
    direction, and `plus`, `zero` and `minus` sort both by that. `edges` maps each pair that passed the edge
    test to the member where its edge meets the plane. That member is among `new`, or, if its coordinates
    were there already, among `coincident`.
    """

    a: Point
    b: Any
    facet: int
    before: AdjacencyLists
    after: AdjacencyLists
    slacks: Mapping[int, Any]
    plus: tuple[int, ...]
    zero: tuple[int, ...]
    minus: tuple[int, ...]
    edges: Mapping[tuple[int, int], int] = field(default_factory=dict)
    new: tuple[int, ...] = ()
    coincident: tuple[int, ...] = ()

    @property
    def edge_tests(self) -> int:
        return len(self.plus) * len(self.minus)

    def pairs(self) -> Iterator[tuple[int, int]]:
        """The pairs that the edge test was asked about, in order."""
        return product(self.plus, self.minus)

    def __repr__(self) -> str:
        groups = f"V+ {list(self.plus)}, V0 {list(self.zero)}, V- {list(self.minus)}, new {list(self.new)}"
        return f"<Step: {row_text(self.a, '>=', self.b, most=12)}; {groups}>"

    def _repr_html_(self) -> str:
        return display.table(self)
