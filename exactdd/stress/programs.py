"""A program under test: started for each case, or kept alive with a line in and a line out."""

import os
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from exactdd.errors import InputError
from exactdd.stress.exchange import contract_for, file_names, problem_text, read_answer, write_problem
from exactdd.stress.helpers import readable, send, stop
from exactdd.stress.keeper import FLOOD, MOST_OUTPUT, ending
from exactdd.stress.protocol import DECLINED, NoAnswer, Reply, Subject, printable
from exactdd.stress.targets import PLACEHOLDER, Command
from exactdd.tasks import Case, Contract

DECLINING_STATUS = 77  # as in Automake's test suites

_MOST_SHOWN_BYTES = 120


def launch(words: list[str], variables: dict[str, str], **options: Any) -> "subprocess.Popen[bytes]":
    environment = os.environ | {f"EXACTDD_{name.upper()}": value for name, value in variables.items()}
    # Left to itself, Windows would look beside our Python first, and find no .bat file.
    program = shutil.which(words[0]) if os.name == "nt" else None
    try:
        return subprocess.Popen([program or words[0], *words[1:]], env=environment, **options)
    except OSError as error:
        raise InputError(f"{words[0]}: cannot be run: {error.strerror}") from None


class Program(Subject):
    def __init__(self, command: Command, folder: Path) -> None:
        self._command, self._folder = command, folder

    def contract(self, overrides: dict[str, Any]) -> Contract:
        return contract_for(self._command, overrides)

    def ask(self, case: Case, contract: Contract) -> Reply:
        command, folder = self._command, self._folder
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(exist_ok=True)
        problem, answer = (folder / name for name in file_names(command.exchange, case))
        write_problem(problem, command.exchange, case, contract)
        paths, printed = {"input": str(problem), "output": str(answer)}, folder / "printed"
        words = [PLACEHOLDER.sub(lambda match: paths[match[1]], word) for word in command.arguments]
        with ExitStack() as stack:
            is_named = any("{input}" in word for word in command.arguments)
            stdin = subprocess.DEVNULL if is_named else stack.enter_context(open(problem, "rb"))
            stdout = stack.enter_context(open(printed, "wb"))
            status = launch(words, {**paths, "task": case.task}, stdin=stdin, stdout=stdout).wait()
        if status:
            return _after_exit(status)
        if answer.is_file():
            return self._read(answer, "its answer", case, contract)
        if any("{output}" in word for word in command.arguments):
            return NoAnswer("garbage", "it wrote no file at {output}")
        return self._read(printed, "its standard output", case, contract)

    def _read(self, path: Path, name: str, case: Case, contract: Contract) -> Reply:
        try:
            return read_answer(path, self._command.exchange, case, contract)
        except InputError as error:
            with open(path, "rb") as file:
                return _garbage(str(error).replace(str(path), name), file.read(_MOST_SHOWN_BYTES))


class LastingProgram(Program):
    """After a line that is no answer it starts again, or its later lines would be taken for other cases'."""

    _process: "subprocess.Popen[bytes] | None" = None

    def ask(self, case: Case, contract: Contract) -> Reply:
        if self._process is not None and self._unread(timeout=0).strip():
            self._stop()
        if self._process is None:
            words, pipe = list(self._command.arguments), subprocess.PIPE
            self._process = launch(words, {"task": case.task}, stdin=pipe, stdout=pipe)
        text = problem_text(self._command.exchange, case, contract)
        send(self._process, " ".join(text.split()).encode() + b"\n")
        reply = self._reply(case, contract)
        if isinstance(reply, NoAnswer) and (reply.kind != DECLINED or self._process.returncode is not None):
            self._stop()
        return reply

    def _reply(self, case: Case, contract: Contract) -> Reply:
        assert self._process is not None
        received = bytearray(data := self._unread())
        while b"\n" not in data:
            if not data:
                return _after_exit(self._process.wait())
            if len(received) > MOST_OUTPUT:
                return NoAnswer("flood", FLOOD)
            received += (data := self._unread())
        line, _, rest = bytes(received).partition(b"\n")
        if rest.strip():
            return _garbage("it printed more than one line for one case", bytes(received))
        if line.strip() == DECLINED.encode():
            return NoAnswer(DECLINED, "")
        self._folder.mkdir(exist_ok=True)
        (path := self._folder / "answer").write_bytes(line)
        return self._read(path, "its line", case, contract)

    def _unread(self, timeout: float | None = None) -> bytes:
        assert self._process is not None and self._process.stdout is not None
        pipe = self._process.stdout
        return os.read(pipe.fileno(), 2**16) if timeout is None or readable([pipe], timeout) else b""

    def _stop(self) -> None:
        assert self._process is not None
        stop(self._process)
        self._process = None


def _after_exit(status: int) -> NoAnswer:
    return NoAnswer(DECLINED, "") if status == DECLINING_STATUS else NoAnswer("crash", ending(status))


def _garbage(cause: str, start: bytes) -> NoAnswer:
    shown = start[:_MOST_SHOWN_BYTES].decode(errors="replace")
    return NoAnswer("garbage", printable(f"{cause}\nIt begins {shown!r}"))
