"""Chains of operations must give what listing each step gives, without the listing."""

import os
import pickle
import random
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from scipy.optimize import linprog

from exactdd import Halfspace, InputError, Polyhedron
from exactdd.arithmetic import dot, exact_vector
from exactdd.polyhedron import Inequalities, operations, rowwise, witnesses
from exactdd.polyhedron.polyhedron import questions
from exactdd.polyhedron.questions import Questions
from tests.polyhedron.by_programs import NUMBERS, awkward_set, fresh
from tests.polyhedron.test_questions import combined, holds, is_direction

COUNT = 300 if os.environ.get("EXACTDD_THOROUGH") else 12
every_kind = pytest.mark.parametrize("kind", NUMBERS)


@contextmanager
def nothing_listed():
    """However small a sum or an image is."""
    with ExitStack() as stack:
        stack.enter_context(patch.object(operations, "_FEW_SUMS", -1))
        stack.enter_context(patch("exactdd.polyhedron.combination.Combination.is_small", False))
        stack.enter_context(patch("exactdd.polyhedron.combination._COST_OF_A_VERTEX", 10**9))
        yield


def generators(P):
    return P.vertices, P.rays, P.lines


def listed_sum(P, Q):
    points = [[x + y for x, y in zip(p, q)] for p in P.vertices for q in Q.vertices]
    return Polyhedron.from_generators(points, P.rays + Q.rays, P.lines + Q.lines, ambient_dim=P.ambient_dim)


def listed_image(P, matrix, offset):
    points, rays, lines = ([[dot(row, x) for row in matrix] for x in part] for part in generators(P))
    points = [[x + y for x, y in zip(point, offset)] for point in points]
    return Polyhedron.from_generators(points, rays, lines, ambient_dim=len(matrix))


def some_set(rng, number, dim):
    """More often than `awkward_set`, it is bounded and not empty."""
    if rng.random() < 0.35:
        return awkward_set(rng, number, dim)
    points = [[number(rng) for _ in range(dim)] for _ in range(rng.randint(1, 4))]
    P = Polyhedron.from_generators(points)
    return rng.choice([P, Polyhedron.box(*P.bounding_box), fresh(P & P)])


def chain(rng, number):
    """A set that some random steps made, and the same from the lists of each step."""

    def vector(dim):
        return exact_vector([number(rng) * rng.choice([0, 1, 1]) for _ in range(dim)])

    expected = some_set(rng, number, rng.randint(1, 3))
    P = fresh(expected)
    for _ in range(rng.randint(1, 4)):
        dim, size = P.ambient_dim, rng.randint(1, 3)
        other = some_set(rng, number, dim)
        match rng.choice(["sum", "sum", "image", "image", "move", "twice", "cut", "preimage", "product"]):
            case "sum":
                P, expected = P + fresh(other), listed_sum(expected, other)
            case "image":
                mapping = [vector(dim) for _ in range(size)], vector(size)
                P, expected = P.affine_image(*mapping), listed_image(expected, *mapping)
            case "move":
                factor, shift = rng.choice([-1, Fraction(2, 3)]), vector(dim)
                P, expected = factor * P + shift, factor * expected + shift
            case "twice":
                P, expected = P + -P + 2 * P, listed_sum(3 * expected, -expected)
            case "cut":
                halfspace = Halfspace.le(vector(dim), abs(number(rng)))
                P, expected = P.cut(halfspace), expected.cut(halfspace)
            case "preimage":
                mapping = [vector(size) for _ in range(dim)], vector(dim)
                P, expected = P.preimage(*mapping), expected.preimage(*mapping)
            case "product" if dim < 3:
                other, axes = some_set(rng, number, 1), np.eye(dim + 1, dtype=int)
                first = listed_image(expected, axes[:, :dim].tolist(), [0] * (dim + 1))
                second = listed_image(other, axes[:, dim:].tolist(), [0] * (dim + 1))
                P, expected = P.product(fresh(other)), listed_sum(first, second)
    return P, expected, vector(P.ambient_dim)


def unlisted_answers(P, c, points):
    optima = [
        (best.status, best.value, best.value is not None and best.point)
        for best in (P.maximize(c), P.minimize(c))
    ]
    box = None if P.is_empty else P.bounding_box
    return optima, box, P.is_bounded, P.dim, P.equations, P.lines, [x in P for x in points]


