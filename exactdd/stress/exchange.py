"""The files that a program reads and writes."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.cases.inputs import literal
from exactdd.errors import InputError
from exactdd.formats import write
from exactdd.formats.json_format import load_json
from exactdd.formats.source import Source
from exactdd.stress import qhull_command
from exactdd.stress.plain import read_tables, tables_text
from exactdd.stress.protocol import arguments
from exactdd.stress.targets import Command
from exactdd.tasks import TASKS, Case, Contract
from exactdd.tasks.contract import EQUATIONS
from exactdd.tasks.registry import STEPWISE, task_named
from exactdd.tasks.task import Answer

_TABLES = re.compile(r"\s*[^\s\[{]\S*\s+\S")  # not JSON, and more than one word
_NO_RAYS = re.compile(rb'"rays"\s*:\s*\[\s*\]')
# What qconvex (True) and qhalf accept, by their manuals.
_QHULL_CONTRACTS = {True: {"flat": False}, False: {"interior_point": True, "unbounded": False}}


def contract_for(command: Command, keywords: dict[str, Any]) -> Contract:
    """The task is the first that can be exchanged in the command's format, unless it is named."""
    fitting = [task for task in TASKS.values() if command.exchange in ("plain", *task.exchanges)]
    is_qhull = command.exchange == "qhull"
    takes_points = is_qhull and qhull_command.takes_points(command, keywords.get("task"))
    named = keywords.get("task") or (STEPWISE if keywords.get("orthant") or keywords.get("lists") else None)
    task = task_named(named or next(t.name for t in fitting if t.hulls[0] == takes_points))
    if task not in fitting:
        raise InputError(f"a problem of the task {task.name!r} cannot be exchanged as {command.exchange}")
    defaults = _QHULL_CONTRACTS[task.hulls[0]] if is_qhull else {}
    contract = Contract.of(**{"task": task.name, **defaults, **keywords})
    carried = {
        "json": contract.by_name,
        "plain": contract.by_name,
        "qhull": list(defaults),
        "ine": ["rays"] * task.hulls[0] + EQUATIONS,
    }
    if lost := set(contract.by_name) - set(carried.get(command.exchange, EQUATIONS)):
        raise InputError(
            f"{min(lost)} cannot be exchanged as {command.exchange}: only json and plain can carry that here"
        )
    if is_qhull:
        qhull_command.check(command, contract)
    return contract


def problem_for_qhull(case: Case, contract: Contract) -> str:
    """Points; or an interior point, and halfspaces `a c` for `a·x + c <= 0`."""
    first = case.numbers.first
    rows = [row if first.is_hull else (*row[:-1], -row[-1]) for row in first.rows]
    start = [(first.dim, 1), case.interior_point] if contract.interior_point else []
    lines: list[Any] = [*start, [len(rows[0])], [len(rows)], *rows]
    return "".join(" ".join(map(literal, line)) + "\n" for line in lines)


def problem_json(case: Case, contract: Contract) -> str:
    """Each float has all its digits, so that readers in floats and in fractions get the same problem."""

    def text(value: Any) -> str:
        return f"[{', '.join(map(text, value))}]" if np.ndim(value) else f"{Decimal(float(value)):f}"

    positional, named = arguments(case, contract)
    return (
        "{\n" + ",\n".join(f' "{key}": {text(part)}' for key, part in (positional | named).items()) + "\n}\n"
    )


def problem_text(exchange: str, case: Case, contract: Contract) -> str:
    if exchange == "plain":
        positional, named = arguments(case, contract)
        return tables_text((positional | named).values())
    return problem_json(case, contract) if exchange == "json" else problem_for_qhull(case, contract)


def write_problem(path: Path, exchange: str, case: Case, contract: Contract) -> None:
    if exchange in ("ine", "vlp"):
        write(case.problem, path)
    else:
        path.write_text(problem_text(exchange, case, contract), encoding="ascii")


def read_answer(path: Path, exchange: str, case: Case, contract: Contract) -> Answer:
    """A file that lists only vertices means what a function's list of vertices means."""
    task, cone = TASKS[case.task], contract.cone_of(case)
    if exchange == "plain" and _TABLES.match(text := Source.open(path).text):
        return task.read(read_tables(text), case.numbers, cone)
    if task.is_stepwise:
        return task.read(load_json(Source.open(path)), case.numbers, cone)
    answer = task.read_file(path, case.numbers)
    if "rays" in answer and not len(answer["rays"]) and not _NO_RAYS.search(path.read_bytes()):
        return task.read({**answer, "rays": None}, case.numbers, cone)
    return answer


def file_names(exchange: str, case: Case) -> tuple[str, str]:
    """The answer has the name that cddlib's programs and bensolve choose by themselves."""
    if exchange == "ine":
        return (
            ("problem.ext", "problem.ine") if case.numbers.first.is_hull else ("problem.ine", "problem.ext")
        )
    return f"problem.{exchange}", "problem_img_p.sol" if exchange == "vlp" else "answer"
