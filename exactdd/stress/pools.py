"""Where jobs run: in this process, or in local processes. Records come back in any order."""

import pickle
import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any

import psutil

from exactdd.errors import LimitError
from exactdd.monitor import pulse
from exactdd.stress.helpers import readable, running, send, start_helper, stop
from exactdd.stress.jobs import Job, Record, close_sandboxes, perform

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
        self._processes: dict[Any, subprocess.Popen[bytes]] = {}  # by the pipe that each answers on

    def map(self, jobs: Iterator[Job]) -> Iterator[Record]:
        busy: dict[Any, Job] = {}
        losses: Counter[Job] = Counter()
        while True:
            for job in islice(jobs, self._size - len(busy)):
                pipe = next((pipe for pipe in self._processes if pipe not in busy), None) or self._start()
                busy[pipe] = job
                send(self._processes[pipe], pickle.dumps(job))
            if not busy:
                return
            pulse()
            for ready in readable(busy, _SECONDS_BETWEEN_LOOKS):
                job = busy.pop(ready)
                try:
                    record = pickle.load(ready)
                except (EOFError, OSError, pickle.UnpicklingError):
                    stop(self._processes.pop(ready))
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
        for process in self._processes.values():
            stop(process)
        for _ in range(500):  # each keeper sees its input close, and clears up
            if not (keepers := list(filter(_is_alive, keepers))):
                break
            psutil.wait_procs(keepers, timeout=0.01)

    def _start(self) -> Any:
        process = start_helper(running("exactdd.stress.worker"))
        self._processes[process.stdout] = process
        return process.stdout


def _is_alive(process: Any) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
