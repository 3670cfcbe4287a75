"""The time of an exact `solve` beside that of bensolve (PyPI's benpy), with the better of its algorithms.

python benchmarks/solve.py [--time-limit SECONDS] [FILE ...]

Without files, it takes vlp/ of the corpus (EXACTDD_CORPUS). Each run has a process of its own and one
thread. The clock covers the call that solves, and for exactdd the listing of vertices and facets too.
"""

import argparse
import math
import sys
import time
from pathlib import Path

from measure import CORPUS, machine, print_header, print_row, run_alone

import exactdd as xd

MARK = "measured:"


def time_exactdd(problem):
    started = time.perf_counter()
    image = xd.solve(problem).upper_image
    vertices, _ = image.vertices, image.facets
    return time.perf_counter() - started, len(vertices)


def time_bensolve(problem, algorithm):
    import benpy
    import numpy as np

    theirs = benpy.vlpProblem()
    theirs.B, theirs.P = np.array(problem.A, float), np.array(problem.C, float)
    for names, pairs in (("ab", problem.row_bounds), ("ls", problem.bounds)):
        for name, side, absent in zip(names, zip(*pairs), (-math.inf, math.inf)):
            setattr(theirs, name, [absent if x is None else float(x) for x in side])
    theirs.opt_dir = 1 if problem.sense == "min" else -1
    for name, generators in (("Y", problem.cone), ("Z", problem.dual_cone)):
        if generators:
            setattr(theirs, name, np.array(generators, float).T)
    phases = {"alg_phase1": algorithm, "alg_phase2": algorithm}
    theirs.options = {**theirs.default_options, "message_level": 0, **phases}
    started = time.perf_counter()
    solution = benpy.solve(theirs)
    return time.perf_counter() - started, sum(solution.Primal.vertex_type)


def measured(contestant, file, time_limit):
    """Seconds and vertices, or a word for why there are none."""
    try:
        finished = run_alone([sys.executable, __file__, "--contestant", contestant, file], time_limit)
    except RuntimeError:
        if contestant == "exactdd":
            raise
        return "fails"
    if finished is None:
        return f"over {time_limit:g}"
    if MARK not in finished.output:  # bensolve exits with status 0 on a problem without a solution
        return "fails"
    seconds, vertices = finished.output.partition(MARK)[2].split()[:2]
    return float(seconds), int(vertices)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--contestant", choices=["exactdd", "primal", "dual"], help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if contestant := arguments.contestant:
        problem = xd.read(arguments.files[0])
        print(
            MARK, *(time_exactdd(problem) if contestant == "exactdd" else time_bensolve(problem, contestant))
        )
        return
    print(machine(), end="\n\n")
    print_header("file", "vertices", "exactdd, s", "bensolve primal, s", "bensolve dual, s", "ratio")
    for file in arguments.files or sorted((CORPUS / "vlp").glob("*.vlp")):
        ours, *theirs = (measured(name, file, arguments.time_limit) for name in ("exactdd", "primal", "dual"))
        best = min((run[0] for run in theirs if isinstance(run, tuple)), default=None)
        has_finished = isinstance(ours, tuple)
        times = (f"{run[0]:.2f}" if isinstance(run, tuple) else run for run in (ours, *theirs))
        ratio = f"{ours[0] / best:.1f}" if has_finished and best else "-"
        print_row(file.stem, ours[1] if has_finished else "-", *times, ratio)


if __name__ == "__main__":
    main()
