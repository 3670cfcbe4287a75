"""A mistaken command is refused before any case runs, so Qhull is not blamed for it."""

import pytest

from exactdd import InputError
from exactdd.stress.exchange import contract_for
from exactdd.stress.targets import Command


@pytest.mark.parametrize(
    ("line", "keywords", "message"),
    [
        *((line, {}, "run 'qhalf Fp'") for line in ("qhalf p", "qconvex p", "qconvex o", "qconvex Fx")),
        *((line, {}, "run 'qhalf Fp'") for line in ("qconvex", "qconvex n p", "qdelaunay n")),
        ("qconvex n", {"task": "vertices"}, "does not do the task vertices"),
        ("qhalf Fp", {"max_dim": 1}, "at least 2 dimensions"),
        ("qconvex QbB n", {}, "another problem"),
        ("qconvex n {input}", {}, "after TI"),
        ("wrapper qconvex n", {}, "--task facets"),
    ],
)
def test_mistakes(line, keywords, message):
    with pytest.raises(InputError, match=message):
        contract_for(Command(line, "qhull"), keywords)


@pytest.mark.parametrize(
    ("line", "task"),
    [
        ("env A=1 qconvex n", "facets"),
        ("qhull Qt s n TI {input} TO {output}", "facets"),
        ("qhull H Fp", "vertices"),
        ("my-program p", "vertices"),
    ],
)
def test_the_program_picks_the_task(line, task):
    assert contract_for(Command(line, "qhull"), {}).task == task
