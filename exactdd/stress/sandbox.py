"""Code under test in a process of its own. Whatever it does there comes back as a reply."""

import json
import os
import pickle
import subprocess
import sys
import time
from contextlib import suppress
from typing import Any

from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.stress import keeper
from exactdd.stress.helpers import PYTHON, close_pipes, readable, running, send, start_helper
from exactdd.stress.protocol import NoAnswer, Reply, printable
from exactdd.stress.targets import Target, is_matlab
from exactdd.tasks import TASKS, Case, Contract

_LEAST_SECONDS_TO_LOAD = 120
_TAIL_BYTES = 400


def search_path() -> tuple[str, ...]:
    """Where a user's module is looked for: the current folder, and wherever this process looks."""
    return tuple(map(os.path.abspath, [os.curdir, *sys.path]))


class Sandbox:
    """Starts when first asked, and again after each crash. One thread may use it at a time."""

    def __init__(self, target: Target, timeout: float, path: tuple[str, ...]) -> None:
        self._target, self._timeout, self._path = target, timeout, path
        self._keeper: subprocess.Popen[bytes] | None = None
        self._is_ready = False

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def describe(self, overrides: dict[str, Any]) -> tuple[Contract, str]:
        """The contract, and a fingerprint of the code."""
        message = self._prepare("contract", overrides)
        return Contract(**message["contract"]), message["code"]

    def ask(self, case: Case, contract: Contract) -> Reply:
        if not self._is_ready:
            self._prepare("start")
            self._is_ready = True
        message = self._exchange(("ask", Case(case.task, case.numbers), contract), self._timeout)
        if isinstance(message, NoAnswer):
            self._is_ready &= message.kind != "crash"
            return message
        try:
            return TASKS[case.task].read(message["answer"], case.numbers)
        except InputError as error:
            return NoAnswer("garbage", printable(str(error)))

    def forget(self) -> None:
        """Drop what earlier cases left behind. MATLAB is slow to start, so it only clears its memory."""
        if is_matlab(self._target) and self._is_ready:
            self._prepare("forget")
        else:
            self.close()

    def close(self) -> None:
        process, self._keeper, self._is_ready = self._keeper, None, False
        if process is not None:
            close_pipes(process)
            process.wait()

    def _prepare(self, *request: Any) -> dict[str, Any]:
        message = self._exchange(request, max(self._timeout, _LEAST_SECONDS_TO_LOAD))
        if isinstance(message, NoAnswer):
            raise InputError(f"{self._target}: cannot be loaded: {message.detail}")
        return message

    def _exchange(self, request: tuple[Any, ...], timeout: float) -> dict[str, Any] | NoAnswer:
        try:
            if self._keeper is None:
                command = [*PYTHON, keeper.__file__, *running("exactdd.stress.server")]
                self._keeper = start_helper(command, stderr=subprocess.PIPE)
                send(self._keeper, pickle.dumps((self._target, self._path)))
            send(self._keeper, pickle.dumps(request))
            message, tail = _receive(self._keeper, timeout)
            if "error" in message:
                raise InputError(message["error"])
        except BaseException:
            self.close()
            raise
        if "ended" in message:
            self.close()
        if cause := message.get("ended") or message.get("none"):
            text = tail.decode(errors="replace").replace("\r\n", "\n")
            said = printable(text).strip() if cause["kind"] == "crash" else ""
            return NoAnswer(cause["kind"], cause["detail"] + (f", after printing:\n{said}" if said else ""))
        return message


def _receive(process: "subprocess.Popen[bytes]", timeout: float) -> tuple[dict[str, Any], bytes]:
    """The next message, and the end of what was printed before it."""
    deadline, printed, tail, pending = time.monotonic() + timeout, 0, b"", bytearray()
    pipes = [process.stderr, process.stdout]
    while printed + len(pending) <= keeper.MOST_OUTPUT:
        pulse()
        for pipe in sorted(readable(pipes, min(0.1, deadline - time.monotonic())), key=pipes.index):
            data = os.read(pipe.fileno(), 2**16)
            if pipe is process.stderr:
                printed, tail = printed + len(data), (tail + data)[-_TAIL_BYTES:]
                if not data:
                    pipes.remove(pipe)
                continue
            if not data:
                return _ended("crash", "its process vanished"), tail
            pending += data
            if pending.endswith(b"\n"):
                with suppress(ValueError):  # a blank or torn line, before the keeper's last word
                    return json.loads(pending[:-1].rpartition(b"\n")[2]), tail
        if time.monotonic() > deadline:
            return _ended("hang", f"it gave no answer within {timeout:g} s"), tail
    return _ended("flood", keeper.FLOOD), tail


def _ended(kind: str, detail: str) -> dict[str, Any]:
    return {"ended": {"kind": kind, "detail": detail}}
