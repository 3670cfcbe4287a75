from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.arithmetic.arithmetics import ARITHMETICS
from exactdd.dd import BlowUpError, Cone, Numerics, Plan, Run, onlinevert
from exactdd.oracle import RankOracle, brute_force
from tests.dd.systems import finished, valid_m
from tests.support import corpus_cases, corpus_file


def small_h_file(row):
    return row["given"] == "H" and int(row["vertices"]) <= 300 and not row["file"].startswith("bench/")


@pytest.mark.parametrize("case", corpus_cases(where=small_h_file))
def test_both_exact_methods_give_the_counts_of_the_corpus(case):
    polyhedron = xd.read(corpus_file(case["file"]))
    plan = Plan.from_inequalities(**vars(polyhedron.given), ambient_dim=polyhedron.ambient_dim)
    for big_m in (None, valid_m(plan)):
        run = finished(plan, big_m, arithmetic="mpq")
        counts = len(run.vertices), len(run.rays), 0 if run.is_empty else len(plan.lines)
        assert counts == (int(case["vertices"]), int(case["rays"]), int(case["lines"]))


def test_a_step_shows_all_that_happened():
    run = Run.standard(Cone.orthant([0, 0]), 10)
    step = run.cut_le(*xd.Halfspace.ge([1, 5], 10))
    assert (step.plus, step.zero, step.minus, step.slacks) == ((2,), (1,), (0,), {0: -10, 1: 0, 2: 40})
    assert list(step.pairs()) == [(2, 0)] and step.edges == {(2, 0): 3}
    assert step.after.vertices[3] == (0, 2) and step.after.artificial == {1, 2}
    assert step.before.vertices == {0: (0, 0), 1: (10, 0), 2: (0, 10)}


def test_float32_rounds_once_on_input_and_after_every_operation():
    just_above_a_tie = 1 + Fraction(1, 2**24) + Fraction(1, 2**70)  # float64 would round it onto the tie
    assert float(ARITHMETICS["float32"].number(just_above_a_tie)) == 1 + 2**-23
    single = Numerics.of("float32")
    assert single.dot(single.rounded([2**24, 1, 1], ""), single.rounded([1, 1, 1], "")) == 2**24
    for formula in ("lerp", "weighted"):
        for big_m in (None, 10):
            run = Run(Cone.orthant([0, 0]), big_m, arithmetic="float32", formula=formula)
            step = run.cut_ge([3, -7], "1/3")
            numbers = [*step.slacks.values(), *(x for v in step.new for x in step.after.coordinates(v))]
            assert step.new and {type(x) for x in numbers} == {np.float32}


def test_float64_sums_without_compensation():
    assert Numerics.of("float64").dot((1e16, 1.0, -1e16), (1.0, 1.0, 1.0)) == 0


def test_the_threshold_holds_for_floats_only():
    def sides(**options):
        step = Run.modified(Cone.orthant([0]), **options).cut_ge([1], "1e-10")
        return step.zero, step.minus

    assert sides(arithmetic="float64") == ((0,), ())
    assert sides(arithmetic="float64", zero_tol=1e-11) == sides(zero_tol=1) == ((), (0,))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("arithmetic, big", [("float64", 10**200), ("float32", 10**30)])
def test_overflow_stops_a_run_and_leaves_it_as_it_was(arithmetic, big):
    run = Run.standard(Cone.orthant([0, 0]), big, arithmetic=arithmetic)
    before = run.lists
    for a in ([big, 1], [big**2, 1]):
        with pytest.raises(BlowUpError, match="not finite"):
            run.cut_ge(a, 1)
    assert run.lists is before


def test_too_many_vertices_stop_a_run():
    with pytest.raises(BlowUpError, match="passes 5"):
        Run.standard(Cone.orthant([0, 0, 0]), 9, max_vertices=5).cut_ge([1, 1, 1], 1)


def test_a_cone_drops_directions_that_are_not_extreme():
    cone = Cone.from_directions([[1, 1], [2, 0], [0, 0], [0, 3], [1, 0]], [0, 0])
    assert cone.directions == ((1, 0), (0, 1))


def test_the_leading_rows_through_one_point_are_the_start():
    pyramid = [[1, 0, -1], [-1, 0, -1], [0, 1, -1], [0, -1, -1]]
    plan = Plan.from_inequalities([*pyramid, [0, 0, -1]], [0, 0, 0, 0, -1])
    assert (plan.is_upper_image, plan.start_rows, len(plan.cone.directions)) == (True, (0, 1, 2, 3), 4)
    for rest, levels in (([[0, 0, 1]], [1]), ([], [])):  # a cut that removes directions, and no cut at all
        plan = Plan.from_inequalities(pyramid + rest, [0, 0, 0, 0, *levels])
        assert (plan.is_upper_image, plan.start_rows) == (False, (0, 1, 2))


def test_a_start_of_our_choice_avoids_nearly_parallel_rows():
    plan = Plan.from_inequalities([[0, 1], ["1e-12", -1], [1, 0], [-1, 0]], [1, 1, 1, 1])
    assert plan.cone.apex == (1, 1)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Run.standard(Cone.orthant([0]), 0), "must be positive"),
        (lambda: Run.standard(Cone.orthant([0]), None), "big_m"),
        (lambda: Run.modified([0, 0]), "starts from a Cone"),
        (lambda: Run.modified(Cone.orthant([0]), arithmetic="half"), "arithmetic must be"),
        (lambda: Run.modified(Cone.orthant([0]), formula="mean"), "formula must be"),
        (lambda: Run.modified(Cone.orthant([0]), zero_tol=-1), "must not be negative"),
        (lambda: Run.modified(Cone.orthant([0])).cut_ge([1, 2], 0), "has 2 entries"),
        (lambda: Run.modified(Cone.orthant([0])).cut_ge([float("nan")], 0), "not a finite"),
        (lambda: onlinevert(Run.modified(Cone.orthant([0])).lists, (1,), 0), "bounded"),
        (lambda: Cone.orthant([]), "no coordinates"),
        (lambda: Cone.from_directions([[1, 0]], [0, 0]), "solid"),
        (lambda: Cone.from_directions([[1, 0], [-1, 0], [0, 1]], [0, 0]), "pointed"),
        (lambda: Cone.from_normals([[1, 0]], [0, 0]), "pointed"),
        (lambda: Cone.from_normals([[1, 0], [-1, 0], [0, 1]], [0, 0]), "solid"),
        (lambda: Plan.from_inequalities([[1]], [1, 2]), "has 2 entries"),
        (lambda: Plan.from_inequalities(), "dimension"),
        (lambda: brute_force([[1]], [1], [[1, 2]], [0]), "coefficients"),
        (lambda: RankOracle([(1, 1)], 1).tight((1, 2, 3)), "needs 2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(xd.InputError, match=message):
        call()
