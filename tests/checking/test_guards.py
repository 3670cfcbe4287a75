"""Each guard of the rule, with the case that needs it, and what a result says besides its verdict."""

import json
import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import null_space

import exactdd as xd
from exactdd.checking import Criteria, check_operation
from exactdd.checking.findings.report import check_json
from exactdd.formats.listing import Listing
from exactdd.testing import Case, assert_solves
from tests.checking.inputs import hull, rows
from tests.checking.witnesses import assert_witnesses_are_true
from tests.support import run

SQUARE = [[0, 0], [0, 1], [1, 0], [1, 1]]
AXES = [[1, 0], [0, 1]]
BOX = [[-1, 0], [0, -1], [1, 0], [0, 1]]


def verdict(points, listed, rays=(), **options):
    return xd.check(hull(points, rays), vertices=listed, rays=rays, **options).verdict


def test_a_far_vertex_does_not_set_the_unit():
    points = [[0, 0], [1e-3, -5e-9], [2e-3, 0], [0, 1e-3], [1, 1]]
    assert verdict(points, points[:1] + points[2:]) == "wrong"


def test_far_vertices_in_the_majority_do_not_blur_near_ones():
    far = [[1e14 * math.cos(t), 1e14 * math.sin(t)] for t in np.linspace(0.2, 1.3, 7)]
    assert verdict([[0, 1], [1, 0], *far], [[0, 1], *far]) == "wrong"


def test_one_point_does_not_pass_for_a_far_square():
    square = np.add(SQUARE, 1e13)
    result = xd.check(hull(square), vertices=square[:1])
    assert (result.verdict, result.nearby.how) == ("ill-posed", "blurred")


def test_noise_is_no_extent():
    turned = [[0, 0, 0], [1, 0, 0], [0, 1, 6e-17], [1, 1, 6e-17]]
    assert verdict(turned, [[x, y, 0] for x, y in SQUARE]) == "close"


def test_a_constant_coordinate_goes_by_its_own_magnitude():
    assert verdict([[0, 1e-5], [1e6, 1e-5]], [[0, 2e-5], [1e6, 2e-5]]) == "wrong"


def test_an_ideal_point_may_be_printed_with_ten_digits():
    assert verdict([["1000000/3", "2/3"]], [[333333.3333, 0.6666666667]], AXES) == "close"


def test_a_far_coordinate_costs_the_others_digits():
    square = np.add(SQUARE, [1.7e9, 0])
    assert verdict(square, np.add(square, [0, 3e-7])) == "close"
    assert verdict(SQUARE, np.add(SQUARE, [0, 3e-7])) == "wrong"


def test_directions_are_measured_in_the_sizes():
    image = hull([[0, 1e-6], [1e6, 0]], AXES)
    assert xd.check(image, vertices=image.vertices, rays=[[1, 1e-12], [0, 1]]).verdict == "wrong"
    assert xd.check(image, vertices=image.vertices, rays=[[1, 0], [1e-16, 1]]).verdict == "close"


@pytest.mark.parametrize("height", [0, 1e-12])
def test_a_flat_or_thin_set_excuses_no_lost_vertex(height):
    slanted = rows([[1, -1], [-1, 1], [1, 0], [-1, 0]], [0, height, 1, 0])
    assert xd.check(slanted, vertices=[[0, 0]]).verdict == "wrong"
    assert xd.check(slanted, vertices=[]).verdict == "ill-posed"


def test_the_rounding_of_far_vertices_reaches_back_to_the_middle():
    A = [[1, 0, -1], [-1, 0, 1], [0, 1, 0], [0, -1, 0], [1, 1, -1], [-1, 1, 1]]
    b = [1, 1, 1, 1, 1.5, 1.5]
    tilted = np.array(A, dtype=float)
    tilted[:2, 0] += 2**-52
    tilted[4:, 0] -= 2**-52
    answer = rows(tilted, b).floats
    result = xd.check(rows(A, b), vertices=answer.vertices, rays=answer.rays)
    assert not len(answer.rays) and result.verdict == "ill-posed"


