"""What a reader sees on a page."""

# Presses Next to the end, and notes at each step what each panel shows.
_WALK = """() => {
  const all = (root, selector) => [...root.querySelectorAll(selector)];
  const cells = (row) => all(row, "td").map((cell) => cell.textContent);
  const rows = (root, name) =>
    Object.fromEntries(all(root, `tr[data-${name}]`).map((row) => [row.dataset[name], cells(row)]));
  const next = document.getElementById("next");
  const steps = [];
  document.getElementById("first").click();
  for (;;) {
    const lists = all(document, ".lists");
    steps.push({
      title: document.getElementById("step-title").textContent,
      panels: all(document, ".panel").map((panel, i) => ({
        roles: Object.fromEntries(all(panel, "[data-role]").map((g) => [g.dataset.member, g.dataset.role])),
        artificial: all(panel, "[data-role]:has(.artificial)").map((g) => +g.dataset.member),
        marks: all(panel, "[data-mark]").map((g) => g.dataset.mark),
        edges: all(panel, ".edge:not(.removed)").length,
        faces: all(panel, ".face").length,
        planes: all(panel, ".plane").length,
        tally: panel.querySelector(".tally").textContent,
        remark: panel.querySelector(".remark").textContent,
        members: rows(lists[i], "member"),
        facets: rows(lists[i], "facet"),
      })),
    });
    const garbage = document.querySelector("main").innerHTML.match(/NaN|Infinity|undefined/);
    if (garbage) throw new Error(`the page holds ${garbage}`);
    if (next.getAttribute("aria-disabled") === "true") return steps;
    next.click();
  }
}"""


def walk(page):
    return page.evaluate(_WALK)


def choose_run(page, start):
    labels = page.locator("#run option").all_text_contents()
    page.select_option("#run", index=next(i for i, label in enumerate(labels) if label.startswith(start)))


def step_title(page):
    return page.text_content("#step-title")


def positions(page):
    """Of the markers of the first panel, in pixels."""
    return page.evaluate(
        """() => [...document.querySelectorAll(".panel:first-child [data-role]")]
            .map((g) => g.transform.baseVal[0].matrix).map(({ e, f }) => [e, f])"""
    )


def spot(page, selector):
    """Of the first such marker, in pixels."""
    return page.eval_on_selector(
        selector, "(g) => ['e', 'f'].map((key) => g.transform.baseVal[0].matrix[key])"
    )


def numbers(text):
    return {int(word) for word in text.split(", ") if word}
