"""Text files as people, Windows and spreadsheets save them."""

import gzip
import math
from fractions import Fraction

import pytest

import exactdd as xd
from exactdd import Polyhedron
from exactdd.formats import read_listing, read_source
from exactdd.formats.source import Source

POINTS = [(Fraction(-3, 2), 2), (Fraction(1, 4), -1000), (3, Fraction(1, 8))]
CLEAN = {
    "ext": "V-representation\nbegin\n3 3 real\n1 -1.5 2\n1 0.25 -1000\n1 3 0.125\nend\n",
    "csv": "-1.5,2\n0.25,-1000\n3,0.125\n",
    "txt": "-1.5 2\n0.25 -1000\n3 0.125\n",
    "json": '{"vertices": [\n[-1.5, 2],\n["1/4", -1e3],\n[3, "0.125"]]}\n',
}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "code fence": lambda text: f"```text\n{text}```\n".encode(),
    "unicode minus": lambda text: text.replace("-1", "−1").encode(),
    "hard spaces": lambda text: text.replace(" ", "\u00a0").encode(),
}


def parse(content, name="file", **options):
    return read_source(Source(name, content.encode() if isinstance(content, str) else content), **options)


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("format", CLEAN)
def test_every_encoding_of_every_format(format, saving):
    assert list(parse(SAVINGS[saving](CLEAN[format]), table="points").given.vertices) == POINTS


