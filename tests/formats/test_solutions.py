"""The solution files of linear programs, as the solvers write them."""

import random
import subprocess
from fractions import Fraction

import highspy
import pytest

import exactdd as xd
from exactdd.formats import InputWarning
from exactdd.formats.programs.solutions import read_solution
from exactdd.formats.reading import model_of_source
from exactdd.formats.source import Source
from tests.formats.test_round_trips import damaged
from tests.formats.test_text_formats import SAVINGS
from tests.support import need_program

pytestmark = pytest.mark.filterwarnings("error::exactdd.formats.InputWarning")

PLAN = """Maximize
 profit: 3 x + 2 a_name_of_some_length - z(1,2)
Subject To
 c1: x + a_name_of_some_length + z(1,2) <= 4
 a_row_of_some_length: x + 3 a_name_of_some_length <= 7
 3 x - z(1,2) >= -2
 e: 3 x + BS = 7
Bounds
 z(1,2) >= -1
 0.5 <= BS <= 9
End
"""
MODEL = model_of_source(Source("plan.lp", PLAN.encode()))
X, DUALS, COSTS = [13 / 6, 29 / 18, -1, 0.5], [0, 2 / 3, 0, 7 / 9], [0, 0, -1, -7 / 9]
STYLES = [*range(5), "-o", "-w", "--interior -o", "--interior -w"]


def printout(folder, style, text=PLAN, suffix="lp"):
    """A number is one of HiGHS's styles, and text gives the flags of GLPK."""
    model, solution = str(folder / f"model.{suffix}"), folder / "solution"
    with open(model, "w") as file:
        file.write(text)
    if isinstance(style, str):
        flag = "--lp" if suffix == "lp" else "--freemps"
        command = [need_program("glpsol"), "--nopresol", flag, model, *style.split(), solution]
        subprocess.run(command, check=True, capture_output=True)
    else:
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(model)
        highs.run()
        highs.writeSolution(str(solution), style)
    return solution.read_text()


def read(content, model=MODEL):
    return read_solution(Source("file", content.encode() if isinstance(content, str) else content), model)


def near(values, expected):
    return list(map(float, values)) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("style", STYLES)
def test_every_style_however_it_is_saved(style, tmp_path):
    text = printout(tmp_path, style)
    found = read(text)
    assert found.status == "optimal" and near([found.value, *found.x], [193 / 18, *X])
    assert style == 4 or (near(found.row_duals, DUALS) and near(found.reduced_costs, COSTS))
    assert found.digits == (6 if style in (1, 3, "-o", "--interior -o") else None)
    for saving, save in SAVINGS.items():
        assert read(save(text)) == found, saving


@pytest.mark.parametrize("style", STYLES[:7])
@pytest.mark.parametrize(("row", "status"), [("x + y <= -1", "infeasible"), ("x - y <= 1", "unbounded")])
def test_a_program_without_an_optimum(style, row, status, tmp_path):
    text = f"max\n obj: x\nst\n c: {row}\nend\n"
    found = read(printout(tmp_path, style, text), xd.read_model(tmp_path / "model.lp"))
    assert (found.status, found.value, found.x) == (status, None, None)


@pytest.mark.parametrize("style", STYLES[:7])
def test_the_constant_of_an_mps_file(style, tmp_path, recwarn):
    text = "NAME t\nROWS\n N obj\n G c\nCOLUMNS\n x obj 1 c 4\nRHS\n RHS obj 5 c 1\nENDATA\n"
    found = read(printout(tmp_path, style, text, "mps"), xd.read_model(tmp_path / "model.mps"))
    assert found.value == -4.75 and (style == 4 or found.row_duals == [0.25])
    assert [warning.category for warning in recwarn] == [InputWarning] * isinstance(style, str)


@pytest.mark.parametrize("style", [0, 1, 2, 3, "-o", "-w"])
def test_a_solution_of_another_model_or_half_of_one(style, tmp_path):
    text = printout(tmp_path, style)
    with pytest.raises(xd.InputError, match="model"):
        read(text, model_of_source(Source("file", b"max x + y\nst\n x + y <= 1\nend\n")))
    with pytest.raises(xd.InputError, match=r"cut short|declares"):
        read(text[: text.index("1.61")].rpartition("\n")[0])


@pytest.mark.parametrize("style", [0, 1, 4, "-o", "-w"])
def test_a_mangled_solution_ends_in_a_result_or_an_input_error(style, tmp_path):
    data, draw, refused = printout(tmp_path, style).encode(), random.Random(0), 0
    for _ in range(150):
        try:
            found = read(damaged(data, draw))
        except xd.InputError:
            refused += 1
        else:
            assert found is None or found.x is None or len(found.x) == 4
    assert refused


@pytest.mark.parametrize(
    "text",
    [
        "BS 0.5\nx 2\nz(1,2) -1\n",
        "# Solution for plan\n# Objective value = 7\nx 2\na_name_of_some_length 0\nz(1,2) -1\nBS 5e-1\n",
        "solution status: optimal solution found\nobjective value: 7\nx 2 \t(obj:3)\nz(1,2) -1\nBS 1/2\n",
        'variable,value\nx,2\n"z(1,2)",-1\nBS,0.5\n',
        "Plan of 2026\nname;value\nx;2\nz(1,2);-1\nBS;0,5\n",
        "x = 2\nz(1,2) = -1\nBS: 0.5\n",
    ],
)
def test_lines_of_a_name_and_a_value(text):
    found = read(text)
    assert found.x == [2, 0, -1, Fraction(1, 2)] and found.row_duals is None
    assert found.value == (7 if "7" in text else None)


@pytest.mark.parametrize(
    "text",
    ["0 0 0 1\n1 0 0 2\n", "x,y,z,w\n1,2,3,4\n", "p 1\nq 2\n", "x 1 2 3 4\nBS 0 0 0 1\n", b"\x93NUMPY\0"],
)
def test_other_claims_are_no_solutions(text):
    assert read(text) is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x 1\nBS 2\ny 3\n", "line 3: .* 'y 3'"),
        ("x 1\nx 2\n", "second time"),
        ("name,value\nx,n/a\nBS,1\n", "line 2"),
        ("x,\nBS,1\n", "line 1"),
        ("x 1\nBS ?\n", "BS"),
    ],
)
def test_no_line_of_a_solution_is_dropped(text, message):
    with pytest.raises(xd.InputError, match=message):
        read(text)
