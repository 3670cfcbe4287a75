"""What the prover writes is accepted: on the corpus, on special sets, and through the commands."""

import gzip
import json
import random
from collections import Counter

import pytest

import exactdd as xd
from exactdd.certificate import checker, cuts, faces
from tests.certificate.forgeries import FIXTURES, edited, fixture
from tests.support import ROOT, corpus_cases, corpus_file, run

H, V = xd.Polyhedron.from_inequalities, xd.Polyhedron.from_generators
CUBE = ROOT / "examples" / "cube.ine"


def proved(problem):
    certificate = xd.certify(problem)
    result = xd.verify(json.loads(json.dumps(certificate.to_json())), problem=problem)
    assert result.ok, result
    return certificate.answer


@pytest.mark.parametrize("row", corpus_cases(where=lambda row: not row["file"].startswith("bench/")))
def test_corpus(row):
    answer = proved(xd.read(corpus_file(row["file"])))
    keys = {"vertices": "vertices", "rays": "rays", "lines": "lines", "A": "facets", "A_eq": "equations"}
    assert all(len(answer[key]) == int(row[column]) for key, column in keys.items() if key in answer)


@pytest.mark.slow
def test_the_counterexample_to_the_hirsch_conjecture():
    assert len(proved(xd.read(corpus_file("bench/poly20dim21.ine")))["vertices"]) == 36_425


def vlp_cases():
    if not (cases := corpus_cases("vlp/expected.tsv"))[0].values[0]:
        return cases
    quick = ("ex0", "ex11", "random-d3-n10", "random-d4-n5")
    return [
        pytest.param(*case.values, id=case.id, marks=() if case.id.startswith(quick) else pytest.mark.slow)
        for case in cases
        if case.id.startswith(("ex", "random", "10-12"))
    ]


@pytest.mark.parametrize("row", vlp_cases())
def test_corpus_of_vector_optimization(row):
    answer = proved(xd.read(corpus_file("vlp/" + row["file"])))
    assert bool(answer["vertices"]) == (row["status"] != "infeasible")
    assert bool(answer["lines"]) == (row["status"] in ("no-vertex", "totally-unbounded"))


@pytest.mark.parametrize("kind", ["faces", "cuts"], indirect=True)
def test_random_problems_of_every_status(kind):
    rng, statuses = random.Random(0), Counter()
    cones = [{}, {}, {"cone": [[2, -1], [0, 1], [1, 1]]}, {"dual_cone": [[1, 2], ["1/2", 0]]}]
    for _ in range(120 if kind == 1 else 50):
        n, m = rng.randint(1, 4), rng.randint(0, 3)
        C, A = (
            [[f"{rng.randint(-3, 3)}/{rng.choice([1, 1, 3])}" for _ in range(n)] for _ in range(k)]
            for k in (2, m)
        )
        bounds = [(rng.choice([None, 0, 0, "-1/2", 1]), rng.choice([None, 2, 2, 2, "2/3"])) for _ in range(n)]
        b, b_lower = ([rng.choice([None, *values]) for _ in A] for values in ((-1, 1, "5/2"), (-1, -3)))
        problem = xd.Vlp(
            C, A, b, b_lower=b_lower, bounds=bounds, sense=rng.choice(["min", "max"]), **rng.choice(cones)
        )
        answer = proved(problem)
        statuses[bool(answer["vertices"]), len(answer["lines"])] += 1
    assert set(statuses) == {(False, 0), (True, 0), (True, 1), (True, 2)}


@pytest.mark.parametrize(
    ("polyhedron", "key", "expected"),
    [
        (H(ambient_dim=2), "lines", [["0", "1"], ["1", "0"]]),
        (H([[0]], [-1]), "vertices", []),
        (H([], [], [[1], [1]], [0, 1]), "vertices", []),
        (H([[0], [1], [-1], [2]], [0, 3, -3, 6]), "vertices", [["3"]]),
        (V([[1, 2]]), "A", []),
        (V([], [[1]]), "b", ["-1"]),
        (V(None, [[1], [-1], [0]]), "A", []),
        (H([[1], [-1]], [10**5000, 0]), "vertices", [["0"], ["1" + "0" * 5000]]),
    ],
)
@pytest.mark.usefixtures("kind")
def test_special_sets(polyhedron, key, expected):
    assert proved(polyhedron)[key] == expected


@pytest.mark.usefixtures("kind")
def test_values_that_were_cut_or_combined():
    for square in (
        V([[0, 0], [2, 0], [0, 2], [2, 2], [1, 1]]),
        H([[-1, 0], [0, -1], [1, 0], [0, 1]], [0, 0, 2, 2]),
    ):
        assert len(square.vertices) == len(square.facets) == 4
        assert len(proved(square.cut(xd.Halfspace.le([1, 1], 3)))["vertices"]) == 5
        assert len(proved(square.cut(xd.Halfspace.le([1, 0], 0)))["vertices"]) == 2
        assert len(proved(V(None, [[1, 1]]) + square)["A"]) == 4