@every_kind
def test_a_chain_answers_as_its_lists_do_and_lists_nothing(kind):
    rng, lifted = random.Random(kind), 0
    for _ in range(COUNT):
        with nothing_listed():
            P, expected, c = chain(rng, NUMBERS[kind])
            was_lifted, points = questions(P).is_lifted, [c, *expected.vertices[:1]]
            assert unlisted_answers(P, c, points) == unlisted_answers(expected, c, points)
            if (row := witnesses.separating_row(P, c)) is not None:
                assert c not in row and holds(expected, *row)
            if (best := P.maximize(c)).status == "unbounded":
                assert best.point in expected and is_direction(expected, best.ray) and dot(c, best.ray) > 0
            other = awkward_set(rng, NUMBERS[kind], P.ambient_dim, "h")
            assert (other >= P, P.isdisjoint(other)) == (expected <= other, (expected & other).is_empty)
            assert fresh(expected & expected) >= P and fresh(expected.hull(expected)) <= P
            assert pickle.loads(pickle.dumps(P)) == expected
            assert questions(P).is_lifted == was_lifted
            lifted += was_lifted
            assert (generators(P), P.facets, P.edges) == (
                generators(expected),
                expected.facets,
                expected.edges,
            )
            assert P == expected == fresh(P) and P.redundant == fresh(P).redundant
            if best.status == "optimal" and isinstance(P.given, Inequalities):
                assert combined(P, best.multipliers)[:2] == (c, best.value)
            elif best.status == "optimal":
                assert best.multipliers is None
    assert lifted > COUNT / 3


@every_kind
def test_a_chain_that_lists_what_is_small_gives_the_same(kind):
    rng = random.Random(kind + " again")
    for _ in range(COUNT):
        P, expected, c = chain(rng, NUMBERS[kind])
        assert generators(P) == generators(expected) and expected == P
        assert unlisted_answers(P, c, [c]) == unlisted_answers(expected, c, [c])


