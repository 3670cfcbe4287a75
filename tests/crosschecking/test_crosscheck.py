import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings

import exactdd as xd
from exactdd.crosschecking import runner
from exactdd.crosschecking.as_json import crosscheck_json
from exactdd.dd import FORMULAS, isedge
from exactdd.dd.fast_points import ExactTable
from exactdd.formats.json_format import dump_json
from tests.dd.systems import systems
from tests.support import ROOT, corpus_cases, corpus_file

TRIANGLE_CUT = [[-1, 0], [0, -1], [-3, -7]], [0, 0, -1]


def find(report, arithmetic, big_m=None):
    (run,) = [r for r in report.runs if (r.arithmetic, r.big_m) == (arithmetic, big_m)]
    return run


@pytest.fixture(scope="module")
def example():
    return xd.crosscheck(xd.read(ROOT / "examples/upper-image.ine"))


@pytest.mark.parametrize("case", corpus_cases(where=lambda row: row["file"].startswith("upper-images/")))
def test_upper_images(case):
    polyhedron = xd.read(corpus_file(case["file"]))
    dim = polyhedron.ambient_dim
    bound = max(sum(v) for v in polyhedron.vertices) + sum(polyhedron.given.b[:dim])
    report = xd.crosscheck(polyhedron, [1e4, 1e12, bound, bound / 2])
    assert report.ok and report.plan.is_upper_image and not report.oracle_disagreements
    assert (len(report.vertices), len(report.rays)) == (int(case["vertices"]), int(case["rays"]))
    assert bound == report.min_big_m <= report.min_big_m_online < report.valid_big_m
    for run in report.runs:
        if run.big_m is not None and run.big_m <= bound:
            assert run.cause == "small-m" and run.first_divergence
        elif run.is_exact:
            assert run.agrees and run.vertices == report.vertices
    assert [find(report, "float64", m).cause for m in (None, 10**4, 10**12)] == [None, None, "large-m"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    corpus_cases(
        where=lambda r: r["given"] == "H" and int(r["vertices"]) <= 300 and "bench" not in r["file"]
    ),
)
def test_corpus(case):
    report = xd.crosscheck(xd.read(corpus_file(case["file"])), big_m=[])
    counts = tuple(int(case[key]) for key in ("vertices", "rays", "lines"))
    assert report.ok and (len(report.vertices), len(report.rays), len(report.lines)) == counts


