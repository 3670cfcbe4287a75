"""Rounding on paper: a machine with a few decimal digits makes the mistakes of float64, in plain sight."""

from decimal import Context
from fractions import Fraction
from itertools import combinations
from random import Random

from exactdd.teaching.answers import NUMBER, NUMBERS, POINT, for_each
from exactdd.teaching.by_hand import ByHand, Part
from exactdd.teaching.exercises import shapes
from exactdd.teaching.plain import inequality

_ROUNDED = "rounds each coordinate of a corner to one decimal place, ties to even, and then tests it"


def _six_digits(x: Fraction) -> Fraction:
    return Fraction(Context(6).divide(x.numerator, x.denominator))


def _one_place(at: tuple[Fraction, ...]) -> tuple[Fraction, ...]:
    return tuple(round(x, 1) for x in at)


def lost_digits(draw: Random) -> ByHand:
    a = draw.choice([7, 9, 11, 13, 17, 19, 21, 23])
    b, big_m = draw.choice([b for b in range(2, 3 * a) if b % a and b % 3]), draw.choice([1000, 10000])
    t = _six_digits(Fraction(a * big_m - b, a * big_m))
    return ByHand(
        "A machine rounds the result of every operation to six significant decimal digits.\n"
        f"It cuts the segment from q = 0 to p = M = {big_m} with {inequality([a], b)}.",
        [
            Part(
                "t",
                "its value of t = s(p) / (s(p) - s(q))",
                NUMBER,
                t,
                "The slacks and their difference fit in six digits. The quotient must be rounded.",
            ),
            Part(
                "lerp",
                "its new vertex by the formula lerp",
                NUMBER,
                big_m - t * big_m,
                "Go on with the rounded t. Digits that were lost there do not come back.",
            ),
            Part(
                "weighted",
                "its new vertex by the formula weighted",
                NUMBER,
                _six_digits(Fraction(b, a)),
                "Only the last division rounds. Zeros after the point do not count as significant.",
            ),
        ],
    )


def rounded_corner(draw: Random) -> ByHand:
    while True:
        rows = [(shapes.normal(draw, 2, -4, 4), draw.randint(1, 9)) for _ in range(2)]
        if _cross(*rows):
            corner = shapes.meeting(*rows)
            slacks = {i: shapes.slack(row, _one_place(corner)) for i, row in enumerate(rows, 1)}
            if min(slacks.values()) < 0 <= max(slacks.values()):
                break
    return ByHand(
        f"A function {_ROUNDED}.\nTwo rows of a polygon are\n{shapes.numbered(rows)}",
        [
            Part("corner", "the exact point where their lines meet", POINT, corner, "Both its slacks are 0."),
            Part(
                "rounded", "that point, rounded", POINT, _one_place(corner), "Take the nearest tenth of each."
            ),
            Part(
                "slacks",
                "the slack of the rounded point at each row. A negative one loses the vertex",
                for_each(NUMBER),
                slacks,
                "Put in the rounded point, not the exact one.",
            ),
        ],
    )


def _cross(first: shapes.Row, second: shapes.Row) -> int:
    return first[0][0] * second[0][1] - first[0][1] * second[0][0]


def _lost_corners(rows: dict[int, shapes.Row]) -> list[set[int]]:
    """The pairs of rows that meet in a vertex which the function rejects."""
    corners = {
        (i, j): shapes.meeting(rows[i], rows[j]) for i, j in combinations(rows, 2) if _cross(rows[i], rows[j])
    }

    def passes(at: tuple[Fraction, ...]) -> bool:
        return all(shapes.slack(row, at) >= 0 for row in rows.values())

    return [set(pair) for pair, at in corners.items() if passes(at) and not passes(_one_place(at))]


def _is_failing_triangle(rows: dict[int, shapes.Row]) -> bool:
    if len(rows) != 3:
        return False
    p, q, r = rows.values()
    turns = _cross(p, q), _cross(q, r), _cross(r, p)
    return (min(turns) > 0 or max(turns) < 0) and bool(_lost_corners(rows))


def shrink(draw: Random) -> ByHand:
    while True:
        sides = shapes.polygon(draw, 5)[1]
        sides[0] = sides[0][0], sides[0][1] - 1  # so that two corners are no longer whole
        rows = dict(enumerate(draw.sample(sides, 5), 1))
        lost = _lost_corners(rows)
        triples = [t for t in combinations(rows, 3) if _is_failing_triangle({i: rows[i] for i in t})]
        if len(lost) == 1 and any(lost[0] <= set(triple) for triple in triples):
            break
    return ByHand(
        f"A function {_ROUNDED}.\nIt loses one vertex of this polygon.\n{shapes.numbered(rows.values())}",
        [
            Part(
                "lost",
                "the two rows that meet in the lost vertex",
                NUMBERS,
                lost[0],
                "A corner that is a whole number of tenths is safe. Round the others, and test them.",
            ),
            Part(
                "triangle",
                "any three of the rows that make a bounded polygon on which it still loses a vertex",
                NUMBERS,
                list(triples[0]),
                "Keep the corner that fails, and one more row. That row must make it bounded.",
                lambda chosen: chosen in map(frozenset, triples),
            ),
        ],
    )
