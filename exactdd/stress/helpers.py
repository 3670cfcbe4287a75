"""Our own processes. They are reached through their standard streams, which every system passes on."""

import os
import selectors
import subprocess
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

# The two pipes move aside before anything is imported, so that no other code reads or prints there.
_LAUNCHER = """
import importlib, os, sys
pipes = os.dup(0), os.dup(1)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
sys.path.append(sys.argv.pop(1))
importlib.import_module(sys.argv.pop(1)).main(*pipes)
"""

# -P: a user's file in the current folder must not stand in for a module that we import.
PYTHON = (sys.executable, "-P")


def running(module: str) -> list[str]:
    """The command that calls the module's `main` with its standard input and output."""
    return [*PYTHON, "-c", _LAUNCHER, str(Path(__file__).resolve().parents[2]), module]


def start_helper(command: list[str], **options: Any) -> "subprocess.Popen[bytes]":
    """Where Ctrl-C does not reach. A helper ends when its input closes, as it does if its owner is killed."""
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    return subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        # Findings must not depend on where a case runs, and Dask sets a hash seed of its own.
        env={**_ONE_THREAD, **os.environ, "PYTHONHASHSEED": "0"},
        **options,
    )


def send(process: "subprocess.Popen[bytes]", data: bytes) -> None:
    """If the process is gone, that shows when its answer is read."""
    assert process.stdin is not None
    with suppress(OSError):
        process.stdin.write(data)
        process.stdin.flush()


def close_pipes(process: "subprocess.Popen[bytes]") -> None:
    for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
        with suppress(OSError):  # what was still to be sent has no reader
            pipe.close()


def stop(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    close_pipes(process)
    process.wait()


def pauses() -> Iterator[float]:
    """Between looks at what cannot be waited for: short at first, and then a twentieth of the time so far."""
    started = time.monotonic()
    while True:
        yield min(0.02, max(0.0002, (time.monotonic() - started) / 20))


def readable(pipes: Collection[Any], timeout: float) -> list[Any]:
    """Those that have data or have ended, as soon as there is one."""
    if sys.platform == "win32":  # its `select` knows only sockets
        deadline, pause = time.monotonic() + timeout, pauses()
        while not (ready := list(filter(_would_not_block, pipes))) and time.monotonic() < deadline:
            time.sleep(next(pause))
        return ready
    with selectors.DefaultSelector() as selector:
        for pipe in pipes:
            selector.register(pipe, selectors.EVENT_READ)
        return [key.fileobj for key, _ in selector.select(timeout)]


if sys.platform == "win32":
    import _winapi
    import msvcrt

    def _would_not_block(pipe: Any) -> bool:
        try:
            return _winapi.PeekNamedPipe(msvcrt.get_osfhandle(pipe.fileno()))[0] != 0
        except OSError:
            return True
