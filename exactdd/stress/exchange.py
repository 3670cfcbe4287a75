"""The files that an external command reads and writes, and one run of it."""

import os
import shutil
import signal
import subprocess
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.errors import InputError
from exactdd.formats import write
from exactdd.stress.protocol import DECLINED, NoAnswer, Reply, arguments, printable
from exactdd.stress.targets import PLACEHOLDER, Command
from exactdd.tasks import TASKS, Case, Contract

DECLINING_STATUS = 77  # as in Automake's test suites


def contract_for(command: Command, keywords: dict[str, Any]) -> Contract:
    """The task is the first that can be exchanged in the command's format, unless it is named."""
    fitting = [name for name, task in TASKS.items() if command.exchange in task.exchanges]
    contract = Contract.of(**{"task": fitting[0], **keywords})
    if contract.task not in fitting:
        raise InputError(f"a problem of the task {contract.task!r} cannot be exchanged as {command.exchange}")
    if command.exchange != "json" and (contract.interior_point or (contract.rays and not contract.hulls[0])):
        raise InputError("only the exchange format json can carry an interior point or a known cone")
    return contract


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
    else:
        write(case.problem, problem)
    paths, printed = {"input": str(problem), "output": str(answer)}, folder / "printed"
    words = [PLACEHOLDER.sub(lambda match: paths[match[1]], word) for word in command.arguments]
    environment = {**os.environ, "EXACTDD_INPUT": paths["input"], "EXACTDD_OUTPUT": paths["output"]}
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
        return TASKS[case.task].read_file(path, case.numbers)
    except InputError as error:
        return NoAnswer("garbage", printable(str(error).replace(str(path), name)))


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
    return ("problem.vlp", "problem_img_p.sol") if command.exchange == "vlp" else ("problem.json", "answer")
