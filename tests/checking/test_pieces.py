import json
from itertools import product

import numpy as np
import pytest

import exactdd as xd

box, hull, rows = xd.Polyhedron.box, xd.Polyhedron.from_generators, xd.Polyhedron.from_inequalities
SQUARE = box([0, 0], [1, 1])
QUARTERS = [box(low, np.add(low, 0.5)) for low in product([0, 0.5], repeat=2)]


def witness(result, pieces):
    """Whether the set holds the point, and how many pieces do."""
    point = result.findings[0].witness.point
    assert result.verdict == "wrong"
    return point in result.exact, sum(point in piece for piece in pieces)


def voronoi(seed, dim, count, bounds, units=1.0, shift=0.0):
    rng = np.random.default_rng(seed)
    sites = rng.uniform(-1, 1, (count, dim))
    levels = (sites**2).sum(axis=1) / 2
    limits = bounds and [tuple(u * np.array(bounds) + shift) for u in units * np.ones(dim)]
    pieces = []
    for i, site in enumerate(sites):
        lengths = rng.uniform(0.5, 2, count - 1)
        A = np.delete(sites - site, i, axis=0) / units / lengths[:, None]
        pieces.append(
            rows(A, np.delete(levels - levels[i], i) / lengths + A.sum(axis=1) * shift, bounds=limits)
        )
    return rows(np.zeros((0, dim)), [], bounds=limits, ambient_dim=dim), pieces


def test_the_difference_that_tulip_67_reports():
    removed, rest = QUARTERS[::3], QUARTERS[1:3]
    assert xd.check(SQUARE, pieces=removed + rest).verdict == "exact"
    pieces = [*removed, QUARTERS[1], box([0.5, 0], [1, 1])]
    result = xd.check(SQUARE, pieces=pieces)
    assert witness(result, pieces) == (True, 2)
    assert "pieces 2 and 4 overlap" in str(result)
    assert "<html" in result.to_html()


@pytest.mark.parametrize(
    ("dim", "bounds", "units", "shift"),
    [
        (1, (-1, 1), 1, 0),
        (2, (-1, 1), 1, 0),
        (2, (-1, 1), np.array([1e6, 1e-6]), 0),
        (2, (-1, 1), 1e-9, 0),
        (2, (-1, 1), 1e9, 0),
        (2, (-1, 1), 1, 1e7),
        (2, (-1e9, 1e9), 1, 0),
        (2, None, 1, 0),
        (3, (-1, 1), 1, 0),
        (3, None, 1, 0),
    ],
)
def test_a_float_partition_is_ok_until_a_piece_is_lost_or_repeated(dim, bounds, units, shift):
    whole, pieces = voronoi(dim, dim, 8, bounds, units, shift)
    assert xd.check(whole, pieces=pieces).verdict == "close"
    assert witness(xd.check(whole, pieces=pieces[1:]), pieces[1:]) == (True, 0)
    assert witness(xd.check(whole, pieces=pieces + pieces[:1]), pieces + pieces[:1]) == (True, 2)


@pytest.mark.parametrize("far", [1, 1e6, 1e12, np.inf])
@pytest.mark.parametrize("small", [1e-1, 1e-5])
def test_a_small_piece_is_not_lost_beside_a_huge_one(far, small):
    whole = rows([[0, 0]], [0], bounds=(0, far))
    pieces = [whole & rows([[-1, 0]], [-small]), whole & rows([[1, 0], [0, -1]], [small, -small])]
    assert witness(xd.check(whole, pieces=pieces), pieces) == (True, 0)
    assert xd.check(whole, pieces=[*pieces, box([0, 0], [small, small])]).verdict == "exact"


@pytest.mark.parametrize("step", [1e-15, -1e-15, 1e-6, -1e-6])
def test_a_border_may_be_off_by_rounding_alone(step):
    for pieces in ([box([0, 0], [0.5 + step, 1]), box([0.5, 0], [1, 1])], [box([0, 0], [1 + step, 1])]):
        assert xd.check(SQUARE, pieces=pieces).verdict == ("close" if abs(step) < 1e-8 else "wrong")
        assert xd.check(SQUARE, pieces=pieces, tol=1e-4).ok
        assert not xd.check(SQUARE, pieces=pieces, tol=0).ok


def test_a_piece_that_sticks_out_gives_a_point_outside():
    for piece in (box([0, 0], [1, 1.5]), hull(SQUARE.vertices, [[1, 1]])):
        assert witness(xd.check(SQUARE, pieces=[piece]), [piece]) == (False, 1)


@pytest.mark.parametrize("matrix", [[[1, 0, 1], [0, 1, 2]], np.random.default_rng(0).normal(size=(2, 3))])
def test_a_flat_set_is_filled_in_its_own_plane(matrix):
    whole, *pieces = (hull(P.floats.vertices @ np.array(matrix) + 0.1) for P in (SQUARE, *QUARTERS))
    assert xd.check(whole, pieces=pieces).ok
    assert witness(xd.check(whole, pieces=pieces[1:]), pieces[1:]) == (True, 0)
    assert "overlap" in str(xd.check(whole, pieces=[*pieces, whole]))
    assert "sticks out" in str(xd.check(whole, pieces=[pieces[0] + [0, 0, 1e-5], *pieces[1:]]))