@every_kind
def test_dropping_repeats_changes_nothing_that_is_given(kind):
    def steps(P, Q, matrix, shift):
        for _ in range(2):
            P = (P & P.preimage(matrix) & (P + shift) & Q).cut(Halfspace.le(shift, 1))
        return (2 * (P & P) - Polyhedron.from_generators([shift])).product(Polyhedron.box([0], [1]))

    rng, dropped = random.Random(kind), 0
    for _ in range(COUNT // 2):
        P, Q = (awkward_set(rng, NUMBERS[kind], 2, "h") for _ in range(2))
        arguments = P, Q, [[0, -1], [1, 0]], exact_vector([NUMBERS[kind](rng), 0])
        with patch.object(rowwise, "_FEW_ENTRIES", 0):
            sifted = steps(*arguments)
        with patch.object(rowwise, "_FEW_ENTRIES", 10**9):
            whole = steps(*arguments)
        dropped += len(questions(sifted).form.given.one_sided) < len(whole.given.A)
        assert (generators(sifted), sifted.facets) == (generators(whole), whole.facets)
        assert (repr(sifted), sifted.given, sifted.redundant) == (repr(whole), whole.given, whole.redundant)
        assert sifted.conflict == whole.conflict
        best, expected = sifted.maximize([1, 2, 3]), whole.maximize([1, 2, 3])
        assert best.status == expected.status and (best == expected or best.status == "unbounded")
    assert dropped > COUNT / 4


SQUARE, TURN = Polyhedron.box([-1, -1], [1, 1]), [[0.5, -0.75], [0.625, 0.5]]


def test_a_set_that_is_added_again_and_again_stays_one_term():
    X = SQUARE
    for _ in range(1000):
        X = X + Polyhedron.box([-1, -1], [1, 1])
    assert len(questions(X).terms) == 2 and X == 1001 * SQUARE and len(X.given.vertices) == 4


def test_a_set_that_outgrows_the_box_of_another_is_no_subset_and_neither_is_listed():
    M = np.random.default_rng(0).uniform(-0.4, 0.4, (6, 6))
    R = W = Polyhedron.box([-1] * 6, [1] * 6)
    for _ in range(10):
        R = M @ R + W
    later = M @ R + W
    point, row = questions(later).escape_from(questions(R))
    assert dot(row, point) < 0 and questions(R).beyond(row) is None
    assert questions(later).broken_row(point) is None
    assert not later <= R and all(one != other for one, other in ((later, R), (R, later)))
    assert questions(R).is_lifted and questions(later).is_lifted


def test_an_invariant_set_after_more_steps_than_its_rows_could_be_counted_in():
    P = SQUARE
    for _ in range(70):
        P = P & P.preimage(TURN)
    assert len(questions(P).form.given.one_sided) < 400 and TURN @ P <= P == pickle.loads(pickle.dumps(P))
    assert str(4 * 2**70) in repr(P) and "on demand" in repr(P.maximize([1, 0]))
    with pytest.raises(InputError, match="dense rows"):
        _ = P.given


def test_loops_that_feed_a_set_back_into_itself_do_not_double():
    H = X = Polyhedron.from_generators([[1, 0], [2, 1], [0, 1]])
    for _ in range(40):
        H, X = H.hull([[0, -1], [1, 0]] @ H), X + [[0, -1], [1, 0]] @ X
    assert len(H.vertices) == 4 and len(H.given.vertices) < 200 and len(X.vertices) == 8


def test_long_chains_need_no_recursion():
    X, P, R = SQUARE, SQUARE, np.eye(2) @ SQUARE
    with nothing_listed():
        for _ in range(1200):
            X, P, R = [[0, 1], [1, 0]] @ X, P & SQUARE, R.cut(Halfspace.le([1, 1], 1))
    assert X.bounding_box == SQUARE.bounding_box and X == SQUARE
    assert len(P.given.A) == 4 * 1201 and len(R.given.A) == 1204


def reachable(dim, steps):
    rng = np.random.default_rng(dim)
    M = 0.9 * np.linalg.qr(rng.normal(size=(dim, dim)))[0]
    R, W = Polyhedron.box([-1] * dim, [1] * dim), Polyhedron.box([-0.1] * dim, [0.1] * dim)
    for _ in range(steps):
        R = M @ R + W
    return R, np.hstack([np.linalg.matrix_power(M, k) * (0.1 if k < steps else 1) for k in range(steps + 1)])


def test_a_reachable_set_against_linprog(monkeypatch):
    R, G = reachable(8, 30)
    monkeypatch.setattr("exactdd.polyhedron.skeleton.vertices_of_sum", None)
    c, best = np.arange(8.0), R.maximize(np.arange(8.0))
    assert float(best.value) == pytest.approx(np.abs(c @ G).sum()) and dot(range(8), best.point) == best.value
    assert best.point in R and [x * 1.001 for x in best.point] not in R and R.dim == 8
    assert Polyhedron.box(*R.bounding_box) >= R and "not listed" in repr(R)
    low = R.cut(Halfspace.le(np.ones(8), -3))
    expected = -linprog(-c @ G, [np.ones(8) @ G], [-3], bounds=(-1, 1)).fun
    assert float(low.maximize(c).value) == pytest.approx(expected) and "on demand" in repr(low.maximize(c))


def test_the_walk_meets_only_vertices():
    R, _ = reachable(3, 3)  # 12 segments in general position
    assert len(R.vertices) == 12 * 11 + 2 == len(fresh(R).vertices)
    both = Polyhedron.box([0] * 8, [1] * 8) + Polyhedron.box([0] * 8, [2] * 8)
    assert both.bounding_box.high == (3,) * 8 and both.vertices == tuple(product([0, 3], repeat=8))


@pytest.mark.parametrize("has_edges", [False, True])
@pytest.mark.parametrize("walks", [False, True])
def test_each_way_to_the_vertices_of_a_sum(has_edges, walks, monkeypatch):
    P, Q, R = map(Polyhedron.from_generators, np.random.default_rng(0).integers(0, 2, (3, 4, 4)))
    expected = listed_sum(listed_sum(fresh(P), fresh(Q)), fresh(R)).vertices
    monkeypatch.setattr(Questions, "converts_for_minimal_form", has_edges)
    monkeypatch.setattr("exactdd.polyhedron.skeleton._LEAST_DIMENSION_FOR_ALL_SUMS", 99 * walks)
    with nothing_listed():
        assert (P + Q + R).vertices == expected


def test_a_box_and_a_product():
    strip = Polyhedron.box([0, None], ["1/2", np.inf])
    assert (strip.given.A, strip.given.b, strip.lines) == (((-1, 0), (1, 0)), (0, Fraction(1, 2)), ((0, 1),))
    assert Polyhedron.box([0.1], [0.1], numbers="typed").vertices == ((Fraction(1, 10),),)
    assert Polyhedron.box([1], [0]).is_empty and strip.product(SQUARE).given.A[2] == (0, 0, -1, 0)
    for low, high, message in (
        ([0], [1, 1], "high: has 2"),
        (0, 1, "low: expected"),
        ([0], ["x"], "high, entry 1"),
    ):
        with pytest.raises(InputError, match=message):
            Polyhedron.box(low, high)
    with pytest.raises(InputError, match="expected a Polyhedron"):
        SQUARE.product([1, 2])