@settings(max_examples=max(40, settings().max_examples // 4))
@given(systems())
def test_any_system_gets_a_full_report(system):
    polyhedron = xd.Polyhedron.from_inequalities(**system)
    report = xd.crosscheck(polyhedron, [1, 1e17])
    assert report.ok and (report.vertices, report.rays) == (polyhedron.vertices, polyhedron.rays)
    assert find(report, "float64").agrees and find(report, "float64", report.valid_big_m).agrees
    assert find(report, "mpq", 1).agrees == (report.min_big_m < 1)
    for run in report.runs:
        assert run.agrees == (run.cause is None) == (run.first_divergence is None)
    assert len(crosscheck_json(report)["runs"]) == len(report.runs) and "Valid M" in str(report)


def test_the_example_fails_at_a_large_m_and_each_remedy_works(example):
    run = find(example, "float64", 10**12)
    assert run.cause == "large-m" and run.max_error > 1e-5 > find(example, "float64", 10**4).max_error
    assert [(r.big_m, r.formula) for r in run.remedies] == [
        (10**4, "lerp"),
        (10**12, "weighted"),
        (None, "lerp"),
    ]
    weighted = xd.crosscheck(xd.read(ROOT / "examples/upper-image.ine"), 1e12, formula="weighted")
    assert find(weighted, "float64", 10**12).agrees


def test_a_replay_repeats_the_run_and_shows_its_divergence():
    example = xd.crosscheck(xd.read(ROOT / "examples/upper-image.ine"), 1e8, tol=1e-7)
    run = find(example, "float64", 10**8)
    at = run.first_divergence
    steps, exact_steps = list(example.replay(run)), list(example.replay(example.exact_twin(run)))
    last = steps[-1].after
    assert sorted(p for v, p in last.vertices.items() if v not in last.artificial) == list(run.vertices)
    same = [(s.plus, s.minus) == (e.plus, e.minus) for s, e in zip(steps, exact_steps)]
    assert at.kind == "wrong-side" and same.index(False) + 1 == at.cut
    cut = example.plan.cuts[at.cut - 1]
    assert at.size == sum(a * x for a, x in zip(cut.a, at.exact)) - cut.b != at.computed_slack


def test_a_report_can_be_pickled(example):
    assert pickle.loads(pickle.dumps(example)) == example


def test_a_drift_has_its_size():
    at = find(xd.crosscheck(TRIANGLE_CUT, 1e12), "float64", 10**12).first_divergence
    assert (at.cut, at.kind) == (1, "drifted")
    assert at.size == max(abs(x - Fraction(y)) for x, y in zip(at.exact, at.computed)) > 1e-6


def test_the_online_bound_covers_every_step():
    report = xd.crosscheck(([[-1, 0], [0, -1], [-1, -10], [0, -10]], [0, 0, -10, -9]), 5)
    assert (report.min_big_m, report.min_big_m_online) == (Fraction(19, 10), 10)
    assert not report.failures


def test_a_huge_m_is_not_blamed_for_what_rounding_does():
    tiny_square = [[-1, 0], [0, -1], [1, 0], [0, 1], [1, 1]], [0, 0, "1e-10", "1e-10", "1.5e-10"]
    report = xd.crosscheck(tiny_square, 1e12)
    assert {find(report, "float64", m).cause for m in (None, 10**12)} == {"rounding"}
    assert find(report, "float64").remedies[0].zero_tol == Fraction(1, 10**12)
    assert find(xd.crosscheck(tiny_square, [], zero_tol=1e-12), "float64").agrees


def test_a_modest_m_is_blamed_when_a_smaller_one_works():
    small_triangle = TRIANGLE_CUT[0], [0, 0, "-1e-8"]
    run = find(xd.crosscheck(small_triangle, 100), "float64", 100)
    assert run.cause == "large-m" and run.remedies[0].big_m < 100


def test_tol_sets_the_allowance():
    assert find(xd.crosscheck(TRIANGLE_CUT, 1e12, tol=0.01), "float64", 10**12).agrees
    assert find(xd.crosscheck(TRIANGLE_CUT, [], tol=0), "float64").cause == "rounding"


def test_merged_vertices_do_not_agree_and_are_called_merged():
    report = xd.crosscheck(([[-1, 0], [0, -1], [1, 0], [0, 1], [1, 1]], [0, 0, 1, 1, "1.9999999999"]), [])
    run = find(report, "float64")
    assert (run.agrees, len(run.vertices), run.merged) == (False, 4, 1)
    assert "close vertices are merged" in " ".join(str(report).split())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "size", ["1e39", "1e308", "1e400", "1e-400", "1" + "0" * 5000 + "1"], ids=lambda s: s[:6]
)
def test_numbers_beyond_the_floats_are_a_finding(size):
    report = xd.crosscheck(([[-1, 0], [0, -1], [1, 3], [size, 1]], [0, 0, size, size]), [1, size])
    assert report.ok and not find(report, "float32").agrees
    assert str(report) and crosscheck_json(report)
    for run in report.runs:
        assert len(list(report.replay(run))) == run.cuts_made


def test_a_float_run_that_explodes_is_stopped():
    def careless_in_floats(P, u, v):
        is_float = isinstance(P.coordinates(u)[0], float)
        return P.facets_of[u] & P.facets_of[v] if is_float else isedge(P, u, v)

    report = xd.crosscheck(xd.read(ROOT / "examples/upper-image.ine"), [], edge_test=careless_in_floats)
    run = find(report, "float64", report.valid_big_m)
    assert report.ok and "number of vertices passes" in run.stopped and run.cuts_made < 40


def shares_enough_rows(P, u, v):
    common = P.facets_of[u] & P.facets_of[v]
    return common if len(common) >= len(P.coordinates(u)) - 1 else None


def test_the_oracle_catches_an_edge_test_that_only_counts_rows():
    signs = list(product([1, -1], repeat=5))
    cross_polytope = signs, [1] * len(signs)
    assert xd.crosscheck(cross_polytope, []).ok
    report = xd.crosscheck(cross_polytope, [], edge_test=shares_enough_rows)
    wrong = report.oracle_disagreements[0]
    assert not report.ok and wrong.said_edge and wrong.rank < wrong.edge_rank == 4
    cuts = report.plan.cuts[: wrong.cut - 1]
    rows = [(-1, *signs[i]) for i in (*report.plan.start_rows, *(cut.row for cut in cuts))] + [
        (1, 0, 0, 0, 0, 0)
    ]
    tight = [row for row in rows if not any(np.dot(row, generator) for generator in wrong.pair)]
    assert wrong.run.big_m is None and len(tight) >= 4 and np.linalg.matrix_rank(tight) == wrong.rank
    assert (
        f"have rank {wrong.rank}" in " ".join(str(report).split())
        and crosscheck_json(report)["oracle_disagreements"]
    )


def test_the_oracle_checks_a_no_as_well():
    report = xd.crosscheck(TRIANGLE_CUT, [], edge_test=lambda P, u, v: None)
    assert not report.ok and {wrong.said_edge for wrong in report.oracle_disagreements} == {False}
    assert len(report.oracle_disagreements) == report.edge_tests == 8
    assert {run.cause for run in report.runs} == {"bug"}


@pytest.mark.parametrize(("side", "said"), [(0, 1), (0, -1), (1, 0), (1, -1), (-1, 0), (-1, 1)])
def test_the_oracle_catches_a_run_that_puts_a_vertex_on_the_wrong_side(monkeypatch, side, said):
    """The slip comes at `x + y <= 1`, which has vertices of the unit square on all three sides."""
    honest, vertex = ExactTable.split, {1: (1, 0, 0), 0: (1, 1, 0), -1: (1, 1, 1)}[side]

    def split(table, row):
        groups = dict(zip((0, -1), honest(table, row)))
        if tuple(row[0]) == (1, -1, -1):
            slot = next(slot for slot, member in table.members.items() if member == vertex)
            groups = {
                key: [s for s in slots if s != slot] + [slot] * (key == said) for key, slots in groups.items()
            }
        return groups[0], groups[-1]

    square = [[-1, 0], [0, -1], [1, 0], [0, 1], [1, 1]], [0, 0, 1, 1, 1]
    assert xd.crosscheck(square, [])
    monkeypatch.setattr(ExactTable, "split", split)
    report = xd.crosscheck(square, [])
    assert not report.ok and not report.oracle_disagreements
    assert {(m.cut, m.member, m.said_side, m.side) for m in report.misplacements} == {(3, vertex, said, side)}
    assert find(report, "mpq").first_divergence.kind == "wrong-side"
    assert "the plane, but lies" in " ".join(str(report).split()) and report.to_html()
    assert crosscheck_json(report)["misplacements"][0]["said_side"] == said


def test_the_report_counts_what_was_checked():
    """One cut takes the apex from its two directions, or from two artificial vertices, in four exact runs."""
    report, asked = xd.crosscheck(TRIANGLE_CUT, []), []
    assert (report.placements, report.edges, report.edge_tests) == (12, 8, 8)
    assert "12 sides of a cut and 8 edges" in str(report) and "edge test" not in str(report)
    report = xd.crosscheck(TRIANGLE_CUT, [], edge_test=lambda *pair: asked.append(pair) or isedge(*pair))
    assert "from 8 calls of the edge test" in " ".join(str(report).split())
    assert len(asked) == 16  # as many again in floats


def test_a_report_is_true_only_if_it_is_ok(example):
    assert example and example.failures
    assert not xd.crosscheck(TRIANGLE_CUT, [], edge_test=lambda P, u, v: None)


def test_an_exact_run_that_is_wrong_at_a_valid_m_is_a_bug(monkeypatch):
    honest = runner.Runner.run

    def drops_a_ray(self, settings, *more):
        run = honest(self, settings, *more)
        return replace(run, rays=run.rays[1:]) if run.big_m and run.arithmetic == "mpq" else run

    monkeypatch.setattr(runner.Runner, "run", drops_a_ray)
    report = xd.crosscheck(TRIANGLE_CUT, 1)
    run = find(report, "mpq", 1)
    assert not report.ok and (run.cause, run.first_divergence.kind, run.first_divergence.of) == (
        "bug",
        "lost",
        "ray",
    )


def test_generators_are_run_through_their_facets():
    polyhedron = xd.Polyhedron.from_generators(
        [[0, 0, 1, 0], [3, 1, 1, 0], [1, 1, 1, 0]], [[0, 1, 0, 0]], [[0, 0, 0, 1]]
    )
    report = xd.crosscheck(polyhedron, 100)
    assert report.ok and not report.failures and report.given == "generators"
    assert report.vertices == ((0, 0, 1, 0), (3, 1, 1, 0)) and "use its facets" in str(report)
    assert xd.crosscheck(xd.Polyhedron.from_generators([], ambient_dim=2)).vertices == ()


@pytest.mark.parametrize(
    "options, message",
    [
        ({"big_m": [10, 0]}, "M must be positive"),
        ({"big_m": float("inf")}, "not a finite number"),
        ({"zero_tol": -1}, "must not be negative"),
        ({"tol": 1}, "below 1"),
        ({"formula": "mean"}, "formula must be"),
        ({"order": "best"}, "order must be"),
        ({"eps": 0.1}, "vector optimization problem only"),
        ({"problem": "cube.ine"}, "takes a Polyhedron"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(xd.InputError, match=message):
        xd.crosscheck(**{"problem": TRIANGLE_CUT, **options})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(s, marks=pytest.mark.slow) for s in range(3, 30))]
)
def test_badly_scaled_systems_end_in_a_report(seed):
    random = Random(seed)

    def number():
        return random.randint(-3, 3) * Fraction(10) ** random.choice(exponents) + random.choice(nudges)

    for _ in range(12):
        dim, count = random.randint(1, 4), random.randint(1, 8)
        exponents = random.choice([[0], [0, 0, 5, -5], [0, 0, 20, -20], [0, 0, 0, 200, -200], [-9]])
        nudges = random.choice([[0], [0, 0, Fraction(1, 10**9)]])
        rows = [[number() for _ in range(dim)] for _ in range(count)], [abs(number()) for _ in range(count)]
        report = xd.crosscheck(
            rows, [1, 1e17], zero_tol=random.choice([None, 0]), formula=random.choice(FORMULAS)
        )
        assert report.ok and str(report) and dump_json(crosscheck_json(report))
        for run in report.runs:
            assert run.agrees == (run.first_divergence is None)
            assert not run.agrees or (len(run.vertices), len(run.rays)) == (
                len(report.vertices),
                len(report.rays),
            )
