"""A `FastRun` must make the very steps of the paper's procedures."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactdd.dd import FORMULAS, BlowUpError, Cone, Cut, Plan, Run, isedge
from exactdd.dd.fast_run import CutList, FastRun
from tests.dd.systems import systems

ARITHMETICS = ["fraction", "mpq", "float64", "float32"]


def bits(lists):
    """Unlike `==`, `repr` tells -0.0 from 0.0, and one type of number from another."""
    return repr((lists.vertices, lists.directions))


def outcome(action, *arguments):
    try:
        return action(*arguments)
    except BlowUpError as error:
        return str(error)


def compare(cone, cuts, big_m, **options):
    """Returns what the run came across."""
    plain, seen = outcome(lambda: Run(cone, big_m, **options)), set()
    if isinstance(plain, str):
        return seen
    fast = FastRun(Run(cone, big_m, **options), CutList(cuts))
    for cut in cuts:
        step, change = outcome(plain.cut_ge, cut.a, cut.b), outcome(fast.advance)
        if isinstance(step, str):
            assert change == step
            return seen | {step[:8]}
        for name in ("zero", "minus", "new", "coincident"):
            assert tuple(getattr(change, name)) == getattr(step, name)
            seen |= {name} if getattr(step, name) else set()
        assert (list(change.edges.items()), change.edge_tests) == (list(step.edges.items()), step.edge_tests)
        lists = fast.as_run().lists
        assert lists == step.after and bits(lists) == bits(step.after)
        assert all(fast.slack(v) == step.slacks[v] for v in step.minus[:2] + step.plus[:2])
    assert (fast.vertices, outcome(lambda: fast.rays)) == (plain.vertices, outcome(lambda: plain.rays))
    return seen


@given(systems(), st.sampled_from([None, 2, 10**9]), st.sampled_from(FORMULAS))
def test_degenerate_systems(system, big_m, formula):
    plan = Plan.from_inequalities(**system)
    for arithmetic in ARITHMETICS:
        compare(plan.cone, plan.cuts, big_m, arithmetic=arithmetic, formula=formula)


def shares_a_facet(P, u, v):
    return (P.facets_of[u] & P.facets_of[v]) or None


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 20))])
def test_runs_that_rounding_spoils(seed):
    random, seen = Random(seed), set()

    def number():
        return random.randint(-3, 3) * Fraction(10) ** random.choice(exponents) + random.choice(nudges)

    for _ in range(80):
        dim, count = random.randint(1, 5), random.randint(3, 14)
        exponents = random.choice([[0], [0], [0, 0, 5, -5], [0, 0, 18, -18], [0, 0, 0, 200, -200]])
        nudges = random.choice([[0], [0, Fraction(1, 3)], [0, 0, Fraction(1, 10**9)]])
        A, b = [[number() for _ in range(dim)] for _ in range(count)], [abs(number()) for _ in range(count)]
        plan = Plan.from_inequalities(A, b)
        for arithmetic in (random.choice(ARITHMETICS[:2]), *ARITHMETICS[2:]):
            seen |= compare(
                plan.cone,
                plan.cuts,
                random.choice([None, None, Fraction(1, 10**20), 3, 10**8, 10**17, 10**37]),
                arithmetic=arithmetic,
                zero_tol=random.choice([None, 0, 0.1]),
                formula=random.choice(FORMULAS),
                edge_test=random.choice([isedge] * 5 + [shares_a_facet] * arithmetic.startswith("float")),
                max_vertices=random.choice([12, 200]),
            )
    assert seen >= {"zero", "new", "coincident", "a slack ", "a number", "the numb"}


@pytest.mark.parametrize("arithmetic", ["fraction", "mpq"])
@pytest.mark.parametrize("scale", [1, Fraction(1, 10**320), 10**320], ids=["plain", "tiny", "huge"])
def test_floats_never_settle_a_sign_that_they_cannot_see(arithmetic, scale):
    random = Random(1)
    for _ in range(60):
        apex, a = ([Fraction(random.randint(-(10**20), 10**20), 7) for _ in range(6)] for _ in range(2))
        apex = [x * scale for x in apex]
        level = sum(x * y for x, y in zip(a, apex))
        sign = random.choice([-1, 0, 1])
        cut = Cut(tuple(a), level + sign * abs(level) / 10 ** random.randint(13, 19), 0)
        change = FastRun(Run(Cone.orthant(apex), arithmetic=arithmetic), CutList([cut])).advance()
        assert (0 in change.minus, 0 in change.zero) == (sign > 0, sign == 0)


def test_an_edge_test_of_ones_own_is_asked_about_every_pair():
    plan, asked = Plan.from_inequalities([[-1, 0], [0, -1], [1, 2], [3, 1], [1, 1]], [0, 0, 4, 6, 2]), []

    def noting(P, u, v):
        asked.append((P, u, v))
        return isedge(P, u, v)

    plain, fast = Run(plan.cone), FastRun(Run(plan.cone, edge_test=noting), CutList(plan.cuts))
    steps = [plain.cut_ge(cut.a, cut.b) for cut in plan.cuts]
    assert [fast.advance().edges for _ in plan.cuts] == [step.edges for step in steps]
    assert asked == [(step.before, *pair) for step in steps for pair in step.pairs()] and len(asked) == 5
