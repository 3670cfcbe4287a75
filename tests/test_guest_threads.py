"""exactdd beside the other threads of a program."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Barrier

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import exactdd as xd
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


@pytest.mark.parametrize("threads", [1.5, 0, -1, "2", float("inf"), float("nan")])
def test_a_thread_count_is_a_positive_integer(threads):
    with pytest.raises(xd.InputError, match="threads must be"), xd.limits(threads=threads):
        pass


def blas_threads():
    """A solver that another test has loaded may bring a BLAS that was built without threads."""
    pools = [pool for pool in threadpool_info() if pool.get("threading_layer") != "disabled"]
    return {pool["num_threads"] for pool in pools if pool["user_api"] == "blas"}


@pytest.fixture
def host_with_three_blas_threads():
    import scipy.linalg  # noqa: F401

    if not (before := blas_threads()):
        pytest.skip("this BLAS has no pool that can be limited")

    def resize(size):
        with ThreadPoolExecutor(1) as pool:  # threadpoolctl would go on obeying a thread that lives
            pool.submit(threadpool_limits, size, "blas").result()

    resize(3)
    yield
    resize(min(before))


@pytest.mark.usefixtures("host_with_three_blas_threads")
@pytest.mark.parametrize(("first", "second"), [(1, 1), (1, 2), (2, 1), (np.int64(2), 8)])
@pytest.mark.parametrize("leaving", [0, 1])
def test_overlapping_limits_share_blas_and_give_it_back(first, second, leaving):
    counts = first, second
    blocks = [xd.limits(threads=count) for count in counts]
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        threads = one, other
        for thread, block in zip(threads, blocks):
            thread.submit(block.__enter__).result()
        seen = [blas_threads()]
        for i in (leaving, 1 - leaving):
            threads[i].submit(blocks[i].__exit__, None, None, None).result()
            seen.append(blas_threads())
        assert seen == [{min(counts)}, {min(3, counts[1 - leaving])}, {3}]
        with threadpool_limits(2):
            assert blas_threads() == {2}  # the host is obeyed, though our threads still live


def test_the_limit_covers_the_blas_that_scipy_loads_later():
    code = """
import os, sys
os.environ["OPENBLAS_NUM_THREADS"] = "2"
import exactdd, threadpoolctl
with exactdd.limits(threads=1):
    import scipy.linalg
    print({pool["num_threads"] for pool in threadpoolctl.threadpool_info()} - {1})
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=60) == "set()\n"
