import json
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from scipy.spatial import ConvexHull

import exactdd as xd

CORNERS = np.array(list(product([0.0, 1.0], repeat=3)))
CUBE = xd.Polyhedron.from_inequalities(np.vstack([-np.eye(3), np.eye(3)]), [0, 0, 0, 1, 1, 1])
TRIANGLES = [(ring[0], b, c) for ring in CUBE.faces for b, c in pairwise(ring[1:])]
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
PYRAMID = np.array([[1, 0, 1], [-1, 0, 1], [0, 1, 1], [0, -1, 1], [0, 0, -1.0]]), np.array([1, 1, 1, 1, 0.0])


def turn(seed, dim=3):
    return np.linalg.qr(np.random.default_rng(seed).normal(size=(dim, dim)))[0]


def rotation(seed):
    return turn(seed) * np.sign(np.linalg.det(turn(seed)))


def own_lists(P):
    lists = {"incidence": P.incidence, "edges": P.edges}
    return lists | ({"faces": P.faces} if P.ambient_dim in (2, 3) and P.is_bounded else {})


def in_floats(P):
    F = P.floats
    parts = {"vertices": F.vertices, "rays": F.rays, "lines": F.lines}
    return parts | {"facets": (F.A, F.b), "equations": (F.A_eq, F.b_eq)}


def random_sets(count):
    rng = np.random.default_rng(7)
    for k in range(count):
        dim = 1 + k % 4
        entries = rng.integers(-2, 3, (dim + k % 7, dim)) * (1 if k % 3 else 0.1)
        units = 10.0 ** rng.integers(-5, 6, dim) if k % 5 == 0 else 1
        if k % 2:
            yield xd.Polyhedron.from_generators(entries @ (turn(k, dim) if k % 3 else np.eye(dim)) * units)
        else:
            yield xd.Polyhedron.from_inequalities(entries / units, rng.integers(0, 3, len(entries)))


@pytest.mark.parametrize("P", list(random_sets(70)))
def test_the_exact_lists_beside_rounded_entries_are_right(P):
    assert xd.check(P, **in_floats(P), **own_lists(P)).ok


def test_any_one_slip_in_the_lists_of_a_clear_set_is_wrong():
    A = np.array([[-1, 0, 0], [0, -1, 0], [0, 0, -1], [-1, -2, -1], [-3, -1, 0]])
    P = xd.Polyhedron.from_inequalities(A, [0, 0, 0, -2, -1])
    count = len(P.vertices + P.rays)
    for pair in combinations(range(count), 2):
        if pair[0] < len(P.vertices):
            assert xd.check(P, **in_floats(P), edges=set(P.edges) ^ {pair}).answers["edges"] == "wrong"
    for i, row in product(range(count), range(len(P.facets))):
        incidence = [rows ^ {row} if k == i else rows for k, rows in enumerate(P.incidence)]
        assert xd.check(P, **in_floats(P), incidence=incidence).answers["incidence"] == "wrong"


def test_a_bow_tie_is_no_square():
    P = xd.Polyhedron.from_generators(SQUARE)
    for ring in ([0, 1, 2, 3], [3, 2, 1, 0], [1, 2, 3, 0, 1]):
        assert xd.check(P, vertices=SQUARE, faces=[ring]).verdict == "exact"
    for rings in ([[0, 1, 3, 2]], [[0, 1, 2]], [[0, 1, 2, 3] * 2], [[0, 1, 2], [0, 2, 3]], []):
        assert xd.check(P, vertices=SQUARE, faces=rings).verdict == "wrong"
    assert "through the polygon" in str(xd.check(P, vertices=SQUARE, faces=[0, 1, 3, 2]))
    assert xd.check(P, vertices=SQUARE, edges=[(0, 1), (1, 3), (3, 2), (2, 0)]).verdict == "wrong"


def test_a_star_goes_round_twice():
    points = [[0, 0], [4, 0], [5, 3], [2, 5], [-1, 3]]
    result = xd.check(xd.Polyhedron.from_generators(points), vertices=points, faces=[[0, 2, 4, 1, 3]])
    assert result.verdict == "wrong"


