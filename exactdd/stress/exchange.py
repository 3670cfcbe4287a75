"""The files that an external command reads and writes, and one run of it."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.cases.inputs import literal
from exactdd.errors import InputError
from exactdd.formats import write
from exactdd.stress import qhull_command
from exactdd.stress.protocol import DECLINED, NoAnswer, Reply, arguments, printable
from exactdd.stress.targets import PLACEHOLDER, Command
from exactdd.tasks import TASKS, Case, Contract
from exactdd.tasks.registry import task_named
from exactdd.tasks.task import Answer

DECLINING_STATUS = 77  # as in Automake's test suites

_EQUATIONS = ["A_eq", "b_eq"]
_MOST_SHOWN_BYTES = 120
_NO_RAYS = re.compile(rb'"rays"\s*:\s*\[\s*\]')
# What qconvex (True) and qhalf accept, by their manuals.
_QHULL_CONTRACTS = {True: {"flat": False}, False: {"interior_point": True, "unbounded": False}}


def contract_for(command: Command, keywords: dict[str, Any]) -> Contract:
    """The task is the first that can be exchanged in the command's format, unless it is named."""
    fitting = [task for task in TASKS.values() if command.exchange in task.exchanges]
    is_qhull = command.exchange == "qhull"
    takes_points = is_qhull and qhull_command.takes_points(command, keywords.get("task"))
    task = task_named(keywords.get("task") or next(t.name for t in fitting if t.hulls[0] == takes_points))
    if task not in fitting:
        raise InputError(f"a problem of the task {task.name!r} cannot be exchanged as {command.exchange}")
    defaults = _QHULL_CONTRACTS[task.hulls[0]] if is_qhull else {}
    contract = Contract.of(**{"task": task.name, **defaults, **keywords})
    carried = {
        "json": contract.by_name,
        "qhull": list(defaults),
        "ine": ["rays"] * task.hulls[0] + _EQUATIONS,
    }
    if lost := set(contract.by_name) - set(carried.get(command.exchange, _EQUATIONS)):
        raise InputError(
            f"{min(lost)} cannot be exchanged as {command.exchange}: only json can carry that here"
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


def run_command(command: Command, case: Case, contract: Contract, scratch: Path) -> Reply:
    folder = scratch / "case"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(exist_ok=True)
    problem, answer = (folder / name for name in _file_names(command, case))
    if command.exchange == "json":
        problem.write_text(problem_json(case, contract), encoding="ascii")
    elif command.exchange == "qhull":
        problem.write_text(problem_for_qhull(case, contract), encoding="ascii")
    else:
        write(case.problem, problem)
    paths, printed = {"input": str(problem), "output": str(answer)}, folder / "printed"
    words = [PLACEHOLDER.sub(lambda match: paths[match[1]], word) for word in command.arguments]
    environment = os.environ | {f"EXACTDD_{k.upper()}": v for k, v in {**paths, "task": case.task}.items()}
    with ExitStack() as stack:
        is_named = any("{input}" in word for word in command.arguments)
        stdin = subprocess.DEVNULL if is_named else stack.enter_context(open(problem, "rb"))
        stdout = stack.enter_context(open(printed, "wb"))
        try:
            status = subprocess.call(words, stdin=stdin, stdout=stdout, env=environment)
        except OSError as error:
            raise InputError(f"{words[0]}: cannot be run: {error.strerror}") from None
    if status == DECLINING_STATUS:
        return NoAnswer(DECLINED, "")
    if status:
        return NoAnswer("crash", ending(status))
    if not answer.is_file() and any("{output}" in word for word in command.arguments):
        return NoAnswer("garbage", "it wrote no file at {output}")
    path, name = (answer, "its answer") if answer.is_file() else (printed, "its standard output")
    try:
        return _read_answer(path, case, contract)
    except InputError as error:
        with open(path, "rb") as file:
            start = file.read(_MOST_SHOWN_BYTES).decode(errors="replace")
        return NoAnswer("garbage", printable(f"{str(error).replace(str(path), name)}\nIt begins {start!r}"))


def _read_answer(path: Path, case: Case, contract: Contract) -> Answer:
    """A file that lists only vertices means what a function's list of vertices means."""
    task = TASKS[case.task]
    answer = task.read_file(path, case.numbers)
    if "rays" in answer and not len(answer["rays"]) and not _NO_RAYS.search(path.read_bytes()):
        return task.read({**answer, "rays": None}, case.numbers, contract.cone_of(case))
    return answer


def ending(status: int) -> str:
    if status >= 0:
        return f"it exited with status {status}"
    return f"it was ended by signal {-status} ({signal.strsignal(-status)})"


def _file_names(command: Command, case: Case) -> tuple[str, str]:
    """The answer has the name that cddlib's programs and bensolve choose by themselves."""
    if command.exchange == "ine":
        return (
            ("problem.ext", "problem.ine") if case.numbers.first.is_hull else ("problem.ine", "problem.ext")
        )
    return f"problem.{command.exchange}", "problem_img_p.sol" if command.exchange == "vlp" else "answer"
