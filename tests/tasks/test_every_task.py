"""What holds for each task in the registry. A new task needs a function in sound.py and two in slips.py."""

import json
import os
from functools import cache, partial
from itertools import product

import pytest

from exactdd.checking import Criteria
from exactdd.stress.exchange import problem_json
from exactdd.stress.judging import Judge
from exactdd.stress.protocol import call, reply_from
from exactdd.tasks import TASKS, Case, Contract, contract_of
from exactdd.tasks.drawing import seeded_case
from tests.tasks import sound
from tests.tasks.exact import rounded_answer
from tests.tasks.slips import SLIPS

IS_THOROUGH = bool(os.environ.get("EXACTDD_THOROUGH"))
SEEDS = range(5 if IS_THOROUGH else 1)
drawn = cache(seeded_case)


def forms_of(task):
    return [
        {},
        *[{"equations": True}] * (not TASKS[task].hulls[0] and not TASKS[task].is_stepwise),
        *[{"orthant": True}] * TASKS[task].is_stepwise,
        *[{"points": True}] * TASKS[task].may_take_points,
    ]


def outcomes(function, count, seed, **keywords):
    """Of the cases that `stress` would run, as they are asked for."""
    contract = contract_of(function, **keywords)
    judge, families = (
        Judge(partial(call, function, contract=contract), contract, Criteria.of()),
        contract.families(),
    )
    for index in range(count):
        number, place = divmod(index, len(families))
        case = drawn(seed, families[place], number, contract)
        yield case, judge.outcome(case)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("task", TASKS)
def test_sound_floats_pass_well_conditioned_cases(task, seed):
    count = 90 if IS_THOROUGH else 6
    for case, outcome in outcomes(sound.of_task(task), count, seed, task=task, well_conditioned=True):
        assert outcome.kind == "ok", f"{case}\n{outcome.report}"


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("task", "name"), [(task, name) for task in TASKS for name in SLIPS[task]])
def test_a_slip_is_wrong_within_90_cases(task, name, seed):
    found = outcomes(SLIPS[task][name], 90, seed, task=task, well_conditioned=True)
    assert any(outcome.verdict == "wrong" for _, outcome in found)


@pytest.mark.parametrize("task", TASKS)
def test_the_exact_answer_passes_in_every_family_and_form(task):
    for form in forms_of(task):
        contract = Contract.of(task=task, max_dim=4 if IS_THOROUGH else 2, **form)
        judge = Judge(lambda case: reply_from(rounded_answer(case), case, None), contract, Criteria.of())
        for family, number in product(contract.families(), range(20 if IS_THOROUGH else 1)):
            outcome = judge.outcome(case := seeded_case(0, family, number, contract))
            assert outcome.kind == "ok", f"{case}\n{outcome.report}"


@pytest.mark.parametrize("task", ["empty", "bounded", "contains", "subset", "disjoint"])
def test_yes_and_no_each_come_up_often(task):
    contract = Contract.of(task=task, well_conditioned=True)
    cases = [drawn(0, family, number, contract) for family in contract.families() for number in range(10)]
    assert 6 <= sum(map(rounded_answer, cases)) <= 24


def test_each_task_has_two_slips():
    assert [task for task in TASKS if len(SLIPS[task]) < 2] == []


@pytest.mark.parametrize("task", TASKS)
def test_a_case_is_rebuilt_from_its_repr_and_from_its_json(task):
    for form in forms_of(task):
        contract = Contract.of(task=task, max_dim=2, **form)
        case = seeded_case(0, "nearly-degenerate", 0, contract)
        assert eval(repr(case)) == case == Case.of(task=task, **json.loads(problem_json(case, contract)))
