"""Solutions, nondominated points and approximations, against brute force on the listed sets."""

import json
import pickle
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from click.testing import CliRunner

import exactdd as xd
from exactdd import InputError, Polyhedron, Vlp
from exactdd.checking.findings.report import check_json
from exactdd.cli import main
from exactdd.formats.solution import solution_json
from tests.checking.witnesses import dot

AXES = [[1, 0], [0, 1]]
TWO = Vlp(AXES, [[-2, -1], [-1, -2]], [-2, -2])
FRONT = [[0, 2], [2 / 3, 2 / 3], [2, 0]]
CONES = {2: [[2, -1], [-1, 3]], 3: [[1, 0, 0], [0, 1, 0], [-1, 1, 2], [1, -1, 2]]}


def drawn(seed):
    """Small, degenerate and bounded, with any cone, sense and constant."""
    rng = np.random.default_rng(seed)
    q = 2 + seed % 2
    return Vlp(
        rng.integers(-2, 3, (q, 3)),
        rng.integers(-2, 4, (3, 3)),
        rng.integers(2, 8, 3),
        bounds=(0, 3),
        sense="max" if seed % 3 == 0 else "min",
        cone=CONES[q] if seed % 4 > 1 else None,
        offset=rng.integers(-3, 4, q),
    )


class BruteForce:
    """From the feasible set's vertices and operations on sets, with no scalar problem."""

    def __init__(self, problem):
        self.problem, self.corners = problem, problem.feasible_set.vertices
        self.attained = Polyhedron.from_generators([problem.image(x) for x in self.corners])
        self.image = self.attained + Polyhedron.from_generators(rays=problem.ordering.rays)

    def feasible_points(self):
        middles = [tuple((a + b) / 2 for a, b in zip(*pair)) for pair in combinations(self.corners, 2)]
        return [*self.corners[:6], *middles[::5][:4]]

    def standing(self, y):
        better = Polyhedron.from_generators([y], -np.array(self.problem.ordering.rays))
        if (self.attained & better).dim == 0:
            return "efficient"
        return "weak" if any(dot(f.a, y) == f.b for f in self.image.facets) else "dominated"


def gap(inner, outer, k):
    """The least t for which `inner + t k` lies in `outer`."""
    return max(0, *[(dot(f.a, v) - f.b) / -dot(f.a, k) for f in outer.facets for v in inner.vertices])


def floats(rows):
    return np.array(rows, dtype=float)


def beats(problem, x, y):
    gain = [a - b for a, b in zip(y, problem.image(x))]
    return problem.is_feasible(x) and any(gain) and all(dot(n, gain) >= 0 for n in problem.ordering.normals)


@pytest.mark.parametrize("seed", range(8))
def test_efficiency_is_that_of_brute_force(seed):
    problem = drawn(seed)
    truth = BruteForce(problem)
    for x in truth.feasible_points():
        standing = truth.standing(y := problem.image(x))
        of_x, of_y = xd.check(problem, solutions=[x]), xd.check(problem, nondominated=floats([y]))
        assert of_x.verdict == {"efficient": "exact", "weak": "redundant", "dominated": "wrong"}[standing]
        assert xd.check(problem, solutions=floats([x]), allow="redundant").ok == (standing != "dominated")
        assert of_y.ok == (standing == "efficient")
        assert all(beats(problem, finding.witness.point, y) for finding in of_x.findings)
        depth = min((f.b - dot(f.a, y)) / -dot(f.a, problem.ordering.k) for f in truth.image.facets)
        within = xd.check(problem, nondominated=[y], eps=Fraction(1, 2))
        assert (within.ok, within.achieved_eps) == (depth <= Fraction(1, 2), depth)