@pytest.mark.parametrize(("error", "expected"), [(3e-8, 1e-7), (3e-5, 1e-4), (0.5, 1)])
def test_the_backward_error_is_the_error_to_a_factor_of_ten(error, expected):
    for problem in (hull(SQUARE), rows(BOX, [0, 0, 1, 1])):
        for sign in (1, -1):
            top = 1 + sign * error
            for claim in ({"vertices": np.multiply(SQUARE, [1, top])}, {"facets": (BOX, [0, 0, 1, top])}):
                assert float(xd.check(problem, **claim).backward_error) == expected


def test_the_report_the_json_and_the_page_say_who_is_at_fault():
    hairline = xd.check(rows([[1], [-1]], [0.3, -(0.1 + 0.2)]), vertices=[[0.3]])
    bug = xd.check(hull(SQUARE), vertices=SQUARE[1:])
    for result, error, words in ((hairline, "1/" + "1" + "0" * 15, "too sensitive"), (bug, "1", "is a bug")):
        assert check_json(result)["backward_error"] == error
        assert words in "".join(str(result).splitlines()[:3]) and words in result.to_html()
    assert xd.check(hull(SQUARE), vertices=SQUARE).backward_error is None
    assert xd.check(hull(SQUARE), vertices=SQUARE * 2).backward_error == 0


def test_scale(tmp_path):
    xd.write(hull([[1e6, 3e-9]]), tmp_path / "point.json")
    (tmp_path / "claim.csv").write_text("1e6,6e-9\n")
    done = run("check", "point.json", "claim.csv", "--scale", "1e6,3e-9", "--json", cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout)["scale"]) == (1, ["1000000", "3/1000000000"])
    assert verdict(SQUARE, np.add(SQUARE, 1e-4), scale=1e5) == "close"
    for scale in ([1, 2, 3], 0, [1, -1], "wide"):
        with pytest.raises(xd.InputError, match="scale"):
            verdict(SQUARE, SQUARE, scale=scale)


def test_a_point_that_is_not_extreme_has_a_depth():
    result = xd.check(hull(SQUARE), vertices=[*SQUARE, [0.25, 0.5], [1, 0.5]])
    assert {f.index: f.depth for f in result.findings} == {4: Fraction(1, 4), 5: 0}
    assert "it lies 0.25 inside" in str(result) and "it lies on the boundary" in str(result)


def test_eps_is_the_same_number_as_in_solve():
    problem = xd.Vlp(AXES, [[-1, -2], [-2, -1], *BOX[:2]], [-2, -2, 0, 0])
    solution = xd.solve(problem, eps=0.1)
    assert xd.check(problem, solution.outer, eps=0.1).eps == solution.eps


def test_findings_with_long_numbers_have_a_repr():
    long = Fraction(10**5000 + 1, 10**5000)
    result = xd.check(hull([[0], [long]]), vertices=[[0]], volume=7)
    assert all(len(repr(finding)) > 5000 for finding in result.findings) and str(result)


def test_the_nearby_input_of_an_operation_is_not_that_of_its_result():
    def judged(operation, inputs, points):
        return check_operation(operation, inputs, Listing(2, vertices=points), Criteria.of()).verdict

    # The result is small and plain, but it is a difference of large numbers.
    wide, narrow = rows(BOX, [0, 0, 1e9 + 1, 1]), rows(BOX, [0, 0, 1e9, 0])
    longer = np.multiply(SQUARE, [1 + 2e-7, 1]).tolist()
    assert xd.check(wide - narrow, vertices=longer).verdict == "wrong"
    assert judged(xd.Polyhedron.pontryagin_difference, [wide, narrow], longer) == "ill-posed"
    # The result's own rows are sensitive, but the points that it comes from are not.
    needle = hull([[0, 0], [1, 1], [1, 1 + 1e-10]])
    longer = [[-0.5, -0.5], [1, 1], [1, 1 + 1e-10]]
    by_rows = rows(*zip(*needle.facets))
    assert xd.check(by_rows, vertices=longer).verdict == "ill-posed"
    assert judged(lambda p: 1 * p, [needle], longer) == "wrong"


