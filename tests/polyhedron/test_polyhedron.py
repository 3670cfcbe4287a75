import pickle
from fractions import Fraction
from itertools import combinations, product
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_matrix
from scipy.spatial import ConvexHull

import exactdd as xd
from exactdd import Halfspace, Polyhedron
from exactdd.arithmetic import dot
from exactdd.engine import IntegerCone
from exactdd.polyhedron import Inequalities


def vectors(dim, most, least=0):
    return st.lists(st.tuples(*[st.integers(-2, 2)] * dim), min_size=least, max_size=most)


@st.composite
def polyhedra(draw, dim=None):
    dim = dim or draw(st.integers(1, 4))
    if draw(st.booleans()):
        parts = draw(vectors(dim, 8)), draw(vectors(dim, 3)), draw(vectors(dim, 1))
        return Polyhedron.from_generators(*parts, ambient_dim=dim)
    A, A_eq = draw(vectors(dim, 8)), draw(vectors(dim, 1))
    b, b_eq = ([draw(st.integers(-1, 3)) for _ in rows] for rows in (A, A_eq))
    return Polyhedron.from_inequalities(A, b, A_eq, b_eq, ambient_dim=dim)


def from_own_facets(P):
    sides = [side for rows in (P.facets, P.equations) for side in ([r.a for r in rows], [r.b for r in rows])]
    return Polyhedron.from_inequalities(*sides, ambient_dim=P.ambient_dim)


def from_own_generators(P):
    return Polyhedron.from_generators(P.vertices, P.rays, P.lines, ambient_dim=P.ambient_dim)


def everything(P):
    return P.vertices, P.rays, P.lines, P.facets, P.equations, P.incidence, P.edges, P.dim, P.is_bounded


def cube(dim, side=1):
    return Polyhedron.from_generators(list(product([0, side], repeat=dim)))


@given(polyhedra())
def test_the_listing_is_canonical_whatever_the_description(P):
    for twin in (from_own_facets(P), from_own_generators(P), pickle.loads(pickle.dumps(P))):
        assert twin == P and hash(twin) == hash(P)
        assert everything(twin) == everything(P)
    assert list(P.vertices) == sorted(set(P.vertices)) and list(P.rays) == sorted(set(P.rays))
    assert not any(dot(x, line) for x in P.vertices + P.rays for line in P.lines)
    assert from_own_facets(P).redundant == from_own_generators(P).redundant == ()


@given(polyhedra())
def test_incidence_and_edges_follow_from_the_coordinates(P):
    generators = [(1, v) for v in P.vertices] + [(0, r) for r in P.rays]
    tight = [{i for i, (a, b) in enumerate(P.facets) if dot(a, x) == t * b} for t, x in generators]
    assert list(P.incidence) == tight
    edges = [
        (i, j)
        for i, j in combinations(range(len(tight)), 2)
        if i < len(P.vertices) and sum(tight[i] & tight[j] <= rows for rows in tight) == 2
    ]
    assert list(P.edges) == edges


@given(st.data(), polyhedra())
def test_cutting_online_equals_starting_afresh(data, P):
    for a in data.draw(vectors(P.ambient_dim, 3, 1)):
        halfspace, before = Halfspace.ge(a, data.draw(st.integers(-2, 1))), everything(P)
        smaller = P.cut(halfspace)
        afresh = Polyhedron.from_inequalities(**vars(smaller.given))
        assert everything(smaller) == everything(afresh) and smaller.redundant == afresh.redundant
        assert smaller == P & Polyhedron.from_inequalities([halfspace.a], [halfspace.b])
        assert everything(P) == before
        P = smaller


@pytest.mark.parametrize("P", [cube(3), from_own_facets(cube(7))], ids=["generators", "inequalities"])
def test_a_cut_does_not_convert_again(P, monkeypatch):
    count = len(P.vertices)
    monkeypatch.setattr(IntegerCone, "of", None)
    assert len(P.cut(Halfspace.ge([1] * P.dim, "1/2")).vertices) == count - 1 + P.dim


@given(polyhedra())
def test_redundant_rows_can_go_together_and_no_other_can(P):
    def without(dropped):
        given, dim = P.given, P.ambient_dim
        if isinstance(given, Inequalities):
            kept = [i for i in range(len(given.A)) if i not in dropped]
            A, b = [given.A[i] for i in kept], [given.b[i] for i in kept]
            return Polyhedron.from_inequalities(A, b, given.A_eq, given.b_eq, ambient_dim=dim)
        points = [x for i, x in enumerate(given.vertices) if i not in dropped]
        rays = [x for i, x in enumerate(given.rays, len(given.vertices)) if i not in dropped]
        return Polyhedron.from_generators(points, rays, given.lines, ambient_dim=dim)

    count = len(P.given.A) if isinstance(P.given, Inequalities) else len(P.given.vertices + P.given.rays)
    assert without(P.redundant) == P
    assert all(without({*P.redundant, i}) != P for i in range(count) if i not in P.redundant)


