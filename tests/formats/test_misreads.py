"""No reader drops what it does not understand: it reads it, warns of it, or refuses the file."""

import json
import re
import subprocess
import warnings

import pytest

import exactdd as xd
from tests.formats.samples import POINTS, V
from tests.formats.test_text_formats import parse
from tests.support import corpus_file, need_program

pytestmark = pytest.mark.filterwarnings("error::exactdd.formats.InputWarning")

CORNER = V([[0, 0], [4, 0], [0, 4]])
MPS = "NAME t\nROWS\n N obj\n L c\nCOLUMNS\n x obj 1 c 1\n y c 1\nRHS\n RHS c 4\nENDATA\n"
LP = "max\n obj: x + y\nst\n c: x + y <= 4\nend\n"
IEQ = "DIM = 2\nINEQUALITIES_SECTION\nx1 >= 0\nx2 >= 0\nx1 + x2 <= 4\nEND\n"
POI = "DIM = 2\nCONV_SECTION\n0 0\n4 0\n0 4\nEND\n"
INE = "H-representation\nbegin\n3 3 integer\n0 1 0\n0 0 1\n4 -1 -1\nend\n"
POLYMAKE = "_type Polytope\nINEQUALITIES\n0 1 0\n0 0 1\n4 -1 -1\n"
ROWS = '{"A": [[-1, 0], [0, -1], [1, 1]], "b": [0, 0, 4], %s}'
OBJ = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


