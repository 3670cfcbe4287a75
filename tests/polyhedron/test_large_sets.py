"""Arrays, clouds, volumes and images at sizes where the plain conversion is not the way."""

import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import exactdd as xd
from exactdd import Polyhedron, monitor
from exactdd.arithmetic import dot, exact, integer_vector
from exactdd.engine import IntegerCone
from exactdd.polyhedron import Inequalities, costs, integer_form, spans, volume, witnesses
from exactdd.polyhedron.float_rows import integer_rows
from tests.polyhedron.by_programs import NUMBERS, awkward_sets, fresh, times_cube
from tests.support import corpus_file


def box(dim):
    return Polyhedron.from_inequalities(np.vstack([np.eye(dim), -np.eye(dim)]), np.ones(2 * dim))


def normal_rows(rows, dim, seed=0):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(rows, dim)), rng.uniform(1, 2, rows)


def test_an_array_means_what_its_entries_mean():
    rng = np.random.default_rng(0)
    A = (
        rng.normal(size=(300, 4))
        * 10.0 ** rng.choice([-320, -9, 0, 300], (300, 4))
        * rng.integers(0, 2, (300, 4))
    )
    assert integer_rows(A) == [integer_vector([exact(x) for x in row]) for row in A.tolist()]
    for array in (
        A,
        rng.integers(-9, 9, (300, 4)),
        rng.integers(2**62, size=(300, 4)),
        rng.random((300, 4), "f"),
    ):
        b = array[:, :1].copy()
        kept, listed = (
            Polyhedron.from_inequalities(array, b),
            Polyhedron.from_inequalities(array.tolist(), b.tolist()),
        )
        array[:], b[:] = 0, 0
        assert kept.given == listed.given and integer_form(kept).one_sided == integer_form(listed).one_sided
    assert Polyhedron.from_generators(np.full((600, 2), 0.1), numbers="typed").vertices == (
        (Fraction(1, 10),) * 2,
    )
    A[7, 2] = np.nan
    with pytest.raises(xd.InputError, match="vertices, row 8, entry 3: nan is not a finite"):
        Polyhedron.from_generators(A)
    with pytest.raises(xd.InputError, match="b: has 2 entries"):
        Polyhedron.from_inequalities(np.ones((300, 4)), np.ones(2))


def simplex_measures(P):
    """Volume and centroid in floats, from Qhull's triangles."""
    points = P.floats.vertices
    corners = points[ConvexHull(points, qhull_options="QJ").simplices] - points[0]
    sizes = np.abs(np.linalg.det(corners)) / np.prod(range(1, P.dim + 1))
    return sizes.sum(), points[0] + sizes @ corners.sum(axis=1) / sizes.sum() / (P.dim + 1)


@pytest.mark.parametrize("seed", range(4))
def test_both_ways_to_measure_agree(seed):
    rng = np.random.default_rng(seed)
    A = rng.integers(-2, 3, (7, 4)) if seed % 2 else rng.normal(size=(7, 4))
    solid = box(4) & Polyhedron.from_inequalities(A, [2] * 7)
    size, middle = simplex_measures(solid)
    assert float(solid.volume) == pytest.approx(size) and np.allclose(np.float64(solid.centroid), middle)
    matrix = rng.integers(-9, 9, (6, 4)).tolist()
    assert (matrix @ solid).centroid == tuple(dot(row, solid.centroid) for row in matrix)
    for P in (solid, matrix @ solid):
        form, c = integer_form(P), volume.generic_vector(P.ambient_dim)
        corners, pyramids = (
            volume._total(list(volume._corner_terms(form, 4, c, True))),
            volume._by_pyramids(form, 4, True),
        )
        assert [x / corners[0] for x in corners] == [x / pyramids[0] for x in pyramids]
        assert P is not solid or corners == pyramids


def test_an_edge_across_the_first_direction_is_no_obstacle():
    c = volume.generic_vector(5)
    matrix = np.eye(5, dtype=int).tolist()
    matrix[0][0], matrix[1][0] = c[1], -c[0]
    assert (matrix @ box(5)).volume == 32 * c[1]
    assert Polyhedron.from_generators([[1, 2]]).centroid == (1, 2)


