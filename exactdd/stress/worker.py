"""A process of the local pool: `python -m` runs this with the numbers of a lifeline and a connection."""

import os
import sys
import threading
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection

from exactdd.errors import ExactDDError
from exactdd.stress.jobs import perform


def main(lifeline: int, channel: int) -> None:
    def end_with_owner() -> None:
        os.read(lifeline, 1)
        os._exit(0)

    threading.Thread(target=end_with_owner, daemon=True).start()
    connection = Connection(channel)
    with suppress(EOFError, ConnectionError):
        while True:
            job = connection.recv()
            try:
                connection.send(perform(job))
            except ExactDDError as error:
                connection.send(error)
            except Exception:
                connection.send(RuntimeError(f"a worker failed on {job}:\n{traceback.format_exc()}"))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
