"""Models with their objectives, and arrays with a matrix C."""

import pickle
import tracemalloc
from fractions import Fraction

import highspy
import numpy as np
import pytest
from scipy.io import savemat

import exactdd as xd
from exactdd.formats import InputWarning, read_listing
from exactdd.formats.array_problems import as_polyhedron, may_be_polyhedron
from exactdd.formats.reading import model_of_source
from exactdd.formats.source import Source
from tests.support import corpus_file, run

pytestmark = pytest.mark.filterwarnings("error::exactdd.formats.InputWarning")

TWO = xd.Vlp([[1, 2], [-1, 0]], [[1, 1]], [4], bounds=[(0, 3), (0, None)], sense="max", offset=[5, 0])
MOP = (
    "NAME\nOBJSENSE\n MAX\nROWS\n N f\n L c\n N g\nCOLUMNS\n x f 1 c 1\n x g -1\n y f 2 c 1\n"
    "RHS\n RHS f -5 c 4\nBOUNDS\n UP B x 3\nENDATA\n"
)
LP = (
    "Maximize multi-objectives\n f: {}\n x + 2 y + 5\n g: {}\n - x\n"
    "Subject To\n c: x + y <= 4\nBounds\n x <= 3\nEnd\n"
)
ARRAYS = {"C": np.eye(2), "A": [[-2.0, -1], [-1, -2]], "b": [-2.0, -2]}


def model(text):
    return model_of_source(Source("file", text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        MOP,
        MOP.replace("OBJSENSE\n MAX", "OBJSENSE MAXIMIZE"),
        MOP.replace(" N f", " N f 2 1 0 0").replace(" N g", " N g 1 0.5 1e-6 0"),
        LP.format("", ""),
        LP.format("Priority=2 Weight=1 AbsTol=1e-06 RelTol=0", "Priority=1 Weight=0.25"),
    ],
)
def test_several_objectives(text):
    problem = model(text)
    assert (problem, problem.variable_names, problem.row_names) == (TWO, ("x", "y"), ("c",))


@pytest.mark.parametrize("text", [LP.format("", "Weight=-2"), MOP.replace(" N g", " N g 0 -1 0 0")])
def test_a_negative_weight_turns_its_objective_round(text):
    with pytest.warns(InputWarning, match="'g' has a negative weight"):
        assert model(text).C == ((1, 2), (1, 0))


def test_objname_picks_one_objective_and_none_is_zero():
    assert model(MOP.replace("ROWS", "OBJNAME\n g\nROWS")).C == ((-1, 0),)
    assert model("min\nst\n x <= 1\nend\n").C == ((0,),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("min\n x + [ x ^ 2 ] / 2\nst\n x <= 1\nend\n", "line 2: has a quadratic objective"),
        (MOP.replace("ENDATA", "QUADOBJ\n x x 2\nENDATA"), "quadratic objective"),
        (MOP.replace("ROWS", "OBJNAME c\nROWS"), "OBJNAME"),
        ('{"A": [[1]], "b": [1]}', "has no objectives"),
        ("1 2\n3 4\n", "has no objectives"),
        ("p vlp min 1 100001 0 2 0\ne\n", "limit of 100,000 columns"),
    ],
)
def test_what_is_no_linear_model(text, message):
    with pytest.raises(xd.InputError, match=message):
        model(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*SENSE:Maximize\n" + MOP.replace("OBJSENSE\n MAX\n", ""), "is minimized"),
        ("min\n x\n\\* constant term = 5 *\\\nst\n x <= 1\nend\n", "constant, 5"),
    ],
)
def test_an_objective_that_only_a_comment_completes(text, message):
    with pytest.warns(InputWarning, match=message):
        assert model(text).sense == "min"


@pytest.mark.parametrize("name", ["afiro.mps", "etamacro.mps", "gas11.mps", "forest6.mps"])
@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_highs_reads_the_same_model(name, suffix, tmp_path):
    highs, path = highspy.Highs(), str(tmp_path / f"model.{suffix}")
    highs.silent()
    highs.readModel(str(corpus_file(f"models/{name}")))
    highs.changeObjectiveOffset(2.5)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.writeModel(path)
    highs.readModel(path)
    theirs, ours = highs.getLp(), xd.read_model(path)

    def floats(pairs):
        return [
            (-np.inf if low is None else float(low), np.inf if high is None else float(high))
            for low, high in pairs
        ]

    assert (ours.sense, ours.offset, list(ours.variable_names)) == ("max", (2.5,), theirs.col_names_)
    assert list(map(float, ours.C[0])) == list(theirs.col_cost_)
    assert floats(ours.bounds) == list(zip(theirs.col_lower_, theirs.col_upper_))
    assert floats(ours.row_bounds) == list(zip(theirs.row_lower_, theirs.row_upper_))
    entries = sorted((j, i, float(x)) for i, row in enumerate(ours.rows) for j, x in row if abs(x) > 1e-9)
    columns = np.repeat(range(theirs.num_col_), np.diff(theirs.a_matrix_.start_))
    assert entries == sorted(zip(columns, theirs.a_matrix_.index_, theirs.a_matrix_.value_))


