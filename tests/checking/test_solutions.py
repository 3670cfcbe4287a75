"""A solver's value, solution and multipliers, from keywords and from files."""

import json
import math
from fractions import Fraction

import highspy
import numpy as np
import pytest
from click.testing import CliRunner
from scipy import sparse
from scipy.optimize import linprog

import exactdd as xd
from exactdd import InputError, Polyhedron, check
from exactdd.arithmetic import dot
from exactdd.cli.check import command
from tests.support import corpus_file

A, B, C = [[3, 9], [2, 3]], [100, 40], [20, 50]
BEST, X, Y = 5200 / 9, [20 / 3, 80 / 9], [40 / 9, 10 / 3]
PLAN = """Maximize
 profit: 20 chairs + 50 tables - 100
Subject To
 wood: 3 chairs + 9 tables <= 100
 hours: 2 chairs + 3 tables <= 40
End
"""


def plan(high=None):
    return Polyhedron.from_inequalities(A, B, bounds=(0, high))


def verdicts(P, c, value, **claims):
    return check(P, minimum=(c, value), **claims).answers


def written(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return str(tmp_path / name)


def solved_by_highs(model, folder, style=0):
    highs, path = highspy.Highs(), str(folder / "highs.sol")
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(model))
    highs.run()
    highs.writeSolution(path, style)
    return path


def run(*arguments):
    return CliRunner().invoke(command, arguments)


def test_the_optimum_is_exact_and_its_floats_are_close_in_either_sense():
    for sense, c in (("maximum", C), ("minimum", [-20, -50])):
        best = getattr(plan(), sense[:-2] + "ize")(c)
        exact = {sense: (c, best.value), "solution": best.point, "multipliers": best.multipliers}
        assert check(plan(), **exact).verdict == "exact"
        x, y = np.array(best.point, float), np.array(best.multipliers, float)
        for multipliers in (y, y[:2]):
            result = check(plan(), **{sense: (c, float(best.value))}, solution=x, multipliers=multipliers)
            assert set(result.answers.values()) == {"close"} and len(result.answers) == 3


@pytest.mark.parametrize("high", [None, 1e6, 1e12, 1e30])
def test_a_broken_row_is_named_whatever_the_far_bounds(high):
    x = [X[0] + 5e-4, X[1] - 2e-4]  # with the optimal value
    result = check(plan(high), maximum=(C, BEST), solution=x)
    proof = result.findings[0].witness
    assert result.answers == {"maximum": "close", "solution": "wrong"}
    assert "row 2 (2 x1 + 3 x2 <= 40) by 0.0004" in proof.statement
    assert dot(proof.a, proof.point) > proof.b and result.backward_error <= Fraction(1, 10**4)
    assert check(plan(high), maximum=(C, BEST), solution=X, multipliers=Y).ok
    assert not check(plan(high), maximum=(C, BEST), multipliers=[Y[0] + 1e-5, Y[1]]).ok


def test_a_feasible_point_that_is_not_optimal_is_shown_a_better_one():
    result = check(plan(), maximum=(C, BEST), solution=[20, 0])
    better = result.findings[0].witness.point
    assert result.answers["solution"] == "wrong" and better in plan() and dot(C, better) > 400
    assert "x1 = 20/3" in str(result) and "<html" in result.to_html()


def test_any_optimal_point_is_right():
    square = Polyhedron.box([0, 0], [1e9, 1])
    for x in ([0, 1], [0.3, 1], [1e9, 1]):
        assert check(square, maximum=([0, 1], 1), solution=x).verdict == "exact"
    assert not check(square, maximum=([0, 1], 1), solution=[1e9, 1 - 1e-5]).ok
    hull = Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]])
    assert check(hull, maximum=([1, 1], 1), solution=[0.3, 0.7]).ok
    assert not check(hull, maximum=([1, 1], 1), solution=[1.1, -0.1]).ok