@pytest.mark.parametrize("seed", range(8))
def test_approximations_have_the_eps_of_brute_force(seed):
    problem = drawn(seed)
    image, k = BruteForce(problem).image, problem.ordering.k
    inner = Polyhedron.from_generators(image.vertices[::2], image.rays) + [x / 7 for x in k]
    outer = Polyhedron.from_generators([*image.vertices, np.subtract(image.vertices[0], k)], image.rays)
    for side, other, claim in (("inner", "outer", inner), ("outer", "inner", outer)):
        least = max(gap(claim, image, k), gap(image, claim, k))
        assert xd.check(problem, claim, eps=least, side=side).achieved_eps == least
        points = {"vertices": floats(claim.vertices), "rays": claim.floats.rays}
        for listed in (points, {"facets": (claim.floats.A, claim.floats.b)}):
            passed = xd.check(problem, **listed, eps=least, side=side)
            assert passed.verdict == "close" and passed.achieved_eps == pytest.approx(least)
            assert (
                xd.check(problem, **listed, eps=least * Fraction(9999, 10000), side=side).verdict == "wrong"
            )
            swapped = xd.check(problem, **listed, eps=100, side=other)
            assert (swapped.verdict, swapped.achieved_eps) == ("wrong", None)
            w = swapped.findings[0].witness
            holder = image if side == "outer" else claim
            assert dot(w.a, w.point) - w.b == w.excess > 0
            assert all(dot(w.a, v) <= w.b + 1e-9 for v in holder.vertices)


@pytest.mark.parametrize("seed", range(6))
def test_a_bounded_set_is_approximated_in_the_maximum_norm(seed):
    points = np.random.default_rng(seed).integers(-5, 6, (7, 2 + seed % 2))
    large, small = (
        Polyhedron.from_generators(points),
        Polyhedron.from_generators(points[:4] / 2 + points[4] / 2),
    )
    box = Polyhedron.box([-1] * large.ambient_dim, [1] * large.ambient_dim)
    for exact, claim, side, other in ((large, small, "inner", "outer"), (small, large, "outer", "inner")):
        rows = {"facets": claim.facets, "equations": claim.equations}
        for listed in ({"vertices": claim.vertices}, rows):
            least = xd.check(exact, **listed, eps=99, side=side).achieved_eps
            less = least * Fraction(9999, 10000)
            assert large <= small + least * box and not large <= small + less * box
            assert [xd.check(exact, **listed, eps=eps, side=side).ok for eps in (least, less)] == [
                True,
                False,
            ]
            assert xd.check(exact, **listed, eps=least) and not xd.check(exact, **listed, eps=99, side=other)


@pytest.mark.parametrize("units", [(1, 1), (1e9, 1e-3), (1e-6, 1e6), (1e-7, 1e-7)])
@pytest.mark.parametrize("far", [None, 1e12])
def test_the_promises_hold_in_any_units_and_beside_far_bounds(units, far):
    problem = Vlp(np.diag(units), [[-2, -1], [-1, -2]], [-2, -2], bounds=(0, far))
    front = np.array(FRONT) * units
    assert xd.check(problem, solutions=FRONT, nondominated=front)
    assert xd.check(problem, vertices=front, rays=AXES, eps=0, side="inner")
    assert xd.check(problem, vertices=front, rays=AXES, eps=0, side="outer")
    for place, axis, sign in np.ndindex(3, 2, 2):
        x = np.array(FRONT[place]) + np.eye(2)[axis] * (1e-5 if sign else -1e-5)
        assert not xd.check(problem, solutions=[x]) and not xd.check(problem, nondominated=[x * units])


def test_a_front_far_from_the_origin_keeps_its_trade_off():
    problem = Vlp(AXES, [[-2, -1], [-1, -2]], [-2, -2], offset=[1.7e9, 0])
    front = np.add(FRONT, [1.7e9, 0])
    assert xd.check(problem, nondominated=front) and not xd.check(
        problem, nondominated=np.add(front, [0.1, 0])
    )


