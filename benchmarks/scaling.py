"""Tiny inputs, the import, Ctrl-C, and growth with many rows: python benchmarks/scaling.py"""

import signal
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
from measure import CORPUS, machine, print_header, print_row, run_alone

import exactdd as xd


def tangent_planes(count: int, seed: int) -> np.ndarray:
    normals = np.random.default_rng(seed).normal(size=(count, 3))
    return normals / np.linalg.norm(normals, axis=1)[:, None]


def small_input_seconds() -> list[float]:
    """For exactdd and for exact pycddlib: the median over many inputs, of the best of three runs of each."""
    import cdd.gmp

    def ours(A: np.ndarray) -> object:
        return xd.Polyhedron.from_inequalities(A, np.ones(12)).vertices

    def theirs(A: np.ndarray) -> object:
        rows = [[1, *map(Fraction, row)] for row in (-A).tolist()]
        matrix = cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.INEQUALITY)
        return cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix)).array

    times = [
        [min(timeit.repeat(partial(convert, A), number=1, repeat=3)) for convert in (ours, theirs)]
        for A in (tangent_planes(12, seed) for seed in range(300))
    ]
    return list(map(statistics.median, zip(*times)))


def import_seconds() -> float:
    code = "import time; t = time.perf_counter(); import exactdd; print(time.perf_counter() - t)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(5))


def seconds_to_stop(file: Path, after: float) -> float:
    with subprocess.Popen(
        [sys.executable, "-m", "exactdd", "convert", file],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        time.sleep(after)
        process.send_signal(signal.SIGINT)
        started = time.perf_counter()
    return time.perf_counter() - started


def cost_of_planes(count: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        A = np.rint(tangent_planes(count, 0) * 10**6).astype(int)
        xd.write(xd.Polyhedron.from_inequalities(A, [10**6] * count), path := Path(folder) / "planes.ine")
        done = run_alone(
            [sys.executable, Path(__file__).with_name("convert.py"), "--only", "exactdd", path], 600
        )
    if done is None:
        raise SystemExit(f"{count} planes did not finish")
    return float(done.output.split()[0]), done.megabytes


def main() -> None:
    print(machine(), end="\n\n")
    print_header("what", "measured")
    ours, theirs = small_input_seconds()
    print_row("12 rows of floats in 3D, to sorted vertices", f"{1000 * ours:.2f} ms")
    print_row("the same in `cdd.gmp`", f"{1000 * theirs:.2f} ms")
    print_row("`import exactdd`", f"{import_seconds():.3f} s")
    files = [CORPUS / "bench" / name for name in ("fq48-19.ine", "poly20dim21.ine")]
    slowest = max(seconds_to_stop(file, after) for file in files for after in (1, 2, 3, 4))
    print_row("from Ctrl-C to the exit (slowest of 8)", f"{slowest:.2f} s")
    few, many = cost_of_planes(5_000), cost_of_planes(50_000)
    print_row("5,000 tangent planes in 3D", f"{few[0]:.2f} s, {few[1]:.0f} MB")
    print_row("50,000 tangent planes in 3D", f"{many[0]:.2f} s, {many[1]:.0f} MB")
    print_row("growth in time, and in memory", f"{many[0] / few[0]:.1f} and {many[1] / few[1]:.1f} times")


if __name__ == "__main__":
    main()
