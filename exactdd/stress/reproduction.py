"""A failing case as a pytest test, and its files."""

import hashlib
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from exactdd.arithmetic import number_text
from exactdd.cases.inputs import literal
from exactdd.checking import Criteria
from exactdd.errors import InputError
from exactdd.formats.atomic import write_atomically
from exactdd.stress.exchange import problem_json
from exactdd.stress.targets import Command
from exactdd.tasks import Case, Contract

_WIDTH = 100


def pytest_case(
    kind: str, implementation: str, case: Case, options: dict[str, Any], imports: Iterable[str] = ()
) -> str:
    """`implementation` is Python text, whose names the lines `imports` bring."""
    names = "Case, Command" if implementation.startswith(f"{Command.__name__}(") else "Case"
    lines = [
        f"from exactdd.testing import {names}, assert_solves",
        *imports,
        "",
        "",
        f"def test_{kind.replace('-', '_').lower()}():",
        "    case = Case.of(",
        *(f"        {name}={value!r}," for name, value in case.keywords.items()),
    ]
    for name, part in case.inputs.items():
        line = f"        {name}={literal(part)},"
        if len(line) <= _WIDTH:
            lines.append(line)
        else:
            lines += [f"        {name}=[", *(f"            {literal(row)}," for row in part), "        ],"]
    keywords = "".join(f", {name}={value!r}" for name, value in options.items())
    return "\n".join([*lines, "    )", f"    assert_solves({implementation}, case{keywords})", ""])


def calling_options(contract: Contract, overrides: Collection[str], criteria: Criteria) -> dict[str, Any]:
    """The keywords that make `assert_solves` call and judge as a run did."""
    options: dict[str, Any] = {
        name: getattr(contract, name)
        for name in ("interior_point", "rays", "equations", "orthant", "lists")
        if getattr(contract, name) or name in overrides
    }
    if (tol := criteria.tol) != Criteria.of().tol:
        options["tol"] = float(tol) if Criteria.of(float(tol)).tol == tol else number_text(tol)
    if criteria.scale:
        options["scale"] = ",".join(map(number_text, criteria.scale))
    if criteria.eps is not None:
        options["eps"] = number_text(criteria.eps)
    if criteria.side:
        options["side"] = criteria.side
    return options | ({"allow": ",".join(criteria.allow)} if criteria.allow else {})


def example_files(folder: Path, name: str) -> tuple[Path, Path]:
    """The problem and the test."""
    return folder / f"{name}.json", folder / f"test_{name.replace('-', '_')}.py"


def save_example(problem_file: Path, test_file: Path, case: Case, contract: Contract, test: str) -> None:
    try:
        problem_file.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{problem_file.parent}: cannot be made: {error.strerror}") from None
    write_atomically(problem_file, problem_json(case, contract))
    write_atomically(test_file, test)


def save_labelled(folder: Path, label: str, kind: str, case: Case, contract: Contract, test: str) -> str:
    """Under a name that no other failure overwrites. Says how that went."""
    label = "".join(c if c.isascii() and c.isalnum() else "_" for c in label).strip("_").removeprefix("test_")
    files = example_files(folder, f"{label}-{kind}-{hashlib.sha256(test.encode()).hexdigest()[:8]}")
    try:
        save_example(*files, case, contract, test)
    except InputError as error:
        return f"It was not saved: {error}"
    return f"Saved as {files[0]}, with {files[1].name} beside it."