def test_the_ring_that_geos_722_reports():
    e = 1.38777878e-17
    P = xd.Polyhedron.from_generators([[x, y] for x in (-0.2, e, 0.2, -e) for y in (-0.1, 0.1)])
    good = [[-0.2, -0.1], [-0.2, 0.1], [0.2, 0.1], [0.2, -0.1], [-0.2, -0.1]]
    bad = [*good[:3], [0, -0.1], [0, -0.1], *good[3:]]
    mended = [*good[:4], [0, -0.1], [0, -0.1], good[4]]
    results = [xd.check(P, vertices=V, faces=[range(len(V))], allow="redundant") for V in (good, bad, mended)]
    assert [(result.ok, result.verdict) for result in results] == [
        (True, "redundant"),
        (False, "wrong"),
        (True, "redundant"),
    ]


@pytest.mark.parametrize(
    ("faces", "words"),
    [
        (TRIANGLES[1:], "do not close"),
        (TRIANGLES + TRIANGLES[:1], "do not close"),
        (TRIANGLES * 2, "2 times"),
        ([], "cover nothing"),
        ([t[::-1] for t in TRIANGLES], "clockwise"),
        ([*TRIANGLES, (0, 1, 3), (3, 1, 0)], "clockwise"),
        ([(0, 1, 2, 3), *CUBE.faces[1:]], "crosses"),
        ([(0, 3, 5), (0, 6, 3), (0, 5, 6), (3, 6, 5)], "not lie on the surface"),
    ],
)
def test_a_faulty_surface_is_wrong(faces, words):
    result = xd.check(CUBE, vertices=CORNERS, faces=faces)
    assert result.verdict == "wrong"
    assert words in str(result)
    assert "<html" in result.to_html()


def test_a_facet_may_be_split_in_any_way():
    assert xd.check(CUBE, vertices=CORNERS, faces=TRIANGLES).verdict == "exact"
    # On x = 0, a square and an L round it, whose neighbours know nothing of the new points.
    points = [*CORNERS, [0, 0, 0.5], [0, 0.5, 0.5], [0, 0.5, 0]]
    faces = [(0, 8, 9, 10), (8, 1, 3, 2, 10, 9), *[ring for ring in CUBE.faces if max(ring) > 3]]
    assert xd.check(CUBE, vertices=points, faces=faces).verdict == "redundant"
    assert xd.check(CUBE, vertices=points, faces=faces[1:]).verdict == "wrong"
    apart = CORNERS[np.ravel(TRIANGLES)]
    assert xd.check(CUBE, vertices=apart, faces=np.arange(36).reshape(12, 3)).verdict == "redundant"


@pytest.mark.parametrize("matrix", [np.eye(3), rotation(1)])
def test_a_polygon_in_space_has_one_side_or_two(matrix):
    points = (CORNERS[:4] + 0.3) @ matrix
    P = xd.Polyhedron.from_generators(points)
    for faces in ([(0, 1, 3, 2)], [(0, 2, 3), (0, 3, 1)], [(0, 1, 3, 2), (0, 2, 1), (1, 2, 3)]):
        assert xd.check(P, vertices=points, faces=faces).ok
    for faces in ([(0, 1, 3)], [(0, 1, 3), (3, 1, 0)], [(0, 1, 3, 2)] * 2, [(0, 1, 2, 3)]):
        assert xd.check(P, vertices=points, faces=faces).verdict == "wrong"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("units", "shift"), [(1, 0), ([1e6, 1, 1e-6], 0), (1, 1e6)])
def test_a_turned_cube_may_have_the_merged_lists_or_the_exact_ones(seed, units, shift):
    points = CORNERS @ rotation(seed) * units + shift
    P = xd.Polyhedron.from_generators(points)
    assert len(P.edges) > 12 or shift
    assert xd.check(P, **in_floats(P), **own_lists(P)).ok
    for faces in (CUBE.faces, TRIANGLES):
        assert xd.check(P, vertices=points, edges=CUBE.edges, faces=faces).ok
    assert xd.check(P, vertices=points, edges=CUBE.edges[1:]).verdict == "wrong"
    assert xd.check(P, vertices=points, edges=[*CUBE.edges, (0, 3), (1, 2)]).verdict == "wrong"
    assert xd.check(P, vertices=points, edges=[*CUBE.edges, (0, 7)]).verdict == "wrong"
    assert xd.check(P, vertices=points, faces=TRIANGLES[1:]).verdict == "wrong"
    if not shift:
        facets = CUBE.floats.A @ rotation(seed) / units, CUBE.floats.b
        assert xd.check(P, vertices=points, facets=facets, incidence=CUBE.incidence).ok
        short = [sorted(CUBE.incidence[0])[1:], *CUBE.incidence[1:]]
        assert xd.check(P, vertices=points, facets=facets, incidence=short).verdict == "wrong"


