import itertools
from fractions import Fraction

import pytest

import exactdd as xd
from exactdd.report.html import crosscheck as page_module
from exactdd.report.html import track
from tests.report.reading import choose_run, numbers, positions, spot, step_title, walk
from tests.support import ROOT

BOX = [[-1, 0, 0], [0, -1, 0], [0, 0, -1], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
CUT_CUBE = [*BOX, [1, 1, 1], [3, 7, 1]], [0, 0, 0, 1, 1, 1, 2, 8]
STAIRS = [[-1, 0], [0, -1], [-3, -7], [-5, -2], [-1, -1]], [0, 0, -21, -14, -5]


@pytest.fixture(scope="module")
def cube():
    return xd.crosscheck(CUT_CUBE, [1e12])


@pytest.fixture(scope="module")
def upper_image():
    """The tolerance lets drift pass, so that the runs part where a vertex is sorted wrongly."""
    return xd.crosscheck(xd.read(ROOT / "examples" / "upper-image.ine"), [1e8], tol=1e-7)


def run_of(report, arithmetic, big_m):
    return next(run for run in report.runs if (run.arithmetic, run.big_m) == (arithmetic, big_m))


def test_buttons_keys_and_slider_step(show, cube):
    page = show(cube.to_html())
    seen = [step_title(page)]
    for act, argument in [
        (page.click, "#next"),
        (page.keyboard.press, "ArrowRight"),
        (page.click, "#back"),
        (page.keyboard.press, "End"),
        (page.keyboard.press, "ArrowRight"),
        (page.keyboard.press, "ArrowLeft"),
        (page.keyboard.press, "Home"),
        (page.locator("#slider").fill, "3"),
        (page.locator("#slider").press, "ArrowRight"),
    ]:
        act(argument)
        seen.append(step_title(page).removesuffix(" of 5"))
    assert ",".join(seen) == "Start,Cut 1,Cut 2,Cut 1,Result,Result,Cut 5,Start,Cut 3,Cut 4"


@pytest.mark.parametrize(
    ("label", "arithmetic", "big_m"),
    [("Modified, float64", "float64", None), ("Standard, M = 1e12, float32", "float32", 10**12)],
)
def test_the_classes_and_lists_are_those_of_the_runs(show, cube, label, arithmetic, big_m):
    page = show(cube.to_html())
    choose_run(page, label)
    seen, run = walk(page), run_of(cube, arithmetic, big_m)
    for side, each in enumerate([cube.exact_twin(run), run]):
        for shown, step in zip(seen[1:-1], cube.replay(each), strict=True):
            panel = shown["panels"][side]
            roles = {str(v): role for role in ("plus", "zero", "minus", "new") for v in getattr(step, role)}
            assert panel["roles"] == roles
            assert set(panel["artificial"]) == step.before.artificial | step.after.artificial
            assert {int(f): numbers(row[0]) for f, row in panel["facets"].items()} == step.after.members_of
            assert {
                v: numbers(panel["members"][str(v)][2]) for v in step.after.facets_of
            } == step.after.facets_of
    exact, result = xd.Polyhedron.from_inequalities(*CUT_CUBE), seen[-1]["panels"][0]
    assert (result["edges"], result["faces"]) == (len(exact.edges), len(exact.facets))
    assert all(step["panels"][0]["planes"] == 1 for step in seen[1:-1])


def test_one_click_jumps_to_the_vertex_that_is_sorted_wrongly(show, upper_image):
    page = show(upper_image.to_html())
    assert not page.is_visible("#parted")
    page.click("#jump")
    assert step_title(page) == "Cut 32 of 40" and page.is_visible("#parted")
    assert "is put outside the plane, but lies on it" in page.text_content("#explanation")
    run = run_of(upper_image, "float64", 10**8)
    exact, floats = (list(upper_image.replay(each))[31] for each in (upper_image.exact_twin(run), run))
    (vertex,) = set(floats.minus) - set(exact.minus)
    for panel, role in zip(page.locator(".panel").all(), ("zero", "minus"), strict=True):
        assert panel.locator("[data-mark=ring]").get_attribute("data-of") == str(vertex)
        assert panel.locator(f"[data-member='{vertex}']").get_attribute("data-role") == role
    page.keyboard.press("End")
    assert page.locator("[data-mark=wrong]").count() == len(run.extra) == 1


def test_a_vertex_beyond_the_cap_is_marked_as_missing(show):
    page = show(xd.crosscheck(STAIRS, [6]).to_html())
    choose_run(page, "Standard, M = 6, fraction")
    page.keyboard.press("j")
    assert "(7, 0)" in page.text_content(".lists:first-child tr.marked")
    assert page.locator(".panel:last-child [data-mark=missing]").count() == 1


def test_far_artificial_vertices_stand_at_the_border(show):
    page = show(xd.crosscheck(STAIRS, [1e12]).to_html())
    choose_run(page, "Standard, M = 1e12, float64")
    page.keyboard.press("End")
    box, spots = page.locator(".picture").first.bounding_box(), positions(page)
    assert page.locator(".panel:first-child [data-role]:has(.artificial):has(.far)").count() == 2
    assert all(0 < x < box["width"] and 0 < y < box["height"] for x, y in spots)
    assert min(abs(p[0] - q[0]) + abs(p[1] - q[1]) for p, q in itertools.combinations(spots, 2)) > 20


def test_the_mouse_and_the_keys_turn_the_picture(show, cube):
    page = show(cube.to_html())
    page.keyboard.press("End")
    seen = [positions(page)]
    for key in ("Shift+ArrowLeft", "Shift+ArrowUp"):
        page.keyboard.press(key)
        seen.append(positions(page))
    page.locator(".picture").last.hover()
    page.mouse.down()
    page.mouse.move(900, 400)
    page.mouse.up()
    seen.append(positions(page))
    page.mouse.move(800, 500)
    assert positions(page) == seen[-1] and len(set(map(str, seen))) == 4 and step_title(page) == "Result"
    page.click("#reset")
    assert positions(page) == seen[0]


def test_a_phone_needs_no_sideways_scrolling_and_turns_by_touch(show, browser, cube):
    phone = browser.new_page(viewport={"width": 390, "height": 844}, has_touch=True, offline=True)
    page = show(cube.to_html("a-long-name-" * 10), phone)
    page.tap("#next")
    assert step_title(page) == "Cut 1 of 5" and page.evaluate("document.documentElement.scrollWidth") == 390
    before, finger = positions(page), page.context.new_cdp_session(page)
    y = page.locator(".picture").first.bounding_box()["y"] + 50
    for kind, places in [("Start", [100]), ("Move", [150]), ("Move", [200]), ("End", [])]:
        points = [{"x": x, "y": y} for x in places]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    assert positions(page) != before


def test_a_phone_shows_whole_coordinates_and_keeps_the_step_in_sight(show, browser, upper_image):
    page = show(upper_image.to_html(), browser.new_page(viewport={"width": 360, "height": 740}, offline=True))
    page.click("#jump")
    assert page.eval_on_selector_all(".scroll", "all => all.every((it) => it.scrollWidth <= it.clientWidth)")
    page.locator(".lists").last.scroll_into_view_if_needed()
    assert page.evaluate("scrollY") > 740
    assert (
        page.inner_text("#position") == "Cut 32 of 40"
        and 0 <= page.locator("#position").bounding_box()["y"] < 40
    )


def on_view(page):
    controls = [page.input_value(selector) for selector in ("#run", "#slider", "#fit")]
    return controls, step_title(page), page.locator(".panel h2").all_text_contents(), positions(page)


def test_back_a_reload_and_a_link_lead_to_the_same_step(show, cube):
    page = show(cube.to_html())
    opening = on_view(page)
    choose_run(page, "Standard, M = 1e12, float32")
    page.fill("#slider", "4")
    page.select_option("#fit", "detail")
    chosen, address = on_view(page), page.url
    assert chosen[1] == "Cut 4 of 5" and "step=4" in address
    page.goto("about:blank")
    page.go_back()
    assert on_view(page) == chosen
    page.reload()
    assert on_view(page) == chosen
    for link, expected in (
        ("#run=99&step=x&axes=9&show=<b>", opening),
        (address[address.index("#") :], chosen),
    ):
        page.evaluate("(link) => new Promise((done) => { onhashchange = done; location.hash = link; })", link)
        assert on_view(page) == expected


def test_the_address_catches_up_with_a_held_key(show, cube):
    page = show(cube.to_html())
    page.evaluate("for (let i = 0; i < 120; i++) goTo(i % 2); goTo(3)")
    page.wait_for_url("**step=3")


def test_a_lost_vertex_is_highlighted_in_the_exact_runs_table(show):
    page = show(xd.crosscheck(STAIRS, [6]).to_html())
    choose_run(page, "Standard, M = 6, fraction")
    page.keyboard.press("End")
    assert "(7, 0)" in page.locator(".lists:first-child tr.marked td:last-child").all_text_contents()


@pytest.mark.parametrize("height", [63, 10**6])
def test_a_far_vertex_is_not_drawn_below_a_nearer_one(show, height):
    orthant = [[-1, 0, 0], [0, -1, 0], [0, 0, -1]]
    rows = [*orthant, [-1, -1, Fraction(-1, height)], [0, 0, 1]], [0, 0, 0, -1, 1]
    report = xd.crosscheck(rows, [1e12])
    page = show(report.to_html())
    choose_run(page, "Standard, M = 1e12, float64")
    page.keyboard.press("ArrowRight")
    lists = next(iter(report.replay(run_of(report, "fraction", 10**12)))).after
    near, far = (next(v for v, at in lists.vertices.items() if at == (0, 0, z)) for z in (height, 10**12))
    (x, y), (far_x, far_y) = (spot(page, f".panel [data-member='{v}']") for v in (near, far))
    assert far_x == pytest.approx(x, abs=1) and 0 < far_y < y - 10


def test_four_dimensions_open_on_the_cut_where_the_runs_part(show):
    orthant = [[-(i == j) for j in range(4)] for i in range(4)]
    page = show(xd.crosscheck(([*orthant, [0, 0, -3, -7]], [0, 0, 0, 0, -1]), [1e12]).to_html())
    page.click("#jump")
    assert {"x3", "x4"} < set(page.locator(".panel:first-child .axis").all_text_contents())
    assert page.locator(".panel:first-child .plane").count() == 1
    page.get_by_label("Third axis").select_option(label="none")
    chosen = page.locator(".axis").all_text_contents()
    page.reload()
    assert page.locator(".axis").all_text_contents() == chosen and len(chosen) == 4


def test_four_dimensions_are_projected_as_chosen(show):
    simplex = xd.Polyhedron.from_generators(
        [[0, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1, 1, 0, 1]]
    )
    page = show(xd.crosscheck(simplex, []).to_html())
    page.keyboard.press("End")
    for axis, choice, names, distinct in [
        ("Third", "none", ["x1", "x2"], 4),
        ("First", "x4", ["x4", "x2"], 3),
        ("Third", "x2", ["x4", "x1", "x2"], 4),
    ]:
        page.get_by_label(f"{axis} axis").select_option(label=choice)
        assert page.locator(".panel:first-child .axis").all_text_contents() == names
        assert len({tuple(spot) for spot in positions(page)}) == distinct


TINY = Fraction(1, 10**400)
SQUARE = [[-1, 0], [0, -1], [1, 0], [0, 1]]


@pytest.mark.parametrize(
    ("rows", "tally", "faces"),
    [
        pytest.param(([[-1], [3], [7]], [0, 5, 2]), "2 vertices", 0, id="dimension 1"),
        pytest.param((SQUARE, [0, 0, -1, 1]), "the empty set", 0, id="empty"),
        pytest.param((SQUARE, [0, 0, 0, 0]), "1 vertex", 0, id="point"),
        pytest.param((BOX, [0, 0, 0, 1, 1, 0]), "4 vertices", 1, id="flattened"),
        pytest.param((BOX[:3], [0, 0, 0], [[1, 1, 1]], [1]), "3 vertices", 1, id="equation"),
        pytest.param(([[-1, 0, 0], [0, -1, 0], [1, 1, 0]], [0, 0, 1]), "3 vertices, 1 line", 3, id="prism"),
        pytest.param(([[0, 0]], [1]), "1 vertex, 2 lines", 1, id="plane"),
        pytest.param((BOX[:3], [0, 0, 0]), "1 vertex, 3 directions", 3, id="cone"),
        pytest.param((SQUARE, [0, 0, 10**400, 10**400]), "4 vertices", 1, id="huge"),
        pytest.param((SQUARE, [-1, -1, 1 + TINY, 1 + TINY]), "4 vertices", 1, id="tiny"),
        pytest.param((SQUARE, [-(10**400), 0, 10**401, 1]), "4 vertices", 1, id="far"),
    ],
)
def test_awkward_sets(show, rows, tally, faces):
    page = show(xd.crosscheck(rows, []).to_html())
    choose_run(page, "Modified, float32")
    result = walk(page)[-1]["panels"][0]
    assert (result["tally"], result["faces"]) == (tally, faces)


def test_a_run_that_overflows_says_so(show):
    page = show(xd.crosscheck(([*SQUARE, [1, 1]], [0, 0, 1, 1e39, 1e40]), [1e39]).to_html())
    choose_run(page, "Modified, float32")
    remarks = [step["panels"][1]["remark"] for step in walk(page)]
    assert remarks[:2] == ["", ""] and all("Stopped after 1 cut" in remark for remark in remarks[2:])
    choose_run(page, "Standard, M = 1e39, float32")
    page.click("#jump")
    assert step_title(page) == "Start" and "cannot start" in page.text_content(".panel:last-child .remark")


def test_a_page_over_its_limits_says_what_is_left_out_and_keeps_the_divergence(
    show, upper_image, monkeypatch
):
    monkeypatch.setattr(page_module, "PAGE_BYTES", 40_000)
    monkeypatch.setattr(track, "_MOST_COORDINATES", 60)
    text = upper_image.to_html()
    assert len(text) < 200_000
    page = show(text)
    titles = [step["title"] for step in walk(page)]
    assert titles[:2] == ["Start", "Cut 1 of 40"] and titles[-2:] == ["Cut 32 of 40", "Result"]
    assert f"leaves out {42 - len(titles)} steps: {len(titles) - 2} to 31, 33 to 40" in page.inner_text(
        "#left-out"
    )
    page.click("#jump")
    assert page.locator("[data-mark=ring]").count() == 2
    assert "Only 20 of the 69 vertices" in page.inner_text(".panel:first-child .remark")
