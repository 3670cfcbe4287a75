"""The exact volume of a solid polytope, as a sum of pyramids over its faces."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from exactdd.arithmetic import IntVector
from exactdd.monitor import pulse

Face = frozenset[int]


def volume(vertices: Sequence[IntVector], incidence: Sequence[Sequence[int]]) -> Fraction:
    """Each face is measured once, in its shadow on the first coordinates that keep its dimension."""
    from flint import fmpq, fmpq_mat

    points = [[fmpq(x, vertex[0]) for x in vertex[1:]] for vertex in vertices]
    measured: dict[Face, tuple[fmpq, list[list[fmpq]]]] = {}

    def measure(face: Face) -> tuple[fmpq, list[list[fmpq]]]:
        """The shadow's volume, and the echelon basis of the face's directions."""
        if len(face) == 1:
            return fmpq(1), []
        if face not in measured:
            pulse()
            apex, total = min(face), fmpq(0)
            basis: list[list[fmpq]] = []
            for base in _facets_of(face, incidence):
                if apex in base:
                    continue
                size, base_basis = measure(base)
                spanning = [*base_basis, [x - y for x, y in zip(points[apex], points[min(base)])]]
                basis = basis or fmpq_mat(spanning).rref()[0].tolist()
                columns = [next(i for i, x in enumerate(row) if x) for row in basis]
                total += size * abs(fmpq_mat([[row[i] for i in columns] for row in spanning]).det())
            measured[face] = total / len(basis), basis
        return measured[face]

    size, _ = measure(frozenset(range(len(vertices))))
    return Fraction(int(size.p), int(size.q))


def _facets_of(face: Face, incidence: Sequence[Sequence[int]]) -> list[Face]:
    """The maximal proper parts of the face that lie on one facet of the polytope."""
    on_facet: dict[int, list[int]] = defaultdict(list)
    for vertex in face:
        for facet in incidence[vertex]:
            on_facet[facet].append(vertex)
    parts = {frozenset(part) for part in on_facet.values() if len(part) < len(face)}
    maximal: list[Face] = []
    through: dict[int, list[Face]] = defaultdict(list)
    for part in sorted(parts, key=len, reverse=True):
        if not any(part < larger for larger in through[min(part)]):
            maximal.append(part)
            for vertex in part:
                through[vertex].append(part)
    return maximal
