import json
from fractions import Fraction

import pytest

import exactdd as xd
from tests.crosschecking.test_command import crosscheck
from tests.support import corpus_file

CORNER = xd.Vlp([[1, 0], [0, 1]], [[-2, -1], [-1, -2]], [-2, -2])


def test_the_cuts_lead_to_the_upper_image():
    report = xd.crosscheck(CORNER)
    assert report.ok and report.given == "vlp" and report.plan.is_upper_image
    assert report.vertices == ((0, 2), (Fraction(2, 3), Fraction(2, 3)), (2, 0)) and report.min_big_m == 2
    assert all(sum(cut.a) == 1 for cut in report.plan.cuts) and "cuts of Algorithm 1" in str(report)
    assert xd.crosscheck(CORNER, eps=1).vertices == ((0, 0),)


def test_the_command_takes_a_vlp_file(tmp_path):
    xd.write(CORNER, tmp_path / "corner.vlp")
    done = crosscheck(tmp_path / "corner.vlp", "--eps", "0.01", "--json")
    assert done.exit_code == 0 and json.loads(done.output)["min_big_m_online"] == "2"


@pytest.mark.parametrize("eps", ["0.05", "0.5"])
@pytest.mark.parametrize("name", ["random-d3-n10", "random-d3-n20", "random-d4-n5", "ex05"])
def test_an_m_above_the_online_bound_is_safe_for_algorithm_1(name, eps):
    problem = xd.read(corpus_file(f"vlp/{name}.vlp"))
    report = xd.crosscheck(problem, [], eps=eps)
    solution = xd.solve(problem, eps, method="standard", big_m=report.min_big_m_online + Fraction(1, 1000))
    assert report.ok and solution.outer.vertices == report.vertices


@pytest.mark.parametrize(
    "problem, message",
    [
        (xd.Vlp([[1], [2]], [[1]], [-1]), "is infeasible"),
        (xd.Vlp([[1, -1], [-1, 1]], [[0, 0]], [0]), "without a vertex"),
    ],
)
def test_a_problem_without_cuts_is_refused(problem, message):
    with pytest.raises(xd.InputError, match=message):
        xd.crosscheck(problem)


def test_a_problem_beyond_the_range_of_floats():
    report = xd.crosscheck(xd.Vlp([[1, 0], [0, 1]], [[-1, -1]], ["-1e400"]), [])
    assert report.ok and report.min_big_m == 10**400
    with pytest.raises(xd.InputError, match="eps: must not be negative"):
        xd.crosscheck(CORNER, eps=-1)
