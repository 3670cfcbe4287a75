"""The three checks that prove a list of a polygon's vertices complete."""

from random import Random

from exactdd.teaching.answers import LETTERS, NUMBERS, POINT, for_each
from exactdd.teaching.by_hand import ByHand, Part
from exactdd.teaching.exercises import shapes


def _pentagon(draw: Random, listed: int) -> tuple[str, Part, list[shapes.Whole]]:
    """The text, the step that finds the points on each wall, and the vertices that are not listed."""
    corners, walls = shapes.polygon(draw, 5)
    draw.shuffle(corners)
    draw.shuffle(walls)
    named = shapes.lettered(corners[:listed])
    on = {i: [v for v in named if not shapes.slack(wall, named[v])] for i, wall in enumerate(walls, 1)}
    return (
        f"A polygon has the walls\n{shapes.numbered(walls, 'wall')}\n"
        f"A certificate lists these points, all of which meet every row.\n{shapes.listing(named)}",
        Part("on", "the listed points on each wall", for_each(LETTERS), on, "Their slack there is 0."),
        corners[listed:],
    )


def read_certificate(draw: Random) -> ByHand:
    text, first, _ = _pentagon(draw, 5)
    apex, on = draw.choice("ABCDE"), first.solution
    children = [wall for wall in on if apex not in on[wall]]
    child = draw.choice(children)
    return ByHand(
        f"{text}\nIts apex is {apex}, and it lists all five walls.",
        [
            first,
            Part("children", "the children", NUMBERS, children, "A child is a wall that misses the apex."),
            Part(
                "onward",
                f"the walls that pass check 3 for the two ends of wall {child}",
                NUMBERS,
                [wall for wall in on if len({*on[wall]} & {*on[child]}) == 1],
                "Such a wall holds one end and misses the other. It need not be a child.",
            ),
        ],
    )


def find_the_gap(draw: Random) -> ByHand:
    text, first, (missing,) = _pentagon(draw, 4)
    return ByHand(
        f"{text}\nIt is forged.",
        [
            first,
            Part(
                "short",
                "the walls that would fail check 2 as children",
                NUMBERS,
                [wall for wall, held in first.solution.items() if len(held) != 2],
                "A child must hold exactly two of the listed points.",
            ),
            Part("missing", "the vertex that was left out", POINT, missing, "It closes the gap in the walk."),
        ],
    )
