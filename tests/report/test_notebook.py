import re
from dataclasses import replace
from fractions import Fraction

import numpy as np

import exactdd as xd
from exactdd import dd
from tests.support import ROOT

TRIANGLE = xd.Polyhedron.from_inequalities([[-1, 0], [0, -1], [3, 1]], [0, 0, 1])


def rows(value):
    return [re.findall("<td.*?>(.*?)</td>", row) for row in value._repr_html_().split("<tr>")]


def test_a_small_polyhedron_shows_both_descriptions():
    assert ["vertex", "1/3", "0"] in rows(TRIANGLE) and ["3", "1", "≤", "1"] in rows(TRIANGLE)
    assert "empty" in TRIANGLE.cut(xd.Halfspace.ge([1, 0], 1))._repr_html_()


def test_showing_a_large_polyhedron_does_not_convert_it():
    cube = xd.Polyhedron.from_inequalities(np.vstack([np.eye(50), -np.eye(50)]), np.ones(100))
    assert "not converted" in cube._repr_html_() and ["and 80 more"] in rows(cube)


def test_showing_few_rows_of_long_numbers_does_not_convert_them():
    def points(scale):
        return xd.Polyhedron.from_generators([[scale + i**j for j in range(1, 11)] for i in range(12)])

    assert "dimension 10" in points(Fraction(1, 3))._repr_html_()
    for long in (10**3000, Fraction(1, 10**3000)):
        assert "not converted" in points(long)._repr_html_()


def test_showing_a_chain_of_sums_does_not_list_it():
    reached = noise = xd.Polyhedron.box([-1] * 8, [1] * 8)
    dynamics = np.random.default_rng(0).integers(-2, 3, (8, 8))
    for _ in range(30):
        reached = dynamics @ reached + noise
    assert "not listed" in reached._repr_html_()


def test_reports_are_tables():
    assert ["missing", "vertex", "", "(1/3, 0)", "0.333"] in rows(
        xd.check(TRIANGLE, vertices=[[0, 0], [0, 1]])
    )
    assert ["vertex", "2/3", "2/3"] in rows(xd.solve(xd.read(ROOT / "examples/two-objectives.vlp")))
    table = rows(xd.crosscheck(TRIANGLE, big_m=["1/2"]))
    assert ["standard", "0.5", "mpq", "SMALL-M"] in [row[:4] for row in table]


def test_a_step_and_a_run_are_tables():
    run = dd.Run.standard(dd.Cone.orthant([0, 0]), 10)
    step = run.cut_ge([3, 2], 4)
    assert ["0", "vertex", "(0, 0)", "1, 2", "-4", "V⁻"] in rows(step)
    assert ["3", "vertex", "(4/3, 0)", "2, 3", "1 to 0"] in rows(step)
    assert ["1", "artificial", "(10, 0)", "0, 2"] in rows(run) and ["3", "3, 4"] in rows(run)
    assert repr(step) == "<Step: 3 x1 + 2 x2 >= 4; V+ [1, 2], V0 [], V- [0], new [3, 4]>"


def test_a_step_whose_new_vertex_falls_on_a_removed_one_is_shown():
    step = dd.Run.standard(dd.Cone.orthant([0]), 2**54, arithmetic="float64").cut_ge([1], 1)
    assert step.coincident and ["0", "vertex", "(0.0)", "1", "-1.0", "V⁻"] in rows(step)


def test_a_name_stays_text(tmp_path):
    from exactdd.testing import stress

    result = stress("qhull", cases=2, well_conditioned=True, results=tmp_path / "results.jsonl")
    named = replace(result, settings={**result.settings, "implementation": "<script>"})
    assert "<script>" not in named._repr_html_() and ["all", "2", "0", "0.0%"] in rows(named)
