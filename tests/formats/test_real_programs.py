"""What Qhull, Normaliz, lrs and the other programs really print is read as they mean it."""

import os
import random
import subprocess

import numpy as np
import pytest

import exactdd as xd
from tests.formats.samples import CONE, EMPTY, POINTS, SAMPLES, STRIP, TRIANGLE, WEDGE, H, V
from tests.formats.test_text_formats import parse
from tests.support import ROOT, need_module, need_program, run

large_program = pytest.mark.skipif(not os.environ.get("EXACTDD_THOROUGH"), reason="needs EXACTDD_THOROUGH")


def output(line, given="", **options):
    name, *arguments = line.split()
    done = subprocess.run(
        [need_program(name), *arguments], input=given, capture_output=True, text=True, timeout=60, **options
    )
    return done.stdout


def verdict(problem, text, folder):
    (folder / "claim").write_text(text)
    return xd.check(problem, folder / "claim").verdict


@pytest.mark.parametrize("dim", [2, 3, 4])
def test_qhull(dim, tmp_path):
    points = output(f"rbox 12 D{dim} t{dim}")
    P = parse(points)
    assert parse(output(f"rbox 12 D{dim} t{dim} h")) == parse(output("qconvex o", points)) == P
    for options in ("p", "n", "o", "FD p", "FD n", "FV n", "FQ p", "Fo"):
        assert verdict(P, output(f"qconvex {options}", points), tmp_path) in ("exact", "close"), options
    halfspaces = output("qconvex FV n", points)
    assert verdict(P, output("qhalf Fp", halfspaces), tmp_path) == "close"
    assert verdict(V(P.vertices[1:]), output("qconvex n", points), tmp_path) == "wrong"
    for options, cause in (
        ("Fx", "indices"),
        ("i", "indices"),
        ("s", "summary|is empty"),
        ("p n", "more follows"),
    ):
        with pytest.raises(xd.InputError, match=cause):
            verdict(P, output(f"qconvex {options}", points), tmp_path)


def test_qhalf_on_an_unbounded_set():
    with pytest.raises(xd.InputError, match="unbounded"):
        parse(output("qhalf H1,1 Fp", "3\n3\n-1 0 0\n0 -1 0\n-1 -1 1\n"))


def test_the_command_checks_qhull_and_normaliz(tmp_path):
    points = ROOT / "examples/points.txt"
    assert run("check", points, "-", input=output("qconvex n", points.read_text())).stdout.startswith("close")
    (tmp_path / "a.in").write_text((ROOT / "examples/wedge.in").read_text())
    output("normaliz -x=1 a", cwd=tmp_path)
    assert run("check", tmp_path / "a.in", tmp_path / "a.out").stdout.startswith("exact")


def random_normaliz_input(draw):
    def block(name, width, last=()):
        rows = [[draw.randint(-3, 3) for _ in range(width)] + [*last] for _ in range(draw.randint(1, 3))]
        return f"{name} {len(rows)}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)

    blocks = [block(name, 3) for name in ("cone", "subspace", "inequalities", "equations", "lattice")]
    blocks += [block("vertices", 3, [2]), block("inhom_inequalities", 4), block("inhom_equations", 4)]
    return "amb_space 3\n" + "".join(draw.sample([*blocks, "signs 1 0 -1\n"], draw.randint(1, 3)))


def test_normaliz(tmp_path):
    draw = random.Random(0)
    texts = [sample.text for name, sample in SAMPLES.items() if "normaliz" in name and "output" not in name]
    texts += [random_normaliz_input(draw) for _ in range(25)]
    texts += ["amb_space 3\nnonnegative\ndehomogenization 1 2 1\n", "amb_space 2\nvertices 1\n1 3 2\n"]
    texts += ["amb_space 3\ncone 3\n1 0 1\n0 1 2\n1 1 0\ndehomogenization 0 0 1\n"]
    for i, text in enumerate(texts):
        (tmp_path / f"{i}.in").write_text(text.replace("HilbertBasis", ""))
        output(f"normaliz -x=1 -s {i}", cwd=tmp_path)
        assert xd.check(parse(text), tmp_path / f"{i}.out").verdict == "exact", text


def test_normaliz_reports_a_polytope_as_a_cone(tmp_path):
    text, triangle, _ = SAMPLES["normaliz polytope"]
    (tmp_path / "a.in").write_text(text)
    output("normaliz -x=1 a", cwd=tmp_path)
    assert xd.read(tmp_path / "a.out", format="normaliz-polytope") == triangle
    assert xd.read(tmp_path / "a.out", format="normaliz-cone") == V(
        [[0] * 3], [(*v, 1) for v in triangle.vertices]
    )


@pytest.mark.parametrize(
    "option",
    ["maxdepth 1", "maxoutput 2", "truncate", "maximize 0 1 1 1\nbound 2", "mindepth 2", "countonly"],
)
def test_a_partial_list_of_lrs_is_refused(option):
    with pytest.raises(xd.InputError, match="cut short"):
        parse(output("lrs", (ROOT / "examples/cube.ine").read_text() + f"{option}\n"))


