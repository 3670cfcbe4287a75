"""The four promises of docs/verdicts.md, over every family of inputs, for vertices and for facets."""

import itertools
import math
import os
import random
import re
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.checking import Separation
from exactdd.checking.findings import sentences
from tests.checking.inputs import FAMILIES, drawn, hull, in_other_units, nudged, rounded_answer

CASES = int(os.environ.get("EXACTDD_CASES", 200 if os.environ.get("EXACTDD_THOROUGH") else 3))
every_family = pytest.mark.parametrize(
    ("side", "family"), list(itertools.product(["vertices", "facets"], FAMILIES))
)


def problems(side, family):
    for number, problem in enumerate(drawn(side, family, CASES)):
        rng = random.Random(f"{side} {family} {number}")
        yield problem, rng, number
        yield in_other_units(problem, rng), rng, number


def spoiled(problem, rng):
    """Sets that are off by 1e-3 of the extent in one coordinate, and by 1e-10 of its magnitude."""
    vertices = problem.vertices
    j = rng.randrange(problem.ambient_dim)
    low, high = min(v[j] for v in vertices), max(v[j] for v in vertices)
    gap = max((high - low) / 1000, max(-low, high) / 10**10)
    if high == low or gap > high - low or any(r[j] for r in (*problem.rays, *problem.lines)):
        return
    for move in (lambda x: gap, lambda x: -gap * (x - low) / (high - low)):
        yield hull([(*v[:j], v[j] + move(v[j]), *v[j + 1 :]) for v in vertices], problem.rays, problem.lines)


def extents_are_within_1e12(problem):
    extents = [max(column) - min(column) for column in zip(*problem.vertices)]
    return max(extents) <= 10**12 * min([extent for extent in extents if extent], default=1)


@every_family
def test_no_false_ok_in_any_units(side, family):
    for problem, rng, number in problems(side, family):
        if problem.is_empty:
            other = hull([[rng.random() for _ in range(problem.ambient_dim)]])
            assert not xd.check(problem, **rounded_answer(other, side)).ok, number
        elif extents_are_within_1e12(problem):
            for other in spoiled(problem, rng):
                claim = {"vertices": other.vertices, "rays": other.rays, "lines": other.lines}
                claim = (
                    claim if side == "vertices" else {"facets": other.facets, "equations": other.equations}
                )
                result = xd.check(problem, **claim)
                assert not result.ok, number
                assert_witnesses_are_true(result)


@every_family
def test_no_false_alarm_in_any_units(side, family):
    for problem, _, number in problems(side, family):
        result = xd.check(problem, **rounded_answer(problem, side))
        assert result.ok, (number, str(result))


@every_family
def test_rounding_is_never_a_bug(side, family):
    for problem, rng, number in problems(side, family):
        result = xd.check(problem, **rounded_answer(nudged(problem, rng), side))
        assert result.verdict != "wrong", (number, str(result))
        assert_witnesses_are_true(result)


@every_family
def test_every_witness_is_true(side, family):
    for problem, rng, _ in problems(side, family):
        claim = rounded_answer(problem, side)
        rows = claim[side] if side == "vertices" else np.column_stack(claim[side])
        if len(rows):
            changed = rows.copy()
            changed[rng.randrange(len(rows)), rng.randrange(rows.shape[1])] *= 1 + 10 ** -rng.uniform(1, 9)
            for listed in (rows[:-1], changed):
                claim[side] = listed if side == "vertices" else (listed[:, :-1], listed[:, -1])
                assert_witnesses_are_true(xd.check(problem, **claim))


def dot(a, x):
    return sum(Fraction(p) * Fraction(q) for p, q in zip(a, x, strict=True))


def holds_on(polyhedron, a, b):
    rises = [dot(a, r) for r in polyhedron.rays] + [abs(dot(a, line)) for line in polyhedron.lines]
    return all(dot(a, v) <= b for v in polyhedron.vertices) and all(rise <= 0 for rise in rises)


def has(polyhedron, point, is_direction):
    slacks = [
        [row.b * (not is_direction) - dot(row.a, point) for row in rows]
        for rows in (polyhedron.facets, polyhedron.equations)
    ]
    return not polyhedron.is_empty and all(s >= 0 for s in slacks[0]) and not any(slacks[1])


def assert_witnesses_are_true(result):
    """Of the numbers as given, and also of the numbers as printed."""
    claimed = result.claim.polyhedron()
    for finding in result.findings:
        w = finding.witness
        if not isinstance(w, Separation):
            total = [
                sum(t.weight * t.vector[j] for t in (*w.points, *w.directions)) + r
                for j, r in enumerate(w.residual)
            ]
            assert tuple(total) == w.target
            continue
        point_is_claimed = (finding.kind == "outside") != (finding.of in ("facet", "equation"))
        holder, other = (result.exact, claimed) if point_is_claimed else (claimed, result.exact)
        assert w.excess == dot(w.a, w.point) - (0 if w.is_direction else w.b) > 0
        assert holds_on(holder, w.a, w.b) and has(other, w.point, w.is_direction), str(result)
        if any(w.a):
            assert math.isclose(printed_excess(sentences.evidence(finding, result)), w.excess, rel_tol=1e-3)


def printed_excess(text):
    number = r"\d[\d./]*(?:e[-+]\d+)?"
    point = [Fraction(x) for x in re.search(r"\((.*?)\)", text)[1].split(", ")]
    terms = re.findall(rf"(-?) ?({number})? ?x(\d+)", text)
    left = sum(Fraction(sign + (x or "1")) * point[int(j) - 1] for sign, x, j in terms)
    return left - Fraction(re.search(rf"<= (-?{number})", text)[1].rstrip(".")) * (
        "the direction" not in text
    )