def test_polyscip_and_pamilo():
    image = xd.solve(xd.read_model(corpus_file("models/polyscip-unbounded.mop"))).upper_image
    assert (len(image.vertices), {*image.rays}) == (1, {(0, 1), (1, -2)})
    problem = xd.read_model(corpus_file("models/ap_3_40_0.lp"))
    assert (len(problem.C), len(problem.bounds), len(problem.rows)) == (3, 1603, 83)


def test_the_rows_of_a_feasible_set_keep_their_order():
    text = "min x + y\nst\n -1 <= x - y <= 2\n x + y = 3\n 0 x <= 1\n y >= 1\nbounds\n x <= 5\n z = 7\nend\n"
    listing = read_listing(Source("file", text.encode()))
    given = listing.polyhedron().given
    assert given.A == ((-1, 1, 0), (1, -1, 0), (0, -1, 0), (-1, 0, 0), (1, 0, 0), (0, -1, 0))
    assert (given.b, given.A_eq, given.b_eq) == ((1, 2, -1, 0, 5, 0), ((1, 1, 0), (0, 0, 1)), (3, 7))
    assert tuple(map(tuple, listing.A)) == given.A and tuple(listing.b_eq) == given.b_eq


def test_memory_follows_the_nonzeros(tmp_path):
    count = 4000
    rows = "".join(f" x{j} - x{j + 1} <= 1\n" for j in range(count - 1))
    (tmp_path / "chain.lp").write_text(f"min x0\nst\n{rows}end\n")
    tracemalloc.start()
    try:
        assert xd.read(tmp_path / "chain.lp").ambient_dim == count
        assert tracemalloc.get_traced_memory()[1] < count * count  # a dense matrix takes 16 times that
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("suffix", ["json", "vlp"])
def test_a_saved_model_keeps_its_constants(suffix, tmp_path):
    xd.write(model(MOP), tmp_path / f"p.{suffix}")
    assert xd.solve(xd.read_model(tmp_path / f"p.{suffix}")).upper_image == xd.solve(TWO).upper_image


def saved(path, **arrays):
    savemat(path, arrays) if path.suffix == ".mat" else np.savez(path, **arrays)
    return path


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_arrays_with_objectives_are_a_problem(suffix, tmp_path):
    more = {"sense": "max", "k": [1, 2], "bounds": [[0, 3], [-np.inf, 0.5]], "Aeq": [[1, 1]], "beq": [3]}
    expected = xd.Vlp(
        **ARRAYS, A_eq=[[1, 1]], b_eq=[3], sense="max", k=[1, 2], bounds=[(0, 3), (None, Fraction(1, 2))]
    )
    assert xd.read(saved(tmp_path / f"p.{suffix}", **ARRAYS, **more)) == expected


@pytest.mark.parametrize("more", [{"opt_dir": -1}, {"maximize": True}, {"Sense": "max"}, {"d": [1, 1]}])
def test_what_such_a_problem_leaves_out_is_named(more, tmp_path):
    with pytest.warns(InputWarning, match=f"to minimize C x, without '{next(iter(more))}':"):
        assert xd.read(saved(tmp_path / "p.npz", **ARRAYS, **more, author="me")) == xd.Vlp(**ARRAYS)


def test_such_a_problem_remembers_its_polyhedron(tmp_path):
    problem = pickle.loads(pickle.dumps(xd.read(saved(tmp_path / "p.npz", **ARRAYS))))
    assert problem == xd.Vlp(**ARRAYS) and may_be_polyhedron(problem) and not may_be_polyhedron(TWO)
    with pytest.warns(InputWarning, match="C is passed over"):
        assert as_polyhedron(problem) == xd.Polyhedron.from_inequalities(ARRAYS["A"], ARRAYS["b"])


@pytest.mark.parametrize("command", ["convert", "describe"])
def test_a_command_for_polyhedra_keeps_the_polyhedron(command, tmp_path):
    done = run(command, saved(tmp_path / "p.npz", **ARRAYS))
    assert done.returncode == 0 and "C is passed over" in done.stderr


@pytest.mark.parametrize("C", [np.eye(3), np.ones((2, 2, 2)), np.array(5)])
def test_a_matrix_that_does_not_fit_is_no_objective(C, tmp_path):
    with pytest.warns(InputWarning, match="C is passed over"):
        assert xd.read(saved(tmp_path / "p.npz", **{**ARRAYS, "C": C})).vertices == ((Fraction(2, 3),) * 2,)
