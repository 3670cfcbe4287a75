"""Limits and progress of long work. Loops call `progress` and `pulse`; callers open `limits`."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import chain
from numbers import Integral
from typing import Any, TypeVar

from exactdd.errors import InputError, LimitError

_SECONDS_BETWEEN_MEMORY_READINGS = 0.02
_ITEMS_PER_PULSE = 256

T = TypeVar("T")


@dataclass(frozen=True)
class Progress:
    """How far the work has got, such as: 12 of 40 rows, 310 rays."""

    unit: str
    done: int
    total: int | None
    detail: str

    def __str__(self) -> str:
        count = f"{self.done:,}" if self.total is None else f"{self.done:,} of {self.total:,}"
        return f"{count} {self.unit}" + (f", {self.detail}" if self.detail else "")


class Monitor:
    """The limits in force, and the latest progress."""

    def __init__(
        self, time_limit: float | None, max_memory: float | None, threads: int | None, outer: "Monitor | None"
    ) -> None:
        self.time_limit = time_limit
        self.max_memory = max_memory
        self.threads: int | None = threads or (outer.threads if outer else None)
        self.latest: Progress | None = None
        self.outer = outer
        self.has_stopped_work = False
        self._started = time.perf_counter()
        self._memory_read_at = -math.inf

    def check(self, extra_bytes: int = 0) -> None:
        """Raise `LimitError` if a limit is passed, or would be by allocating `extra_bytes`."""
        if limit := self.passed_limit(extra_bytes):
            self.has_stopped_work = True
            raise LimitError(
                f"reached {limit} " + (f"after {self.latest}" if self.latest else "while starting")
            )
        if self.outer is not None:
            self.outer.check(extra_bytes)

    def passed_limit(self, extra_bytes: int = 0) -> str | None:
        now = time.perf_counter()
        if self.time_limit is not None and now - self._started > self.time_limit:
            return f"the time limit of {self.time_limit:g} s"
        reading_is_due = extra_bytes > 2**20 or now - self._memory_read_at > _SECONDS_BETWEEN_MEMORY_READINGS
        if self.max_memory is not None and reading_is_due:
            import psutil

            self._memory_read_at = now
            if psutil.Process().memory_info().rss + extra_bytes > self.max_memory:
                self._memory_read_at = -math.inf  # whoever asks next must see it too
                return f"the memory limit of {self.max_memory / 2**20:,.0f} MiB"
        return None


class _NativePools:
    """The thread pools of BLAS and OpenMP, under the blocks that are open in any thread.

    Some libraries keep one size for the process and others one for each thread, and this serves both.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._limits: list[int] = []
        self._sizes_of_the_host: dict[str, int] = {}

    @contextmanager
    def limited(self, threads: int) -> Iterator[None]:
        _load_blas()
        with self._lock:
            before = _pool_sizes()
            self._sizes_of_the_host = before | self._sizes_of_the_host
            self._limits.append(threads)
        try:
            with self._lock:
                _resize_pools({path: min(size, *self._limits) for path, size in before.items()})
            yield
        finally:
            with self._lock:
                self._limits.remove(threads)
                shared = {path: min([size, *self._limits]) for path, size in self._sizes_of_the_host.items()}
                if not self._limits:
                    self._sizes_of_the_host = {}
                _resize_pools(before)
                if shared != before:  # blocks overlapped; a new thread reaches only the process-wide sizes
                    helper = threading.Thread(target=_resize_pools, args=(shared,))
                    helper.start()
                    helper.join()


def _load_blas() -> None:
    """Only loaded libraries can be limited. SciPy has its own, which loads far quicker than scipy.linalg."""
    import ctypes
    from importlib import import_module
    from importlib.machinery import PathFinder

    import numpy  # noqa: F401
    import scipy

    wrapper = PathFinder.find_spec("cython_blas", [os.path.join(scipy.__path__[0], "linalg")])
    try:
        ctypes.CDLL(str(wrapper and wrapper.origin))
    except OSError:
        import_module("scipy.linalg")


def _pools() -> list[Any]:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().lib_controllers


def _pool_sizes() -> dict[str, int]:
    return {pool.filepath: pool.num_threads for pool in _pools() if pool.num_threads}


def _resize_pools(sizes: dict[str, int]) -> None:
    from threadpoolctl import threadpool_limits

    for pool in _pools():
        if pool.filepath in sizes:
            pool.set_num_threads(sizes[pool.filepath])
    # threadpoolctl obeys only the thread that resized first, until that thread leaves one of its blocks.
    with threadpool_limits(None):
        pass


_native_pools = _NativePools()
_current: ContextVar[Monitor | None] = ContextVar("monitor", default=None)


@contextmanager
def limits(
    *, time_limit: float | None = None, max_memory: float | None = None, threads: int | None = None
) -> Iterator[Monitor]:
    """Bound the work inside the block: seconds, bytes held by the process, and cores.

    BLAS has one number of threads for the whole process. While blocks with `threads` are open, the
    least of them holds, and after the last one the program has its own number back.

    >>> from exactdd import LimitError, Polyhedron
    >>> with limits(time_limit=60, threads=1):
    ...     len(Polyhedron.from_generators([[0, 0], [1, 0], [0, 1]]).facets)
    3
    """
    for name, value in (("time_limit", time_limit), ("max_memory", max_memory)):
        if value is not None and not (isinstance(value, int | float) and value > 0):
            raise InputError(f"{name} must be a positive number, not {value!r}")
    if threads is not None and not (isinstance(threads, Integral) and threads > 0):
        raise InputError(f"threads must be a positive number, and an integer, not {threads!r}")
    monitor = Monitor(time_limit, max_memory, threads, _current.get())
    with ExitStack() as stack:
        if threads is not None:
            stack.enter_context(_native_pools.limited(int(threads)))
        stack.callback(_current.reset, _current.set(monitor))
        yield monitor


def progress(unit: str, done: int, total: int | None = None, detail: str | Callable[[], str] = "") -> None:
    """Record how far the work has got, and stop it if a limit is passed."""
    innermost = monitor = _current.get()
    if innermost is None:
        return
    latest = Progress(unit, done, total, detail if isinstance(detail, str) else detail())
    while monitor is not None:
        monitor.latest = latest
        monitor = monitor.outer
    innermost.check()


def pulse(extra_bytes: int = 0) -> None:
    """Stop the work if a limit is passed, or would be by allocating `extra_bytes`."""
    monitor = _current.get()
    if monitor is not None:
        monitor.check(extra_bytes)


def pulsing(items: Sequence[T]) -> Iterable[T]:
    """The items, with a `pulse` now and then, for a loop whose steps are too short for one each."""
    return items if len(items) <= _ITEMS_PER_PULSE else chain.from_iterable(_blocks(items))


def _blocks(items: Sequence[T]) -> Iterator[Sequence[T]]:
    for start in range(0, len(items), _ITEMS_PER_PULSE):
        pulse()
        yield items[start : start + _ITEMS_PER_PULSE]


def allowed_threads() -> int:
    monitor = _current.get()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, int(monitor.threads)) if monitor and monitor.threads else cores