@pytest.mark.parametrize("seed", range(4))
def test_an_apex_that_rounding_split_may_be_whole(seed):
    A, b = PYRAMID
    plain, P = (xd.Polyhedron.from_inequalities(rows, b) for rows in (A, A @ rotation(seed)))
    V = plain.floats.vertices
    incidence = [np.flatnonzero(A @ x == b) for x in V]
    lists = {"incidence": incidence, "edges": plain.edges, "faces": plain.faces}
    assert xd.check(P, vertices=V @ rotation(seed), **lists).ok
    assert xd.check(
        plain, vertices=P.floats.vertices @ rotation(seed).T, edges=P.edges, faces=P.faces
    ).verdict in (
        "close",
        "redundant",
    )
    lacking = [rows[:3] for rows in incidence]
    assert xd.check(P, vertices=V @ rotation(seed), incidence=lacking).verdict == "wrong"


def test_a_vertex_that_merged_into_an_edge_takes_its_edges_along():
    P = xd.Polyhedron.from_generators([*SQUARE, [0.5, -1e-15]])
    ring = [(0, 1), (1, 2), (2, 3), (3, 0)]
    assert xd.check(P, vertices=SQUARE, edges=ring, faces=[range(4)]).verdict == "close"
    assert xd.check(P, vertices=SQUARE, edges=ring[1:]).verdict == "wrong"


def test_what_a_rounding_of_the_input_explains_is_ill_posed():
    touched = xd.Polyhedron.from_inequalities([[-1, 0], [0, -1], [1, 0], [0, 1], [1, 1]], [0, 0, 1, 1, 2])
    incidence = [[0, 1], [1, 2], [2, 3], [3, 0]]
    result = xd.check(touched, vertices=SQUARE, incidence=incidence)
    assert result.verdict == "ill-posed"
    assert xd.check(result.nearby.problem, vertices=SQUARE, incidence=incidence).ok
    chord = [*CUBE.edges, (0, 3)]
    assert (
        xd.check(xd.Polyhedron.from_generators(CORNERS), vertices=CORNERS, edges=chord).verdict == "ill-posed"
    )
    assert xd.check(CUBE, vertices=CORNERS, edges=chord).verdict == "wrong"


def test_rows_that_a_rounding_makes_meet_excuse_the_lists_that_go_with_it():
    strip, tilted = (
        xd.Polyhedron.from_inequalities([[-1, 0], [1, -1], [-1, x]], [0, 1, 1]) for x in (1, 1 - 2**-52)
    )
    closed = xd.Polyhedron.from_inequalities([[-1, 0], [1, -1], [-1, 1 + 2**-52]], [0, 1, 1])
    for P in (tilted, closed):
        assert xd.check(strip, **in_floats(P), incidence=P.incidence, edges=P.edges).verdict != "wrong"


def test_a_far_bound_hides_no_stale_entry():
    A, b = [[-1, 0], [0, -1], [-1, -1], [1, 0], [0, 1], [-1, 0]], [0, 0, -1, 1e9, 1e9, 1e-5]
    V, incidence = [[1, 0], [1e9, 0], [1e9, 1e9], [0, 1e9], [0, 1]], [[1, 2], [1, 3], [3, 4], [4, 0]]
    P = xd.Polyhedron.from_inequalities(A, b)
    assert xd.check(P, vertices=V, incidence=[*incidence, [0, 2]]).verdict == "exact"
    assert not xd.check(P, vertices=V, incidence=[*incidence, [0, 2, 5]]).ok


def test_a_lost_vertex_is_the_fault_of_the_list_alone():
    P = xd.Polyhedron.from_generators(SQUARE)
    result = xd.check(P, vertices=SQUARE[:3], edges=[(0, 1), (1, 2), (2, 0)], faces=[[0, 1, 2]])
    assert result.counts == {"missing": 1}


def degenerate_rows(seed):
    rng, dim = np.random.default_rng(seed), 2 + seed % 3
    A = np.vstack([-np.eye(dim), rng.integers(-1, 2, (2 + seed % 6, dim))])
    return A @ (turn(seed, dim) if seed % 2 else np.eye(dim)), rng.integers(1, 3, len(A)) * 1.0


