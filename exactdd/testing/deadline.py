"""Time limits that end a block quietly, and that reach into the code under test."""

import _thread
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactdd.errors import LimitError
from exactdd.monitor import limits

# Not SIGALRM, which pytest-timeout uses.
_SIGNAL = getattr(signal, "SIGVTALRM", signal.SIGTERM)


class Interrupted(BaseException):
    """Like KeyboardInterrupt, it passes the `except Exception` of the code under test."""


@contextmanager
def at_most(seconds: float | None) -> Iterator[None]:
    """Leaves the block when the time is up. A limit of the program's own still raises."""
    with limits(time_limit=None if seconds is None else max(seconds, 1e-9)) as monitor:
        try:
            yield
        except Interrupted:
            pass
        except LimitError:
            outer = monitor.outer
            while outer is not None:
                if outer.has_stopped_work:
                    raise
                outer = outer.outer


@contextmanager
def interrupted_after(seconds: float | None) -> Iterator[None]:
    """Raises `Interrupted` in Python code that heeds no limit. Only the main thread can be reached."""
    is_main = threading.current_thread() is threading.main_thread()
    if seconds is None or not is_main or signal.getsignal(_SIGNAL) is None:
        yield
        return
    is_open = True

    def interrupt(*_: Any) -> None:
        if is_open:
            raise Interrupted

    if hasattr(signal, "pthread_kill"):
        timer = threading.Timer(seconds, signal.pthread_kill, [threading.get_ident(), _SIGNAL])
    else:
        timer = threading.Timer(seconds, _thread.interrupt_main, [_SIGNAL])
    previous = signal.signal(_SIGNAL, interrupt)
    try:
        timer.start()
        yield
    finally:
        is_open = False
        timer.cancel()
        if timer.is_alive():
            timer.join()
        signal.signal(_SIGNAL, previous)
