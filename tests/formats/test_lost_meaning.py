"""No row, column or flag that changes a set is passed over in silence, and ordinary files stay ordinary."""

import json
import sys

import pytest

import exactdd as xd
from exactdd.formats import InputWarning
from exactdd.formats.claims import read_claim
from tests.formats.samples import POINTS, H, V
from tests.formats.test_text_formats import parse

pytestmark = pytest.mark.filterwarnings("error::exactdd.formats.InputWarning")

ROWS, FLOATS = "5,2\n0,7\n4,4\n", "5.0,2.0\n0.0,7.0\n4.0,4.0\n"
CORNERS = V([[5, 2], [0, 7], [4, 4]])


@pytest.fixture
def claim(tmp_path):
    def read(text, name="claim", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_claim(tmp_path / name, 2, sense=None, **options).polyhedron()

    return read


def polymake(kind="polytope::Polytope<Rational>", **properties):
    return json.dumps({"_ns": {"polymake": []}, "_type": kind, **properties})


@pytest.mark.parametrize("head", ["x,y\n,\n", ",\n", "x,y\n1.0,1.0\n,\n"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_row_of_nan_from_pandas(head, delimiter, claim):
    with pytest.raises(xd.InputError, match=f"line {head.count(chr(10))}: has only empty cells"):
        claim((head + FLOATS).replace(",", delimiter))


@pytest.mark.parametrize(
    "cell", ["#SPILL!", "#¡VALOR!", "#ДЕЛ/0!", "#N/D", "#NV", "####", "Err:511", "*****", "(2-1j)", "1O"]
)
def test_a_failed_entry_is_no_comment_or_header(cell, claim):
    for text in (f"{cell},{cell}\n{ROWS}", f"x,y\n{cell},3\n{ROWS}", f"{ROWS}{cell},{cell}\n"):
        for read in (claim, lambda text: parse(text, **POINTS)):
            with pytest.raises(xd.InputError, match="is not a number"):
                read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"x,y\n,\n{ROWS}", "line 2: has only empty cells"),
        (f"fail,fail\n{ROWS}", "line 1: .*may be an entry that failed"),
        (f"3cm,4cm\n{ROWS}", "line 1: .*may be an entry that failed"),
        ("x,y,Art\n5,2,Ecke\n0,7,Ecke\n4,4,Strahl\n", "line 2: entry 3: .*head it 'label'"),
        ("x,y,is_vertex\n5,2,True\n0,7,True\n4,4,False\n", "line 2: entry 3"),
        ("name,x,y\nA,5,2\nB,0,7\nMittelwert,4,4\n", "line 4: .*may sum up"),
    ],
)
def test_a_doubtful_claim_gets_a_warning(text, message, claim):
    with pytest.warns(InputWarning, match=message):
        assert claim(text) == CORNERS


@pytest.mark.parametrize(
    "text",
    [
        f"Corners,\n,\nx,y\n{ROWS}\n",
        f"#TODO!\n#1,1\n#X,Y\n# N/A,3\n#####\n{ROWS}",
        "name,x,y,note\nA,5,2,old\nB,0,7,new\nC,4,4,new\n",
        ",Unnamed: 0,u,v\n0,3,5,2\n1,1,0,7\n2,8,4,4\n",
        "level_0,index,u,v\n0,0,5,2\n1,1,0,7\n2,2,4,4\n",
        ",,u,v\na,0,5,2\na,1,0,7\nb,0,4,4\n",
        "x,y,id\n5,2,1\n0,7,2\n4,4,3\n",
        "# id,x,y\n1,5,2\n2,0,7\n3,4,4\n",
        "   cost  time\n2     5     2\n0     0     7\n1     4     4\n",
        "    u  v\nkey     \n7   5  2\n8   0  7\n9   4  4\n",
        "# name: A\n# type: matrix\n# rows: 3\n# columns: 2\n 5 2\n 0 7\n 4 4\n",
        "[5; 0; 4;; 2; 7; 4]",
        "2\n3\n5 2 0\n7 4 4\n",
    ],
)
def test_files_that_hold_just_the_corners(text, claim):
    assert claim(text) == parse(text, **POINTS) == CORNERS


