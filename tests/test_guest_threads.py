"""exactdd beside the other threads of a program."""

import os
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


CALLBACK = """
import sys, highspy, numpy, exactdd, exactdd.lp.model
exactdd.lp.model._TELLS_OF_ITS_POOL &= sys.argv[2] == "new"
rng, host, seen = numpy.random.default_rng(0), highspy.Highs(), set()
host.setOptionValue("output_flag", False)
host.setOptionValue("threads", int(sys.argv[1]))
x = [host.addIntegral(0, 5) for _ in range(20)]
def total():
    return sum(int(a) * entry for a, entry in zip(rng.integers(1, 30, 20), x))
for _ in range(6):
    host.addConstr(total() <= 300)
def guest(event):
    seen.add(exactdd.Polyhedron.from_inequalities([[1, 2], [2, 1]], [3, 3]).maximize([1, 1]).value)
host.cbMipImprovingSolution += guest
host.maximize(total())
print(*seen, host.getModelStatus().name)
"""


@pytest.mark.parametrize(("threads", "highspy"), [("1", "new"), ("2", "new"), ("1", "old")])
def test_a_call_from_a_callback_of_highs_leaves_the_host_running(threads, highspy):
    command = [sys.executable, "-c", CALLBACK, threads, highspy]
    assert subprocess.check_output(command, text=True, timeout=60) == "2 kOptimal\n"


FORK = """
import os, signal, threading, highspy, exactdd
P = exactdd.Polyhedron.from_inequalities([[1, 2], [2, 1]], [3, 3])
P.maximize([1, 1]).point
run, is_inside, may_go_on = highspy.Highs.run, threading.Event(), threading.Event()
def held(model):
    highspy.Highs.run = run
    is_inside.set()
    may_go_on.wait()
    return run(model)
highspy.Highs.run = held
threading.Thread(target=P.maximize, args=([1, 2],)).start()
is_inside.wait()
if not os.fork():
    signal.alarm(20)
    os._exit(int(P.maximize([2, 2]).value))
print(os.waitstatus_to_exitcode(os.wait()[1]))
may_go_on.set()
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_that_is_forked_amid_a_solve_can_solve():
    assert subprocess.check_output([sys.executable, "-c", FORK], text=True, timeout=60) == "4\n"
