"""The best floats always pass, and a plain mistake never does, wherever the set lies."""

import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from exactdd import Polyhedron, check
from exactdd.arithmetic import integer_vector
from exactdd.checking.geometry.hull import Hull
from exactdd.checking.geometry.matching import match
from exactdd.checking.rule.allowance import Allowance
from exactdd.checking.rule.sizes import Sizes
from tests.checking.shapes import PLACES, SORTS, rounded_generators, rounded_rows, shape
from tests.checking.witnesses import dot, recheck

SEEDS = [*range(3), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 7))]


def cases(seed, places=PLACES):
    for sort in SORTS:
        for place in places:
            if (sort, place) != ("far-vertex", "1e300"):  # beyond the floats
                yield shape(sort, place, seed), random.Random(seed), f"{sort} {place}"


def verdict(polyhedron, **claim):
    result = check(polyhedron, **claim)
    recheck(result)
    assert str(result).startswith(result.verdict)
    return result.verdict


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_answer_is_exact_and_rounded_it_is_ok(seed):
    for P, rng, name in cases(seed):
        assert verdict(P, vertices=P.vertices, rays=P.rays, lines=P.lines) == "exact", name
        assert verdict(P, facets=P.facets, equations=P.equations) == "exact", name
        assert check(P, **rounded_generators(P, rng)).ok, name
        assert check(P, **rounded_rows(P, rng)).ok, name


@pytest.mark.parametrize("seed", SEEDS)
def test_opposite_pairs_stand_for_lines_and_equations(seed):
    for P, rng, name in cases(seed):
        if P.lines:
            claim = rounded_generators(P, rng)
            rays = claim["rays"] + claim["lines"] + [[-0.3 * x for x in line] for line in claim["lines"]]
            assert check(P, vertices=claim["vertices"], rays=rays).ok, name
            assert verdict(P, vertices=claim["vertices"], rays=rays[:-1]) == "wrong", name
        if P.equations:
            (A, b), (E, e) = rounded_rows(P, rng).values()
            A, b = A + E + [[-0.3 * x for x in row] for row in E], b + e + [-0.3 * x for x in e]
            assert check(P, facets=(A, b)).ok, name
            assert verdict(P, facets=(A[:-1], b[:-1])) == "wrong", name


@pytest.mark.parametrize("seed", SEEDS)
def test_a_dropped_repeated_or_pushed_generator_is_never_ok(seed):
    # What sticks out of a thin set may do so by less than the tolerance.
    for P, rng, name in cases(seed, [place for place in PLACES if place != "thin"]):
        claim = rounded_generators(P, rng)
        for part, rows in claim.items():
            if rows:
                assert verdict(P, **{**claim, part: rows[1:]}) == "wrong", name
                assert verdict(P, **{**claim, part: rows + rows[:1]}) == "redundant", name
        first, *others = claim["vertices"]
        if others:
            pushed = [x + (x - y) / 100 for x, y in zip(first, others[0])]
            assert verdict(P, **{**claim, "vertices": [pushed, *others]}) == "wrong", name


@pytest.mark.parametrize("seed", SEEDS)
def test_a_dropped_or_repeated_row_is_never_ok(seed):
    for P, rng, name in cases(seed, ["plain", "1e9", "1e300"]):
        claim = rounded_rows(P, rng)
        for part, (A, b) in claim.items():
            if A:
                assert verdict(P, **{**claim, part: (A[1:], b[1:])}) == "wrong", name
                assert verdict(P, **{**claim, part: (A + A[:1], b + b[:1])}) == "redundant", name


@pytest.mark.parametrize("seed", range(30))
def test_the_matching_is_a_largest_one(seed):
    rng = random.Random(seed)
    count, tol = rng.choice([5, 20, 60, 450]), Fraction(rng.randint(1, 20), 200)

    def points():
        return [
            (100, rng.randint(-200, 200), rng.randint(-200, 200)) for _ in range(count + rng.randint(0, 9))
        ]

    boxes = Allowance(Sizes(list({integer_vector(p) for p in points()}), 2), tol).vertices
    listed = list(map(integer_vector, points()))
    radii = [boxes.radius(j) for j in range(len(boxes.centres))]
    allowed = np.zeros((len(listed), len(radii)), dtype=bool)
    for i, point in enumerate(listed):
        for j in np.flatnonzero(np.abs(boxes.float_centres - np.divide(point[1:], point[0])).max(1) < 0.3):
            centre = boxes.centres[j]
            gaps = [abs(Fraction(x, point[0]) - Fraction(c, centre[0])) for x, c in zip(point, centre)][1:]
            allowed[i, j] = all(gap <= radius for gap, radius in zip(gaps, radii[j]))
    found = match(boxes, listed)
    assert len(set(found.pairs.values())) == (maximum_bipartite_matching(csr_array(allowed)) >= 0).sum()
    assert all(allowed[i, j] for i, j in found.pairs.items())
    assert all(not allowed[i].any() if j is None else allowed[i, j] for i, j in found.spare.items())
    assert all(not allowed[:, j].any() if i is None else allowed[i, j] for j, i in found.lost.items())


@pytest.mark.parametrize("seed", range(40))
def test_the_hull_agrees_with_the_conversion_and_proves_it(seed):
    rng = random.Random(seed)
    dim = rng.randint(1, 4)

    def vectors(count):
        return [[rng.randint(-2, 2) for _ in range(dim)] for _ in range(count)]

    points, rays = vectors(rng.randint(1, 12)), [ray for ray in vectors(rng.randint(0, 2)) if any(ray)]
    hull = Hull([(1, *p) for p in points] + [(0, *r) for r in rays], dim)
    for target in vectors(8):
        found = hull.locate((1, *target), (Fraction(0),) * dim)
        assert found.is_within == (target in Polyhedron.from_generators(points, rays))
        if not found.is_within:
            a, b = found.separation.a, found.separation.b
            assert all(dot(a, p) <= b for p in points) and all(dot(a, r) <= 0 for r in rays)
            assert (dot(a, target) - b) / sum(map(abs, a)) == found.size
