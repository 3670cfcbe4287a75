"""Exact linear programs at real sizes, as ratios to a peer in the same run.

    python benchmarks/linear_programs.py [TABLE ...] [--seed N] [--only WORD] [--peer-seconds S]

Each contestant runs in a process of its own, on one thread. Our times leave out the imports. "Value" is the
time up to the exact optimal value, and "point" also has the point chosen among ties, as Fractions.
`esolver` is the exact QSopt_ex, from Debian's `qsopt-ex`. Where it is cut off, the ratio is an upper bound.

The tables are files, arrays, memory, limits and small. The last needs --release, a checkout of older code.
"""

import argparse
import csv
import json
import resource
import shutil
import signal
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from fractions import Fraction
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from measure import CORPUS, machine, print_header, print_row, run_alone
from scipy import sparse
from solutions import check, write_solution

import exactdd as xd

MODELS = CORPUS / "models"
LEAST_PEER_SECONDS = 0.3
STATUS = {"optimal": "optimal", "infeasible": "empty", "unbounded": "unbounded"}
Problem = dict[str, Any]  # the arguments of linprog


def transport(rng: np.random.Generator, size: int = 70) -> Problem:
    """Float costs, supplies and demands."""
    demand, supply = rng.uniform(1, 2, (2, size))
    ones, eye = np.ones((1, size)), sparse.eye_array(size)
    return {
        "c": rng.uniform(1, 10, size * size),
        "A_ub": sparse.kron(eye, ones, format="csr"),
        "b_ub": supply * 1.05 * demand.sum() / supply.sum(),
        "A_eq": sparse.kron(ones, eye, format="csr"),
        "b_eq": demand,
        "bounds": (0, None),
    }


def scattered(rng: np.random.Generator, values: np.ndarray, width: int) -> Any:
    """Each row of values, in columns of its own choice."""
    height, count = values.shape
    columns = np.concatenate([rng.choice(width, count, replace=False) for _ in range(height)])
    return sparse.csr_array((values.ravel(), (np.repeat(np.arange(height), count), columns)), (height, width))


def flux(rng: np.random.Generator, species: int = 800, reactions: int = 1100) -> Problem:
    """Reactions of four species each. A tenth of the coefficients are floats, and half can run backwards."""
    values = rng.choice([-2.0, -1, -1, 1, 1, 2], (reactions, 4))
    values *= np.where(rng.random(values.shape) < 0.1, rng.uniform(0.1, 2, values.shape), 1)
    return {
        "c": -rng.random(reactions) * (rng.random(reactions) < 0.05),
        "A_eq": scattered(rng, values, species).T.tocsr(),
        "b_eq": np.zeros(species),
        "bounds": [(-1000 * int(backwards), 1000) for backwards in rng.random(reactions) < 0.5],
    }


def five_floats(rng: np.random.Generator, rows: int = 3000, dim: int = 2000) -> Problem:
    A = scattered(rng, rng.normal(size=(rows, 5)), dim)
    b = A @ rng.random(dim) + rng.random(rows)
    return {"c": rng.normal(size=dim), "A_ub": A, "b_ub": b, "bounds": (0, 1)}


def through_a_point(rng: np.random.Generator, has_interior: bool) -> Problem:
    """Rounding moves the rows apart. Unless they all face one way, that leaves no point."""
    A = rng.normal(size=(300, 50))
    if has_interior:
        A[:, 0] = np.abs(A[:, 0])
    return {"c": -rng.random(300) @ A, "A_ub": A, "b_ub": A @ rng.normal(size=50), "bounds": (None, None)}


ARRAYS = {
    "transport 70 x 70": (transport, "15, 300 MB"),
    "flux 800 x 1,100": (flux, "15, 300 MB"),
    "3,000 x 2,000, five floats a row": (five_floats, "15, 300 MB"),
    "300 rows through a point in 50D, a cone": (lambda rng: through_a_point(rng, True), "50"),
    "300 rows through a point in 50D, empty": (lambda rng: through_a_point(rng, False), "50"),
}
GROWING = {f"transport {size} x {size}": partial(transport, size=size) for size in (70, 221)}
SMALL = {(6, 2): 200, (20, 5): 100, (60, 10): 30, (200, 20): 5}  # rows and dimension, and how many programs


def problem_of(name: str, seed: int) -> Problem | None:
    """None for a file."""
    build = ARRAYS[name][0] if name in ARRAYS else GROWING.get(name)
    return build and build(np.random.default_rng(seed))


