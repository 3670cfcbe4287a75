"""A MATLAB or Octave function under test, in one process that `exactdd_serve.m` keeps busy.

The cases go through numbered files, since MATLAB's batch mode has no standard input.
"""

import os
import re
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from exactdd.errors import InputError
from exactdd.formats.listing import V_KEYS
from exactdd.stress.helpers import pauses
from exactdd.stress.keeper import ending
from exactdd.stress.m_file import Declaration, interpreter
from exactdd.stress.plain import read_tables, tables_text
from exactdd.stress.programs import launch
from exactdd.stress.protocol import NoAnswer, Reply, Subject, arguments, printable, raising, reply_from
from exactdd.tasks import TASKS, Case, Contract
from exactdd.tasks.contract import placed
from exactdd.tasks.online import GivenStart

_STATEMENT = "addpath(getenv('EXACTDD_DRIVER')); exactdd_serve"
_END = b"\nexactdd:end\n"


class MatlabFunction(Subject):
    def __init__(self, path: Path, folder: Path) -> None:
        self._path, self._folder, self._declaration = path, folder, Declaration.read(path)
        self._stand_in = self._declaration.stand_in()
        self._process: subprocess.Popen[bytes] | None = None
        self._number, self._must_forget = 0, False

    def contract(self, overrides: dict[str, Any]) -> Contract:
        return self._declaration.contract(overrides)

    def start(self) -> NoAnswer | None:
        if self._process is not None and self._process.poll() is None:
            return None
        program, self._number = interpreter(), self._number + 1
        is_octave = "octave" in Path(program).name.lower()
        options = ["--quiet", "--no-history", "--no-window-system", "--eval"] if is_octave else ["-batch"]
        variables = {
            "driver": str(Path(__file__).parent),
            "function": self._path.stem,
            "home": os.getcwd(),
            "folder": str(self._folder),
            "number": str(self._number),
        }
        self._folder.mkdir(exist_ok=True)
        # There, no other file of the same name can stand in for it.
        place = self._path.absolute().parent
        self._process = launch(
            [program, *options, _STATEMENT], variables, stdin=subprocess.DEVNULL, cwd=place
        )
        greeting = self._received()
        return greeting if isinstance(greeting, NoAnswer) else None

    def forget(self) -> None:
        self._must_forget = True

    def ask(self, case: Case, contract: Contract) -> Reply:
        outputs, is_stepwise = self._declaration.outputs, TASKS[case.task].is_stepwise
        by_cuts = is_stepwise and len(self._declaration.inputs) >= 3
        parts = _start_and_rows(case) if by_cuts else self._arguments(case, contract)
        has_lists = contract.lists if by_cuts else is_stepwise
        counts = self._must_forget, by_cuts, has_lists, 1 if is_stepwise else len(outputs), len(parts)
        self._number += 1
        draft = self._folder / "draft"
        draft.write_text(" ".join(f"{count:d}" for count in counts) + "\n" + tables_text(parts), "ascii")
        draft.replace(self._folder / f"problem{self._number}")
        self._must_forget = False
        text = self._received()
        if isinstance(text, NoAnswer):
            return text
        value = read_tables(text)
        if isinstance(value, tuple) and re.match(r"v(ert|$)", outputs[0], re.IGNORECASE):
            value = dict(zip(V_KEYS, value))  # two empty matrices could as well be A and b
        return reply_from(value, case, contract.cone_of(case))

    def _arguments(self, case: Case, contract: Contract) -> list[Any]:
        """In the order of the function's parameters. What it has no name for comes last."""
        by_position, by_name = arguments(case, contract)
        # Coordinates are a row, and count from 1.
        values = [np.array([part]) + 1 if isinstance(part, list) else part for part in by_position.values()]
        positional, named = placed(self._stand_in, values, by_name)
        order = [*self._declaration.inputs, *named]
        return [*positional, *(named[name] for name in sorted(named, key=order.index))]

    def _received(self) -> str | NoAnswer:
        assert self._process is not None
        answer, pause, data = self._folder / f"answer{self._number}", pauses(), b""
        while True:
            status = self._process.poll()
            with suppress(OSError):
                data = answer.read_bytes()
            if data.endswith(_END):
                break
            if status is not None:
                return NoAnswer("crash", ending(status))
            time.sleep(next(pause))
        for path in (answer, self._folder / f"problem{self._number}"):
            with suppress(OSError):  # Windows keeps a file that is still open
                path.unlink()
        state, _, text = data.removesuffix(_END).decode(errors="replace").partition("\n")
        return text if state == "answer" else _failure(*text.split("\n", 2))


def _start_and_rows(case: Case) -> list[Any]:
    """The start's vertices, rays and incidence, and all of A and b."""
    start = GivenStart(case.numbers.first)
    incidence = [[int(row in rows) for row in range(case.dim)] for rows in start.incidence]
    return [start.vertices, start.rays, incidence, case.A, case.b]


def _failure(identifier: str, place: str, message: str) -> NoAnswer:
    if identifier == "exactdd:unloadable":
        raise InputError(f"{place}.m: cannot be loaded: {message.strip()}")
    if identifier in ("exactdd:declined", "exactdd:garbage"):
        return NoAnswer(identifier.partition(":")[2], printable(message))
    return raising(identifier or "error", place, message)