@given(polyhedra(2), polyhedra(2), vectors(2, 5))
def test_membership_in_intersections_sums_and_shadows(P, Q, points):
    for x in points:
        assert (x in P & Q) == (x in P and x in Q)
        assert (x in P + Q) == (not (P & Q.affine_image([[-1, 0], [0, -1]], x)).is_empty)
        fibre = Polyhedron.from_inequalities(A_eq=[[0, 1]], b_eq=[x[1]])
        assert ([x[1]] in P.project([1])) == (not (P & fibre).is_empty)


@pytest.mark.parametrize("dim", range(1, 7))
def test_volumes_with_a_closed_formula(dim):
    axes = np.eye(dim, dtype=int)
    assert cube(dim, "2/3").volume == Fraction(2, 3) ** dim
    assert Polyhedron.from_generators([*axes, *-axes]).volume == Fraction(2**dim, factorial(dim))
    assert cube(dim).affine_image(np.triu(np.full((dim, dim), 3)), [7] * dim).volume == 3**dim


@given(st.integers(2, 4).flatmap(lambda dim: vectors(dim, 12, 6)))
def test_volume_against_qhull(points):
    P = Polyhedron.from_generators(points)
    assert P.volume == (pytest.approx(ConvexHull(points).volume) if P.dim == P.ambient_dim else 0)


def test_an_unbounded_solid_has_no_volume():
    with pytest.raises(xd.InputError, match="infinite"):
        _ = Polyhedron.from_generators(rays=[[1, 0], [0, 1]]).volume


@pytest.mark.parametrize("dim", [2, 6])
@pytest.mark.parametrize(
    "scales", [("1e300", "1e-300"), (10**1000 + 7, Fraction(1, 3**2100))], ids=["exponents", "digits"]
)
def test_extreme_numbers(dim, scales):
    matrix = [[Fraction(scales[i % 2]) * (1 + (i == j)) for j in range(dim)] for i in range(dim)]
    corners = sorted(tuple(dot(row, x) for row in matrix) for x in product([0, 1], repeat=dim))
    assert list(from_own_facets(Polyhedron.from_generators(corners)).vertices) == corners


def test_floats_are_scaled_and_shaped_for_numpy():
    P = Polyhedron.from_generators([["1/3", 0]], [[10**400, 1]])
    assert P.floats.vertices.tolist() == [[1 / 3, 0]] and P.floats.rays.tolist() == [[1, 0]]
    assert P.floats.lines.shape == (0, 2) and P.floats.b.shape == P.floats.b_eq.shape == (1,)
    assert Polyhedron.from_inequalities(ambient_dim=2).floats.b.shape == (0,)
    with pytest.raises(xd.InputError, match="beyond the range"):
        _ = Polyhedron.from_generators([[10**400]]).floats.vertices


def test_values_are_immutable_and_their_repr_computes_nothing(monkeypatch):
    monkeypatch.setattr(IntegerCone, "of", None)
    P = cube(3)
    assert repr(P) == "<Polyhedron in R^3, given points and rays: 8>"
    with pytest.raises(AttributeError):
        P.vertices = ()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Polyhedron.from_inequalities([[1, 2], [3]], [0, 0]), "A, row 2: has 1 entries"),
        (lambda: Polyhedron.from_inequalities([[1, 2]], [0, 0]), "b: has 2 entries, but A has 1"),
        (lambda: Polyhedron.from_inequalities([1, 2], [0]), "A, row 1: expected a list"),
        (lambda: Polyhedron.from_generators([[1, 2]], [[1]]), "rays: its rows have 1 entries"),
        (lambda: Polyhedron.from_generators([]), "give ambient_dim"),
        (lambda: Polyhedron.from_generators([], ambient_dim=10**12), "between 1 and"),
        (lambda: cube(2).project([2]), "from 0 to 1"),
        (lambda: cube(2).project([True, False]), "from 0 to 1"),
        (lambda: cube(2).cut(Halfspace.le([1], 0)), "has 1 coordinates"),
        (lambda: cube(2) & cube(3), "spaces differ"),
        (lambda: [1] in cube(2), "has 1 coordinates"),
    ],
)
def test_bad_input_names_its_cause(build, message):
    with pytest.raises(xd.InputError, match=message):
        build()


@pytest.mark.parametrize("shape", [(-1, 1), (1, -1)])
@pytest.mark.parametrize("kind", [np.array, np.ndarray.tolist, list, coo_matrix])
def test_a_column_or_a_single_row_is_a_vector(shape, kind):
    P, plain, eye = Polyhedron.from_generators([[0, 0], [4, 0], [0, 4]]), [1, 2], np.eye(2)
    v = kind(np.reshape(plain, shape))
    assert v in P and v in Halfspace.le(v, 5) and Halfspace.ge(v, 1) == Halfspace.ge(plain, 1)
    assert P + v == P + plain == P.affine_image(eye, v) and P - v == P - plain == P.preimage(eye, v)
    assert P.maximize(v).value == 8 and Halfspace(v, 1).a == Polyhedron.from_inequalities(eye, v).given.b
    for no_vector in (np.ones((2, 2)), np.ones((3, 1))):
        with pytest.raises(xd.InputError):
            P + kind(no_vector)
