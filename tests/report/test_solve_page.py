import re
from fractions import Fraction

import pytest

import exactdd as xd
from exactdd.arithmetic import dot
from exactdd.report.html import solve as page_module
from exactdd.vop.scalarization import LinearScalarizations
from tests.report.reading import walk
from tests.support import corpus_file

IDENTITY = [[1, 0], [0, 1]]
ROWS, LEVELS = [[1, 6], [2, 3], [3, 2], [7, 1]], [6, 8, 8, 7]
MIN = xd.Vlp(IDENTITY, [[-x for x in row] for row in ROWS], [-level for level in LEVELS])
MAX = xd.Vlp(IDENTITY, ROWS, [12, 8, 8, 15], sense="max")
PYRAMID = xd.Vlp(
    [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    [[-1, -2, -3], [-3, -1, -1]],
    [-6, -5],
    cone=[[2, 0, 1], [0, 2, 1], [-1, 0, 1], [0, -1, 1]],
)


def listed(panel, kind="vertex"):
    """The points of this kind, read back exactly from their texts."""
    texts = (row[-1] for row in panel["members"].values() if row[0] == kind)
    return {tuple(map(Fraction, text.strip("()").split(", "))) for text in texts}


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (MIN, {}),
        (MIN, {"algorithm": "primal"}),
        (MIN, {"eps": "1/2", "method": "standard"}),
        (MAX, {"method": "offline"}),
        (MAX, {"algorithm": "dual", "eps": "1/10"}),
        (PYRAMID, {"method": "modified"}),
    ],
)
def test_the_iterations_lead_to_the_result(show, problem, options):
    result = xd.solve(problem, **options)
    seen = walk(show(result.to_html()))
    iterations = [step for step in seen if step["title"].startswith("Iteration")]
    assert len(iterations) == result.iterations > 0
    assert listed(seen[-1]["panels"][-1]) == set(result.inner.vertices)
    for shown, step in zip(iterations, result.steps):
        assert all(panel["marks"] == ["ring"] and panel["planes"] for panel in shown["panels"])
        kind, point = ("V⁻", step.vertex) if step.vertex else ("new", step.found)
        assert point in listed(shown["panels"][0], kind)
    if result.algorithm == "primal":
        assert listed(seen[-1]["panels"][0]) == set(result.outer.vertices)


@pytest.mark.parametrize(
    ("problem", "status", "tally"),
    [
        (xd.Vlp(IDENTITY, [[1, 1]], [-1]), "infeasible", "the empty set"),
        (
            xd.Vlp(IDENTITY, [[-1, -1]], [0], bounds=(None, None)),
            "no-vertex",
            "1 vertex, 1 direction, 1 line",
        ),
        (xd.Vlp(IDENTITY, bounds=(None, None)), "totally-unbounded", "1 vertex, 2 lines"),
    ],
)
def test_images_without_a_vertex(show, problem, status, tally):
    page = show(xd.solve(problem, algorithm="primal").to_html())
    assert page.text_content("#headline").startswith(status)
    assert walk(page)[-1]["panels"][-1]["tally"] == tally


@pytest.mark.parametrize(
    ("scalar_problem", "calls"), [("weighted_sum", 0), ("weighted_sum", 1), ("distance", 2)]
)
def test_an_interrupted_run_shows_how_far_it_got(show, monkeypatch, scalar_problem, calls):
    original, allowed = getattr(LinearScalarizations, scalar_problem), iter(range(calls))

    def interrupting(*arguments):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return original(*arguments)

    monkeypatch.setattr(LinearScalarizations, scalar_problem, interrupting)
    result = xd.solve(MIN, algorithm="primal")
    page = show(result.to_html())
    seen = walk(page)
    assert page.text_content("#headline").startswith("interrupted") and len(seen) == result.iterations + 2
    assert listed(seen[-1]["panels"][-1]) == set(result.inner.vertices)


def test_a_run_too_long_for_the_page_still_ends_with_its_result(show, monkeypatch):
    monkeypatch.setattr(page_module, "PAGE_BYTES", 2)
    result = xd.solve(MIN, algorithm="primal")
    page = show(result.to_html())
    assert f"leaves out {result.iterations} steps" in page.inner_text("#left-out")
    assert [listed(panel) for panel in walk(page)[-1]["panels"]] == [set(result.outer.vertices)] * 2


def captions(page):
    return page.evaluate("now.steps.map((_, i) => (goTo(i), byId('step-text').textContent))")


@pytest.mark.parametrize("name", ["shifted", "vlp/random-d2-n50.vlp"])
def test_a_caption_tells_its_two_points_apart(show, name):
    shifted = xd.Vlp(
        IDENTITY,
        [[-x for x in row] for row in ROWS],
        [-b - 10**9 * sum(a) for a, b in zip(ROWS, LEVELS)],
        bounds=(10**9, None),
    )
    result = xd.solve(shifted if name == "shifted" else xd.read(corpus_file(name)), algorithm="primal")
    pairs = re.findall(
        r"vertex (\(.*?\)) lies .*? finds (\(.*?\))", "\n".join(captions(show(result.to_html())))
    )
    assert len(pairs) == result.iterations and all(tested != found for tested, found in pairs)


@pytest.mark.parametrize("problem", [MIN, MAX, PYRAMID])
def test_the_gap_is_that_between_the_two_pictures(show, problem):
    result = xd.solve(problem, method="modified")
    page = show(result.to_html())
    for text, step in list(zip(captions(page), walk(page)))[:-1]:
        outer, inner = (
            listed(panel) | listed(panel, "new") | listed(panel, "V⁺") | listed(panel, "V⁰")
            for panel in step["panels"]
        )
        facets = xd.Polyhedron.from_generators(list(inner), result.inner.rays).facets
        gap = max((dot(a, v) - b) / -dot(a, result.k) for v in outer for a, b in facets)
        assert float(re.search(r"A gap of (\S+) remains", text)[1]) == pytest.approx(gap, rel=0.01)