def optimum(name: str, problem: Problem | None) -> tuple[Any, Fraction]:
    """And the objective's constant."""
    if problem is None:
        model = xd.read_model(MODELS / name)
        return model.feasible_set.minimize(model.C[0]), model.offset[0]
    parts = [problem.get(key) for key in ("A_ub", "b_ub", "A_eq", "b_eq")]
    return xd.Polyhedron.from_inequalities(*parts, bounds=problem["bounds"]).minimize(problem["c"]), Fraction(
        0
    )


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def solve(name: str, seed: int) -> dict[str, Any]:
    """What our process does."""
    for module in ("polyhedron.optimum", "lp.repair", "lp.refinement", "formats"):
        import_module(f"exactdd.{module}")
    problem = problem_of(name, seed)
    before, started = peak_megabytes(), time.perf_counter()
    best, offset = optimum(name, problem)
    to_value = time.perf_counter() - started
    assert best.point or best.status == "empty"
    seconds, added = (to_value, time.perf_counter() - started), peak_megabytes() - before
    sys.set_int_max_str_digits(0)
    return {
        "status": best.status,
        "value": str((best.value or 0) + offset),
        "seconds": seconds,
        "added": added,
    }


def solve_small(seed: int) -> dict[str, Any]:
    """What the process of either version does: CPU milliseconds a program, in the best of 3 rounds."""
    rng, times = np.random.default_rng(seed), []
    for (rows, dim), count in SMALL.items():
        box = np.vstack([np.eye(dim), -np.eye(dim)])
        matrices = [np.vstack([rng.normal(size=(rows - 2 * dim, dim)), box / 3]) for _ in range(count)]
        costs, rounds = rng.normal(size=(count, dim)), []
        for _ in range(3):
            started = time.process_time()
            for A, c in zip(matrices, costs):
                assert xd.Polyhedron.from_inequalities(A, np.ones(rows)).maximize(c).point
            rounds.append(time.process_time() - started)
        times.append(1000 * min(rounds) / count)
    return {"milliseconds": times, "package": xd.__file__}


def ours(name: str, seed: int) -> tuple[dict[str, Any], float]:
    finished = run_alone([sys.executable, __file__, "--solve", name, "--seed", seed], 300)
    assert finished is not None, name
    return json.loads(finished.output), finished.megabytes


def race_files(only: str, peer_seconds: float) -> None:
    if not MODELS.exists() or not shutil.which("esolver"):
        print("The files are left out: they need the corpus and esolver.")
        return
    print_header("File, read and solved", "Value, s", "Point, s", "esolver, s", "Value", "Point", "MB")
    ratios = []
    for row in csv.DictReader((MODELS / "expected.tsv").read_text().splitlines(), delimiter="\t"):
        if only not in row["file"]:
            continue
        answer, megabytes = ours(row["file"], 0)
        assert answer["status"] == STATUS[row["status"]], row["file"]
        assert not row["minimum"] or Fraction(row["minimum"]) == Fraction(answer["value"]), row["file"]
        try:
            finished = run_alone(["esolver", MODELS / row["file"]], peer_seconds)
            peer = finished.seconds if finished else peer_seconds
        except RuntimeError:  # it refuses the file
            peer = 0
        cells = ["", ""]
        if peer > LEAST_PEER_SECONDS:
            ratios.append([seconds / peer for seconds in answer["seconds"]])
            cells = [f"{ratio:.2f}" for ratio in ratios[-1]]
        times = [f"{seconds:.2f}" for seconds in (*answer["seconds"], peer)]
        print_row(row["file"], *times, *cells, f"{megabytes:.0f}")
    for title, summary in (("mean, at most 2", statistics.mean), ("worst, at most 5", max)):
        print_row(title, "", "", "", *[f"{summary(column):.2f}" for column in zip(*ratios)], "")


def race_arrays(only: str, seed: int) -> None:
    from scipy.optimize import linprog

    print_header("From arrays", "Value, s", "Point, s", "linprog, s", "Value", "Point", "MB", "At most")
    for name, (build, target) in ARRAYS.items():
        if only not in name:
            continue
        problem, peers = build(np.random.default_rng(seed)), []
        for _ in range(3):
            started = time.perf_counter()
            result = linprog(**problem)
            peers.append(time.perf_counter() - started)
        (answer, megabytes), peer = ours(name, seed), min(peers)
        if answer["status"] == "optimal":
            assert abs(Fraction(answer["value"]) - result.fun) <= 1e-6 * max(1, abs(result.fun)), name
        times = [f"{seconds:.3f}" for seconds in (*answer["seconds"], peer)]
        print_row(name, *times, *[f"{s / peer:.1f}" for s in answer["seconds"]], f"{megabytes:.0f}", target)


