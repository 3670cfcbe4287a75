"""A student's function in a process of its own, which is the one way to stop any loop on any system.

This guards against slips, not against malice: the function has all the rights of its caller.
"""

import faulthandler
import functools
import io
import os
import pickle
import re
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FunctionType
from typing import Any, TypeVar

import cloudpickle
import psutil

from exactdd.errors import ExactDDError, InputError

Result = TypeVar("Result")

MOST_MEMORY = 2**30
_MOST_PRINTED = 2000
_MOST_SECONDS_TO_LOAD = 120
_LAUNCHER = (
    "import sys; sys.path[:] = sys.argv[3:]; "
    "from exactdd.teaching.apart import serve; serve(sys.argv[1], float(sys.argv[2]))"
)
_CACHED = type(functools.cache(len))


class StoppedError(ExactDDError):
    """The function did not come back. The message goes on from "Your function"."""


def run_apart(trial: Callable[[Any], Result], function: Any, time_limit: float) -> Result:
    """`trial(function)`. The start of what it prints is printed here."""
    home = str(Path(__file__).resolve().parents[2])
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "call").write_bytes(pickle.dumps(trial) + _packed(function))
        command = [sys.executable, "-c", _LAUNCHER, name, str(time_limit), *map(str, sys.path), home]
        with open(folder / "errors", "wb") as errors:
            child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=errors, stderr=errors)
        try:
            _wait(child)
        finally:
            child.kill()
            child.wait()
            print(_text(folder / "printed"), end="")
        if (folder / "result").exists():
            return pickle.loads((folder / "result").read_bytes())
        if not (folder / "printed").exists():
            cause = _text(folder / "errors").strip().rpartition("\n")[2]
            raise InputError(f"answer: cannot be loaded in a process of its own: {cause}")
        if stack := _text(folder / "stack"):
            raise StoppedError(f"did not end within {time_limit:g} s{_place(stack, function)}")
        raise StoppedError(f"ended its process, with the status {child.returncode}")


def _wait(child: "subprocess.Popen[bytes]") -> None:
    while True:
        with suppress(subprocess.TimeoutExpired):
            child.wait(0.05)
            return
        with suppress(psutil.Error):
            process = psutil.Process(child.pid)
            # On Windows, the python of a virtual environment only starts the real one.
            family = [process, *(process.children() if os.name == "nt" else [])]
            if sum(member.memory_info().rss for member in family) > MOST_MEMORY:
                raise StoppedError(f"took over {MOST_MEMORY // 2**20:,} MiB of memory, and was stopped")


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""


def _place(stack: str, function: Any) -> str:
    name = getattr(function, "__name__", "")
    found = re.search(rf", line (\d+) in {re.escape(name)}$", stack, re.MULTILINE)
    return f", and was stopped in line {found[1]}" if found else ""


def _packed(function: Any) -> bytes:
    home = getattr(function, "__module__", None)

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        """Sends the code of the student's own functions. To import their file would run all of it again."""

        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, _CACHED) and value.__module__ == home:
                return functools.cache, (value.__wrapped__,)
            if isinstance(value, FunctionType) and value.__module__ == home:
                # A copy cannot be found under its name, so cloudpickle sends it whole.
                copy = FunctionType(
                    value.__code__, value.__globals__, None, value.__defaults__, value.__closure__
                )
                copy.__kwdefaults__, copy.__dict__ = value.__kwdefaults__, value.__dict__
                value = copy
            return super().reducer_override(value)

    stream = io.BytesIO()
    try:
        Pickler(stream).dump(function)
    except (pickle.PicklingError, TypeError) as error:
        raise InputError(f"answer: uses something that cannot be sent to another process: {error}") from None
    return stream.getvalue()


class _Head(io.TextIOBase):
    """Keeps the start of what is printed, so that a loop cannot fill the disk or the notebook."""

    def __init__(self, path: Path) -> None:
        self._path, self._room = path, _MOST_PRINTED
        path.touch()

    def write(self, text: str) -> int:
        if self._room > 0:
            with open(self._path, "a", encoding="utf-8", errors="replace") as file:
                file.write(text if len(text) < self._room else text[: self._room] + "\n... and so on\n")
            self._room -= len(text)
        return len(text)


def serve(name: str, time_limit: float) -> None:
    """The far side of `run_apart`. It keeps its own time, so it also ends if its caller is killed."""
    folder = Path(name)
    faulthandler.dump_traceback_later(_MOST_SECONDS_TO_LOAD, exit=True)
    with open(folder / "call", "rb") as call:
        trial, function = pickle.load(call), pickle.load(call)
    sys.stdout = sys.stderr = _Head(folder / "printed")
    with open(folder / "stack", "wb") as stack:
        faulthandler.dump_traceback_later(time_limit, exit=True, file=stack)
        (folder / "result").write_bytes(pickle.dumps(trial(function)))
        os._exit(0)  # threads that the function left must not keep the process
