import itertools
import sys

import pytest

from exactdd import Halfspace, InputError, Polyhedron, check_edge_test, check_online

SQUARE = Polyhedron.from_generators([[0, 0], [0, 1], [1, 0], [1, 1]])
CUTS = [([1, 1], 1.9), Halfspace.ge([1, 3], "1/3"), ([1, -1], 1 - 1e-5), ([0, 1], 0.5)]


class Clipper:
    """Clips a polygon, and takes what is within `threshold` of the cut to lie on it."""

    threshold = 1e-12

    def __init__(self, start):
        self.vertices = list(start.vertices[[0, 1, 3, 2]])

    def cut(self, a, b):
        old, self.vertices = self.vertices, []
        for p, q in zip(old, old[1:] + old[:1]):
            s, t = b - a @ p, b - a @ q
            if s >= -self.threshold:
                self.vertices.append(p)
            if min(s, t) < -self.threshold and max(s, t) > self.threshold:
                self.vertices.append(p + s / (s - t) * (q - p))


def test_a_right_implementation_passes():
    result = check_online(Clipper, SQUARE, CUTS)
    assert (result.ok, result.verdict, result.cuts_checked, result.first_wrong) == (True, "close", 4, None)
    assert "after every cut" in str(result)


def test_the_first_wrong_cut_is_named():
    class Coarse(Clipper):
        threshold = 1e-3

    result = check_online(Coarse, SQUARE, CUTS)
    assert (result.ok, result.first_wrong, result.result.findings[0].kind) == (False, 3, "outside")
    assert str(result).startswith("Cut 3, x1 - x2 <= 0.99999, is the first")


def test_an_implementation_may_return_a_new_value_and_use_methods():
    class Exact:
        def __init__(self, polyhedron):
            self.polyhedron = polyhedron

        def cut(self, a, b):
            return Exact(self.polyhedron.cut(Halfspace.le(a, b)))

        def vertices(self):
            return self.polyhedron.vertices

        def rays(self):
            return self.polyhedron.rays

    orthant = Polyhedron.from_generators(rays=[[1, 0], [0, 1]])
    cuts = [([-1, -3], "-1/3"), ([1, 0], 5), ([1, 0], -1)]
    assert check_online(lambda start: Exact(orthant), orthant, cuts).verdict == "exact"


@pytest.mark.parametrize(
    ("cut", "message"),
    [
        (lambda *_: 1 / 0, "ZeroDivisionError: division by zero (test_online.py, line"),
        (lambda *_: sys.exit(0), "SystemExit"),
        (lambda self, a, b: self.vertices.append([1]), "unusable"),
        (lambda self, a, b: setattr(self, "vertices", (1 / 0 for _ in a)), "ZeroDivisionError"),
    ],
)
def test_a_crash_or_garbage_is_a_failure(cut, message):
    result = check_online(type("Broken", (Clipper,), {"cut": cut}), SQUARE, CUTS)
    assert (result.ok, result.first_wrong) == (False, 1) and message in str(result)


def test_a_property_that_fails_is_not_taken_for_an_absent_one():
    result = check_online(type("Broken", (Clipper,), {"rays": property(lambda self: self.typo)}), SQUARE, [])
    assert not result.ok and "AttributeError" in result.error


@pytest.mark.parametrize("test", [7, lambda *_: (False, "why"), lambda *_: SQUARE.floats.b > 0])
def test_an_edge_test_must_answer_yes_or_no(test):
    with pytest.raises(InputError, match=r"test.*expected"):
        check_edge_test(test, SQUARE)


@pytest.mark.parametrize("cut", [([1, 2, 3], 1), [1, 2, 3], 7, ([1, 1], 10**400)])
def test_bad_cuts_are_named(cut):
    with pytest.raises(InputError, match="cut 2"):
        check_online(Clipper, SQUARE, [CUTS[0], cut])


def test_counting_common_rows_is_a_weak_edge_test():
    A = [[sign * (i == j) for j in range(3)] for i, sign in itertools.product(range(3), (1, -1))]
    cube = Polyhedron.from_inequalities([*A, A[0]], [1] * 7)

    def combinatorial(i, j, tight):
        return sum(tight[i] & tight[j] <= rows for rows in tight) == 2

    assert check_edge_test(combinatorial, cube).ok
    weak = check_edge_test(lambda i, j, tight: len(tight[i] & tight[j]) >= 2, cube)
    assert (weak.ok, weak.pairs_tested, len(weak.mistakes)) == (False, 28, 2)
    assert all(not m.is_edge and m.common_rows == (0, 6) and m.rank == 1 for m in weak.mistakes)
    assert "invents an edge" in str(weak)
