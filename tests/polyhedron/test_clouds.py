"""Large clouds are sifted by floats, and stay arrays. No answer may show it."""

import pickle
from fractions import Fraction

import numpy as np
import pytest

from exactdd import Polyhedron
from exactdd.arithmetic import dot, exact_matrix, homogeneous
from exactdd.polyhedron import clouds, integer_form, witnesses
from exactdd.polyhedron.cloud_view import CloudView, unit_rows
from exactdd.polyhedron.float_rows import FloatRows

CLOUDS = {
    "normal": lambda rng: rng.normal(size=(700, 3)),
    "grid with repeats": lambda rng: rng.integers(0, 6, (700, 3)),
    "far from the origin": lambda rng: rng.normal(size=(700, 2)) + 1e15,
    "mixed units": lambda rng: rng.normal(size=(700, 3)) * [1e-100, 1, 1e100],
    "subnormal": lambda rng: rng.normal(size=(700, 2)) * 1e-320,
    "huge": lambda rng: rng.uniform(-1, 1, (700, 2)) * 1.7e308,
    "flat": lambda rng: rng.integers(-99, 99, (700, 2)) @ [[1, 0, 1], [0, 1, 1]],
    "flat but for rounding": lambda rng: rng.random((700, 1)) @ [[1, 0.3]],
    "turned in floats": lambda rng: rng.normal(size=(700, 2)) @ rng.normal(size=(2, 3)) + 1,
    "level": lambda rng: np.c_[rng.normal(size=(700, 2)), np.full(700, 0.3)],
    "a line in space": lambda rng: rng.integers(-999, 999, (700, 1)) @ [[1, 2, 3]] + [1, 0, 0],
    "flat but for one": lambda rng: np.c_[rng.normal(size=(700, 2)), 1e-300 * (np.arange(700) == 5)],
    "flat fractions": lambda rng: [
        [x, y, Fraction(x + y, 3)] for x, y in rng.integers(0, 99, (700, 2)).tolist()
    ],
    "tiny": lambda rng: rng.normal(size=(700, 2)) * 1e-200,
    "one point": lambda rng: np.ones((700, 2)),
    "along a slanted edge": lambda rng: np.vstack([[0, 0], rng.dirichlet([1, 1], 700) * [0.7, 0.3]]),
    "fractions": lambda rng: [
        [Fraction(x, 7) + 10**17, y] for x, y in rng.integers(0, 900, (700, 2)).tolist()
    ],
    "beyond floats": lambda rng: [[x * 10**400, y] for x, y in rng.integers(0, 99, (700, 2)).tolist()],
}


SIFTED = "normal", "mixed units", "flat", "turned in floats", "level", "a line in space", "flat fractions"


@np.errstate(under="ignore")
def cloud(kind):
    return CLOUDS[kind](np.random.default_rng(0))


@np.errstate(all="raise")
@pytest.mark.parametrize("kind", CLOUDS)
def test_sifting_a_cloud_changes_no_answer(kind, monkeypatch):
    points = cloud(kind)
    rays = [[1] * len(points[0])] * (kind == "grid with repeats")
    sifted = Polyhedron.from_generators(points, rays)
    answers = sifted.vertices, sifted.facets, sifted.incidence, sifted.redundant
    assert kind not in SIFTED or len(integer_form(sifted).candidates) < 150
    weights = witnesses.convex_weights(sifted, sifted.vertices[0])
    assert sifted.given.vertices[weights.index(max(weights))] == sifted.vertices[0]
    monkeypatch.setattr(clouds, "possibly_extreme", lambda view: range(len(view.given)))
    plain = Polyhedron.from_generators(points, rays)
    assert (plain.vertices, plain.facets, plain.incidence, plain.redundant) == answers


def test_the_filter_passes_no_point_that_is_not_strictly_inside():
    rng = np.random.default_rng(0)
    facet = tuple(rng.integers(10**17, 10**18, 5).tolist())
    points = np.hstack([np.ones((2000, 1)), rng.normal(size=(2000, 4))])
    points[:, 4] = -(points[:, :4] @ np.array(facet[:4], dtype=float)) / facet[4]
    points[:, 4] += rng.normal(size=2000) * 10.0 ** rng.integers(-17, -12, 2000)
    floats, view = unit_rows([facet]), CloudView.of(FloatRows(points), None)
    passed, _ = clouds._sift(floats, view.margins(floats), view.columns)
    is_inside = np.array([dot(facet, homogeneous(point[1:])) > 0 for point in points.tolist()])
    assert passed.any() and is_inside[passed].all()
    assert not is_inside[points @ floats[0] > 0].all()  # without the margin, floats do err here


@np.errstate(all="raise")
@pytest.mark.parametrize("kind", [kind for kind in CLOUDS if isinstance(cloud(kind), np.ndarray)])
def test_moves_images_and_boxes_of_a_cloud(kind):
    points, rng = cloud(kind), np.random.default_rng(1)
    P, dim = Polyhedron.from_generators(points), points.shape[1]
    corners = Polyhedron.from_generators(Polyhedron.from_generators(points).vertices)
    shift, matrix = rng.normal(size=dim), rng.normal(size=(dim - 1, dim))
    for step in (lambda X: X, lambda X: -3 * (X + shift), lambda X: matrix @ (X + shift) + shift[1:]):
        result, expected = step(P), step(corners)
        assert (result.bounding_box, result.vertices) == (expected.bounding_box, expected.vertices)
    assert "_exact" not in vars(integer_form(P).given.one_sided)
    moved = (P + [1] * dim).given.vertices
    assert moved == tuple(tuple(x + 1 for x in point) for point in exact_matrix(points))


def test_a_pickle_keeps_an_array_of_floats_as_one():
    points = np.random.default_rng(0).normal(size=(2000, 3))
    P = Polyhedron.from_generators(points)
    rows = Polyhedron.from_inequalities(points, 1 + points[:, 0] ** 2, [[1, 2, 3]], [0.1])
    sets = [P, rows, 2 * P + [0.1, 0.2, 0.3], P.project([2, 0])]
    pickles = list(map(pickle.dumps, sets))
    assert max(map(len, pickles)) < 1.5 * points.nbytes
    assert "_exact" not in vars(integer_form(P).given.one_sided)
    assert [pickle.loads(data).given for data in pickles] == [X.given for X in sets]


def test_a_cloud_of_many_dimensions_stays_an_array_on_its_way_to_few():
    rng = np.random.default_rng(0)
    points, turn = rng.normal(size=(600, 8)), rng.normal(size=(8, 8))
    P, listed = Polyhedron.from_generators(points), Polyhedron.from_generators(points.tolist())
    assert (turn @ P).bounding_box == (turn @ listed).bounding_box
    assert (turn @ P).project([0, 1]).vertices == (turn[:2] @ listed).vertices
    assert "one_sided" not in vars(integer_form(P))


def test_the_lowest_point_is_found_among_those_that_floats_cannot_tell_apart():
    rng, normal, floats_err = np.random.default_rng(0), [35, 21, 15], False
    for points in rng.dirichlet([1, 1, 1], (8, 500)) * [3, 5, 7]:
        values = [dot(normal, point) for point in exact_matrix(points)]
        floats_err |= values[(points @ normal).argmax()] < max(values)
        assert witnesses.support(Polyhedron.from_generators(points), normal).value == max(values)
    assert floats_err