def test_opposite_rays_excuse_a_claim_that_they_open():
    points, rays = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], [[1, 1, 1], [-1, -1, -1]]
    prism, opened = hull(points, rays), hull(points, [[1, 1, 1], [-1, -1 - 2**-52, -1]]).floats
    assert xd.check(prism, facets=(opened.A, opened.b)).verdict == "ill-posed"
    assert xd.check(prism, facets=hull([*points, [2, 2, 0]], rays).facets).verdict == "wrong"
    stated = xd.Polyhedron.from_generators(points, lines=rays[:1])
    assert xd.check(stated, facets=(opened.A, opened.b)).verdict == "wrong"


def test_rows_are_also_judged_as_listed_where_a_line_may_open():
    points = [[0, 0, 0, 0], [-3, 0, 0, 0], [0, -1, -10, 0]]
    cylinder = hull(points, [[0, 2, -1, -2], [1, 0, -1, 0], [0, -2, 1, 2]])
    rows_of_nudged = np.array(
        [
            [-1, -0.14285714285714277, -0.28571428571428564, 0, 2.9999999999999996],
            [-1, -0.4999999999999998, -0.9999999999999999, 0, 10.5],
            [-0.13333333333333328, 0.9333333333333331, -0.13333333333333325, 1, 0.39999999999999974],
            [0, 0.9999999999999998, 0, 1, 0],
            [0, 0.49999999999999983, 1, 0, 0],
            [1, 0.4999999999999998, 0.9999999999999999, 0, 0],
        ]
    )
    assert xd.check(cylinder, facets=(rows_of_nudged[:, :-1], rows_of_nudged[:, -1])).verdict == "ill-posed"


def test_a_far_vertex_lends_the_near_ones_no_digits():
    points = [[0, 0], [-1, 0.3], [-1.2, 0.6], [0, 1], [1e15, 0.5]]
    assert verdict(points, [*points[:2], [-1.3, 0.6], *points[3:]]) == "wrong"


def test_a_single_point_may_list_the_facet_at_infinity():
    claim = {"facets": ([[0, 0]], [1]), "equations": (AXES, [2, 3])}
    assert xd.check(hull([[2, 3]]), **claim).verdict == "exact"
    assert xd.check(hull(SQUARE), facets=([*BOX, [0, 0]], [0, 0, 1, 1, 1])).verdict == "redundant"


def test_a_far_front_keeps_its_trade_off():
    front = np.add([[0, 3e6], [4, 1e6], [10, 0]], [1.7e9, 0])
    assert verdict(front, np.add(front, [15, 0]), AXES) == "wrong"
    assert verdict(front, [[1.7e9, y] for _, y in front], AXES) == "wrong"
    assert verdict(np.add(front, [0.4, 0]), front, AXES) == "ill-posed"  # right to its ten digits


def test_rounding_the_bounds_of_a_vector_problem_is_no_bug():
    def hairline(low):
        return xd.Vlp(AXES, [[-1, -1], [1, 0], [-1, 0]], [-1, 0.3, -low])

    def judged(problem, vertices):
        return xd.check(problem, vertices=vertices, rays=AXES if vertices else []).verdict

    assert judged(hairline(0.1 + 0.2), [[0.3, 0.7]]) == judged(hairline(0.3), []) == "ill-posed"
    assert judged(hairline(0.1 + 0.2), [[0.3, 0.8]]) == judged(hairline(0.3), [[0.3, 0.8]]) == "wrong"
    assert judged(hairline(0.2), []) == "wrong"
    start, end = 1.7e9, 1.7e9 + 1
    duration = xd.Vlp([[-1, 1, 0], [0, 0, 1]], bounds=[(0, start), (end, None), (0, 1)])
    assert judged(duration, [[math.nextafter(end, 2e9) - start, 0]]) == "ill-posed"
    assert judged(duration, [[1.001, 0]]) == "wrong"
    crossed = xd.Vlp(AXES, bounds=[(0.3, 0.1 + 0.2), (0, 1)])
    assert judged(crossed, []) == "ill-posed"


