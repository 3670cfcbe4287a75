import math
from fractions import Fraction

import pytest
from matplotlib.figure import Figure

import exactdd as xd
from exactdd import dd
from exactdd.report.plots.big_m import safe_window
from exactdd.report.plots.window import Window
from tests.support import ROOT

hull, region = xd.Polyhedron.from_generators, xd.Polyhedron.from_inequalities
CUBE = xd.read(ROOT / "examples/cube.ine")

# A set, and how many vertices, edges, arrows and faces are seen of it.
SHAPES = {
    "triangle": (hull([[0, 0], [2, 1], [1, 3]]), 3, 3, 0, 1),
    "point": (hull([[5, 5]]), 1, 0, 0, 0),
    "ray": (hull([[0, 0]], [[1, 2]]), 1, 1, 1, 0),
    "strip": (region([[1, 1], [-1, -1]], [1, 1]), 0, 2, 4, 1),
    "plane": (region(ambient_dim=2), 0, 0, 0, 1),
    "empty": (hull([], ambient_dim=2), 0, 0, 0, 0),
    "beyond floats": (hull([[10**400, 0], [10**400 + 1, 0], [10**400, "1e-400"]]), 3, 3, 0, 1),
    "cube": (CUBE, 8, 12, 0, 6),
    "flat": (hull([[1, 0, 0], [0, 1, 0], [0, 0, 1]]), 3, 3, 0, 1),
    "orthant": (hull([[0, 0, 0]], [[1, 0, 0], [0, 1, 0], [0, 0, 1]]), 1, 3, 3, 3),
    "halfspace": (region([[1, 2, 3]], [1]), 0, 0, 0, 1),
    "empty in 3D": (hull([], ambient_dim=3), 0, 0, 0, 0),
}


def drawn(value, dim=2, **options):
    figure = Figure()
    axes = xd.plot(value, figure.add_subplot(projection="3d" if dim == 3 else None), **options)
    figure.draw_without_rendering()
    return axes


def marked(axes):
    return {line.get_label(): sorted(map(tuple, line.get_xydata().tolist())) for line in axes.lines}


@pytest.mark.parametrize("name", SHAPES)
def test_the_box_adds_no_vertex_edge_or_face(name):
    shape, *counts = SHAPES[name]
    outline = Window([shape]).outline(shape)
    assert list(map(len, (outline.vertices, outline.edges, outline.exits, outline.faces))) == counts
    assert len(set(outline.vertices)) == len(outline.vertices)
    low, high = drawn(shape, shape.ambient_dim).get_xlim()
    assert all(low < vertex[0] < high for vertex in outline.vertices)


def test_a_face_is_walked_along_its_edges():
    for face in Window([CUBE]).outline(CUBE).faces:
        assert [math.dist(a, b) for a, b in zip(face, face[1:] + face[:1])] == [1] * 4


def test_a_shifted_axis_says_so():
    axes = drawn(SHAPES["beyond floats"][0])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("x1 − 1e+400", "x2, in units of 1e-400")
    assert marked(axes)["vertices"] == [(0, 0), (0, 1), (1, 0)]


def test_a_projection_keeps_the_names_of_its_coordinates():
    axes = drawn(hull([[0, 0, 0, 0], [1, 2, 3, 4]]), coordinates=[3, 1])
    assert (axes.get_xlabel(), marked(axes)["vertices"]) == ("x4", [(0, 0), (4, 2)])


def test_a_front_shows_both_approximations():
    problem = xd.read(ROOT / "examples/two-objectives.vlp")
    assert marked(drawn(xd.solve(problem))) == {"the exact upper image": [(0, 2), (2 / 3, 2 / 3), (2, 0)]}
    rough = xd.solve(problem, eps="1/2")
    assert marked(drawn(rough)) == {
        f"{name} approximation": sorted(map(tuple, getattr(rough, name).floats.vertices.tolist()))
        for name in ("outer", "inner")
    }


def cube_run(side, dim, **options):
    run = dd.Run.modified(dd.Cone.orthant([0] * dim), **options)
    for axis in run.cone.directions:
        run.cut_le(axis, side)
    return run


