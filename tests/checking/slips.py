"""Right answers of every kind, and answers that are off by a known share."""

import pickle
from fractions import Fraction
from math import inf

import pytest

import exactdd as xd
from exactdd.polyhedron.questions import Questions
from tests.checking.inputs import hull

LISTS = ("vertices", "facets")
NUMBERS = ("maximum", "minimum", "bounding_box", "chebyshev_ball", "volume", "centroid")
YES_OR_NO = ("empty", "bounded", "dim", "contains", "subset_of", "disjoint_from")


def by_programs(problem, **claim):
    """The check of a fresh copy of the problem, which nothing converts unless it must."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("converts", "converts_for_minimal_form", "converts_cheaply", "converts_bearably"):
            patch.setattr(Questions, name, False)
        return xd.check(pickle.loads(pickle.dumps(problem)), **claim)


def rounded_answers(problem, rng):
    """Every answer, exact and then rounded."""

    def floats(vector):
        return [None if x is None else float(x) for x in vector]

    dim = problem.ambient_dim
    c = [rng.uniform(-1, 1) for _ in range(dim)]
    answers = {"empty": problem.is_empty, "bounded": problem.is_bounded, "dim": problem.dim}
    if problem.is_empty:
        return answers | {"maximum": (c, -inf), "volume": 0}
    best, x = problem.maximize(c), floats(rng.choice(problem.vertices))
    other = problem.hull(hull([x]))
    answers |= {
        "contains": (x, x in problem),
        "subset_of": (other, True),
        "disjoint_from": (hull([x]), x not in problem),
        "maximum": (c, inf if best.value is None else float(best.value)),
        "minimum": ([-x for x in c], -inf if best.value is None else -float(best.value)),
        "bounding_box": tuple(map(floats, problem.bounding_box)),
    }
    if problem.is_bounded:
        center, radius = problem.chebyshev_ball
        answers |= {"volume": float(problem.volume), "centroid": floats(problem.centroid)}
        answers |= {"chebyshev_ball": (floats(center), float(radius))}
    return answers


def gaps_of(problem, share):
    """For each coordinate: this share of its extent, but at least 1e-7 times the share of its magnitude."""
    return [
        share * max(max(column) - min(column), max(map(abs, column)) / 10**7)
        for column in zip(*problem.vertices)
    ]


def spoiled(problem, rng, share=Fraction(1, 1000)):
    """Sets that are off by this share in one coordinate, or have lost a direction."""
    dim, vertices, rays, lines = problem.ambient_dim, problem.vertices, problem.rays, problem.lines
    if problem.is_empty:
        yield hull([[rng.random() for _ in range(dim)]])
        return
    gaps, extents = gaps_of(problem, share), [max(column) - min(column) for column in zip(*vertices)]
    closed = [j for j in range(dim) if extents[j] >= gaps[j] > 0 and not any(r[j] for r in (*rays, *lines))]
    if closed := [j for j in closed if extents[j] * 10**12 >= max(extents)]:
        j = rng.choice(closed)
        low = min(v[j] for v in vertices)
        for move in (lambda x: gaps[j], lambda x: -gaps[j] * (x - low) / extents[j]):
            yield hull([(*v[:j], v[j] + move(v[j]), *v[j + 1 :]) for v in vertices], rays, lines)
    if lines:
        yield hull(vertices, [*rays, lines[0]], lines[1:])
    elif rays:
        yield hull(vertices)


def slipped(problem, kind, rng, share):
    """A claim of this kind that is off by this share of the set's size, if the set has such a number."""
    if kind in LISTS:
        j = rng.randrange(problem.ambient_dim)
        other = problem + [gap * (i == j) for i, gap in enumerate(gaps_of(problem, share))]
        other = other.hull(problem) if rng.random() < 0.5 else other
        if kind == "vertices":
            return {"vertices": other.vertices, "rays": other.rays, "lines": other.lines}
        return {"facets": other.facets, "equations": other.equations}
    right, gaps = rounded_answers(problem, rng).get(kind), gaps_of(problem, share)
    if kind in YES_OR_NO:
        return {
            kind: right - 1
            if kind == "dim"
            else (right[0], not right[1])
            if isinstance(right, tuple)
            else not right
        }
    if right is None or not problem.is_bounded or problem.dim < problem.ambient_dim:
        return None
    if kind in ("maximum", "minimum"):
        ends = [best(right[0]).value for best in (problem.maximize, problem.minimize)]
        terms = sum(abs(Fraction(c) * x) for c, x in zip(right[0], gaps))
        return {kind: (right[0], ends[kind == "minimum"] + max(share * (ends[0] - ends[1]), terms / 10))}
    if kind == "bounding_box":
        low, high = problem.bounding_box
        return {kind: (low, [high[0] + gaps[0], *high[1:]])}
    if kind == "centroid":
        return {kind: [problem.centroid[0] + gaps[0], *problem.centroid[1:]]}
    if kind == "volume":
        return {kind: problem.volume * (1 + share)}
    return {kind: (problem.chebyshev_ball.center, problem.chebyshev_ball.radius * (1 - share))}
