"""The seven promises of docs/verdicts.md, over every family of inputs, for every kind of claim.

Each test counts the cases in which it asserted something, and fails on none.
"""

import itertools
import os
import pickle
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.checking import Criteria, check_operation
from exactdd.checking.claims.entries import listing_of
from tests.checking.inputs import FAMILIES, drawn, hull, in_other_units, nudged, rounded_answer, rows
from tests.checking.slips import LISTS, NUMBERS, YES_OR_NO, by_programs, rounded_answers, slipped, spoiled
from tests.checking.witnesses import assert_proofs_are_true, assert_witnesses_are_true

CASES = int(os.environ.get("EXACTDD_CASES", 100 if os.environ.get("EXACTDD_THOROUGH") else 1))
FIRST = int(os.environ.get("EXACTDD_FIRST_CASE", 0))
every_family = pytest.mark.parametrize(("side", "family"), list(itertools.product(LISTS, FAMILIES)))


def problems(side, family, count=CASES):
    found = drawn(side, family, FIRST + count)
    for number, problem in enumerate(found):
        rng = random.Random(f"{side} {family} {number}")
        if number >= FIRST or len(found) <= FIRST:
            yield problem, rng, number
            yield in_other_units(problem, rng), rng, number


def mixed(families=FAMILIES):
    """One problem of each family, given by rows and by points in turn."""
    for place, family in enumerate(families):
        for number, (problem, rng, _) in enumerate(problems(LISTS[place % 2], family)):
            if number % 2 == place // 2 % 2 and not problem.is_empty:
                yield problem, rng, f"{family} {number}"


@every_family
def test_1_no_false_ok_in_any_units(side, family):
    asserted = 0
    for problem, rng, number in problems(side, family):
        for other in spoiled(problem, rng):
            generators = {"vertices": other.vertices, "rays": other.rays, "lines": other.lines}
            result = xd.check(
                problem,
                **generators
                if side == "vertices"
                else {"facets": other.facets, "equations": other.equations},
            )
            assert not result.ok, number
            assert_witnesses_are_true(result)
            asserted += 1
    assert asserted


@pytest.mark.parametrize("kind", [*NUMBERS, *YES_OR_NO])
def test_1_no_false_ok_for_other_answers(kind):
    asserted = 0
    for problem, rng, name in mixed():
        if (claim := slipped(problem, kind, rng, Fraction(1, 400))) is not None:
            result = xd.check(problem, **claim)
            assert not result.ok, name
            assert_proofs_are_true(result, claim)
            asserted += 1
    assert asserted


@every_family
def test_2_no_false_alarm_in_any_units(side, family):
    results = [
        (number, xd.check(problem, **rounded_answer(problem, side), **rounded_answers(problem, rng)))
        for problem, rng, number in problems(side, family)
    ]
    assert results and not [(number, str(result)) for number, result in results if not result.ok]


@every_family
def test_3_rounding_is_never_a_bug_and_7_its_excuse_is_an_input(side, family):
    asserted = 0
    for problem, rng, number in problems(side, family):
        other = nudged(problem, rng)
        result = xd.check(problem, **rounded_answer(other, side))
        assert result.verdict != "wrong", (number, str(result))
        assert_witnesses_are_true(result)
        for kind, answer in rounded_answers(other, rng).items():
            result = xd.check(problem, **{kind: answer})
            assert result.verdict != "wrong", (number, str(result))
            assert_proofs_are_true(result, {kind: answer})
            assert_excuse_is_an_input(result, kind, answer)
            asserted += 1
    assert asserted


@every_family
def test_4_every_witness_is_true(side, family):
    asserted = 0
    for problem, rng, _ in problems(side, family):
        claim = rounded_answer(problem, side)
        entries = claim[side] if side == "vertices" else np.column_stack(claim[side])
        changed = entries.copy() if len(entries) else np.ones((1, entries.shape[1]))
        changed[rng.randrange(len(changed)), rng.randrange(changed.shape[1])] *= 1 + 10 ** -rng.uniform(1, 9)
        for listed in (entries[:-1], entries[:0], changed):
            claim[side] = listed if side == "vertices" else (listed[:, :-1], listed[:, -1])
            result = xd.check(problem, **claim)
            assert_witnesses_are_true(result)
            asserted += len(result.findings)
    assert asserted


def with_far_things(problem, rng):
    """The problem with far bounds, with a far vertex, and with another coordinate."""
    far = [max(10**6 * max(map(abs, column)), 1000) for column in zip(*problem.vertices)]
    yield problem & xd.Polyhedron.box([-x for x in far], far)
    yield problem.hull(hull([[x * rng.choice([-1, 1]) for x in far]]))
    for low, high in ([0, 10**12], [1_700_000_000, 1_700_000_060]):
        yield problem.product(xd.Polyhedron.box([low], [high]))


def moved_entry(problem, kind, place, step):
    """The exact answer, with the entry that begins as `place` does moved. None if there is no such entry."""
    dim = len(place) - (kind == "facets")
    if kind == "maximum":
        c = [*place, *[0] * (problem.ambient_dim - dim)]
        return {"maximum": (c, problem.maximize(c).value + step)}
    if kind == "vertices":
        listed = [[v[0] + step * (v[:dim] == place), *v[1:]] for v in problem.vertices]
        is_there = any(v[:dim] == place for v in problem.vertices)
        return {"vertices": listed, "rays": problem.rays, "lines": problem.lines} if is_there else None
    found = [(*row.a[:dim], row.b) == place for row in problem.facets]
    b = [row.b + step * sum(map(abs, row.a)) * is_it for row, is_it in zip(problem.facets, found)]
    return (
        {"facets": ([row.a for row in problem.facets], b), "equations": problem.equations}
        if any(found)
        else None
    )


