"""`describe` of an empty set."""

import json

import pytest
from click.testing import CliRunner

from exactdd.cli.app import main

MODEL = """Minimize
 {}
Subject To
 idle: 0 x <= 1
 loose: x + y <= 9
 sum: x + y = 1
Bounds
 x >= 1.5
End
"""


def describe(text, *flags):
    done = CliRunner().invoke(main, ["describe", "-", *flags], input=text)
    assert done.exit_code == 0 and not done.stderr, done.output
    return done.stdout


def test_a_model_names_its_rows_and_bounds():
    assert describe(MODEL.format("x")).splitlines()[2:] == [
        "  row sum = 1",
        "  variable x >= 1.5",
        "  variable y >= 0",
    ]
    names = json.loads(describe(MODEL.format("x"), "--json"))["conflict_names"]
    assert names[:2] == [
        {"row": "sum", "relation": "=", "bound": "1"},
        {"variable": "x", "relation": ">=", "bound": "3/2"},
    ]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("linearity 1 1\nbegin\n3 3 integer\n1 -1 0\n5 0 -1\n-2 1 0\nend\n", [1, 3]),
        (MODEL.format("x + [ x ^ 2 ] / 2"), [2, 3, 4]),
    ],
)
def test_other_files_get_the_numbers_of_the_rows(text, rows):
    assert json.loads(describe(text, "--json"))["conflict"] == rows
    assert describe(text).endswith(f"rows in conflict: {' '.join(map(str, rows))}\n")