def outcome(read):
    """The set, if any, and all that was said about the file."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            value = read()
        except xd.InputError as error:
            return None, str(error)
    return value, " ".join(str(warning.message) for warning in caught)


def test_every_misread_of_the_corpus():
    for entry in json.loads(corpus_file("misreads/index.json").read_text()):
        path, expected = corpus_file(f"misreads/{entry['file']}"), entry["expect"]
        value, said = outcome(lambda: xd.read(path, **POINTS if entry["flags"] else {}))  # noqa: B023
        if said:
            assert expected["refuse"] in said.replace(str(path), "").lower(), path
        else:
            assert value == V(**expected.get("set") or expected["either"]), path


@pytest.mark.parametrize(
    "text",
    [
        MPS.replace(" RHS c", " *RHS* c"),
        MPS.replace(" RHS c", " #1 c"),
        MPS.replace(" y c", " *y c"),
        MPS.replace(" c", " *c"),
        MPS.replace(" c", " #c").replace(" RHS #c", " #c"),
        MPS.replace(" c", " $c"),
        MPS.replace(" y c", "NAME c").replace(" x obj", "x obj"),
        MPS.replace(" y c", "ENDATA c"),
        MPS.replace(" y c", " * a remark\n  *another one\n* y c 9\n y c"),
        MPS.replace(" y c 1", " y c 1 $ obj 7").replace(" L c", " L c $cap"),
        MPS.replace(" y c", " M 'MARKER' 'INTORG'\n M 'MARKER' 'INTEND'\n y c"),
        MPS.replace(" L c", "LAZYCONS\n L c"),
        MPS.replace("ENDATA", "QUADOBJ\n x y 1\nENDATA"),
        MPS.replace("ENDATA", "QSECTION obj\n x y 1\nENDATA"),
        MPS.lower(),
        MPS.title().replace("Obj", "obj"),
        "".join(f"    {line}\n" for line in MPS.replace(" y c", "*z c 1\n y c").split("\n")),
        MPS + "* a remark\n",
        LP.replace("st\n", "st\nLazy Constraints 2\n"),
        LP.replace("max", "Maximize multi-objectives\n a: Priority=2 Weight=1 AbsTol=0 RelTol=0\n x"),
        LP + "\\ a remark\n",
        "amb_space 2\nvertices 0\ncone 0\nsaturation 0\nconstraints 3\n1 0 >= 0\n0 1 >= 0\n1 1 <= 4\n",
        "amb_space 2\npolytope 0\nsubspace []\nNonnegative\ninhom_inequalities 1\n-1 -1 4\n",
        "amb_space 2\nconstraints 3 symbolic\n(2)x[1] >= 0;\n"
        "-(-1/2)*x[2] >= (0);\nx[1] - (-1)x[2] <= (8/2);\n",
        "3\n2\n0 0\n4 0\n0 4\npolytope\nfrom page 3 of the notes\n",
        "4nOFF\n2\n3 0 0\n1 0 0\n1 4 0\n1 0 4\n",
        "4nOFF\n2\n3 0 0\n0 0 -1\n-8 0 -2\n0 4 1\n",
        ROWS % '"H": [[-1, 0, 0], [0, -1, 0], [1, 1, 4]], "He": [], "name": "corner"',
    ],
    ids=lambda text: text.split()[0][:12],
)
def test_read_rightly_and_without_a_word(text):
    assert parse(text) == CORNER


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (MPS.replace("ENDATA", "QMATRIX\n x x 1\nSOS\n S1 s\nENDATA"), "special constraints"),
        (MPS.replace("ENDATA", "QUADOBJ\n x x 1\nPWLOBJ\n x 1 2\nENDATA"), "PWLOBJ"),
        (MPS.replace("ENDATA", "OBJSENSE\n MAX\nBOUND\n UP B x 1\nENDATA"), "BOUND"),
        (MPS.replace("ENDATA", "QUADOBJ\n x x 1\n UP B x 1\nENDATA"), "two columns"),
        (MPS.replace("ROWS", "OBJSENSE\n LARGEST\nROWS"), "MIN or MAX"),
        (MPS.replace(" y c", " M 'MARKER' 'INTORG'\n y c"), "integer"),
        (MPS.replace(" y c", " M 'MARKER' 'SOSORG'\n y c"), "SOSORG"),
        (MPS.replace(" y c", "#y c"), "'#y' starts a comment"),
        (MPS.replace("ENDATA", "BOUNDS\n UP B X 1\nENDATA"), "did you mean 'x'"),
        (MPS.replace("ENDATA", "BOUNDS\n UP B x 1\n UP B x 2\nENDATA"), "second upper bound"),
        (MPS + "BOUNDS\n UP B x 1\nENDATA\n", "'BOUNDS' follows 'ENDATA'"),
        (MPS + MPS, "'NAME t' follows"),
        (LP + "SLB x 1\n", "SLB"),
        (LP + "Bounds\n x <= 1\n", "Bounds"),
        (LP + "x <= 1\n", "x <= 1"),
        (LP + "integral x\n", "integral x"),
        (LP.replace("end", "end free x") + "end\n", "free x"),
        ("x + y = 1\n" + LP, "before the objective"),
        (LP.replace("obj:", "total gain:"), r"expected \+ or -"),
        (LP.replace("c: x", "c: 2,5x"), "',5x' is read as the name"),
        (LP.replace("c: x + y", "c: 2(x + y)"), r"'\(x' is read as the name"),
        (LP.replace("c: x", "c: x/2"), "'x/2' is read as the name"),
        (LP.replace("c: x + y", "c: z = 1 -> x"), "indicator"),
        (LP.replace("end", "bounds\n x <= 1\n x <= 2\nend"), "second upper bound"),
        (LP.replace("<= 4", "+ MPS_Rgc = 4"), "MPS_Rgc"),
        (LP.replace("end", "bounds\n ONE_VAR_CONSTANT = 1\nend"), "ONE_VAR_CONSTANT"),
        *(
            (f"max {b}\nst\n {a} + {b} <= 1\nend\n", "first names them")
            for a, b in ["XY", ("x[1][9]", "x[2][1]")]
        ),
        ("amb_space 2\ncone 0\n", "matrices are empty"),
        ("amb_space 2\ncone 1\n1 0\n/* more\nsubspace 1\n0 1\n", "never closed"),
        ("equations 1\n1 -1\namb_space 2\nnonnegative\n", "before 'amb_space'"),
        ("1\n2\n1 0\nintegral_closure\nand also\n1\n2\n0 1\nsubspace\n", "not 'and'"),
        ("2\n3\n1 0 -1\n0 1 -1\nlattice_ideal\n", "lattice_ideal"),
        (IEQ + "x1 <= 1\n", "follows 'END'"),
        (POI + "CONE_SECTION\n1 0\n", "follows 'END'"),
        (POI.replace("CONV", "cone section\n1 0\nCONV"), "'cone section' is none of"),
        (POI.replace("CONV", "COMMENT\nrays\nRAY_SECTION\n1 0\nCONV"), "RAY_SECTION"),
        (IEQ.replace("INEQ", "x1 <= 1\nINEQ"), "before any section"),
        (INE + "1 -1 0\n", "after 'end'"),
        (INE.replace("begin", "1 -1 0\nbegin"), "before 'begin'"),
        (INE.replace("begin", "non-negative\nbegin"), "non-negative"),
        (INE + "hull\n", "overrules H-representation"),
        (IEQ.replace("x1 + x2", "COMMENT\nthe budget\nx1 + x2"), "under COMMENT"),
        ("VERTICES\n1 0 0\n\nRAYS\n0 1 0\n", "both VERTICES and RAYS"),
        ("_type Polytope\nPOINTS\n1 0 0\n\nINPUT_RAYS\n0 1 0\n", "both POINTS and INPUT_RAYS"),
        (f"*lrs:lrslib\n{INE}*lrs:lrslib\n{INE}", "another run"),
        (POLYMAKE + "\nEQUATION\n0 1 -1\n", "did you mean 'EQUATIONS'"),
        (POLYMAKE + "\nINEQUALITIES\n1 -1 0\n", "twice"),
        (POLYMAKE + "\nBOUNDED\n1\n\nequations\n0 1 -1\n", "in capitals"),
        (POLYMAKE + "\nPOINTS\n1 0 0\n", "INEQUALITIES is passed over"),
        (ROWS % '"He": [1, -1, 0]', "He"),
        (ROWS % '"E": [[1, -1]], "f": [0]', "'E' is passed over"),
        (ROWS % '"UB": [1, 1]', "'UB' is passed over"),
        (ROWS % '"lin_set": [3]', "lin_set"),
        ('{"vertices": [[0, 0]], "recession_cone": [[1, 0]]}', "recession_cone"),
        (OBJ + "vv 0 0 1\n", "'vv'"),
        (OBJ + "vertex 0 0 1\n", "'vertex'"),
        (OBJ + "call more.obj\n", "'call'"),
        ("4nOFF\n2\n2 0 0\n2 1 2\n3 1 4\n", "may be the first"),
        (
            "solid\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nvertx 0 0 1\nendloop\nendsolid\n",
            "vertx",
        ),
    ],
    ids=lambda value: value if "\n" not in value and len(value) < 30 else "",
)
def test_what_is_not_read_is_named(text, word):
    assert re.search(word, outcome(lambda: parse(text))[1])


@pytest.mark.parametrize(
    "text",
    [
        "np.transpose([[1, 2], [3, 4]])",
        "A = permutedims([1 2; 3 4])",
        "inv([1 2; 3 4])",
        "np.hstack([[1, 2], [3, 4]])",
        "A = transpose(\n[1 2; 3 4])",
        "A = 2 * ...\n[1 2; 3 4]",
        "A = 2 * np.array(\n[[1, 2], [3, 4]])",
        "A = 1 + ...\n[1 2; 3 4]",
        "A = B - ...\n[1 2; 3 4]",
        "A = B \\ ...\n[1 2; 3 4]",
        "A +=\n[1 2; 3 4]",
        "np.array([[1.5, 2], [3, 4]], dtype=int)",
        "np.array([[1.5, 2], [3, 4]], dtype='<i8')",
        "Transpose[[1, 2], [3, 4]]",
        "[[np.sqrt(2), 0], [1, 1]]",
        "A = [[1, 2] [3, 4]]",
    ],
)
def test_a_pasted_computation_is_not_taken_for_its_argument(text):
    with pytest.raises(xd.InputError):
        parse(text, **POINTS)


@pytest.mark.parametrize("text", ["A = [1 2; 3 4].';", "A = [1 2; 3 4] * 2", "np.array([[1, 2], [3, 4]]).T"])
def test_an_operator_after_a_matrix_is_named_as_the_cause(text):
    with pytest.raises(xd.InputError, match="nothing after it"):
        parse(text, **POINTS)


@pytest.mark.parametrize(
    "text",
    [
        "V = [0 0; 4 0;\n%{\n7 7;\n%}\n0 4];",
        "V = [0 0; 4 0\n #{\n7 7\n%{\n8 8\n%}\n9 9\n #}\n0 4]",
        "%{\nV = [7 7; 8 8];\n%}\nV = [0 0; 4 0; 0 4];\n%{\nold\n%}\n",
        "V = [0 0; 4 0\n#=\n7 7\n=#\n0 4]",
        "V = [0 0; #= 7 7; =# 4 0\n0 4]",
        "#=====\nV = [0 0; 4 0 %{ a remark\n0 4]\n#=====#",
        "np.array([[0, 0], [4.0, 0], [0, 4]], dtype=np.int64)",
    ],
)
def test_a_pasted_matrix_means_what_its_language_says(text):
    assert parse(text, **POINTS) == CORNER


@pytest.mark.parametrize("word", ["equality", "partial_enum", "partial_enumeration"])
def test_cddlibs_other_words_for_linearity(word):
    assert parse(f"{INE}{word} 1 3\n") == V([[4, 0], [0, 4]])


@pytest.mark.parametrize("call", ["np.array", "V = numpy.asarray", "Matrix", "torch.tensor", "np.vstack"])
def test_a_call_that_only_wraps_a_matrix(call):
    assert parse(f"{call}([[0, 0], [np.int64(4), 0], [0, 4]])", **POINTS) == CORNER


@pytest.mark.parametrize(
    "blocks",
    [
        *(f"{name} 0\nequations 1\n1 -1" for name in ("cone", "polyhedron", "inequalities", "normalization")),
        "normalization 1\n1 1\nvertices 2\n1 0 1\n0 0 1",
        "cone_and_lattice 1\n1 1\nsubspace 1\n1 0",
    ],
)
def test_normaliz_agrees(blocks, tmp_path):
    (tmp_path / "a.in").write_text(f"amb_space 2\n{blocks}\n")
    subprocess.run([need_program("normaliz"), "-s", "a.in"], cwd=tmp_path, check=True, capture_output=True)
    assert xd.read(tmp_path / "a.in") == xd.read(tmp_path / "a.out", format="normaliz-cone")
