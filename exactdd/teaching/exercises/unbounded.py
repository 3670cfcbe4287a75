"""Unbounded sets on paper: directions, the cap and its artificial vertices."""

from random import Random

from exactdd import dd
from exactdd.teaching.answers import DIRECTION, NUMBER, PAIRS, POINT, POINTS, for_each
from exactdd.teaching.by_hand import ByHand, Part
from exactdd.teaching.exercises import shapes
from exactdd.teaching.plain import dot, inequality, point

_HEIGHT_HINT = "The height is measured from the apex: it is the sum of the coordinates of v minus the apex."


def far_ends(draw: Random) -> ByHand:
    apex = draw.randint(1, 5), draw.randint(1, 5)
    v = apex[0] + draw.randint(1, 6), apex[1] + draw.randint(1, 6)
    z, big_m = draw.choice([(1, 3), (3, 1), (2, 3), (3, 2), (1, 4), (4, 1)]), 10 * draw.randint(2, 9)
    cone = dd.Cone.orthant(apex)
    reach = (big_m - cone.height(v)) / sum(z)
    end = tuple(x + reach * y for x, y in zip(v, z))
    return ByHand(
        f"A set is cut out of the quadrant with the apex {point(apex)}. An unbounded edge runs from\n"
        f"the vertex v = {point(v)} along {point(z)}. The standard method has its cap at M = {big_m}.",
        [
            Part("height", "the height of v", NUMBER, cone.height(v), _HEIGHT_HINT),
            Part(
                "end",
                "the artificial vertex w of this edge",
                POINT,
                end,
                "It lies on the edge, and its height is M. The direction is not yet scaled to the height 1.",
            ),
            Part(
                "limit",
                "the limit of w/M for large M",
                POINT,
                tuple(x / dot(cone.cap_normal, z) for x in z),
                "Write w with M as a letter, divide by M, and see which terms remain.",
            ),
        ],
    )


def cut_directions(draw: Random) -> ByHand:
    while True:
        run = dd.Run.modified(dd.Cone.orthant([0, 0]))
        run.cut_ge([draw.randint(1, 3), draw.randint(1, 3)], 6 * draw.randint(1, 2))
        step = run.cut_ge(shapes.normal(draw, 2, -4, 4), draw.choice([-9, -7, -5, -3, 2, 3, 5, 7, 13]))
        if len(step.new) == 2 and not step.zero and step.a[0] * step.a[1] < 0:
            break
    names, after = shapes.letters(draw, step.before), step.after
    (direction,) = (after.directions[z] for z in step.new if z in after.directions)
    return ByHand(
        "The modified method holds this set. Facet 0 is the facet at infinity.\n"
        f"{shapes.lists_table(step.before, names)}\nIt is cut with {inequality(step.a, step.b)}.",
        [
            Part(
                "slacks",
                "the slack of each vertex and direction",
                for_each(NUMBER),
                {name: step.slacks[v] for v, name in names.items()},
                "A vertex has the slack a·v - b. That of a direction is a limit, in which b plays no part.",
            ),
            Part(
                "edges",
                "the pairs of V+ and V- that pass the edge test",
                PAIRS,
                sorted(names[p] + names[q] for p, q in step.edges),
                "Treat directions like vertices, and the facet at infinity like any other.",
            ),
            Part(
                "vertices",
                "all vertices after the cut",
                POINTS,
                list(run.vertices),
                "Keep those of V+. An edge with a vertex at one end or both gives a new one, of slack 0.",
            ),
            Part(
                "direction",
                "the new direction",
                DIRECTION,
                direction,
                "It is a sum of two old directions with positive weights, and is parallel to the cut.",
            ),
        ],
    )


def valid_m(draw: Random) -> ByHand:
    while True:
        corners = shapes.lettered(shapes.front(draw, 3)[0])
        apex = corners["A"][0], corners["C"][1]
        if any(apex):
            break
    heights = {name: sum(at) - sum(apex) for name, at in corners.items()}
    return ByHand(
        f"A set is cut out of the quadrant with the apex {point(apex)}. It has the vertices\n"
        f"{shapes.listing(corners)}",
        [
            Part("heights", "the height of each vertex", for_each(NUMBER), heights, _HEIGHT_HINT),
            Part(
                "M",
                "the least whole M for which the standard method finds them all",
                NUMBER,
                max(heights.values()) + 1,
                "Put the cap as low as you can. What becomes of a vertex that lies on it?",
            ),
        ],
    )


def unbounded_edges(draw: Random) -> ByHand:
    while True:
        run = dd.Run.modified(dd.Cone.orthant([0, 0, 0]))
        run.cut_ge(draw.sample([0, draw.randint(1, 3), draw.randint(1, 3)], 3), 6)
        lists = run.cut_ge([draw.randint(0, 3) for _ in range(3)], draw.choice([6, 12])).after
        edges = [(v, z) for v in lists.vertices for z in lists.directions if dd.isedge(lists, v, z)]
        if len(lists.vertices) in (3, 4) and len(edges) > 3:
            break
    names = shapes.letters(draw, lists)
    return ByHand(
        "The modified method holds this set in three dimensions. Facet 0 is the facet at infinity.\n"
        f"{shapes.lists_table(lists, names)}",
        [
            Part(
                "edges",
                "the unbounded edges, each as a vertex and a direction",
                PAIRS,
                sorted(names[v] + names[z] for v, z in edges),
                "No third member, vertex or direction, may lie on all the facets that the two share.",
            ),
            Part(
                "stored",
                "how many vertices, real and artificial, the standard method stores for a large M",
                NUMBER,
                len(lists.vertices) + len(edges),
                "Parallel edges share a direction, but do they meet the cap in the same point?",
            ),
        ],
    )


def count_tests(draw: Random) -> ByHand:
    dim, cuts = draw.randint(4, 9), draw.randint(5, 19)
    plus, minus = (dim - 1) * (cuts - 1) + 2, dim - 1
    groups = "Each real vertex has one artificial copy for each axis that the cuts are parallel to."
    return ByHand(
        f"Take the chain of this lesson in dimension d = {dim}. The standard method makes cut {cuts}.",
        [
            Part("minus", "the size of V-", NUMBER, minus, f"One real vertex is cut off. {groups}"),
            Part(
                "plus",
                "the size of V+",
                NUMBER,
                plus,
                f"{groups} The polygon's own edges end on the cap too.",
            ),
            Part(
                "tests", "the number of edge tests", NUMBER, plus * minus, "Each pair of V+ and V- is tested."
            ),
            Part(
                "modified",
                "the number of edge tests that the modified method makes at this cut",
                NUMBER,
                cuts + 1,
                "Count directions too, but one that is parallel to the cut is in V0.",
            ),
        ],
    )