@pytest.mark.parametrize("is_variable", [False, True])
@pytest.mark.parametrize("constant", [5, 1e4])
def test_a_constant_does_not_hide_a_small_objective(constant, is_variable):
    units, A, b = np.array([1, 2.0**-20]), [[-2, -1, 0], [-1, -2, 0]], [-2, -2]
    C = np.c_[np.diag(units), [0, constant * is_variable]]
    problem = Vlp(C, A, b, bounds=[(0, None), (0, None), (1, 1)], offset=[0, constant * (not is_variable)])
    front = FRONT * units + [0, constant]
    assert xd.check(problem, nondominated=front, solutions=np.c_[FRONT, [1, 1, 1]])
    assert xd.check(problem, vertices=front, rays=AXES, eps=1e-12)
    for x in ([0.7, 0.7], [0.6, 0.6]):
        assert not xd.check(problem, nondominated=[x * units + [0, constant]])
    assert not xd.check(problem, vertices=front[::2], rays=AXES, eps=1e-12)


@pytest.mark.parametrize("offset", [[1e9, 1e9], [1e13, 0]])
def test_a_constant_has_no_bearing_on_solutions(offset):
    problem = Vlp(AXES, [[-2, -1], [-1, -2]], [-2, -2], offset=offset)
    assert xd.check(problem, solutions=FRONT)
    assert xd.check(problem, solutions=[[0.667, 0.667]]).verdict == "wrong"


def test_an_objective_that_cancels_keeps_the_rounding_of_x():
    problem = Vlp([[1, -1, 0], [0, 0, 1]], [[-3, 3, -1]], [-1], bounds=[(0, None), (10**9, 10**9), (0, 1)])
    assert xd.check(problem, solutions=[[10**9 + 1 / 3, 10**9, 0]])
    assert not xd.check(problem, solutions=[[10**9 + 0.4, 10**9, 0]])


def test_a_point_beside_a_steep_edge_is_efficient():
    """It lies on a facet that is only weakly efficient, and what dominates it there is far away."""
    corners = np.array([[0, 0, 10**12], [0, 1, 0], [1, 0, 0]], dtype=object)
    problem = Vlp(corners.T, A_eq=[[1, 1, 1]], b_eq=[1])
    assert xd.check(problem, nondominated=[[0, 0.5 + 4e-9, 5e11 + 4000]])
    assert not xd.check(problem, nondominated=[[0, 0.5001, 5e11]])


def test_with_eps_a_point_must_still_be_attained():
    segment = Vlp(AXES, A_eq=[[1, 1]], b_eq=[2])
    assert xd.check(segment, nondominated=[[1, 1]], eps=1)
    assert xd.check(segment, nondominated=[[1.1, 1.1]], eps=1).findings[0].kind == "outside"


def test_solutions_go_with_their_vertices():
    listed = {"vertices": FRONT, "rays": AXES}
    assert xd.check(TWO, **listed, solutions=FRONT).answers == {"solutions": "close"}
    assert [f.index for f in xd.check(TWO, **listed, solutions=FRONT[::-1]).findings] == [0, 2]
    assert "2 solutions for 3 vertices" in str(xd.check(TWO, **listed, solutions=FRONT[:2]))
    outer = {"vertices": [[0, 0]], "rays": AXES, "eps": 0.7, "side": "outer"}
    assert xd.check(TWO, **outer, solutions=FRONT[1:2]) and not xd.check(TWO, **outer, solutions=FRONT[:1])


def test_an_infeasible_solution_names_its_row():
    named = Vlp(
        AXES, [[-2, -1], [-1, -2]], [-2, -2], variable_names=["oil", "gas"], row_names=["heat", "light"]
    )
    assert "breaks row light by 1" in str(xd.check(named, solutions=[[1, 0]]))
    assert "the lower bound of gas" in str(xd.check(named, solutions=[[9, -1]]))
    assert xd.check(named, solutions=[[np.nan, 0]]).counts == {"not-finite": 1}


