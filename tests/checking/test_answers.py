"""Answers that are not lists: yes or no, numbers, boxes and balls."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.checking.findings.report import check_json
from tests.checking.inputs import hull, rows
from tests.checking.witnesses import assert_proofs_are_true
from tests.support import run

inf = math.inf


def box(low, high):
    eye = np.eye(len(low), dtype=int)
    return rows(np.vstack([-eye, eye]), [*[-x for x in low], *high])


TRIANGLE = rows([[-1, 0], [0, -1], [3, 1]], [0, 0, 1])
CORNERS = hull(TRIANGLE.vertices)
SQUARE = box([0, 0], [1, 1])
SEGMENT = box([0, 0], [1, 0])
NOTHING = rows([[1, 1], [-1, -1]], [0, -1])
HAIRLINE = box([0, 0.1 + 0.2], [1, 0.3])  # empty by one rounding
QUADRANT = rows([[-1, 0], [0, -1]], [0, 0])
STRIP = rows([[1, 1], [-1, -1]], [1, 1])
LONG_WEDGE = rows([[-1, 0], [1, -1], [-1 + 2**-52, 1]], [0, 0, 1])  # its sides meet at 4.5e15
MIXED = box([0, 0], [10**6, Fraction(1, 10**6)])
FAR = box([10**9, 0], [10**9 + 1, 1])
SLIVER = hull([[0, 0], [1, 1], [0.5, 0.5 + 2**-53]])
RADIUS = float(TRIANGLE.chebyshev_ball.radius)


@pytest.mark.parametrize(
    ("problem", "claim", "verdict"),
    [
        (TRIANGLE, {"empty": False}, "exact"),
        (TRIANGLE, {"empty": np.True_}, "wrong"),
        (CORNERS, {"empty": True}, "wrong"),
        (NOTHING, {"empty": False}, "wrong"),
        (rows([[0, 0]], [-1]), {"empty": False}, "wrong"),
        (hull([], ambient_dim=2), {"empty": False}, "wrong"),
        (HAIRLINE, {"empty": False}, "ill-posed"),
        (SEGMENT, {"empty": True}, "ill-posed"),
        (rows([[1, 0], [-1, 0]], [1, 0], [[0, 1]], [0]), {"empty": True}, "wrong"),
        (MIXED, {"empty": True}, "wrong"),
        (FAR, {"empty": True}, "wrong"),
        (QUADRANT, {"bounded": True}, "wrong"),
        (STRIP, {"bounded": True}, "wrong"),
        (rows([[-1, 0], [0, 1], [0, -1]], [0, 1, 0]), {"bounded": True}, "wrong"),
        (TRIANGLE, {"bounded": False}, "wrong"),
        (NOTHING, {"bounded": False}, "wrong"),
        (LONG_WEDGE, {"bounded": False}, "ill-posed"),
        (TRIANGLE, {"dim": 2}, "exact"),
        (TRIANGLE, {"dim": 1}, "wrong"),
        (TRIANGLE, {"dim": 3}, "wrong"),
        (TRIANGLE, {"dim": -1}, "wrong"),
        (QUADRANT, {"dim": 1}, "wrong"),
        (MIXED, {"dim": 1}, "wrong"),
        (SEGMENT, {"dim": 2}, "wrong"),
        (hull([[0, 0], [1, 1]]), {"dim": 2}, "wrong"),
        (SLIVER, {"dim": 1}, "ill-posed"),
        (SLIVER, {"dim": 0}, "wrong"),
        (HAIRLINE, {"dim": 1}, "ill-posed"),
        (NOTHING, {"dim": 0}, "wrong"),
        (TRIANGLE, {"contains": ([0.1, 0.1], True)}, "exact"),
        (TRIANGLE, {"contains": ([0.1, 0.1], False)}, "wrong"),
        (CORNERS, {"contains": ([0.1, 0.1], False)}, "wrong"),
        (CORNERS, {"contains": ([0.3, 0.3], True)}, "wrong"),
        (TRIANGLE, {"contains": ([0.1, 0.7], True)}, "exact"),
        (TRIANGLE, {"contains": ([0.1, 0.7], False)}, "ill-posed"),
        (CORNERS, {"contains": ([-1e-17, 0.5], True)}, "ill-posed"),
        (TRIANGLE, {"contains": ([0, math.nan], True)}, "wrong"),
        (QUADRANT, {"contains": ([0, inf], False)}, "exact"),
        (MIXED, {"contains": ([5, 1.001e-6], True)}, "wrong"),
        (LONG_WEDGE, {"contains": ([-0.01, 0.5], True)}, "wrong"),
        (TRIANGLE, {"subset_of": (SQUARE, True)}, "exact"),
        (SQUARE, {"subset_of": (TRIANGLE, True)}, "wrong"),
        (SEGMENT, {"subset_of": (CORNERS, True)}, "wrong"),
        (TRIANGLE, {"subset_of": (box([-1, -1], [2, 2]), False)}, "wrong"),
        (TRIANGLE, {"subset_of": (SQUARE, False)}, "ill-posed"),
        (box([0, 0], [0.1 + 0.2, 1]), {"subset_of": (box([0, 0], [0.3, 1]), True)}, "ill-posed"),
        (QUADRANT, {"subset_of": (SQUARE, True)}, "wrong"),
        (NOTHING, {"subset_of": (SQUARE, False)}, "wrong"),
        (TRIANGLE, {"disjoint_from": (box([0.3, 0.3], [1, 1]), False)}, "wrong"),
        (CORNERS, {"disjoint_from": (SQUARE, True)}, "wrong"),
        (SEGMENT, {"disjoint_from": (box([0.4, -1], [0.6, 1]), True)}, "wrong"),
        (SQUARE, {"disjoint_from": (box([1, 0], [2, 1]), True)}, "ill-posed"),
        (SQUARE, {"disjoint_from": (hull([[1, 0], [1, 1]]), True)}, "ill-posed"),
        (SEGMENT, {"disjoint_from": (SEGMENT, True)}, "ill-posed"),
        (SQUARE, {"disjoint_from": (NOTHING, False)}, "wrong"),
        (TRIANGLE, {"maximum": ([1, 0], "1/3")}, "exact"),
        (TRIANGLE, {"maximum": ([1, 0], 1 / 3)}, "close"),
        (TRIANGLE, {"maximum": ([1, 0], 0.3333)}, "wrong"),
        (TRIANGLE, {"maximum": ([1, 0], inf)}, "wrong"),
        (TRIANGLE, {"maximum": ([1, 0], None)}, "wrong"),
        (TRIANGLE, {"maximum": ([1, 0], math.nan)}, "wrong"),
        (QUADRANT, {"maximum": ([1, 0], inf)}, "exact"),
        (QUADRANT, {"maximum": ([1, 0], None)}, "exact"),
        (QUADRANT, {"maximum": ([1, 0], 1e30)}, "wrong"),
        (NOTHING, {"maximum": ([1, 0], -inf)}, "exact"),
        (NOTHING, {"maximum": ([1, 0], 0)}, "wrong"),
        (HAIRLINE, {"maximum": ([1, 0], 1)}, "ill-posed"),
        (HAIRLINE, {"maximum": ([1, 0], 7)}, "wrong"),
        (MIXED, {"maximum": ([0, 1], 0.999e-6)}, "wrong"),
        (FAR, {"maximum": ([1, 0], 10**9 + 0.9)}, "wrong"),
        (rows([[6e-17, 1]], [1]), {"maximum": ([0, 1], 1)}, "ill-posed"),
        (TRIANGLE, {"bounding_box": ([0, 0], [1 / 3, 1])}, "close"),
        (TRIANGLE, {"bounding_box": ([0, 0], [1, 1])}, "wrong"),
        (QUADRANT, {"bounding_box": ([0, 0], [None, inf])}, "exact"),
        (QUADRANT, {"bounding_box": ([None, 0], [None, None])}, "wrong"),
        (NOTHING, {"bounding_box": ([inf, inf], [-inf, -inf])}, "exact"),
        (NOTHING, {"bounding_box": ([None, None], [None, None])}, "wrong"),
        (MIXED, {"bounding_box": ([0, 0], [1e6, 0.9e-6])}, "wrong"),
        (TRIANGLE, {"chebyshev_ball": ([RADIUS, RADIUS], RADIUS)}, "close"),
        (TRIANGLE, {"chebyshev_ball": ([RADIUS, RADIUS], 0.999 * RADIUS)}, "wrong"),
        (TRIANGLE, {"chebyshev_ball": ([RADIUS, 0.5], RADIUS)}, "wrong"),
        (TRIANGLE, {"chebyshev_ball": (None, RADIUS)}, "wrong"),
        (TRIANGLE, {"chebyshev_ball": (None, 0)}, "wrong"),
        (box([0, 0], [9, 1]), {"chebyshev_ball": ([7, 0.5], 0.5)}, "exact"),
        (MIXED, {"chebyshev_ball": ([1, 5e-7], 4e-7)}, "wrong"),
        (SEGMENT, {"chebyshev_ball": ([0.3, 0], 0)}, "exact"),
        (SEGMENT, {"chebyshev_ball": ([3, 0], 0)}, "wrong"),
        (NOTHING, {"chebyshev_ball": (None, 0)}, "exact"),
        (NOTHING, {"chebyshev_ball": ([0, 0], 0)}, "wrong"),
        (QUADRANT, {"chebyshev_ball": (None, inf)}, "exact"),
        (QUADRANT, {"chebyshev_ball": ([1, 1], 1)}, "wrong"),
        (TRIANGLE, {"volume": 1 / 6}, "close"),
        (CORNERS, {"volume": 1 / 3}, "wrong"),
        (TRIANGLE, {"volume": -1 / 6}, "wrong"),
        (MIXED, {"volume": 1.001}, "wrong"),
        (SEGMENT, {"volume": 1e-17}, "close"),
        (SEGMENT, {"volume": 1}, "wrong"),
        (SLIVER, {"volume": 0}, "ill-posed"),
        (QUADRANT, {"volume": inf}, "exact"),
        (QUADRANT, {"volume": 0}, "wrong"),
        (NOTHING, {"volume": 0}, "exact"),
        (TRIANGLE, {"centroid": [1 / 9, 1 / 3]}, "close"),
        (hull([[0, 0], [3, 0], [0, 1], [1, 1]]), {"centroid": [1, 0.5]}, "wrong"),  # the vertices' mean
        (MIXED, {"centroid": [5e5, 4e-7]}, "wrong"),
        (SLIVER, {"centroid": [0.4, 0.4]}, "ill-posed"),
        (QUADRANT, {"centroid": [1, 1]}, "wrong"),
        (QUADRANT, {"centroid": [math.nan, math.nan]}, "exact"),
    ],
)
def test_verdicts(problem, claim, verdict):
    result = xd.check(problem, **claim)
    assert (result.verdict, result.answers) == (verdict, dict.fromkeys(claim, verdict)), str(result)
    assert result.ok == (verdict in ("exact", "close")) == (result.backward_error is None)
    assert (result.nearby is not None) == (verdict == "ill-posed")
    assert verdict != "ill-posed" or result.backward_error <= 1e-14
    assert str(result).startswith(verdict) and json.dumps(check_json(result), allow_nan=False)
    assert_proofs_are_true(result, claim)


def test_the_backward_error_tells_a_threshold_from_a_slip():
    assert xd.check(SQUARE, contains=([1 + 5e-7, 0.5], True)).backward_error == Fraction(1, 10**6)
    assert xd.check(SQUARE, contains=([3, 0.5], True)).backward_error == 1
    assert xd.check(box([0, 0.5 + 1e-6], [1, 0.5]), empty=False).backward_error == Fraction(1, 10**5)


def test_the_worst_answer_decides_and_each_is_named():
    result = xd.check(TRIANGLE, vertices=TRIANGLE.vertices, volume=1 / 6, dim=1, empty=True)
    assert result.answers == {"empty": "wrong", "dim": "wrong", "volume": "close"}
    assert (result.verdict, result.counts) == ("wrong", {"incorrect": 2})
    assert "the dimension is said to be 1" in str(result) and "Listed: 3 vertices" in str(result)
    assert not xd.check(TRIANGLE, vertices=[[0, 0]], volume=1 / 6)
    assert xd.check(HAIRLINE, empty=False, allow="ill-posed")
    assert not xd.check(HAIRLINE, empty=False, volume=1, allow="ill-posed")


def test_a_set_too_large_to_convert():
    rng = np.random.default_rng(0)
    large = rows(rng.normal(size=(60, 20)), np.ones(60))
    value = float(large.maximize(np.ones(20)).value)
    result = xd.check(large, empty=False, maximum=(np.ones(20), value), contains=(np.full(20, 9), True))
    assert result.answers == {"empty": "exact", "contains": "wrong", "maximum": "close"}
    assert "breaks that by" in str(result) and "<table" in result._repr_html_()
    assert not xd.polyhedron.integer_form(large).is_converted


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ({"empty": "no"}, "empty: expected True or False"),
        ({"empty": 2}, "empty: expected True or False"),
        ({"dim": 1.5}, "dim: expected a whole number"),
        ({"volume": True}, "volume: expected a number"),
        ({"contains": [0, 0, 1]}, "contains: expected a pair"),
        ({"contains": ([0], True)}, "x has 1 entries"),
        ({"subset_of": (box([0], [1]), True)}, "second set has dimension 1"),
        ({"subset_of": ("file.ine", True)}, "must be a Polyhedron"),
        ({"volume": 1, "eps": 0.1}, "eps: applies only to a list"),
    ],
)
def test_bad_answers_name_their_fault(claim, cause):
    with pytest.raises(xd.InputError, match=cause):
        xd.check(TRIANGLE, **claim)


def test_answers_in_json(tmp_path):
    problem, claim, page = tmp_path / "problem.json", tmp_path / "claim.json", tmp_path / "page.html"
    xd.write(TRIANGLE, problem)
    answers = {
        "subset_of": [{"vertices": [[0, 0], [1, 0], [0, 1]]}, True],
        "bounding_box": [[0, 0], ["1/3", None]],
        "volume": 0.16666666667,
    }
    claim.write_text(json.dumps({"dim": 7, "answers": answers}))
    done = run("check", problem, claim, "--json", "--html", page)
    report = json.loads(done.stdout)
    assert report["answers"] == {"subset_of": "exact", "bounding_box": "wrong", "volume": "close"}
    assert report["findings"][0]["witness"]["claimed"] == "inf" and report["backward_error"] == "1"
    assert "greatest value of x2" in page.read_text(encoding="utf-8")
    claim.write_text('{"answers": {"volumes": 1}}')
    with pytest.raises(xd.InputError, match="'volumes' is not known; use volume"):
        xd.check(TRIANGLE, claim)


def test_a_radius_may_lack_what_the_rounding_of_its_center_costs():
    half = 2**-37
    strip = rows([[-7, -1], [0, -1], [0, 1], [8, -5]], [-49, half, half, 111])
    far = box([2**30, -half], [2**31, half])
    for problem, center, radius, verdict in [
        (strip, 7.000000000007348, 7.2741755573835824e-12, "close"),
        (strip, 10, 7.2741755573835824e-12, "wrong"),  # no row near this center depends on its rounding
        (strip, 7 + half / 2, 0.49 * half, "wrong"),
        (far, 2**30, 0, "ill-posed"),
        (far, 2**30 + 1, 0, "wrong"),
    ]:
        assert xd.check(problem, chebyshev_ball=((center, 0), radius)).verdict == verdict, center