@pytest.mark.parametrize("kind", [*LISTS, "maximum"])
def test_5_far_things_hide_nothing(kind):
    asserted = Counter()
    for problem, rng, name in mixed():
        if (
            problem.lines
            or not problem.facets
            or problem.ambient_dim > 3
            or not all(map(any, zip(*problem.vertices)))
        ):
            continue
        facet = rng.choice(problem.facets)
        place = {"vertices": rng.choice(problem.vertices), "facets": (*facet.a, facet.b), "maximum": facet.a}[
            kind
        ]
        step = xd.check(problem, **moved_entry(problem, kind, place, Fraction(1, 10**60))).allowed
        while xd.check(problem, **moved_entry(problem, kind, place, step)).ok and step:
            step *= 2
        extents = [max(column) - min(column) for column in zip(*problem.vertices)]
        across = sum(abs(a) * extent for a, extent in zip(facet.a, extents))
        extent = {"vertices": extents[0], "facets": across / sum(map(abs, facet.a)), "maximum": across}[kind]
        step = max(step, extent / 10**8)
        if xd.check(problem, **moved_entry(problem, kind, place, 100 * step)).ok:
            continue
        for how, larger in enumerate(with_far_things(problem, rng)):
            if how == 1 and name.startswith("far-from-origin"):  # a limit of the rule: the set is then wide
                continue
            c = [*place, *[0] * (larger.ambient_dim - problem.ambient_dim)]
            if kind == "maximum" and larger.maximize(c).value != facet.b:
                continue
            if (claim := moved_entry(larger, kind, place, 100 * step)) is not None:
                assert not xd.check(larger, **claim).ok, (name, how)
                asserted[how] += 1
    assert len(asserted) == 4


@pytest.mark.parametrize("kind", [*LISTS, *NUMBERS, *YES_OR_NO])
def test_6_one_claim_one_verdict(kind):
    seen, sizes = Counter(), itertools.cycle([1 + 7 * k % 16 for k in range(16)])
    for problem, rng, name in mixed():
        for size in itertools.islice(sizes, 1 if kind in YES_OR_NO else 2):
            if (claim := slipped(problem, kind, rng, Fraction(3, 10**size))) is None:
                continue
            fresh = pickle.loads(pickle.dumps(problem))
            results = [xd.check(fresh, **claim), xd.check(problem, **claim)]  # the second has been converted
            if kind not in ("volume", "centroid", "chebyshev_ball"):
                results.append(by_programs(problem, **claim))
            if kind in LISTS:
                listing = listing_of(
                    problem.ambient_dim,
                    None,
                    **dict.fromkeys(["vertices", "rays", "lines", "facets", "equations"]) | claim,
                )
                results.append(check_operation(lambda p: 1 * p, [problem], listing, Criteria.of()))
            assert len({result.verdict for result in results}) == 1, (name, size, results)
            other = (
                hull(problem.vertices, problem.rays, problem.lines)
                if hasattr(problem.given, "A")
                else problem & problem
            )
            assert xd.check(other, **claim).ok == results[0].ok, (name, size)
            seen[results[0].ok] += 1
    assert seen[False] and (seen[True] or kind in YES_OR_NO)


@pytest.mark.parametrize("kind", [*NUMBERS, *YES_OR_NO])
def test_7_no_excuse_without_an_input(kind):
    excused, hair = 0, Fraction(1, 10**12)
    slab, tip = [[-1, 1], [1, -1], [1, 0], [-1, 0]], [[-1, 0], [1, -1], [-1 + hair, 1]]
    sliver, thinner = rows(slab, [1, hair - 1, 1, 0]), rows(slab, [1 - hair / 3, hair - 1, 1, 0])
    needles = [
        rows(tip, [0, 0, length * hair]) + np.ones(2) for length in (1, Fraction(9, 10), Fraction(11, 10))
    ]
    pairs = [
        (sliver, other)
        for other in (thinner, rows(slab, [1, -1, 1, 0]), rows(slab, [1 - 2 * hair, hair - 1, 1, 0]))
    ]
    pairs += [(needles[0], other) for other in needles[1:]] + [(-needles[0], -other) for other in needles[1:]]
    wedges = [rows([[-1, 0], [1, -1], [-1 + tilt, 1]], [0, 0, 1]) for tilt in (Fraction(1, 10**16), 0)]
    for problem, other in [*pairs, wedges, wedges[::-1]]:
        answers = rounded_answers(other, random.Random(kind))
        answers |= {
            "contains": ([0.5, 1.5], [0.5, 1.5] in other),
            "disjoint_from": (hull([[0.5, 1.5]]), [0.5, 1.5] not in other),
        }
        answers |= {"subset_of": (thinner, other <= thinner)}
        if kind in answers:
            result = xd.check(problem, **{kind: answers[kind]})
            assert result.verdict != "wrong", str(result)
            excused += assert_excuse_is_an_input(result, kind, answers[kind])
    assert excused


def assert_excuse_is_an_input(result, kind, answer):
    if result.verdict != "ill-posed":
        return False
    nearby = result.nearby
    if nearby.how != "between" or kind not in ("bounding_box", "chebyshev_ball", "centroid"):
        answer = (nearby.others[0], answer[1]) if nearby.others else answer
        assert xd.check(nearby.problem, **{kind: answer}).ok, str(result)
    return True
