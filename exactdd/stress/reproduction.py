"""A failing case as a pytest test."""

from typing import Any

from exactdd.arithmetic import number_text
from exactdd.cases.inputs import literal
from exactdd.checking import Criteria
from exactdd.stress.targets import Command
from exactdd.tasks import Case, Contract

_WIDTH = 100


def pytest_case(
    kind: str, implementation: str, case: Case, options: dict[str, Any], home: str | None = None
) -> str:
    """`implementation` is Python text, or a name in the module `home`."""
    names = "Case, Command" if implementation.startswith(f"{Command.__name__}(") else "Case"
    lines = [
        f"from exactdd.testing import {names}, assert_solves",
        *([f"from {home} import {implementation.partition('.')[0]}"] if home else []),
        "",
        "",
        f"def test_{kind.replace('-', '_').lower()}():",
        "    case = Case.of(",
    ]
    for name, part in case.inputs.items():
        line = f"        {name}={literal(part)},"
        rows = [f"        {name}=[", *(f"            {literal(row)}," for row in part), "        ],"]
        lines += [line] if len(line) <= _WIDTH else rows
    keywords = "".join(f", {name}={value!r}" for name, value in options.items())
    return "\n".join([*lines, "    )", f"    assert_solves({implementation}, case{keywords})", ""])


def calling_options(contract: Contract, overrides: dict[str, Any], criteria: Criteria) -> dict[str, Any]:
    """The keywords that make `assert_solves` call and judge as a run did."""
    options: dict[str, Any] = {
        name: getattr(contract, name)
        for name in ("interior_point", "rays")
        if getattr(contract, name) or name in overrides
    }
    if (tol := criteria.tol) != Criteria.of().tol:
        options["tol"] = float(tol) if Criteria.of(float(tol)).tol == tol else number_text(tol)
    return options | ({"allow": ",".join(criteria.allow)} if criteria.allow else {})
