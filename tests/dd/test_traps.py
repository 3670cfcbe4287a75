"""The places where the paper's pseudo-code needs care, as docs/method.md numbers them."""

from fractions import Fraction

import pytest

from exactdd.arithmetic import dot
from exactdd.dd import CAP, INFINITY, Cone, Run, isedge

everywhere = pytest.mark.parametrize("arithmetic", ["fraction", "mpq", "float64", "float32"])
both_methods = pytest.mark.parametrize("big_m", [None, 64])


@everywhere
def test_trap_1_a_direction_leads_back_in(arithmetic):
    run = Run.modified(Cone.orthant([0, 0]), arithmetic=arithmetic)
    step = run.cut_ge([1, 1], 1)
    assert step.minus == tuple(step.before.vertices)
    assert run.vertices == ((0, 1), (1, 0))
    run.cut_le([1, 0], -1)  # one direction is parallel to this plane, and none leads in
    assert run.is_empty and run.rays == ()


@everywhere
@both_methods
def test_trap_2_an_edge_on_no_facet_is_an_edge(arithmetic, big_m):
    run = Run(Cone.orthant([0]), big_m, arithmetic=arithmetic)
    assert isedge(run.lists, 0, 1) == frozenset()
    run.cut_ge([1], 2)
    assert (run.vertices, run.rays) == (((2,),), ((1,),))


def test_trap_2_no_edge_is_none():
    run = Run.modified(Cone.orthant([0, 0]))
    run.cut_le([1, 0], 1)
    run.cut_le([0, 1], 1)
    number = {point: v for v, point in run.lists.vertices.items()}
    assert isedge(run.lists, number[0, 0], number[1, 1]) is None


@everywhere
@both_methods
def test_trap_3_directions_can_be_cut(arithmetic, big_m):
    run = Run(Cone.orthant([0, 0]), big_m, arithmetic=arithmetic)
    step = run.cut_le([-1, 1], 2)
    assert (run.vertices, run.rays) == (((0, 0), (0, 2)), ((1, 0), (1, 1)))
    assert len(step.after.members_of[INFINITY]) == 2
    run.cut_le([1, 0], 4)
    assert (run.vertices, run.rays) == (((0, 0), (0, 2), (4, 0), (4, 6)), ())


def test_trap_4_the_cap_of_a_cone_that_is_not_simplicial_is_one_plane():
    directions = [[1, 0, 0], [0, 1, 0], [0, 1, 1], [1, 0, 3]]  # at maximum norm 1, no plane holds all four
    cone = Cone.from_directions(directions, [1, 2, 3])
    assert [dot(cone.cap_normal, z) for z in cone.directions] == [1] * 4
    assert len({max(z) for z in cone.directions}) > 1
    standard, modified = Run.standard(cone, 100), Run.modified(cone)
    assert {cone.height(v) for v in standard.artificial} == {100}
    for run in (standard, modified):
        run.cut_ge([1, 1, 1], 8)
        run.cut_ge([3, 1, 0], 8)
    assert (standard.vertices, standard.rays) == (modified.vertices, modified.rays)


def test_trap_4_a_simplicial_cone_has_directions_of_maximum_norm_1():
    cone = Cone.from_directions([[4, 2], [-1, 5]], [0, 0])
    assert cone.directions == ((1, Fraction(1, 2)), (Fraction(-1, 5), 1))


@everywhere
def test_trap_5_a_true_vertex_on_the_cap_is_deleted(arithmetic):
    for big_m, expected in ((4, ((0, 2),)), (8, ((0, 2), (4, 0)))):
        run = Run.standard(Cone.orthant([0, 0]), big_m, arithmetic=arithmetic)
        run.cut_ge([1, 2], 4)
        assert run.vertices == expected


def test_trap_5_an_earlier_step_reaches_further_than_the_last():
    cone = Cone.orthant([0, 0])
    standard, modified = Run.standard(cone, 5), Run.modified(cone)
    for run in (standard, modified):
        run.cut_ge([1, 10], 10)
    assert set(modified.vertices) - set(standard.vertices) == {(10, 0)}
    for run in (standard, modified):
        run.cut_ge([0, 1], "9/10")
    assert standard.vertices == modified.vertices == ((0, 1), (1, Fraction(9, 10)))


@everywhere
@both_methods
def test_trap_6_a_cut_may_touch_repeat_or_flatten(arithmetic, big_m):
    run = Run(Cone.orthant([0, 0, 0]), big_m, arithmetic=arithmetic)
    run.cut_le([1, 1, 1], 4)
    for a, b in (([1, 1, 1], 4), ([1, 0, 0], 4), ([0, 0, 0], 0)):
        step = run.cut_le(a, b)
        assert step.zero and not step.minus and step.facet not in step.after.members_of
    flattening = run.cut_le([0, 0, 1], 0)
    assert not flattening.plus and run.lists.members_of[flattening.facet] == set(run.lists.vertices)
    run.cut_le([1, 0, 0], 2)
    assert run.vertices == ((0, 0, 0), (0, 4, 0), (2, 0, 0), (2, 2, 0))
    assert CAP not in run.lists.members_of


def test_trap_7_in_floats_a_new_vertex_can_be_there_already():
    def step_in(arithmetic):
        return Run.standard(Cone.orthant([0, 0]), 10**20, arithmetic=arithmetic).cut_ge([1, 1], 1)

    assert (len(step_in("fraction").new), step_in("fraction").coincident) == (2, ())
    assert (step_in("float64").new, step_in("float64").coincident) == ((), (0, 0))
