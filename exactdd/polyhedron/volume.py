"""The exact volume and centroid of a polytope, from its vertices and their incidence.

Both ways to measure give a list: the volume and then, if wanted, the integral of each coordinate. For a
flat polytope the list is off by a common factor, which leaves the centroid as it is.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from math import factorial, prod
from numbers import Rational
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat

from exactdd.arithmetic import Vector, dot
from exactdd.monitor import progress, pulse
from exactdd.polyhedron.descriptions import generic_vector
from exactdd.polyhedron.integer_form import IntegerForm, transposed

Face = frozenset[int]
Incidence = Sequence[Sequence[int]]
Measures = list[fmpq]


@Rational.register
class _LowestTerms(NamedTuple):
    """Fraction takes these as they are. Its own gcd would cost more than all the rest."""

    numerator: int
    denominator: int


def volume(form: IntegerForm) -> Fraction:
    return _fraction(_measures(form, False)[0])


def centroid(form: IntegerForm) -> Vector:
    size, *moments = _measures(form, True)
    return tuple([_fraction(moment / size) for moment in moments])


def _fraction(value: fmpq) -> Fraction:
    pulse()
    return Fraction(_LowestTerms(int(value.p), int(value.q)))  # type: ignore[call-overload]


def _measures(form: IntegerForm, with_moments: bool) -> Measures:
    dim = form.width - 1 - len(form.equations)
    is_nearly_simple = sum(map(len, form.incidence)) <= (dim + 1) * len(form.generators)
    if not is_nearly_simple or len(form.generators) <= 2 * len(form.facets) or not dim:
        return _by_pyramids(form, dim, with_moments)
    for attempt in count():
        try:
            return _total(
                list(_corner_terms(form, dim, generic_vector(form.width - 1, attempt), with_moments))
            )
        except ZeroDivisionError:  # the direction is orthogonal to an edge
            continue
    raise AssertionError


def _corner_terms(form: IntegerForm, dim: int, c: Sequence[int], with_moments: bool) -> Iterator[Measures]:
    """Lawrence's formula: a term for each simplicial cone of normals at each vertex.

    The moments are the gradient in c of the like formula for the integral of `c·x`.
    """
    normals = [[-x for x in row[1:]] for row in form.cone_facets]
    across = [list(row[1:]) for row in form.equations]
    on_facet, column = transposed(form.incidence, len(normals)), fmpz_mat(len(c), 1, list(c))
    # Neighbours in this order share edges, whose denominators cancel early in the sum.
    for done, (tight, (t, *x)) in enumerate(sorted(zip(map(sorted, form.incidence), form.generators))):
        progress("vertices", done, len(form.generators))
        level = fmpq(dot(c, x), t)
        for simplex in _simplices(frozenset(tight), dim, on_facet):
            matrix = fmpz_mat([*(normals[i] for i in simplex), *across])
            slopes = matrix.transpose().solve(column).entries()[:dim]
            term = level**dim / (abs(matrix.det()) * factorial(dim) * prod(slopes))
            if not with_moments:
                yield [term]
                continue
            pulls = fmpq_mat(
                len(c), 1, [*(level / ((dim + 1) * slope) for slope in slopes), *[0] * len(across)]
            )
            shift = fmpq_mat(matrix).solve(pulls).entries()
            yield [term, *(term * (fmpq(entry, t) - move) for entry, move in zip(x, shift))]


def _simplices(face: Face, rank: int, incidence: Incidence) -> Iterator[list[int]]:
    """A triangulation of a cone of this rank, pulled from its first member."""
    if len(face) == rank:
        yield list(face)
        return
    pulse()
    apex = min(face)
    for base in _facets_of(face, incidence):
        if apex not in base:
            yield from ([apex, *simplex] for simplex in _simplices(base, rank - 1, incidence))


def _total(terms: list[Measures]) -> Measures:
    """Added in pairs, so that few of the sums have long numbers."""
    while len(terms) > 1:
        sums = []
        for left, right in zip(terms[::2], terms[1::2]):
            pulse()
            sums.append([x + y for x, y in zip(left, right)])
        terms = sums + terms[2 * len(sums) :]
    return terms[0]


def _by_pyramids(form: IntegerForm, dim: int, with_moments: bool) -> Measures:
    """Each face is measured once, in its shadow on the first coordinates that keep its dimension."""
    points = [[fmpq(x, vertex[0]) for x in vertex[1:]] for vertex in form.generators]
    measured: dict[Face, tuple[Measures, list[list[fmpq]]]] = {}

    def pyramid(apex: int, base: Face, dim: int, basis: list[list[fmpq]]) -> Measures:
        """If the echelon basis of the pyramid's directions is not known yet, it is filled in."""
        corner = points[min(base)]
        if len(base) == dim:  # a simplex
            size = fmpq(1, factorial(dim - 1))
            moments = [size * sum(c) / dim for c in zip(*(points[i] for i in base))] if with_moments else []
            spanning = [[x - y for x, y in zip(points[i], corner)] for i in sorted(base)[1:]]
        else:
            (size, *moments), spanning = measure(base, dim - 1)
        spanning = [*spanning, [x - y for x, y in zip(points[apex], corner)]]
        basis[:] = basis or fmpq_mat(spanning).rref()[0].tolist()
        columns = [next(i for i, x in enumerate(row) if x) for row in basis]
        height = abs(fmpq_mat([[row[i] for i in columns] for row in spanning]).det()) / dim
        return [
            size * height,
            *((size * x + dim * m) * height / (dim + 1) for x, m in zip(points[apex], moments)),
        ]

    def measure(face: Face, dim: int) -> tuple[Measures, list[list[fmpq]]]:
        if face not in measured:
            apex, parts = min(face), []
            basis: list[list[fmpq]] = []
            for base in _facets_of(face, form.incidence):
                progress("faces", len(measured))
                if apex not in base:
                    parts.append(pyramid(apex, base, dim, basis))
            measured[face] = _total(parts), basis
        return measured[face]

    return measure(frozenset(range(len(points))), dim)[0] if dim else [fmpq(1), *points[0]]


def _facets_of(face: Face, incidence: Incidence) -> list[Face]:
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
