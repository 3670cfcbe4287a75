import itertools
import math

import pytest

import exactdd as xd
from exactdd.report.html import track
from tests.report.reading import step_title, walk

CORNERS = list(itertools.product([0, 1], repeat=3))
CUBE = xd.Polyhedron.from_generators(CORNERS)
WEDGE = xd.Polyhedron.from_generators([[0, 1], [1, 0]], [[1, 0], [0, 1]])
NOTHING = xd.Polyhedron.from_generators([], ambient_dim=2)


def test_each_finding_is_marked_and_has_its_witness(show):
    claim = [*CORNERS[:-1], (0.5, 0.5, 0), (1.5, 0.25, 0.25), (math.nan, 0, 0)]
    page = show(xd.check(CUBE, vertices=claim).to_html())
    overview, *findings = walk(page)
    exact, claimed = overview["panels"]
    assert sorted(exact["marks"]) == sorted(claimed["marks"]) == ["missing", "redundant", "wrong"]
    assert (exact["edges"], exact["faces"], len(claimed["roles"])) == (12, 6, 9)
    assert [
        (step["title"], step["panels"][0]["marks"], step["panels"][0]["planes"]) for step in findings
    ] == [
        ("Finding 1: not-finite", [], 0),
        ("Finding 2: outside", ["wrong"], 1),
        ("Finding 3: missing", ["missing"], 1),
        ("Finding 4: not-extreme", ["redundant"], 0),
    ]
    page.get_by_role("button", name="Finding 2").click()
    assert step_title(page) == "Finding 2: outside"
    assert "The exact set has x1 <= 1, but the point (1.5, 0.25, 0.25)" in page.inner_text("#step-text")


@pytest.mark.parametrize(
    ("problem", "claim"),
    [
        (WEDGE, {"vertices": [[0, 1], [1, 0]], "rays": [[1, 0], [0, 1]]}),
        (WEDGE, {"vertices": [[0, 1], [0, 1], [-(10**400), 0]], "rays": [[2, 0], [0, 0], [-1, 5]]}),
        (WEDGE, {"vertices": [], "rays": [[1, 0]]}),
        (WEDGE, {"vertices": [[0, 1]], "lines": [[1, -1]]}),
        (WEDGE, {"facets": ([[-1, 0], [-1, -1], [-2, 0], [math.inf, 0], [0, 0]], [0, -2, 0, 0, 1])}),
        (WEDGE, {"equations": ([[1, 1]], [1])}),
        (NOTHING, {"vertices": [[1, 2]]}),
        (NOTHING, {"facets": ([[1, 0]], [1])}),
    ],
)
def test_any_claim_has_a_step_for_each_finding(show, problem, claim):
    result = xd.check(problem, **claim)
    page = show(result.to_html())
    assert page.text_content("#headline").startswith(result.verdict)
    assert [step["title"].split()[-1] for step in walk(page)[1:]] == [each.kind for each in result.findings]


def test_a_large_claim_says_what_is_left_out(show, monkeypatch):
    monkeypatch.setattr(track, "_MOST_COORDINATES", 60)
    page = show(xd.check(CUBE, vertices=[(2 + i, i * i, 0) for i in range(45)] + CORNERS).to_html())
    assert "40 of the 45 findings" in page.inner_text("#left-out")
    assert "Only 20 of the 53" in page.inner_text(".panel:last-child .remark")


def test_a_set_with_too_many_facets_shows_its_vertices_only(show, monkeypatch):
    monkeypatch.setattr(track, "_MOST_FACETS", 5)
    exact = walk(show(xd.check(CUBE, vertices=CORNERS).to_html()))[0]["panels"][0]
    assert (len(exact["roles"]), exact["edges"], exact["remark"]) == (8, 0, "No edges or facets are shown.")