@pytest.mark.parametrize("spare", [0, 25])
@pytest.mark.parametrize("far", [1e6, 1e9, 1e13, 1e17])
def test_a_point_far_along_an_optimal_ray_hides_nothing(far, spare):
    P = Polyhedron.from_inequalities([[-1, 1] + [0] * spare], [-0.1], bounds=(0, None))
    c, zeros = [1, -1] + [0] * spare, [0] * spare
    for error in (1e-3, -1e-3, 0.1):
        assert not check(P, minimum=(c, 0.1), solution=[far + 0.1 - error, far, *zeros]).ok
    rounded = verdicts(P, c, 0.1, solution=[far + 0.1, far, *zeros])["solution"]
    assert rounded == ("close" if far <= 1e9 else "ill-posed")


@pytest.mark.parametrize("spare", [0, 25])
@pytest.mark.parametrize("huge", [1e6, 1e9, 1e17])
def test_huge_multipliers_that_cancel_hide_nothing(huge, spare):
    row, c = [1, 1] + [0] * spare, [1, 2] + [0] * spare
    P = Polyhedron.from_inequalities(A_eq=[row, row], b_eq=[1, 1], bounds=(0, None))
    assert verdicts(P, c, 1, multipliers=[int(huge) + 1, -int(huge)])["multipliers"] == "exact"
    for error in (1e-3, -1e-3):
        assert not check(P, minimum=(c, 1), multipliers=[huge + 1 + error, -huge]).ok


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("spare", [0, 25])
def test_the_verdict_is_the_same_in_any_units(unit, spare):
    rows = [[a / unit, b] + [0] * spare for a, b in A]
    P, c = Polyhedron.from_inequalities(rows, B, bounds=(0, None)), [20 / unit, 50] + [0] * spare
    for share, is_ok in ((1e-13, True), (1e-5, False)):
        x = [X[0] * unit * (1 + share), X[1] - 0.4 * X[0] * share] + [0] * spare
        assert check(P, maximum=(c, BEST), solution=x).ok == is_ok
        assert (
            check(P, maximum=(c, BEST), multipliers=[Y[0] * (1 - share), Y[1], *[0] * (2 + spare)]).ok
            == is_ok
        )


@pytest.mark.parametrize(
    ("y", "words"),
    [
        ([-40 / 9, -10 / 3, 0, 0], "multiplier"),
        ([40 / 9, 3, 0, 0], "the coefficient"),
        ([50 / 9, 0, -10 / 3, 0], "the multiplier of the bound x1 >= 0 has the wrong sign"),
        ([20 / 3, 0], "give the bound 666.66667, but the maximum is 5200/9"),
        ([math.nan, 0], "hold nan as entry 1"),
    ],
)
def test_wrong_multipliers_are_explained(y, words):
    result = check(plan(), maximum=(C, BEST), multipliers=y)
    assert result.answers["multipliers"] == "wrong" and words in result.findings[0].witness.statement


def test_a_status_comes_with_its_proof_or_with_none():
    empty = Polyhedron.from_inequalities([[1, 1]], [-1], bounds=(0, None))
    assert check(empty, minimum=([1, 1], None), solution=None, multipliers=None).ok
    assert check(empty, minimum=([1, 1], math.inf), multipliers=[3, 3, 3]).verdict == "exact"
    assert check(empty, minimum=([1, 1], math.inf), multipliers=[0.1]).ok
    for y in ([1, 1, 0], [0, 0, 0], [-1, -1, -1]):
        assert verdicts(empty, [1, 1], math.inf, multipliers=y)["multipliers"] == "wrong"
    assert set(verdicts(empty, [1, 1], 0, solution=[0, 0], multipliers=[0]).values()) == {"wrong"}
    assert verdicts(plan(), C, math.inf, multipliers=[1, 1])["multipliers"] == "wrong"
    orthant = Polyhedron.box([0, 0], [None, None])
    assert check(orthant, minimum=([-1, 0], -math.inf), solution=[2, 3]).ok
    assert not check(orthant, minimum=([-1, 0], -math.inf), solution=[2, -3]).ok
    assert set(verdicts(orthant, [-1, 0], 0, solution=[0, 0], multipliers=[0, 0]).values()) == {"wrong"}


