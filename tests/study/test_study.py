import csv
import json
from fractions import Fraction

import numpy as np
import pytest

from exactdd import dd
from exactdd.study import measures, random_problem, study
from exactdd.study.outputs import study_text
from exactdd.study.problems import trace
from tests.support import ROOT, need_module, run


@pytest.mark.parametrize("d", [2, 3, 4])
def test_the_three_procedures_find_the_same_vertices(d):
    cuts = trace(random_problem(d, 8, 0))
    exact = dd.Run.modified(cuts.cone)
    for cut in cuts.cuts:
        exact.cut_ge(*cut)
    found = measures.qhull_vertices(measures.float_rows(cuts), np.array(cuts.inside, float))
    assert len(found) == len(exact.vertices) == measures.vertex_counts(cuts, Fraction(10**9), 999)[-1][0]
    assert all(np.abs(found - np.array(v, float)).max(axis=1).min() < 1e-8 for v in exact.vertices)


def test_it_is_seeded_and_shows_the_failure_of_a_large_cap():
    options = {"sets": [(3, 8)], "problems": 3, "parts": ["table", "errors"]}
    result = study(**options)
    assert result == study(**options) and result.table != study(**options, seed=1).table
    wrong = {(row.formula, row.big_m): row.wrong for row in result.errors}
    assert (wrong["lerp", 1e4], wrong["lerp", 1e14], wrong["weighted", 1e14], wrong["lerp", None]) == (
        0,
        3,
        0,
        0,
    )


def test_a_cap_that_hides_a_vertex_is_reported():
    cuts = trace(random_problem(3, 5, "0/0"))
    exact, heights = dd.Run.modified(cuts.cone), []
    for cut in cuts.cuts:
        exact.cut_ge(*cut)
        heights += map(cuts.cone.height, exact.vertices)
    for big_m, is_low in ((max(heights), True), (max(heights) + Fraction(1, 10**9), False)):
        result = study(sets=[(3, 5)], problems=1, parts=["table"], big_m=big_m)
        assert result.cap_too_low == ("hides a vertex" in study_text(result)) == is_low


def test_the_command_writes_tables_and_plots(tmp_path):
    need_module("matplotlib")
    value = json.loads(run("study", "--set", "4,5", "--problems", 1, "--json", "-o", tmp_path).stdout)
    for part in ("table", "times", "errors"):
        assert (
            len(list(csv.DictReader((tmp_path / f"{part}.csv").read_text().splitlines())))
            == len(value[part])
            > 0
        )
        assert (tmp_path / f"{part}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_docs_hold_the_current_counts():
    assert study_text(study(parts=["table", "errors"])) in (ROOT / "docs" / "study.md").read_text()
