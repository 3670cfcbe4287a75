"""Running one contestant in a process of its own, on one thread, for its time and peak memory."""

import os
import platform
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

CORPUS = Path(os.environ.get("EXACTDD_CORPUS", Path(__file__).resolve().parents[2] / "shared" / "corpus"))
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Finished:
    seconds: float
    megabytes: float
    output: str


def run_alone(command: Sequence[object], timeout: float, folder: Path | None = None) -> Finished | None:
    """None if the time ran out. A failure is an error, so that it never counts as a quick run."""
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile("r") as memory:
        # A child inherits its parent's peak memory, so GNU time, which is small, stands between.
        wrapped = ["time", "--format=%M", f"--output={memory.name}", *map(str, command)]
        started = time.perf_counter()
        process = subprocess.Popen(
            wrapped,
            cwd=folder,
            stdout=output,
            stderr=output,
            env={**os.environ, **ONE_THREAD},
            process_group=0,
        )
        timer = threading.Timer(timeout, os.killpg, (process.pid, 9))
        timer.start()
        try:
            status = process.wait()
        finally:
            timer.cancel()
            if process.poll() is None:
                os.killpg(process.pid, 9)
        seconds = time.perf_counter() - started
        if seconds >= timeout:
            return None
        output.seek(0)
        text = output.read().decode(errors="replace")
        if status != 0:
            raise RuntimeError(f"{command[0]} failed with status {status}:\n{text[-2000:]}")
        return Finished(seconds, int(memory.read()) / 1024, text)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    model = next(
        (line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine()
    )
    return f"{model}, {os.cpu_count()} cores, Python {platform.python_version()}"


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print_row("---", *["---:"] * (len(titles) - 1))
