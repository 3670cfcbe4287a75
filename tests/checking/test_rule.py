"""Single cases at the edges of the rule in docs/verdicts.md."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd import InputError, Polyhedron
from exactdd.checking.geometry.hull import Hull
from tests.checking.witnesses import recheck

hull, rows = Polyhedron.from_generators, Polyhedron.from_inequalities
SQUARE = [[0, 0], [0, 1], [1, 0], [1, 1]]
AXES = [[1, 0], [0, 1]]


def check(problem, **claim):
    result = xd.check(problem, **claim)
    recheck(result)
    assert str(result).startswith(result.verdict) and len(str(result).splitlines()) < 30
    return result


def kinds(result):
    return {(finding.kind, finding.of) for finding in result.findings}


def test_the_tolerance_is_decided_exactly():
    edge = 1 + Fraction(1, 10**8)
    assert check(hull(SQUARE), vertices=[*SQUARE[:3], [edge, 1]]).verdict == "close"
    assert not check(hull(SQUARE), vertices=[*SQUARE[:3], [edge + Fraction(1, 10**15), 1]]).ok
    assert check(hull(SQUARE), vertices=[*SQUARE[:3], [1 + 2**-52, 1]], tol=0).verdict == "wrong"
    assert check(hull(SQUARE), vertices=SQUARE, tol=0).verdict == "exact"


@pytest.mark.parametrize("scale", [Fraction(1, 10**900), 10**900])
def test_numbers_beyond_the_floats(scale):
    square = [[x * scale for x in point] for point in SQUARE]
    nudged = [[x * (1 + Fraction(1, 10**12)) for x in point] for point in square]
    assert check(hull(square), vertices=nudged).verdict == "close"
    assert check(hull(square), vertices=nudged[1:]).verdict == "wrong"
    assert check(hull(square), vertices=SQUARE).verdict == "wrong"
    assert check(hull(SQUARE), vertices=square).verdict == "wrong"
    assert check(hull(square), facets=hull(nudged).facets).verdict == "close"
    assert check(hull(square), facets=hull(SQUARE).facets).verdict == "wrong"


def test_few_points_do_not_pass_for_a_far_shape():
    cube = [[10**9 + x for x in corner] for corner in itertools.product([0, 1], repeat=3)]
    assert check(hull(cube), vertices=cube[:1]).verdict == "wrong"
    box = [[10**9 * (1 + x), y] for x, y in SQUARE]
    assert check(hull(box), vertices=box[::2]).verdict == "wrong"


def test_nor_for_a_far_shape_that_is_unbounded_or_flat():
    stairs = [[10**9 + x, 10**9 + y] for x, y in [[0, 3], [1, 1], [3, 0]]]
    assert check(hull(stairs, AXES), vertices=stairs[:1], rays=AXES).verdict == "wrong"
    flat, lifted = ([[x, y, z] for x, y in SQUARE] for z in (10**9, 10**9 + 5))
    assert check(hull(flat), vertices=lifted).verdict == "wrong"


def test_a_large_shape_may_be_noisy_at_the_origin():
    square = np.array(SQUARE) * 1e9
    assert check(hull(square), vertices=square + 2e-7).verdict == "close"


@pytest.mark.parametrize(
    "corners", [[[10**15 + x, y] for x, y in SQUARE], [[10**13 * (1 + x), y] for x, y in SQUARE]]
)
def test_a_huge_coordinate_does_not_blur_another(corners):
    assert check(hull(corners), vertices=corners[::2]).verdict == "wrong"


@pytest.mark.parametrize("away", [10**13, 10**15])
def test_a_blurred_shape_is_ill_posed_unless_the_list_is_whole(away):
    corners = [[away + x, away + y] for x, y in SQUARE]
    assert check(hull(corners), vertices=corners).verdict == "exact"
    result = check(hull(corners), vertices=corners[::2])
    assert (result.verdict, result.ok, result.nearby.how) == ("ill-posed", False, "blurred")


def test_many_far_vertices_do_not_hide_a_near_one():
    near = [[0, 3], [1, 1], [3, 0]]
    far = [[10**13 * x, 10**13 * y] for x, y in [[0, 9], [4, 8], [7, 7], [8, 4], [9, 0]]]
    assert check(hull(near + far), vertices=near[::2] + far).verdict == "wrong"


@pytest.mark.parametrize("scale", [1, Fraction(1, 10**9), 10**9])
def test_one_far_vertex_hides_nothing_at_any_scale(scale):
    points = [[x * scale for x in p] for p in [[0, 1], [1, 0], [0, 0], [10**9, 10**9]]]
    assert check(hull(points), vertices=points[:2] + points[3:]).verdict == "wrong"
    pair = [[0, scale], [10**11 * scale, 0]]
    assert check(hull(pair, AXES), vertices=[[max(scale, 1), scale], pair[1]], rays=AXES).verdict == "wrong"


def test_a_vertex_within_the_tolerance_of_the_listed_hull_may_be_left_out():
    result = check(hull([*SQUARE, ["0.5", "1.000000001"]]), vertices=SQUARE)
    assert (result.verdict, kinds(result)) == ("close", {("merged", "vertex")})
    assert check(hull([*SQUARE, ["0.5", "1.0000001"]]), vertices=SQUARE).verdict == "wrong"


def test_a_point_past_a_sharp_tip_is_outside_though_it_barely_breaks_a_row():
    needle = [[0, 0], [1, 1], [1, 1 + Fraction(1, 10**10)]]
    result = check(hull(needle), vertices=[*needle, [-0.5, -0.5]])
    assert (result.verdict, kinds(result)) == ("wrong", {("outside", "vertex")})


def test_directions():
    orthant = hull(rays=AXES)
    assert check(orthant, rays=[[0, 1e-300], [1e300, 0]]).verdict == "exact"
    assert kinds(check(orthant, rays=[*AXES, [0, 0]])) == {("not-extreme", "ray")}
    assert kinds(check(orthant, rays=[*AXES, [1, 1]])) == {("not-extreme", "ray")}
    assert kinds(check(orthant, rays=AXES[:1], lines=AXES[1:])) == {("outside", "line")}
    assert kinds(check(orthant, vertices=[[0, 0]])) == {("missing", "ray")}
    assert kinds(check(hull(SQUARE), vertices=SQUARE, rays=[[1e-300, 0]])) == {("outside", "ray")}


def test_lines():
    plane = hull(lines=[[1, 0, 0], [0, 1, 0]])
    assert check(plane, rays=[[1, 0, 0], [0, 1, 0], [-1, -1, 0]]).verdict == "exact"
    assert check(plane, lines=[[1, 0, 0], [1, 1e-12, 0]]).verdict == "exact"
    assert check(plane, lines=[[1, 0, 0], [1, 1e-12, 1e-12]]).verdict == "wrong"
    assert check(plane, lines=[[1, 0, 0], [1, 1e-17, 1e-17], [0, 1, 0]]).verdict == "redundant"
    half = hull(rays=[[0, 1]], lines=[[1, 0]])
    assert check(half, vertices=[[1e200, 0]], rays=[[10**12, 1]], lines=[[-2, 0]]).verdict == "exact"
    assert check(half, rays=[[1, 1], [5, 1]], lines=[[1, 0]]).verdict == "redundant"
    assert check(half, rays=[[1, 1], [-1, 1]]).verdict == "wrong"


def test_empty_sets_and_the_whole_space():
    empty, space = rows([[1, 0], [-1, 0]], [0, -1]), rows(ambient_dim=2)
    for problem in (empty, hull([], ambient_dim=2)):
        assert check(problem, vertices=[]).verdict == "exact"
        assert check(problem, facets=([[0, 1], [0, -1]], [0, -5])).verdict == "exact"
        assert check(problem, vertices=[[0, 0]]).verdict == "wrong"
        assert check(problem, facets=([], [])).verdict == "wrong"
    assert check(space, facets=([], [])).verdict == "exact"
    assert check(space, facets=([[0, 0]], [1])).verdict == "exact"
    assert check(space, facets=([[0, 0]], [0])).verdict == "redundant"
    assert check(space, facets=([[0, 0]], [-1])).verdict == "wrong"
    assert check(space, facets=([[1, 0]], [1e300])).verdict == "wrong"
    assert check(space, vertices=[[3, 4]], lines=AXES).verdict == "exact"
    assert check(hull(SQUARE), vertices=np.empty((0, 2)), rays=AXES).verdict == "wrong"
    assert check(hull(SQUARE), facets=([], [])).verdict == "wrong"


def test_a_small_error_in_a_facet_that_changes_the_set():
    sliver = hull([[0, 0], [0, 1], [10**10, 0]])
    result = check(sliver, facets=([[-1, 0], [0, -1], [0, 1]], [0, 0, 1]))
    assert result.verdict == "wrong" and result.findings[0].witness.is_direction
    strip = hull([[0, 0], [0, 1]], [[1, 0]])
    assert check(strip, facets=([[-1, 0], [0, -1], [1e-10, 1]], [0, 0, 1])).verdict == "wrong"
    assert check(strip, facets=([[-1, 0], [0, -1], [1e-16, 1]], [0, 0, 1])).verdict == "close"


def test_an_unbounded_set_may_list_its_facet_at_infinity_once():
    A, b = [[-1, 0], [0, -1], [0, 0]], [0, 0, 1]
    assert check(hull(rays=AXES), facets=(A, b)).verdict == "exact"
    assert check(hull(rays=AXES), facets=([*A, [0, 0]], [*b, 1])).counts == {"not-extreme": 1}
    assert check(hull(SQUARE), facets=(A + AXES, [*b, 1, 1])).counts == {"not-extreme": 1}


def test_a_set_that_is_flat_up_to_rounding_is_allowed_as_much_as_a_flat_one():
    corners = [[0, 0, 1 / 3], [1, 0, 1 - 2 / 3], [0, 1, 1 / 3]]
    assert len({z for *_, z in corners}) == 2
    assert check(hull(corners), vertices=np.round(corners, 6), tol=1e-5).verdict == "close"
    assert check(hull(corners), vertices=np.round(corners, 3), tol=1e-5).verdict == "wrong"


def test_the_report_tells_few_digits_from_a_real_error():
    corners = [[0, 0], [2 / 3, 0], [0, 1 / 7]]
    assert "raise tol" in str(check(hull(corners), vertices=np.round(corners, 6)))
    assert "raise tol" not in str(check(hull(corners), vertices=np.round(corners, 2)))
    tiny = np.array(corners) * 1e-9
    assert "raise tol" not in str(check(hull(tiny), vertices=2 * tiny))


def test_the_report_names_all_that_must_be_allowed():
    corners = [[10**15 + x, y] for x, y in SQUARE]
    result = check(hull(corners), vertices=[corners[0]] * 2 + [corners[3]], rays=[[0, 0]], allow="ill-posed")
    assert not result.ok and "only if redundant and ill-posed are allowed" in str(result)


def test_a_loose_row_is_not_said_to_follow_from_the_listed_ones():
    result = check(hull(SQUARE), facets=([[-1, 0], [0, -1], *AXES], [0, 0, 1, 2]))
    assert "follows from the exact rows" in str(result)


@pytest.mark.parametrize("b", [[0, 0, 2], [0, 1, 1]])
def test_a_loose_row_does_not_lose_the_ray_along_it(b):
    strip = rows([[0, -1], [-1, "0.3"], [1, "-0.3"]], [0, 0, 1])
    result = check(strip, facets=([[0, -1], [-1, 0.3], [1, -0.3]], b))
    assert result.verdict == "wrong" and {finding.of for finding in result.findings} == {"facet"}


def test_surplus_and_false_rows():
    A, b = [[-1, 0], [0, -1], [1, 0], [0, 1]], [0, 0, 1, 1]
    square = rows(A, b)
    assert kinds(check(square, facets=([*A, [1, 1]], [*b, 2]))) == {("not-extreme", "facet")}
    assert kinds(check(square, facets=([*A, [1, 1]], [*b, 1.9]))) == {("outside", "facet")}
    assert ("outside", "equation") in kinds(check(square, facets=(A, b), equations=([[1, -1]], [0])))
    assert kinds(check(square, facets=(A, [0, 0, 1, math.inf]))) >= {("not-finite", "facet")}
    assert check(square, vertices=SQUARE, facets=(A[1:], b[1:])).verdict == "wrong"
    assert check(square, vertices=SQUARE[1:], facets=(A, b)).verdict == "wrong"


def test_facets_of_a_flat_set_count_modulo_its_equation():
    triangle = hull(np.eye(3))
    plain = {"facets": (-np.eye(3), np.zeros(3))}
    assert check(triangle, **plain, equations=([[2, 2, 2]], [2])).verdict == "exact"
    assert kinds(check(triangle, **plain)) >= {("missing", "equation")}
    assert check(triangle, **plain, equations=([[1, 1, 1]], [1.001])).verdict == "wrong"


def test_a_tiny_facet_may_have_a_poor_normal():
    tiny = Fraction(1, 10**6)
    problem = hull([[0, 0], [1, 0], [0, 1], [1, 1 - tiny], [1 - tiny, 1]])
    A, b = [[-1, 0], [0, -1], [1, 0], [0, 1], [1, "1.0001"]], [0, 0, 1, 1, Fraction("2.0001") - tiny]
    assert check(problem, facets=(A, b)).verdict == "close"


def test_another_reading_makes_a_claim_ill_posed():
    problem = rows([[1], [-1], [3]], [0.1, -0.1, 0.3])
    result = check(problem, vertices=[[0.1]])
    assert (result.verdict, result.ok, result.nearby.how) == ("ill-posed", False, "typed")
    assert check(result.nearby.problem, vertices=[[0.1]]).ok
    assert check(problem, vertices=[[0.1]], allow="redundant,ill-posed").ok
    assert not check(problem, vertices=[[0.1]], allow=["redundant"]).ok


def test_ill_posed_is_not_granted_for_a_real_error():
    A = [[-1, 0], [0, -1], [1, 0], [0, 1]]
    far = rows(A, [-(10**9), -(10**9), 10**9 + 1, 10**9 + 1])
    assert check(far, vertices=[[10**9 + 3 * x for x in p] for p in SQUARE]).verdict == "wrong"
    assert check(rows([[1], [-1]], [1e-12, -2e-12]), vertices=[[1.5e-12]]).verdict == "wrong"
    long = rows(A, [0, 0, 10**9, 1])
    assert check(long, vertices=[[0, 0], [0, 2], [10**9, 0], [10**9, 2]]).verdict == "wrong"


@pytest.mark.parametrize("factor", [0.5, 1.5])
def test_hundreds_of_findings_take_few_programs_and_few_lines(factor, monkeypatch):
    angles = np.arange(600) * 2 * np.pi / 600
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    calls, locate = [], Hull.locate
    monkeypatch.setattr(Hull, "locate", lambda *arguments: calls.append(1) or locate(*arguments))
    result = xd.check(hull(circle), vertices=circle * factor)
    assert result.verdict == "wrong" and sum(result.counts.values()) + result.unexamined >= 600
    assert len(calls) < 100 and len(str(result).splitlines()) < 25


def test_eps_checks_the_promise_of_an_approximation():
    image = hull([[0, 4], [1, 1], [4, 0]], AXES)
    for vertices, gap in (([[0, 4], [4, 0]], 1), ([[0, 0]], 1), ([[0, 4], [0.75, 0.75], [4, 0]], 0.25)):
        assert check(image, vertices=vertices, rays=AXES, eps=gap).verdict == "close"
        assert check(image, vertices=vertices, rays=AXES, eps=gap * 0.99).verdict == "wrong"
        assert check(image, facets=hull(vertices, AXES).facets, eps=gap).verdict == "close"
        assert check(image, facets=hull(vertices, AXES).facets, eps=gap * 0.99).verdict == "wrong"
    assert check(image, vertices=image.vertices, rays=AXES[:1], eps=9).verdict == "wrong"


@pytest.mark.parametrize(
    ("y", "eps", "error"), [(1 + 2**-7, 1, 1 + 2**-7), (-20 - 2**-7, 20, 20 + 2**-7), (15, 20, 20)]
)
def test_eps_is_not_called_kept_where_the_tolerance_had_to_help(y, eps, error):
    result = check(hull([[0, 10**9]], AXES), vertices=[[0, 10**9 + y]], rays=AXES, eps=eps)
    assert (result.verdict, result.max_error) == ("close", error)
    assert ("as promised" in str(result)) == (error <= eps)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({}, "give the answer"),
        ({"vertices": [[0, 0, 0]]}, "has 3 entries, but the problem's rows have 2"),
        ({"vertices": np.zeros((2, 3))}, "has 3 entries.*transposed"),
        ({"vertices": [[0, 0], [1]]}, "row 2"),
        ({"vertices": [[math.nan, 0], [1]]}, "row 2"),
        ({"vertices": [0, 0]}, "expected a list"),
        ({"vertices": [[0, "x"]]}, "not a number"),
        ({"vertices": [[0, 1j]]}, "not a rational"),
        ({"facets": np.zeros((4, 3))}, r"a pair \(A, b\)"),
        ({"facets": ([[1, 0]], [1, 2])}, "b has 2 entries"),
        ({"claim": SQUARE}, "vertices=V"),
        ({"vertices": SQUARE, "tol": -1}, "tol"),
        ({"vertices": SQUARE, "tol": math.nan}, "tol"),
        ({"vertices": SQUARE, "allow": "wrong"}, "allow"),
        ({"vertices": SQUARE, "side": "outer"}, "side: needs eps"),
        ({"vertices": SQUARE, "numbers": "loose"}, "numbers"),
    ],
)
def test_bad_input_is_named(claim, message):
    with pytest.raises(InputError, match=message):
        xd.check(hull(SQUARE), **claim)


def test_a_result_is_a_value():
    result = check(hull(SQUARE), vertices=np.array([*SQUARE[1:], [math.nan, 0]], dtype=np.float32))
    assert not result and (result.findings[0].kind, result.findings[0].index) == ("not-finite", 3)
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_sliver_may_be_listed_as_flat_with_rows_at_its_ends():
    sliver = xd.Polyhedron.from_generators([[-1, -3], [-0.4, 0], [0, 2]])
    assert sliver.dim == 2

    def result(A, b):
        return xd.check(sliver, facets=(A, b), equations=([[-5, 1]], [2]))

    assert result([[-1, 0], [1, 0]], [1, 0]).verdict == "close"
    assert result([[-1, 0], [1, 0]], [1, 0.001]).verdict == "wrong"
    assert result([[-1, 0]], [1]).verdict == "wrong"
    for extra in ([1, 0], 0), ([1, 0], 5), ([0, 1], 2):
        longer = result([[-1, 0], [1, 0], extra[0]], [1, 0, extra[1]])
        assert longer.verdict == "redundant" and longer.counts["not-extreme"] == 1


def test_the_facets_of_a_sliver_do_not_close_a_flat_claim_that_is_open():
    needle = xd.Polyhedron.from_generators([[0, 0], [1, 1], [1, 1 + Fraction(1, 10**20)]])
    assert xd.check(needle, facets=([[1, 0]], [1]), equations=([[1, -1]], [0])).verdict == "wrong"
    assert xd.check(needle, facets=([[1, 0], [-1, 0]], [1, 0]), equations=([[1, -1]], [0])).ok
    sliver = xd.Polyhedron.from_generators([[-1, -3], [-0.4, 0], [0, 2]])
    assert xd.check(sliver, facets=([[-1, 0], [-5, 1], [5, -1]], [1, 2, -2])).verdict == "wrong"
