import json
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.io import loadmat, savemat

import exactdd as xd
from exactdd.arithmetic import dot
from exactdd.cli.solve import command
from exactdd.vop.result import outcome_of
from tests.lp.witnesses import is_feasible_direction, proven_bound
from tests.support import ROOT, corpus_file
from tests.vop.test_solve import brute_force, degenerate_problem

MPS = """NAME plan
ROWS
 N cost
{more} G demand
COLUMNS
 coal cost 3 demand 2
 gas cost 5 demand 7
{entries}RHS
 rhs demand 1 cost -10
BOUNDS
{bounds}ENDATA
"""


@pytest.fixture
def solved(capsys):
    def output(*arguments):
        command.main(list(map(str, arguments)), standalone_mode=False)
        return capsys.readouterr().out

    return output


def model(folder, bounds="", more="", entries="", name="plan.mps"):
    (folder / name).write_text(MPS.format(bounds=bounds, more=more, entries=entries))
    return folder / name


def test_an_optimum_has_names_and_counts_the_constant(solved, tmp_path):
    lines = solved(model(tmp_path)).splitlines()
    assert (lines[0], lines[-1]) == ("solved: the minimum is 75/7", "  gas = 1/7")
    value = json.loads(solved(ROOT / "examples/plan.lp", "--json"))
    assert (value["variable_names"], value["row_names"]) == (["chairs", "tables"], ["wood", "hours"])
    assert value["outcome"] == {
        "status": "optimal",
        "value": "4300/9",
        "x": ["20/3", "80/9"],
        "multipliers": ["40/9", "10/3"],
    }


@pytest.mark.parametrize(
    ("bounds", "status", "witness"),
    [
        (" UP b coal 0.1\n UP b gas 0.1\n", "infeasible", "  demand = "),
        (" LO b gas 2\n UP b gas 1\n", "infeasible", "The lower bound of gas is above"),
        (" FR b coal\n", "unbounded", "direction:\n  coal = -"),
    ],
)
def test_a_model_without_an_optimum_has_a_witness(solved, tmp_path, bounds, status, witness):
    text = solved(file := model(tmp_path, bounds))
    assert text.startswith(status) and witness in text
    assert json.loads(solved(file, "--json"))["outcome"]["status"] == status


def test_each_outcome_is_proved_by_its_witness():
    rng, seen = random.Random(0), set()
    for _ in range(80):
        problem = degenerate_problem(rng, 1)
        outcome, truth, sign = outcome_of(xd.solve(problem)), brute_force(problem), problem.ordering.k[0]
        cost, constraints = [sign * c for c in problem.C[0]], (problem.A, problem.row_bounds, problem.bounds)
        seen.add(outcome.status)
        assert truth.is_empty or problem.is_feasible(outcome.point)
        if outcome.status == "optimal":
            assert truth.vertices == (problem.image(outcome.point),)
            multipliers = [sign * u for u in outcome.multipliers]
            assert proven_bound(cost, multipliers, *constraints) == dot(cost, outcome.point)
        elif outcome.status == "unbounded":
            assert is_feasible_direction(outcome.direction, *constraints) and dot(cost, outcome.direction) < 0
        else:
            assert proven_bound([0] * len(cost), outcome.multipliers, *constraints) > 0
    assert len(seen) == 3


def test_several_objectives_in_a_model_file(solved, tmp_path):
    file = model(tmp_path, more=" N smoke\n", entries=" gas smoke 7\n", name="plan.mop")
    solved(file, "-o", tmp_path / "result.json")
    value = json.loads((tmp_path / "result.json").read_text())
    assert value["vertices"] == [["75/7", "1"], ["23/2", "0"]] and value["variable_names"] == ["coal", "gas"]
    assert xd.read(tmp_path / "result.json") == xd.solve(xd.read_model(file)).upper_image


@pytest.mark.parametrize("ending", ["mat", "npz"])
def test_arrays_with_objectives(solved, tmp_path, ending):
    arrays, file = {"C": np.eye(2), "A": [[-2.0, -1], [-1, -2]], "b": [-2.0, -2]}, tmp_path / f"p.{ending}"
    savemat(file, arrays) if ending == "mat" else np.savez(file, **arrays)
    assert "(2/3, 2/3)" in solved(file)


def test_a_polyhedron_has_nothing_to_solve(solved):
    with pytest.raises(xd.InputError, match="has no objectives"):
        solved(ROOT / "examples/upper-image.ine")


@pytest.mark.slow
def test_growth_against_ethanol():
    yeast = loadmat(corpus_file("models/iMM904.mat"), simplify_cells=True)["iMM904"]
    C = np.zeros((2, len(yeast["lb"])))
    C[0, 1576] = C[1, 535] = 1
    bounds = list(zip(yeast["lb"], yeast["ub"]))
    result = xd.solve(xd.Vlp(C, A_eq=yeast["S"], b_eq=yeast["b"], bounds=bounds, sense="max"))
    assert round(result.upper_image.vertices[-1][0], 10) == Fraction("0.2878657037")
    assert all(map(result.problem.is_feasible, result.solutions))