def test_a_far_witness_is_printed_with_all_the_digits_that_it_needs():
    cone = hull([[-1.5, 0.6, -1.5], [-0.3, 1.2, 1.2], [1.2, 0.3, 1.5]], [[-3 * 0.1, 3 * 0.1, -0.2]])
    assert_witnesses_are_true(xd.check(cone, facets=(cone.floats.A[1:], cone.floats.b[1:])))


@pytest.mark.parametrize("side", [1, 1e-12])
def test_an_operation_that_leaves_one_point_excuses_no_other(side):
    square, beyond = rows(BOX, [0, 0, side, side]), rows(BOX, [-side, -side, 2 * side, 2 * side])
    for operation, other, point in ((operator.and_, beyond, [side, side]), (operator.sub, square, [0, 0])):
        for step, expected in ((1e-11, "close"), (1, "wrong"), (4, "wrong")):
            claim = Listing(2, vertices=[[x + step * side for x in point]])
            assert check_operation(operation, [square, other], claim, Criteria.of()).verdict == expected


def test_none_is_no_answer():
    with pytest.raises(xd.InputError, match="empty: is None"):
        xd.check(hull(SQUARE), volume=1, empty=None)
    quadrant = Case.of(task="chebyshev", A=BOX[:2], b=[0, 0])
    with pytest.raises(AssertionError, match="wrong"):
        assert_solves(lambda A, b: None, quadrant)


TIME = 1.7e12
STRIP = rows([[-1, 0], [1, 0], [1, -1], [-1, 1]], [0, 1e9, 0, 6])
NORTHING = [[0, 0, -1], [0, 0, 1], [0, 1500, -1]]


@pytest.mark.parametrize(
    ("problem", "claim"),
    [
        (xd.Polyhedron.box([0, 0], [1, 1]), {"minimum": ([-1, 1e9], 5)}),
        (xd.Polyhedron.box([0, 0], [1, 1]), {"minimum": ([-1, 1e4], -0.9), "tol": 1e-3}),
        (rows([[-1, 0], [1, -1]], [-TIME, -1000]), {"vertices": [[TIME, TIME]], "rays": [[1, 1], [0, 1]]}),
        (rows([[1, -1], [-1, 1]], [1, 0], bounds=(-1e9, 1e9)), {"vertices": [[-1e9, -1e9], [1e9, 1e9]]}),
        (rows(A_eq=[[1] * 18], b_eq=[1], bounds=(0, None)), {"volume": 18**0.5 / math.factorial(17)}),
        (
            hull([[1.7e9, 3], [1.7e9 + 1, 1], [1.7e9 + 3, 0]], AXES) & rows([[1, 0]], [2e9]),
            {"minimum": ([1, 0], 1.7e9 + 2)},
        ),
        (
            rows([[1, 0], [-1, 0]], [2e9, -1.7e9], [[-1, 1]], [5]),
            {"vertices": [[1.7e9, 1.7e9 + 15], [2e9, 2e9 + 5]]},
        ),
        (
            rows([[0, -1, 1]], [0], bounds=[(3, 10), (0, 1000), (500, 1000)]),
            {"minimum": ([1, 1e6, -1e6], 10)},
        ),
        (rows([[1, -1e9], [-1, 1e9]], [1e9, 0]), {"vertices": [[0, 0], [1e9, 0]], "lines": [[1, 0]]}),
        (rows([[1, -1e10], [-1, 0]], [0, 0]), {"vertices": [[0, 0]], "rays": AXES, "allow": "redundant"}),
        (rows(A_eq=[[1, -1]], b_eq=[0]), {"chebyshev_ball": ([1.75e9] * 2, 10)}),
        (
            rows([*NORTHING, [3, 1.5e9, 2e6]], [-6100000, 6100030, -6099955, 12203075e6]),
            {"facets": ([*NORTHING, [3, 1.5e9, 2.5e6]], [-6100000, 6100030, -6099955, 1525309e7])},
        ),
        (
            hull([[TIME, 6.1e6, 0]], [[0, -2, 1]]),
            {"facets": ([[0, 2, -1]], [12200002]), "equations": ([[0, 2, 4], [1, 0, 0]], [12200002, TIME])},
        ),
        (
            hull([[1000, 4], [1000.001, 0]], AXES),
            {"vertices": [[1000.000009, 4], [1000.001, 0]], "rays": AXES},
        ),
        (rows([[0, -1]], [0], [[1, -1e-9]], [1]), {"facets": ([[0, -1]], [0]), "equations": ([[1, 0]], [1])}),
        (rows([[1, 1e-9], [0, -1]], [1e6, 0]), {"facets": ([[1, -1e-9], [0, -1]], [1e6, 0])}),
        (rows([[1, 1e7]], [0]), {"rays": [[0, -1]], "lines": [[1e7, -1.01]]}),
        (STRIP, {"vertices": [[0, 0], [0, 6], [1e9, 1e9], [1e9, 1e9 + 15]]}),
        (STRIP, {"vertices": [[0, 0], [0, 6], [1e9, 1e9], [1e9, 1e9]]}),
        (STRIP, {"centroid": [5e8, 5e8 + 7]}),
        (xd.Vlp([[1e7, 0], [-0.05, 1]]), {"vertices": [[0, 0]], "rays": AXES}),
        (hull([[1.7e9, 1.7e9 + 5], [1.8e9, 1.8e9 + 5]]), {"vertices": [[1.7e9] * 2, [1.8e9] * 2]}),
    ],
)
def test_large_numbers_hide_no_gross_error(problem, claim):
    assert not xd.check(problem, **claim).ok


