"""Re-checks witnesses as a reader would: in plain Fractions, from the two lists alone."""

import math
import re
from fractions import Fraction

from exactdd import Polyhedron
from exactdd.checking import Combination, NotFinite, Separation
from exactdd.checking.findings import sentences


def dot(a, x):
    return sum(Fraction(p) * Fraction(q) for p, q in zip(a, x, strict=True))


def size(vector):
    return max(abs(Fraction(x)) for x in vector)


def unit(vector):
    return tuple(Fraction(x) / (size(vector) or 1) for x in vector)


def finite(rows):
    return [
        tuple(map(Fraction, row)) for row in rows or () if all(x == x and abs(x) != float("inf") for x in row)
    ]


def both_ways(rows):
    return [side for row in rows for side in (tuple(row), tuple(-x for x in row))]


def recheck(result):
    for finding in result.findings:
        witness = finding.witness
        if isinstance(witness, NotFinite):
            assert finding.kind == "not-finite" and witness.value in ("nan", "inf", "-inf")
        elif isinstance(witness, Separation):
            assert finding.kind in ("missing", "outside")
            _separation(finding, result)
        else:
            assert isinstance(witness, Combination)
            _combination(finding, result)


def _exact_generators(result):
    return result.exact.vertices, [*result.exact.rays, *both_ways(result.exact.lines)]


def _listed_generators(result):
    claim = result.claim
    return finite(claim.vertices), finite(claim.rays) + both_ways(finite(claim.lines))


def _listed_rows(result):
    claim = result.claim
    one, two = (
        [(*a, b) for a, b in zip(*part)] for part in ((claim.A or (), claim.b), (claim.A_eq, claim.b_eq))
    )
    return finite(one) + both_ways(finite(two))


def _stops_short(result, w):
    """Whether the set of the listed rows, taken exactly, does not go as far as the witness."""
    rows = _listed_rows(result)
    claimed = Polyhedron.from_inequalities([row[:-1] for row in rows], [row[-1] for row in rows])
    return all(dot(w.a, r) <= 0 for r in (*claimed.rays, *both_ways(claimed.lines))) and (
        w.is_direction or all(dot(w.a, v) < w.b + w.excess for v in claimed.vertices)
    )


def _separation(finding, result):
    w = finding.witness
    weight = sum(map(abs, w.a))
    assert w.excess == dot(w.a, w.point) - (0 if w.is_direction else w.b) > 0
    assert finding.size == (w.excess / weight if weight else None)
    is_row = finding.of in ("facet", "equation")
    if (finding.kind == "outside") != is_row:  # the inequality holds on the exact set
        points, directions = _exact_generators(result)
        assert all(dot(w.a, v) <= w.b for v in points)
        assert all(dot(w.a, r) <= 0 for r in directions)
        if is_row and result.eps is None:
            for *a, b in _listed_rows(result):
                excess = dot(a, w.point) - (0 if w.is_direction else b)
                assert excess <= result.tol * (sum(map(abs, a)) * size(w.point) + abs(b))
                # Only lines, or rows that rounding has closed off, leave no exact witness.
                assert excess <= 0 or result.exact.lines or _stops_short(result, w)
        elif result.eps is None:
            assert w.point in (finding.where, *both_ways([unit(finding.where)]))
        return
    points, directions = _exact_generators(result)
    if result.eps is None and finding.of != "line":
        assert w.point in (map(unit, directions) if w.is_direction else points)
    if is_row:
        assert (*w.a, w.b) in _listed_rows(result)
    elif result.claim.A is None:
        points, directions = _listed_generators(result)
        assert all(dot(w.a, v) <= w.b for v in points)
        # Directions along the exact lines are taken as lying in them.
        slack = result.tol * weight if result.exact.lines else 0
        assert not points or all(dot(w.a, unit(r)) <= slack for r in directions)


def _combination(finding, result):
    w = finding.witness
    terms = [*w.points, *w.directions]
    assert all(term.weight > 0 for term in terms)
    assert not w.points or sum(term.weight for term in w.points) == 1
    for j, x in enumerate(w.target):
        assert x == sum(term.weight * term.vector[j] for term in terms) + w.residual[j]
    assert finding.size == size(w.residual)
    assert w.target in (finding.where, *both_ways([unit(finding.where)]))
    if finding.of == "vertex" and result.claim.A is None:
        points, _ = _listed_generators(result) if finding.kind == "merged" else _exact_generators(result)
        assert w.points and all(term.vector in points for term in w.points)
        scale = max(1, *map(size, result.exact.vertices), size(w.target))
        assert finding.size <= result.tol * scale
    elif finding.of in ("facet", "equation") and finding.kind != "merged":
        points, directions = _exact_generators(result)
        for *a, b in (term.vector for term in terms):
            assert all(dot(a, v) <= b for v in points) and all(dot(a, r) <= 0 for r in directions)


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


def assert_proofs_are_true(result, claim):
    exact = result.exact
    for finding in result.findings:
        proof, asked = finding.witness, claim[finding.of]
        other = asked[0] if finding.of in ("subset_of", "disjoint_from") else None
        assert proof.reason
        if proof.ray is not None:
            assert any(proof.ray) and [x + 10**30 * r for x, r in zip(proof.point, proof.ray)] in exact
        if proof.a is not None:
            holder = other if finding.of == "subset_of" else exact
            assert holder.is_empty or holder.maximize(proof.a).value <= proof.b
            if finding.of == "disjoint_from":
                assert other.minimize(proof.a).value > proof.b
            elif finding.of != "chebyshev_ball":
                assert dot(proof.a, proof.point) > proof.b
        if proof.point is not None and (proof.a is None or finding.of == "subset_of"):
            assert proof.point in exact and (finding.of != "disjoint_from" or proof.point in other)
        if proof.multipliers is not None and exact.is_empty:
            given = exact.given
            assert dot(proof.multipliers, given.b + given.b_eq) == -1
            assert not any(dot(proof.multipliers, column) for column in zip(*given.A, *given.A_eq))
            assert min(proof.multipliers[: len(given.b)], default=0) >= 0
