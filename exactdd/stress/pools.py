"""Where jobs run: in this process, in local processes, or on Dask. Records come back in any order."""

import math
import os
import socket
import subprocess
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import chain, islice
from multiprocessing.connection import Connection, wait
from queue import Empty, SimpleQueue
from typing import Any

import psutil

from exactdd.errors import InputError, LimitError, import_extra
from exactdd.monitor import pulse
from exactdd.stress.jobs import Job, Record, close_sandboxes, perform
from exactdd.stress.sandbox import start_helper

Pool = Callable[[Iterator[Job]], Iterator[Record]]

_MOST_LOSSES = 3
_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_BETWEEN_COUNTS = 1
_SECONDS_TO_CONNECT = 10
_SECONDS_WITHOUT_WORKERS = 120
_JOBS_PER_THREAD = 4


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


@contextmanager
def dask_pool(run: str, address: str) -> Iterator[Pool]:
    distributed = import_extra("distributed", "cluster", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there: {error}") from None
    with client:
        try:
            yield lambda jobs: _on_dask(distributed, client, jobs)
        finally:
            with suppress(Exception):  # idle sandboxes end by themselves too
                if client.status == "running":
                    client.run(close_sandboxes, run, on_error="ignore")


def _on_dask(distributed: Any, client: Any, jobs: Iterator[Job]) -> Iterator[Record]:
    """The scheduler gives a lost worker's jobs to another. A job is one future, so it is counted once."""
    finished: SimpleQueue[Any] = SimpleQueue()
    pending: set[Any] = set()
    threads, counted_at, had_workers_at = 0, -math.inf, time.monotonic()
    try:
        while True:
            if (now := time.monotonic()) - counted_at > _SECONDS_BETWEEN_COUNTS:
                threads, counted_at = sum(client.nthreads().values()), now
                had_workers_at = now if threads else had_workers_at
            if now - had_workers_at > _SECONDS_WITHOUT_WORKERS:
                raise LimitError(f"the Dask scheduler has had no worker for {_SECONDS_WITHOUT_WORKERS} s")
            for job in islice(jobs, max(0, _JOBS_PER_THREAD * max(threads, 1) - len(pending))):
                pending.add(future := client.submit(perform, job, pure=False))
                future.add_done_callback(finished.put)
            if not pending:
                return
            pulse()
            with suppress(Empty):
                pending.remove(future := finished.get(timeout=_SECONDS_BETWEEN_LOOKS))
                yield future.result()
    except (CancelledError, OSError, distributed.KilledWorker) as error:
        raise LimitError(f"the cluster lost the work ({error!r}); the same command resumes it") from None
