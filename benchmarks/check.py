"""What `check` costs beside the exact conversion that it includes, on about 10,000 vertices.

    python benchmarks/check.py                  # seconds, the best of three fresh processes
    python benchmarks/check.py --instructions   # instruction counts under valgrind, for a busy machine

The conversion ends with `P.vertices`. `benchmarks/answers.py` measures facets, and answers that are no lists.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import exactdd as xd

TASKS = ("conversion", "right", "ten-digits", "one-lost", "all-wrong")
EXPECTED = {"right": "close", "ten-digits": "close", "one-lost": "wrong", "all-wrong": "wrong"}


def tangent_polytope(rows: int) -> xd.Polyhedron:
    """Planes that nearly touch a sphere. In three dimensions, m of them give about 2m vertices."""
    normals = np.random.default_rng(0).normal(size=(rows, 3))
    normals *= 10**6 / np.linalg.norm(normals, axis=1, keepdims=True)
    return xd.Polyhedron.from_inequalities(normals.round().astype(int), [10**6] * rows)


def problem_of(options: argparse.Namespace) -> xd.Polyhedron:
    problem = xd.read(options.problem) if options.problem else tangent_polytope(options.rows)
    assert isinstance(problem, xd.Polyhedron)
    return problem


def run_task(options: argparse.Namespace) -> None:
    """Print the seconds that one task takes. `nothing` is the cost of getting ready."""
    problem, vertices, check = problem_of(options), np.load(options.answer), xd.check
    claims = {
        "right": vertices,
        "ten-digits": vertices.round(10),
        "one-lost": vertices[1:],
        "all-wrong": vertices * 1.01,
    }
    start = time.perf_counter()
    if options.task == "conversion":
        assert len(problem.vertices) == len(vertices)
    elif options.task != "nothing":
        assert check(problem, vertices=claims[options.task]).verdict == EXPECTED[options.task]
    print(time.perf_counter() - start)


def cost(task: str, answer: Path, options: argparse.Namespace) -> float:
    command = [sys.executable, __file__, *sys.argv[1:], "--task", task, "--answer", str(answer)]
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    if not options.instructions:
        return min(float(subprocess.check_output(command, env=environment)) for _ in range(3))
    counter = ["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={os.devnull}"]
    done = subprocess.run([*counter, *command], capture_output=True, text=True, check=True, env=environment)
    return float(re.findall(r"I\s+refs:\s+([\d,]+)", done.stderr)[0].replace(",", ""))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--problem", help="a file with a polytope, instead of the seeded one")
    parser.add_argument("--rows", type=int, default=5002)
    parser.add_argument("--instructions", action="store_true")
    parser.add_argument("--claims", nargs="+", choices=TASKS[1:], default=TASKS[1:])
    parser.add_argument("--task", help=argparse.SUPPRESS)
    parser.add_argument("--answer", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.task:
        run_task(options)
        return
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder) / "answer.npy"
        vertices = np.random.default_rng(1).permutation(problem_of(options).floats.vertices)
        np.save(answer, vertices)
        setup = cost("nothing", answer, options) if options.instructions else 0
        conversion = cost("conversion", answer, options) - setup
        unit = "instructions" if options.instructions else "s"
        print(f"{len(vertices):,} vertices; the conversion takes {conversion:.3g} {unit}")
        for task in options.claims:
            spent = cost(task, answer, options) - setup
            print(
                f"check, {task}: {spent:.3g} {unit}, {spent / conversion:.2f} times the conversion",
                flush=True,
            )


if __name__ == "__main__":
    main()
