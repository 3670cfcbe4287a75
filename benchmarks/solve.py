"""The time of an exact `solve` beside that of bensolve (PyPI's benpy), with the better of its algorithms.

python benchmarks/solve.py [--seed N] [--draws N] [--set D,N] [--corpus] [--time-limit SECONDS] [FILE ...]

By default it takes fresh draws of the paper's random family, in small integers and in 17-digit floats, and
the yeast model iMM904 of the corpus (EXACTDD_CORPUS). `--corpus` takes its folder vlp/ instead. Each run has
a process of its own and one thread. For the draws the clock covers whole commands, Python's start
included on both sides. For the files it covers the call that solves, and for exactdd the listing of
vertices and facets too.
bensolve's primal algorithm is stopped once its dual has beaten it. Both sides
run from cached bytecode, as installed packages do, even where the environment forbids writing it.
"""

import argparse
import json
import math
import os
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from measure import CORPUS, machine, print_header, print_row, run_alone
from scipy.io import loadmat
from scipy.optimize import linprog

import exactdd as xd
from exactdd.study import random_problem

BENSOLVE = Path(__file__).with_name("bensolve_command.py")
FAMILY = [(3, 50), (4, 24), (5, 15)]
YEAST, GROWTH, ETHANOL = CORPUS / "models" / "iMM904.mat", 1576, 535

# A file of the corpus that bensolve solves more quickly than this stays out of the mean.
LEAST_SECONDS = 0.3

# Room for a process to start and to read its problem.
STARTUP_SECONDS = 1


class Timing(NamedTuple):
    seconds: float
    vertices: int


def time_the_call(file: Path) -> None:
    problem = xd.read(file)
    started = time.perf_counter()
    image = xd.solve(problem).upper_image
    vertices, _ = image.vertices, image.facets
    print("measured:", time.perf_counter() - started, len(vertices))


def reported(output: str) -> Timing | None:
    found = re.search(r"measured: (\S+) (\d+)", output)
    return found and Timing(float(found[1]), int(found[2]))


def of_exactdd(file: Path, time_limit: float, is_whole: bool) -> Timing | str:
    """The timing, or a word for why there is none."""
    arguments = ["-m", "exactdd", "solve", file] if is_whole else [__file__, "--call", file]
    if (done := run_alone([sys.executable, *arguments], time_limit)) is None:
        return f"over {time_limit:g}"
    vertices = re.search(r"^vertices: (\S+)", done.output, re.MULTILINE)
    return reported(done.output) or Timing(done.seconds, int(vertices[1].replace(",", "")) if vertices else 0)


def of_bensolve(file: Path, algorithm: str, time_limit: float, is_whole: bool) -> Timing | str:
    try:
        done = run_alone([sys.executable, BENSOLVE, file, algorithm], time_limit)
    except RuntimeError:
        return "fails"
    if done is None:
        return f"over {time_limit:g}"
    if (call := reported(done.output)) is None:  # it exits with status 0 on a problem without a solution
        return "fails"
    return Timing(done.seconds, call.vertices) if is_whole else call


def for_benpy(problem: xd.Vlp) -> str:
    attributes = {"B": problem.A, "P": problem.C, "opt_dir": 1 if problem.sense == "min" else -1}
    for names, pairs in (("ab", problem.row_bounds), ("ls", problem.bounds)):
        for name, side, absent in zip(names, zip(*pairs), (-math.inf, math.inf)):
            attributes[name] = [absent if x is None else x for x in side]
    for name, generators in (("Y", problem.cone), ("Z", problem.dual_cone)):
        if generators:
            attributes[name] = list(zip(*generators))
    return json.dumps(attributes, default=float)


