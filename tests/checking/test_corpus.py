import json
from fractions import Fraction

import pytest

import exactdd as xd
from exactdd.checking import Criteria
from exactdd.checking.findings.report import check_json
from exactdd.tasks.registry import task_named
from exactdd.testing import Case
from tests.checking.witnesses import recheck
from tests.support import CORPUS, corpus_cases, corpus_file


@pytest.mark.parametrize("case", corpus_cases("claims/expected.tsv"))
def test_claims_get_their_verdict_and_finding(case):
    problem, claim = (corpus_file(f"claims/{case['case']}.{part}.json") for part in ("problem", "claim"))
    result = xd.check(xd.read(problem), claim)
    assert result.verdict == case["verdict"]
    assert result.ok == (case["verdict"] in ("exact", "close"))
    assert case["finding"] in ("-", *(finding.kind for finding in result.findings))
    recheck(result)
    assert str(result).startswith(case["verdict"] + ": ")
    assert Fraction(json.loads(json.dumps(check_json(result)))["max_error"]) == result.max_error


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize("name", ["ex05", "ex10"])
def test_bensolve_is_right_on_its_examples(name):
    assert xd.check(xd.read(corpus_file(f"vlp/{name}.vlp")), corpus_file(f"vlp/{name}_img_p.sol")).ok


@pytest.mark.parametrize(
    ("name", "extra"), [("10-12-844-a", 2), slow("10-12-857-a", 1), slow("10-338-3722-a", 48)]
)
def test_bensolve_lists_extra_points_where_inner_does_not(name, extra):
    result = xd.check(xd.read(corpus_file(f"vlp/{name}.vlp")), corpus_file(f"vlp/{name}_img_p.sol"))
    assert (result.verdict, sum(result.counts.values())) == ("redundant", extra)
    recheck(result)
    assert xd.check(result.exact, corpus_file(f"vlp/{name}.res")).ok


@pytest.mark.slow
def test_inner_is_exact_on_22_objectives():
    problem, claim = (corpus_file(f"vlp/22-8-25-a.{suffix}") for suffix in ("vlp", "res"))
    assert xd.check(xd.read(problem), claim).verdict == "exact"


def hard_claims(name, key):
    if not (CORPUS / name).exists():
        return [pytest.param(None, marks=pytest.mark.no_corpus, id="no-corpus")]
    cases = map(json.loads, (CORPUS / name).read_text().splitlines())
    return [pytest.param(case, id=case[key]) for case in cases]


@pytest.mark.parametrize("case", hard_claims("verdicts.jsonl", "case"))
def test_hard_claims_are_judged_fairly(case):
    problem, claim = case["problem"], dict(case["claim"])
    build = xd.Polyhedron.from_inequalities if "A" in problem else xd.Polyhedron.from_generators
    if "A" in claim:
        claim = {
            "facets": (claim["A"], claim["b"]),
            "equations": (claim.get("A_eq", []), claim.get("b_eq", [])),
        }
    result = xd.check(build(**problem), **claim)
    assert result.verdict in case["fair"], result
    assert (result.backward_error is None) == result.ok
    recheck(result)
    assert str(result).startswith(result.verdict)


@pytest.mark.parametrize("case", hard_claims("scales.jsonl", "name"))
def test_sets_with_several_scales_are_judged_fairly(case):
    if "task" in case:
        task, inputs = task_named(case["task"]), Case.of(task=case["task"], **case["inputs"]).numbers
        result = task.judge(inputs, task.read(case["claim"], inputs), Criteria.of(**case["options"]))
    else:
        build = xd.Polyhedron.from_inequalities if "A" in case["problem"] else xd.Polyhedron.from_generators
        result = xd.check(build(**case["problem"]), **case["claim"], **case["options"])
    assert result.verdict in case["fair"], result
