import subprocess
import sys
from fractions import Fraction
from functools import wraps

import numpy as np
import pytest
from hypothesis import find, given, settings

import exactdd as xd
from exactdd import testing
from exactdd.testing import Case
from tests.stress import subjects
from tests.stress.planted import BUGS, with_bug

TRIANGLE = Case.of(A=[[-1, 0], [0, -1], [1, 1]], b=[0, 0, 1])
few = settings(max_examples=20)

test_a_correct_method_passes = testing.suite(with_bug(None), cases=8)
test_correct_facets_pass = testing.suite(subjects.right_facets, cases=4)
test_correct_upper_images_pass = testing.suite(
    subjects.right_image, cases=2, unbounded=False, empty=False, max_dim=2
)


def first_failure(test):
    for family in test.pytestmark[0].args[1]:
        try:
            test(family)
        except AssertionError as error:
            return error
    pytest.fail("the suite found nothing")


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_found_and_shrunk(bug):
    implementation = with_bug(bug)
    error = first_failure(testing.suite(implementation))
    assert len(error.case.A) <= 7
    testing.assert_solves(with_bug(None), error.case)
    namespace = {"implementation": implementation}
    exec(str(error).partition("As a test:\n")[2], namespace)
    (pasted,) = (value for name, value in namespace.items() if name.startswith("test_"))
    with pytest.raises(AssertionError) as again:
        pasted()
    assert str(error).startswith(str(again.value))


@pytest.mark.parametrize(
    "family", ["nearly-degenerate", "nearly-parallel", "badly-scaled", "far-from-origin", "thin"]
)
def test_a_lost_vertex_is_a_bug_on_hard_inputs_and_stays_one_while_it_shrinks(family):
    with pytest.raises(AssertionError, match=r"^wrong(.|\n)* bugs? \(wrong\)") as failure:
        testing.suite(subjects.drops_last_vertex, cases=3, unbounded=False, max_dim=2)(family)
    small = failure.value.case.exact
    assert xd.check(small, vertices=small.floats.vertices[:-1]).backward_error > 1e-4


def optional_point(A, b, interior_point=None):
    return [] if interior_point is None else subjects.right(A, b)


def test_a_pasted_test_finds_its_function_and_calls_it_as_the_suite_did():
    for test, namespace in [
        (testing.suite(subjects.sometimes_wrong, max_dim=2), {}),
        (testing.suite(optional_point, interior_point=False, max_dim=2), dict(globals())),
    ]:
        pasted = {}
        exec(str(first_failure(test)).partition("As a test:\n")[2], namespace, pasted)
        namespace |= pasted
        with pytest.raises(AssertionError, match="wrong"):
            pasted["test_missing_vertex"]()


@pytest.mark.parametrize(
    ("function", "contract"),
    [
        (lambda A, b, x0: [], {}),
        (lambda A, b: [], {"task": "vlp"}),
        (lambda A, b, *, precision: [], {}),
        (testing.supports(flat=False)(lambda A, b: []), {"rays": True}),
    ],
)
def test_a_call_that_does_not_fit_is_bad_input_and_no_finding(function, contract):
    with pytest.raises(xd.InputError, match="the function"):
        testing.suite(function, **contract)


def test_a_decorator_may_add_arguments():
    inner = testing.supports(flat=False)(lambda A, b, solver: solver(A, b))
    assert testing.assert_solves(wraps(inner)(lambda A, b: inner(A, b, subjects.right)), TRIANGLE).ok


@pytest.mark.slow
@pytest.mark.parametrize("family", testing.FAMILIES)
def test_a_correct_method_passes_many_cases(family):
    testing.suite(with_bug(None), cases=100, seed=1)(family)


@pytest.mark.parametrize(
    "answer",
    [
        ((0, 0), (0, 1), (1, 0)),
        {(0, 0), (0, 1), (1, 0)},
        (np.array([[0, 0], [0, 1], [1, 0]], dtype=np.float32), []),
        ([[0, 0], [0, 1], [Fraction(1), 0]], None, np.empty((0, 2))),
        {"vertices": [[0, 0], [0, 1], [1, 0]]},
        TRIANGLE.exact,
        TRIANGLE.exact.floats,
    ],
)
def test_the_natural_shapes_of_an_answer(answer):
    assert testing.assert_solves(lambda A, b: answer, TRIANGLE).verdict == "exact"


