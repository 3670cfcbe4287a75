"""Small files as other tools write them, each with the set that it means."""

import struct
from fractions import Fraction
from typing import Any, NamedTuple

from exactdd import Polyhedron

V, H = Polyhedron.from_generators, Polyhedron.from_inequalities

TRIANGLE = V([[0, 0], [4, 0], [0, "3/2"]])
SIMPLEX = V([[1, 1, 1], [5, 1, 1], [1, "5/2", 1], [1, 1, -2]])
WEDGE = V([[1, 0]], [[1, 0], [1, 1]])
CONE = V([[0, 0]], [[1, 2], [2, 1]])
STRIP = V([[0, 0], [1, 0]], lines=[[0, 1]])
EMPTY = V([], ambient_dim=2)

_CORNERS = ["1 1 1", "5 1 1", "1 2.5 1", "1 1 -2"]
_FACES = [(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)]


class Sample(NamedTuple):
    text: str
    meaning: Polyhedron
    options: Any = None


def lines(template, rows):
    return "".join(template.format(*row if isinstance(row, tuple) else [row]) + "\n" for row in rows)


def binary_stl(header=b"solid, but binary"):
    triangles = ([float(x) for i in face for x in _CORNERS[i].split()] for face in _FACES)
    return struct.pack("<80sI", header, 4) + b"".join(struct.pack("<12fH", 0, 0, 9, *t, 0) for t in triangles)


POINTS = {"table": "points"}
_OFF_FACES = lines("3 {} {} {}", _FACES)
_LOOP = "facet normal 0 0 9\n outer loop\n  vertex {}\n  vertex {}\n  vertex {}\n endloop\nendfacet"
_POLYMAKE = '{"_ns": {"polymake": ["https://polymake.org", "4.6"]}, "_type": "polytope::%s", %s}'