def compare(files: Iterable[Path], folder: Path, time_limit: float, is_whole: bool, least: float = 0) -> None:
    """Print a table, and the mean and the worst of its ratios."""
    title = "whole command" if is_whole else "call"
    print_header(title, "vertices", "exactdd, s", "bensolve primal, s", "bensolve dual, s", "ratio")
    ratios, theirs = [], folder / "problem.json"
    for file in files:
        theirs.write_text(for_benpy(xd.read(file)))
        ours, dual = of_exactdd(file, time_limit, is_whole), of_bensolve(theirs, "dual", time_limit, is_whole)
        patience = math.ceil(dual.seconds) + STARTUP_SECONDS if isinstance(dual, Timing) else time_limit
        primal = of_bensolve(theirs, "primal", min(patience, time_limit), is_whole)
        best = min((run.seconds for run in (primal, dual) if isinstance(run, Timing)), default=None)
        has_finished = isinstance(ours, Timing)
        times = (f"{run.seconds:.2f}" if isinstance(run, Timing) else run for run in (ours, primal, dual))
        ratio = "-"
        if best and best >= least:
            ratios.append((ours.seconds if has_finished else time_limit) / best)
            ratio = f"{'' if has_finished else 'over '}{ratios[-1]:.2f}"
        print_row(file.stem, ours.vertices if has_finished else "-", *times, ratio)
    if ratios:
        print(f"\nGeometric mean {statistics.geometric_mean(ratios):.2f}, worst {max(ratios):.2f}\n")


def float_problem(d: int, n: int, seed: int) -> xd.Vlp:
    """As `random_problem`, without the rounding. Its file has the 17 digits that Python prints."""
    rng = np.random.default_rng([seed, d, n])
    while True:
        C, A, b = rng.normal(0, 10, (d, n)), rng.normal(0, 10, (2 * n, n)), rng.uniform(0, 10, 2 * n)
        if all(linprog(c, A, b).status == 0 for c in C):
            return xd.Vlp(C, A, b, numbers="typed")


def time_the_yeast(time_limit: float) -> None:
    model = next(value for key, value in loadmat(YEAST, simplify_cells=True).items() if key[0] != "_")
    S, b, bounds = model["S"], model["b"], list(zip(model["lb"], model["ub"]))
    C = np.zeros((2, len(bounds)))
    C[0, GROWTH] = C[1, ETHANOL] = 1
    started = time.perf_counter()
    with xd.limits(time_limit=time_limit):
        image = xd.solve(xd.Vlp(C, A_eq=S, b_eq=b, bounds=bounds, sense="max")).upper_image
    ours, started = time.perf_counter() - started, time.perf_counter()
    for facet in image.floats.A:
        linprog(-facet @ C, A_eq=S, b_eq=b, bounds=bounds)
    print_header("call", "vertices", "exactdd, s", "linprog along each facet, s")
    print_row(
        "iMM904, growth and ethanol",
        len(image.vertices),
        f"{ours:.2f}",
        f"{time.perf_counter() - started:.2f}",
    )


def drawn(
    draw: Callable[[int, int, int], xd.Vlp], sets: list[tuple[int, int]], seeds: range, folder: Path
) -> Iterator[Path]:
    for d, n in sets:
        for seed in seeds:
            xd.write(draw(d, n, seed), file := folder / f"d{d}-n{n}-seed{seed}.vlp")
            yield file


def cache_bytecode(folder: Path, time_limit: float) -> None:
    """One untimed run of each side compiles what it imports, into a cache that the timed runs share."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    problem, ours, theirs = float_problem(4, 12, 0), folder / "first.vlp", folder / "first.json"
    xd.write(problem, ours)
    theirs.write_text(for_benpy(problem))
    of_exactdd(ours, time_limit, is_whole=True)
    of_bensolve(theirs, "dual", time_limit, is_whole=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--seed", type=int, default=0, help="of the first draw")
    parser.add_argument("--draws", type=int, default=3, help="for each size")
    parser.add_argument("--set", action="append", type=lambda text: tuple(map(int, text.split(","))))
    parser.add_argument("--corpus", action="store_true")
    parser.add_argument("--time-limit", type=float, default=35)
    parser.add_argument("--call", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.call:
        time_the_call(options.call)
        return
    print(machine(), end="\n\n")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cache_bytecode(folder, options.time_limit)
        if options.set or not (options.files or options.corpus):
            seeds = range(options.seed, options.seed + options.draws)
            for title, draw in (("Small integers", random_problem), ("17-digit floats", float_problem)):
                print(title, end="\n\n")
                files = drawn(draw, options.set or FAMILY, seeds, folder)
                compare(files, folder, options.time_limit, is_whole=True)
            if not options.set and YEAST.exists():
                time_the_yeast(options.time_limit)
        if options.files or options.corpus:
            files = options.files or sorted((CORPUS / "vlp").glob("*.vlp"))
            least = 0 if options.files else LEAST_SECONDS
            compare(files, folder, options.time_limit, is_whole=False, least=least)


if __name__ == "__main__":
    main()
