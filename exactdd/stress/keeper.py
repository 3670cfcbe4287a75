"""Runs the command in its arguments, the server of a sandbox, and answers for all that the server starts.

It ends them when the server dies, when they take too much memory or disk, or when its own input closes.
Its last line of output says why. It runs as a script and imports nothing of exactdd, so it starts quickly.
"""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

MOST_OUTPUT = 16 * 2**20
MOST_MEMORY = 4 * 2**30
FLOOD = f"it wrote more than {MOST_OUTPUT // 2**20} MiB"

_SECONDS_BETWEEN_LOOKS = 0.1
_PR_SET_CHILD_SUBREAPER = 36
_WINDOWS_FAULTS = {
    0xC0000005: "access violation",
    0xC0000094: "division by zero",
    0xC00000FD: "stack overflow",
    0xC0000135: "a DLL was not found",
    0xC0000409: "aborted",
}

Descendants = Callable[[], list[Any]]


def main(command: list[str]) -> None:
    descendants = _adopt_orphans()
    scratch = tempfile.mkdtemp(prefix="exactdd-")  # what a crash leaves there goes with the rest
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), scratch)
    server = subprocess.Popen(
        [*command, scratch],
        stdin=subprocess.PIPE,
        stdout=1,
        stderr=2,
        env=environment,
        start_new_session=True,
    )
    try:
        kind, detail = _watch(server, Path(scratch), descendants)
    finally:
        _end(server, descendants)
        shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):  # the server may have left half a line
        os.write(1, f"\n{json.dumps({'ended': {'kind': kind, 'detail': detail}})}\n".encode())


def ending(status: int) -> str:
    if status in _WINDOWS_FAULTS:
        return f"it was ended by the exception 0x{status:X} ({_WINDOWS_FAULTS[status]})"
    if status >= 0:
        return f"it exited with status {status}"
    return f"it was ended by signal {-status} ({signal.strsignal(-status)})"


def _watch(server: "subprocess.Popen[bytes]", scratch: Path, descendants: Descendants) -> tuple[str, str]:
    is_over = threading.Event()

    def relay() -> None:
        assert server.stdin is not None
        while data := os.read(0, 2**16):
            with suppress(OSError):
                server.stdin.write(data)
                server.stdin.flush()

    def until_done(wait: Callable[[], Any]) -> None:
        try:
            wait()
        finally:
            is_over.set()

    for wait in (relay, server.wait):
        threading.Thread(target=until_done, args=[wait], daemon=True).start()
    while not is_over.wait(_SECONDS_BETWEEN_LOOKS):
        with suppress(psutil.Error, OSError):
            if sum(file.lstat().st_size for file in scratch.glob("case/**/*")) > MOST_OUTPUT:
                return "flood", FLOOD
            if sum(process.memory_info().rss for process in descendants()) > MOST_MEMORY:
                return "memory", f"it took more than {MOST_MEMORY // 2**30} GiB of memory"
    return "crash", "it was stopped" if server.returncode is None else ending(server.returncode)


def _end(server: "subprocess.Popen[bytes]", descendants: Descendants) -> None:
    living = descendants()
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(server.pid, signal.SIGKILL)
    for _ in range(20):  # a round may miss what is being started
        for process in living:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(living, timeout=0.5)
        if not (living := descendants()):
            return


def _adopt_orphans() -> Descendants:
    """So that a process is found after its parent has ended. A crash leaves no dump, and opens no window."""
    if sys.platform == "win32":
        return _join_a_job()
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    return lambda: psutil.Process().children(recursive=True)


if sys.platform == "win32":
    _NO_ERROR_WINDOWS = 0x8003
    _JOB_PROCESS_ID_LIST = 3

    class _Members(ctypes.Structure):
        _fields_ = (("all", ctypes.c_ulong), ("listed", ctypes.c_ulong), ("ids", ctypes.c_size_t * 4096))

    def _join_a_job() -> Descendants:
        """A job object of Windows holds all that its members start."""
        kernel = ctypes.WinDLL("kernel32")
        kernel.SetErrorMode(_NO_ERROR_WINDOWS)
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        if not kernel.AssignProcessToJobObject(job, ctypes.c_void_p(-1)):  # -1 is this process
            return lambda: psutil.Process().children(recursive=True)

        def descendants() -> list[Any]:
            members, found = _Members(), []
            size = ctypes.sizeof(members)
            kernel.QueryInformationJobObject(job, _JOB_PROCESS_ID_LIST, ctypes.byref(members), size, None)
            for pid in set(members.ids[: members.listed]) - {os.getpid()}:
                with suppress(psutil.Error):
                    found.append(psutil.Process(pid))
            return found

        return descendants


if __name__ == "__main__":
    main(sys.argv[1:])
    os._exit(0)
