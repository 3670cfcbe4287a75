"""A process of the local pool. It reads pickled jobs, and writes their records."""

import os
import pickle
import threading
import traceback
from queue import SimpleQueue

from exactdd.errors import ExactDDError
from exactdd.stress.jobs import Job, Record, perform


def main(requests: int, replies: int) -> None:
    jobs: SimpleQueue[Job] = SimpleQueue()

    def listen() -> None:
        """In a thread, so that the process ends with its owner in the middle of a job too."""
        try:
            with open(requests, "rb") as stream:
                while True:
                    jobs.put(pickle.load(stream))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with open(replies, "wb") as stream:
        while True:
            pickle.dump(_result(jobs.get()), stream)
            stream.flush()


def _result(job: Job) -> Record | Exception:
    try:
        return perform(job)
    except ExactDDError as error:
        return error
    except Exception:
        return RuntimeError(f"a worker failed on {job}:\n{traceback.format_exc()}")