def test_the_cheap_side_is_chosen():
    corners = [[1 if bits >> i & 1 else -1 for i in range(7)] for bits in range(128)]
    cube, cross = xd.certify(V(corners)).proof, xd.certify(H(corners, [1] * 128)).proof
    assert (cube["side"], cross["side"]) == ("inequalities", "generators")
    assert len(cube["faces"]) == len(cross["faces"]) == 1


def test_the_version_is_the_oldest_that_holds_the_proof(kind):
    assert xd.certify(xd.read(CUBE)).to_json()["version"] == kind
    assert xd.certify(H([[0]], [-1])).to_json()["version"] == 1


def test_limits(monkeypatch):
    with pytest.raises(xd.LimitError, match="too many digits"):
        xd.certify(V([[0], [10**100_000]]))
    with monkeypatch.context() as patch:
        patch.setattr(checker, "MAX_DIGITS", 900)
        big = 10**600
        for where, problem in (
            ("problem", xd.Vlp([[1]], bounds=(0, 10**900))),
            ("proof", H([[big, 1], [-1, 0], [1, -big]], [-1, 0, 0])),
            ("proof", xd.Vlp([[1, 0]], A_eq=[[big, -1]], b_eq=[0], bounds=[(big, None), (0, None)])),
        ):
            with pytest.raises(xd.LimitError, match=f"{where}.*too many digits"):
                xd.certify(problem)
    monkeypatch.setattr(faces, "MAX_LISTED_WALLS", 1)
    corners = [[bits >> i & 1 for i in range(5)] for bits in range(32) if bits.bit_count() in (2, 3)]
    assert xd.verify(xd.certify(V(corners))) and list(xd.certify(V(corners)).proof) == ["cuts"]
    monkeypatch.setattr(cuts, "MAX_PAIRS", 1)
    with pytest.raises(xd.LimitError, match="too degenerate"):
        xd.certify(V(corners))
    with pytest.raises(xd.LimitError, match="time limit"), xd.limits(time_limit=1e-9):
        xd.verify(FIXTURES / "square.json")


def test_a_file_that_packs_too_well_is_not_taken_for_a_bomb(tmp_path, monkeypatch):
    monkeypatch.setattr(checker, "UNPACKED_BYTES", 0)
    monkeypatch.setattr(checker, "UNPACKED_PER_BYTE", 9)
    xd.certify(H([[1]] * 2000, [1] * 2000)).save(tmp_path / "c.gz")
    assert xd.verify(tmp_path / "c.gz").ok


def test_a_certificate_is_tied_to_its_problem():
    A, b = [[0, 2], [1, 0], [0, -1], [-1, 0], [1, 0]], [2, 1, 0, 0, 1]
    assert xd.verify(fixture("square"), problem=H(A, b))
    wedge = xd.Vlp([[1, 0], [0, 1]], [[-2, -1], [-1, -2]], [-2, -3])
    for name, other, part in (
        ("square", H(A[1:], b[1:]), "1 of its inequalities"),
        ("square", H([*A, [1, 1]], [*b, 1]), "lacks 1 of the given problem's inequalities"),
        ("square", H(A, b, [[1, 1]], [1]), "lacks 1 of the given problem's equations"),
        ("square", H([[1]], [1]), "dimension is 2, not 1"),
        ("square", V([[0, 0]]), "by generators"),
        ("square", wedge, "about a polyhedron"),
        ("upper-image", H(A, b), "not a polyhedron"),
        ("upper-image", wedge, "differ in b"),
    ):
        result = xd.verify(fixture(name), problem=other)
        assert not result and part in result.message


def test_wrong_arguments():
    for call in (
        lambda: xd.certify("cube.ine"),
        lambda: xd.verify(3),
        lambda: xd.verify(fixture("square"), problem=3),
    ):
        with pytest.raises(xd.InputError, match="expected a"):
            call()


def test_the_commands(tmp_path):
    packed, forged = tmp_path / "cube.json.gz", tmp_path / "forged.json"
    assert run("certify", CUBE, "-o", packed).returncode == 0
    printed = run("certify", CUBE).stdout
    assert printed == gzip.decompress(packed.read_bytes()).decode()
    assert list(json.loads(printed)) == ["format", "version", "problem", "answer", "proof"]
    done = run("verify", "-", "--problem", CUBE, "--json", input=printed)
    assert (done.returncode, json.loads(done.stdout)["ok"]) == (0, True)
    forged.write_text(json.dumps(edited("square", {"problem.b.2": "2"})))
    done = run("verify", forged)
    assert (done.returncode, done.stdout.split()[:2]) == (1, ["rejected:", "completeness:"])
    done = run("verify", tmp_path / "absent.json")
    assert (done.returncode, done.stdout) == (2, "") and "cannot be read" in done.stderr