@pytest.mark.parametrize("high", [1e7, 1e9])
def test_an_equation_printed_to_ten_digits_is_no_bug(high):
    near = rows(A_eq=[[3, -3]], b_eq=[16], bounds=(0, high))
    assert xd.check(near, facets=([[0, -1], [1, 0]], [0, high]), equations=([[1, -1]], [5.333333333])).ok
    far = rows(A_eq=[[1, -3]], b_eq=[0], bounds=[(high, 2 * high), (None, None)])
    claim = {"facets": ([[-1, 0], [1, 0]], [-high, 2 * high]), "equations": ([[0.3333333333, -1]], [0])}
    assert xd.check(far, **claim, allow="ill-posed").ok


def test_a_facet_with_a_large_m_restates_no_equation():
    switch = rows([[1, 1e9]], [5 + 1e9], [[0, 1]], [1], bounds=[(0, None), (None, None)])
    claims = [([[1, 1e9], [-1, 0]], [high + 1e9, 0]) for high in (5, 9)]
    right, loose = (xd.check(switch, facets=claim, equations=([[0, 1]], [1])) for claim in claims)
    assert right.verdict == "exact" and not loose.ok


def test_a_rounded_facet_with_a_large_m_is_no_bug():
    switch = rows([[1, 1e9], [-1, 0]], [4 + 1e9, 0], [[0, 1]], [1])
    for by in (3, 7, 1e9):
        claim = {"facets": ([[1 / by, 1e9 / by], [-1, 0]], [(4 + 1e9) / by, 0]), "equations": ([[0, 1]], [1])}
        assert xd.check(switch, **claim, allow="ill-posed").ok


def test_a_rounded_pair_of_rows_through_the_origin_is_an_equation():
    for k in range(1, 12):
        ray = hull([[0, 0]], [[7, k]])
        assert xd.check(ray, facets=([[k / 7, -1], [-k / 7, 1], [-1, 0]], [0, 0, 0])).ok


@pytest.mark.parametrize("is_listed", [False, True])
def test_a_small_image_that_is_listed_on_the_way_keeps_its_verdict(is_listed):
    image = np.array([[0.9, 0.4], [-0.35, 0.8]]) @ xd.Polyhedron.box([-1, -1], [1, 1]) + [5, 7]
    assert not is_listed or image.vertices
    assert xd.check(image, contains=([5, 7], False)).verdict == "wrong"
    nothing = xd.Polyhedron.from_inequalities([[1, 0], [-1, 0]], [0, -1]).project([0])
    assert xd.check(nothing, contains=([0.5], True)).verdict == "wrong"