@pytest.mark.parametrize("kind", NUMBERS)
def test_an_image_in_many_dimensions_stays_in_inequalities(kind):
    for _, P, _ in awkward_sets(kind, 8, "h"):
        if not P.is_empty:
            kept = range(P.ambient_dim // 2, P.ambient_dim)
            shadow = times_cube(P, 20).project(range(kept.start, kept.stop + 20))
            small = P.project(kept) & Polyhedron.from_inequalities(ambient_dim=len(kept))
            assert isinstance(shadow.given, Inequalities) and shadow == times_cube(small, 20)


def test_a_cube_mapped_to_3d_is_its_zonotope():
    matrix = np.random.default_rng(0).normal(size=(3, 14))
    zonotope = matrix @ box(14)
    assert (len(zonotope.vertices), len(zonotope.facets)) == (14 * 13 + 2, 14 * 13)
    assert zonotope.bounding_box.high == tuple(sum(map(exact, np.abs(row))) for row in matrix)
    assert xd.verify(xd.certify(zonotope)).ok


def test_needed_rows_against_a_loop_of_linprog():
    A, b = normal_rows(60, 7)
    tops = [-linprog(-A[i], A, b + (np.arange(60) == i), bounds=(None, None)).fun for i in range(60)]
    P = Polyhedron.from_inequalities(A, b)
    assert P.redundant == tuple(np.flatnonzero(tops < b)) != () and not integer_form(P).is_converted


def test_a_trial_converts_what_stays_small_and_leaves_the_rest_to_programs(monkeypatch):
    corners = Polyhedron.from_generators(list(product([0, 1], repeat=8)))
    assert len(corners.vertices) == 256 and integer_form(corners).is_converted
    monkeypatch.setattr(costs, "_COST_OF_A_PROGRAM", 5)
    curve = Polyhedron.from_generators([[t, t**2, t**3, t**4] for t in range(70)])  # 2,345 facets
    assert len(curve.vertices) == 70 and not integer_form(curve).is_converted
    assert len(curve.facets) == 70 * 67 // 2


def test_many_equations_of_floats_never_go_through_their_own_long_basis(monkeypatch):
    solutions, longest = spans._solutions, []

    def measured(matrix, *places):
        longest.append(matrix.bits)
        return solutions(matrix, *places)

    A, b = normal_rows(30, 50)
    P, Q = Polyhedron.from_inequalities(A[:10], b[:10], A[10:], 0 * b[10:]), Polyhedron.from_generators(A)
    assert (P.dim, P.redundant) == (30, ())
    monkeypatch.setattr(spans, "_solutions", measured)
    assert (len(P.equations), len(P.facets), len(P.lines), Q.dim, len(Q.equations)) == (20, 10, 20, 29, 21)
    assert max(longest) < 200
    assert not any(dot(facet.a, equation.a) for facet in P.facets for equation in P.equations)
    assert all(dot(a, Q.given.vertices[3]) == level for a, level in Q.equations)


def test_repeated_equations_and_lines():
    P = Polyhedron.from_inequalities(A_eq=[[1, 0], [0, 0], [2, 0], [1, 1], [0, 1]], b_eq=[1, 0, 2, 1, 0])
    assert (P.redundant_equations, P.redundant_lines) == ((1, 2, 4), ())
    Q = Polyhedron.from_generators(lines=[[1, 1], [-2, -2], [0, 1]])
    assert (Q.redundant_equations, Q.redundant_lines, box(2).redundant_equations) == ((), (1,), ())


def test_operations_on_inequalities_convert_nothing(monkeypatch):
    monkeypatch.setattr(IntegerCone, "of", None)
    P, turn = box(30), np.eye(30) + np.eye(30, k=1)
    assert (2 * P - P) == P == -P & P and (np.ones(30) + P).bounding_box.low == (0,) * 30
    assert (turn @ P).preimage(turn) == P < np.float64(1.5) * P and P.chebyshev_ball == ((0,) * 30, 1)
    assert not witnesses.is_cheap_to_convert(P) and witnesses.is_cheap_to_convert(box(3))


def test_many_questions_of_membership_end_in_a_conversion():
    P = Polyhedron.from_generators(list(product([0, 1], repeat=5)) + [["1/2"] * 5] * 20)
    assert [0.5] * 5 in P and not integer_form(P).is_converted
    assert all(([i / 50] * 5 in P) == (i <= 50) for i in range(80)) and integer_form(P).is_converted


def test_threads_can_share_a_set():
    P, objectives = Polyhedron.from_inequalities(*normal_rows(60, 10)), normal_rows(24, 10, 1)[0]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(P.maximize, objectives)) == list(map(fresh(P).maximize, objectives))