@pytest.mark.parametrize("seed", range(24))
def test_the_lists_of_cddlib_are_right(seed):
    cdd = pytest.importorskip("cdd")
    A, b = degenerate_rows(seed)
    theirs = cdd.polyhedron_from_matrix(cdd.matrix_from_array(np.c_[b, -A], rep_type=cdd.RepType.INEQUALITY))
    rows = np.array(cdd.copy_generators(theirs).array)
    order = np.argsort(-rows[:, 0], kind="stable").tolist()
    incidence, adjacency = cdd.copy_incidence(theirs), cdd.copy_adjacency(theirs)
    result = xd.check(
        xd.Polyhedron.from_inequalities(A, b),
        vertices=rows[rows[:, 0] == 1, 1:],
        rays=rows[rows[:, 0] != 1, 1:],
        incidence=[incidence[i] for i in order],
        edges=[(order.index(i), order.index(j)) for i in order for j in adjacency[i]],
    )
    assert set(result.answers.values()) <= {"exact", "close"}


@pytest.mark.parametrize("seed", range(12))
def test_the_lists_of_qhull_are_right(seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(0, 4, (40, 3)) * 0.1 if seed % 3 else rng.normal(size=(40, 3))
    points = points @ rotation(seed) if seed % 2 else points
    hull = ConvexHull(points)
    faces = np.searchsorted(hull.vertices, hull.simplices)
    V = points[hull.vertices]
    normals = np.cross(V[faces[:, 1]] - V[faces[:, 0]], V[faces[:, 2]] - V[faces[:, 0]])
    faces = np.where(((normals * hull.equations[:, :3]).sum(axis=1) < 0)[:, None], faces[:, ::-1], faces)
    incidence = [np.flatnonzero((faces == i).any(axis=1)) for i in range(len(V))]
    facets = hull.equations[:, :3], -hull.equations[:, 3]
    P = xd.Polyhedron.from_generators(points)
    assert xd.check(P, vertices=V, facets=facets, incidence=incidence, faces=faces, allow="redundant").ok


def test_a_mesh_must_close_however_it_is_wound(tmp_path):
    def verdict(faces):
        lines = ["OFF", f"8 {len(faces)} 0", *(" ".join(map(str, x)) for x in CORNERS)]
        (tmp_path / "cube.off").write_text("\n".join(lines + [f"3 {a} {b} {c}" for a, b, c in faces]))
        return xd.check(CUBE, tmp_path / "cube.off").verdict

    assert verdict(TRIANGLES) == verdict([sorted(t) for t in TRIANGLES]) == "exact"
    assert verdict(TRIANGLES[1:]) == verdict(TRIANGLES * 2) == "wrong"


def test_the_lists_stand_under_answers_in_json(tmp_path):
    claim = {"vertices": CORNERS.tolist(), "answers": {"edges": np.array(CUBE.edges[1:], float).tolist()}}
    (tmp_path / "claim.json").write_text(json.dumps(claim))
    assert "is missing" in str(xd.check(CUBE, tmp_path / "claim.json"))


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"edges": np.array(CUBE.edges) + 1}, "count from 0"),
        ({"edges": [(0, 1, 2)]}, "expected pairs"),
        ({"edges": [(0, -1)]}, "whole numbers from 0"),
        ({"edges": "01"}, "lists of places"),
        ({"faces": [[0, 1, 2.5]]}, "whole numbers"),
        ({"incidence": [[0]]}, "has 1 lists"),
        ({"incidence": [[6]] * 8}, "count from 0.*belongs in rays"),
        ({"incidence": [[7]] * 8}, "there are 6 rows"),
        ({"incidence": np.ones((8, 6), dtype=bool)}, "whole numbers"),
        ({"vertices": None, "edges": []}, "give vertices too"),
    ],
)
def test_unusable_lists_are_refused(claim, words):
    with pytest.raises(xd.InputError, match=words):
        xd.check(CUBE, **{"vertices": CORNERS} | claim)


def test_lists_that_the_problem_cannot_have_are_refused():
    with pytest.raises(xd.InputError, match="give facets too"):
        xd.check(xd.Polyhedron.from_generators(SQUARE), vertices=SQUARE, incidence=[[]] * 4)
    with pytest.raises(xd.InputError, match="unbounded"):
        xd.check(
            xd.Polyhedron.from_generators([[0, 0]], [[1, 0]]), vertices=[[0, 0]], rays=[[1, 0]], faces=[]
        )