@pytest.mark.parametrize(
    "content",
    [
        "x,y\n-1.5,2\n0.25,-1000\n3,0.125\n",
        "My 3 corners, 2026,\n,\nx1,x2\n-1.5,2,\n0.25,-1000,\n,,\n3,0.125,\n",
        "Sommets é\n-1.5, 2\n0.25, -1000\n3, 0.125\n".encode("cp1252"),
        "sep=;\nx;y\n-1,5;2\n0,25;-1.000,0\n3;0,125\n",
        '"-1,5","2"\n"0,25","-1000"\n"3","0,125"\n',
        "-1,5\t2\n0,25\t-1000\n3\t0,125\n",
        "-1,5 2\n0,25 -1000\n3 0,125\n",
        ",0,1\n0,-1.5,2\n1,0.25,-1000\n2,3,0.125\n",
        "id,x,y\n7,-1.5,2\n8,0.25,-1000\n9,3,0.125\n",
        '"x" "y"\n"1" -1.5 2\n"2" 0.25 -1000\n"3" 3 0.125\n',
        "y,x,remark\n2,-1.5,checked\n-1000,0.25,\n0.125,3,new\n",
        "x1,x2,kind\n-1.5,2,vertex\n0.25,-1000,Vertex\n3,0.125,vertex\n",
        "P,-1.5,2\nQ,0.25,-1000\nR,3,0.125\n",
        ",-1.5,2\n,0.25,-1000\n,3,0.125\n",
        "# corners\n  -1.5e0    2\n   1/4  -1E+3\n  +3.  .125\n",
        "-1.5 2;\n0.25 -1000;\n3 0.125;\n",
        "[[-1.5, 2], [0.25, -1000], [3, 0.125]]",
        "#,x,y\n1,-1.5,2\n2,0.25,-1000\n3,3,0.125\n",
        "#\tx\ty\n-1.5\t2\n#\tchecked\n0.25\t-1000\n3\t0.125\n",
        "point,x1,x0\n1,2,-1.5\n2,-1000,0.25\n3,0.125,3\n",
        "-1.5 2  # first, 1\n0.25 -1000\n3 0.125 # last\n",
        "V representation\nbegin\n3 3 real\n1 -1.5 2\n1 0.25 -1000\n1 3 0.125\nend\n",
        "V-representation;;\nbegin;;\n3;3;real\n1;-1,5;2\n1;0,25;-1000\n1;3;0,125\nend;;\n",
        "V-representation,,\nbegin,,\n3,3,real\n1,-1.5,2\n1,0.25,-1000\n1,3,0.125\nend,,\n",
        "* linearity 1 1, begin\nwhere to begin\nhull\nbegin\n3 3\nrational\n"
        "2 -3\n4 4 1\n-4000\n* x\n8 24 1 end\nvolume",
    ],
)
def test_layouts(content):
    assert list(parse(content, table="points").given.vertices) == POINTS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1,2\n3\n4,5\n", "line 2: has 1 entries"),
        ("1,2\n#DIV/0!,4\n", "line 2: entry 1: '#DIV/0!' is not"),
        ("x,y,z\n1,2,\n3,4,\n", "line 2: entry 3: is empty"),
        ("1,2O\n3,4\n", "line 1: entry 2: '2O' is not a number"),
        ("1,2\n3,nan\n", "line 2: entry 2: 'nan' is not a finite"),
        ("1,,2\n3,4,5\n", "line 1: entry 2: is empty"),
        ("1,234\t5\n2,500\t6\n", "line 1: '1,234' could be 1.234 or 1234"),
        ("1,5;2.000\n3;4\n", "one decimal mark"),
        ("0,1\n0.5,1.5\n2.5,3.0\n", "line 1: could be a header"),
        ("1,1e999999999\n", "beyond the limit"),
        ("", "is empty"),
        ("x,y\n,0\n2,3\n", "line 2: entry 1: is empty"),
        (",0\n2.5,3\n", "line 1: entry 1: is empty"),
        ("cost time\n1 5 6\n2 7 8\n3 0 1\n", "line 1: names 2 columns, but the rows have 3"),
        ('"x" "y"\n"4" 5 6\n"9" 7 8\n', "line 1: names 2 columns, but the rows have 3"),
        ("x,y\n1,5,2,5\n3,5,0,5\n", "line 1: names 2 columns, but the rows have 4"),
        ("sqrt(2),-sqrt(3)/2\n1,2\n", "line 1: entry 1: 'sqrt"),
        ("P,1,2\nQ,3,4\nTotal,4,6\n", "line 3: .*remove this row"),
        ("1.250;5\n3;4\n", "line 1: '1.250' could be 1250"),
        ("1,2,<=,3\n", "suits only --table inequalities"),
        ("lineality 1 1\nbegin\n1 2 rational\n1 1\nend", "line 1: .*did you mean 'linearity'"),
        ("begin\n1 2 rational\n1 1\nend\nV-representation", "line 5: .*must stand before"),
        ('{"A": [[1]], "b": [0], "sense": [">="]}', "sense: is not read"),
        ('{"G": [[1]], "h": [1], "A": [[1]], "b": [0]}', "G: is not read"),
        ("begin\n2 3 rational\n1 2 3\n1 2\nend", "line 4: has 2 numbers"),
        ("begin\n2 3 rational\n1 2 3 4\n1 2\nend", "line 3: has 4 numbers"),
        ("begin\n1 3 rational\n1 2 3\n1 2 4\nend", "declares 1 rows, but has 2"),
        ("begin\n2 3 rational\n1 2 3\n1 2 4", "line 4: .* cut short"),
        ("begin\n1000000000000 3 rational\nend", "line 2: declares 1,000,000,000,000 rows"),
        ("begin\n0 1000000000 rational\nend", "line 2: declares 1,000,000,000 columns"),
        ("linearity 1 3\nbegin\n1 2 rational\n1 1\nend", "line 1: linearity names row 3"),
        ("linearity 2 1\nbegin\n1 2 rational\n1 1\nend", "line 1: linearity must"),
        ("linearity 1 1 2\nbegin\n2 2 rational\n1 1\n1 2\nend", "line 1: linearity must"),
        ("V-representation\nbegin\n1 2 rational\n-1 1\nend", "row 1 starts with a negative"),
        ("begin\n1 2 rational\n1 1\nend\nbegin\n1 2 rational\n1 1\nend", "line 5: a second 'begin'"),
        ('{"A": [[1, 2]], "b": [NaN]}', "b, entry 1: 'NaN' is not a finite"),
        ('{"A": [[1, 2], [1]], "b": [0, 0]}', "A, row 2: has 1"),
        ('{"A": [[1, true]], "b": [0]}', "A, row 1, entry 2"),
        ('{"A": [[1]], "b": [0], "A": [[2]]}', "'A' is given twice"),
        ('{"vertices": [[1]], "Rays": [[1]]}', "did you mean 'rays'"),
        ('{"A": [[1]], "b": [0], "lb": [0]}', "bounds are not read"),
        ('{"vertices": []}', "give ambient_dim"),
        ('{"A": [[1,\n2', "line 2: not valid JSON: it is cut short"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_errors_name_the_place_and_the_cause(content, message):
    with pytest.raises(xd.InputError, match=f"^file.*{message}"):
        parse(content, table="points")


def test_a_bare_table_needs_its_meaning():
    with pytest.raises(xd.InputError, match="--table"):
        parse("1,2\n")
    assert (
        parse("1,2\n", table="inequalities")
        == parse("1,-2\n", table="halfspaces")
        == parse("2,-1", table="ine")
    )
    assert parse("1,2\n", table="inequalities").vertices == ((2,),)


@pytest.mark.parametrize(
    ("content", "table"),
    [
        ("1 0 <= 3\n1 0 >= 1\n0 1 = 2\n", None),
        ("x,y,type,b\n1,0,L,3\n1,0,G,1\n0,1,E,2\n", "inequalities"),
        ("name,rhs,u,v,sense\nP,3,1,0,le\nQ,1,1,0,ge\nR,2,0,1,eq\n", None),
        ("rhs,u,v\n3,1,0\n-1,-1,0\n2,0,1\n-2,0,-1\n", "inequalities"),
        ("a,b,c\n1,0,3\n-1,0,-1\n0,1,2\n0,-1,-2\n", "inequalities"),
        ("a1,a2,b\n-1,0,3\n1,0,-1\n0,-1,2\n0,1,-2\n", "ine"),
        ("u,v,b,type\n1,0,3,inequality\n-1,0,-1,inequality\n0,1,2,equality\n", "inequalities"),
    ],
)
def test_columns_that_say_what_an_inequality_means(content, table):
    assert parse(content, table=table).vertices == ((1, 2), (3, 2))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 >= 1 0\n", "line 1: only the right-hand side may follow"),
        ("x,sense,b\n1,le,3\n1,more,1\n", "line 3: the relations are"),
    ],
)
def test_a_relation_is_never_passed_over(content, message):
    with pytest.raises(xd.InputError, match=message):
        parse(content, table="inequalities")