def test_an_excuse_comes_with_an_input_for_which_the_answer_is_right():
    P = Polyhedron.from_inequalities([[1, 1], [-1, -1]], [1, -1 - 2.0**-45], bounds=(0, None))
    for claim in ({"solution": [1, 0]}, {"multipliers": [0, -1, 0, -1]}):
        result = check(P, minimum=([1, 2], None), **claim) if "solution" in claim else None
        answers = verdicts(P, [1, 2], 1, **claim)
        assert set(answers.values()) == {"ill-posed"}
        assert result is None or check(result.nearby.problem, minimum=([1, 2], 1), **claim).ok


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ({"solution": X}, "needs its objective"),
        ({"maximum": (C, BEST), "solution": [1]}, "solution: it has 1 entries"),
        ({"maximum": (C, BEST), "solution": None}, "solution: is None"),
        ({"maximum": (C, BEST), "multipliers": [1]}, "has 4 rows, or 2 without the bounds"),
        ({"maximum": (C, BEST), "multipliers": {"a": 1}}, "expected a list of numbers"),
    ],
)
def test_bad_input_names_its_cause(claims, cause):
    with pytest.raises(InputError, match=cause):
        check(plan(), **claims)


@pytest.mark.parametrize(("seed", "size"), [(0, 3), (1, 6), (2, 12), (3, 300)])
def test_linprog_is_right_on_random_programs_and_a_slip_is_not(seed, size):
    random = np.random.default_rng(seed)
    rows = sparse.random_array((size, size), density=min(1, 3 / size), rng=random).tocsr()
    b, c = random.random(size) + 1, random.normal(size=size)
    found = linprog(c, rows, b, bounds=(0, 10))
    P = Polyhedron.from_inequalities(rows, b, bounds=(0, 10))
    assert check(P, minimum=(c, found.fun), solution=found.x, multipliers=found.ineqlin.marginals).ok
    if size < 100:
        assert not check(P, minimum=(c, found.fun), solution=found.x * (1 + 1e-5) + 1e-5).ok


@pytest.mark.filterwarnings("ignore:.*digits for each entry")
@pytest.mark.parametrize("style", range(5))
def test_each_style_of_highs_is_judged_with_the_constant_and_the_sense(tmp_path, style):
    model = written(tmp_path, "plan.lp", PLAN)
    result = check(xd.read_model(model), solved_by_highs(model, tmp_path, style))
    assert result.ok and result.answers.keys() >= {"maximum", "solution"}


def test_the_command_names_rows_and_variables(tmp_path):
    model = written(tmp_path, "plan.lp", PLAN)
    for text, code, words in [
        (f"chairs {X[0]}\ntables {X[1]}\n", 0, "solution is close"),
        ("chairs 7\ntables 9\n", 1, "the row hours <= 40 by 1"),
        ("chairs -1\n", 1, "the bound chairs >= 0 by 1"),
        ("chairs 20\n", 1, "has the value 300, but the maximum is 4300/9"),
        (f"objective {BEST}\nchairs {X[0]}\ntables {X[1]}\n", 1, "is said to be 577.7"),
        ("solution status: optimal solution found\nobjective value: 999\n", 1, "is said to be 999"),
        (f"# Objective value = {BEST - 100}\n", 0, "Answers: maximum is close."),
        ("status infeasible\n", 1, "is said to be infeasible"),
        (json.dumps({"answers": {"solution": [7, 9]}}), 1, "the row hours <= 40"),
        (json.dumps({"answers": {"maximum": [C, BEST], "solution": X, "multipliers": Y}}), 0, "close"),
    ]:
        result = run(model, written(tmp_path, "answer.txt", text))
        assert result.exit_code == code and words in " ".join(result.output.split()), result.output