def test_a_cone_that_is_known_need_not_be_returned_but_a_dropped_one_is_noticed():
    case = Case.of(A=[[-1, 0], [0, -1]], b=[0, 0])
    testing.assert_solves(lambda A, b, rays: [[0, 0]], case)
    for forgetful in (lambda A, b: [[0, 0]], lambda A, b, rays: ([[0, 0]], rays[:1])):
        with pytest.raises(AssertionError, match="missing"):
            testing.assert_solves(forgetful, case)


def test_the_message_of_an_assertion_is_the_report():
    with pytest.raises(AssertionError) as error:
        testing.assert_vertices(TRIANGLE, [[0, 0], [0, 1]])
    assert str(error.value) == str(xd.check(TRIANGLE.exact, vertices=[[0, 0], [0, 1]]))
    testing.assert_facets(TRIANGLE, TRIANGLE.A * 2, TRIANGLE.b * 2)
    with pytest.raises(AssertionError, match="wrong"):
        testing.assert_facets(TRIANGLE, TRIANGLE.A[1:], TRIANGLE.b[1:])
    with pytest.raises(AssertionError):
        testing.assert_edge_test(lambda i, j, tight: False, TRIANGLE)
    image = Case.of(C=np.eye(2), A=[[-1, -1]], b=[-1])
    testing.assert_upper_image(image, [[0, 1], [1, 0]], np.eye(2))
    testing.assert_upper_image(image, [[0, 0.99], [0.99, 0]], np.eye(2), eps=0.1)
    with pytest.raises(AssertionError, match="wrong"):
        testing.assert_upper_image(image, [[0, 0.99], [0.99, 0]], np.eye(2))


@few
@given(testing.polytopes(interior_point=True))
def test_polytopes_are_bounded_and_hold_their_point(case):
    assert case.exact.is_bounded and case.interior_point in case.exact
    assert case.exact == xd.Polyhedron.from_inequalities(case.A, case.b)


@few
@given(testing.unbounded_polyhedra())
def test_the_cone_is_known_exactly(case):
    cone = xd.Polyhedron.from_inequalities(case.A, 0 * case.b)
    assert len(case.rays) and cone == xd.Polyhedron.from_generators(rays=case.rays)


@few
@given(testing.cut_sequences(keep_cone=True))
def test_cuts_keep_the_cone_on_request(sequence):
    assert all(step.rays == sequence.start.rays for step in sequence.steps)
    assert sequence.steps[-1] == sequence.exact


class Online:
    def __init__(self, start):
        self.set = xd.Polyhedron.from_inequalities(start.A, start.b)

    def cut(self, a, b):
        self.set = self.set.cut(xd.Halfspace.le(a, b))

    def vertices(self):
        return self.set.floats.vertices

    def rays(self):
        return self.set.floats.rays


@few
@given(testing.cut_sequences(well_conditioned=True, max_dim=3))
def test_online_code_is_checked_on_cut_sequences(sequence):
    assert testing.assert_online(Online, sequence).cuts_checked == len(sequence.cuts)


@few
@given(testing.vlps(), testing.point_sets("far from the origin, thin"))
def test_vector_problems_and_point_sets(problem, hull):
    assert sorted(problem.rays.tolist()) == sorted(np.eye(problem.dim).tolist())
    assert hull.family in ("far-from-origin", "thin") and hull.points.shape[1] == hull.dim


def test_hypothesis_shrinks_to_few_rows():
    case = find(testing.polytopes(), lambda case: len(case.exact.vertices) > case.dim + 1)
    assert case.A.shape in ((4, 2), (5, 2))  # four rows are the least; older versions stop at five


def test_without_hypothesis_only_the_strategies_are_missing():
    script = """
import sys
sys.modules["hypothesis"] = sys.modules["pytest"] = None
from exactdd import testing
print(testing.assert_vertices(testing.Case.of(A=[[1], [-1]], b=[1, 0]), [[0], [1]]).verdict)
try:
    testing.polytopes()
except ImportError as error:
    print(error)
"""
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed.startswith("exact\n") and "hypothesis" in printed and "[testing]" in printed