@pytest.mark.parametrize(
    ("unit", "work"),
    [
        ("rows", lambda: Polyhedron.from_inequalities(*normal_rows(80, 9)).redundant),
        ("facets", lambda: (normal_rows(3, 25)[0] @ box(25)).facets),
        ("coordinates", lambda: box(25).bounding_box),
        ("rows", lambda: box(25) - box(25)),
        ("rows", lambda: box(25) <= 2 * box(25)),
        ("points", lambda: Polyhedron.from_generators(normal_rows(5000, 3)[0]).vertices),
        ("vertices", lambda: box(6).volume),
    ],
)
def test_limits_stop_each_loop_and_say_where(unit, work, monkeypatch):
    def passed_limit(self, extra_bytes=0):
        return "a limit" if self.latest and self.latest.unit == unit and self.latest.done > 2 else None

    monkeypatch.setattr(monitor.Monitor, "passed_limit", passed_limit)
    with pytest.raises(xd.LimitError, match=f"after .* {unit}"), xd.limits(time_limit=100):
        work()


def test_values_with_5000_digits_have_a_repr():
    big = 10**5000
    segment = Polyhedron.from_generators([[0], [big]])
    values = [segment.facets[1], xd.Hyperplane([1], big), segment.given, (segment & segment).given]
    for value in (*values, segment.maximize([1]), segment.bounding_box, (2 * segment).chebyshev_ball):
        assert "1" + "0" * 5000 in repr(value)
    assert repr(xd.Halfspace([1], "1/2")) == "Halfspace(a=(Fraction(1, 1),), b=Fraction(1, 2))"


def counts(P):
    return {"vertices": len(P.vertices), "rays": len(P.rays), "facets": len(P.facets)}


ASKED = {
    "maximize": lambda P, case: str(P.maximize(case["c"]).value),
    "check": lambda P, case: "ok" if xd.check(P, **case["claim"]).ok else "not-ok",
    "pontryagin_difference": lambda P, case: counts(P - case["Q"]),
    "minkowski_sum": lambda P, case: counts(P + case["Q"]),
    "project": lambda P, case: counts(P.project(case["keep"])),
    "is_empty": lambda P, case: P.is_empty,
    "is_bounded": lambda P, case: P.is_bounded,
    "disjoint": lambda P, case: P.isdisjoint(case["Q"]),
    "subset": lambda P, case: case["Q"] >= P,
    "contains": lambda P, case: case["x"] in P,
    "volume": lambda P, case: str(P.volume),
    "vertex_count": lambda P, case: len(P.vertices),
    "chebyshev_radius": lambda P, case: f"{float(P.chebyshev_ball.radius):.15f}",
}


def test_the_questions_of_public_bug_reports():
    paths = sorted(corpus_file("questions").glob("*.json"))
    assert paths
    for path in paths:
        case = json.loads(path.read_text())
        for key in {"P", "Q"} & {*case}:
            build = Polyhedron.from_inequalities if "A" in case[key] else Polyhedron.from_generators
            case[key] = build(**case[key])
        assert ASKED[case["ask"]](case["P"], case) == case["expected"], path.name


def test_the_shadow_of_the_e_coli_polytope():
    P = xd.read(corpus_file("large/polytope_e_coli.ine"))
    A, b = np.float64(P.given.A), np.float64(P.given.b)
    shadow = P.project([0, 1]).floats
    for normal, level in list(zip(shadow.A, shadow.b))[::4]:
        assert -linprog(-np.pad(normal, (0, 22)), A, b, bounds=(None, None)).fun == pytest.approx(level)
