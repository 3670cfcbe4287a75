"""A command's limits and its progress bar, both watched from a thread beside the work."""

import _thread
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from exactdd.monitor import Monitor, limits

_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_BEFORE_THE_BAR = 0.5
_LOOKS_BEFORE_FORCING_A_STOP = 3

_STOP_SIGNAL = getattr(signal, "SIGALRM", signal.SIGTERM)


@contextmanager
def supervised(
    time_limit: float | None = None, max_memory: float | None = None, threads: int | None = None
) -> Iterator[Monitor]:
    """Run a block under these limits, with a progress bar on a terminal. Print results after the block."""
    with (
        limits(time_limit=time_limit, max_memory=max_memory, threads=threads) as monitor,
        ExitStack() as stack,
    ):
        finished = threading.Event()
        watchers = [_show_progress] if sys.stderr.isatty() else []
        if (time_limit or max_memory) and threading.current_thread() is threading.main_thread():

            def check_limits(*_: Any) -> None:
                if not finished.is_set() and not monitor.has_stopped_work:
                    monitor.check()

            stack.callback(signal.signal, _STOP_SIGNAL, signal.signal(_STOP_SIGNAL, check_limits))
            watchers.append(_enforce_limits)
        for watcher in watchers:
            thread = threading.Thread(target=watcher, args=(monitor, finished), daemon=True)
            thread.start()
            stack.callback(thread.join)
        stack.callback(finished.set)
        yield monitor


def _enforce_limits(monitor: Monitor, finished: threading.Event) -> None:
    """Work checks its limits itself, at tidy moments. This stops what does not, such as a wait for input."""
    overdue = 0
    while not finished.wait(_SECONDS_BETWEEN_LOOKS) and not monitor.has_stopped_work:
        overdue += monitor.passed_limit() is not None
        if overdue >= _LOOKS_BEFORE_FORCING_A_STOP:
            if hasattr(signal, "pthread_kill"):
                signal.pthread_kill(threading.main_thread().ident or 0, _STOP_SIGNAL)
            else:
                _thread.interrupt_main(_STOP_SIGNAL)


def _show_progress(monitor: Monitor, finished: threading.Event) -> None:
    started = time.monotonic()
    if finished.wait(_SECONDS_BEFORE_THE_BAR):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task = bar.add_task("", total=None, visible=False)
        while not finished.wait(_SECONDS_BETWEEN_LOOKS):
            if latest := monitor.latest:
                text = f"{latest}, {time.monotonic() - started:.0f} s"
                bar.reset(task, total=latest.total, completed=latest.done, description=text, visible=True)
