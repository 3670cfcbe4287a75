"""exactdd beside the other threads of a program."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Barrier

from exactdd.caching import cached_property

PATIENCE = 20  # seconds, after which a thread that waits in vain fails


@dataclass(frozen=True)
class Meeting:
    barrier: Barrier

    @cached_property
    def value(self) -> object:
        self.barrier.wait(PATIENCE)
        return object()


def test_two_instances_compute_a_cached_value_at_once():
    barrier = Barrier(2)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda meeting: meeting.value, [Meeting(barrier), Meeting(barrier)])
    assert first is not second


def test_threads_that_ask_for_one_value_at_once_get_the_same():
    meeting = Meeting(Barrier(2))
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: meeting.value, range(2))
    assert first is second is meeting.value
