"""Where jobs run: in this process, or in local processes. Records come back in any order."""

import os
import socket
import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from multiprocessing.connection import Connection, wait
from typing import Any

import psutil

from exactdd.errors import LimitError
from exactdd.monitor import pulse
from exactdd.stress.jobs import Job, Record, close_sandboxes, perform
from exactdd.stress.sandbox import start_helper

Pool = Callable[[Iterator[Job]], Iterator[Record]]

_MOST_LOSSES = 3
_SECONDS_BETWEEN_LOOKS = 0.1


@contextmanager
def local_pool(run: str, size: int) -> Iterator[Pool]:
    if size == 1:
        try:
            yield lambda jobs: map(perform, jobs)
        finally:
            close_sandboxes(run)
        return
    workers = _Workers(size)
    try:
        yield workers.map
    finally:
        workers.close()


class _Workers:
    """Unlike the standard library's, this pool outlives a lost worker, and ends if its owner is killed."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lifeline, self._held_end = os.pipe()
        self._processes: dict[Connection, subprocess.Popen[bytes]] = {}

    def map(self, jobs: Iterator[Job]) -> Iterator[Record]:
        busy: dict[Any, Job] = {}
        losses: Counter[Job] = Counter()
        while True:
            for job in islice(jobs, self._size - len(busy)):
                connection = next((c for c in self._processes if c not in busy), None) or self._start()
                busy[connection] = job
                with suppress(OSError):  # a dead worker shows when its answer is read
                    connection.send(job)
            if not busy:
                return
            pulse()
            ready: Any
            for ready in wait(list(busy), _SECONDS_BETWEEN_LOOKS):
                job = busy.pop(ready)
                try:
                    record = ready.recv()
                except (EOFError, OSError):
                    ready.close()
                    self._processes.pop(ready).wait()
                    losses[job] += 1
                    if losses[job] == _MOST_LOSSES:
                        raise LimitError(f"{_MOST_LOSSES} workers were killed on case {job.index}") from None
                    jobs = chain([job], jobs)
                    continue
                if isinstance(record, Exception):
                    raise record
                yield record

    def close(self) -> None:
        keepers = []
        for process in self._processes.values():
            with suppress(psutil.Error):
                keepers += psutil.Process(process.pid).children(recursive=True)
        os.close(self._held_end)
        os.close(self._lifeline)
        for connection, process in self._processes.items():
            connection.close()
            process.kill()
            process.wait()
        for _ in range(500):  # each keeper sees its lifeline close, and clears up
            if not (keepers := list(filter(_is_alive, keepers))):
                break
            psutil.wait_procs(keepers, timeout=0.01)

    def _start(self) -> Connection:
        ours, theirs = socket.socketpair()
        with theirs:
            process = start_helper("exactdd.stress.worker", (self._lifeline, theirs.fileno()))
        connection = Connection(ours.detach())
        self._processes[connection] = process
        return connection


def _is_alive(process: Any) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
