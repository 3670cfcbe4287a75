"""The time of an exact `solve` beside that of bensolve (PyPI's benpy), with the better of its algorithms.

python benchmarks/solve.py [--seed N] [--draws N] [--set D,N] [--time-limit SECONDS] [FILE ...]

By default it takes fresh draws of the paper's random family, and vlp/ of the corpus (EXACTDD_CORPUS). Each
run has a process of its own and one thread. The clock covers the call that solves, and for exactdd the
listing of vertices and facets too. bensolve's primal algorithm is stopped once its dual has beaten it.
"""

import argparse
import math
import statistics
import sys
import tempfile
import time
from pathlib import Path

from measure import CORPUS, machine, print_header, print_row, run_alone

import exactdd as xd
from exactdd.study import random_problem

MARK = "measured:"
FAMILY = [(3, 50), (4, 24), (5, 15)]

# A file of the corpus that bensolve solves more quickly than this stays out of the mean.
LEAST_SECONDS = 0.3

# Room for a process to start and to read its problem.
STARTUP_SECONDS = 2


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


def compare(title, files, time_limit, least_seconds):
    """Print a table, and the mean and the worst of its ratios."""
    print_header(title, "vertices", "exactdd, s", "bensolve primal, s", "bensolve dual, s", "ratio")
    ratios = []
    for file in files:
        ours, dual = (measured(name, file, time_limit) for name in ("exactdd", "dual"))
        patience = math.ceil(dual[0]) + STARTUP_SECONDS if isinstance(dual, tuple) else time_limit
        primal = measured("primal", file, min(patience, time_limit))
        best = min((run[0] for run in (primal, dual) if isinstance(run, tuple)), default=None)
        has_finished = isinstance(ours, tuple)
        times = (f"{run[0]:.2f}" if isinstance(run, tuple) else run for run in (ours, primal, dual))
        ratio = "-"
        if best and best >= least_seconds:
            ratios.append((ours[0] if has_finished else time_limit) / best)
            ratio = f"{'' if has_finished else 'over '}{ratios[-1]:.2f}"
        print_row(file.stem, ours[1] if has_finished else "-", *times, ratio)
    if ratios:
        print(f"\ngeometric mean {statistics.geometric_mean(ratios):.2f}, worst {max(ratios):.2f}\n")


def drawn(sets, seeds, folder):
    for d, n in sets:
        for seed in seeds:
            xd.write(random_problem(d, n, seed), file := Path(folder, f"d{d}-n{n}-seed{seed}.vlp"))
            yield file


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="of the first draw")
    parser.add_argument("--draws", type=int, default=3, help="for each size")
    parser.add_argument("--set", action="append", type=lambda text: tuple(map(int, text.split(","))))
    parser.add_argument("--time-limit", type=float, default=40)
    parser.add_argument("--contestant", choices=["exactdd", "primal", "dual"], help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if contestant := arguments.contestant:
        problem = xd.read(arguments.files[0])
        print(
            MARK, *(time_exactdd(problem) if contestant == "exactdd" else time_bensolve(problem, contestant))
        )
        return
    print(machine(), end="\n\n")
    if arguments.set or not arguments.files:
        with tempfile.TemporaryDirectory() as folder:
            seeds = range(arguments.seed, arguments.seed + arguments.draws)
            compare("draw", drawn(arguments.set or FAMILY, seeds, folder), arguments.time_limit, 0)
    if arguments.files or not arguments.set:
        files = arguments.files or sorted((CORPUS / "vlp").glob("*.vlp"))
        compare("file", files, arguments.time_limit, 0 if arguments.files else LEAST_SECONDS)


if __name__ == "__main__":
    main()