@pytest.mark.parametrize(
    "text",
    [
        "x,y,is_ray\n1,2,False\n1,0,True\n",
        "is ray,x,y,is_line\n0,1,2,0\n1,1,0,0\n",
        "y,x,is_ray\n[m],[s],-\n2,1,0\n0,1,1\n",
        "type,x,y\nV,1,2\nR,1,0\n",
        "a1,a2,b,equality\n0,1,2,True\n-1,0,-1,False\n",
        "x,y,sense,rhs\n0,1,at most,2\n0,1,GreaterThan,2\n1,0,gt,1\n",
    ],
)
def test_words_that_say_what_a_row_is(text, claim):
    assert claim(text) == parse(text) == V([[1, 2]], [[1, 0]])


def test_a_flag_keeps_the_layout_of_the_table():
    meant = H([[-1, 0]], [-1], [[0, 1]], [2])
    assert parse("u,v,w,is_eq\n0,1,-2,1\n-1,0,1,0\n", table="halfspaces") == meant
    assert parse("u,v,w,is_eq\n2,0,-1,1\n-1,1,0,0\n", table="ine") == meant


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (",x,y\n0,1,2\n1,,\n2,3,4\n", POINTS, "line 3: entry 2: is empty"),
        ("x,y,sense,b\n1,1,kleiner,2\n", {"table": "inequalities"}, "line 2: the relations are"),
        ("name,x,y\nA,1,2\nB,3,4\nSomme,4,6\n", POINTS, "line 4: .*remove this row"),
        ("x y\n4 5 6\n9 7 8\n", POINTS, "put 'id' before the names"),
        ("3\n2\n1 2 3\n4 5 6\n", POINTS, "Qhull takes the smaller size"),
        ("2 1\n1 1\n3\n3\n-1 0 0\n0 -1 0\n1 1 -3\n", {"format": "qhull-points"}, "interior point"),
        ("1 3\n1 0 0\n", {"name": "a.vrep", "table": "ine"}, "inequalities by --table ine"),
        ("2\n3\n0 0 1\n1 0 2\n", {"name": "a.ext", **POINTS}, r"Normaliz's \.out"),
        ("[1 2; 3 4;;; 5 6; 7 8]", POINTS, "joins matrices"),
        ("# name: A\n# type: matrix\n1 2\n# name: B\n# type: matrix\n3 4\n", POINTS, "line 4: .*second"),
        ("# name: A\n# type: sparse matrix\n1 1 5\n", POINTS, "sparse matrix"),
        (polymake("tropical::Polytope<Max,Rational>", POINTS=[[0, 1]]), {}, "application 'tropical'"),
        (polymake(POINTS=[[1, 1]], FEASIBLE=False), {}, "FEASIBLE is false"),
        ("v 0,5 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", {}, "line 1: '0,5' has a comma"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(xd.InputError, match=message):
        parse(text, **options)


def test_problems_that_get_a_warning():
    with pytest.warns(InputWarning, match="'id' is read as a coordinate"):
        assert parse("id,iq\n0.5,5\n-4,7\n", **POINTS) == V([[0.5, 5], [-4, 7]])
    with pytest.warns(InputWarning, match="--table halfspaces is not used"):
        assert parse("2 rbox 3\n3\n5 2\n0 7\n4 4\n", table="halfspaces") == CORNERS


def test_a_claim_names_the_flag_that_it_needs(claim):
    with pytest.raises(xd.InputError, match="--claim-table points"):
        claim(ROWS, table="inequalities")
    facets = "3\n3\n-1 0 0\n0 -1 0\n1 2 -2\n"
    assert claim(facets, table="halfspaces") == V([[0, 0], [2, 0], [0, 1]])
    with pytest.raises(xd.InputError, match=r"not of length 1.*--claim-table halfspaces"):
        claim(facets, table="points")
    with pytest.warns(InputWarning, match="not of length 1"):
        claim(facets)


def test_polymake_claims_the_empty_set_by_feasible(claim):
    assert claim(polymake(INEQUALITIES=[[0, 1, 0]], FEASIBLE=False)).vertices == ()


def test_normaliz_drops_a_last_coordinate_that_is_one():
    assert parse("amb_space 3\ncone 3\n5 2 1\n0 7 1\n8 8 2\ndehomogenization 0 0 1\n") == CORNERS


@pytest.mark.parametrize("executable", [None, "", "absent/python"])
def test_a_mat_file_needs_a_python_to_start(executable, tmp_path, monkeypatch):
    xd.write(CORNERS, tmp_path / "a.mat")
    monkeypatch.setattr(sys, "executable", executable)
    with pytest.raises(xd.InputError, match=r"a\.mat: a \.mat file .* sys\.executable"):
        xd.read(tmp_path / "a.mat")
