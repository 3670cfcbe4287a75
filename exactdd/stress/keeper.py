"""The far side of a sandbox: `python -m` runs this with the numbers of three pipes.

The process forks. The child serves requests, and is the only one that runs code under test. The parent,
the keeper, runs none. It ends the child and all that the child started when the child dies, takes too much
memory or disk, or when the lifeline closes, which it also does if the sandbox's owner is killed.
"""

import ctypes
import json
import math
import os
import pickle
import select
import shutil
import signal
import sys
import tempfile
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import psutil

from exactdd.arithmetic import number_text
from exactdd.errors import InputError
from exactdd.stress.exchange import contract_for, ending, run_command
from exactdd.stress.protocol import NoAnswer, call, printable
from exactdd.stress.sandbox import MOST_MEMORY, MOST_OUTPUT
from exactdd.stress.targets import Command, fingerprint, load
from exactdd.tasks import contract_of

_SECONDS_BETWEEN_LOOKS = 0.1
_PR_SET_CHILD_SUBREAPER = 36
_MOST_ENTRIES = 20_000


def main(lifeline: int, requests: int, replies: int) -> None:
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":  # orphans come to the keeper, even those that left its process group
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    for pipe in (lifeline, requests, replies):
        os.set_inheritable(pipe, False)
    scratch = Path(tempfile.mkdtemp(prefix="exactdd-"))
    ended, running = os.pipe()
    server = os.fork()
    if not server:
        try:
            os.setpgid(0, 0)
            os.close(lifeline)
            _serve(requests, replies, scratch)
        finally:
            os._exit(1)
    os.close(running)
    os.close(requests)
    try:
        cause = _watch(server, lifeline, ended, scratch)
    finally:
        _end_descendants(server)
        shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        _send(replies, {"ended": asdict(cause)}, "\n")  # the child may have left half a line


def _watch(server: int, lifeline: int, ended: int, scratch: Path) -> NoAnswer:
    pipes = [lifeline, ended]
    while True:
        ready = select.select(pipes, [], [], _SECONDS_BETWEEN_LOOKS if ended in pipes else 0.01)[0]
        if lifeline in ready:
            return NoAnswer("crash", "it was stopped")
        if ended in ready:
            pipes.remove(ended)
        finished, status = os.waitpid(server, os.WNOHANG)
        if finished:
            return NoAnswer("crash", ending(os.waitstatus_to_exitcode(status)))
        with suppress(psutil.Error, OSError):
            if sum(file.lstat().st_size for file in scratch.glob("case/**/*")) > MOST_OUTPUT:
                return NoAnswer("flood", f"it wrote more than {MOST_OUTPUT // 2**20} MiB")
            if sum(p.memory_info().rss for p in psutil.Process().children(recursive=True)) > MOST_MEMORY:
                return NoAnswer("memory", f"it took more than {MOST_MEMORY // 2**30} GiB of memory")


def _end_descendants(server: int) -> None:
    descendants = psutil.Process().children(recursive=True)
    with suppress(OSError):
        os.killpg(server, signal.SIGKILL)
    for _ in range(20):  # a round may miss what is being forked
        for process in descendants:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(descendants, timeout=0.5)
        if not (descendants := psutil.Process().children(recursive=True)):
            return


def _serve(requests: int, replies: int, scratch: Path) -> None:
    server, function = os.getpid(), None
    os.environ["TMPDIR"] = tempfile.tempdir = str(scratch)  # what a crash leaves there goes with the rest
    with open(requests, "rb") as stream:
        target, path = pickle.load(stream)
        sys.path[:] = dict.fromkeys([*path, *sys.path])
        while True:
            request = pickle.load(stream)
            try:
                if function is None and not isinstance(target, Command):
                    function = load(target)
                message = _answer(target, function, request, scratch)
            except InputError as error:
                message = {"error": printable(str(error))}
            except BaseException as error:
                message = {"none": asdict(NoAnswer("crash", printable(f"it raised {error!r}")))}
            if os.getpid() != server:  # a fork of the code under test has come back here
                os._exit(0)
            _send(replies, message)


def _answer(target: Any, function: Any, request: Any, scratch: Path) -> dict[str, Any]:
    if request is None:
        return {}
    if isinstance(request, dict):
        contract = contract_for(target, request) if function is None else contract_of(function, **request)
        return {"contract": asdict(contract), "code": fingerprint(target)}
    case, contract = request
    reply = (
        run_command(target, case, contract, scratch) if function is None else call(function, case, contract)
    )
    if isinstance(reply, NoAnswer):
        return {"none": asdict(reply)}
    longest = max((len(part) for part in reply.values() if isinstance(part, list | tuple)), default=0)
    if longest > _MOST_ENTRIES + 2 * math.prod(len(one.rows) for one in case.numbers.sets) ** (case.dim // 2):
        return {"none": asdict(NoAnswer("flood", "it listed far more entries than any answer can have"))}
    return {"answer": reply}


def _send(pipe: int, message: dict[str, Any], prefix: str = "") -> None:
    with open(pipe, "w", encoding="ascii", closefd=False) as stream:
        stream.write(prefix + json.dumps(_plain(message)) + "\n")


def _plain(value: Any) -> Any:
    """Floats travel as they are, and exact numbers as text."""
    if isinstance(value, dict):
        return {key: entry if key == "contract" else _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value if isinstance(value, float | str | bool | None) else number_text(value)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
    os._exit(0)
