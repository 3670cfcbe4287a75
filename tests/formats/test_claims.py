"""What a claim's file states besides a set, and meshes as exactdd writes them."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.formats import bensolve_images
from exactdd.formats.claims import read_claim
from exactdd.formats.solution import solution_json
from exactdd.formats.source import Source
from tests.formats.samples import V
from tests.support import ROOT, run

PROBLEM = xd.Vlp([[1, 0, 1], [0, 1, 1]], [[-2, -1, 0], [-1, -2, 0]], [-2, -2])


def claim(content, dim=2):
    text = content if isinstance(content, str) else json.dumps(content)
    return read_claim(Source("file", text.encode()), dim, may_only_answer=True)


def test_solutions_and_nondominated_points():
    found = claim({"solutions": [[0.1, None, "1/3"]], "nondominated": [[1, 2]], "eps": 9, "side": "inner"})
    assert found.solutions[0][::2] == [Fraction(1, 10), Fraction(1, 3)] and math.isnan(found.solutions[0][1])
    assert (found.nondominated, found.vertices, found.unread) == ([[1, 2]], None, ("eps", "side"))
    with pytest.raises(xd.InputError, match="nondominated: a point must have 2"):
        claim({"nondominated": [[1, 2, 3]]})


def test_every_key_is_read_or_listed(tmp_path):
    answers = {"edges": [[0, 1]], "minimum": [[1, 0], 2], "pieces": [{"vertices": [[0, 0]]}]}
    found = claim(
        {"V": [[0, 0]], "answers": answers, "edges": [], "solutions": 3, "steps": [{}], "ambient_dim": 2}
    )
    assert (found.answers, found.unread) == (answers, ("edges", "solutions", "steps"))
    np.savez(tmp_path / "a.npz", vertices=[[0, 0]], C=np.eye(2))
    assert read_claim(tmp_path / "a.npz", 2).unread == ("C",)


def test_a_trace():
    steps = [{"rows": 3, "vertices": [[0, 0]]}]
    assert claim({"steps": steps}).steps == steps
    with pytest.raises(xd.InputError, match="steps: expected a list of objects"):
        claim({"steps": [1]})


def test_our_own_results():
    exact = xd.solve(PROBLEM)
    found = claim(solution_json(exact))
    assert (tuple(map(tuple, found.solutions)), found.inner, found.is_stopped) == (
        exact.solutions,
        None,
        False,
    )
    rough = solution_json(xd.solve(PROBLEM, eps=1))
    found = claim(rough)
    assert [list(PROBLEM.image(x)) for x in found.solutions] == found.inner.vertices
    assert claim({**rough, "complete": False}).is_stopped
    # Another program's file cannot excuse itself.
    foreign = claim({**rough, "format": "mine", "complete": False})
    assert not foreign.is_stopped and foreign.inner is None and "inner" in foreign.unread


def test_the_solutions_of_bensolve(tmp_path):
    result = xd.solve(PROBLEM)
    files = bensolve_images.dump(result)
    image, preimage = (files[ending].splitlines()[::-1] for ending in ("_img_p.sol", "_pre_img_p.sol"))
    (tmp_path / "r_pre_img_p.sol").write_text("\n".join(preimage))
    with pytest.raises(xd.InputError, match=r"needs the primal image beside it, r_img_p\.sol"):
        read_claim(tmp_path / "r_pre_img_p.sol", 2)
    (tmp_path / "r_img_p.sol").write_text("\n".join(image))
    found = read_claim(tmp_path / "r_pre_img_p.sol", 2)
    assert [list(PROBLEM.image(x)) for x in found.solutions] == found.vertices and len(found.rays) == 2
    assert read_claim(tmp_path / "r_img_p.sol", 2).unread == ("r_pre_img_p.sol",)
    (tmp_path / "r_pre_img_p.sol").write_text("\n".join(preimage[1:]))
    with pytest.raises(xd.InputError, match="has 4 lines"):
        read_claim(tmp_path / "r_pre_img_p.sol", 2)


@pytest.mark.parametrize(
    "text",
    [
        "OFF\n4 1 0\n9 9 9\n0 0 0\n1 0 0\n0 1 0\n3 3 1 2 255 0 0\n",
        "v 9 9 9\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf -1 2/1 3\n",
    ],
)
def test_faces_count_the_points_that_are_claimed(text):
    found = claim(text, 3)
    assert (found.vertices, found.faces) == ([[0, 0, 0], [1, 0, 0], [0, 1, 0]], [[2, 0, 1]])


@pytest.mark.parametrize("suffix", ["off", "obj"])
def test_a_mesh_is_written_with_its_faces(suffix, tmp_path):
    cube, path = xd.read(ROOT / "examples/cube.ine"), tmp_path / f"mesh.{suffix}"
    assert run("convert", ROOT / "examples/cube.ine", "-o", path).returncode == 0
    assert xd.read(path) == cube and tuple(map(tuple, read_claim(path, 3).faces)) == cube.faces
    triangle = V([[0, 0], ["1/3", 0], [0, 1], ["0.1", "0.1"]])
    xd.write(triangle, path)
    assert xd.read(path, numbers="nearest").vertices == tuple((*vertex, 0) for vertex in triangle.vertices)
    assert xd.check(triangle, path).ok
    for value, options in ((V([[0, 0]], [[1, 0]]), {}), (V([[0] * 4]), {}), (cube, {"to": "h"})):
        with pytest.raises(xd.InputError, match="holds"):
            xd.write(value, path, **options)