SAMPLES = {
    "qhull points": Sample("2\n3\n0 0\n4 0\n0 1.5\n", TRIANGLE),
    "qhull count first": Sample("4\n3\n" + lines("{}", _CORNERS), SIMPLEX, {"format": "qhull-points"}),
    "qhull wrapped": Sample("3 rbox 4\n4\n1 1 1 5 first\n1 1 1 2.5 1\n1 1 -2\n", SIMPLEX),
    "qhull sizes on a line": Sample("3 4\n" + lines("{}", _CORNERS), SIMPLEX, POINTS),
    "qhull size in the plane": Sample("3 2\n0 0\n4 0\n0 1.5\n", TRIANGLE, {"format": "qhull"}),
    "qhull n": Sample("3\n3\n-1 -0 0\n0 -1 0\n3 8 -12\n", TRIANGLE, {"table": "halfspaces"}),
    "qhalf bare": Sample("3 3\n-1 0 0\n0 -1 0\n3 8 -12\n", TRIANGLE, {"format": "qhull-halfspaces"}),
    "qhalf input": Sample("2 1\n0.5 0.5\n3 3\n-1 0 0\n0 -1 0\n3 8 -12\n", TRIANGLE),
    "qhull o": Sample("3\n4 4 6\n" + lines("{}", _CORNERS) + _OFF_FACES, SIMPLEX),
    "qhull FD p": Sample("rbox 3 D2 | qconvex FD p\nbegin\n3 3 real\n1 0 0\n1 4 0\n1 0 1.5\nend\n", TRIANGLE),
    "off": Sample("OFF\n# a remark\n4 4 0\n" + lines("{}", _CORNERS) + _OFF_FACES, SIMPLEX),
    "off without keyword": Sample("4 4 6\n" + lines("{}", _CORNERS) + _OFF_FACES, SIMPLEX, POINTS),
    "off coloured": Sample("COFF 4 1 0\n" + lines("{} 9 9 9 255", _CORNERS) + "3 0 1 2 0.5 0 0\n", SIMPLEX),
    "off homogeneous": Sample("4nOFF\n2\n3 0 0\n0 0 1\n8 0 2\n0 3 2\n", TRIANGLE),
    "obj": Sample(
        "# mesh\nmtllib a.mtl\no Body\n" + lines("v {} 0.5 0.5 0.5", _CORNERS) + "vn 9 9 9\nvt 7 7\n"
        "f 1/1/1 2//1 \\\n -1\n",
        SIMPLEX,
    ),
    "stl": Sample(
        "solid a\n" + lines(_LOOP, [tuple(_CORNERS[i] for i in face) for face in _FACES]) + "endsolid a\n",
        SIMPLEX,
    ),
    "normaliz inequalities": Sample(
        "/* a\ntriangle */ amb_space 2\ninhom_inequalities 1 -3 -8\n12 nonnegative\nHilbertBasis\n", TRIANGLE
    ),
    "normaliz symbolic": Sample(
        "amb_space 2\nconstraints 2 symbolic\n1/4x[1] <= 1 - 2/3 x[2];\nx[1] > -1;\nsigns 0 1\n", TRIANGLE
    ),
    "normaliz orthant": Sample("amb_space 2\nconstraints 1\n1 2 = 4\n", V([[4, 0], [0, 2]])),
    "normaliz vertices": Sample("amb_space 2\nvertices 1\n2 0 2\ncone 2 sparse\n1:1;\n1..2:1;\n", WEDGE),
    "normaliz polytope": Sample("amb_space auto\npolytope [[0, 0], [4, 0], [0, 1.5]]\n", TRIANGLE),
    "normaliz cone": Sample("amb_space 2\ncone transpose 3\n1 2 1\n2 1 1\ngrading unit_vector 1\n", CONE),
    "normaliz both sides": Sample("amb_space 2\ncone 2\n1 0\n0 1\nconstraints 1\n3 8 <= 12\n", TRIANGLE),
    "normaliz old": Sample("3\n2\n0 0\n4 0\n0 3/2\npolytope\n", TRIANGLE),
    "normaliz output": Sample(
        "2 vertices of polyhedron\n\nembedding dimension = 3\n"
        "affine dimension of the polyhedron = 2 (maximal)\n"
        "dimension of maximal subspace = 1\n\ndehomogenization:\n0 0 1 \n\n******\n\n1 module generators:\n"
        " 7 7 1\n\n2 vertices of polyhedron:\n 0 0 1\n 1 0 1\n\n0 extreme rays of recession cone:\n\n"
        "1 basis elements of maximal subspace:\n 0 1 0\n\n"
        "2 support hyperplanes of polyhedron (homogenized):\n -1 0 1\n 1 0 0\n",
        STRIP,
    ),
    "porta points": Sample(
        "DIM = 2\nCONE_SECTION\n( 1) 0 1\n( 2) 0 -1\nCONV_SECTION\n(1) 0 0\n2/2 0\nEND\n", STRIP
    ),
    "porta cone": Sample("DIM=2\nCOMMENT\n3 words here\nCONE_SECTION\n1 2\n2 1\nEND\n", CONE),
    "porta inequalities": Sample(
        "DIM = 2\nVALID\n0 0\nUPPER_BOUNDS\n1 1\nINEQUALITIES_SECTION\n(  1) - x1 <= 0 # 2\n(  2)  x2 => 0\n"
        "(  1) +2x1+ 8x2+x1 =< 24/2\nEND\n\nstrong validity table :\n1 | *.* : 2\n",
        TRIANGLE,
    ),
    "polymake text": Sample(
        "_application polytope\n\nPOINTS\n(3) (0 1) (1 1)\n0 1 0\n0 1 1\n\nDIM\n2\n", WEDGE
    ),
    "polymake bare text": Sample("INEQUALITIES\n0 1 0\n0 0 1\n12 -3 -8\n", TRIANGLE),
    "polymake sparse": Sample(
        _POLYMAKE % ("Polytope<Rational>", '"FACETS": [{"1": "1"}, {"0": "1", "1": "-1"}, {"cols": 3}]'),
        STRIP,
    ),
    "polymake empty": Sample(
        _POLYMAKE % ("Polytope<Rational>", '"FACETS": [{"cols": 3}], "FEASIBLE": false'), EMPTY
    ),
    "polymake rays alone": Sample(_POLYMAKE % ("Polytope<Float>", '"POINTS": [[0, 1.5, 0]]'), EMPTY),
    "polymake cone": Sample(_POLYMAKE % ("Cone<Rational>", '"INPUT_RAYS": [["1", "2"], ["2", "1"]]'), CONE),
    "latte": Sample("1 3\n4 -1 -2\nlinearity 1 1\nnonnegative 2 1 2\n", V([[4, 0], [0, 2]])),
    "latte plain": Sample("3 3\n0 1 0\n0 0 1\n12 -3 -8\n", TRIANGLE, {"format": "latte"}),
    "latte vrep": Sample("3 3\n1 0 0\n1 4 0\n2 0 3\n", TRIANGLE, {"format": "latte-vrep"}),
    "lp": Sample(
        "\\* a plan *\\\nMAXIMIZE\n gain: a + 0 b\nst\n c: 0.1a + 0.2 a\n + 8e-1 b < 1.2\nEND\n", TRIANGLE
    ),
    "lp bounds": Sample(
        "min\n obj: [ a ^ 2 + 2 a * end] / 2\nsubject to\nbounds\n -inf <= end <= +INF\n 1 >= a\ngen\nend\n",
        STRIP,
    ),
    "lp range": Sample(
        "Minimize p[1]\nSuch That\n bin : -1 <= p[1] - 1 <= 0\nBounds\n p[1] free\n bin free\nEnd\n", STRIP
    ),
    "lp negative upper bound": Sample("max a + b\ns.t. a - b = 0\nbounds a <= -1\nend\n", EMPTY),
    "mps": Sample(
        "* a plan\nNAME\nOBJSENSE\n MAX\nROWS\n N z\n G r\n N spare\n"
        "COLUMNS\n a z 1 r -0.3\n b r -0.8 spare 1\n"
        "RHS\n r -1.2 z 7\nENDATA\n",
        TRIANGLE,
    ),
    "mps ranges": Sample(
        "NAME a\nROWS\n L l\n G g\n E e\nCOLUMNS\n a l 1\n b g 1\n c e 1\nRHS\n RHS l 1 g 2\n RHS e 3\n"
        "RANGES\n R l -2 g -2\n R e 2\nBOUNDS\n MI B a\n FR B b\n FX B d 1e-10\nENDATA\n",
        V([[a, b, c, "1e-10"] for a in (-1, 1) for b in (2, 4) for c in (3, 5)]),
    ),
    "mps fixed": Sample(
        "NAME          PLAN\nROWS\n L  ROW 1\nCOLUMNS\n    COL A     ROW 1     3\n    COL B     ROW 1     8\n"
        "RHS\n              ROW 1     12\nENDATA\n",
        TRIANGLE,
    ),
    "numpy print": Sample("[[0.e+00 0.e+00]\n [4.e+00\n  0.e+00]\n [0.e+00 1.5e+00]]\n", TRIANGLE, POINTS),
    "numpy repr": Sample(
        ">>> V\narray([[0. , 0. ],\n       [4. , 0. ],\n       [0. , 1.5]], dtype=float32)\n",
        TRIANGLE,
        POINTS,
    ),
    "python tuples": Sample("V = [(0, 0), (np.float64(4.0), 0), (0, Fraction(3, 2))]\n", TRIANGLE, POINTS),
    "python arrays": Sample("[array([0., 0.]), array([4., 0.]), array([0. , 1.5])]\n", TRIANGLE, POINTS),
    "python rows": Sample("vertices:\n[0. 0.]\n[4. 0.]\n[0.  1.5]\n", TRIANGLE, POINTS),
    "pandas print": Sample("     0    1\n0  0.0  0.0\n1  4.0  0.0\n2  0.0  1.5\n", TRIANGLE, POINTS),
    "julia": Sample(
        "julia> V\n3×2 Matrix{Rational{Int64}}:\n  ⋅  0//1\n 4//1  0\n 0  3//2\n", TRIANGLE, POINTS
    ),
    "julia print": Sample("Float32[0.0 0.0; 4.0 0.0; 0.0 15.0f-1]\n", TRIANGLE, POINTS),
    "julia vectors": Sample(
        "3-element Vector{Vector{Float64}}:\n [0.0, 0.0]\n [4.0, 0.0]\n [0.0, 1.5]\n", TRIANGLE, POINTS
    ),
    "matlab source": Sample("V = [0, 0 % the origin\n 4 ...\n 0; 0 1.5];\n", TRIANGLE, POINTS),
    "matlab display": Sample(
        ">> V\n\nV =\n\n   1.0e-03 *\n\n  Columns 1 through 2\n\n 1 2\n 4 5\n\n"
        "  Column 3\n\n 3\n 6.5\n\n>>\n",
        V([[Fraction(x) / 1000 for x in row] for row in ([1, 2, 3], [4, 5, "6.5"])]),
        POINTS,
    ),
    "lrs eliminate": Sample(
        "H-representation\nbegin\n1 4 rational\n1 1 1 1\nend\neliminate 1 3\n"
        "H-representation\nbegin\n"
        "2 3 rational\n0 1 0\n1 -1 0\nend\n*original vars remaining: 1 3\n",
        STRIP,
    ),
}
