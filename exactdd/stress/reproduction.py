"""A failing case as a pytest test."""

from fractions import Fraction
from typing import Any

from exactdd.cases import Case, Contract
from exactdd.cases.case import literal
from exactdd.checking.allowance import DEFAULT_TOL, read_tolerance
from exactdd.stress.targets import Command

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


def calling_options(
    contract: Contract, overrides: dict[str, Any], tol: Any, allow: tuple[str, ...]
) -> dict[str, Any]:
    """The keywords that make `assert_solves` call and judge as a run did."""
    options: dict[str, Any] = {
        name: getattr(contract, name)
        for name in ("interior_point", "rays")
        if getattr(contract, name) or name in overrides
    }
    tolerance: Fraction = read_tolerance(tol)
    if tolerance != read_tolerance(DEFAULT_TOL):
        options["tol"] = float(tolerance) if read_tolerance(float(tolerance)) == tolerance else str(tol)
    return options | ({"allow": ",".join(allow)} if allow else {})
