from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from exactdd import Polyhedron
from exactdd.arithmetic import dot
from exactdd.dd import Plan, Run, isedge
from exactdd.oracle import RankOracle, brute_force
from tests.dd.systems import answer, finished, systems, valid_m

more = settings(max_examples=max(150, settings().max_examples))


def steps_of_both_methods(plan, big_m):
    for m in (None, big_m):
        run = Run(plan.cone, m)
        for cut in plan.cuts:
            yield run, run.cut_ge(cut.a, cut.b)


@more
@given(systems())
def test_both_methods_and_the_engine_equal_brute_force(system):
    plan, truth, engine = (
        Plan.from_inequalities(**system),
        brute_force(**system),
        Polyhedron.from_inequalities(**system),
    )
    expected = truth.vertices, truth.rays
    assert answer(finished(plan)) == expected
    assert answer(finished(plan, valid_m(plan))) == expected
    assert (engine.vertices, engine.rays) == expected
    if truth.vertices:
        assert len(plan.lines) == len(truth.lines) == len(engine.lines)


@more
@given(systems(), st.integers(1, 6))
def test_isedge_equals_the_oracle_on_all_pairs_after_every_cut(system, big_m):
    plan = Plan.from_inequalities(**system)
    cone = plan.cone
    for m in (None, big_m):
        rows = [(dot(n, cone.apex), *n) for n in cone.normals + cone.within]  # tightness ignores the sign
        rows += [(m + dot(cone.cap_normal, cone.apex), *cone.cap_normal)] if m else []
        run = Run(cone, m)
        for cut in plan.cuts:
            P = run.cut_ge(cut.a, cut.b).after
            rows.append((cut.b, *cut.a))
            oracle = RankOracle(rows, system["ambient_dim"])
            generators = {v: (int(v in P.vertices), *P.coordinates(v)) for v in P.facets_of}
            for u, v in combinations(generators, 2):
                assert (isedge(P, u, v) is not None) == oracle.adjacent(generators[u], generators[v])


@given(systems(), st.sampled_from([None, 2, 1000]))
def test_fraction_equals_mpq_under_either_formula(system, big_m):
    plan = Plan.from_inequalities(**system)
    expected = finished(plan, big_m)
    for formula in ("lerp", "weighted"):
        run = finished(plan, big_m, arithmetic="mpq", formula=formula)
        assert (run.lists, answer(run)) == (expected.lists, answer(expected))


@given(systems(), st.randoms(use_true_random=False))
def test_the_order_of_the_rows_does_not_matter(system, random):
    plan = Plan.from_inequalities(**system)
    expected, cuts = answer(finished(plan)), random.sample(plan.cuts, len(plan.cuts))
    assert answer(finished(plan, None, cuts)) == answer(finished(plan, valid_m(plan), cuts)) == expected
    order = random.sample(range(len(system["A"])), len(system["A"]))
    other = Plan.from_inequalities(**{**system, **{key: [system[key][i] for i in order] for key in "Ab"}})
    assert answer(finished(other)) == answer(finished(other, valid_m(other))) == expected


@given(
    systems(), st.sampled_from(["fraction", "mpq", "float64", "float32"]), st.sampled_from([None, 3, 10**9])
)
def test_the_lists_mirror_each_other_after_every_cut(system, arithmetic, big_m):
    plan = Plan.from_inequalities(**system)
    run = Run(plan.cone, big_m, arithmetic=arithmetic)
    for P in [run.lists, *(run.cut_ge(cut.a, cut.b).after for cut in plan.cuts)]:
        assert set(P.facets_of) == set(P.vertices) | set(P.directions)
        by_member = {(v, f) for v, facets in P.facets_of.items() for f in facets}
        assert by_member == {(v, f) for f, members in P.members_of.items() for v in members}


@given(systems())
def test_trap_7_no_exact_new_vertex_is_there_already(system):
    for _, step in steps_of_both_methods(Plan.from_inequalities(**system), 5):
        assert not step.coincident
        assert len(set(step.after.vertices.values())) == len(step.after.vertices)


@given(systems())
def test_m_is_valid_exactly_when_it_exceeds_the_highest_vertex(system):
    plan = Plan.from_inequalities(**system)
    expected, bound = answer(finished(plan)), valid_m(plan) - 1
    assert answer(finished(plan, bound + (bound or 1) / 10**30 if bound else 1)) == expected
    if bound:
        assert len(finished(plan, bound).vertices) < len(expected[0])