def test_other_claims_are_about_the_feasible_set_unless_the_image_is_asked_for(tmp_path):
    model = written(tmp_path, "plan.lp", PLAN)
    corners = written(tmp_path, "corners.json", json.dumps({"vertices": plan().floats.vertices.tolist()}))
    image = written(tmp_path, "image.json", json.dumps({"vertices": [[BEST - 100]], "rays": [[-1]]}))
    assert run(model, corners).exit_code == run(model, image, "--image").exit_code == 0
    assert "dimension" in str(run(model, image).exception)
    assert "has no objectives" in str(run(corners, corners, "--image").exception)


@pytest.mark.parametrize("name", ["afiro", "israel", "stair", "galenet", "gas11"])
def test_highs_is_right_on_netlib(tmp_path, name):
    model = corpus_file(f"models/{name}.mps")
    assert check(xd.read_model(model), solved_by_highs(model, tmp_path)).ok


@pytest.mark.parametrize(
    ("low", "high", "is_ok"), [(1e3, 2e3, True), (1e3, 1e3 + 1e-6, False), (1.7e9, 2e9, None)]
)
def test_many_dimensions_spare_work_but_change_no_verdict(tmp_path, low, high, is_ok):
    found = set()
    for spare in (1, 25):
        names = [f"z{j}" for j in range(spare)]
        text = f"Minimize\n t\nSubject To\n {' + '.join(names)} <= 1\nBounds\n {low} <= t <= {high}\nEnd\n"
        model = xd.read_model(written(tmp_path, "model.lp", text))
        t = low * (1 + 5e-11)
        found |= {*check(model, written(tmp_path, "x.txt", f"objective {t}\nt {t}\n")).answers.values()}
    assert len(found) == 1 and is_ok in (None, found == {"close"})


@pytest.mark.parametrize("spare", [0, 25])
@pytest.mark.parametrize("big", [1e9, 1e12])
def test_a_slight_break_that_a_large_number_magnifies_hides_no_loss(big, spare):
    zeros = [0] * spare
    P = Polyhedron.from_inequalities([[-1, -1, -1, *zeros]], [-10], bounds=(0, None))
    c = [1, 2, big, *zeros]
    result = check(P, minimum=(c, 10), solution=[0, 10 + 10 / big, -10 / big, *zeros])
    assert result.answers["solution"] == "wrong"
    assert "loses 10 against" in str(result) and "the bound x3 >= 0" in result.findings[0].witness.statement
    assert check(P, minimum=(c, 10), solution=[10, 1e-13, -1e-13 / big, *zeros]).ok
    Q = Polyhedron.from_inequalities([[-1, -1, *zeros], [1, 0, *zeros]], [-10, big], bounds=(0, None))
    assert verdicts(Q, [1, 2, *zeros], 10, multipliers=[-0.5, 5 / big])["multipliers"] == "wrong"
    assert verdicts(Q, [1, 2, *zeros], 10, multipliers=[-1, 1e-13 / big])["multipliers"] == "close"


@pytest.mark.parametrize("spare", [0, 25])
@pytest.mark.parametrize("big", [1e9, 1e12])
def test_a_big_m_opens_no_row_whose_switch_is_fixed_at_zero(big, spare):
    zeros = [0] * spare
    bounds = [(0, None), (0, 0), *[(0, None)] * (1 + spare)]
    P = Polyhedron.from_inequalities([[1, -big, 0, *zeros], [-1, 0, -1, *zeros]], [0, -5], bounds=bounds)
    c = [1, 0, 1, *zeros]
    for switch in (0, 5 / big):
        assert not check(P, minimum=(c, 5), solution=[5, switch, 0, *zeros]).ok
    assert check(P, minimum=(c, 5), solution=[1e-15, -1e-15, 5, *zeros]).ok


def test_a_switch_that_is_off_lets_nothing_through():
    P = xd.Polyhedron.from_inequalities([[1, -1e9], [-1, 0]], [0, -5], bounds=[(0, None), (0, 1)])
    results = [xd.check(P, minimum=([1, 0], 5), solution=[5, y]) for y in (0, 1e-9, 5e-9, 1)]
    assert [result.ok for result in results] == [False, False, True, True]
