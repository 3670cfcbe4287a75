"""Jobs on the workers of a Dask scheduler.

Dask's blocking calls wait for as long as the cluster likes. So each runs in the client's own thread,
while this one goes on heeding the limits.
"""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

from exactdd.errors import ExactDDError, InputError, LimitError, import_extra
from exactdd.monitor import pulse
from exactdd.stress.jobs import Job, Record, close_sandboxes, perform
from exactdd.stress.pools import Pool

_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_BETWEEN_COUNTS = 1
_SECONDS_TO_CONNECT = 10
_SECONDS_TO_LEAVE = 1
_SECONDS_WITHOUT_WORKERS = 120
_JOBS_PER_THREAD = 4


@contextmanager
def dask_pool(run: str, address: str) -> Iterator[Pool]:
    distributed = import_extra("distributed", "cluster", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there: {error}") from None

    def on_cluster(jobs: Iterator[Job]) -> Iterator[Record]:
        try:
            yield from _records(client, jobs)
        except distributed.KilledWorker:
            raise LimitError("several Dask workers were killed on one case") from None
        except ExactDDError:
            raise
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise LimitError(f"lost the Dask scheduler at {address}, or the work that it held") from None

    try:
        yield on_cluster
    finally:
        with suppress(Exception):  # idle sandboxes end by themselves too
            _begin(client, lambda: client.run(close_sandboxes, run, on_error="ignore")).result(
                _SECONDS_TO_LEAVE
            )
        with suppress(Exception):
            client.close(timeout=_SECONDS_TO_LEAVE)


def _records(client: Any, jobs: Iterator[Job]) -> Iterator[Record]:
    """The scheduler gives a lost worker's jobs to another. A job is one future, so it is counted once."""
    pending: set[Future[Any]] = set()
    threads, count = 0, _begin(client, client.nthreads)
    counted_at = had_workers_at = time.monotonic()
    while True:
        now = time.monotonic()
        if client.status != "running":
            raise ConnectionError
        if count.done():
            threads = sum(count.result().values())
            had_workers_at = now if threads else had_workers_at
            if now - counted_at > _SECONDS_BETWEEN_COUNTS:
                count, counted_at = _begin(client, client.nthreads), now
        if now - had_workers_at > _SECONDS_WITHOUT_WORKERS:
            raise LimitError(f"the Dask scheduler has shown no worker for {_SECONDS_WITHOUT_WORKERS} s")
        for job in islice(jobs, max(0, _JOBS_PER_THREAD * max(threads, 1) - len(pending))):
            pending.add(_begin(client, client.submit(_perform_on_worker, job, pure=False).result))
        if not pending:
            return
        pulse()
        finished, pending = wait(pending, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED)
        yield from (future.result() for future in finished)


def _begin(client: Any, call: Callable[[], Any]) -> "Future[Any]":
    """In the client's thread, Dask's calls give something to await."""
    import asyncio  # here, since each restart of the code under test would pay for it

    async def awaited() -> Any:
        return await call()

    return asyncio.run_coroutine_threadsafe(awaited(), client.loop.asyncio_loop)


def _perform_on_worker(job: Job) -> Record:
    from distributed import get_worker

    try:
        return perform(job, is_remote=True)
    except InputError as error:
        raise InputError(f"the Dask worker {get_worker().address}: {error}") from None