def test_a_problem_that_is_infeasible_by_a_hair_is_to_blame():
    hair = Vlp([[1], [1]], [[1], [-1]], [0.3, -(0.1 + 0.2)])
    for claim in ({"solutions": [[0.3]]}, {"nondominated": [[0.3, 0.3]]}):
        result = xd.check(hair, **claim)
        assert result.verdict == "ill-posed" and (0.3, 0.3) in result.nearby.problem
    assert xd.check(hair, solutions=[[0.4]]).verdict == "wrong"


def test_a_problem_that_is_feasible_by_a_hair_excuses_only_the_empty_claim():
    hair = Vlp([[1], [1]], [[1], [-1]], [0.1 + 0.2, -0.3])
    assert xd.check(hair, vertices=[[5, 5]], rays=AXES, eps=1).verdict == "wrong"
    assert xd.check(hair, facets=(-np.eye(2), [-5, -5]), eps=1).verdict == "wrong"
    assert xd.check(hair, vertices=[], eps=1).verdict == xd.check(hair, vertices=[]).verdict == "ill-posed"


ODD = {
    "plain": TWO,
    "lines": Vlp(AXES, [[-1, -1]], [-1], bounds=(None, None)),
    "nothing efficient": Vlp(AXES, bounds=[(1, None), (None, None)]),
    "everything": Vlp(AXES, bounds=(None, None)),
    "infeasible": Vlp(AXES, [[1, 1]], [-1]),
    "open": Vlp([[1, 0], [-1, 1]], [[-1, -3]], [-1]),
    "cone": drawn(3),
}


@pytest.mark.parametrize("name", ODD)
def test_our_own_results_keep_their_verdicts(name, tmp_path):
    problem, path = ODD[name], tmp_path / "result.json"
    path.write_text(json.dumps(solution_json(xd.solve(problem))))
    assert xd.check(problem, path).verdict == "exact"
    for algorithm in ("primal", "dual"):
        path.write_text(json.dumps(solution_json(xd.solve(problem, eps=0.7, algorithm=algorithm))))
        assert xd.check(problem, path, eps=0.7) and xd.check(problem, path, eps=0.7, side="outer")


def test_a_stopped_run_needs_only_feasible_solutions(tmp_path):
    value = solution_json(xd.solve(TWO).stopped_by(KeyboardInterrupt()))
    for solutions, verdict in (([[5, 5]], "exact"), ([[-7, -7]], "wrong")):
        (path := tmp_path / "result.json").write_text(json.dumps({**value, "solutions": solutions}))
        assert xd.check(TWO, path).answers == {"solutions": verdict}


def test_a_file_states_no_eps_and_its_other_keys_are_named(tmp_path):
    claim = {"vertices": [[0, 0]], "rays": AXES, "eps": 9, "side": "outer", "\x1b[2J<b>": 1}
    (path := tmp_path / "claim.json").write_text(json.dumps(claim))
    result = xd.check(TWO, path)
    assert not result and check_json(result)["not_judged"] == ["eps", "side", "\x1b[2J<b>"]
    assert "Not judged: eps, side, \\x1b[2J<b>." in str(result) and "[2J<b>" not in result.to_html()
    path.write_text(json.dumps({"vertices": FRONT, "rays": AXES, "solutions": FRONT}))
    assert xd.check(xd.solve(TWO).upper_image, path).not_judged == ("solutions",)


