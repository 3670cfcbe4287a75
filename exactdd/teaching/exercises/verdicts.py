"""The rule that tells a right float answer from an ill-posed or a wrong one, on paper."""

from fractions import Fraction
from random import Random

from exactdd.arithmetic import approximate, vector_text
from exactdd.teaching.answers import LETTERS, NUMBER, for_each
from exactdd.teaching.by_hand import ByHand, Part
from exactdd.teaching.exercises import shapes
from exactdd.teaching.exercises.one_cut import SLACK_HINT
from exactdd.teaching.plain import inequality


def allowance(draw: Random) -> ByHand:
    """The same slack passes far out, and not near the origin."""
    row = (draw.randint(2, 9), -1), draw.randint(1, 9)
    excess = Fraction(draw.randint(2, 6), 10)
    starts = draw.sample([0, draw.randint(2, 4), 10 * draw.randint(2, 9)], 3)
    points = shapes.lettered((x, row[0][0] * x - row[1] + excess) for x in starts)
    terms = {name: sum(abs(a) * max(abs(x), 1) for a, x in zip(row[0], at)) for name, at in points.items()}
    shown = "   ".join(f"{name} = {vector_text(at)}" for name, at in points.items())
    return ByHand(
        f"Take tol = 1/100 and the unit 1. Three points are listed for a set with the row {inequality(*row)}."
        f"\n  {shown}",
        [
            Part(
                "slacks",
                "the slack of each point",
                for_each(NUMBER),
                {name: shapes.slack(row, at) for name, at in points.items()},
                SLACK_HINT,
            ),
            Part(
                "terms",
                "the terms T of the row at each point",
                for_each(NUMBER),
                terms,
                "No term is negative, b is none of them, and a coordinate counts as at least the unit.",
            ),
            Part(
                "within",
                "the points that break the row by no more than its allowance",
                LETTERS,
                [name for name in points if excess <= terms[name] / 100],
                "Each point has an allowance of its own, from its own terms.",
            ),
        ],
    )


def three_verdicts(draw: Random) -> ByHand:
    """Each run is at least ten times away from where its verdict would change."""
    delta = Fraction(draw.choice([1, 2, 5]), 10**4)
    powers = {"close": [1, 2], "ill-posed": [6], "wrong": [10, 11]}
    verdicts = draw.sample([*powers, draw.choice([*powers])], 4)
    # A, B and C are the lesson's vertices.
    runs = {name: (v, draw.randint(1, 9) * 10 ** draw.choice(powers[v])) for name, v in zip("PQRS", verdicts)}
    shown = "   ".join(f"{name}: M = {approximate(big_m, 1)}" for name, (_, big_m) in runs.items())

    def judged(verdict: str, hint: str) -> Part:
        names = [name for name, (own, _) in runs.items() if own == verdict]
        return Part(verdict, f"the runs that are {verdict}", LETTERS, names, hint)

    return ByHand(
        f"Take the problem of this lesson with δ = {approximate(delta)}, and the same allowances.\n"
        f"Each of four runs moves row 1 by e = 1e-16·M, and is otherwise exact.\n  {shown}",
        [
            Part(
                "slides",
                "the slide of the vertex B in each run, by the lesson's formula",
                for_each(NUMBER),
                {name: Fraction(big_m, 10**16) / (2 * delta) for name, (_, big_m) in runs.items()},
                "It grows with e, and also as the angle between the two lines shrinks.",
            ),
            judged("ill-posed", "The vertex has moved by more than its allowance, but the row has not."),
            judged("wrong", "A large slide is not enough. How far would the input have to move?"),
        ],
    )
