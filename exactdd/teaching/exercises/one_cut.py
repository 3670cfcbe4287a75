"""One cut of a polytope on paper: sort, find the edges, make the new vertices, update the lists."""

from itertools import combinations
from random import Random

from exactdd import dd
from exactdd.teaching.answers import LETTERS, NUMBER, NUMBERS, PAIRS, POINTS, for_each
from exactdd.teaching.by_hand import ByHand, Part
from exactdd.teaching.exercises import shapes
from exactdd.teaching.plain import dot, inequality, table

SLACK_HINT = "The slack of v at a·x >= b is a·v - b, with its sign."


def sort_vertices(draw: Random) -> ByHand:
    while True:
        corners = shapes.lettered(shapes.polygon(draw, 6)[0])
        a = shapes.normal(draw, 2)
        cut = a, dot(a, corners[draw.choice([*corners])])
        slacks = {name: shapes.slack(cut, at) for name, at in corners.items()}
        if cut[1] and min(slacks.values()) < 0 < max(slacks.values()):
            break
    plus, zero, minus = ([v for v, s in slacks.items() if (s > 0) - (s < 0) == sign] for sign in (1, 0, -1))
    return ByHand(
        f"A polygon has the vertices\n{shapes.listing(corners)}\nIt is cut with {inequality(*cut)}.",
        [
            Part("slacks", "the slack of each vertex", for_each(NUMBER), slacks, SLACK_HINT),
            Part(
                "plus",
                "the vertices of V+",
                LETTERS,
                plus,
                "V+ has those that meet the row with room to spare.",
            ),
            Part("zero", "those of V0", LETTERS, zero, "V0 has those that lie on the line."),
            Part("minus", "those of V-", LETTERS, minus, "V- has those that break the row."),
        ],
    )


def _cut_of_a_box(draw: Random) -> dd.Step:
    """It passes through one vertex, cuts off two or three, and crosses three edges or more."""
    while True:
        run = shapes.box([draw.randint(2, 6) for _ in range(3)])
        a = shapes.normal(draw, 3)
        step = run.cut_ge(a, dot(a, draw.choice(run.vertices)))
        if len(step.zero) == 1 and len(step.minus) in (2, 3) and len(step.new) >= 3:
            return step


def new_vertices(draw: Random) -> ByHand:
    step = _cut_of_a_box(draw)
    names = shapes.letters(draw, step.before)
    at = step.before.vertices
    return ByHand(
        f"A box has the vertices\n{shapes.listing({name: at[v] for v, name in names.items()})}\n"
        f"It is cut with {inequality(step.a, step.b)}.",
        [
            Part(
                "slacks",
                "the slack of each vertex",
                for_each(NUMBER),
                {name: step.slacks[v] for v, name in names.items()},
                SLACK_HINT,
            ),
            Part(
                "edges",
                "the edges of the box that give a new vertex",
                PAIRS,
                sorted(names[p] + names[q] for p, q in step.edges),
                "One end is in V+, the other in V-. The ends of an edge of a box differ in one coordinate.",
            ),
            Part(
                "new",
                "the new vertices",
                POINTS,
                sorted(step.after.vertices[v] for v in step.new),
                "Each lies on its edge, and has the slack 0. Put yours into the cut to see which does not.",
            ),
        ],
    )


def update_lists(draw: Random) -> ByHand:
    step = _cut_of_a_box(draw)
    while len(step.new) != 3:  # one form is handed out, and must fit every seed
        step = _cut_of_a_box(draw)
    names = shapes.letters(draw, step.before)
    new_names = dict(zip(step.new, "PQR"))
    made = ", ".join(f"{new_names[v]} on {names[p]}{names[q]}" for (p, q), v in step.edges.items())
    old_facet = draw.choice(sorted(step.before.facets_of[step.minus[0]] & step.after.members_of.keys()))
    every_name, after = names | new_names, step.after
    return ByHand(
        f"A box has these adjacency lists.\n{shapes.lists_table(step.before, names)}\n"
        f"The cut {inequality(step.a, step.b)} becomes facet {step.facet}. It makes the vertices {made}.",
        [
            Part(
                "new",
                "the facets that each new vertex lies on",
                for_each(NUMBERS),
                {name: after.facets_of[v] for v, name in new_names.items()},
                "A new vertex lies on the cut, and on what both ends of its edge lie on.",
            ),
            Part(
                "cut",
                f"the vertices on facet {step.facet}",
                LETTERS,
                sorted(every_name[v] for v in after.members_of[step.facet]),
                "These are all the vertices with the slack 0, whether new or old.",
            ),
            Part(
                "old",
                f"the vertices on facet {old_facet} after the cut",
                LETTERS,
                sorted(every_name[v] for v in after.members_of[old_facet]),
                "The facet loses its vertices in V-, and gains the new ones on its own edges.",
            ),
        ],
    )


def find_edges(draw: Random) -> ByHand:
    """A prism or a pyramid over a square, with one four-sided facet listed twice."""
    prism = [{0, 1, 2}, {0, 1, 3, 4}, {1, 2, 4, 5}, {0, 2, 3, 5}, {3, 4, 5}]
    pyramid = [{0, 1, 4}, {0, 1, 2, 3}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}]
    rows = draw.choice([prism, pyramid])
    rows = draw.sample([*rows, rows[1]], 6)
    size = len(set().union(*rows))
    tight = shapes.lettered(
        {i for i, row in enumerate(rows, 1) if v in row} for v in draw.sample(range(size), size)
    )
    common = {u + v: tight[u] & tight[v] for u, v in combinations(tight, 2)}
    counted = [pair for pair, shared in common.items() if len(shared) >= 2]
    edges = [pair for pair in counted if sum(common[pair] <= on for on in tight.values()) == 2]
    shown = table(("vertex", "tight rows"), [(v, " ".join(map(str, sorted(on)))) for v, on in tight.items()])
    return ByHand(
        f"A solid polytope in three dimensions has six rows, which need not all be needed.\n{shown}",
        [
            Part(
                "counted",
                "the pairs of vertices that pass the counting test",
                PAIRS,
                counted,
                "In d dimensions, a pair passes if at least d - 1 rows are tight at both.",
            ),
            Part(
                "edges",
                "the edges",
                PAIRS,
                edges,
                "For each pair that passed, look for a third vertex that is tight on all their common rows.",
            ),
        ],
    )