@pytest.mark.parametrize("arithmetic", ["fraction", "mpq", "float64", "float32"])
def test_a_cut_shows_each_group_in_a_look_of_its_own(arithmetic):
    axes = drawn(cube_run(4, 2, arithmetic=arithmetic).cut_ge([1, 2], 4))
    assert marked(axes) == {
        "V⁺, kept": [(0, 4), (4, 4)],
        "V⁰, on the plane": [(4, 0)],
        "V⁻, cut off": [(0, 0)],
        "new": [(0, 2)],
    }
    assert (
        len({line.get_color() for line in axes.lines}) == len({line.get_marker() for line in axes.lines}) == 4
    )
    assert axes.get_title() == "The cut x1 + 2 x2 ≥ 4"


def test_a_cut_in_space_and_its_projection():
    step = cube_run(2, 3).cut_ge([1, 2, 4], 4)
    assert [len(line.get_data_3d()[0]) for line in drawn(step, 3).lines] == [5, 1, 2, 3]
    assert marked(drawn(step, coordinates=[0, 2]))["new"] == [(0, 1), (2, 0), (2, 0.5)]


def test_only_what_a_cut_removes_is_dashed():
    def dashed(axes):
        (lines,) = (lines for lines in axes.collections if lines.get_linestyle()[0][1])
        return {frozenset(map(tuple, segment)) for segment in lines.get_segments()}

    square = drawn(cube_run(4, 2).cut_ge([1, 2], 4))
    assert dashed(square) == {frozenset({(0, 0), (0, 2)}), frozenset({(0, 0), (4, 0)})}
    quadrant = drawn(dd.Run.modified(dd.Cone.orthant([0, 0])).cut_le([1, 0], 2))
    assert dashed(quadrant) == {frozenset({(2, 0), (quadrant.get_xlim()[1], 0)})}


def test_a_number_leaves_the_picture_with_its_vertex():
    axes = drawn(dd.Run.standard(dd.Cone.orthant([0, 0]), 1000).cut_ge([1, 1], 2))
    axes.axis((-1, 3, -1, 3))
    assert axes.get_tightbbox().width < 2 * axes.figure.bbox.width


def test_a_direction_stands_at_the_end_of_its_edge():
    run = dd.Run.modified(dd.Cone.orthant([0, 0]))
    run.cut_ge([1, 1], 2)
    axes = drawn(run.cut_ge([2, -1], 1))
    top = axes.get_ylim()[1]
    assert marked(axes)["V⁻, cut off: a direction"] == [(0, top)]
    assert marked(axes)["new: a direction"] == [pytest.approx(((top + 1) / 2, top))]


def test_a_cut_that_misses_or_empties_the_set_is_in_the_picture():
    run = cube_run(4, 2)
    assert drawn(run.cut_le([1, 0], 9)).get_xlim()[1] > 9
    assert list(marked(drawn(run.cut_ge([0, 1], 9)))) == ["V⁻, cut off"]
    assert not marked(drawn(run.cut_ge([0, 0], 1)))


def test_the_safe_window_ends_before_the_first_failure():
    steps = region([[-1, 0], [0, -1], [-3, -7]], [0, 0, -1])
    report = xd.crosscheck(steps, big_m=["1/5", 100, 1e12, "1e400"])
    assert safe_window(report) == (Fraction(1, 3), 100)
    axes = drawn(report)
    assert axes.patches[0].get_label() == "safe in float64 where tried: 0.333334 < M ≤ 100"
    assert {round(x) for x, _ in marked(axes)["the run is wrong"]} == {-1, 12, 400}
    assert drawn(xd.crosscheck(steps, big_m=["200/3"])).patches[0].get_label().endswith("M ≤ 66.6666")


@pytest.mark.parametrize("name", ["point", "plane", "empty", "cube"])
def test_errors_are_drawn_where_there_are_none(name):
    assert "standard, float64" in marked(drawn(xd.crosscheck(SHAPES[name][0], big_m=[8])))


@pytest.mark.parametrize(
    ("value", "message"),
    [(hull([[0] * 4]), r"coordinates=\[0, 1\]"), (hull([[0]]), "not 1"), ([[0, 1]], "list"), (CUBE, "3d")],
)
def test_what_cannot_be_drawn_is_named(value, message):
    with pytest.raises(xd.InputError, match=message):
        drawn(value)
