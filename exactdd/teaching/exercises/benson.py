"""Benson's algorithm with two objectives, on an upper image whose rows are known."""

from fractions import Fraction
from random import Random
from typing import Any

from exactdd import dd
from exactdd.teaching.answers import NUMBER, POINT, POINTS, for_each
from exactdd.teaching.by_hand import ByHand, Part
from exactdd.teaching.exercises import shapes

_ALPHA_HINT = "Each row asks for some least α. The point must meet all rows at once."


def _image(draw: Random) -> tuple[shapes.Whole, list[shapes.Row], str]:
    """The ideal point, the rows, and their text."""
    corners, sides = shapes.front(draw, 4)
    ideal = corners[0][0], corners[-1][1]
    rows = [((1, 0), ideal[0]), ((0, 1), ideal[1]), *draw.sample(sides, len(sides))]
    return ideal, rows, f"An upper image has the rows\n{shapes.numbered(rows)}\n"


def _needs(rows: list[shapes.Row], v: Any) -> list[Fraction]:
    return [Fraction(-shapes.slack(row, v), sum(row[0])) for row in rows]


def one_step(draw: Random) -> ByHand:
    while True:
        ideal, rows, text = _image(draw)
        needs = _needs(rows, ideal)
        if needs.count(alpha := max(needs)) == 1:
            break
    run = dd.Run.modified(dd.Cone.orthant(ideal))
    run.cut_ge(*rows[needs.index(alpha)])
    return ByHand(
        f"{text}Make the first step of Benson's algorithm.",
        [
            Part(
                "v", "the vertex of the first approximation", POINT, ideal, "Minimize each coordinate alone."
            ),
            Part("alpha", "the least α for which v + α·(1, 1) is in the image", NUMBER, alpha, _ALPHA_HINT),
            Part(
                "row",
                "the number of the row to cut with",
                NUMBER,
                needs.index(alpha) + 1,
                "It is tight at v + α·(1, 1).",
            ),
            Part(
                "vertices",
                "the vertices of the approximation after that cut",
                POINTS,
                list(run.vertices),
                "The cut crosses the two edges of the quadrant, which start at v and not at the origin.",
            ),
        ],
    )


def gap(draw: Random) -> ByHand:
    ideal, rows, text = _image(draw)
    run = dd.Run.modified(dd.Cone.orthant(ideal))
    run.cut_ge(*rows[2])
    outer = shapes.lettered(run.vertices)
    alphas = {name: max(_needs(rows, v)) for name, v in outer.items()}
    return ByHand(
        f"{text}An outer approximation has the rows 1 to 3, and the vertices\n{shapes.listing(outer)}",
        [
            Part("alphas", "the α of each vertex", for_each(NUMBER), alphas, _ALPHA_HINT),
            Part(
                "eps",
                "the least ε for which the approximation, moved by ε·(1, 1), lies in the image",
                NUMBER,
                max(alphas.values()),
                "One move has to bring every vertex in.",
            ),
        ],
    )
