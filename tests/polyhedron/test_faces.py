from collections import Counter
from itertools import product

import pytest

from exactdd import InputError, Polyhedron
from tests.polyhedron.every_family import every_family, sets_of


def sides(ring):
    return list(zip(ring, ring[1:] + ring[:1]))


def determinant(a, b, c):
    return sum(a[j] * (b[j - 2] * c[j - 1] - b[j - 1] * c[j - 2]) for j in range(3))


def test_a_square_and_a_cube():
    assert Polyhedron.from_generators(list(product([0, 1], repeat=2))).faces == ((0, 2, 3, 1),)
    cube = Polyhedron.from_generators(list(product([0, 1], repeat=3)))
    assert str(cube.facets[0]) == "-x1 <= 0" and cube.faces[0] == (0, 1, 3, 2)


@every_family
def test_rings_close_the_surface_once_and_enclose_the_volume(family):
    for P, _ in sets_of(family):
        if not P.is_bounded or P.dim < 3:
            continue
        solid = P.project([0, 1, 2])
        if solid.dim < 3:
            continue
        v, rings = solid.vertices, solid.faces
        walked = Counter(side for ring in rings for side in sides(ring))
        assert walked == Counter([*solid.edges, *(edge[::-1] for edge in solid.edges)])
        assert all(row.slack(v[i]) == 0 for row, ring in zip(solid.facets, rings, strict=True) for i in ring)
        assert sum(determinant(v[r[0]], v[i], v[j]) for r in rings for i, j in sides(r)) == 6 * solid.volume
        (ring,), w = (polygon := P.project([0, 1])).faces, polygon.vertices
        assert sum(w[i][0] * w[j][1] - w[i][1] * w[j][0] for i, j in sides(ring)) == 2 * polygon.volume


@pytest.mark.parametrize(
    "tilt", [[[1, 0], [0, 1], [2, -3]], [[0, 0], [0, 1], [1, 0]], [[1, 0], [-1, 0], [0, 1]]]
)
def test_a_polygon_in_space_turns_about_the_normal_of_its_equation(tilt):
    flat = tilt @ Polyhedron.from_generators([[x, x * x] for x in range(-3, 4)])
    (ring,), v = flat.faces, flat.vertices
    assert sorted(tuple(sorted(side)) for side in sides(ring)) == list(flat.edges)
    assert sum(determinant(flat.equations[0].a, v[i], v[j]) for i, j in sides(ring)) > 0


def test_sets_without_faces():
    for points in ([], [[1, 2, 3]], [[1, 2, 3], [0, 0, 0]]):
        assert Polyhedron.from_generators(points, ambient_dim=3).faces == ()
    with pytest.raises(InputError, match="unbounded"):
        _ = Polyhedron.from_inequalities([[1, 1]], [0]).faces
    with pytest.raises(InputError, match="space has 4"):
        _ = Polyhedron.from_generators([[0] * 4]).faces