def show_memory(seed: int) -> None:
    print_header("Memory", "Nonzeros", "MB in all", "MB beyond the imports", "Bytes for a nonzero")
    for name in GROWING:
        problem, (answer, megabytes) = problem_of(name, seed), ours(name, seed)
        count, added = problem["A_ub"].nnz + problem["A_eq"].nnz, answer["added"]
        print_row(name, f"{count:,}", f"{megabytes:.0f}", f"{added:.0f}", f"{added * 2**20 / count:,.0f}")


def race_small(release: Path | None, seed: int) -> None:
    if release is None:
        print("The small programs are left out: they need --release.")
        return
    times = []
    for root in (Path(__file__).resolve().parents[1], release.resolve()):
        command = ["env", f"PYTHONPATH={root}", sys.executable, __file__, "--solve", "small", "--seed", seed]
        answer = json.loads(run_alone(command, 300).output)
        assert Path(answer["package"]).is_relative_to(root), f"{root} holds no exactdd"
        times.append(answer["milliseconds"])
    print_header("Small and dense, with the point", "Now, ms", "Release, ms", "Ratio, at most 1")
    for (rows, dim), now, then in zip(SMALL, *times):
        print_row(f"{rows} x {dim}", f"{now:.2f}", f"{then:.2f}", f"{now / then:.2f}")


@contextmanager
def interrupted(time_limit: float) -> Iterator[None]:
    """An alarm with the handler of Ctrl-C."""
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, time_limit)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def seconds_within(block: AbstractContextManager[Any], work: Callable[[], object]) -> float:
    started = time.perf_counter()
    with suppress(xd.LimitError, KeyboardInterrupt), block:
        work()
    return time.perf_counter() - started


def show_limits(only: str, seed: int) -> None:
    """Each piece of work is stopped at three moments. If it ends by itself instead, that end counts."""

    def solved(name: str, problem: Problem | None) -> object:
        return optimum(name, problem)[0].point

    files = ["25fv47.mps", "80bau3b.mps", "greenbea.mps", "perold.mps"] * MODELS.exists()
    print_header("Stopped", "Whole, s", "Limit: late by, s", "Ctrl-C: late by, s", "At most")
    with tempfile.TemporaryDirectory() as folder:
        works = {name: partial(solved, name, problem_of(name, seed)) for name in [*ARRAYS, *files]}
        for name in files[2:3]:
            write_solution(MODELS / name, solution := Path(folder, "highs.sol"))
            works[f"check of {name}"] = partial(check, MODELS / name, solution)
        solved("", transport(np.random.default_rng(seed), 20))  # loads the modules
        for name in (name for name in works if only in name):
            whole = seconds_within(nullcontext(), works[name])
            moments = [share * whole for share in (0.1, 0.4, 0.7)]
            late = [
                max(seconds_within(stop(time_limit=moment), works[name]) - moment for moment in moments)
                for stop in (xd.limits, interrupted)
            ]
            print_row(name, *[f"{seconds:.2f}" for seconds in (whole, *late)], 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help="by default, all")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="of files, arrays and limits: the rows that hold this")
    parser.add_argument("--peer-seconds", type=float, default=10, help="when esolver is cut off")
    parser.add_argument("--release", type=Path, help="the folder of a checkout to compare with")
    parser.add_argument("--solve", help=argparse.SUPPRESS)
    options = parser.parse_args()
    only, seed = options.only, options.seed
    if options.solve:
        print(json.dumps(solve_small(seed) if options.solve == "small" else solve(options.solve, seed)))
        return
    tables = {
        "files": partial(race_files, only, options.peer_seconds),
        "arrays": partial(race_arrays, only, seed),
        "memory": partial(show_memory, seed),
        "limits": partial(show_limits, only, seed),
        "small": partial(race_small, options.release, seed),
    }
    if unknown := [name for name in options.tables if name not in tables]:
        parser.error(f"{unknown[0]} is no table; choose from {', '.join(tables)}")
    sys.set_int_max_str_digits(0)
    print(machine())
    for name in options.tables or tables:
        print()
        tables[name]()


if __name__ == "__main__":
    main()
