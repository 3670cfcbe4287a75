"""Inputs on which the pseudo-code, taken word for word, goes wrong."""

from random import Random

from exactdd import dd
from exactdd.teaching.answers import LETTERS, NUMBER, NUMBERS, POINTS, for_each
from exactdd.teaching.by_hand import ByHand, Part
from exactdd.teaching.exercises import shapes
from exactdd.teaching.plain import dot, inequality, points


def is_it_empty(draw: Random) -> ByHand:
    corners = shapes.front(draw, 3)[0]
    directions = [(draw.randint(2, 4), 1), (1, draw.randint(2, 4))]
    parallel = (-1, directions[0][0]) if draw.random() < 0.5 else (directions[1][1], -1)
    normals = [tuple(-x for x in parallel), *(shapes.normal(draw, 2) for _ in range(2))]
    normals += [shapes.normal(draw, 2, -3, -1), shapes.normal(draw, 2, 1, 3)]
    cuts = shapes.lettered(
        (a, max(dot(a, v) for v in corners) + draw.randint(1, 5)) for a in draw.sample(normals, len(normals))
    )
    rises = {name: max(dot(a, z) for z in directions) for name, (a, _) in cuts.items()}
    shown = "\n".join(f"  {name}:  {inequality(*cut)}" for name, cut in cuts.items())
    return ByHand(
        f"A set is the hull of {points(corners)}, plus the directions {points(directions)}.\n"
        f"Each of these cuts, taken alone, removes all its vertices.\n{shown}",
        [
            Part(
                "rises",
                "for each cut, the larger slack of the two directions as written",
                for_each(NUMBER),
                rises,
                "The slack of a direction z is a·z.",
            ),
            Part(
                "empty",
                "the cuts that leave nothing",
                LETTERS,
                [name for name, rise in rises.items() if rise <= 0],
                "Something is left only if a direction leads back in. Does one that is parallel to the cut?",
            ),
        ],
    )


def m_on_the_way(draw: Random) -> ByHand:
    while True:
        cuts = [(shapes.normal(draw, 2, 1, 4), draw.randint(4, 15)) for _ in range(2)]
        run = dd.Run.modified(dd.Cone.orthant([0, 0]))
        first, second = (list(run.cut_ge(*cut).after.vertices.values()) for cut in cuts)
        cuts.append((draw.choice([(1, 0), (0, 1)]), draw.randint(1, 3)))
        last = list(run.cut_ge(*cuts[-1]).after.vertices.values())
        at_the_end, on_the_way = (int(max(map(sum, listed))) + 1 for listed in (last, first + second + last))
        if len(second) == 3 and at_the_end < on_the_way:
            break
    kept = "Keep the vertices that meet the row, and add the points where its line crosses an edge."
    return ByHand(
        f"The quadrant at the origin is cut with these rows, in order.\n{shapes.numbered(cuts)}",
        [
            Part("second", "the vertices after two cuts", POINTS, sorted(second), kept),
            Part("last", "the vertices after all three", POINTS, sorted(last), kept),
            Part(
                "end",
                "the least whole M that gives the right final answer",
                NUMBER,
                at_the_end,
                "Every final vertex must be strictly below the cap.",
            ),
            Part(
                "always",
                "the least whole M that gives the right answer after every cut",
                NUMBER,
                on_the_way,
                "A vertex that a later cut removes may be higher than all final ones.",
            ),
        ],
    )


def stored_rows(draw: Random) -> ByHand:
    corners, sides = shapes.polygon(draw, 5)
    sides = draw.sample(sides, len(sides))
    start = draw.randrange(5)
    cut = shapes.through(corners[start], corners[(start + draw.choice([2, 3])) % 5])
    rows = dict(enumerate([*sides, cut], 1))
    kept = {name: at for name, at in shapes.lettered(corners).items() if shapes.slack(cut, at) >= 0}
    held = {i: sum(not shapes.slack(row, at) for at in kept.values()) for i, row in rows.items()}
    return ByHand(
        f"A pentagon has the vertices\n{shapes.listing(shapes.lettered(corners))}\nand the rows\n"
        f"{shapes.numbered(sides)}\nIt is cut with row 6, {inequality(*cut)}.",
        [
            Part("vertices", "the vertices after the cut", LETTERS, [*kept], "V0 stays, as V+ does."),
            Part(
                "stored",
                "the rows that stay in the lists",
                NUMBERS,
                [i for i, count in held.items() if count],
                "A row stays as long as any vertex lies on it.",
            ),
            Part(
                "facets",
                "the rows that are facets",
                NUMBERS,
                [i for i, count in held.items() if count == 2],
                "A facet of a polygon is an edge. A row that touches it in one point is none.",
            ),
        ],
    )
