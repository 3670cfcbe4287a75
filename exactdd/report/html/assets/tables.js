// A state in words and tables: the classes, and both adjacency lists.

const MOST_FACETS = 500;

function tally(state) {
  if (state.isLeftOut) return "";
  if (state.cut) {
    const { counts } = state.cut;
    return ["plus", "zero", "minus", "new"].map((role) => `${ROLE_NAMES[role]}: ${counts[role]}`).join(", ");
  }
  if (state.total) return counted(state.total, "vertex or direction", "vertices and directions");
  const members = [...state.members.values()];
  if (!members.length) return state.remark ? "" : "the empty set";
  const [directions, artificial] = ["direction", "artificial"].map(
    (kind) => members.filter((it) => it[kind]).length,
  );
  const parts = [
    counted(members.length - directions - artificial, "vertex", "vertices"),
    artificial && `${artificial} artificial`,
    directions && counted(directions, "direction"),
    state.track.lines.length && counted(state.track.lines.length, "line"),
  ];
  return parts.filter(Boolean).join(", ");
}

function remarkOf(state) {
  if (state.isLeftOut) return "This step is left out, to keep the page small.";
  const [listed, total] = [state.members.size, state.total].map((count) => count?.toLocaleString("en"));
  let part = state.total ? "No edges or facets are shown." : "";
  if (state.members.size < state.total) {
    part = `Only ${listed} of the ${total} vertices and directions are shown, and no edges.`;
  }
  return [state.remark, part, state.cut?.empty ? "The set is now empty." : ""].filter(Boolean).join(" ");
}

function story({ counts, edges, facet, empty, coincident }) {
  if (empty) return "Nothing is left inside, so the set is empty.";
  if (!counts.minus) return "Nothing is cut off, so the lists stay as they are.";
  const tests = `Of ${counted(counts.plus * counts.minus, "pair")} from V⁺ and V⁻, ${counted(edges, "spans an edge", "span edges")}.`;
  const symptom = counts.coincident
    ? ` A new vertex fell on one that was there: ${coincident.join(", ")}.`
    : "";
  return `${tests} V⁻ is dropped, and the plane becomes facet ${facet}.${symptom}`;
}

function table(name, paint, headings, rows) {
  const head = html(
    "thead",
    {},
    html(
      "tr",
      {},
      headings.map((heading) => html("th", { scope: "col" }, heading)),
    ),
  );
  const whole = html("table", { class: paint }, head, html("tbody", {}, rows));
  return html("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": name }, whole);
}

function tableRow(attributes, first, ...cells) {
  return html(
    "tr",
    attributes,
    html("th", { scope: "row" }, first),
    cells.map((cell) => html("td", {}, cell)),
  );
}

// What is marked comes first, and then what the cut touches.
function memberTable(state, marks) {
  const isMarked = (member) => marks.some((mark) => (mark.at ? isAt(member, mark) : mark.member === member.id));
  const marked = new Set([...state.members.values()].filter(isMarked).map((member) => member.id));
  const rank = (member) => (marked.has(member.id) ? -1 : Object.keys(ROLE_NAMES).indexOf(member.role));
  const byName = new Intl.Collator("en", { numeric: true });
  const members = [...state.members.values()].sort(
    (a, b) => rank(a) - rank(b) || byName.compare(a.name, b.name),
  );
  const parents = new Map(
    state.cut?.crossed.map(([inside, outside, made]) => [made, `from ${inside}–${outside}`]),
  );
  const rows = members.map((member) => {
    const kind = member.direction
      ? "direction"
      : member.artificial
        ? "artificial"
        : member.role === "plain"
          ? "vertex"
          : "";
    return tableRow(
      { "data-member": member.id, class: marked.has(member.id) ? "marked" : "" },
      member.name || "–",
      [icon(markerPaths(markersOf(member))), `${ROLE_NAMES[member.role]} ${kind}`.trim()],
      ...(state.cut ? [member.slack ?? parents.get(member.id) ?? "> 0"] : []),
      member.facets?.join(", ") ?? "–",
      member.text,
    );
  });
  const headings = ["No.", "Kind", ...(state.cut ? ["Slack"] : []), "On facets", "Coordinates"];
  return table(`${state.track.title}: vertices and directions`, "members", headings, rows);
}

function facetTable(state) {
  const lists = [...membersByFacet(state.kept)].sort(([a], [b]) => b - a);
  const rows = lists.slice(0, MOST_FACETS).map(([facet, members]) => {
    const remark = facet !== CAP ? "" : members[0].direction ? " (infinity)" : " (cap)";
    return tableRow(
      { "data-facet": facet },
      facet + remark,
      members.map((member) => member.name || "–").join(", "),
    );
  });
  if (lists.length > MOST_FACETS)
    rows.push(tableRow({}, "…", `and ${lists.length - MOST_FACETS} more facets`));
  return table(
    `${state.track.title}: facets`,
    "facets",
    ["Facet", state.cut ? "Holds, after the cut" : "Holds"],
    rows,
  );
}

function listsOf(state, marks) {
  return html(
    "section",
    { class: "lists" },
    html("h2", {}, state.track.title),
    state.cut ? html("p", {}, story(state.cut)) : null,
    state.members.size
      ? memberTable(state, marks)
      : html("p", {}, remarkOf(state) || "There is nothing to list."),
    state.kept?.length && !state.total ? facetTable(state) : null,
  );
}
