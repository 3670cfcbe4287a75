"""The files of Qhull, Normaliz and the rest: each is read rightly, or refused with its cause."""

import json
import random
import warnings

import pytest

import exactdd as xd
from exactdd.formats import InputWarning, read_listing
from exactdd.formats.claims import read_claim
from exactdd.formats.source import Source
from tests.formats.samples import POINTS, SAMPLES, SIMPLEX, TRIANGLE, H, V, binary_stl
from tests.formats.test_round_trips import damaged
from tests.formats.test_text_formats import SAVINGS, parse
from tests.support import corpus_file

pytestmark = pytest.mark.filterwarnings("error::exactdd.formats.InputWarning")


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_however_it_is_saved(name):
    text, meaning, options = SAMPLES[name]
    assert parse(text, **options or {}) == meaning
    for saving, save in SAVINGS.items():
        assert parse(save(text), **options or {}) == meaning, saving


@pytest.mark.parametrize("header", [b"solid, but binary", b""])
def test_binary_stl(header):
    assert parse(binary_stl(header)).given.vertices == SIMPLEX.given.vertices
    with pytest.raises(xd.InputError, match="cut short"):
        parse(binary_stl(header)[:-9], "a.stl")


def test_every_file_of_the_corpus():
    for entry in json.loads(corpus_file("files/index.json").read_text()):
        path, expected = corpus_file(f"files/{entry['file']}"), entry["expect"]
        options = {"table": entry["flags"][1]} if entry["flags"] else {}
        meaning = expected.get("set") or expected.get("either")
        if entry["file"].startswith(("project", "eliminate")):  # only convert carries out these options
            assert xd.read(path).ambient_dim == 3
        elif meaning and expected.get("refuse") not in ("header", "size"):
            assert xd.read(path, **options) == (H if "A" in meaning else V)(**meaning), path
        else:
            with pytest.raises(xd.InputError, match=f"(?i): .*{expected['refuse']}"):
                xd.read(path, **options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3\n3\n1 2 3\n4 5 6\n7 8 0\n", "Qhull .* --table points .* --table halfspaces"),
        ("2\n3\n-10.101 -10.101\n0 1\n1 0\n", "Qhull says that the set is unbounded"),
        ("3\n0\n4\n2\n", "indices that Qhull prints"),
        ("3\n0 1\n1 2\n2 0\n", "indices that Qhull prints"),
        ("2\n3\n0 0\n1 0\n", "declares 3 rows of 2 numbers, but 4 follow"),
        ("2\n2\n0 0\n1 0\n3\n1\n1 0 0\n", "line 5: more follows"),
        ("2\n3\n0 0 1\n0\n0 1\n", "line 3: has 3 numbers"),
        ("QH6154 Qhull precision error: Initial simplex is flat\n", "Qhull failed"),
        ("2 3\n0 1 0\n1 0 1\n", "--format latte"),
        ("1 3\n0 1 0\nnonnegative 1 3\n", "not among 1 to 2"),
        ("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n", "but 3 lines follow"),
        ("OFF\n1 1 0\n0 0 0\n3 0 1 2\n", "line 4: a face"),
        ("v 0 0 0\nv 1 0 0\nf 1 2 3\n", "line 3: this face names a point"),
        ("solid\nouter loop\nvertex 0 0 0\n", "cut short"),
        ("amb_space 2\ncone 1\n1 0\n0 1\n", "line 4: .*is a count too small"),
        ("amb_space 2\nexcluded_faces 1\n1 0\n", "'excluded_faces' is not among"),
        ("amb_space 9999\n", "must be 1 to 5,000"),
        ("amb_space 5000\nnonnegative\n", "beyond the limit"),
        ("amb_space 9\ncone 999999999999 sparse\n", "beyond the limit"),
        ("embedding dimension = 2\ngrading:\n0 1\n***\n1 extreme rays:\n1 2\n", "--format normaliz-polytope"),
        ("embedding dimension = 2\nrank = 1\n***\n1 support hyperplanes:\n1 0\n", "lacks the equations"),
        ("DIM = 2\nINEQUALITIES_SECTION\nx1 + x3 <= 1\nEND\n", "line 3: names variable 3"),
        ("DIM = 2\nINEQUALITIES_SECTION\nx1 x2 <= 1\nEND\n", "line 3: expected a term"),
        ("DIM = 2\nCONV_SECTION\n1 2\n", "cut short"),
        ('{"_type": "polytope::Polytope<QuadraticExtension<Rational>>"}', "not rational"),
        ("POINTS\n(999999999) (0 1)\n", "beyond the limit"),
        ("max x\nst\n x <= 2\ngeneral\n x\nend\n", "line 5: has integer variables"),
        ("max x\nst\n [ x ^ 2 ] <= 2\nend\n", "quadratic"),
        ("max x\nst\n x <= 2 + y\n - z <= 3\nend\n", "line 3: only one number"),
        ("max x\nst\n x <= 2\n", "cut short"),
        ("/* plan */\nmax: 3x + 2y;\nc1: 3x + 4y <= 12;\n", "lp_solve's .* MPS"),
        ("max\n" + " + ".join(f"x{i}" for i in range(100_001)) + "\nend\n", "limit of 100,000"),
        ("ROWS\n N z\nCOLUMNS\n x z 1\nBOUNDS\n UP B x -1\nENDATA\n", "GLPK and HiGHS .* CPLEX"),
        ("ROWS\n N z\nCOLUMNS\n M 'MARKER' 'INTORG'\nENDATA\n", "line 4: has integer variables"),
        ("ROWS\n N z\nCOLUMNS\n x r 1\nENDATA\n", "line 4: 'r' is not among the ROWS"),
        ("[[0 1 ... 8 9]\n [1 2 ... 9 10]]\n", "NumPy .* left out"),
        ("array([[0, 1],\n ...,\n [1, 2]], shape=(900, 2))\n", "NumPy .* left out"),
        ("   x  y\n0  1  2\n.. .. ..\n99 3  4\n\n[100 rows x 2 columns]\n", "pandas has left out"),
        ("2×90 Matrix{Int64}:\n 1 2 … 9\n 3 4   8\n", "Julia has left out"),
        ("3×2 Matrix{Int64}:\n 1 2\n 3 4\n", "says 3×2, but it shows 2×2"),
        ("[[1 2]\n [3 4]]\n[5 6]\n", "expected one matrix"),
        ("A = [1 2; 3 4]'\n", "expected one matrix"),
        ("[[1 2]\n [3 4]\n", "cut short"),
        ("A =\n 1 2\nb =\n 3 4\n", "line 3: a second matrix"),
        ("A =\n Columns 3 and 4:\n 1 2\n", "line 2: MATLAB's block of columns"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(xd.InputError, match=f"^file.*{message}"):
        parse(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("max x2 + x1\nst\n x1 <= 1\nend\n", "first names them: x2, x1"),
        ("max x\nst\nbounds\n x <= 1e30\nend\n", "1e20 or more"),
        ("max a + z(2) + z(1)\nst\n a <= 1\nend\n", r"first names them: a, z\(2\), z\(1\)"),
        ("max x\nst\n x - ~r_1 = 1\nbounds\n ~r_1 <= 2\nend\n", "GLPK .* ~r_1"),
    ],
)
def test_a_program_that_may_surprise_is_read_with_a_warning(content, message):
    with pytest.warns(InputWarning, match=message):
        assert not parse(content).is_empty


@pytest.mark.parametrize(
    "title",
    [
        "VERTICES",
        "vertices",
        "Table [1]",
        "3 corners",
        "max error of 0",
        "OFF SHORE",
        "Plot 7; in m",
        "a|b 1",
    ],
)
@pytest.mark.parametrize("delimiter", " ,\t;")
def test_a_title_makes_no_other_format_of_a_table(title, delimiter):
    rows = "7 5 2\n4 25 3\n9 5 1\n3 1 8\n"
    points = parse(f"{title}\n{rows.replace(' ', delimiter)}", **POINTS).given.vertices
    assert points == parse(rows, **POINTS).given.vertices


@pytest.mark.parametrize("text", ["v 1 2 3 4\nv 5 6 7 8\n", "V =\nP 1 2 3 4\nQ 5 6 7 8\n"])
def test_labels_make_no_other_format_of_a_table(text):
    assert parse(text, **POINTS).vertices == ((1, 2, 3, 4), (5, 6, 7, 8))


def test_whole_points_under_their_count_are_no_indices():
    assert parse("3\n0 0\n4 0\n0 3\n", **POINTS) == V([[0, 0], [4, 0], [0, 3]])


def test_one_name_in_capitals_may_be_polymake_or_a_title():
    text = "POINTS\n1 0 0\n1 4 0\n1 0 3/2\n"
    assert parse(text) == parse(text, "a.poly", **POINTS) == TRIANGLE
    with pytest.raises(xd.InputError, match=r"polymake's .* --format csv"):
        parse(text, **POINTS)
    assert parse(text, format="csv", **POINTS).ambient_dim == 3


@pytest.mark.parametrize(
    "text",
    [
        "2\n4 3 3\n0 0\n1 0.5\n4 0\n0 1.5\n2 0 2\n2 2 3\n2 3 0\n",
        "v 0 0\nv 1 0.5\nv 4 0\nv 0 1.5\nf 1 3 4\n",
        "3\n3\n-1 0 0\n0 -1 0\n0.351 0.936 -1.404\n",
        '{"_type": "polytope::Polytope<Rational>", '
        '"POINTS": [[1, 0, 0], [1, 1, 0.5], [1, 4, 0], [1, 0, 1.5]],'
        '"VERTICES": [[1, 0, 0], [1, 4, 0], [1, 0, 1.5]],'
        '"FACETS": [[0, 1, 0], [0, 0, 1], [12, -3, -8], [1, 0, 0]]}',
        '{"vertices": [[0, 0], [4, 0], [0, 1.5]], "answers": {"volume": 3, "empty": false}}',
        "[[0.  0. ]\n [4.  0. ]\n [0.  1.5]]",
    ],
    ids=["qhull o", "obj", "qhull n", "polymake", "answers", "numpy"],
)
def test_a_claim_is_what_the_tool_found(text, tmp_path):
    (tmp_path / "claim").write_text(text)
    assert xd.check(TRIANGLE, tmp_path / "claim").verdict == "exact"


def test_answers_alone_never_pass_for_a_set(tmp_path):
    (tmp_path / "claim").write_text('{"answers": {"volume": 0.1}}')
    assert read_claim(tmp_path / "claim", 2, may_only_answer=True).answers == {"volume": "0.1"}
    with pytest.raises(xd.InputError, match="neither vertices nor facets"):
        read_claim(tmp_path / "claim", 2)


@pytest.mark.parametrize("name", [*SAMPLES, "binary stl"])
def test_a_mangled_file_ends_in_a_result_or_an_input_error(name):
    draw = random.Random(name)
    text, meaning, options = SAMPLES.get(name, ("", SIMPLEX, None))
    refused = 0
    for _ in range(80):
        source = Source("file", damaged(text.encode() or binary_stl(), draw))
        as_claim = {"finite": False, "claim_dim": meaning.ambient_dim} if draw.random() < 0.5 else {}
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                listing = read_listing(source, **options or {}, **as_claim)
            assert as_claim or listing.polyhedron().ambient_dim == listing.ambient_dim
        except xd.InputError as error:
            assert str(error).startswith("file")
            refused += 1
    assert refused