@pytest.mark.parametrize(
    ("content", "vertices", "rays", "lines"),
    [
        ("V-representation\nbegin\n1 3 integer\n0 1 0\nend", [[0, 0]], [[1, 0]], []),
        ("V-representation\nbegin\n0 3 integer\nend", [], [], []),
        ("begin\n0 3 integer\nend", [[0, 0]], [], [[1, 0], [0, 1]]),
        ("V-representation\nbegin\n2 3 integer\n1 1 1\n1 3 1\nend\nlinearity 1 1", [[1, 1]], [[1, 0]], []),
        ("V-representation linearity 2 1 2 begin 2 3 integer 1 1 1 1 3 1 end", [[1, 1]], [], [[1, 0]]),
        ("nonnegative\nbegin\n1 3 integer\n1 -1 0\nend", [[0, 0], [1, 0]], [[0, 1]], []),
        ("begin\n1 3 integer\n1 -1 0\nend\nnonnegative", [[1, 0]], [[-1, 0]], [[0, 1]]),
        (
            "H-representation\nfrom a V-representation\nbegin\n1 3 integer\n1 -1 0\nend",
            [[1, 0]],
            [[-1, 0]],
            [[0, 1]],
        ),
        (
            "*lrs:a\nV-representation\nbegin\n***** 3 rational\n 1 9 9\n\n*lrs:b\nV-representation\nbegin\n"
            "***** 3 rational\nV#1 R#0 B#1 h=0 facets 4 5\n 1 1 2\n 0 1 0\n 0 1 0\nend\n*Totals: vertices=1",
            *([[1, 2]], [[1, 0]], []),
        ),
        ('{"V": [[1, 2]], "R": [[1, 0]]}', [[1, 2]], [[1, 0]], []),
        ('{"points": [[0, 0]], "directions": [[1, 0]], "lineality": [[0, 1]]}', [[0, 0]], [[1, 0]], [[0, 1]]),
        ('{"A": [1, 0], "b": 1, "Ae": [0, 1], "be": 2, "R": [[7]]}', [[1, 2]], [[-1, 0]], []),
        ("x,y,type\n1,2,point\n1,0,direction\n", [[1, 2]], [[1, 0]], []),
        ("V1 V2 k\n1 5 6 vertex\n2 0 1 line\n", [[5, 0]], [], [[0, 1]]),
        ('{"rays": [[1, 0]]}', [[0, 0]], [[1, 0]], []),
        ('{"vertices": [], "rays": [[1, 0]]}', [], [], []),
        ('{"vertices": [[5, 5]], "A_eq": [[1, 0]], "b_eq": [1], "note": "x"}', [[1, 0]], [], [[0, 1]]),
    ],
)
def test_meanings(content, vertices, rays, lines):
    assert parse(content) == Polyhedron.from_generators(vertices, rays, lines, ambient_dim=2)


def test_json_numbers_are_the_decimals_as_typed():
    content = '{"vertices": [[0.1, 1e400, ' + "7" * 5000 + "]]}"
    assert parse(content).vertices == ((Fraction(1, 10), 10**400, (10**5000 - 1) // 9 * 7),)
    assert parse('{"vertices": [[0.1]]}', numbers="binary").vertices == ((Fraction(0.1),),)


@pytest.mark.parametrize("content", ["nan,-inf\n", '{"vertices": [[null, -Infinity]]}'])
def test_a_claim_may_hold_what_is_not_finite(content):
    ((x, y),) = read_listing(Source("claim", content.encode()), table="points", finite=False).vertices
    assert math.isnan(x) and y == -math.inf


def test_gzip(tmp_path):
    (tmp_path / "a.ext.gz").write_bytes(gzip.compress(CLEAN["ext"].encode()))
    assert list(xd.read(tmp_path / "a.ext.gz").vertices) == POINTS