def test_only_a_complete_list_solves_the_problem(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("exactdd.vop.solver.SolverRun.result", lambda _: pytest.fail("it was solved"))
        result = xd.check(TWO, vertices=FRONT[::2], rays=AXES, solutions=FRONT[::2], eps=0.1, side="inner")
        assert "0.333" in str(result) and check_json(result)["achieved_eps"] == "1/3"
        copy = pickle.loads(pickle.dumps(result))
    assert result.exact.vertices == copy.exact.vertices == xd.solve(TWO).upper_image.vertices


def test_the_page_shows_what_beats_a_point():
    wide = Vlp([[1, 0, 0], [0, 1, 0]], [[-2, -1, 0], [-1, -2, 0]], [-2, -2])
    result = xd.check(wide, nondominated=[[1, 1], [0, 0], [2, 0]], solutions=[[0, 5, 1], [-1, 0, 0]], eps=0.1)
    page = result.to_html()
    assert all(text in page for text in ("better", "not feasible", "Achieved eps"))
    assert "This set is too large" not in page


@pytest.mark.parametrize(
    ("problem", "claim", "message"),
    [
        (TWO, {"solutions": [[1, 2, 3]]}, "solutions, row 1: has 3 entries"),
        (TWO, {"nondominated": [[1]]}, "nondominated, row 1: has 1 entries"),
        (TWO, {"nondominated": FRONT, "eps": 1, "side": "inner"}, "side: applies only to a list of vertices"),
        (TWO, {"vertices": FRONT, "eps": 1, "side": "both"}, "side: takes"),
        (TWO.feasible_set, {"solutions": FRONT}, "claims about a Vlp"),
    ],
)
def test_bad_input_is_named(problem, claim, message):
    with pytest.raises(InputError, match=message):
        xd.check(problem, **claim)


def command(*arguments, **options):
    return CliRunner().invoke(main, ["check", *map(str, arguments)], **options)


def test_the_command_takes_a_side_and_bensolves_solutions(tmp_path):
    xd.write(TWO, problem := tmp_path / "p.vlp")
    (tmp_path / "p_img_p.sol").write_text("1 0 2\n0 1 0\n1 2 0\n0 0 1\n")
    (solutions := tmp_path / "p_pre_img_p.sol").write_text("0 2\n0 0\n2 0\n0 0\n")
    report = json.loads(command(problem, solutions, "--eps", "0.4", "--side", "inner", "--json").stdout)
    assert (report["ok"], report["achieved_eps"], report["answers"]) == (True, "1/3", {"solutions": "exact"})
    assert command(problem, solutions, "--eps", "0.4", "--side", "outer").exit_code == 1
    assert "Not judged: p_pre_img_p.sol" in command(problem, tmp_path / "p_img_p.sol").stdout


def test_a_models_front_needs_image_and_the_command_says_so(tmp_path):
    rows = "ROWS\n N cost\n N waste\n G need\nCOLUMNS\n a cost 1 need 1\n b waste 1 need 1\n"
    (model := tmp_path / "p.mop").write_text(f"NAME p\n{rows}RHS\n R need 2\nENDATA\n")
    for y, status in (([1, 1], 0), ([1, 2], 1)):
        claim = json.dumps({"nondominated": [y]})
        assert command(model, "-", "--image", input=claim).exit_code == status
    refused = command(model, "-", input=claim)
    assert refused.exit_code == 2 and "add --image" in refused.stderr


@pytest.mark.parametrize("C", [[[1, 1]], [[1, 0], [1, 1]]])
def test_a_claim_that_fits_only_the_polyhedron_keeps_it(C, tmp_path):
    np.savez(path := tmp_path / "system.npz", C=C, A=np.vstack([AXES, -np.eye(2)]), b=np.ones(4))
    problem, square = xd.read(path), [[-1, -1], [-1, 1], [1, -1], [1, 1]]
    with pytest.warns(UserWarning, match="fits only the polyhedron"):
        assert xd.check(problem, vertices=square).verdict == "exact"
    assert xd.check(problem, vertices=[[0] * len(C)], rays=np.eye(len(C))).verdict == "exact"
    done = command(path, "-", input=json.dumps({"vertices": square}))
    assert done.exit_code == 0 and done.stderr.count("fits only the polyhedron") == 1
    assert command(path, "-", input=json.dumps({"vertices": square[:3]})).exit_code == 1