def test_a_tiny_entry_that_is_claimed_as_zero_is_in_doubt():
    corner = rows([[-1, 0], [0, -1], [-2, -1]], [1, 1, 1 + 2**-32])
    assert xd.check(corner, vertices=[[-1, 1], [0, -1]], rays=AXES).verdict == "ill-posed"
    assert not xd.check(rows([[1, -1e9]], [0], bounds=[(5, None), (0, 1)]), minimum=([0, 1e9], 0)).ok


@pytest.mark.parametrize(("total", "error"), [(1e9, 50), (1e9, 0.5), (1e6, 0.01)])
def test_an_equation_does_not_move_a_small_variable_unseen(total, error):
    budget = rows(A_eq=[[1, 1, 1]], b_eq=[total], bounds=[(0, None), (0, None), (0, 5)])
    facets = [[-1, 0, 0], [0, -1, 0], [1, 1, 0], [-1, -1, 0]], [0, 0, total, 5 - total]
    results = [xd.check(budget, facets=facets, equations=([[1, 1, 1]], [total + e])) for e in (1e-7, error)]
    assert [result.ok for result in results] == [True, False]


def test_what_sound_code_makes_of_lines_and_mixed_units_is_no_bug():
    assert xd.check(rows([[1, 3, 7]], [1]), maximum=([0.1, 0.1 * 3, 0.1 * 7], 0.1)).verdict == "ill-posed"
    assert xd.check(rows([[1, 3, 7]], [1]), maximum=([0.1, 0.1 * 3, 0.1 * 7], 0.2)).verdict == "wrong"
    points = [[0, 0], [3e6, -1e-6]]
    cone = hull(points, [[0, 1e-6], [1e6, 1e-6]])
    assert xd.check(cone, vertices=points, rays=[[1e-10, 1e-6], [1e6, 1e-6]]).verdict == "ill-posed"
    printed = {
        "vertices": [[-17.39130435, 28.69565217, 0]],
        "rays": [[1, -1.923809524, 0], [-1, 2.142857143, 0]],
        "lines": [[-2.173913043, 4.31552795, 1]],
    }
    assert xd.check(rows([[-2.02, -1.05, 0.14], [-0.75, -0.35, -0.12]], [5, 3]), **printed, allow="ill-posed")


def test_a_ray_that_is_all_but_parallel_to_the_lines_is_no_repeat():
    half, lines = rows([[3e6, -0.004, 1]], [0]), [[1e-6, 750, 0], [0, 250, 1]]
    assert xd.check(half, lines=lines, rays=[[0, 1, 0]]).ok
    assert not xd.check(half, lines=[*lines, [0, 1, 0]], allow="redundant").ok


def test_rounded_lines_pass_where_the_base_point_shows_false_units():
    lines = null_space([[3, 3, 1]]).T * [1e-6, 1e-6, 1]
    assert xd.check(rows(A_eq=[[3e6, 3e6, 1]], b_eq=[1]), vertices=[[0, 0, 1]], lines=lines).ok


def test_a_tilted_equation_does_not_move_a_small_variable_far_out():
    facets = [[-1, 0, 0], [1, 0, 0], [1, -1, 0], [-1, 1, 0]], [0, 1e9, 0, 2]
    gap = rows(*facets, [[1, -1, 1]], [0])
    results = [xd.check(gap, facets=facets, equations=([[1 + e, -1, 1]], [0])) for e in (2e-16, 9e-9, 1e-10)]
    assert [result.ok for result in results] == [True, False, False]


def test_an_equation_of_ten_digits_may_stand_beside_facets_of_seventeen():
    facets = [[-1, 0, 0], [0, -1, 0], [0, 0, -1], [0, 0, 1]], [0, 0, 0, 1 / 3]
    equations = [[0.3521989681, 0.8878965583, 0.2959655194]], [768030522.9]
    budget = rows(*facets, [[1.19, 3, 1]], [2.595e9])
    assert xd.check(budget, facets=facets, equations=equations, allow="ill-posed").ok
