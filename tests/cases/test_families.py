import hashlib
from fractions import Fraction

import numpy as np
import pytest

import exactdd as xd
from exactdd.cases.shrinking import shrink
from exactdd.stress.jobs import FAMILIES_VERSION
from exactdd.tasks import Case, Contract, contract_of, supports
from exactdd.tasks.drawing import seeded_case


def sample(family, count=8, **contract):
    return [seeded_case(1, family, number, Contract.of(**contract)) for number in range(count)]


def tight_rows(case, vertex):
    return sum(sum(Fraction(x) * y for x, y in zip(a, vertex)) == b for a, b in zip(case.A, case.b))


def test_a_seed_gives_the_same_cases_for_as_long_as_the_version_stands():
    contracts = [Contract(), Contract(task="facets", rays=True), Contract(task="vlp", max_dim=2)]
    text = "".join(repr(seeded_case(0, f, 0, c)) for c in contracts for f in c.families())
    assert (FAMILIES_VERSION, hashlib.sha256(text.encode()).hexdigest()[:12]) == (1, "87d4bb926ebe")


def test_the_families_are_what_their_names_say():
    assert all(case.exact.is_empty for case in sample("empty"))
    assert all(case.exact.lines for case in sample("lines") + sample("lines", task="facets", rays=True))
    assert all(0 <= case.exact.dim < case.dim for case in sample("flat") + sample("flat", task="facets"))
    assert all(case.exact.redundant for case in sample("redundant"))
    assert all(np.abs(case.exact.floats.vertices).min() > 500 for case in sample("far-from-origin"))
    assert sum(any(tight_rows(c, v) > c.dim for v in c.exact.vertices) for c in sample("degenerate", 20)) > 10
    for family in ("thin", "nearly-parallel"):
        assert sum(map(Contract(well_conditioned=True).admits, sample(family))) <= 2


def test_a_contract_is_kept():
    for family in Contract(interior_point=True, unbounded=False).families():
        for case in sample(family, 4, interior_point=True, unbounded=False, max_dim=3):
            point = list(map(Fraction, case.interior_point))
            assert case.exact.is_bounded and case.dim <= 3
            assert all(np.dot(list(map(Fraction, a)), point) < b for a, b in zip(case.A, case.b) if a.any())


def test_the_exact_upper_image_is_that_of_the_solver():
    for family in ("generic", "degenerate", "thin", "flat"):
        for case in sample(family, 2, task="vlp", unbounded=False, empty=False, max_dim=3):
            assert xd.solve(case.problem).upper_image == case.exact


def test_the_contract_is_read_from_the_signature():
    assert contract_of(lambda points: 0).task == "facets"
    assert contract_of(lambda C, A, b, tol=1: 0).task == "vlp"
    declared = supports(unbounded=False, max_dim=3)(lambda A, b, interior_point: 0)
    assert contract_of(declared) == Contract(unbounded=False, max_dim=3, interior_point=True)
    assert contract_of(declared, min_dim=5).max_dim == 5


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: supports(min_dim=3, max_dim=2), "dimensions"),
        (lambda: contract_of(lambda *args: 0), "name its task"),
        (lambda: Contract().families("thinn"), "unknown family"),
        (lambda: Contract(interior_point=True).families("flat"), "rule out"),
        (lambda: Case.of(A=[["1/3"]], b=[1]), "not exactly a float64"),
        (lambda: Case.of(A=[[1]], b=[1, 2]), "has 2 entries"),
        (lambda: Case.of(points=[[1]], rays=[[1, 2]]), "columns"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(xd.InputError, match=message):
        mistake()


def test_a_case_is_rebuilt_from_its_repr():
    for case in sample("nearly-degenerate", 3) + sample("lines", 2, task="facets", rays=True):
        assert eval(repr(case)) == case


def test_shrinking_lowers_rows_dimension_and_digits_within_the_contract():
    contract = Contract(unbounded=False, flat=False, empty=False)
    (case,) = sample("far-from-origin", 1, unbounded=False, min_dim=4)
    steps = shrink(case.numbers, lambda numbers: contract.admits(Case(case.task, numbers)), lambda _: True)
    *tried, small = (Case(case.task, numbers) for numbers in steps)
    assert small.A.shape == (3, 2) and np.abs(small.A).max() == np.abs(small.b).max() == 1
    assert all(candidate.exact.is_bounded and candidate.exact.dim == candidate.dim for candidate in tried)