@pytest.mark.parametrize("option", ["maxdepth 9", "maxoutput 9"])
def test_a_limit_that_lrs_does_not_meet_is_harmless(option):
    cube = (ROOT / "examples/cube.ine").read_text()
    assert parse(output("lrs", f"{cube}{option}\n")) == parse(cube)


def test_a_voronoi_diagram_is_no_polyhedron():
    points = "V-representation\nbegin\n4 3 rational\n1 0 0\n1 2 0\n1 0 2\n1 3 3\nend\n"
    for printed in (output("lrs", f"{points}voronoi\n"), output("qvoronoi FD p", output("rbox 6 D2"))):
        with pytest.raises(xd.InputError, match="Voronoi"):
            parse(printed)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_what_highs_writes(suffix, tmp_path):
    highspy, draw = need_module("highspy"), random.Random(suffix)
    for _ in range(10):
        highs, A, b = highspy.Highs(), [], []
        highs.silent()
        for j in range(7):
            low, high = draw.choice([-np.inf, -2, 0, -0.5]), draw.choice([np.inf, 0, 1.25, 3])
            if j < 3:
                a = [int(i == j) for i in range(3)]
                highs.addCol(1, low, high, 0, [], [])
            else:
                a = [draw.choice([-2, -1, 0.5, 3]) for _ in range(3)]
                highs.addRow(low, high := min(high, 9) if low == -np.inf else high, 3, [0, 1, 2], a)
            for sign, bound in ((-1, low), (1, high)):
                if np.isfinite(bound):
                    A, b = [*A, [sign * x for x in a]], [*b, sign * bound]
        highs.writeModel(str(tmp_path / f"model.{suffix}"))
        assert parse((tmp_path / f"model.{suffix}").read_text()) == H(A, b)


@pytest.mark.parametrize("show", [str, repr, lambda X: str(list(X)), lambda X: str([tuple(x) for x in X])])
@pytest.mark.parametrize("shape", [(1, 3), (3, 1), (3, 40)])
def test_what_numpy_prints(show, shape):
    for scale in (1, 0.25, 1e12):
        X = (np.arange(np.prod(shape)).reshape(shape) - 2) * scale
        assert parse(show(X), **POINTS).given.vertices == V(X).given.vertices


@pytest.mark.parametrize("flag", ["--wlp", "--wmps", "--wfreemps"])
def test_what_glpk_writes(flag, tmp_path):
    (tmp_path / "model").write_text(
        "var x >= -1, <= 5; var y; var z <= 3; minimize o: x + y + z;"
        "s.t. a: x + 2*y <= 4.5; s.t. b: x - y + z = 1/4; end;\n"
    )
    output(f"glpsol --check -m model {flag} written", cwd=tmp_path)
    meant = H([[-1, 0, 0], [1, 0, 0], [0, 0, 1], [1, 2, 0]], [1, 5, 3, "4.5"], [[1, -1, 1]], ["1/4"])
    assert xd.read(tmp_path / "written") == meant


@large_program
def test_polymake(tmp_path):
    given = {
        "Polytope(INEQUALITIES=>[[0,1,0],[1,-1,0],[2,-1,0]])": STRIP,
        "Polytope(INEQUALITIES=>[[-1,1,0],[0,-1,0]])": EMPTY,
        "Polytope(POINTS=>[[1,1,0],[0,1,0],[0,1,1],[1,3,1]])": WEDGE,
        "Polytope<Float>(POINTS=>[[1,0,0],[1,4,0],[1,0,1.5]])": TRIANGLE,
        "Cone(INPUT_RAYS=>[[1,2],[1,1],[2,1]])": CONE,
    }
    steps = (f"$p = new {new}; $p->FACETS; $p->RAYS; save($p, '{i}.poly');" for i, new in enumerate(given))
    (tmp_path / "script").write_text("use application 'polytope'; my $p;" + "".join(steps))
    output("polymake --no-config --script script", cwd=tmp_path, env={**os.environ, "HOME": str(tmp_path)})
    for i, meant in enumerate(given.values()):
        assert xd.read(tmp_path / f"{i}.poly") == meant
        assert xd.check(meant, tmp_path / f"{i}.poly").ok


@large_program
@pytest.mark.parametrize("show", ["A", "disp(A)", "disp(mat2str(A))", "fixed_point_format(true); A"])
def test_what_octave_shows(show, tmp_path):
    shown = output("octave-cli -q", f"A = 100 * reshape(1:36, 2, 18) + 0.5; {show}\n")
    assert verdict(V(100 * np.arange(1, 37).reshape(18, 2).T + 0.5), shown, tmp_path) == "exact"


@large_program
def test_latte(tmp_path):
    text = "2 4\n6 -1 -2 -3\n2 -1 0 0\nlinearity 1 1\nnonnegative 2 1 3\n"
    assert parse(output("latte2ine", text)) == parse(text)