def test_empty_and_flat_pieces_neither_fill_nor_overlap():
    nothing, point, plane = rows([[0, 0]], [-1]), hull([[1, 1]]), rows([[0, 0]], [1])
    assert xd.check(SQUARE, pieces=[*QUARTERS, nothing, hull([[0, 0], [1, 1]])]).verdict == "exact"
    for whole in (nothing, point, plane, hull([[0, 0]], lines=[[1, 1]])):
        assert xd.check(whole, pieces=[whole]).verdict == "exact"
        assert xd.check(whole, pieces=[whole, whole]).ok == xd.check(whole, pieces=[]).ok == whole.is_empty
    assert xd.check(nothing, pieces=[point]).verdict == "wrong"


def test_a_set_that_rounding_empties_is_ill_posed():
    whole = rows([[1], [-1]], [0.3, -(0.1 + 0.2)])
    assert xd.check(whole, pieces=[hull([[0.3]])]).verdict == "ill-posed"


def test_random_boxes_agree_with_counting_cells():
    rng = np.random.default_rng(0)
    for _ in range(40):
        ends = [[[0, 0], [1, 3]], [[1, 0], [3, 1]], [[1, 1], [2, 3]], [[2, 1], [3, 3]]]
        ends = np.sort(np.clip(ends + rng.choice([-1, 0, 1], (4, 2, 2), p=[0.04, 0.92, 0.04]), 0, 3), axis=1)
        counts = np.zeros((3, 3))
        for (a, b), (c, d) in ends:
            counts[a:c, b:d] += 1
        result = xd.check(box([0, 0], [3, 3]), pieces=[box(*pair) for pair in ends])
        assert set(result.counts) == {
            k for k, n in (("missing", 1 - counts), ("incorrect", counts - 1)) if n.max() > 0
        }


def test_pieces_stand_under_answers_in_json(tmp_path):
    pieces = [{"vertices": piece.floats.vertices.tolist()} for piece in QUARTERS]
    (tmp_path / "claim.json").write_text(json.dumps({"answers": {"pieces": pieces}}))
    assert xd.check(SQUARE, tmp_path / "claim.json").verdict == "exact"


@pytest.mark.parametrize(
    ("pieces", "words"),
    [(SQUARE, "list of sets"), ([3], "piece 1 must be"), ([box([0], [1])], "piece 1 has")],
)
def test_what_are_no_pieces_is_refused(pieces, words):
    with pytest.raises(xd.InputError, match=words):
        xd.check(SQUARE, pieces=pieces)


@pytest.mark.parametrize(
    ("far", "units", "scale"),
    [
        (1, [1e-7, 1e3], None),
        (1e15, [1, 1], None),
        (1e4, [1e6, 1e-6], None),
        (1e15, [1e-7, 1e3], [1e-7, 1e3]),
    ],
)
@pytest.mark.parametrize("step", [1e-4, -1e-4])
def test_far_bounds_and_mixed_units_hide_no_moved_border(far, units, scale, step):
    whole, pieces = voronoi(2, 2, 6, (-far, far), np.array(units))
    moved = [pieces[0] + step * np.array(units) & whole, *pieces[1:]]
    assert xd.check(whole, pieces=pieces, scale=scale).ok
    assert not xd.check(whole, pieces=moved, scale=scale).ok


@pytest.mark.parametrize("far", [1e8, 1e9])
def test_a_long_slanted_strip_loses_no_piece_at_its_far_end(far):
    A = [[-1, 0], [1, -1], [-1, 1]]
    endless, strip = (xd.Polyhedron.from_inequalities(A, [0, 0, 2], bounds=(None, x)) for x in (None, far))
    half = xd.Polyhedron.from_generators([[0, 0], [0, 2], [far - 2, far]])
    assert not xd.check(strip, pieces=[half]).ok and not xd.check(endless, pieces=[strip]).ok


def test_pieces_that_are_right_to_their_last_place_are_no_bug():
    corners = np.array([[-1, -1 / 3], [2, 2 / 3], [0, 1]]) * 1e7
    triangle, printed = map(
        xd.Polyhedron.from_generators, (corners, np.char.mod("%.10g", corners).astype(float))
    )
    assert xd.check(triangle, pieces=[printed]).verdict == "ill-posed"
    assert xd.check(triangle, pieces=[printed + np.array([0, 1])]).verdict == "wrong"
    A, total, cut = [[-1, 0, 0], [1, 0, 0], [0, 0, -1], [0, 0, 1], [1, 1, 0]], 1e9, 1 / 7
    whole, *pieces = (
        xd.Polyhedron.from_inequalities(A, [0, total, 0, *ends], [[1, 1, 1]], [total])
        for ends in ([1, total], [cut, total], [1, total - cut])
    )
    assert xd.check(whole, pieces=pieces, allow="ill-posed").ok
