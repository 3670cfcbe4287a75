"""Code under test in a process of its own. Whatever it does there comes back as a reply."""

import json
import os
import pickle
import selectors
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from exactdd.errors import InputError
from exactdd.monitor import pulse
from exactdd.stress.protocol import NoAnswer, Reply, printable
from exactdd.stress.targets import Target
from exactdd.tasks import TASKS, Case, Contract

MOST_OUTPUT = 16 * 2**20
MOST_MEMORY = 4 * 2**30

_LEAST_SECONDS_TO_LOAD = 120
_TAIL_BYTES = 400
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start_helper(module: str, pipes: tuple[int, ...], **options: Any) -> "subprocess.Popen[bytes]":
    """Run one of our modules with these pipes, in a session of its own, where Ctrl-C does not reach."""
    if os.name != "posix":
        raise InputError("stress needs Linux or macOS, or WSL on Windows; exactdd.testing works anywhere")
    home = str(Path(__file__).resolve().parents[2])
    launcher = (
        "import runpy, sys; sys.path.append(sys.argv.pop(1)); "
        "runpy.run_module(sys.argv.pop(1), run_name='__main__')"
    )
    return subprocess.Popen(
        # -P: a user's file in the current folder must not stand in for a module that we import.
        [sys.executable, "-P", "-c", launcher, home, module, *map(str, pipes)],
        pass_fds=pipes,
        start_new_session=True,
        stdin=subprocess.DEVNULL,
        # Findings must not depend on where a case runs, and Dask sets a hash seed of its own.
        env={**_ONE_THREAD, **os.environ, "PYTHONHASHSEED": "0"},
        **options,
    )


def search_path() -> tuple[str, ...]:
    """Where a user's module is looked for: the current folder, and wherever this process looks."""
    return tuple(map(os.path.abspath, [os.curdir, *sys.path]))


class Sandbox:
    """Starts when first asked, and again after each crash. One thread may use it at a time."""

    def __init__(self, target: Target, timeout: float, path: tuple[str, ...]) -> None:
        self._target, self._timeout, self._path = target, timeout, path
        self._keeper: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def describe(self, overrides: dict[str, Any]) -> tuple[Contract, str]:
        """The contract, and a fingerprint of the code."""
        message = self._exchange(overrides, _LEAST_SECONDS_TO_LOAD)
        if isinstance(message, NoAnswer):
            raise InputError(f"{self._target}: cannot be loaded: {message.detail}")
        return Contract(**message["contract"]), message["code"]

    def ask(self, case: Case, contract: Contract) -> Reply:
        message = self._exchange((Case(case.task, case.numbers), contract), self._timeout)
        if isinstance(message, NoAnswer):
            return message
        try:
            return TASKS[case.task].read(message["answer"], case.numbers)
        except InputError as error:
            return NoAnswer("garbage", printable(str(error)))

    def close(self) -> None:
        keeper, self._keeper = self._keeper, None
        if keeper is None:
            return
        assert keeper.stdout is not None
        self._selector.close()
        for pipe in (self._lifeline, self._requests, self._replies):
            os.close(pipe)
        keeper.stdout.close()
        keeper.wait()

    def _start(self) -> None:
        (lifeline, self._lifeline), (requests, self._requests) = os.pipe(), os.pipe()
        self._replies, replies = os.pipe()
        pipes = (lifeline, requests, replies)
        self._keeper = start_helper(
            "exactdd.stress.keeper", pipes, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        for pipe in pipes:
            os.close(pipe)
        assert self._keeper.stdout is not None
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._replies, selectors.EVENT_READ)
        self._selector.register(self._keeper.stdout.fileno(), selectors.EVENT_READ)
        self._send((self._target, self._path))
        loaded = self._exchange(None, max(self._timeout, _LEAST_SECONDS_TO_LOAD))
        if isinstance(loaded, NoAnswer):
            raise InputError(f"{self._target}: cannot be loaded: {loaded.detail}")

    def _send(self, request: Any) -> None:
        # If the far side is gone, the reason is waiting among the replies.
        with suppress(BrokenPipeError), open(self._requests, "wb", closefd=False) as stream:
            pickle.dump(request, stream)

    def _exchange(self, request: Any, timeout: float) -> dict[str, Any] | NoAnswer:
        try:
            if self._keeper is None:
                self._start()
            self._send(request)
            message, tail = self._receive(timeout)
            if "error" in message:
                raise InputError(message["error"])
        except BaseException:
            self.close()
            raise
        if "ended" in message:
            self.close()
        if cause := message.get("ended") or message.get("none"):
            said = printable(tail.decode(errors="replace")).strip() if cause["kind"] == "crash" else ""
            return NoAnswer(cause["kind"], cause["detail"] + (f", after printing:\n{said}" if said else ""))
        return message

    def _receive(self, timeout: float) -> tuple[dict[str, Any], bytes]:
        """The next message, and the end of what was printed before it."""
        deadline, printed, tail, pending = time.monotonic() + timeout, 0, b"", bytearray()
        while printed + len(pending) <= MOST_OUTPUT:
            pulse()
            ready = [key.fd for key, _ in self._selector.select(min(0.1, deadline - time.monotonic()))]
            for pipe in sorted(ready, key=lambda pipe: pipe == self._replies):
                data = os.read(pipe, 2**16)
                if pipe != self._replies:
                    printed, tail = printed + len(data), (tail + data)[-_TAIL_BYTES:]
                    if not data:
                        self._selector.unregister(pipe)
                    continue
                if not data:
                    return _ended("crash", "its process vanished"), tail
                pending += data
                if pending.endswith(b"\n"):
                    with suppress(ValueError):  # a blank or torn line, before the keeper's last word
                        return json.loads(pending[:-1].rpartition(b"\n")[2]), tail
            if time.monotonic() > deadline:
                return _ended("hang", f"it gave no answer within {timeout:g} s"), tail
        return _ended("flood", f"it wrote more than {MOST_OUTPUT // 2**20} MiB"), tail


def _ended(kind: str, detail: str) -> dict[str, Any]:
    return {"ended": {"kind": kind, "detail": detail}}
